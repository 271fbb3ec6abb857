"""Checks the arguments of `Chain` and `Start`, whose docstrings in model.py say what each means.

Each `read_` function converts what the user gave to Python floats, ints and tuples, or raises a
ValueError that says what to give instead. `plain` turns an array or other sequence into a list.
"""

from typing import Any

from kmp._util.arguments import as_float, plain, scalar, shown, whole_number

MAX_CELLS = 4096
MAX_NU = 2**24

# The range of a temperature, rate or time. Fourth powers of energies, and their sums, must stay
# inside the range of a float64.
SMALLEST = 1e-50
LARGEST = 1e50


def magnitude(name: str, value: object, *, or_zero: bool = False) -> float:
    """Read a number from SMALLEST to LARGEST. With `or_zero` it may also be 0."""
    number = as_float(scalar(value))
    if SMALLEST <= number <= LARGEST or (or_zero and number == 0):
        return number
    allowed = f"a number from {SMALLEST} to {LARGEST}"
    if or_zero:
        allowed = f"0 or {allowed}"
    raise ValueError(f"{name} is {shown(value)}: use {allowed}")


def read_nu(given: Any) -> tuple[int, ...]:
    nus = plain("nu", given)
    if not isinstance(nus, list):
        raise ValueError(
            f"nu is {shown(nus)}: give a list with one value per cell, such as [4] * 9"
        )
    whole_number("the number of cells in nu", len(nus), 1, MAX_CELLS)
    # A sweep makes many long chains, so a list of valid ints skips the slower `whole_number`.
    if all(type(nu) is int and 1 <= nu <= MAX_NU for nu in nus):
        return tuple(nus)
    return tuple(whole_number("nu", nu, 1, MAX_NU) for nu in nus)


def read_baths(given: Any) -> tuple[float, ...] | None:
    baths = plain("baths", given)
    if baths is None:
        return None
    if not isinstance(baths, list) or len(baths) != 2:
        raise ValueError(f"baths is {shown(baths)}: give two temperatures, or None")
    return tuple(magnitude("a bath's temperature", bath, or_zero=True) for bath in baths)


def read_rate(given: Any, nus: tuple[int, ...]) -> float:
    return magnitude("rate", _replace_word_nu(given, nus))


def read_exchanged(given: Any, nus: tuple[int, ...]) -> int:
    exchanged = _replace_word_nu(given, nus)
    # Too large a number gets a message that gives the reason. `whole_number` refuses all else.
    if as_float(exchanged) > min(nus):
        raise ValueError(
            f"exchanged is {shown(exchanged)}: use at most the smallest nu, {min(nus):,}"
        )
    return whole_number("exchanged", exchanged, 1, min(nus))


def read_bath_correlation(given: Any, baths: tuple[float, float] | None) -> tuple[float, ...]:
    """Read the variances of the left and right baths' temperatures. One number is used for both."""
    given = plain("bath_correlation", given)
    problem = f"bath_correlation is {shown(given)}"
    both = given if isinstance(given, list) else [given, given]
    if len(both) != 2:
        raise ValueError(f"{problem}: give one number, or left and right")

    variances = tuple(magnitude("bath_correlation", value, or_zero=True) for value in both)
    if not any(variances):
        return variances
    if baths is None:
        raise ValueError(f"{problem}: leave it out, as the chain has no baths")
    for temperature, variance in zip(baths, variances, strict=True):
        if temperature == 0 and variance > 0:
            raise ValueError(f"{problem}: use 0 for a bath at zero temperature")
    return variances


def read_temperature(given: Any) -> float | tuple[float, ...] | str:
    """Read a start's temperature: one number, one for each cell, or "linear"."""
    temperature = plain("temperature", given)
    if _is_word(temperature, "linear"):
        return "linear"
    if isinstance(temperature, list):
        return tuple(magnitude("temperature", value, or_zero=True) for value in temperature)
    return magnitude("temperature", temperature, or_zero=True)


def _replace_word_nu(given: Any, nus: tuple[int, ...]) -> Any:
    """Turn "nu", as in rate="nu", into the cells' nu. If they differ, the word stays a word."""
    if _is_word(given, "nu") and len(set(nus)) == 1:
        return nus[0]
    return given


def _is_word(value: object, word: str) -> bool:
    """Unlike a bare `==`, this is safe for an array."""
    return isinstance(value, str) and value == word
