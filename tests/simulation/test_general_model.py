"""Exchanges of k pairs and modified baths, from the Python API to the config."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kmp
from kmp import Chain, Start, theory
from kmp._util.errors import StudyError
from kmp.model import bilinear_form
from kmp.run import Run
from kmp.study.plan import read_plan

from helpers import stages
from helpers.studies import small, write_config

BATHS = (0.5, 1.5)
CHAINS = [
    Chain([5] * 3, BATHS, 2, 5),
    Chain([3, 700, 4], (2, 0), 1, 3, (0.5, 0)),
    Chain([4, 2, 9], None, 1, 2),
    Chain([1] * 2, BATHS, 1, 1, 0.025),
    Chain([2**24], BATHS, 1, 2**24 - 1),
]


@pytest.mark.parametrize("chain", CHAINS, ids=str)
def test_all_that_is_measured_agrees_with_theory(chain):
    start = Start.equilibrium(np.arange(chain.cells) + 1)
    run = Run(chain, start, tuple(np.linspace(0, 20, 11)), 1, True, True, 4, True)
    checked = kmp.verify(kmp.Tables([stages.joined({"nu": None}, run, 100_000)]))
    assert checked.passed and "WARNING" not in checked.summary


@pytest.mark.parametrize("other", [{"exchanged": 3}, {"bath_correlation": 0.1}])
def test_that_check_tells_one_model_from_the_next(other):
    options = {"nu": [8] * 2, "baths": BATHS, "exchanged": 2}
    runs = [Run(Chain(**each), Start.fixed(1), (5, 20), 1) for each in (options, options | other)]
    wrong = stages.exact.solved(runs[1].setup)
    assert not kmp.verify(kmp.Tables([stages.joined({"nu": 8}, runs[0], 100_000, wrong)]))


def test_correlations_persist_when_every_pair_is_exchanged():
    def centre(nu, k):
        return kmp.stationary(Chain([nu] * 3, BATHS, exchanged=k)).correlation[1]

    nus = 1, 4, 32, 1024
    assert_allclose([centre(nu, 1)[1] for nu in nus], [0.069, 0.0179, 0.00227, 0.000071], 5e-3)
    assert_allclose([centre(nu, nu)[1] for nu in nus], [0.069, 0.0398, 0.0294, 0.0278], 5e-3)
    assert_allclose(centre(2**24, 2**24), [-1 / 504, 1 / 36, -1 / 504], 1e-4)


def test_the_closed_forms_follow_k_or_refuse_it():
    chain = Chain([6] * 200, BATHS, 3, 4)
    assert_allclose(kmp.stationary(chain).current, theory.stationary_current(chain))
    limit = theory.long_chain_heat_variance_rate(chain)
    assert theory.heat_variance_rate(chain) == pytest.approx(limit, rel=0.005)
    for formula in (theory.large_nu_gamma, theory.bilinear_bath_correlation):
        with pytest.raises(ValueError, match="exchanged is 4"):
            formula(chain)


def test_the_chains_baths_are_the_solvers_which_take_their_place():
    plain, modified = Chain([2, 3], BATHS), Chain([2, 3], BATHS, bath_correlation=(0.1, 0.2))
    for chain, variances, like in ((plain, (0.1, 0.2), modified), (modified, 0, plain)):
        found = kmp.stationary(chain, bath_correlation=variances).correlation
        assert np.array_equal(found, kmp.stationary(like).correlation)


@pytest.mark.parametrize("nu", [1, 2, 9])
def test_baths_tuned_to_any_common_nu_are_bilinear_again(nu):
    """The formula of docs/replication.md."""
    bonds, share = 6, (3 * nu - 1) / (3 * nu * (nu + 1))
    tension = 1 / bonds**2 / (1 - share * (1 - 1 / bonds) - 1 / (3 * nu))
    chain = Chain([nu] * 5, BATHS, bath_correlation=tension / (6 * nu))
    form = bonds * share * tension * bilinear_form(chain) + chain.bath_correlation[0] * np.eye(5)
    assert_allclose(kmp.stationary(chain).correlation, form, rtol=1e-10)


def test_a_run_is_named_by_them_only_where_they_are_not_the_papers(tmp_path):
    given = [
        {},
        {"exchanged": 1, "bath_correlation": [0, 0]},
        {"exchanged": 2},
        {"bath_correlation": 1},
    ]
    chains = [Chain([2], BATHS, **each) for each in given]
    keys = [Run(chain, Start.fixed(1), (1.0,), 1).key for chain in chains]
    assert keys[0] == keys[1] and len(set(keys)) == 3
    assert [each.endswith("rate=1.0)") for each in map(repr, chains)] == [True, True, False, False]
    kmp.simulate(CHAINS[1], Start.fixed(1), [1], realisations=9, seed=1).save(tmp_path / "a")
    assert kmp.Measurement.load(tmp_path / "a").chain == CHAINS[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"exchanged": 3}, "exchanged is 3: use at most the smallest nu, 2"),
        ({"exchanged": 0}, "exchanged is 0: use a whole number from 1 to 2"),
        ({"exchanged": "nu"}, "exchanged is 'nu'"),
        ({"bath_correlation": -1}, "bath_correlation is -1: use 0 or a number"),
        ({"bath_correlation": [1, 2, 3]}, "one number, or left and right"),
        ({"bath_correlation": 1}, "0 for a bath at zero temperature"),
        ({"bath_correlation": 1, "baths": None}, "has no baths"),
        ({"bath_correlation": [0, 1e5]}, "to simulate a bath at 1, use at most 10000"),
    ],
)
def test_what_cannot_be_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        chain = Chain(**{"nu": [2, 9], "baths": (0, 1)} | options)
        kmp.simulate(chain, Start.fixed(1), [1], realisations=2, seed=1)


def planned(folder, **keys):
    return read_plan([write_config(folder, small({"build": ["trial"]}, **keys))]).experiments[
        "trial"
    ]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"exchanged": 5}, "trial.exchanged is 5: use at most the smallest nu, 4"),
        ({"exchanged": "all"}, "trial.exchanged is all: .* or write nu"),
        ({"exchanged": "nu", "nu": None, "nu_per_cell": [2, 3, 4], "rate": 1}, "use a number"),
        ({"bath_correlation": [0, 1, 2]}, "left and right, or a list of such pairs"),
        ({"bath_correlation": 1, "baths": [0, 1]}, "trial.bath_correlation is 1: use 0 for a bath"),
        ({"bath_correlation": 1, "baths": None}, "trial.bath_correlation is 1: leave it out"),
    ],
)
def test_and_so_in_the_config(tmp_path, keys, message):
    with pytest.raises(StudyError, match=message):
        planned(tmp_path, **keys)


def test_both_can_be_swept_and_are_then_columns_series_and_choices(tmp_path):
    keys = {"nu": [1, 2, 4], "exchanged": [1, "nu"], "bath_correlation": [[0, 0], [0.1, 0.2]]}
    stages.write_tables(planned(tmp_path, **keys), tmp_path)
    tables = kmp.load(tmp_path)
    columns = ["nu", "exchanged", "left_bath_correlation", "right_bath_correlation"]
    assert list(tables.cells)[:4] == columns and len(tables.stationary) == 5 * 2 * 3
    ax, _ = kmp.plots.curve(tables, "nu", "spread", bath_correlation=0)
    series = {each.get_label(): list(each.lines[0].get_xdata()) for each in ax.containers}
    assert series == {"$k$ = 1": [1, 2, 4], r"$k$ = $\nu$": [1, 2, 4]}
    ax, _ = kmp.plots.curve(tables, "exchanged", "heat", nu=4, bath_correlation=(0.1, 0.2))
    assert list(ax.containers[0].lines[0].get_xdata()) == [1, 4]
