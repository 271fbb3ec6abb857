"""Errors to plant in the real kernel, so that planted.py can see whether the checks catch them.

`install` replaces some of the kernel's functions, before they are compiled, by wrappers that can go
wrong. Each fault has a *dial*: the share of the draws or realisations that it affects. The compiled
code reads the dials as it runs, so one compilation serves every trial.

The wrappers work on *packs*, which hold one number for each of 16 realisations, or *lanes*. Each
wrapper must keep its original's parameter names, because the kernel passes some by keyword.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from kmp.simulation.compiled import events, kernel, single_cell
from kmp.simulation.compiled.events import make_exponentials
from kmp.simulation.compiled.generator import Words, seed_realisations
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
from kmp.simulation.compiled.variates import pair_fraction, uniform_split
from kmp.simulation.work import WIDTH

# The faults, as indices of their dials.
FRACTION = 0  # the share of a cell's energy in one pair of degrees of freedom has the wrong law
BATH = 1  # a bath's offer, the energy that it brings to an exchange, has the wrong law
SPLIT = 2  # the uniform split of the exchanged energy has the wrong law
TWINS = 3  # two realisations have the same random numbers
BONDS = 4  # the realisations of a pack all take the same bond
# This dial holds the degree of a law's first wrong moment (3 or 4), or the gap between the twins.
VARIANT = 5
_DIALS = np.zeros(VARIANT + 1)

_BATH_INVERSE_BELOW = 2.0**-60  # 1/(nu - 1) is 2^-80 for a bath, and far larger for any cell
_GOLDEN_RATIO_BITS = 0x9E3779B9  # multiplying by this scrambles 32 bits


def install() -> None:
    """Put the wrappers into the kernel, which must not have been compiled yet.

    Set NUMBA_CACHE_DIR to a scratch folder first, or the faults would enter the usual cache.
    """
    events.pair_fraction = _faulty_pair_fraction
    events.uniform_split = _faulty_split
    events.high_product = _faulty_bond
    single_cell.pair_fraction = _faulty_pair_fraction
    single_cell.uniform_split = _faulty_split
    single_cell.make_exponentials = _faulty_single_cell_bath
    kernel.seed_streams = _faulty_seeds


@contextmanager
def planted(fault: int, variant: int, share: float) -> Iterator[None]:
    """Let one fault affect that share of the draws or realisations, within a `with` block."""
    _DIALS[fault] = share
    _DIALS[VARIANT] = variant
    try:
        yield
    finally:
        _DIALS[:] = 0


@intrinsic
def _dial(_: Any, index: Any) -> tuple[Any, Callable[..., Any]]:
    """Read _DIALS[index] through its address, because numba would freeze a global array."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = ir.IntType(64)(_DIALS.ctypes.data)
        first_dial = builder.inttoptr(address, ir.DoubleType().as_pointer())
        return builder.load(builder.gep(first_dial, values))

    return types.float64(types.intp), emit


@inlined
def _coin(bits: Pack) -> Pack:
    """Hash a value's bits to a uniform number in [0, 1], almost independent of the value."""
    return convert(reinterpret(bits, np.uint32) * _GOLDEN_RATIO_BITS, np.float32) * 2.0**-32


@inlined
def _two_points(variate: Pack, mean: Pack, nu_inverse: Pack, share: Pack) -> Pack:
    """In that share of the draws, replace a variate by one that takes only two values.

    The variate's true law is mean × nu × Beta(1, nu - 1), and the two points have its mean and
    variance. For a wrong third moment, the lower point is 0 and the upper is mean × 2 nu/(nu + 1).
    For a wrong fourth moment, the points have the true skewness too.

    In standard deviations from the mean, the points are c + r and c - r, with r = sqrt(1 + c^2).
    The upper one has the chance (1 - c/r)/2, and the skewness is 2 c.
    """
    coin = _coin(variate)
    relative_spread = sqrt((1 - nu_inverse) / (1 + nu_inverse))
    if _dial(VARIANT) == 4:
        skewness = 2 * (1 - 2 * nu_inverse) / (1 + 2 * nu_inverse) / relative_spread
    else:
        skewness = relative_spread - 1 / relative_spread
    c = skewness / 2
    r = sqrt(1 + c * c)
    point = where(coin < share * (1 - c / r) / 2, c + r, c - r)
    is_struck = (coin < share) & (relative_spread > 0)
    return where(is_struck, mean * (1 + relative_spread * point), variate)


@inlined
def _faulty_pair_fraction(exponent: Pack, high: Pack, low: Pack, short_series: bool) -> Pack:
    """Plant FRACTION. In a chain a bath is a cell with nu = 2^80, so this plants BATH there too."""
    fraction = pair_fraction(exponent, high, low, short_series)
    if _dial(FRACTION) + _dial(BATH) == 0:
        return fraction
    nu_inverse = high / (1 + high)  # since `high` is 1/(nu - 1)
    is_bath = high < _BATH_INVERSE_BELOW
    share = where(is_bath, full(np.float32(_dial(BATH))), _dial(FRACTION))
    return _two_points(fraction, mean=nu_inverse, nu_inverse=nu_inverse, share=share)


@inlined
def _faulty_single_cell_bath(batch: Batch, offset: int, slots: int) -> None:
    """Plant BATH for a single cell, whose bath offers its exponential variate as it is."""
    make_exponentials(batch, offset, slots)
    is_bath_side = offset == 0  # with the direct method, the bath's variates come first
    if is_bath_side and _dial(BATH) > 0:
        one = full(np.float32(1))
        for slot in range(0, slots, WIDTH):
            offer = load(batch.exponentials, slot)
            offer = _two_points(offer, mean=one, nu_inverse=0 * one, share=one * _dial(BATH))
            store(batch.exponentials, slot, offer)


@inlined
def _faulty_split(word: Pack, mirror: Pack, active: Pack) -> tuple[Pack, Pack]:
    """Plant SPLIT. A uniform split is Beta(1, nu - 1) with nu = 2."""
    u, rest = uniform_split(word, mirror, active)
    if _dial(SPLIT) == 0:
        return u, rest
    half = full(np.float32(0.5))
    u = _two_points(u, mean=half, nu_inverse=half, share=full(np.float32(_dial(SPLIT))))
    return where(active, u, 0), where(active, 1 - u, 0)


@inlined
def _faulty_seeds(streams: Words, lane: int, key: tuple[int, int], first_realisation: int) -> None:
    """Plant TWINS: two realisations get the same seed. Their gap, VARIANT, must be a power of 2."""
    realisation = reinterpret(lane_numbers(), np.uint32) + first_realisation
    twin = realisation & ~np.int64(_dial(VARIANT))  # the lower number of the two
    realisation = where(_coin(twin) < _dial(TWINS), twin, realisation)
    seed_realisations(streams, lane, key, convert(realisation, np.uint64))


@inlined
def _faulty_bond(word: Pack, bonds: int) -> Pack:
    """Plant BONDS: a whole pack takes one bond, picked by the sum of its random 32-bit words."""
    if _dial(BONDS) == 0:
        return high_product(word, bonds)  # floor(bonds × word/2^32), a uniform choice of bond
    sum_of_words = np.uint64(total(convert(word, np.float64)))
    shared_word = full(np.uint32(sum_of_words & 0xFFFFFFFF))
    is_struck = _coin(shared_word) < _dial(BONDS)
    return high_product(where(is_struck, shared_word, word), bonds)
