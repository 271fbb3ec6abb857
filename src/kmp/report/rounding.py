"""A measured value as text, rounded to the second significant digit of its standard error."""

import math
from typing import NamedTuple

NO_FIT = "too noisy to fit"  # shown in place of an exponent that could not be fitted (a NaN)

_PLAIN_POWERS = range(-3, 5)  # From 0.001 to 99,999, numbers are written without a power of ten.


class Rounded(NamedTuple):
    """The digits of (value ± error) × 10^power."""

    value: str
    error: str
    power: int


def rounded(value: float, error: float) -> Rounded:
    """Round a value and its error alike. Without a usable error, the value keeps four digits."""
    is_usable = error > 0 and math.isfinite(value + error)
    if not is_usable:
        digits, power = split_power(f"{value:.4g}")
        return Rounded(digits, f"{error / 10**power:.2g}", power)

    power = _leading_power(max(abs(value), error))
    if power in _PLAIN_POWERS:
        power = 0
    second_digit_of_error = _leading_power(error) - 1
    decimals = max(power - second_digit_of_error, 0)
    return Rounded(f"{value / 10**power:.{decimals}f}", f"{error / 10**power:.{decimals}f}", power)


def with_error(value: float, error: float) -> str:
    """A measured value with its error, such as "0.5012 ± 0.0034" or "(1.23 ± 0.45)e-7"."""
    if math.isnan(value):
        return NO_FIT
    digits = rounded(value, error)
    text = f"{digits.value} ± {digits.error}"
    return f"({text})e{digits.power}" if digits.power != 0 else text


def rounded_to_error(value: float, error: float) -> str:
    """A theoretical value, rounded like a measurement with this error, without trailing zeros."""
    if math.isnan(value):
        return ""
    digits = rounded(value, error)
    number = float(digits.value)
    if number == 0:
        return "0"  # with neither a sign nor a power of ten
    return f"{number:.10g}e{digits.power}" if digits.power != 0 else f"{number:.10g}"


def split_power(text: str) -> tuple[str, int]:
    """The digits and the power of ten in a number's text: "1.5e-07" gives ("1.5", -7)."""
    digits, _, power = text.partition("e")
    return digits, int(power) if power else 0


def _leading_power(number: float) -> int:
    """The power of ten of a positive number's first digit."""
    return math.floor(math.log10(number))
