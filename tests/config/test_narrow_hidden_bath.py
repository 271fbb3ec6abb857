"""A config is refused if a bath is so narrow that a hidden run would measure its rounding."""

import pytest

from kmp._util.errors import StudyError
from kmp.study.plan import read_plan

from helpers.studies import small, write_config

TOO_NARROW = 1e-13


def test_a_very_narrow_bath_is_accepted_for_the_method_direct(tmp_path):
    config = small(bath_correlation=TOO_NARROW)
    assert read_plan([write_config(tmp_path, config)]).shards


def test_a_very_narrow_bath_is_refused_for_the_method_hidden(tmp_path):
    config = small(bath_correlation=TOO_NARROW, method=["direct", "hidden"])
    with pytest.raises(StudyError, match=r"trial\.bath_correlation is .* at least 2\.5e-13"):
        read_plan([write_config(tmp_path, config)])
