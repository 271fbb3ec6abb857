"""A config as people type it gives the clean file's plan, or one line that says what to mend."""

import re
from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from kmp._util.errors import StudyError
from kmp.cli import main
from kmp.config.experiment import Experiment, StartConfig
from kmp.config.figure import Figure
from kmp.config.layers import Layers
from kmp.config.schema import Config
from kmp.figure_specs.kinds import KINDS
from kmp.study.plan import Plan, read_plan

from helpers.huge_configs import HUGE
from helpers.studies import ROOT, small, write_config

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

pytestmark = pytest.mark.usefixtures("here")


def read(*texts, **options):
    paths = [Path(name) for name in ("config.yaml", "overlay.yaml")[: len(texts)]]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_plan(paths, options)


def changed(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new)


def refusal(*texts, **options):
    with pytest.raises(StudyError) as caught:
        read(*texts, **options)
    assert "\n" not in str(caught.value) and len(str(caught.value)) < 330
    return str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        *(
            changed("10000", n)
            for n in ("1e4", "10_000", "1.0e+4", "1E4", "'10000'", "10^4", "10000.0", "+1e4")
        ),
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
        *(
            CLEAN.encode(e)
            for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")
        ),
    ],
    ids=lambda _: "",
)
def test_other_spellings_are_the_same_study(text):
    expected = read(CLEAN)
    found = read(text)
    assert found.config == expected.config and list(found.shards) == list(expected.shards)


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
        ("profile", "curve, x: cell, y: heat", 16, "heat is not given by cell"),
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
        ("trial}", "trial, style: '{a}'}", 16, "for wildcards"),
        ("  picture:", "  Trial:", 16, "cannot tell it from trial"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_a_mistake_is_named_with_its_line_and_its_remedy(old, new, line, words):
    message = refusal(changed(old, new))
    assert message.startswith(f"config.yaml:{line}: ") and words in message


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
    assert "config.yaml:6: experiments has one named" in refusal(
        changed("  trial:", f"  '{name}':")
    )
    assert "config.yaml:16: figures has one named" in refusal(changed("  picture:", f"  '{name}':"))


@pytest.mark.parametrize(
    "text", ["", "just words", "- 1", b"\xff\xd8\xff\x00", "[" * 5000, "#" * 2**21], ids=range(6)
)
def test_a_file_that_is_no_config(text):
    assert refusal(text).startswith("config.yaml")


def test_a_title_in_a_code_page_is_not_guessed():
    assert "Save as UTF-8" in refusal(changed("trial}", "trial, title: été}").encode("latin-1"))


@given(data=st.data())
@pytest.mark.slow
def test_no_value_anywhere_gives_a_traceback(data):
    leaves = st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5)
    values = st.recursive(
        leaves,
        lambda x: st.lists(x, max_size=3) | st.dictionaries(st.text(max_size=3), x, max_size=2),
        max_leaves=4,
    )
    value = data.draw(values)
    sections = (
        (Config, lambda c: c),
        (Experiment, lambda c: c["experiments"]["trial"]),
        (Figure, lambda c: c["figures"]["picture"]),
    )
    for model, section in sections:
        for key in model.model_fields:
            config = small()
            section(config)[key] = value
            try:
                assert read(yaml.safe_dump(config)).shards
            except StudyError as error:
                assert str(error).startswith("config.yaml")


def test_config_options_arrive_as_text_and_are_typed():
    plan = read(
        CLEAN, seed=8, experiments={"trial": {"nu": ["1", "2"], "pairs": "false", "baths": "null"}}
    )
    trial = plan.config.experiments["trial"]
    assert (plan.config.seed, trial.nu, trial.pairs, trial.baths) == (8, (1, 2), False, None)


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


def test_blank_baths_are_an_isolated_chain_and_the_plan_says_so(capsys):
    read(changed("[0.5, 1.5]", ""))
    main(["plan"])
    assert "isolated" in capsys.readouterr().out


@pytest.mark.parametrize("text", HUGE.values(), ids=HUGE)
@pytest.mark.slow_but_one_in(10)
def test_a_huge_text_gets_one_line(text):
    assert refusal(text).startswith("config.yaml")


def test_a_long_file_is_read_as_a_short_one_is():
    long = "# padding\n" * 2000
    assert read(CLEAN + long).config == read(CLEAN).config
    assert refusal(changed("cells: 3", "cells: 0") + long) == refusal(
        changed("cells: 3", "cells: 0")
    )
    assert "not valid YAML" in refusal(changed("1024]", "1024") + long)


WORDS = ["nu", "linear", "null", "log", "true", "curve", "contrast", "lopsided", "cells", "spread"]
NUMBERS = ["0", "1", "2", "3", "-1", "0.5", "1e9", "2^24", "1e-50", "1e50", "1/0", "1,5", "''"]
KEYS = ["relaxations", "draft", "step", "hot_spot", "background", "at", "kind", "temperature", "a"]
VALUES = st.recursive(
    st.sampled_from(WORDS + NUMBERS),
    lambda inner: (
        st.lists(inner, max_size=3).map(lambda items: f"[{', '.join(items)}]")
        | st.dictionaries(st.sampled_from(KEYS), inner, max_size=2).map(lambda d: flow(d.items()))
    ),
    max_leaves=4,
)


def flow(items):
    return "{" + ", ".join(f"{key}: {value}" for key, value in items) + "}"


@settings(max_examples=600)
@given(
    experiment=st.dictionaries(st.sampled_from(list(Experiment.model_fields)), VALUES, max_size=2),
    figure=st.dictionaries(st.sampled_from(list(Figure.model_fields)), VALUES, max_size=1),
    kind=st.sampled_from(list(KINDS)),
)
def test_any_value_of_any_key_gives_a_plan_or_one_line(experiment, figure, kind):
    options = {"kind": kind} | ({"x": "nu", "y": "spread"} if kind == "curve" else {}) | figure
    overlay = f"experiments: {{trial: {flow(experiment.items())}}}\n"
    overlay += f"figures: {{picture: {flow(options.items())}}}"
    base = changed("pairs: false", "pairs: true\n    average_from: 0")
    try:
        assert read(base, overlay).shards
    except StudyError as error:
        assert re.fullmatch(r"(config|overlay)\.yaml(:\d+)?: .{20,330}[.?]", str(error))


def test_an_overlay_merges_and_can_switch_to_unequal_cells():
    overlay = "experiments: {trial: {nu_per_cell: [1, 2], rate: 3, realizations: {draft: 5}}}"
    trial = read(CLEAN, overlay).config.experiments["trial"]
    assert (trial.nu, trial.each("cells"), trial.duration) == (None, (2,), 0.001)
    assert trial.realisations == {"draft": 5, "paper": 10_000}
    back = read(CLEAN, overlay, experiments={"trial": {"nu": "9"}}).config.experiments["trial"]
    assert (back.nu, back.nu_per_cell, back.cells) == ((9,), None, 2)
    assert refusal(CLEAN, "\nexperiments: {trial: {cells: 0}}").startswith("overlay.yaml:2: ")


@pytest.mark.parametrize(
    ("keys", "dropped"),
    [
        ({"duration": 1000}, []),
        ({"duration": 2}, ["average_from"]),
        ({"cells": 40}, ["higher_moments"]),
        ({"realisations": 2}, ["average_from", "higher_moments"]),
    ],
)
def test_inherited_extras_give_way_to_an_overlay_written_without_them(keys, dropped):
    def laid(**more):
        return next(Layers.read([ROOT / "config.yaml"], {"experiments": {"steady_3": keys | more}}))

    kept = Plan.of(laid()).config.experiments["steady_3"]
    assert [key for key in ("average_from", "higher_moments") if not getattr(kept, key)] == dropped
    assert [remark.split()[3].rstrip(",") for remark in laid().remarks] == dropped
    for key in dropped:  # but what is asked for outright is refused
        with pytest.raises(StudyError):
            Plan.of(laid(**{key: {"average_from": 7, "higher_moments": True}[key]}))


def test_an_overlay_replaces_a_time_grid_and_a_profile():
    base = changed("temperature: 0", "temperature: {step: [1, 2]}")
    overlay = (
        "experiments: {trial: {times: [1], start: {temperature: {hot_spot: 3, background: 0}}}}"
    )
    run = read(base, overlay).experiments["trial"][0].run
    assert (run.times, run.start.temperature) == ((1,), (0, 3, 0))
    back = read(base, overlay, experiments={"trial": {"duration": 2}})
    assert back.experiments["trial"][0].run.times[-2:] == (1.98, 2)


@pytest.mark.parametrize(
    ("text", "words"),
    [("font.sise: 3", "font.sise"), ("font.size: big", "line 1"), ("text.usetex: True", "plain")],
)
def test_a_style_file_is_checked_before_any_job(text, words):
    Path("my.mplstyle").write_text(text)
    message = refusal("style: my.mplstyle\n" + CLEAN)
    assert message.startswith("config.yaml:1: style is my.mplstyle: ") and words in message


def test_only_the_figures_in_build_must_suit_their_experiment(here):
    config = small(baths=[1, 1])
    config["figures"]["other"] = {"kind": "conductivity", "experiment": "trial"}
    assert list(read_plan([write_config(here, config)]).figures) == ["picture"]
    with pytest.raises(StudyError, match="two different temperatures"):
        read_plan([here / "config.yaml"], {"build": "other"})


def test_the_manual_lists_every_key_and_kind_and_no_other():
    manual = (ROOT / "docs/configuration.md").read_text()
    listed = {
        section.split("\n")[0]: set(re.findall(r"^\| `([\w.]+)` \|", section, re.MULTILINE))
        for section in manual.split("\n## ")
    }
    start = {f"start.{key}" for key in StartConfig.model_fields}
    assert listed["Top level"] == set(Config.model_fields)
    assert listed["Experiments"] == set(Experiment.model_fields) - {"start"} | start
    of_figures = listed["Figures"] | listed["Curves"] | listed["The look"]
    assert of_figures == set(Figure.model_fields)
    assert listed["Kinds of figure"] == set(KINDS)
