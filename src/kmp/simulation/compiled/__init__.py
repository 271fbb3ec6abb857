"""The code that numba compiles, and the arrays it works on. `kernel.realise` is the way in."""
