"""The paper's constraints in MiniZinc: set variables for sets, and arrays of counts for multisets."""

from collections.abc import Iterable, Iterator

from propagators.model import Instance, Multiset, Range
from verify.bc.exports.logic import heading

LARGEST = 2**30 - 2  # the largest element of a set in Gecode, MiniZinc's default solver

_PAIRS = "constraint forall (i, j in Vars where i < j) ({});"


def _list(items: Iterable[object], brackets: str = "[]") -> str:
    return brackets[0] + ", ".join(map(str, items)) + brackets[1]


class _Sets:
    """The words for each part, on set variables."""

    def __init__(self, instance: Instance) -> None:
        self.instance, values = instance, instance.values
        self.renamed = any(abs(v) > LARGEST for v in values)
        self.number = {v: rank if self.renamed else v for rank, v in enumerate(values, 1)}

    size = "card(X[i])"
    shared = "card(X[i] intersect X[j])"
    different = "X[i] != X[j]"
    falling = "[bool2int(value[d + 1 - p] in X[{}]) | p in 1..d]"

    def literal(self, values: Multiset) -> str:
        return _list((self.number[v] for v in values), "{}")

    def variables(self) -> Iterator[str]:
        instance = self.instance
        if self.renamed:
            yield f"% Solvers cannot hold these values, so each is replaced by its rank: {_list(self.number)}"
        yield f"array[1..d] of int: value = {_list(self.number.values())};"
        yield "set of int: Values = {v | v in value};"
        yield f"array[Vars] of set of int: least = {_list(self.literal(var.lb) for var in instance.vars)};"
        yield f"array[Vars] of set of int: most = {_list(self.literal(var.ub) for var in instance.vars)};"
        yield "\narray[Vars] of var set of Values: X;"
        yield "constraint forall (i in Vars) (least[i] subset X[i] /\\ X[i] subset most[i]);"
        if instance.union is not None:
            yield "var set of Values: U;"
            yield (
                f"constraint {self.literal(instance.union.lb)} subset U /\\ U subset "
                f"{self.literal(instance.union.ub)};"
            )

    def disjoint_and_cover(self) -> Iterator[str]:
        disjoint, union = self.instance.parts.pair == "empty", self.instance.union
        # partition_set takes a constant universe, and at least one set.
        if disjoint and union is not None and not union.undecided and self.instance.vars:
            yield from (
                'include "partition_set.mzn";',
                f"constraint partition_set(X, {self.literal(union.ub)});",
            )
            return
        if disjoint:
            yield from ('include "all_disjoint.mzn";', "constraint all_disjoint(X);")
        if union is not None:
            # Not array_union: MiniZinc 2.6 can find that inconsistent when some of the sets are empty.
            yield "constraint forall (v in Values) (v in U <-> exists (i in Vars) (v in X[i]));"


class _Multisets(_Sets):
    """X[i, p] is the number of copies of value[p] in variable i."""

    size = "sum (p in 1..d) (X[i, p])"
    shared = "sum (p in 1..d) (min(X[i, p], X[j, p]))"
    different = "exists (p in 1..d) (X[i, p] != X[j, p])"
    falling = "[X[{}, d + 1 - p] | p in 1..d]"

    def counts(self, *rows: Multiset) -> str:
        return _list(row.count(v) for row in rows for v in self.number)

    def variables(self) -> Iterator[str]:
        instance = self.instance
        top = max((count for row in instance.bounds.rows for count in row.ub.counts().values()), default=0)
        yield f"% X[i, p] counts the copies in variable i of the p-th of these values: {_list(self.number)}"
        for name, rows in (("least", [v.lb for v in instance.vars]), ("most", [v.ub for v in instance.vars])):
            yield f"array[Vars, 1..d] of int: {name} = array2d(Vars, 1..d, {self.counts(*rows)});"
        yield f"\narray[Vars, 1..d] of var 0..{top}: X;"
        yield "constraint forall (i in Vars, p in 1..d) (X[i, p] in least[i, p]..most[i, p]);"
        if instance.union is not None:
            yield f"array[1..d] of int: least_U = {self.counts(instance.union.lb)};"
            yield f"array[1..d] of int: most_U = {self.counts(instance.union.ub)};"
            yield f"array[1..d] of var 0..{top}: U;"
            yield "constraint forall (p in 1..d) (U[p] in least_U[p]..most_U[p]);"

    def disjoint_and_cover(self) -> Iterator[str]:
        if self.instance.parts.pair == "empty":
            yield "constraint forall (p in 1..d) (sum (i in Vars) (bool2int(X[i, p] > 0)) <= 1);"
        if self.instance.union is not None:
            yield "constraint forall (p in 1..d) (U[p] = max([0] ++ [X[i, p] | i in Vars]));"


def paper_minizinc(instance: Instance) -> Iterator[str]:
    constraint, words = instance.parts, (_Sets if instance.kind == "set" else _Multisets)(instance)
    largest = max((len(var.ub) for var in instance.vars), default=0)

    def held(ends: Range) -> Range:
        """Sizes too large for a solver act like the least that no variable can reach."""
        low = ends.low if ends.low <= LARGEST else largest + 1
        return Range(low, ends.high if ends.high <= LARGEST else max(low, largest + 1))

    yield from (f"% {line}" for line in heading(instance))
    yield from (
        f"int: n = {len(instance.vars)};",
        f"int: d = {len(instance.values)};",
        "set of int: Vars = 1..n;",
    )
    yield from words.variables()
    if instance.k is not None:
        low, high = held(instance.k)
        remark = "" if (low, high) == instance.k else f"  % cut from {instance.k}"
        yield f"var {low}..{high}: k;{remark}"
    yield ""
    if constraint.has_card:
        cards = [held(var.card) for var in instance.vars if var.card]
        yield f"array[Vars] of set of int: sizes = {_list(f'{low}..{high}' for low, high in cards)};"
        yield f"constraint forall (i in Vars) ({words.size} in sizes[i]);"
    elif constraint.size == "non-empty":
        yield f"constraint forall (i in Vars) ({words.size} > 0);"
    if constraint.pair in ("<=", ">=", "="):
        k = "k" if constraint.has_k else constraint.built_in_k
        yield _PAIRS.format(f"{words.shared} {constraint.pair} {k}")
    elif constraint.pair == "different":
        yield _PAIRS.format(words.different)
    yield from words.disjoint_and_cover()
    if constraint.order != "none":
        lex = "lex_less" if constraint.order == "<" else "lex_lesseq"
        yield (
            "% The multiset order compares counts from the largest value down. MiniZinc's < on sets does not."
        )
        yield f'include "{lex}.mzn";'
        vectors = ",\n  ".join(words.falling.format(i) for i in ("i", "i + 1"))
        yield f"constraint forall (i in 1..n - 1) ({lex}(\n  {vectors}));"
    yield "\nsolve satisfy;"
