"""The order in which a FlatZinc model is cut.

A solution stays one when constraints go, and when variables are fixed to it. So the variables are fixed
first, which makes every later call of the solver quick. Nothing is cut down to an empty domain or an empty
array, since many solvers have other faults there, to which the shrinker would slip.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

from propagators.formats.flatzinc.model import FlatZincModel, all_printed
from propagators.formats.flatzinc.names import constraint_spelled
from propagators.formats.flatzinc.syntax import ConstraintItem, Expression, Model
from propagators.formats.written import Written
from propagators.model.intervals import Intervals
from verify.engine.findings.models import flatzinc_cuts as cuts
from verify.engine.findings.shrinker import Shrinker
from verify.engine.judging.models.judgement import ModelViolation
from verify.oracles.models.question import Values

# Constraints, or declarations; in a larger model, cuts that touch one thing at a time are not worth it.
FEW = 60
WIDTHS = (2, 16, 256, 2**16)  # of the windows that are tried on a wide domain


class FlatZincShrinking:
    def __init__(self, shrinker: Shrinker[Written, ModelViolation]) -> None:
        self.shrinker = shrinker

    @property
    def model(self) -> FlatZincModel:
        model = self.shrinker.current
        assert isinstance(model, FlatZincModel)
        return model

    @property
    def values(self) -> Values:
        return cuts.by_variable(self.model.items, self.shrinker.best.values)

    def attempt(self, items: Model | None) -> bool:
        return items is not None and self.shrinker.first_of([self.model.changed(items)])

    def halve(
        self, cuts_of: Callable[[Model], Sequence[Any]], apply: Callable[[Model, Any], Model | None]
    ) -> None:
        def candidate(_: Written, some: Sequence[Any]) -> Written | None:
            items = apply(self.model.items, some)
            return items and self.model.changed(items)

        self.shrinker.halve(lambda _: cuts_of(self.model.items), candidate)

    def run(self) -> None:
        """A call on the whole model is costly, so the cuts that mostly work are first tried together."""
        items = self.with_fixed(self.model.items, cuts.fixable(self.model.items, self.values))
        items = all_printed(cuts.without_annotations(cuts.without_search(cuts.without_objective(items))))
        self.shrinker.first_of(
            replace(self.model.changed(x), is_json=False) for x in (items, self.model.items)
        )
        while True:
            before = self.shrinker.best
            self.coarsely()
            if len(self.model.items.constraints) <= FEW:
                self.finely()
            if self.shrinker.best is before:
                return

    def coarsely(self) -> None:
        self.attempt(cuts.without_objective(self.model.items))
        self.fix_all()
        if self.attempt(all_printed(self.model.items)):  # That shows just which constraints are broken.
            self.fix_all()
        for cut in (cuts.without_search, cuts.without_annotations):
            self.attempt(cut(self.model.items))
        count = len(self.model.items.constraints)
        self.halve(
            _constraints, lambda items, gone: cuts.without_unused(cuts.without_constraints(items, gone))
        )
        if len(self.model.items.constraints) == count:  # The fault may need a variable that nothing uses.
            self.halve(_constraints, cuts.without_constraints)
        if not self.attempt(cuts.without_unused(self.model.items)):
            self.halve(
                _unused, lambda items, gone: cuts.without_unused(items, set(_unused(items)) - set(gone))
            )

    def fix_all(self) -> None:
        self.attempt(self.with_fixed(self.model.items, cuts.fixable(self.model.items, self.values)))

    def with_fixed(self, items: Model, names: Sequence[str]) -> Model:
        values = self.values
        return cuts.fixed(items, {name: values[name] for name in names})

    def finely(self) -> None:
        self.halve(cuts.inlinable, lambda items, names: cuts.inlined(items, set(names)))
        for number in range(len(self.model.items.constraints)):
            for place in range(len(self.model.items.constraints[number].arguments)):
                self.halve(partial(_items, number, place), partial(_without_items, number, place))
        self.halve(lambda items: cuts.fixable(items, self.values), self.with_fixed)
        for name in [each.name for each in self.model.items.declarations[:FEW]]:
            while any(map(self.attempt, self.narrowings(name))):
                pass

    def narrowings(self, name: str) -> Iterator[Model]:
        items = self.model.items
        item = next(each for each in items.declarations if each.name == name)
        if item.type.is_variable and item.type.base in ("int", "set") and item.type.length is None:
            value = self.values.get(name, ())
            members = item.value.members() if isinstance(item.value, Intervals) else None
            needed = members if members is not None else [value] if isinstance(value, int) else sorted(value)
            for values in _parts(item.type.values or Intervals.of([(-inf, inf)]), needed):
                if members is None or (values & item.value).size == len(members):
                    yield cuts.with_domain(items, name, values)


def _constraints(model: Model) -> range:
    return range(len(model.constraints))


def _unused(model: Model) -> list[str]:
    used = {each.name for each in cuts.without_unused(model).declarations}
    return [each.name for each in model.declarations if each.name not in used]


def _parts(whole: Intervals, needed: Sequence[int]) -> Iterator[Intervals]:
    """Smaller domains, none of which is empty. Those that keep the `needed` values come first."""
    if whole.size <= 1:
        return
    centre = needed[0] if needed else min((end for pair in whole.ends for end in pair), key=abs)
    centre, kept = 0 if abs(centre) == inf else centre, [(v, v) for v in needed]
    parts = [
        whole & Intervals.of(kept),
        *(whole & Intervals.of([*kept, (centre - w, centre + w)]) for w in WIDTHS),
    ]
    if whole.size < inf:
        low, high = whole.ends[0][0], whole.ends[-1][1]
        middle = (low + high) // 2
        parts += [whole & Intervals.of([half]) for half in ((low, middle), (middle + 1, high))]
    if whole.size <= FEW:
        parts += [whole & Intervals.of([(-inf, v - 1), (v + 1, inf)]) for v in whole.members()]
    yield from (each for each in parts if 0 < each.size < whole.size)


def _items(number: int, place: int, model: Model) -> Sequence[int]:
    """The positions in an array, or the members of a constant set. We leave alone what we do not know."""
    call = model.constraints[number]
    given = call.arguments[place]
    if constraint_spelled(call.name, arity=len(call.arguments)) is None:
        return ()
    if isinstance(given, Intervals):
        return given.members() if given.base == "int" and given.size <= FEW**2 else ()
    return range(len(given)) if isinstance(given, list) else ()


def _without_items(number: int, place: int, model: Model, gone: Sequence[int]) -> Model | None:
    call = model.constraints[number]
    given, arguments = call.arguments[place], list(call.arguments)
    if len(gone) == len(_items(number, place, model)):
        return None
    if isinstance(given, Intervals):
        arguments[place] = Intervals.of((v, v) for v in set(given.members()) - set(gone))
    else:
        arguments = _shortened(call, place, gone)
    return cuts.with_arguments(model, number, arguments)


def _shortened(call: ConstraintItem, place: int, gone: Sequence[int]) -> list[Expression]:
    """Arrays of one length go together.

    A sum loses its constant terms, and a constant index follows its item.
    """
    length, arguments = len(call.arguments[place]), list(call.arguments)
    if "_lin_" in call.name and all(isinstance(x, list) for x in arguments[:2]) and type(arguments[2]) is int:
        factors, terms = arguments[:2]
        arguments[2] -= sum(factors[i] * terms[i] for i in gone if isinstance(terms[i], int))
    elif call.name.endswith("_element") and type(arguments[0]) is int:
        arguments[0] -= sum(i + 1 < call.arguments[0] for i in gone)
    are_paired = "clause" not in call.name
    return [
        [x for i, x in enumerate(each) if i not in gone]
        if isinstance(each, list) and len(each) == length and (are_paired or at == place)
        else each
        for at, each in enumerate(arguments)
    ]
