"""A claim is tested fairly, and is told as it came out: in the table, the report and LaTeX."""

import re
import shutil
import subprocess
from functools import cache

import numpy as np
import pandas as pd
import pytest

import kmp
from kmp import Chain, Start, theory
from kmp.config.figure import Figure
from kmp.config.schema import Config
from kmp.report.numbers import numbers
from kmp.report.page import page
from kmp.statements.claims import claims
from kmp.statements.findings import findings
from kmp.verification.agreement import verify
from kmp.verification.outcome import verdict

from helpers import twin
from helpers.studies import ROOT, small

BATHS = (0.5, 1.5)
CHAIN, EMPTY, TIMES = Chain([16] * 3, BATHS, 16), Start.fixed(0), np.linspace(0, 10, 11)


def found(kind, *experiments, **options):
    tables = {f"e{at}": kmp.tabulate(each) for at, each in enumerate(experiments)}
    return claims({"f": Figure(kind=kind, experiment=tuple(tables), **options)}, tables).set_index(
        "name"
    )


def simulated(chain, start=EMPTY, times=TIMES, realisations=5000, **options):
    return kmp.simulate(chain, start, times, realisations=realisations, seed=1, **options)


def steady(chain, realisations=20_000, samples=60, **options):
    unit, start = theory.relaxation_time(chain), Start.equilibrium(np.mean(chain.baths))
    times = np.linspace(0, 30 * unit, samples + 1)
    return simulated(
        chain, start, times, realisations, pairs=True, average_from=6 * unit, **options
    )


def test_a_claim_can_agree_disagree_or_be_undecided():
    def of(measured):
        return found("conductivity", measured)

    assert of(twin.measure(CHAIN, EMPTY, 4 * TIMES, 5000, 1))["verdict"].item() == "agrees"
    wrong = of(twin.measure(CHAIN, EMPTY, 4 * TIMES, 5000, 1, rate_factor=1.05))
    assert wrong["verdict"].item() == "disagrees"
    assert not verdict(verify({"e": kmp.tabulate(simulated(CHAIN))}), wrong)[0]
    assert of(simulated(CHAIN, times=4 * TIMES, realisations=2))["verdict"].item() == "too noisy"
    early = found("profile", simulated(CHAIN, times=TIMES / 10)).set_index("equation")
    assert early["verdict"].to_dict() == {"20": "agrees", "21": "limit not reached"}


@pytest.mark.parametrize(("realisations", "told"), [(50, "agrees"), (10**5, "limit not reached")])
def test_a_limit_is_not_reached_once_the_measurement_can_see_the_gap(realisations, told):
    row = found("profile", simulated(CHAIN, times=1.4 * TIMES, realisations=realisations)).iloc[-1]
    assert row.verdict == told and row.gap == row.exact - 0.75 and -0.02 < row.gap < -0.01
    assert abs(row.deviation_from_exact) < 4 and (abs(row.deviation) > 10) == (told != "agrees")


@pytest.mark.parametrize(
    ("realisations", "told"), [(500, "too noisy"), (10**5, "misprint confirmed")]
)
def test_the_misprint_needs_evidence(realisations, told):
    measured = simulated(Chain([64], BATHS, 64), Start.equilibrium(1), TIMES, realisations)
    assert found("correlation", measured).loc["f/gamma-as-printed/nu=64", "verdict"] == told


@pytest.mark.parametrize("exchanged", [1, 3])
def test_eqs_21_and_22_are_tested_in_every_cell_and_bond(exchanged):
    rows = found("conductivity", steady(Chain([4] * 5, BATHS, 3, exchanged)))
    assert rows["equation"].tolist() == ["7", *["21"] * 5, *["22"] * 6]
    assert set(rows["verdict"]) == {"agrees"}
    assert rows.loc["f/bond/e0/nu=4,bond=2", "expected"] == exchanged / 2


def test_a_chain_with_no_current_in_its_middle_does_not_pass_for_eq_22():
    case = Chain([4096] * 27, BATHS), Start.equilibrium(1), 200 * TIMES
    assert found("conductivity", simulated(*case))["equation"].tolist() == ["7"]
    rows = found("conductivity", simulated(*case, average_from=1000))
    middle = rows.loc["f/bond/e0/nu=4096,bond=14"]
    assert middle.verdict == "limit not reached" and abs(middle.measured) < 0.1
    assert rows["verdict"].iloc[0] == "agrees"


def test_the_covariance_is_no_claim_of_its_own():
    rows = found("correlation_decay", [steady(Chain([nu] * 2, (0, 2), nu)) for nu in (4, 16)])
    assert rows.filter(like="exponent", axis=0)["expected"].tolist() == [-1, -1]


def test_the_contrast():
    chains = [Chain([nu] * 3, (0, 2), nu, k) for nu in (32, 128) for k in (1, nu)]
    tables = kmp.tabulate([steady(chain, 1000) for chain in chains])
    one, every = found("contrast", tables).itertuples()
    assert (one.expected, every.expected) == (-1, 0) and one.measured < -0.9 < -0.1 < every.measured
    left, right = kmp.plots.contrast(tables)
    assert [each.get_label()[:9] for each in left.containers] == ["$k$ = 1: ", r"$k$ = $\n"]
    assert right.containers[1].lines[0].get_ydata()[-1] < 0


def test_far_correlations_are_alike_in_the_two_models():
    tables = kmp.tabulate(
        [steady(Chain([nu] * 7, (0, 2), nu, k)) for nu in (2, 4) for k in (1, nu)]
    )
    rows = found("contrast", tables, cell=1, partner=5).query("statement == 'long_range'")
    assert rows["expected"].tolist() == [1 / 64, 1 / 64, 1 / 128, 1 / 128]
    np.testing.assert_allclose(rows["measured"], rows["expected"], rtol=0.25)
    _, right = kmp.plots.contrast(tables, cell=1, partner=5)
    assert "cells 1 and 5" in right.get_title() and right.get_yscale() == "log"
    assert list(right.containers[0].lines[0].get_ydata()) == rows["measured"].tolist()[::2]


@cache
def both_models():
    chains = [Chain([nu] * 7, (0.2, 2), nu, k) for nu in (2, 8) for k in (1, nu)]
    return kmp.tabulate([steady(chain, 4000, method="hidden") for chain in chains])


def test_the_exchanged_energies_coefficient_falls_with_one_pair_and_not_with_all():
    rows = found("exchange_coefficient", both_models(), cell=1, partner=5)
    one_pair, every_pair = rows.query("statement == 'conclusion'").itertuples()
    assert (one_pair.expected, every_pair.expected) == (-1, 0)
    assert one_pair.measured < -0.85 and every_pair.measured > -0.3
    assert rows["deviation_from_exact"].abs().max() < 4


def test_the_figure_of_the_law_shows_the_numbers_that_are_claimed():
    rows = found("exchange_coefficient", both_models(), cell=1, partner=5)
    rows = rows.query("statement == 'exchange_law' and exchanged == 1")
    main, _ = kmp.plots.exchange_coefficient(both_models(), cell=1, partner=5)
    exact, measured, law = (list(line.get_ydata()) for line in main.lines[:3])
    assert exact == rows["exact"].tolist() and measured == rows["measured"].tolist()
    assert law == rows["expected"].tolist() and law[0] == pytest.approx(4 * law[1])


def test_the_law_keeps_the_claims_that_a_contrast_figure_has():
    before = found("contrast", both_models(), cell=1, partner=5)
    now = found("exchange_coefficient", both_models(), cell=1, partner=5)
    assert set(before.index) < set(now.index)


@pytest.mark.slow
def test_retuned_baths_are_bilinear_at_nu_2():
    runs = [steady(Chain([2] * 4, BATHS, 2, 1, g), 10**5) for g in (0, 3 / 550)]
    rows = found("modified_baths", runs)
    assert set(rows["statement"]) == {"retuned"} and rows["verdict"].tolist() == ["agrees"] * 10
    ax = kmp.plots.modified_baths(runs)
    assert [each.get_label().endswith("bilinear") for each in ax.containers] == [False, True]


def test_correlations_fall_with_the_length_and_grow_with_the_gradient():
    lengths = [steady(Chain([4] * cells, (0, 2), 4), 4000) for cells in (3, 7, 11)]
    gradients = [steady(Chain([4] * 3, (1 - d, 1 + d), 4)) for d in (0.5, 0.7, 1)]
    for kind, runs, power in (("size_scaling", lengths, -1), ("gradient_scaling", gradients, 2)):
        rows, ax = found(kind, runs), getattr(kmp.plots, kind)(runs)
        assert len(rows) == 2 and np.allclose(rows[["expected", "measured"]], power, atol=0.15)
        for row, points in zip(rows.itertuples(), ax.containers, strict=True):
            assert f"{row.measured:.3f}" in points.get_label()


@pytest.mark.parametrize(
    ("nu", "variance", "told"),
    [(1, 1 / 40, ["agrees"] * 6), (2, 1 / 40, ["departure confirmed"]), (1, 0, [])],
)
@pytest.mark.slow
def test_modified_baths_are_bilinear_at_nu_1_and_not_at_2(nu, variance, told):
    measured = steady(Chain([nu] * 3, BATHS, nu, 1, variance), 10**5)
    assert found("modified_baths", measured)["verdict"].tolist() == told
    gap = measured.averaged.correlation - theory.bilinear_correlation(Chain([1] * 3, BATHS))
    assert (np.abs(gap / measured.averaged.error.correlation).max() < 4) == ("agrees" in told)


def test_eq_28a_is_refuted_when_one_nu_grows_alone():
    runs = [steady(Chain([4, nu], (0, 2)), 4000, samples=1000) for nu in (64, 512)]
    ours, printed = found("lopsided", *runs).itertuples()
    assert (printed.expected, printed.verdict) == (-0.5, "refuted") and ours.verdict != "disagrees"
    assert found("lopsided", runs[0], steady(Chain([8, 512], (0, 2)), 100)).empty


def test_the_papers_formulas_are_not_claimed_for_another_model():
    runs = [steady(Chain([nu] * 2, BATHS, nu, nu), 500) for nu in (4, 16)]
    for kind in ("correlation", "spread", "pair_correlations", "correlation_decay"):
        assert found(kind, runs).empty


def test_a_name_stays_when_other_runs_and_experiments_are_added():
    first, second = (steady(Chain([nu] * 2, BATHS), 100) for nu in (2, 3))
    few, more = found("conductivity", first), found("conductivity", [first, second], second)
    assert more.index.is_unique and more.loc[few.index, "measured"].equals(few["measured"])


@cache
def several():
    rows = found("conductivity", steady(Chain([4] * 5, BATHS)))
    tiny = simulated(Chain([16] * 3, (0.5e-21, 1.5e-21), 16), times=1.4 * TIMES, realisations=10**5)
    return pd.concat([rows, found("profile", tiny).assign(figure="picture")]).reset_index()


def test_the_report_takes_the_statements_in_order_and_folds_like_rows():
    config, checks = (
        Config.model_validate(small()),
        verify({"trial": kmp.tabulate(simulated(CHAIN))}),
    )
    figures = config.figures | {"f": Figure(kind="conductivity", experiment=("trial",))}
    stated = findings(figures, checks, several()).replace("f", "")  # which has no picture
    runs = {"trial": config.runs("trial")}
    text = page(config, runs, {"picture": b""}, checks, several(), stated, {})
    lead = text[: text.index("Verification passed")]
    assert lead.count('data-title="Finding"') == 4 and "holds if the left side is" in lead
    assert "arXiv:1706.04849" in lead and "limit not reached" not in text
    sections = dict(re.findall(r'<section id="(\w+)">(.*?)</section>', text, re.DOTALL))
    assert list(sections) == ["gradient", "heat_equation", "linear", "fourier"]
    assert "<img" in sections["heat_equation"] and "<details" not in sections["heat_equation"]
    assert "6 points" in re.search("<summary>.*</summary>", sections["fourier"], re.DOTALL)[0]
    assert all(f"<code>{name}</code>" in text for name in several()["name"])


def report_of(kind, measured):
    """The rows of the report's tables, by their claims' names, and numbers.tex."""
    rows, tables = found(kind, measured).reset_index(), kmp.tabulate(measured)
    config, checks = Config.model_validate(small()), verify({"trial": tables})
    stated = findings({"f": Figure(kind=kind, experiment=("trial",))}, checks, rows)
    text = page(
        config, {"trial": config.runs("trial")}, {}, checks, rows, stated.assign(figures=""), {}
    )
    in_report = re.findall(r"<code>(.*?)</code>(.*?)</tr>", text, re.DOTALL)
    cells = {name: dict(re.findall(r'title="(.*?)">(.*?)</td>', row)) for name, row in in_report}
    return cells, numbers(rows)


def test_the_report_gives_the_distance_from_a_formula_as_printed():
    measured = simulated(Chain([64], BATHS, 64), Start.equilibrium(1), TIMES, 10**5)
    row = report_of("correlation", measured)[0]["f/gamma-as-printed/nu=64"]
    assert re.fullmatch(r"−\d\d\.\d, ruled out", row["σ from stated"])
    assert re.fullmatch(r"[+−][0-3]\.\d", row["σ from exact"])


def test_a_claim_that_is_too_noisy_to_fit_says_so_everywhere():
    runs = [steady(Chain([nu] * 2, (1, 1.01), nu), 8) for nu in (4, 16)]
    claim = found("correlation_decay", runs).loc["f/own-exponent"]
    assert claim.verdict == "too noisy" and np.isnan(claim.measured)
    assert claim.exact == pytest.approx(-1, abs=0.1)

    report, tex = report_of("correlation_decay", runs)
    assert report["f/own-exponent"]["Measured"] == "too noisy to fit"
    assert r"{f/own-exponent}{both}{\mbox{too noisy to fit}}" in tex and "nan" not in tex
    legend = kmp.plots.correlation_decay(runs)[0].containers[0].get_label()
    assert legend.endswith("too noisy to fit")


def test_numbers_tex_has_each_value_to_the_digits_of_its_error():
    defined = re.findall(r"kmpdefine\{(.*)\}\{both\}\{.ensuremath\{(.*)\}\}", numbers(several()))
    assert [name for name, _ in defined] == several()["name"].tolist()
    for (_, text), row in zip(defined, several().itertuples(), strict=True):
        value, error, *power = map(float, re.findall(r"-?[\d.]+", text.replace("10^", "")))
        unit = 10.0 ** sum(power)
        assert abs(value * unit - row.measured) < 0.06 * row.error
        assert error * unit == pytest.approx(row.error, rel=0.06)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.parametrize("name", ["f/bond/e0/nu=4,bond=2", "f/last-temperature/nu=16", "no_such"])
def test_latex_quotes_a_number_and_refuses_an_unknown_name(tmp_path, name):
    (tmp_path / "results").mkdir()
    (tmp_path / "results/numbers.tex").write_text(numbers(several()))
    example = (ROOT / "examples/manuscript.tex").read_text()
    (tmp_path / "a.tex").write_text(
        re.sub(r"(\\kmp(?:\[\w+\])?)\{.*?\}", rf"\1{{{name}}}", example)
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ("There is no number" in done.stdout) == bool(done.returncode) == (name == "no_such")
