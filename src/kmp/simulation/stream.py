"""Which numbers this kernel makes, so that a shard is reused exactly when it would come out alike.

`stream.json` names the *stream* that the reference study was made with, and the kernel that was
last seen to reproduce it. Any other kernel is a stream of its own.
"""

import ast
import json
from functools import cache
from pathlib import Path
from typing import Any

from kmp._util.files import as_json, write_text
from kmp._util.fingerprint import PACKAGE, fingerprint, sources

RECORD = Path(__file__).with_suffix(".json")
# No shard depends on these.
_AFTERWARDS = "estimators.py", "jackknife.py", "machine_code.py", "processor.py", "stream.py"


def recorded() -> str:
    return str(_record()["stream"])


def current() -> str:
    return recorded() if kernel_fingerprint() == _record()["kernel"] else kernel_fingerprint()


def record(stream: str) -> None:
    """Note that this kernel makes that stream."""
    write_text(RECORD, as_json({"stream": stream, "kernel": kernel_fingerprint()}))
    _record.cache_clear()


@cache
def _record() -> Any:
    return json.loads(RECORD.read_bytes())


@cache
def kernel_fingerprint() -> str:
    """Identify the code behind a shard, whatever its comments, docstrings, layout and folders."""
    files = [PACKAGE / "model.py", PACKAGE / "run.py", *sources(RECORD.parent)]
    parts = []
    for path in (path for path in files if path.name not in _AFTERWARDS):
        imports, body = set(), []
        for node in ast.parse(path.read_bytes(), path).body:
            if isinstance(node, ast.ImportFrom):
                home = (node.module or "").rpartition(".")[2]
                imports |= {f"{home}.{name.name} {name.asname}" for name in node.names}
            else:
                body.append(node)
        if code := _meaning(body):
            parts.append(fingerprint([path.name, sorted(imports), code]))
    return fingerprint(sorted(parts))


def _meaning(node: Any) -> Any:
    """A syntax tree as lists. Unlike `ast.dump`, this is the same in every version of Python."""
    if isinstance(node, list):
        return [_meaning(each) for each in node if not _says_nothing(each)]
    if isinstance(node, ast.AST):
        fields = ((name, value) for name, value in ast.iter_fields(node) if value not in (None, []))
        return [type(node).__name__, *([name, _meaning(value)] for name, value in fields)]
    return repr(node)


def _says_nothing(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
