"""The JSON form of an instance that has `args`: any constraint but the paper's 31 themselves."""

from typing import Any, cast

from msgspec import UNSET, Struct, UnsetType

from propagators.formats.flatzinc.names import constraint_spelled, spelled_as
from propagators.formats.jsontext import Json, shaped
from propagators.formats.result_json import domain_to_json
from propagators.formats.value_lists import Listed, RangeText, Sizes, ValueLists, multiset_of, read_sizes
from propagators.model import Constraint, Instance, IntDomain, Multiset, Target, Var
from propagators.model.errors import InputError, excerpt, located
from propagators.model.int_domain import domain_of
from propagators.model.layout import Array, Place, Ref, map_places
from propagators.model.orders import DEFAULT_ORDER, SetOrder
from propagators.model.signature import Parameter, Type


class NamedVariable(Struct, forbid_unknown_fields=True):
    """A set or a multiset has `ub`, and an integer or a Boolean has `dom`. "1..5" stands for five values."""

    name: str
    type: Type | UnsetType = UNSET
    lb: Listed | UnsetType = UNSET
    ub: Listed | UnsetType = UNSET
    card: Sizes | UnsetType = UNSET
    dom: list[int | bool | RangeText] | RangeText | UnsetType = UNSET


class GeneralInstanceFile(Struct, forbid_unknown_fields=True):
    """A constraint with its arguments by position."""

    constraint: str
    vars: list[NamedVariable]
    args: list[Any]
    set_order: SetOrder | UnsetType = UNSET
    flatzinc_name: str | UnsetType = UNSET


class _Constant(Struct, forbid_unknown_fields=True):
    set: Listed | UnsetType = UNSET
    multiset: Listed | UnsetType = UNSET


class _IndexedArray(Struct, forbid_unknown_fields=True, rename={"first": "from"}):
    array: list[Any]
    first: int = 1


def parts_from_json(document: object, limit: float) -> tuple[list[Var | IntDomain], list[Any]]:
    """The `vars` and the `args` for `Instance`, with at most `limit` values between them."""
    raw, lists = shaped(document, GeneralInstanceFile), ValueLists(limit)
    variables = [_variable(var, f"vars[{i}]", lists) for i, var in enumerate(raw.vars)]
    return variables, [_argument(given, f"args[{i}]", lists) for i, given in enumerate(raw.args)]


def target_in(document: Json, constraint: Constraint) -> Target:
    """The constraint in the document's order on sets. It is on multisets if the document mentions one."""
    if (name := document.get("flatzinc_name")) is not None:
        meant = constraint_spelled(name, [constraint], len(document["args"]))
        if meant is None or meant.posted_as(None) != constraint.posted_as(None):
            raise InputError(f"flatzinc_name: {excerpt(name)} is not a name of {constraint}")
        constraint = spelled_as(constraint, name)
    if "set_order" in document:
        if constraint.set_order is None:
            raise InputError(f"{constraint} compares no sets, and takes no set_order")
        constraint = constraint.in_order(document["set_order"])
    if len(constraint.kinds) == 1:
        return Target(constraint, constraint.kinds[0])
    arrays = [each.get("array", [each]) if isinstance(each, dict) else each for each in document["args"]]
    constants = [item for array in arrays if isinstance(array, list) for item in array]
    has_multiset = any(var.get("type") == "multiset" for var in document["vars"]) or any(
        isinstance(each, dict) and "multiset" in each for each in constants
    )
    return Target(constraint, "multiset" if has_multiset else "set")


def general_from_json(document: Json, constraint: Constraint, limit: float) -> Instance:
    variables, args = parts_from_json(document, limit)
    constraint, kind = target_in(document, constraint)
    instance = Instance(constraint, variables, kind=kind, args=args)
    for row, (var, used) in enumerate(zip(document["vars"], instance.types, strict=True)):
        if var.get("type", used) != used:
            place = f"vars[{row}] ({excerpt(var['name'])})"
            raise InputError(f"{place}: its type is {var['type']}, and {constraint} takes it as {used}")
    return instance


def _variable(raw: NamedVariable, place: str, lists: ValueLists) -> Var | IntDomain:
    is_number = raw.type in ("int", "bool") or (raw.type is UNSET and raw.dom is not UNSET)
    for key in ("lb", "ub", "card") if is_number else ("dom",):
        if getattr(raw, key) is not UNSET:
            sort = "an integer or a Boolean" if is_number else "a set or a multiset"
            raise InputError(f"{place}: {sort} takes no {key}")
    if raw.type == "bool" and raw.dom is UNSET:
        return IntDomain([0, 1], raw.name)
    if (raw.dom if is_number else raw.ub) is UNSET:
        wanted = "`dom`" if is_number else "`ub`" if raw.type is not UNSET else "`ub` or `dom`"
        raise InputError(f"{place}: missing key {wanted}")
    if is_number:
        values = lists.read(raw.dom, f"{place}.dom")  # A list of plain integers comes back as it is.
        if raw.type == "int" and values is not raw.dom and bool in map(type, cast("Listed", raw.dom)):
            raise InputError(f"{place}.dom: true and false are not values of an integer")
        return domain_of(frozenset(values), raw.name)
    card = read_sizes(raw.card, f"{place}.card")
    lb, ub = lists.read(raw.lb, f"{place}.lb"), lists.read(raw.ub, f"{place}.ub")
    return Var(multiset_of(lb), multiset_of(ub), card, raw.name)


def _argument(given: Any, place: str, lists: ValueLists) -> Any:
    if isinstance(given, dict) and given.keys() & {"array", "from"}:
        with located(place):
            raw = shaped(given, _IndexedArray)
        return Array(_argument(raw.array, f"{place}.array", lists), raw.first)
    if isinstance(given, list):
        lists.count(len(given))
        return [_item(item, f"{place}[{i}]", lists) for i, item in enumerate(given)]
    return _item(given, place, lists)


def _item(given: Any, place: str, lists: ValueLists) -> Any:
    if not isinstance(given, dict):
        return given
    with located(place):
        raw = shaped(given, _Constant)
        if len(given) != 1:
            raise InputError('expected {"set": […]} or {"multiset": […]}')
    value = Multiset(lists.read(raw.multiset if raw.set is UNSET else raw.set, place))
    if raw.set is not UNSET and len(value) != len(value.support):
        raise InputError(f"{place}: a set cannot repeat a value")
    return value


def general_to_json(instance: Instance) -> Json:
    """Every variable has its type, and every value is listed."""

    def argument(parameter: Parameter, given: Any) -> Any:
        def item(place: Place) -> Any:
            if isinstance(place, Ref):
                return instance.vars[place.row].name
            return {parameter.type: list(place)} if isinstance(place, Multiset) else parameter.plain(place)

        listed = map_places(given, item)
        if not isinstance(listed, Array):
            return listed
        return list(listed) if listed.first == 1 else {"from": listed.first, "array": list(listed)}

    order, typed = instance.constraint.set_order, zip(instance.vars, instance.types, strict=True)
    return {
        "constraint": instance.constraint.name,
        "vars": [{"name": var.name, "type": type, **domain_to_json(var)} for var, type in typed],
        "args": list(map(argument, instance.target.signature, instance.layout)),
        **({} if order in (None, DEFAULT_ORDER) else {"set_order": order}),
        **({"flatzinc_name": spelling} if (spelling := instance.constraint.spelling) else {}),
    }
