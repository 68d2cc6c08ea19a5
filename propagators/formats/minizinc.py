"""An instance as a MiniZinc model, with the operators and the globals that a modeller would write."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from propagators.formats.writer import CannotState, Writer, literal
from propagators.model import Array, Constraint, Instance, PaperConstraint
from propagators.model.catalogue import is_catalogued
from propagators.model.layout import Place
from propagators.model.predicate import Reified, predicate_in
from propagators.model.signature import Parameter

# In these templates, {0} is the first argument.
OPERATORS = {
    "set_in": "{0} in {1}",
    "set_card": "card({0}) = {1}",
    "set_min": "min({0}) = {1}",
    "set_max": "max({0}) = {1}",
    "set_eq": "{0} = {1}",
    "set_ne": "{0} != {1}",
    "set_subset": "{0} subset {1}",
    "set_superset": "{0} superset {1}",
    "set_le": "{0} <= {1}",
    "set_lt": "{0} < {1}",
    "set_union": "({0} union {1}) = {2}",
    "set_intersect": "({0} intersect {1}) = {2}",
    "set_diff": "({0} diff {1}) = {2}",
    "set_symdiff": "({0} symdiff {1}) = {2}",
    "array_set_union": "array_union({0}) = {1}",
    "array_set_intersect": "array_intersect({0}) = {1}",
    "array_set_element": "{1}[{0}] = {2}",
    "array_var_set_element": "{1}[{0}] = {2}",
}
# Each global takes the constraint's arguments in their order, and is in the file of its own name.
GLOBALS = {
    "set_disjoint": "disjoint",
    "member_set": "member",
    "all_different_set": "all_different",
    "all_equal_set": "all_equal",
    "all_disjoint": "all_disjoint",
    "at_most1": "at_most1",
    "partition_set": "partition_set",
    "at_least_set": "at_least",
    "at_most_set": "at_most",
    "exactly_set": "exactly",
    "global_cardinality_set": "global_cardinality",
    "global_cardinality_closed_set": "global_cardinality_closed",
    "global_cardinality_low_up_set": "global_cardinality",
    "global_cardinality_low_up_closed_set": "global_cardinality_closed",
    "sum_set": "sum_set",
    "increasing_set": "increasing",
    "strictly_increasing_set": "strictly_increasing",
    "count_eq_set": "count_eq",
    "decreasing_set": "decreasing",
    "lex_less_set": "lex_less",
    "lex_lesseq_set": "lex_lesseq",
    "value_precede_set": "value_precede",
    "value_precede_chain_set": "value_precede_chain",
    "seq_precede_chain_set": "seq_precede_chain",
    "int_set_channel": "int_set_channel",
    "inverse_set": "inverse_set",
    "link_set_to_booleans": "link_set_to_booleans",
    "range": "range",
    "roots": "roots",
}
IF_THEN_ELSE = ("if_then_else_var_set", "if_then_else_set")


def can_state(constraint: Constraint) -> bool:
    if isinstance(constraint, PaperConstraint):
        return True
    return is_catalogued(constraint) and str(predicate_in(constraint)) in (
        *OPERATORS,
        *GLOBALS,
        *IF_THEN_ELSE,
    )


class MiniZincWriter(Writer):
    """Single files are included, since `globals.mzn` is a type error with some solvers' libraries."""

    suffix = ".mzn"

    def __init__(self, instance: Instance, search: int, includes: tuple[str, ...] = ()) -> None:
        super().__init__(instance, search)
        self.includes = list(includes)
        self.arrays: list[str] = []

    def lines(self) -> Iterator[str]:
        if not can_state(self.instance.constraint):
            raise CannotState("MiniZinc has no such operator or global")
        conditions = list(self.paper() if self.instance.args is None else [self.general()])
        yield from (f'include "{name}.mzn";' for name in dict.fromkeys(self.includes))
        yield from self.declarations()
        yield from self.arrays
        for name, domain in self.sets():
            if domain.lb:
                yield f"constraint {literal(domain.lb.support)} subset {name};"
            if domain.card is not None:
                yield f"constraint card({name}) in {domain.card.low}..{domain.card.high};"
        yield from (f"constraint {name} = {truth};" for name, truth in self.fixed_booleans())
        yield from (f"constraint {condition};" for condition in conditions)
        yield self.solve_item()

    def item(self, parameter: Parameter, place: Place) -> str:
        """The literal `{}` has no type of its own, so a call on it may be ambiguous."""
        text = super().item(parameter, place)
        return "1..0" if text == "{}" else text

    def call(self, name: str, *arguments: str) -> str:
        self.includes.append(name)
        return f"{name}({', '.join(arguments)})"

    def general(self) -> str:
        instance, name = self.instance, str(predicate_in(self.instance.constraint))
        arguments, items = [], []
        for parameter, given in zip(instance.target.signature, instance.layout, strict=True):
            if not isinstance(given, Array):
                text = self.item(parameter, given)
                arguments.append(f"({text})" if ".." in text or text.startswith("-") else text)
                continue
            items.append([self.item(parameter, place) for place in given])
            listed = f"[{', '.join(items[-1])}]"
            if given.first == 1 and given:
                arguments.append(listed)
                continue
            # A declaration gives an array its first index, and an empty one its type.
            indices = f"{given.first}..{given.first + len(given) - 1}"
            type = ("var " if parameter.is_variable else "") + parameter.type.replace("set", "set of int")
            arguments.append(f"{parameter.name}_array")
            self.arrays.append(f"array[{indices}] of {type}: {arguments[-1]} = array1d({indices}, {listed});")
        truth = arguments.pop() if isinstance(instance.constraint, Reified) else ""
        if name in OPERATORS:
            condition = OPERATORS[name].format(*arguments)
        elif name in GLOBALS:
            condition = self.call(GLOBALS[name], *arguments)
        else:
            branches = " elseif ".join(f"{c} then {s}" for c, s in zip(*items, strict=True))
            result = arguments[-1]
            condition = f"(if {branches} else {result} endif) = {result}" if branches else "true"
        if not isinstance(instance.constraint, Reified):
            return condition
        return f"{truth} {'<->' if instance.constraint.suffix == '_reif' else '->'} ({condition})"

    def paper(self) -> Iterator[str]:
        parts, length = self.instance.parts, len(self.instance.vars)
        xs, k = self.names[:length], self.names[-1] if parts.has_k else parts.built_in_k
        self.arrays.append(f"array[1..{length}] of var set of int: sets = [{', '.join(xs)}];")
        if parts.size == "non-empty":
            yield from (f"card({x}) > 0" for x in xs)
        if parts.pair in ("empty", "different"):
            yield self.call("all_disjoint" if parts.pair == "empty" else "all_different", "sets")
        elif parts.pair != "none":
            yield from (f"card({x} intersect {y}) {parts.pair} {k}" for x, y in combinations(xs, 2))
        if parts.cover:
            yield f"array_union(sets) = {self.names[length]}"
        if parts.order != "none":
            # MiniZinc's own order on sets is another one, so the memberships are compared, greatest first.
            falling = (self.instance.values or [0])[::-1]
            vectors = [f"[{', '.join(f'{v} in {x}' for v in falling)}]" for x in xs]
            lex = "lex_less" if parts.order == "<" else "lex_lesseq"
            yield from (self.call(lex, x, y) for x, y in pairwise(vectors))
