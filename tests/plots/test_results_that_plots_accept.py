"""The plots take measurements, solutions, lists and folders, and say what else they need."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import kmp
from kmp import Chain, Start
from kmp.figure_specs.kinds import KINDS

from helpers.studies import ROOT

BATHS = (0.5, 1.5)
START = Start.equilibrium(1)
TIMES = [0, 1, 2.5, 3]
FOLDER = ROOT / "tests/released/1/study/results/three"

KINDS_OF_HIGHER_MOMENTS = ["higher_correlations", "heat_fluctuations"]
# The kind `exchange_energies` needs a histogram, which `simulate` does not measure.
PLAIN_KINDS = sorted(set(KINDS) - {"exchange_energies", *KINDS_OF_HIGHER_MOMENTS})


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def chain_of(nu, baths=BATHS):
    return Chain([nu] * 3, baths, rate=nu)


def measure(nu, baths=BATHS):
    chain = chain_of(nu, baths)
    return kmp.simulate(chain, START, TIMES, realisations=500, seed=1, pairs=True, average_from=1)


def assert_drawn(axes):
    """Check that the first panel has an image, or a visible line or band of finite points."""
    ax = np.ravel(axes)[0]
    shapes = [line.get_xydata() for line in ax.lines if str(line.get_color()) != "white"]
    for band in ax.collections:
        shapes += [path.vertices for path in band.get_paths()]
    assert ax.images or any(points.size and np.isfinite(points).all() for points in shapes)
    plt.close("all")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", PLAIN_KINDS)
def test_every_plot_takes_a_measurement_a_solution_a_list_or_a_folder(kind):
    options = {}
    if kind == "curve":
        options = {"x": "time", "y": "spread", "fit": True}
    elif kind.endswith("_scaling"):
        options = {"nu": 2}
    solutions = [kmp.solve(chain_of(nu), START, TIMES) for nu in (2, 4)]
    mixed = [measure(nu=2), solutions[1]]
    for results in (measure(nu=2), solutions, mixed, FOLDER, str(FOLDER)):
        assert_drawn(getattr(kmp.plots, kind)(results, **options))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", KINDS_OF_HIGHER_MOMENTS)
def test_a_plot_of_higher_moments_takes_solutions_or_measurements(kind):
    chains = [chain_of(nu) for nu in (2, 4)]
    options = {"average_from": 1, "higher_moments": True}
    solutions = [kmp.solve(chain, START, TIMES, **options) for chain in chains]
    measurements = [
        kmp.simulate(chain, START, TIMES, realisations=500, seed=1, **options) for chain in chains
    ]
    for results in (solutions, measurements):
        assert_drawn(getattr(kmp.plots, kind)(results))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", KINDS_OF_HIGHER_MOMENTS)
def test_a_plot_of_higher_moments_says_that_it_needs_them(kind):
    with pytest.raises(ValueError, match="higher_moments"):
        getattr(kmp.plots, kind)(measure(nu=4))


def test_the_legend_says_when_the_baths_change_with_nu():
    ax = kmp.plots.correlation([measure(nu=2), measure(nu=4, baths=(2, 1))])
    assert ax.get_legend().get_title().get_text().startswith("baths set by")


def test_advice_fits_a_sweep_that_is_already_there():
    states = [kmp.stationary(Chain([2], baths=(left, left + 1))) for left in (1, 2)]
    with pytest.raises(ValueError, match="choose other baths, or another x"):
        kmp.plots.curve(states, x="baths", y="correlation")
