"""The JSON forms of results and of assignments."""

import codecs
import json
from functools import lru_cache
from typing import Any

from msgspec import DecodeError, Struct
from msgspec.json import Decoder

from propagators.formats.jsontext import Json, number, present, shaped
from propagators.formats.value_lists import multiset_of
from propagators.model import Bounds, InputError, Instance, IntDomain, Multiset, PaperConstraint
from propagators.model.constraint import Constraint, Level
from propagators.model.domains import Domain, SetDomain, is_empty
from propagators.model.integers import Range, as_range
from propagators.model.result import Assignment, Result, Status, shape


class _Row(Struct):
    lb: list[int] | None = None
    ub: list[int] | None = None
    card: int | tuple[int, int] | None = None
    dom: list[int | bool] | None = None


class _Result(Struct):
    status: Status
    vars: list[_Row] | None = None
    union: _Row | None = None
    k: int | tuple[int, int] | None = None


class _Assignment(Struct, forbid_unknown_fields=True):
    vars: list[list[int] | int]
    union: list[int] | None = None
    k: int | None = None


_DECODER = Decoder(_Result)
_FEW_VALUES = 16  # Larger pairs of bounds come twice less often, so they are remembered only one by one.


def exact_level(constraint: Constraint) -> Level:
    """The strongest level that a result can show. Of the paper's k, it gives only the two ends."""
    return "bc" if isinstance(constraint, PaperConstraint) else "hybrid"


def result_from_json(document: object, instance: Instance) -> Result:
    """A result of the right shape for `instance`. Whether it is the right result is not asked."""
    return _result(shaped(document, _Result), instance)


def result_from_line(line: bytes, instance: Instance) -> Result:
    """The same for a line of JSON text. If it is not JSON, this raises a `ValueError`."""
    try:
        raw = _DECODER.decode(line)
    except (ValueError, DecodeError):  # The slower way takes more spellings, and words its errors better.
        raw = shaped(json.loads(line.removeprefix(codecs.BOM_UTF8).decode(), parse_float=number), _Result)
    return _result(raw, instance)


def is_well_formed(result: Result, instance: Instance) -> bool:
    """Whether `result` has the instance's shape, and no domain that is empty."""
    if result.status != "consistent":
        return True
    if shape(result) != (len(instance.vars), instance.union is not None, instance.k is not None):
        return False
    return all(
        isinstance(given, SetDomain) and new.lb <= new.ub
        if isinstance(new, Bounds)
        else type(new) is type(given) and not is_empty(new)
        for new, given in zip(result.domains, instance.domains, strict=True)
    )


def _result(raw: _Result, instance: Instance) -> Result:
    if raw.status != "consistent":
        return Result(raw.status)
    if raw.vars is None or len(raw.vars) != len(instance.vars):
        got = "missing" if raw.vars is None else f"{len(raw.vars)} given"
        raise InputError(f"vars: {got}, and the instance has {len(instance.vars)} variables")
    for key, given, wanted in (("union", raw.union, instance.union), ("k", raw.k, instance.k)):
        if (given is None) != (wanted is None):
            cause = "missing" if given is None else "given, but the instance has none"
            raise InputError(f"{key}: {cause}")
    rows = [_domain(row, instance.vars[i], f"vars[{i}]") for i, row in enumerate(raw.vars)]
    union = None if raw.union is None else _domain(raw.union, Bounds(), "union")
    k = Range(raw.k, raw.k) if isinstance(raw.k, int) else None if raw.k is None else Range(*raw.k)
    if k is not None and k.low > k.high:
        raise InputError("k: low is above high, yet the status is consistent")
    return Result("consistent", tuple(rows), union, k)


@lru_cache(maxsize=4096)
def _small_bounds(lb: tuple[int, ...], ub: tuple[int, ...]) -> Bounds:
    """A subject's replies give the same few bounds again and again."""
    return Bounds(lb, ub)


def _domain(row: _Row, like: Domain, place: str) -> Any:
    if isinstance(like, IntDomain):
        if row.dom is None:
            raise InputError(f"{place}: missing key `dom`")
        if not row.dom:
            raise InputError(f"{place}: dom is empty, yet the status is consistent")
        return IntDomain(row.dom)
    if row.lb is None or row.ub is None:
        raise InputError(f"{place}: missing key `{'lb' if row.lb is None else 'ub'}`")
    if row.card is None and len(row.lb) + len(row.ub) <= _FEW_VALUES:
        bounds = _small_bounds(tuple(row.lb), tuple(row.ub))
    else:
        card = None if row.card is None else as_range(row.card, f"{place}.card")
        bounds = Bounds(multiset_of(row.lb), multiset_of(row.ub), card)
    if not bounds.lb <= bounds.ub:
        raise InputError(f"{place}: lb is not within ub, yet the status is consistent")
    return bounds


def domain_to_json(domain: SetDomain | IntDomain) -> Json:
    """Every value is listed."""
    if isinstance(domain, IntDomain):
        return {"dom": sorted(domain.dom)}
    bounds = {"lb": list(domain.lb), "ub": list(domain.ub)}
    return bounds if domain.card is None else bounds | {"card": list(domain.card)}


def result_to_json(result: Result) -> Json:
    if result.status != "consistent":
        return {"status": result.status}
    union = None if result.union is None else domain_to_json(result.union)
    k = None if result.k is None else list(result.k)
    return present(status=result.status, vars=list(map(domain_to_json, result.vars)), union=union, k=k)


def assignment_from_json(document: object) -> Assignment:
    raw = shaped(document, _Assignment)
    return Assignment(raw.vars, raw.union, raw.k)


def assignment_to_json(assignment: Assignment) -> Json:
    values = [list(value) if isinstance(value, Multiset) else value for value in assignment.vars]
    union = None if assignment.union is None else list(assignment.union)
    return present(vars=values, union=union, k=assignment.k)
