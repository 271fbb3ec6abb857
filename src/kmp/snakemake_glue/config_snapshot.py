"""Every job of a build sees the config as it was when the build began.

A job on a cluster, or of a `run:` rule, reads the Snakefile again, perhaps long after the user has
edited the config. So each build saves a copy of the config, and gives its jobs the path in an
environment variable. The copy is named by its checksum, so no other build can change it.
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

_FOLDER = Path(".snakemake/kmp-configs")
_VARIABLE = "KMP_CONFIG_SNAPSHOT"  # in the environment; it holds the path of the copy


@contextmanager
def kept_for_jobs(workflow: Any, studies: Mapping[Path, Study]) -> Iterator[None]:
    """Store each study's config, for the jobs that start inside the `with` block."""
    if workflow.non_local_exec:
        # On a cluster, each job opens the files of --configfile again, so point it to copies.
        settings = workflow.config_settings
        files = [Path(path) for path in settings.configfiles]
        copies = [_store(file.read_bytes(), file.suffix) for file in files]
        settings.configfiles = [copy.absolute() for copy in copies]

    configs = {str(root): study.layers.values for root, study in studies.items()}
    snapshot = _store(as_json(configs).encode(), ".json")
    os.environ[_VARIABLE] = str(snapshot)
    workflow.register_envvars(_VARIABLE)  # so that it is passed on to a cluster's jobs
    try:
        yield
    finally:
        os.environ.pop(_VARIABLE, None)


def config_of(root: Path) -> Layers | None:
    """In a job, the saved config of the study in the folder `root`, or None if there is none."""
    snapshot = Path(os.getenv(_VARIABLE, ""))
    if not snapshot.is_file():
        return None
    values = json.loads(snapshot.read_bytes()).get(str(root))
    if not values:
        return None
    # `origins` tells error messages where a key was written. The key () means the whole config.
    # With `home=None`, the matplotlib style files that the config names are not read.
    return Layers(values, origins={(): str(snapshot)}, home=None)


def _store(content: bytes, suffix: str) -> Path:
    """Write a file that is named by the checksum of its content, and return its path."""
    name = hashlib.sha256(content).hexdigest()[:32]
    path = _FOLDER / f"{name}{suffix}"
    with replacing(path) as stream:
        stream.write(content)
    return path
