"""Holding a MiniZinc program's variables at a solution, so that the solver keeps to it as constraints go."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import Any

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.constants import Constants, literal_of
from propagators.formats.minizinc.language.tree import Call, Const, Declaration, Name, Node, Program
from propagators.formats.minizinc.model import PIN, is_pin
from verify.engine.findings.models.minizinc_items import is_variable, mentioned
from verify.engine.findings.models.minizinc_spelling import Cell, cells_of
from verify.oracles.models.question import Values

Solution = Mapping[Cell, Any]


def free_variables(program: Program) -> list[Declaration]:
    return [
        each for each in program if isinstance(each, Declaration) and is_variable(each) and each.value is None
    ]


def by_cell(program: Program, constants: Constants, values: Values) -> Solution:
    found: dict[Cell, Any] = {}
    for item in free_variables(program):
        given = values.get(item.name, ())
        cells, flat = cells_of(item, constants), given if isinstance(given, tuple) else (given,)
        if len(cells) == len(flat):
            found.update(
                (cell, x) for cell, x in zip(cells, flat, strict=True) if isinstance(x, int | frozenset)
            )
    return found


def unpinned(program: Program) -> Program:
    return tuple(each for each in program if not is_pin(each))


def pinned(program: Program, constants: Constants, solution: Solution) -> Program:
    """The pins come last, so that the constraints are still compiled on variables."""
    pins = list(_pins(program, constants, solution))
    at = len(program) - isinstance(program[-1], tree.Solve) if program else 0
    return (*program[:at], *pins, *program[at:])


def _pins(program: Program, constants: Constants, solution: Solution) -> Iterator[tree.Constraint]:
    enums = {each.name for each in program if isinstance(each, Declaration) and each.type.base == "enum"}
    for item in free_variables(program):
        if enums and any(
            mentioned(Declaration(x, "")) & enums for x in item.type.indices if isinstance(x, tree.Type)
        ):
            continue  # A number is no index of such an array.
        domain = constants.members(item.type.base) if isinstance(item.type.base, Node) else None
        for name, indices in cells_of(item, constants):
            value = solution.get((name, indices))
            if isinstance(value, frozenset) and domain is not None:
                value = value.intersection(domain)
            elif value is None or (domain is not None and value not in domain):
                continue
            target = tree.Index(Name(name), tuple(map(Const, indices))) if indices else Name(name)
            yield tree.Constraint(Call("=", (target, literal_of(value))), place=PIN)


def assignments_in(program: Program, constants: Constants) -> float:
    """How many ways there are to give the variables values, if those are few enough to count."""
    count = 1
    for item in free_variables(program):
        base, cells = item.type.base, cells_of(item, constants)
        domain = constants.members(base) if isinstance(base, Node) else [0, 1] if base == "bool" else None
        if domain is None or not cells:
            return inf
        count *= (2 ** len(domain) if item.type.is_set else len(domain)) ** len(cells)
    return count
