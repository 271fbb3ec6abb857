"""What the figures share. The fonts ship with matplotlib, so no LaTeX is needed. Private."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike, NDArray

from kmp.tables.runs import RunTables, Values

Panels: TypeAlias = Sequence[Axes] | NDArray[Any]
Options: TypeAlias = dict[str, Any]
Nus: TypeAlias = int | Iterable[int] | None

COLUMN, PAGE = 3.4, 7.0  # inches
RED = "#c4161c"
CATEGORIES = ("#0072b2", "#d55e00", "#009e73", "#7b3294", "#b58900", "#555555")
MARKERS = "osD^v<"
EXACT_DASHES: Options = {"color": "white", "linewidth": 0.55, "dashes": (4, 3)}
BLACK_DASHES: Options = {"color": "black", "linewidth": 0.55, "dashes": (6, 5)}

STYLE: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9,
    "figure.titlesize": 10,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 1.8,
    "legend.labelspacing": 0.3,
    "axes.linewidth": 0.6,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 5),
    "lines.linewidth": 0.9,
    "lines.markersize": 3,
    "pdf.fonttype": 42,
    "svg.hashsalt": "kmp",
} | {
    f"{axis}tick.{key}": value
    for axis in "xy"
    for key, value in {"direction": "in", "labelsize": 8, "major.width": 0.6}.items()
}

_LIGHT_BLUE_TO_RED = LinearSegmentedColormap.from_list(
    "nu", ["#b4dcf0", "#4a98d0", "#3b4ba8", "#7d2b8f", RED, "#ee1c14"]
)


@contextmanager
def panels(
    ax: Axes | Panels | None, runs: Sequence[RunTables], size: tuple[float, float], **grid: Any
) -> Iterator[NDArray[Any]]:
    """The given Axes or new ones, in the shared style. A new figure notes any lowered counts."""
    with mpl.rc_context(STYLE):
        if ax is None:
            note = textwrap.wrap(_lowered(runs), int(23 * size[0]))
            size = size[0], size[1] + 0.15 * len(note)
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
    where = f" for ν ≥ {least}" if least and len(runs) > 1 else ""
    return f"max_events lowered the realisations from {lowered[0].requested:,} to {to}{where}."


def nu_label(run: RunTables) -> str:
    return rf"$\nu = {nu_text(run.nu)}$" if run.nu else r"unequal $\nu$"


def nu_text(nu: int) -> str:
    return f"2^{{{nu.bit_length() - 1}}}" if nu > 512 and nu.bit_count() == 1 else str(nu)


def shades(count: int) -> list[Any]:
    """From light blue to red; red alone for one."""
    return list(_LIGHT_BLUE_TO_RED(np.linspace(1, 0, count)[::-1]))


def nu_bar(axes: NDArray[Any], runs: Sequence[RunTables], **options: Any) -> None:
    """A colour bar with one step for each run."""
    count = len(runs)
    steps = ScalarMappable(
        BoundaryNorm(np.arange(count + 1) - 0.5, count), ListedColormap(shades(count))
    )
    bar = axes[0].figure.colorbar(steps, ax=list(axes), pad=0.02, **options)
    ticks = range(0, count, -(-count // 16))
    bar.set_ticks(ticks, labels=[f"${nu_text(runs[at].chain.nu[0])}$" for at in ticks])
    bar.ax.set_title(r"$\nu$")
    bar.ax.tick_params(which="both", length=0)


def exact_key(colour: Any, label: str) -> Line2D:
    """A legend's entry for white dashes, which need something to lie on."""
    key = Line2D([], [], label=label, **EXACT_DASHES)
    key.set_path_effects(
        [withStroke(linewidth=3.5, foreground=colour, dashes={"dash_offset": 0, "dash_list": None})]
    )
    return key


def points(ax: Axes, x: ArrayLike, values: Values, colour: Any, **options: Any) -> None:
    """Measured values with their standard errors."""
    options = {"marker": "o", "linestyle": "none", "elinewidth": 0.7, "zorder": 3, **options}
    ax.errorbar(x, values.measured, values.error, color=colour, **options)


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
