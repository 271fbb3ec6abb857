"""Each kind of figure has its function, and holds a config to more than a call from Python."""

import pytest

import kmp
from kmp.figure_specs.kinds import KINDS
from kmp.tables.experiment import runs_of


def one_run(*, pairs):
    chain = kmp.Chain([2] * 3, baths=(0.5, 1.5))
    return runs_of(kmp.tabulate(kmp.solve(chain, kmp.Start.fixed(1), [0, 1], pairs=pairs)))


def unmet_needs(kind, runs):
    return [need.text for need in KINDS[kind].needs if not need.is_met(runs, runs)]


def test_every_kind_has_its_function():
    assert set(kmp.plots.__all__) == {*KINDS, "save", "source_data"}


def test_python_may_draw_one_run_where_a_config_needs_a_sweep():
    runs = one_run(pairs=True)
    assert unmet_needs("correlation_decay", runs) == ["two values of nu or more"]
    KINDS["correlation_decay"].check_drawable(runs)


def test_a_config_and_python_are_each_refused_in_their_own_words():
    runs = one_run(pairs=False)
    assert unmet_needs("pair_correlations", runs) == ["pairs: true and two cells or more"]
    with pytest.raises(ValueError, match="measure two cells or more with pairs=True"):
        KINDS["pair_correlations"].check_drawable(runs)
