"""What a statement is made of, and how it is found to hold or to fail."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kmp.api.solving import stationary
from kmp.model import Chain, Floats
from kmp.statements.evidence import Claim, Subject

OURS = "Ours"
# No trial may rest on special values. With a difference of 1, say, any power of it would do.
BATHS = 0.37, 2.14
DIFFERENCE = BATHS[1] - BATHS[0]
RATE = 2.3
LARGE = 2**20  # a nu whose corrections are far below the tolerance
TOLERANCE = 1e-3  # of the stated value, or outright if that is 0
_BONDS = np.array([16, 32, 48, 64])


class Trial(NamedTuple):
    """A statement's value beside the model's, in one case or in an array of them."""

    what: str
    stated: ArrayLike
    model: ArrayLike
    is_denied: bool = False  # the statement is that the two differ

    @property
    def farthest(self) -> tuple[float, float]:
        stated, model = np.broadcast_arrays(self.stated, self.model)
        at = (np.abs(model - stated) / np.abs(np.where(stated, stated, 1))).round(6).argmax()
        return float(stated.flat[at]), float(model.flat[at])

    @property
    def holds(self) -> bool:
        stated, model = self.farthest
        gap = abs(model - stated) / abs(stated or 1)
        return gap > TOLERANCE if self.is_denied else gap <= TOLERANCE


class Statement:
    """One thing that the paper says, or that we add. Its `expected` is never the solver's."""

    name: str  # public, in statements.csv and claims.csv
    source: str
    title: str
    text: str
    limit: str  # in which it is meant, and tried
    kinds: tuple[str, ...]  # of the figures that bear on it. The first is shown with it
    expected: Any  # its value or exponent, or a formula for that
    correction = ""
    proof = ""  # for which chains sympy proves its finding, and the test that does so
    needs_energies = False  # whether hidden temperatures would agree with it by construction

    def trials(self) -> Iterator[Trial]:
        """Of the statement as it is printed."""
        raise NotImplementedError

    def corrected(self) -> Iterator[Trial]:
        """Likewise, after its `correction`."""
        yield from ()

    def claims(self, of: Subject) -> Iterator[Claim]:
        """The simulated points that measure it."""
        yield from ()

    def evidence(self, of: Subject) -> Iterator[Claim]:
        """The claims of those runs that can bear on it."""
        if runs := [run for run in of.runs if not (self.needs_energies and run.setup.is_hidden)]:
            yield from self.claims(of._replace(runs=runs))

    def finding(self) -> tuple[str, Trial]:
        """With the first trial that fails, or else the first."""
        trials = list(self.trials())
        if not (failed := [each for each in trials if not each.holds]):
            return "holds", trials[0]
        mended = [each.holds for each in self.corrected()]
        return "corrected" if mended and all(mended) else "fails", failed[0]


@cache
def steady(chain: Chain) -> Floats:
    """The stationary gamma-tilde, [cell, cell]."""
    return stationary(chain).correlation


def equal_cells(bonds: int, nu: int, exchanged: int) -> Chain:
    return Chain([nu] * (bonds - 1), BATHS, exchanged=exchanged)


def two_cells(bonds: int) -> tuple[int, int]:
    """The cells 3/16 and 5/8 of the way along a chain, whose places no symmetry relates."""
    return 3 * bonds // 16 - 1, 5 * bonds // 8 - 1


def exponent(value: Callable[[int], ArrayLike], at: int = LARGE) -> Floats:
    """The slope in the logarithms, over the doubling that ends there."""
    return np.log2(np.divide(value(at), value(at // 2)))


def long_chain(value: Callable[[int], ArrayLike]) -> Floats:
    """The limit of value(N + 2), by Richardson's extrapolation in 1/(N + 2)."""
    values = np.array([value(bonds) for bonds in _BONDS.tolist()])
    return np.linalg.solve(np.vander(1 / _BONDS, increasing=True), values)[0]
