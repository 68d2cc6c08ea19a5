"""The lane that packs the cases of a solver's targets together, and gives each a share of single calls."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import ceil, inf
from typing import TYPE_CHECKING

from propagators.model import Target
from verify.engine.audit.batch import Audited
from verify.engine.audit.pack import PackAudited, Portion, run_pack, trial_seconds, try_packing
from verify.engine.findings.finding import Finding
from verify.engine.generation.models import ALONE
from verify.engine.generation.packed import LAP
from verify.engine.runs.runner import Job, Lane

if TYPE_CHECKING:
    from verify.engine.audit.lane import SolverLane

LAPS_A_PACK = 4  # The solver's work for each case grows with their number.
ROUND_OF_PACKS = 8  # With fewer, the workers often wait for a round to end. With more, trouble costs more.
# Packed cases for each single call. Single calls then take about a quarter of the time.
PACKED_TO_ONE = {"flatzinc": 30, "minizinc": 60}
FIRST_CALLS = 2  # single ones that come first, since they show the plainest faults soonest
FIRST_PACKS = 6  # that come before any more, so that a slow solver soon has a verdict on FlatZinc's 21
HEAD_START = 0.15  # of a budget, in which single calls go first, until each target has had each of its turns
# These have no solution at the root, constants alone, a constant outside every domain, and an empty array.
ESSENTIAL_CALLS, ESSENTIAL_SHARE = 4, 0.4  # for each target, and of the time that is left, at most
SURVEY = 0.7  # of a budget, at most, in which findings wait to be shrunk until every target has had a pack
MOST_MISHAPS = 3  # after which no more is packed
SPOILERS_WEIGHT = 5  # A target that is not packed and has no finding gets so many times the single calls.

_Result = PackAudited | tuple[Target, Audited]


def _alone(target: Target, task: Callable[[], Audited]) -> _Result:
    return target, task()


class PackingLane(Lane[_Result]):
    """It draws for the targets' own `lanes` until nothing is left to pack, and they then do the rest.

    With a set number of instances, a round is planned once the last one is counted, whatever the workers.
    """

    def __init__(self, lanes: Sequence[SolverLane]) -> None:
        super().__init__()
        self.lanes = {lane.target: lane for lane in lanes}
        self.settings, self.laps = lanes[0].sampling, dict.fromkeys(self.lanes, 0)
        self.is_endless = any(lane.wanted == inf for lane in lanes)
        deadline, route = self.settings.deadline, self.settings.spec.route
        assert route is not None
        self.packed_to_one = PACKED_TO_ONE[route.language]
        self.head_start = deadline.capped(HEAD_START * deadline.left if self.is_endless else 0)
        self.survey = deadline.capped(SURVEY * deadline.left)
        self.mishaps, self.laps_a_pack, self.tasks = 0, LAPS_A_PACK, self._tasks()
        self.first, self.unrefined = lanes[0], deque[Finding]()
        for lane in lanes:
            lane.is_packed, lane.unrefined = True, self.unrefined

    def next_job(self) -> Job | None:
        """Shrinking one finding takes as long as the first packs of dozens of targets."""
        if self.unrefined and self.survey.passed:
            return self.first.refinement(self.unrefined.popleft())
        return super().next_job()

    def close(self) -> list[Job]:
        """Give the lanes back. Returns the jobs for the findings that still wait."""
        for lane in self.lanes.values():
            lane.unrefined = None
        return list(map(self.first.refinement, self.unrefined))

    def next_task(self) -> Callable[[], _Result] | None:
        return next(self.tasks, None)

    def _tasks(self) -> Iterator[Callable[[], _Result] | None]:
        for _ in range(FIRST_CALLS):
            yield from self._single()
        yield partial(try_packing, self.settings, trial_seconds(self.settings))
        while self.is_waiting:
            yield None
        for lane in self.lanes.values():
            lane.is_packed = not self.mishaps
        while packed := [lane for lane in self.lanes.values() if self._room(lane) > 0]:
            room, fresh = ROUND_OF_PACKS * self.laps_a_pack, [x for x in packed if not self.laps[x.target]]
            chosen = (fresh or sorted(packed, key=lambda lane: self.laps[lane.target]))[:room]
            tasks = self._round(chosen, 1 if fresh else room // len(chosen))
            yield from tasks if self.is_endless else list(tasks)
            if len(fresh) <= room:
                yield from self._essentials() if fresh else ()
                self.survey = self.survey.capped(0)
            while self._is_early() and self.survey.passed:
                yield from self._single()
            while self.is_waiting and not self.is_endless:
                yield None

    def _round(self, packed: Sequence[SolverLane], laps: int) -> Iterator[Callable[[], _Result]]:
        due = 0.0  # single calls
        for number, portions in enumerate(self._packs(packed, laps), 1):
            yield partial(run_pack, self.settings, portions)
            due += sum(each.most for each in portions) / self.packed_to_one
            while number >= FIRST_PACKS and due >= 1:
                due -= 1
                yield from self._single()
        for _ in range(round(due)):
            yield from self._single()

    def _room(self, lane: SolverLane) -> float:
        """How many more packed cases it wants. Its share of single calls is kept free."""
        if not (lane.is_packed and lane.wants_more()):
            return 0
        owed = 0 if self.is_endless else len(ALONE) + ceil(lane.wanted / self.packed_to_one) - lane.drawn
        return lane.lacking - max(owed, 0)

    def _packs(self, lanes: Sequence[SolverLane], laps: int) -> Iterator[list[Portion]]:
        """So many laps of each target. They take turns, so that a pack mixes the constraints."""
        portions, step = list[Portion](), min(laps, ceil(self.laps_a_pack / len(lanes)))
        for lane in list(lanes) * ceil(laps / step):
            if (most := int(min(min(step, self.laps_a_pack) * LAP, self._room(lane)))) <= 0:
                continue
            is_full = sum(each.most for each in portions) >= self.laps_a_pack * LAP
            if is_full or any(each.batch.target == lane.target for each in portions):
                yield portions
                portions = []
            start = self.laps[lane.target]  # A target's last portion has a lap to spare, for cases left out.
            self.laps[lane.target] += step + (most >= self._room(lane))
            portions.append(lane.portion(range(start, self.laps[lane.target]), most))
        if portions:
            yield portions

    def _waiting(self) -> list[SolverLane]:
        return [lane for lane in self.lanes.values() if lane.lacking > 0 and lane.wants_more()]

    def _essentials(self) -> Iterator[Callable[[], _Result]]:
        """Where time may end the run, each target's first few single calls come before any shrinking."""
        deadline, is_timed = self.settings.deadline, self.is_endless or self.settings.most_calls < inf
        until = deadline.capped(ESSENTIAL_SHARE * deadline.left if is_timed else 0)
        while not until.passed and (lanes := [x for x in self._waiting() if x.drawn < ESSENTIAL_CALLS]):
            lane = min(lanes, key=lambda each: each.drawn)
            yield partial(_alone, lane.target, lane.draw(1))

    def _is_early(self) -> bool:
        return not self.head_start.passed and any(lane.drawn < len(ALONE) for lane in self._waiting())

    def _single(self) -> Iterator[Callable[[], _Result]]:
        """One single call, for the target that has had the fewest."""

        def share(lane: SolverLane) -> float:
            return lane.drawn / (1 if lane.is_packed or lane.known else SPOILERS_WEIGHT)

        if lane := min(self._waiting(), key=share, default=None):
            yield partial(_alone, lane.target, lane.draw(1))

    def count(self, result: _Result) -> Iterator[Job]:
        if not isinstance(result, PackAudited):
            yield from self.lanes[result[0]].count(result[1])
            return
        self.mishaps += result.mishaps
        self.laps_a_pack = 1 if result.is_too_large else self.laps_a_pack
        for target, audited in result.audited.items():
            audited.cut_off_after = 0.0  # A pack may well take longer than any call before it.
            lane = self.lanes[target]
            if target in result.spoilers or not (audited.tally.instances or result.is_too_large):
                lane.is_packed = False
            yield from lane.count(audited)
        for lane in self.lanes.values() if self.mishaps >= MOST_MISHAPS else ():
            lane.is_packed = False
        self.unrefined += filter(self.first.keeper.offer, result.findings)
