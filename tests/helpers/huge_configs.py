"""Configs that could take minutes to read or to plan. Run this file to time each one's refusal."""

import tempfile
import time
from pathlib import Path

from kmp._util.errors import StudyError
from kmp.study.plan import read_plan

KEYS = "baths: [1, 2], rate: 1, start: {kind: fixed, temperature: 0}, duration: 1, realisations: 2"
THOUSANDS = list(range(1, 4001))


def study(keys, copies=1):
    """A config that builds an experiment with these keys, as often as asked, through aliases."""
    names = [f"e{number}" for number in range(copies)]
    others = "".join(f"\n  {name}: *first" for name in names[1:])
    return f"seed: 1\nbuild: {names}\nexperiments:\n  e0: &first {{{keys}}}{others}"


def nested_aliases():
    """Seven short lines, each a list of 40 copies of the one before: billions of values in all."""
    text = "a0: &a0 [1, 1]\n"
    for level in range(1, 7):
        copies = f"*a{level - 1}," * 40
        text += f"a{level}: &a{level} [{copies}]\n"
    return text


LONG_NUMBER = "1" * 10**6 + "x"
MANY_TIMES = list(range(10**5))

HUGE = {
    "a long list": "seed: [" + "1," * 520_000 + "1]",
    "a shorter one": "seed: [" + "1," * 150_000 + "1]",
    "brackets": "[" * 10**6,
    "fewer brackets": "[" * 9000,
    "many keys": "".join(f"k{number}: 1\n" for number in range(90_000)),
    "aliases": nested_aliases(),
    "a long number": study(f"{KEYS}, cells: 1, nu: 1".replace("[1, 2]", f"[{LONG_NUMBER}, 2]")),
    "many runs": study(f"{KEYS}, cells: 1, nu: {THOUSANDS}", copies=20),
    "many long runs": study(f"{KEYS}, cells: 4096, samples: 1, nu: {THOUSANDS}"),
    "many times": study(f"{KEYS}, cells: 99, nu: 1".replace("duration: 1", f"times: {MANY_TIMES}")),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "config.yaml")
        for name, text in HUGE.items():
            path.write_text(text)
            began = time.perf_counter()
            try:
                read_plan([path])
            except StudyError:
                print(f"{name}: refused in {time.perf_counter() - began:.1f} s")
