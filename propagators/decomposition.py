"""The paper's decompositions, as a propagator to compare the global ones with."""

from propagators.filters.fixpoint import parts_fixpoint
from propagators.filters.store import run
from propagators.model import UNSUPPORTED, Instance, PaperConstraint, Result
from propagators.model.errors import expected


def decomposition(instance: Instance) -> Result:
    """Bound consistency on each size, each pair, each step of the order and the union, to a fixpoint."""
    if not isinstance(instance, Instance):
        raise expected("an Instance", instance)
    return run(parts_fixpoint, instance) if isinstance(instance.constraint, PaperConstraint) else UNSUPPORTED
