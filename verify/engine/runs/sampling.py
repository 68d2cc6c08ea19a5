"""When a lane of generated cases has had enough. Audits and comparisons follow the same rules."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from propagators.model import Target
from verify.engine.generation.rounds import ROUND
from verify.engine.judging.coverage import Coverage
from verify.engine.judging.tally import Tally
from verify.engine.runs.record import UNFINISHED
from verify.engine.runs.runner import Job, Lane, collector_paused
from verify.engine.subjects.base import CutOff
from verify.runtime.budget import Deadline, OutOfBudget

# Cases in a row of which none could be judged, after which a target is given up.
GIVE_UP_AFTER, GIVE_UP_LATER = 100, 2000  # if none was ever judged; if some were
MORE_TO_TELL = 2000  # cases past those wanted, to tell whether a sort of case is dodged or missing
SUSPICIOUS_WAIT = 2.0  # seconds; or half of a shorter budget


@dataclass
class Sample:
    """What came of a batch of `cases`.

    `cut_off_after` is the seconds that an unusually slow call had taken when the budget ended it.
    """

    cases: int
    tally: Tally = field(default_factory=Tally)
    coverage: Coverage = field(default_factory=Coverage)
    cut_off_after: float = 0.0

    @contextmanager
    def filled_until(self, deadline: Deadline) -> Iterator[None]:
        """Around the work of a task, which the budget may end at any point."""
        try:
            with collector_paused(), deadline.enforced():
                yield
        except OutOfBudget as end:
            self.cut_off_after = end.waited if isinstance(end, CutOff) else 0.0


S = TypeVar("S", bound=Sample)


class SamplingLane(Lane[S]):
    """Draws batches of cases until `wanted` are judged, and adds their counts to `tally` and `coverage`."""

    batch_size = ROUND

    def __init__(self, target: Target, wanted: float, tally: Tally, coverage: Coverage) -> None:
        super().__init__()
        self.target, self.wanted, self.tally, self.coverage = target, wanted, tally, coverage
        self.drawn = self.extra = 0  # ordinary cases; and of those, the ones past those wanted
        self.under_way = self.examined = self.unjudged_in_a_row = 0  # ordinary and quick ones alike
        self.cut_off_after = 0.0

    @abstractmethod
    def task_for(self, numbers: range) -> Callable[[], S]: ...

    @abstractmethod
    def take(self, sample: S) -> Iterable[Job]:
        """Called before the sample's counts are added."""

    @property
    def is_hopeless(self) -> bool:
        """Whether the subject gives so much trouble that more cases would only cost time."""
        return False

    def lacks_evidence(self) -> str:
        """What a pass would need, and the cases so far have not shown. Drawing goes on until they have."""
        tally = self.tally
        if not tally.instances:
            return ""
        if not tally.pruned + tally.consistent:
            return "no instance judged had a solution, so soundness was not tested"
        if self.target.constraint.always_holds:
            return ""
        if not tally.fixed_non_solutions:
            return "no instance judged gave the subject a non-solution to reject, so checking was not tested"
        return "" if tally.failed else "every instance judged had a solution, so failing was not tested"

    @property
    def too_early_to_tell(self) -> bool:
        return self.coverage.too_early_to_tell or bool(self.lacks_evidence())

    @property
    def gave_up(self) -> bool:
        return self.unjudged_in_a_row >= (GIVE_UP_LATER if self.tally.instances else GIVE_UP_AFTER)

    @property
    def lacking(self) -> float:
        """How many more cases are wanted, if all those under way are judged."""
        return self.wanted - self.tally.instances - self.under_way

    def wants_more(self) -> bool:
        if self.gave_up or self.is_hopeless:
            return False
        if self.examined >= self.wanted and self.coverage.has_clearly_dodged:
            return False  # Making up for all that it declined would take long, and could not give a pass.
        if self.lacking > 0:
            return True
        return not self.is_waiting and self.extra < MORE_TO_TELL and self.too_early_to_tell

    def next_task(self) -> Callable[[], S] | None:
        if not self.wants_more():
            return None
        size = int(min(self.batch_size, self.lacking)) if self.lacking > 0 else self.batch_size
        if self.lacking <= 0:
            self.extra += size
        return self.draw(size)

    def draw(self, size: int) -> Callable[[], S]:
        self.drawn += size
        self.under_way += size
        return self.task_for(range(self.drawn - size, self.drawn))

    def count(self, result: S) -> Iterable[Job]:
        jobs = list(self.take(result))
        self.tally.add(result.tally)
        self.coverage.add(result.coverage)
        self.examined += result.cases
        self.under_way -= result.cases
        self.unjudged_in_a_row = 0 if result.tally.instances else self.unjudged_in_a_row + self.batch_size
        self.cut_off_after = max(self.cut_off_after, result.cut_off_after)
        return jobs

    def left_open(self, deadline: Deadline, budget: float) -> str:
        """When the run has ended: why the lane cannot pass, or an empty string."""
        if deadline.stopped or self.is_waiting:
            return UNFINISHED
        if self.cut_off_after and self.cut_off_after >= min(SUSPICIOUS_WAIT, budget / 2):
            return (
                f"a call was still unanswered after {self.cut_off_after:.1f} s when the budget ended; "
                "a longer --budget or a shorter --timeout would show whether it hangs"
            )
        if self.gave_up and self.tally.instances:
            return f"the subject took none of the last {self.unjudged_in_a_row:,} instances"
        return self.lacks_evidence()
