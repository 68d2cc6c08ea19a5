"""Putting one whole model to a solver, and judging all that it says."""

import time
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from math import inf
from pathlib import Path

from propagators.formats.flatzinc.model import FlatZincModel
from propagators.formats.flatzinc.printing import call_text
from propagators.formats.flatzinc.resolving import model_of
from propagators.formats.minizinc.language.parsing import parse
from propagators.formats.minizinc.language.tree import Include
from propagators.formats.minizinc.language.validity import WITHOUT_SETS
from propagators.formats.minizinc.model import MiniZincModel
from propagators.formats.written import Written
from propagators.model import InputError
from propagators.model.errors import excerpt
from propagators.model.orders import SET_ORDERS, SetOrder
from propagators.model.whole import Posted
from verify.engine.generation.model_case import ModelCase
from verify.engine.judging.minizinc.oracle import MiniZincOracle
from verify.engine.judging.models.claims import AFTER_A_VIOLATION, ORDER, RUN, Claims, Effort
from verify.engine.judging.models.judgement import Claim, Cost, Judgement, ModelViolation
from verify.engine.judging.models.listed import ListedOracle
from verify.engine.judging.models.search_order import Inversion, Phase, inversion, phases_of
from verify.engine.judging.models.search_reading import reads
from verify.engine.subjects.blackbox.output import Answer, answer_of, ends_a_solution
from verify.engine.subjects.blackbox.printed_lines import ERROR, SOLUTION
from verify.engine.subjects.blackbox.solver import BlackBox
from verify.engine.subjects.one_shot import Transcript
from verify.engine.subjects.spec import SubjectSpec
from verify.oracles.models.flat import FlatOracle
from verify.oracles.models.question import ModelOracle, Open, Values
from verify.runtime.budget import Deadline, OutOfBudget

MOST_SOLUTIONS = 100_000  # after which a solver is stopped, and what it has printed is judged
SOLVERS_SHARE = 0.7  # of the time that is left, at most, so that what it has printed can still be judged

_read: dict[Hashable, bool] = {}  # whether a solver reads an annotation, which takes several calls to tell


def oracle_for(case: ModelCase, files: Sequence[Path]) -> ModelOracle:
    model, order = case.model, case.topic.order
    if isinstance(model, MiniZincModel) and case.is_drawn:
        return ListedOracle(model.program, order)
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
    oracle: ModelOracle | None = None  # if the case has one already
    answer: Answer | None = None
    cut_short: OutOfBudget | None = None
    _stopped: str = ""  # how we ended the solver's run, if we did

    def run(self) -> "ModelExamination":
        try:
            self._examine()
        except OutOfBudget as end:
            self.cut_short = end
        return self

    def _examine(self) -> None:
        with self.deadline.enforced(), self.case.model.on_disk() as files:
            oracle = self.oracle or oracle_for(self.case, files)
            self.answer = answer = self._answer(oracle, files)
            claims = Claims(self.case, answer, oracle, self.effort, self.judgement)
            self._judge_the_run(answer, oracle)
            claims.judge(self.deadline)
            if self.effort.sought is None and any(
                x.property != "responsive" for x in self.judgement.violations
            ):
                self.orders = tuple(x for x in SET_ORDERS if self._is_right_in(x, answer, files))
            if self.effort.sought in (None, "search") and isinstance(oracle, ListedOracle):
                self._judge_the_order(claims.solutions, oracle)

    def _run(self, model: Written, files: Sequence[Path], asks_all: bool) -> Transcript:
        solver, route = self.spec.subject(self.deadline), self.spec.route
        assert route is not None and isinstance(solver, BlackBox)
        share = inf if self.case.is_drawn else SOLVERS_SHARE * self.deadline.left
        timeout = min(self.timeout or self.spec.timeout, share)
        argv = route.argv_for_model(self.spec.name, model.suffix, asks_all)
        return solver.run_on(argv, files, model.text, round(timeout, 2), self.deadline, self.most)

    def _answer(self, oracle: ModelOracle, files: Sequence[Path]) -> Answer:
        case, route = self.case, self.spec.route
        if case.output is not None:
            run = Transcript(case.output.splitlines())
        else:
            self.effort.progress("the solver is running")
            began, run = time.monotonic(), self._run(case.model, files, case.asks_all)
            self.judgement.seconds = time.monotonic() - began
        has_solutions = any(map(ends_a_solution, run.lines)) or case.output is not None
        enums = oracle.enums(self.deadline) if has_solutions and isinstance(oracle, MiniZincOracle) else {}
        enums = oracle.enums if isinstance(oracle, ListedOracle) else enums
        answer = answer_of(run, case.model.text, oracle.goal, enums)
        if route and route.sort == "bare" and (answer.claim, oracle.goal) == ("complete", "satisfy"):
            answer = answer._replace(claim="")  # MiniZinc prints that line, and the solver has not said so.
        self._stopped = "" if run.ending in ("exited", "flooded") else f"the solver {run.fate}"
        if case.is_drawn and run.ending == "silent":
            self._stopped = ""  # So tiny a model is not hard.
        if case.is_drawn and answer.status == "lacking" and "type error" in answer.reason:
            # It calls only what it declares or MiniZinc has, so nothing can be lacking for its types.
            reason = f"{run.fate}, and said {excerpt(answer.reason, 200)}"
            answer = answer._replace(status="failed", reason=reason, words=answer.reason)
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

    def _judge_the_order(self, solutions: Sequence[Values], oracle: ListedOracle) -> None:
        """Only an answer that is otherwise right has an order to speak of."""
        model, judgement = self.case.model, self.judgement
        assert isinstance(model, MiniZincModel)
        if not solutions or not (phases := phases_of(model.program)):
            return
        if self.effort.sought and self.answer:
            Claims(self.case, self.answer, oracle, Effort(), judgement).judge(self.deadline)
        if judgement.violations or judgement.unchecked:
            return
        claim = judgement.claims[ORDER] = Claim("it searches in the order named, if it reads the annotation")
        wrong = inversion(model.program, self.case.topic.order, phases, solutions, self.deadline)
        if isinstance(wrong, Inversion) and len(read := list(takewhile(self._reads, phases))) < len(phases):
            wrong = inversion(model.program, self.case.topic.order, read, solutions, self.deadline)
        self.deadline.check()
        if isinstance(wrong, Inversion):
            named = f"{wrong.phase.search} with {wrong.phase.choice}"
            message = f"reads {named}, but its solution number {wrong.number:,} is not the next in that order"
            cost, shown = Cost(judgement.seconds, len(solutions)), oracle.shown(wrong.due)
            claim.violations.append(ModelViolation("search", message, self.case, wrong.due, shown, cost=cost))
        claim.reasons += wrong.reasons if isinstance(wrong, Open) else ()
        claim.is_confirmed = wrong is None

    def _reads(self, phase: Phase) -> bool:
        model = self.case.model
        assert isinstance(model, MiniZincModel)
        preamble = tuple(each for each in model.program if each == Include(WITHOUT_SETS))

        def run(text: str) -> Transcript:
            probe = model.changed((*preamble, *parse(text, "")))
            with probe.on_disk() as files:
                return self._run(probe, files, self.case.asks_all)

        key = self.spec, preamble, self.case.asks_all, phase.search, phase.choice, phase.in_sequence
        if key not in _read:
            _read[key] = reads(phase, run)
        return _read[key]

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
    words = ("set_l", "creasing", "lex", "<", ">", "min", "max")
    return any(word in name for name in case.model.features for word in words)
