"""Is the paper right? Each statement against exact theory, in the statement's own limit.

Whether the simulation is right is another question, which `kmp.verification` answers.
"""
