"""The list of all statements, and the table statements.csv, which has a row for each.

A *statement* is one thing that the paper says, or that we add. Its *finding* says whether it is
true of the exact solution. A separate column says whether the simulation matched that solution.
"""

from collections.abc import Mapping

import pandas as pd

from kmp.parameters import METHODS
from kmp.statements import (
    baths,
    conclusion,
    contrast,
    decay,
    equilibrium,
    higher_degrees,
    in_time,
    local_equilibrium,
    moments,
    shape,
    transport,
)
from kmp.statements.evidence import Figure

_CLASSES = (
    # The paper's statements, in its order.
    equilibrium.DetailedBalance,
    equilibrium.Dirichlet,
    equilibrium.GammaLaw,
    transport.Gradient,
    moments.SecondMoment,
    transport.HeatEquation,
    transport.Linear,
    transport.Fourier,
    moments.DegreeTwo,
    baths.Bilinear,
    baths.NeverBilinear,
    shape.LargeNu,
    baths.FourierComponents,
    shape.Square,
    shape.Size,
    contrast.LongRange,
    decay.Decay,
    decay.Lopsided,
    decay.Bystander,
    decay.Own,
    in_time.InTime,
    in_time.SingleCell,
    local_equilibrium.Exponential,
    local_equilibrium.Spread,
    conclusion.Conclusion,
    # Ours.
    conclusion.ExchangeLaw,
    contrast.Contrast,
    baths.Retuned,
    higher_degrees.Higher,
    higher_degrees.Connected,
    transport.HeatVariance,
)
STATEMENTS = {statement_class.name: statement_class() for statement_class in _CLASSES}

_COLUMNS = (
    "statement",
    "source",
    "finding",
    "title",
    "correction",
    "limit",
    "quantity",
    "stated",
    "model",
    "simulation",
    "figures",
    "text",
    "proof",
)


def findings(
    figures: Mapping[str, Figure], verification: pd.DataFrame, claims: pd.DataFrame
) -> pd.DataFrame:
    """Make the table of the statements to which these figures are relevant.

    `verification` is verification.csv. `claims` is claims.csv, the simulated numbers that measure
    the statements. Both must come from the same runs.
    """
    kinds = {figure.kind for figure in figures.values()}
    failed_experiments = set(verification.loc[verification["failures"] > 0, "experiment"])
    shown_with = _statement_of_each_figure(figures, claims)
    rows = []
    for statement in STATEMENTS.values():
        if kinds.isdisjoint(statement.kinds):
            continue
        outcome, comparison = statement.finding()
        stated, model = comparison.worst_match  # stated and exact values, where they differ most
        its_claims = claims[claims["statement"] == statement.name]
        its_figures = [name for name in figures if shown_with.get(name) == statement.name]
        rows.append(
            {
                "statement": statement.name,
                "source": statement.source,
                "finding": outcome,
                "title": statement.title,
                "correction": statement.correction if outcome == "corrected" else "",
                "limit": statement.limit,
                "quantity": comparison.quantity,
                "stated": stated,
                "model": model,
                "simulation": _simulation_in_words(its_claims, figures, failed_experiments),
                "figures": " ".join(its_figures),
                "text": statement.text,
                "proof": statement.proof,
            }
        )
    return pd.DataFrame(rows, columns=_COLUMNS)


def _statement_of_each_figure(
    figures: Mapping[str, Figure], claims: pd.DataFrame
) -> dict[str, str]:
    """For each figure's name, the name of the statement beside which the report shows it.

    A statement qualifies if it has a claim from that figure, and lists the figure's kind first in
    its `kinds`. Of several, the last in `_CLASSES` wins. A figure with none is left out.
    """
    shown_with = {}
    for statement in STATEMENTS.values():
        for figure_name in claims.loc[claims["statement"] == statement.name, "figure"]:
            if figures[figure_name].kind == statement.kinds[0]:
                shown_with[figure_name] = statement.name
    return shown_with


def _simulation_in_words(
    claims: pd.DataFrame, figures: Mapping[str, Figure], failed_experiments: set[str]
) -> str:
    """Whether the simulation behind one statement's claims matched the model."""
    if claims.empty:
        return "not measured"
    experiments: set[str] = set()
    for figure_name in claims["figure"]:
        experiments.update(figures[figure_name].experiment)  # a tuple of names
    has_failed = not experiments.isdisjoint(failed_experiments)
    disagrees = (claims["verdict"] == "disagrees").any()
    words = "differs" if has_failed or disagrees else "matches"
    # Say so if every claim comes from simulating hidden temperatures, and not the energies.
    if "method" in claims and (claims["method"] == "hidden").all():
        return f"{words}, by {METHODS['hidden']}"
    return words
