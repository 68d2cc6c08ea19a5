"""Two subjects side by side: which prunes more, with an instance that separates them each way."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Literal

from propagators.model import Constraint, Instance, Kind, Result, to_json
from propagators.model.files import Json
from verify.audit.presentation import pair_key, pair_name
from verify.audit.report import UNFINISHED
from verify.audit.runner import GIVE_UP_AFTER, GIVE_UP_LATER, MORE_TO_TELL, unanswered_call
from verify.budget import Deadline, OutOfBudget
from verify.findings.refine import SHRINK_SECONDS
from verify.findings.shrinking import Shrinker
from verify.generation.case import Case
from verify.generation.families import generate
from verify.judging.coverage import Coverage, sort_of
from verify.judging.truth import Judge
from verify.report.model import Exhibit
from verify.subjects.base import CutOff, Unresponsive
from verify.subjects.spec import Spec

Relation = Literal["equivalent", "weaker", "stronger"]
MOST_TROUBLES = 3
SIDES = ("first", "second")


@dataclass(frozen=True)
class Separation:
    case: Case
    answers: tuple[Result, Result]

    def prunes_more(self, side: int) -> bool:
        """Whether that subject prunes something that the other leaves."""
        return not self.answers[1 - side].within(self.answers[side])


@dataclass
class Comparison:
    """`separations[side]` shows that subject, the first (0) or the second (1), pruning more."""

    specs: tuple[Spec, Spec]
    constraint: Constraint
    kind: Kind
    tally: Counter[str] = field(default_factory=Counter)
    coverage: Coverage = field(default_factory=Coverage)
    separations: dict[int, Separation] = field(default_factory=dict)
    troubles: list[Exhibit] = field(default_factory=list)
    left_open: str = ""
    skipped_in_a_row: int = 0
    shrunk: set[int] = field(default_factory=set)

    def answers(self, instance: Instance, deadline: Deadline) -> Separation | None:
        """Every instance goes through here, so no separation is missed, even one that comes in shrinking."""
        answers = []
        for spec in self.specs:
            if spec.built_in in ("enum", "sat", "smt") and not Judge(spec.built_in).reaches(instance):
                return None
            try:
                answers.append(spec.subject().ask("propagate", instance, deadline))
            except Unresponsive as trouble:
                notes = [("standard error", trouble.stderr.strip())] * bool(trouble.stderr)
                title, message = f"{pair_name(instance)}: not responsive", f"{spec.name} {trouble.reason}."
                self.troubles.append(Exhibit(pair_key(instance), title, message, instance, [], notes))
                return None
            if not answers[-1].decided:
                return None
        seen = Separation(Case(instance), (answers[0], answers[1]))
        for side in (0, 1):
            if seen.prunes_more(side):
                self.separations.setdefault(side, seen)
        return seen

    def observe(self, instance: Instance, deadline: Deadline) -> Separation | None:
        seen = self.answers(instance, deadline)
        self.tally["instances" if seen else "skipped"] += 1
        self.skipped_in_a_row = 0 if seen else self.skipped_in_a_row + 1
        self.tally.update(name for side, name in enumerate(SIDES) if seen and seen.prunes_more(side))
        return seen

    def sample(self, instance: Instance, deadline: Deadline) -> None:
        """Observe a generated instance, count its sort, and shrink what it shows for the first time."""
        seen = self.observe(instance, deadline)
        sort = sort_of("propagate", instance, Judge().exact(instance, deadline))
        self.coverage.count("propagate", sort, seen is not None)
        while waiting := sorted(self.separations.keys() - self.shrunk):
            self.shrunk.add(waiting[0])
            self._shrink(waiting[0], deadline)

    def _shrink(self, side: int, deadline: Deadline) -> None:
        limit = deadline.capped(min(SHRINK_SECONDS, deadline.left / 4))

        def shows(case: Case) -> Separation | None:
            seen = self.answers(case.instance, limit)
            return seen if seen and seen.prunes_more(side) else None

        self.separations[side] = Shrinker(self.separations[side], shows).run()

    @property
    def gave_up(self) -> bool:
        return self.skipped_in_a_row >= (GIVE_UP_LATER if self.tally["instances"] else GIVE_UP_AFTER)

    def wants_more(self, target: float) -> bool:
        if self.gave_up or len(self.troubles) >= MOST_TROUBLES:
            return False
        done = self.tally["instances"]
        if done + self.tally["skipped"] >= target and self.coverage.has_clearly_dodged:
            return False
        return done < target or (done < target + MORE_TO_TELL and self.coverage.too_early_to_tell)

    @property
    def doubts(self) -> list[str]:
        """Why the relation is not established, although some instances were compared."""
        if not self.tally["instances"]:
            return []
        doubts = [f"a subject {gap}" for gap in self.coverage.gaps()]
        if self.gave_up:
            doubts.append(f"a subject took none of the last {self.skipped_in_a_row:,} instances")
        return [*doubts, self.left_open] if self.left_open else doubts

    @property
    def relation(self) -> str:
        """The first subject against the second, on the instances compared."""
        if not self.tally["instances"]:
            return "unsupported" if self.tally["skipped"] else "undecided"
        return [["equivalent", "weaker"], ["stronger", "incomparable"]][0 in self.separations][
            1 in self.separations
        ]

    def verdict(self, expected: Relation | None) -> str:
        """Weaker and stronger both allow equivalent."""
        if self.troubles:
            return "fail"
        if not self.tally["instances"]:
            return self.relation
        if expected is not None and self.relation not in (expected, "equivalent"):
            return "fail"
        return "undecided" if self.doubts else "pass"

    def exhibit(self, side: int) -> Exhibit:
        seen, names = self.separations[side], [spec.name for spec in self.specs]
        instance = seen.case.instance
        title = f"{pair_name(instance)}: {names[side]} prunes more"
        message = f"It prunes something here that {names[1 - side]} leaves."
        return Exhibit(
            pair_key(instance), title, message, instance, list(zip(names, seen.answers, strict=True))
        )

    def to_json(self) -> Json:
        document: Json = {"constraint": self.constraint.name, "kind": self.kind, "relation": self.relation}
        document |= {key: self.tally[key] for key in ("instances", "skipped")}
        for side, name in enumerate(SIDES):
            seen = self.separations.get(side)
            example = seen and {
                "instance": to_json(seen.case.instance),
                "results": list(map(to_json, seen.answers)),
            }
            document[f"{name}_prunes_more"] = {"instances": self.tally[name], "example": example}
        troubles = [
            {"message": each.message, "instance": each.given and to_json(each.given)}
            for each in self.troubles
        ]
        return document | {"unresponsive": troubles, "doubts": self.doubts}


def compare(
    comparisons: Sequence[Comparison],
    seed: int,
    instances: float,
    deadline: Deadline,
    progress: Callable[[int], None] = lambda compared: None,
) -> None:
    """Fill in the comparisons, on generated instances, taking the pairs in turn."""
    budget, busy = deadline.left, comparisons
    for each in comparisons:
        each.left_open = UNFINISHED
    unanswered = ""
    try:
        for number in count():
            if not (busy := [each for each in busy if each.wants_more(instances)]):
                break
            with deadline.enforced():
                for each in busy:
                    deadline.check()
                    each.sample(generate(seed, each.constraint, each.kind, number)[1].instance, deadline)
            progress(number)
    except CutOff as cut:
        unanswered = unanswered_call(cut.waited, budget)
    except OutOfBudget:
        pass
    for each in comparisons:
        each.left_open = UNFINISHED if deadline.stopped else unanswered
