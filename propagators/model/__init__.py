"""The data types and the constraints' meaning: all that an oracle may import."""

from propagators.model.bounds import Bounds, Var
from propagators.model.catalogue import CONSTRAINTS, KINDS, Constraint, Kind
from propagators.model.definition import satisfies
from propagators.model.errors import InputError, InputWarning
from propagators.model.files import instance_from_json, read_instances, to_json
from propagators.model.instance import Instance
from propagators.model.integers import Range
from propagators.model.multiset import Multiset
from propagators.model.result import FAILED, UNDECIDED, UNSUPPORTED, Assignment, Result

__all__ = [
    "CONSTRAINTS",
    "FAILED",
    "KINDS",
    "UNDECIDED",
    "UNSUPPORTED",
    "Assignment",
    "Bounds",
    "Constraint",
    "InputError",
    "InputWarning",
    "Instance",
    "Kind",
    "Multiset",
    "Range",
    "Result",
    "Var",
    "instance_from_json",
    "read_instances",
    "satisfies",
    "to_json",
]
