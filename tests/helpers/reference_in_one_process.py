"""Check the reference study's tables and some published shards, without Snakemake.

tests/aarch64.sh runs this script on an emulated processor, which must give the same bits.
"""

import platform
from pathlib import Path
from tempfile import TemporaryDirectory

from kmp.study.plan import read_plan
from kmp.study.reproduce import REFERENCE, compare

from helpers.stages import published_and_simulated, write_tables

plan = read_plan([REFERENCE / "config.yaml"])
with TemporaryDirectory() as folder:
    for name, runs in plan.experiments.items():
        print(f"{name} on {platform.machine()}", flush=True)
        write_tables(runs, Path(folder, name))
    print(compare(Path(folder)))

checksums = published_and_simulated("both_models_31", "both_models", "lopsided_32", "driven")
assert all(published == simulated for published, simulated in checksums), checksums
print(f"{len(checksums)} published shards match.")
