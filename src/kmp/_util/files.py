"""Reading people's files, and writing ours so that no crash leaves half of one. Private."""

import hashlib
import json
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO

FORMAT = 1  # of everything that is stored; docs/reproducibility.md says when it must rise
UNFINISHED = ".*.unfinished"


@contextmanager
def replacing(path: str | os.PathLike[str], mode: int = 0o666) -> Iterator[IO[bytes]]:
    """A stream whose bytes appear under `path` only once they are all on the disk."""
    target = Path(os.path.realpath(path) if Path(path).is_symlink() else path)
    target.parent.mkdir(parents=True, exist_ok=True)
    unfinished = target.parent / UNFINISHED.replace("*", uuid.uuid4().hex)
    try:
        unfinished.touch(mode)
        with unfinished.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        unfinished.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        unfinished.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode())


def decoded(data: bytes) -> str:
    """Text as people save it. JSON's rule finds the encoding; other code pages pass in comments."""
    text = data.decode(json.detect_encoding(data), errors="replace").rstrip("\x1a")
    return re.sub(r"\r\n?", "\n", text).replace("\N{NO-BREAK SPACE}", " ")


@contextmanager
def as_utf8(path: str | Path) -> Iterator[Path]:
    """A copy of such a file, for a library that reads nothing else."""
    with NamedTemporaryFile() as copy:
        Path(copy.name).write_text(decoded(Path(path).read_bytes()), "utf-8")
        yield Path(copy.name)


def as_json(value: object) -> str:
    return json.dumps(value, indent=1, allow_nan=False) + "\n"


def sha256(path: str | Path) -> str | None:
    """None if there is no such file."""
    if not Path(path).is_file():
        return None
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
