"""The base class of a config's sections, and the error that blames one of their keys.

A section is a mapping with a fixed set of keys, such as the top level, an experiment or a figure.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import BaseModel, ConfigDict

from kmp.config.reading import KeyPath


class Mismatch(ValueError):
    """A key's value conflicts with other keys. The message says only what to do about it.

    `key` is the path from the section that raises the error, such as ("start", "temperature").
    """

    def __init__(self, key: KeyPath, remedy: str) -> None:
        super().__init__(remedy)
        self.key = key


class Section(BaseModel):
    """A checked part of a config, which refuses unknown keys and cannot be changed.

    A study stores hashes of its sections, to tell whether its results are up to date. Renaming or
    reordering the fields, or changing a default, can make stored results look out of date.
    """

    model_config = ConfigDict(extra="forbid", frozen=True)

    def __repr_args__(self) -> list[tuple[str, object]]:
        """Keep values out of the repr, which Snakemake puts unescaped into its HTML report."""
        return []


@contextmanager
def within(*key: str) -> Iterator[None]:
    """Turn a ValueError in the block into a Mismatch that blames this key.

    A Mismatch gets the key as a prefix: `within("start")` turns ("kind",) into ("start", "kind").
    """
    try:
        yield
    except Mismatch as error:
        raise Mismatch((*key, *error.key), str(error)) from None
    except ValueError as error:
        raise Mismatch(key, str(error)) from None
