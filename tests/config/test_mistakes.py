"""A mistake in a config gets one line, which gives its file, line, key, value and remedy."""

from pathlib import Path

import pytest

from kmp._util.errors import StudyError
from kmp.study.plan import read_plan

from helpers.studies import small, write_config
from helpers.typed_configs import CLEAN, changed, refusal

pytestmark = pytest.mark.usefixtures("here")

NO_TIMES = {"method": "exact", "duration": None, "realisations": None}


# Each case replaces `old` by `new` in CLEAN, and expects these words about that line of the file.
@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("10000", "1.5", 13, "experiments.trial.realisations is 1.5: use a whole number from 2"),
        ("10000", "1", 13, "from 2 to"),
        ("10000", "10,000", 13, "no commas"),
        ("10000", "10.000", 13, "thousands separators"),
        ("10000", "1e999", 13, "to 1,000,000,000,000"),
        ("10000", "true", 13, "is true"),
        ("10000", "{drafty: 5}", 13, "did you mean draft?"),
        ("10000", "{paper: 5}", 13, "for the draft scale too"),
        ("10000", "1e12\n    samples: 1000", 13, "limit is 50,000"),
        ("10000", "9\n    samples: 1e9", 14, "to 100,000"),
        ("[4, 1024]", "0", 8, "nu is 0: use a whole number from 1"),
        ("[4, 1024]", "[4, 2^25]", 8, "in place of 2^25"),
        ("[4, 1024]", "[1,024]", 8, "leading zeros"),
        ("[4, 1024]", "[4, 4.0]", 8, "each value once"),
        ("[4, 1024]", "[]", 8, "at least one"),
        ("[4, 1024]", str(list(range(1, 5002))), 8, "at most 5,000"),
        ("nu: [4, 1024]", "nu_per_cell: [4, 5]", 8, "each of 3 cells"),
        (
            "nu: [4, 1024]",
            "nu_per_cell: [4, 5, 6]",
            10,
            "rate is nu: with nu_per_cell, use a number",
        ),
        ("cells: 3", "cells: 3\n    nu_per_cell: [1, 2, 3]", 8, "not both"),
        ("cells: 3", "cells: 1e9", 7, "to 4,096"),
        ("cells: 3", "cells: 4000\n    samples: 1e4", 8, "limit is 5,000,000"),
        ("0.001", ".nan", 12, "duration is .nan: use a number"),
        ("0.001", "1/0", 12, "use a number"),
        ("0.001", "1e20", 12, "lower the duration or the rate"),
        ("[0.5, 1.5]", "[-1, 1]", 9, "baths is [-1, 1]: use 0 or a number"),
        ("[0.5, 1.5]", "[0,5, 1,5]", 9, "decimal comma"),
        ("temperature: 0", "temperature: 0,5", 11, "write decimal points"),
        ("temperature: 0", "temperature: [1, 2]", 11, "each of 3 cells"),
        ("{kind: fixed, temperature: 0}", "fixed", 11, "kind, temperature"),
        ("duration", "duraton", 12, "did you mean duration?"),
        ("    duration: 0.001\n", "", 6, "experiments.trial.duration is missing"),
        ("seed", "sead", 1, "did you mean seed?"),
        ("scale: draft", "scale: full", 2, "use one of draft, paper"),
        ("[png]", "[png, jpg]", 3, "in place of jpg"),
        ("[picture]", "[pictur]", 4, "did you mean picture?"),
        ("pairs: false", "pairs: maybe", 14, "true or false"),
        ("pairs: false", "cells: 4", 14, "given twice, first at config.yaml:7"),
        ("pairs: false", "realizations: 4", 14, "given twice"),
        ("    rate", "\trate", 10, "a tab"),
        ("[0.5, 1.5]", "[0.5, 1.5", 10, "from line 9"),
        ("pairs: false", "pairs: \x01", 14, "control character"),
        ("pairs: false", "pairs: &a [*a]", 14, "aliases"),
        ("profile", "pair_correlations", 16, "needs pairs: true"),
        ("profile", "exchange_energies", 16, "needs histogram: true"),
        ("profile", "higher_correlations", 16, "needs higher_moments: true"),
        ("profile", "curve, x: nu, y: skewness", 16, "needs higher_moments: true"),
        ("cells: 3", "cells: 37\n    higher_moments: true", 8, "up to 36 cells"),
        ("10000", "4\n    higher_moments: true", 13, "at least 8"),
        ("experiment: trial", "experiment: trail", 16, "did you mean trial?"),
        ("trial}", "trial, nu: 5}", 16, "for trial, leave it out, or choose among [4, 1024]"),
        ("trial}", "trial, cell: 1}", 16, "has no cell"),
        ("profile, experiment: trial", "correlation, experiment: trial, cell: 3", 16, "use 0 to 2"),
        ("cells: 3", "cells: [3, 5]", 16, "picture.cells is missing: for trial, the runs differ"),
        ("rate: nu", "rate: [1, 2]", 16, "so pick one of [1, 2]"),
        ("[0.5, 1.5]", "[[0, 1], [2, 1]]", 16, "so pick one of [[0, 1], [2, 1]]"),
        ("[0.5, 1.5]", "[[0, 1], [0, 1]]", 9, "each value once"),
        ("[0.5, 1.5]", "[[0, 1], 2]", 9, "in place of 2, give two temperatures"),
        ("[0.5, 1.5]", "[[0, 1], null]", 9, "an experiment of its own"),
        ("trial}", "trial, cells: 4}", 16, "choose among [3]"),
        ("0.001", "{relaxation: 5}", 12, "such as {relaxations: 5}"),
        ("0.001", "1\n    times: [1, 2]", 12, "times takes its place"),
        ("duration: 0.001", "times: [2, 1]", 12, "increasing times"),
        ("0.001", "1\n    first_time: 0.1", 13, "add spacing: log"),
        ("0.001", "1\n    first_time: 2\n    spacing: log", 13, "well below the duration of 1"),
        ("0.001", "1\n    average_from: 1", 13, "average_from is 1: an average from 1 needs two"),
        ("10000", "4\n    average_from: 0", 13, "at least 8"),
        ("temperature: 0", "temperature: lineal", 11, "or write linear"),
        ("temperature: 0", "temperature: {hot_spot: 2}", 11, "background: value"),
        ("temperature: 0", "temperature: {step: [1, 2], at: 3}", 11, "a cell from 0 to 2"),
        ("profile", "curve, y: heat", 16, "x is missing"),
        ("profile", "curve, x: nu, y: temprature", 16, "did you mean temperature?"),
        ("profile", "curve, x: cells, y: heat", 16, "give cells a list"),
        ("profile", "curve, x: cell, y: heat", 16, "heat cannot be drawn against cell"),
        ("profile", "curve, x: nu, y: current", 16, "needs average_from"),
        ("profile", "curve, x: nu, y: correlation, partner: 0", 16, "needs pairs: true"),
        ("profile", "curve, x: nu, y: spread, time: 5", 16, "a time from 0 to 0.001"),
        ("profile", "curve, x: time, y: spread, series: cell", 16, "pick one of [4, 1024]"),
        ("profile", "curve, x: time, y: heat, bond: 4", 16, "use 0 to 3"),
        ("profile", "curve, x: time, y: heat, bond: [0, 1]", 16, "or add series: bond"),
        ("profile", "correlation, cell: [0, 1]", 16, "shows one cell: give one"),
        ("profile", "contrast, partner: 3", 16, "partner is 3: use 0 to 2"),
        ("trial}", "trial, x: nu}", 16, "has no x"),
        ("trial}", "trial, size: [300, 200]}", 16, "1 to 20 inches"),
        ("trial}", "trial, ylim: [0, 1], yscale: log}", 16, "ends above 0"),
        ("trial}", "trial, colours: [blu]}", 16, "in place of blu"),
        ("trial}", "trial, panels: {b: {xlabel: t}}}", 16, "panels are a"),
        ("trial}", "trial, panels: {z: {xlabel: t}}}", 16, "one of a, b, c"),
        ("trial}", "trial, panels: {a: {xlable: t}}}", 16, "did you mean xlabel?"),
        ("trial}", "trial, style: mine}", 16, "there is no file mine"),
        ("trial}", "trial, style: '{a}'}", 16, "misread braces"),
        ("  picture:", "  Trial:", 16, "cannot tell it from trial"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_a_mistake_is_named_with_its_line_and_its_remedy(old, new, line, words):
    message = refusal(changed(old, new))
    assert message.startswith(f"config.yaml:{line}: ")
    assert words in message


@pytest.mark.parametrize(
    ("keys", "figure", "pattern"),
    [
        (
            {"method": "hidden", "start": {"kind": "fixed", "temperature": 1}},
            {},
            "start.kind is fixed: the method hidden needs an equilibrium start, or an empty one",
        ),
        (
            {"method": "hidden"},
            {"kind": "conductivity"},
            "needs the heat, which method: hidden does not measure",
        ),
        ({"method": "hidden"}, {"kind": "curve", "x": "time", "y": "heat"}, "y is heat: .* needs"),
        ({"method": "hiden"}, {}, "method is hiden: did you mean hidden"),
        ({"method": ["direct", "hidden"]}, {}, r"method is missing: .* \[direct, hidden\]"),
        ({"method": ["exact", "hidden"], "realisations": None}, {}, "realisations is null: add"),
        (NO_TIMES, {}, "a profile figure needs a duration"),
        (NO_TIMES, {"kind": "curve", "x": "time", "y": "spread"}, "x is time: .* has no times"),
        (NO_TIMES | {"baths": None, "start": None}, {}, "start is null: add it"),
        (NO_TIMES | {"histogram": True}, {}, "histogram is true: .* add a duration"),
    ],
)
def test_a_key_that_does_not_suit_the_method_gets_one_line(tmp_path, keys, figure, pattern):
    config = small(**keys)
    config["figures"]["picture"] |= figure
    with pytest.raises(StudyError, match=rf"^\S*config.yaml:\d+: .*{pattern}[^\n]*$"):
        read_plan([write_config(tmp_path, config)])


@pytest.mark.parametrize(
    "name",
    [
        "../up",
        "/root",
        "a b",
        "a;rm",
        "$(x)",
        "{x}",
        "<b>",
        "-rf",
        "a.csv",
        "shards",
        "é",
        "x" * 65,
    ],
)
def test_a_name_cannot_escape_its_folder_or_reach_a_shell(name):
    as_experiment = changed("  trial:", f"  '{name}':")
    as_figure = changed("  picture:", f"  '{name}':")
    assert "config.yaml:6: experiments has one named" in refusal(as_experiment)
    assert "config.yaml:16: figures has one named" in refusal(as_figure)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[4, 1024]", "1, 2, 4"),
        ("[4, 1024]", "1,2,4"),
        ("[0.5, 1.5]", "0.5, 1.5"),
        ("[png]", "png, pdf"),
    ],
)
def test_a_list_without_brackets_is_told_so(old, new):
    assert "put a list in brackets" in refusal(changed(old, new))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("font.sise: 3", "font.sise"),
        ("font.size: big", "line 1"),
        ("text.usetex: True", "set mathtext"),
    ],
)
def test_a_style_file_is_checked_before_any_job(text, words):
    Path("my.mplstyle").write_text(text)
    message = refusal("style: my.mplstyle\n" + CLEAN)
    assert message.startswith("config.yaml:1: style is my.mplstyle: ")
    assert words in message


def test_only_the_figures_in_build_must_suit_their_experiment(here):
    config = small(baths=[1, 1])
    config["figures"]["other"] = {"kind": "conductivity", "experiment": "trial"}
    assert list(read_plan([write_config(here, config)]).figures) == ["picture"]
    with pytest.raises(StudyError, match="two different temperatures"):
        read_plan([here / "config.yaml"], {"build": "other"})
