"""Writing a FlatZinc model."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from propagators.formats.flatzinc.names import STANDARD, Slot, is_identifier, posted_name, slots_of
from propagators.formats.writer import CannotState, Test, Writer, item_type
from propagators.model import Array, Target
from propagators.model.layout import Argument, Layout, Ref
from propagators.model.signature import Parameter


class FlatZincWriter(Writer):
    """The constraint has the name that it was read under, or else the one that MiniZinc hands to a solver."""

    suffix = ".fzn"

    @cached_property
    def _booleans(self) -> dict[tuple[object, ...], str]:
        """The name of the variable that reifies each test."""
        return {}

    def lines(self) -> Iterator[str]:
        sets = [(self.names[row], domain) for row, domain in self.sets().items()]
        sized = [(name, domain.card) for name, domain in sets if domain.card is not None]
        yield from dict.fromkeys(self.preamble)
        for name, type in self.declared.items():
            yield f"{type}: {name}{' :: output_var' * (not self.printed or name in self.printed)};"
        yield from (f"var {low}..{high}: {name}_size;" for name, (low, high) in sized)
        yield from (f"var bool: {name} :: var_is_introduced;" for name in self._booleans.values())
        yield from (f"constraint set_card({name}, {name}_size);" for name, _ in sized)
        yield from (f"constraint set_in({v}, {name});" for name, domain in sets for v in domain.lb)
        yield from (f"constraint bool_eq({name}, {truth});" for name, truth in self.fixed_booleans())
        yield from (f"constraint {call};" for call in self.constraints)
        yield self.solve_item()

    def state(self, target: Target, layout: Layout) -> None:
        if (name := posted_name(target.constraint)) is None:
            raise CannotState("FlatZinc has none of the paper's constraints")
        if not is_identifier(name):
            raise CannotState(f"{name} is not a name that FlatZinc allows for a predicate")
        signature, slots = target.signature, slots_of(target.constraint)
        arguments = [self._argument(signature[x.parameter], layout[x.parameter], x, slots) for x in slots]
        if name not in STANDARD:
            self.preamble.append(f"predicate {name}({', '.join(_parameters(signature, slots))});")
        self.constraints.append(f"{name}({', '.join(arguments)})")

    def either(self, *tests: Test) -> None:
        true = ", ".join([self._boolean(test) for test in tests if test.holds])
        false = ", ".join([self._boolean(test) for test in tests if not test.holds])
        self.constraints.append(f"bool_clause([{true}], [{false}])")

    def _boolean(self, test: Test) -> str:
        key = test.row, isinstance(test.other, Ref), test.other, test.is_member
        if (name := self._booleans.get(key)) is None:
            name = self._booleans[key] = f"test_{len(self._booleans) + 1}"
            relation = "set_in" if test.is_member else f"{self.types[test.row]}_eq"
            self.constraints.append(f"{relation}_reif({', '.join(self.sides_of(test))}, {name})")
        return name

    def _argument(self, parameter: Parameter, given: Argument, slot: Slot, slots: Sequence[Slot]) -> str:
        if not isinstance(given, Array):
            return self.item(parameter, given)
        if slot.mark == "@":
            if not given:  # It has no least index, so a solver's library never makes this call.
                raise CannotState("an empty array has no first index to pass")
            return str(given.first)
        if given.first != 1 and Slot(slot.parameter, "@") not in slots:
            raise CannotState("FlatZinc's arrays start at index 1")
        places = reversed(given) if slot.mark == "-" else given
        return f"[{', '.join(self.item(parameter, place) for place in places)}]"


def _parameters(signature: Sequence[Parameter], slots: Sequence[Slot]) -> Iterator[str]:
    """They are numbered if a predicate of the user's has a name for one that FlatZinc does not allow."""
    are_allowed = all(is_identifier(each.name) for each in signature)
    for place, mark in slots:
        each = signature[place]
        name = each.name if are_allowed else f"p{place + 1}"
        type = f"array [int] of {item_type(each)}" if each.is_array else item_type(each)
        yield f"int: {name}_first" if mark == "@" else f"{type}: {name}"
