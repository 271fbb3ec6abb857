"""Reading users' text files, and writing files so that a crash leaves none incomplete. Private."""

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

# The format version of kmp's .npz and .json files. docs/reproducibility.md says when to raise it.
FORMAT = 1

# A file has a name of this pattern while it is being written.
UNFINISHED = ".*.unfinished"

_END_OF_FILE = "\x1a"  # some Windows programs still append this mark


@contextmanager
def replacing(path: str | os.PathLike[str], mode: int = 0o666) -> Iterator[IO[bytes]]:
    """Open a stream whose bytes appear under `path` only once they are all on the disk.

    `mode` gives the permissions. If `path` is a link, the link stays and its target is replaced.
    """
    target = Path(path)
    if target.is_symlink():
        target = Path(os.path.realpath(target))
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
        # The message should name the user's file, and not the unfinished one.
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        unfinished.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text.encode())


def decoded(data: bytes) -> str:
    """Decode text from any editor, and make its spaces and line ends the plain ones.

    UTF-8, UTF-16 and UTF-32 are recognised. A byte that cannot be decoded becomes the replacement
    character U+FFFD, which does no harm in a comment.
    """
    text = data.decode(json.detect_encoding(data), errors="replace")
    text = text.rstrip(_END_OF_FILE)
    text = re.sub(r"\r\n?", "\n", text)
    return text.replace("\N{NO-BREAK SPACE}", " ")


@contextmanager
def as_utf8(path: str | Path) -> Iterator[Path]:
    """Make a temporary UTF-8 copy of a text file, for a library that reads nothing else."""
    with NamedTemporaryFile() as copy:
        Path(copy.name).write_text(decoded(Path(path).read_bytes()), "utf-8")
        yield Path(copy.name)


def as_json(value: object) -> str:
    return json.dumps(value, indent=1, allow_nan=False) + "\n"


def sha256(path: str | Path) -> str | None:
    """A file's checksum, or None if there is no such file."""
    if not Path(path).is_file():
        return None
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
