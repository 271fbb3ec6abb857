"""Drawing pale things without transparency, which the format EPS lacks. Private.

Left to itself, matplotlib would draw them in full colour, and an error band would hide its curve.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.collections import Collection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import AbstractPathEffect

from kmp.plots.common import palette


class _Blend(AbstractPathEffect):
    """Draws a shape in the colours that it would have over an empty background."""

    def draw_path(
        self, renderer: Any, gc: Any, tpath: Any, affine: Any, rgbFace: Any = None
    ) -> None:
        opaque = renderer.new_gc()
        opaque.copy_properties(gc)
        opaque.set_alpha(None)
        opaque.set_foreground(_blended(gc.get_rgb()))
        if gc.get_rgb()[3] == 0:  # The shape has no outline.
            opaque.set_linewidth(0)

        face = None
        if rgbFace is not None:
            opacity = gc.get_alpha() if gc.get_forced_alpha() or len(rgbFace) < 4 else rgbFace[3]
            face = _blended((*rgbFace[:3], opacity)) if opacity > 0 else None
        renderer.draw_path(opaque, tpath, affine, face)
        opaque.restore()


def _blended(rgba: Any) -> tuple[float, ...]:
    *colour, opacity = rgba
    mixture = opacity * np.array(colour) + (1 - opacity) * np.array(to_rgb(palette.paper()))
    return (*mixture.tolist(), 1.0)


@contextmanager
def without_transparency(figure: Figure) -> Iterator[None]:
    """Within the block, the figure's lines and shapes are drawn with opaque colours."""
    shapes = figure.findobj(lambda artist: isinstance(artist, Line2D | Patch | Collection))
    plain_shapes = [shape for shape in shapes if not shape.get_path_effects()]
    for shape in plain_shapes:
        shape.set_path_effects([_Blend()])
    try:
        yield
    finally:
        for shape in plain_shapes:
            shape.set_path_effects([])
