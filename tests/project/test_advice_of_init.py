"""The command that `kmp init` advises really starts a build."""

import os
import subprocess
import sys
from pathlib import Path

from kmp.cli import main


def test_the_advised_command_works_where_snakemake_is_not_on_the_path(here, monkeypatch, capsys):
    monkeypatch.setenv("PATH", os.defpath)  # as after `uv tool install` or pipx
    main(["init", "a study"])
    advice = capsys.readouterr().out.splitlines()[-1].removeprefix("Next: ")
    done = subprocess.run(f"{advice} --list-rules", shell=True, capture_output=True, text=True)
    assert done.returncode == 0
    assert "simulate" in done.stdout


def test_the_advice_is_plain_snakemake_where_that_is_the_right_one(here, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent))
    main(["init", "study"])
    assert capsys.readouterr().out.endswith("Next: cd study && snakemake --cores all\n")
