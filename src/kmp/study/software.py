"""The code and packages that a stage's outputs are made with."""

import platform
from functools import cache
from importlib.metadata import version

from kmp import __version__
from kmp._util.fingerprint import PACKAGE, sources, text_fingerprint
from kmp.study.paths import WORKFLOW

_PACKAGES = (
    "numpy",
    "scipy",
    "numba",
    "llvmlite",
    "pandas",
    "matplotlib",
    "pillow",
    "fonttools",
    "jinja2",
    "pydantic",
    "snakemake",
)
# A stage depends on all of this package but the parts named here.
_CHECKS = "verification", "statements", "report"
_UNUSED = {
    "aggregate": ("theory", "tables", "plots", *_CHECKS),
    "solve": ("tables", "plots", *_CHECKS),
    "tabulate": ("plots", *_CHECKS),
    "plot": _CHECKS,
    "verify": ("plots", "report"),
}


@cache
def versions() -> dict[str, str]:
    own = {"kmp-figures": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in _PACKAGES}


def code(stage: str = "") -> dict[str, str]:
    """As it is on the disk now. Without a stage, all of it."""
    unused = "bundled", *_UNUSED.get(stage, ())
    package = [p for p in sources(PACKAGE) if p.parts[len(PACKAGE.parts)] not in unused]
    scripts = [p for p in sources(WORKFLOW / "scripts") if p.stem == stage or not stage]
    return {"package": text_fingerprint(package), "scripts": text_fingerprint(scripts)}
