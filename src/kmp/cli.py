"""The `kmp` command. Its imports wait until they are needed, so that `--help` answers at once."""

import argparse
import os
import shlex
import shutil
import sys
import sysconfig
from collections.abc import Sequence
from itertools import filterfalse
from pathlib import Path

from kmp import __version__
from kmp._util import requirements
from kmp._util.errors import WARNING, plain_errors


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="kmp", description="Start and plan studies of the KMP chain. snakemake builds them."
    )
    parser.add_argument("--version", action="version", version=f"kmp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    init = commands.add_parser("init", help="make a study folder; overwrites nothing")
    init.add_argument("folder", metavar="DIR", type=Path)

    plan = commands.add_parser("plan", help="check a config and list its runs; simulates nothing")
    plan.add_argument(
        "configs",
        metavar="CONFIG",
        type=Path,
        nargs="*",
        help="a study's folder or its config.yaml (default: the one here); other files are laid "
        "over it, as by snakemake --configfile",
    )
    plan.add_argument("--scale", help="draft or paper (default: the config's)")
    options = parser.parse_args(arguments)

    with plain_errors():
        requirements.check()
        (_init if options.command == "init" else _plan)(options)
        _check_cache()


def _check_cache() -> None:
    """Snakemake would fail on it before a word of ours is read."""
    from platformdirs import user_cache_path

    folder = user_cache_path("snakemake")
    if not os.access(next(filter(os.path.exists, [folder, *folder.absolute().parents])), os.W_OK):
        print(f"{WARNING}snakemake cannot write in {folder}. Set XDG_CACHE_HOME to another folder.")


def _init(options: argparse.Namespace) -> None:
    from kmp.study import scaffold

    for path in scaffold.create(options.folder):
        print(f"Wrote {path}")
    print(f"Next: cd {shlex.quote(str(options.folder))} && {_snakemake()} --cores all")


def _snakemake() -> str:
    """The command that starts the Snakemake beside this kmp.

    `uv tool install` and pipx put only kmp on the PATH. Any snakemake there cannot import it.
    """
    found = shutil.which("snakemake")
    own = Path(sysconfig.get_path("scripts"), "snakemake")
    if found and own.exists() and own.samefile(found):
        return "snakemake"
    return f"{shlex.quote(sys.executable)} -m snakemake"


def _plan(options: argparse.Namespace) -> None:
    from kmp.config.layers import Layers
    from kmp.config.reading import suits_snakemake
    from kmp.study import costs, left_over, manifest, outputs, summary
    from kmp.study.machine import usable_cores
    from kmp.study.plan import first_plan
    from kmp.study.remarks import remarks_on

    own = Path("config.yaml")
    files = [path / own if path.is_dir() else path for path in options.configs] or [own]
    if files[0].name != own.name and own.exists():
        files.insert(0, own)
    layers, plan = first_plan(Layers.read(files, {"scale": options.scale} if options.scale else {}))
    root, jobs = files[0].parent, []
    if not manifest.is_finished(plan, root):
        missing = [shard for shard in plan.shards.values() if not (root / shard.path).exists()]
        jobs = [costs.simulate(shard) for shard in missing if not costs.is_brief(shard)]
        jobs += [costs.simulate(*bundle) for bundle in costs.bundles(missing)]
        jobs += [costs.COMPILATION] * bool(jobs) + costs.after_simulation(plan)
    print(summary.describe(plan.config, plan.figures, plan.experiments, root, each_run=True))
    print(summary.estimate(jobs, usable_cores()))
    for remark in remarks_on(layers, plan.config, plan.experiments):
        print(f"  {remark}")
    earlier = list(left_over.find(plan, root, current=outputs.all_planned(plan)))
    for line in left_over.in_words(earlier, root):
        print(f"  {line}")
    for overlay in filterfalse(suits_snakemake, files[1:]):
        print(
            f"  {WARNING}snakemake --configfile will refuse {overlay}. Save it as UTF-8, with no "
            "tabs and with at least one key."
        )
