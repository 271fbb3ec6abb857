"""pyproject.toml, the lock, conda's environment and the citation agree with each other."""

import re
import tomllib

import yaml
from packaging.requirements import Requirement

import kmp

from helpers.studies import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
LOCK = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
CONDA = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]


def test_the_lock_pins_by_name_and_version_alone():
    for pin in LOCK:
        assert re.fullmatch(r"==[\w.]+", str(pin.specifier)), pin
        assert not pin.url, pin


def test_the_lock_satisfies_what_the_project_needs():
    needs = list(PROJECT["dependencies"])
    for extra in PROJECT["optional-dependencies"].values():
        needs += extra

    for need in map(Requirement, needs):
        pinned = [str(pin.specifier).removeprefix("==") for pin in LOCK if pin.name == need.name]
        assert pinned, need
        assert all(version in need.specifier for version in pinned), need


def test_conda_installs_from_the_lock():
    _, _, pip = CONDA
    assert pip == {"pip": ["--requirement requirements.lock", "--editable ."]}


def test_conda_installs_a_supported_python():
    python, _, _ = CONDA
    supported = Requirement(f"python{PROJECT['requires-python']}").specifier
    assert python.removeprefix("python=") in supported


def test_the_citation_has_the_packages_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == kmp.__version__
