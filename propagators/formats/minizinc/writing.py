"""Writing a MiniZinc model. A constraint is stated as a modeller would write it, or else by its formula."""

from collections.abc import Iterator, Sequence
from typing import Any

from propagators.formats.minizinc import GLOBALS, OPERATORS, can_state
from propagators.formats.writer import CannotState, Test, Writer, item_type, literal
from propagators.model import Array, InputError, Instance, PaperConstraint, Target
from propagators.model.domains import fixed_to, is_fixed
from propagators.model.formula import GroundFormula
from propagators.model.layout import Argument, Layout, Place, Ref, all_places, places_of
from propagators.model.parts import parts_in
from propagators.model.predicate import Reified, predicate_in
from propagators.model.signature import Parameter
from propagators.model.terms import (
    Condition,
    Least,
    Not,
    NotNegative,
    Operation,
    Power,
    Product,
    Quotient,
    Sum,
    Term,
    Unknown,
)

_UNION, _K = Parameter("union", "set"), Parameter("k", "int")
_PAIRS = "forall (i, j in 1..{} where i < j)"

LARGEST = 2**30 - 2  # the largest element of a set in Gecode, MiniZinc's default solver


def _operation(term: Operation, a: str, b: str) -> str:
    """A divisor of 0 is replaced by 1, since MiniZinc would make the nearest condition false."""
    if max(-term.low, term.high) > LARGEST:
        raise InputError(f"a product may be past ±{LARGEST:,}, which Gecode can hold; try --to smtlib")
    if isinstance(term, Product | Power):
        return f"({' * '.join([a, b] if isinstance(term, Product) else [a] * term.parts[1].low)})"
    divisor = f"({b} + bool2int({b} = 0))"
    return (
        f"(bool2int({b} != 0) * ({a} div {divisor}))"
        if isinstance(term, Quotient)
        else f"({a} mod {divisor})"
    )


class MiniZincWriter(Writer):
    suffix = ".mzn"

    def lines(self) -> Iterator[str]:
        yield from dict.fromkeys(self.preamble)
        for name, type in self.declared.items():
            annotation = " :: add_to_output" if name in self.printed else ""
            value = f" = {self.definitions[name]}" if name in self.definitions else ""
            yield f"{type}: {name}{annotation}{value};"
        for row, domain in self.sets().items():
            name, is_set = self.names[row], self.types[row] == "set"
            if is_set and domain.lb:
                yield f"constraint {literal(domain.lb.support)} subset {name};"
            if domain.card is not None:
                counts = (self.count_name(row, v) for v in sorted(domain.ub.support))
                size = f"card({name})" if is_set else f"sum([{', '.join(counts)}])"
                yield f"constraint {size} in {domain.card.low}..{domain.card.high};"
        yield from (f"constraint {name} = {truth};" for name, truth in self.fixed_booleans())
        yield from (f"constraint {condition};" for condition in self.constraints)
        yield self.solve_item()

    def state(self, target: Target, layout: Layout, dodges_faults: bool = False) -> None:
        """With `dodges_faults`, the paper's constraints avoid what MiniZinc is known to get wrong."""
        constraint = target.constraint
        if not can_state(constraint):
            raise CannotState("MiniZinc has no such operator or global")
        own = layout[:-1] if isinstance(constraint, Reified) else layout
        if (parts := parts_in(constraint)) is None:
            conditions = [self._library_condition(target, own)]
        else:
            conditions = list(self._parts_conditions(parts, target, own, dodges_faults))
        if isinstance(constraint, Reified):
            truth = self._argument(target.signature[-1], layout[-1])
            arrow = "<->" if constraint.suffix == "_reif" else "->"
            conjunction = " /\\ ".join(conditions) or "true"
            conditions = [f"{truth} {arrow} ({conjunction})"]
        self.constraints += conditions

    def either(self, *tests: Test) -> None:
        said = ((" in " if test.is_member else " = ").join(self.sides_of(test)) for test in tests)
        literals = (text if test.holds else f"not ({text})" for test, text in zip(tests, said, strict=True))
        self.constraints.append(" \\/ ".join(literals))

    def state_formula(self, target: Target, layout: Layout) -> None:
        """Add a constraint by its formula, with a Boolean for each condition in that."""
        formula, names = GroundFormula(Instance.unchecked(target, self.domains, layout)), dict[int, str]()
        for condition in formula.conditions():
            parts = [self._number(x, names) for x in condition.parts]
            if isinstance(condition, NotNegative):
                products = (f"{factor} * {x}" for factor, x in zip(condition.sum.factors, parts, strict=True))
                meaning = f"{' + '.join(products)} >= {-condition.sum.constant}"
            elif isinstance(condition, Not):
                meaning = f"not {parts[0]}"
            else:
                meaning = f"forall([{', '.join(parts)}])" if parts else "true"
            names[id(condition)] = self._define("var bool", f"c{len(names)}", meaning)
        self.constraints.append(names[id(formula.condition)])

    def item(self, parameter: Parameter, place: Place) -> str:
        """The literal `{}` has no type of its own, so a call on it may be ambiguous."""
        text = super().item(parameter, place)
        return "1..0" if text == "{}" else text

    def _define(self, type: str, wish: str, value: str) -> str:
        """Declare an identifier for `value`. It is the one that is wished for, unless that is taken."""
        name = f"{wish}_no{len(self.declared)}" if wish in self.declared else wish
        self.declared[name], self.definitions[name] = type, value
        return name

    def _call(self, name: str, *arguments: str) -> str:
        """Single files are included, since `globals.mzn` is a type error with some solvers' libraries."""
        self.preamble.append(f'include "{name}.mzn";')
        return f"{name}({', '.join(arguments)})"

    def _number(self, term: Term, names: dict[int, str]) -> str:
        """`names` has the identifier of each condition, by its `id`."""
        if isinstance(term, Condition):
            return names[id(term)]
        parts = [self._number(x, names) for x in term.parts]
        if isinstance(term, Least):
            return f"min({', '.join(parts)})"
        if isinstance(term, Operation):
            return _operation(term, *(f"({x})" for x in parts))
        if isinstance(term, Sum) and parts:
            products = (f"{factor} * {x}" for factor, x in zip(term.factors, parts, strict=True))
            return " + ".join([*products, str(term.constant)])
        if not isinstance(term, Unknown):
            return str(term.low)
        return self.names[term.row] if term.cell is None else self._count(Ref(term.row), term.cell)

    def _domain(self, place: Place) -> Any:
        return self.domains[place.row] if isinstance(place, Ref) else fixed_to(place)

    def _count(self, place: Place, v: int) -> str:
        """The number of copies of `v` in a set or a multiset."""
        if not isinstance(place, Ref) or v not in self._domain(place).ub:
            return str(self._domain(place).ub.count(v))
        is_set = self.types[place.row] == "set"
        return f"bool2int({v} in {self.names[place.row]})" if is_set else self.count_name(place.row, v)

    def _argument(self, parameter: Parameter, given: Argument, name: str = "") -> str:
        """An array is declared if it is to have a `name`, or needs a first index or, being empty, a type."""
        if not isinstance(given, Array):
            text = self.item(parameter, given)
            return f"({text})" if ".." in text or text.startswith("-") else text
        listed = f"[{', '.join(self.item(parameter, place) for place in given)}]"
        if given.first == 1 and given and not name:
            return listed
        indices = f"{given.first}..{given.first + len(given) - 1}"
        type = f"array[{indices}] of {item_type(parameter)}"
        return self._define(type, name or f"{parameter.name}_array", f"array1d({indices}, {listed})")

    def _library_condition(self, target: Target, layout: Layout) -> str:
        name, signature = str(predicate_in(target.constraint)), target.signature
        arguments = list(map(self._argument, signature, layout))
        if name in OPERATORS:
            return OPERATORS[name].format(*arguments)
        if name in GLOBALS:
            return self._call(GLOBALS[name], *arguments)
        if name == "table_int":
            width, cells = (len(places_of(each)) for each in layout)
            rows = f"array2d(1..{cells // width}, 1..{width}, {arguments[1]})"
            return self._call("table", arguments[0], rows)
        tests, sets = ([self.item(signature[i], place) for place in places_of(layout[i])] for i in (0, 1))
        branches = " elseif ".join(f"{c} then {s}" for c, s in zip(tests, sets, strict=True))
        return f"(if {branches} else {arguments[-1]} endif) = {arguments[-1]}" if branches else "true"

    def _parts_conditions(
        self, parts: PaperConstraint, target: Target, layout: Layout, dodges_faults: bool
    ) -> Iterator[str]:
        """One of the paper's constraints, on an array X. The sizes that it fixes are in the domains."""
        n, places = len(places_of(layout[0])), all_places(layout[: 1 + parts.cover])
        values = sorted({v for place in places for v in self._domain(place).ub.support})
        if target.kind == "set":
            x = self._argument(target.signature[0], layout[0], "X")
            size, shared = f"card({x}[i])", f"card({x}[i] intersect {x}[j])"
            falling = f"[v in {x}[{{}}] | v in {values[::-1] or [0]}]"
            yield from self._on_sets(parts, x, places, values, dodges_faults)
        else:
            x, each = self._counts("X", places[:n], values, f"1..{n}"), f"p in 1..{len(values)}"
            size, shared = f"sum ({each}) ({x}[i, p])", f"sum ({each}) (min({x}[i, p], {x}[j, p]))"
            falling = f"[{x}[{{}}, {len(values) + 1} - p] | {each}]"
            yield from self._on_multisets(parts, x, places, values)
        if parts.size == "non-empty":
            yield f"forall (i in 1..{n}) ({size} > 0)"
        if parts.pair in ("<=", ">=", "="):
            k = self._argument(_K, layout[-1]) if parts.has_k else parts.built_in_k
            yield f"{_PAIRS.format(n)} ({shared} {parts.pair} {k})"
        if parts.order != "none":
            # MiniZinc's own order on sets is another one, so the counts are compared, greatest value first.
            lex = "lex_less" if parts.order == "<" else "lex_lesseq"
            call = self._call(lex, falling.format("i"), falling.format("i + 1"))
            yield f"forall (i in 1..{n - 1}) ({call})"

    def _on_sets(
        self, parts: PaperConstraint, x: str, places: Sequence[Place], values: list[int], dodges_faults: bool
    ) -> Iterator[str]:
        """The parts that MiniZinc has globals for. `places` has the items of `x`, and then any union."""
        n, union = len(places) - parts.cover, self._argument(_UNION, places[-1]) if parts.cover else ""
        is_partition = parts.pair == "empty" and parts.cover
        # partition_set takes a constant universe, and at least one set.
        if dodges_faults and is_partition and n and is_fixed(universe := self._domain(places[-1])):
            yield self._call("partition_set", x, literal(universe.ub))
            return
        if parts.pair == "empty":
            yield self._call("all_disjoint", x)
        elif parts.pair == "different":
            pairwise = f"{_PAIRS.format(n)} ({x}[i] != {x}[j])"
            yield pairwise if dodges_faults else self._call("all_different", x)
        if parts.cover and dodges_faults:
            # MiniZinc 2.6 can find array_union inconsistent when some of the sets are empty.
            yield f"forall (v in {literal(values)}) (v in {union} <-> exists (i in 1..{n}) (v in {x}[i]))"
        elif parts.cover:
            yield f"array_union({x}) = {union}"

    def _on_multisets(
        self, parts: PaperConstraint, x: str, places: Sequence[Place], values: list[int]
    ) -> Iterator[str]:
        """The same parts, on counts."""
        n, each = len(places) - parts.cover, f"p in 1..{len(values)}"
        if parts.pair == "empty":
            yield f"forall ({each}) (sum (i in 1..{n}) (bool2int({x}[i, p] > 0)) <= 1)"
        elif parts.pair == "different":
            yield f"{_PAIRS.format(n)} (exists ({each}) ({x}[i, p] != {x}[j, p]))"
        if parts.cover:
            union = self._counts("U", places[-1:], values)
            yield f"forall ({each}) ({union}[p] = max([0] ++ [{x}[i, p] | i in 1..{n}]))"

    def _counts(self, name: str, places: Sequence[Place], values: list[int], *outer: str) -> str:
        """An array of the multisets' counts, whose last index is a value's rank."""
        indices = ", ".join([*outer, f"1..{len(values)}"])
        listed = ", ".join(self._count(place, v) for place in places for v in values)
        value = f"array{len(outer) + 1}d({indices}, [{listed}])"
        return self._define(f"array[{indices}] of var int", name, value)
