"""How long is the way from a fresh clone to Figs. 1-3? Run: ./run python benchmarks/fresh_clone.py

Each turn unpacks a commit into a new folder, and times two commands there: the first `./run`, up to
a Snakemake that starts, and then a build of the three figures on two cores. Only the download
caches are warm, so the kernel and the libraries are compiled afresh. This needs the package index.
"""

import argparse
import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from printing import print_heading, print_row
from timing import best, seconds_taken, unpack

# The draft is timed up to its figures, and the published build up to its verdict and report.
DRAFT = ["figures/fig1.pdf", "figures/fig2.pdf", "figures/fig3.pdf"]
PUBLISHED = ["--configfile", "examples/published.yaml"]


def install_and_build(scratch: Path, commit: str, build: list[str]) -> tuple[float, float]:
    """The seconds that a new copy of this commit takes to install, and then to build."""
    clone = unpack(commit, Path(mkdtemp(dir=scratch)))
    environment = os.environ | {
        "PYTHON": os.path.realpath(sys.executable),
        "KMP_VENV": str(clone / ".venv"),
        "XDG_CACHE_HOME": str(clone / ".cache"),
        "PIP_CACHE_DIR": str(scratch / "pip"),
        "UV_CACHE_DIR": str(scratch / "uv"),
    }

    def snakemake(*arguments: str) -> None:
        command = ["bash", "run", "snakemake", *arguments]
        done = subprocess.run(command, cwd=clone, env=environment, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(done.stderr)

    installing = seconds_taken(snakemake, "--version")
    building = seconds_taken(snakemake, "--cores", "2", *build)
    shutil.rmtree(clone)
    return installing, building


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="COMMIT", help="time that commit's draft too")
    parser.add_argument("--turns", type=int, default=3)
    options = parser.parse_args()

    ways = {"the published shards": ("HEAD", PUBLISHED), "the draft": ("HEAD", DRAFT)}
    if options.against:
        ways[f"the draft of {options.against}"] = (options.against, DRAFT)

    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        for commit in {commit for commit, _ in ways.values()}:
            install_and_build(scratch, commit, ["--version"])  # This warms the download caches.
        rivals = [partial(install_and_build, scratch, *way) for way in ways.values()]
        timings = best(rivals, options.turns)

    last_installing, last_building = timings[-1]  # Each ratio is to the last row.
    print_heading("Figs. 1 to 3 from", "install, seconds", "ratio", "build, seconds", "ratio")
    for name, (installing, building) in zip(ways, timings, strict=True):
        print_row(
            name,
            f"{installing:.0f}",
            f"{installing / last_installing:.2f}",
            f"{building:.0f}",
            f"{building / last_building:.2f}",
        )


if __name__ == "__main__":
    main()
