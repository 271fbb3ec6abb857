"""The keywords of the look, and the files that a journal asks for."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex
from PIL import Image

import kmp
from kmp.config.figure import Figure
from kmp.figure_specs.kinds import KINDS
from kmp.parameters import SWEEPS
from kmp.plots.common import palette, record
from kmp.plots.common.look import KEYWORDS, read_look
from kmp.plots.common.style import style_of

BATHS = (0.5, 1.5)


@pytest.fixture(scope="module")
def solution():
    return kmp.solve(kmp.Chain([2] * 3, BATHS), kmp.Start.fixed(1), [0, 1, 2])


@pytest.fixture(scope="module")
def single_cells():
    """Curves that overlap, so that Fig. 1 has its inset."""
    chains = [kmp.Chain([nu], BATHS, rate=nu) for nu in (128, 256, 512)]
    return [kmp.solve(chain, kmp.Start.equilibrium(1), np.linspace(0, 5, 21)) for chain in chains]


def test_python_has_a_keyword_for_every_key_of_the_look():
    of_kinds = {option for kind in KINDS.values() for option in kind.options}
    assert set(Figure.model_fields) - {"kind", "experiment", *SWEEPS, *of_kinds} == set(KEYWORDS)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"font_size": 0}, "font_size is 0: use a number from 4"),
        ({"size": 3}, "size is 3: give a width and a height"),
        ({"colours": "virdis"}, "in place of virdis"),
        ({"ylim": (1, 1)}, "two different ends"),
        ({"style": "missing.mplstyle"}, "there is no file"),
        ({"panels": {"a": {"title": "x"}}}, "a key in panels"),
        ({"title": r"$\foo$", "mathtext": True}, r"Unknown symbol: \\foo"),
        ({"ylabel": "$5", "mathtext": True}, "close each"),
        ({"tilte": "x"}, "there is no option tilte"),
    ],
)
def test_a_wrong_keyword_is_refused_before_a_figure_is_made(solution, keywords, words):
    with pytest.raises((TypeError, ValueError), match=words):
        kmp.plots.profile(solution, **keywords)
    assert not plt.get_fignums()


@pytest.mark.parametrize("mathtext", [False, True])
def test_labels_are_typeset_only_with_mathtext(solution, mathtext):
    ax = kmp.plots.profile(solution, title="$a^2$", ylabel=r"$\nu$", mathtext=mathtext)
    (title,) = ax.figure.texts
    assert title.get_parse_math() == ax.yaxis.label.get_parse_math() == mathtext


def test_a_styles_font_size_reaches_the_numbers_and_the_legend(solution, tmp_path):
    (tmp_path / "big.mplstyle").write_text("font.size: 18")
    ax = kmp.plots.profile(solution, style=tmp_path / "big.mplstyle")
    assert ax.get_xticklabels()[0].get_fontsize() == 16
    assert ax.get_legend().get_texts()[0].get_fontsize() == 16


def test_the_mathematics_follows_a_styles_font(solution, tmp_path):
    (tmp_path / "sans.mplstyle").write_text("font.family: DejaVu Sans")
    ax = kmp.plots.profile(solution, style=tmp_path / "sans.mplstyle")
    assert ax.yaxis.label.get_math_fontfamily() == "dejavusans"


def test_the_callers_axes_keep_one_font(solution):
    figure, ax = plt.subplots()
    kmp.plots.profile(solution, ax=ax)
    texts = [text for text in figure.findobj(plt.Text) if text.get_text()]
    assert {(*text.get_fontfamily(), text.get_math_fontfamily()) for text in texts} == {
        ("sans-serif", "dejavusans")
    }


@pytest.mark.filterwarnings("error")
def test_long_labels_are_wrapped_to_fit_one_column(solution):
    label = (
        "the energy of one cell, divided by half of its degrees of freedom, in units of the bath"
    )
    ax = kmp.plots.profile(solution, size=(3.4, 2.4), ylabel=label)
    assert "\n" in ax.get_ylabel()
    assert ax.get_ylabel().split() == label.split()


def test_text_that_cannot_fit_gets_a_warning(solution):
    with pytest.warns(UserWarning, match="do not fit"):
        kmp.plots.profile(solution, size=(2, 1.5), font_size=18)


def test_a_legend_leaves_a_one_column_figure_its_width(sweep):
    main, _ = kmp.plots.curve(sweep, "cell", "temperature", size=(3.4, 3.4))
    assert main.get_position().width > 0.75


def test_a_legend_moves_when_the_limits_put_data_under_it(build):
    _, tables = build(nu=[1, 2, 4], exchanged=[1, "nu"])
    _, right = kmp.plots.contrast(tables, panels={"b": {"ylim": (-1, 0.1)}})
    right.figure.draw_without_rendering()
    box = right.get_legend().get_window_extent()
    for points in right.containers:
        assert box.count_contains(right.transData.transform(points[0].get_xydata())) == 0


@pytest.mark.parametrize(
    ("keywords", "has_inset"), [({}, True), ({"inset": False}, False), ({"ylim": (0, 0.5)}, False)]
)
def test_an_inset_is_left_out_on_request_or_if_it_would_cover_data(
    single_cells, keywords, has_inset
):
    ax = kmp.plots.correlation(single_cells, **keywords)
    assert bool(ax.child_axes) == has_inset
    assert ("inset" in record.caption([ax])) == has_inset
    assert ("b" in set(kmp.plots.source_data(ax)["panel"])) == has_inset


def test_experiments_that_would_share_a_label_are_told_apart():
    def solved(rate, temperature):
        return kmp.solve(kmp.Chain([2] * 3, BATHS, rate), kmp.Start.fixed(temperature), [0, 1])

    ax = kmp.plots.conductivity(solved(1, 0), solved(3, 0), solved(3, 1))
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert labels[:3] == ["3 cells, rate 1", "3 cells, rate 3 (1)", "3 cells, rate 3 (2)"]


def test_close_times_get_different_labels():
    close = kmp.solve(kmp.Chain([2] * 3, BATHS), kmp.Start.fixed(0), [1000.01, 1000.02])
    ax = kmp.plots.curve(close, "cell", "temperature", series="time")
    assert set(kmp.plots.source_data(ax)["series"]) == {"t = 1000.01", "t = 1000.02"}


@pytest.mark.parametrize("name", ["gray", "Greys", "viridis", "hot"])
def test_a_colour_map_gives_no_series_the_colour_of_the_page(name):
    with style_of(read_look({"colours": name})):
        colours = [*palette.shades(10), *palette.categories()]
    assert max(np.mean(colour[:3]) for colour in colours) < 0.75


def test_a_name_that_is_also_a_colour_stays_that_colour():
    with style_of(read_look({"colours": "pink"})):
        assert [to_hex(colour) for colour in palette.categories()] == ["#ffc0cb"]


def test_a_list_of_greys_reaches_the_matrices(solution):
    exact, _, _ = kmp.plots.pair_correlations(solution, colours=["black", "grey"])
    colours = exact.images[0].get_cmap()(np.linspace(0, 1, 9))[:, :3]
    assert np.ptp(colours, axis=1).max() < 1e-9


def dpi_of(ax, path):
    kmp.plots.save(ax, path)
    with Image.open(path) as picture:
        return round(picture.info["dpi"][0])


@pytest.mark.parametrize("ending", ["png", "tiff"])
def test_the_dpi_of_the_callers_settings_is_kept(solution, tmp_path, ending):
    with plt.rc_context({"savefig.dpi": 150}):
        assert dpi_of(kmp.plots.profile(solution), tmp_path / f"a.{ending}") == 150


def test_the_dpi_that_a_plot_was_given_is_kept(solution, tmp_path):
    assert dpi_of(kmp.plots.profile(solution, dpi=120), tmp_path / "a.png") == 120


def test_the_dpi_of_the_callers_figure_is_not_lowered(solution, tmp_path):
    _, ax = plt.subplots(figsize=(2, 2), dpi=600)
    assert dpi_of(kmp.plots.profile(solution, ax=ax), tmp_path / "a.png") == 600


def test_a_tiff_is_compressed_and_has_no_opacity(solution, tmp_path):
    kmp.plots.save(kmp.plots.profile(solution), tmp_path / "a.tiff", dpi=50)
    with Image.open(tmp_path / "a.tiff") as picture:
        assert (picture.mode, picture.info["compression"]) == ("RGB", "tiff_lzw")


def test_an_eps_has_no_date_and_keeps_pale_bands_pale(solution, tmp_path):
    ax = kmp.plots.profile(solution, colours=["black"])  # Its bands overlap, and so are pale.
    kmp.plots.save(ax, tmp_path / "a.eps")
    text = (tmp_path / "a.eps").read_text("latin-1")
    assert "CreationDate" not in text
    assert "/FontType 3" not in text
    assert "0.7 setgray" in text
