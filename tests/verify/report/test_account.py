"""The one function that gives a verdict, and the evidence that a pass needs."""

from collections import Counter
from itertools import product

import pytest

from propagators import Constraint, Instance, Var, propagate
from tests.support import audit_of, target
from verify.engine.findings.instance_finding import InstanceFinding
from verify.engine.generation.case import Case
from verify.engine.judging.coverage import POP, SATISFIABLE, SECOND_RUN, UNSATISFIABLE, Coverage, Sort
from verify.engine.judging.properties import Expectation, Violation
from verify.engine.judging.tally import Tally
from verify.engine.runs.record import UNFINISHED, Audit, Outcome, smaller_warning
from verify.engine.runs.sampling import SamplingLane
from verify.report.account import Account, Item
from verify.report.model import JunitCase, Report

A, B, C, D, E = (Item(target(name)) for name in ("set_le", "set_lt", "set_in", "set_min", "set_max"))
STATUSES = ("pass", "known", "fail", "unsupported", "undecided", None)


def closed(asked, reported):
    account = Account(asked)
    for item, status in reported.items():
        if status is not None:
            account.report(item, Outcome(status, [f"it is {status}", "and so on"]))
    return account.close(Report("title", "pass", "so far.", {"kept": 1}))


@pytest.mark.parametrize(("first", "second"), list(product(STATUSES, repeat=2)))
def test_a_pass_needs_something_judged_and_nothing_open(first, second):
    both = {first, second}
    passes = both <= {"pass", "known", "unsupported"} and both != {"unsupported"}
    due = "fail" if "fail" in both else "pass" if passes else "undecided"
    assert closed([A, B], {A: first, B: second}).verdict == due


def test_an_item_that_nobody_reports_on_is_left_open():
    report = closed([A, B], {A: "pass"})
    assert (
        report.summary
        == f"so far. Of 2 constraints: 1 judged and 1 left open. Left open: set_lt: {UNFINISHED}."
    )
    assert report.json == {
        "kept": 1,
        "summary": report.summary,
        "account": [{"asked": "constraint", "judged": 1, "lacking": 0, "left_open": 1}],
    }
    assert report.checks[1] == JunitCase("set_lt", "set", "undecided", "set_lt-set", UNFINISHED)
    assert closed([], {}).verdict == "undecided"


def test_what_was_not_asked_cannot_earn_a_pass_but_can_fail():
    assert closed([A], {A: "unsupported", B: "pass"}).verdict == "undecided"
    assert closed([A], {A: "pass", B: "fail"}).verdict == "fail"


def test_a_saved_finding_that_is_declined_is_not_mended():
    files = [Item(A.target, "saved finding", name) for name in ("a.json", "b.json")]
    report = closed(files, dict(zip(files, ("pass", "unsupported"), strict=True)))
    assert report.verdict == "undecided" and [check.name for check in report.checks] == ["a.json", "b.json"]
    assert report.summary.endswith(
        "b.json: the subject declined it, so it may not be mended; it is unsupported; and so on."
    )


def test_each_given_instance_is_accounted_for():
    given = [Item(A.target, "given instance", i) for i in range(3)]
    report = closed([A, *given], {A: "pass", given[0]: "pass", given[1]: "unsupported"})
    assert report.verdict == "undecided" and len(report.checks) == 1
    assert "Of 3 given instances: 1 judged, 1 lacking and 1 left open. Left open: set_le: " in report.summary


@pytest.mark.parametrize(
    ("statuses", "line"),
    [
        (["pass", "known", "fail"], "so far."),
        (["unsupported"], "so far. Nothing was supported."),
        (
            ["pass", *["unsupported"] * 3],
            "so far. Of 4 constraints: 1 judged and 3 lacking (set_lt, set_in, set_min).",
        ),
        (["pass", *["unsupported"] * 4], "so far. Of 5 constraints: 1 judged and 4 lacking."),
        (
            ["fail", "undecided", None],
            "so far. Of 3 constraints: 1 judged and 2 left open. "
            "Left open: set_lt and 1 more; in the first: it is undecided; and so on.",
        ),
    ],
)
def test_the_closing_line_says_what_was_not_judged(statuses, line):
    reported = dict(zip((A, B, C, D, E), statuses, strict=False))
    assert closed(reported, reported).summary == line


def test_an_audit_that_no_lane_has_closed_is_left_open():
    audit = audit_of(propagate, "disjoint", instances=20)
    assert audit.outcome() == Outcome("pass", [])
    assert Audit(audit.target, audit.expectation, audit.tally).outcome() == Outcome("undecided", [UNFINISHED])


class Lane(SamplingLane):
    task_for = take = None


@pytest.mark.parametrize(
    ("counts", "lack"),
    [
        ({"failed": 1, "fixed_non_solutions": 1}, "soundness was not tested"),
        ({"failed": 1, "pruned": 1}, "checking was not tested"),
        ({"fixed_non_solutions": 1, "consistent": 1}, "failing was not tested"),
        ({"failed": 1, "fixed_non_solutions": 1, "pruned": 1}, ""),
        ({"failed": 1, "fixed_non_solutions": 1, "consistent": 1}, ""),
    ],
)
def test_a_generated_run_draws_on_until_it_has_evidence_of_both_sorts(counts, lack):
    lane = Lane(A.target, 2, Tally(instances=2, **counts), Coverage())
    assert lane.lacks_evidence().endswith(lack) and lane.wants_more() == bool(lack) == bool(
        lane.lacks_evidence()
    )


def test_one_instance_is_not_enough_for_a_pass():
    tally = audit_of(propagate, "disjoint", instances=1).tally
    assert tally.instances > 1 and tally.fixed_non_solutions and tally.pruned + tally.consistent


def test_a_constraint_that_has_no_non_solution_needs_none():
    for constraint in (Constraint("anything"), Constraint("meet", pair=">=", built_in_k=0)):
        assert audit_of(lambda instance: instance.bounds, constraint, instances=5).verdict == "pass"
    assert not Constraint("meet", pair=">=", built_in_k=1).always_holds


def said(**counts):
    return Counter({(status, f"{status} words"): count for status, count in counts.items()})


def finding(confirmed):
    instance = Instance("disjoint", [])
    return InstanceFinding(
        Violation("sound", "", Case(instance), instance, confirmed=confirmed), None, None, 1
    )


@pytest.mark.parametrize(
    ("counts", "fields", "status", "reasons"),
    [
        ({"instances": 1}, {}, "pass", []),
        ({"instances": 1, "unsupported": 9}, {}, "pass", []),
        ({"instances": 1}, {"known": ["sound"]}, "known", ["known: not sound"]),
        ({"instances": 1}, {"known": ["sound"], "left_open": "why"}, "undecided", ["why"]),
        ({"instances": 1}, {"kept": [finding(False)]}, "undecided", ["a suspicion could not be settled"]),
        ({"unsupported": 1}, {"kept": [finding(True)]}, "fail", []),
        ({}, {}, "undecided", ["nothing was judged"]),
        ({}, {"left_open": "why"}, "undecided", ["why"]),
        ({"unsupported": 1}, {}, "unsupported", ["the subject declined every instance"]),
        ({"unsupported": 1, "undecided": 1}, {}, "undecided", ["nothing was judged"]),
        ({"unsupported": 1}, {"known": ["sound"]}, "undecided", ["nothing was judged"]),
        ({"unsupported": 1}, {"kept": [finding(False)]}, "undecided", ["nothing was judged"]),
        ({"instances": 1, "reasons": said(refused=5, lacking=2)}, {}, "unsupported", ["lacking words"]),
        ({"instances": 2, "reasons": said(lacking=2)}, {}, "pass", []),
        ({"unsupported": 5, "reasons": said(refused=5)}, {}, "undecided", ["nothing was judged"]),
    ],
)
def test_what_an_audit_comes_to(counts, fields, status, reasons):
    audit = Audit(A.target, Expectation("sound"), Tally(**counts), **({"left_open": ""} | fields))
    assert audit.outcome() == Outcome(status, reasons)
    assert audit.doubts() == reasons * (status == "undecided") or status == "fail"


def test_a_dodged_sort_and_a_missing_dive_leave_an_audit_open():
    audit = Audit(A.target, Expectation("sound", frozenset(["stateful"])), Tally(instances=1), left_open="")
    audit.coverage.count("propagate", SATISFIABLE, True)
    audit.coverage.count("propagate", UNSATISFIABLE, False, 2)
    assert audit.doubts() == [
        "the subject declined 2 of 2 models that have no solution",
        "the subject answered no `push` and `pop`, and `stateful` is required",
    ]


PUSH = Sort("push", "pushes")


@pytest.mark.parametrize(
    ("counts", "dodged"),
    [
        ({SATISFIABLE: (10, 0), UNSATISFIABLE: (1, 9)}, [UNSATISFIABLE]),
        ({SATISFIABLE: (10, 0), UNSATISFIABLE: (1, 8)}, []),
        ({SATISFIABLE: (1, 19), UNSATISFIABLE: (1, 19)}, []),
        ({SATISFIABLE: (1, 0), SECOND_RUN: (1, 10)}, [SECOND_RUN]),
        ({SATISFIABLE: (1, 0), SECOND_RUN: (1, 9)}, []),
        ({SATISFIABLE: (1, 0), PUSH: (0, 5), POP: (0, 5)}, []),
        ({SATISFIABLE: (1, 0), PUSH: (1, 19), POP: (1, 19)}, []),
        ({SATISFIABLE: (1, 99), PUSH: (1, 0), POP: (0, 5)}, [POP]),
    ],
)
def test_a_sort_is_dodged_if_a_tenth_as_many_are_answered_as_of_the_best_like_it(counts, dodged):
    coverage, total = Coverage(), Coverage()
    for sort, (answered, declined) in counts.items():
        coverage.count(sort.op, sort, True, answered)
        coverage.count(sort.op, sort, False, declined)
    total.add(coverage)
    assert total.dodged() == dodged
    assert bool(total.gaps(Expectation("sound", frozenset(["stateful"])))) == bool(
        dodged or not total.answered[POP]
    )


def test_requests_of_one_sort_add_up():
    coverage = Coverage()
    for _ in range(2):
        coverage.count("pop", POP, True, 2)
    assert (coverage.answered, coverage.answered_ops) == ({POP: 4}, {"pop": 4})


def test_one_lacking_constraint_is_named_with_one_of_its_reasons_and_junit_has_them_all():
    report = closed([A, B], {A: "pass", B: "unsupported"})
    assert report.summary.endswith("1 lacking (set_lt).")
    assert report.checks[1].reason == "it is unsupported; and so on"
    reasons = Counter({("lacking", "seldom"): 1, ("lacking", "often"): 2})
    assert Audit(A.target, Expectation("sound"), Tally(reasons=reasons)).outcome().reasons == ["often"]


def test_the_smallest_warning_is_kept_without_its_history():
    small, large = (Instance("disjoint", [Var(ub=[1])] * count) for count in (1, 2))
    warnings = [Violation("idempotent", "", Case(x), x, history=(("propagate", x),)) for x in (large, small)]
    kept = smaller_warning(None, *warnings)
    assert (kept.given, kept.history) == (small, ())
