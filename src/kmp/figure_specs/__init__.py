"""Which runs and points a figure shows. Private.

Nothing here needs data or matplotlib, so a config is checked by the same code that the plots and
the captions use. `kinds.py` declares each kind of figure, and is the place to start.
"""
