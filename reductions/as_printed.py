"""Two constructions exactly AS PRINTED in the paper's preprint. They are WRONG, and are kept to be refuted.

The theorems stand: the other files of this package mend them. The published text may differ.
"""

from itertools import combinations

from reductions.construction import Construction
from reductions.fc_disjoint import fc_disjoint
from reductions.normal import Normal


def theorem_2(cnf: Normal) -> Construction:
    """Item 2(b) gives a negative literal's multiset the clauses that hold the *positive* literal."""
    return fc_disjoint(cnf, listed_under=abs)


def theorem_12(cnf: Normal) -> Construction:
    """X_ijx has two values and lies inside Y_ijx, which k = 1 forbids."""
    c = Construction(cnf)
    copy = {
        (i, literal): c.value(f"{cnf.name(literal)} in clause {cnf.clause_names[i]}")
        for i, clause in enumerate(cnf.clauses)
        for literal in clause
    }
    index = [c.value(f"the index of clause {name}") for name in cnf.clause_names]
    for i, (name, clause) in enumerate(zip(cnf.clause_names, cnf.clauses, strict=True)):
        c.variable(f"X {name}", f"makes clause {name} take a literal", [index[i]])
        literals = [copy[i, x] for x in clause]
        c.variable(f"Y {name}", f"the true literals of clause {name}", [index[i]], literals)
    for i, j in combinations(range(len(index)), 2):
        for x in (literal for literal in cnf.clauses[i] if -literal in cnf.clauses[j]):
            tag = f"{cnf.clause_names[i]} {cnf.clause_names[j]} {cnf.name(x)}"
            first, second = c.value(f"the first index of {tag}"), c.value(f"the second index of {tag}")
            meaning = "keeps two clauses from using a literal and its negation"
            c.variable(f"X {tag}", meaning, [first, index[i]])
            c.variable(f"Y {tag}", meaning, [first, index[i]], [copy[i, x], copy[j, -x]])
            c.variable(f"Z {tag}", meaning, [second, copy[j, -x]])
            c.variable(f"W {tag}", meaning, [second, copy[j, -x]], [index[i], index[j]])
    return c
