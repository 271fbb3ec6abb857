"""A study: its config, its plan of runs and shards, and its files. Private.

What a Snakefile imports from here loads neither numba, pandas nor matplotlib.
"""


class StudyError(Exception):
    """A problem that the user can mend. Its message is shown without a traceback."""
