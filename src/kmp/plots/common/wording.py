"""The parameters of runs as phrases for a legend, in matplotlib's mathematical text. Private."""

import re
from collections.abc import Collection, Sequence

from kmp.figure_specs.runs import distinct_values, equals_nu
from kmp.parameters import in_words, swept_in
from kmp.tables.runs import RunTables


def nu_label(run: RunTables) -> str:
    return rf"$\nu = {run.nu}$" if run.nu else r"unequal $\nu$"


def parameters(runs: Sequence[RunTables], *, without: Collection[str] = ()) -> list[str]:
    """A phrase such as "3 cells" for each parameter that the runs' experiment sweeps, except nu.

    Those in `without` are left out too. One that differs between the runs is assumed to follow nu.
    """
    names = [name for name in swept_in(runs[0].parameters) if name not in ("nu", *without)]
    return [typeset(_parameter(runs, name)) for name in names]


def heading(runs: Sequence[RunTables], *, separator: str = ", ") -> str:
    """The runs' parameters as a legend's title, which begins with nu if there is only one run."""
    phrases = parameters(runs)
    if len(runs) == 1:
        phrases.insert(0, nu_label(runs[0]))
    return separator.join(phrases)


def common_phrases(descriptions: Sequence[list[str]]) -> list[str]:
    """The phrases that are in every one of these lists."""
    return [phrase for phrase in descriptions[0] if all(phrase in other for other in descriptions)]


def typeset(words: str) -> str:
    """Typeset ν, and the t or k in "t = 1" or "k = 2". Pass no user's text: nothing is escaped."""
    words = re.sub(r"\b([tk]) (?=[=≈])", r"$\1$ ", words)
    return words.replace("ν", r"$\nu$")


def _parameter(runs: Sequence[RunTables], name: str) -> str:
    values = distinct_values(runs, name)
    if len(values) == 1:
        return in_words(name, values[0])
    if equals_nu(runs, name):
        return in_words(name, "nu")
    return f"{name} set by ν"
