"""An instance as a Choco model, with its propagation and backtracking."""

from typing import Any

from pychoco import Model, backend

from propagators.model import FAILED, UNSUPPORTED, Array, Bounds, Instance, IntDomain, Multiset, Range, Result
from propagators.model.domains import Domain, SetDomain, fixed_to
from propagators.model.layout import Place, Ref, all_places, map_places
from propagators.model.predicate import Reified
from propagators.model.signature import Parameter, Type
from verify.engine.subjects.choco import maker_of
from verify.engine.subjects.choco.library import MAX_INTEGER, MAX_SPAN, Declined, size_of


def _check_limits(instance: Instance) -> None:
    """Choco takes no multiset and no empty array."""
    arrays = [each for each in instance.layout if isinstance(each, Array)]
    values, numbers = set(instance.values), [array.first for array in arrays]
    for place in all_places(instance.layout):
        if not isinstance(place, Ref):
            values |= place.support if isinstance(place, Multiset) else {place}
    numbers += [domain.high for domain in instance.domains if isinstance(domain, Range)]
    numbers += [size.high for size in instance.sizes.values()]
    span = max(values, default=0) - min(values, default=0)
    if instance.kind != "set" or not all(arrays) or span > MAX_SPAN:
        raise Declined
    if max(map(abs, [*values, *numbers]), default=0) > MAX_INTEGER:
        raise Declined


class Choco:
    def propagate(self, instance: Instance) -> Result:
        return self.post(instance, dive=False)

    def post(self, instance: Instance, dive: bool = True) -> Result:
        try:
            _check_limits(instance)
            self.instance, self.model = instance, Model()
            self.rows = list(map(self.variable, instance.domains, instance.types))
            # A dive may narrow the size of a set that had none, so it needs a variable for each set's size.
            self.sizes = {row: self.size(row) for row in instance.sizes if dive or instance.domains[row].card}
            self.post_constraint()
        except Declined:
            return UNSUPPORTED
        # pychoco cannot narrow a set variable directly, but it can fix a view of one membership.
        self.members = {
            (row, v): self.model.set_bool_view(self.rows[row], v)
            for row, domain in enumerate(instance.bounds.domains)
            if dive and isinstance(domain, Bounds)
            for v in domain.undecided
        }
        self.solver = self.model.get_solver()
        return self.fixpoint()

    def variable(self, domain: Domain, type: Type) -> Any:
        model = self.model
        if isinstance(domain, Range):
            return model.intvar(*domain)
        if isinstance(domain, IntDomain):
            if type == "bool":
                return model.boolvar(None if len(domain.dom) > 1 else bool(domain.low))
            return model.intvar(sorted(domain.dom))
        return model.setvar(list(domain.lb), list(domain.ub))

    def size(self, row: int) -> Any:
        var = self.instance.domains[row]
        size = self.model.intvar(*(var.card or (0, len(var.ub))))
        size_of(self.model, self.rows[row], size).post()
        return size

    def post_constraint(self) -> None:
        constraint = self.instance.constraint
        if (make := maker_of(constraint)) is None:
            raise Declined
        # pychoco frees a variable's handle with its Python object, so every argument is kept.
        self.arguments = list(map(self.argument, self.instance.target.signature, self.instance.layout))
        if not isinstance(constraint, Reified):
            for each in make(self.model, *self.arguments):
                each.post()
            return
        made = list(make(self.model, *self.arguments[:-1]))
        made = made or [self.model.arithm(self.model.intvar(0), "=", 0)]  # pychoco has no constraint `true`.
        whole = made[0] if len(made) == 1 else self.model.and_(made)
        (whole.reify_with if constraint.suffix == "_reif" else whole.implied_by)(self.arguments[-1])

    def argument(self, parameter: Parameter, given: Any) -> Any:
        def item(place: Place) -> Any:
            if isinstance(place, Ref):
                return self.rows[place.row]
            if isinstance(place, Multiset):
                return self.model.setvar(list(place))
            return self.variable(fixed_to(place), parameter.type) if parameter.is_variable else place

        return parameter.packed(map_places(given, item))

    def push(self, instance: Instance) -> Result:
        now = self.bounds()
        backend.push_state(self.solver._handle)
        sizes = [(size, card) for row, size in self.sizes.items() if (card := instance.domains[row].card)]
        # Choco may know more of a size than we have reported, and pychoco cannot catch an emptied domain.
        if any(card.low > size.get_ub() or card.high < size.get_lb() for size, card in sizes):
            return FAILED
        for size, card in sizes:
            size.update_lb(card.low)
            size.update_ub(card.high)
        for row, (old, new) in enumerate(zip(now.domains, instance.bounds.domains, strict=True)):
            self.narrow(row, old, new)
        return self.fixpoint()

    def narrow(self, row: int, old: Any, new: Any) -> None:
        if isinstance(new, Bounds):
            for v in old.undecided - new.undecided:
                self.members[row, v].instantiate_to(int(v in new.lb))
        elif isinstance(new, IntDomain):
            for v in sorted(old.dom - new.dom):
                self.rows[row].remove_value(v)
        elif new != old:
            self.rows[row].update_lb(new.low)
            self.rows[row].update_ub(new.high)

    def pop(self) -> Result:
        backend.pop_state(self.solver._handle)
        return self.bounds()

    def fixpoint(self) -> Result:
        # Solver._propagate drops this return value, which is the only sign of failure.
        return self.bounds() if backend.propagate(self.solver._handle) else FAILED

    def bounds(self) -> Result:
        def domain(like: Domain, variable: Any) -> Domain:
            if isinstance(like, SetDomain):
                return Bounds(variable.get_lb(), variable.get_ub())
            low, high = variable.get_lb(), variable.get_ub()
            if isinstance(like, Range):
                return Range(low, high)
            return IntDomain(variable.get_domain_values() if high - low > 1 else {low, high})

        return self.instance.bounds.with_domains(list(map(domain, self.instance.domains, self.rows)))
