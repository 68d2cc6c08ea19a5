"""The order of solutions that a search annotation names, and whether a solver keeps to it.

Only `input_order` with a fixed choice of value names an order whatever the solver propagates. It is
lexicographic, and it leaves open the order of solutions that differ only in variables that it does not list.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.constants import items_of
from propagators.formats.minizinc.language.tree import Call, Name, Node, Program
from propagators.model.orders import SetOrder
from verify.engine.judging.models.listed import ListedOracle
from verify.oracles.models.question import Open, Values
from verify.runtime.budget import Deadline

_NUMBERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("indomain_min", "indomain", "indomain_split", "outdomain_max"), int),
    **dict.fromkeys(("indomain_max", "indomain_reverse_split", "outdomain_min"), lambda value: -value),
}
# A search on a set takes its least or its greatest undecided element, and first puts it in or leaves it out.
_SETS: dict[str, Callable[[Any], Any]] = {
    "indomain_min": lambda value: [*((0, each) for each in sorted(value)), (1, 0)],
    "indomain_max": lambda value: [*((0, -each) for each in sorted(value, reverse=True)), (1, 0)],
    "outdomain_min": lambda value: [-each for each in sorted(value)],
    "outdomain_max": lambda value: sorted(value, reverse=True),
}
RANKS = {"int_search": _NUMBERS, "bool_search": _NUMBERS, "set_search": _SETS}


class Phase(NamedTuple):
    """`search(variables, input_order, choice)`, which may stand in a `seq_search`."""

    search: str
    choice: str
    variables: Node
    in_sequence: bool

    def rank(self, values: Sequence[Any]) -> list[Any]:
        return list(map(RANKS[self.search][self.choice], values))


class Inversion(NamedTuple):
    """The solution with this `number` is not the one that is `due` there, as this `phase` tells."""

    number: int
    due: Values
    phase: Phase


def phases_of(program: Program) -> list[Phase]:
    """Those up to the first that names no order. A second annotation may ask for restarts, or come first."""

    def inside(note: Node, in_sequence: bool) -> Iterator[Phase | None]:
        match note:
            case Call("seq_search", (Call("++", parts),)):
                for part in parts:
                    yield from inside(Call("seq_search", (part,)), True)
            case Call("seq_search", (listed,)) if (parts_listed := items_of(listed)) is not None:
                for part in parts_listed:
                    yield from inside(part, True)
            case Call(search, (variables, Name("input_order"), Name(choice), *rest)) if choice in RANKS.get(
                search, ()
            ) and rest in ([], [Name("complete")]):
                yield Phase(search, choice, variables, in_sequence)
            case _:
                yield None

    solve = next((each for each in program if isinstance(each, tree.Solve)), tree.Solve())
    if solve.goal != "satisfy" or len(solve.annotations) != 1:
        return []
    found = [*inside(solve.annotations[0], False), None]
    return list(filter(None, found[: found.index(None)]))


def inversion(
    program: Program, order: SetOrder, phases: Sequence[Phase], printed: Sequence[Values], deadline: Deadline
) -> Inversion | Open | None:
    """Whether these different solutions are the first ones in the order of the `phases`."""
    names = [f"searched {number}" for number in range(len(phases))]
    oracle = ListedOracle((*program, *map(_declared, names, phases)), order)
    if isinstance(listed := oracle.listed(deadline), Open):
        return listed
    if any(oracle.row(each) not in listed for each in printed):
        return Open(["what the annotation lists has no value in some solution"])
    ranks = {
        row: [phase.rank(values[name]) for name, phase in zip(names, phases, strict=True)]
        for row, values in listed.items()
    }
    in_order = sorted(ranks, key=ranks.__getitem__)
    for number, (got, due) in enumerate(zip(map(oracle.row, printed), in_order, strict=False), 1):
        for phase, own, right in zip(phases, ranks[got], ranks[due], strict=True):
            if own != right:
                still_due = (x for x in in_order if ranks[x] == ranks[due])
                earlier = set(map(oracle.row, printed[: number - 1]))
                values = listed[next(row for row in still_due if row not in earlier)]
                return Inversion(number, {x: v for x, v in values.items() if x not in names}, phase)
    return None


def _declared(name: str, phase: Phase) -> tree.Declaration:
    base = "bool" if phase.search == "bool_search" else "int"
    sort = tree.Type(base, "var", phase.search == "set_search", (tree.Type("int"),))
    return tree.Declaration(sort, name, Call("array1d", (phase.variables,)))
