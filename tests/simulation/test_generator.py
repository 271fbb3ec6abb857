"""The generators of random bits give their authors' reference outputs."""

import numba
import numpy as np
import pytest

from kmp.simulation.compiled import generator
from kmp.simulation.compiled.simd import lane_numbers, store
from kmp.simulation.work import WIDTH


@numba.njit
def draw_with_lane_0_inactive(streams, out):
    for draw in range(len(out)):
        word, state = generator.next_word(generator.resume(streams, 0))
        generator.suspend(streams, 0, state, active=lane_numbers() > 0)
        store(out[draw], 0, word)


@numba.njit
def seed_first_pack(streams, key):
    generator.seed_streams(streams, lane=0, key=key, first_realisation=0)


@pytest.fixture(scope="module")
def words():
    """Give ten words of each lane, [draw, lane], from the state 1, 2, 3, 4."""
    streams = np.repeat(np.uint32([1, 2, 3, 4]), WIDTH)
    out = np.zeros((10, WIDTH), np.uint32)
    draw_with_lane_0_inactive(streams, out)
    return out


@pytest.mark.xdist_group("xoshiro")
def test_xoshiro_gives_its_reference_outputs(words):
    # These are from xoshiro128plusplus.c, as the tests of Rust's `rand` record them.
    assert words[:5, 1].tolist() == [641, 1573767, 3222811527, 3517856514, 836907274]
    assert words[5:, 1].tolist() == [4247214768, 3867114732, 1355841295, 495546011, 621204420]


@pytest.mark.xdist_group("xoshiro")
def test_an_inactive_lane_does_not_move_on(words):
    assert set(words[:, 0]) == {641}


def test_streams_are_seeded_with_splitmix_reference_outputs():
    streams = np.zeros(4 * WIDTH, np.uint32)
    seed_first_pack(streams, key=(np.uint64(1234567), np.uint64(0)))
    low, high = streams.reshape(4, WIDTH)[:2].astype(np.uint64)
    outputs = (high << np.uint64(32)) | low
    expected = [6457827717110365317, 3203168211198807973, 9817491932198370423, 4593380528125082431]
    assert outputs[:4].tolist() == expected
