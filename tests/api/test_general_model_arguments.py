"""How a chain's `exchanged` and `bath_correlation` are checked, shown and saved."""

import pytest

import kmp
from kmp import Chain, Start
from kmp.run import Run

BATHS = (0.5, 1.5)
PAPERS = Chain([2], BATHS)
PAPERS_SPELT_OUT = Chain([2], BATHS, exchanged=1, bath_correlation=[0, 0])
TWO_PAIRS = Chain([2], BATHS, exchanged=2)
MODIFIED_BATHS = Chain([2], BATHS, bath_correlation=1)


def key_of(chain):
    return Run(chain, Start.fixed(1), times=(1.0,), seed=1).key


def test_they_name_a_run_only_where_they_are_not_the_papers():
    assert key_of(PAPERS_SPELT_OUT) == key_of(PAPERS)
    assert len({key_of(PAPERS), key_of(TWO_PAIRS), key_of(MODIFIED_BATHS)}) == 3


def test_a_chain_shows_them_only_where_they_are_not_the_papers():
    assert repr(PAPERS).endswith("rate=1.0)")
    assert repr(PAPERS_SPELT_OUT).endswith("rate=1.0)")
    assert not repr(TWO_PAIRS).endswith("rate=1.0)")
    assert not repr(MODIFIED_BATHS).endswith("rate=1.0)")


def test_they_are_saved_with_a_measurement(tmp_path):
    chain = Chain([3, 700, 4], (2, 0), exchanged=3, bath_correlation=(0.5, 0))
    kmp.simulate(chain, Start.fixed(1), [1], realisations=9, seed=1).save(tmp_path / "a")
    assert kmp.Measurement.load(tmp_path / "a").chain == chain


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
def test_an_impossible_value_is_refused(options, message):
    arguments = {"nu": [2, 9], "baths": (0, 1)} | options
    with pytest.raises(ValueError, match=message):
        kmp.simulate(Chain(**arguments), Start.fixed(1), [1], realisations=2, seed=1)
