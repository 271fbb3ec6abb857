"""Measured against exact. Private; docs/verification.md explains the test and its calibration."""
