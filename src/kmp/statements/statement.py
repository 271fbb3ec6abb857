"""What a statement is made of, and how it is found to hold or to fail.

A *statement* is one thing that the paper says, or that we add. Each is a class with three parts:

- Its attributes say what is stated, where, and in which limit.
- Its *trials* set the stated value beside the exact model's. They alone decide its *finding*.
- Its *claims* are the simulated numbers that measure it.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kmp.statements.evidence import Claim, FigureData

OURS = "Ours"  # the source of a statement that the paper does not make
TOLERANCE = 1e-3  # as a share of the stated value, or absolute if that is 0


class Trial(NamedTuple):
    """A statement's value beside the exact model's, in one case or in an array of them."""

    quantity: str  # what is compared, in words
    stated: ArrayLike
    model: ArrayLike
    is_denied: bool = False  # whether the statement is that the two differ

    @property
    def farthest(self) -> tuple[float, float]:
        """The stated value and the model's, in the case where they match worst."""
        stated, model = np.broadcast_arrays(self.stated, self.model)
        # Cases that differ only by rounding errors tie, so that every machine picks the same one.
        worst = _relative_gap(stated, model).round(6).argmax()
        return float(stated.flat[worst]), float(model.flat[worst])

    @property
    def holds(self) -> bool:
        """Whether the model bears the statement out. A NaN bears out nothing, denied or not."""
        gap = float(_relative_gap(*self.farthest))
        if self.is_denied:
            return gap > TOLERANCE
        return gap <= TOLERANCE


def _relative_gap(stated: Any, model: Any) -> Any:
    return np.abs(model - stated) / np.abs(np.where(stated == 0, 1, stated))


class Finding(NamedTuple):
    """What exact theory finds of a statement."""

    outcome: str  # "holds", "corrected" or "fails"
    trial: Trial  # the first that fails as printed, or else the first of all


class Statement:
    """One thing that the paper says, or that we add.

    Attributes:
        name: Its name in statements.csv and claims.csv, on which users rely.
        source: The paper's equation or passage, or `OURS`.
        title: The statement in one line.
        text: What the report says of it below the title.
        limit: The limit in which it is meant, and tried.
        kinds: The kinds of figure whose runs bear on it. A figure of the first kind is shown with
            it in the report.
        expected: The stated value or exponent, or a method that gives it. It must never come from
            the solver, against which it is tried.
        correction: The change that mends it, if it is misprinted.
        proof: The chains for which sympy proves its finding. The last word names the test that does
            so, in tests/statements/test_proofs.py.
        needs_energies: Whether a run of hidden temperatures would agree with it by construction.
            Such runs are then no evidence.
    """

    name: str
    source: str
    title: str
    text: str
    limit: str
    kinds: tuple[str, ...]
    expected: Any
    correction = ""
    proof = ""
    needs_energies = False

    def trials(self) -> Iterator[Trial]:
        """The trials of the statement as it is printed."""
        raise NotImplementedError

    def corrected(self) -> Iterator[Trial]:
        """The trials of the statement after its `correction`."""
        yield from ()

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """The simulated numbers that measure the statement. `data` has at least one run."""
        yield from ()

    def evidence(self, data: FigureData) -> Iterator[Claim]:
        """The claims from those of a figure's runs that can bear on the statement."""
        runs = data.runs
        if self.needs_energies:
            runs = [run for run in runs if not run.setup.is_hidden]
        if runs:
            yield from self.claims(data._replace(runs=runs))

    def finding(self) -> Finding:
        """Try the statement as it is printed and, if that fails, after its correction."""
        trials = list(self.trials())
        failed = [trial for trial in trials if not trial.holds]
        if not failed:
            return Finding("holds", trials[0])
        corrected = list(self.corrected())
        if corrected and all(trial.holds for trial in corrected):
            return Finding("corrected", failed[0])
        return Finding("fails", failed[0])
