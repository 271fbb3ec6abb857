"""The Snakefile's side of a build: read the config once, and freeze it for the jobs."""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from kmp.files import write_text
from kmp.fingerprint import fingerprint
from kmp.study import housekeeping, paths, progress, recipes, summary
from kmp.study.config import read_plan
from kmp.study.job import FROZEN, frozen_plan, plain_errors
from kmp.study.plan import Plan

_CHORES = {"clean", "prune", "reproduce", "renew_reference", "--unlock", "--lint", "--report"}


def open_study(workflow: Any) -> Plan:
    """The plan of the config.yaml beside the Snakefile, with what the command line adds to it."""
    with plain_errors():
        # A cluster job reads the Snakefile again, perhaps long after the config was edited.
        if not workflow.is_main_process and FROZEN in os.environ:
            return frozen_plan()

        own, settings = Path(workflow.basedir) / "config.yaml", workflow.config_settings
        files = [own, *settings.configfiles]
        plan = read_plan(files, dict(settings.config))
        text = plan.config.model_dump_json()
        frozen = paths.FROZEN_CONFIGS / f"{fingerprint(text)}.json"
        write_text(frozen, text)
        os.environ[FROZEN] = str(frozen.absolute())
        recipes.refresh(plan)

        if _CHORES.isdisjoint(sys.argv):
            cores = workflow.resource_settings.cores
            print(summary.describe(plan, cores if isinstance(cores, int) else 1), file=sys.stderr)
            here = Path("config.yaml")
            if here.exists() and not any(map(here.samefile, files)):
                print(f"  Read {own}, not {here.absolute()}: see --configfile.", file=sys.stderr)
        return plan


def start(workflow: Any, plan: Plan) -> None:
    """What happens once a build is under way and holds its lock."""
    if _CHORES.isdisjoint(sys.argv):
        for remark in housekeeping.drop_outdated(plan):
            print(remark, file=sys.stderr)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt_jobs_too)
    wanted = {str(path) for job in workflow.dag.needrun_jobs() for path in job.output}
    progress.follow([shard for shard in plan.shards.values() if shard.path in wanted])


def _interrupt_jobs_too(*_: object) -> None:
    """A terminal signals every process. An editor may signal only Snakemake, which would wait."""
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.send_signal(signal.SIGINT)
    raise KeyboardInterrupt
