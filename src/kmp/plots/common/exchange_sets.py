"""Labels and marks for sets of runs that differ in how many pairs they exchange. Private."""

from kmp.figure_specs.runs import is_nu
from kmp.parameters import in_words
from kmp.plots.common import palette, style
from kmp.tables.runs import RunTables


def labels_and_title(sets: list[list[RunTables]]) -> tuple[list[str], str]:
    """A legend's label for each set, and a title with what all of them share."""
    descriptions = [style.picked(runs, "exchanged") for runs in sets]
    shared = [words for words in descriptions[0] if all(words in other for other in descriptions)]

    labels = []
    for runs, description in zip(sets, descriptions, strict=True):
        own = [words for words in description if words not in shared]
        labels.append(", ".join([_pairs_in_words(runs), *own]))

    lengths = {run.chain.cells for runs in sets for run in runs}
    if len(lengths) == 1:
        shared.insert(0, in_words("cells", *lengths))
    return labels, ", ".join(dict.fromkeys(shared))


def marks(look: int) -> style.Options:
    """The first set is drawn as rings, so that another can lie on it and both be seen."""
    ring = {"mfc": "none", "mew": 0.8, "ms": 7} if look == 0 else {}
    return {"marker": palette.marker(look), **ring}


def _pairs_in_words(runs: list[RunTables]) -> str:
    k = "nu" if len(runs) > 1 and is_nu(runs, "exchanged") else runs[0].chain.exchanged
    meaning = {1: ": one pair, as in the paper", "nu": ": every pair"}.get(k, "")
    return style.typeset(in_words("exchanged", k)) + meaning
