"""The one function that gives a verdict, and the evidence that a pass needs."""

from itertools import product

import pytest

from propagators import propagate
from tests.support import audit_of, target
from verify.engine.record import Audit
from verify.engine.sampling import SamplingLane
from verify.judging.coverage import Coverage
from verify.judging.tally import Tally
from verify.report.account import UNFINISHED, Account, Item, Outcome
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
    assert audit.outcome == Outcome("pass", [])
    assert Audit(audit.target, audit.expectation, audit.tally).outcome == Outcome("undecided", [UNFINISHED])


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
    lane = Lane(2, Tally(instances=2, **counts), Coverage())
    assert lane.lacks_evidence.endswith(lack) and lane.wants_more() == bool(lack) == bool(lane.lacks_evidence)


def test_one_instance_is_not_enough_for_a_pass():
    tally = audit_of(propagate, "disjoint", instances=1).tally
    assert tally.instances > 1 and tally.fixed_non_solutions and tally.pruned + tally.consistent
