"""A bad argument of a public function is refused with a message that names the mistake."""

import numpy as np
import pytest

import kmp
from kmp import Chain, Start

CHAIN = Chain([4] * 3, baths=(0.5, 1.5), rate=4)
START = Start.fixed(0)
TIMES = [0, 1, 2.5, 3]


def simulate(chain=CHAIN, start=START, times=TIMES, realisations=100, seed=1, **options):
    return kmp.simulate(chain, start, times, realisations=realisations, seed=seed, **options)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Chain(4), "one value per cell"),
        (lambda: Chain([]), "number of cells"),
        (lambda: Chain([1.5]), "nu is 1.5"),
        (lambda: Chain([True]), "nu is True"),
        (lambda: Chain([1], (1,)), "two temperatures"),
        (lambda: Chain([1], (-1, 1)), "temperature is -1"),
        (lambda: Chain([1], rate=0), "rate is 0"),
        (lambda: Start.fixed(np.nan), "temperature is nan"),
        (lambda: simulate(start=Start.fixed([1, 2])), "2 values for 3 cells"),
        (lambda: simulate(times=[1, 1]), "increasing"),
        (lambda: simulate(times=[-1, 1]), "none below 0"),
        (lambda: simulate(times=5), "times is 5"),
        (lambda: simulate(times=[1e20]), "lower the duration"),
        (lambda: simulate(realisations=1), "realisations is 1"),
        (lambda: simulate(seed=None), "seed is None"),
        (lambda: simulate(threads=0), "threads is 0"),
        (lambda: simulate(Chain([1] * 4000), times=range(99), pairs=True), "pairs=False"),
        (lambda: kmp.sample(CHAIN, START, TIMES, realisations=1e12, seed=1), "realisations is"),
        (lambda: simulate().to_frame("cell"), "one of cells"),
        (lambda: kmp.stationary(Chain([1, 2])), "give its start too"),
        (lambda: kmp.stationary(CHAIN, bath_correlation=[1, 2, 3]), "bath_correlation is"),
        (lambda: kmp.tabulate(simulate(), simulate()), "different nu"),
        (lambda: kmp.tabulate(simulate(Chain([1, 2])), simulate(Chain([1, 2]))), "runs apart"),
        (lambda: simulate(average_from=3), "two sample times"),
        (lambda: simulate(average_from=-1), "average_from is -1"),
        (lambda: simulate(average_from=1, realisations=4), "from 8"),
        (lambda: simulate().averaged, "give average_from"),
        (lambda: simulate().to_frame("cells_averaged"), "give average_from"),
        (lambda: kmp.verify(kmp.solve(CHAIN, START, TIMES)), "no measured values"),
        (lambda: kmp.Measurement.load(__file__), "written by Measurement.save"),
        (lambda: kmp.load("nowhere"), "no finished experiment"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises((ValueError, FileNotFoundError), match=words):
        call()


@pytest.mark.parametrize("measure", [kmp.simulate, kmp.sample])
def test_a_bath_that_is_too_narrow_for_hidden_temperatures_is_refused(measure):
    chain = Chain([2], baths=(1, 10), bath_correlation=1e-11)
    with pytest.raises(ValueError, match=r"a bath at 10, use 0 or at least 1e-10, or else"):
        measure(chain, Start.equilibrium("linear"), [1], realisations=16, seed=1, method="hidden")


def test_a_linear_start_is_refused_without_baths():
    with pytest.raises(ValueError, match="between baths"):
        kmp.solve(Chain([2, 2]), Start.equilibrium("linear"), [1])
