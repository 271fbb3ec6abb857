"""`simulate`, `solve` and the objects that they return: where simulation and theory first meet.

Import them from `kmp` itself.
"""
