"""Two subjects side by side: which prunes more, with an instance that separates them each way."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Literal

from propagators.model import Constraint, Instance, Kind, Result, to_json
from propagators.model.files import Json
from verify.audit.presentation import pair_key, pair_name
from verify.audit.runner import GIVE_UP_AFTER
from verify.budget import Deadline, OutOfBudget
from verify.findings.refine import SHRINK_SECONDS
from verify.generation.case import Case
from verify.generation.families import generate
from verify.judging.truth import Judge
from verify.report.model import Exhibit
from verify.subjects.base import Unresponsive
from verify.subjects.spec import Spec

Relation = Literal["equivalent", "weaker", "stronger"]
MOST_TROUBLES = 3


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
    separations: dict[int, Separation] = field(default_factory=dict)
    troubles: list[Exhibit] = field(default_factory=list)

    def answers(self, instance: Instance, deadline: Deadline) -> Separation | None:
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
        return Separation(Case(instance), (answers[0], answers[1]))

    def observe(self, instance: Instance, deadline: Deadline, shrink: bool = True) -> None:
        seen = self.answers(instance, deadline)
        self.tally["instances" if seen else "skipped"] += 1
        for side, name in enumerate(("first", "second")):
            if seen and seen.prunes_more(side):
                self.tally[name] += 1
                if side not in self.separations:
                    self.separations[side] = self._shrunk(seen, side, deadline) if shrink else seen

    def _shrunk(self, first: Separation, side: int, deadline: Deadline) -> Separation:
        from verify.findings.shrinking import Shrinker

        limit = deadline.capped(min(SHRINK_SECONDS, deadline.left / 4))

        def shows(case: Case) -> Separation | None:
            seen = self.answers(case.instance, limit)
            return seen if seen and seen.prunes_more(side) else None

        return Shrinker(first, shows).run()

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
        return "pass" if expected is None or self.relation in (expected, "equivalent") else "fail"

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
        for side, name in enumerate(("first", "second")):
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
        return document | {"unresponsive": troubles}


def compare(
    comparisons: Sequence[Comparison],
    seed: int,
    instances: float,
    deadline: Deadline,
    progress: Callable[[int], None] = lambda compared: None,
) -> None:
    """Fill in the comparisons, on generated instances, taking the pairs in turn."""
    with suppress(OutOfBudget):
        for number in count():
            comparisons = [
                each
                for each in comparisons
                if each.tally["instances"] < instances
                and each.tally["skipped"] < GIVE_UP_AFTER * (1 + each.tally["instances"])
                and len(each.troubles) < MOST_TROUBLES
            ]
            if not comparisons:
                return
            deadline.check()
            for each in comparisons:
                each.observe(generate(seed, each.constraint, each.kind, number)[1].instance, deadline)
            progress(number)
