"""Putting one whole model to a solver, and judging all that it says."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from propagators.formats.flatzinc.model import FlatZincModel
from propagators.formats.flatzinc.printing import call_text
from propagators.formats.flatzinc.resolving import model_of
from propagators.formats.minizinc.model import MiniZincModel
from propagators.model import InputError
from propagators.model.errors import excerpt
from propagators.model.orders import SET_ORDERS, SetOrder
from propagators.model.whole import Posted
from verify.engine.generation.model_case import ModelCase
from verify.engine.judging.minizinc.oracle import MiniZincOracle
from verify.engine.judging.models.claims import AFTER_A_VIOLATION, RUN, Claims, Effort
from verify.engine.judging.models.judgement import Claim, Cost, Judgement, ModelViolation
from verify.engine.subjects.blackbox.output import Answer, answer_of, ends_a_solution
from verify.engine.subjects.blackbox.printed_lines import ERROR, SOLUTION
from verify.engine.subjects.blackbox.solver import BlackBox
from verify.engine.subjects.one_shot import Transcript
from verify.engine.subjects.spec import SubjectSpec
from verify.oracles.models.flat import FlatOracle
from verify.oracles.models.question import ModelOracle
from verify.runtime.budget import Deadline, OutOfBudget

MOST_SOLUTIONS = 100_000  # after which a solver is stopped, and what it has printed is judged
SOLVERS_SHARE = 0.7  # of the time that is left, at most, so that what it has printed can still be judged


def oracle_for(case: ModelCase, files: Sequence[Path]) -> ModelOracle:
    model, order = case.model, case.topic.order
    if isinstance(model, MiniZincModel):
        return MiniZincOracle(files, model.program, order, model.is_known_valid)
    assert isinstance(model, FlatZincModel)

    def describe(posted: Posted) -> tuple[str, str]:
        item = model.items.constraints[posted.item]
        return f"{model.name}, line {item.line}", call_text(item)

    return FlatOracle(model_of(model.items, model.name, order), describe)


@dataclass
class ModelExamination:
    """`judgement` is filled in as the work goes on, since the deadline may end it at any point.

    `orders` are the other orders on sets in which a wrong answer is right. `most` solutions are read.
    """

    spec: SubjectSpec
    case: ModelCase
    deadline: Deadline
    effort: Effort = Effort()  # noqa: RUF009
    timeout: float | None = None  # for the solver, if it is not the spec's
    most: float = MOST_SOLUTIONS
    judgement: Judgement = field(default_factory=Judgement)
    orders: tuple[SetOrder, ...] = ()
    _stopped: str = ""  # how we ended the solver's run, if we did

    def run(self) -> "ModelExamination":
        with suppress(OutOfBudget), self.deadline.enforced(), self.case.model.on_disk() as files:
            oracle = oracle_for(self.case, files)
            answer = self._answer(oracle, files)
            claims = Claims(self.case, answer, oracle, self.effort, self.judgement)
            self._judge_the_run(answer, oracle)
            claims.judge(self.deadline)
            if self.effort.sought is None and any(
                x.property != "responsive" for x in self.judgement.violations
            ):
                self.orders = tuple(x for x in SET_ORDERS if self._is_right_in(x, answer, files))
        return self

    def _answer(self, oracle: ModelOracle, files: Sequence[Path]) -> Answer:
        case, route = self.case, self.spec.route
        if case.output is not None:
            run = Transcript(case.output.splitlines())
        else:
            solver, began = self.spec.subject(self.deadline), time.monotonic()
            assert route is not None and isinstance(solver, BlackBox)
            self.effort.progress("the solver is running")
            timeout = min(self.timeout or self.spec.timeout, SOLVERS_SHARE * self.deadline.left)
            argv = route.argv_for_model(self.spec.name, case.model.suffix, case.asks_all)
            run = solver.run_on(argv, files, case.model.text, round(timeout, 2), self.deadline, self.most)
            self.judgement.seconds = time.monotonic() - began
        has_solutions = any(map(ends_a_solution, run.lines)) or case.output is not None
        enums = oracle.enums(self.deadline) if has_solutions and isinstance(oracle, MiniZincOracle) else {}
        answer = answer_of(run, case.model.text, oracle.goal, enums)
        self._stopped = "" if run.ending in ("exited", "flooded") else f"the solver {run.fate}"
        if case.output is not None:
            answer = _as_saved(answer, oracle, case.output)
        return answer._replace(claim="") if answer.status == "failed" else answer

    def _judge_the_run(self, answer: Answer, oracle: ModelOracle) -> None:
        """A whole model may be hard, so a solver that runs out of time has no fault, and no pass either."""
        claim, flaw = Claim(), self._flaw(answer, oracle)
        has_claims, self.judgement.claims[RUN] = bool(self.judgement.claims), claim
        if self._stopped and not (flaw and answer.solutions and self._stopped != f"the solver {flaw}"):
            claim.reasons.append(self._stopped + ("; give it a longer --timeout" if answer.timed_out else ""))
        elif answer.status in ("lacking", "refused"):
            self._doubt(answer, oracle)  # A file that the user forgot to include reads like a lack.
            why = "lacks a constraint" if answer.status == "lacking" else "met a limit of its own"
            claim.reasons.append(f"the solver {why}: {excerpt(answer.reason, 200)}")
        elif flaw and self.effort.sought in (None, "responsive") and (doubt := self._doubt(answer, oracle)):
            claim.reasons.append(f"the solver {flaw}, but {doubt}")
        elif flaw:
            cost = Cost(self.judgement.seconds, len(answer.solutions))
            claim.violations.append(
                ModelViolation("responsive", flaw, self.case, stderr=answer.words, cost=cost)
            )
        elif not has_claims:
            claim.reasons.append(
                f"the solver gave no solution, and did not say that there is none ({answer.reason})"
            )
        elif missing := self._missing(answer, oracle):
            claim.reasons.append(f"the solver printed a solution with no value for {missing}")
        else:
            del self.judgement.claims[RUN]

    def _missing(self, answer: Answer, oracle: ModelOracle) -> str:
        """A saved output may leave out what it likes, since the user may have cut it."""
        solutions = answer.solutions if self.case.output is None else ()
        return next((name for each in solutions for name in oracle.printed if name not in each.values), "")

    def _flaw(self, answer: Answer, oracle: ModelOracle) -> str:
        """How the solver crashed or contradicted itself, if it did."""
        model = self.case.model
        if answer.status == "failed":
            return answer.reason
        if not isinstance(model, FlatZincModel):
            return ""
        if missing := self._missing(answer, oracle):
            return f"printed a solution with no value for {missing}"
        is_whole_list = answer.claim == "complete" and oracle.goal == "satisfy" and self.case.output is None
        has_repeats = is_whole_list and self.judgement.printed.different < len(answer.solutions)
        return "printed a solution twice" if has_repeats and not model.hides_variables else ""

    def _doubt(self, answer: Answer, oracle: ModelOracle) -> str:
        """Why a failure may not be the solver's. A mistake in the user's own model is an input error."""
        if answer.solutions or not isinstance(oracle, MiniZincOracle):
            return ""
        if isinstance(mistake := oracle.invalidity(self.deadline), str):
            raise InputError(f"MiniZinc does not accept the model: {mistake}")
        return "" if mistake is None else f"the model may not be valid: {mistake.reasons[0]}"

    def _is_right_in(self, order: SetOrder, answer: Answer, files: Sequence[Path]) -> bool:
        case = replace(self.case, topic=self.case.topic.in_order(order))
        if order == self.case.topic.order or not _compares_sets(case):
            return False
        other = Judgement()
        Claims(case, answer, oracle_for(case, files), Effort(), other).judge(
            self.deadline.capped(AFTER_A_VIOLATION)
        )
        return not (other.violations or other.unchecked)


def _as_saved(answer: Answer, oracle: ModelOracle, text: str) -> Answer:
    """A file that holds just some values is one solution, even with no line of dashes after them."""
    if answer.unterminated and not answer.solutions and not answer.claim:
        answer = answer._replace(solutions=[answer.unterminated], status="unfinished")
    has_none = any(not set(each.values) & set(oracle.printed) for each in answer.solutions) and oracle.printed
    if has_none or not (answer.solutions or answer.claim or ERROR in text or SOLUTION in text):
        advice = "MiniZinc prints those with --output-mode dzn"
        raise InputError(f"the saved output has no values for the model's variables; {advice}")
    return answer


def _compares_sets(case: ModelCase) -> bool:
    words = ("set_l", "creasing", "lex", "<", ">")
    return any(word in name for name in case.model.features for word in words)
