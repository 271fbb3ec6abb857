"""The model: a chain of cells between two heat baths, and the state that it starts in.

A cell has nu pairs of degrees of freedom, which share its energy. Its *temperature* is the mean of
energy/nu. A *bond* joins two neighbouring cells, or an end cell and its bath. At random times each
bond has an *exchange*, or *event*: its two sides each bring the energy of one pair, and the sum is
split between them uniformly at random. Boltzmann's constant is 1, so a temperature is an energy.

Cells are numbered from 0 at the left. The paper numbers its N + 1 cells from the centre.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kmp._util.arguments import instance_of, word
from kmp._util.model_arguments import (
    read_bath_correlation,
    read_baths,
    read_exchanged,
    read_nu,
    read_rate,
    read_temperature,
)

Floats: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True, init=False, repr=False)
class Chain:
    """A row of cells that exchange energy with their neighbours, and with a bath at each end.

    A chain cannot be changed once it is made. Its arguments become attributes of the same names.

    Args:
        nu: Half the number of degrees of freedom of each cell, from left to right. These are whole
            numbers, and there may be up to 4,096 cells.
        baths: The left and right baths' temperatures, in units of energy. None isolates the chain.
        rate: The mean number of exchanges per bond in unit time, the paper's 1/tau. If all cells
            have the same nu, the word "nu" sets the rate equal to nu.
        exchanged: How many pairs of degrees of freedom each side brings to an exchange, also called
            k. It is 1 in the paper, and at most the smallest nu. This too may be "nu".
        bath_correlation: The variance of a bath's temperature, in energy^2: one value, or left and
            right. For each exchange the bath draws its temperature from the Gamma law with this
            variance, which is the value of gamma-tilde at the bath (Eq. 28b). 0 means no draw.

    Raises:
        ValueError: If an argument is out of range. The message names it, and says what to give.

    Examples:
        >>> import kmp
        >>> chain = kmp.Chain([4] * 9, baths=(0.5, 1.5), rate="nu")
        >>> chain
        Chain(nu=[4] * 9, baths=(0.5, 1.5), rate=4.0)
        >>> chain.cells
        9
    """

    nu: tuple[int, ...]
    baths: tuple[float, float] | None
    rate: float
    exchanged: int = 1
    bath_correlation: tuple[float, float] = (0.0, 0.0)

    def __init__(
        self,
        nu: Iterable[int],
        baths: Iterable[float] | None = None,
        rate: float | Literal["nu"] = 1.0,
        exchanged: int | Literal["nu"] = 1,
        bath_correlation: float | Iterable[float] = 0.0,
    ) -> None:
        # The class is frozen, so plain assignment would raise.
        object.__setattr__(self, "nu", read_nu(nu))
        object.__setattr__(self, "baths", read_baths(baths))
        object.__setattr__(self, "rate", read_rate(rate, self.nu))
        object.__setattr__(self, "exchanged", read_exchanged(exchanged, self.nu))
        variances = read_bath_correlation(bath_correlation, self.baths)
        object.__setattr__(self, "bath_correlation", variances)

    @property
    def cells(self) -> int:
        """The number of cells, which is the paper's N + 1."""
        return len(self.nu)

    def __repr__(self) -> str:
        arguments = {"nu": _abridged(self.nu), "baths": self.baths, "rate": self.rate}
        arguments |= differences_from_paper(self)
        listed = ", ".join(f"{name}={value}" for name, value in arguments.items())
        return f"Chain({listed})"


@dataclass(frozen=True, repr=False)
class Start:
    """The cells' energies at time 0. Make one with `Start.fixed` or `Start.equilibrium`.

    Args:
        kind: "fixed" if every realisation begins with the same energies, or "equilibrium" if each
            cell draws its energy from its equilibrium law.
        temperature: The mean of energy/nu, in units of energy. Give one number for all cells, one
            for each cell, or "linear" for the straight line between the baths' temperatures.

    Raises:
        ValueError: If the kind is unknown, or a temperature is negative or not a number.

    Examples:
        >>> import kmp
        >>> chain = kmp.Chain([4] * 3, baths=(1, 2))
        >>> kmp.Start.equilibrium("linear").temperatures(chain).tolist()
        [1.25, 1.5, 1.75]
    """

    kind: Literal["fixed", "equilibrium"]
    temperature: float | tuple[float, ...] | Literal["linear"]

    def __post_init__(self) -> None:
        word("kind", self.kind, ("fixed", "equilibrium"))
        object.__setattr__(self, "temperature", read_temperature(self.temperature))

    @classmethod
    def fixed(cls, temperature: ArrayLike) -> Start:
        """Start each cell with exactly the energy nu * temperature.

        Args:
            temperature: In units of energy: one number, one for each cell, or "linear" for the
                straight line between the baths' temperatures.

        Returns:
            The `Start`. If it has a temperature for each cell, it fits only chains of that length.

        Raises:
            ValueError: If a temperature is negative or not a number.
        """
        return cls("fixed", temperature)  # type: ignore[arg-type]

    @classmethod
    def equilibrium(cls, temperature: ArrayLike) -> Start:
        """Start each cell with a random energy, from the Gamma law at its temperature (Eq. 5).

        Args:
            temperature: In units of energy: one number, one for each cell, or "linear" for the
                straight line between the baths' temperatures.

        Returns:
            The `Start`. If it has a temperature for each cell, it fits only chains of that length.

        Raises:
            ValueError: If a temperature is negative or not a number.
        """
        return cls("equilibrium", temperature)  # type: ignore[arg-type]

    def temperatures(self, chain: Chain) -> Floats:
        """The temperature that each cell of a chain begins with.

        Args:
            chain: The chain, which gives the number of cells and the baths for "linear".

        Returns:
            The mean of energy/nu at time 0, in units of energy, [cell].

        Raises:
            ValueError: If the start has another number of cells, or is linear without baths.
        """
        a_chain("chain", chain)
        if self.temperature == "linear":
            if chain.baths is None:
                raise ValueError("temperature is 'linear': that runs between baths: give a number")
            return linear_profile(chain)
        if isinstance(self.temperature, tuple) and len(self.temperature) != chain.cells:
            raise ValueError(
                f"temperature has {len(self.temperature)} values for {chain.cells} cells: "
                "give one number, or one per cell"
            )
        return np.full(chain.cells, self.temperature, dtype=float)

    def __repr__(self) -> str:
        if isinstance(self.temperature, tuple):
            return f"Start.{self.kind}({_abridged(self.temperature)})"
        return f"Start.{self.kind}({self.temperature!r})"


def _abridged(values: tuple[float, ...]) -> str:
    """A value for each cell, as text that stays short for a long chain."""
    if len(values) > 2 and len(set(values)) == 1:
        return f"[{values[0]}] * {len(values)}"
    if len(values) > 8:
        return f"[{values[0]}, {values[1]}, ..., {values[-1]}]"
    return str(list(values))


# Argument checks: a_chain("chain", value) raises an error unless the value is a Chain.
a_chain = instance_of(Chain, "give a kmp.Chain, such as kmp.Chain([4] * 9, baths=(0.5, 1.5))")
a_start = instance_of(
    Start, "give kmp.Start.fixed(temperature) or kmp.Start.equilibrium(temperature)"
)


def differences_from_paper(chain: Chain) -> dict[str, Any]:
    """The parameters in which a chain differs from the paper's model, with their values."""
    different: dict[str, Any] = {}
    if chain.exchanged != 1:
        different["exchanged"] = chain.exchanged
    if any(chain.bath_correlation):
        different["bath_correlation"] = chain.bath_correlation
    return different


def common_nu(chain: Chain) -> int | None:
    """The nu of every cell, or None if they differ."""
    return chain.nu[0] if len(set(chain.nu)) == 1 else None


def bath_difference(chain: Chain) -> float:
    """The magnitude of the difference between the baths' temperatures, or 0 without baths."""
    return 0.0 if chain.baths is None else np.ptp(chain.baths)


def is_driven(baths: tuple[float, float] | None) -> bool:
    """Whether there are baths at two different temperatures, so that heat keeps flowing."""
    return baths is not None and baths[0] != baths[1]


def is_local_equilibrium(start: Start) -> bool:
    """Whether each cell's energy begins in equilibrium at that cell's temperature (Eq. 5).

    A fixed start with no energy counts too, because it is the equilibrium at temperature 0.
    """
    is_empty = start.temperature != "linear" and not np.any(start.temperature)
    return start.kind == "equilibrium" or is_empty


def hottest(chain: Chain, start: Start) -> float:
    """The highest temperature of the start and the baths. No cell ever gets hotter on average."""
    temperatures = list(start.temperatures(chain))
    if chain.baths is not None:
        temperatures.extend(chain.baths)
    return float(max(temperatures))


def _positions(chain: Chain) -> Floats:
    """Where each cell is, if the left bath is at 0 and the right one at 1: [cell]."""
    return np.arange(1.0, chain.cells + 1) / (chain.cells + 1)


def linear_profile(chain: Chain) -> Floats:
    """The straight line between the baths' temperatures, [cell]."""
    if chain.baths is None:
        raise ValueError("baths is None: this formula needs a chain between two baths")
    left, right = chain.baths
    return left + (right - left) * _positions(chain)


def ordered_positions(chain: Chain) -> tuple[Floats, Floats]:
    """For cells i and j, x[i, j] is the smaller of their two positions and y[i, j] the larger.

    Returns x and y. The left bath is at 0 and the right bath at 1.
    """
    positions = _positions(chain)
    return np.minimum.outer(positions, positions), np.maximum.outer(positions, positions)


def bilinear_form(chain: Chain) -> Floats:
    """(T_left - T_right)^2 x (1 - y), the shape of the correlations in Eq. 27a: [cell, cell]."""
    x, y = ordered_positions(chain)
    return bath_difference(chain) ** 2 * x * (1 - y)
