"""One task of a solver's audit: many cases in one call, and finding out why an answer to them is wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from math import ceil
from typing import NamedTuple

from propagators.formats.writer import CannotState
from propagators.model import Instance, IntDomain, Multiset, Target, Var
from propagators.model.layout import all_places
from verify.engine.audit.batch import LATER_PERIOD, Audited, Auditor, Batch
from verify.engine.findings.finding import Finding
from verify.engine.findings.keeper import report_sighting
from verify.engine.generation.case import Case
from verify.engine.generation.packed import LAP, Packed, packed_lap
from verify.engine.judging.coverage import SATISFIABLE
from verify.engine.judging.dialogue import Answer
from verify.engine.runs.sampling import Sample
from verify.engine.runs.settings import Settings
from verify.engine.subjects.base import Listing
from verify.engine.subjects.blackbox.packs import Pack
from verify.engine.subjects.blackbox.solver import BlackBox
from verify.oracles.frame import Frame

# A solver that tries every assignment never ends on so many cases, and any other needs about one start.
TRIAL_COPIES, TRIAL_SECONDS, TRIAL_SLOWER = 8, 1.5, 10
SMALLER_PART = 0.25  # of a pack that is split
SLACK = 10  # A solver is stopped once it has printed so many times the solutions that a pack has.


class Portion(NamedTuple):
    """The `batch`'s numbers are laps of its target, of which at `most` so many cases are wanted."""

    batch: Batch
    most: int


@dataclass
class PackAudited(Sample):
    """The `spoilers` are targets that had trouble, and would have it in later packs too.

    A pack is a `mishap` if its trouble lay in none of its cases. `findings` are on such packs as a whole.
    """

    audited: dict[Target, Audited] = field(default_factory=dict)
    spoilers: set[Target] = field(default_factory=set)
    mishaps: int = 0
    is_too_large: bool = False  # for the solver to finish
    findings: list[Finding] = field(default_factory=list)


def run_pack(settings: Settings, portions: Sequence[Portion]) -> PackAudited:
    result = PackAudited(0, audited={x.batch.target: Audited(x.most) for x in portions})
    with result.filled_until(settings.deadline):
        auditors = {x.batch.target: Auditor(x.batch, result.audited[x.batch.target]) for x in portions}
        _Packer(settings, auditors, result).settle([case for each in portions for case in _cases_of(each)])
    return result


def trial_seconds(settings: Settings) -> float:
    """The time that the solver gets for `try_packing`, from what its first calls took."""
    return min(settings.spec.timeout, TRIAL_SECONDS + TRIAL_SLOWER * _solver_of(settings).slowest)


def try_packing(settings: Settings, seconds: float) -> PackAudited:
    """A pack that posts no constraint. It is a mishap if the solver lacks something that packing needs.

    An error is then no finding, since that may be how the solver says so. A wrong answer is one.
    """
    result = PackAudited(0)
    with result.filled_until(settings.deadline):
        n, a, r = IntDomain([1, 2], "n"), Var(ub=[1], name="A"), IntDomain([0, 1], "r")
        frame = Frame(wide := Instance("set_in_reif", (n, a, r), args=["n", "A", "r"]))
        narrow = wide.with_domains([IntDomain([1]), Var(lb=[1], ub=[1]), IntDomain([0])])
        everything = frozenset([*frame.solutions.assignments, *frame.non_solutions.assignments])
        cases = [
            Packed("", Case(wide), frame, (2, Multiset(), 0), (everything,)),
            Packed("", Case(narrow), frame, (1, Multiset([1]), 1), (frozenset([(1, Multiset([1]), 0)]),)),
        ]
        packer, pack = (
            _Packer(settings, {}, result),
            Pack(cases * TRIAL_COPIES, _solver_of(settings).route, posts=False),
        )
        listing = packer.listing(pack, seconds)
        if listing.status != "complete" or pack.wrong_in(listing.solutions):
            result.mishaps = 1
            if listing.status == "complete" or listing.has_crashed:
                packer.convict(pack, listing)
    return result


def _solver_of(settings: Settings) -> BlackBox:
    solver = settings.spec.subject(settings.deadline)
    assert isinstance(solver, BlackBox)
    return solver


def _cases_of(portion: Portion) -> list[Packed]:
    settings, target = portion.batch.settings, portion.batch.target
    source, order = settings.spec.source, settings.expectation(target).other_order
    assert source is not None
    laps = (
        packed_lap(settings.seed, target, x, source, order, settings.deadline) for x in portion.batch.numbers
    )
    return list(islice((case for lap in laps for case in lap), portion.most))


def _smallest_set(packed: Packed) -> int:
    instance = packed.frame.instance
    sets = [*(x.ub for x in instance.domains if isinstance(x, Var)), *all_places(instance.layout)]
    return min((len(each) for each in sets if isinstance(each, Multiset)), default=0)


class _Packer:
    def __init__(self, settings: Settings, auditors: Mapping[Target, Auditor], result: PackAudited) -> None:
        self.settings, self.auditors, self.result = settings, auditors, result
        self.solver = _solver_of(settings)

    def listing(self, pack: Pack, timeout: float | None = None) -> Listing:
        most = SLACK * sum(1 + max(map(len, each.right)) for each in pack.cases)
        return self.solver.solutions_of(pack.writer, self.settings.deadline, most, timeout)

    def settle(self, cases: Sequence[Packed]) -> bool:
        """Judge the cases, but for those of spoilers. Returns whether there was any trouble.

        No case counts on a pack with a wrong answer, since one that cannot rest hides all the others.
        """
        spoilers = self.result.spoilers
        if len(cases := [each for each in cases if each.case.target not in spoilers]) <= 1:
            return any(map(self.is_wrong_alone, cases))
        try:
            listing = self.listing(pack := Pack(cases, self.solver.route))
        except CannotState:
            return self.bisect(cases)
        wrong = pack.wrong_in(listing.solutions)
        is_complete = listing.status == "complete"
        # FlatZinc alone shows a repeat for certain, and only where no variable is hidden.
        may_repeat = listing.repeats_a_solution and self.solver.route.language == "flatzinc"
        if is_complete and not wrong and not may_repeat:
            for each in cases:
                self.count(each)
            return False
        if not listing.timed_out and listing.status != "unfinished":
            self.explain(pack, listing, wrong if is_complete else [])
        elif invents := pack.inventing_in(listing.solutions):
            self.explain(pack, listing, invents)
        elif len(cases) > LAP:  # Bisecting could cost a time-out for each call.
            self.result.is_too_large = True
        else:
            self.result.mishaps += 1
            spoilers.update(each.case.target for each in cases)
        return True

    def explain(self, pack: Pack, listing: Listing, suspects: Sequence[Packed]) -> None:
        """Try a suspect of each target alone, then the parts. If all are right, the pack is the finding."""
        firsts = {each.case.target: each for each in reversed(suspects)}.values()
        are_few = listing.solutions and 2 * len(suspects) <= len(
            pack.cases
        )  # or else one case spoilt them all
        if are_few and any(map(self.is_wrong_alone, firsts)):
            self.settle(pack.cases)
        elif not self.bisect(pack.cases):
            self.result.mishaps += 1
            self.result.spoilers.update(each.case.target for each in pack.cases)
            if suspects or (listing.status == "failed" and not listing.timed_out):
                self.convict(pack, listing)

    def bisect(self, cases: Sequence[Packed]) -> bool:
        """Most cases that spoil a whole pack have a tiny set, so those go into the smaller part."""
        cases = sorted(cases, key=_smallest_set)
        cut = ceil(len(cases) * SMALLER_PART)
        return self.settle(cases[:cut]) | self.settle(cases[cut:])

    def is_wrong_alone(self, packed: Packed) -> bool:
        """It is examined as any case is, and so is the wider instance on which the pack posted it.

        It is counted only if it is wrong, since a suspect that is right goes into another pack.
        """
        auditor, posted = self.auditors[packed.case.target], packed.frame.instance
        for case in dict.fromkeys([packed.case, replace(packed.case, instance=posted)]):
            examination = auditor.examination(case).run()
            if examination.violations or not examination.tally.instances:
                auditor.count(examination, packed.family)
                self.result.spoilers.add(case.target)
                return True
        return False

    def count(self, packed: Packed) -> None:
        """A case whose share of a pack was right. The model had solutions, even if this case has none."""
        auditor, instance = self.auditors[packed.case.target], packed.case.instance
        number = auditor.batch.numbers[0] * LAP + auditor.audited.tally.instances
        examination = auditor.examination(packed.case, number % LATER_PERIOD == LAP)
        auditor.judge.use(packed.frame)
        examination.count_case(Answer(instance.bounds, auditor.judge.about(instance, self.settings.deadline)))
        examination.coverage.count("propagate", SATISFIABLE, True)
        tally = examination.tally
        tally.packed, tally.solutions = 1, len(packed.right[0])
        tally.fixed_non_solutions = int(bool(packed.frame.non_solutions.assignments))
        auditor.count(examination, packed.family)

    def convict(self, pack: Pack, listing: Listing) -> None:
        from verify.engine.findings.models.company import findings_in_company

        spec, order, deadline = self.settings.spec, self.settings.other_order, self.settings.deadline
        for finding in findings_in_company(pack, listing, spec, order, deadline):
            self.result.findings.append(finding)
            report_sighting(finding)
