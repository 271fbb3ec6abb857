"""Reading the arguments of public functions. Private.

An argument is taken as it was plainly meant, so a pandas Series serves as a list and 1e4 as a whole
number. Anything else gets an error that names the argument, its value and what to give instead.

A *reader* is a function of an argument's name and value. It returns the value in a plain form, or
raises that error. The decorator `reading` applies readers to a function's arguments:

    @reading(chain=a_chain, pairs=flag)
    def solve(chain, pairs=True): ...
"""

import inspect
import math
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import suppress
from decimal import Decimal
from functools import wraps
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Reader: TypeAlias = Callable[[str, Any], Any]
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_DEEPEST_LIST = 8  # levels of nesting. This also stops the recursion if a list contains itself.
_LONGEST_INT = 1000  # bits. Messages do not print a longer int, for which `repr` can fail.


class WrongKind(TypeError, ValueError):
    """An argument is not the kind of thing asked for. A caller may catch it as either error."""


def reading(
    **readers: Reader,
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Make a decorator that passes each named argument through its reader before the call.

    A reader is skipped if its argument is left out, or is None where the default is None.
    """

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        signature = inspect.signature(function)

        @wraps(function)
        def checked(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
            try:
                bound = signature.bind(*args, **kwargs)
            except TypeError as error:
                names = ", ".join(signature.parameters)
                raise TypeError(f"{error}: {function.__name__} takes {names}") from None
            for name, value in bound.arguments.items():
                is_left_out = value is None and signature.parameters[name].default is None
                if name in readers and not is_left_out:
                    bound.arguments[name] = readers[name](name, value)
            return function(*bound.args, **bound.kwargs)

        return checked

    return decorate


def shown(value: object) -> str:
    """A value as it appears in an error message, on one short line."""
    if isinstance(value, int) and value.bit_length() > _LONGEST_INT:
        return "a huge number"
    text = repr(value) if isinstance(value, str | PathLike) else reprlib.repr(value)
    if "\n" in text or _is_data_frame(value):
        return f"a {type(value).__name__}"
    return text


def _is_data_frame(value: object) -> bool:
    """Recognise a DataFrame without importing pandas."""
    return hasattr(value, "columns")


def plain(name: str, value: Any, depth: int = 0) -> Any:
    """Turn arrays, series and iterators into nested lists of Python's own numbers and strings.

    A dict, a set or a DataFrame is refused, because it has no evident order.
    """
    if isinstance(value, Mapping | Set) or _is_data_frame(value) or depth > _DEEPEST_LIST:
        raise WrongKind(
            f"{name} is {shown(value)}: give its values in order, as a list or an array"
        )
    if isinstance(value, type | str | bytes | bytearray):
        return value  # A class, such as np.float64, may have `__array__` but holds no values.
    if hasattr(value, "__array__"):
        array = np.asanyarray(value)  # a masked array stays one, and its masked items become None
        if array.dtype.kind in "mM":  # dates and durations, which could pass for whole numbers
            return array.astype(str).tolist()
        return array.tolist()
    if isinstance(value, Iterable):
        # Plain numbers skip the recursive call, which would make a long list slow.
        return [
            item if type(item) in (int, float) else plain(name, item, depth + 1) for item in value
        ]
    return value


def _is_real(value: object) -> bool:
    """Whether it is a real number. Unlike `Real`, this accepts a Decimal and refuses a bool."""
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def as_float(value: Any) -> float:
    """The value if it is a real number, and otherwise NaN, which fails every comparison."""
    if not _is_real(value):
        return math.nan
    try:
        return float(value) + 0.0  # turns -0.0 into 0.0, so that both give a run the same hash
    except OverflowError:
        return math.inf


def scalar(value: Any) -> Any:
    """Unwrap an array of no dimensions, or one of numpy's numbers. Anything else stays as it is."""
    if getattr(value, "ndim", None) == 0:
        return plain("", value)
    return value


def whole_number(name: str, value: Any, lowest: int, highest: int) -> int:
    value = scalar(value)
    is_whole = math.isfinite(as_float(value)) and value == int(value)
    if not (is_whole and lowest <= value <= highest):
        raise ValueError(
            f"{name} is {shown(value)}: use a whole number from {lowest:,} to {highest:,}"
        )
    return int(value)


def number(name: str, value: Any, lowest: float = -1e300, highest: float = 1e300) -> float:
    real = as_float(scalar(value))
    if not lowest <= real <= highest:
        raise ValueError(f"{name} is {shown(value)}: use a number from {lowest:g} to {highest:g}")
    return real


def numbers(name: str, value: Any) -> NDArray[np.float64]:
    """Read a number, or an array of numbers of any shape, into a new array of floats."""
    if type(value) is np.ndarray and value.dtype.kind in "iuf":  # integers or floats already
        return value.astype(float)
    with suppress(OverflowError):  # an int can be too large for a float
        items = np.array(plain(name, value), dtype=object)
        if all(_is_real(item) for item in items.flat):
            return items.astype(float)
    raise WrongKind(f"{name} is {shown(value)}: give a number, or an array of numbers")


def flag(name: str, value: Any) -> bool:
    """Read True or False. 1 and 0 will do too, and None counts as False."""
    value = scalar(value)
    if value is None:
        return False
    if not (isinstance(value, Real) and value in (0, 1)):
        raise WrongKind(f"{name} is {shown(value)}: use True or False")
    return bool(value)


def word(name: str, value: Any, choices: Iterable[str]) -> str:
    if not (isinstance(value, str) and value in choices):
        raise ValueError(f"{name} is {shown(value)}: use one of {', '.join(choices)}")
    return value


def path_of(name: str, value: Any) -> Path:
    if not isinstance(value, str | PathLike) or "\0" in str(value):
        raise WrongKind(f"{name} is {shown(value)}: give a path")
    return expand_tilde(value)


def expand_tilde(path: str | PathLike[str]) -> Path:
    """Expand `~` to the home folder. Unlike `Path.expanduser`, leave an unknown `~user` alone."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def instance_of(kind: type, remedy: str) -> Reader:
    """Make a reader that accepts only this class, and whose error message ends with `remedy`."""

    def read(name: str, value: Any) -> Any:
        if not isinstance(value, kind):
            raise WrongKind(f"{name} is {shown(value)}: {remedy}")
        return value

    return read
