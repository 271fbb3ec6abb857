"""Is the paper right? Each statement is tested against the exact solution of the model.

A *statement* is one thing that the paper says, or that we add. `statement.py` has their base class.
`findings.py` lists them all, and makes statements.csv, which says whether each is true. `claims.py`
makes claims.csv, which has the simulated numbers that measure them.

Whether the simulation is right is another question, which `kmp.verification` answers.
"""
