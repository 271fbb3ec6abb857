"""Random bits: one xoshiro128++ generator (Blackman and Vigna) for each realisation.

A *word* is 32 bits. A *pack* is a vector of `WIDTH` numbers that the processor handles at once.
Each realisation has one place in a pack, its *lane*. The argument `lane` is the pack's first lane,
a multiple of `WIDTH`. Where the mask `active` is false, a generator does not advance, so a
realisation's random numbers do not depend on the others in its pack.

`streams` holds every generator's four state words: [pack, state word, lane in pack], flattened.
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
def seed_streams(streams: Words, lane: int, key: tuple[int, int], first_realisation: int) -> None:
    """Seed a pack's generators for consecutive realisations. `key` is the run's 128-bit seed."""
    realisations = convert(lane_numbers(), np.uint64) + first_realisation
    seed_realisations(streams, lane, key, realisations)


@inlined
def seed_realisations(streams: Words, lane: int, key: tuple[int, int], realisations: Pack) -> None:
    """Seed a pack's generators, given the number of each lane's realisation as a uint64."""
    # Each half of the key gives 64 bits, which fill two state words.
    for half in range(2):
        bits = _splitmix(key[half], realisations)
        start = STATE_WORDS * lane + 2 * half * WIDTH
        store(streams, start, convert(bits, np.uint32))
        store(streams, start + WIDTH, convert(bits >> 32, np.uint32))


@inlined
def _splitmix(seed: int, index: Pack) -> Pack:
    """Return output number `index`, from 0, of the generator SplitMix64."""
    z = (index + 1) * 0x9E3779B97F4A7C15 + seed
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB
    return z ^ (z >> 31)


@inlined
def resume(streams: Words, lane: int) -> State:
    """Load the state of a pack's generators, for `next_word`."""
    start = STATE_WORDS * lane
    return (
        load(streams, start),
        load(streams, start + WIDTH),
        load(streams, start + 2 * WIDTH),
        load(streams, start + 3 * WIDTH),
    )


@inlined
def suspend(streams: Words, lane: int, state: State, active: Pack) -> None:
    """Store the state of a pack's generators, in the active lanes only."""
    mask = bit_mask(active)
    for part in range(STATE_WORDS):
        start = STATE_WORDS * lane + part * WIDTH
        before = load(streams, start)
        # This is where(active, state[part], before). But `where` would compile to a masked store,
        # which is slow on AMD processors with AVX2.
        changed_bits = (before ^ state[part]) & mask
        store(streams, start, before ^ changed_bits)


@inlined
def next_word(state: State) -> tuple[Pack, State]:
    """Take one step of xoshiro128++. Return a word for each lane, and the state after it."""
    a, b, c, d = state
    word = _rotate_left(a + d, 7) + a
    c ^= a
    d ^= b
    return word, (a ^ d, b ^ c, c ^ (b << 9), _rotate_left(d, 11))


@inlined
def one_word(streams: Words, lane: int) -> Pack:
    """Draw a word in every lane of a pack."""
    word, state = next_word(resume(streams, lane))
    for part in range(STATE_WORDS):
        store(streams, STATE_WORDS * lane + part * WIDTH, state[part])
    return word


@inlined
def three_words(streams: Words, lane: int, active: Pack) -> tuple[Pack, Pack, Pack]:
    """Draw three words in each lane of a pack. Only the active lanes' generators move on."""
    first, state = next_word(resume(streams, lane))
    second, state = next_word(state)
    third, state = next_word(state)
    suspend(streams, lane, state, active)
    return first, second, third


@inlined
def _rotate_left(word: Pack, bits: int) -> Pack:
    return (word << bits) | (word >> (32 - bits))
