"""Adapting a model that was parsed from one form of FlatZinc to what the other form can say."""

from collections.abc import Callable

from propagators.formats.flatzinc import syntax
from propagators.formats.flatzinc.calls import is_standard
from propagators.formats.flatzinc.syntax import Call, Declaration, DeclaredType, Expression, Model
from propagators.model.intervals import Intervals

_BASES = {bool: "bool", int: "int", float: "float", Intervals: "set", syntax.Text: "string"}


def _type_of(given: Expression, types: dict[str, DeclaredType]) -> DeclaredType:
    """The widest type that fits. An array's is that of its first variable, or else of its first item."""
    if type(given) is str and given in types:
        return types[given]
    if type(given) is not list:
        return DeclaredType(
            _BASES.get(type(given), "ann"), False, given if type(given) is Intervals else None
        )
    item = next((x for x in given if type(x) is str and x in types), given[0] if given else 0)
    return _type_of(item, types)._replace(values=None, length=len(given))


def _predicate(name: str, parameters: list[DeclaredType]) -> str:
    def text(given: DeclaredType) -> str:
        item = f"set of {given.values.base if given.values else 'int'}" if given.base == "set" else given.base
        item = f"var {item}" if given.is_variable else f"{item}"
        return item if given.length is None else f"array [int] of {item}"

    return f"predicate {name}({', '.join(f'{text(x)}: p{i}' for i, x in enumerate(parameters, 1))});"


def for_text(model: Model, quoted: Callable[[str], str]) -> Model:
    """Arrays get types, parameters come first, and each predicate that is not FlatZinc's is declared."""
    if not model.is_json:
        return model
    types, declarations = dict[str, DeclaredType](), list[Declaration]()
    for item in model.declarations:
        if item.type.base is None:
            found = _type_of(item.value, types)
            is_variable = found.is_variable or (
                bool(item.annotations) and found.base not in ("ann", "string")
            )
            item = item._replace(type=found._replace(is_variable=is_variable))
        types[item.name] = item.type
        declarations.append(item)
    constraints, parameters = model.constraints, dict[str, list[DeclaredType]]()
    if empty := {name for name, each in types.items() if each.length == 0}:  # Their types cannot be told.
        constraints = [
            call._replace(arguments=[[] if type(x) is str and x in empty else x for x in call.arguments])
            for call in constraints
        ]
    own = {name for name in {x.name for x in constraints} if not (is_standard(name) or _is_on_floats(name))}
    for call in (each for each in constraints if each.name in own):
        given = [_type_of(each, types) for each in call.arguments]
        known = parameters.setdefault(call.name, given)
        for i, (old, new) in enumerate(zip(known, given, strict=False)):
            if new.is_variable or old.length == 0:
                known[i] = new
    predicates = {name: _predicate(quoted(name), each) for name, each in parameters.items()}
    declarations.sort(key=lambda item: item.type.is_variable)
    return Model(predicates, declarations, constraints, model.solve)


def _is_on_floats(name: str) -> bool:
    return name.startswith(("float_", "array_float_", "array_var_float_")) or name == "int2float"


def for_json(model: Model) -> Model:
    """Parameters that are no arrays are put in place, and an array's domain goes to variables of its own."""
    if model.is_json:
        return model
    constants, arrays, declarations = dict[str, Expression](), dict[str, Expression](), list[Declaration]()
    taken = {item.name for item in model.declarations}

    def plain(given: Expression) -> Expression:
        if type(given) is list:
            return list(map(plain, given))
        if type(given) is Call:
            return Call(given.name, plain(given.arguments))
        if type(given) is syntax.Access:
            return arrays[given.name][given.at - 1]
        return constants.get(given, given) if type(given) is str else given

    def variable(array: Declaration, index: int, value: Expression) -> str:
        name = f"{array.name.strip(chr(39))}_{index}"
        while name in taken:
            name += "_"
        taken.add(name)
        declarations.append(Declaration(array.line, name, array.type._replace(length=None), value, []))
        return name

    for item in model.declarations:
        value, (_, is_variable, values, length) = plain(item.value), item.type
        if length is not None:
            value = arrays[value] if type(value) is str else value
            if value is None or (is_variable and values is not None):
                value = [variable(item, i, each) for i, each in enumerate(value or [None] * length, 1)]
            arrays[item.name] = value
        elif not is_variable and not item.is_output:
            constants[item.name] = value
            continue
        declarations.append(item._replace(value=value, annotations=plain(item.annotations)))
    constraints = [
        syntax.ConstraintItem(line, name, plain(arguments), plain(annotations))
        for line, name, arguments, annotations in model.constraints
    ]
    line, method, objective, annotations = model.solve
    solve = syntax.Solve(line, method, plain(objective), plain(annotations))
    return Model({}, declarations, constraints, solve, is_json=True)
