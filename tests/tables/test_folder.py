"""An experiment's tables are loaded by their keys, and a damaged one is refused by name."""

import shutil

import pandas as pd
import pytest

import kmp
from kmp.quantities import TABLES
from kmp.study.plan import read_plan
from kmp.tables.folder import read_csv, write_csv
from kmp.verification.agreement import verify

from helpers.stages import write_tables
from helpers.studies import small, write_config


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The folder of an experiment that sweeps three parameters and has rows in every table."""
    folder = tmp_path_factory.mktemp("tables")
    config = small(
        {"build": ["trial"]},
        nu=[8, 2],
        cells=[2, 3],
        rate=[1, 2],
        pairs=True,
        histogram=True,
        average_from=4,
    )
    plan = read_plan([write_config(folder, config)])
    write_tables(plan.experiments["trial"], folder)
    return folder


@pytest.fixture
def folder(written, tmp_path):
    """A copy of that folder, which a test may change."""
    return shutil.copytree(written, tmp_path / "copy")


def test_rows_and_columns_may_be_in_any_order(folder):
    before = kmp.load(folder)
    for table in TABLES:
        path = folder / f"{table}.csv"
        shuffled = read_csv(path).sample(frac=1, random_state=0)
        write_csv(path, shuffled.iloc[:, ::-1])
    after = kmp.load(folder)

    pd.testing.assert_frame_equal(verify({"trial": after}), verify({"trial": before}))
    for table in TABLES:
        pd.testing.assert_frame_equal(
            getattr(after, table), getattr(before, table), check_like=True
        )


DAMAGES = {
    "missing": lambda lines: lines[:-1],
    "repeated": lambda lines: [*lines, lines[-1]],
    "semicolons": lambda lines: [line.replace(",", ";").replace(".", ",") for line in lines],
    "empty": lambda lines: [],
}


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("damage", DAMAGES)
def test_a_table_that_is_not_whole_is_named(folder, table, damage):
    path = folder / f"{table}.csv"
    lines = path.read_text().splitlines()
    path.write_text("\n".join(DAMAGES[damage](lines)))
    with pytest.raises(ValueError, match=rf"{table}\.csv .* Build again"):
        kmp.load(folder)


def test_a_damaged_description_is_named(folder):
    (folder / "experiment.json").write_text('{"format": 1, "ru')
    with pytest.raises(ValueError, match=r"experiment\.json is damaged\. Build again"):
        kmp.load(folder)
