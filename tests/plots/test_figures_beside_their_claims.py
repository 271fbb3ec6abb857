"""A figure that bears on a statement shows the same numbers and outcome as its claims."""

import pytest

import kmp

from helpers.runs_for_claims import (
    claims_of,
    hidden_chains,
    longer_chains,
    noisy_runs,
    retuned_baths,
    scaling_runs,
    short_chains,
)


def y_values(errorbars):
    return list(errorbars.lines[0].get_ydata())


@pytest.mark.xdist_group("short_chains")
def test_contrast_labels_each_series_with_its_k():
    own_panel, _ = kmp.plots.contrast(short_chains())
    labels = [series.get_label() for series in own_panel.containers]
    assert [label[:9] for label in labels] == ["$k$ = 1: ", r"$k$ = $\n"]


@pytest.mark.xdist_group("short_chains")
def test_contrast_keeps_the_sign_of_a_negative_correlation():
    _, shared_panel = kmp.plots.contrast(short_chains())
    with_all_pairs = shared_panel.containers[1]
    assert y_values(with_all_pairs)[-1] < 0


@pytest.mark.xdist_group("longer_chains")
def test_contrast_shows_the_far_correlations_that_are_claimed():
    rows = claims_of("contrast", longer_chains(), cell=1, partner=5)
    rows = rows.query("statement == 'long_range'")
    _, shared_panel = kmp.plots.contrast(longer_chains(), cell=1, partner=5)
    assert "cells 1 and 5" in shared_panel.get_title()
    assert shared_panel.get_yscale() == "log"
    with_one_pair = shared_panel.containers[0]
    assert y_values(with_one_pair) == rows["measured"].tolist()[::2]


@pytest.mark.xdist_group("hidden_chains")
def test_the_figure_of_the_law_shows_the_numbers_that_are_claimed():
    rows = claims_of("exchange_coefficient", hidden_chains(), cell=1, partner=5)
    rows = rows.query("statement == 'exchange_law' and exchanged == 1")
    main, _ = kmp.plots.exchange_coefficient(hidden_chains(), cell=1, partner=5)
    exact, measured, law = (list(line.get_ydata()) for line in main.lines[:3])
    assert exact == rows["exact"].tolist()
    assert measured == rows["measured"].tolist()
    assert law == rows["expected"].tolist()
    assert law[0] == pytest.approx(4 * law[1])


@pytest.mark.slow
@pytest.mark.xdist_group("retuned_baths")
def test_only_the_retuned_baths_are_labelled_bilinear():
    ax = kmp.plots.modified_baths(retuned_baths())
    assert [series.get_label().endswith("bilinear") for series in ax.containers] == [False, True]


@pytest.mark.xdist_group("scaling_runs")
@pytest.mark.parametrize("kind", ["size_scaling", "gradient_scaling"])
def test_a_legend_gives_the_exponent_that_is_claimed(kind):
    rows = claims_of(kind, scaling_runs(kind))
    ax = getattr(kmp.plots, kind)(scaling_runs(kind))
    for row, series in zip(rows.itertuples(), ax.containers, strict=True):
        assert f"{row.measured:.3f}" in series.get_label()


@pytest.mark.xdist_group("noisy_runs")
def test_a_legend_says_when_an_exponent_is_too_noisy_to_fit():
    main = kmp.plots.correlation_decay(noisy_runs())[0]
    assert main.containers[0].get_label().endswith("too noisy to fit")
