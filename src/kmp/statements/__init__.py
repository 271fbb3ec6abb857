"""Is the paper right? Each statement is tried against exact theory, in the statement's own limit.

A *statement* is one thing that the paper says, or that we add. `statement.py` says what one is made
of, and `findings.py` lists them all in the paper's order. `findings.py` and `claims.py` make the
tables statements.csv and claims.csv.

Whether the simulation is right is another question, which `kmp.verification` answers.
"""
