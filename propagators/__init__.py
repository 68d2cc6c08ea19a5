"""Set and multiset constraints: instances, their meaning, and reference propagators."""

from propagators import library as library  # Importing it lists its constraints.
from propagators.decomposition import decomposition
from propagators.formats import instance_from_json, read_instances, to_json
from propagators.model import (
    CONSTRAINTS,
    FAILED,
    UNDECIDED,
    UNSUPPORTED,
    Array,
    Assignment,
    BoolVar,
    Bounds,
    InputError,
    InputWarning,
    Instance,
    IntDomain,
    IntVar,
    Multiset,
    MultisetVar,
    Range,
    Result,
    SetVar,
    Var,
    implied,
    reified,
    requires,
    satisfies,
)
from propagators.model import PaperConstraint as Constraint
from propagators.model.extras import symmetric, with_oracle, with_solutions
from propagators.model.scope import Scope
from propagators.reference import propagate, strength

__all__ = [
    "CONSTRAINTS",
    "FAILED",
    "UNDECIDED",
    "UNSUPPORTED",
    "Array",
    "Assignment",
    "BoolVar",
    "Bounds",
    "Constraint",
    "InputError",
    "InputWarning",
    "Instance",
    "IntDomain",
    "IntVar",
    "Multiset",
    "MultisetVar",
    "Range",
    "Result",
    "Scope",
    "SetVar",
    "Var",
    "decomposition",
    "implied",
    "instance_from_json",
    "propagate",
    "read_instances",
    "reified",
    "requires",
    "satisfies",
    "strength",
    "symmetric",
    "to_json",
    "with_oracle",
    "with_solutions",
]
