"""The moment equations of every degree. This package is private: use `kmp.theory.expand`.

The unknowns are the joint central moments of the hidden temperatures (`theory/event.py`). The files
are best read in this order:

    monomials.py    gives each moment a number
    generator.py    finds the equations of one degree, from the rules of an event
    stepping.py     solves the equations of one degree over one step of time
    hierarchy.py    takes all the degrees from the start to the sample times
    energies.py     turns the result into moments of the energies
"""
