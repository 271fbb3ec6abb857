"""The reference study's tables and some published shards, for tests/aarch64.sh."""

import platform
from pathlib import Path
from tempfile import TemporaryDirectory

from kmp.study.plan import read_plan
from kmp.study.reproduce import REFERENCE, compare

from helpers.stages import published_and_simulated, write_tables

with TemporaryDirectory() as folder:
    for name, runs in read_plan([REFERENCE / "config.yaml"]).experiments.items():
        print(f"{name} on {platform.machine()}", flush=True)
        write_tables(runs, Path(folder, name))
    print(compare(Path(folder)))

checksums = published_and_simulated("both_models_31", "both_models", "lopsided_32", "driven")
assert all(published == simulated for published, simulated in checksums), checksums
print(f"{len(checksums)} published shards match.")
