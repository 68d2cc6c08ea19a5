"""The data types and the constraints' meaning: all that an oracle may import."""

from propagators.model.bounds import Bounds, Var
from propagators.model.catalogue import CONSTRAINTS, implied, reified
from propagators.model.constraint import Constraint, Target
from propagators.model.errors import InputError, InputWarning
from propagators.model.extras import requires
from propagators.model.instance import Instance
from propagators.model.int_domain import IntDomain
from propagators.model.integers import Range
from propagators.model.layout import Array
from propagators.model.meaning import satisfies
from propagators.model.multiset import Multiset
from propagators.model.parts import PaperConstraint
from propagators.model.result import FAILED, UNDECIDED, UNSUPPORTED, Assignment, Result
from propagators.model.signature import KINDS, BoolVar, IntVar, Kind, MultisetVar, SetVar
