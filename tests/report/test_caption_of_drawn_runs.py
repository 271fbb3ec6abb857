"""A caption describes the runs that its figure shows, and not the whole experiment."""

from kmp.report.captions import method_in_words
from kmp.study.plan import read_plan

from helpers.studies import small, write_config


def test_a_caption_lists_the_runs_that_are_drawn(tmp_path):
    config = small(nu=[1, 2, 4, 8, 16, 32, 64], exchanged=[1, "nu"], histogram=True, max_events=1e6)
    config["figures"]["picture"] |= {"kind": "exchange_energies", "exchanged": "nu"}
    plan = read_plan([write_config(tmp_path, config)])

    text = method_in_words(plan.config, "picture", plan.experiments)
    assert "ν: 1, 4, 16, 64;" in text
    assert "pairs exchanged: ν;" in text
    assert text.endswith("to 1,562 (ν = 16, k = 16), 390 (ν = 64, k = 64).")
