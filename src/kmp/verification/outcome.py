"""Makes the one line in which the workflow says whether the simulation agrees with theory.

It needs only `verification.csv` and `claims.csv` (the tests of the paper's claims), so it imports
no theory and loads quickly. A *point* is one measured value, and is *unjudged* if it cannot be
tested. Its *score* is its distance from theory, in standard errors widened for heavy tails.
The point fails if its score is above the *limit*.
"""

from collections.abc import Iterator

import pandas as pd

from kmp.parameters import PARAMETER_COLUMNS

# The line warns of an experiment if more than this share of its points could not be judged.
_MOST_UNJUDGED = 0.05


def verdict(verification: pd.DataFrame, claims: pd.DataFrame) -> tuple[bool, str]:
    """Whether all points and claims pass, and the line that reports the result."""
    points, unjudged, failures = verification[["points", "unjudged", "failures"]].sum()
    if _is_theory_alone(verification):
        return True, "Nothing was measured: this is theory alone, so there is nothing to verify."
    worst = verification.loc[verification["worst_score"].idxmax()]
    deviation = (
        f"The largest deviation is {worst.worst_score:.2f} standard errors (widened for heavy "
        f"tails), and the limit is {worst.limit:.2f}."
    )
    failed_claims = int((claims["verdict"] == "disagrees").sum())

    passed = bool(failures == 0 and failed_claims == 0)
    if passed:
        count = f"{points - unjudged:,} measured values agree with exact theory"
        if unjudged > 0:
            count += f", and {unjudged:,} more cannot be tested"
        line = f"Verification passed: {count}. {deviation}"
    else:
        line = (
            f"Verification FAILED: {failures:,} of {points:,} measured values, and {failed_claims} "
            f"of the numbers in claims.csv, disagree with exact theory. {deviation} "
            f"The worst value is the {_whereabouts(worst)}."
        )
    return passed, " ".join([line, *_remarks_on_gaps(verification)])


def _is_theory_alone(rows: pd.DataFrame) -> bool:
    return (rows["verdict"] == "not measured").all()


def _whereabouts(row: pd.Series) -> str:
    """Where a row's worst point is, such as "spread of chain at nu=8 time=2.5 cell=3"."""
    parameters = [f"{name}={row[name]}" for name in PARAMETER_COLUMNS if pd.notna(row.get(name))]
    place = " ".join([*parameters, str(row.worst_at)])
    return f"{row.quantity} of {row.experiment} at {place}"


def _remarks_on_gaps(verification: pd.DataFrame) -> Iterator[str]:
    """A sentence for each experiment that was poorly checked, or not at all."""
    for name, rows in verification.groupby("experiment", sort=False):
        if _is_theory_alone(rows):
            yield f"Nothing was measured in {name}, which is theory alone."
            continue
        share = rows["unjudged"].sum() / rows["points"].sum()
        if share > _MOST_UNJUDGED:
            quantity = rows.groupby("quantity")["unjudged"].sum().idxmax()
            yield (
                f"WARNING: {share:.0%} of the values in {name} cannot be tested, chiefly those of "
                f"{quantity}: {_remedy(quantity)}."
            )


def _remedy(quantity: str) -> str:
    """What to change in an experiment when points of this quantity cannot be judged."""
    if quantity == "probability":
        return "use a longer duration or an equilibrium start, or leave out histogram"
    if quantity.startswith(("skewness", "kurtosis")):
        return "use more realisations or later samples, or leave out higher_moments"
    return (
        "they are so small beside the hottest temperature that they are lost in rounding, so bring "
        "the start nearer to the baths, widen the gradient or shorten the duration"
    )
