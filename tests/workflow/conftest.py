"""One build of the config `varied()`, which the tests of several files share.

A file that uses it must be in the xdist group "workflow", or each worker would build it again.
"""

import shutil

import pytest

from helpers.studies import new_study, snakemake, varied


@pytest.fixture(scope="session")
def first_build(tmp_path_factory):
    folder = new_study(tmp_path_factory.mktemp("built") / "a study's folder", varied())
    return folder, snakemake(folder)


@pytest.fixture
def built(first_build):
    """The folder of the finished build, which no test may change."""
    folder, _ = first_build
    return folder


@pytest.fixture
def console(first_build):
    """All that the build printed."""
    _, printed = first_build
    return printed


@pytest.fixture
def study(built, tmp_path):
    """A copy of the finished build, in another place, which a test may change."""
    return shutil.copytree(built, tmp_path / "moved")
