"""Cutting instances from a FlatZinc model: one for each of its constraints on set variables."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Any

from propagators.formats.flatzinc import syntax
from propagators.formats.flatzinc.calls import Callee, Calls, Misfit, is_standard
from propagators.formats.flatzinc.parsing import uncollected
from propagators.formats.flatzinc.symbols import MAX_DOMAIN, MAX_VALUES, Items, Symbols, TooWide
from propagators.model import Array, Instance, IntDomain, Target, Var
from propagators.model.catalogue import ConstraintLike, is_catalogued
from propagators.model.errors import InputError, excerpt
from propagators.model.intervals import Intervals
from propagators.model.layout import Argument, Ref

_ref = cache(Ref)


class _Skipped(Exception):
    """A constraint cannot be made into an instance. The message says why."""


def _too_wide(error: TooWide, what: str) -> _Skipped:
    return _Skipped(
        f"with an unbounded {what}" if error.args[0] else f"with a domain of over {MAX_DOMAIN:,} values"
    )


class _Cutter:
    def __init__(self, symbols: Symbols, own: Sequence[ConstraintLike], as_spelled: bool) -> None:
        self.symbols, self.calls, self.as_spelled = symbols, Calls(symbols, own), as_spelled
        self.domains: list[Var | IntDomain | None] = [None] * len(symbols.variables)  # Instances share them.
        self.target = cache(self._target)

    def _target(self, callee: Callee) -> tuple[Target, bool]:
        """The target, and whether arguments of the right types always make a valid instance of it."""
        constraint = callee.constraint if self.as_spelled else callee.constraint.posted_as(None)
        is_free = not constraint.has_precondition and all(each.values is None for each in callee.signature)
        return Target(constraint, constraint.kinds[0]), is_free

    def domain(self, row: int) -> Var | IntDomain:
        if (found := self.domains[row]) is None:
            name, base, _ = self.symbols.variables[row]
            if base not in ("set", "int", "bool"):
                raise InputError(f"{excerpt(name)} is a {base}")
            try:
                found = self.symbols.domain(row)
            except TooWide as error:
                raise _too_wide(error, "variable") from None
            if type(found) is IntDomain and not found.dom:
                raise _Skipped("with an empty domain")
            self.domains[row] = found
        return found

    def callee(self, call: syntax.ConstraintItem) -> Callee:
        arguments, size, has_set = self.calls.values_of(call), 0, False
        for each in arguments:
            if type(each) is Items:
                size, has_set = size + len(each.items), has_set or each.has_set_variable
            elif not has_set and type(each) is Ref:
                has_set = self.symbols.is_set(each)
        if not has_set:
            raise _Skipped("on no set variable")
        if (callee := self.calls[call.name, len(arguments)]) is None:
            raise _Skipped(f"named {call.name[:60]}, which is not in the library")
        if size:
            self.symbols.count(size)
        return callee

    def instance(self, call: syntax.ConstraintItem, callee: Callee) -> Instance:
        target, is_free = self.target(callee)
        try:
            if is_free:
                return self.renumbered(target, callee, callee.fitted(call.arguments))
        except (Misfit, TooWide):
            pass
        try:
            return self.checked(target, callee, self.calls.values_of(call))
        except (InputError, Misfit) as error:
            if (
                is_standard(call.name) and is_catalogued(target.constraint)
            ) or self.symbols.total > MAX_VALUES:
                raise InputError(f"{call.name}: {error}") from None
            raise _Skipped(f"named {call.name}, with arguments that the library's does not take") from None

    def renumbered(self, target: Target, callee: Callee, arguments: list[Argument]) -> Instance:
        rows: dict[int, int] = {}
        for i, each in enumerate(arguments):
            if type(each) is Ref:
                arguments[i] = _ref(rows.setdefault(each.row, len(rows)))
            elif type(each) is Array:
                items = [_ref(rows.setdefault(x.row, len(rows))) if type(x) is Ref else x for x in each.items]
                arguments[i] = Array(tuple(items))
        domains = [self.domains[row] or self.domain(row) for row in rows]
        return Instance.unchecked(target, domains, callee.arranged(arguments))

    def checked(self, target: Target, callee: Callee, values: list[Any]) -> Instance:
        """An instance checks preconditions and stated values, and takes a 0/1 integer for a Boolean."""
        used: dict[int, Var | IntDomain] = {}

        def argument(value: Any) -> Any:
            if type(value) is Items:
                return list(map(argument, value.items))
            if type(value) is Ref:
                return used.setdefault(value.row, self.domain(value.row)).name
            if type(value) is Intervals:
                try:
                    return self.symbols.members(value)
                except TooWide as error:
                    raise _too_wide(error, "set") from None
            if not isinstance(value, int):
                raise InputError("an argument is a float, a string or an annotation")
            return value

        arguments = list(map(argument, values))
        callee.check_arity(arguments)
        return Instance(target.constraint, list(used.values()), args=callee.arranged(arguments))


@uncollected()
def instances_in(
    model: syntax.Model, name: str, own: Sequence[ConstraintLike] = (), as_spelled: bool = False
) -> tuple[list[tuple[str, Instance]], Counter[str]]:
    """Each instance after its place, and a count of the other constraints by the reason for skipping them."""
    cutter, taken, instances, skipped = _Cutter(Symbols(model, name), own, as_spelled), [], [], Counter[str]()
    try:
        # All are resolved before any is built, so that a model past the limit is refused at once.
        for call in model.constraints:
            try:
                taken.append((call, cutter.callee(call)))
            except _Skipped as reason:
                skipped[str(reason)] += 1
        for call, callee in taken:
            try:
                instances.append((f"{name}, line {call.line}", cutter.instance(call, callee)))
            except _Skipped as reason:
                skipped[str(reason)] += 1
    except InputError as error:
        raise type(error)(f"{name}, line {call.line}: {error}") from None
    return instances, skipped
