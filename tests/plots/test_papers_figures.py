"""The paper's three figures show what their captions say."""

import numpy as np
import pytest

import kmp
from kmp.tables.experiment import runs_of


def white_dashes(ax):
    """The y values of each exact curve."""
    return [line.get_ydata() for line in ax.lines if line.get_color() == "white"]


def test_fig_1_has_a_measured_an_exact_and_a_stationary_line_for_each_nu(build):
    _, tables = build(cells=1, baths=[1, 3], start={"kind": "equilibrium", "temperature": 2})
    ax = kmp.plots.correlation(tables)
    for index, nu in enumerate([1, 8]):
        # A run has four lines, because its exact curve is drawn both dark and light.
        lines = ax.lines[4 * index : 4 * index + 4]
        stationary, measured, _, exact = (line.get_ydata() for line in lines)
        assert stationary[0] == pytest.approx(4 / 6 / (1 + 1 / (3 * nu)))
        assert list(measured) == list(nu * tables.pairs.query("nu == @nu")["correlation"])
        assert exact[-1] == pytest.approx(stationary[0], rel=1e-4)


def solved_single_cells(nus):
    chains = [kmp.Chain([nu], baths=(0.5, 1.5), rate=nu) for nu in nus]
    return [kmp.solve(chain, kmp.Start.equilibrium(1), np.linspace(0, 5)) for chain in chains]


def test_fig_1_has_the_curves_that_overlap_on_a_true_scale_in_its_inset():
    nus = 2 ** np.arange(10)
    (inset,) = kmp.plots.correlation(solved_single_cells(nus)).child_axes
    x, y = inset.lines[0].get_data()
    overlapping = nus[4:]
    assert list(x) == list(overlapping)
    assert y == pytest.approx(overlapping / (6 * overlapping + 2), rel=1e-3)


def test_fig_1_has_no_inset_if_no_curves_overlap():
    assert not kmp.plots.correlation(solved_single_cells([1, 2, 4, 8])).child_axes


def marked_limits(baths, exchanged=1):
    """The name and the height of each limit that Fig. 1 marks."""
    chains = [kmp.Chain([nu], baths, rate=nu, exchanged=exchanged) for nu in (2, 8)]
    ax = kmp.plots.correlation([kmp.solve(chain, kmp.Start.fixed(1), [0, 5]) for chain in chains])
    return [(text.get_text().partition(",")[0], text.xy[1]) for text in ax.texts]


def test_fig_1_marks_the_limit_that_its_curves_tend_to():
    assert marked_limits(baths=(0.5, 1.5)) == [("1/6", pytest.approx(1 / 6))]
    assert marked_limits(baths=(0, 1.77)) == [("0.522", pytest.approx(1.77**2 / 6))]


def test_fig_1_marks_no_limit_for_a_chain_that_is_not_the_papers():
    assert not marked_limits(baths=(0.5, 1.5), exchanged=2)


def test_fig_2_has_a_band_an_exact_curve_and_a_stationary_line_for_each_cell(build):
    _, tables = build(cells=4, baths=[2, 1])
    ax = kmp.plots.profile(tables)
    last = tables.cells.query("nu == 8 and time == 10")

    for band, row in zip(ax.collections, last.itertuples(), strict=True):
        x, y = band.get_paths()[0].vertices.T
        assert set(y[x == 10]) == {row.temperature - row.spread, row.temperature + row.spread}

    assert [curve[-1] for curve in white_dashes(ax)] == last["temperature_exact"].tolist()

    # A cell has two black lines: the stationary one, and the one beneath its white dashes.
    black_lines = [line for line in ax.lines if line.get_color() == "black"]
    stationary = [line.get_ydata()[0] for line in black_lines[::2]]
    assert stationary == pytest.approx([1.8, 1.6, 1.4, 1.2])


@pytest.mark.parametrize(("rate", "exact_curves"), [("nu", 1), (2, 3)])
def test_fig_3_nests_a_band_for_each_nu_from_light_blue_to_red(build, rate, exact_curves):
    _, tables = build(cells=5, nu=[16, 1, 4], rate=rate)
    last = tables.cells.query("nu == 16 and time == 10")["temperature_exact"].tolist()
    for ax, cell in zip(kmp.plots.spread(tables), (0, 2, 4), strict=True):
        light_blue, _, red = (band.get_facecolor()[0] for band in ax.collections)
        assert light_blue[2] > light_blue[0] > 0.6
        assert red[0] > 0.8 and red[2] < 0.2

        widths = [np.ptp(band.get_paths()[0].vertices[:, 1]) for band in ax.collections]
        assert widths == sorted(widths, reverse=True)

        assert len(white_dashes(ax)) == exact_curves
        assert white_dashes(ax)[-1][-1] == last[cell]


@pytest.mark.parametrize("kind", ["correlation", "profile", "spread"])
def test_an_exact_curve_shows_where_the_data_leave_it(build, kind):
    _, tables = build(nu=[64], cells=1)
    run = runs_of(tables)[0]
    run.rows["cells"]["temperature"] += 3
    run.rows["pairs"]["correlation"] += 0.01

    ax = np.ravel(getattr(kmp.plots, kind)(tables))[0]
    ax.figure.set_dpi(300)
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1]  # with its bottom row first

    # Some pixel in the middle of the exact curve's first segment must be dark.
    start, end = ax.lines[-1].get_xydata()[:2]
    columns, rows = ax.transData.transform(np.linspace(start, end))[10:40].astype(int).T
    brightness = image[rows, columns, :3].max(axis=1)
    assert brightness.min() < 100
