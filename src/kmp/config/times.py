"""Parses the sample times in a config, and makes linear and logarithmic grids of times.

A run's random numbers and the names of its files depend on a hash of its times. The times must
therefore be identical on every machine, so we use only arithmetic that all processors round alike.
"""

import re
from decimal import Context, Decimal
from functools import lru_cache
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
    """Extend a parser of times, so that it also takes {relaxations: ...} and null."""

    def parse_time(value: Any) -> Any:
        if isinstance(value, str) and re.search("relax|tau", value.lower()):
            raise ValueError("for a number of relaxation times, write it as {relaxations: 5}")
        if not isinstance(value, dict):
            return parse(value)
        if set(value) != {"relaxations"}:
            raise ValueError("give a plain time, or one such as {relaxations: 5}")
        return Relaxations(relaxations=parse(value["relaxations"]))

    return v.optional(parse_time)


def increasing(most: int) -> v.Parser:
    """Make a parser of a list of increasing times, with no more than `most` items."""

    def parse(value: Any) -> tuple[float, ...]:
        times: tuple[float, ...] = v.several(v.zero_or_positive)(value)
        if list(times) != sorted(times) or times[-1] == 0 or len(times) > most:
            raise ValueError(
                f"give at most {most:,} increasing times, of which the last is above 0"
            )
        return times

    return parse


def in_plain_units(time: Any, chain: Chain) -> Any:
    """Multiply `Relaxations` by the chain's relaxation time. Return any other value as it is."""
    if isinstance(time, Relaxations):
        return np.multiply(time.relaxations, relaxation_time(chain)).tolist()
    return time


@lru_cache(maxsize=16)
def linear(duration: float, samples: int) -> tuple[float, ...]:
    """Time 0, and then `samples` equal steps that end at `duration`."""
    return tuple(np.linspace(0, duration, samples + 1).tolist())


@lru_cache(maxsize=16)
def logarithmic(first: float, duration: float, samples: int) -> tuple[float, ...]:
    """Time 0, and then `samples` times in geometric progression, from `first` to `duration`.

    Counting from k = 0, they are first * ratio^k, with ratio^(samples - 1) = duration / first. All
    but the last are rounded to nine digits. A single sample is taken at `duration`.
    """
    # Decimal arithmetic is done in software, whereas a float's power depends on the processor.
    precise = Context(prec=28)
    nine_digits = Context(prec=9)
    steps = samples - 1
    span = precise.divide(Decimal(duration), Decimal(first))
    ratio = precise.power(span, precise.divide(1, max(steps, 1)))

    times = [0.0]
    time = Decimal(first)
    for _ in range(steps):
        times.append(float(nine_digits.plus(time)))  # `plus` only rounds
        time = precise.multiply(time, ratio)
    return (*times, duration)
