"""Results as pandas tables: how they are made, saved and loaded, and what is derived from them.

The public names are `kmp.Tables`, `kmp.tabulate` and `kmp.load`.
"""
