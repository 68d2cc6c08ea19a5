"""Which encoder makes an instance's CNF. Stored certificates depend on the choice."""

from propagators.model import Instance, PaperConstraint
from verify.oracles.sat.encoding import Encoding
from verify.oracles.sat.of_formula import FormulaEncoding
from verify.oracles.sat.of_parts import PartsEncoding
from verify.runtime.budget import NEVER, Deadline


def encoder_of(instance: Instance) -> type[Encoding]:
    return PartsEncoding if isinstance(instance.constraint, PaperConstraint) else FormulaEncoding


def encoding_of(instance: Instance, deadline: Deadline = NEVER) -> Encoding:
    return encoder_of(instance)(instance, deadline)
