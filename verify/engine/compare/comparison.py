"""Two subjects side by side: which prunes more, with an instance that separates them each way."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Literal, get_args

from propagators.formats import Json, to_json
from propagators.model import Instance, Target
from verify.engine.compare import observing
from verify.engine.compare.observing import MOST_TROUBLES, Observed, Separation, Subjects
from verify.engine.findings.exhibit import Exhibit
from verify.engine.findings.refine import SHRINK_SECONDS
from verify.engine.judging.coverage import Coverage
from verify.engine.judging.tally import Tally
from verify.engine.runs.record import UNFINISHED, Outcome
from verify.engine.runs.runner import Job, run
from verify.engine.runs.sampling import SamplingLane
from verify.engine.workers import Workers
from verify.runtime.budget import NEVER, Deadline

Relation = Literal["equivalent", "weaker", "stronger"]
RELATIONS: tuple[Relation, ...] = get_args(Relation)
SIDES = ("first", "second")


class Comparison(SamplingLane[Observed]):
    """One target's lane. `separations[0]` shows the first subject pruning more, and `[1]` the second."""

    def __init__(
        self, subjects: Subjects, target: Target, wanted: float = 0, seed: int = 0, deadline: Deadline = NEVER
    ) -> None:
        super().__init__(target, wanted, Tally(), Coverage())
        self.subjects, self.seed, self.deadline = subjects, seed, deadline
        self.separations: dict[int, Separation] = {}
        self.wins = [0, 0]
        self.troubles: list[Exhibit] = []
        self.open_because = UNFINISHED

    @classmethod
    def on_instance(cls, subjects: Subjects, instance: Instance) -> "Comparison":
        """A comparison on one instance as it stands, which is not shrunk."""
        comparison, observed = cls(subjects, instance.target), Observed(1)
        observed.observe(subjects, instance, NEVER)
        comparison.count(observed)
        comparison.open_because = ""
        return comparison

    @property
    def is_hopeless(self) -> bool:
        return len(self.troubles) >= MOST_TROUBLES

    def task_for(self, numbers: range) -> Callable[[], Observed]:
        return partial(observing.observe_batch, self.subjects, self.target, self.seed, numbers, self.deadline)

    def take(self, sample: Observed) -> Iterator[Job]:
        self.troubles += sample.troubles
        self.wins = [mine + more for mine, more in zip(self.wins, sample.wins, strict=True)]
        for side, seen in sorted(sample.separations.items()):
            if side not in self.separations:
                self.separations[side] = seen
                limit = self.deadline.capped(min(SHRINK_SECONDS, self.deadline.left / 4))
                task = partial(observing.shrink_separation, self.subjects, side, seen, limit)
                yield Job(task, partial(self._take_shrunk, side))

    def _take_shrunk(self, side: int, observed: Observed) -> Iterator[Job]:
        self.separations[side] = observed.separations[side]
        return self.take(observed)

    @property
    def doubts(self) -> list[str]:
        """Why the relation is not established, although some instances were compared."""
        if not self.tally.instances:
            return []
        doubts = [f"a subject {gap}" for gap in self.coverage.gaps()]
        return [*doubts, self.open_because] if self.open_because else doubts

    @property
    def relation(self) -> str:
        """The first subject against the second, on the instances compared."""
        if not self.tally.instances:
            return "unsupported" if self.tally.declined else "undecided"
        if 0 in self.separations:
            return "incomparable" if 1 in self.separations else "stronger"
        return "weaker" if 1 in self.separations else "equivalent"

    def outcome(self, expected: Relation | None) -> Outcome:
        """Weaker and stronger both allow equivalent."""
        if self.troubles:
            return Outcome("fail", ())
        if self.relation == "unsupported":
            return Outcome("unsupported", ["a subject declined every instance"])
        if not self.tally.instances:
            return Outcome("undecided", [self.open_because or "nothing was compared"])
        if expected is not None and self.relation not in (expected, "equivalent"):
            return Outcome("fail", ())
        return Outcome("undecided" if self.doubts else "pass", self.doubts)

    def exhibit(self, side: int) -> Exhibit:
        seen, names = self.separations[side], [spec.name for spec in self.subjects]
        title = f"{self.target}: {names[side]} prunes more"
        message = f"It prunes something here that {names[1 - side]} leaves."
        answers = list(zip(names, seen.answers, strict=True))
        return Exhibit(self.target.key, title, message, seen.case.instance, answers)

    def to_json(self) -> Json:
        document: Json = {
            "constraint": self.target.constraint.name,
            "kind": self.target.kind,
            "relation": self.relation,
            "instances": self.tally.instances,
            "skipped": self.tally.declined,
        }
        for side, name in enumerate(SIDES):
            seen = self.separations.get(side)
            example = seen and {
                "instance": to_json(seen.case.instance),
                "results": list(map(to_json, seen.answers)),
            }
            document[f"{name}_prunes_more"] = {"instances": self.wins[side], "example": example}
        troubles = [{"message": x.message, "instance": x.given and to_json(x.given)} for x in self.troubles]
        return document | {"unresponsive": troubles, "doubts": self.doubts}


def run_comparisons(
    comparisons: Sequence[Comparison],
    pool: Workers,
    deadline: Deadline,
    progress: Callable[[int], None] = lambda compared: None,
) -> None:
    budget = deadline.left
    run(comparisons, pool, deadline, lambda: progress(sum(each.tally.instances for each in comparisons)))
    for each in comparisons:
        each.open_because = each.left_open(deadline, budget)
