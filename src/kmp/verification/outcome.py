"""A build's verification and claims, in one line. It needs no theory, and so loads quickly."""

from collections.abc import Iterator

import pandas as pd

from kmp.parameters import PARAMETER_COLUMNS

_MOST_UNJUDGED = 0.05  # of an experiment's points, before the verdict names it


def verdict(verification: pd.DataFrame, claims: pd.DataFrame) -> tuple[bool, str]:
    """Whether the build passes, and a line that says so."""
    points, unjudged, failures = verification[["points", "unjudged", "failures"]].sum()
    if (verification["verdict"] == "not measured").all():
        return True, "Nothing was measured: this is theory alone, so there is nothing to verify."
    worst = verification.loc[verification["worst_score"].idxmax()]
    score = f"worst score {worst.worst_score:.2f}, limit {worst.limit:.2f}"
    broken = int((claims["verdict"] == "disagrees").sum())
    gaps = "".join(_gaps(verification))
    if not failures and not broken:
        rest = f"; {unjudged:,} more cannot be judged" * bool(unjudged)
        return True, (
            f"Verification passed: {points - unjudged:,} points agree with theory ({score}){rest}."
            + gaps
        )
    run = "".join(
        f" {name}={worst[name]}" for name in PARAMETER_COLUMNS if pd.notna(worst.get(name))
    )
    return False, (
        f"Verification FAILED: {failures:,} of {points:,} points and {broken} claims disagree with "
        f"theory ({score}: {worst.quantity} of {worst.experiment} at{run} {worst.worst_at}).{gaps}"
    )


def _gaps(verification: pd.DataFrame) -> Iterator[str]:
    for name, rows in verification.groupby("experiment", sort=False):
        if (rows["verdict"] == "not measured").all():
            yield f" Nothing was measured in {name}, which is theory alone."
        elif (share := rows["unjudged"].sum() / rows["points"].sum()) > _MOST_UNJUDGED:
            most = rows.groupby("quantity")["unjudged"].sum().idxmax()
            remedy = _remedy(most)
            yield f" WARNING: {share:.0%} of {name} is not checked, most of all {most}: {remedy}."


def _remedy(quantity: str) -> str:
    """What to change in an experiment when points of this quantity cannot be judged."""
    if quantity == "probability":
        return "give it a longer duration or an equilibrium start, or leave out histogram"
    if quantity.startswith(("skewness", "kurtosis")):
        return "give it more realisations or later samples, or leave out higher_moments"
    return (
        "its values are lost in rounding beside its hottest temperature, so bring the start "
        "nearer to the baths, widen the gradient or shorten the duration"
    )
