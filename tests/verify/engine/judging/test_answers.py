"""What is wrong with one answer of a propagator, rule by rule."""

import pytest

from propagators import FAILED, UNDECIDED, Assignment, Bounds, Instance, IntDomain, Result, Var
from verify.engine.judging.answers import Fault, Truth, Unknown, fault_in, fixes_a_non_solution
from verify.engine.judging.coverage import effect_of, sort_of
from verify.engine.judging.judge import Judge
from verify.runtime.budget import NEVER, Deadline


def sets(*rows):
    return Result.consistent(Bounds(*row) for row in rows)


PRUNABLE = Instance("disjoint", [Var([1], [1]), Var([], [1, 2])])
RIGHT = sets(([1], [1]), ([], [2]))
CLASH = Instance("disjoint", [Var([1], [1])] * 2)
OPEN_CLASH = Instance("disjoint", [Var([1], [1]), Var([1], [1, 2])])
SIZED = Instance("set_in", [Var([1], [1, 2, 3, 4], (2, 3), "A")], args=[1, "A"])
HOLED = Instance("set_in", [IntDomain([1, 2, 3], "x")], args=["x", {1, 3}])
TWICE = Instance("set_ne", [Var(ub=[1], name="A")], args=["A", "A"])
LOST, FAILS = "lost a solution", "failed, though there is a solution"
ACCEPTS = "accepted fixed variables that break the constraint"
WEAK, SURVIVES = "pruned less than BC does", "did not fail, though there is no solution"


def knowing(known):
    """A judge that knows just this of the instance, and has only the deadline for whatever else it needs."""
    return type("Knowing", (Judge,), {"about": lambda *_: known})()


def judged(given, got, level="bc", truth=None, deadline=NEVER):
    known = truth or Judge().about(given, NEVER)
    return fault_in(given, got, knowing(known).truth(given, got, level, deadline), level)


@pytest.mark.parametrize(
    ("given", "got", "fault"),
    [
        (PRUNABLE, RIGHT, None),
        (CLASH, FAILED, None),
        (PRUNABLE, sets(([1], [1]), ([], [2, 3])), Fault("contracting", "widened a bound", RIGHT)),
        (PRUNABLE, sets(([1], [1]), ([], [])), Fault("sound", LOST, RIGHT)),
        (PRUNABLE, FAILED, Fault("sound", FAILS, RIGHT)),
        (PRUNABLE, PRUNABLE.bounds, Fault("complete", WEAK, RIGHT)),
        (CLASH, CLASH.bounds, Fault("checking", ACCEPTS, FAILED)),
        (OPEN_CLASH, OPEN_CLASH.bounds, Fault("complete", SURVIVES, FAILED)),
        (OPEN_CLASH, sets(([1], [1]), ([1], [1, 2], 2)), Fault("complete", SURVIVES, FAILED)),
        (PRUNABLE, sets(([1], [1]), ([], [2], (0, 1))), None),
        (PRUNABLE, sets(([1], [1]), ([], [2], 1)), Fault("sound", LOST, RIGHT, Assignment([[1], []]))),
        (PRUNABLE, sets(([1], [1], 1), ([], [2], 0)), Fault("sound", LOST, RIGHT, Assignment([[1], [2]]))),
        (SIZED, sets(([1], [1, 2, 3, 4], (2, 3))), None),
        (SIZED, sets(([1], [1, 2, 3, 4], (1, 3))), Fault("contracting", "widened a bound", SIZED.bounds)),
        (SIZED, sets(([1], [1, 2, 3, 4], (2, 4))), Fault("contracting", "widened a bound", SIZED.bounds)),
        (TWICE, TWICE.bounds, None),
        (HOLED, HOLED.bounds, None),
    ],
)
def test_an_answer_against_the_exact_result(given, got, fault):
    assert judged(given, got) == fault


def test_a_hole_is_demanded_only_at_the_level_hybrid():
    right = Result.consistent([IntDomain([1, 3])])
    assert judged(HOLED, HOLED.bounds, "hybrid") == Fault(
        "complete", "pruned less than hybrid consistency does", right
    )
    assert judged(TWICE, TWICE.bounds, "hybrid") is None


def test_a_size_that_is_narrower_than_the_domains_must_lose_nothing():
    for size in (2, 3):
        assert len(judged(SIZED, sets(([1], [1, 2, 3, 4], size))).lost.vars[0]) == 5 - size


def test_what_no_oracle_settles_in_time_is_unknown_and_never_right():
    past = Deadline.after(-1)
    assert judged(PRUNABLE, sets(([1], [1]), ([], [2], 1)), deadline=past) == Unknown("sound")
    assert judged(HOLED, HOLED.bounds, deadline=past) == Unknown("complete")


SOLUTION = Assignment([[1], [2]])
NARROW = sets(([1], [1]), ([], []))


@pytest.mark.parametrize(
    ("given", "got", "known", "fault"),
    [
        (PRUNABLE, NARROW, {}, None),
        (PRUNABLE, RIGHT, {"solution": SOLUTION}, None),
        (PRUNABLE, NARROW, {"solution": SOLUTION}, Fault("sound", LOST, lost=SOLUTION)),
        (PRUNABLE, FAILED, {"solution": SOLUTION}, Fault("sound", FAILS, lost=SOLUTION)),
        (PRUNABLE, RIGHT, {"reference": RIGHT, "reference_is_bc": True}, None),
        (
            PRUNABLE,
            NARROW,
            {"reference": RIGHT, "reference_is_bc": True},
            Fault("sound", LOST, RIGHT, None, False),
        ),
        (PRUNABLE, NARROW, {"reference": PRUNABLE.bounds}, Fault("sound", LOST, lost=SOLUTION)),
        (PRUNABLE, RIGHT, {"reference": PRUNABLE.bounds}, None),
        (PRUNABLE, PRUNABLE.bounds, {"reference": RIGHT}, Fault("complete", WEAK, RIGHT, None, False)),
        (CLASH, CLASH.bounds, {"reference": FAILED}, Fault("checking", ACCEPTS, FAILED, None, False)),
        (
            OPEN_CLASH,
            OPEN_CLASH.bounds,
            {"reference": FAILED},
            Fault("complete", SURVIVES, FAILED, None, False),
        ),
    ],
)
def test_beyond_the_oracles_only_a_lost_solution_convicts(given, got, known, fault):
    assert judged(given, got, truth=Truth(UNDECIDED, **known)) == fault


def test_beyond_the_oracles_the_pruned_values_of_an_integer_are_sampled():
    given = Instance("set_in", [IntDomain(range(100), "x"), Var([0, 99], [0, 99], name="A")], args=["x", "A"])
    truth, kept = Truth(UNDECIDED, solution=Assignment([0, [0, 99]])), Bounds([0, 99], [0, 99])
    assert judged(given, Result.consistent([IntDomain([0, 99]), kept]), truth=truth) is None
    fault = judged(given, Result.consistent([IntDomain([0]), kept]), truth=truth)
    assert fault == Fault("sound", LOST, lost=Assignment([99, [0, 99]]))


def test_a_result_that_fixes_a_non_solution_is_seen():
    assert fixes_a_non_solution(PRUNABLE, sets(([1], [1]), ([1], [1])))
    assert not any(
        fixes_a_non_solution(PRUNABLE, got) for got in (NARROW, FAILED, sets(([1], [1]), ([1], [1, 2])))
    )


def test_each_request_has_the_sort_of_its_exact_result():
    fixed, settled = PRUNABLE.narrowed(NARROW), PRUNABLE.narrowed(RIGHT)
    pairs = [
        (PRUNABLE, RIGHT),
        (settled, RIGHT),
        (fixed, NARROW),
        (CLASH, FAILED),
        (OPEN_CLASH, FAILED),
        (CLASH, UNDECIDED),
    ]
    outcomes = [
        "need pruning",
        "need no pruning",
        "fix a solution",
        "fix a non-solution",
        "have no solution",
        None,
    ]
    assert [effect_of(*each) for each in pairs] == outcomes
    assert sort_of("push", CLASH, "need pruning") == ("push", "`push` requests that need pruning")
    assert sort_of("propagate", SIZED, "need pruning") == ("propagate", "instances that need pruning")
    assert (
        sort_of("push", CLASH, None) is sort_of("push", Instance("disjoint", [Var()]), "need pruning") is None
    )


def test_a_size_that_only_a_search_shows_to_be_right_is_no_fault():
    given = Instance("ne-disjoint", [Var(ub=[1, 2])])
    assert judged(given, sets(([], [1, 2], (1, 2)))) is None


def test_a_reply_may_state_any_wider_size_where_sizes_are_part_of_the_constraint():
    assert judged(Instance("fc-disjoint", [Var(ub=[1, 2], card=1)]), sets(([], [1, 2], (0, 2)))) is None


def test_a_search_for_a_lost_solution_that_runs_out_of_time_convicts_nobody():
    truth = Truth(UNDECIDED, reference=PRUNABLE.bounds)
    assert judged(PRUNABLE, NARROW, truth=truth, deadline=Deadline.after(-1)) is None
