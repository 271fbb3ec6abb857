"""Long work shows its progress on standard error, unless it is asked not to or there is none."""

import re
import sys
import time

import pytest

import kmp
from kmp._util import progress
from kmp.theory import solver

CHAIN = kmp.Chain([2] * 3, baths=(0.5, 1.5))
START = kmp.Start.fixed(1)


@pytest.fixture(autouse=True)
def slow_solver(monkeypatch):
    """Make the solver take a few tenths of a second, and the clock appear at once."""
    monkeypatch.setattr(progress, "_DELAY", 1e-3)
    monkeypatch.setattr(progress, "_TICK", 1e-3)
    invert = solver.invert

    def invert_slowly(transform, *arguments, **options):
        def slow_transform(z):
            time.sleep(0.3)
            return transform(z)

        return invert(slow_transform, *arguments, **options)

    monkeypatch.setattr(solver, "invert", invert_slowly)


def test_long_solving_shows_a_clock_and_its_step(capsys):
    kmp.theory.heat_variance(CHAIN, START, [1])
    assert re.search(r"solving: 00:0\d, node 64 of 64", capsys.readouterr().err)


def test_progress_can_be_turned_off(capsys):
    kmp.solve(CHAIN, START, [1], progress=False)
    assert not capsys.readouterr().err


def test_long_work_needs_no_console(monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    measured = kmp.simulate(CHAIN, START, [0, 1, 2], realisations=100, seed=1)
    assert kmp.verify(measured).table.size > 0
