"""Tidy tables, keyed by a run's parameters: made, saved and loaded. Use `kmp.Tables`."""
