"""Texts that a reader could take minutes over. Run this file to see how long each takes."""

import tempfile
import time
from pathlib import Path

from kmp._util.errors import StudyError
from kmp.study.plan import read_plan

KEYS = "baths: [1, 2], rate: 1, start: {kind: fixed, temperature: 0}, duration: 1, realisations: 2"
THOUSANDS = list(range(1, 4001))


def study(keys, copies=1):
    names = [f"e{n}" for n in range(copies)]
    others = "".join(f"\n  {name}: *first" for name in names[1:])
    return f"seed: 1\nbuild: {names}\nexperiments:\n  e0: &first {{{keys}}}{others}"


HUGE = {
    "a long list": "seed: [" + "1," * 520_000 + "1]",
    "a shorter one": "seed: [" + "1," * 150_000 + "1]",
    "brackets": "[" * 10**6,
    "fewer brackets": "[" * 9000,
    "many keys": "".join(f"k{n}: 1\n" for n in range(90_000)),
    "aliases": "a0: &a0 [1, 1]\n"
    + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 40}]\n" for n in range(6)),
    "a long number": study(KEYS.replace("[1, 2]", f"[{'1' * 10**6}x, 2]") + ", cells: 1, nu: 1"),
    "many runs": study(f"{KEYS}, cells: 1, nu: {THOUSANDS}", copies=20),
    "many long runs": study(f"{KEYS}, cells: 4096, samples: 1, nu: {THOUSANDS}"),
    "many times": study(
        f"{KEYS}, cells: 99, nu: 1".replace("duration: 1", f"times: {[*range(10**5)]}")
    ),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, text in HUGE.items():
            (path := Path(folder, "config.yaml")).write_text(text)
            began = time.perf_counter()
            try:
                read_plan([path])
            except StudyError:
                print(f"{name}: refused in {time.perf_counter() - began:.1f} s")
