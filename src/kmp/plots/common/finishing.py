"""The last steps of every plot, once its data are drawn. Private.

The look's limits, scales and labels are applied first. Only then is it known where the data lie,
and so where a legend or an inset has room, and whether the text fits.
"""

import warnings
from collections.abc import Mapping
from typing import Any, Literal

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kmp.figure_specs.kinds import PANEL_LETTERS
from kmp.plots.common import crowding, placing, record, ticks, wording
from kmp.plots.common.flaws import warn
from kmp.plots.common.look import Look

RESIDUALS = "residuals"  # the label of an Axes that shows residuals

_ROUNDS = 3  # of wrapping labels, thinning ticks and laying the figure out again
_FLAT = 1e-9  # Values that differ by less than this share of their size differ by rounding alone.


def finish_figure(panels: list[Axes], look: Look, *, may_grow: bool) -> None:
    """Finish a figure that a plot made itself. `may_grow` says that nobody has chosen its size."""
    figure = panels[0].get_figure(root=True)
    assert figure is not None
    _apply_look(panels, look)
    if look.title:
        figure.suptitle(look.title, parse_math=look.mathtext)

    has_room = _lay_out_with_legends(figure, panels, may_grow=may_grow)
    for _ in range(_ROUNDS):
        has_changed = crowding.ease(figure)
        for panel in panels:
            has_changed |= placing.move_legend_off_data(panel, may_grow=may_grow)
        if not has_changed:
            break
        has_room = _lay_out(figure)

    _drop_insets_over_data(panels)
    if not has_room or crowding.is_crowded(figure):
        warn("its labels do not fit, and may be cut off. Give it a larger size or a smaller font.")


def finish_callers_axes(panels: list[Axes], look: Look) -> None:
    """Finish Axes that the caller gave. The layout of their figure is the caller's affair."""
    _apply_look(panels, look)
    if look.title:
        panels[0].set_title(look.title, parse_math=look.mathtext)
    for panel in panels:
        if look.font_size or look.style:
            _restyle_text(panel)
        placing.place_legend(panel, may_grow=False, may_move=False)
    _drop_insets_over_data(panels)


def _lay_out_with_legends(figure: Figure, panels: list[Axes], *, may_grow: bool) -> bool:
    """Place the legends and position the panels. Return whether the text left any room for them.

    A layout is slow, so one is made before the legends only if their places depend on it.
    """
    requests = [request for panel in panels if (request := record.of(panel).legend)]
    all_go_beside = may_grow and all(request.place == "beside" for request in requests)
    has_room = all_go_beside or _lay_out(figure)
    for panel in panels:
        placing.place_legend(panel, may_grow=may_grow, may_move=True)

    if all(placing.has_legend_inside(panel) for panel in panels if panel.get_legend()):
        return has_room
    return _lay_out(figure)


def _lay_out(figure: Figure) -> bool:
    """Position the panels, and return whether the text left any room for them."""
    engine = figure.get_layout_engine()
    assert engine is not None
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "constrained_layout not applied")
        try:
            engine.execute(figure)
        except UserWarning as warning:
            if "constrained_layout" not in str(warning):
                raise
            return False
    return True


def _apply_look(panels: list[Axes], look: Look) -> None:
    for letter, panel in zip(PANEL_LETTERS, panels, strict=False):
        if not look.inset:
            for inset in record.insets_of(panel):
                inset.remove()
        _retitle_legend(panel, look)
        settings = {key: value for key, value in look.axes.items() if _applies(key, panel)}
        settings.update(look.panels.get(letter, {}))
        _adjust_axis(panel, "x", settings, mathtext=look.mathtext)
        _adjust_axis(panel, "y", settings, mathtext=look.mathtext)
        ticks.use_one_notation(panel)


def _retitle_legend(panel: Axes, look: Look) -> None:
    request = record.of(panel).legend
    if request is not None and look.legend_title is not None:
        title = wording.reworded(request.title, look.legend_title, mathtext=look.mathtext)
        record.of(panel).legend = request._replace(title=title)


def _widen_if_flat(panel: Axes) -> None:
    """Keep a constant from being magnified until its rounding errors look like data."""
    bottom, top = panel.get_ylim()
    if abs(top - bottom) < _FLAT * abs(top):
        panel.set_ylim(top - 0.05 * abs(top), top + 0.05 * abs(top))


def _applies(key: str, panel: Axes) -> bool:
    """Whether a setting for the whole figure, such as "ylim", applies to this panel."""
    if key == "xlabel":
        # Only replace an existing label: of stacked panels, only the lowest has one.
        return bool(panel.get_xlabel())
    # A panel of residuals takes the settings for x, but not those for y.
    return key.startswith("x") or panel.get_label() != RESIDUALS


def _adjust_axis(
    panel: Axes, axis: Literal["x", "y"], settings: Mapping[str, Any], *, mathtext: bool
) -> None:
    scale = settings.get(f"{axis}scale")
    limits = settings.get(f"{axis}lim")
    label = settings.get(f"{axis}label")

    reaches_zero = any(end is not None and end <= 0 for end in limits or ())
    if reaches_zero and not scale:
        scale = "linear"  # A logarithmic axis cannot reach zero.
    current_scale = panel.get_xscale() if axis == "x" else panel.get_yscale()
    if scale and scale != current_scale:
        panel.set(**{f"{axis}scale": scale})
        panel.autoscale(axis=axis)
    if axis == "y":
        _widen_if_flat(panel)

    if limits:
        panel.set(**{f"{axis}lim": limits})
    if label is not None:
        set_label = panel.set_xlabel if axis == "x" else panel.set_ylabel
        set_label(label, parse_math=mathtext)


def _restyle_text(panel: Axes) -> None:
    """Give the present style to the text that the Axes had before the plot began."""
    settings = mpl.rcParams
    panel.tick_params(
        labelsize=settings["xtick.labelsize"], labelfontfamily=settings["font.family"]
    )
    for label in (panel.xaxis.label, panel.yaxis.label):
        label.set_fontsize(settings["axes.labelsize"])
    for text in (panel.xaxis.label, panel.yaxis.label, panel.title):
        text.set_fontfamily(settings["font.family"])
        text.set_math_fontfamily(settings["mathtext.fontset"])


def _drop_insets_over_data(panels: list[Axes]) -> None:
    for panel in panels:
        for inset in record.insets_of(panel):
            if placing.covers_data(panel, inset.get_tightbbox()):
                inset.remove()
