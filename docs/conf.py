"""Sphinx's settings for the manual. Build it with: ./run sphinx-build --fail-on-warning docs site

The pages are Markdown, read by MyST. A link to a page or a heading that does not exist is a
warning, so that command fails on it. Formulas become MathML, as in the report, and so the site
needs no network.
"""

from docutils import nodes
from pygments.lexers import PythonLexer
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

import kmp
from kmp.report import typesetting

project = "kmp"
release = kmp.__version__
html_title = f"kmp {release}"
html_theme = "furo"
html_show_copyright = False
html_static_path = ["_static"]
html_css_files = ["formulas.css"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 4  # Headings down to this level get the same anchors as on GitHub.

default_role = "code"  # In a docstring, `backticks` mean code.
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # The docstrings say in words what each argument may be.
napoleon_use_ivar = True

html_math_renderer = "mathml"


def _write_inline_formula(writer: HTML5Translator, formula: nodes.math) -> None:
    writer.body.append(typesetting.inline(formula.astext()))
    raise nodes.SkipNode


def _write_displayed_formula(writer: HTML5Translator, formula: nodes.math_block) -> None:
    writer.body.append(typesetting.displayed(formula.astext()))
    raise nodes.SkipNode


def _hide_constructors_of_results(
    app: Sphinx, what: str, name: str, *details: object
) -> tuple[str, None] | None:
    """Users never construct a result themselves, so its class is listed without arguments."""
    if what == "class" and name not in ("kmp.Chain", "kmp.Start"):
        return "", None
    return None


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", _hide_constructors_of_results)
    app.add_html_math_renderer(
        "mathml",
        inline_renderers=(_write_inline_formula, None),
        block_renderers=(_write_displayed_formula, None),
    )
    app.add_lexer("snakemake", PythonLexer)  # Snakemake is Python with a few more keywords.
