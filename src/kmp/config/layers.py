"""A config as its layers make it: config.yaml, then any overlays, then `--config` on top.

`Layers` holds the merged values, not yet parsed, and remembers where each one was written.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Self

from pydantic import ValidationError

from kmp._util.errors import StudyError
from kmp.config import messages
from kmp.config.overlays import readings
from kmp.config.reading import OPTIONS, Origins, Values, read_file, read_options
from kmp.config.section import Mismatch


class Layers(NamedTuple):
    """One reading of a config and its overlays, which has not been checked yet."""

    values: Values
    origins: Origins
    # The folder that paths in the config are relative to, or None if they are not to be opened.
    home: Path | None
    # For each experiment that an overlay changes, the keys that it keeps from beneath.
    inherited: Mapping[str, Mapping[str, Any]] = {}
    # Sentences for the console, about what gave way beneath the overlays.
    remarks: Sequence[str] = ()

    @classmethod
    def read(
        cls, files: Sequence[Path], options: dict[str, Any], label: str = OPTIONS
    ) -> Iterator[Self]:
        """Read and merge the layers, and yield each way in which they can be understood.

        Today's reading comes first. A second may follow, for an overlay that only release 1 could
        plan: `kmp.config.legacy` explains why.

        Args:
            files: The config and then its overlays. A later file overrides an earlier one.
            options: Values that override all the files, as Snakemake has parsed them.
            label: What messages call the source of `options`.
        """
        documents = [read_file(path, _label_of(path)) for path in files]
        documents.append(read_options(options, label))

        # The empty key is the whole config, which is blamed when a top-level key is missing.
        origins: Origins = {(): _label_of(files[0]) if files else label}
        for document in documents:
            origins |= document.origins

        home = files[0].parent if files else Path()
        base, *overlays = (document.values for document in documents)
        for reading in readings(base, overlays):
            yield cls(reading.values, origins, home, reading.inherited, reading.remarks)

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turn a mistake in these values into a StudyError: file, line, key, value and remedy."""
        try:
            yield
        except ValidationError as error:
            raise StudyError(messages.for_invalid(error, self.values, self.origins)) from None
        except Mismatch as error:
            message = messages.for_key(error.key, str(error), self.values, self.origins)
            raise StudyError(message) from None


def _label_of(path: Path) -> str:
    """What messages call a file: its path from the working directory, if it lies inside that."""
    if path.is_relative_to(Path.cwd()):
        return str(path.relative_to(Path.cwd()))
    return str(path)
