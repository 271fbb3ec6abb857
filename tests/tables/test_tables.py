"""Tables are read by their keys, and follow from the one declaration of each quantity."""

import re
import shutil

import pandas as pd
import pytest

import kmp
from kmp.api import exact, measuring
from kmp.quantities import QUANTITIES, TABLES, Quantity, Unit
from kmp.study.plan import read_plan
from kmp.tables.folder import read_csv, write_csv
from kmp.verification.agreement import verify

from helpers.stages import write_tables
from helpers.studies import ROOT, small, write_config


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("tables")
    config = write_config(
        tmp_path,
        small(
            {"build": ["trial"]},
            nu=[8, 2],
            cells=[2, 3],
            rate=[1, 2],
            pairs=True,
            histogram=True,
            average_from=4,
        ),
    )
    write_tables(read_plan([config]).experiments["trial"], tmp_path)
    return tmp_path


@pytest.fixture
def folder(written, tmp_path):
    return shutil.copytree(written, tmp_path / "copy")


def test_rows_and_columns_may_be_in_any_order(folder):
    before = kmp.load(folder)
    for name in TABLES:
        rows = read_csv(folder / f"{name}.csv")
        write_csv(folder / f"{name}.csv", rows.sample(frac=1, random_state=0).iloc[:, ::-1])
    after = kmp.load(folder)
    pd.testing.assert_frame_equal(verify({"e": after}), verify({"e": before}))
    for name in TABLES:
        pd.testing.assert_frame_equal(getattr(after, name), getattr(before, name), check_like=True)


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    "change",
    [
        lambda lines: lines[:-1],
        lambda lines: [*lines, lines[-1]],
        lambda lines: [line.replace(",", ";").replace(".", ",") for line in lines],
        lambda lines: [],
    ],
    ids=["missing", "repeated", "semicolons", "empty"],
)
def test_a_table_that_is_not_whole_is_named(folder, table, change):
    path = folder / f"{table}.csv"
    path.write_text("\n".join(change(path.read_text().splitlines())))
    with pytest.raises(ValueError, match=rf"{table}\.csv .* Build again"):
        kmp.load(folder)


@pytest.mark.parametrize(("factor", "verdict"), [(4, "pass"), (4.4, "fail")])
def test_a_new_quantity_is_declared_measured_and_solved_and_no_more(monkeypatch, factor, verdict):
    def with_energy(arrays, nu):
        return arrays | {"energy": nu * arrays["temperature"]}

    estimate, in_time = measuring.estimate, exact.Solver.in_time
    monkeypatch.setitem(QUANTITIES, "energy", Quantity("energy", "cells", Unit(energy=1), "E"))
    monkeypatch.setattr(
        measuring, "estimate", lambda *a: [with_energy(x, factor) for x in estimate(*a)]
    )
    monkeypatch.setattr(exact.Solver, "in_time", lambda *a: with_energy(in_time(*a), 4))

    case = kmp.Chain([4] * 3, (0.5, 1.5), 4), kmp.Start.fixed(1), [0, 1, 2]
    measured = kmp.simulate(*case, realisations=5000, seed=1)
    assert measured.energy.shape == measured.error.energy.shape == kmp.solve(*case).energy.shape
    assert {"energy", "energy_error", "energy_exact"} < set(measured.to_frame("cells"))
    checks = verify({"e": kmp.tabulate(measured)}).set_index("quantity")
    assert checks.loc["energy", "verdict"] == verdict


def test_the_manual_has_every_table_with_its_keys_and_quantities():
    manual = (ROOT / "docs/results.md").read_text()
    for table, keys in TABLES.items():
        assert re.search(rf"^\| `{table}\.csv` \| `nu, {', '.join(keys)}` \|", manual, re.MULTILINE)
    assert all(f"`{each.column}`" in manual for each in QUANTITIES.values())
