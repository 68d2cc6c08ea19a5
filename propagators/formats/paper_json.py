"""The JSON form of an instance of the paper's constraints, which has `vars`, `union` and `k`."""

from typing import Annotated

from msgspec import UNSET, Meta, Struct, UnsetType

from propagators.formats.jsontext import Json, present, shaped
from propagators.formats.value_lists import Listed, Sizes, ValueLists, read_sizes
from propagators.model.bounds import Bounds, Var
from propagators.model.catalogue import CONSTRAINTS, ConstraintLike
from propagators.model.instance import Instance
from propagators.model.integers import Range
from propagators.model.signature import KINDS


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

    def bounds(domain: Domain, place: str) -> tuple[list[int], list[int]]:
        return lists.read(domain.lb, f"{place}.lb"), lists.read(domain.ub, f"{place}.ub")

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
