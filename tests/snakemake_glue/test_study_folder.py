"""A study's folder on an awkward file system: one with broken links, or without locks."""

import errno
import fcntl
import os

import pytest

from kmp.config.layers import Layers
from kmp.snakemake_glue.study import Study

from helpers.studies import new_study, small, snakemake


@pytest.mark.parametrize("folder", ["results", "figures"])
def test_a_link_that_leads_nowhere_is_named(tmp_path, folder):
    study = new_study(tmp_path, small())
    (study / folder).symlink_to(tmp_path / "purged")
    (line,) = snakemake(study, ok=False).splitlines()
    assert f"{folder} is a link to" in line
    assert "leads nowhere" in line


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
@pytest.mark.slow
def test_a_file_system_without_locks_gets_a_warning_each_time(tmp_path, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    folder = new_study(tmp_path, small(average_from=4))
    monkeypatch.setattr(fcntl, "flock", flock)
    study = Study(Layers.read([folder / "config.yaml"], {}), folder, remarks=[])
    for _ in range(2):  # the first time must leave nothing that blocks the second
        with study.locked():
            assert "cannot lock" in study.remarks.pop()
