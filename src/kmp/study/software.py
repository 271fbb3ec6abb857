"""The code and the libraries that a build's outputs are made with.

The build's manifest records them, and a job runs again when they change. A job's *stage* is the
name of its script in `workflow/scripts`. Several stages depend on only a part of the code, so that
editing a figure's code, say, does not cause the theory to be solved again.
"""

import platform
from functools import cache
from importlib.metadata import version

from kmp import __version__
from kmp._util.fingerprint import PACKAGE, sources, text_fingerprint
from kmp.study.paths import WORKFLOW

_LIBRARIES = (
    "numpy",
    "scipy",
    "numba",
    "llvmlite",
    "pandas",
    "matplotlib",
    "pillow",
    "fonttools",
    "jinja2",
    "latex2mathml",
    "pydantic",
    "snakemake",
)
# For each stage, the folders of `kmp` that it does not use. `code` hashes all the others.
_UNUSED_FOLDERS = {
    "aggregate": ("theory", "tables", "plots", "verification", "statements", "report"),
    "solve": ("tables", "plots", "verification", "statements", "report"),
    "tabulate": ("plots", "verification", "statements", "report"),
    "plot": ("verification", "statements", "report"),
    "verify": ("plots", "report"),
}


@cache
def versions() -> dict[str, str]:
    """The versions of this package, of Python and of the libraries, by name."""
    return {
        "kmp-figures": __version__,
        "python": platform.python_version(),
        **{name: version(name) for name in _LIBRARIES},
    }


def code(stage: str = "") -> dict[str, str]:
    """Hashes of the source files now on the disk: those that `stage` uses, or by default all."""
    # An installed package has the workflow in its folder `bundled`. The scripts are hashed below.
    unused = ("bundled", *_UNUSED_FOLDERS.get(stage, ()))
    modules = [
        path for path in sources(PACKAGE) if path.relative_to(PACKAGE).parts[0] not in unused
    ]

    scripts = sources(WORKFLOW / "scripts")
    if stage:
        scripts = [path for path in scripts if path.stem == stage]
    return {"package": text_fingerprint(modules), "scripts": text_fingerprint(scripts)}
