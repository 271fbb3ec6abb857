"""A checked .npz file, such as a shard, is read only if it is whole and is what its name says."""

from pathlib import Path

import numpy as np
import pytest

from kmp._util import checked_npz, files
from kmp._util.errors import StudyError

pytestmark = pytest.mark.usefixtures("here")


@pytest.fixture
def stored():
    checked_npz.write("a.npz", "run/0-8", {"x": np.arange(3.0)})
    return Path("a.npz")


def test_the_arrays_come_back_as_they_were_written(stored):
    assert checked_npz.read("a.npz", "run/0-8")["x"].tolist() == [0, 1, 2]


def test_numpy_alone_can_read_the_file(stored):
    with np.load(stored, allow_pickle=False) as plain:
        assert plain["format"] == files.FORMAT
        assert plain["x"][2] == 2


def test_an_array_that_would_need_a_pickle_is_refused():
    with pytest.raises(ValueError, match="pickle"):
        checked_npz.write("b.npz", "run/0-8", {"x": np.array([{}])})


def test_any_changed_or_missing_byte_is_noticed(stored):
    whole = stored.read_bytes()
    for position in range(len(whole)):
        truncated = whole[:position]
        flipped = bytearray(whole)
        flipped[position] ^= 1
        for damaged in (truncated, flipped):
            stored.write_bytes(damaged)
            with pytest.raises(StudyError, match=r"a\.npz is truncated or altered"):
                checked_npz.read("a.npz", "run/0-8")


def test_a_file_that_was_made_under_another_name_is_refused(stored):
    with pytest.raises(StudyError, match=r"a\.npz is foreign: it was made as run/0-8"):
        checked_npz.read("a.npz", "run/8-16")


def test_a_later_format_is_refused(stored, monkeypatch):
    monkeypatch.setattr(checked_npz, "FORMAT", 0)
    with pytest.raises(StudyError, match="has format 1"):
        checked_npz.read("a.npz", "run/0-8")
