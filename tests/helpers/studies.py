"""Small studies, and ways to build them, for the tests of the workflow."""

import copy
import os
import re
import shutil
import signal
import subprocess
import sys
import time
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
    "figures": {"picture": {"kind": "profile", "experiment": "trial"}},
}


def small(top=None, **experiment):
    """The small config, with some keys of its experiment and of its top level changed."""
    config = copy.deepcopy(SMALL)
    config["experiments"]["trial"] |= experiment
    return config | (top or {})


def write_config(folder, config):
    path = folder / "config.yaml"
    path.write_text(yaml.safe_dump(config, sort_keys=False))
    return path


def new_study(folder, config):
    scaffold.create(folder)
    write_config(folder, config)
    return folder


def new_checkout(folder, config):
    """A copy of the repository, for tests that edit the source."""
    for name in ("src", "workflow"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", folder)
    write_config(folder, config)
    return folder


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def command(*arguments, cores=2):
    return [sys.executable, "-m", "snakemake", "--cores", str(cores), *map(str, arguments)]


def snakemake(folder, *arguments, cores=2, ok=True, **options):
    """Run it, and return all that it printed. `options` are for a new process."""
    line = command(*arguments, cores=cores)
    if options:
        both = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        done = subprocess.run(line, cwd=folder, text=True, **both, **options)
        status, output = done.returncode, done.stdout
    else:
        status, output = warm_snakemake.run(folder, line[3:])
    logs = "".join(path.read_text()[-2000:] for path in Path(folder).glob("results/logs/**/*.log"))
    assert (status == 0) == ok, output[-3000:] + logs
    return output


@contextmanager
def running(folder, *arguments, **options):
    """A build in a process group of its own, as a terminal would start it."""
    with (folder / "console.txt").open("w") as console:
        build = subprocess.Popen(
            command(*arguments, **options),
            cwd=folder,
            stdout=console,
            stderr=console,
            start_new_session=True,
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
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return found


def ran(folder):
    """How many jobs of each rule the last build here had."""
    return jobs(max(folder.glob(".snakemake/log/*.log")).read_text())


def would_run(folder, *arguments, **options):
    return jobs(snakemake(folder, "--dry-run", *arguments, **options))


def jobs(output):
    table = re.search(r"Job stats:\n.*\n.*\n((?:\w+ +\d+\n)+)", output)
    counts = {}
    for rule, count in re.findall(
        r"(\w+?)(?:_brief_\d+|_with_averages)? +(\d+)", table[1] if table else ""
    ):
        counts[rule] = counts.get(rule, 0) + int(count)
    return {rule: count for rule, count in counts.items() if rule not in ("all", "total")}


def deliverables(folder):
    """The bytes of every figure, table and record."""
    paths = [*folder.glob("figures/*"), *folder.glob("results/*"), *folder.glob("results/*/*.*")]
    return {
        str(p.relative_to(folder)): p.read_bytes()
        for p in paths
        if p.is_file() and p.suffix != ".log" and p.parent.name != "build"
    }


def shards(folder):
    """When each shard was written."""
    return {path: path.stat().st_mtime_ns for path in folder.glob("results/shards/*/*.npz")}
