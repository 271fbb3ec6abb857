"""The gallery shows every kind of figure, with the config that makes its picture.

These tests only plan the configs. Nothing is simulated.
"""

import re

import pytest
import yaml

from kmp.figure_specs.kinds import KINDS
from kmp.study.plan import read_plan

from helpers.studies import ROOT

GALLERY = ROOT / "docs/gallery.md"
CONFIG = ROOT / "config.yaml"
SHIPPED = yaml.safe_load(CONFIG.read_text())


def sections():
    """The gallery's third-level headings, each with the text below it, in the page's order."""
    return re.findall(r"^### (\w+)\n(.*?)(?=^##|\Z)", GALLERY.read_text(), re.DOTALL | re.MULTILINE)


def picture_and_block(kind):
    """The name of the picture in this kind's section, and the config that stands beside it."""
    section = dict(sections())[kind]
    (picture,) = re.findall(r"images/(\w+)\.png", section)
    (block,) = re.findall(r"^```yaml\n(.*?)^```", section, re.DOTALL | re.MULTILINE)
    return picture, block


def plan_behind(picture):
    """The plan of the shipped figure, or else of the example, that has this picture's name."""
    files = [CONFIG]
    if picture not in SHIPPED["figures"]:
        files.append(ROOT / f"examples/{picture}.yaml")
    return read_plan(files, {"build": [picture]})


def test_every_kind_has_one_section():
    headings = [heading for heading, _ in sections()]
    assert sorted(headings) == sorted(KINDS)


@pytest.mark.parametrize("kind", KINDS)
def test_a_block_by_itself_plans_its_picture(kind, tmp_path):
    picture, block = picture_and_block(kind)
    config = tmp_path / "config.yaml"
    config.write_text(f"seed: {SHIPPED['seed']}\n{block}")

    plan = read_plan([config])
    original = plan_behind(picture)

    assert (ROOT / f"docs/images/{picture}.png").exists()
    assert plan.figures[picture].kind == kind
    assert plan.figures == original.figures
    for experiment in original.experiments:
        for scale in ("draft", "paper"):
            assert plan.config.runs(experiment, scale) == original.config.runs(experiment, scale)
