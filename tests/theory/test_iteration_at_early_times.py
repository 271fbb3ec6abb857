"""The iterative solver of the higher moments copes with very short steps."""

from numpy.testing import assert_allclose

import kmp
from kmp import Chain, Start
from kmp.theory.any_degree import stepping


def test_a_very_early_time_is_solved_by_iteration_too(monkeypatch):
    """The first steps are so short that the scaled equations have tiny right-hand sides."""
    case = (Chain([4] * 4, (0.5, 1.5), rate=4), Start.equilibrium(1), [1e-12, 1e-9])
    dense = kmp.solve(*case, higher_moments=True)
    monkeypatch.setattr(stepping, "_MAX_DENSE_UNKNOWNS", 0)
    iterated = kmp.solve(*case, higher_moments=True)
    assert_allclose(iterated.correlation4, dense.correlation4, rtol=1e-8, atol=1e-25)
