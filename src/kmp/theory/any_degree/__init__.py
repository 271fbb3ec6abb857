"""The moment equations of every degree, from the generator. Private: use `kmp.theory.expand`."""
