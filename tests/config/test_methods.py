"""The key `method` in a study, and stationary states among the other results."""

import os

import matplotlib.pyplot as plt
import numpy as np
import pytest

import kmp
from kmp import Chain, Start
from kmp._util.errors import StudyError
from kmp.study.plan import read_plan
from kmp.tables.folder import read_csv

from helpers.studies import new_study, ran, small, snakemake, write_config

CHAIN = Chain([4] * 3, (0.5, 1.5), 4)
NO_TIMES = {"method": "exact", "duration": None, "realisations": None}


def test_a_sweep_of_the_methods_labels_each_and_leaves_the_direct_bits(tmp_path):
    config = small(method=["direct", "hidden", "exact"], average_from=4, pairs=True)
    config["figures"] = {
        "picture": {"kind": "curve", "experiment": "trial", "x": "cell", "y": "correlation"},
        "pairs": {"kind": "pair_correlations", "experiment": "trial", "method": "hidden"},
    }
    output = snakemake(new_study(tmp_path, config | {"build": ["picture", "pairs"]}))
    assert "direct simulation and hidden temperatures and theory alone" in output
    assert "Verification passed" in output

    tables, times = kmp.load(tmp_path / "results/trial"), np.linspace(0, 10, 6)
    for method in ("direct", "hidden"):
        alone = kmp.simulate(CHAIN, Start.fixed(0), times, realisations=2000, seed=1, method=method)
        assert list(tables.cells.query("method == @method")["spread"]) == list(alone.spread.ravel())
    assert set(tables.bonds.dropna()["method"]) == {"direct"}
    checked = read_csv(tmp_path / "results/verification.csv")
    assert list(checked.query("verdict == 'not measured'")["method"]) == ["exact"]
    found = read_csv(tmp_path / "results/statements.csv")
    assert list(found["simulation"]) == ["matches, by hidden temperatures"]
    assert "method=hidden" in (tmp_path / "results/numbers.tex").read_text()
    assert "Hidden temperatures are a second" in (tmp_path / "results/report.html").read_text()


@pytest.mark.slow
def test_theory_alone_builds_without_the_kernel_and_says_that_nothing_was_measured(tmp_path):
    config = small({"build": ["picture", "flow"]}, method="exact", realisations=None)
    config["experiments"]["limit"] = config["experiments"]["trial"] | NO_TIMES | {"start": None}
    config["figures"]["flow"] = {"kind": "conductivity", "experiment": "limit"}
    no_kernel = os.environ | {"NUMBA_DISABLE_JIT": "1"}  # under which it refuses to load
    output = snakemake(new_study(tmp_path, config), env=no_kernel)
    assert "Nothing was measured" in output and "simulate" not in ran(tmp_path)

    cells = kmp.load(tmp_path / "results/trial").cells
    solved = kmp.solve(CHAIN, Start.fixed(0), np.linspace(0, 10, 6))
    assert np.allclose(cells["spread_exact"], solved.spread.ravel())
    assert cells[["spread", "spread_error"]].isna().all(axis=None)
    limit = kmp.load(tmp_path / "results/limit")
    assert np.allclose(
        limit.pairs["correlation_exact"], kmp.stationary(CHAIN).correlation.diagonal()
    )
    assert np.allclose(limit.bonds_averaged["current_exact"], -0.5) and limit.bonds.empty
    assert set(read_csv(tmp_path / "results/statements.csv")["simulation"]) == {"not measured"}


@pytest.mark.parametrize(
    ("keys", "figure", "said"),
    [
        (
            {"method": "hidden", "start": {"kind": "fixed", "temperature": 1}},
            {},
            "start.kind is fixed: the method hidden needs an equilibrium start, or an empty one",
        ),
        (
            {"method": "hidden"},
            {"kind": "conductivity"},
            "needs the heat, which a hidden run lacks",
        ),
        ({"method": "hidden"}, {"kind": "curve", "x": "time", "y": "heat"}, "y is heat: .* needs"),
        ({"method": "hiden"}, {}, "method is hiden: did you mean hidden"),
        ({"method": ["direct", "hidden"]}, {}, r"method is missing: .* \[direct, hidden\]"),
        ({"method": ["exact", "hidden"], "realisations": None}, {}, "realisations is null: add"),
        (NO_TIMES, {}, "a profile figure needs a duration"),
        (NO_TIMES, {"kind": "curve", "x": "time", "y": "spread"}, "x is time: .* has no times"),
        (NO_TIMES | {"baths": None, "start": None}, {}, "start is null: add it"),
        (NO_TIMES | {"histogram": True}, {}, "histogram is true: .* add a duration"),
    ],
)
def test_a_mistake_gets_one_line(tmp_path, keys, figure, said):
    config = small(**keys)
    config["figures"]["picture"] |= figure
    with pytest.raises(StudyError, match=rf"^\S*config.yaml:\d+: .*{said}[^\n]*$"):
        read_plan([write_config(tmp_path, config)])


def test_stationary_states_are_tabulated_and_plotted():
    chains = [Chain([nu] * 3, (0.5, 1.5)) for nu in (1, 2, 4)]
    states = [kmp.stationary(chain, higher_moments=True) for chain in chains]
    tables = kmp.tabulate(states)
    assert list(tables.cells["kurtosis_exact"]) == [k for each in states for k in each.kurtosis]
    assert np.isinf(tables.pairs["time"]).all() and tables.stationary[:3].equals(
        states[0].to_frame()
    )
    assert tables.to_xarray()["current_averaged_exact"].shape == (3, 4)

    ax = kmp.plots.curve(states, "nu", "correlation", cell=0, partner=2)
    assert list(ax.lines[0].get_ydata()) == [each.correlation[0, 2] for each in states]
    assert "in the stationary state" in ax.get_legend().get_title().get_text()
    for kind in ("overview", "pair_correlations", "contrast", "conductivity", "heat_fluctuations"):
        assert np.ravel(getattr(kmp.plots, kind)(states))[-1].lines
    with pytest.raises(ValueError, match="no times: plot it with curve or overview"):
        kmp.plots.profile(states)
    plt.close("all")


def test_a_solution_beside_a_hidden_run_is_not_called_a_simulation():
    run = CHAIN, Start.fixed(0), [1]
    hidden = kmp.simulate(*run, realisations=9, seed=1, method="hidden")
    assert set(kmp.tabulate(hidden, kmp.solve(*run)).cells["method"]) == {"hidden", "exact"}
    assert "method" not in kmp.tabulate(kmp.solve(*run)).cells
