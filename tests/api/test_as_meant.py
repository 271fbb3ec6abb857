"""Names, files and looks come out as the user meant them."""

import re
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest

import kmp
from kmp._util import progress
from kmp.cli import main
from kmp.config.figure import Figure
from kmp.plots.common.export import Look, export
from kmp.report.numbers import numbers
from kmp.statements.claims import claims
from kmp.study.plan import read_plan

from helpers.studies import small, write_config

CHAIN, START = kmp.Chain([2] * 3, (0.5, 1.5)), kmp.Start.fixed(1)
CLOSE = [[1, 2], [1, 1.000001], [1, 1.000002], [1, 4 / 3]]

pytestmark = pytest.mark.usefixtures("here")


def measure(chain=CHAIN, start=START):
    return kmp.simulate(chain, start, [0, 1, 2], realisations=100, seed=1)


def claimed():
    tables = kmp.tabulate(measure(kmp.Chain([2] * 3, baths)) for baths in CLOSE)
    return claims({"Mine": Figure(kind="conductivity", experiment="c")}, {"c": tables})


def test_close_runs_have_distinct_names_and_the_others_keep_theirs(here, capsys):
    ends = [name.rpartition("=")[2] for name in claimed()["name"]]
    assert ends == ["1.000001", "1.000002", "1.33333", "2"]
    main(["plan", str(write_config(here, small({"build": ["trial"]}, baths=CLOSE)))])
    assert re.findall(r"1 and (\S+)", capsys.readouterr().out) == [ends[-1], *ends[:-1]]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_number_can_stand_in_a_running_head(here):
    table = claimed()
    (here / "numbers.tex").write_text(numbers(table))
    title = rf"\kmp{{{table['name'][0]}}} \kmp[verdict]{{{table['name'][1]}}}"
    (here / "book.tex").write_text(
        rf"\documentclass{{book}}\input{{numbers}}\begin{{document}}\tableofcontents"
        rf"\chapter{{One}}\section{{{title}}} a\newpage b\newpage c\end{{document}}"
    )
    for _ in range(2):
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "book"], input=b"", capture_output=True
        )
        assert done.returncode == 0, done.stdout[-1000:]


def test_a_tilde_is_home_and_a_link_stays_a_link(here, monkeypatch):
    monkeypatch.setenv("HOME", str(here / "home"))
    measure().save("~/run.npz")
    (here / "home/link.png").symlink_to(here / "paper.png")
    kmp.plots.save(kmp.plots.profile("~/run.npz"), "~/link.png")
    assert (here / "home/link.png").is_symlink() and (here / "paper.png").stat().st_size
    (here / "home/mine").write_text("font.size: 7")
    assert read_plan([write_config(here, small({"style": "~/mine"}))]).styles
    assert not (here / "~").exists()


def test_long_work_shows_signs_of_life_and_needs_no_console(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_DELAY", 1e-3)
    monkeypatch.setattr(progress, "_TICK", 1e-3)
    invert = kmp.theory.solver.invert

    def slowly(transform, *arguments, **options):
        invert(lambda z: time.sleep(0.3) or transform(z), *arguments, **options)

    monkeypatch.setattr(kmp.theory.solver, "invert", slowly)
    kmp.theory.heat_variance(CHAIN, START, [1])
    assert re.search(r"solving: 00:0\d, node 1 of 1", capsys.readouterr().err)
    kmp.solve(CHAIN, START, [1], progress=False)
    assert not capsys.readouterr().err
    monkeypatch.setattr(sys, "stderr", None)
    assert kmp.verify(measure()).table.size


def test_the_api_takes_the_configs_words(here):
    start = {"kind": "equilibrium", "temperature": "linear"}
    (planned,) = read_plan([write_config(here, small(start=start, exchanged="nu"))]).experiments[
        "trial"
    ]
    chain = kmp.Chain([4] * 3, (0.5, 1.5), rate="nu", exchanged="nu")
    linear = measure(chain, kmp.Start.equilibrium("linear"))
    assert np.array_equal(linear.spread, measure(planned.run.chain, planned.run.start).spread)
    linear.save("run.npz")
    assert kmp.Measurement.load("run.npz").start == linear.start
    with pytest.raises(ValueError, match="between baths"):
        kmp.solve(kmp.Chain([2, 2]), linear.start, [1])


def test_advice_fits_a_sweep_that_is_already_there():
    states = [kmp.stationary(kmp.Chain([2], (t, t + 1))) for t in (1, 2)]
    with pytest.raises(ValueError, match="choose other baths, or another x"):
        kmp.plots.curve(states, "baths", "correlation")


def test_a_sparse_grid_is_announced_and_has_a_compact_form(monkeypatch):
    chains = [kmp.Chain([2] * 3, (1 - d, 1 + d)) for d in (0.1, 0.2, 0.3, 0.4)]
    solved = [kmp.solve(chain, START, [0, 1]) for chain in chains]
    monkeypatch.setattr("kmp.api.datasets._LARGE", 100)
    with pytest.warns(UserWarning, match=r"4 runs fill a grid of 16.*compact=True"):
        sparse = kmp.tabulate(solved).to_xarray()
    compact = kmp.tabulate(solved).to_xarray(compact=True)
    assert np.array_equal(compact["heat_exact"], [each.heat for each in solved])
    assert list(compact["right_bath"]) == [1.1, 1.2, 1.3, 1.4] and set(compact) == set(sparse)


@pytest.fixture
def draw(here):
    """Exports a figure with this style, and returns the flaws."""
    solution = kmp.solve(CHAIN, START, [0, 1])

    def with_style(style=b"", kind="profile", **look):
        (here / "mine.mplstyle").write_bytes(style)
        read_plan([write_config(here, small({"style": "mine.mplstyle"}))])
        look = Look(styles=["mine.mplstyle"], **look)
        files = [here / "figure.svg"], here / "preview.png"
        return export(lambda: getattr(kmp.plots, kind)(solution), look, *files)

    return with_style


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_style_is_read_in_any_encoding_that_a_config_may_have(draw, here, encoding):
    assert not draw("axes.facecolor: abcdef\r\n# café\r\n".encode(encoding))
    assert "#abcdef" in (here / "figure.svg").read_text()


def test_a_missing_font_or_a_collapsed_layout_is_told_and_the_size_wins(draw, here):
    (flaw,) = draw(b"font.family: serif\nfont.serif: No Such Times")
    assert "no font 'No Such Times'" in flaw
    (flaw,) = draw(b"savefig.bbox: tight", "overview", size=(1, 1))
    assert "do not fit" in flaw and 'width="72pt"' in (here / "figure.svg").read_text()


@pytest.mark.parametrize("text", ["", "None", "null", "10\u2009000", "1\u202f0", "1\u30000"])
def test_quoted_text_stays_text(here, text):
    (overlay := here / "overlay.yaml").write_text(f'figures: {{picture: {{xlabel: "{text}"}}}}')
    assert read_plan([write_config(here, small()), overlay]).figures["picture"].xlabel == text
