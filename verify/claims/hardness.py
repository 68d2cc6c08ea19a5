"""Checks of the reductions, on sampled formulas. They test that the answer is kept, and cannot show more."""

from functools import cache
from random import Random

from propagators.model import CONSTRAINTS
from reductions import Formula, build
from reductions.catalogue import reduction_named
from reductions.normal import normalise
from verify.claims.evidence import Check, Effort, Evidence, Example
from verify.hardness.checking import Trial, check
from verify.hardness.formulas import full_clause_formulas, irregular, minimal_unsatisfiable, near_threshold
from verify.hardness.runner import KS, smallest_failure


@cache
def _formulas(deep: bool) -> list[tuple[str, Formula]]:
    """Each minimal unsatisfiable formula comes with a satisfiable one that lacks just one of its clauses."""
    rng, count = Random(0), 200 if deep else 40
    minimal = [full_clause_formulas()[-1], *(minimal_unsatisfiable(0, number) for number in range(count - 1))]
    return [
        *(("minimal", formula) for formula in minimal),
        *(("almost", Formula(rng.sample(x.clauses, len(x.clauses) - 1))) for x in minimal),
        *(("random", near_threshold(0, number)) for number in range(count // 12)),
        *(("irregular", irregular(0, number)) for number in range(count // 4)),
        *(("full", x) for x in full_clause_formulas() if len(x.clauses) <= (7 if deep else 1)),
    ]


def keeps_the_answer(
    effort: Effort, name: str, as_printed: bool = False, least_variables: int = 0
) -> Evidence:
    reduction = reduction_named(name, as_printed)
    ks = KS if CONSTRAINTS[name].has_k else KS[:1]
    formulas = [each for each in _formulas(effort.deep) if normalise(each[1], 0).n >= least_variables]
    runs = []
    for trial in (Trial(name, label, formula, k, as_printed) for k in ks for label, formula in formulas):
        runs.append(check(trial, effort.deadline))
        effort.deadline.check()
        if failure := smallest_failure(runs[-1:], effort.deadline):
            notes = [("formula", str(failure.trial.formula))]
            example = Example(f"{str(failure.fault).capitalize()}.", failure.trial.instance(), notes=notes)
            scope = f"a shrunk formula on which the construction of {name} fails"
            return Evidence(False, scope, example, is_sampled=True)
    first = runs[: len(formulas)]
    scope = (
        f"the reduction to {name} keeps the answer and has size at most {reduction.polynomial} "
        f"on {len(formulas)} formulas ({sum(not run.formula_sat for run in first)} unsatisfiable, "
        f"{sum(run.trial.label == 'minimal' for run in first)} of them minimal)"
    )
    scope += f", each with k = {', '.join(map(str, ks))}" if len(ks) > 1 else ""
    return Evidence(all(run.verdict == "pass" for run in runs) or None, scope, is_sampled=True)


def unless_p_is_np(effort: Effort, opposite: Check, argument: str) -> Evidence:
    """A statement of complexity falls to an argument for its opposite, whose algorithm this checks."""
    evidence = opposite.run(effort)
    if evidence.holds:
        return evidence._replace(holds=False, example=Example(f"Unless P = NP: {argument}."))
    return Evidence(None, f"the evidence against it does not stand: {evidence.scope}")


def fixed_sets_force_a_literal(effort: Effort) -> Evidence:
    """In Theorem 13's instance, whether a fixed set Y_j can ever fail to meet the clause's set U_m."""
    instance = build("ordered-intersect-ge", [[1, -2, 3]]).instance
    *variable_sets, clause_set, _ = instance.vars
    if any(clause_set.lb.isdisjoint(fixed.lb) for fixed in variable_sets[1::2]):
        return Evidence(True, "the instance for one clause")
    example = Example("Each Y_j is fixed, and meets lb(U_m), so that pair forces nothing.", instance)
    return Evidence(False, "the instance for one clause", example)
