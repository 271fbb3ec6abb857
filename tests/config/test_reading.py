"""A config is read in any spelling and encoding, and a file that is no config gets one line."""

import pytest

from kmp.cli import main

from helpers.huge_configs import HUGE
from helpers.typed_configs import CLEAN, changed, read, refusal

pytestmark = pytest.mark.usefixtures("here")

TEN_THOUSANDS = ("1e4", "10_000", "1.0e+4", "1E4", "'10000'", "10^4", "10000.0", "+1e4")
ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")
PADDING = "# padding\n" * 2000  # so long that libyaml's parser is used


@pytest.mark.parametrize(
    "text",
    [
        *(changed("10000", spelling) for spelling in TEN_THOUSANDS),
        changed("10000", "{Draft: 1e4, paper: 10**4}"),
        changed("0.001", "1e-3"),
        changed("1024", "2^10"),
        changed("0.5, 1.5", "1/2, 3/2"),
        changed("0.5", ".5"),
        changed("temperature: 0", "temperature: -0.0"),
        changed("realisations", "realizations"),
        changed("cells", "Cells"),
        changed("[png]", "PNG"),
        changed("draft", "Draft"),
        changed("rate: nu", "rate: NU"),
        changed("fixed", "Fixed"),
        changed("false", "No"),
        changed("cells: 3", "cells:\t3\t"),
        changed("cells: 3", "cells:\N{NO-BREAK SPACE}3"),
        changed("\n", "\r\n"),
        changed("\n", "\r"),
        f"---\n{CLEAN}...\n",
        *(CLEAN.encode(encoding) for encoding in ENCODINGS),
    ],
    ids=lambda _: "",
)
def test_other_spellings_are_the_same_study(text):
    expected = read(CLEAN)
    plan = read(text)
    assert plan.config == expected.config
    assert list(plan.shards) == list(expected.shards)


def test_config_options_arrive_as_text_and_are_typed():
    keys = {"nu": ["1", "2"], "pairs": "false", "baths": "null"}
    config = read(CLEAN, seed=8, experiments={"trial": keys}).config
    trial = config.experiments["trial"]
    assert (config.seed, trial.nu, trial.pairs, trial.baths) == (8, (1, 2), False, None)


def test_the_plan_says_that_blank_baths_are_an_isolated_chain(capsys):
    read(changed("[0.5, 1.5]", ""))
    main(["plan"])
    assert "isolated" in capsys.readouterr().out


@pytest.mark.parametrize(
    "text", ["", "just words", "- 1", b"\xff\xd8\xff\x00", "[" * 5000, "#" * 2**21], ids=range(6)
)
def test_a_file_that_is_no_config_gets_one_line(text):
    assert refusal(text).startswith("config.yaml")


def test_a_title_in_a_code_page_is_not_guessed():
    assert "Save as UTF-8" in refusal(changed("trial}", "trial, title: été}").encode("latin-1"))


@pytest.mark.parametrize("text", HUGE.values(), ids=HUGE)
@pytest.mark.slow_but_one_in(10)
def test_a_huge_text_gets_one_line(text):
    assert refusal(text).startswith("config.yaml")


def test_a_long_file_gives_the_config_that_a_short_one_does():
    assert read(CLEAN + PADDING).config == read(CLEAN).config


def test_a_long_file_gets_the_message_that_a_short_one_does():
    wrong = changed("cells: 3", "cells: 0")
    assert refusal(wrong + PADDING) == refusal(wrong)


def test_bad_yaml_is_named_in_a_long_file_too():
    assert "not valid YAML" in refusal(changed("1024]", "1024") + PADDING)
