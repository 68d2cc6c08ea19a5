"""The properties of a propagator, checked on one case."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from propagators.model import UNDECIDED, Assignment, Instance, Result, satisfies
from propagators.reference import Strength
from verify.budget import Deadline
from verify.generation.case import POP, Case, take
from verify.judging.truth import Judge
from verify.subjects.base import Op, Subject, Unresponsive

Exchange = tuple[Op, Instance, Result | None]

# Only a subject that claims bound consistency must have these. For the others they are counted.
BC_ONLY = ("complete", "idempotent", "monotone")


@dataclass(frozen=True)
class Violation:
    """On `case`, the subject was `given` an instance and answered `got`, which breaks `property`.

    It is not `confirmed` while it rests on the reference's word alone.
    """

    property: str
    message: str
    case: Case
    given: Instance
    got: Result | None = None
    right: Result | None = None
    lost: Assignment | None = None
    stderr: str = ""
    sequence: tuple[Exchange, ...] = ()
    confirmed: bool = True


@dataclass
class Examination:
    """`run` fills `violations`, and counts in `tally` what was seen on the way."""

    subject: Subject
    judge: Judge
    expect: Strength
    case: Case
    deadline: Deadline
    cross_check: bool = False
    violations: list[Violation] = field(default_factory=list)
    tally: Counter[str] = field(default_factory=Counter)
    sequence: list[Exchange] = field(default_factory=list)

    def run(self) -> "Examination":
        try:
            self.prelude()
            if not (self.case.dive and self.dive()):
                self.single()
        except Unresponsive as trouble:
            op, given, _ = self.sequence[-1]
            in_dive = op != "propagate"
            case = self.case if in_dive or self.case.before else Case(given)
            sequence = tuple(self.sequence) if in_dive else ()
            self.violations.append(
                Violation("responsive", trouble.reason, case, given, stderr=trouble.stderr, sequence=sequence)
            )
            self.tally["instances"] = self.tally["unresponsive"] = 1
        return self

    def prelude(self) -> None:
        if self.case.before:
            self.subject.stop()
            try:
                for op, instance in self.case.before:
                    self.subject.ask(op, instance, self.deadline)
            except Unresponsive:
                pass  # A dive with requests cut out can be invalid. That is not the fault sought.

    def ask(self, op: Op, instance: Instance) -> Result:
        self.sequence.append((op, instance, None))
        result = self.subject.ask(op, instance, self.deadline)
        self.sequence[-1] = (op, instance, result)
        return result

    def note(self, violation: Violation) -> None:
        if violation.property in BC_ONLY:
            self.tally[f"not {violation.property}"] = 1
        if self.expect == "bc" or violation.property not in BC_ONLY:
            self.violations.append(violation)

    def faults(self, given: Instance, got: Result, right: Result, count: bool = False) -> Iterator[Violation]:
        """What is wrong with one answer. Where no oracle gave `right`, the planted solution stands in."""
        planted = self.case.planted
        case = Case(given, planted=planted, before=self.case.before)
        violation = Violation("", "", case, given, got, right if right.decided else None)
        planted_holds = not right.decided and planted is not None and satisfies(given, planted)
        lead = None if right.decided else self.judge.lead(given)
        if count:
            full_lead = lead is not None and lead.is_bc
            self.tally["instances" if right.decided or planted_holds or full_lead else "undecided"] = 1
            self.tally["beyond oracles"] = self.tally["instances"] * (not right.decided)

        if not got.within(given.bounds):
            yield replace(violation, property="contracting", message="widened a bound")
            return
        unsound = "failed, though there is a solution" if got.failed else "lost a solution"
        if planted is not None and planted_holds and not got.admits(planted):
            yield replace(violation, property="sound", message=unsound, lost=planted)
            return
        if lead is not None:
            violation = replace(violation, right=lead.result, confirmed=False)
        if (standard := violation.right) is None:
            return
        if (lead is None or lead.is_bc) and not standard.within(got):
            yield replace(violation, property="sound", message=unsound)
        elif standard.failed and not got.failed and given.is_fixed:
            yield replace(
                violation, property="checking", message="accepted fixed variables that break the constraint"
            )
        elif not got.within(standard):
            missed = (
                "did not fail, though there is no solution" if standard.failed else "pruned less than BC does"
            )
            yield replace(violation, property="complete", message=missed)

    def first_answer(self, got: Result) -> Result:
        """Count the case, and give what is right for its instance."""
        instance = self.case.instance
        if not got.decided:
            self.tally[got.status] = 1
            return UNDECIDED
        right = self.judge.exact(instance, self.deadline)
        if right.decided:
            self.tally[
                "failed" if right.failed else "consistent" if right == instance.bounds else "pruned"
            ] = 1
        if right.decided and self.cross_check:
            for name, other in self.judge.second_opinions(instance, self.deadline).items():
                self.tally["cross-checked"] = 1
                if other != right:
                    message = (
                        f"the {name} oracle disagrees with another: a fault in setverify, not in the subject"
                    )
                    self.violations.append(
                        Violation("oracles", message, Case(instance), instance, other, right)
                    )
        return right

    def single(self) -> None:
        instance = self.case.instance
        got = self.ask("propagate", instance)
        right = self.first_answer(got)
        if not got.decided or self.violations:
            return
        broken = list(self.faults(instance, got, right, count=True))
        for violation in broken:
            self.note(violation)
        if any(violation.property not in BC_ONLY for violation in broken):
            return
        if not got.failed and got != instance.bounds:
            self.second_run(got, right)
        if self.case.steps:
            self.narrower_run(got)

    def second_run(self, got: Result, right: Result) -> None:
        """The first answer lost no solution, so the same result is right for it."""
        pruned = self.case.instance.narrowed(got)
        again = self.ask("propagate", pruned)
        if not again.decided:
            return
        for violation in self.faults(pruned, again, right):
            if violation.property not in BC_ONLY:
                self.note(violation)
        if again != got:
            message = "changed its own result on a second run"
            self.note(
                Violation(
                    "idempotent",
                    message,
                    replace(self.case, steps=()),
                    pruned,
                    again,
                    right if right.decided else None,
                )
            )

    def narrower_run(self, got: Result) -> None:
        instance = self.case.instance
        narrower = instance.narrowed(take(self.case.steps[0], instance.bounds))
        if (
            narrower != instance
            and (less := self.ask("propagate", narrower)).decided
            and not less.within(got)
        ):
            message = "gave wider bounds for a narrower input"
            sequence = (self.sequence[0], self.sequence[-1])
            self.note(Violation("monotone", message, self.case, narrower, less, sequence=sequence))

    def dive(self) -> bool:
        """False if the subject keeps no state."""
        instance = self.case.instance
        now = self.ask("post", instance)
        if not now.decided:
            self.sequence.clear()
            return False
        self.tally["dives"] = 1
        if not self.stands(instance, now, self.first_answer(now), count=True) or now.failed:
            return True
        saved: list[Result] = []
        for step in self.case.steps:
            if step != POP and (bounds := take(step, now)) != now:
                saved.append(now)
                given = instance.narrowed(bounds)
                now = self.ask("push", given)
                if not now.decided or not self.stands(given, now, self.judge.exact(given, self.deadline)):
                    break
            if saved and (step == POP or now.failed):
                earlier = instance.narrowed(saved.pop())
                now = self.ask("pop", earlier)
                if now != earlier.bounds:
                    if now.decided:
                        message = "did not restore the earlier bounds at a pop"
                        self.stateful(Violation("", message, self.case, earlier, now, earlier.bounds))
                    break
        return True

    def stands(self, given: Instance, got: Result, right: Result, count: bool = False) -> bool:
        """Whether an answer in a dive is good. State is blamed only if `propagate` does better."""
        for violation in self.faults(given, got, right, count):
            if self.expect != "bc" and violation.property in BC_ONLY:
                if count:
                    self.note(violation)
                continue
            op, so_far = self.sequence[-1][0], list(self.sequence)
            plain = self.ask("propagate", given)
            stateless = list(self.faults(given, plain, right)) if plain.decided else []
            if stateless and stateless[0].property == violation.property:
                self.note(stateless[0])
            else:
                self.sequence = so_far
                self.stateful(replace(violation, message=f"{violation.message}, at a {op}"))
            return False
        return True

    def stateful(self, violation: Violation) -> None:
        self.note(replace(violation, property="stateful", case=self.case, sequence=tuple(self.sequence)))
