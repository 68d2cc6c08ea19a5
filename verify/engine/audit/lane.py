"""Running an audit: one lane of batches for each target."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import count, islice
from math import inf

from propagators.model import Instance, Target
from propagators.model.catalogue import is_catalogued
from verify.engine.audit.batch import Audited, Batch, run_batch
from verify.engine.audit.pack import Portion
from verify.engine.audit.packing import PackingLane
from verify.engine.audit.quick import Pace, quick_cases_a_round
from verify.engine.findings.finding import Finding
from verify.engine.findings.keeper import Keeper
from verify.engine.findings.refine import SHRINK_SECONDS
from verify.engine.generation.models import ALONE
from verify.engine.generation.rounds import ROUND
from verify.engine.judging.tally import Tally
from verify.engine.runs.record import Audit, Status, smaller_warning
from verify.engine.runs.refining import refine_those_set_aside, refinement
from verify.engine.runs.runner import Job, run
from verify.engine.runs.sampling import SamplingLane
from verify.engine.runs.settings import Settings
from verify.engine.workers import Workers
from verify.runtime.budget import Deadline
from verify.runtime.wording import counted

# With no budget, a target stops when crashes and hangs have cost it so long, or so many models timed out.
LOST_SECONDS, MOST_TIME_OUTS = 30.0, 3
SPARE_SECONDS = 2.0  # of a budget, which are enough to shrink most findings
SPARE_SHARE = 0.1  # of a short budget, at most; twice that where findings must be told from known ones
MOST_RIVALS = 4  # One finding may take this part of what is left, or more if fewer targets are waiting.
SOLVER_BATCH = 5  # models; each starts a process, so the targets take turns in short batches
FEWEST_PACKED = 16  # instances of a target; in a shorter audit, most would need a call of their own anyway
# A solver that declines this many models, and four for each that it answers, will not come to a pass.
DECLINED_AT_LEAST, DECLINED_TO_ONE = 10, 4


class _AuditLane(SamplingLane[Audited]):
    """`rivals` is the number of lanes that share the budget, this one included."""

    def __init__(
        self,
        audit: Audit,
        settings: Settings,
        keeper: Keeper,
        wanted: float,
        given: Sequence[Instance],
        rivals: int,
    ) -> None:
        wanted = len(given) or wanted + audit.tally.instances
        super().__init__(audit.target, wanted, audit.tally, audit.coverage)
        self.audit, self.settings, self.keeper = audit, settings, keeper
        self.given, self.rivals = given, rivals
        self.sampling = replace(settings, deadline=_end_of_sampling(settings.deadline, keeper))
        self.known = set(audit.known)
        self.lost_seconds, self.pace = 0.0, Pace()

    @property
    def lacking(self) -> float:
        return len(self.given) - self.drawn if self.given else super().lacking

    def wants_more(self) -> bool:
        return self.lacking > 0 if self.given else super().wants_more()

    @property
    def is_hopeless(self) -> bool:
        always_crashes = self.tally.unresponsive == self.tally.instances >= ROUND
        return always_crashes or (self.lost_seconds >= LOST_SECONDS and self.wanted < inf)

    def lacks_evidence(self) -> str:
        """Given instances pass on their own answers, and a fault may leave no answers to count."""
        if self.given or self.known:
            return ""
        if (lack := super().lacks_evidence()) and not is_catalogued(self.audit.target.constraint):
            # A search may never reach a predicate's rare side.
            return f"{lack}; state the values that its parameters may take, or give instance files"
        return lack

    def task_for(self, numbers: range) -> Callable[[], Audited]:
        given, quick = self.given[numbers.start : numbers.stop], self.quick_cases()
        after = self.examined + self.under_way - len(numbers)
        self.under_way += quick
        return partial(run_batch, self.batch(self.cases_for(numbers), after, given, quick))

    def cases_for(self, numbers: range) -> Sequence[int]:
        """The numbers of the cases that are drawn in these places."""
        return numbers

    def batch(
        self, numbers: Sequence[int], after: int, given: Sequence[Instance] = (), quick: int = 0
    ) -> Batch:
        known, apart = frozenset(self.known), self.keeper.tells_faults_apart
        return Batch(self.sampling, self.audit.target, numbers, given, known, after, quick, apart)

    def refinement(self, finding: Finding) -> Job:
        deadline = self.settings.deadline
        limit = deadline.capped(max(deadline.left / min(self.rivals, MOST_RIVALS), SPARE_SECONDS))
        return refinement(finding, self.keeper, self.settings.judge(thorough=bool(self.given)), limit)

    def quick_cases(self) -> int:
        """How many to add to the next batch. Tables judge them, so a choice of oracle rules them out."""
        if self.given or self.settings.oracle is not None:
            return 0
        if self.wanted == inf:
            return self.pace.quick_cases()
        return int(max(0, min(quick_cases_a_round(self.wanted), self.lacking)))

    def status_of(self, tally: Tally) -> Status:
        """What became of a given instance that was counted so. Its findings are the whole audit's."""
        return "pass" if tally.instances else "unsupported" if tally.unsupported else "undecided"

    def take(self, sample: Audited) -> Iterator[Job]:
        self.audit.warning = smaller_warning(self.audit.warning, sample.warning)
        self.audit.given |= {number: self.status_of(tally) for number, tally in sample.given.items()}
        self.lost_seconds += sample.lost_seconds
        self.pace.add(sample.seconds, sample.quick_seconds, sample.tally.quick)
        keeper = self.keeper
        for seen in sample.sightings.values():
            finding = replace(seen, found_after=self.tally.instances + seen.found_after)
            if finding.violation.given.target != self.audit.target:
                keeper.set_aside(finding)
            elif keeper.offer(finding):
                if finding.violation.confirmed:
                    self.known.add(finding.violation.property)
                yield from self.refine(finding)

    def refine(self, finding: Finding) -> Iterator[Job]:
        yield self.refinement(finding)

    @property
    def gave_up(self) -> bool:
        return not self.given and super().gave_up

    def left_open(self, deadline: Deadline, budget: float) -> str:
        missing = sum(self.audit.given.get(i, "undecided") == "undecided" for i in range(len(self.given)))
        no_verdict = f"{missing:,} of the {len(self.given):,} instances given got no verdict"
        return super().left_open(deadline, budget) or (no_verdict if missing else "")


class SolverLane(_AuditLane):
    """A solver's calls are slow, so batches are small, and a target that it refuses is soon given up.

    A search that did not finish counts towards those wanted, since it may still show a fault.
    """

    batch_size = SOLVER_BATCH
    is_packed = False  # whether a `PackingLane` puts its cases into packs
    unrefined: deque[Finding] | None = None  # where its findings wait, while that lane says when to refine

    def refine(self, finding: Finding) -> Iterator[Job]:
        if self.unrefined is None:
            yield from super().refine(finding)
        else:
            self.unrefined.append(finding)

    @property
    def may_be_packed(self) -> bool:
        route = self.settings.spec.route
        return route is not None and route.sort == "all" and not self.given and self.lacking >= FEWEST_PACKED

    @cached_property
    def _taken(self) -> set[int]:
        return set()

    def cases_for(self, numbers: range) -> Sequence[int]:
        """Beside packs, the single calls go to the cases that need them. The others wait."""
        source = self.settings.spec.source
        assert source is not None
        is_choosy = self.is_packed or (self.tally.packed and numbers.start < len(ALONE))
        left = (x for x in count() if x not in self._taken and (not is_choosy or source.needs_a_call(x)))
        self._taken.update(chosen := list(islice(left, len(numbers))))
        return numbers if self.given else chosen

    def portion(self, laps: range, most: int) -> Portion:
        self.under_way += most
        return Portion(self.batch(laps, self.examined + self.under_way - most), most)

    def quick_cases(self) -> int:
        return 0

    @property
    def gave_up(self) -> bool:
        answered = self.tally.instances + self.tally.undecided
        return not self.given and self.tally.unsupported >= max(DECLINED_AT_LEAST, DECLINED_TO_ONE * answered)

    @property
    def lacking(self) -> float:
        if self.given:
            return super().lacking
        calls = inf if self.is_packed else self.settings.most_calls + self.tally.unsupported - self.drawn
        return min(super().lacking - self.tally.undecided, calls)

    @property
    def is_hopeless(self) -> bool:
        """One unfinished search already rules out a pass, and each that runs out of time is costly."""
        return super().is_hopeless or (self.tally.timed_out >= MOST_TIME_OUTS and self.wanted < inf)

    @property
    def too_early_to_tell(self) -> bool:
        return super().too_early_to_tell and not (self.tally.undecided or self.audit.is_lacking())

    def status_of(self, tally: Tally) -> Status:
        if tally.beyond_oracles and not self.settings.samples_suffice:
            return "undecided"
        return super().status_of(tally)

    def left_open(self, deadline: Deadline, budget: float) -> str:
        tally = self.tally
        if unfinished := tally.said("unfinished"):
            models = counted(unfinished, "model")
            return f"the solver did not finish its search on {models}, or cannot list all solutions"
        if self.gave_up:
            models = counted(tally.declined + tally.instances, "model")
            return f"the solver declined {tally.declined:,} of {models}"
        return super().left_open(deadline, budget)


def _end_of_sampling(deadline: Deadline, keeper: Keeper) -> Deadline:
    """Sampling leaves some of the budget to shrink what it finds last, and to tell that from old faults."""
    share = SPARE_SHARE * deadline.left if deadline.at < inf else 0
    spare = min(SHRINK_SECONDS, 2 * share) if keeper.tells_faults_apart else min(SPARE_SECONDS, share)
    return replace(deadline, at=deadline.at - spare)


def run_audits(
    settings: Settings,
    audits: Sequence[Audit],
    instances: float | Mapping[Target, float],
    pool: Workers,
    keeper: Keeper,
    given: Mapping[Target, Sequence[Instance]] | None = None,
    progress: Callable[[int], None] = lambda judged: None,
) -> None:
    """Fill in each audit, from its given instances or else from at least `instances` generated ones.

    The findings go to `keeper`.
    """
    deadline, budget = settings.deadline, settings.deadline.left
    until = _end_of_sampling(deadline, keeper)
    make = _AuditLane if settings.spec.route is None else SolverLane
    wanted = instances if isinstance(instances, Mapping) else {audit.target: instances for audit in audits}
    lanes = [
        make(audit, settings, keeper, wanted[audit.target], (given or {}).get(audit.target, ()), len(audits))
        for audit in audits
    ]
    pool.listener = keeper.keep

    def show() -> None:
        progress(sum(audit.tally.instances for audit in audits))

    jobs = list[Job]()
    if packed := [lane for lane in lanes if isinstance(lane, SolverLane) and lane.may_be_packed]:
        run([packing := PackingLane(packed)], pool, until, show)
        jobs = packing.close()
    run(lanes, pool, until, show, jobs)
    refine_those_set_aside(keeper, settings, pool)
    for lane in lanes:
        lane.audit.left_open = lane.left_open(deadline, budget)
