"""The JSON form of an instance of the paper's constraints, which has `vars`, `union` and `k`."""

from collections.abc import Iterable, Iterator
from typing import Annotated

from msgspec import UNSET, Meta, Struct, UnsetType

from propagators.formats.jsontext import Json, present, shaped
from propagators.formats.value_lists import Listed, Sizes, ValueLists, multiset_of, read_sizes
from propagators.model import KINDS, Bounds, Instance, Multiset, Range, Var
from propagators.model.catalogue import CONSTRAINTS, ConstraintLike
from propagators.model.errors import excerpt


class Domain(Struct, forbid_unknown_fields=True):
    """Bounds. A value is listed once for each occurrence, in any order. "1..5" stands for five values."""

    ub: Listed
    lb: Listed = []


class Variable(Domain):
    """A variable: its bounds, and a size or an inclusive range of sizes."""

    card: Sizes | UnsetType = UNSET
    name: str | UnsetType = UNSET


class InstanceFile(Struct, forbid_unknown_fields=True):
    """One of the paper's constraints, on set or multiset variables."""

    constraint: Annotated[str, Meta(extra_json_schema={"enum": list(CONSTRAINTS)})]
    vars: list[Variable]
    kind: Annotated[str, Meta(extra_json_schema={"enum": list(KINDS)})] = "set"
    union: Domain | UnsetType = UNSET
    k: Sizes | UnsetType = UNSET


def paper_from_json(document: object, limit: float, constraint: ConstraintLike | None = None) -> Instance:
    """An instance with at most `limit` values. A `constraint` takes the place of the one that it names."""
    raw, lists = shaped(document, InstanceFile), ValueLists(limit)

    def bounds(domain: Domain, place: str) -> tuple[Multiset, Multiset]:
        lb, ub = lists.read(domain.lb, f"{place}.lb"), lists.read(domain.ub, f"{place}.ub")
        return multiset_of(lb), multiset_of(ub)

    variables = []
    for i, var in enumerate(raw.vars):
        card = read_sizes(var.card, f"vars[{i}].card")
        variables.append(Var(*bounds(var, f"vars[{i}]"), card, None if var.name is UNSET else var.name))
    union = None if raw.union is UNSET else Bounds(*bounds(raw.union, "union"))
    k = read_sizes(raw.k, "k")
    return Instance(constraint or raw.constraint, variables, kind=raw.kind, union=union, k=k)


def paper_to_json(instance: Instance) -> Json:
    """`kind` and every `lb` are spelled out."""

    def sizes(ends: Range | None) -> int | list[int] | None:
        return None if ends is None else ends.low if ends.low == ends.high else list(ends)

    union = instance.union
    return present(
        constraint=instance.constraint.name,
        kind=instance.kind,
        vars=[present(name=v.name, lb=list(v.lb), ub=list(v.ub), card=sizes(v.card)) for v in instance.vars],
        union=None if union is None else {"lb": list(union.lb), "ub": list(union.ub)},
        k=sizes(instance.k),
    )


def stored_rows(instance: Instance) -> list[int]:
    """The number that a stored finding gives each row. The paper's union is −1 there, and its k is −2."""
    further = [number for number, row in ((-1, instance.union), (-2, instance.k)) if row is not None]
    return [*range(len(instance.vars)), *further]


def name_doubts(found: Iterable[tuple[str, Instance]]) -> Iterator[str]:
    """Warnings about names that a reader would take amiss: the first of each sort, and a count of the rest.

    Only the paper's instances can have a clash: in the others, every variable has a name of its own.
    """
    by_sort: dict[str, list[str]] = {}
    for place, instance in found:
        for sort, message in _clashes(instance) if instance.args is None else ():
            by_sort.setdefault(sort, []).append(f"{place}: {message}")
    for first, *rest in by_sort.values():
        yield f"{first} (and {len(rest):,} more like it in this file)" if rest else first


def _clashes(instance: Instance) -> Iterator[tuple[str, str]]:
    named: dict[str, int] = {}
    for i, var in enumerate(instance.vars):
        if var.name and (first := named.setdefault(var.name, i)) != i:
            both = f"vars[{first}] and vars[{i}] are both named {excerpt(var.name)}"
            yield "repeat", f"{both}; they are taken as two different variables"
    if not named:
        return
    labelled = {f"X{i + 1}": f"the unnamed vars[{i}]" for i, var in enumerate(instance.vars) if not var.name}
    labelled |= {key: f"the constraint's {key}" for key in ("union", "k") if getattr(instance, key)}
    for label, owner in labelled.items():
        if label in named:
            both = f"vars[{named[label]}] is named {label!r}, which is also the label of {owner}"
            yield "label", f"{both}; they are taken as two different variables"
