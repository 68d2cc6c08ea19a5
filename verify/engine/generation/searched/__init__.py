"""Frames for a constraint that is known only by its predicate."""
