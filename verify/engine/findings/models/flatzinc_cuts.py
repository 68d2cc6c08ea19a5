"""Changes that make a FlatZinc model smaller, and leave it valid."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from propagators.formats.flatzinc.model import is_free, names_in
from propagators.formats.flatzinc.syntax import Access, Call, Declaration, Expression, Model
from propagators.model.intervals import Intervals
from verify.oracles.models.question import Values

_PRINTS = ("output_var", "output_array")


def _name_of(annotation: Expression) -> object:
    return annotation.name if isinstance(annotation, Call) else annotation


def _without(item: Declaration, *names: str) -> Declaration:
    kept = [each for each in item.annotations if _name_of(each) not in names]
    return item if len(kept) == len(item.annotations) else item._replace(annotations=kept)


def _is_listed(item: Declaration) -> bool:
    return isinstance(item.value, list)


def by_variable(model: Model, values: Values) -> dict[str, Any]:
    """The values, with those of arrays and aliases also given to the variables that they stand for."""
    spread = dict(values)
    for item in reversed(model.declarations):
        if (value := spread.get(item.name)) is None:
            continue
        if isinstance(item.value, str):
            spread.setdefault(item.value, value)
        elif _is_listed(item) and isinstance(value, tuple):
            spread.update((x, v) for x, v in zip(item.value, value, strict=False) if isinstance(x, str))
    return spread


def without_constraints(model: Model, gone: Collection[int]) -> Model:
    """A solver may not search on a variable that is marked as defined, so that goes with its definition."""
    constraints = [each for number, each in enumerate(model.constraints) if number not in gone]
    undefined = set(names_in(x for number in gone for x in model.constraints[number].annotations))
    declarations = [_without(x, "is_defined_var") if x.name in undefined else x for x in model.declarations]
    called = {each.name for each in constraints}
    predicates = {name: text for name, text in model.predicates.items() if name in called}
    return model._replace(predicates=predicates, declarations=declarations, constraints=constraints)


def without_unused(model: Model, spared: Collection[str] = ()) -> Model:
    """Only what the constraints, the objective and the `spared` need. One variable stays in any case.

    The arrays that are printed or searched on lose the variables that go.
    """
    declared = {each.name: each for each in model.declarations}
    waiting = [*spared, *names_in([model.solve.objective])]
    for each in model.constraints:
        waiting += names_in(each.arguments + each.annotations)
    waiting += names_in(_searching(each, declared, ()) for each in model.solve.annotations)
    waiting = waiting or [each.name for each in model.declarations if is_free(each)][:1]
    used: set[str] = set()
    while waiting:
        if (name := waiting.pop()) in declared and name not in used:
            used.add(name)
            waiting += names_in([declared[name].value, *declared[name].annotations])
    declarations = []
    for item in model.declarations:
        if item.name in used or (item.is_output and isinstance(item.value, str) and item.value in used):
            declarations.append(item)
        elif (
            item.is_output and _is_listed(item) and (items := [x for x in names_in(item.value) if x in used])
        ):
            indices = Call("output_array", [[Intervals.of([(1, len(items))])]])
            type = item.type._replace(length=len(items))
            declarations.append(item._replace(type=type, value=items, annotations=[indices]))
    searches = [_searching(each, declared, used) for each in model.solve.annotations]
    solve = model.solve._replace(annotations=[each for each in searches if each is not None])
    return model._replace(declarations=declarations, solve=solve)


def _searching(
    annotation: Expression, declared: Mapping[str, Declaration], kept: Collection[str]
) -> Expression:
    """A search annotation on just the `kept` variables, or None if it has none left.

    Any other stays as it is.
    """
    if not (isinstance(annotation, Call) and annotation.name.endswith("_search") and annotation.arguments):
        return annotation
    first, *rest = annotation.arguments
    items = declared[first].value if isinstance(first, str) and first in declared else first
    if not isinstance(items, list) or any(isinstance(each, list) for each in rest):
        return annotation
    if annotation.name == "seq_search":
        items = [each for each in (_searching(x, declared, kept) for x in items) if each is not None]
    else:
        items = [each for each in items if any(name in kept for name in names_in([each]))]
    return Call(annotation.name, [items, *rest]) if items else None


def without_objective(model: Model) -> Model:
    return model._replace(solve=model.solve._replace(method="satisfy", objective=None))


def without_search(model: Model) -> Model:
    return model._replace(solve=model.solve._replace(annotations=[]))


def without_annotations(model: Model) -> Model:
    """Those of the solve item stay, and so do those that say what is printed."""
    declarations = [
        x._replace(annotations=[each for each in x.annotations if _name_of(each) in _PRINTS])
        for x in model.declarations
    ]
    constraints = [each._replace(annotations=[]) for each in model.constraints]
    return model._replace(declarations=declarations, constraints=constraints)


def _constant(value: Any, base: str | None) -> Expression:
    if isinstance(value, frozenset):
        return Intervals.of((v, v) for v in value)
    return bool(value) if base == "bool" else value


def fixable(model: Model, values: Values) -> list[str]:
    """The variables that are not yet fixed, and whose values are within their domains."""

    def admits(item: Declaration, value: Any) -> bool:
        base, domain = item.type.base, item.type.values
        if not isinstance(value, frozenset if base == "set" else int) or base == "float":
            return False
        own = _constant(value if base == "set" else frozenset([value]), base)
        return domain is None or ((own & domain).ends == own.ends and (base == "set" or domain.size > 1))

    return [each.name for each in model.declarations if is_free(each) and admits(each, values.get(each.name))]


def fixed(model: Model, values: Values) -> Model:
    """Each of these variables can take only its value."""

    def changed(item: Declaration) -> Declaration:
        value = values[item.name]
        if item.type.base == "int":
            return item._replace(type=item.type._replace(values=Intervals.of([(value, value)])))
        return _without(item, "is_defined_var")._replace(value=_constant(value, item.type.base))

    def undefining(annotations: list[Expression]) -> list[Expression]:
        gone = (x for x in annotations if _name_of(x) == "defines_var" and next(names_in([x]), "") in equated)
        return [x for x in annotations if x not in dropped] if (dropped := list(gone)) else annotations

    equated = {x.name for x in model.declarations if x.name in values and x.type.base != "int"}
    constraints = [
        x._replace(annotations=undefining(x.annotations)) if x.annotations else x for x in model.constraints
    ]
    declarations = [changed(x) if x.name in values else x for x in model.declarations]
    return model._replace(declarations=declarations, constraints=constraints)


def inlinable(model: Model) -> list[str]:
    """The parameters, arrays and aliases, and the variables that have one value."""
    return [each.name for each in model.declarations if _stands_for(each) is not None]


def _stands_for(item: Declaration) -> Expression:
    values = item.type.values
    is_fixed = is_free(item) and item.type.base == "int" and values is not None and values.size == 1
    return values.ends[0][0] if is_fixed and values is not None else item.value


def inlined(model: Model, names: Collection[str]) -> Model | None:
    """Each name gives way to what it stands for. What was printed under it is then printed under its own."""
    meant = {each.name: _stands_for(each) for each in model.declarations if each.name in names}

    def put(given: Expression) -> Expression:
        if isinstance(given, str):
            return put(meant[given]) if given in meant else given
        if isinstance(given, Access) and given.name in meant:
            whole = put(given.name)
            return whole[given.at - 1] if isinstance(whole, list) else Access(whole, given.at)
        if isinstance(given, Call):
            return Call(given.name, put(given.arguments))
        return list(map(put, given)) if isinstance(given, list) else given

    def annotating(annotations: list[Expression]) -> list[Expression]:
        return [put(x) for x in annotations if _name_of(x) != "defines_var" or any(names_in([put(x)]))]

    shown = set(names_in(put(x.name) for x in model.declarations if x.name in meant and x.is_output))
    declarations = []
    for item in (each for each in model.declarations if each.name not in meant):
        is_newly_shown = item.name in shown and item.type.length is None and not item.is_output
        annotations = put(item.annotations) + ["output_var"] * is_newly_shown
        declarations.append(item._replace(value=put(item.value), annotations=annotations))
    objective = put(model.solve.objective)
    if not any(each.type.is_variable for each in declarations) or isinstance(objective, int):
        return None  # Such a model is valid, but solvers that cannot read it would show other faults.
    constraints = [
        x._replace(arguments=put(x.arguments), annotations=annotating(x.annotations))
        for x in model.constraints
    ]
    solve = model.solve._replace(objective=objective, annotations=put(model.solve.annotations))
    return model._replace(declarations=declarations, constraints=constraints, solve=solve)


def with_domain(model: Model, name: str, values: Intervals) -> Model:
    declarations = [
        x._replace(type=x.type._replace(values=values)) if x.name == name else x for x in model.declarations
    ]
    return model._replace(declarations=declarations)


def with_arguments(model: Model, number: int, arguments: Sequence[Expression]) -> Model:
    constraints = list(model.constraints)
    constraints[number] = constraints[number]._replace(arguments=list(arguments))
    return model._replace(constraints=constraints)
