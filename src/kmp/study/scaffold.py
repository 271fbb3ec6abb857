"""Making a new study's folder, for `kmp init`.

The folder gets a config, a Snakefile that uses the packaged workflow, and settings for Slurm.
The config is either the paper's, or a short *starter* with a schema for the user's editor.
"""

from collections.abc import Sequence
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
_SCHEMA = "config.schema.json"


def create_starter(folder: Path) -> list[Path]:
    """Write a study whose config is the short starter, and return the paths of its files."""
    return create(folder, config=paths.WORKFLOW / "starter.yaml", extras=[_SCHEMA])


def create(
    folder: Path, config: Path = paths.BUNDLE / "config.yaml", extras: Sequence[str] = ()
) -> list[Path]:
    """Write a study's files, and return their paths.

    It gets a copy of `config`, and of any `extras`, which are files of the folder workflow/.

    If any of them exists already, this writes nothing and raises a StudyError.
    """
    files = {folder / "config.yaml": config.read_text("utf-8"), folder / "Snakefile": _SNAKEFILE}
    for name in ["profiles/slurm/config.yaml", *extras]:
        files[folder / name] = (paths.WORKFLOW / name).read_text("utf-8")
    for path in files:
        if path.exists() or path.is_symlink():
            raise StudyError(f"{path} exists, so nothing was written. Choose another folder.")
    for path, text in files.items():
        write_text(path, text)
    return list(files)
