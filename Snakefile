# Rebuild the paper's figures from config.yaml: snakemake --cores all
# The rules are in workflow/, where studies made by `kmp init` find them too.

import os
import sys
from pathlib import Path

# Use this checkout's package, here and in the jobs, whether or not one is installed.
SOURCE = str(Path(workflow.current_basedir, "src"))
sys.path.insert(0, SOURCE)
os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [SOURCE, os.getenv("PYTHONPATH")])))


include: "workflow/main.smk"


rule all:
    input:
        plan.targets,
