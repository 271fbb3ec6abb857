"""Short, stable names for values and for source code. Private."""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).parent.parent


def fingerprint(value: object) -> str:
    """128 bits, in hexadecimal, that identify a value which JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]


def sources(folder: Path) -> list[Path]:
    """The code, templates and styles in a folder and below it, without editors' lock files."""
    found = (
        Path(at, name) for at, _, names in os.walk(folder) for name in filter(_is_source, names)
    )
    return sorted(found, key=str)


def _is_source(name: str) -> bool:
    return name.endswith((".py", ".html", ".mplstyle")) and not name.startswith(".")


def text_fingerprint(paths: Iterable[Path]) -> str:
    """Identify files by their text, so that touching or moving them is no change."""
    return fingerprint(sorted((path.name, path.read_text("utf-8")) for path in paths))
