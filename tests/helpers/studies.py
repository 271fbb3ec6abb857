"""Small studies, and ways to build them, for the tests of the workflow.

A study is a folder with a config.yaml and a Snakefile. `small` gives a config that builds in a few
seconds, `new_study` makes the folder, and `snakemake` builds it.
"""

import copy
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import contextmanager, suppress
from pathlib import Path

import yaml

from kmp.study import scaffold

from helpers import warm_snakemake

ROOT = Path(__file__).parents[2]
SMALL = {
    "seed": 1,
    "formats": ["png"],
    "build": ["picture"],
    "experiments": {
        "trial": {
            "cells": 3,
            "nu": [4],
            "baths": [0.5, 1.5],
            "rate": "nu",
            "start": {"kind": "fixed", "temperature": 0},
            "duration": 10,
            "samples": 5,
            "realisations": {"draft": 2000, "paper": 3000},
        }
    },
    "figures": {"picture": {"kind": "profile", "experiment": "trial", "dpi": 50}},  # quick to save
}


def small(top=None, **experiment):
    """The small config, with changes: `top` to its top level, and keywords to its experiment."""
    config = copy.deepcopy(SMALL)
    config["experiments"]["trial"] |= experiment
    if top:
        config |= top
    return config


def varied():
    """The small config with more to check: every format, pairs, a cap on events, an awkward title.

    The cap lowers the draft's realisations from 2,000 to 1,500. The title would do harm if it were
    ever read as HTML, mathematics, a shell command, a wildcard or reStructuredText.
    """
    config = small(
        {"formats": ["pdf", "png", "svg"]}, max_events={"draft": 2.4e5, "paper": None}, pairs=True
    )
    title = "<script>$\\frac{a$ `rm -r x` {output} $(touch y) 'z' *b*_"
    config["figures"]["picture"]["title"] = title
    return config


def write_config(folder, config):
    """Write the folder's config.yaml, and return its path."""
    path = folder / "config.yaml"
    path.write_text(yaml.safe_dump(config, sort_keys=False))
    return path


def new_study(folder, config):
    """Make a study as `kmp init` does, but with this config, and return its folder."""
    scaffold.create(folder)
    write_config(folder, config)
    return folder


def new_checkout(folder, config):
    """A copy of the repository, for tests that edit the source."""
    # Python's compiled files are copied too, which saves a second. Those that another test's Python
    # is still writing have a longer name, and may vanish.
    for name in ("src", "workflow"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.pyc.*"))
    shutil.copy(ROOT / "Snakefile", folder)
    write_config(folder, config)
    return folder


def edit(path, old, new):
    """Replace some text, which must be there, wherever it occurs in a file."""
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def append(path, text):
    path.write_text(path.read_text() + text)


_NEW_SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def _with_cores(arguments, cores):
    return ["--cores", str(cores), *(str(argument) for argument in arguments)]


def snakemake(folder, *arguments, cores=2, ok=True, **options):
    """Run Snakemake in this folder, and return all that it printed.

    It must succeed, or with `ok=False` must fail. Any `options` go to `subprocess.run`, and then
    Snakemake gets a new Python, which is slower.
    """
    arguments = _with_cores(arguments, cores)
    if options:
        done = subprocess.run(
            [*_NEW_SNAKEMAKE, *arguments],
            cwd=folder,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            **options,
        )
        status = done.returncode
        output = done.stdout
    else:
        status, output = warm_snakemake.run(folder, arguments)
    assert (status == 0) == ok, output[-3000:] + _ends_of_logs(folder)
    return output


def _ends_of_logs(folder):
    logs = Path(folder).glob("results/logs/**/*.log")
    return "".join(log.read_text()[-2000:] for log in logs)


@contextmanager
def running(folder, *arguments, cores=2):
    """Start a build in a process group of its own, as a terminal would, and give its process.

    What it prints goes to console.txt in the folder. Whatever is left of it afterwards is killed.
    """
    with (folder / "console.txt").open("w") as console:
        build = subprocess.Popen(
            [*_NEW_SNAKEMAKE, *_with_cores(arguments, cores)],
            cwd=folder,
            stdout=console,
            stderr=console,
            start_new_session=True,
            # If the tests were started in the background, they would pass on a deafness to Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    try:
        yield build
    finally:
        with suppress(ProcessLookupError):
            os.killpg(build.pid, signal.SIGKILL)
        build.wait()


@contextmanager
def paused(folder, *arguments):
    """A build that has chosen its jobs and holds the lock. Afterwards it runs to its end."""
    with running(folder, *arguments) as build:
        wait_until(lambda: "Plan at" in (folder / "console.txt").read_text())
        build.send_signal(signal.SIGSTOP)
        yield build
        build.send_signal(signal.SIGCONT)
        build.wait()


def wait_until(condition, seconds=180):
    """Call `condition` until it gives a true value, and return that value."""
    deadline = time.monotonic() + seconds
    while True:
        value = condition()
        if value:
            return value
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def ran(folder):
    """How many jobs of each stage the last build in this folder had."""
    latest_log = max(folder.glob(".snakemake/log/*.log"))  # a log is named by its time
    return jobs(latest_log.read_text())


def would_run(folder, *arguments, **options):
    """How many jobs of each stage a dry run finds to do."""
    return jobs(snakemake(folder, "--dry-run", *arguments, **options))


def jobs(output):
    """How many jobs of each stage the table "Job stats" in Snakemake's output has.

    A rule such as `simulate_brief_1` counts for its stage, `simulate`.
    """
    table = re.search(r"Job stats:\n.*\n.*\n((?:\w+ +\d+\n)+)", output)
    if not table:
        return {}
    counts = Counter()
    for row in table[1].splitlines():
        rule, count = row.split()
        stage = re.sub(r"(_brief_\d+|_with_averages)$", "", rule)
        if stage not in ("all", "total"):
            counts[stage] += int(count)
    return dict(counts)


def deliverables(folder):
    """The bytes of every figure, table and record, by its path in the study."""
    paths = [*folder.glob("figures/**/*"), *folder.glob("results/*"), *folder.glob("results/*/*.*")]
    return {
        str(path.relative_to(folder)): path.read_bytes()
        for path in paths
        if path.is_file() and path.suffix != ".log" and path.parent.name != "build"
    }


def shards(folder):
    """When each shard was written, by its path."""
    return {path: path.stat().st_mtime_ns for path in folder.glob("results/shards/*/*.npz")}
