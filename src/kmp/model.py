"""What is simulated and solved: a chain and its start, as small frozen values."""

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


def _short(values: tuple[float, ...]) -> str:
    if len(values) > 2 and len(set(values)) == 1:
        return f"[{values[0]}] * {len(values)}"
    if len(values) > 8:
        return f"[{values[0]}, {values[1]}, ..., {values[-1]}]"
    return str(list(values))


@dataclass(frozen=True, init=False, repr=False)
class Chain:
    """A row of cells that exchange energy with their neighbours, and with a bath at each end.

    Args:
        nu: Half the number of degrees of freedom of each cell, from left to right.
        baths: Left and right temperatures, in units of energy; None for an isolated chain.
        rate: Exchanges per bond and unit time, the paper's 1/tau. "nu" is the cells' nu.
        exchanged: The pairs that each side brings to an exchange: 1 in the paper, and at most the
            smallest nu. This too may be "nu".
        bath_correlation: The baths' own gamma-tilde, in energy^2: one value, or left and right. For
            each exchange a bath draws its temperature from the Gamma law with this variance.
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
        """The number of cells: the paper's N + 1."""
        return len(self.nu)

    def __repr__(self) -> str:
        more = "".join(f", {name}={value}" for name, value in departures(self).items())
        return f"Chain(nu={_short(self.nu)}, baths={self.baths}, rate={self.rate}{more})"


def departures(chain: Chain) -> dict[str, Any]:
    """The parameters in which a chain is not the paper's."""
    names = "exchanged", "bath_correlation"
    return {n: getattr(chain, n) for n in names if getattr(chain, n) != getattr(Chain, n)}


@dataclass(frozen=True, repr=False)
class Start:
    """The cells' energies at time 0. Make one with `Start.fixed` or `Start.equilibrium`.

    Give either one temperature, one per cell, or "linear" for the line between the baths.
    """

    kind: Literal["fixed", "equilibrium"]
    temperature: float | tuple[float, ...] | Literal["linear"]

    def __post_init__(self) -> None:
        word("kind", self.kind, ("fixed", "equilibrium"))
        object.__setattr__(self, "temperature", read_temperature(self.temperature))

    @classmethod
    def fixed(cls, temperature: ArrayLike) -> Start:
        """Each cell holds exactly nu x temperature."""
        return cls("fixed", temperature)  # type: ignore[arg-type]

    @classmethod
    def equilibrium(cls, temperature: ArrayLike) -> Start:
        """Each cell draws from its Gamma law (Eq. 5)."""
        return cls("equilibrium", temperature)  # type: ignore[arg-type]

    def temperatures(self, chain: Chain) -> Floats:
        """The mean of energy/nu at time 0, shape [cell]."""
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
        given = self.temperature
        return f"Start.{self.kind}({_short(given) if isinstance(given, tuple) else repr(given)})"


a_chain = instance_of(Chain, "give a kmp.Chain, such as kmp.Chain([4] * 9, baths=(0.5, 1.5))")
a_start = instance_of(
    Start, "give kmp.Start.fixed(temperature) or kmp.Start.equilibrium(temperature)"
)


def common_nu(chain: Chain) -> int | None:
    """The nu of every cell, or None if they differ."""
    return chain.nu[0] if len(set(chain.nu)) == 1 else None


def is_driven(baths: tuple[float, float] | None) -> bool:
    return len(set(baths or ())) == 2


def is_local_equilibrium(start: Start) -> bool:
    """Whether each energy is a temperature times a Gamma variate. An empty cell's is."""
    is_empty = start.temperature != "linear" and not np.any(start.temperature)
    return start.kind == "equilibrium" or is_empty


def hottest(chain: Chain, start: Start) -> float:
    """The highest temperature put in, which no mean exceeds."""
    return float(max(*start.temperatures(chain), *(chain.baths or (0, 0))))


def linear_profile(chain: Chain) -> Floats:
    """The straight line between the baths' temperatures, [cell]."""
    if chain.baths is None:
        raise ValueError("baths is None: this formula needs a chain between two baths")
    left, right = chain.baths
    return left + (right - left) * (np.arange(1.0, chain.cells + 1) / (chain.cells + 1))


def places(chain: Chain) -> tuple[Floats, Floats]:
    """The places x <= y of each two cells, from 0 to 1 between the baths: [cell, cell]."""
    place = np.arange(1.0, chain.cells + 1) / (chain.cells + 1)
    return np.minimum.outer(place, place), np.maximum.outer(place, place)


def bilinear_form(chain: Chain) -> Floats:
    """The baths' difference squared times x (1 - y), for each two cells: [cell, cell]."""
    x, y = places(chain)
    return np.ptp(chain.baths or 0) ** 2 * x * (1 - y)
