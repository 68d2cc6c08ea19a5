"""What is found out about a solver before its audit: its sort, whether it runs, and how it orders sets."""

from collections.abc import Sequence
from dataclasses import replace

from propagators.model import Instance, IntDomain, Var
from propagators.model.orders import SET_ORDERS, SetOrder
from verify.engine.findings.keeper import Keeper
from verify.engine.findings.other_order import Agreement
from verify.engine.generation.case import Case
from verify.engine.generation.cases import generate
from verify.engine.judging.dialogue import Dialogue
from verify.engine.judging.examination import Examination
from verify.engine.judging.properties import Violation
from verify.engine.judging.solving import Solving
from verify.engine.runs.record import Audit
from verify.engine.runs.settings import Settings
from verify.engine.subjects.base import Listing, SolutionLister, Sort, Unusable
from verify.oracles.frame import Frame

SIMPLEST = Instance("set_in", [Var(ub=[1, 2], name="A")], args=[1, "A"])
# Each has several solutions. They share no constraint, so that a fault in one does not decide the sort.
SORT_PROBES = (
    SIMPLEST,
    Instance("set_card", [Var(ub=[1, 2, 3], name="A"), IntDomain([1, 2], "n")], args=["A", "n"]),
    Instance("set_subset", [Var(ub=[1, 2], name="A"), Var(ub=[1, 2], name="B")], args=["A", "B"]),
)
ORDER_PROBES = 8  # cases
MOST_TARGETS_PROBED = 3


def with_its_sort(settings: Settings, keeper: Keeper) -> Settings:
    """A crash on a probe is a finding if another probe is answered. If none is, the audit will show why."""
    listings, wrong = _sort_probes(settings)
    sort = _sort_of(listings, settings)
    if not any(each.solutions or each.timed_out or each.status == "complete" for each in listings):
        bare = replace(settings, spec=settings.spec.of_sort("bare"))
        if any(each.solutions for each in _sort_probes(bare)[0]):
            # It may just have been slow to recover from a crash, so it gets one more chance with `-a`.
            listings = _sort_probes(settings)[0]
            sort = _sort_of(listings, settings) if any(each.solutions for each in listings) else "bare"
    settings = replace(settings, spec=settings.spec.of_sort(sort))
    if sort != "bare" and any(each.solutions and each.status != "failed" for each in listings):
        for violation in wrong:
            keeper.set_aside(settings.finding(violation, 1))
    return settings


def _sort_probes(settings: Settings) -> tuple[list[Listing], list[Violation]]:
    """The answers and the crashes. One list that is closed settles it, and a time-out is too costly."""
    solver, listings, crashes = settings.spec.subject(settings.deadline), list[Listing](), list[Violation]()
    assert isinstance(solver, SolutionLister)
    for case in map(Case, SORT_PROBES):
        dialogue = Dialogue(
            solver, settings.judge(), settings.expectation(case.target), case, settings.deadline
        )
        listings.append(last := Solving(dialogue, solver).judged(case, Frame(case.instance)))
        crashes += [each for each in dialogue.violations if each.property == "responsive"]
        if last.timed_out or (last.status == "complete" and len(last.solutions) > 1):
            break
    return listings, crashes


def _sort_of(listings: Sequence[Listing], settings: Settings) -> Sort:
    """A solver that ever closes a list is held to that, unless it only ever gives one behind MiniZinc.

    MiniZinc drops `-a` for a solver that lacks it, and does not always say so.
    """
    route, answered = settings.spec.route, [each for each in listings if each.solutions]
    if not answered or any(each.timed_out for each in listings):
        return "all"
    gives_one = all(len(each.solutions) == 1 for each in answered)
    if any(each.status == "complete" for each in answered):
        return "bare" if gives_one and route and route.language == "minizinc" else "all"
    return "one" if gives_one else "unclosed"


def refuse_if_unusable(settings: Settings, keeper: Keeper) -> None:
    """If MiniZinc cannot run the simplest model in two tries, the solver is misnamed or badly installed."""
    spec = settings.spec
    if spec.route is None or spec.route.language != "minizinc":
        return
    if wrong := _examined(settings, Case(SIMPLEST)).violations:
        again = [x for x in _examined(settings, Case(SIMPLEST)).violations if x.property == "responsive"]
        if again and wrong[0].property == "responsive":
            raise Unusable(f"--minizinc {spec.name}: on the simplest model, it {again[0].message}")
        for violation in (*wrong, *again):
            keeper.set_aside(settings.finding(violation, 1))


def _examined(settings: Settings, case: Case) -> Examination:
    subject = settings.spec.subject(settings.deadline)
    expectation = settings.expectation(case.instance.target)
    return Examination(subject, settings.judge(), expectation, case, settings.deadline).run()


def other_order(settings: Settings, audits: Sequence[Audit], keeper: Keeper) -> SetOrder | None:
    """Another order that explains all of the solver's answers on some cases. That is kept as one finding."""
    ordered = [audit for audit in audits if audit.target.constraint.set_order is not None]
    ordered.sort(key=lambda audit: audit.target.constraint.name != "set_lt")  # Its finding is the plainest.
    for audit in ordered[:MOST_TARGETS_PROBED]:
        wrong, answers = _probed(settings, audit)
        shared = [x for x in SET_ORDERS if all(each.mismatch and x in each.mismatch.orders for each in wrong)]
        if wrong and len(shared) == 1:
            finding = settings.finding(wrong[0], 1)
            if not any(shared[0] in known.orders for each in keeper.fingerprints.values() for known in each):
                keeper.set_aside(replace(finding, other_order=Agreement(shared[0], answers - 1, answers - 1)))
            return shared[0]
        for violation in wrong:
            keeper.set_aside(settings.finding(violation, 1))
        if answers:
            break
    return None


def _probed(settings: Settings, audit: Audit) -> tuple[list[Violation], int]:
    """The wrong answers on some plain cases, and the number of answers."""
    source, wrong, answers = settings.spec.source, list[Violation](), 0
    assert source is not None
    for turn in range(ORDER_PROBES):
        generated = generate(settings.seed, audit.target, turn * len(source.turns), settings.deadline, source)
        examination = _examined(settings, generated.case)
        wrong += examination.violations
        answers += examination.tally.instances
        if examination.tally.timed_out:
            break
    return wrong, answers
