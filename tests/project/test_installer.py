"""tools/install.py hands pip's settings on to uv. The mirror here is a folder with one wheel."""

import os
import subprocess
import sys
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.util import find_spec

import pytest

from helpers.studies import ROOT

pytestmark = pytest.mark.skipif(
    not (find_spec("pip") and find_spec("uv")), reason="needs pip and uv, as ./run has them"
)

PACKAGE = "only_on_the_mirror"
WHEEL = {
    f"{PACKAGE}.py": "",
    f"{PACKAGE}-1.dist-info/METADATA": f"Metadata-Version: 2.1\nName: {PACKAGE}\nVersion: 1\n",
    f"{PACKAGE}-1.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n",
    f"{PACKAGE}-1.dist-info/RECORD": "",
}


@pytest.fixture
def wheels(tmp_path):
    """The package's folder in a mirror."""
    folder = tmp_path / "mirror/only-on-the-mirror"
    folder.mkdir(parents=True)
    with zipfile.ZipFile(folder / f"{PACKAGE}-1-py3-none-any.whl", "w") as wheel:
        for name, text in WHEEL.items():
            wheel.writestr(name, text)
    return folder


@pytest.fixture
def mirror(wheels):
    """The address of a server on this machine, whose listings of folders make a package index."""
    handler = partial(SimpleHTTPRequestHandler, directory=wheels.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def installer(tmp_path):
    """A function that installs the package with this pip.conf, and tells which program did so."""

    def install(pip_conf, for_uv=(), **variables):
        (tmp_path / "pip.conf").write_text(pip_conf)
        environment = {
            "PATH": os.defpath,
            "HOME": str(tmp_path),
            "PIP_CONFIG_FILE": str(tmp_path / "pip.conf"),
            **variables,
        }
        target = tmp_path / "target"
        arguments = ["--target", str(target), f"{PACKAGE}==1"]
        program = f"import install; assert install.install({arguments!r}, {list(for_uv)!r})"
        subprocess.run(
            [sys.executable, "-c", program], cwd=ROOT / "tools", env=environment, check=True
        )
        (record,) = target.glob("*.dist-info/INSTALLER")
        return record.read_text().strip()

    return install


def test_uv_takes_the_mirror_from_pips_file(installer, mirror):
    assert installer(f"[global]\nindex-url = {mirror}\n") == "uv"


def test_pips_section_install_overrides_its_global_one(installer, mirror):
    pip_conf = f"[global]\nindex-url = {mirror}empty/\n[install]\nindex-url = {mirror}\n"
    assert installer(pip_conf) == "uv"


def test_pips_variables_override_its_file(installer, mirror):
    assert installer(f"[install]\nindex-url = {mirror}empty/\n", PIP_INDEX_URL=mirror) == "uv"


def test_uv_takes_pips_extra_indexes(installer, mirror):
    pip_conf = f"[global]\nindex-url = {mirror}a/\nextra-index-url =\n  {mirror}b/\n  {mirror}\n"
    assert installer(pip_conf) == "uv"


def test_uv_takes_pips_folder_of_wheels(installer, wheels):
    assert installer(f"[global]\nno-index = true\nfind-links = {wheels}\n") == "uv"


def test_the_users_settings_for_uv_change_nothing(installer, mirror):
    assert installer(f"[global]\nindex-url = {mirror}\n", UV_OFFLINE="1") == "uv"


def test_pip_takes_over_if_uv_fails(installer, mirror):
    assert installer(f"[global]\nindex-url = {mirror}\n", for_uv=["--offline"]) == "pip"
