"""A realisation's bits follow from its run, its seed and its number, and from nothing else."""

import os
import pickle
import platform
import subprocess
import sys

import numpy as np
import pytest
from llvmlite.binding import get_host_cpu_features

import kmp
from kmp import Chain, Start

from helpers.kernel_cases import BATHS, DIRECT_CASES

HAS_AVX2 = platform.machine() == "x86_64" and get_host_cpu_features().get("avx2")
FILLING_CHAIN = (Chain([3] * 3, BATHS, rate=30), Start.fixed(0), [1, 10])


def bits(measured):
    names = ("temperature", "spread", "correlation", "heat", "conductivity")
    values = [getattr(measured, name).tobytes() for name in names]
    errors = [getattr(measured.error, name).tobytes() for name in names]
    return values + errors


@pytest.mark.parametrize("case", DIRECT_CASES)
def test_a_realisation_does_not_feel_its_neighbours(case):
    many = kmp.sample(*DIRECT_CASES[case], realisations=2100, seed=5)
    for count in (1, 17, 1030):
        few = kmp.sample(*DIRECT_CASES[case], realisations=count, seed=5)
        assert np.array_equal(few, many[:count])


def first_cells_energy(seed=1, rate=1.0, time=3.0):
    chain = Chain([2, 2], BATHS, rate)
    energies = kmp.sample(chain, Start.equilibrium(1), [time], realisations=10**5, seed=seed)
    return energies[:, 0, 0]


def assert_uncorrelated(first, second):
    assert abs(np.corrcoef(first, second)[0, 1]) < 5 / len(first) ** 0.5


def test_realisations_are_independent():
    energy = first_cells_energy()
    for lag in (1, 16, 128):  # the next lane, the next pack and the next batch
        assert_uncorrelated(energy, np.roll(energy, lag))


def test_seeds_are_independent():
    energy = first_cells_energy(seed=1)
    other = first_cells_energy(seed=2)
    assert_uncorrelated(energy, other)
    assert_uncorrelated(energy, np.roll(other, 1))


def test_runs_that_differ_ever_so_little_are_independent():
    energy = first_cells_energy()
    assert_uncorrelated(energy, first_cells_energy(rate=1 + 1e-9))
    assert_uncorrelated(energy, first_cells_energy(time=3 + 1e-9))


def test_threads_change_no_bit_of_a_measurement():
    single = kmp.simulate(*FILLING_CHAIN, realisations=10**5, seed=1, pairs=True, threads=1)
    threaded = kmp.simulate(*FILLING_CHAIN, realisations=10**5, seed=1, pairs=True, threads=3)
    assert bits(single) == bits(threaded)


def test_threads_change_no_bit_of_a_sample():
    single = kmp.sample(*FILLING_CHAIN, realisations=10**5, seed=1, threads=1)
    threaded = kmp.sample(*FILLING_CHAIN, realisations=10**5, seed=1, threads=3)
    assert np.array_equal(single, threaded)


def test_pairs_only_add_the_correlations_between_cells():
    without = kmp.simulate(*FILLING_CHAIN, realisations=1000, seed=1)
    with_pairs = kmp.simulate(*FILLING_CHAIN, realisations=1000, seed=1, pairs=True)
    assert np.array_equal(without.heat, with_pairs.heat)
    assert np.isnan(without.correlation[:, 0, 1]).all()


# This reads pickled cases, and writes the processor that it compiled for and its measurements.
SIMULATE_CASES = """
import pickle, sys
import kmp
from kmp.simulation.compiled.kernel import realise

cases = pickle.load(sys.stdin.buffer)
measurements = [kmp.simulate(*case, realisations=3001, seed=1, pairs=True) for case in cases]
_, cpu, _ = realise.targetctx.codegen().magic_tuple()
pickle.dump((cpu, measurements), sys.stdout.buffer)
"""


@pytest.mark.skipif(not HAS_AVX2, reason="needs a processor with AVX2")
@pytest.mark.parametrize("cpu", ["x86-64-v3", "x86-64"], ids=["AVX2", "generic"])
@pytest.mark.slow
def test_other_processors_give_the_same_bits(cpu):
    settings = {
        "NUMBA_CPU_NAME": cpu,
        "NUMBA_CPU_FEATURES": "",
        "NPY_DISABLE_CPU_FEATURES": "X86_V4",
    }
    output = subprocess.check_output(
        [sys.executable, "-c", SIMULATE_CASES],
        input=pickle.dumps(list(DIRECT_CASES.values())),
        env=os.environ | settings,
    )
    compiled_for, measurements = pickle.loads(output)
    assert compiled_for == cpu
    for case, theirs in zip(DIRECT_CASES.values(), measurements, strict=True):
        ours = kmp.simulate(*case, realisations=3001, seed=1, pairs=True)
        assert bits(theirs) == bits(ours)
