"""An instance as a FlatZinc model."""

from collections.abc import Iterator

from propagators.formats.flatzinc import BUILT_INS, REIFIED
from propagators.formats.flatzinc.names import Slot, is_identifier, posted_name, spelling_of
from propagators.formats.writer import CannotState, Writer
from propagators.model import Array

_NEED_NO_DECLARATION = (*BUILT_INS, *(f"{name}_reif" for name in REIFIED))


class FlatZincWriter(Writer):
    """The constraint has the name that it was read under, or else the one that MiniZinc hands to a solver."""

    suffix = ".fzn"

    def lines(self) -> Iterator[str]:
        if posted_name(self.instance.constraint) is None:
            raise CannotState("FlatZinc has none of the paper's constraints")
        name, slots = spelling_of(self.instance.constraint)
        if not is_identifier(name):
            raise CannotState(f"{name} is not a name that FlatZinc allows for a predicate")
        arguments = [self.argument(slot, slots) for slot in slots]

        if name not in _NEED_NO_DECLARATION:
            yield f"predicate {name}({', '.join(self.parameters(slots))});"
        sized = [(each, domain.card) for each, domain in self.sets() if domain.card is not None]
        yield from self.declarations(" :: output_var")
        yield from (f"var {low}..{high}: {each}_size;" for each, (low, high) in sized)
        yield from (f"constraint set_card({each}, {each}_size);" for each, _ in sized)
        yield from (f"constraint set_in({v}, {each});" for each, domain in self.sets() for v in domain.lb)
        yield from (f"constraint bool_eq({each}, {truth});" for each, truth in self.fixed_booleans())
        yield f"constraint {name}({', '.join(arguments)});"
        yield self.solve_item()

    def argument(self, slot: Slot, slots: tuple[Slot, ...]) -> str:
        parameter, given = (
            self.instance.target.signature[slot.parameter],
            self.instance.layout[slot.parameter],
        )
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

    def parameters(self, slots: tuple[Slot, ...]) -> Iterator[str]:
        """They are numbered if a predicate of the user's has a name for one that FlatZinc does not allow."""
        signature = self.instance.target.signature
        are_allowed = all(is_identifier(each.name) for each in signature)
        for place, mark in slots:
            each = signature[place]
            name = each.name if are_allowed else f"p{place + 1}"
            item = ("var " if each.is_variable else "") + ("set of int" if each.holds_sets else each.type)
            type = f"array [int] of {item}" if each.is_array else item
            yield f"int: {name}_first" if mark == "@" else f"{type}: {name}"
