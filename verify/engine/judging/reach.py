"""Which oracles suit an instance, from the size of its domains."""

from propagators.model import Instance, IntDomain
from propagators.model.domains import SetDomain
from verify.oracles import COUNTING, OWN, TABLE, enumeration, own, takes
from verify.oracles.counting import oracle as counting
from verify.oracles.frame import suits_a_table

# SAT and SMT take milliseconds up to here. Past it, a pigeonhole can take them minutes.
SOLVERS_REACH = 48  # undecided occurrences
SOLVERS_INTEGER_REACH = 200  # values in all the integers' domains
# The others count assignments, each of which is one call of the predicate.
CHEAPER_THAN_SAT = 512  # Up to here, trying them all costs less than one encoding and search.
DERIVED_COST = 4  # calls, for an assignment in which a row has to be worked out from the others
TABLE_REACH = 2**16  # A table of this many takes about a fifth of a second.
STREAMED_REACH = 2**18  # Enumeration keeps nothing, so it goes further where a table would be too wide.
ROWS_A_CALL = 8  # A call on more rows than this costs more, by the square if it tries each pair.


def costs_at_most(calls: int, instance: Instance) -> bool:
    """Whether trying every assignment takes no longer than so many calls on a short array."""
    weight = max(1, len(instance.domains) // ROWS_A_CALL) ** 2
    return enumeration.has_at_most(max(1, calls // weight), instance)


def _suits_a_solver(instance: Instance) -> bool:
    undecided = sum(len(row.ub) - len(row.lb) for row in instance.domains if isinstance(row, SetDomain))
    values = sum(len(row.dom) for row in instance.domains if isinstance(row, IntDomain))
    return instance.constraint.has_formula and undecided <= SOLVERS_REACH and values <= SOLVERS_INTEGER_REACH


def is_in_reach(instance: Instance, wanted: str | None = None) -> bool:
    """Whether an oracle is asked as a matter of course. `wanted` is the one that the user has chosen."""
    if (wanted != "enum" and _suits_a_solver(instance)) or (wanted in (None, OWN) and own.takes(instance)):
        return True
    return (wanted in (None, COUNTING) and counting.takes(instance)) or costs_at_most(TABLE_REACH, instance)


def ranked_oracles(instance: Instance) -> list[str]:
    """Those that can take the instance, with the likely fastest first.

    A constraint's own oracle is not ours, so ours come before it wherever they are quick.
    """
    return [COUNTING] * counting.takes(instance) + _ranked_searches(instance)


def _ranked_searches(instance: Instance) -> list[str]:
    lister, reach = (TABLE, TABLE_REACH) if suits_a_table(instance) else ("enum", STREAMED_REACH)
    solvers, brought = ["sat", "smt"] * instance.constraint.has_formula, [OWN] * own.takes(instance)
    cost = DERIVED_COST if solvers and instance.constraint.derived_rows(instance.layout) else 1
    if costs_at_most(CHEAPER_THAN_SAT // cost, instance):
        return [lister, *solvers, *brought]
    if _suits_a_solver(instance):
        return [*solvers, *brought]
    if (lister == "enum" or not solvers) and costs_at_most(reach, instance):
        return [*brought, lister, *solvers]
    return brought + (solvers or ["enum"] * enumeration.has_at_most(enumeration.MAX_ASSIGNMENTS, instance))


def cheap_oracles(instance: Instance) -> list[str]:
    """Those that are worth asking for a second opinion."""
    listers = ["enum", *[TABLE] * suits_a_table(instance)] * costs_at_most(CHEAPER_THAN_SAT, instance)
    others = [name for name in (COUNTING, OWN) if takes(name, instance)]
    return [*listers, *["sat", "smt"] * _suits_a_solver(instance), *others]
