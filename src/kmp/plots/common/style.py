"""What the figures share: panels, labels, and kinds of line. Private."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias, TypedDict

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike, NDArray

from kmp._util.arguments import shown
from kmp.figure_specs.runs import is_nu, value
from kmp.parameters import in_words, swept_in
from kmp.plots.common import palette
from kmp.tables.runs import RunTables, Values

Panels: TypeAlias = Sequence[Axes] | NDArray[Any]
Options: TypeAlias = dict[str, Any]

COLUMN, PAGE = 3.4, 7.0  # inches
RESIDUALS = "residuals"  # the label of that Axes


class Pick(TypedDict, total=False):
    """Which runs to show: one value of a parameter, or a list."""

    nu: int | Iterable[int] | None
    cells: int | Iterable[int] | None
    rate: float | str | Iterable[float | str] | None
    exchanged: int | str | Iterable[int | str] | None
    baths: Iterable[float] | Iterable[Iterable[float]] | None
    bath_correlation: float | Iterable[float] | Iterable[Iterable[float]] | None
    method: str | Iterable[str] | None


def exact(ax: Axes, x: ArrayLike, y: ArrayLike, width: float = 0.55, zorder: float = 2.5) -> None:
    """Light dashes on a band or a thick line, and dark ones wherever the data leave them."""
    ax.plot(x, y, color=palette.ink(), linewidth=0.8 * width, zorder=0.8)
    ax.plot(x, y, **_light_dashes(width), zorder=zorder)


def _light_dashes(width: float = 0.55) -> Options:
    return {"color": palette.paper(), "linewidth": width, "dashes": (4, 3)}


def dashes() -> Options:
    return {"color": palette.ink(), "linewidth": 0.55, "dashes": (6, 5)}


@contextmanager
def panels(
    ax: Axes | Panels | None, size: tuple[float, float], **layout: Any
) -> Iterator[NDArray[Any]]:
    """The given Axes or new ones, in the style in force."""
    with palette.in_force():
        if ax is None:
            _, made = plt.subplots(figsize=palette.size(size), layout="constrained", **layout)
        axes = flat(made if ax is None else ax)
        count = layout.get("nrows", 1) * layout.get("ncols", 1)
        if not all(isinstance(each, Axes) for each in axes):
            raise TypeError(f"ax is {shown(ax)}: give matplotlib's Axes, one for each panel")
        if len(axes) != count:
            raise ValueError(f"ax holds {len(axes)} Axes: give {count}, one for each panel")
        yield axes
        for each in axes:
            one_notation(each)


def flat(given: Any) -> NDArray[Any]:
    """One thing, or any nesting of them, as a row."""
    is_many = isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim)
    return np.fromiter(
        (part for each in given for part in flat(each)) if is_many else [given], object
    )


def nu_label(run: RunTables) -> str:
    return rf"$\nu = {run.nu}$" if run.nu else r"unequal $\nu$"


def picked(runs: Sequence[RunTables], *but: str) -> list[str]:
    """For a legend: what these runs have of each swept parameter but nu."""
    names = [name for name in swept_in(runs[0].parameters) if name not in ("nu", *but)]
    return [typeset(_shared(runs, name)) for name in names]


def _shared(runs: Sequence[RunTables], name: str) -> str:
    values = {value(run, name) for run in runs}
    if len(values) == 1:
        return in_words(name, *values)
    return in_words(name, "nu") if is_nu(runs, name) else f"{name} set by ν"


def heading(runs: Sequence[RunTables], between: str = ", ") -> str | None:
    return between.join([nu_label(runs[0])] * (len(runs) == 1) + picked(runs)) or None


def typeset(words: str) -> str:
    """Of our own words, never a user's."""
    return re.sub(r"\b([tk]) (?=[=≈])", r"$\1$ ", words).replace("ν", r"$\nu$")


def nu_ticks(nus: Sequence[int]) -> list[str]:
    """All as powers of two, or none."""
    are_powers = max(nus) > 4096 and all(nu.bit_count() == 1 for nu in nus)
    return [f"$2^{{{nu.bit_length() - 1}}}$" if are_powers else f"${nu}$" for nu in nus]


def nu_bar(axes: NDArray[Any], runs: Sequence[RunTables], **options: Any) -> None:
    """A colour bar with one step for each run."""
    count = len(runs)
    steps = ScalarMappable(
        BoundaryNorm(np.arange(count + 1) - 0.5, count), ListedColormap(palette.shades(count))
    )
    bar = axes[0].figure.colorbar(steps, ax=list(axes), pad=0.02, **options)
    ticks = range(0, count, -(-count // 16))
    bar.set_ticks(ticks, labels=nu_ticks([runs[at].chain.nu[0] for at in ticks]))
    bar.ax.set_title(r"$\nu$")
    bar.ax.tick_params(which="both", length=0)


def exact_key(colour: Any, label: str) -> Line2D:
    """A legend's entry for white dashes, which need something to lie on."""
    key = Line2D([], [], label=label, **_light_dashes(0.9))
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
    if ticks := ticks[:: -(-len(ticks) // 8) or 1]:
        ax.set_xticks(ticks, nu_ticks(ticks))
    ax.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
    ax.set_xlabel(r"half the degrees of freedom, $\nu$")


def letter(axes: NDArray[Any], *titles: str) -> None:
    for ax, mark, title in zip(axes, "abc", titles, strict=False):
        ax.set_title(f"({mark}) {title}".strip())


def legend(ax: Axes, handles: Sequence[Any], title: str | None = None, **options: Any) -> None:
    """Inside the axes it has a frame, so that none of its marks can be taken for data."""
    is_inside = "bbox_to_anchor" not in options
    made = ax.legend(handles=handles, title=title or None, frameon=is_inside, **options)
    made.get_frame().set_linewidth(ax.spines["left"].get_linewidth())
    made.get_title().set_fontsize(made.get_texts()[0].get_fontsize())


def above(columns: int, height: float = 1) -> Options:
    """A place for a legend."""
    place = {"loc": "lower center", "bbox_to_anchor": (0.5, height), "borderaxespad": 0.1}
    return place | {"ncols": columns, "columnspacing": 1.2}


def beside() -> Options:
    """Likewise."""
    return {
        "loc": "upper left",
        "bbox_to_anchor": (1, 1),
        "alignment": "left",
        "borderaxespad": 0.3,
    }


def line_keys(dashed: str | None = None) -> list[Line2D]:
    """A legend's entries for the exact line, and for dashes of this meaning."""
    more = [Line2D([], [], **dashes(), label=dashed)] if dashed else []
    return [Line2D([], [], color="0.4", label="exact"), *more]


def log_ticks(ax: Axes, ticks: ArrayLike) -> None:
    """A logarithmic x axis, marked at these values if they are few."""
    ax.set_xscale("log")
    if len(ticks := np.unique(ticks)) <= 8:
        ax.set_xticks(ticks, [f"{tick:.6g}" for tick in ticks])
        ax.set_xticks([], minor=True)


def one_notation(ax: Axes) -> None:
    """A short logarithmic axis would have one mark, or mix powers of ten with their multiples."""
    for axis in (ax.xaxis, ax.yaxis):
        if isinstance(axis.get_major_locator(), ticker.LogLocator):
            low, high = sorted(axis.get_view_interval())
            is_short, is_plain = high < 100 * low, 1e-4 < low < high < 1e5
            steps = (1, 2, 5) if high > 5 * low else range(1, 10)
            axis.set_major_locator(ticker.LogLocator(subs=steps if is_short else (1,)))
            marks = ticker.FuncFormatter(lambda x, _, p=is_plain: f"{x:g}" if p else _times_ten(x))
            axis.set_major_formatter(marks if is_short else ticker.LogFormatterSciNotation())
            axis.set_minor_formatter(ticker.NullFormatter())


def _times_ten(x: float) -> str:
    digits, _, power = f"{x:.6e}".partition("e")
    return rf"${float(digits):g}\times10^{{{int(power)}}}$"


def clear_of_exponent(ax: Axes) -> float:
    """The height from which a legend misses the y axis's power of ten."""
    return 1 if 1e-3 < np.abs(ax.get_ylim()).max() < 1e4 else 1.05
