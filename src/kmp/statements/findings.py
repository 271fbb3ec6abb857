"""The table of statements: what exact theory finds of each, and whether the simulation matched."""

from collections.abc import Mapping

import pandas as pd

from kmp.statements import contrast, decay, shape, transport

# The paper's in its order, and then ours.
_ALL = (
    *(transport.Gradient, transport.HeatEquation, transport.Linear, transport.Fourier),
    *(shape.Bilinear, shape.LargeNu, shape.Square, shape.Size),
    *(decay.Decay, decay.Lopsided, decay.SingleCell, decay.Exponential, decay.Spread),
    *(contrast.Contrast, contrast.LongRange, shape.Retuned),
    *(decay.Higher, decay.Connected, transport.HeatVariance),
)
STATEMENTS = {each.name: each() for each in _ALL}

_COLUMNS = (
    *("statement", "source", "finding", "title", "correction", "limit"),
    *("quantity", "stated", "model", "simulation", "figures", "text"),
)


def findings(
    kinds: Mapping[str, str], verification: pd.DataFrame, claims: pd.DataFrame
) -> pd.DataFrame:
    """Of the statements that these figures bear on. `kinds` has each figure's."""
    failed, rows = verification.loc[verification["failures"] > 0, "experiment"], []
    home = {
        figure: each
        for each in STATEMENTS.values()
        for figure in claims.loc[claims["statement"] == each.name, "figure"]
        if kinds[figure] == each.kinds[0]
    }
    for each in (each for each in STATEMENTS.values() if set(each.kinds) & set(kinds.values())):
        (finding, trial), own = each.finding(), claims[claims["statement"] == each.name]
        differs = own["experiment"].isin(failed).any() or (own["verdict"] == "disagrees").any()
        simulation = "differs" if differs else "not measured" if own.empty else "matches"
        correction = each.correction if finding == "corrected" else ""
        about = each.name, each.source, finding, each.title, correction, each.limit
        figures = " ".join(figure for figure in kinds if home.get(figure) is each)
        rows.append((*about, trial.what, *trial.farthest, simulation, figures, each.text))
    return pd.DataFrame(rows, columns=_COLUMNS)
