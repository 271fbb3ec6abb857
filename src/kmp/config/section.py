"""What every section of a config shares."""

from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import BaseModel, ConfigDict

from kmp.config.reading import KeyPath


class Mismatch(ValueError):
    """A key whose value does not go with the others. The message is the remedy."""

    def __init__(self, key: KeyPath, remedy: str) -> None:
        super().__init__(remedy)
        self.key = key


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    def __repr_args__(self) -> list[tuple[str, object]]:
        """Snakemake's report puts the repr of a rule's params on its page unescaped."""
        return []


@contextmanager
def within(*key: str) -> Iterator[None]:
    """Blame this key for a ValueError, or the key below it that a Mismatch names."""
    try:
        yield
    except ValueError as error:
        raise Mismatch((*key, *getattr(error, "key", ())), str(error)) from None
