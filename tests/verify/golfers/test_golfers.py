import inspect
import json
import signal
import subprocess
import sys
from collections import Counter
from itertools import product

import psutil
import pytest

from propagators import Bounds, Instance, Var, decomposition, propagate
from tests.support import wait_until
from tests.verify.golfers.kernel_filter import kernel_filter
from verify.golfers import table
from verify.golfers.problem import HEURISTICS, MODELS, Problem
from verify.golfers.solving import Outcome, solve
from verify.testing import assert_bound_consistent


def plain_search(problem, model, heuristic):
    """Fails and schedule, by the reference propagators and none of the kernel."""
    weeks, groups, size, golfers = vars(problem).values()
    everyone, sets = range(1, golfers + 1), list(product(range(weeks), range(groups)))

    def fixpoint(state):
        week_filter = propagate if model == "global" else decomposition
        scopes = [
            ("atmost1", sets, decomposition),
            *(("fc-disjoint", sets[w * groups :][:groups], week_filter) for w in range(weeks)),
        ]
        before = None
        while state != before:
            before = dict(state)
            for name, scope, narrow in scopes:
                result = narrow(Instance(name, [Var(state[s].lb, state[s].ub, size) for s in scope]))
                if result.failed:
                    return None
                state.update(zip(scope, result.vars, strict=True))
        return state

    def choose(state):
        undecided = [(w, g, x) for w, g in sets for x in state[w, g].undecided]
        options = Counter((w, x) for w, _, x in undecided)
        for w in range(weeks) if (model, heuristic) == ("global", "min-domain") else ():
            week = [Var(state[w, g].lb, state[w, g].ub, size) for g in range(groups)]
            must_play = propagate(Instance("fc-partition", week, union=Bounds(ub=everyone))).union.lb
            options.subtract((w, x) for x in must_play)
        ranks = {
            "static-golfer": lambda w, g, x: (x, w, g),
            "static-week": lambda w, g, x: (w, x, g),
            "min-domain": lambda w, g, x: (options[w, x], x, w, g),
            "group": lambda w, g, x: (g, w, x),
            "week": lambda w, g, x: (w, g, x),
        }
        return min(undecided, key=lambda each: ranks[heuristic](*each), default=None)

    fails, stack = 0, [dict.fromkeys(sets, Bounds(ub=everyone))]
    while stack:
        if (state := fixpoint(stack.pop())) is None:
            fails += 1
        elif (choice := choose(state)) is None:
            return fails, [[list(state[w, g].lb) for g in range(groups)] for w in range(weeks)]
        else:
            s, x = choice[:2], choice[2]
            lb, ub = state[s].lb, state[s].ub
            stack += [state | {s: Bounds(lb, ub.without({x}))}, state | {s: Bounds([*lb, x], ub)}]
    return fails, None


@pytest.mark.slow
def test_the_table_matches_in_all_96_cells(run):
    report = run("golfers", "table", "--json").json
    assert len(report["cells"]) == report["matching"] == 96
    assert all(cell["fails"] == cell["published"] and cell["status"] == "solved" for cell in report["cells"])


def test_the_table_fails_when_counts_differ_and_is_undecided_when_cut_short():
    cells = [cell for cell in table.published_cells() if cell.published is not None]
    assert table.table_report({c: Outcome("solved", c.published + 1) for c in cells}, 0).verdict == "fail"
    assert table.table_report({c: Outcome() for c in cells}, 0).verdict == "undecided"


@pytest.mark.parametrize(
    "cell",
    [
        c
        for c in table.published_cells()
        if c.problem.size == 5 and c.published is not None and c.published < 20 and c.problem.golfers > 27
    ],
    ids=lambda c: f"{c.problem.golfers}-{c.model}-{c.heuristic}",
)
def test_a_plain_search_gives_the_same_fails_and_schedule_on_small_cells(cell):
    outcome = solve(*cell[:3])
    assert (outcome.fails, outcome.schedule) == plain_search(*cell[:3])
    assert outcome.fails == cell.published


@pytest.mark.parametrize(
    "numbers", [(3, 3, 3, 9), (3, 2, 2, 4), (2, 2, 3, 6), (3, 4, 4, 17), (2, 2, 3, 70), (2, 3, 2, 130)]
)
@pytest.mark.parametrize("model", MODELS)
def test_a_plain_search_agrees_with_no_rest_no_schedule_and_many_words(monkeypatch, numbers, model):
    monkeypatch.setattr(Problem, "ruled_out", lambda self: None)
    problem = Problem(*numbers)
    for heuristic in HEURISTICS:
        outcome = solve(problem, model, heuristic)
        assert (outcome.fails, outcome.schedule) == plain_search(problem, model, heuristic)


@pytest.mark.thorough
def test_the_kernels_filter_is_bound_consistent(run):
    assert_bound_consistent(kernel_filter, "fc-disjoint", instances=2000)
    subject = f"{inspect.getfile(kernel_filter)}:kernel_filter"
    run(
        "bc",
        "sweep",
        "--propagator",
        subject,
        "--constraint",
        "fc-disjoint",
        "--scope",
        "3x3",
        "--expect",
        "bc",
    )


@pytest.mark.parametrize("numbers", [(3, 12, 6, 80), (3, 35, 4, 150), (2, 70, 2, 140), (4, 3, 1, 3)])
def test_schedules_beyond_64_and_128_golfers(numbers):
    outcome = solve(Problem(*numbers), "global", "min-domain", max_fails=100_000)
    assert outcome.status == "solved" and Problem(*numbers).fault(outcome.schedule) is None


def test_counting_never_rules_out_a_problem_that_has_a_schedule(monkeypatch):
    problems = [Problem(*numbers) for numbers in product(range(1, 5), range(1, 4), range(1, 4), range(1, 8))]
    ruled_out = [problem for problem in problems if problem.ruled_out()]
    monkeypatch.setattr(Problem, "ruled_out", lambda self: None)
    assert all(solve(problem, "global", "week").status == "infeasible" for problem in ruled_out)
    assert len(ruled_out) > 100


@pytest.mark.parametrize(
    ("schedule", "fault"),
    [
        ([[[1, 2], [3, 4]]], "number of weeks"),
        ([[[1, 2], [3, 4]], [[1, 3], [2]]], "wrong size"),
        ([[[1, 2], [3, 4]], [[1, 3], [2, 5]]], "unknown golfer"),
        ([[[1, 2], [3, 4]], [[1, 3], [1, 4]]], "plays twice"),
        ([[[1, 2], [3, 4]], [[4, 3], [1, 2]]], "meet again"),
    ],
)
def test_a_wrong_schedule_is_caught(schedule, fault):
    assert fault in Problem(2, 2, 2, 4).fault(schedule)


@pytest.mark.slow
def test_solve_reports_each_status(run):
    assert "10 fails" in run("golfers", "solve", 6, 8, 4, 36, "--heuristic", "static-golfer").stdout
    assert run("golfers", "solve", 10**9, 8, 4, 32, "--json").json["status"] == "infeasible"
    assert (
        run("golfers", "solve", 10, 8, 4, 32, "--budget", 0.2, "--json", status=3).json["status"]
        == "undecided"
    )
    for arguments in ((0, 1, 1, 1), (1, 1, 1, 10**9), (1, 1, 1, 1, "--heuristic", "min_domain")):
        assert run("golfers", "solve", *arguments, status=2).stderr


@pytest.mark.slow
def test_ctrl_c_gives_the_counts_so_far():
    solve(Problem(1, 1, 1, 1), "global", "week")
    command = [sys.executable, "-m", "verify.golfers", "solve", "10", "8", "4", "32", "--json"]
    search = subprocess.Popen(command, stdout=subprocess.PIPE)
    wait_until(lambda: psutil.Process(search.pid).cpu_times().user > 4)
    search.send_signal(signal.SIGINT)
    assert json.loads(search.communicate(timeout=60)[0])["reason"] == "interrupted"
    assert search.returncode == 3


def test_no_other_command_imports_numba():
    modules = "; ".join(f"import verify.{name}.__main__" for name in ("bc", "hardness", "claims", "golfers"))
    subprocess.run(
        [sys.executable, "-c", f"{modules}; import sys; assert 'numba' not in sys.modules"], check=True
    )
