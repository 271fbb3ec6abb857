"""A failure never leaves half of a file."""

import pytest

from kmp._util import files


def test_a_file_keeps_its_old_bytes_until_the_new_ones_are_whole(here):
    path = here / "table.csv"
    files.write_text(path, "old")
    with pytest.raises(OSError, match=r"table\.csv"), files.replacing(path) as stream:
        stream.write(b"half")
        stream.flush()
        assert path.read_text() == "old"
        raise OSError(28, "No space left on device")
    assert path.read_text() == "old"
    assert list(here.iterdir()) == [path]
