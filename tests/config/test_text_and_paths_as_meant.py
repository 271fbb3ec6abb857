"""Text and paths in a config are read as the user meant them."""

import pytest

from kmp.study.plan import read_plan

from helpers.studies import small, write_config


@pytest.mark.parametrize("text", ["", "None", "null", "10\u2009000", "1\u202f0", "1\u30000"])
def test_quoted_text_stays_text(here, text):
    overlay = here / "overlay.yaml"
    overlay.write_text(f'figures: {{picture: {{xlabel: "{text}"}}}}')
    plan = read_plan([write_config(here, small()), overlay])
    assert plan.figures["picture"].xlabel == text


def test_a_tilde_in_the_path_of_a_style_is_the_home_folder(here, monkeypatch):
    home = here / "home"
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    (home / "mine").write_text("font.size: 7")
    assert read_plan([write_config(here, small({"style": "~/mine"}))]).styles
    assert not (here / "~").exists()
