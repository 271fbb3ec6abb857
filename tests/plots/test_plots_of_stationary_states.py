"""Figures of stationary states, which have exact values only and no times."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import kmp
from kmp import Chain


@pytest.fixture(scope="module")
def states():
    chains = [Chain([nu] * 3, baths=(0.5, 1.5)) for nu in (1, 2, 4)]
    return [kmp.stationary(chain, higher_moments=True) for chain in chains]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_a_curve_shows_the_stationary_values_as_such(states):
    ax = kmp.plots.curve(states, "nu", "correlation", cell=0, partner=2)
    assert list(ax.lines[0].get_ydata()) == [state.correlation[0, 2] for state in states]
    assert "in the stationary state" in ax.get_legend().get_title().get_text()


@pytest.mark.parametrize(
    "kind", ["overview", "pair_correlations", "contrast", "conductivity", "heat_fluctuations"]
)
def test_a_kind_that_needs_no_times_draws_them(states, kind):
    axes = getattr(kmp.plots, kind)(states)
    assert np.ravel(axes)[-1].lines


def test_a_kind_that_needs_times_says_what_to_use(states):
    with pytest.raises(ValueError, match="no times: plot it with curve or overview"):
        kmp.plots.profile(states)
