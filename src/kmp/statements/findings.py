"""The table of statements: what exact theory finds of each, and whether the simulation matched."""

from collections.abc import Mapping

import pandas as pd

from kmp.parameters import METHODS
from kmp.statements import (
    baths,
    conclusion,
    contrast,
    decay,
    equilibrium,
    moments,
    shape,
    transport,
)
from kmp.statements.evidence import Figure

# The paper's in its order, and then ours.
_ALL = (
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
    decay.InTime,
    decay.SingleCell,
    decay.Exponential,
    decay.Spread,
    conclusion.Conclusion,
    conclusion.Law,
    contrast.Contrast,
    baths.Retuned,
    decay.Higher,
    decay.Connected,
    transport.HeatVariance,
)
STATEMENTS = {each.name: each() for each in _ALL}

_COLUMNS = (
    *("statement", "source", "finding", "title", "correction", "limit"),
    *("quantity", "stated", "model", "simulation", "figures", "text", "proof"),
)


def findings(
    figures: Mapping[str, Figure], verification: pd.DataFrame, claims: pd.DataFrame
) -> pd.DataFrame:
    """Of the statements that these figures bear on."""
    kinds, rows = {name: figure.kind for name, figure in figures.items()}, []
    failed = set(verification.loc[verification["failures"] > 0, "experiment"])
    home = {
        figure: each
        for each in STATEMENTS.values()
        for figure in claims.loc[claims["statement"] == each.name, "figure"]
        if kinds[figure] == each.kinds[0]
    }
    for each in (each for each in STATEMENTS.values() if set(each.kinds) & set(kinds.values())):
        (finding, trial), own = each.finding(), claims[claims["statement"] == each.name]
        used = {experiment for name in own["figure"] for experiment in figures[name].experiment}
        differs = used & failed or (own["verdict"] == "disagrees").any()
        if differs:
            simulation = "differs"
        elif own.empty:
            simulation = "not measured"
        else:
            simulation = "matches"
        if "method" in own and len(own) and (own["method"] == "hidden").all():
            simulation += f", by {METHODS['hidden']}"
        correction = each.correction if finding == "corrected" else ""
        about = each.name, each.source, finding, each.title, correction, each.limit
        shown = " ".join(figure for figure in kinds if home.get(figure) is each)
        rows.append((*about, trial.what, *trial.farthest, simulation, shown, each.text, each.proof))
    return pd.DataFrame(rows, columns=_COLUMNS)
