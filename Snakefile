# Rebuild the paper's figures from config.yaml: snakemake --cores all
# The rules are in workflow/, and the Snakefiles that `kmp init` writes use them too.

import os
import sys
from pathlib import Path

# Use this checkout's package, here and in the jobs, whether or not one is installed.
SOURCE = str(Path(workflow.current_basedir, "src"))
sys.path.insert(0, SOURCE)
USUAL_PATH = os.getenv("PYTHONPATH")
NEW_PATH = f"{SOURCE}{os.pathsep}{USUAL_PATH}" if USUAL_PATH else SOURCE
os.environ.update(PYTHONPATH=NEW_PATH)


include: "workflow/main.smk"


rule all:
    input:
        plan.targets,
