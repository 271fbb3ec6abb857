# Rebuild the paper's figures from config.yaml: snakemake --cores all
# The rules are in workflow/, where studies made by `kmp init` find them too.

import os
import sys
from pathlib import Path

# Use this checkout's package, here and in the jobs, whether or not one is installed.
SOURCE = str(Path(workflow.current_basedir, "src"))
sys.path.insert(0, SOURCE)
USUAL_PATH = os.getenv("PYTHONPATH")
os.environ.update(PYTHONPATH=f"{SOURCE}{os.pathsep}{USUAL_PATH}" if USUAL_PATH else SOURCE)


include: "workflow/main.smk"


rule all:
    input:
        plan.targets,
