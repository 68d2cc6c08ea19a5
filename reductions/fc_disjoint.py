"""`fc-disjoint` on multisets: Theorem 2 of the paper, with its item 2(b) mended."""

from collections import defaultdict
from collections.abc import Callable

from reductions.construction import Construction
from reductions.formula import Clause, first_true, is_true
from reductions.normal import Normal


def fc_disjoint(cnf: Normal, listed_under: Callable[[int], int] = lambda literal: literal) -> Construction:
    """A literal's multiset takes all copies of its token or, if it is false, all of its occurrences.

    `listed_under` names the literal whose clauses give a literal's occurrence values: itself.
    """
    c = Construction(cnf, "multiset")
    clauses_of = defaultdict(list)
    for name, clause in zip(cnf.clause_names, cnf.clauses, strict=True):
        for literal in clause:
            clauses_of[literal].append(name)
    token = {literal: c.value(f"the token of {cnf.name(literal)}") for literal in cnf.literals}
    occurrence = {
        (literal, name): c.value(f"{cnf.name(literal)} in clause {name}")
        for literal in cnf.literals
        for name in dict.fromkeys(clauses_of[literal] + clauses_of[listed_under(literal)])
    }

    def literal_variable(literal: int) -> None:
        name, size = cnf.name(literal), len(clauses_of[literal])
        tokens = [token[literal]] * size
        places = [occurrence[literal, j] for j in clauses_of[listed_under(literal)]]
        meaning = f"has its tokens if {name} is true, and else blocks the literal's occurrences"
        options = tokens + places
        c.variable(name, meaning, (), options, lambda m: tokens if is_true(literal, m) else places, size)

    def switch(x: int) -> int:
        name, options = cnf.name(x), [token[x], token[-x]]
        meaning = f"takes the token of the false literal of {name}"
        return c.variable(f"switch {name}", meaning, (), options, lambda m: [options[x in m]], 1)

    def clause_variable(name: str, clause: Clause) -> None:
        options = [occurrence[literal, name] for literal in clause]
        meaning = f"takes a true literal of clause {name}"
        c.variable(name, meaning, (), options, lambda m: [occurrence[first_true(clause, m), name]], 1)

    for literal in cnf.literals:
        literal_variable(literal)
    switches = {x: switch(x) for x in cnf.variables}
    for name, clause in zip(cnf.clause_names, cnf.clauses, strict=True):
        clause_variable(name, clause)
    c.is_true = lambda x, xs: token[-x] in xs[switches[x]]
    return c
