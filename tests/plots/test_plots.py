"""The figures show what their captions say, and every sensible config is drawn and verified."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import kmp
from kmp.config.figure import Figure
from kmp.figure_specs.kinds import KINDS
from kmp.plots.common import palette, style
from kmp.plots.common.export import Look, export
from kmp.report.captions import caption
from kmp.statements.claims import claims
from kmp.study.plan import read_plan
from kmp.tables.experiment import runs_of
from kmp.verification.agreement import verify
from kmp.verification.outcome import verdict

from helpers.stages import write_tables
from helpers.studies import small, write_config

EDGE_CASES = {
    "equal baths": {"baths": [1, 1]},
    "a bath at zero, hot on the left": {"baths": [2, 0]},
    "all at zero": {"baths": [0, 0]},
    "1e-21": {"baths": [1e-21, 3e-21]},
    "1e6": {"baths": [1e6, 3e6], "start": {"kind": "equilibrium", "temperature": 2e6}},
    "two realisations, one sample": {"realisations": 2, "samples": 1, "average_from": None},
    "one time": {"duration": None, "samples": None, "times": [2], "average_from": None},
    "two cells": {"cells": 2},
    "one isolated cell": {"cells": 1, "baths": None, "start": {"kind": "fixed", "temperature": 1}},
    "isolated": {"baths": None, "start": {"kind": "fixed", "temperature": [3, 0, 0]}},
    "unequal": {"nu": None, "nu_per_cell": [1, 2**20, 2], "rate": 2},
    "some pairs, modified baths": {"nu": [2, 8], "exchanged": 2, "bath_correlation": 0.1},
    "every pair": {"exchanged": "nu"},
    "long, even and barely reached": {"cells": 40, "duration": 1},
}
EDGE_CASES |= {
    f"{case}, with higher moments": EDGE_CASES[case] | {"higher_moments": True}
    for case in ("all at zero", "1e-21", "one time", "one isolated cell", "isolated", "unequal")
}
EDGE_CASES["eight realisations, with higher moments"] = {"realisations": 8, "higher_moments": True}
EDGE_CASES |= {
    "hidden": {"method": "hidden", "higher_moments": True},
    "hidden, in equilibrium": {
        "method": "hidden",
        "baths": [1, 1],
        "start": {"kind": "equilibrium", "temperature": 1},
    },
    "theory alone": {"method": "exact", "higher_moments": True},
    "stationary": {"method": "exact", "duration": None, "histogram": False, "higher_moments": True},
}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def build(folder, **keys):
    """The pipeline's stages in one process, through the files."""
    usual = {"nu": [1, 8], "pairs": True, "histogram": True, "average_from": 0}
    plan = read_plan([write_config(folder, small({"build": ["trial"]}, **usual | keys))])
    write_tables(plan.experiments["trial"], folder)
    return plan.experiments["trial"], kmp.load(folder)


def white_dashes(ax):
    return [line.get_ydata() for line in ax.lines if line.get_color() == "white"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", EDGE_CASES)
@pytest.mark.slow_but_one_in(9)
def test_an_edge_case_is_drawn_in_every_kind_that_suits_it_and_passes(case, tmp_path):
    runs, tables = build(tmp_path, **EDGE_CASES[case])
    kinds = [
        name for name, kind in KINDS.items() if all(need.is_met(runs, runs) for need in kind.needs)
    ]
    for kind in kinds:
        y = "kurtosis" if runs[0].run.higher_moments else "spread"
        options = {"x": "position", "y": y, "fit": True} if kind == "curve" else {}
        axes = np.ravel(getattr(kmp.plots, kind)(tables, **options))
        axes[0].figure.draw_without_rendering()
        assert all(ax.get_ylabel() for ax in axes) and axes[-1].get_xlabel()
        legends = [(ax.get_legend(), ax.bbox) for ax in axes if ax.get_legend()]
        assert legends and all(  # so that none is taken for data
            each.get_frame_on() or not each.get_window_extent().overlaps(box)
            for each, box in legends
        )
        words = "".join(text.get_text() for each, _ in legends for text in each.findobj(plt.Text))
        assert ("hidden temperatures" in words) == case.startswith("hidden"), kind
    figures = {kind: Figure(kind=kind, experiment=("trial",)) for kind in kinds}
    claimed = claims(figures, {"trial": tables})
    passed, line = verdict(verify({"trial": tables}), claimed)
    assert passed, line
    if case.startswith("hidden"):  # these would agree by construction
        assert not {"spread", "exponential"} & set(claimed["statement"])


def test_fig_1_has_a_measured_an_exact_and_a_stationary_line_for_each_nu(tmp_path):
    _, tables = build(
        tmp_path, cells=1, baths=[1, 3], start={"kind": "equilibrium", "temperature": 2}
    )
    ax = kmp.plots.correlation(tables)
    for at, nu in enumerate([1, 8]):
        limit, measured, _, exact = (line.get_ydata() for line in ax.lines[4 * at : 4 * at + 4])
        assert limit[0] == pytest.approx(4 / 6 / (1 + 1 / (3 * nu)))
        assert list(measured) == list(nu * tables.pairs.query("nu == @nu")["correlation"])
        assert exact[-1] == pytest.approx(limit[0], rel=1e-4)


def test_fig_2_has_a_band_of_one_standard_deviation_for_each_cell(tmp_path):
    _, tables = build(tmp_path, cells=4, baths=[2, 1])
    ax, last = kmp.plots.profile(tables), tables.cells.query("nu == 8 and time == 10")
    for band, row in zip(ax.collections, last.itertuples(), strict=True):
        x, y = band.get_paths()[0].vertices.T
        assert set(y[x == 10]) == {row.temperature - row.spread, row.temperature + row.spread}
    assert [curve[-1] for curve in white_dashes(ax)] == last["temperature_exact"].tolist()
    limits = [line.get_ydata()[0] for line in ax.lines if line.get_color() == "black"][::2]
    assert limits == pytest.approx([1.8, 1.6, 1.4, 1.2])


@pytest.mark.parametrize(("rate", "curves"), [("nu", 1), (2, 3)])
def test_fig_3_nests_a_band_for_each_nu_from_light_blue_to_red(tmp_path, rate, curves):
    _, tables = build(tmp_path, cells=5, nu=[16, 1, 4], rate=rate)
    last = tables.cells.query("nu == 16 and time == 10")["temperature_exact"].tolist()
    for ax, cell in zip(kmp.plots.spread(tables), (0, 2, 4), strict=True):
        blue, _, red = (band.get_facecolor()[0] for band in ax.collections)
        assert blue[2] > blue[0] > 0.6 and red[0] > 0.8 > 0.2 > red[2]
        widths = [np.ptp(band.get_paths()[0].vertices[:, 1]) for band in ax.collections]
        assert widths == sorted(widths, reverse=True)
        assert len(white_dashes(ax)) == curves and white_dashes(ax)[-1][-1] == last[cell]


@pytest.mark.parametrize("kind", ["correlation", "profile", "spread"])
def test_an_exact_curve_shows_where_the_data_leave_it(tmp_path, kind):
    _, tables = build(tmp_path, nu=[64], cells=1)
    run = runs_of(tables)[0]
    run.rows["cells"]["temperature"] += 3
    run.rows["pairs"]["correlation"] += 0.01
    ax = np.ravel(getattr(kmp.plots, kind)(tables))[0]
    ax.figure.set_dpi(300)
    ax.figure.canvas.draw()
    (x, y), pixels = np.transpose(ax.lines[-1].get_xydata()[:2]), ax.figure.canvas.buffer_rgba()
    along = ax.transData.transform(np.c_[np.linspace(*x), np.linspace(*y)])[10:40].astype(int)
    assert np.asarray(pixels)[::-1][along[:, 1], along[:, 0], :3].max(axis=1).min() < 100


def test_fig_1_has_the_curves_that_overlap_on_a_true_scale_in_its_inset():
    nus = 2 ** np.arange(10)
    chains = [kmp.Chain([nu], (0.5, 1.5), nu) for nu in nus]
    solved = [kmp.solve(each, kmp.Start.equilibrium(1), np.linspace(0, 5)) for each in chains]
    (inset,) = kmp.plots.correlation(solved).child_axes
    x, y = inset.lines[0].get_data()
    assert list(x) == list(nus[4:]) and y == pytest.approx(nus[4:] / (6 * nus[4:] + 2), rel=1e-3)
    assert not kmp.plots.correlation(solved[:4]).child_axes


def test_fig_1_marks_the_limit_that_its_curves_tend_to():
    def marked(baths, exchanged=1):
        chains = [kmp.Chain([nu], baths, nu, exchanged) for nu in (2, 8)]
        ax = kmp.plots.correlation([kmp.solve(c, kmp.Start.fixed(1), [0, 5]) for c in chains])
        return [(text.get_text().partition(",")[0], text.xy[1]) for text in ax.texts]

    assert marked((0.5, 1.5)) == [("1/6", pytest.approx(1 / 6))]
    assert marked((0, 1.77)) == [("0.522", pytest.approx(1.77**2 / 6))]
    assert not marked((0.5, 1.5), exchanged=2)


def test_pair_correlations_has_eq_27_as_printed_above_the_corrected_one():
    *_, rows = kmp.plots.pair_correlations(kmp.stationary(kmp.Chain([2**20] * 5, (0.3, 2))))
    (printed,) = (line for line in rows.lines if "as printed" in line.get_label())
    exact = 2**20 * kmp.stationary(kmp.Chain([2**20] * 5, (0.3, 2))).correlation[2]
    assert printed.get_ydata() == pytest.approx(exact * 7 / 6, rel=1e-4)


def test_lopsided_shows_two_small_cells_cut_off_by_a_large_one():
    states = [kmp.stationary(kmp.Chain([4, nu], (0, 2))) for nu in (256, 2048)]
    *_, ends, as_printed = (line.get_ydata() for line in kmp.plots.lopsided(*states).lines)
    assert ends[0] == kmp.stationary(kmp.Chain([4, 256, 4], (0, 2))).correlation[0, 2]
    assert ends[0] / ends[1] == pytest.approx(8, rel=0.05)
    assert list(as_printed) == [ends[0]] * 2


@pytest.mark.parametrize(("variance", "is_on_the_tent"), [(3 / 550, True), (0, False)])
def test_only_a_bilinear_run_meets_the_peak_of_its_tent(variance, is_on_the_tent):
    ax = kmp.plots.modified_baths(kmp.stationary(kmp.Chain([2] * 4, (0.5, 1.5), 1, 1, variance)))
    peak, exact = ax.patches[0].get_xy()[1, 1], ax.lines[0].get_ydata()[1]
    assert (exact == pytest.approx(peak, rel=0.1)) == is_on_the_tent


def test_conductivity_has_one_point_a_run_and_heat_fluctuations_their_true_lengths():
    chains = [kmp.Chain([nu] * cells, (0.5, 1.5)) for nu in (1, 8) for cells in (2, 3)]
    options = {"realisations": 100, "seed": 1, "average_from": 0, "higher_moments": True}
    tables = [kmp.simulate(each, kmp.Start.fixed(1), [0, 5], **options) for each in chains]
    points = [each.lines[0].get_ydata() for each in kmp.plots.conductivity(tables).containers]
    assert np.shape(points) == (2, 2)
    exact_and_measured = [
        list(line.get_xdata()) for line in kmp.plots.heat_fluctuations(tables).lines
    ]
    assert exact_and_measured[:4] == [[2, 3]] * 4


@pytest.mark.parametrize("count", range(2, 17))
def test_neighbouring_nu_have_distinct_colours(count):
    assert np.linalg.norm(np.diff(palette.shades(count), axis=0), axis=1).min() > 0.2


@pytest.mark.parametrize("unit", [1, 1e-21])
@pytest.mark.parametrize("reach", [1.5, 4, 30, 1e4])
def test_an_axis_uses_one_notation(unit, reach):
    ax = plt.subplot(yscale="log", ylim=(0.8 * unit, reach * unit))
    style.one_notation(ax)
    ax.figure.draw_without_rendering()
    ticks = [each for each in ax.get_yticklabels(which="both") if each.get_text()]
    texts = [each.get_text() for each in ticks if 0.8 <= each.get_position()[1] / unit <= reach]
    assert len(texts) > 1 and len({("^" in text, "times" in text) for text in texts}) == 1
    assert style.nu_ticks([1, 256, 4096]) == ["$1$", "$256$", "$4096$"]
    assert style.nu_ticks([1, 8192]) == ["$2^{0}$", "$2^{13}$"]


def test_a_caption_lists_the_runs_that_are_drawn(tmp_path):
    config = small(nu=[1, 2, 4, 8, 16, 32, 64], exchanged=[1, "nu"], histogram=True, max_events=1e6)
    config["figures"]["picture"] |= {"kind": "exchange_energies", "exchanged": "nu"}
    plan = read_plan([write_config(tmp_path, config)])
    text = caption(plan.config, "picture", plan.experiments)
    assert "ν: 1, 4, 16, 64;" in text and "pairs exchanged: ν;" in text
    assert text.endswith("to 1,562 (ν = 16, k = 16), 390 (ν = 64, k = 64).")


def test_plots_draw_on_given_axes_and_leave_the_users_style_alone(tmp_path):
    (_, tables), (_, axes), before = build(tmp_path), plt.subplots(4), plt.rcParams.copy()
    assert kmp.plots.profile(tables, nu=1, ax=axes[0]) is axes[0]
    assert list(kmp.plots.overview(tables, ax=axes[1:])) == list(axes[1:])
    assert len(plt.get_fignums()) == 1 and plt.rcParams == before
    with pytest.raises(ValueError, match="give 3"):
        kmp.plots.spread(tables, ax=axes)
    with pytest.raises(ValueError, match=r"choose among \[1, 8\]"):
        kmp.plots.profile(tables, nu=2)


def test_a_format_does_not_depend_on_which_others_are_saved(tmp_path):
    _, tables = build(tmp_path)
    for names in (["a.pdf", "a.svg", "a.png"], ["b.png"]):
        export(
            lambda: kmp.plots.spread(tables),
            Look(),
            [tmp_path / n for n in names],
            tmp_path / "p.png",
        )
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()


def test_every_kind_has_its_function():
    assert set(kmp.plots.__all__) == {*KINDS, "save"}
