"""Quick cases are judged as strictly as the others, and are counted only when they were judged."""

import json
import sys
from itertools import islice
from random import Random

import pytest

from propagators import FAILED, UNSUPPORTED, Bounds, Result, propagate
from tests import predicates
from tests.support import DISJOINT, audit_of, target
from verify.engine.audit.batch import Batch, run_batch
from verify.engine.audit.quick import Pace
from verify.engine.generation.cases import generate
from verify.engine.generation.framed import quick_cases
from verify.engine.generation.rounds import ROUND
from verify.engine.runs.settings import Settings
from verify.engine.workers import workers
from verify.oracles import exact
from verify.testing.subjects import spec_of


def batch_of(subject, quick):
    with workers():
        return run_batch(
            Batch(Settings(spec_of(subject), "bc"), target("fc-disjoint"), range(ROUND), quick=quick)
        )


def asked(quick):
    seen = {}
    batch_of(lambda instance: seen.setdefault(instance, propagate(instance)), quick)
    return seen


@pytest.fixture(scope="module")
def only_quick():
    """The instances that a batch asks about only if it has quick cases, with their right results."""
    ordinary = asked(0)
    return {instance: right for instance, right in asked(300).items() if instance not in ordinary}


def widened(instance):
    return Result.consistent(Bounds(var.lb, var.ub | {999}) for var in propagate(instance).vars)


def emptied(instance):
    return Result.consistent(Bounds([999], []) for _ in instance.vars)


@pytest.mark.parametrize(
    ("wrong_answer", "broken"),
    [
        (lambda instance: FAILED, "sound"),
        (lambda instance: instance.bounds, "complete"),
        (widened, "contracting"),
        (emptied, "responsive"),
        (lambda instance: Result.consistent([]), "responsive"),
        (lambda instance: 1 / 0, "responsive"),
    ],
)
def test_a_fault_on_a_single_quick_case_is_found(only_quick, wrong_answer, broken):
    *_, needle = (each for each, right in only_quick.items() if right not in (FAILED, each.bounds))
    audited = batch_of(lambda instance: (wrong_answer if instance == needle else propagate)(instance), 300)
    seen = [(each.violation.property, each.violation.given) for each in audited.sightings.values()]
    assert seen == [(broken, needle)]


def test_quick_cases_that_a_subject_declines_are_not_counted(only_quick):
    whole = batch_of(propagate, 300).tally
    dodged = batch_of(lambda each: UNSUPPORTED if each in only_quick else propagate(each), 300).tally
    assert whole.quick >= len(only_quick) > 150
    assert whole.instances - dodged.instances == dodged.declined >= len(only_quick)


@pytest.mark.parametrize(
    "each",
    [target("fc-disjoint"), target("cover-eq", "multiset"), target("set_union"), target(predicates.packing)],
    ids=str,
)
def test_a_frames_quick_cases_differ_and_its_table_agrees_with_enumeration(each):
    checked = 0
    for frame in filter(None, dict.fromkeys(generate(0, each, number).frame for number in range(ROUND))):
        cases = list(islice(quick_cases(Random(0), frame), 12))
        assert len(set(cases)) == len(cases)
        assert [frame.exact(case) for case in cases] == [exact(case, "enum") for case in cases]
        checked += len(cases)
    assert checked >= 30


@pytest.mark.parametrize("instances", [50, 501, 1234])
@pytest.mark.slow
def test_an_audit_judges_just_as_many_instances_as_it_was_asked_to(instances):
    assert audit_of(propagate, "disjoint", instances=instances).tally.instances == instances


@pytest.mark.slow
def test_the_number_of_jobs_does_not_change_the_cases(run):
    keys = ("instances", "quick", "dives", "families")
    flags = ("--with", "decomposition", "--constraint", "fc-disjoint", "--kind", "set", "--instances", 2000)
    one, two = (run("bc", *flags, "--jobs", jobs, "--json").json["audits"][0] for jobs in (1, 2))
    assert one["quick"] > 1000 and [one[key] for key in keys] == [two[key] for key in keys]


CRASHES_LATE = """
import json, sys
from propagators import instance_from_json, propagate, to_json
for line in sys.stdin:
    if line == open("needle.json").read():
        sys.exit("that one")
    request = json.loads(line)
    if request["op"] == "propagate":
        print(json.dumps(to_json(propagate(instance_from_json(request["instance"])))), flush=True)
    else:
        print('{"status": "unsupported"}', flush=True)
"""


@pytest.mark.slow
def test_a_crash_among_pipelined_requests_is_blamed_on_the_request_that_caused_it(run, tmp_path):
    (tmp_path / "late.py").write_text(CRASHES_LATE)
    (tmp_path / "needle.json").write_text("")
    flags = ("--command", f"'{sys.executable}' late.py", *DISJOINT, "--instances", 1000, "--log", "log")
    run("bc", *flags)
    requests = [line[2:] for line in (tmp_path / "log").read_text().splitlines() if line.startswith(">")]
    once = (each for each in reversed(requests[:-3]) if requests.count(each) == 1)
    needle = next(each for each in once if json.loads(each)["op"] == "propagate")
    (tmp_path / "needle.json").write_text(needle + "\n")
    [finding] = run("bc", *flags, "--json", status=1).json["audits"][0]["findings"]
    assert finding["property"] == "responsive"
    assert {"op": "propagate", "instance": finding["instance"]} == json.loads(needle)


@pytest.mark.parametrize(("quick_case", "least", "most"), [(0.0001, 0.5, 0.56), (0.002, 0.01, 0.06)])
def test_quick_cases_get_half_of_a_budget_only_where_they_are_much_cheaper(quick_case, least, most):
    pace, ordinary_case = Pace(), 0.005
    for _ in range(200):
        seconds = (quick := pace.quick_cases()) * quick_case
        pace.add(ROUND * ordinary_case + seconds, seconds, quick)
    assert least < pace.quick_seconds / pace.seconds < most
