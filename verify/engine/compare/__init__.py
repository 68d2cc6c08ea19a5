"""Comparisons: two subjects side by side, on generated cases."""
