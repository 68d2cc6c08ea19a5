"""Reductions from 3SAT to the NP-hard constraints, with witnesses mapped both ways."""

from reductions.built import Built, build
from reductions.catalogue import REDUCTIONS
from reductions.dimacs import DimacsWarning, read_dimacs
from reductions.formula import Formula

__all__ = ["REDUCTIONS", "Built", "DimacsWarning", "Formula", "build", "read_dimacs"]
