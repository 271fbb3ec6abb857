"""An experiment's sample times.

A run is named by its times, so they are made with arithmetic that every processor rounds alike.
"""

from decimal import Context, Decimal
from functools import lru_cache
from itertools import accumulate, repeat
from typing import Any

import numpy as np

from kmp.config import values as v
from kmp.config.section import Section
from kmp.model import Chain
from kmp.relaxation import relaxation_time


class Relaxations(Section):
    """A time, or several, in units of each run's slowest relaxation time."""

    relaxations: float | tuple[float, ...]


def or_relaxations(parse: v.Parser) -> v.Parser:
    def parse_time(value: Any) -> Any:
        if not isinstance(value, dict):
            return parse(value)
        if set(value) != {"relaxations"}:
            raise ValueError("give a plain time, or one such as {relaxations: 5}")
        return Relaxations(relaxations=parse(value["relaxations"]))

    return v.optional(parse_time)


def increasing(most: int) -> v.Parser:
    def parse(value: Any) -> tuple[float, ...]:
        times: tuple[float, ...] = v.several(v.zero_or_positive)(value)
        if list(times) != sorted(times) or not times[-1] or len(times) > most:
            raise ValueError(f"give at most {most:,} increasing times, the last above 0")
        return times

    return parse


def in_time(given: Any, chain: Chain) -> Any:
    """A time or a list of them, in the units of 1/rate."""
    if isinstance(given, Relaxations):
        return np.multiply(given.relaxations, relaxation_time(chain)).tolist()
    return given


@lru_cache(maxsize=16)
def linear(duration: float, samples: int) -> tuple[float, ...]:
    return tuple(np.linspace(0, duration, samples + 1).tolist())


@lru_cache(maxsize=16)
def logarithmic(first: float, duration: float, samples: int) -> tuple[float, ...]:
    """Time 0, then times in one ratio, to nine digits. Decimal arithmetic is done in software."""
    exact, rounded = Context(prec=28), Context(prec=9)
    span = exact.divide(Decimal(duration), Decimal(first))
    ratio = exact.power(span, exact.divide(1, max(samples - 1, 1)))
    times = accumulate(repeat(ratio, samples - 2), exact.multiply, initial=Decimal(first))
    return 0.0, *[float(rounded.plus(each)) for each in times][: samples - 1], duration
