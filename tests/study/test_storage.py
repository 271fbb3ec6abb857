"""Stored files are whole, are what their names say, and are compared as promised."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from kmp._util import checked_npz, files
from kmp._util.errors import StudyError
from kmp.simulation import stream
from kmp.study import reproduce
from kmp.tables import folder as tables

from helpers.studies import edit

pytestmark = pytest.mark.usefixtures("here")


@pytest.fixture
def stored():
    checked_npz.write("a.npz", "run/0-8", {"x": np.arange(3.0)})
    return Path("a.npz")


def test_a_shard_is_a_plain_npz(stored):
    assert checked_npz.read("a.npz", "run/0-8")["x"].tolist() == [0, 1, 2]
    with np.load(stored, allow_pickle=False) as plain:
        assert plain["format"] == files.FORMAT and plain["x"][2] == 2
    with pytest.raises(ValueError, match="pickle"):
        checked_npz.write("b.npz", "run/0-8", {"x": np.array([{}])})


def test_any_changed_or_missing_byte_is_noticed(stored):
    whole = stored.read_bytes()
    for at in range(len(whole)):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            stored.write_bytes(damaged)
            with pytest.raises(StudyError, match=r"a\.npz is truncated or altered"):
                checked_npz.read("a.npz", "run/0-8")


def test_a_foreign_shard_and_a_later_format_are_refused(stored, monkeypatch):
    with pytest.raises(StudyError, match=r"a\.npz is foreign: it was made as run/0-8"):
        checked_npz.read("a.npz", "run/8-16")
    monkeypatch.setattr(checked_npz, "FORMAT", 0)
    with pytest.raises(StudyError, match="has format 1"):
        checked_npz.read("a.npz", "run/0-8")


def test_a_file_keeps_its_old_bytes_until_the_new_ones_are_whole(here):
    path = here / "table.csv"
    files.write_text(path, "old")
    with pytest.raises(OSError, match=r"table\.csv"), files.replacing(path) as half:
        half.write(b"half")
        half.flush()
        assert path.read_text() == "old"
        raise OSError(28, "No space left on device")
    assert path.read_text() == "old" and list(here.iterdir()) == [path]


@pytest.mark.parametrize(
    ("column", "factor", "agrees"),
    [
        ("spread", 1 + 3e-16, False),
        ("spread_error", np.nan, False),
        ("spread_exact", 1 + 1e-12, True),
        ("spread_exact", 1 + 1e-7, False),
    ],
)
def test_reproduce_names_the_file_column_and_row(here, column, factor, agrees):
    results = shutil.copytree(reproduce.REFERENCE, here / "results")
    cells = tables.read_csv(results / "three/cells.csv")
    cells.loc[4, column] *= factor
    tables.write_csv(results / "three/cells.csv", cells)
    if agrees:
        assert "Reproduced" in reproduce.compare(results)
    else:
        with pytest.raises(
            StudyError, match=rf"three/cells.csv: column {column}, row 5 \(line 6\)"
        ):
            reproduce.compare(results)


@pytest.fixture
def record(here, monkeypatch):
    """A copy of the stream's record, for a kernel that has been edited."""
    released = stream.recorded()
    with monkeypatch.context() as patch:
        patch.setattr(stream, "RECORD", Path(shutil.copy(stream.RECORD, here)))
        patch.setattr(stream, "kernel_fingerprint", lambda: "edited")
        yield released
    stream._record.cache_clear()


@pytest.mark.parametrize(
    ("column", "is_kept"), [("new", True), ("heat_exact", True), ("heat", False)]
)
def test_renewing_keeps_the_stream_only_if_no_measured_value_changed(here, record, column, is_kept):
    results, reference = (shutil.copytree(reproduce.REFERENCE, here / name) for name in "ab")
    path = results / "three/bonds.csv"
    tables.write_csv(path, tables.read_csv(path).assign(**{column: 1.0}))
    assert stream.current() == "edited"
    assert ("CHANGED" not in reproduce.renew(results, reference)) == is_kept
    assert stream.current() == (record if is_kept else "edited")


def test_reproduce_notices_a_missing_table_or_column_and_renewing_mends_it(here, record):
    results, reference = (shutil.copytree(reproduce.REFERENCE, here / name) for name in "ab")
    (results / "single/bonds.csv").unlink()
    edit(results / "three/pairs.csv", "correlation_error", "error")
    with pytest.raises(
        StudyError, match=r"(?s)single/bonds.csv: in only one.*three/pairs.csv: the columns"
    ):
        reproduce.compare(results, reference)
    reproduce.renew(results, reference)
    assert "Reproduced" in reproduce.compare(results, reference)


@pytest.mark.parametrize(("old", "new"), [("hidden", "direct"), ("hidden", ""), (",0,", ",none,")])
def test_reproduce_compares_text_too(old, new):
    for folder in ("results", "reference"):
        shutil.copytree(reproduce.REFERENCE / "hidden", Path(folder, "hidden"))
    edit(Path("results/hidden/cells.csv"), old, new)
    with pytest.raises(StudyError, match=r"cells\.csv: column \w+, row 1 .* and should be"):
        reproduce.compare(Path("results"), Path("reference"))
