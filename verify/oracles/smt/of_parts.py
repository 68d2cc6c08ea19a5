"""One of the paper's instances as SMT-LIB 2 text, with one integer for each undecided count.

It shares nothing with the SAT encoding, so that one slip cannot hide in both.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations

from propagators.model import Instance
from verify.oracles.smt.script import Script, any_of, applied
from verify.runtime.budget import NEVER, Deadline


def _total(terms: Iterable[str]) -> str:
    """A sum, with its numerals added up."""
    listed = list(terms)
    constant = sum(int(term) for term in listed if term.isdigit())
    unknown = [term for term in listed if not term.isdigit()]
    return applied("+", [*unknown, str(constant)] if constant else unknown, "0")


def _minimum(x: str, y: str) -> str:
    return str(min(int(x), int(y))) if x.isdigit() and y.isdigit() else f"(ite (<= {x} {y}) {x} {y})"


class PartsScript(Script):
    """`counts[row][v]` is a term for the copies of v in the row."""

    def __init__(self, instance: Instance, deadline: Deadline = NEVER) -> None:
        super().__init__(instance)
        self.deadline = deadline
        self.counts = [
            {v: self._integer(i, v, row.lb.count(v), most) for v, most in sorted(row.ub.counts().items())}
            for i, row in enumerate(instance.bounds.rows)
        ]
        self.xs = self.counts[: len(instance.vars)]
        self.k = self._integer(len(self.counts), None, *instance.k or (instance.parts.built_in_k or 0,) * 2)
        self.columns: dict[int, dict[int, str]] = {}
        for i, x in enumerate(self.xs):
            for v, count in x.items():
                self.columns.setdefault(v, {})[i] = count

        for part in (self.size, self.pairwise, self.cover, self.order):
            for formula in part():
                deadline.check()
                self.lines.append(f"(assert {formula})")

    def _integer(self, row: int, cell: int | None, low: int, high: int) -> str:
        return str(low) if low == high else self.declare(row, cell, range(low, high + 1))

    def size(self) -> Iterator[str]:
        for var, x in zip(self.instance.vars, self.xs, strict=True):
            if var.card is not None:
                yield f"(<= {var.card.low} {_total(x.values())} {var.card.high})"
            elif self.instance.parts.size == "non-empty":
                yield f"(> {_total(x.values())} 0)"

    def pairwise(self) -> Iterator[str]:
        relation = self.instance.parts.pair
        if relation == "none":
            return
        if relation == "empty":
            for column in self.columns.values():
                if len(column) > 1:
                    yield f"(<= {_total(_minimum(count, '1') for count in column.values())} 1)"
            return
        meeting: set[tuple[int, int]] = set()
        for holders in {tuple(column) for column in self.columns.values()}:
            self.deadline.check()
            meeting.update(combinations(holders, 2))
        for i, j in sorted(meeting):
            x, y = self.xs[i], self.xs[j]
            if relation == "different":
                yield any_of(f"(distinct {x.get(v, 0)} {y.get(v, 0)})" for v in sorted(x.keys() | y.keys()))
            else:
                shared = _total(_minimum(x[v], y[v]) for v in sorted(x.keys() & y.keys()))
                yield f"({relation} {shared} {self.k})"
        # The pairs that never meet all have an empty intersection.
        if relation == "different":
            empties = _total(f"(ite (= {_total(x.values())} 0) 1 0)" for x in self.xs)
            yield f"(<= {empties} 1)"
        elif len(meeting) < len(self.xs) * (len(self.xs) - 1) // 2:
            yield f"({relation} 0 {self.k})"

    def cover(self) -> Iterator[str]:
        if self.instance.union is not None:
            whole = self.counts[-1]
            for v in sorted(whole.keys() | self.columns.keys()):
                parts = list(self.columns.get(v, {}).values()) or ["0"]
                yield from (f"(<= {part} {whole.get(v, 0)})" for part in parts)
                yield any_of(f"(= {part} {whole.get(v, 0)})" for part in parts)

    def order(self) -> Iterator[str]:
        """Each pivot is the place of the largest value on which neighbours differ, or 0 for none."""
        order = self.instance.parts.order
        if order == "none":
            return
        for i, (x, y) in enumerate(zip(self.xs, self.xs[1:], strict=False), 1):
            values = sorted(x.keys() | y.keys())
            self.lines.append(f"(declare-const pivot{i} Int)")
            yield f"(<= {1 if order == '<' else 0} pivot{i} {len(values)})"
            for place, v in enumerate(values, 1):
                yield f"(=> (< pivot{i} {place}) (= {x.get(v, 0)} {y.get(v, 0)}))"
                yield f"(=> (= pivot{i} {place}) (< {x.get(v, 0)} {y.get(v, 0)}))"
