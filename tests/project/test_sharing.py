"""The recipes of docs/sharing.md work as they are written, on a tiny starter study.

The author, the co-author and the reader each have a folder of their own, so each can use only
what the recipe sends.
"""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from kmp.study import scaffold

from helpers.manual import blocks
from helpers.studies import ROOT, edit, shards

PAGE = ROOT / "docs/sharing.md"
# The page's `sh` blocks, in order.
STEPS = [
    "pack to look",
    "pack to work",
    "go on working",
    "spot check",
    "last build",
    "deposit",
    "rebuild",
    "compare",
]

# The tests share one build of the author's study, so they must run in one process.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("sharing")]


def shell(commands, folder):
    """Run commands in bash, stopping at the first that fails, and return all that they printed."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", commands],
        cwd=folder,
        env=os.environ | {"PATH": path},
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    assert done.returncode == 0, f"{commands}\n{done.stdout[-3000:]}"
    return done.stdout


def follow(step, folder):
    """Run one of the page's `sh` blocks in this folder, and return all that it printed."""
    commands_by_step = dict(zip(STEPS, blocks(PAGE, "sh"), strict=True))
    return shell(commands_by_step[step], folder)


def tables(study):
    return {path.name: path.read_bytes() for path in study.glob("results/chains/*.csv")}


def make_clone(folder):
    """Make a stand-in for a clone of the repository. Its `run` installs nothing."""
    folder.mkdir()
    shutil.copy(ROOT / "requirements.lock", folder)
    (folder / "run").write_text('#!/bin/sh\nexec "$@"\n')
    (folder / "run").chmod(0o755)
    settings = "-c user.name=test -c user.email=test@example.org -c commit.gpgsign=false"
    shell(f"git init; git add .; git {settings} commit --no-verify -m Start", folder)


@pytest.fixture(scope="module")
def author(tmp_path_factory):
    """The author's folder, which holds the clone `kmp` and the built study `my-study`."""
    folder = tmp_path_factory.mktemp("author")
    make_clone(folder / "kmp")
    scaffold.create_starter(folder / "my-study")
    config = folder / "my-study/config.yaml"
    edit(config, "realisations: 2e4", "realisations: 200\n    samples: 10")
    edit(config, "cells: 5", "cells: 3")
    edit(config, "nu: [1, 2, 4, 8]", "nu: [1, 2]")
    edit(config, "seed: 1", "formats: [pdf]\nseed: 1")
    follow("last build", folder)
    return folder


def test_a_co_author_who_only_looks_gets_the_report_with_the_figures(author):
    follow("pack to look", author)
    with tarfile.open(author / "to-look-at.tar.gz") as sent:
        names = set(sent.getnames())
    assert names >= {
        "results/report.html",
        "figures/correlations.pdf",
        "figures/data/correlations.csv",
        "figures/captions/correlations.txt",
    }


def test_a_co_author_gets_the_same_tables_without_simulating(author, tmp_path):
    follow("pack to work", author)
    shutil.copy(author / "to-work-on.tar.gz", tmp_path)
    study = tmp_path / "our-study"

    assert "reused" in follow("go on working", tmp_path)
    assert not shards(study)
    assert "cells.csv" in tables(study)
    assert tables(study) == tables(author / "my-study")
    assert "passed: 2 of 2" in follow("spot check", study)


def test_a_reader_rebuilds_the_study_from_the_deposit_alone(author, tmp_path, monkeypatch):
    follow("deposit", author)
    shutil.copy(author / "deposit.tar.gz", tmp_path)
    study = tmp_path / "rebuilt"

    console = follow("rebuild", tmp_path)
    assert "Verification passed" in console
    assert "passed: 2 of 2" in console
    assert not shards(study)
    assert tables(study) == tables(tmp_path / "deposit")
    assert follow("compare", study) == ""

    commit = shell("git rev-parse HEAD", author / "kmp")
    assert (tmp_path / "deposit/commit.txt").read_text() == commit
    assert (tmp_path / "deposit/code/requirements.lock").exists()

    (check_the_checksums,) = blocks(PAGE, "python")
    monkeypatch.chdir(study)
    exec(check_the_checksums, {})
    edit(tmp_path / "deposit/results/chains/cells.csv", "temperature", "altered")
    with pytest.raises(AssertionError, match=r"cells\.csv"):
        exec(check_the_checksums, {})
