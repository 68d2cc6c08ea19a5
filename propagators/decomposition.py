"""The paper's decompositions, as a propagator to compare the global ones with."""

from functools import partial

from propagators.filters.fixpoint import parts_fixpoint
from propagators.filters.store import run
from propagators.model import UNSUPPORTED, Instance, PaperConstraint, Result
from propagators.model.errors import expected


def decomposition(instance: Instance) -> Result:
    """Bound consistency on each size, each pair, each step of the order and the union, to a fixpoint."""
    if not isinstance(instance, Instance):
        raise expected("an Instance", instance)
    if not isinstance(instance.constraint, PaperConstraint):
        return UNSUPPORTED
    return run(partial(parts_fixpoint, instance.constraint), instance)
