"""Whatever value a key is given, the result is a plan or a message, and never a traceback."""

import re

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from kmp._util.errors import StudyError
from kmp.config.experiment import Experiment
from kmp.config.figure import Figure
from kmp.config.schema import Config
from kmp.figure_specs.kinds import KINDS

from helpers.studies import small
from helpers.typed_configs import changed, read

pytestmark = pytest.mark.usefixtures("here")

WORDS = ["nu", "linear", "null", "log", "true", "curve", "contrast", "lopsided", "cells", "spread"]
NUMBERS = ["0", "1", "2", "3", "-1", "0.5", "1e9", "2^24", "1e-50", "1e50", "1/0", "1,5", "''"]
KEYS = ["relaxations", "draft", "step", "hot_spot", "background", "at", "kind", "temperature", "a"]


def yaml_list(items):
    return "[" + ", ".join(items) + "]"


def yaml_mapping(mapping):
    return "{" + ", ".join(f"{key}: {value}" for key, value in mapping.items()) + "}"


def typed_collections(items):
    lists = st.lists(items, max_size=3).map(yaml_list)
    mappings = st.dictionaries(st.sampled_from(KEYS), items, max_size=2).map(yaml_mapping)
    return lists | mappings


def any_collections(items):
    return st.lists(items, max_size=3) | st.dictionaries(st.text(max_size=3), items, max_size=2)


# Text that is made of the config's own words, and so often comes close to being right.
TYPED_VALUES = st.recursive(st.sampled_from(WORDS + NUMBERS), typed_collections, max_leaves=4)
ANY_SCALARS = st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5)
ANY_VALUES = st.recursive(ANY_SCALARS, any_collections, max_leaves=4)


def some_keys_of(section, most):
    return st.dictionaries(st.sampled_from(list(section.model_fields)), TYPED_VALUES, max_size=most)


@settings(max_examples=600)
@given(
    experiment=some_keys_of(Experiment, most=2),
    figure=some_keys_of(Figure, most=1),
    kind=st.sampled_from(list(KINDS)),
)
def test_any_value_of_any_key_gives_a_plan_or_one_line(experiment, figure, kind):
    required = {"kind": kind}
    if kind == "curve":
        required |= {"x": "nu", "y": "spread"}
    overlay = (
        f"experiments: {{trial: {yaml_mapping(experiment)}}}\n"
        f"figures: {{picture: {yaml_mapping(required | figure)}}}"
    )
    base = changed("pairs: false", "pairs: true\n    average_from: 0")
    try:
        assert read(base, overlay).shards
    except StudyError as error:
        assert re.fullmatch(r"(config|overlay)\.yaml(:\d+)?: .{20,330}[.?]", str(error))


def configs_with(value):
    """The small config with this value in one key, for each key in turn."""
    for key in Config.model_fields:
        yield small({key: value})
    for key in Experiment.model_fields:
        yield small(**{key: value})
    for key in Figure.model_fields:
        config = small()
        config["figures"]["picture"][key] = value
        yield config


@given(value=ANY_VALUES)
@pytest.mark.slow
def test_no_value_anywhere_gives_a_traceback(value):
    for config in configs_with(value):
        try:
            assert read(yaml.safe_dump(config)).shards
        except StudyError as error:
            assert str(error).startswith("config.yaml")
