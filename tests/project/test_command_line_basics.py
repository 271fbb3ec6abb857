"""The commands `kmp init` and `kmp plan` do no harm, and `--help` and `--version` are quick."""

import subprocess
import sys

import pytest

from kmp.cli import main


@pytest.fixture
def study(here):
    """A new study in the working directory, whose name has a space."""
    main(["init", "my study"])
    return here / "my study"


def test_plan_shows_the_papers_counts_without_writing_a_file(here, study, capsys):
    files_before = sorted(here.rglob("*"))
    main(["plan", study.name, "--scale", "paper"])
    assert "1,000,000,000" in capsys.readouterr().out
    assert sorted(here.rglob("*")) == files_before


def test_init_writes_nothing_where_part_of_a_study_exists(study):
    (study / "config.yaml").unlink()
    with pytest.raises(SystemExit, match="Snakefile exists, so nothing was written"):
        main(["init", study.name])
    # The config is still missing, and `plan` says so.
    with pytest.raises(SystemExit, match=r"config\.yaml: No such file"):
        main(["plan", study.name])


@pytest.mark.parametrize("option", ["--help", "--version"])
def test_help_and_version_import_nothing_slow(option):
    program = f"import kmp.cli; kmp.cli.main([{option!r}])"
    command = [sys.executable, "-X", "importtime", "-c", program]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    imports = finished.stderr
    assert "kmp" in finished.stdout
    assert "numpy" not in imports
    assert "pydantic" not in imports
