"""The ties of the reductions: Coq and Python must build the same instance from each formula."""

from itertools import combinations_with_replacement, islice

from propagators.model import CONSTRAINTS, Bounds
from reductions import Formula, build
from reductions.formula import every_clause
from reductions.normal import normalise
from verify.proofs.coq import Coq, Digits, Interval, Tie, bound_digits, coq_list

# For each reduction, the Coq term for its instance, from the formula F and the number k.
CONSTRUCTIONS = {
    "atmost1": "with_k k (sized_instance (graph_of F))",
    "fc-intersect-le": "with_k k (sized_instance (graph_of F))",
    "ordered-intersect-le": "with_k k (ordered_instance (graph_of F))",
    "cover-le": "with_k k (cover_instance (graph_of F))",
    "ne-cover-le": "with_k k (with_private_values (cover_instance (graph_of F)))",
    "fc-disjoint": "token_instance F",
    "intersect-eq": "with_k k (linked_instance F)",
    "fc-partition": "with_free_union (token_instance F)",
    "fc-intersect-ge": "with_k k (dummy_instance (with_four_variables F))",
    "fc-intersect-eq": "with_k k (with_fillers (linked_instance F))",
    "ne-intersect-eq": "with_k k (linked_instance (with_four_variables F))",
    "ordered-intersect-ge": "with_k k (ceiling_instance F)",
}


def _formulas(has_k: bool) -> list[tuple[Formula, int]]:
    """All of up to two clauses on four variables. Those of one clause, and one with no model, get each k."""
    clauses = every_clause(4)
    small = [Formula(x) for size in range(3) for x in combinations_with_replacement(clauses, size)]
    with_each_k = [*small[: len(clauses) + 1], unsatisfiable := Formula(clauses[:8])]
    return [(x, 1) for x in (*small, unsatisfiable)] + [(x, k) for x in with_each_k for k in (2, 3) if has_k]


def _canonical(name: str, k: Interval, union: Digits, rows: list[tuple[int, Digits]]) -> object:
    """An instance up to the names of its values. Their order counts only if the constraint has one."""
    constraint = CONSTRAINTS[name]
    lines = [digits for _, digits in rows] + [union] * constraint.cover
    columns = [[x for line in lines for x in line[i : i + 2]] for i in range(0, len(lines[0]), 2)]
    used = list(filter(any, columns))
    sizes = [size for size, _ in rows] if constraint.has_card else None
    return used if constraint.order != "none" else sorted(used), sizes, k


def construction(name: str, coq: Coq) -> Tie:
    """Python brings every formula up to four variables. A term that does so itself is left to do it."""
    cases, inputs = _formulas(CONSTRAINTS[name].has_k), []
    for formula, k in cases:
        cnf = normalise(formula, 0 if "with_four_variables" in CONSTRUCTIONS[name] else 4)
        literals = (f"({abs(x) - 1}, {str(x > 0).lower()})" for clause in cnf.clauses for x in clause)
        inputs.append(f"(formula_of {cnf.n} {coq_list(literals)}, {k})")
    term = f"flat_map (fun '(F, k) => [bit ltac:(test_of (is_3CNF F))] :: listing ({CONSTRUCTIONS[name]}))"
    file, modules = f"Tie_{name.replace('-', '_')}", "Constructions HardConstructions"
    rows = iter(coq.digits(file, [f"{term} {coq_list(inputs)}"], modules))
    what = f"{len(cases):,} instances built for {name}"
    for formula, k in cases:
        [is_3cnf], heading, union = islice(rows, 3)
        n, k_low, k_high = (10 * tens + ones for tens, ones in zip(heading[::2], heading[1::2], strict=True))
        theirs = [(10 * row[0] + row[1], row[2:]) for row in islice(rows, n)]
        built = build(name, formula, k).instance
        ours = [(var.card.low if var.card else 0, bound_digits(var, built.values)) for var in built.vars]
        whole = bound_digits(built.union or Bounds(), built.values)
        in_python = _canonical(name, built.k or (1, 1), whole, ours)
        if not is_3cnf or _canonical(name, (k_low, k_high), union, theirs) != in_python:
            return Tie(what, f"{formula}, with k = {k}")
    return Tie(what)
