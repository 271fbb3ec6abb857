"""config.yaml, overlays and `--config`, laid over one another, and where each value came from."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Self

from pydantic import BaseModel, ValidationError

from kmp.config.experiment import GRID_KEYS, Experiment, StartConfig
from kmp.config.figure import Figure
from kmp.config.look import Axes
from kmp.config.reading import KeyPath, Origins, read_file, read_options
from kmp.config.runs import runs_of
from kmp.config.schema import Config
from kmp.config.section import Mismatch
from kmp.config.values import SCALES, choose, show
from kmp.errors import StudyError

# Giving one of these in an overlay drops the keys beneath it that it takes the place of.
_RIVALS = {"nu": ["nu_per_cell"], "nu_per_cell": ["nu"], "times": GRID_KEYS, "duration": ["times"]}
# These give way beneath an overlay that leaves no room for them.
_EXTRAS = "average_from", "higher_moments"


class Layers(NamedTuple):
    values: dict[str, Any]  # still text
    origins: Origins
    home: Path | None  # what paths in it are relative to; None if they are not to be opened
    remarks: tuple[str, ...] = ()

    @classmethod
    def read(cls, files: Sequence[Path], options: dict[str, Any], label: str = "--config") -> Self:
        """Later files override earlier ones, and `options` override them all."""
        layers = [read_file(path, _label(path)) for path in files] + [read_options(options, label)]
        merged: dict[str, Any] = {}
        origins: Origins = {(): _label(files[0]) if files else label}
        for values, places in layers:
            merged, origins = _overlay(merged, values, ()), origins | places
        for section in ("experiments", "figures"):
            if isinstance(entries := merged.get(section, ()) or {}, dict):
                merged[section] = {name: each for name, each in entries.items() if each is not None}
        remarks = tuple(_make_room(merged, [values for values, _ in layers]))
        return cls(merged, origins, files[0].parent if files else Path(), remarks)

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


def _overlay(base: Any, new: Any, key: KeyPath) -> Any:
    """Mappings merge and all else is replaced, as in Snakemake, but rival keys give way."""
    if key[2:] in (("realisations",), ("max_events",)) and not isinstance(base, dict | None):
        base = dict.fromkeys(SCALES, base)
    is_one_value = key[2:] in (("nu_per_cell",), ("start", "temperature"))
    if is_one_value or not isinstance(base, dict) or not isinstance(new, dict):
        return new
    merged = dict(base)
    if len(key) == 2 and key[0] == "experiments":
        if new.get("nu") is not None and isinstance(merged.get("nu_per_cell"), list):
            merged.setdefault("cells", len(merged["nu_per_cell"]))
        for name, rivals in _RIVALS.items():
            merged = {k: v for k, v in merged.items() if k not in rivals or new.get(name) is None}
        if isinstance(new.get("nu_per_cell"), list | str):
            merged.pop("cells", None)
    for name, value in new.items():
        merged[name] = _overlay(merged.get(name), value, (*key, name))
    return merged


def _make_room(merged: dict[str, Any], layers: list[dict[str, Any]]) -> Iterator[str]:
    """Drop from `merged` the fewest inherited extras that let each experiment be run."""
    for name, keys in _experiments(merged).items():
        last = [each[name] for each in map(_experiments, layers) if name in each][-1]
        extras = [key for key in _EXTRAS if keys.get(key) is not None and key not in last]
        trials = [[], *([key] for key in extras), extras] if extras else []
        dropped = next((each for each in trials if _can_run(keys, each, merged.get("scale"))), [])
        for key in dropped:
            del keys[key]
            yield f"{name} does without {key}, for which the overlay leaves no room."


def _experiments(values: dict[str, Any]) -> dict[str, dict[str, Any]]:
    found = values.get("experiments")
    entries = found.items() if isinstance(found, dict) else ()
    return {name: keys for name, keys in entries if isinstance(keys, dict)}


def _can_run(keys: dict[str, Any], without: list[str], scale: Any) -> bool:
    try:
        experiment = Experiment.model_validate({k: v for k, v in keys.items() if k not in without})
        return bool(runs_of(experiment, 0, str(scale or SCALES[0]).lower()))
    except ValueError:
        return False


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
