"""Judging what a solver says of a whole model."""
