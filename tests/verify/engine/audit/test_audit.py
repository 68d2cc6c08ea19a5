import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import CONSTRAINTS, FAILED, Bounds, Instance, Var, decomposition, propagate, satisfies
from tests import detection, faults
from tests.support import audit_of, every_paper_target, target
from verify.engine.findings import cuts
from verify.engine.findings.saved import saved_from_json
from verify.engine.generation.case import Case, Decision
from verify.engine.generation.cases import generate
from verify.engine.generation.planted.families import FAMILIES
from verify.engine.generation.rounds import ROUND
from verify.engine.judging import judge, witness
from verify.engine.judging.judge import Judge
from verify.engine.judging.properties import Expectation
from verify.engine.runs.replay import examine_once, replay
from verify.oracles import exact
from verify.runtime.budget import NEVER
from verify.testing.subjects import spec_of


@pytest.mark.parametrize("title", faults.FAULTS)
def test_the_default_audit_catches(title):
    fault = faults.FAULTS[title]
    assert detection.first_sighting(fault.subject, fault.name, fault.kind, fault.expect)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.thorough(keep_every=3)
@pytest.mark.slow
def test_no_false_alarm_on_a_correct_propagator(seed):
    for correct in detection.CORRECT:
        assert detection.first_sighting(*correct, seed, limit=40) is None


@every_paper_target
@pytest.mark.thorough(keep_every=5)
@pytest.mark.slow
def test_no_outcome_is_starved(name, kind):
    """A share that is near the limit takes more than one seed to measure."""
    outcomes = []
    for seed in range(3):
        for number in range(300):
            instance = generate(seed, target(name, kind), number)[1].instance
            if Judge().reaches(instance):
                right = exact(instance)
                outcomes.append("failed" if right.failed else right == instance.bounds)
        if (least := min(map(outcomes.count, ("failed", True, False))) / len(outcomes)) > 0.08:
            break
    assert least > 0.08


def test_hall_sets_are_common():
    cases = [generate(0, target("fc-disjoint"), number)[1] for number in range(400)]
    assert sum(propagate(case.instance) != decomposition(case.instance) for case in cases) > 30


def test_the_seed_alone_decides_the_cases_and_one_batch_has_every_family():
    def batch(seed):
        return [generate(seed, target("cover-eq", "multiset"), number)[:2] for number in range(ROUND)]

    assert batch(7) == batch(7) != batch(8)
    assert {family for family, _ in batch(7)} == {*FAMILIES, "settled", "tight", "exchange", "long"}


@given(st.sampled_from(list(CONSTRAINTS.values())), st.integers(0, 200), st.randoms())
def test_any_cuts_give_a_valid_case_that_is_no_larger(constraint, number, rng):
    case = generate(0, target(constraint, "multiset"), number)[1]
    options = [
        *cuts.fine_cuts(case),
        *(c for what in ("step", "item", "value") for c in cuts.coarse_cuts(case, what)),
    ]
    smaller = cuts.apply(case, rng.sample(options, min(4, len(options))))
    assert cuts.size(smaller) <= cuts.size(case)


@pytest.mark.parametrize(
    ("title", "broken", "variables", "values"),
    [
        ("hall_sets_are_missed", "complete", 3, 3),
        ("k_is_cut_to_its_low_end", "sound", 0, 0),
        ("fixed_when_posted_is_never_checked", "checking", 2, 0),
        ("the_last_lower_bound_is_forgotten", "contracting", 1, 1),
        ("an_empty_upper_bound_crashes", "responsive", 1, 0),
        ("the_chain_gets_one_pass", "idempotent", 3, 3),
        ("SleepsThroughUpperBounds", "stateful", 2, 3),
        ("the_65th_value_is_dropped", "sound", 2, 65),
        ("matching_is_skipped_past_64_values", "complete", 6, 65),
    ],
)
@pytest.mark.thorough(keep_every=5)
@pytest.mark.slow
def test_a_finding_is_shrunk_and_replays(title, broken, variables, values):
    fault = faults.FAULTS[title]
    audit = audit_of(fault.subject, fault.name, fault.kind, fault.expect, instances=400)
    [finding] = [each for each in audit.findings if each.violation.property == broken]
    seen = finding.violation
    assert len(seen.case.instance.vars) <= variables
    assert len(seen.case.instance.values) <= values
    if broken == "sound":
        assert satisfies(seen.given, seen.lost) and not seen.got.admits(seen.lost)
    saved = saved_from_json(finding.to_json())
    again = replay(spec_of(fault.subject), saved, NEVER)
    assert broken in [each.violation.property for each in again.findings]
    assert replay(spec_of(faults.Trailed), saved, NEVER).verdict == "pass"


def test_weakness_is_counted_under_sound_and_a_finding_under_bc():
    audit = audit_of(faults.the_chain_gets_one_pass, "chain-le")
    assert audit.verdict == "pass"
    assert audit.missed("complete") > 0 and audit.missed("idempotent") > 0


def test_monotonicity():
    def lazy_when_narrow(instance):
        return propagate(instance) if 3 in instance.vars[1].ub else instance.bounds

    case = Case(Instance("disjoint", [Var([1], [1]), Var(ub=[1, 2, 3])]), ((Decision(1, 3, "ub", 0),),))
    audit = examine_once(
        spec_of(lazy_when_narrow), Expectation("sound", frozenset({"monotone"})), case, NEVER
    )
    assert [finding.violation.property for finding in audit.findings] == ["monotone"]


def test_a_wrong_reference_cannot_convict_a_subject(monkeypatch):
    monkeypatch.setattr(judge, "propagate", lambda instance: FAILED)
    monkeypatch.setattr("verify.oracles.counting.oracle.takes", lambda asked: False)
    audit = audit_of(faults.Trailed, "disjoint", expect="bc", instances=100)
    assert not audit.findings
    assert audit.verdict == "undecided"


def test_the_reference_leads_to_a_solution_where_sat_would_choke():
    variables = [Var(ub=range(60), card=2)] * 30
    instance = Instance("fc-partition", variables, union=Bounds(ub=range(60)))
    assert satisfies(instance, witness.descend(propagate, instance, NEVER))
