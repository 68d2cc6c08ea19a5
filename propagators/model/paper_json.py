"""The JSON form of an instance of the paper's constraints, which has `vars`, `union` and `k`."""

from typing import Annotated

from msgspec import UNSET, Meta, Struct, UnsetType

from propagators.model.bounds import Bounds, Var
from propagators.model.catalogue import CONSTRAINTS, ConstraintLike
from propagators.model.errors import InputError
from propagators.model.instance import Instance
from propagators.model.integers import Range, as_range
from propagators.model.jsontext import Json, Sizes, present, shaped
from propagators.model.signature import KINDS


class Domain(Struct, forbid_unknown_fields=True):
    """Bounds. A value is listed once for each occurrence, in any order."""

    ub: list[int]
    lb: list[int] = []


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
    raw = shaped(document, InstanceFile, (*InstanceFile.__struct_fields__, *Variable.__struct_fields__))
    occurrences = sum(len(row.lb) + len(row.ub) for row in (*raw.vars, raw.union) if row is not UNSET)
    if occurrences > limit:
        raise InputError(f"{occurrences:,} listed values are past the limit of {limit:,}")
    variables = []
    for i, var in enumerate(raw.vars):
        card = None if var.card is UNSET else as_range(var.card, f"vars[{i}].card")
        variables.append(Var(var.lb, var.ub, card, None if var.name is UNSET else var.name))
    union = None if raw.union is UNSET else Bounds(raw.union.lb, raw.union.ub)
    k = None if raw.k is UNSET else raw.k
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
