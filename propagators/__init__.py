"""Set and multiset constraints: instances, their meaning, and reference propagators."""

from propagators.decomposition import decomposition
from propagators.model import (
    CONSTRAINTS,
    FAILED,
    UNDECIDED,
    UNSUPPORTED,
    Assignment,
    Bounds,
    Constraint,
    InputError,
    InputWarning,
    Instance,
    Multiset,
    Range,
    Result,
    Var,
    instance_from_json,
    read_instances,
    satisfies,
    to_json,
)
from propagators.reference import propagate, strength

__all__ = [
    "CONSTRAINTS",
    "FAILED",
    "UNDECIDED",
    "UNSUPPORTED",
    "Assignment",
    "Bounds",
    "Constraint",
    "InputError",
    "InputWarning",
    "Instance",
    "Multiset",
    "Range",
    "Result",
    "Var",
    "decomposition",
    "instance_from_json",
    "propagate",
    "read_instances",
    "satisfies",
    "strength",
    "to_json",
]
