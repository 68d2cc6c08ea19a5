"""One of the paper's instances as a CNF, with one literal for each undecided occurrence.

Stored certificates depend on the exact clauses and their numbering. A change that alters them needs a
new certificate version, with this encoding kept for the old one.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from propagators.model import Instance
from propagators.model.formula import Key
from verify.oracles.sat.clauses import FALSE, TRUE, complement
from verify.oracles.sat.encoding import Encoding, Number
from verify.oracles.sat.presolve import interchangeable, without_fillers
from verify.runtime.budget import NEVER, Deadline


class PartsEncoding(Encoding):
    def __init__(self, instance: Instance, deadline: Deadline = NEVER) -> None:
        super().__init__(instance, deadline)
        self.rows, self.n = instance.bounds.rows, len(instance.vars)
        # For each row and value, the copies beyond lb, in unary.
        self.extra = [
            {v: self.cnf.unary(gap) for v, gap in sorted(row.undecided.counts().items())} for row in self.rows
        ]
        constraint = instance.parts
        self.k_low, self.k_high = instance.k or (constraint.built_in_k or 0,) * 2
        # No intersection exceeds `largest`, so the first k past it stands for k's greatest value.
        largest = max((len(var.ub) for var in instance.vars), default=0)
        self.k_top = min(self.k_high, max(self.k_low, largest) + 1)
        self.k_extra = self.cnf.unary(self.k_top - self.k_low)
        self.holders: defaultdict[int, list[int]] = defaultdict(list)
        for i, var in enumerate(instance.vars):
            for v in var.ub.support:
                self.holders[v].append(i)

        if constraint.size != "free":
            self.encode_sizes()
        if constraint.pair == "different":
            self.encode_different()
        elif constraint.pair in ("empty", "<=", "=") and self.k_high == 0:
            self.encode_disjoint()
        elif constraint.pair != "none":
            self.encode_intersections()
        if constraint.cover:
            self.encode_cover()
        if constraint.order != "none":
            for i, j in pairwise(range(self.n)):
                self.encode_order(i, j)

    @cached_property
    def numbers(self) -> dict[Key, Number]:
        numbers: dict[Key, Number] = {}
        for row, (bounds, extra) in enumerate(zip(self.rows, self.extra, strict=True)):
            for v, copies in extra.items():
                numbers[row, v] = Number(range(bounds.lb.count(v), bounds.ub.count(v) + 1), copies)
        if self.k_extra:
            numbers[len(self.rows), None] = Number(
                [*range(self.k_low, self.k_top), self.k_high], self.k_extra
            )
        return numbers

    presolved = staticmethod(without_fillers)

    def interchangeable(self) -> list[list[int]]:
        return interchangeable(self.instance)

    def has(self, row: int, v: int, copies: int = 1) -> int:
        """The literal for "the row has at least this many copies of v"."""
        beyond = copies - self.rows[row].lb.count(v)
        extra = self.extra[row].get(v, ())
        return TRUE if beyond <= 0 else extra[beyond - 1] if beyond <= len(extra) else FALSE

    def overlapping_pairs(self) -> Iterator[tuple[int, int]]:
        for i, var in enumerate(self.instance.vars):
            met = set[int]().union(*(self.holders[v] for v in var.ub.support))
            self.cnf.deadline.check()
            yield from ((i, j) for j in sorted(met) if j > i)

    def occurrences(self, i: int, j: int) -> Iterator[tuple[int, int]]:
        """The two rows' literals for each occurrence that they may differ on, largest value first."""
        x, y = self.rows[i], self.rows[j]
        certain, possible = x.lb & y.lb, x.ub | y.ub
        for v in sorted((possible - certain).support, reverse=True):
            for copies in range(certain.count(v) + 1, possible.count(v) + 1):
                yield self.has(i, v, copies), self.has(j, v, copies)

    def encode_sizes(self) -> None:
        for var, extra in zip(self.instance.vars, self.extra, strict=False):
            low, high = var.card or (1, len(var.ub))
            self.cnf.sum_between(list(extra.values()), low - len(var.lb), high - len(var.lb))

    def encode_disjoint(self) -> None:
        for v, holders in sorted(self.holders.items()):
            self.cnf.sum_between([[self.has(i, v)] for i in holders], 0, 1)

    def encode_intersections(self) -> None:
        at_most, at_least = (self.instance.parts.pair in (sign, "=") for sign in ("<=", ">="))
        pairs = 0
        for i, j in self.overlapping_pairs():
            pairs += 1
            certain = self.rows[i].lb & self.rows[j].lb
            if not at_most and len(certain) >= self.k_high:
                continue
            possible = self.rows[i].ub & self.rows[j].ub
            if not at_least and len(possible) <= self.k_low:
                continue
            shared = [
                [
                    self.cnf.both(self.has(i, v, copies), self.has(j, v, copies))
                    for copies in range(certain.count(v) + 1, possible.count(v) + 1)
                ]
                for v in sorted((possible - certain).support)
            ]
            # The intersection is compared with k as: shared + (k_top − k) against k_top − |certain|.
            goal = self.k_top - len(certain)
            terms = [*shared, complement(self.k_extra)]
            self.cnf.sum_between(terms, goal if at_least else 0, goal if at_most else sum(map(len, terms)))
        if at_least and pairs < self.n * (self.n - 1) // 2:
            self.cnf.add([FALSE if self.k_low else -self.k_extra[0] if self.k_extra else TRUE])

    def encode_different(self) -> None:
        for i, j in self.overlapping_pairs():
            if self.rows[i].lb <= self.rows[j].ub and self.rows[j].lb <= self.rows[i].ub:
                ways = [(self.cnf.both(x, -y), self.cnf.both(-x, y)) for x, y in self.occurrences(i, j)]
                self.cnf.add(literal for way in ways for literal in way)
        # Variables that cannot meet are equal only when both are empty.
        may_be_empty = [i for i in range(self.n) if not self.rows[i].lb]
        empty = self.cnf.fresh(len(may_be_empty))
        for i, literal in zip(may_be_empty, empty, strict=True):
            self.cnf.add([literal, *(number[0] for number in self.extra[i].values())])
        self.cnf.sum_between([[literal] for literal in empty], 0, 1)

    def encode_cover(self) -> None:
        for i, var in enumerate(self.instance.vars):
            for v, most in sorted(var.ub.counts().items()):
                for copies in range(max(var.lb.count(v), 1), most + 1):
                    self.cnf.add([-self.has(i, v, copies), self.has(self.n, v, copies)])
        union = self.rows[self.n]
        for v, most in sorted(union.ub.counts().items()):
            for copies in range(max(union.lb.count(v), 1), most + 1):
                self.cnf.add(
                    [-self.has(self.n, v, copies), *(self.has(i, v, copies) for i in self.holders[v])]
                )

    def encode_order(self, i: int, j: int) -> None:
        tied = TRUE  # true whenever the rows agree on all earlier occurrences
        for x, y in self.occurrences(i, j):
            self.cnf.add([-tied, -x, y])
            if (x, y) in ((FALSE, TRUE), (TRUE, FALSE)):
                return
            [still_tied] = self.cnf.fresh()
            self.cnf.add([-tied, -x, still_tied])
            self.cnf.add([-tied, y, still_tied])
            tied = still_tied
        if self.instance.parts.order == "<":
            self.cnf.add([-tied])
