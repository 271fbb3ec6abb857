"""Reading and merging the layers of a config: config.yaml, any overlays, and `--config` on top.

An overlay is a file that changes some of the keys. `Layers` holds the merged values, not yet
parsed, and remembers where each one was written.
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
    """A config merged with its overlays, and not yet checked."""

    values: Values
    origins: Origins
    # The folder that paths to matplotlib style files start from. If None, they are not read.
    home: Path | None
    # For each experiment that an overlay changes, the keys and values that it keeps from the base.
    inherited: Mapping[str, Mapping[str, Any]] = {}
    # Sentences for the console, about what was dropped from the config to suit the overlays.
    remarks: Sequence[str] = ()

    @classmethod
    def read(
        cls, files: Sequence[Path], options: dict[str, Any], label: str = OPTIONS
    ) -> Iterator[Self]:
        """Read the layers, and yield one or two merged configs. Use the first that is valid.

        The second, if any, is merged as in kmp's release 1, so that an overlay written for that
        release still works. `kmp.config.legacy` has an example.

        Args:
            files: The config and then its overlays. A later file overrides an earlier one.
            options: Values that override all the files, as Snakemake has parsed them.
            label: What messages call the source of `options`.
        """
        documents = [read_file(path, _label_of(path)) for path in files]
        documents.append(read_options(options, label))

        # The key () stands for the whole config. A message cites it if a top-level key is missing.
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
    """What messages call a file: its path from the working directory, if the file is below it."""
    if path.is_relative_to(Path.cwd()):
        return str(path.relative_to(Path.cwd()))
    return str(path)
