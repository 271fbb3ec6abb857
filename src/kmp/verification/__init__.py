"""The test of the simulation against exact theory. Users call it as `kmp.verify`.

docs/verification.md explains the test and its calibration. A *point* is one measured value. The
modules build on each other in this order:

- `jumps` and `tails` model the distribution of a cell's energy, on which the errors depend.
- `expected_errors` gives the error that theory expects of each point, with the help of
  `heat_errors`, `average_errors` and `resolution`.
- `tolerances` turns that error into how far each point may lie from its exact value.
- `scatter` tests the error bars themselves, and the independence of the realisations.
- `agreement` applies one pass mark to all these tests, and lists the outcomes in a table.
- `outcome` sums that table up in a line, and `verdicts` returns the table and line to the user.

Several constants here are rules of thumb. After changing one, run benchmarks/calibration.py, which
counts false alarms, and benchmarks/planted.py, which counts how many deliberate bugs are caught.
"""
