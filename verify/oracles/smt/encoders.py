"""Which encoder writes an instance's script."""

from propagators.model import Instance, PaperConstraint
from verify.oracles.smt.of_formula import FormulaScript
from verify.oracles.smt.of_parts import PartsScript
from verify.oracles.smt.script import Script
from verify.runtime.budget import NEVER, Deadline


def script_of(instance: Instance, deadline: Deadline = NEVER) -> Script:
    encoder = PartsScript if isinstance(instance.constraint, PaperConstraint) else FormulaScript
    return encoder(instance, deadline)
