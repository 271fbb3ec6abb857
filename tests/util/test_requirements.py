"""An environment that cannot work gets one line."""

import os
import subprocess
import sys
import tomllib

import pytest

from kmp._util import requirements
from kmp.cli import main

from helpers.studies import ROOT, new_study, small, snakemake


def test_the_bounds_are_those_of_pyproject():
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    checked = {f"{name}>={version}" for name, version in requirements.OLDEST.items()}
    assert checked == {need for need in needs if not need.startswith("snakemake")}


def test_a_build_names_a_library_that_is_too_old(tmp_path, monkeypatch):
    record = tmp_path / "site/pandas-1.5.3.dist-info/METADATA"
    record.parent.mkdir(parents=True)
    record.write_text("Name: pandas\nVersion: 1.5.3\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)

    study = new_study(tmp_path / "study", small())
    (line,) = snakemake(study, ok=False, env=os.environ).splitlines()
    assert line.startswith('kmp: pandas 1.5.3 is too old. Install "pandas>=2.2.3"')


def test_the_command_names_a_library_that_is_missing(monkeypatch, tmp_path):
    monkeypatch.setitem(requirements.OLDEST, "absent", "1.0")
    with pytest.raises(SystemExit, match=r'absent is not installed\. Install "absent>=1\.0"'):
        main(["init", str(tmp_path)])
    assert not list(tmp_path.iterdir())


def test_native_windows_is_sent_to_wsl(monkeypatch):
    monkeypatch.setattr(requirements.sys, "platform", "win32")
    with pytest.raises(SystemExit, match="inside WSL"):
        main(["plan"])


def test_the_check_comes_before_any_library_is_imported():
    program = "import sys, kmp.cli, kmp.study.paths\n"
    program += "print({'numpy', 'platformdirs', 'pydantic', 'yaml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
