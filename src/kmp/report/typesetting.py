"""Typesets formulas as MathML, which a browser shows with no script and no network.

Only our own templates are searched for formulas, and that happens before any value is put into
them. So a dollar sign in a user's title or label stays a dollar sign.
"""

import re

from jinja2.ext import Extension
from latex2mathml.converter import convert
from markupsafe import Markup, escape

from kmp.report.rounding import split_power

_DISPLAYED = re.compile(r"\$\$(.+?)\$\$", re.DOTALL)
_INLINE = re.compile(r"\$(.+?)\$", re.DOTALL)

# Browsers put a space on each side of a slash, as in 1 / 2, where TeX has none.
_SLASH = "<mo>&#x0002F;</mo>"
_TIGHT_SLASH = '<mo lspace="0" rspace="0">&#x0002F;</mo>'


def inline(latex: str) -> str:
    """The HTML of a formula within a line of text."""
    return _mathml(latex, display="inline")


def displayed(latex: str) -> str:
    """The HTML of a formula on a line of its own. The style sheet lets a wide one scroll."""
    return f'<div class="formula">{_mathml(latex, display="block")}</div>'


def _mathml(latex: str, display: str) -> str:
    return convert(latex, display=display).replace(_SLASH, _TIGHT_SLASH)


class Formulas(Extension):
    """Lets a Jinja template hold LaTeX, as $...$ within a line or as $$...$$ on its own."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        source = _DISPLAYED.sub(lambda match: displayed(match[1]), source)
        return _INLINE.sub(lambda match: inline(match[1]), source)


def number(text: str) -> Markup:
    """A number from `rounding.py` as it is printed: "-1.5e-7" becomes −1.5 × 10<sup>−7</sup>."""
    digits = text
    times_ten = ""
    if re.search(r"e[-+]?\d+$", text):
        digits, power = split_power(text)
        times_ten = f" × 10<sup>{power}</sup>"
    typeset = f"{escape(digits)}{times_ten}".replace("-", "−")
    return Markup(typeset.replace(" ", "\N{NO-BREAK SPACE}"))
