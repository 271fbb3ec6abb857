"""Random bits: one xoshiro128++ generator (Blackman and Vigna) for each realisation.

`streams` holds the four state words of every lane. A lane that is not `active` keeps its state,
so a realisation never feels which others share its pack.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from kmp.simulation.compiled.jit import inlined
from kmp.simulation.compiled.simd import Pack, bit_mask, convert, lane_numbers, load, store
from kmp.simulation.work import WIDTH

State: TypeAlias = tuple[Pack, Pack, Pack, Pack]
Words: TypeAlias = NDArray[np.uint32]

STATE_WORDS = 4


@inlined
def splitmix(seed: int, index: Pack) -> Pack:
    """Output number `index`, from 0, of SplitMix64."""
    z = (index + 1) * 0x9E3779B97F4A7C15 + seed
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB
    return z ^ (z >> 31)


@inlined
def seed_streams(streams: Words, lane: int, key: tuple[int, int], first: int) -> None:
    """Start the streams of realisations first, first + 1, ... of the run with this 128-bit key."""
    index = convert(lane_numbers(), np.uint64) + first
    for half in range(2):
        bits, at = splitmix(key[half], index), STATE_WORDS * lane + 2 * half * WIDTH
        store(streams, at, convert(bits, np.uint32))
        store(streams, at + WIDTH, convert(bits >> 32, np.uint32))


@inlined
def resume(streams: Words, lane: int) -> State:
    at = STATE_WORDS * lane
    return (
        load(streams, at),
        load(streams, at + WIDTH),
        load(streams, at + 2 * WIDTH),
        load(streams, at + 3 * WIDTH),
    )


@inlined
def suspend(streams: Words, lane: int, state: State, active: Pack) -> None:
    """`where` would become a masked store, which takes a third of the time on AMD's AVX2."""
    mask = bit_mask(active)
    for word in range(STATE_WORDS):
        at = STATE_WORDS * lane + word * WIDTH
        before = load(streams, at)
        store(streams, at, before ^ (before ^ state[word]) & mask)


@inlined
def next_word(state: State) -> tuple[Pack, State]:
    """32 random bits a lane, and the state after them."""
    a, b, c, d = state
    word = _rotate(a + d, 7) + a
    c ^= a
    d ^= b
    return word, (a ^ d, b ^ c, c ^ (b << 9), _rotate(d, 11))


@inlined
def one_word(streams: Words, lane: int) -> Pack:
    """The next word of every lane in a pack."""
    word, state = next_word(resume(streams, lane))
    for part in range(STATE_WORDS):
        store(streams, STATE_WORDS * lane + part * WIDTH, state[part])
    return word


@inlined
def _rotate(word: Pack, bits: int) -> Pack:
    return (word << bits) | (word >> (32 - bits))
