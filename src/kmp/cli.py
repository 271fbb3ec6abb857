"""The `kmp` command, which starts a study, lists its runs, and checks its reused data.

Snakemake, and not this command, builds the study.

Modules that need numpy or other libraries are imported inside the functions. So `--help` answers at
once, and `requirements.check` can report a missing or outdated library before an import fails.
"""

import argparse
import os
import shlex
import shutil
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from kmp import __version__
from kmp._util import requirements
from kmp._util.errors import WARNING, plain_errors

if TYPE_CHECKING:
    from kmp.config.layers import Layers
    from kmp.study.costs import Cost
    from kmp.study.plan import Plan
    from kmp.study.reuse import Reuse


def main(arguments: Sequence[str] | None = None) -> None:
    options = _parser().parse_args(arguments)
    with plain_errors():
        requirements.check()
        if options.command == "init":
            _init(options.folder, is_starter=options.starter)
            _check_cache()
        elif options.command == "plan":
            _plan(_config_files(options.configs), options.scale)
            _check_cache()
        else:
            _spot_check(options)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kmp",
        description="Set up and check a study of the Kipnis-Marchioro-Presutti (KMP) chain. A "
        "study is a folder whose config.yaml says what to simulate and draw.",
        epilog="To simulate and draw the figures, run `snakemake --cores all` in that folder.",
    )
    parser.add_argument("--version", action="version", version=f"kmp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    init = commands.add_parser("init", help="make a new study folder, without overwriting any file")
    init.add_argument("folder", metavar="DIR", type=Path, help="the folder for the new study")
    init.add_argument(
        "--starter",
        action="store_true",
        help="write a short example config instead of the paper's full one",
    )

    plan = commands.add_parser(
        "plan", help="check a config, and show what it would simulate and how long that would take"
    )
    _add_config_arguments(plan)

    spot_check = commands.add_parser(
        "spot-check",
        help="test the results that a config takes from elsewhere (its key `reuse`), by "
        "simulating a random sample of them again",
    )
    _add_config_arguments(spot_check)
    amount = spot_check.add_mutually_exclusive_group()
    amount.add_argument(
        "--seconds",
        type=_positive,
        default=60,
        help="roughly how many seconds to spend (default: 60)",
    )
    amount.add_argument(
        "--shards",
        type=_positive,
        help="how many shards (batches of realisations) to check, however long that takes",
    )
    return parser


def _add_config_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "configs",
        metavar="CONFIG",
        type=Path,
        nargs="*",
        help="a study's folder or its config.yaml (default: ./config.yaml); any further files "
        "override its keys, as with snakemake --configfile",
    )
    command.add_argument(
        "--scale",
        help="which of the config's numbers of realisations to use: draft or paper (default: the "
        "config's key `scale`)",
    )


def _positive(text: str) -> int:
    if not text.isdecimal() or not 1 <= float(text) <= 1e9:
        raise argparse.ArgumentTypeError(f"{text!r} is not valid: use a whole number from 1 up")
    return int(text)


def _check_cache() -> None:
    """Warn now if Snakemake cannot write in its cache, as it would fail before it loads kmp."""
    from platformdirs import user_cache_path

    cache = user_cache_path("snakemake")
    candidates = [cache, *cache.absolute().parents]
    # Unlike Path.exists, os.path.exists raises no error if a parent folder cannot be read.
    nearest_existing = next(path for path in candidates if os.path.exists(path))  # noqa: PTH110
    if not os.access(nearest_existing, os.W_OK):
        print(f"{WARNING}snakemake cannot write in {cache}. Set XDG_CACHE_HOME to another folder.")


def _init(folder: Path, *, is_starter: bool) -> None:
    from kmp.study import scaffold

    create = scaffold.create_starter if is_starter else scaffold.create
    for path in create(folder):
        print(f"Wrote {path}")
    print(f"Next: cd {shlex.quote(str(folder))} && {_snakemake()} --cores all")


def _snakemake() -> str:
    """The command that starts the Snakemake in kmp's own environment.

    After `uv tool install` or pipx, a snakemake on the PATH is a separate one, which lacks kmp.
    """
    on_the_path = shutil.which("snakemake")
    beside_kmp = Path(sysconfig.get_path("scripts"), "snakemake")
    if on_the_path and beside_kmp.exists() and beside_kmp.samefile(on_the_path):
        return "snakemake"
    return f"{shlex.quote(sys.executable)} -m snakemake"


def _config_files(given: list[Path]) -> list[Path]:
    """The study's config, and then the overlays: files that change some of its keys."""
    config_here = Path("config.yaml")
    if not given:
        return [config_here]
    files = [path / "config.yaml" if path.is_dir() else path for path in given]
    first_looks_like_an_overlay = files[0].name != "config.yaml"
    if first_looks_like_an_overlay and config_here.exists():
        return [config_here, *files]
    return files


def _read_study(files: list[Path], scale: str | None) -> "tuple[Layers, Plan, Reuse]":
    """Read and check a config and its overlays. The study is the folder of the first file."""
    from kmp.config.layers import Layers
    from kmp.study.plan import first_valid_plan
    from kmp.study.reuse import Reuse

    overrides = {"scale": scale} if scale else {}
    # An overlay that was written for an earlier release may have a second meaning to fall back on.
    readings = Layers.read(files, overrides)
    layers, plan = first_valid_plan(readings)
    return layers, plan, Reuse.of(layers, plan, root=files[0].parent)


def _spot_check(options: argparse.Namespace) -> None:
    from kmp.study.spot_check import spot_check

    _, plan, reuse = _read_study(_config_files(options.configs), options.scale)
    for line in spot_check(plan, reuse, seconds=options.seconds, count=options.shards):
        print(line, flush=True)


def _plan(files: list[Path], scale: str | None) -> None:
    from kmp.config.reading import suits_snakemake
    from kmp.study import left_over, outputs, summary
    from kmp.study.machine import usable_cores
    from kmp.study.remarks import remarks_on

    config, *overlays = files
    root = config.parent
    layers, plan, reuse = _read_study(files, scale)
    remaining = _costs_of_remaining_jobs(plan, reuse, root)

    description = summary.describe(
        plan.config, plan.figures, plan.experiments, root, each_run=True, reuse=reuse
    )
    print(description)
    print(summary.estimate(remaining, usable_cores()))
    for remark in reuse.remarks(plan.shards.values()):
        print(f"  {remark}")
    for remark in remarks_on(layers, plan.config, plan.experiments):
        print(f"  {remark}")

    outdated_files = list(left_over.find(plan, root, current=outputs.all_planned(plan)))
    for line in left_over.in_words(outdated_files, root):
        print(f"  {line}")

    for overlay in overlays:
        if not suits_snakemake(overlay):
            print(
                f"  {WARNING}snakemake --configfile will refuse {overlay}. Save it as UTF-8, with "
                "no tabs and with at least one key."
            )


def _costs_of_remaining_jobs(plan: "Plan", reuse: "Reuse", root: Path) -> "list[Cost]":
    """Estimate the jobs that Snakemake has still to run, without asking Snakemake."""
    from kmp.study import costs, manifest

    if manifest.is_finished(plan, reuse.folder_by_name(plan), root):
        return []
    reused = reuse.taken(plan.shards.values())
    not_stored = [shard for shard in plan.shards.values() if not (root / shard.path).exists()]
    missing = [shard for shard in not_stored if shard not in reused]

    # A shard is part of a run's realisations. A slow one has a job to itself. `bundles` picks out
    # the brief ones, and groups them into shared jobs.
    jobs = [costs.of_simulating(shard) for shard in missing if not costs.is_brief(shard)]
    jobs += [costs.of_simulating(*bundle) for bundle in costs.bundles(missing)]
    if jobs:
        jobs.append(costs.COMPILATION)
    return jobs + costs.after_simulation(plan)
