"""A config as a person would type it, and ways to edit it and read it in the working directory."""

from pathlib import Path

import pytest

from kmp._util.errors import StudyError
from kmp.study.plan import read_plan

CLEAN = """\
seed: 7  # température
scale: draft
formats: [png]
build: [picture]
experiments:
  trial:
    cells: 3
    nu: [4, 1024]
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: fixed, temperature: 0}
    duration: 0.001
    realisations: 10000
    pairs: false
figures:
  picture: {kind: profile, experiment: trial}
"""


def changed(old, new):
    """The clean config, with a piece of its text replaced."""
    assert old in CLEAN
    return CLEAN.replace(old, new)


def read(config, overlay=None, **options):
    """Save a config and perhaps an overlay, and plan them. `options` stand for `--config`."""
    paths = [_saved("config.yaml", config)]
    if overlay is not None:
        paths.append(_saved("overlay.yaml", overlay))
    return read_plan(paths, options)


def refusal(config, overlay=None, **options):
    """The message with which `read` refuses these texts, which must be one short line."""
    with pytest.raises(StudyError) as caught:
        read(config, overlay, **options)
    message = str(caught.value)
    assert "\n" not in message and len(message) < 330
    return message


def _saved(name, content):
    path = Path(name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path
