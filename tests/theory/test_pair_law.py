"""The Laguerre series for the law of a cell's pair energy."""

import numpy as np
from scipy import special

from kmp import Chain, Start
from kmp.run import Setup
from kmp.theory.event import event_of
from kmp.theory.solver import Solver


def test_the_series_meets_a_known_law_within_its_own_bound():
    """One cell with nu = 1 has a hidden temperature that follows the arcsine law."""
    chain = Chain([1], (0.5, 1.5))
    setup = Setup(chain, Start.fixed(1), times=np.array([1e3]), pairs=False, histogram=True)
    law = Solver(setup, event_of(chain)).pair_law

    edges = np.arange(49) / 4
    nodes, _weights = special.roots_chebyt(60)  # which sample the arcsine law with equal weights
    hidden_temperature = 1 + nodes / 2
    exact = -np.diff(np.exp(-edges[:, None] / hidden_temperature).mean(axis=1))
    assert np.all(np.abs(law.probability - exact) < law.left_out)
    assert law.left_out.max() < 1e-3
