"""The kernel's filter as a propagator, so that it can be audited."""

from propagators.model import CONSTRAINTS, FAILED, UNSUPPORTED, Bounds, Instance, Result
from verify.golfers.solving import _members, _words


def kernel_filter(instance: Instance) -> Result:
    """The kernel's propagation of one week, as `fc-disjoint` on sets with constant sizes."""
    from verify.golfers import kernel

    sizes = [var.card.low for var in instance.vars if var.card and var.card.low == var.card.high]
    if (instance.constraint, instance.kind) != (CONSTRAINTS["fc-disjoint"], "set") or len(sizes) < len(
        instance.vars
    ):
        return UNSUPPORTED
    values = instance.values
    rank = {v: place for place, v in enumerate(values)}
    state = kernel.new_state(1, [min(size, len(values) + 1) for size in sizes], len(values), is_global=True)
    for s, var in enumerate(instance.vars):
        for side, bound in ((kernel.LB, var.lb), (kernel.UB, var.ub)):
            state.bounds[side, s] = _words(map(rank.__getitem__, bound), state.bounds.shape[2])
    if kernel.search(state, kernel.NO_BRANCHING, 1, 1) == kernel.EXHAUSTED:
        return FAILED
    rows = ([[values[place] for place in _members(words)] for words in side] for side in state.bounds[:2])
    return Result.consistent(map(Bounds, *rows))
