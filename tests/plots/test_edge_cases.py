"""Every sensible config is drawn, in each kind of figure that suits it, and is verified."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import kmp
from kmp.config.figure import Figure
from kmp.figure_specs.kinds import KINDS
from kmp.statements.claims import claims
from kmp.verification.agreement import verify
from kmp.verification.outcome import verdict

EDGE_CASES = {
    "equal baths": {"baths": [1, 1]},
    "a bath at zero, hot on the left": {"baths": [2, 0]},
    "all at zero": {"baths": [0, 0]},
    "1e-21": {"baths": [1e-21, 3e-21]},
    "1e6": {"baths": [1e6, 3e6], "start": {"kind": "equilibrium", "temperature": 2e6}},
    "two realisations, one sample": {"realisations": 2, "samples": 1, "average_from": None},
    "one time": {"duration": None, "samples": None, "times": [2], "average_from": None},
    "two cells": {"cells": 2},
    "one isolated cell": {"cells": 1, "baths": None, "start": {"kind": "fixed", "temperature": 1}},
    "isolated": {"baths": None, "start": {"kind": "fixed", "temperature": [3, 0, 0]}},
    "unequal": {"nu": None, "nu_per_cell": [1, 2**20, 2], "rate": 2},
    "some pairs, modified baths": {"nu": [2, 8], "exchanged": 2, "bath_correlation": 0.1},
    "every pair": {"exchanged": "nu"},
    "long, even and barely reached": {"cells": 40, "duration": 1},
}
EDGE_CASES |= {
    f"{case}, with higher moments": EDGE_CASES[case] | {"higher_moments": True}
    for case in ("all at zero", "1e-21", "one time", "one isolated cell", "isolated", "unequal")
}
EDGE_CASES["eight realisations, with higher moments"] = {"realisations": 8, "higher_moments": True}
EDGE_CASES |= {
    "hidden": {"method": "hidden", "higher_moments": True},
    "hidden, in equilibrium": {
        "method": "hidden",
        "baths": [1, 1],
        "start": {"kind": "equilibrium", "temperature": 1},
    },
    "theory alone": {"method": "exact", "higher_moments": True},
    "stationary": {"method": "exact", "duration": None, "histogram": False, "higher_moments": True},
}


def kinds_that_suit(runs):
    return [
        name for name, kind in KINDS.items() if all(need.is_met(runs, runs) for need in kind.needs)
    ]


def draw(kind, tables, runs):
    options = {}
    if kind == "curve":
        y = "kurtosis" if runs[0].run.higher_moments else "spread"
        options = {"x": "position", "y": y, "fit": True}
    axes = np.ravel(getattr(kmp.plots, kind)(tables, **options))
    axes[0].figure.set_layout_engine("none")  # The plot has laid it out, and that is slow.
    axes[0].figure.draw_without_rendering()
    return axes


def assert_labelled(axes):
    assert all(ax.get_ylabel() for ax in axes)
    assert axes[-1].get_xlabel()


def assert_has_a_legend_that_cannot_be_taken_for_data(axes):
    with_legends = [ax for ax in axes if ax.get_legend()]
    assert with_legends
    for ax in with_legends:
        legend = ax.get_legend()
        assert legend.get_frame_on() or not legend.get_window_extent().overlaps(ax.bbox)


def text_of_legends(axes):
    legends = [ax.get_legend() for ax in axes if ax.get_legend()]
    return "".join(text.get_text() for legend in legends for text in legend.findobj(plt.Text))


@pytest.mark.filterwarnings("error", "ignore:a power law does not describe")
@pytest.mark.parametrize("case", EDGE_CASES)
@pytest.mark.slow_but_one_in(9)
def test_an_edge_case_is_drawn_in_every_kind_that_suits_it_and_passes(case, build):
    runs, tables = build(**EDGE_CASES[case])
    kinds = kinds_that_suit(runs)
    is_hidden = case.startswith("hidden")

    # Each figure can be read.
    for kind in kinds:
        axes = draw(kind, tables, runs)
        assert_labelled(axes)
        assert_has_a_legend_that_cannot_be_taken_for_data(axes)
        assert ("hidden temperatures" in text_of_legends(axes)) == is_hidden, kind

    # The tables and the figures' claims pass the verification.
    figures = {kind: Figure(kind=kind, experiment=("trial",)) for kind in kinds}
    claimed = claims(figures, {"trial": tables})
    passed, line = verdict(verify({"trial": tables}), claimed)
    assert passed, line

    # A hidden run makes no claim that would agree by construction.
    if is_hidden:
        assert not {"spread", "exponential"} & set(claimed["statement"])
