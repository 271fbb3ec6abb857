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
    """A function that gives the folder of a clean build of one of `CONFIGS`, by its index."""

    @cache
    def build(index):
        folder = new_study(tmp_path_factory.mktemp("clean"), CONFIGS[index])
        snakemake(folder)
        return folder

    return build


class History:
    """Each public method is one thing that may befall a study."""

    def __init__(self, folder, seed):
        self._folder = folder
        self.random = random.Random(seed)
        self.config_index = 0  # which of `CONFIGS` the study has

    def edit_the_config(self):
        others = [index for index in range(len(CONFIGS)) if index != self.config_index]
        self.config_index = self.random.choice(others)
        write_config(self._folder, CONFIGS[self.config_index])

    def touch(self):
        self.edit_the_config()
        snakemake(self._folder, "--touch")

    def build_one_target(self):
        self.edit_the_config()
        snakemake(self._folder, self.random.choice(["results/trial/cells.csv", "verify"]))

    def prune(self):
        snakemake(self._folder, "prune")

    def skew_the_clock(self):
        for path in self._files("results/**/*", "figures/*"):
            skewed = time.time() + self.random.uniform(-1e5, 1e5)
            os.utime(path, (skewed, skewed))

    def lose_snakemakes_records(self):
        shutil.rmtree(self._folder / ".snakemake", ignore_errors=True)

    def sort_a_table(self):
        for path in self._at_most_one("results/trial/cells.csv"):
            head, *rows = path.read_bytes().splitlines(keepends=True)
            self._overwrite(path, head + b"".join(sorted(rows, reverse=True)))

    def damage_files(self):
        for pattern in ("figures/*", "results/*.*", "results/shards/*/*", "results/build/*/**/*"):
            for path in self._at_most_one(pattern):
                self._overwrite(path, path.read_bytes()[:-9])

    def delete_a_file(self):
        for path in self._at_most_one("results/**/*", "figures/*"):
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
            time.sleep(self.random.uniform(0, 2))
        snakemake(self._folder, "--unlock")

    def _files(self, *patterns):
        files = []
        for pattern in patterns:
            files += [path for path in self._folder.glob(pattern) if path.is_file()]
        return sorted(files)

    def _at_most_one(self, *patterns):
        """A list with one of the files that match, chosen at random, if any does."""
        files = self._files(*patterns)
        return self.random.sample(files, min(len(files), 1))

    @staticmethod
    def _overwrite(path, data):
        """Change a file but keep its times, so that no clock could tell."""
        before = path.stat()
        path.write_bytes(data)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("seed", range(int(os.getenv("KMP_SEQUENCES", "1"))))
def test_a_random_history_ends_in_the_clean_build(clean, tmp_path, seed):
    folder = shutil.copytree(clean(0), tmp_path / "study")
    history = History(folder, seed)
    events = [name for name in vars(History) if not name.startswith("_")]
    history.random.shuffle(events)

    # Every event is played once, with a build after each one to four of them.
    while events:
        count = min(history.random.randint(1, 4), len(events))
        played = [events.pop() for _ in range(count)]
        for event in played:
            getattr(history, event)()
        snakemake(folder)

        delivered = deliverables(folder)
        expected = deliverables(clean(history.config_index))
        for other_format in {"figures/picture.png", "figures/picture.svg"} - expected.keys():
            delivered.pop(other_format, None)
        assert delivered == expected, played
