"""The ties of the counting checker: Coq's and Python's must give the same answer to all evidence."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, cycle, product
from random import Random
from typing import Any, TypeVar

from propagators.model import CONSTRAINTS, Bounds, Instance, Var
from propagators.model.scope import Scope
from verify.oracles.counting import checker, finder
from verify.oracles.counting.checker import (
    Allocation,
    Evidence,
    Exchanges,
    Group,
    Overflow,
    Refused,
    Shortage,
)
from verify.oracles.counting.disjoint import Disjointness
from verify.oracles.counting.distinct import Choices, Distinctness
from verify.oracles.counting.oracle import View
from verify.proofs.coq import Coq, Digits, Interval, Tie, bound_digits, coq_list
from verify.proofs.scopes import Case, compared, instance_at, intervals_up_to, satisfying, tops_of
from verify.runtime.budget import NEVER

E = TypeVar("E")

_MODULES = "Constructions Counting CountingDistinct CountingEvaluation"
REFUSED, FAILS, NARROWS = range(3)

# The owners besides nobody, the items, the greatest limit, and the tampered pieces for each allocation.
ALLOCATIONS = ((2, 2, 2, 3), (1, 3, 3, 3), (3, 1, 1, 6))
# A constraint, a scope, and the variables' sizes where it has them.
INSTANCES: tuple[tuple[str, Scope, Sequence[Interval]], ...] = (
    *((name, scope, ()) for name in ("disjoint", "ne-disjoint") for scope in (Scope(3, 2), Scope(2, 1, 2))),
    *((name, scope, ()) for name in ("partition", "ne-partition") for scope in (Scope(2, 2), Scope(2, 1, 3))),
    ("fc-disjoint", Scope(2, 3), [(1, 2), (2, 2)]),
    ("fc-disjoint", Scope(3, 2), [(0, 1), (1, 1), (0, 0)]),
    ("fc-partition", Scope(2, 2), [(0, 1), (1, 2)]),
    ("fc-partition", Scope(1, 3), [(1, 2)]),
)
# For distinct, a scope and the variables' sizes.
DISTINCT: tuple[tuple[Scope, Sequence[Interval]], ...] = (
    (Scope(3, 2), [(1, 1), (1, 1), (0, 2)]),
    (Scope(2, 3), [(2, 2), (1, 2)]),
    (Scope(2, 2, 2), [(2, 2), (2, 3)]),
    (Scope(3, 1, 2), [(0, 2), (1, 2), (0, 1)]),
)


def _lists(evidence: Evidence) -> list[list[int]]:
    """The tag, and then each list in the evidence, as `evidence_of` reads them."""
    if not isinstance(evidence, Exchanges):
        return [[int(isinstance(evidence, Overflow))], evidence.owners]
    orders = (order for group in evidence.groups for order in (group.outward, group.inward))
    return [[2, len(evidence.taken)], *evidence.taken, *orders]


def _tampered(evidence: Evidence, owners: int, rng: Random) -> Evidence:
    """Another reason to fail, other groups, a moved item, or one slip in one list. It may still hold."""
    if not isinstance(evidence, Exchanges) or rng.random() < 0.15:
        named = rng.choices(range(owners + (rng.random() < 0.2)), k=rng.randint(0, owners))
        return Shortage(named) if rng.random() < 0.5 else Overflow(named)
    taken = [list(own) for own in evidence.taken]
    groups = [Group(list(x.outward), list(x.inward)) for x in evidence.groups]
    if (how := rng.random()) < 0.4:
        order, cut = rng.sample(range(owners), owners), rng.randint(0, owners)
        parts = [order[:cut], *([j] for j in order[cut:])]
        groups = [Group(x, x[:1] + rng.sample(x[1:], len(x[1:]))) for x in rng.sample(parts, len(parts))]
    elif how < 0.6 and any(taken):
        rng.choice(taken).append(rng.choice([own for own in taken if own]).pop())
    else:
        lists: list[list[Any]] = [taken, groups, *_lists(Exchanges(taken, groups))[1:]]
        slipped = rng.choice([x for x in lists if x])
        slipped[:] = rng.choice([slipped[:-1], slipped[::-1], slipped + slipped[-1:]])
    return Exchanges(taken, groups)


class _Trials:
    """Python's answers, and the terms that ask Coq the same. The tampering is the same in every run."""

    def __init__(self) -> None:
        self.rng, self.terms, self.cases = Random(0), list[str](), list[Case]()
        self.written: list[str] = []

    def variants(self, problem: Allocation, slips: int) -> list[Evidence]:
        """The finder's evidence, and so many tampered copies."""
        found = finder.evidence_for(problem, NEVER)
        return [found, *(_tampered(found, len(problem.allowed), self.rng) for _ in range(slips))]

    def ask(
        self,
        name: object,
        pieces: Iterable[E],
        lists: Callable[[E], list[Digits]],
        answer: Callable[[E], Digits],
    ) -> None:
        self.written.append("9")
        for evidence in pieces:
            self.written[-1] += "8" + "".join("7" + "".join(map(str, x)) for x in lists(evidence))
            try:
                self.cases.append(([name, evidence], answer(evidence)))
            except Refused:
                self.cases.append(([name, evidence], [REFUSED]))

    def close_scope(self, choices: str, parse: str, check: str, show: str) -> None:
        numerals = coq_list(f"{x}%uint" for x in self.written)
        self.terms.append(f"answers ({choices}) {numerals} {parse} (fun cells => {check}) ({show})")
        self.written = []

    def tie(self, coq: Coq, name: str, where: str) -> Tie:
        refused = sum(digits == [REFUSED] for _, digits in self.cases)
        what = f"pieces of evidence on {where}, of which {refused:,} are refused"
        return compared(what, coq.digits(name, self.terms, _MODULES), self.cases)


def _item_digits(problem: Allocation, evidence: Evidence) -> Digits:
    if (possible := checker.possible_items(problem, evidence)) is None:
        return [FAILS]
    return [NARROWS, *(int(v in own) for own in possible for v in sorted(problem.items))]


def allocations(coq: Coq) -> Tie:
    trials = _Trials()
    for owners, items, top, slips in ALLOCATIONS:
        choices = [*[intervals_up_to(top)] * owners, *[[(0, 0), (1, 1)]] * (owners + 1) * items]
        for cells in product(*choices):
            starts = range(owners, len(cells), items)
            *allowed, spare = (frozenset(v for v in range(items) if cells[i + v][0]) for i in starts)
            rows = ((own, *limits) for own, limits in zip(allowed, cells, strict=False))
            problem = Allocation.of(frozenset(range(items)), spare, rows)
            trials.ask(problem, trials.variants(problem, slips), _lists, partial(_item_digits, problem))
        check = f"possible_items (allocation_from {owners} {items} cells)"
        trials.close_scope(
            coq_list(map(coq_list, choices)), "evidence_of", check, f"item_digits {owners} {items}"
        )
    return trials.tie(coq, "TieAllocations", "allocations")


def _with_sizes(instance: Instance, sizes: Sequence[Interval]) -> Instance:
    if not sizes:
        return instance
    xs = [Var(x.lb, x.ub, size) for x, size in zip(instance.vars, sizes, strict=True)]
    return Instance(instance.constraint, xs, kind=instance.kind, union=instance.union)


def _limits(sizes: Sequence[Interval]) -> str:
    return " ".join(f"(listed {coq_list(side)})" for side in zip(*sizes, strict=True))


def _result_digits(view: View, scope: Scope, evidence: object) -> Digits:
    if (result := view.check(evidence, NEVER)).failed:
        return [FAILS]
    rows = (*result.vars, result.union or Bounds())
    return [NARROWS, *(count for row in rows for count in bound_digits(row, range(scope.values)))]


def instances(coq: Coq) -> Tie:
    trials = _Trials()
    for name, scope, sizes in INSTANCES:
        tops = tops_of(scope, (parts := CONSTRAINTS[name]).cover, False)
        for cells in product(*map(intervals_up_to, tops)):
            view = Disjointness(_with_sizes(instance_at(name, scope, cells), sizes), parts)
            trials.ask(
                view.instance, trials.variants(view.problem, 1), _lists, partial(_result_digits, view, scope)
            )
        size = {"free": "AnySize", "non-empty": "NotEmpty"}.get(parts.size) or f"(Between {_limits(sizes)})"
        instance = f"(instance_of {scope.variables} {scope.values} 0 cells)"
        check = f"check_disjointness {str(parts.cover).lower()} {size} {instance}"
        trials.close_scope(f"map intervals {coq_list(tops)}", "evidence_of", check, "result_digits")
    return trials.tie(coq, "TieCounting", "domains of 6 constraints")


def _choices(view: Distinctness, scope: Scope, trials: _Trials) -> Iterator[Choices]:
    """The finder's evidence, and the same with a slip. Then other choices, with evidence to suit them."""
    found, rng = view.find(NEVER), trials.rng
    yield found
    yield Choices(found.chosen, _tampered(found.allocation, scope.variables + 1, rng))
    tops = [[x.ub.count(v) + (rng.random() < 0.05) for v in range(scope.values)] for x in view.xs]
    for length in (scope.variables, rng.randint(0, scope.variables + 1)):
        chosen = [
            [(v, c) for v, top in enumerate(x) if (c := rng.randint(0, top))] for x in (tops * 2)[:length]
        ]
        try:
            yield Choices(chosen, finder.evidence_for(view._allocation(view._read(chosen), NEVER), NEVER))
        except Refused:
            yield Choices(chosen, found.allocation)


def _choice_lists(view: Distinctness, scope: Scope, evidence: Choices) -> list[Digits]:
    """Coq takes a choice as all its counts, where Python leaves out those of the lower bound."""
    pairs = zip(cycle(view.xs), map(dict, evidence.chosen))
    rows = [[max(x.lb.count(v), more.get(v, 0)) for v in range(scope.values)] for x, more in pairs]
    return [[len(rows)], *rows, *_lists(evidence.allocation)]


def distinct(coq: Coq) -> Tie:
    trials = _Trials()
    for scope, sizes in DISTINCT:
        tops = tops_of(scope, False, False)
        for cells in product(*map(intervals_up_to, tops)):
            view = Distinctness(
                _with_sizes(instance_at("distinct", scope, cells), sizes), CONSTRAINTS["distinct"]
            )
            lists, answer = partial(_choice_lists, view, scope), partial(_result_digits, view, scope)
            trials.ask(view.instance, _choices(view, scope, trials), lists, answer)
        check = f"check_distinctness {_limits(sizes)} (instance_of {scope.variables} {scope.values} 0 cells)"
        trials.close_scope(f"map intervals {coq_list(tops)}", "choices_of", check, "result_digits")
    return trials.tie(coq, "TieDistinct", "domains of distinct")


def definitions(coq: Coq) -> Tie:
    """Every assignment of wide domains, for each constraint that the checker defines."""
    terms, cases = [], list[Iterable[Case]]()
    for (name, defined), scope in product(DEFINED.items(), (Scope(3, 2, 2), Scope(2, 3, 1))):
        tops, shape = tops_of(scope, CONSTRAINTS[name].cover, False), f"{scope.variables} {scope.values}"
        sizes = [(1, 2), (0, 1), (0, 0)][: scope.variables] if CONSTRAINTS[name].has_card else []
        test = f"eval cbv beta delta [{defined} sized_between] in ({defined} {_limits(sizes)} I a)"
        terms.append(
            f"let I := instance_of {shape} 0 [] in for_each (map (between 0) {coq_list(tops)}) "
            f"(fun cells => let a := assignment_of {shape} cells in "
            f"[bit ltac:(let P := {test} in test_of P)])"
        )
        instance = _with_sizes(instance_at(name, scope, [(0, top) for top in tops]), sizes)
        cases.append(satisfying(instance, scope, tops))
    what = f"assignments of {len(DEFINED)} constraints, at 3x2x2 and 2x3"
    return compared(what, coq.digits("TieCountingDefinitions", terms, _MODULES), chain.from_iterable(cases))


DEFINED = {
    "fc-disjoint": "ranged_disjoint",
    "fc-partition": "ranged_partition",
    "distinct": "distinct",
}

TIES: dict[str, Callable[[Coq], Tie]] = {
    "counting-definitions": definitions,
    "counting-allocations": allocations,
    "counting-disjointness": instances,
    "counting-distinct": distinct,
}
EXAMPLES = ("counting_hypotheses", "counting_distinct_hypotheses")
