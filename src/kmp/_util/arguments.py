"""Reading a caller's arguments: as they were plainly meant, or not at all. Private."""

import inspect
import math
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping, Set
from decimal import Decimal
from functools import wraps
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Reader: TypeAlias = Callable[[str, Any], Any]  # from an argument's name and value
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class WrongKind(TypeError, ValueError):
    """Either may be expected of an argument that is not the kind of thing asked for."""


def reading(
    **readers: Reader,
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Pass each of these arguments through its reader, unless it is left at a default of None."""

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
                if name in readers and not (value is signature.parameters[name].default is None):
                    bound.arguments[name] = readers[name](name, value)
            return function(*bound.args, **bound.kwargs)

        return checked

    return decorate


def shown(value: object) -> str:
    """On one short line."""
    if isinstance(value, int) and value.bit_length() > 1000:
        return "a huge number"
    text = repr(value) if isinstance(value, str | PathLike) else reprlib.repr(value)
    return f"a {type(value).__name__}" if "\n" in text or hasattr(value, "columns") else text


def plain(name: str, value: Any, depth: int = 0) -> Any:
    """Arrays, series and iterators as nested lists, and their items as Python's own."""
    if isinstance(value, Mapping | Set) or hasattr(value, "columns") or depth > 8:
        raise WrongKind(
            f"{name} is {shown(value)}: give its values in order, as a list or an array"
        )
    if isinstance(value, type | str | bytes | bytearray):
        return value
    if hasattr(value, "__array__"):
        array = np.asanyarray(value)  # whose masked items become None
        return array.astype(str).tolist() if array.dtype.kind in "mM" else array.tolist()
    if isinstance(value, Iterable):
        return [
            each if type(each) in (int, float) else plain(name, each, depth + 1) for each in value
        ]
    return value


def as_float(value: object) -> float:
    """The value if it is a real number, otherwise NaN, which fails every comparison."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return math.nan
    try:
        return float(value) + 0.0  # -0.0 and 0.0 must name the same run
    except OverflowError:
        return math.inf


def scalar(value: Any) -> Any:
    """An array of no dimensions is its one item."""
    return plain("", value) if getattr(value, "ndim", None) == 0 else value


def whole_number(name: str, value: Any, lowest: int, highest: int) -> int:
    """`value` as an int, or a ValueError that says what `name` may be."""
    value = scalar(value)
    if not (math.isfinite(as_float(value)) and value == int(value) and lowest <= value <= highest):
        raise ValueError(
            f"{name} is {shown(value)}: use a whole number from {lowest:,} to {highest:,}"
        )
    return int(value)


def number(name: str, value: Any, lowest: float = -1e300, highest: float = 1e300) -> float:
    if not lowest <= (found := as_float(scalar(value))) <= highest:
        raise ValueError(f"{name} is {shown(value)}: use a number from {lowest:g} to {highest:g}")
    return found


def numbers(name: str, value: Any) -> NDArray[np.float64]:
    """A number, or an array of any shape."""
    if type(value) is np.ndarray and value.dtype.kind in "iuf":
        return value.astype(float)
    try:
        items = np.array(plain(name, value), dtype=object)
        if all(isinstance(each, Real | Decimal) and type(each) is not bool for each in items.flat):
            return items.astype(float)
    except OverflowError:
        pass
    raise WrongKind(f"{name} is {shown(value)}: give a number, or an array of numbers")


def flag(name: str, value: Any) -> bool:
    value = scalar(value)
    if value is not None and not (isinstance(value, Real) and value in (0, 1)):
        raise WrongKind(f"{name} is {shown(value)}: use True or False")
    return bool(value)


def word(name: str, value: Any, choices: Iterable[str]) -> str:
    if not (isinstance(value, str) and value in choices):
        raise ValueError(f"{name} is {shown(value)}: use one of {', '.join(choices)}")
    return value


def path_of(name: str, value: Any) -> Path:
    if not isinstance(value, str | PathLike) or "\0" in str(value):
        raise WrongKind(f"{name} is {shown(value)}: give a path")
    return at_home(value)


def at_home(path: str | PathLike[str]) -> Path:
    """With `~` as a shell reads it. Unlike Path's own way, this leaves `~unknown` as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def instance_of(kind: type, remedy: str) -> Reader:
    def read(name: str, value: Any) -> Any:
        if not isinstance(value, kind):
            raise WrongKind(f"{name} is {shown(value)}: {remedy}")
        return value

    return read
