"""A study: its plan, its stored files, which of them are current, and cleaning up. Private.

Nothing here knows Snakemake. Planning loads neither numba, pandas nor matplotlib.
"""
