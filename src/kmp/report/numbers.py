"""`numbers.tex`: every claim's numbers, for a manuscript to quote by name."""

import math
from collections.abc import Iterator

import pandas as pd

from kmp.report.rows import NO_FIT, Row, as_precise, rounded

_PREAMBLE = r"""% The numbers of every figure in figures/. \input this in the preamble, and then use
%   \kmp{NAME}          the measured value with its standard error
%   \kmp[PART]{NAME}    measured, error, expected, exact, gap, verdict, deviation or
%                       deviation_from_exact
% Names are looked up in lower case, because a running head turns them into capitals.
\providecommand\kmpdefine[3]{%
  \lowercase{\expandafter\def\csname kmp:\detokenize{#1:#2}\endcsname}{#3}}
\ifdefined\kmp\else
  \DeclareRobustCommand\kmp[2][both]{\lowercase{\def\kmpname{kmp:\detokenize{#2:#1}}}%
    \ifcsname\kmpname\endcsname\csname\kmpname\endcsname
    \else\PackageError{kmp}{There is no number \detokenize{#1 of #2}}{See claims.csv.}\fi}
\fi
"""


def numbers(claims: pd.DataFrame) -> str:
    """A name is made of a figure's, an experiment's and numbers, so it holds nothing of TeX's."""
    lines = (
        rf"\kmpdefine{{{row['name']}}}{{{part}}}{{{text}}}" + "\n"
        for row in claims.to_dict("records")
        for part, text in _parts(row)
    )
    return _PREAMBLE + "".join(lines)


def _parts(row: Row) -> Iterator[tuple[str, str]]:
    """The text of each part of a claim that a manuscript can quote."""
    value, error, power = rounded(row["measured"], row["error"])
    both = rf"{value} \pm {error}"
    parts = {
        "both": _in_maths(f"({both})" if power else both, power),
        "measured": _in_maths(value, power),
        "error": _in_maths(error, power),
    }
    for name in ("expected", "exact", "gap"):
        digits, _, exponent = as_precise(row[name], row["error"]).partition("e")
        parts[name] = _in_maths(digits, int(exponent or 0))
    for name in ("deviation", "deviation_from_exact"):
        parts[name] = _in_maths(f"{row[name]:.1f}")

    if math.isnan(row["measured"]):
        for name in ("both", "measured", "error", "deviation", "deviation_from_exact"):
            parts[name] = rf"\mbox{{{NO_FIT}}}"
    yield from parts.items()
    yield "verdict", row["verdict"]


def _in_maths(digits: str, power: int = 0) -> str:
    times_ten = rf"\times 10^{{{power}}}" if power else ""
    return rf"\ensuremath{{{digits}{times_ten}}}"
