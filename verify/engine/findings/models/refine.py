"""From a finding on a whole model as first seen to one worth reading: repeated, blamed and shrunk."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

from propagators.formats.flatzinc.model import FlatZincModel
from propagators.formats.written import Written
from propagators.model import InputError
from verify.engine.findings.finding import Finding, Repeats
from verify.engine.findings.fingerprint import Fingerprint
from verify.engine.findings.models.blame import blamed
from verify.engine.findings.models.causes import SET_COMPARISON, Cause, symptom_in
from verify.engine.findings.models.finding import ModelFinding
from verify.engine.findings.models.flatzinc_cuts import by_variable
from verify.engine.findings.models.flatzinc_shrinking import FEW, FlatZincShrinking
from verify.engine.findings.models.minizinc_shrinking import MiniZincShrinking
from verify.engine.findings.models.right_answer import right_answer
from verify.engine.findings.refine import Refined
from verify.engine.findings.shrinker import Shrinker
from verify.engine.generation.model_case import ModelCase
from verify.engine.judging.models.claims import Effort
from verify.engine.judging.models.examination import MOST_SOLUTIONS, ModelExamination
from verify.engine.judging.models.judgement import ModelViolation
from verify.oracles.models.question import assignments_of
from verify.runtime.budget import Deadline, OutOfBudget
from verify.runtime.startup import describe_internal_error
from verify.runtime.wording import counted

SHRINK_SHARE = 0.9  # of the time that is left, so that the right answer can still be worked out
BLAME_SECONDS, BLAME_SHARE = 20.0, 0.25  # to judge the solver on its FlatZinc, which may be hard
RIGHT_ANSWER_SECONDS = 3.0
TRIES = 3  # of the shrunk model, to see whether the fault shows every time
PATIENCE = 2.0  # seconds for the oracle on a candidate, and for the solver beyond what it took at first
SLOWER = 3  # A candidate may take the solver so many times as long as the first model did.
FEWEST_READ = 300  # solutions of a candidate; one with many more than the first model is of no use
QUICKEST_HANG, HANG_SHARE = 1.0, 0.15  # seconds, and of the time-out: a candidate that takes longer may hang
STEADY_SMALL = 5  # constraints; a model with more is tried again with all its solutions asked for


def refine_model(
    first: Finding,
    deadline: Deadline,
    old_faults: Sequence[Fingerprint] | None = None,
    progress: Callable[[str], None] = lambda remark: None,
    timeout: float | None = None,
) -> Refined:
    """Whatever goes wrong here, the finding comes back, as far as it had got."""
    assert isinstance(first, ModelFinding)
    work = _Refinement(
        first, deadline.capped(SHRINK_SHARE * deadline.left), progress, timeout or first.spec.timeout
    )
    work.old_faults = old_faults or ()
    try:
        with suppress(OutOfBudget):
            work.run()
        limit = Deadline.after(min(RIGHT_ANSWER_SECONDS, max(deadline.left, 0) + RIGHT_ANSWER_SECONDS / 10))
        with suppress(OutOfBudget), limit.enforced():
            seen = work.best.violation
            work.best = replace(work.best, right=right_answer(replace(seen.case, hint=seen.values), limit))
    except Exception as error:
        work.failed(error)
    return Refined(work.best, fingerprint=None if old_faults is None else work.best.fingerprint)


class _Refinement:
    def __init__(
        self, first: ModelFinding, deadline: Deadline, progress: Callable[[str], None], timeout: float
    ) -> None:
        self.best, self.deadline, self.progress = replace(first, first=first.violation), deadline, progress
        self.timeout, self.most, self.attempts = timeout, float(MOST_SOLUTIONS), 0
        self.patience = inf
        self.old_faults: Sequence[Fingerprint] = ()

    def failed(self, error: Exception) -> None:
        cause = str(error) if isinstance(error, InputError) else describe_internal_error(error)
        self.best = replace(self.best, shrunk=False, note=f"shrinking stopped early: {cause}")

    def examined(self, case: ModelCase) -> ModelExamination:
        """A lost solution stays one as the model is cut, so a large model needs no search for it."""
        sought = self.best.violation.property
        searches = sought == "checking" or case.model.size[0] <= FEW or self.patience == inf
        effort = Effort(self.patience, sought, searches)
        examination = ModelExamination(
            self.best.spec, case, self.deadline, effort, self.timeout, self.most
        ).run()
        if not examination.judgement.violations:
            self.deadline.check()
        return examination

    def same_in(self, examination: ModelExamination) -> ModelViolation | None:
        seen = self.best.violation
        alike = (x for x in examination.judgement.violations if x.property == seen.property)
        return next((x for x in alike if symptom_in(x) == symptom_in(seen)), None)

    def has_slipped(self, before: ModelViolation, after: ModelViolation) -> bool:
        """A solution may break a constraint of an old fault and another. Then that other must stay broken."""
        if before.case.is_drawn:  # A cut may put in the operator of an old cause.
            was, now = (Cause.behind(each, self.best.orders) for each in (before, after))
            return any(each.needs and each.matches(now) and not each.matches(was) for each in self.old_faults)
        model, known = before.case.model, frozenset[str]().union(*(each.needs for each in self.old_faults))
        is_exact = bool(known) and isinstance(model, FlatZincModel) and not model.hides_variables
        return is_exact and bool(before.broken() - known) and after.broken() <= known

    def again(self) -> ModelViolation | None:
        """One more try of the smallest model so far, as one file."""
        seen = self.best.violation
        case = replace(seen.case, model=replace(seen.case.model, files=()), hint=seen.values)
        return self.same_in(self.examined(case))

    def run(self) -> None:
        seen = self.best.violation
        if seen.case.output is not None:
            return self.shrink_a_saved_answer()
        if seen.case.is_drawn:
            return self.shrink_a_drawn_model()
        self.timeout = min(self.timeout, PATIENCE + SLOWER * seen.cost.seconds)
        self.most = max(FEWEST_READ, 2 * seen.cost.solutions)
        if seen.case.model.files and not isinstance(seen.case.model, FlatZincModel):
            self.progress("trying the model and its data as one file")
            if (alone := next(filter(None, (self.again() for _ in range(TRIES))), None)) is None:
                note = "it was not shrunk, since it did not show again on the model as one file"
                self.best = replace(self.best, repeats=Repeats(0, TRIES), note=note)
                return None
            self.best = replace(self.best, violation=alone)
        self.patience = PATIENCE
        self.blame()
        self.shrink()
        if self.best.blame and self.best.blame.culprit == "unknown":
            self.blame()
            self.shrink()
        if not self.best.note and not self.deadline.passed:
            self.repeat()
        return None

    def repeat(self, tries: int = TRIES) -> None:
        self.best = replace(self.best, shrunk=True)
        shown = sum(self.again() is not None for _ in range(tries))
        self.best = replace(self.best, repeats=Repeats(shown, tries))

    def shrink_a_drawn_model(self) -> None:
        """It stays MiniZinc, so that only our evaluator judges it. One of an old cause gets no more work."""
        first, timeout = self.best, self.timeout
        if is_hang := first.violation.cost.seconds >= timeout:
            self.timeout = min(timeout, max(QUICKEST_HANG, HANG_SHARE * timeout))
            try:
                self.shrink()
            finally:  # A candidate that was only slow must not stand.
                shrunk, self.best, self.timeout = self.best, first, timeout
            if (seen := self.same_in(self.examined(shrunk.violation.case))) is not None:
                self.best = replace(shrunk, violation=seen)
        else:
            self.timeout = min(timeout, PATIENCE + SLOWER * first.violation.cost.seconds)
            self.shrink()
        self.deadline.check()
        self.best = replace(self.best, shrunk=not self.best.note)
        seen = self.best.violation
        if seen.property not in ("responsive", "search") and SET_COMPARISON in self.best.fingerprint.needs:
            orders = ModelExamination(first.spec, seen.case, self.deadline).run().orders
            self.best = replace(self.best, right_in=orders)
        if not (is_hang or self.best.note or any(map(self.best.may_be_of, self.old_faults))):
            self.repeat()
            if seen.property != "search":
                self.blame()

    def blame(self) -> None:
        """Where the solver is at fault, the finding goes on as one on its FlatZinc."""
        if not isinstance(self.best.violation.case.model, FlatZincModel):
            self.progress("telling the compiler's fault from the solver's")
            limit = self.deadline.capped(min(BLAME_SECONDS, BLAME_SHARE * self.deadline.left))
            with suppress(OutOfBudget):
                blame, flat = blamed(self.best.violation, self.best.spec, limit, self.timeout)
                flat = None if self.best.violation.case.is_drawn else flat
                self.best = replace(self.best, blame=blame, violation=flat or self.best.violation)

    def shrink_a_saved_answer(self) -> None:
        """With no solver to ask, only an invented solution can be shrunk: to what it breaks."""
        seen = self.best.violation
        if seen.property != "checking":
            self.best = replace(
                self.best, note="it takes a solver to shrink this; name one in place of --solution"
            )
            return
        model, self.patience = seen.case.model, PATIENCE
        values = by_variable(model.items, seen.values) if isinstance(model, FlatZincModel) else seen.values
        self.best = replace(self.best, violation=replace(seen, values=values))
        self.shrink()
        self.best = replace(self.best, shrunk=not (self.best.note or self.deadline.passed))

    def shrink(self) -> None:
        case = self.best.violation.case
        self.shrink_with(case.asks_all)
        case = self.best.violation.case
        is_invented = self.best.violation.property == "checking" and case.output is None
        if is_invented and not case.asks_all and case.model.size[0] > STEADY_SMALL:
            self.shrink_with(asks_all=True)  # As constraints go, the first solution may become a right one.
        case = replace(self.best.violation.case, asks_all=False, hint=self.best.violation.values)
        may_do_with_one = self.best.violation.case.asks_all and self.best.violation.property != "search"
        if may_do_with_one and (alone := self.same_in(self.examined(case))):
            self.best = replace(self.best, violation=alone)

    def shrink_with(self, asks_all: bool) -> None:
        start = self.best.violation

        def shows(model: Written) -> ModelViolation | None:
            self.attempts += 1
            left = counted(shrinker.current.size[0], "constraint")
            self.progress(f"shrinking: {left} left after {counted(self.attempts, 'attempt')}")
            case = replace(start.case, model=model, asks_all=asks_all, hint=shrinker.best.values)
            if case.output is not None:
                case = replace(case, output=_as_output(start, model))
            try:
                found = self.same_in(self.examined(case))
            except InputError:  # A cut has made the model invalid.
                return None
            return None if found is None or self.has_slipped(shrinker.best, found) else found

        def cut(_: object) -> None:
            (FlatZincShrinking if isinstance(start.case.model, FlatZincModel) else MiniZincShrinking)(
                shrinker
            ).run()

        shrinker = Shrinker[Written, ModelViolation](start, shows, lambda x: x.case.model, lambda x: x.size)
        self.best = replace(self.best, violation=shrinker.run(cut))
        if shrinker.failure is not None:
            self.failed(shrinker.failure)


def _as_output(seen: ModelViolation, model: Written) -> str:
    """The invented solution, on the variables that a smaller model still has.

    Its arrays may have been cut.
    """
    is_flat = isinstance(model, FlatZincModel)
    kept = {
        x: v for x, v in seen.values.items() if model.declares(x) and not (is_flat and isinstance(v, tuple))
    }
    return "\n".join([*assignments_of(kept), "----------", ""])
