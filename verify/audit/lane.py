"""Running an audit: one lane of batches for each target."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import inf

from propagators.model import Constraint, Instance, Target
from verify.audit.batch import Audited, Batch, run_batch
from verify.audit.quick import Pace, quick_cases_a_round
from verify.budget import Deadline
from verify.engine.record import Audit, smaller_warning
from verify.engine.refining import refine_those_set_aside, refinement
from verify.engine.runner import Job, run
from verify.engine.sampling import SamplingLane
from verify.engine.settings import Settings
from verify.findings.keeper import Keeper
from verify.generation.source import ROUND
from verify.report.model import counted
from verify.workers import Workers

LOST_SECONDS = 30.0  # spent on crashes and hangs, after which a target with no budget stops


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
        super().__init__(len(given) or wanted, audit.tally, audit.coverage)
        self.audit, self.settings, self.keeper, self.given, self.rivals = (
            audit,
            settings,
            keeper,
            given,
            rivals,
        )
        self.sampling = replace(settings, deadline=_end_of_sampling(settings.deadline))
        self.known = {name for target, name in keeper.known if target == audit.target}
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

    @property
    def too_early_to_tell(self) -> bool:
        return super().too_early_to_tell or (bool(self.one_sided) and not self.known)

    @property
    def one_sided(self) -> str:
        """A search may never reach a predicate's rare side. Soundness or checking then goes untested."""
        tally, constraint = self.tally, self.audit.target.constraint
        if self.given or isinstance(constraint, Constraint) or not tally.instances:
            return ""
        advice = "state the values that its parameters may take, or give instance files"
        if not tally.pruned + tally.consistent:
            return f"no instance judged had a solution of {constraint}, so soundness was not tested; {advice}"
        if not tally.fixed_non_solutions:
            return f"no fixed instance judged broke {constraint}, so checking was not tested; {advice}"
        return ""

    def task_for(self, numbers: range) -> Callable[[], Audited]:
        given, quick = self.given[numbers.start : numbers.stop], self.quick_cases()
        after = self.examined + self.under_way - len(numbers)
        self.under_way += quick
        return partial(
            run_batch,
            Batch(self.sampling, self.audit.target, numbers, given, frozenset(self.known), after, quick),
        )

    def quick_cases(self) -> int:
        """How many to add to the next batch. Tables judge them, so a choice of oracle rules them out."""
        if self.given or self.settings.oracle is not None:
            return 0
        if self.wanted == inf:
            return self.pace.quick_cases()
        return int(max(0, min(quick_cases_a_round(self.wanted), self.lacking)))

    def take(self, sample: Audited) -> Iterator[Job]:
        self.audit.warning = smaller_warning(self.audit.warning, sample.warning)
        self.lost_seconds += sample.lost_seconds
        self.pace.add(sample.seconds, sample.quick_seconds, sample.tally.quick)
        keeper, deadline = self.keeper, self.settings.deadline
        for seen in sample.sightings.values():
            finding = replace(seen, found_after=self.tally.instances + seen.found_after)
            if finding.violation.given.target != self.audit.target:
                keeper.set_aside(finding)
            elif keeper.claim(finding):
                keeper.keep(finding)
                if finding.violation.confirmed:
                    self.known.add(finding.violation.property)
                # With other targets waiting, one finding may not use up what is left.
                limit = deadline.capped(max(deadline.left / min(self.rivals, 4), min(deadline.left, 2)))
                yield refinement(finding, keeper, self.settings.judge(thorough=bool(self.given)), limit)

    @property
    def gave_up(self) -> bool:
        return not self.given and super().gave_up

    def left_open(self, deadline: Deadline, budget: float) -> str:
        missing = max(0, len(self.given) - self.tally.instances - self.tally.unsupported)
        no_verdict = (
            f"{missing:,} of the {len(self.given):,} instances given got no verdict" if missing else ""
        )
        return super().left_open(deadline, budget) or no_verdict or self.one_sided


class _SolverLane(_AuditLane):
    """A solver's calls are slow, so batches are small, and a target that it refuses is soon given up.

    A search that did not finish counts towards those wanted, since it may still show a fault.
    """

    batch_size = 5

    def quick_cases(self) -> int:
        return 0

    @property
    def gave_up(self) -> bool:
        answered = self.tally.instances + self.tally.undecided
        return not self.given and self.tally.unsupported >= max(10, 4 * answered)

    @property
    def lacking(self) -> float:
        return super().lacking - (0 if self.given else self.tally.undecided)

    @property
    def too_early_to_tell(self) -> bool:
        return False

    def left_open(self, deadline: Deadline, budget: float) -> str:
        tally = self.tally
        if unfinished := sum(count for (status, _), count in tally.reasons.items() if status == "unfinished"):
            models = counted(unfinished, "model")
            return f"the solver did not finish its search on {models}, or cannot list all solutions"
        return super().left_open(deadline, budget)


def _end_of_sampling(deadline: Deadline) -> Deadline:
    """Sampling leaves a little of the budget, to shrink what it finds last."""
    return replace(deadline, at=deadline.at - min(2.0, deadline.left / 10))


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
    until = _end_of_sampling(deadline)
    make = _AuditLane if settings.spec.route is None else _SolverLane
    wanted = instances if isinstance(instances, Mapping) else {audit.target: instances for audit in audits}
    lanes = [
        make(audit, settings, keeper, wanted[audit.target], (given or {}).get(audit.target, ()), len(audits))
        for audit in audits
    ]
    pool.listener = keeper.keep
    run(lanes, pool, until, lambda: progress(sum(audit.tally.instances for audit in audits)))
    refine_those_set_aside(keeper, settings, pool)
    for lane in lanes:
        lane.audit.left_open = lane.left_open(deadline, budget)
