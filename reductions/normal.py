"""Any CNF as a 3CNF whose clauses each have three different variables, with models mapped both ways."""

from dataclasses import dataclass
from itertools import product

from reductions.formula import Clause, Formula, Model, is_true, literal_name


@dataclass(frozen=True)
class Normal:
    """Variables run from 1 to n. The first ones stand for `originals`, and the rest are new.

    A new variable is false, unless it is a *link* of a long clause that was split: link (clause, p) is
    true when none of the clause's first p literals is.
    """

    n: int
    clauses: tuple[Clause, ...]
    originals: tuple[int, ...]
    links: dict[int, tuple[Clause, int]]
    clause_names: tuple[str, ...]

    @property
    def variables(self) -> range:
        return range(1, self.n + 1)

    @property
    def literals(self) -> list[int]:
        return [literal for x in self.variables for literal in (x, -x)]

    def name(self, literal: int) -> str:
        """A literal in the original formula's terms; new variables are called y1, y2, …."""
        sign, new = (1 if literal > 0 else -1), abs(literal) - len(self.originals)
        if new > 0:
            return literal_name(sign * new).replace("x", "y")
        return literal_name(sign * self.originals[abs(literal) - 1])

    def extend(self, model: Model) -> Model:
        """From a model of the original formula to one of this."""
        true = {x for x, original in enumerate(self.originals, 1) if original in model}
        for link, (clause, p) in self.links.items():
            earlier_false = link - 1 in true if p > 2 else not is_true(clause[0], true)
            if earlier_false and not is_true(clause[p - 1], true):
                true.add(link)
        return true

    def restrict(self, model: Model) -> Model:
        """And back."""
        return frozenset(original for x, original in enumerate(self.originals, 1) if x in model)


def normalise(formula: Formula, least_variables: int = 4) -> Normal:
    """Repeats and tautologies go, long clauses are split, and short ones are padded with false variables."""
    originals = tuple(formula.variables)
    number = {original: x for x, original in enumerate(originals, 1)}
    n = len(originals)
    links: dict[int, tuple[Clause, int]] = {}
    named: dict[str, Clause] = {}
    for j, given in enumerate(formula.clauses, 1):
        distinct = dict.fromkeys(number[x] if x > 0 else -number[-x] for x in given)
        clause = tuple(distinct)
        if any(-literal in distinct for literal in clause):
            continue
        if len(clause) <= 3:
            named[f"c{j}"] = clause
            continue
        head = clause[:2]
        for p in range(2, len(clause) - 1):
            n += 1
            links[n] = (clause, p)
            named[f"c{j}.{p - 1}"] = (*head, n)
            head = (-n, clause[p])
        named[f"c{j}.{len(clause) - 2}"] = (*head, clause[-1])

    if any(len(clause) < 3 for clause in named.values()):
        # Seven of the eight clauses on three new variables leave them one model, in which all are false.
        false = (n + 1, n + 2, n + 3)
        n += 3
        named = {name: (*clause, *false)[:3] for name, clause in named.items()}
        forcing = list(product(*((x, -x) for x in false)))[1:]
        named |= {f"pad{j}": clause for j, clause in enumerate(forcing, 1)}
    return Normal(max(n, least_variables), tuple(named.values()), originals, links, tuple(named))
