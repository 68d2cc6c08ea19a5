"""Requests to a subject. Every one goes through `Dialogue.ask`, which judges the answer."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from propagators.model import UNDECIDED, Instance, Result
from propagators.model.catalogue import is_users_code
from verify.engine.generation.case import Case, Op, Request
from verify.engine.judging import answers, coverage
from verify.engine.judging.answers import Fault, Truth, Unknown, fault_in, fixes_a_non_solution
from verify.engine.judging.coverage import Coverage, Sort
from verify.engine.judging.judge import Judge
from verify.engine.judging.properties import PRUNING, Exchange, Expectation, Violation
from verify.engine.judging.tally import Tally
from verify.engine.subjects.base import Subject, Unresponsive
from verify.runtime.budget import Deadline, OutOfBudget

FIXED_WRONGLY = "fixed every variable, to values that break the constraint, and did not fail"
IGNORED_A_SIZE = "kept the sizes of the `post`, and accepted values that break those of a later `push`"


class Answer(NamedTuple):
    """`violation` is what is wrong with it, whether or not the run demands that property.

    It is not `settled` if no oracle could tell whether it has a property that the run demands.
    """

    got: Result
    truth: Truth = Truth()
    violation: Violation | None = None
    settled: bool = True

    @property
    def keeps_every_solution(self) -> bool:
        return self.got.decided and (self.violation is None or self.violation.property in PRUNING)


@dataclass
class Dialogue:
    """The requests of one case. It fills `violations`, and tells `on_violation` of each as it is seen.

    `tally` and `coverage` count what was judged and declined. `warning` is an answer that breaks nothing
    that the run demands, but that could make a solver report a false solution, or one solution twice.
    """

    subject: Subject
    judge: Judge
    expectation: Expectation
    case: Case
    deadline: Deadline
    on_violation: Callable[[Violation], None] = lambda violation: None
    violations: list[Violation] = field(default_factory=list)
    warning: Violation | None = None
    tally: Tally = field(default_factory=Tally)
    coverage: Coverage = field(default_factory=Coverage)
    sequence: list[Exchange] = field(default_factory=list)
    history: tuple[Request, ...] = ()
    # The domains that hold in the open dive, at each level. A level is None after a failure.
    trail: list[Instance | None] = field(default_factory=list)
    case_begins: int | None = None  # the place in `sequence` of the case's own first request
    follows_sizes: bool = False  # see `as_understood`

    def demands(self, name: str) -> bool:
        return self.expectation.demands(name, self.case.instance)

    def ask(self, op: Op, given: Instance, sort: Sort | None = None, known: Truth | None = None) -> Answer:
        """For a "pop", `given` has the domains that must hold again. `known` is as in `Judge.truth`."""
        self.sequence.append((op, given, None))
        got = self.subject.ask(op, given, self.deadline)
        self.sequence[-1] = (op, given, got)
        if got.decided:
            judged = self.as_understood(op, given, got)
            answer = self.judge_pop(judged, got) if op == "pop" else self.judge_answer(op, judged, got, known)
            right = answer.truth.exact
        else:
            answer, right = Answer(got), UNDECIDED
            if op in ("propagate", "push") and self.judge.reaches(given):
                right = self.judge.exact(given, self.deadline)
        if op == "pop":
            sort = coverage.POP_AFTER_FAILURE if self.trail[-1] is None else coverage.POP
        elif op != "post" and sort is None:
            sort = coverage.sort_of(op, given, coverage.effect_of(given, right))
        self.coverage.count(op, sort, got.decided)
        self.follow_dive(op, given, answer)
        return answer

    def as_understood(self, op: Op, given: Instance, got: Result) -> Instance:
        """The instance by which an answer is judged.

        The sizes of the paper's constraints are a part of the constraint, so a subject may read them only at
        `post`. It is held to the sizes of a `push` once it has shown, in this dive, that it follows them: by
        stating sizes, or by an answer that would lose a solution without them.
        """
        self.follows_sizes = bool(got.sizes) or (self.follows_sizes and op in ("push", "pop"))
        if op in ("post", "propagate") or self.follows_sizes:
            return given
        posted = self.trail[0]
        assert posted is not None
        if (as_posted := posted.with_domains(given.domains)) != given and op == "push":
            fault = fault_in(as_posted, got, self.truth(as_posted, got), "sound")
            self.follows_sizes = isinstance(fault, Fault) and fault.property == "sound"
        if self.follows_sizes:
            return given
        if as_posted != given and got.within(given.bounds) and fixes_a_non_solution(given, got):
            self.warning = self.violation(Fault("stateful", IGNORED_A_SIZE))
        return as_posted

    def truth(self, given: Instance, got: Result, known: Truth | None = None) -> Truth:
        level, deadline = self.expectation.strength, self.deadline.with_grace()
        return self.judge.truth(given, got, level, deadline, self.case.planted, known)

    def judge_pop(self, given: Instance, got: Result) -> Answer:
        is_restored = got.without_sizes() == given.bounds and not answers.widens_a_size(given, got)
        if is_restored and answers.states_more_than_bounds(given, got, UNDECIDED):
            with suppress(OutOfBudget):  # A size may have outlived its level.
                is_restored = self.judge.lost_solution(given, got, self.deadline.with_grace()) is None
        if is_restored:
            return Answer(got)
        not_restored = Fault("stateful", "did not restore the earlier bounds at a pop", given.bounds)
        self.note(wrong_pop := self.violation(not_restored))
        return Answer(got, violation=wrong_pop)

    def judge_answer(self, op: Op, given: Instance, got: Result, known: Truth | None = None) -> Answer:
        """Judge the answer to the last request of `sequence`, and note what is wrong with it."""
        truth = self.truth(given, got, known)
        fault = fault_in(given, got, truth, self.expectation.strength)
        violation = self.violation(fault) if isinstance(fault, Fault) else None
        if violation is not None and op == "propagate":
            self.note(violation)
        elif violation is not None and self.demands(violation.property):
            self.blame_state_or_not(op, violation)
            return Answer(got, truth, violation)
        is_open = isinstance(fault, Unknown) and self.demands(fault.property)
        answer = Answer(got, truth, violation, not is_open)
        if answer.keeps_every_solution and got != truth.exact and fixes_a_non_solution(given, got):
            right = truth.exact if truth.exact.decided else None
            if op == "propagate":
                self.note(wrong := self.violation(Fault("idempotent", FIXED_WRONGLY, right)))
                self.warning = None if self.demands("idempotent") else wrong
            else:  # A solver does not run a propagator again on its own result.
                self.note(wrong := self.violation(Fault("stateful", f"{FIXED_WRONGLY}, at a {op}", right)))
                return Answer(got, truth, wrong)
        return answer

    def blame_state_or_not(self, op: Op, violation: Violation) -> None:
        """A wrong answer in a dive breaks `stateful`, unless `propagate` is wrong in the same way."""
        plain = None
        try:
            plain = self.ask("propagate", violation.given).violation
        finally:
            if plain is None or plain.property != violation.property:
                self.note(replace(violation, property="stateful", message=f"{violation.message}, at a {op}"))

    def follow_dive(self, op: Op, given: Instance, answer: Answer) -> None:
        """A `propagate`, a declined request and a wrong answer each end the dive."""
        wrong = answer.violation is not None and self.demands(answer.violation.property)
        if op == "propagate" or wrong or not answer.got.decided:
            self.trail = []
        elif op == "pop":
            self.trail.pop()
        else:
            level = None if answer.got.failed else given.with_domains(answer.got.domains)
            self.trail = [level] if op == "post" else [*self.trail, level]

    def violation(self, fault: Fault, stderr: str = "") -> Violation:
        """A fault in the answer to the last request, with the least of the case that should show it again."""
        op, given, got = self.sequence[-1]
        requests = tuple((each, asked) for each, asked, _ in self.sequence)
        case, history, sequence = self.case, self.history, tuple(self.sequence[self.case_begins :])
        if op == "propagate" and (self.case_begins is None or len(sequence) == 1 or self.case.dive):
            before = requests[:-1] if self.case_begins is None else case.before
            case, sequence = Case(given, planted=case.planted, before=before, search=case.search), ()
            history += requests[:-1]
        else:
            history += requests[: self.case_begins]
        evidence = Violation(**fault._asdict(), case=case, given=given, got=got)
        return replace(evidence, stderr=stderr, sequence=sequence, history=history)

    def note(self, violation: Violation) -> None:
        if violation.property in PRUNING and violation.given == self.case.instance:
            self.tally.missed[violation.property] = 1
        if self.demands(violation.property):
            self.violations.append(violation)
            self.on_violation(violation)

    def note_crash(self, trouble: Unresponsive) -> None:
        """A subject may share code with the predicate. If that raises on this input too, the error is its."""
        given = self.sequence[-1][1]
        if is_users_code(given.constraint) and self.judge.reaches(given):
            self.judge.exact(given, self.deadline.with_grace())
        self.note(self.violation(Fault("responsive", trouble.reason), trouble.stderr))

    def judge_reply(self, given: Instance, reply: Result | Unresponsive, truth: Truth | None = None) -> bool:
        """Judge a reply to `propagate` that was not got through `ask`: a warm-up's, or one of a sweep's.

        False if it could not be settled.
        """
        self.case_begins = len(self.sequence)
        if isinstance(reply, Unresponsive):
            self.sequence.append(("propagate", given, None))
            self.note_crash(reply)
        elif reply.decided:
            self.sequence.append(("propagate", given, reply))
            return self.judge_answer("propagate", given, reply, truth).settled
        return True

    def judge_warm_ups(self) -> None:
        while self.subject.warm_ups:
            given, reply = self.subject.warm_ups.popleft()
            apart = Dialogue(self.subject, self.judge, self.expectation, Case(given), self.deadline)
            with suppress(OutOfBudget):
                apart.judge_reply(given, reply)
            for violation in apart.violations:
                self.note(violation)
