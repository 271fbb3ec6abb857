"""Studies that are built with the key `method`: a sweep of all three methods, and theory alone."""

import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import kmp
from kmp import Chain, Start
from kmp.tables.folder import read_csv

from helpers.studies import new_study, ran, small, snakemake

# The one run of the small config.
CHAIN = Chain([4] * 3, baths=(0.5, 1.5), rate=4)
START = Start.fixed(0)
TIMES = np.linspace(0, 10, 6)

shares_the_sweep = pytest.mark.xdist_group("swept_methods")
shares_the_theory = pytest.mark.xdist_group("theory_alone")


class Built(NamedTuple):
    folder: Path
    console: str


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    config = small(method=["direct", "hidden", "exact"], average_from=4, pairs=True)
    config["build"] = ["picture", "pairs"]
    config["figures"] = {
        "picture": {"kind": "curve", "experiment": "trial", "x": "cell", "y": "correlation"},
        "pairs": {"kind": "pair_correlations", "experiment": "trial", "method": "hidden"},
    }
    folder = new_study(tmp_path_factory.mktemp("methods"), config)
    return Built(folder, console=snakemake(folder))


@shares_the_sweep
def test_the_console_names_each_method(sweep):
    assert "direct simulation and hidden temperatures and theory alone" in sweep.console


@shares_the_sweep
@pytest.mark.parametrize("method", ["direct", "hidden"])
def test_a_swept_method_has_the_bits_that_it_has_alone(sweep, method):
    alone = kmp.simulate(CHAIN, START, TIMES, realisations=2000, seed=1, method=method)
    rows = kmp.load(sweep.folder / "results/trial").cells.query("method == @method")
    assert list(rows["spread"]) == list(alone.spread.ravel())


@shares_the_sweep
def test_only_the_direct_method_measures_the_heat(sweep):
    bonds = kmp.load(sweep.folder / "results/trial").bonds
    assert set(bonds.dropna()["method"]) == {"direct"}


@shares_the_sweep
def test_every_method_but_theory_alone_is_verified(sweep):
    assert "Verification passed" in sweep.console
    verification = read_csv(sweep.folder / "results/verification.csv")
    assert list(verification.query("verdict == 'not measured'")["method"]) == ["exact"]


@shares_the_sweep
def test_what_rests_on_hidden_temperatures_says_so(sweep):
    results = sweep.folder / "results"
    statements = read_csv(results / "statements.csv")
    assert list(statements["simulation"]) == ["matches, by hidden temperatures"]
    assert "method=hidden" in (results / "numbers.tex").read_text()
    assert "The method of hidden temperatures" in (results / "report.html").read_text()


@pytest.fixture(scope="module")
def theory_alone(tmp_path_factory):
    """A study of one solution in time and one stationary state, built without the kernel."""
    config = small({"build": ["picture", "flow"]}, method="exact", realisations=None)
    experiments = config["experiments"]
    experiments["limit"] = experiments["trial"] | {"duration": None, "start": None}
    config["figures"]["flow"] = {"kind": "conductivity", "experiment": "limit"}
    folder = new_study(tmp_path_factory.mktemp("theory"), config)
    no_kernel = os.environ | {"NUMBA_DISABLE_JIT": "1"}  # under which it refuses to load
    return Built(folder, console=snakemake(folder, env=no_kernel))


@shares_the_theory
@pytest.mark.slow
def test_theory_alone_says_that_nothing_was_measured(theory_alone):
    assert "simulate" not in ran(theory_alone.folder)
    assert "Nothing was measured" in theory_alone.console
    statements = read_csv(theory_alone.folder / "results/statements.csv")
    assert set(statements["simulation"]) == {"not measured"}


@shares_the_theory
@pytest.mark.slow
def test_theory_alone_fills_only_the_exact_columns(theory_alone):
    cells = kmp.load(theory_alone.folder / "results/trial").cells
    assert np.allclose(cells["spread_exact"], kmp.solve(CHAIN, START, TIMES).spread.ravel())
    assert cells[["spread", "spread_error"]].isna().all(axis=None)


@shares_the_theory
@pytest.mark.slow
def test_theory_without_times_gives_the_stationary_state(theory_alone):
    tables = kmp.load(theory_alone.folder / "results/limit")
    own_correlations = kmp.stationary(CHAIN).correlation.diagonal()
    assert np.allclose(tables.pairs["correlation_exact"], own_correlations)
    assert np.allclose(tables.bonds_averaged["current_exact"], -0.5)
    assert tables.bonds.empty
