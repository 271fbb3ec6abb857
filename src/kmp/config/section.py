"""What every section of a config shares."""

from pydantic import BaseModel, ConfigDict

from kmp.config.reading import KeyPath


class Mismatch(ValueError):
    """A key whose value does not go with the others. The message is the remedy."""

    def __init__(self, key: KeyPath, remedy: str) -> None:
        super().__init__(remedy)
        self.key = key


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)
