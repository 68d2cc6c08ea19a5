"""The tasks of a comparison: putting instances to both subjects, and shrinking one on which they differ."""

from dataclasses import dataclass, field

from propagators.model import Instance, Result, Target
from verify.engine.findings.exhibit import Exhibit
from verify.engine.findings.shrinking import shrink_case
from verify.engine.generation.case import Case
from verify.engine.generation.cases import generate
from verify.engine.judging.coverage import effect_of, sort_of
from verify.engine.judging.judge import Judge
from verify.engine.runs.sampling import Sample
from verify.engine.subjects.base import Unresponsive
from verify.engine.subjects.spec import SubjectSpec
from verify.oracles import ORACLES
from verify.runtime.budget import Deadline

Subjects = tuple[SubjectSpec, SubjectSpec]
MOST_TROUBLES = 3


@dataclass(frozen=True)
class Separation:
    case: Case
    answers: tuple[Result, Result]

    def prunes_more(self, side: int) -> bool:
        """Whether that subject, the first (0) or the second (1), prunes something that the other leaves."""
        return not self.answers[1 - side].within(self.answers[side])


@dataclass
class Observed(Sample):
    """`separations[side]` shows that subject pruning more, and `wins[side]` counts how often it did."""

    separations: dict[int, Separation] = field(default_factory=dict)
    wins: list[int] = field(default_factory=lambda: [0, 0])
    troubles: list[Exhibit] = field(default_factory=list)

    def ask_both(self, subjects: Subjects, instance: Instance, deadline: Deadline) -> Separation | None:
        """Every instance goes through here, so no separation is missed, even one that comes in shrinking."""
        answers = []
        for spec in subjects:
            if spec.built_in in ORACLES and not Judge(spec.built_in).reaches(instance):
                return None
            try:
                answers.append(spec.subject(deadline).ask("propagate", instance, deadline))
            except Unresponsive as trouble:
                notes = [("standard error", trouble.stderr.strip())] if trouble.stderr else []
                title, message = f"{instance.target}: not responsive", f"{spec.name} {trouble.reason}."
                self.troubles.append(Exhibit(instance.target.key, title, message, instance, [], notes))
                return None
            if not answers[-1].decided:
                return None
        seen = Separation(Case(instance), (answers[0], answers[1]))
        for side in (0, 1):
            if seen.prunes_more(side):
                self.separations.setdefault(side, seen)
        return seen

    def observe(self, subjects: Subjects, instance: Instance, deadline: Deadline) -> bool:
        """Compare them on an instance, and count it. False if one of them did not answer."""
        if (seen := self.ask_both(subjects, instance, deadline)) is None:
            self.tally.declined += 1
            return False
        self.tally.instances += 1
        self.wins = [wins + seen.prunes_more(side) for side, wins in enumerate(self.wins)]
        return True


def observe_batch(
    subjects: Subjects, target: Target, seed: int, numbers: range, deadline: Deadline
) -> Observed:
    observed, judge = Observed(len(numbers)), Judge()
    with observed.filled_until(deadline):
        for number in numbers:
            deadline.check()
            _, case, frame = generate(seed, target, number, deadline)
            judge.use(frame)
            effect = effect_of(case.instance, judge.exact(case.instance, deadline))
            is_compared = observed.observe(subjects, case.instance, deadline)
            observed.coverage.count("propagate", sort_of("propagate", case.instance, effect), is_compared)
            observed.tally.count_effect(effect, is_compared)
            if len(observed.troubles) >= MOST_TROUBLES:
                break
    return observed


def shrink_separation(subjects: Subjects, side: int, first: Separation, deadline: Deadline) -> Observed:
    """Its `separations` has the shrunk one, and one for the other side if that came up."""
    observed = Observed(0, separations={side: first})

    def shows(case: Case) -> Separation | None:
        seen = observed.ask_both(subjects, case.instance, deadline)
        return seen if seen and seen.prunes_more(side) else None

    with observed.filled_until(deadline):
        observed.separations[side] = shrink_case(first, shows, deadline).best
    return observed
