"""Making a new study's folder, for `kmp init`.

The folder gets a config, a Snakefile that uses the packaged workflow, and settings for Slurm.
"""

from pathlib import Path

from kmp._util.errors import StudyError
from kmp._util.files import write_text
from kmp.study import paths

_SNAKEFILE = """\
# A study of the KMP chain. Edit config.yaml, then run: snakemake --cores all

from kmp.study.paths import WORKFLOW


include: WORKFLOW / "main.smk"


rule all:
    input:
        plan.targets,
"""


def create(folder: Path, config: Path = paths.BUNDLE / "config.yaml") -> list[Path]:
    """Write a study's files, with a copy of `config`, and return their paths.

    If any of them exists already, this writes nothing and raises a StudyError.
    """
    profile = Path("profiles/slurm/config.yaml")
    files = {
        folder / "config.yaml": config.read_text("utf-8"),
        folder / "Snakefile": _SNAKEFILE,
        folder / profile: (paths.WORKFLOW / profile).read_text("utf-8"),
    }
    for path in files:
        if path.exists() or path.is_symlink():
            raise StudyError(f"{path} exists, so nothing was written. Choose another folder.")
    for path, text in files.items():
        write_text(path, text)
    return list(files)
