"""`sample` gives the realisations that `simulate` averages, and both take a config's words."""

import numpy as np
import pytest

import kmp
from kmp import Chain, Start
from kmp.study.plan import read_plan

from helpers.studies import small, write_config

BATHS = (0.5, 1.5)
START = Start.equilibrium(1)
TIMES = [0, 1, 2.5, 3]

each_kind_of_chain = pytest.mark.parametrize(
    "chain", [Chain([3], BATHS), Chain([1, 5, 2], BATHS), Chain([2] * 3)]
)


def sample(chain, **options):
    return kmp.sample(chain, START, TIMES, realisations=300, seed=1, **options)


@each_kind_of_chain
def test_asking_for_the_heat_leaves_the_energies_as_they_are(chain):
    energies, _ = sample(chain, heat=True)
    assert np.array_equal(energies, sample(chain))


@each_kind_of_chain
def test_a_cell_gains_the_difference_of_the_heats_of_its_bonds(chain):
    energies, heat = sample(chain, heat=True)
    assert heat[:, 1:, 1].any()
    assert np.allclose(energies - energies[:, :1], -np.diff(heat))


@each_kind_of_chain
def test_the_mean_of_the_sampled_heats_is_the_simulated_heat(chain):
    _, heat = sample(chain, heat=True)
    measured = kmp.simulate(chain, START, TIMES, realisations=300, seed=1)
    assert np.allclose(heat.mean(axis=0), measured.heat)


def test_the_words_nu_and_linear_mean_the_same_as_in_a_config(here):
    config = small(start={"kind": "equilibrium", "temperature": "linear"}, exchanged="nu")
    (planned,) = read_plan([write_config(here, config)]).experiments["trial"]

    def spread(chain, start):
        return kmp.simulate(chain, start, [0, 1, 2], realisations=100, seed=1).spread

    chain = Chain([4] * 3, BATHS, rate="nu", exchanged="nu")
    from_python = spread(chain, Start.equilibrium("linear"))
    from_config = spread(planned.run.chain, planned.run.start)
    assert np.array_equal(from_python, from_config)
