"""Benchmarks: each prints its figures beside any target. Both sides of a ratio are timed in one run."""
