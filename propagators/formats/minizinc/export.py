"""An instance as a MiniZinc model for other tools, which has exactly its solutions.

Scripts read those. For the paper's constraints they are printed as `X`, `U` and `k`, and for any other as
`X1`, `X2` and so on, where a Boolean is 0 or 1.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from propagators.formats.minizinc.writing import LARGEST, MiniZincWriter
from propagators.model import InputError, Instance, Multiset, Range, Var
from propagators.model.domains import SetDomain


def exported(instance: Instance) -> Iterator[str]:
    """The paper's constraints are stated by their parts, and any other by its formula."""
    too_large, domains = [v for v in instance.values if abs(v) > LARGEST], list(_with_sizes_cut(instance))
    names = ["U" if symbol == "union" else symbol for symbol in instance.symbols]
    if instance.takes_args:
        if too_large:
            raise InputError(
                f"the value {too_large[0]} is past ±{LARGEST:,}, which Gecode can hold; try --to smtlib"
            )
        writer = MiniZincWriter(names, ["int" if x == "bool" else x for x in instance.types], domains)
        writer.printed = set(writer.declared)
        writer.state_formula(instance.target, instance.layout)
        yield from ["% Xi_v counts the copies of the value v in Xi."] if "multiset" in writer.types else []
        yield from writer.lines()
        return
    if instance.kind == "multiset":
        yield f"% X[i, p] counts the copies in variable i of the p-th of these values: {instance.values}"
    elif too_large:
        yield f"% Solvers cannot hold these values, so each is replaced by its rank: {instance.values}"
        ranks = {v: rank for rank, v in enumerate(instance.values, 1)}
        domains = [_renamed(domain, ranks) for domain in domains]
    if instance.k is not None and instance.k != domains[-1]:
        yield f"% k is cut from {instance.k}."
    if instance.parts.order != "none":
        yield "% The multiset order compares counts from the largest value down, unlike MiniZinc's < on sets."
    writer = MiniZincWriter(names, instance.types, domains)
    writer.printed = ("X", "U", "k")
    writer.state(instance.target, instance.layout, dodges_faults=True)
    for name in filter(writer.declared.__contains__, writer.printed):
        writer.declared[name] = writer.declared.pop(name)  # They are printed in the order of declaration.
    yield from writer.lines()


def _with_sizes_cut(instance: Instance) -> Iterator[Any]:
    """The domains. A size that is too large for a solver acts like the least that no variable can reach."""
    largest = max((len(var.ub) for var in instance.vars if isinstance(var, Var)), default=0)

    def cut(ends: Range) -> Range:
        low = ends.low if ends.low <= LARGEST else largest + 1
        return Range(low, ends.high if ends.high <= LARGEST else max(low, largest + 1))

    for domain in instance.domains:
        if isinstance(domain, Var) and domain.card is not None:
            yield replace(domain, card=cut(domain.card))
        else:
            yield cut(domain) if isinstance(domain, Range) else domain


def _renamed(domain: Any, ranks: dict[int, int]) -> Any:
    if not isinstance(domain, SetDomain):
        return domain
    return replace(domain, lb=Multiset(ranks[v] for v in domain.lb), ub=Multiset(ranks[v] for v in domain.ub))
