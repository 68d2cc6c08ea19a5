"""An instance as a FlatZinc model."""

from collections.abc import Iterator

from propagators.model import Array
from propagators.model.catalogue import is_catalogued
from propagators.model.flatzinc import BUILT_INS
from verify.subjects.blackbox.writing import CannotState, Writer


class FlatZincWriter(Writer):
    """A constraint that is no built-in gets the name under which a solver would take it from MiniZinc."""

    suffix = ".fzn"

    def lines(self) -> Iterator[str]:
        instance, name = self.instance, self.instance.constraint.name
        if instance.args is None:
            raise CannotState("FlatZinc has none of the paper's constraints")
        arguments = []
        for parameter, given in zip(instance.target.signature, instance.layout, strict=True):
            if not isinstance(given, Array):
                arguments.append(self.item(parameter, given))
            elif given.first != 1:
                raise CannotState("FlatZinc's arrays start at index 1")
            else:
                arguments.append(f"[{', '.join(self.item(parameter, place) for place in given)}]")
        if (
            is_catalogued(instance.constraint)
            and name.removesuffix("_imp").removesuffix("_reif") not in BUILT_INS
        ):
            name = f"fzn_{name}"

        sized = [(each, domain.card) for each, domain in self.sets() if domain.card is not None]
        yield from self.declarations(" :: output_var")
        yield from (f"var {low}..{high}: {each}_size;" for each, (low, high) in sized)
        yield from (f"constraint set_card({each}, {each}_size);" for each, _ in sized)
        yield from (f"constraint set_in({v}, {each});" for each, domain in self.sets() for v in domain.lb)
        yield from (f"constraint bool_eq({each}, {truth});" for each, truth in self.fixed_booleans())
        yield f"constraint {name}({', '.join(arguments)});"
        yield self.solve_item()
