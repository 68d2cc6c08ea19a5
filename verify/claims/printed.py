"""The paper's algorithms, step by step as printed. They share nothing with the reference propagators.

Where a step can be read in two ways, or is wrong, `repairs` names the changes in force:

- "no variable": a value that gets no dual variable in step 1' leaves every ub(Xi).
- "dummy": step 2(d) offers the dummy only to a value that no lb(Xi) holds.
- "step 2": in BC-NEPartition-msets, 2.1 fails if it empties a domain, and 2.3 keeps a count of 0.
- "step 5": that algorithm keeps what step 4 has learned about lb(X).
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import inf
from typing import TYPE_CHECKING

from propagators.model import CONSTRAINTS, FAILED, Bounds, Instance, Result

Repairs = frozenset[str]
Limits = tuple[tuple[float, float], ...]
Algorithm = Callable[["Variables", Repairs], None]


class Fail(Exception):
    pass


class Counts(Counter[int]):
    """It is made as a dictionary is. Counter's own way to start would take most of an algorithm's time."""

    if not TYPE_CHECKING:
        __init__ = dict.__init__


@dataclass
class Variables:
    """The bounds of X1 … Xn, the bounds B of their sizes, and the bounds of X if there is one."""

    lb: list[Counts]
    ub: list[Counts]
    sizes: Limits
    lb_x: Counts
    ub_x: Counts
    partition: bool

    @staticmethod
    def of(instance: Instance) -> "Variables":
        """Section 3.2: for non-empty variables, B[i] is 1..∞."""
        whole = instance.union or Bounds()
        return Variables(
            [Counts(var.lb.counts()) for var in instance.vars],
            [Counts(var.ub.counts()) for var in instance.vars],
            tuple(var.card or (1, inf) for var in instance.vars),
            Counts(whole.lb.counts()),
            Counts(whole.ub.counts()),
            CONSTRAINTS[instance.constraint.name].cover,
        )


def run(algorithm: Algorithm, repairs: Repairs, instance: Instance) -> Result:
    """A lower bound that ends outside its upper bound is read as failure."""
    d = Variables.of(instance)
    try:
        algorithm(d, repairs)
    except Fail:
        return FAILED
    pairs = zip([*d.lb, d.lb_x], [*d.ub, d.ub_x], strict=True)
    rows = [Bounds(lb.elements(), ub.elements()) for lb, ub in pairs]
    if not all(row.lb <= row.ub for row in rows):
        return FAILED
    return Result.consistent(rows[:-1], rows[-1] if d.partition else None)


def _union(rows: list[Counts]) -> Counts:
    items = sorted(item for row in rows for item in row.items() if item[1])
    return Counts(dict(items))  # The greatest count of a value is its last.


def gcc_solutions(domains: tuple[frozenset[int], ...], sizes: Limits) -> Iterator[tuple[int, ...]]:
    """The assignments of the dual variables in which each Xi appears B[i] times. The dummy is free."""
    for owners in product(*domains):
        if all(low <= owners.count(i) <= high for i, (low, high) in enumerate(sizes)):
            yield owners


@lru_cache(maxsize=1 << 16)
def _gac_on_gcc(domains: tuple[frozenset[int], ...], sizes: Limits) -> list[frozenset[int]] | None:
    """By the definition of GAC, and not by Régin's algorithm, which the references use."""
    solutions = list(gcc_solutions(domains, sizes))
    return [frozenset(column) for column in zip(*solutions, strict=True)] if solutions else None


def dual_domains(d: Variables, repairs: Repairs) -> dict[int, frozenset[int]]:
    """Steps 1 and 2 of BC-FCDisjoint-sets, or 1' and 2 of BC-FCPartition-sets. The dummy is number n."""
    everyone, dummy = range(len(d.lb)), len(d.lb)
    dom = {}
    for v in sorted(+d.ub_x if d.partition else _union(d.ub)):  # 1, 1'
        owners = {i for i in everyone if d.lb[i][v]}  # 2(a)
        if len(owners) > 1:  # 2(b)
            raise Fail
        required = bool(owners)
        if not required:  # 2(c), 2(c')
            owners = {i for i in everyone if d.ub[i][v]} | (set() if d.partition else {dummy})
        if d.partition and not d.lb_x[v] and not (required and "dummy" in repairs):  # 2(d)
            owners.add(dummy)
        if not owners:  # 2(e)
            raise Fail
        dom[v] = frozenset(owners)
    if "no variable" in repairs:
        for lb, ub in zip(d.lb, d.ub, strict=True):
            if (+lb).keys() - dom.keys():
                raise Fail
            for v in ub.keys() - dom.keys():
                del ub[v]
    return dom


def bc_sets(d: Variables, repairs: Repairs) -> None:
    """BC-FCDisjoint-sets, and BC-FCPartition-sets if there is an X; so also their non-empty forms."""
    everyone, dummy = range(len(d.lb)), len(d.lb)
    dom = dual_domains(d, repairs)
    for v, owners in dom.items():  # 4(a) and 4(b), from the sets to the dual variables
        dom[v] = frozenset(i for i in owners if i == dummy or d.ub[i][v])
        for i in everyone:
            if d.lb[i][v]:
                dom[v] &= {i}
    pruned = _gac_on_gcc(tuple(dom.values()), d.sizes)  # 3
    if pruned is None:
        raise Fail
    for v, owners in zip(dom, pruned, strict=True):
        for i in everyone:
            d.ub[i][v] = int(i in owners)  # 4(a)
            d.lb[i][v] = int(owners == {i})  # 4(b)
        if d.partition:
            d.lb_x[v] = int(dummy not in owners)  # 4(c)
    if d.partition:
        d.ub_x = _union(d.ub)  # 4(d)


def bc_ne_disjoint_msets(d: Variables, repairs: Repairs) -> None:
    init_lb, init_ub = [lb.copy() for lb in d.lb], [ub.copy() for ub in d.ub]
    for lb, ub in zip(d.lb, d.ub, strict=True):  # 1
        for v in ub:
            ub[v], lb[v] = 1, min(1, lb[v])
    bc_sets(d, repairs)  # 2
    for i, (lb, ub) in enumerate(zip(d.lb, d.ub, strict=True)):  # 3
        for v in +ub:
            ub[v] = init_ub[i][v]
            if lb[v]:
                lb[v] = max(1, init_lb[i][v])


def bc_ne_partition_msets(d: Variables, repairs: Repairs) -> None:
    if not (_union(d.lb) <= d.ub_x and d.lb_x <= _union(d.ub)):  # 1
        raise Fail
    init_lb, init_ub = [Counts() for _ in d.lb], [Counts() for _ in d.ub]
    for i, (lb, ub) in enumerate(zip(d.lb, d.ub, strict=True)):  # 2
        for v in ub:
            if ub[v] < d.lb_x[v]:  # 2.1
                ub[v] = 0
            ub[v] = min(ub[v], d.ub_x[v])  # 2.2
            if "step 2" in repairs and ub[v] < lb[v]:
                raise Fail
            init_ub[i][v], ub[v] = ub[v], min(1, ub[v]) if "step 2" in repairs else 1  # 2.3
            init_lb[i][v], lb[v] = lb[v], min(1, lb[v])  # 2.4
    stored = d.lb_x  # 3
    d.lb_x, d.ub_x = Counts(dict.fromkeys(d.lb_x, 1)), Counts(dict.fromkeys(d.ub_x, 1))
    bc_sets(d, repairs)  # 4
    d.lb_x = _union([stored, d.lb_x]) if "step 5" in repairs else stored  # 5
    for i, (lb, ub) in enumerate(zip(d.lb, d.ub, strict=True)):  # 6
        for v in +ub:
            ub[v] = init_ub[i][v]  # 6.1
            if lb[v]:  # 6.2
                lb[v] = max(1, init_lb[i][v], d.lb_x[v])
    d.lb_x, d.ub_x = _union([d.lb_x, *d.lb]), _union(d.ub)  # 7
