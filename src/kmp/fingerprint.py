"""Short, stable names for values and for source code. Private."""

import hashlib
import json
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent


def fingerprint(value: object) -> str:
    """128 bits, in hexadecimal, that identify a value which JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]


@cache
def source_fingerprint(*patterns: str, root: Path = PACKAGE) -> str:
    """Identify the matching files by their text, so that touching or moving them is no change."""
    found = {path for pattern in patterns for path in root.glob(pattern)}
    paths = [path for path in found if not path.name.startswith(".")]  # editors' lock files
    return fingerprint({p.relative_to(root).as_posix(): p.read_text("utf-8") for p in paths})


def kernel_fingerprint() -> str:
    """Identify all the code that a simulated number depends on."""
    return source_fingerprint("simulation/*.py", "model.py", "fingerprint.py")
