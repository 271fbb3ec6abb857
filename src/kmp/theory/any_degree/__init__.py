"""The moment equations of every degree. This package is private: use `kmp.theory.expand`.

Each cell's energy is a random *hidden temperature* times a Gamma variate (`theory/event.py`). The
unknowns are the joint central moments of those temperatures. Read the files in this order:

    monomials.py    gives each moment a number
    generator.py    finds the equations of one degree, from the rules of an exchange
    stepping.py     solves the equations of one degree over one step of time
    hierarchy.py    takes all the degrees from the start to the sample times
    energies.py     turns the result into moments of the energies
"""
