"""Reading the arguments of a chain and of its start, and the limits that they must keep."""

from typing import Any

from kmp._util.arguments import as_float, plain, scalar, shown, whole_number

MAX_CELLS = 4096
MAX_NU = 2**24
# Fourth powers of energies, and their sums, must stay inside the range of a float64.
SMALLEST, LARGEST = 1e-50, 1e50


def magnitude(name: str, value: object, *, or_zero: bool = False) -> float:
    number = as_float(scalar(value))
    if not (SMALLEST <= number <= LARGEST or (or_zero and number == 0)):
        zero = "0 or " if or_zero else ""
        raise ValueError(
            f"{name} is {shown(value)}: use {zero}a number from {SMALLEST} to {LARGEST}"
        )
    return number


def is_word(value: object, name: str) -> bool:
    return isinstance(value, str) and value == name


def read_bath_correlation(given: Any, baths: tuple[float, float] | None) -> tuple[float, ...]:
    given = plain("bath_correlation", given)
    each, said = (
        given if isinstance(given, list) else [given] * 2,
        f"bath_correlation is {shown(given)}",
    )
    if len(each) != 2:
        raise ValueError(f"{said}: give one number, or left and right")
    variances = tuple(magnitude("bath_correlation", value, or_zero=True) for value in each)
    if any(variances) and not baths:
        raise ValueError(f"{said}: leave it out, as the chain has no baths")
    if any(g and not t for g, t in zip(variances, baths or (), strict=False)):
        raise ValueError(f"{said}: use 0 for a bath at zero temperature")
    return variances


def read_nu(given: Any) -> tuple[int, ...]:
    nu = plain("nu", given)
    if not isinstance(nu, list):
        raise ValueError(f"nu is {shown(nu)}: give a list with one value per cell, such as [4] * 9")
    whole_number("the number of cells in nu", len(nu), 1, MAX_CELLS)
    if not all(type(each) is int and 1 <= each <= MAX_NU for each in nu):
        nu = [whole_number("nu", each, 1, MAX_NU) for each in nu]
    return tuple(nu)


def read_baths(given: Any) -> tuple[float, ...] | None:
    baths = plain("baths", given)
    if baths is None:
        return None
    if not isinstance(baths, list) or len(baths) != 2:
        raise ValueError(f"baths is {shown(baths)}: give two temperatures, or None")
    return tuple(magnitude("a bath's temperature", t, or_zero=True) for t in baths)


def read_rate(given: Any, nu: tuple[int, ...]) -> float:
    return magnitude("rate", _or_nu(given, nu))


def read_exchanged(given: Any, nu: tuple[int, ...]) -> int:
    exchanged = _or_nu(given, nu)
    if as_float(exchanged) > min(nu):
        raise ValueError(
            f"exchanged is {shown(exchanged)}: use at most the smallest nu, {min(nu):,}"
        )
    return whole_number("exchanged", exchanged, 1, min(nu))


def read_temperature(given: Any) -> float | tuple[float, ...] | str:
    """A start's temperature: one number, one for each cell, or "linear"."""
    temperature = plain("temperature", given)
    if is_word(temperature, "linear"):
        return "linear"
    if isinstance(temperature, list):
        return tuple(magnitude("temperature", t, or_zero=True) for t in temperature)
    return magnitude("temperature", temperature, or_zero=True)


def _or_nu(given: Any, nu: tuple[int, ...]) -> Any:
    """The word "nu" stands for the cells' nu, if they all have the same."""
    if is_word(given, "nu") and len(set(nu)) == 1:
        return nu[0]
    return given
