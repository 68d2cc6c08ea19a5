"""Choco's set constraints, through pychoco. It runs in a worker, since bad calls end the process."""

from itertools import combinations
from typing import Any

from pychoco import Model, backend

from propagators.model import FAILED, UNSUPPORTED, Bounds, Instance, Range, Result

# Choco stores a set as a bitset over its span, and its integers stop at a hundredth of 2³¹.
MAX_SPAN = 20_000
MAX_INTEGER = 21_474_836


class Choco:
    def propagate(self, instance: Instance) -> Result:
        return self.post(instance, dive=False)

    def post(self, instance: Instance, dive: bool = True) -> Result:
        if instance.args is not None:
            return UNSUPPORTED
        values = instance.values or [0]
        numbers = [
            -values[0],
            values[-1],
            *(instance.k or ()),
            *(v.card.high for v in instance.vars if v.card),
        ]
        too_wide = values[-1] - values[0] > MAX_SPAN or max(numbers) > MAX_INTEGER
        if instance.kind != "set" or not instance.vars or too_wide:
            return UNSUPPORTED
        self.instance, self.span = instance, range(values[0], values[-1] + 1)
        self.model = model = Model()
        self.rows = [model.setvar(set(row.lb), set(row.ub)) for row in instance.bounds.rows]
        self.k = model.intvar(*(instance.k or (instance.parts.built_in_k or 0,) * 2))
        self.constrain(self.rows[: len(instance.vars)])
        # pychoco cannot narrow a set variable directly, but it can fix a view of one membership.
        self.members = [
            {v: model.set_bool_view(row, v) for v in given.undecided}
            for row, given in zip(self.rows, instance.bounds.rows, strict=True)
            if dive
        ]
        self.solver = model.get_solver()
        return self.fixpoint()

    def constrain(self, xs: list[Any]) -> None:
        model, constraint = self.model, self.instance.parts
        for x, var in zip(xs, self.instance.vars, strict=True):
            if var.card is not None:
                self.size(x, model.intvar(*var.card))
            elif constraint.size == "non-empty":
                model.set_not_empty(x).post()
        if constraint.cover:
            (model.set_partition if constraint.pair == "empty" else model.set_union)(xs, self.rows[-1]).post()
        if len(xs) < 2:
            return
        if constraint.pair == "empty" and not constraint.cover:
            model.set_all_disjoint(xs).post()
        elif constraint.pair == "different":
            model.set_all_different(xs).post()
        elif constraint.pair in ("<=", ">=", "="):
            for x, y in combinations(xs, 2):
                possible = x.get_ub() & y.get_ub()
                shared, size = model.setvar(set(), possible), model.intvar(0, len(possible))
                model.set_intersection([x, y], shared, True).post()
                self.size(shared, size)
                model.arithm(size, constraint.pair, self.k).post()
        if constraint.order != "none":
            # Choco's own order on sets is another one, so the occurrence vectors are ordered instead.
            falling = (self.instance.values or [0])[::-1]
            vectors = [[model.set_bool_view(x, v) for v in falling] for x in xs]
            (model.lex_chain_less if constraint.order == "<" else model.lex_chain_less_eq)(*vectors).post()

    def size(self, x: Any, size: Any) -> None:
        """pychoco has no call for a set's size: a sum of unit weights serves."""
        self.model.set_sum_element(x, [1] * len(self.span), size, self.span.start).post()

    def push(self, instance: Instance) -> Result:
        now = self.bounds()
        backend.push_state(self.solver._handle)
        for members, old, new in zip(self.members, now.rows, instance.bounds.rows, strict=True):
            for v in old.undecided - new.undecided:
                members[v].instantiate_to(int(v in new.lb))
        if instance.k is not None and instance.k != now.k:
            self.k.update_lb(instance.k.low)
            self.k.update_ub(instance.k.high)
        return self.fixpoint()

    def pop(self) -> Result:
        backend.pop_state(self.solver._handle)
        return self.bounds()

    def fixpoint(self) -> Result:
        # Solver._propagate drops this return value, which is the only sign of failure.
        return self.bounds() if backend.propagate(self.solver._handle) else FAILED

    def bounds(self) -> Result:
        rows = [Bounds(row.get_lb(), row.get_ub()) for row in self.rows]
        union = None if self.instance.union is None else rows.pop()
        k = None if self.instance.k is None else Range(self.k.get_lb(), self.k.get_ub())
        return Result.consistent(rows, union, k)
