"""What the figures share: panels, labels, and kinds of line. Private."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias, TypedDict

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike, NDArray

from kmp.keys import in_words, swept_in
from kmp.plots import palette
from kmp.selection.runs import value, varying
from kmp.tables.runs import RunTables, Values

Panels: TypeAlias = Sequence[Axes] | NDArray[Any]
Options: TypeAlias = dict[str, Any]

COLUMN, PAGE = 3.4, 7.0  # inches


class Pick(TypedDict, total=False):
    """Which runs to show: one value of a parameter, or a list."""

    nu: int | Iterable[int] | None
    cells: int | Iterable[int] | None
    rate: float | str | Iterable[float | str] | None
    baths: Iterable[float] | Iterable[Iterable[float]] | None


def exact_dashes() -> Options:
    """They lie on a band or a thick line."""
    return {"color": palette.paper(), "linewidth": 0.55, "dashes": (4, 3)}


def dashes() -> Options:
    return {"color": palette.ink(), "linewidth": 0.55, "dashes": (6, 5)}


@contextmanager
def panels(
    ax: Axes | Panels | None, runs: Sequence[RunTables], size: tuple[float, float], **grid: Any
) -> Iterator[NDArray[Any]]:
    """The given Axes or new ones, in the style in force. A new figure notes any lowered counts."""
    with palette.in_force():
        if ax is None:
            note = textwrap.wrap(_lowered(runs), int(23 * size[0]))
            size = palette.size((size[0], size[1] + 0.15 * len(note)))
            figure, made = plt.subplots(figsize=size, layout="constrained", **grid)
            if note:
                figure.supxlabel("\n".join(note), size=6.5, color="0.35")
        axes = np.ravel(np.array(made if ax is None else ax, dtype=object))
        count = grid.get("nrows", 1) * grid.get("ncols", 1)
        if len(axes) != count:
            raise ValueError(f"ax holds {len(axes)} Axes: give {count}, one for each panel")
        yield axes


def _lowered(runs: Sequence[RunTables]) -> str:
    lowered = [run for run in runs if run.realisations < run.requested]
    if not lowered:
        return ""
    counts = sorted({run.realisations for run in lowered})
    to = f"{counts[0]:,}" if len(counts) == 1 else f"{counts[0]:,}–{counts[-1]:,}"
    least = min(run.nu or 0 for run in lowered)
    where = f" for ν ≥ {least}" if least and varying(runs) == ["nu"] else ""
    return f"max_events lowered the realisations from {lowered[0].requested:,} to {to}{where}."


def nu_label(run: RunTables) -> str:
    return rf"$\nu = {nu_text(run.nu)}$" if run.nu else r"unequal $\nu$"


def picked(runs: Sequence[RunTables], *but: str) -> list[str]:
    """For a legend: what these runs have of each swept parameter but nu."""
    names = [name for name in swept_in(runs[0].key) if name not in ("nu", *but)]
    found = {name: {value(run, name) for run in runs} for name in names}
    return [
        in_words(name, *values) if len(values) == 1 else typeset(f"{name} set by ν")
        for name, values in found.items()
    ]


def heading(runs: Sequence[RunTables], between: str = ", ") -> str | None:
    return between.join([nu_label(runs[0])] * (len(runs) == 1) + picked(runs)) or None


def typeset(words: str) -> str:
    """Of our own words, never a user's."""
    return re.sub(r"\bt (?=[=≈])", "$t$ ", words).replace("ν", r"$\nu$")


def nu_text(nu: int) -> str:
    return f"2^{{{nu.bit_length() - 1}}}" if nu > 512 and nu.bit_count() == 1 else str(nu)


def nu_bar(axes: NDArray[Any], runs: Sequence[RunTables], **options: Any) -> None:
    """A colour bar with one step for each run."""
    count = len(runs)
    steps = ScalarMappable(
        BoundaryNorm(np.arange(count + 1) - 0.5, count), ListedColormap(palette.shades(count))
    )
    bar = axes[0].figure.colorbar(steps, ax=list(axes), pad=0.02, **options)
    ticks = range(0, count, -(-count // 16))
    bar.set_ticks(ticks, labels=[f"${nu_text(runs[at].chain.nu[0])}$" for at in ticks])
    bar.ax.set_title(r"$\nu$")
    bar.ax.tick_params(which="both", length=0)


def exact_key(colour: Any, label: str) -> Line2D:
    """A legend's entry for white dashes, which need something to lie on."""
    key = Line2D([], [], label=label, **exact_dashes())
    key.set_path_effects(
        [withStroke(linewidth=3.5, foreground=colour, dashes={"dash_offset": 0, "dash_list": None})]
    )
    return key


def points(ax: Axes, x: ArrayLike, values: Values, colour: Any, **options: Any) -> None:
    """Measured values with their standard errors."""
    options = {"marker": "o", "linestyle": "none", "elinewidth": 0.7, "zorder": 3, **options}
    is_measured = not np.isnan(values.measured).all()  # if not, the legend still tells the colour
    options |= {} if is_measured else {"marker": "", "linestyle": "-"}
    ax.errorbar(x, values.measured, values.error if is_measured else None, color=colour, **options)


def nu_axis(ax: Axes, nus: Iterable[int]) -> None:
    ticks = sorted(set(nus))
    ax.set_xscale("log", base=2)
    if 0 < len(ticks) <= 10:
        ax.set_xticks(ticks, [f"${nu_text(nu)}$" for nu in ticks])
    ax.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
    ax.set_xlabel(r"half the degrees of freedom, $\nu$")


def letter(axes: NDArray[Any], *titles: str) -> None:
    for ax, mark, title in zip(axes, "abc", titles, strict=False):
        ax.set_title(f"({mark}) {title}".strip())
