"""The base class of a config's sections, and the error that blames one of their keys.

A section is a mapping with a fixed set of keys, such as the top level, an experiment or a figure.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import BaseModel, ConfigDict

from kmp.config.reading import KeyPath


class Mismatch(ValueError):
    """A key has a value that does not go with the others. The message is the remedy.

    `key` is the path to that key from the section that raises the error.
    """

    def __init__(self, key: KeyPath, remedy: str) -> None:
        super().__init__(remedy)
        self.key = key


class Section(BaseModel):
    """A checked part of a config, which refuses unknown keys and cannot be changed.

    A section's dump enters stored fingerprints, so the names, order and defaults of its fields
    are part of the stored format.
    """

    model_config = ConfigDict(extra="forbid", frozen=True)

    def __repr_args__(self) -> list[tuple[str, object]]:
        """Show no values: Snakemake's report prints the repr of a rule's params unescaped."""
        return []


@contextmanager
def within(*key: str) -> Iterator[None]:
    """Blame this key for a ValueError. If that is a Mismatch, blame the key below that it names."""
    try:
        yield
    except Mismatch as error:
        raise Mismatch((*key, *error.key), str(error)) from None
    except ValueError as error:
        raise Mismatch(key, str(error)) from None
