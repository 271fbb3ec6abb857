"""A figure is exported in the user's own style, and what goes wrong with that is reported."""

from functools import partial

import pytest

import kmp
from kmp.plots.common.export import export
from kmp.study.plan import read_plan

from helpers.studies import small, write_config


@pytest.fixture
def draw(here):
    """A function that exports `figure.svg` with a style file's bytes, and returns the flaws."""
    solution = kmp.solve(kmp.Chain([2] * 3, baths=(0.5, 1.5)), kmp.Start.fixed(1), [0, 1])

    def with_style(style, kind="profile", **options):
        (here / "mine.mplstyle").write_bytes(style)
        # Planning reads the style too, and must accept it.
        read_plan([write_config(here, small({"style": "mine.mplstyle"}))])
        plot = partial(getattr(kmp.plots, kind), solution, style="mine.mplstyle", **options)
        return export(plot, [here / "figure.svg"], here / "preview.png").flaws

    return with_style


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_style_is_read_in_any_encoding_that_a_config_may_have(draw, here, encoding):
    flaws = draw("axes.facecolor: abcdef\r\n# café\r\n".encode(encoding))
    assert not flaws
    assert "#abcdef" in (here / "figure.svg").read_text()


def test_a_missing_font_is_reported(draw):
    (flaw,) = draw(b"font.family: serif\nfont.serif: No Such Times")
    assert "no font 'No Such Times'" in flaw


def test_a_size_that_is_too_small_is_kept_with_a_remark(draw, here):
    (flaw,) = draw(b"savefig.bbox: tight", kind="overview", size=(1, 1))
    assert "do not fit" in flaw
    assert 'width="72pt"' in (here / "figure.svg").read_text()
