"""The `kmp` command. Its imports wait until they are needed, so that `--help` answers at once."""

import argparse
import os
import shlex
from collections.abc import Sequence
from pathlib import Path

from kmp import __version__


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="kmp", description="Start and plan studies of the KMP chain. snakemake builds them."
    )
    parser.add_argument("--version", action="version", version=f"kmp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    init = commands.add_parser("init", help="make a study folder; overwrites nothing")
    init.add_argument("folder", metavar="DIR", type=Path)

    plan = commands.add_parser("plan", help="check a config and print its cost; simulates nothing")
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

    from kmp.study.job import plain_errors

    with plain_errors():
        (_init if options.command == "init" else _plan)(options)


def _init(options: argparse.Namespace) -> None:
    from kmp.study import scaffold

    for path in scaffold.create(options.folder):
        print(f"Wrote {path}")
    print(f"Next: cd {shlex.quote(str(options.folder))} && snakemake --cores all")


def _plan(options: argparse.Namespace) -> None:
    from kmp.study.config import read_plan
    from kmp.study.summary import describe

    own = Path("config.yaml")
    files = [path / own if path.is_dir() else path for path in options.configs] or [own]
    if files[0].name != own.name and own.exists():
        files.insert(0, own)
    plan = read_plan(files, {"scale": options.scale} if options.scale else {})
    print(describe(plan, os.cpu_count() or 1, files[0].parent))
