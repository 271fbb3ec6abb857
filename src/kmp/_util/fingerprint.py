"""Fingerprints, which are short, stable hashes of values and of source code. Private."""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).parent.parent  # the folder of kmp itself

_SOURCE_SUFFIXES = (".py", ".html", ".css", ".svg", ".mplstyle")


def fingerprint(value: object) -> str:
    """Identify a value that JSON can hold, by 32 hexadecimal digits."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]


def sources(folder: Path) -> list[Path]:
    """The code, templates and styles in a folder and below it, in a fixed order."""
    paths = []
    for parent, _, names in os.walk(folder):
        for name in names:
            is_hidden = name.startswith(".")  # such as an editor's lock file
            if name.endswith(_SOURCE_SUFFIXES) and not is_hidden:
                paths.append(Path(parent, name))
    return sorted(paths, key=str)


def text_fingerprint(paths: Iterable[Path]) -> str:
    """Identify files by their names and text, whatever their folders and modification times."""
    return fingerprint(sorted((path.name, path.read_text("utf-8")) for path in paths))
