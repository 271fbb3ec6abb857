"""The base class of a config's sections, and the error that blames one of their keys.

A section is a mapping with a fixed set of keys, such as the top level, an experiment or a figure.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict, SerializerFunctionWrapHandler, model_serializer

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
    reordering the fields, or changing a default, can make stored results look out of date. So
    would a new key, unless it is listed in `keys_after_release_3`. Such a key is left out of the
    hashes and the manifest while it has its default value.
    """

    model_config = ConfigDict(extra="forbid", frozen=True)
    keys_after_release_3: ClassVar[tuple[str, ...]] = ()

    @model_serializer(mode="wrap")
    def _without_unused_new_keys(self, serialise: SerializerFunctionWrapHandler) -> dict[str, Any]:
        values: dict[str, Any] = serialise(self)
        for key in self.keys_after_release_3:
            if getattr(self, key) == type(self).model_fields[key].default:
                values.pop(key, None)
        return values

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
