"""Formulas: a second statement of a constraint's meaning, which SAT and SMT solvers can work with."""

from propagators.model.extras import with_formula
from propagators.model.terms import Condition, SetTerm, Term, all_of, any_of, possible, total

__all__ = ["Condition", "SetTerm", "Term", "all_of", "any_of", "possible", "total", "with_formula"]
