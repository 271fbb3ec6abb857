"""A build's tables are compared with the reference study's, and can renew them."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from kmp._util.errors import StudyError
from kmp.simulation import stream
from kmp.study import reproduce
from kmp.tables.folder import read_csv, write_csv

from helpers.studies import edit

pytestmark = pytest.mark.usefixtures("here")


@pytest.fixture
def results(here):
    """A copy of the reference study's tables, which stands for a build of it."""
    return shutil.copytree(reproduce.REFERENCE, here / "results")


@pytest.fixture
def reference(here):
    """A copy of the reference, which a test may renew."""
    return shutil.copytree(reproduce.REFERENCE, here / "reference")


@pytest.fixture
def edited_kernel(here, monkeypatch):
    """Pretend that the kernel has been edited, and keep the stream's record in a copy."""
    with monkeypatch.context() as patch:
        patch.setattr(stream, "RECORD", Path(shutil.copy(stream.RECORD, here)))
        patch.setattr(stream, "kernel_fingerprint", lambda: "edited")
        yield
    stream._record.cache_clear()


def scale_fifth_row(results, column, factor):
    cells = read_csv(results / "three/cells.csv")
    cells.loc[4, column] *= factor
    write_csv(results / "three/cells.csv", cells)


def lose_a_table_and_a_column(results):
    (results / "single/bonds.csv").unlink()
    edit(results / "three/pairs.csv", "correlation_error", "error")


@pytest.mark.parametrize(
    ("column", "factor"),
    [("spread", 1 + 3e-16), ("spread_error", np.nan), ("spread_exact", 1 + 1e-7)],
)
def test_a_difference_is_named_by_its_file_column_and_row(results, column, factor):
    scale_fifth_row(results, column, factor)
    with pytest.raises(StudyError, match=rf"three/cells.csv: column {column}, row 5 \(line 6\)"):
        reproduce.compare(results)


def test_theory_may_differ_by_rounding(results):
    scale_fifth_row(results, "spread_exact", 1 + 1e-12)
    assert "Reproduced" in reproduce.compare(results)


@pytest.mark.parametrize(("old", "new"), [("hidden", "direct"), ("hidden", ""), (",0,", ",none,")])
def test_text_is_compared_too(old, new):
    for folder in ("results", "reference"):
        shutil.copytree(reproduce.REFERENCE / "hidden", Path(folder, "hidden"))
    edit(Path("results/hidden/cells.csv"), old, new)
    with pytest.raises(StudyError, match=r"cells\.csv: column \w+, row 1 .* and should be"):
        reproduce.compare(Path("results"), Path("reference"))


def test_a_missing_table_or_column_is_noticed(results, reference):
    lose_a_table_and_a_column(results)
    both_problems = r"(?s)single/bonds.csv: in only one.*three/pairs.csv: the columns"
    with pytest.raises(StudyError, match=both_problems):
        reproduce.compare(results, reference)


def test_renewing_mends_a_missing_table_or_column(results, reference, edited_kernel):
    lose_a_table_and_a_column(results)
    reproduce.renew(results, reference)
    assert "Reproduced" in reproduce.compare(results, reference)


@pytest.mark.parametrize(
    ("column", "is_kept"), [("new", True), ("heat_exact", True), ("heat", False)]
)
def test_renewing_keeps_the_stream_only_if_no_measured_value_changed(
    results, reference, edited_kernel, column, is_kept
):
    released = stream.recorded_stream()
    assert stream.current_stream() == "edited"
    bonds = read_csv(results / "three/bonds.csv")
    bonds[column] = 1.0
    write_csv(results / "three/bonds.csv", bonds)

    message = reproduce.renew(results, reference)
    if is_kept:
        assert "CHANGED" not in message
        assert stream.current_stream() == released
    else:
        assert "CHANGED" in message
        assert stream.current_stream() == "edited"
