"""What kmp needs of the system and of its libraries. Private.

pip enforces the versions below, but a checkout can be run without installing it. `check` is called
before any library is imported, so that the user gets one line in place of a traceback.
"""

import re
import sys
from importlib import metadata
from importlib.util import find_spec

from kmp._util.errors import StudyError

# The oldest versions that the tests have passed with, as in pyproject.toml. Snakemake has a check
# of its own, in snakemake_glue/private_api.py.
OLDEST = {
    "jinja2": "3.1.2",
    "latex2mathml": "3.77.0",
    "markupsafe": "2.1.1",
    "matplotlib": "3.10.0",
    "numba": "0.61.2",
    "numpy": "2.2.0",
    "pandas": "2.2.3",
    "platformdirs": "4.0.0",
    "psutil": "5.9.8",
    "pydantic": "2.11.0",
    "pygments": "2.15.1",
    "pyyaml": "6.0.1",
    "scipy": "1.14.1",
    "simpleeval": "1.0.8",
    "tqdm": "4.66.1",
}
_IMPORTED_AS = {"pyyaml": "yaml"}


def check() -> None:
    """Raise a StudyError if kmp cannot work here."""
    if sys.platform == "win32":
        raise StudyError("native Windows is not supported. Run kmp inside WSL 2 (wsl --install).")

    faults = {}
    for name in OLDEST:
        if fault := _fault(name):
            faults[name] = fault
    if faults:
        wanted = " ".join(f'"{name}>={OLDEST[name]}"' for name in faults)
        raise StudyError(
            f"{'; '.join(faults.values())}. Install {wanted} with pip or conda, or use ./run in "
            "a checkout, which installs all that is needed."
        )


def _fault(name: str) -> str | None:
    """What is wrong with a library, in words, or None if it will do."""
    try:
        installed = metadata.version(name)
    except metadata.PackageNotFoundError:
        # A library that can be imported but has no record of its version is accepted.
        is_there = find_spec(_IMPORTED_AS.get(name, name)) is not None
        return None if is_there else f"{name} is not installed"
    if _numbers(installed) < _numbers(OLDEST[name]):
        return f"{name} {installed} is too old"
    return None


def _numbers(version: str) -> list[int]:
    """The first three numbers of a version, such as [3, 10, 0] for "3.10"."""
    numbers = [int(number) for number in re.findall(r"\d+", version)]
    return [*numbers, 0, 0, 0][:3]
