"""What is found out about a solver before its audit: whether it runs at all, and how it orders sets."""

from collections.abc import Sequence
from dataclasses import replace

from propagators.model import Instance, Var
from propagators.model.orders import SET_ORDERS, SetOrder
from verify.engine.record import Audit
from verify.engine.settings import Settings
from verify.findings.keeper import Keeper
from verify.findings.other_order import Agreement
from verify.generation.cases import generate
from verify.generation.source import ROUND
from verify.judging.examination import Examination
from verify.judging.properties import Violation
from verify.subjects.base import SolutionLister, Unresponsive, Unusable

SIMPLEST = Instance("set_in", [Var(ub=[1, 2], name="A")], args=[1, "A"])
ORDER_PROBES = 8  # cases
MOST_TARGETS_PROBED = 3


def trouble_with_the_simplest(settings: Settings) -> str:
    """How the solver crashes on the simplest model, if it does. MiniZinc's refusal of it is a usage error."""
    spec = settings.spec
    solver = spec.subject(settings.deadline)
    assert isinstance(solver, SolutionLister) and spec.route is not None
    try:
        listing = solver.solutions(SIMPLEST, 0, settings.deadline)
    except Unresponsive as trouble:
        if spec.route.language == "minizinc" and "solver" in trouble.stderr.lower():
            raise Unusable(f"--minizinc {spec.name}: {trouble.stderr.splitlines()[0]}") from None
        return trouble.reason
    if spec.route.language == "minizinc" and listing.status == "refused":
        raise Unusable(f"--minizinc {spec.name}: it takes not even the simplest model: {listing.reason}")
    return ""


def other_order(settings: Settings, audits: Sequence[Audit], keeper: Keeper) -> SetOrder | None:
    """Another order that explains all of the solver's answers on some cases. That is kept as one finding."""
    ordered = [audit for audit in audits if audit.target.constraint.set_order is not None]
    ordered.sort(key=lambda audit: audit.target.constraint.name != "set_lt")  # Its finding is the plainest.
    for audit in ordered[:MOST_TARGETS_PROBED]:
        wrong, answers = _probed(settings, audit)
        shared = [x for x in SET_ORDERS if all(each.mismatch and x in each.mismatch.orders for each in wrong)]
        if wrong and len(shared) == 1:
            finding = settings.finding(wrong[0], 1)
            keeper.set_aside(replace(finding, other_order=Agreement(shared[0], answers - 1, answers - 1)))
            return shared[0]
        for violation in wrong:
            keeper.set_aside(settings.finding(violation, 1))
        if answers:
            break
    return None


def _probed(settings: Settings, audit: Audit) -> tuple[list[Violation], int]:
    """The wrong answers on some plain cases, and the number of answers."""
    spec, deadline, wrong, answers = settings.spec, settings.deadline, list[Violation](), 0
    for number in range(0, ORDER_PROBES * ROUND, ROUND):
        case = generate(settings.seed, audit.target, number, deadline, spec.source).case
        examination = Examination(spec.subject(deadline), settings.judge(), audit.expectation, case, deadline)
        wrong += examination.run().violations
        answers += examination.tally.instances
    return wrong, answers
