"""The package, installed outside the checkout. These need the package index: pytest -m install"""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
import yaml

from helpers.manual import commands
from helpers.studies import ROOT

pytestmark = [pytest.mark.install, pytest.mark.xdist_group("install")]

QUICK = {"nu": [2], "realisations": 200}
OVERLAY = {"build": ["fig1", "fig2", "fig3"], "experiments": {"single_cell": QUICK, "chain": QUICK}}


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    """Runs a command in a new environment, whose path has a space, that knows no checkout."""
    venv = tmp_path_factory.mktemp("install") / "an environment"
    subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    # uv installs the declared dependencies far sooner than pip, which then finds them in place.
    dependencies = ["--requirement", "pyproject.toml", "--constraint", "requirements.lock"]
    uv = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--python", venv]
    subprocess.run([*uv, *dependencies], cwd=ROOT, check=True)
    settings = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    settings["PATH"] = f"{venv / 'bin'}{os.pathsep}{os.defpath}"

    def run(line, folder):
        done = subprocess.run(
            line, shell=True, cwd=folder, env=settings, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{line}\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}"
        return done.stdout

    return run


@pytest.fixture
def source(tmp_path):
    """A git repository of the files as they are now, committed or not."""
    folder = tmp_path / "source"
    listed = ["git", "ls-files", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listed, cwd=ROOT, text=True).splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    commit = "git init -q && git add . && git -c user.name=test -c user.email= commit -qm all"
    subprocess.run(commit, shell=True, cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("way", ["wheel", "git URL"])
def test_an_installed_package_makes_a_working_study(shell, source, tmp_path, way):
    shell("pip uninstall -y kmp-figures", tmp_path)
    if way == "wheel":
        shell("pip wheel --no-deps --wheel-dir dist .", source)
        with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
            assert "kmp/py.typed" in wheel.namelist()
            assert not [name for name in wheel.namelist() if name.endswith(".npz")]
        package = "dist/*.whl"
    else:
        package = f"git+{source.as_uri()}"
    shell(f"pip install --constraint requirements.lock {package}", source)
    shutil.rmtree(source)

    assert "correlations" in shell("kmp init --starter short && kmp plan short", tmp_path)
    assert "fig1, fig2, fig3" in shell("kmp init my-study && kmp plan my-study", tmp_path)
    if way != "wheel":
        return  # pip has made the same wheel from git, so one build is enough.
    (tmp_path / "quick.yaml").write_text(yaml.safe_dump(OVERLAY))
    output = shell("cd my-study && snakemake --cores all --configfile ../quick.yaml", tmp_path)
    assert "Verification passed" in output
    assert len(list(tmp_path.glob("my-study/figures/fig?.p??"))) == 6


def test_installing_from_the_checkout_with_the_slurm_extra(shell, source):
    shell('pip install . && pip install ".[slurm]"', source)
    assert "--slurm-no-account" in shell("snakemake --help", source)


def test_renewing_the_lock_changes_nothing(source):
    (line,) = (line for line in commands(ROOT / "CONTRIBUTING.md") if "compile" in line)
    command = line.removeprefix("./run ").split()
    subprocess.run([sys.executable, "-m", *command, "--quiet"], cwd=source, check=True)
    assert (source / "requirements.lock").read_text() == (ROOT / "requirements.lock").read_text()
