"""The figures of a report: their pictures, their numbers, and which have been shown so far."""

import base64
from collections.abc import Mapping
from typing import NamedTuple

from kmp.report.papers_figures import PapersFigure

_FIRST_OF_OURS = 4  # The numbers 1 to 3 are the paper's, whether or not those are built.


class Picture(NamedTuple):
    """One figure, ready to be put on the page."""

    number: int
    png_in_base64: str
    caption: str  # without the settings, which the page folds away
    settings: list[str]


class Figures:
    """Hands out the figures as the text reaches them, so that each is shown exactly once.

    Args:
        pngs, captions: The picture and the caption of each figure, by its name.
        settings: The sentences of each caption that list the settings of its runs.
        of_the_paper: Those figures that keep the paper's numbers.
    """

    def __init__(
        self,
        pngs: Mapping[str, bytes],
        captions: Mapping[str, str],
        settings: Mapping[str, list[str]],
        of_the_paper: Mapping[str, PapersFigure],
    ) -> None:
        self.of_the_paper = of_the_paper
        self._pngs = pngs
        self._captions = captions
        self._settings = settings
        self._shown: set[str] = set()
        self._next_number = _FIRST_OF_OURS

    @property
    def not_yet_shown(self) -> list[str]:
        """The names of the figures that have not been taken, in the order of the build."""
        return [name for name in self._pngs if name not in self._shown]

    def take(self, name: str) -> Picture:
        """Give a figure its number, and note that it has been shown."""
        self._shown.add(name)
        if name in self.of_the_paper:
            number = self.of_the_paper[name].number
        else:
            number = self._next_number
            self._next_number += 1
        png_in_base64 = base64.b64encode(self._pngs[name]).decode()
        settings = self._settings[name]
        caption = self._captions[name].replace(" ".join(settings), "")
        return Picture(number, png_in_base64, caption, settings)
