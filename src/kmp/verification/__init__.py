"""The test of the simulation against exact theory. `kmp.verify` is its public face.

docs/verification.md explains the test and its calibration. A *point* is one measured value. The
modules build on each other in this order:

- `jumps` and `tails` describe the law of a cell's energy, as far as errors depend on it.
- `expected_errors` gives the error that theory expects of each point, with the help of
  `heat_errors`, `average_errors` and `resolution`.
- `tolerances` turns that into how far each point may lie from its exact value.
- `scatter` tests the error bars themselves, and the independence of the realisations.
- `agreement` holds all of these to one limit, and sums them up in a table.
- `outcome` sums that table up in a line, and `verdicts` offers both to the user.

Several constants here are rules of thumb. After changing one, run benchmarks/calibration.py, which
counts false alarms, and benchmarks/planted.py, which counts the planted errors that are caught.
"""
