"""What a run confirms of one reduction on one formula, and shrinking a formula on which it does not."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from propagators.formats import Json, to_json
from propagators.formats.files import MAX_VARIABLES
from propagators.model import InputError, Instance, satisfies
from reductions.built import apply
from reductions.catalogue import reduction_named
from reductions.formula import Formula
from reductions.normal import normalise
from verify.engine.findings.exhibit import Exhibit
from verify.engine.findings.shrinker import Shrinker
from verify.hardness.formulas import model_of, tiny_formulas
from verify.oracles import oracle_named
from verify.runtime.budget import NEVER, Deadline, OutOfBudget


@dataclass(frozen=True)
class Trial:
    reduction: str
    label: str
    formula: Formula
    k: int = 1
    as_printed: bool = False
    oracle: str = "sat"

    def instance(self) -> Instance:
        return apply(reduction_named(self.reduction, self.as_printed), self.formula, self.k).instance


@dataclass
class Run:
    """An answer is None if the budget ran out first. `fault` says what did not hold."""

    trial: Trial
    formula_sat: bool | None = None
    instance_sat: bool | None = None
    fault: str | None = None
    size: int = 0
    size_limit: int = 0
    seconds: float = 0.0

    @property
    def verdict(self) -> str:
        is_answered = None not in (self.formula_sat, self.instance_sat)
        return "fail" if self.fault else "pass" if is_answered else "undecided"

    def to_json(self) -> Json:
        trial = self.trial
        return {
            "reduction": trial.reduction,
            "formula": trial.label,
            "formula_sat": self.formula_sat,
            "instance_sat": self.instance_sat,
            "k": trial.k,
            "as_printed": trial.as_printed,
            "verdict": self.verdict,
            "fault": self.fault,
            "size": self.size,
            "size_limit": self.size_limit,
        }

    def counterexample(self) -> Json:
        clauses = list(map(list, self.trial.formula.clauses))
        return self.to_json() | {"clauses": clauses, "instance": to_json(self.trial.instance())}

    def exhibit(self) -> Exhibit:
        trial, instance = self.trial, self.trial.instance()
        title = f"{trial.reduction} ({reduction_named(trial.reduction, trial.as_printed).source})"
        notes = [("formula", str(trial.formula))]
        if trial.k > 1:
            notes.append(("k", str(trial.k)))
        shown = instance if len(instance.vars) <= 40 else None
        return Exhibit(trial.reduction, title, f"Refuted: {self.fault}.", shown, [], notes)


def check(trial: Trial, deadline: Deadline = NEVER) -> Run:
    run, began = Run(trial), time.monotonic()
    with suppress(OutOfBudget), deadline.enforced():
        run.fault = next(_faults(run, deadline), None)
    run.seconds = time.monotonic() - began
    return run


def check_all(trials: Sequence[Trial], deadline: Deadline) -> list[Run]:
    return [check(trial, deadline) for trial in trials]


def _faults(run: Run, deadline: Deadline) -> Iterator[str]:
    trial = run.trial
    deadline.check()
    built = apply(reduction_named(trial.reduction, trial.as_printed), trial.formula, trial.k)
    if (count := len(built.instance.vars)) > MAX_VARIABLES:
        raise InputError(
            f"{trial.label}: {trial.reduction} has {count:,} variables, past the limit of {MAX_VARIABLES:,}"
        )
    run.size, run.size_limit = built.size, built.size_limit
    model = model_of(trial.formula, deadline)
    run.formula_sat = model is not None
    solution = oracle_named(trial.oracle).solution(built.instance, deadline)
    run.instance_sat = solution is not None

    if solution is not None and not satisfies(built.instance, solution):
        yield f"the {trial.oracle} oracle's solution breaks the definition"
    if run.formula_sat and not run.instance_sat:
        yield "the formula is satisfiable, and the instance is not"
    if run.instance_sat and not run.formula_sat:
        yield "the instance is satisfiable, and the formula is not"
    if run.size > run.size_limit:
        yield f"the instance's size, {run.size:,}, is past the stated {run.size_limit:,}"
    # A printed construction is held to the equivalence alone: where it is wrong, it has no witness maps.
    if model is not None and solution is not None and not trial.as_printed:
        if not satisfies(built.instance, built.solution(model)):
            yield "a model does not map to a solution"
        if not trial.formula.holds(built.model(solution)):
            yield "a solution does not map back to a model"


def _weight(formula: Formula) -> tuple[int, ...]:
    """Normalising pads short clauses, so fewer literals is not always smaller."""
    cnf, clauses = normalise(formula, 0), formula.clauses
    return len(cnf.clauses), cnf.n, len(clauses), sum(map(len, clauses)), sum(formula.variables)


def _parts_of(formula: Formula, literals: bool) -> list[tuple[int, int | None]]:
    """What can be dropped: each clause, or each literal of each clause."""
    places = enumerate(formula.clauses)
    return [(i, j) for i, clause in places for j in (range(len(clause)) if literals else [None])]


def _without(formula: Formula, dropped: Sequence[tuple[int, int | None]]) -> Formula:
    gone = set(dropped)
    return Formula(
        [x for j, x in enumerate(clause) if (i, j) not in gone]
        for i, clause in enumerate(formula.clauses)
        if (i, None) not in gone
    )


def _renumbered(formula: Formula) -> Formula:
    rank = {x: place for place, x in enumerate(formula.variables, 1)}
    return Formula([rank[x] if x > 0 else -rank[-x] for x in clause] for clause in formula.clauses)


def shrink(run: Run, deadline: Deadline) -> Run:
    """Go on while a tiny formula, or this one less some clauses or literals, is smaller and fails."""

    def shows(formula: Formula) -> Run | None:
        deadline.check()
        tried = check(replace(run.trial, formula=formula), deadline)
        return tried if tried.fault else None

    def descend(shrinker: Shrinker[Formula, Run]) -> None:
        before = None
        while before is not shrinker.best:
            before = shrinker.best
            shrinker.first_of(tiny_formulas())
            for literals in (False, True):
                shrinker.halve(partial(_parts_of, literals=literals), _without)
            shrinker.attempt(_renumbered(shrinker.current))

    return Shrinker(run, shows, lambda found: found.trial.formula, _weight).run(descend)
