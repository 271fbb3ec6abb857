"""The warning that a figure is not all that it should be. Private."""

import warnings


class FigureWarning(UserWarning):
    """A figure was drawn, but has a flaw that its author should know of."""


def warn(flaw: str) -> None:
    """Warn of a flaw. A build prints it on the console, after the figure's name."""
    warnings.warn(flaw, FigureWarning, stacklevel=2)
