"""The exact process, vectorised across realisations. Private: use `kmp.simulate` and `kmp.sample`.

Nothing here imports `kmp.theory`: the agreement of the two is the evidence that both are right.
"""
