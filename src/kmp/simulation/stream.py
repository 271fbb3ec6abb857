"""Labels the version of the simulation, so that stored results are reused only while still valid.

A *shard* is a stored file of sums over some realisations of a run. It may be reused as long as the
simulation's code, the *kernel*, gives the same numbers. So a shard's file name depends on a version
label. That label is called the *stream*, because it stands for the numbers that the kernel puts
out. A kernel is recognised by its *fingerprint*, a hash of its code.

`stream.json` holds the stream of the committed reference results, and the fingerprint of the last
kernel that reproduced them. Any other kernel uses its own fingerprint as its stream, and so finds
no old shards. Snakemake's target `renew_reference` restores the old stream if no number changed.
"""

import ast
import json
from functools import cache
from pathlib import Path
from typing import Any

from kmp._util.files import as_json, write_text
from kmp._util.fingerprint import PACKAGE, fingerprint, sources

RECORD = Path(__file__).with_suffix(".json")
# The files of kmp/simulation that cannot change a shard's numbers, and so are not hashed.
_UNHASHED_FILES = (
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
    """Return the stream of the present kernel."""
    if kernel_fingerprint() == _record()["kernel"]:
        return recorded_stream()
    return kernel_fingerprint()


def write_record(stream: str) -> None:
    """Note in `stream.json` that the present kernel has this stream."""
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
        if path.name in _UNHASHED_FILES:
            continue
        imports, code = _imports_and_code(path)
        if code:
            file_fingerprints.append(fingerprint([path.name, imports, code]))
    return fingerprint(sorted(file_fingerprints))


def _imports_and_code(path: Path) -> tuple[list[str], list[Any]]:
    """Return what a file imports with `from`, and the syntax of its other statements.

    The imports are sorted, and `a.b.c` is cut to `c`, so that moving a module changes nothing.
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
