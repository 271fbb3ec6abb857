"""A quantity that is declared, measured and solved gets its attributes, columns and checks."""

import pytest

import kmp
from kmp.api import measuring
from kmp.quantities import QUANTITIES, Quantity, Unit
from kmp.theory.solver import Solver
from kmp.verification.agreement import verify

NU = 4
CHAIN = kmp.Chain([NU] * 3, baths=(0.5, 1.5), rate=4)
START = kmp.Start.fixed(1)
TIMES = [0, 1, 2]


def add_energy(monkeypatch, measured_nu):
    """Add the quantity "energy", nu x temperature. Its measurement uses `measured_nu` for nu."""
    estimate = measuring.estimate
    solve_in_time = Solver.in_time

    def with_energy(arrays, nu):
        return arrays | {"energy": nu * arrays["temperature"]}

    def estimate_with_energy(run, sums):
        values, errors = estimate(run, sums)
        return with_energy(values, measured_nu), with_energy(errors, measured_nu)

    monkeypatch.setitem(QUANTITIES, "energy", Quantity("energy", "cells", Unit(energy=1), "E"))
    monkeypatch.setattr(measuring, "estimate", estimate_with_energy)
    monkeypatch.setattr(Solver, "in_time", lambda solver: with_energy(solve_in_time(solver), NU))


@pytest.mark.parametrize(("measured_nu", "verdict"), [(NU, "pass"), (4.4, "fail")])
def test_a_new_quantity_needs_no_other_change(monkeypatch, measured_nu, verdict):
    add_energy(monkeypatch, measured_nu)
    measured = kmp.simulate(CHAIN, START, TIMES, realisations=5000, seed=1)
    exact = kmp.solve(CHAIN, START, TIMES)

    assert measured.energy.shape == measured.error.energy.shape == exact.energy.shape
    assert {"energy", "energy_error", "energy_exact"} < set(measured.to_frame("cells"))
    verification = verify({"trial": kmp.tabulate(measured)}).set_index("quantity")
    assert verification.loc["energy", "verdict"] == verdict
