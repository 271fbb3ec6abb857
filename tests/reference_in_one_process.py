"""The reference study's tables, without Snakemake or figures. tests/aarch64.sh runs this."""

import platform
from pathlib import Path
from tempfile import TemporaryDirectory

from stages import write_tables

from kmp.study.plan import read_plan
from kmp.study.reproduce import REFERENCE, compare

with TemporaryDirectory() as folder:
    for name, runs in read_plan([REFERENCE / "config.yaml"]).experiments.items():
        print(f"{name} on {platform.machine()}", flush=True)
        write_tables(runs, Path(folder, name))
    print(compare(Path(folder)))
