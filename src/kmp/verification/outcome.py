"""A build's verification and claims, in one line. It needs no theory, and so loads quickly."""

import pandas as pd

from kmp.keys import PARAMETERS


def verdict(verification: pd.DataFrame, claims: pd.DataFrame) -> tuple[bool, str]:
    """Whether the build passes, and a line that says so."""
    points, unjudged, failures = verification[["points", "unjudged", "failures"]].sum()
    worst = verification.loc[verification["worst_score"].idxmax()]
    score = f"worst score {worst.worst_score:.2f}, limit {worst.limit:.2f}"
    broken = int((claims["verdict"] == "disagrees").sum())
    if not failures and not broken:
        return True, (
            f"Verification passed: {points - unjudged:,} points agree with theory ({score}); "
            f"{unjudged:,} more cannot be judged."
        )
    run = "".join(f" {name}={worst[name]}" for name in PARAMETERS if pd.notna(worst.get(name)))
    return False, (
        f"Verification FAILED: {failures:,} of {points:,} points and {broken} claims disagree with "
        f"theory ({score}: {worst.quantity} of {worst.experiment} at{run} {worst.worst_at})."
    )
