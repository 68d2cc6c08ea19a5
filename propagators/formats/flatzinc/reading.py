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
from propagators.model.layout import Argument, Layout, Ref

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
        self.set_names = {
            name for name, x in symbols.values.items() if type(x) is Ref and x.row in symbols.set_rows
        }
        self.domain, self.target = cache(self._domain), cache(self._target)  # Instances share the domains.

    def _target(self, callee: Callee) -> tuple[Target, bool, Layout]:
        """The target, whether any arguments of the right types suit it, and its layout on distinct rows."""
        constraint = callee.constraint if self.as_spelled else callee.constraint.posted_as(None)
        is_free = not constraint.has_precondition and all(each.values is None for each in callee.signature)
        plain = (
            () if callee.takes_an_array else callee.arranged(list(map(_ref, range(len(callee.signature)))))
        )
        return Target(constraint, constraint.kinds[0]), is_free, plain

    def _domain(self, row: int) -> Var | IntDomain:
        name, base, _ = self.symbols.variables[row]
        if base not in ("set", "int", "bool"):
            raise InputError(f"{excerpt(name)} is a {base}")
        try:
            found = self.symbols.domain(row)
        except TooWide as error:
            raise _too_wide(error, "variable") from None
        if type(found) is IntDomain and not found.dom:
            raise _Skipped("with an empty domain")
        return found

    def callee(self, call: syntax.ConstraintItem) -> Callee | str:
        """Or else the reason for skipping it."""
        if (callee := self.calls[call.name, len(call.arguments)]) and not callee.takes_an_array:
            for given in call.arguments:
                if type(given) is str and given in self.set_names:
                    return callee
        symbols, size, has_set = self.symbols, 0, False
        for given in call.arguments:
            value = symbols.values.get(given, given) if type(given) is str else symbols.value(given)
            if type(value) is Ref:
                has_set = has_set or value.row in symbols.set_rows
            elif type(value) is Items:
                size, has_set = size + len(value.items), has_set or value.has_set_variable
                if value.undeclared:
                    self.calls.check_declared(call, value)
            elif type(value) is str:
                self.calls.check_declared(call, value)
        if not has_set:
            return "on no set variable"
        if callee is None:
            return f"named {call.name[:60]}, which is not in the library"
        if size:
            symbols.count(size)
        return callee

    def instance(self, call: syntax.ConstraintItem, callee: Callee) -> Instance:
        target, is_free, plain = self.target(callee)
        try:
            arguments = callee.fitted(call.arguments) if is_free else None
        except (Misfit, TooWide):
            arguments = None
        if arguments is None:
            return self.checked(call, target, callee)
        if plain and len(distinct := {x.row: None for x in arguments if type(x) is Ref}) == len(plain):
            return Instance.unchecked(target, map(self.domain, distinct), plain)
        rows: dict[int, Ref] = {}
        layout: list[Argument] = []
        for each in arguments:
            if type(each) is Ref:
                each = rows.setdefault(each.row, _ref(len(rows)))
            elif type(each) is Array:
                each = Array(
                    [rows.setdefault(x.row, _ref(len(rows))) if type(x) is Ref else x for x in each.items]
                )
            layout.append(each)
        return Instance.unchecked(target, map(self.domain, rows), callee.arranged(layout))

    def checked(self, call: syntax.ConstraintItem, target: Target, callee: Callee) -> Instance:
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

        values = self.calls.values_of(call)
        try:
            callee.check_arity(arguments := list(map(argument, values)))
            return Instance(target.constraint, list(used.values()), args=callee.arranged(arguments))
        except (InputError, Misfit) as error:
            is_fixed = is_standard(call.name) and is_catalogued(target.constraint)
            if is_fixed or self.symbols.total > MAX_VALUES:
                raise InputError(f"{call.name}: {error}") from None
            raise _Skipped(f"named {call.name}, with arguments that the library's does not take") from None


@uncollected()
def instances_in(
    model: syntax.Model, name: str, own: Sequence[ConstraintLike] = (), as_spelled: bool = False
) -> tuple[list[tuple[str, Instance]], Counter[str]]:
    """Each instance after its place, and a count of the other constraints by the reason for skipping them."""
    cutter, taken, instances, skipped = _Cutter(Symbols(model, name), own, as_spelled), [], [], Counter[str]()
    try:
        # All are resolved before any is built, so that a model past the limit is refused at once.
        for call in model.constraints:
            if isinstance(callee := cutter.callee(call), str):
                skipped[callee] += 1
            else:
                taken.append((call, callee))
        for call, callee in taken:
            try:
                instances.append((f"{name}, line {call.line}", cutter.instance(call, callee)))
            except _Skipped as reason:
                skipped[str(reason)] += 1
    except InputError as error:
        raise type(error)(f"{name}, line {call.line}: {error}") from None
    return instances, skipped
