"""The functions `simulate`, `sample`, `solve` and `stationary`, and the results that they return.

Import the public names from `kmp` itself.
"""
