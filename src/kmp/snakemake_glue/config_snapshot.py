"""A cluster job or a `run:` rule reads the Snakefile again, perhaps long after the config changed.

So each build keeps a copy of what it read, and names it in its jobs' environment. A copy is named
by its content, and no other build can overwrite it.
"""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from kmp._util.files import as_json, replacing
from kmp.config.layers import Layers
from kmp.snakemake_glue.study import Study

_FOLDER, _VARIABLE = Path(".snakemake/kmp-configs"), "KMP_CONFIG_SNAPSHOT"


@contextmanager
def configs(workflow: Any, studies: Mapping[Path, Study]) -> Iterator[None]:
    settings = workflow.config_settings
    if workflow.non_local_exec:  # Snakemake itself opens the overlays in every job
        overlays = map(Path, settings.configfiles)
        settings.configfiles = [_kept(p.read_bytes(), p.suffix).absolute() for p in overlays]
    values = {str(root): study.layers.values for root, study in studies.items()}
    os.environ[_VARIABLE] = str(_kept(as_json(values).encode(), ".json"))
    workflow.register_envvars(_VARIABLE)
    try:
        yield
    finally:
        os.environ.pop(_VARIABLE, None)


def config_of(root: Path) -> Layers | None:
    """As the build that started this job read it."""
    path = Path(os.getenv(_VARIABLE, ""))
    values = json.loads(path.read_bytes()).get(str(root)) if path.is_file() else None
    return Layers(values, {(): str(path)}, home=None) if values else None


def _kept(content: bytes, suffix: str) -> Path:
    path = _FOLDER / (hashlib.sha256(content).hexdigest()[:32] + suffix)
    with replacing(path) as stream:
        stream.write(content)
    return path
