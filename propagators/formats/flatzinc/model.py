"""A whole FlatZinc model as it is written."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from propagators.formats.flatzinc import syntax
from propagators.formats.flatzinc.printing import json_of, text_of
from propagators.formats.written import Written
from propagators.model.intervals import Intervals

UNBOUNDED_BITS = 64  # what a domain with no bounds counts as


@dataclass(frozen=True, eq=False)
class FlatZincModel(Written):
    """It has the `verbatim` text of its file until it is changed, since a fault may lie in reading that."""

    items: syntax.Model
    is_json: bool = False
    verbatim: str | None = None

    def changed(self, items: syntax.Model) -> "FlatZincModel":
        return replace(self, items=items, verbatim=None, files=())

    @property
    def suffix(self) -> str:
        return ".fzn.json" if self.is_json else ".fzn"

    @cached_property
    def text(self) -> str:
        return self.verbatim or (json_of if self.is_json else text_of)(self.items)

    @cached_property
    def size(self) -> tuple[int, ...]:
        declarations, constraints, solve = self.items.declarations, self.items.constraints, self.items.solve
        free = [each for each in declarations if is_free(each)]
        return (
            len(constraints),
            self.is_json + (self.verbatim is not None),
            solve.method != "satisfy",
            len(declarations),
            sum(not each.is_output for each in free),
            sum(map(_freedom, free)),
            len(self.text),
        )

    @cached_property
    def features(self) -> frozenset[str]:
        return frozenset(each.name for each in self.items.constraints)

    @property
    def hides_variables(self) -> bool:
        """Whether some variable may not be printed, so that two solutions may look alike."""
        variables = (x for x in self.items.declarations if x.type.is_variable and x.value is None)
        return not all(x.is_output for x in variables)

    @cached_property
    def _declared(self) -> frozenset[str]:
        return frozenset(each.name for each in self.items.declarations)

    def declares(self, name: str) -> bool:
        return name in self._declared


def is_free(item: syntax.Declaration) -> bool:
    """Whether it declares one variable, which is not said to equal anything."""
    return item.type.is_variable and item.type.length is None and item.value is None


def all_printed(model: syntax.Model) -> syntax.Model:
    declarations = [
        x._replace(annotations=[*x.annotations, "output_var"]) if is_free(x) and not x.is_output else x
        for x in model.declarations
    ]
    return model._replace(declarations=declarations)


def _freedom(item: syntax.Declaration) -> int:
    values: Intervals | None = item.type.values
    if item.type.base == "bool":
        return 2
    return 2**UNBOUNDED_BITS if values is None or values.size == inf else int(values.size) + 1


def names_in(expressions: Iterable[syntax.Expression]) -> Iterator[str]:
    """The identifiers that the expressions mention."""
    for each in expressions:
        if isinstance(each, str):
            yield each
        elif isinstance(each, list):
            yield from names_in(each)
        elif isinstance(each, syntax.Call):
            yield from names_in(each.arguments)
        elif isinstance(each, syntax.Access):
            yield each.name
