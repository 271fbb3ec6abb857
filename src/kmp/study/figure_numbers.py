"""The text of `numbers.tex`, which holds the numbers of every figure on the disk.

Each line defines one *claim*: a simulated number that a manuscript can quote. A manuscript may
quote a figure that the latest build did not make, and whose tables have since been made again from
other settings. So each figure's lines are also stored by themselves, with the files that were drawn
from the same runs. They are used for as long as one of those files is there.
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

    source: str  # see `source_of`
    files: list[str]  # relative to the study's folder
    lines: str | None  # from numbers.tex; None until its claims have been worked out


def source_of(plan: Plan, name: str) -> str:
    """A fingerprint of all that a figure's numbers depend on. Its look is no part of that."""
    figure = plan.figures[name]
    runs = [plan.experiments[experiment] for experiment in figure.experiment]
    return fingerprint_of_runs(runs, figure.for_claims)


def lines_of(figure: str, text: str) -> str:
    """One figure's lines in the text of a numbers.tex. A claim's name begins with its figure's."""
    lines = text.splitlines(keepends=True)
    return "".join(line for line in lines if line.startswith(f"{_DEFINITION}{figure}/"))


def with_lines(text: str, lines_by_figure: Mapping[str, str | None]) -> str:
    """The text of a numbers.tex, with these figures' lines in place of all that it had."""
    preamble = [line for line in text.splitlines(keepends=True) if not line.startswith(_DEFINITION)]
    definitions = [lines_by_figure[name] or "" for name in sorted(lines_by_figure)]
    return "".join([*preamble, *definitions])


class FigureNumbers:
    """The stored lines of one study's figures."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._folder = root / paths.NUMBERS_BY_FIGURE

    def record(self, name: str, source: str, files: Iterable[Path], lines: str | None) -> None:
        """Note that these files of the figure `name` have just been drawn from this source.

        If `lines` is None, any lines that are stored for the same source stay.
        """
        old_drawings = self._drawings(name)
        drawn = [path.as_posix() for path in files]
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
        """The lines of each figure that still has a file. If its files differ, the latest wins."""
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
