"""What the drawn models are made of, in the notation of `forms`."""

from verify.engine.generation.expressions.constructs.declarations import DECLARATIONS
from verify.engine.generation.expressions.constructs.global_constraints import GLOBALS
from verify.engine.generation.expressions.constructs.operations import OPERATIONS, PLAIN

__all__ = ["CONSTRUCTS", "PLAIN"]

CONSTRUCTS = OPERATIONS | DECLARATIONS | GLOBALS
