"""Keeping a figure's numbers in `numbers.tex` for as long as one of its image files exists.

Each line of `numbers.tex` defines one simulated number that a manuscript can quote. The manuscript
may use an old figure, whose tables have since been overwritten by other runs. So each figure's
lines are also stored in a JSON file, with the paths of the image files drawn from the same runs.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from kmp._util.files import FORMAT, as_json, write_text
from kmp.study import paths
from kmp.study.plan import Plan
from kmp.study.run_fingerprints import fingerprint_of_runs

_DEFINITION = r"\kmpdefine{"  # begins each line that holds a number


class Drawing(NamedTuple):
    """A figure as it was drawn from one set of runs."""

    source: str  # a fingerprint of the runs and settings, from `source_of`
    files: list[str]  # its images, one per format, relative to the study's folder
    lines: str | None  # from numbers.tex; None until the numbers have been worked out


def source_of(plan: Plan, name: str) -> str:
    """A fingerprint (a hash) of the runs and settings that determine a figure's numbers."""
    figure = plan.figures[name]
    runs = [plan.experiments[experiment] for experiment in figure.experiment]
    return fingerprint_of_runs(runs, figure.for_claims)


def lines_of(figure: str, text: str) -> str:
    """One figure's lines in the text of a numbers.tex. They define names such as `fig1/...`."""
    lines = text.splitlines(keepends=True)
    return "".join(line for line in lines if line.startswith(f"{_DEFINITION}{figure}/"))


def with_lines(text: str, lines_by_figure: Mapping[str, str | None]) -> str:
    """The text of a numbers.tex, with all its definitions replaced by these figures' lines."""
    preamble = [line for line in text.splitlines(keepends=True) if not line.startswith(_DEFINITION)]
    definitions = [lines_by_figure[name] or "" for name in sorted(lines_by_figure)]
    return "".join([*preamble, *definitions])


class FigureNumbers:
    """The stored lines of one study's figures."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._folder = root / paths.NUMBERS_BY_FIGURE

    def record(self, name: str, source: str, files: Iterable[Path], lines: str | None) -> None:
        """Note that these files of the figure `name` have just been drawn.

        `source` comes from `source_of`. If `lines` is None, lines stored for that source are kept.
        """
        old_drawings = self._drawings(name)
        drawn = [path.as_posix() for path in files]
        # An image that was not redrawn, say in a format no longer asked for, keeps its source.
        from_other_sources = []
        for drawing in old_drawings:
            not_redrawn = [path for path in drawing.files if path not in drawn]
            if drawing.source == source:
                drawn += not_redrawn
                if lines is None:
                    lines = drawing.lines
            elif not_redrawn:
                from_other_sources.append(drawing._replace(files=not_redrawn))

        drawings = [Drawing(source, sorted(drawn), lines), *from_other_sources]
        if drawings != old_drawings:
            stored = {"format": FORMAT, "drawings": [drawing._asdict() for drawing in drawings]}
            write_text(self._folder / f"{name}.json", as_json(stored))

    def on_the_disk(self) -> dict[str, str | None]:
        """Each figure's lines, from the latest of its drawings that still has an image file."""
        lines_by_figure = {}
        for record in self._folder.glob("*.json"):
            for drawing in self._drawings(record.stem):
                if any((self._root / path).exists() for path in drawing.files):
                    lines_by_figure[record.stem] = drawing.lines
                    break
        return lines_by_figure

    def _drawings(self, name: str) -> list[Drawing]:
        """A figure's drawings, the latest first. A missing or damaged record has none."""
        try:
            stored = json.loads((self._folder / f"{name}.json").read_bytes())
            return [Drawing(**drawing) for drawing in stored["drawings"]]
        except (OSError, ValueError, TypeError, LookupError):
            return []
