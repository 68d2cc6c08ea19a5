"""Instances, results and solutions as JSON, and the instance file's schema."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import msgspec
from msgspec import UNSET, Meta, Struct, UnsetType

from propagators.model.bounds import Bounds, Var
from propagators.model.catalogue import CONSTRAINTS, KINDS
from propagators.model.errors import InputError, InputWarning, expected
from propagators.model.instance import Instance
from propagators.model.integers import Range, as_range
from propagators.model.jsontext import read_documents, shaped
from propagators.model.multiset import Multiset
from propagators.model.names import name_doubts
from propagators.model.result import Assignment, Result, Status
from propagators.model.text import Source, source_name

MAX_VARIABLES = 20_000
MAX_OCCURRENCES = 10_000_000

Json = dict[str, Any]

# The lower limit is checked by `as_range`, which words it better and takes integers of any size.
_Size = Annotated[int, Meta(extra_json_schema={"minimum": 0})]
_Range = _Size | tuple[_Size, _Size]


class Domain(Struct, forbid_unknown_fields=True):
    """Bounds. A value is listed once for each occurrence, in any order."""

    ub: list[int]
    lb: list[int] = []


class Variable(Domain):
    """A variable: its bounds, and a size or an inclusive range of sizes."""

    card: _Range | UnsetType = UNSET
    name: str | UnsetType = UNSET


class InstanceFile(Struct, forbid_unknown_fields=True):
    """One constraint on set or multiset variables."""

    constraint: Annotated[str, Meta(extra_json_schema={"enum": list(CONSTRAINTS)})]
    vars: list[Variable]
    kind: Annotated[str, Meta(extra_json_schema={"enum": list(KINDS)})] = "set"
    union: Domain | UnsetType = UNSET
    k: _Range | UnsetType = UNSET


class _ResultBounds(Struct):
    lb: list[int]
    ub: list[int]


class _Result(Struct):
    status: Status
    vars: list[_ResultBounds] | None = None
    union: _ResultBounds | None = None
    k: int | tuple[int, int] | None = None


class _Assignment(Struct, forbid_unknown_fields=True):
    vars: list[list[int]]
    union: list[int] | None = None
    k: int | None = None


_KEYS = (*InstanceFile.__struct_fields__, *Variable.__struct_fields__)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before the message of any input error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def instance_from_json(document: object) -> Instance:
    """The instance that a parsed instance file describes."""
    listed = document.get("vars") if isinstance(document, dict) else None
    if isinstance(listed, list) and len(listed) > MAX_VARIABLES:
        raise InputError(f"vars: {len(listed):,} variables are past the limit of {MAX_VARIABLES:,}")
    raw = shaped(document, InstanceFile, _KEYS)
    occurrences = sum(len(row.lb) + len(row.ub) for row in (*raw.vars, raw.union) if row is not UNSET)
    if occurrences > MAX_OCCURRENCES:
        raise InputError(f"{occurrences:,} listed values are past the limit of {MAX_OCCURRENCES:,}")
    variables = []
    for i, var in enumerate(raw.vars):
        card = None if var.card is UNSET else as_range(var.card, f"vars[{i}].card")
        variables.append(Var(var.lb, var.ub, card, None if var.name is UNSET else var.name))
    union = None if raw.union is UNSET else Bounds(raw.union.lb, raw.union.ub)
    k = None if raw.k is UNSET else raw.k
    return Instance(raw.constraint, variables, kind=raw.kind, union=union, k=k)


def read_located(source: Source, stacklevel: int = 2) -> list[tuple[str, Instance]]:
    """Every instance of a file, after the name of the place where it starts. Warns about clashing names."""
    found = []
    for place, document in read_documents(source):
        listed = (
            [(f"{place}, item {i}", x) for i, x in enumerate(document, 1)]
            if isinstance(document, list)
            else [(place, document)]
        )
        for where, item in listed:
            with located(where):
                found.append((where, instance_from_json(item)))
    if not found:
        raise InputError(f"{source_name(source)}: empty, with no instance in it")
    for doubt in name_doubts(found):
        warnings.warn(doubt, InputWarning, stacklevel=stacklevel)
    return found


def read_instances(source: Source) -> list[Instance]:
    """Every instance of a `.json` or `.jsonl` file, or of standard input for "-"."""
    return [instance for _, instance in read_located(source, stacklevel=3)]


def result_from_json(document: object, instance: Instance) -> Result:
    """A result of the right shape for `instance`. Whether it is the right result is not asked."""
    raw = shaped(document, _Result)
    if raw.status != "consistent":
        return Result(raw.status)
    if raw.vars is None or len(raw.vars) != len(instance.vars):
        got = "missing" if raw.vars is None else f"{len(raw.vars)} given"
        raise InputError(f"vars: {got}, and the instance has {len(instance.vars)} variables")
    for key, given, wanted in (("union", raw.union, instance.union), ("k", raw.k, instance.k)):
        if (given is None) != (wanted is None):
            raise InputError(
                f"{key}: " + ("missing" if given is None else "given, but the instance has none")
            )
    union = None if raw.union is None else Bounds(raw.union.lb, raw.union.ub)
    k = Range(raw.k, raw.k) if isinstance(raw.k, int) else None if raw.k is None else Range(*raw.k)
    result = Result("consistent", tuple([Bounds(var.lb, var.ub) for var in raw.vars]), union, k)
    for i, row in enumerate(result.rows):
        if not row.lb <= row.ub:
            place = f"vars[{i}]" if i < len(result.vars) else "union"
            raise InputError(f"{place}: lb is not within ub, yet the status is consistent")
    if k is not None and k.low > k.high:
        raise InputError("k: low is above high, yet the status is consistent")
    return result


def assignment_from_json(document: object) -> Assignment:
    raw = shaped(document, _Assignment)
    union = None if raw.union is None else Multiset(raw.union)
    return Assignment(tuple(map(Multiset, raw.vars)), union, raw.k)


def _present(**fields: object) -> Json:
    return {key: value for key, value in fields.items() if value is not None}


def _bounds(bounds: Bounds) -> Json:
    return {"lb": list(bounds.lb), "ub": list(bounds.ub)}


def _range(sizes: Range | None) -> int | list[int] | None:
    return None if sizes is None else sizes.low if sizes.low == sizes.high else list(sizes)


def to_json(item: Instance | Result | Assignment) -> Json:
    """The JSON form, ready for `json.dumps`. An instance has `kind` and `lb` spelled out."""
    if isinstance(item, Assignment):
        union = None if item.union is None else list(item.union)
        return _present(vars=[list(value) for value in item.vars], union=union, k=item.k)
    if not isinstance(item, (Instance, Result)):
        raise expected("an Instance, a Result or an Assignment", item)
    bounds = None if item.union is None else _bounds(item.union)
    if isinstance(item, Result):
        if item.status != "consistent":
            return {"status": item.status}
        k = None if item.k is None else list(item.k)
        return _present(status=item.status, vars=list(map(_bounds, item.vars)), union=bounds, k=k)
    variables = [_present(name=v.name, lb=list(v.lb), ub=list(v.ub), card=_range(v.card)) for v in item.vars]
    return _present(
        constraint=item.constraint.name, kind=item.kind, vars=variables, union=bounds, k=_range(item.k)
    )


def instance_schema() -> Json:
    """The instance file's JSON Schema. It cannot say that lb is within ub, or that a range rises."""

    def exactly_where(key: str, names: list[str], each_variable: bool = False) -> Json:
        rules: list[Json] = [{"required": [key]}, {"not": {"required": [key]}}]
        if each_variable:
            rules = [{"properties": {"vars": {"items": rule}}} for rule in rules]
        return {"if": {"properties": {"constraint": {"enum": names}}}, "then": rules[0], "else": rules[1]}

    rows = CONSTRAINTS.values()
    no_repeats = {"properties": {"lb": {"uniqueItems": True}, "ub": {"uniqueItems": True}}}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **msgspec.json.schema(InstanceFile),
        "allOf": [
            exactly_where("card", [row.name for row in rows if row.has_card], each_variable=True),
            exactly_where("k", [row.name for row in rows if row.has_k]),
            exactly_where("union", [row.name for row in rows if row.cover]),
            {
                "if": {"properties": {"kind": {"const": "set"}}},
                "then": {"properties": {"vars": {"items": no_repeats}, "union": no_repeats}},
            },
        ],
    }
