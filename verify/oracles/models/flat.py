"""The oracle of a flat model. It computes what it can, tries the hint, and searches for the rest.

The predicates check every solution, whatever its source, so a wrong formula or hint cannot give one.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from math import inf

from propagators.formats.flatzinc.parsing import uncollected
from propagators.model.layout import Ref
from propagators.model.whole import Model, Posted, Variable
from verify.oracles.models.evaluation import Evaluation
from verify.oracles.models.naming import MOST_BREACHES, Naming
from verify.oracles.models.network import Network, Row, admits, all_values
from verify.oracles.models.parts import Demands, broken_parts, within
from verify.oracles.models.question import Found, ModelOracle, Open, Question, Refuted, Reply, Values
from verify.oracles.models.searching import Impossible, search
from verify.runtime.budget import Deadline, OutOfBudget
from verify.runtime.memory import within_memory


class FlatOracle(ModelOracle):
    """`describe` gives a constraint's place and its text. Nothing is prepared until the first question."""

    def __init__(self, model: Model, describe: Callable[[Posted], tuple[str, str]]) -> None:
        self.model, self.goal, self.printed = model, model.goal, model.printed
        self._describe, self._naming = describe, Naming(model, describe)
        self._start: Evaluation | None = None  # It has no values, and each question extends a copy.
        self._earlier: Sequence[Row] = ()  # the last solution, much of which may serve the next question

    def ask(self, question: Question, deadline: Deadline, searches: bool = True) -> Reply:
        limited = within_memory(deadline)
        try:
            with limited.enforced(), uncollected():
                limited.check()
                return self._reply(question, limited, searches)
        except (OutOfBudget, MemoryError):
            reason = (
                "the time ran out"
                if deadline.passed
                else "the model is too large for the memory that we may use"
            )
            return Open(["the run was stopped" if deadline.stopped else reason, *self._lacks])

    def _reply(self, question: Question, deadline: Deadline, searches: bool) -> Reply:
        fixed = self._naming.read(question.fixed)
        if self._empty_rows:
            return Refuted([self._naming.emptiness(row) for row in self._empty_rows[:MOST_BREACHES]])
        if self._start is None:
            self._start = Evaluation(Network(self.model, deadline))
        known = self._start.extended(self._decided | fixed.rows, deadline)
        if fixed.breaches or known.faults:
            return Refuted([*fixed.breaches, *self._naming.breaches(known)][:MOST_BREACHES])
        if (demands := self._demands(question, known.values, deadline)) is None:
            return Refuted()
        doubts = [
            *self._lacks,
            *(f"{name} is absent, which no flat variable is" for name in fixed.absent[:1]),
        ]
        hinted = self._naming.read(question.hint).rows
        trial = self._completed(known, hinted, deadline)
        if not _is_solution(trial, demands):
            if not searches:
                return Open(["no search was made", *doubts])
            searched = self._searched(known, trial, demands, question, deadline)
            if not isinstance(searched, Evaluation):
                return Open([*searched.reasons, *doubts]) if isinstance(searched, Open) else searched
            trial = searched
        self._earlier = trial.values
        if doubts:
            return Open(doubts)
        return Found(self._naming.named(trial.values), self._objective(trial.values))

    def _completed(self, known: Evaluation, values: Mapping[int, Row], deadline: Deadline) -> Evaluation:
        """A value for every row, with each constraint checked."""
        if None not in known.values:
            return known
        trial = known.extended(values, deadline)
        trial.guess(self._earlier, deadline)
        return trial

    def _searched(
        self, known: Evaluation, trial: Evaluation, demands: Demands, question: Question, deadline: Deadline
    ) -> Evaluation | Refuted | Open:
        """Mend each part in which the trial is no solution. The small go first, as any one may refute."""
        values, gaps, failures = dict(enumerate(trial.values)), list[str](), list[str]()
        preferred = trial.values if question.hint else ()
        for part in sorted(broken_parts(known, trial, demands, deadline), key=lambda part: len(part.calls)):
            explains = bool(question.fixed) and not part.avoided and question.reach is None
            try:
                outcome = search(known, part, preferred, explains, deadline)
            except OutOfBudget:
                deadline.check()
                failures.append("the model is too large or too hard for the SAT and SMT solvers")
                continue
            except (ValueError, OverflowError) as error:  # as from a number with thousands of digits
                failures.append(f"the model could not be put to a solver: {str(error)[:200]}")
                continue
            if isinstance(outcome, Impossible):
                return Refuted(self._naming.conflict(known, outcome.conflict), _proof_by(outcome.provers))
            for row in part.variables:
                del values[row]
            values |= outcome.values
            gaps += outcome.gaps
        if failures:
            return Open(failures[:1])
        variables = self.model.variables
        sound = {row: value for row, value in values.items() if admits(variables[row], value)}
        found = self._completed(known, sound, deadline)
        if _is_solution(found, demands):
            return found
        return Open(list(dict.fromkeys(gaps)) or [self._disagreement(found)])

    def _disagreement(self, found: Evaluation) -> str:
        names = [found.network.calls[fault.call].posted.name for fault in found.faults]
        return f"our search went wrong, and found values that {[*names, 'the question'][0]} rules out"

    def _demands(self, question: Question, values: Sequence[Row], deadline: Deadline) -> Demands | None:
        """None if the known values rule out what is asked."""
        narrowed, avoided, objective = {}, [], self.model.objective
        if question.reach is not None and self.goal != "satisfy" and self._has_whole_objective:
            low, high = (-inf, question.reach) if self.goal == "minimize" else (question.reach, inf)
            if (reached := self._objective(values)) is not None:
                if not low <= reached <= high:
                    return None
            elif isinstance(objective, Ref):
                narrowed[objective.row] = within(self.model.variables[objective.row], low, high)
                if _is_empty(narrowed[objective.row]):
                    return None
        for each in question.avoided:
            deadline.check()
            if (rest := self._left_to_avoid(each, values)) is not None:
                if not rest:
                    return None
                avoided.append(rest)
        return Demands(narrowed, avoided)

    def _left_to_avoid(self, avoided: Values, values: Sequence[Row]) -> dict[int, Row] | None:
        """Its values for the unknown rows. None if it is avoided already, or may be so by a float."""
        reading, rest = self._naming.read(avoided), {}
        if reading.breaches or reading.absent:
            return None
        if self._floats and any(name not in self.model.names for name in avoided):
            return None
        for row, value in reading.rows.items():
            if self.model.variables[row].type == "float" or values[row] not in (None, value):
                return None
            if values[row] is None:
                rest[row] = value
        return rest

    @property
    def _has_whole_objective(self) -> bool:
        objective = self.model.objective
        if isinstance(objective, Ref):
            return self.model.variables[objective.row].type in ("int", "bool")
        return isinstance(objective, int)

    def _objective(self, values: Sequence[Row]) -> int | None:
        if not self._has_whole_objective:
            return None
        objective: Row = self.model.objective
        value = values[objective.row] if isinstance(objective, Ref) else objective
        return None if value is None else int(value)

    @cached_property
    def _empty_rows(self) -> list[int]:
        return [row for row, variable in enumerate(self.model.variables) if _is_empty(variable)]

    @cached_property
    def _decided(self) -> dict[int, Row]:
        """The rows whose domains have one value."""
        domains = (all_values(variable, 1) for variable in self.model.variables)
        return {row: values[0] for row, values in enumerate(domains) if values}

    @cached_property
    def _floats(self) -> list[str]:
        return [variable.name for variable in self.model.variables if variable.type == "float"]

    @cached_property
    def _lacks(self) -> list[str]:
        """Why nothing can be confirmed as a solution."""
        first, counts, reasons = dict[str, Posted](), Counter[str](), []
        for posted in self.model.constraints:
            if posted.target is None:
                first.setdefault(posted.name, posted)
                counts[posted.name] += 1
        for name, posted in first.items():
            place = self._describe(posted)[0]
            count = "1 constraint, at" if counts[name] == 1 else f"{counts[name]} constraints, the first at"
            reasons.append(f"{name} ({count} {place}) is not checked, since {posted.lack}")
        if self._floats:
            others = f" and {len(self._floats) - 1} more" if self._floats[1:] else ""
            reasons.append(f"floats are not checked ({self._floats[0]}{others})")
        elif self.goal != "satisfy" and not self._has_whole_objective:
            reasons.append("the objective is not checked, since it is not an integer")
        return reasons


def _is_empty(variable: Variable) -> bool:
    return variable.type in ("int", "bool") and variable.values is not None and not variable.values.ends


def _is_solution(trial: Evaluation, demands: Demands) -> bool:
    return not (trial.faults or demands.outside(trial.values) or demands.is_avoided(trial.values))


def _proof_by(provers: Sequence[str]) -> str:
    if len(provers) > 1:
        return "the proofs of a SAT solver and an SMT solver, on our formulas"
    return (
        f"the proof of {'a' if provers[0] == 'SAT' else 'an'} {provers[0]} solver, on our formulas"
        if provers
        else ""
    )
