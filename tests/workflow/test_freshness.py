"""A build that exits 0 equals a clean one, whatever came before it.

Only a figure in a format that is no longer asked for may be left beside it.
KMP_SEQUENCES sets how many random histories are played.
"""

import os
import random
import shutil
import time
from functools import cache

import pytest

from helpers.studies import (
    deliverables,
    new_study,
    paused,
    running,
    small,
    snakemake,
    wait_until,
    write_config,
)

FIGURE = {"kind": "correlation", "experiment": "trial"}
CONFIGS = [
    small(),
    small({"seed": 2}),
    small(baths=[5, 1]),
    small({"formats": ["svg"], "figures": {"picture": FIGURE | {"cell": 2}}}),
]

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("freshness")]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    """The folder of a clean build of one of the configs."""

    @cache
    def build(choice):
        folder = new_study(tmp_path_factory.mktemp("clean"), CONFIGS[choice])
        snakemake(folder)
        return folder

    return build


class History:
    """Each public method is one thing that may befall a study."""

    def __init__(self, folder, seed):
        self._folder, self._random, self._choice = folder, random.Random(seed), 0

    def edit_the_config(self):
        self._choice = self._random.choice([n for n in range(len(CONFIGS)) if n != self._choice])
        write_config(self._folder, CONFIGS[self._choice])

    def touch(self):
        self.edit_the_config()
        snakemake(self._folder, "--touch")

    def build_one_target(self):
        self.edit_the_config()
        snakemake(self._folder, self._random.choice(["results/trial/cells.csv", "verify"]))

    def prune(self):
        snakemake(self._folder, "prune")

    def skew_the_clock(self):
        for path in self._files("results/**/*", "figures/*"):
            os.utime(path, (time.time() + self._random.uniform(-1e5, 1e5),) * 2)

    def lose_snakemakes_records(self):
        shutil.rmtree(self._folder / ".snakemake", ignore_errors=True)

    def sort_a_table(self):
        for path in self._some("results/trial/cells.csv"):
            head, *rows = path.read_bytes().splitlines(keepends=True)
            self._overwrite(path, head + b"".join(sorted(rows, reverse=True)))

    def damage_files(self):
        for pattern in ("figures/*", "results/*.*", "results/shards/*/*", "results/build/*/**/*"):
            for path in self._some(pattern):
                self._overwrite(path, path.read_bytes()[:-9])

    def delete_a_file(self):
        for path in self._some("results/**/*", "figures/*"):
            path.unlink()

    def meddle_during_a_build(self):
        with paused(self._folder, "--forcerun", "tabulate") as build:
            self.edit_the_config()
            snakemake(self._folder, "--dry-run")
            for target in ("all", "prune", "clean", "--touch"):
                assert "holds its lock" in snakemake(self._folder, target, ok=False)
        assert build.returncode == 0, (self._folder / "console.txt").read_text()

    def kill_a_build(self):
        self.edit_the_config()
        with running(self._folder, "--forcerun", "solve"):
            wait_until(lambda: "Plan at" in (self._folder / "console.txt").read_text())
            time.sleep(self._random.uniform(0, 2))
        snakemake(self._folder, "--unlock")

    def _files(self, *patterns):
        return sorted(p for each in patterns for p in self._folder.glob(each) if p.is_file())

    def _some(self, *patterns):
        files = self._files(*patterns)
        return self._random.sample(files, min(len(files), 1))

    @staticmethod
    def _overwrite(path, data):
        """So that no clock could tell."""
        before = path.stat()
        path.write_bytes(data)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("seed", range(int(os.getenv("KMP_SEQUENCES", "2"))))
def test_a_random_history_ends_in_the_clean_build(clean, tmp_path, seed):
    folder = shutil.copytree(clean(0), tmp_path / "study")
    history, events = History(folder, seed), [name for name in vars(History) if name[0] != "_"]
    history._random.shuffle(events)
    while events:
        played = [events.pop() for _ in range(min(history._random.randint(1, 4), len(events)))]
        for event in played:
            getattr(history, event)()
        snakemake(folder)
        found, wanted = deliverables(folder), deliverables(clean(history._choice))
        for other_format in {"figures/picture.png", "figures/picture.svg"} - wanted.keys():
            found.pop(other_format, None)
        assert found == wanted, played
