"""The examples in the docstrings of the public functions and classes print what they show."""

import doctest

import matplotlib.pyplot as plt
import pytest

import kmp


def examples_of(module):
    """The doctests of a module's own docstring, and those of each of its public names."""
    found = doctest.DocTestFinder(recurse=False).find(module, globs={})
    for name in module.__all__:
        public = getattr(module, name)
        if callable(public):
            found += doctest.DocTestFinder().find(public, f"{module.__name__}.{name}", globs={})
    return [test for test in found if test.examples]


EXAMPLES = [test for module in (kmp, kmp.theory, kmp.plots) for test in examples_of(module)]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_prints_what_its_docstring_shows(example, here):
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    plt.close("all")
    assert outcome.failed == 0
