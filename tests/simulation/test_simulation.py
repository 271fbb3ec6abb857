"""The kernel is the paper's process, and its realisations are what they are said to be."""

import _thread
import os
import pickle
import platform
import signal
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from llvmlite.binding import get_host_cpu_features
from scipy import stats

import kmp
from kmp import Chain, Start

from helpers import twin

RARE = 1e-4  # the p-value below which a test of distribution fails
CASES = {
    "kmp": (Chain([1] * 4, (0.5, 1.5)), Start.fixed(0), [2.0, 9.0]),
    "unequal": (Chain([1, 5, 2, 900], (3, 0.2), 2.5), Start.equilibrium([2, 0, 1, 0.5]), [0.5, 3]),
    "isolated": (Chain([2, 3, 1]), Start.fixed([3, 0, 0]), [1.0, 4.0]),
    "isolated equal": (Chain([4, 4]), Start.fixed([3, 0]), [1.0, 4.0]),
    "large": (Chain([512] * 2, (0.5, 1.5), 512), Start.fixed(0.2), [0.01, 0.2]),
    "large unequal": (Chain([512, 2**20], (0.5, 1.5), 100), Start.fixed(0.2), [0.1, 1]),
    "one cell, nu 1": (Chain([1], (0.5, 1.5)), Start.equilibrium(1), [0.05, 2.0]),
    "one cell, nu 3": (Chain([3], (2, 0), 3), Start.fixed(1), [0.3, 2.0]),
    "one cell, nu 512": (Chain([512], (0.5, 1.5), 512), Start.fixed(1), [0.01, 0.1]),
    "every pair": (Chain([6] * 3, (0.5, 1.5), exchanged=6), Start.fixed(0), [1.0, 5.0]),
    "some pairs": (Chain([2, 3, 900], (3, 0), exchanged=2), Start.fixed([1, 0, 2]), [1.0, 5.0]),
    "many pairs": (Chain([2**24] * 2, (1, 2), exchanged=2**23), Start.equilibrium(1), [3.0]),
    "isolated, some pairs": (Chain([3, 8], exchanged=3), Start.fixed([3, 0]), [0.5, 4.0]),
    "modified baths": (Chain([1, 2], (0.5, 1.5), 1, 1, (0.02, 5)), Start.fixed(0), [1.0, 6.0]),
    "one cell, both": (Chain([3], (0.5, 1.5), 1, 2, (1, 0)), Start.equilibrium(1), [0.3, 4.0]),
}
QUANTITIES = "temperature", "spread", "correlation", "heat", "conductivity"


def bits(measured):
    return [getattr(each, q).tobytes() for each in (measured, measured.error) for q in QUANTITIES]


def least_p_value(case, twins_chain=None, **errors):
    """Of two-sample tests on each energy and on the chain's total, at each time. Bonferroni's."""
    chain, start, times = CASES[case]
    fast = kmp.sample(chain, start, times, realisations=200_000, seed=1)
    plain = twin.histories(twins_chain or chain, start, times, 40_000, seed=2, **errors)[
        :, :, : chain.cells
    ]
    # Rounding merges values that differ by float32 noise alone, such as an isolated chain's total.
    fast, plain = (np.dstack([e, e.sum(axis=2)]).round(9) for e in (fast, plain))
    p = stats.ks_2samp(fast, plain, method="asymp").pvalue
    return p.min() * p.size


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow_but_one_in(4)
def test_energies_are_distributed_as_the_plain_twins(case):
    assert least_p_value(case) > RARE


@pytest.mark.parametrize("error", [{"rate_factor": 1.1}, {"extra_pairs": 1}, {"split_shape": 2}])
def test_that_comparison_rejects_a_wrong_twin(error):
    assert least_p_value("kmp", **error) < RARE


@pytest.mark.parametrize(
    ("case", "error"),
    [
        ("every pair", {"split_shape": 4}),
        ("some pairs", {"extra_pairs": 1}),
        ("modified baths", {"twins_chain": Chain([1, 2], (0.5, 1.5), 1, 1, (0.02, 3))}),
    ],
)
def test_it_does_so_beyond_the_papers_model_too(case, error):
    assert least_p_value(case, **error) < RARE


@pytest.mark.parametrize("case", CASES)
def test_heat_from_conservation_is_the_heat_that_the_twin_meters(case):
    fast = kmp.simulate(*CASES[case], realisations=40_000, seed=1)
    plain = twin.measure(*CASES[case], 40_000, seed=2)
    for name in ("heat", "conductivity"):
        errors = [np.nan_to_num(getattr(each.error, name)) for each in (fast, plain)]
        gap = np.nan_to_num(getattr(fast, name) - getattr(plain, name))
        assert np.all(np.abs(gap) <= 5 * np.hypot(*errors))
        np.testing.assert_allclose(*errors, rtol=0.15)


@given(
    st.lists(st.sampled_from([1, 2, 7, 600, 2**20]), min_size=1, max_size=12), st.integers(0, 99)
)
def test_an_isolated_chain_conserves_energy_and_keeps_it_positive(nu, seed):
    start = Start.equilibrium(np.arange(len(nu)) % 3)
    chain = Chain(nu, exchanged=min(nu) if seed % 2 else 1)
    energies = kmp.sample(chain, start, [0, 1, 300], realisations=20, seed=seed)
    totals = energies.sum(axis=2)
    np.testing.assert_allclose(totals, totals[:, [0, 0, 0]], rtol=1e-13)
    assert energies.min() >= 0


@pytest.mark.parametrize("nu", [1, 2, 5, 1000, 2**20])
@pytest.mark.slow_but_one_in(5)
def test_the_equilibrium_start_is_gamma(nu):
    energies = kmp.sample(
        Chain([nu]), Start.equilibrium(2), [0], realisations=10**6, seed=1
    ).ravel()
    assert stats.kstest(energies, stats.gamma(nu, scale=2).cdf).pvalue > RARE
    assert stats.kstest(energies, stats.gamma(nu, scale=2 + 0.05 / nu**0.5).cdf).pvalue < RARE


def test_equal_baths_bring_any_start_to_independent_gammas():
    nu = [1, 4, 2]
    energies = kmp.sample(Chain(nu, (2, 2)), Start.fixed(0), [150], realisations=10**5, seed=1)[
        :, 0
    ]
    for shape, values in [*zip(nu, energies.T, strict=True), (7, energies.sum(axis=1))]:
        assert stats.kstest(values, stats.gamma(shape, scale=2).cdf).pvalue > RARE
        assert stats.kstest(values, stats.gamma(shape * 1.03, scale=2).cdf).pvalue < RARE


def test_an_isolated_chain_becomes_dirichlet():
    nu = np.array([2, 3, 1])
    energies = kmp.sample(Chain(nu), Start.fixed([3, 0, 0]), [80], realisations=10**5, seed=1)
    for shape, share in zip(nu, energies[:, 0].T / 6, strict=True):
        assert stats.kstest(share, stats.beta(shape, 6 - shape).cdf).pvalue > RARE
        assert stats.kstest(share, stats.gamma(shape, scale=1 / 6).cdf).pvalue < RARE


@pytest.mark.parametrize("case", CASES)
def test_a_realisation_does_not_feel_its_neighbours(case):
    many = kmp.sample(*CASES[case], realisations=2100, seed=5)
    for count in (1, 17, 1030):
        assert np.array_equal(kmp.sample(*CASES[case], realisations=count, seed=5), many[:count])


def test_realisations_seeds_and_runs_are_independent():
    def draw(seed=1, rate=1.0, end=3.0):
        chain = Chain([2, 2], (0.5, 1.5), rate)
        return kmp.sample(chain, Start.equilibrium(1), [end], realisations=10**5, seed=seed)[
            :, 0, 0
        ]

    first = draw()
    shifted = [np.roll(first, lag) for lag in (1, 16, 128)]
    for other in [
        *shifted,
        draw(seed=2),
        np.roll(draw(seed=2), 1),
        draw(rate=1 + 1e-9),
        draw(end=3 + 1e-9),
    ]:
        assert abs(np.corrcoef(first, other)[0, 1]) < 5 / len(first) ** 0.5


def test_threads_and_pairs_change_no_bit():
    arguments = Chain([3] * 3, (0.5, 1.5), 30), Start.fixed(0), [1, 10]
    one, three = (
        kmp.simulate(*arguments, realisations=10**5, seed=1, pairs=True, threads=n) for n in (1, 3)
    )
    assert bits(one) == bits(three)
    assert np.array_equal(
        *(kmp.sample(*arguments, realisations=10**5, seed=1, threads=n) for n in (1, 3))
    )
    without = kmp.simulate(*arguments, realisations=1000, seed=1)
    assert np.array_equal(
        without.heat, kmp.simulate(*arguments, realisations=1000, seed=1, pairs=True).heat
    )
    assert np.isnan(without.correlation[:, 0, 1]).all()


HAS_AVX2 = platform.machine() == "x86_64" and get_host_cpu_features().get("avx2")


@pytest.mark.skipif(not HAS_AVX2, reason="needs a processor with AVX2")
@pytest.mark.parametrize("cpu", ["x86-64-v3", "x86-64"], ids=["AVX2", "generic"])
@pytest.mark.slow
def test_other_processors_give_the_same_bits(cpu):
    program = (
        "import pickle, sys, kmp; from kmp.simulation.compiled.kernel import realise\n"
        "cases = pickle.load(sys.stdin.buffer)\n"
        "found = [kmp.simulate(*c, realisations=3001, seed=1, pairs=True) for c in cases]\n"
        "pickle.dump((realise.targetctx.codegen().magic_tuple()[1], found), sys.stdout.buffer)"
    )
    settings = {
        "NUMBA_CPU_NAME": cpu,
        "NUMBA_CPU_FEATURES": "",
        "NPY_DISABLE_CPU_FEATURES": "X86_V4",
    }
    output = subprocess.check_output(
        [sys.executable, "-c", program],
        input=pickle.dumps(list(CASES.values())),
        env=os.environ | settings,
    )
    used, found = pickle.loads(output)
    assert used == cpu
    for case, theirs in zip(CASES.values(), found, strict=True):
        assert bits(theirs) == bits(kmp.simulate(*case, realisations=3001, seed=1, pairs=True))


def test_a_long_interval_is_cut_into_stretches_without_changing_the_process():
    chain, start, times = Chain([2**20], (0.5, 1.5), 1e5), Start.fixed(0), [1.0]
    measured, exact = (
        kmp.simulate(chain, start, times, realisations=2000, seed=1),
        kmp.solve(chain, start, times),
    )
    for name in ("temperature", "spread", "heat"):
        gap = getattr(measured, name) - getattr(exact, name)
        assert np.all(np.abs(gap) < 5 * getattr(measured.error, name))


@pytest.mark.slow
def test_memory_does_not_grow_with_the_realisations():
    def peak(realisations):
        tracemalloc.start()
        kmp.simulate(
            Chain([2] * 9, (1, 2)), Start.fixed(1), np.arange(20), realisations=realisations, seed=1
        )
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    peak(2)
    assert peak(4_000_000) < 1.5 * peak(400_000)


def test_ctrl_c_ends_a_long_run_that_shows_its_progress(capsys, request):
    # A test run in the background inherits an ignored SIGINT.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, usual))
    chain, start = Chain([2**20] * 9, (0.5, 1.5), 2**20), Start.fixed(0)
    kmp.simulate(chain, start, [0], realisations=2, seed=1)
    before, timer = threading.active_count(), threading.Timer(3, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        kmp.simulate(chain, start, [100], realisations=512, seed=1, threads=2)
    timer.join()
    assert threading.active_count() <= before + 1  # tqdm keeps one
    assert "events/s" in capsys.readouterr().err
