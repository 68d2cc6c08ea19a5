"""The oracle that reads a MiniZinc program by our own evaluator, and so trusts no compiler."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.evaluation.meaning import OBJECTIVE, Conjunct, Meaning
from propagators.formats.minizinc.language.evaluation.naming import Variable
from propagators.formats.minizinc.language.evaluation.values import Cells, Code, Kind, NotUnderstood, Table
from propagators.formats.minizinc.language.printing import shown
from propagators.model.orders import DEFAULT_ORDER, SetOrder, rank
from verify.oracles.models.backtracking import Check, Network, Search
from verify.oracles.models.question import (
    Breach,
    Found,
    ModelOracle,
    Open,
    Question,
    Refuted,
    Reply,
    Values,
    assignments_of,
)
from verify.runtime.budget import NEVER, Deadline, OutOfBudget

_MOST_BREACHES = 3
_OUT_OF_TIME = "the time ran out"
MAY_BE_DROPPED = "the values break a redundant or symmetry-breaking constraint, but a solver may drop those"


def _printed(program: tree.Program) -> list[str]:
    """What `--output-mode dzn` shows. A variable counts as defined only by its declaration."""
    declared = [item for item in program if isinstance(item, tree.Declaration)]

    def has(declaration: tree.Declaration, *notes: str) -> bool:
        return any(tree.Name(note) in declaration.annotations for note in notes)

    def is_free(declaration: tree.Declaration) -> bool:
        is_var = any(
            isinstance(part, tree.Type) and part.inst == "var" for part in tree.walk(declaration.type)
        )
        value = declaration.value
        has_blanks = isinstance(value, tree.Collection) and tree.Name("_") in tree.walk(value)
        return is_var and (value is None or has_blanks) and not has(declaration, "no_output")

    is_chosen = any(has(each, "add_to_output") for each in declared)
    return [d.name for d in declared if has(d, "add_to_output", "output") or (not is_chosen and is_free(d))]


def _cells(variable: Variable, value: Any) -> Sequence[Any]:
    return value if variable.kind.dims and isinstance(value, tuple | list) else [value]


class EvaluatedOracle(ModelOracle):
    """`enums` has the number of each member, by its text with no blanks. `gaps` says what is not understood.

    A solver's library may drop a `redundant_constraint` or a `symmetry_breaking_constraint`. So a solution
    must satisfy those, but values that break nothing else are left open.
    """

    def __init__(
        self, program: tree.Program, order: SetOrder = DEFAULT_ORDER, deadline: Deadline = NEVER
    ) -> None:
        """The parameters are evaluated here. An item that the `deadline` cuts short is not understood."""

        def poll() -> None:
            if deadline.passed:
                raise NotUnderstood(_OUT_OF_TIME)

        self._meaning, self._order = Meaning(program, order, poll), order
        self._networks: dict[bool, Network] = {}
        self.goal, self.printed, self.gaps = self._meaning.goal, _printed(program), self._meaning.gaps
        self.is_whole = not self.gaps
        members = self._meaning.members.values()
        self.enums = {"".join(text.split()): i for each in members for i, text in enumerate(each, 1)}

    def ask(self, question: Question, deadline: Deadline, searches: bool = True) -> Reply:
        try:
            reply = self._ask(question, deadline, searches, False)
            if isinstance(reply, Refuted) and question.fixed and self._meaning.has_optional:
                reply = self._ask(question, deadline, searches, True)
                return reply if isinstance(reply, Refuted) else Open([MAY_BE_DROPPED])
        except OutOfBudget:
            return Open([_OUT_OF_TIME])
        return reply

    def shown(self, values: Values) -> list[str]:
        """The members of enums have their names, and an array is flat."""

        def text(name: str) -> str:
            value, variable = values[name], self._meaning.variables.get(name)
            cells = value if isinstance(value, tuple) else (value,)
            if (
                variable is None
                or not variable.kind.enum
                or not all(isinstance(x, int | frozenset) for x in cells)
            ):
                return assignments_of({name: value})[0]
            listed = ", ".join(self._meaning.shown(each, variable.kind._replace(dims=())) for each in cells)
            return f"{name} = {f'[{listed}]' if isinstance(value, tuple) else listed};"

        return [text(name) for name in self.printed if name in values]

    def solutions(self, deadline: Deadline, most: int) -> list[Values] | Open:
        """All of them, rising by the variables as they are declared. It is open if there are over `most`."""
        if self.gaps:
            return Open(self.gaps)
        found: list[Values] = []
        try:
            search = Search(self._meaning, self._network(deadline, False), (), {}, {}, True)
            for _ in search.leaves() if search.start() else ():
                if isinstance(reply := self._at_leaf(search), Open):
                    return reply
                if len(found) == most:
                    return Open([f"there are over {most:,} solutions"])
                found.append(reply.values)
        except OutOfBudget:
            return Open([_OUT_OF_TIME])
        names = [
            name for name in self._meaning.declared if name in self._meaning.variables and name != OBJECTIVE
        ]
        found.sort(key=lambda values: [self._ranked(values[name]) for name in names])
        return Open(list(search.cuts)) if search.cuts else found

    def _ranked(self, value: Any) -> Any:
        if isinstance(value, tuple):
            return list(map(self._ranked, value))
        return rank(value, self._order) if isinstance(value, frozenset) else value

    def _network(self, deadline: Deadline, drops_optional: bool) -> Network:
        deadline.check()
        self._meaning.poll, self._meaning.drops_optional = deadline.check, drops_optional
        if drops_optional not in self._networks:
            self._networks[drops_optional] = Network(self._meaning)
        return self._networks[drops_optional]

    def _ask(self, question: Question, deadline: Deadline, searches: bool, drops_optional: bool) -> Reply:
        meaning, network = self._meaning, self._network(deadline, drops_optional)
        given, misfits = self._slots(question.fixed)
        if misfits:
            return Refuted(misfits[:_MOST_BREACHES])
        extra, hint = list(self._checks(question)), self._slots(question.hint)[0]
        hint = {slot: v for slot, v in hint.items() if not meaning.owners[slot].declaration.value}
        if hint.keys() - given.keys():
            search = Search(meaning, network, extra, hint | given, {}, False)
            for _ in search.leaves() if search.start() else ():
                if isinstance(reply := self._at_leaf(search), Found):
                    return reply
        search = Search(meaning, network, extra, given, hint, searches)
        if not search.start(_MOST_BREACHES):
            failed = [check.conjunct for check in search.failed if check not in extra]
            return Refuted(list(dict.fromkeys(map(self._breach, failed))))
        for _ in search.leaves():
            return self._at_leaf(search)
        return Open(list(search.cuts)) if search.cuts else Refuted()

    def _breach(self, conjunct: Conjunct) -> Breach:
        place, text, values = self._meaning.explained(conjunct)
        return Breach(str(place) if place.line else "", text, values, conjunct.item)

    def _slots(self, values: Values) -> tuple[dict[int, Any], list[Breach]]:
        """The values that fit their declarations, by slot, and a breach for each of the others."""
        slots, misfits = {}, []
        for name, value in values.items():
            if (variable := self._meaning.variables.get(name)) is None:
                misfits += self._misprinted(name, value)
            if variable is None or variable.is_one_table:
                continue
            faults = []
            if len(cells := _cells(variable, value)) != len(variable.slots):
                faults, cells = [f"{name} has {len(cells):,} items"], ()
            for slot, cell in zip(variable.slots, cells, strict=False):
                if variable.admits(cell):
                    slots[slot] = cell
                elif not faults:
                    faults = [self._meaning.stated(slot, cell)]
            misfits += [
                Breach(str(variable.declaration.place), shown(variable.declaration), f) for f in faults
            ]
        return slots, misfits

    def _misprinted(self, name: str, value: Any) -> list[Breach]:
        """A solver may be asked to print a parameter."""
        with suppress(NotUnderstood):
            code, declaration = self._meaning.named(name), self._meaning.declared.get(name)
            own = tuple(code.run({}).cells) if code.kind.dims else code.run({})
            if declaration and code.kind.base != "string" and own != value:
                stated = self._meaning.shown(
                    Table.of(value) if isinstance(value, tuple) else value, code.kind
                )
                return [Breach(str(declaration.place), shown(declaration), f"{name} = {stated}")]
        return []

    def _value(self, name: str) -> Any:
        """Reading it raises `Missing` while it is open."""
        variable = self._meaning.variables[name]
        cells = list(Cells(self._meaning.store, variable.slots))
        plain: Any = frozenset if variable.kind.is_set else bool if variable.kind.base == "bool" else int
        listed = tuple(map(plain, cells[0].cells if variable.is_one_table else cells))
        return listed if variable.kind.dims else listed[0]

    def _checks(self, question: Question) -> Iterator[Check]:
        """What the question adds. Where that needs a variable that we lack, it is left out."""
        meaning, variables = self._meaning, self._meaning.variables

        def check(test: Callable[[], bool], place: tree.Place = tree.Place()) -> Check:  # noqa: B008
            code = Code(lambda _: test(), Kind("bool"))
            return Check(code, Conjunct(code, {}, place))

        def differs(names: Sequence[str], rows: set[tuple[Any, ...]]) -> Check:
            return check(lambda: tuple(map(self._value, names)) not in rows)

        def equals(name: str, value: Any) -> Check:
            return check(lambda: self._value(name) == tuple(_cells(variables[name], value)))

        avoided: dict[tuple[str, ...], set[tuple[Any, ...]]] = {}
        for values in question.avoided:
            if self.is_whole or values.keys() <= variables.keys():
                names = tuple(name for name in values if name in variables)
                avoided.setdefault(names, set()).add(tuple(values[name] for name in names))
        yield from (differs(*group) for group in avoided.items())
        yield from (
            equals(n, v) for n, v in question.fixed.items() if n in variables and variables[n].is_one_table
        )
        if (reach := question.reach) is not None and OBJECTIVE in variables:
            sign = -1 if meaning.goal == "minimize" else 1
            yield check(lambda: sign * self._value(OBJECTIVE) >= sign * reach)

    def _at_leaf(self, search: Search) -> Found | Open:
        meaning = self._meaning
        if reasons := [*self.gaps, *search.doubts]:
            return Open(list(dict.fromkeys(reasons)))
        if len(meaning.store) < len(meaning.owners):
            slot = next(slot for slot in range(len(meaning.owners)) if slot not in meaning.store)
            return Open([f"{meaning.name_of(slot)} has no value, and was not searched for"])
        try:
            values = {name: self._value(name) for name in meaning.variables}
        except NotUnderstood as error:
            return Open([f"a solution cannot be stated, since {error}"])
        return Found(values, values.pop(OBJECTIVE, None))
