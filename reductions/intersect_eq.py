"""`intersect-eq` (Theorem 11): S shares exactly one literal with each variable and each clause."""

from functools import partial
from itertools import combinations

from reductions.construction import Construction
from reductions.formula import Model, first_true
from reductions.normal import Normal


def intersect_eq(cnf: Normal) -> Construction:
    """Any two sets but S have a private link, which they both take if they share no literal."""
    c = Construction(cnf)
    value = c.literal_values()
    names = [*map(cnf.name, cnf.variables), *cnf.clause_names]
    links: list[dict[int, int]] = [{} for _ in names]
    for i, j in combinations(range(len(names)), 2):
        links[i][j] = links[j][i] = c.value(f"the link between {names[i]} and {names[j]}")

    def literals(i: int, model: Model) -> set[int]:
        return {i + 1, -i - 1} if i < cnf.n else {first_true(cnf.clauses[i - cnf.n], model)}

    def choose(i: int, model: Model) -> list[int]:
        mine = literals(i, model)
        needed = [link for j, link in links[i].items() if mine.isdisjoint(literals(j, model))]
        return needed + [value[literal] for literal in mine if i >= cnf.n]

    c.true_literals(value)
    for i, name in enumerate(names[: cnf.n]):
        both = [value[i + 1], value[-i - 1]]
        c.variable(name, f"both literals of {name}", both, links[i].values(), partial(choose, i))
    for i, clause in enumerate(cnf.clauses, cnf.n):
        options = [*(value[literal] for literal in clause), *links[i].values()]
        c.variable(names[i], f"takes a true literal of clause {names[i]}", (), options, partial(choose, i))
    return c
