"""What a statement is made of, and how it is found to hold or to fail.

A *statement* is one thing that the paper says, or that we add. Each is a class with three parts:

- Its attributes say what is stated, where, and in which limit.
- Its *trials* compare the stated value with the exact solution. They alone decide if it holds.
- Its *claims* are measurements: each is a simulated number, beside the value stated for it.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kmp.statements.evidence import Claim, FigureData

OURS = "Ours"  # the `source` of a statement that the paper does not make
TOLERANCE = 1e-3  # the relative difference that a trial allows (absolute if the stated value is 0)


class Trial(NamedTuple):
    """A stated value and the model's exact value. Each may be one number or an array of cases."""

    quantity: str  # what is compared, in words
    stated: ArrayLike
    model: ArrayLike
    is_denied: bool = False  # True if the statement says that `model` is NOT equal to `stated`

    @property
    def worst_match(self) -> tuple[float, float]:
        """The stated value and the model's, in the case where they match worst."""
        stated, model = np.broadcast_arrays(self.stated, self.model)
        # Round first, so that rounding errors cannot make two machines pick different cases.
        worst = _relative_gap(stated, model).round(6).argmax()
        return float(stated.flat[worst]), float(model.flat[worst])

    @property
    def holds(self) -> bool:
        """Whether the model confirms the statement. A NaN always fails, even with `is_denied`."""
        gap = float(_relative_gap(*self.worst_match))
        if self.is_denied:
            return gap > TOLERANCE
        return gap <= TOLERANCE


def _relative_gap(stated: Any, model: Any) -> Any:
    return np.abs(model - stated) / np.abs(np.where(stated == 0, 1, stated))


class Finding(NamedTuple):
    """Whether a statement is true of the exact solution, and the trial to quote for that."""

    outcome: str  # "holds", "corrected" or "fails"
    trial: Trial  # the first that fails before any correction, or the very first if none fails


class Statement:
    """One thing that the paper says, or that we add.

    Attributes:
        name: Its name in statements.csv and claims.csv, on which users rely.
        source: The paper's equation or passage, or `OURS`.
        title: The statement in one line.
        text: What the report says of it below the title.
        limit: The limit in which it is meant and tested, such as "large ν, long time".
        kinds: The kinds of figure whose runs supply its claims. The report shows figures of the
            kind `kinds[0]` beside it.
        expected: The stated value or exponent, or a method that gives it. It must never come from
            the exact solver, or the trials would compare the solver with itself.
        correction: The change that mends it, if it is misprinted.
        proof: Where sympy proves the finding, written as "for every ν, by test_the_name". That test
            must be in tests/statements/test_proofs.py.
        needs_energies: Whether to ignore runs with `method: hidden`. They simulate temperatures in
            place of the energies, and would agree with the statement by construction.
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

    def corrected_trials(self) -> Iterator[Trial]:
        """The trials of the statement after its `correction`."""
        yield from ()

    def claims(self, data: FigureData) -> Iterator[Claim]:
        """The simulated numbers that measure the statement. `data` has at least one run."""
        yield from ()

    def evidence(self, data: FigureData) -> Iterator[Claim]:
        """The `claims` from a figure's runs, without any run that `needs_energies` excludes."""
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
        corrected = list(self.corrected_trials())
        if corrected and all(trial.holds for trial in corrected):
            return Finding("corrected", failed[0])
        return Finding("fails", failed[0])
