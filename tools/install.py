"""Installs the locked packages into the virtual environment whose Python runs this file.

`./run` calls it with one word:

    build    installs kmp and all that a build needs, into a new environment
    tools    adds the rest of requirements.lock: the tools for tests, lint, docs and SLURM

The work is done by uv, which is many times quicker than pip. But only pip comes with Python, and
only pip knows the user's mirror. So pip fetches uv, and pip's settings are handed on to uv. If uv
still fails, as it may behind a mirror that needs more than those settings, pip does the work.

This file may use only the standard library.
"""

import ast
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LOCK = "requirements.lock"  # Commands run in ROOT, because uv splits some paths at their spaces.
# The names of the packages that the step `build` installed, one on each line.
BUILD_PACKAGES = Path(sys.prefix, "build-packages")

PIP = (sys.executable, "-m", "pip")
UV = (sys.executable, "-m", "uv")

# For each of pip's settings, the variable that tells uv the same.
_UV_VARIABLES = {
    "index-url": "UV_DEFAULT_INDEX",
    "extra-index-url": "UV_INDEX",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
}
# The user's own variables for uv are dropped, except these, which cannot change what is installed.
_HARMLESS_UV_VARIABLES = ("UV_CACHE_DIR", "UV_NO_CACHE", "UV_LINK_MODE", "UV_HTTP_TIMEOUT")


def install_for_a_build() -> bool:
    """Install the project and its dependencies, at the locked versions. Return if that worked."""
    if not pip_install(["--constraint", LOCK, "uv"]):
        print("run: pip could not fetch uv, so pip itself installs the rest", file=sys.stderr)
    project = ["--constraint", LOCK, "--editable", ".[xarray]"]
    if not install(project, for_uv=["--build-constraint", LOCK]):
        return False
    names = sorted(_normalised(package.name) for package in metadata.distributions())
    BUILD_PACKAGES.write_text("\n".join(names))
    return True


def install_tools() -> bool:
    """Install the locked packages that a build does not need. Return whether that worked.

    An interrupted attempt may have left one of them half installed, so all are installed afresh.
    The packages of a build are not touched, so a build can go on meanwhile.
    """
    installed = BUILD_PACKAGES.read_text().split()
    pins = (ROOT / LOCK).read_text().splitlines()
    tools = [pin for pin in pins if _normalised(pin.partition("==")[0]) not in installed]
    return install(["--no-deps", *tools], for_uv=["--reinstall"], for_pip=["--ignore-installed"])


def install(arguments: list[str], for_uv: Sequence[str], for_pip: Sequence[str] = ()) -> bool:
    """Install with uv if that works, and otherwise with pip. Return whether either worked."""
    if _is_installed("uv"):
        if uv_install([*arguments, *for_uv]):
            return True
        print("run: uv failed, so pip takes over, which is slower", file=sys.stderr)
    return pip_install([*arguments, *for_pip])


def pip_install(arguments: list[str]) -> bool:
    options = ["--quiet", "--disable-pip-version-check", "--no-user", "--no-compile"]
    return subprocess.run([*PIP, "install", *options, *arguments], cwd=ROOT).returncode == 0


def uv_install(arguments: list[str]) -> bool:
    settings = pip_settings()
    options = ["--quiet", "--no-config", "--python", sys.executable]
    # As pip does, look for a version in all the indexes, and not just in the first with its name.
    options += ["--index-strategy", "unsafe-best-match"]
    for place in settings.get("find-links", "").split():
        options += ["--find-links", os.path.expanduser(place)]  # noqa: PTH111, as it may be a URL
    if settings.get("no-index", "").lower() in ("1", "true", "yes", "on"):
        options.append("--no-index")

    command = [*UV, "pip", "install", *options, *arguments]
    return subprocess.run(command, cwd=ROOT, env=uv_environment(settings)).returncode == 0


def pip_settings() -> dict[str, str]:
    """The settings that `pip install` takes from its configuration files and its variables."""
    listing = subprocess.check_output([*PIP, "config", "list"], text=True)
    settings = {}
    for section in ("global", "install", ":env:"):  # A later one overrides an earlier one.
        # A line reads: global.index-url='https://mirror.example/simple'
        for name, quoted in re.findall(rf"^{section}\.([\w-]+)=(.*)$", listing, re.MULTILINE):
            if value := ast.literal_eval(quoted):
                settings[name] = value
    return settings


def uv_environment(settings: dict[str, str]) -> dict[str, str]:
    """pip's settings as variables for uv. On a command line, a URL's password would show."""
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("UV_") or name in _HARMLESS_UV_VARIABLES
    }
    for setting, variable in _UV_VARIABLES.items():
        if setting in settings:
            environment[variable] = settings[setting].strip().replace("\n", " ")
    if "proxy" in settings:
        environment["HTTP_PROXY"] = settings["proxy"]
        environment["HTTPS_PROXY"] = settings["proxy"]
    return environment


def _is_installed(name: str) -> bool:
    return any(package.name == name for package in metadata.distributions())


def _normalised(name: str) -> str:
    """A package's name as the lock spells it."""
    return re.sub(r"[-_.]+", "-", name).lower()


if __name__ == "__main__":
    step = {"build": install_for_a_build, "tools": install_tools}[sys.argv[1]]
    try:
        has_worked = step()
    except KeyboardInterrupt:
        has_worked = False
    if not has_worked:
        sys.exit("run: the install did not finish. Run the same command again to start it over.")
