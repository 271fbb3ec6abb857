"""`numbers.tex`: every claim's numbers, for a manuscript to quote by name."""

from collections.abc import Iterator

import pandas as pd

from kmp.report.rows import Row, as_precise, rounded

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
    value, error, power = rounded(row["measured"], row["error"])
    both = rf"{value} \pm {error}"
    texts = {
        name: f"{digits}e{power}" if power else digits
        for name, digits in (
            ("both", f"({both})" if power else both),
            ("measured", value),
            ("error", error),
        )
    }
    texts |= {name: as_precise(row[name], row["error"]) for name in ("expected", "exact", "gap")}
    texts |= {name: f"{row[name]:.1f}" for name in ("deviation", "deviation_from_exact")}
    for name, text in texts.items():
        digits, _, exponent = text.partition("e")
        yield name, rf"\ensuremath{{{digits}" + rf"\times 10^{{{exponent}}}" * bool(exponent) + "}"
    yield "verdict", row["verdict"]
