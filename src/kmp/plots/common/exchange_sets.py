"""Labels and markers for the figures that compare values of the parameter `exchanged`. Private.

In an exchange each side brings k = `exchanged` of its nu pairs of degrees of freedom. The paper has
k = 1. A *set* holds the runs of one curve against nu, such as those with k = 1 or with k = nu.
"""

from kmp.figure_specs.runs import equals_nu
from kmp.parameters import in_words
from kmp.plots.common import marks, palette, wording
from kmp.tables.runs import RunTables


def labels_and_title(sets: list[list[RunTables]]) -> tuple[list[str], str]:
    """A legend's label for each set, and a title with the parameters that all the sets share."""
    openings = [_pairs_in_words(runs) for runs in sets]
    labels, shared = wording.labels_and_shared_phrases(sets, openings, without="exchanged")

    lengths = {run.chain.cells for runs in sets for run in runs}
    if len(lengths) == 1:
        shared.insert(0, in_words("cells", lengths.pop()))
    # If the experiment sweeps `cells`, its phrase may now be in `shared` twice, so drop repeats.
    return labels, ", ".join(dict.fromkeys(shared))


def marker_style(index: int) -> marks.Style:
    """The markers of set `index`. Set 0 has large open rings, so other sets' points show inside."""
    style: marks.Style = {"marker": palette.marker(index)}
    if index == 0:
        style |= {"markerfacecolor": "none", "markeredgewidth": 0.8, "markersize": 7}
    return style


def _pairs_in_words(runs: list[RunTables]) -> str:
    exchanges_all = len(runs) > 1 and equals_nu(runs, "exchanged")  # a lone run shows its number
    k = "nu" if exchanges_all else runs[0].chain.exchanged
    meaning = {1: ": one pair, as in the paper", "nu": ": every pair"}.get(k, "")
    return wording.typeset(in_words("exchanged", k)) + meaning
