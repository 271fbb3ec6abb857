"""A long run keeps to a fixed memory, shows its progress, and can be interrupted."""

import _thread
import signal
import threading
import tracemalloc

import numpy as np
import pytest

import kmp
from kmp import Chain, Start


def peak_memory(realisations):
    case = (Chain([2] * 9, (1, 2)), Start.fixed(1), np.arange(20))
    tracemalloc.start()
    kmp.simulate(*case, realisations=realisations, seed=1)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


@pytest.mark.slow
def test_memory_does_not_grow_with_the_realisations():
    peak_memory(2)  # the first run loads the kernel
    assert peak_memory(4_000_000) < 1.5 * peak_memory(400_000)


@pytest.fixture
def ctrl_c_interrupts():
    """Heed SIGINT, which is ignored in tests that were started in the background."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, usual)


def test_ctrl_c_ends_a_long_run_that_shows_its_progress(capsys, ctrl_c_interrupts):
    chain = Chain([2**20] * 9, (0.5, 1.5), rate=2**20)
    start = Start.fixed(0)
    kmp.simulate(chain, start, [0], realisations=2, seed=1)  # the first run loads the kernel
    threads_before = threading.active_count()

    ctrl_c = threading.Timer(3, _thread.interrupt_main)
    ctrl_c.start()
    with pytest.raises(KeyboardInterrupt):
        kmp.simulate(chain, start, [100], realisations=512, seed=1, threads=2)
    ctrl_c.join()

    assert threading.active_count() <= threads_before + 1  # tqdm keeps one
    assert "events/s" in capsys.readouterr().err
