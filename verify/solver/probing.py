"""What is found out about a solver before its audit: whether it runs at all, and how it orders sets."""

from collections.abc import Sequence
from dataclasses import replace

from propagators.model import Instance, Var
from propagators.model.orders import SET_ORDERS, SetOrder
from verify.engine.findings.keeper import Keeper
from verify.engine.findings.other_order import Agreement
from verify.engine.generation.case import Case
from verify.engine.generation.cases import generate
from verify.engine.judging.examination import Examination
from verify.engine.judging.properties import Violation
from verify.engine.runs.record import Audit
from verify.engine.runs.settings import Settings
from verify.engine.subjects.base import Unusable

SIMPLEST = Instance("set_in", [Var(ub=[1, 2], name="A")], args=[1, "A"])
ORDER_PROBES = 8  # cases
MOST_TARGETS_PROBED = 3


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
