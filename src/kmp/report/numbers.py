"""Makes numbers.tex, which lets a manuscript quote the numbers in claims.csv by name.

A *claim* is one simulated number that measures something the paper says. Each of its *parts*
gets one line of the file. `expected` is the stated value, `exact` is theory's value for the model
as simulated, and `gap` is exact - expected. `deviation` is (measured - expected) / error.
"""

import math

import pandas as pd

from kmp.report.rounding import NO_FIT, rounded, rounded_to_error, split_power
from kmp.report.rows import Row

# \kmpdefine{NAME}{PART}{TEXT} stores TEXT in a macro called kmp:name:part. \kmp[PART]{NAME} expands
# that macro, or stops with an error if there is none. The default part, "both", is value ± error.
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
    """Make the text of numbers.tex from the table claims.csv."""
    lines = []
    for claim in claims.to_dict("records"):
        # A name needs no escaping: it is only words and numbers, as in fig/own/nu=16.
        name = claim["name"]
        for part, text in _parts(claim).items():
            lines.append(rf"\kmpdefine{{{name}}}{{{part}}}{{{text}}}" + "\n")
    return _PREAMBLE + "".join(lines)


def _parts(claim: Row) -> dict[str, str]:
    """The TeX of each part of a claim that a manuscript can quote."""
    value, error, power = rounded(claim["measured"], claim["error"])  # (value ± error) × 10^power
    both = rf"{value} \pm {error}"
    parts = {
        "both": _in_maths(f"({both})" if power != 0 else both, power),
        "measured": _in_maths(value, power),
        "error": _in_maths(error, power),
    }
    for part in ("expected", "exact", "gap"):
        text = rounded_to_error(claim[part], claim["error"])
        parts[part] = _in_maths(*split_power(text))
    for part in ("deviation", "deviation_from_exact"):
        parts[part] = _in_maths(f"{claim[part]:.1f}")
    parts["verdict"] = claim["verdict"]

    if math.isnan(claim["measured"]):  # an exponent whose points were too noisy to fit
        for part in ("both", "measured", "error", "deviation", "deviation_from_exact"):
            parts[part] = rf"\mbox{{{NO_FIT}}}"
    return parts


def _in_maths(digits: str, power: int = 0) -> str:
    times_ten = rf"\times 10^{{{power}}}" if power != 0 else ""
    return rf"\ensuremath{{{digits}{times_ten}}}"
