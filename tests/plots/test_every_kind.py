"""What every kind of figure promises: its source data, its caption, its look and its legend.

Each kind is drawn twice: from a simulation, in grey with a large font, and from theory alone, with
a small one.
"""

import re
from functools import cache
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

import kmp
from kmp.figure_specs.kinds import KINDS
from kmp.plots.common import record

pytestmark = pytest.mark.xdist_group("every kind")

LOOKS = {"measured": {"font_size": 18, "colours": "gray"}, "theory": {"font_size": 7}}
BASE = {"cells": 3, "nu": 4, "baths": (0, 2)}
NUS = [{"nu": nu} for nu in (4, 16, 64)]
# The runs that a kind is given, as changes to BASE. Any other kind gets NUS.
SWEEPS = {
    "size_scaling": [{"cells": cells} for cells in (2, 3, 5)],
    "gradient_scaling": [{"baths": (0, right)} for right in (1, 2, 4)],
    "heat_fluctuations": [{"cells": cells} for cells in (2, 3, 5)],
}


@cache
def run_of(origin, cells, nu, baths):
    chain = kmp.Chain([nu] * cells, baths, rate=nu)
    case = (chain, kmp.Start.equilibrium("linear"), np.linspace(0, 30, 7))
    options = {"pairs": True, "average_from": 15, "higher_moments": True}
    if origin == "theory":
        return kmp.tabulate(kmp.solve(*case, **options))
    return kmp.tabulate(kmp.simulate(*case, realisations=4000, seed=1, histogram=True, **options))


CASES = [(kind, origin) for kind in KINDS for origin in LOOKS]
CASES.remove(("exchange_energies", "theory"))  # `solve` makes no histogram.


@pytest.fixture(scope="module", params=CASES, ids="-".join)
def drawn(request):
    kind, origin = request.param
    runs = [run_of(origin, **BASE | changes) for changes in SWEEPS.get(kind, NUS)]
    experiments = runs if kind == "lopsided" else [runs]
    options = (
        {"x": "nu", "y": "correlation", "fit": True, "compare": "1/x"} if kind == "curve" else {}
    )
    axes = list(np.ravel(getattr(kmp.plots, kind)(*experiments, **options, **LOOKS[origin])))
    figure = axes[0].figure
    figure.canvas.draw()
    pixels = np.array(figure.canvas.buffer_rgba())[..., :3]
    with_insets = [*axes, *(inset for ax in axes for inset in record.insets_of(ax))]
    yield SimpleNamespace(
        origin=origin,
        figure=figure,
        pixels=pixels,
        axes=with_insets,
        data=kmp.plots.source_data(axes),
        caption=record.caption(axes),
        legends=[ax.get_legend() for ax in axes if ax.get_legend()],
    )
    plt.close(figure)


def marks_on(ax):
    """All that matplotlib has drawn on these Axes, but for guides such as the line y = 0."""
    return [
        mark for mark in [*ax.lines, *ax.collections, *ax.patches, *ax.images] if not mark.get_gid()
    ]


def shown_texts(figure):
    return [text for text in figure.findobj(plt.Text) if text.get_visible() and text.get_text()]


def test_nothing_is_drawn_without_being_recorded(drawn):
    for ax in drawn.axes:
        recorded = {artist for entry in record.of(ax).data for artist in entry.artists}
        assert set(marks_on(ax)) == recorded


def test_the_table_holds_every_point_of_every_line(drawn):
    for letter, ax in zip("abcd", drawn.axes, strict=False):
        rows = drawn.data[drawn.data["panel"] == letter]
        for line in marks_on(ax):
            if isinstance(line, Line2D):
                y = np.asarray(line.get_ydata(), float)
                assert np.isin(y[np.isfinite(y)], rows["y"]).all()


def test_the_tables_errors_are_the_error_bars(drawn):
    for letter, ax in zip("abcd", drawn.axes, strict=False):
        rows = drawn.data[drawn.data["panel"] == letter].dropna(subset="error")
        bars = [bar for bar in ax.collections if isinstance(bar, LineCollection)]
        for segment in [segment for bar in bars for segment in bar.get_segments() if len(segment)]:
            (x, low), (_, high) = segment
            at_x = rows[rows["x"] == x]
            assert ((at_x["y"] - at_x["error"] == low) & (at_x["y"] + at_x["error"] == high)).any()


def test_the_table_begins_with_the_promised_columns(drawn):
    assert list(drawn.data)[:6] == ["panel", "series", "role", "x", "y", "error"]
    assert set(drawn.data["role"]) <= {"measured", "exact", "fit", "compare"}
    assert all(re.fullmatch(r"[A-Za-z0-9][ -~]*", name) for name in set(drawn.data["series"]))


def test_only_a_simulation_is_called_measured(drawn):
    words = " ".join([drawn.caption, *(text.get_text() for text in shown_texts(drawn.figure))])
    is_simulated = drawn.origin == "measured"
    assert ("measured" in words) == is_simulated
    assert ("measured" in set(drawn.data["role"])) == is_simulated


def test_the_caption_describes_what_is_there_and_nothing_else(drawn):
    assert not re.search(r"\bAny\b|if two|\$", drawn.caption)
    has_inset = any(record.insets_of(ax) for ax in drawn.axes)
    assert ("inset" in drawn.caption) == has_inset


def test_no_legend_covers_a_point(drawn):
    for ax in drawn.axes:
        lines = [line for line in marks_on(ax) if isinstance(line, Line2D)]
        for line in lines:
            pixels = line.get_transform().transform(line.get_xydata())
            visible = [pixel for pixel in pixels if ax.bbox.contains(*pixel)]
            for legend in drawn.legends:
                assert legend.get_window_extent().count_contains(visible) == 0


def test_no_two_keys_have_one_label(drawn):
    for legend in drawn.legends:
        labels = [text.get_text() for text in legend.get_texts()]
        assert len(set(labels)) == len(labels)


def test_all_the_text_is_on_the_page(drawn):
    page = drawn.figure.bbox_inches.padded(0.02)
    content = drawn.figure.get_tightbbox()
    assert page.contains(*content.min)
    assert page.contains(*content.max)


def test_all_the_text_follows_the_font_size_in_one_font(drawn):
    size = LOOKS[drawn.origin]["font_size"]
    for text in shown_texts(drawn.figure):
        assert 0.69 * size <= text.get_fontsize() <= 1.12 * size, text
        assert text.get_fontfamily()[0] == "STIXGeneral", text


def test_a_figure_is_grey_exactly_if_that_was_asked_for(drawn):
    is_grey = np.ptp(drawn.pixels, axis=2).max() <= 1
    assert is_grey == ("colours" in LOOKS[drawn.origin])
