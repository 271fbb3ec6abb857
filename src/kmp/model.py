"""What is simulated and solved: a chain and its start, as small frozen values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kmp._util.arguments import as_float, instance_of, plain, scalar, shown, whole_number, word

Floats: TypeAlias = NDArray[np.float64]

MAX_CELLS = 4096
MAX_NU = 2**24
HISTOGRAM_BINS, _BINS_PER_TEMPERATURE = 48, 6
# Fourth powers of energies, and their sums, must stay inside the range of a float64.
SMALLEST, LARGEST = 1e-50, 1e50


def _magnitude(name: str, value: object, *, or_zero: bool = False) -> float:
    number = as_float(scalar(value))
    if not (SMALLEST <= number <= LARGEST or (or_zero and number == 0)):
        zero = "0 or " if or_zero else ""
        raise ValueError(
            f"{name} is {shown(value)}: use {zero}a number from {SMALLEST} to {LARGEST}"
        )
    return number


def _is(value: object, name: str) -> bool:
    return isinstance(value, str) and value == name


def _variances(given: Any, baths: tuple[float, float] | None) -> tuple[float, ...]:
    given = plain("bath_correlation", given)
    each, said = (
        given if isinstance(given, list) else [given] * 2,
        f"bath_correlation is {shown(given)}",
    )
    if len(each) != 2:
        raise ValueError(f"{said}: give one number, or left and right")
    variances = tuple(_magnitude("bath_correlation", value, or_zero=True) for value in each)
    if any(variances) and not baths:
        raise ValueError(f"{said}: leave it out, as the chain has no baths")
    if any(g and not t for g, t in zip(variances, baths or (), strict=False)):
        raise ValueError(f"{said}: use 0 for a bath at zero temperature")
    return variances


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
        nu, baths = plain("nu", nu), plain("baths", baths)
        if not isinstance(nu, list):
            raise ValueError(
                f"nu is {shown(nu)}: give a list with one value per cell, such as [4] * 9"
            )
        whole_number("the number of cells in nu", len(nu), 1, MAX_CELLS)
        if not all(type(each) is int and 1 <= each <= MAX_NU for each in nu):
            nu = [whole_number("nu", each, 1, MAX_NU) for each in nu]
        if baths is not None:
            if not isinstance(baths, list) or len(baths) != 2:
                raise ValueError(f"baths is {shown(baths)}: give two temperatures, or None")
            baths = tuple(_magnitude("a bath's temperature", t, or_zero=True) for t in baths)
        rate = nu[0] if _is(rate, "nu") and len(set(nu)) == 1 else rate
        exchanged = nu[0] if _is(exchanged, "nu") and len(set(nu)) == 1 else exchanged
        object.__setattr__(self, "nu", tuple(nu))
        object.__setattr__(self, "baths", baths)
        object.__setattr__(self, "rate", _magnitude("rate", rate))
        if as_float(exchanged) > min(nu):
            raise ValueError(
                f"exchanged is {shown(exchanged)}: use at most the smallest nu, {min(nu):,}"
            )
        object.__setattr__(self, "exchanged", whole_number("exchanged", exchanged, 1, min(nu)))
        object.__setattr__(self, "bath_correlation", _variances(bath_correlation, self.baths))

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
        if _is(given := plain("temperature", self.temperature), "linear"):
            return
        each = given if isinstance(given, list) else [given]
        checked = tuple(_magnitude("temperature", t, or_zero=True) for t in each)
        object.__setattr__(self, "temperature", checked if each is given else checked[0])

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


def sample_times(times: ArrayLike) -> Floats:
    """`times` as a fresh array, or a ValueError that says what is wrong with them."""
    times = plain("times", times)
    try:
        array = np.array(times, dtype=float) + 0.0
    except (TypeError, ValueError, OverflowError):
        array = np.empty(0)
    if (
        array.ndim != 1
        or array.size == 0
        or not np.all((array == 0) | ((array >= SMALLEST**2) & (array <= LARGEST)))
        or np.any(np.diff(array) <= 0)
    ):
        raise ValueError(
            f"times is {shown(times)}: give a list of finite, increasing times, none below 0"
        )
    return array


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


def bin_edges(chain: Chain, start: Start) -> Floats:
    """Of the pair energies' histogram. Their scale comes from the inputs, not from a prediction."""
    width = (hottest(chain, start) or 1) / _BINS_PER_TEMPERATURE
    return width * np.arange(HISTOGRAM_BINS + 1, dtype=float)


def chosen_cell(chain: Chain, cell: int | None) -> int:
    """The cell that a figure and its claims are about: the centre one unless another is named."""
    return chain.cells // 2 if cell is None else whole_number("cell", cell, 0, chain.cells - 1)


def outer_cell(chain: Chain, cell: int | None) -> int:
    """Likewise for odd correlations, which vanish at the centre: the first unless one is named."""
    return chosen_cell(chain, 0 if cell is None else cell)


def with_neighbour(cell: int) -> tuple[int, int]:
    """That cell and the one on its left, or on its right if it is the first, in order."""
    return max(cell, 1) - 1, max(cell, 1)


def first_averaged(times: Sequence[float] | Floats, average_from: object) -> int | None:
    """Where among the times an average begins. A time that misses only by rounding counts."""
    if average_from is None:
        return None
    begin = _magnitude("average_from", average_from, or_zero=True)
    first = int(np.searchsorted(times, begin * (1 - 1e-9)))
    if first > len(times) - 2:
        raise ValueError(
            f"an average from {begin:g} needs two sample times or more, and they end at "
            f"{times[-1]:g}: lower average_from, or take more samples"
        )
    return first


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
