"""The functions `simulate`, `sample`, `solve` and `stationary`, and the results that they return.

This is where simulation and theory first meet. Import the public names from `kmp` itself.
"""
