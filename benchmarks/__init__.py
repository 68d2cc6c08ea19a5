"""Benchmarks: each measures both sides in one run, and prints the ratio beside its target."""
