"""The code and the libraries that a build's outputs are made with.

The manifest records them, and a job runs again when they change. A job belongs to a *stage*, which
is the name of its script in `workflow/scripts`. Each stage depends on only a part of the code, so
that an edit to a figure, say, does not solve the theory again.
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
    "pydantic",
    "snakemake",
)
# A stage depends on all of this package but the folders named here.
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
    """Hashes of the code that a stage uses, as it is on the disk. By default, of all the code."""
    # In an installed package, `bundled` holds the workflow. Its scripts are hashed separately.
    unused = ("bundled", *_UNUSED_FOLDERS.get(stage, ()))
    modules = [
        path for path in sources(PACKAGE) if path.relative_to(PACKAGE).parts[0] not in unused
    ]

    scripts = sources(WORKFLOW / "scripts")
    if stage:
        scripts = [path for path in scripts if path.stem == stage]
    return {"package": text_fingerprint(modules), "scripts": text_fingerprint(scripts)}
