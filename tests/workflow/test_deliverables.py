"""What a whole build delivers: its tables, figures, report and manifest. conftest.py builds it."""

import hashlib
import json
import re

import numpy as np
import pandas as pd
import pytest

import kmp
from kmp.tables.folder import read_csv

from helpers.studies import ROOT, deliverables, ran, shards, snakemake, varied

pytestmark = pytest.mark.xdist_group("workflow")


@pytest.fixture
def manifest(built):
    return json.loads((built / "results/manifest.json").read_text())


@pytest.fixture
def report(built):
    return (built / "results/report.html").read_text()


@pytest.fixture
def svg(built):
    return (built / "figures/picture.svg").read_text()


def test_a_first_build_runs_every_stage(built):
    assert {"simulate", "aggregate", "solve", "tabulate", "plot", "verify"} <= set(ran(built))


def test_the_tables_are_those_of_the_python_api(built):
    chain = kmp.Chain([4] * 3, baths=(0.5, 1.5), rate=4)
    times = np.linspace(0, 10, 6)
    measured = kmp.simulate(chain, kmp.Start.fixed(0), times, realisations=1500, seed=1, pairs=True)
    tables = kmp.load(built / "results/trial")
    for name in ("cells", "pairs", "bonds", "transport"):
        expected = measured.to_frame(name).assign(realisations_requested=2000)
        pd.testing.assert_frame_equal(getattr(tables, name), expected, check_exact=True)


def test_the_manifest_records_what_the_build_was_made_from(manifest):
    assert manifest["format"] == 1
    assert manifest["seed"] == 1
    assert manifest["config"]["experiments"]["trial"]["baths"] == [0.5, 1.5]
    assert manifest["versions"]["numpy"] == np.__version__


def test_the_manifest_has_the_checksum_of_every_file_made_before_it(built, manifest):
    files = deliverables(built)
    del files["results/manifest.json"]
    del files["results/verified.txt"]
    checksums = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    assert manifest["sha256"] == checksums


def test_a_figures_numbers_are_defined_for_latex(built):
    numbers = (built / "results/numbers.tex").read_text()
    assert r"\kmpdefine{picture/temperature/nu=4}{error}" in numbers


def test_the_report_has_the_verdict(report):
    assert "Verification passed" in report


def test_the_report_needs_no_other_file(report):
    links = re.findall(r'(?:src|href)="(.*?)"', report)
    assert all(link.startswith(("data:", "#")) for link in links)


def test_a_cap_on_events_is_told_in_the_report_but_not_in_the_figure(report, svg):
    assert "lowered by max_events to 1,500" in report
    assert "max_events" not in svg


def test_a_title_stays_text(built, report, svg):
    assert "<script" not in report
    assert "&lt;script&gt;$\\frac{a$" in report
    assert "$\\frac{a$" in svg
    assert not (built / "y").exists()  # which a shell would have made of `$(touch y)`


def test_snakemakes_own_report_has_the_captions(study):
    snakemake(study, "--report", "report.html")
    page = (study / "report.html").read_text()
    assert "band reaches one measured" in page
    assert "<script>$" not in page


def test_a_second_build_from_elsewhere_on_one_core_gives_the_same_bytes(built, tmp_path):
    (tmp_path / "matplotlibrc").write_text("font.size: 30\naxes.grid: True\n")
    snakemake(ROOT, "-s", built / "Snakefile", "--directory", tmp_path, cores=1)
    assert deliverables(tmp_path) == deliverables(built)


def test_clean_removes_only_what_was_generated(study):
    mine = {"figures/mine.png": b"a", "results/README.md": b"b", "results/trial/notes.txt": b"c"}
    for name, data in mine.items():
        (study / name).write_bytes(data)
    snakemake(study, "clean")
    assert deliverables(study) == mine
    assert not shards(study)


def test_a_figure_comes_with_the_data_that_it_shows(built):
    data = read_csv(built / "figures/data/picture.csv")
    band = data.query("series == 'cell 1' and role == 'measured'")
    table = kmp.load(built / "results/trial").cells.query("cell == 1")
    assert band["y"].tolist() == table["temperature"].tolist()
    assert band["spread"].tolist() == table["spread"].tolist()


def test_a_caption_has_the_title_the_drawing_and_the_settings(built):
    caption = (built / "figures/captions/picture.txt").read_text()
    assert caption.startswith(varied()["figures"]["picture"]["title"])
    assert "The temperatures of the cells against time." in caption
    assert caption.endswith("lowered by max_events to 1,500.\n")


def test_a_builds_tables_know_their_seed(built):
    assert kmp.load(built / "results/trial").seed == 1
