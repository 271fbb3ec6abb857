"""The tables of docs/configuration.md list every key and kind of figure, and no other."""

import re

from kmp.config.experiment import Experiment, StartConfig
from kmp.config.figure import Figure
from kmp.config.schema import Config
from kmp.figure_specs.kinds import KINDS

from helpers.studies import ROOT


def listed_under(heading):
    """The words in the first column of the tables in this section of the manual."""
    manual = (ROOT / "docs/configuration.md").read_text()
    (section,) = [part for part in manual.split("\n## ") if part.startswith(f"{heading}\n")]
    return set(re.findall(r"^\| `([\w.]+)` \|", section, re.MULTILINE))


def test_the_manual_lists_the_top_level_keys():
    assert listed_under("Top level") == set(Config.model_fields)


def test_the_manual_lists_the_keys_of_an_experiment():
    plain_keys = set(Experiment.model_fields) - {"start"}
    start_keys = {f"start.{key}" for key in StartConfig.model_fields}
    assert listed_under("Experiments") == plain_keys | start_keys


def test_the_manual_lists_the_keys_of_a_figure():
    listed = listed_under("Figures") | listed_under("Curves") | listed_under("The look")
    assert listed == set(Figure.model_fields)


def test_the_manual_lists_the_kinds_of_figure():
    assert listed_under("Kinds of figure") == set(KINDS)
