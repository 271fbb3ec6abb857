"""The relaxation time, which is found by bisection, against the modes of the heat equation."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import kmp
from kmp import Chain, Start
from kmp.theory.event import event_of
from kmp.theory.heat import HeatEquation


@given(nu=st.lists(st.integers(1, 2**24), min_size=2, max_size=30), has_baths=st.booleans())
def test_the_relaxation_time_is_that_of_the_slowest_mode(nu, has_baths):
    rate = 3
    chain = Chain(nu, baths=(1, 2) if has_baths else None, rate=rate, exchanged=1 + min(nu) // 2)
    decay = HeatEquation(chain, Start.fixed(1), event_of(chain)).decay  # in units of the rate
    slowest = decay[decay > 0].min()
    assert kmp.theory.relaxation_time(chain) * rate * slowest == pytest.approx(1, rel=6e-6)
