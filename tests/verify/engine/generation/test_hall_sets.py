"""Large Hall sets: the audit makes them tight, catches what goes wrong only there, and shrinks it."""

import json
import time
from itertools import groupby
from random import Random

import pytest

from propagators import CONSTRAINTS, UNSUPPORTED, decomposition, propagate, reified
from propagators.formats import to_json
from propagators.model import KINDS, satisfies
from tests import detection
from tests.hall_faults import FAULTS, MissesPruning, hall_sets
from tests.support import ROOT, audit_of, target
from verify.engine.findings.cuts import holders_of
from verify.engine.findings.saved import saved_from_json
from verify.engine.generation.case import narrow
from verify.engine.generation.cases import generate
from verify.engine.generation.hall_sets import SIZES, Size, hall_case, has_hall_sets
from verify.engine.generation.rounds import HALL_SETS, ROUND
from verify.engine.runs.replay import examine_once
from verify.oracles import exact
from verify.runtime.budget import NEVER
from verify.testing.subjects import spec_of

SIZED = [("fc-disjoint", "set"), ("fc-partition", "set")]
ONE_EACH = [(name, kind) for name in ("ne-disjoint", "ne-partition", "distinct") for kind in KINDS]
FREE = [(name, kind) for name in ("disjoint", "partition") for kind in KINDS]


def stages(case):
    """The instance with slack, the tight one, and the one that is short."""
    tight = narrow(case.instance, case.steps[0])
    return case.instance, tight, narrow(tight, case.steps[1])


def test_only_the_targets_that_counting_judges_get_them():
    having = {(name, kind) for name in CONSTRAINTS for kind in KINDS if has_hall_sets(target(name, kind))}
    assert having == {*SIZED, *ONE_EACH, *FREE}
    assert generate(0, target(reified(CONSTRAINTS["disjoint"])), ROUND + 15).family != HALL_SETS
    assert generate(0, target("fc-disjoint", "multiset"), 15).family == "medium"


@pytest.mark.slow
def test_each_size_comes_early_and_later_ones_are_rare():
    made = [generate(0, target("fc-disjoint"), number) for number in range(15, 100 * ROUND, ROUND)]
    cases = [each.case for each in made if each.family == HALL_SETS]
    assert [each.family for each in made[:10]] == [HALL_SETS] * 10 and len(cases) == 21
    assert [case.dive for case in cases[:10]] == [False] * 5 + [True] * 5
    assert [len(case.instance.values) > 1000 for case in cases[:5]] == [False, False, True, False, False]


@pytest.mark.parametrize(("name", "kind"), SIZED + ONE_EACH)
@pytest.mark.slow
def test_the_slack_is_exactly_one_and_only_counting_sees_the_shortage(name, kind):
    for turn in range(2 * len(SIZES)):
        case = hall_case(Random(turn), target(name, kind), turn)
        slack, tight, short = stages(case)
        assert satisfies(slack, case.planted) and satisfies(tight, case.planted)
        assert not exact(tight).failed and exact(short).failed
        assert exact(tight) != decomposition(tight) and exact(tight) != exact(slack)
        assert SIZES[turn % len(SIZES)].variables < 17 or not decomposition(short).failed


@pytest.mark.parametrize(("name", "kind"), SIZED)
@pytest.mark.slow
def test_a_hall_set_has_the_size_that_is_asked_for_and_others_lie_beside_it(name, kind):
    for turn, size in enumerate(SIZES * 2):
        _, tight, _ = stages(hall_case(Random(turn), target(name, kind), turn))
        halls = list(hall_sets(tight, propagate(tight)))
        assert len(halls) >= 4
        assert any(len(x.rows) == size.variables and len(x.values) >= size.values for x in halls)


@pytest.mark.parametrize("title", FAULTS)
@pytest.mark.thorough(keep_every=4)
@pytest.mark.slow
def test_the_audit_catches(title):
    fault = FAULTS[title]
    broken, _ = detection.first_sighting(fault.subject, fault.name, fault.kind, fault.expect, limit=200)
    assert broken == {"bc": "complete", "sound": "sound"}[fault.expect]


@pytest.mark.parametrize("correct", detection.CORRECT_HALL, ids=lambda each: each[1])
@pytest.mark.slow
def test_no_false_alarm(correct):
    assert detection.first_sighting(*correct, limit=200) is None


@pytest.mark.parametrize("limit", [16, 64, 1000])
@pytest.mark.slow
def test_a_finding_shrinks_to_its_threshold_and_replays(limit):
    subject = FAULTS[f"PrunesInside past {limit} values, fc-disjoint"].subject
    [finding] = audit_of(subject, "fc-disjoint", instances=60).findings
    saved = saved_from_json(json.loads(json.dumps(finding.to_json())))
    instance = saved.case.instance
    assert len(instance.values) == limit + 1 and len(instance.vars) <= 6
    assert examine_once(spec_of(subject), finding.expectation, saved.case, NEVER).findings
    assert not examine_once(spec_of(propagate), finding.expectation, saved.case, NEVER).findings
    if limit == 1000:
        assert len(list(groupby(sorted(instance.values), holders_of(instance).get))) < 10


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    """Some subjects are functions of this file, whose own process must find the tests' package."""
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


past_1000_variables = MissesPruning("variables", 1000)


@pytest.mark.slow
def test_a_given_hall_set_of_a_thousand_variables_is_judged(run, tmp_path):
    _, tight, _ = stages(hall_case(Random(0), target("fc-disjoint"), 0, [Size(1001, 1001)]))
    assert past_1000_variables(tight) != propagate(tight)
    (tmp_path / "given.json").write_text(json.dumps(to_json(tight)))
    run("bc", "audit", "given.json", "--propagator", "reference")
    wrong = ("--propagator", f"{__file__}:past_1000_variables", "--expect", "bc", "--budget", 20, "--json")
    [audit] = run("bc", "audit", "given.json", *wrong, status=1).json["audits"]
    assert "complete" in [each["property"] for each in audit["findings"]]


def declines_a_thousand_values(instance):
    return UNSUPPORTED if len(instance.values) > 1000 else propagate(instance)


def hangs_on_a_thousand_values(instance):
    time.sleep(600 if len(instance.values) > 1000 else 0)
    return propagate(instance)


@pytest.mark.slow
def test_trouble_on_the_largest_cases_alone_does_not_go_unsaid(run):
    """To decline large instances is allowed, and the last line counts them. To hang on them is a finding."""
    flags = ("--constraint", "fc-disjoint", "--kind", "set", "--instances", 60)
    declining = run("bc", "audit", "--propagator", f"{__file__}:declines_a_thousand_values", *flags)
    assert "declined 1 of 61 instances" in " ".join(declining.stdout.split())
    hanging = ("--propagator", f"{__file__}:hangs_on_a_thousand_values", "--budget", 20, "--json")
    [audit] = run("bc", "audit", *hanging, *flags, "--timeout", 2, status=1).json["audits"]
    assert [each["property"] for each in audit["findings"]] == ["responsive"]
