"""config.yaml, overlays and `--config`, laid over one another, and where each value came from."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Self

from pydantic import BaseModel, ValidationError

from kmp._util.errors import StudyError
from kmp.config.experiment import Experiment, StartConfig
from kmp.config.figure import Figure
from kmp.config.look import Axes
from kmp.config.overlays import readings
from kmp.config.reading import OPTIONS, KeyPath, Origins, read_file, read_options
from kmp.config.schema import Config
from kmp.config.section import Mismatch
from kmp.config.values import choose, show


class Layers(NamedTuple):
    values: dict[str, Any]  # still text
    origins: Origins
    home: Path | None  # what paths in it are relative to; None if they are not to be opened
    inherited: Mapping[str, Mapping[str, Any]] = {}  # by each experiment that is overlaid
    remarks: Sequence[str] = ()

    @classmethod
    def read(
        cls, files: Sequence[Path], options: dict[str, Any], label: str = OPTIONS
    ) -> Iterator[Self]:
        """Later files override earlier ones, and `options` override them all.

        Today's reading comes first. Any other is for an overlay that only release 1 could plan.
        """
        layers = [read_file(path, _label(path)) for path in files] + [read_options(options, label)]
        origins: Origins = {(): _label(files[0]) if files else label}
        origins |= {key: place for _, places in layers for key, place in places.items()}
        for values, inherited, remarks in readings(*(values for values, _ in layers)):
            yield cls(values, origins, files[0].parent if files else Path(), inherited, remarks)

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turn a mistake in these values into one line: file, line, key, value and remedy."""
        try:
            yield
        except ValidationError as error:
            raise StudyError(_explain(error, self.values, self.origins)) from None
        except Mismatch as error:
            raise StudyError(_message(error.key, str(error), self.values, self.origins)) from None


def _label(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _explain(error: ValidationError, merged: dict[str, Any], origins: Origins) -> str:
    # A misspelt key is also a missing one, and the misspelling is the news.
    first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    key = tuple(str(part) for part in first["loc"])
    cause = first.get("ctx", {}).get("error")
    if key[-1:] == ("[key]",):
        return (
            f"{origins[key[:-1]]}: {'.'.join(key[:-2])} has one named {show(key[-2])!r}: {cause}."
        )
    if isinstance(cause, Mismatch):
        key, remedy = key + cause.key, str(cause)
    elif cause is not None:
        remedy = str(cause)
    elif first["type"] == "extra_forbidden":
        remedy = f"there is no such key: {choose(key[-1], _section(key[:-1]).model_fields)}"
        if key[-1].isdigit() or ":" in key[-1]:
            remedy = (
                "there is no such key: write decimal points, [lists], and a space after a colon"
            )
    elif first["type"] == "missing":
        remedy = "add it; docs/configuration.md describes it"
    elif len(key) == 1 or key[2:] == ("panels",):
        remedy = "give names, each followed by a colon and its own keys"
    else:
        remedy = f"give it keys and values: {', '.join(_section(key).model_fields)}"
    return _message(key, remedy, merged, origins)


def _section(key: KeyPath) -> type[BaseModel]:
    if not key:
        return Config
    if key[0] == "figures":
        return Figure if len(key) == 2 else Axes
    return Experiment if len(key) == 2 else StartConfig


def _message(key: KeyPath, remedy: str, merged: dict[str, Any], origins: Origins) -> str:
    value: Any = merged
    for name in key:
        value = value.get(name, ...) if isinstance(value, dict) else ...
    place = next(origins[key[:n]] for n in range(len(key), -1, -1) if key[:n] in origins)
    state = "is missing" if value is ... else f"is {show(value)}"
    stop = "" if remedy.endswith("?") else "."
    return f"{place}: {show('.'.join(key), 120)} {state}: {remedy}{stop}"
