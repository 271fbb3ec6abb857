"""A result tells how it was made, and how to get what it lacks."""

import pytest

import kmp

from helpers import stages

CASE = (kmp.Chain([2] * 3, (0.5, 1.5)), kmp.Start.equilibrium(1), [1, 2])


def simulate(seed=7, **options):
    return kmp.simulate(*CASE, realisations=100, seed=seed, **options)


@pytest.mark.parametrize(
    ("make", "origin"),
    [
        (simulate, {"method": "direct", "seed": 7}),
        (lambda: simulate(method="hidden"), {"method": "hidden", "seed": 7}),
        (lambda: kmp.solve(*CASE), {"method": "exact"}),
        (lambda: kmp.stationary(CASE[0]), {"method": "exact"}),
    ],
)
def test_a_result_and_its_tables_tell_their_method_and_seed(make, origin):
    result = make()
    for holder in (result, kmp.tabulate(result)):
        assert (holder.method, holder.seed) == (origin["method"], origin.get("seed"))
        assert holder.to_xarray().attrs == origin


def test_tables_of_different_runs_list_their_methods_and_seeds():
    tables = kmp.tabulate(simulate(1), simulate(2, method="hidden"))
    assert (tables.method, tables.seed) == (("direct", "hidden"), (1, 2))


def test_the_seed_survives_the_files_of_an_experiment(tmp_path):
    stages.save_in(kmp.tabulate(simulate(2**64 - 1)), tmp_path)
    assert kmp.load(tmp_path).seed == 2**64 - 1


def test_load_opens_a_saved_measurement(tmp_path):
    measured = simulate(histogram=True)
    measured.save(tmp_path / "run.npz")
    loaded = kmp.load(tmp_path / "run.npz")
    assert loaded.seed == 7
    assert loaded.to_frame("histogram").equals(measured.to_frame("histogram"))


def test_a_histogram_is_verified_and_changes_no_other_value():
    counted = simulate(histogram=True)
    assert counted.probability.shape == (3, 48)
    assert "offer" in set(kmp.verify(counted).table["quantity"])
    assert counted.temperature.tolist() == simulate().temperature.tolist()


@pytest.mark.parametrize(
    ("ask", "remedy"),
    [
        (lambda: simulate().skewness, "give higher_moments=True"),
        (lambda: simulate().error.heat_spread, "give higher_moments=True"),
        (lambda: simulate().probability, "give histogram=True"),
        (lambda: simulate().current, "give average_from, and read averaged.current"),
        (lambda: kmp.solve(*CASE).heat_variance_rate, "higher_moments=True; give average_from"),
        (lambda: kmp.stationary(CASE[0]).kurtosis, "give higher_moments=True"),
        (lambda: kmp.stationary(CASE[0]).heat, "simulate or solve"),
    ],
)
def test_asking_for_what_was_not_measured_names_the_option(ask, remedy):
    with pytest.raises(AttributeError, match=remedy):
        ask()
