"""The parameters of runs as phrases for a legend, in matplotlib's mathematical text. Private."""

import re
from collections.abc import Collection, Sequence

from kmp.figure_specs.runs import distinct_values, equals_nu, varying_besides
from kmp.parameters import METHODS, in_words, profile_in_words, swept_in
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


def labels_and_shared_phrases(
    sets: Sequence[list[RunTables]], openings: Sequence[str], *, without: str
) -> tuple[list[str], list[str]]:
    """A legend's label for each set of runs, and the phrases that hold for all the sets.

    A label is the set's opening words, followed by the parameters in which the sets differ. The
    parameter named `without` is left out, because those words give it.
    """
    descriptions = [parameters(runs, without=[without]) for runs in sets]
    shared = [
        phrase for phrase in descriptions[0] if all(phrase in other for other in descriptions)
    ]

    labels = []
    for opening, description in zip(openings, descriptions, strict=True):
        particular = [phrase for phrase in description if phrase not in shared]
        labels.append(", ".join([opening, *particular]))
    return told_apart(labels, sets), shared


def told_apart(labels: Sequence[str], sets: Sequence[Sequence[RunTables]]) -> list[str]:
    """The labels of these sets of runs, lengthened where two would be the same.

    That happens with several experiments, which may differ in a parameter that none of them sweeps.
    If the sets differ in no parameter at all, they are numbered.
    """
    runs_by_label: dict[str, list[RunTables]] = {}
    for label, runs in zip(labels, sets, strict=True):
        runs_by_label.setdefault(label, []).extend(runs)

    lengthened = []
    for label, runs in zip(labels, sets, strict=True):
        among_rivals = varying_besides(runs_by_label[label], "nu", "profile")
        within_set = varying_besides(runs, "nu")
        names = [name for name in among_rivals if name not in within_set]
        phrases = [typeset(_parameter(runs, name)) for name in names]
        lengthened.append(", ".join([label, *phrases]))

    numbered = []
    for index, label in enumerate(lengthened):
        if lengthened.count(label) > 1:
            label += f" ({lengthened[: index + 1].count(label)})"
        numbered.append(label)
    return numbered


def reworded(ours: str, users: str, *, mathtext: bool) -> str:
    """A user's words for a legend, in place of ours. Hidden temperatures stay labelled as such."""
    text = users if mathtext else users.replace("$", r"\$")
    hidden = METHODS["hidden"]
    if hidden in ours and hidden not in text:
        return f"{text}, {hidden}" if text else hidden
    return text


def typeset(words: str) -> str:
    """Typeset ν, and the t or k in "t = 1" or "k = 2". Pass no user's text: nothing is escaped."""
    words = re.sub(r"\b([tk]) (?=[=≈])", r"$\1$ ", words)
    return words.replace("ν", r"$\nu$")


def _parameter(runs: Sequence[RunTables], name: str) -> str:
    values = distinct_values(runs, name)
    if name == "profile" and len(values) == 1:
        return profile_in_words(values[0], runs[0].chain)
    if len(values) == 1:
        return in_words(name, values[0])
    if equals_nu(runs, name):
        return in_words(name, "nu")
    return f"{name} set by ν"
