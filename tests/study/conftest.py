import pytest

from kmp.study.plan import read_plan

from helpers.studies import small, write_config


@pytest.fixture
def small_plan(tmp_path):
    """A function that plans the small config, with some keys of its experiment `trial` changed."""

    def plan_with(**changes):
        return read_plan([write_config(tmp_path, small(**changes))])

    return plan_with
