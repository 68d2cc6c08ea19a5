"""`ordered-intersect-ge`: Theorem 13 of the paper, as printed."""

from reductions.construction import Construction
from reductions.formula import Clause, first_true
from reductions.normal import Normal


def ordered_intersect_ge(cnf: Normal) -> Construction:
    """A set that must stay below its own upper bound has to leave something out.

    A variable's set leaves out a literal. A clause's set leaves out the index of one of its variables,
    and can then meet that variable's set only in the clause's literal.
    """
    c = Construction(cnf)
    value = c.literal_values()
    index = {x: c.value(f"the index of {cnf.name(x)}") for x in cnf.variables}
    clause_index = [c.value(f"the index of clause {name}") for name in cnf.clause_names]
    d, e = c.value("common to the variables' sets"), c.value("common to the clauses' sets")

    def variable_sets(x: int) -> int:
        name, lb, literals = cnf.name(x), [d, index[x]], [value[-x], value[x]]
        row = c.variable(
            name, f"takes the true literal of {name}", lb, literals, lambda m: [literals[x in m]]
        )
        c.variable(f"above {name}", f"keeps {name} from taking both literals", lb + literals)
        return row

    def clause_sets(name: str, clause: Clause, own: int) -> None:
        mine = [index[abs(literal)] for literal in clause]
        lb = [e, own, *(value[literal] for literal in clause), *(i for i in index.values() if i not in mine)]
        meaning = f"leaves out the index of a true literal of clause {name}"
        c.variable(name, meaning, lb, mine, lambda m: set(mine) - {index[abs(first_true(clause, m))]})
        c.variable(f"above {name}", f"makes {name} leave an index out", lb + mine)

    sets = {x: variable_sets(x) for x in cnf.variables}
    for name, clause, own in zip(cnf.clause_names, cnf.clauses, clause_index, strict=True):
        clause_sets(name, clause, own)
    c.is_true = lambda x, xs: value[x] in xs[sets[x]]
    return c
