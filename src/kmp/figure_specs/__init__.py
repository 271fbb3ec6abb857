"""Which runs and points a figure shows. Private.

It needs no data, so the config is checked by the very code that the plots and captions use.
"""
