"""Names the numbers that the kernel makes, so that a shard is reused only if it would be the same.

A *shard* is the stored sums of some realisations of a run. A *stream* is a name for all the numbers
that some version of the simulation gives, and is part of each shard's name.

`stream.json` holds the stream of the reference results, and the fingerprint (a hash of the code) of
the last kernel that reproduced them. Any other kernel gets a new stream. So after an edit to the
code, the old shards are not found until Snakemake's target `renew_reference` has been run.
"""

import ast
import json
from functools import cache
from pathlib import Path
from typing import Any

from kmp._util.files import as_json, write_text
from kmp._util.fingerprint import PACKAGE, fingerprint, sources

RECORD = Path(__file__).with_suffix(".json")
# The files of this package on which no shard depends.
_NOT_BEHIND_A_SHARD = (
    "estimators.py",
    "jackknife.py",
    "machine_code.py",
    "processor.py",
    "stream.py",
)


def recorded_stream() -> str:
    """Return the stream that the reference results were made with."""
    return str(_record()["stream"])


def current_stream() -> str:
    """Return the stream that the code makes as it stands."""
    if kernel_fingerprint() == _record()["kernel"]:
        return recorded_stream()
    return kernel_fingerprint()


def write_record(stream: str) -> None:
    """Note in `stream.json` that the code, as it stands, makes this stream."""
    write_text(RECORD, as_json({"stream": stream, "kernel": kernel_fingerprint()}))
    _record.cache_clear()


@cache
def _record() -> Any:
    return json.loads(RECORD.read_bytes())


@cache
def kernel_fingerprint() -> str:
    """Hash the code that makes a shard, ignoring comments, docstrings, layout and folders."""
    file_fingerprints = []
    for path in [PACKAGE / "model.py", PACKAGE / "run.py", *sources(RECORD.parent)]:
        if path.name in _NOT_BEHIND_A_SHARD:
            continue
        imports, code = _imports_and_code(path)
        if code:
            file_fingerprints.append(fingerprint([path.name, imports, code]))
    return fingerprint(sorted(file_fingerprints))


def _imports_and_code(path: Path) -> tuple[list[str], list[Any]]:
    """Return what a file imports with `from`, and the syntax of its other statements.

    The imports are sorted, and name no folder, so that moving a module changes nothing.
    """
    imports = set()
    statements = []
    for node in ast.parse(path.read_bytes(), path).body:
        if isinstance(node, ast.ImportFrom):
            module = (node.module or "").split(".")[-1]
            for alias in node.names:
                imports.add(f"{module}.{alias.name} {alias.asname}")
        else:
            statements.append(node)
    return sorted(imports), _as_lists(statements)


def _as_lists(node: Any) -> Any:
    """Write a syntax tree as nested lists, without its docstrings.

    Unlike `ast.dump`, this is the same in every version of Python: later versions add empty
    fields, and those are left out.
    """
    if isinstance(node, list):
        return [_as_lists(child) for child in node if not _is_bare_constant(child)]
    if isinstance(node, ast.AST):
        fields = [
            [name, _as_lists(value)]
            for name, value in ast.iter_fields(node)
            if value not in (None, [])
        ]
        return [type(node).__name__, *fields]
    return repr(node)


def _is_bare_constant(node: Any) -> bool:
    """Tell whether a node is a statement that does nothing, as a docstring is."""
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
