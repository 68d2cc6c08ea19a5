"""The ties on whole scopes: of the definitions, the decompositions' fixpoints, and the filter."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, islice, product

from propagators import decomposition, propagate
from propagators.model import CONSTRAINTS, Assignment, Bounds, Instance, Multiset, Var, satisfies
from propagators.model.scope import Scope
from verify.proofs.coq import Coq, Digits, Interval, Tie, bound_digits, coq_list

MOST_K = 2  # as great as a count; each further value multiplies the cases that Coq evaluates

Case = tuple[Sequence[object], Digits]  # what names it, and the digits that Python expects


def compared(what: str, rows: list[Digits], cases: Iterable[Case]) -> Tie:
    """Coq's digits come as one stream, and each case takes as many as it expects."""
    stream, count = chain.from_iterable(rows), 0
    for case, expected in cases:
        count += 1
        if list(islice(stream, len(expected))) != expected:
            return Tie(what, ", with ".join(map(str, case)))
    return Tie(f"{count:,} {what}", "" if next(stream, None) is None else "the number of cases")


def intervals_up_to(top: int) -> list[Interval]:
    return [(low, high) for high in range(top + 1) for low in range(high + 1)]


def tops_of(scope: Scope, cover: bool, has_k: bool) -> list[int]:
    """The greatest number in each cell: a count of a variable, a count of the union, and last K."""
    counts = [scope.copies] * scope.variables * scope.values
    return [*counts, *[scope.copies if cover else 0] * scope.values, MOST_K if has_k else 0]


def each_domain(tops: Sequence[int], digits: str) -> str:
    return f"for_each (map intervals {coq_list(tops)}) (fun cells => {digits})"


@cache
def _row(counts: tuple[int, ...]) -> Multiset:
    return Multiset.from_counts(dict(enumerate(counts)))


def _rows(scope: Scope, cells: tuple[int, ...]) -> list[Multiset]:
    """Each variable, and then the union."""
    starts = range(0, (scope.variables + 1) * scope.values, scope.values)
    return [_row(cells[i : i + scope.values]) for i in starts]


def instance_at(name: str, scope: Scope, cells: Sequence[Interval]) -> Instance:
    """Sizes are 1 and 2 in turn, as they are for `instance_of` with the size 1."""
    constraint = CONSTRAINTS[name]
    *bounds, union = zip(*(_rows(scope, side) for side in zip(*cells, strict=True)), strict=True)
    return Instance(
        constraint,
        [Var(lb, ub, 1 + i % 2 if constraint.has_card else None) for i, (lb, ub) in enumerate(bounds)],
        kind="set" if scope.copies == 1 else "multiset",
        union=Bounds(*union) if constraint.cover else None,
        k=cells[-1] if constraint.has_k else None,
    )


def definitions(coq: Coq) -> Tie:
    """Every assignment of wide domains, for each constraint; and every assignment against every domain."""
    terms, cases = [], list[Iterable[Case]]()

    def add(name: str, scope: Scope, tops: list[int], domains: list[Sequence[Interval]]) -> None:
        shape = f"{scope.variables} {scope.values}"
        defined = "Definitions.partition" if name == "partition" else name.replace("-", "_")  # not the lists'
        test = f"test_of (within I a /\\ {defined} I a)"
        terms.append(
            f"flat_map (fun domain => let I := instance_of {shape} 1 domain in "
            f"for_each (map (between 0) {coq_list(tops)}) "
            f"(fun cells => let a := assignment_of {shape} cells in "
            f"[bit ltac:({test})])) {coq_list(map(coq_list, domains))}"
        )
        cases.extend(satisfying(instance_at(name, scope, cells), scope, tops) for cells in domains)

    for name in DEFINED:
        for scope in (Scope(3, 2, 2), Scope(2, 3, 1)):
            tops = tops_of(scope, CONSTRAINTS[name].cover, CONSTRAINTS[name].has_k)
            add(name, scope, tops, [[(0, top) for top in tops]])
    add("cover-le", Scope(1, 1, 2), [2, 2, 2], list(product(intervals_up_to(2), repeat=3)))
    what = f"assignments of {len(DEFINED)} constraints, at 3x2x2 and 2x3"
    return compared(what, coq.digits("TieDefinitions", terms), chain.from_iterable(cases))


DEFINED = (
    *("disjoint", "intersect-le", "intersect-ge", "intersect-eq", "partition", "cover-le", "cover-ge"),
    *("ne-intersect-le", "ne-partition", "ne-cover-le", "ne-cover-ge", "fc-disjoint", "fc-intersect-le"),
    *("ordered-disjoint", "ordered-intersect-le", "ne-disjoint"),
    *("fc-partition", "fc-intersect-ge", "fc-intersect-eq", "ne-intersect-eq", "ordered-intersect-ge"),
)


def satisfying(instance: Instance, scope: Scope, tops: list[int]) -> Iterator[Case]:
    constraint = CONSTRAINTS[instance.constraint.name]
    for cells in product(*(range(top + 1) for top in tops)):
        *xs, union = _rows(scope, cells)
        k = cells[-1] if constraint.has_k else None
        assignment = Assignment(xs, union if constraint.cover else None, k)
        yield (instance, assignment), [int(satisfies(instance, assignment))]


def fixpoints(coq: Coq) -> Tie:
    """Each part is BC, as the theorems assume, exactly where our decomposition prunes nothing."""
    scopes, names = (Scope(3, 1, 2), Scope(2, 2, 1)), DECOMPOSED
    terms = [
        each_domain(tops_of(x, True, True), f"parts_at_fixpoint {x.variables} {x.values} cells")
        for x in scopes
    ]
    stream = list(chain.from_iterable(coq.digits("TieFixpoints", terms)))
    verdicts = []
    for at_most, at_least, sizes, union in zip(*[iter(stream)] * 4, strict=True):
        for each in map(CONSTRAINTS.__getitem__, names):
            pairs = at_most if each.pair == "<=" else at_least
            verdicts.append(int(pairs and (sizes or each.size == "free") and (union or not each.cover)))
    instances = (
        instance_at(name, scope, cells)
        for scope in scopes
        for cells in product(*map(intervals_up_to, tops_of(scope, True, True)))
        for name in names
    )
    what = f"domains of {len(names)} constraints, at 3x1x2 and 2x2, of which {sum(verdicts):,} are fixpoints"
    return compared(what, [verdicts], (([x], [int(decomposition(x) == x.bounds)]) for x in instances))


DECOMPOSED = (
    *("intersect-le", "ne-intersect-le", "intersect-ge"),
    *("cover-ge", "ne-cover-ge", "cover-le", "ne-cover-le"),
)


def ordered_disjoint(coq: Coq) -> Tie:
    scopes = (Scope(3, 3, 1), Scope(4, 2, 1), Scope(2, 2, 2))

    def cases(scope: Scope) -> Iterator[Case]:
        for cells in product(*map(intervals_up_to, tops_of(scope, False, False))):
            result = propagate(instance := instance_at("ordered-disjoint", scope, cells))
            counts = [count for row in result.vars for count in bound_digits(row, range(scope.values))]
            yield [instance], [int(not result.failed), *counts]

    terms = [
        each_domain(tops_of(x, False, False), f"filtered (instance_of {x.variables} {x.values} 0 cells)")
        for x in scopes
    ]
    every_case = chain.from_iterable(map(cases, scopes))
    return compared("domains, at 3x3, 4x2 and 2x2x2", coq.digits("TieFilter", terms), every_case)
