"""Making a figure's text fit: wrapping long labels, and thinning the numbers on an axis. Private.

Matplotlib's layout makes room for the thickness of a label, but not for its length. So in a small
figure, or with a large font, labels can run into each other or off the page. Lengths here are in
pixels, and hold for the figure as it was last laid out.
"""

import math
import re
from itertools import combinations, pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import Bbox

_SLACK = 1.5  # pixels by which text may pass an edge, since its box has a margin
_GAP_BETWEEN_NUMBERS = 0.25  # on an x axis, in units of their height
_WORD_OR_FORMULA = re.compile(r"(?:(?<!\\)\$.*?(?<!\\)\$|\S)+")


def ease(figure: Figure) -> bool:
    """Wrap or thin whatever is crowded, and return whether anything changed."""
    has_changed = False
    for label in _cramped_labels(figure):
        box = label.get_window_extent()
        if label.get_rotation() % 180 == 90:
            share_of_page = box.height / figure.bbox.height
        else:
            share_of_page = box.width / figure.bbox.width
        has_changed |= wrap(label, excess=share_of_page)
    for ax in _all_axes(figure):
        has_changed |= _thin_numbers(ax.yaxis)
        if isinstance(ax, Axes):  # A second x axis is of another class. Its headings must stay.
            has_changed |= _thin_numbers(ax.xaxis)
    return has_changed


def is_crowded(figure: Figure) -> bool:
    """Whether any text still overlaps other text, or is cut off."""
    legends = [legend for ax in figure.axes if (legend := ax.get_legend())]
    if any(_leaves_page(legend.get_window_extent(), figure) for legend in legends):
        return True
    if any(_neighbours_overlap(_boxes_of_numbers(ax.xaxis), ax.xaxis) for ax in _all_axes(figure)):
        return True
    return bool(_cramped_labels(figure))


def wrap(label: Text, *, excess: float) -> bool:
    """Break a label into more lines, and return whether that was possible.

    `excess` is its length over the length that it may have. A formula is never broken.
    """
    text = label.get_text()
    words = _WORD_OR_FORMULA.findall(text) if label.get_parse_math() else text.split()
    present_count = text.count("\n") + 1
    line_count = min(max(present_count + 1, math.ceil(present_count * excess)), len(words))
    if line_count <= present_count:
        return False

    # Each word goes to the line in which its middle would fall, were all lines equally long.
    lengths = [_apparent_length(word) + 1 for word in words]
    lines: dict[int, list[str]] = {}
    position = 0
    for word, length in zip(words, lengths, strict=True):
        number = int((position + length / 2) * line_count / sum(lengths))
        lines.setdefault(number, []).append(word)
        position += length
    label.set_text("\n".join(" ".join(line) for line in lines.values()))
    return label.get_text() != text


def _apparent_length(word: str) -> int:
    """About how many letters a word shows. A command such as \\nu counts as one."""
    return len(re.sub(r"[${}^_]", "", re.sub(r"\\[A-Za-z]+", "x", word)))


def _all_axes(figure: Figure) -> list[Any]:
    """The panels and colour bars, with their insets and second axes."""
    return [*figure.axes, *(child for ax in figure.axes for child in ax.child_axes)]


def _cramped_labels(figure: Figure) -> list[Text]:
    """The titles and the axes' labels that leave the page, or overlap one another."""
    labels = list(figure.texts)
    for ax in _all_axes(figure):
        labels += [ax.title, ax.xaxis.label, ax.yaxis.label]
        ax.xaxis.get_tightbbox()  # This moves the label to where it will be drawn.
        ax.yaxis.get_tightbbox()
    boxes = {label: label.get_window_extent() for label in labels if label.get_text()}

    cramped = [label for label, box in boxes.items() if _leaves_page(box, figure)]
    for one, other in combinations(boxes, 2):
        if boxes[one].padded(-_SLACK).overlaps(boxes[other]):
            cramped += [one, other]
    return list(dict.fromkeys(cramped))


def _leaves_page(box: Bbox, figure: Figure) -> bool:
    page = figure.bbox.padded(_SLACK)
    return not (page.contains(*box.min) and page.contains(*box.max))


def _boxes_of_numbers(axis: Axis) -> dict[float, Bbox]:
    """The box of each number that an axis shows, by its value, in increasing order."""
    low, high = sorted(axis.get_view_interval())
    if not axis.get_visible():
        return {}
    coordinate = 0 if axis.axis_name == "x" else 1  # type: ignore[attr-defined]
    boxes = {}
    for label in axis.get_majorticklabels():
        value = label.get_position()[coordinate]
        if label.get_text() and low <= value <= high:
            boxes[value] = label.get_window_extent()
    return dict(sorted(boxes.items()))


def _neighbours_overlap(numbers: dict[float, Bbox], axis: Axis) -> bool:
    for one, following in pairwise(numbers.values()):
        is_side_by_side = axis.axis_name == "x"  # type: ignore[attr-defined]
        margin = _GAP_BETWEEN_NUMBERS * min(one.height, one.width) if is_side_by_side else -_SLACK
        if one.padded(margin).overlaps(following):
            return True
    return False


def _thin_numbers(axis: Axis) -> bool:
    """Keep every nth number, counting from the last, so that none overlap. Return if any went."""
    numbers = _boxes_of_numbers(axis)
    if not _neighbours_overlap(numbers, axis):
        return False
    for step in range(2, len(numbers) + 1):
        kept = sorted(list(numbers)[::-step])
        if not _neighbours_overlap({value: numbers[value] for value in kept}, axis):
            break
    axis.set_major_locator(FixedLocator(kept))
    return True
