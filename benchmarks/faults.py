"""Errors to plant in the real kernel, for planted.py.

`install` wraps the kernel's own functions before they are compiled. Each fault then has a dial, the
share of the draws or realisations that it strikes, so one compilation serves every trial.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from kmp.simulation.compiled import events, generator, kernel, single_cell
from kmp.simulation.compiled.jit import inlined
from kmp.simulation.compiled.layout import Batch
from kmp.simulation.compiled.simd import (
    Pack,
    convert,
    full,
    high_product,
    lane_numbers,
    load,
    reinterpret,
    sqrt,
    store,
    total,
    where,
)
from kmp.simulation.compiled.variates import pair_fraction, shares
from kmp.simulation.work import WIDTH

# A fault's variant is the degree at which a law goes wrong, or how far apart the twins are.
FRACTION, BATH, SPLIT, TWINS, BONDS, VARIANT = range(6)
_DIALS = np.zeros(6)
_exponentials = events.exponentials


def install() -> None:
    """Set NUMBA_CACHE_DIR to a scratch folder first, or the faults would be kept as the kernel."""
    events.pair_fraction = single_cell.pair_fraction = _pair_fraction
    events.shares = single_cell.shares = _shares
    single_cell.exponentials = _lone_bath
    kernel.seed_streams = _seed_streams
    events.high_product = _bond


@contextmanager
def planted(fault: int, variant: int, share: float) -> Iterator[None]:
    _DIALS[[fault, VARIANT]] = share, variant
    try:
        yield
    finally:
        _DIALS[:] = 0


@intrinsic
def _dial(_: Any, index: Any) -> tuple[Any, Callable[..., Any]]:
    """_DIALS[index] as it is now. numba would freeze a global array."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        first = builder.inttoptr(ir.IntType(64)(_DIALS.ctypes.data), ir.DoubleType().as_pointer())
        return builder.load(builder.gep(first, values))

    return types.float64(types.intp), emit


@inlined
def _coin(bits: Pack) -> Pack:
    """A uniform number that is all but independent of what the bits stand for."""
    return convert(reinterpret(bits, np.uint32) * 0x9E3779B9, np.float32) * 2.0**-32


@inlined
def _two_points(real: Pack, mean: Pack, nu_inverse: Pack, share: Pack) -> Pack:
    """In that share of the draws, two points in place of `mean` x nu x Beta(1, nu - 1).

    They have its mean and variance. To go wrong at degree 3 the lower point is 0, which makes the
    upper fraction 2/(nu + 1). To go wrong at degree 4 they have its skewness too.
    """
    coin, width = _coin(real), sqrt((1 - nu_inverse) / (1 + nu_inverse))
    skewness = 2 * (1 - 2 * nu_inverse) / (1 + 2 * nu_inverse) / width
    centre = (skewness if _dial(VARIANT) == 4 else width - 1 / width) / 2
    reach = sqrt(1 + centre * centre)
    point = where(coin < share * (1 - centre / reach) / 2, centre + reach, centre - reach)
    return where((coin < share) & (width > 0), mean * (1 + width * point), real)


@inlined
def _pair_fraction(exponent: Pack, high: Pack, low: Pack, short: bool) -> Pack:
    real, mean = pair_fraction(exponent, high, low, short), high / (1 + high)
    if _dial(FRACTION) + _dial(BATH) == 0:
        return real
    share = where(high < 2.0**-60, full(np.float32(_dial(BATH))), _dial(FRACTION))
    return _two_points(real, mean, mean, share)


@inlined
def _lone_bath(batch: Batch, first: int, slots: int) -> None:
    """A single cell's bath offers its exponential variate as it is."""
    _exponentials(batch, first, slots)
    one = full(np.float32(1))
    for slot in range(0, slots if first == 0 and _dial(BATH) else 0, WIDTH):
        real = load(batch.exponents, slot)
        store(batch.exponents, slot, _two_points(real, one, 0 * one, one * _dial(BATH)))


@inlined
def _shares(word: Pack, mirror: Pack, active: Pack) -> tuple[Pack, Pack]:
    """A uniform split is Beta(1, 1)."""
    u, rest = shares(word, mirror, active)
    if _dial(SPLIT) == 0:
        return u, rest
    half = full(np.float32(0.5))
    u = _two_points(u, half, half, full(np.float32(_dial(SPLIT))))
    return where(active, u, 0), where(active, 1 - u, 0)


@inlined
def _seed_streams(streams: generator.Words, lane: int, key: tuple[int, int], first: int) -> None:
    """Realisations whose numbers differ only in one bit get the same stream."""
    index = reinterpret(lane_numbers(), np.uint32) + first
    twin = index & ~np.int64(_dial(VARIANT))
    index = convert(where(_coin(twin) < _dial(TWINS), twin, index), np.uint64)
    for half in range(2):
        bits = generator.splitmix(key[half], index)
        at = generator.STATE_WORDS * lane + 2 * half * WIDTH
        store(streams, at, convert(bits, np.uint32))
        store(streams, at + WIDTH, convert(bits >> 32, np.uint32))


@inlined
def _bond(word: Pack, bonds: int) -> Pack:
    """Sixteen realisations all take the bond that their words' sum picks."""
    if _dial(BONDS) == 0:
        return high_product(word, bonds)
    shared = full(np.uint32(np.uint64(total(convert(word, np.float64))) & 0xFFFFFFFF))
    return high_product(where(_coin(shared) < _dial(BONDS), shared, word), bonds)
