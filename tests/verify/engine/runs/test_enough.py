"""A pass rests on enough: declining is fine, dodging a sort of case is not, and more can be required."""

import pytest

from propagators import InputError, decomposition, propagate
from tests import awkward as subjects
from tests import faults
from tests.support import DISJOINT, EXAMPLES, audit_of, awkward
from verify.testing import assert_bound_consistent, assert_equivalent, assert_sound

FC_DISJOINT = ("--constraint", "fc-disjoint", "--kind", "set")
DODGERS = {
    "takes_only_fixed": "instances that need pruning",
    "declines_pruning": "instances that need pruning",
    "declines_failure": "instances that have no solution",
    "declines_checking": "instances that fix a non-solution",
    "DeclinesPop": "`pop` requests",
    "DeclinesPopAfterFailure": "`pop` requests after a failure",
    "DeclinesFailingPush": "`push` requests that have no solution",
}


@pytest.mark.parametrize(("name", "sort"), DODGERS.items())
@pytest.mark.thorough(keep_every=3)
@pytest.mark.slow
def test_a_subject_that_dodges_a_sort_of_case_fails_the_assertions(name, sort):
    subject = getattr(subjects, name)
    with pytest.raises(AssertionError, match=f"(?s)undecided.*declined .* {sort}"):
        assert_sound(subject, "disjoint", instances=100)
    if not isinstance(subject, type):
        with pytest.raises(AssertionError, match=f"(?s)undecided.*declined .* {sort}"):
            assert_equivalent(subject, propagate, "disjoint", instances=100)


@pytest.mark.slow
def test_audit_and_compare_are_undecided_and_say_what_was_declined(run):
    subject, flags = awkward("takes_only_fixed"), [*DISJOINT, "--instances", 200]
    closing = run("bc", "--propagator", subject, *flags, "--expect", "bc", status=3).stdout.splitlines()[-1]
    assert closing.startswith("UNDECIDED") and "instances that need pruning" in closing
    compared = run("bc", "compare", subject, "reference", *flags, "--expect", "equivalent", status=3)
    assert "instances that need pruning" in compared.stdout


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("subject", [subjects.declines_large, subjects.declines_negative_values])
@pytest.mark.parametrize("name", ["disjoint", "fc-partition"])
def test_declining_honestly_passes_even_in_a_short_audit(name, subject, seed):
    assert_bound_consistent(subject, name, instances=20, seed=seed)
    assert_equivalent(subject, propagate, name, instances=20, seed=seed)


@pytest.mark.parametrize(
    ("name", "words"),
    [("declines_large", " instances, and all dives."), ("Stacked", "The subject declined nothing.")],
)
def test_the_closing_line_of_a_pass_gives_what_was_declined(run, name, words):
    closing = run("bc", "--propagator", awkward(name), *DISJOINT, "--instances", 60).stdout.splitlines()[-1]
    assert closing.startswith("PASS") and words in closing


@pytest.mark.slow
def test_a_result_that_fixes_a_non_solution_is_a_warning_unless_idempotence_is_required(run):
    flags = ["--propagator", awkward("fills_up_and_does_not_look"), *FC_DISJOINT, "--instances", 600]
    shown = run("bc", *flags).stdout
    assert "fc-disjoint on sets: warning" in shown and "came back" in shown and "1 warning" in shown
    [audit] = run("bc", *flags, "--require", "idempotent", "--json", status=1).json["audits"]
    assert [each["property"] for each in audit["findings"]] == ["idempotent"] == audit["require"]
    with pytest.warns(UserWarning, match="break the constraint"):
        assert_sound(subjects.fills_up_and_does_not_look, "fc-disjoint", instances=600)


@pytest.mark.slow
def test_the_same_result_in_a_dive_is_a_finding():
    [finding] = audit_of(subjects.FillsUpInADive, "fc-disjoint", instances=600).findings
    assert finding.violation.property == "stateful" and "break the constraint" in finding.message


def lazy_on_an_odd_number_of_values(instance):
    return instance.bounds if len(instance.values) % 2 and not instance.is_fixed else propagate(instance)


@pytest.mark.parametrize(
    ("subject", "name", "required"),
    [
        (faults.the_chain_gets_one_pass, "chain-le", "idempotent"),
        (lazy_on_an_odd_number_of_values, "disjoint", "monotone"),
        (decomposition, "ne-disjoint", "complete"),
    ],
)
@pytest.mark.thorough(keep_every=3)
def test_require_adds_one_property_and_no_other(subject, name, required):
    assert audit_of(subject, name).verdict == "pass"
    findings = audit_of(subject, name, require=[required]).findings
    assert [each.violation.property for each in findings] == [required]


def test_require_stateful_is_undecided_for_a_subject_that_takes_no_dive(run):
    assert_sound(subjects.Stacked, "disjoint", instances=60, require=["stateful"])
    with pytest.raises(AssertionError, match="`stateful` is required"):
        assert_sound(propagate, "disjoint", instances=60, require=["stateful"])
    given = [EXAMPLES / "hall.json", "--require", "stateful"]
    run("bc", "audit", *given, "--propagator", awkward("Stacked"))
    run("bc", "audit", *given, status=3)


@pytest.mark.slow
def test_a_sweep_takes_require_too(run):
    flags = ["sweep", "--constraint", "fc-disjoint", "--scope", "2x2"]
    subject = ["--propagator", awkward("fills_up_and_does_not_look")]
    assert "1 warning" in run("bc", *flags, *subject).stdout
    assert "not idempotent" in run("bc", *flags, *subject, "--require", "idempotent", status=1).stdout
    run("bc", *flags, "--with", "decomposition", "--require", "idempotent", "--require", "monotone")
    assert "no dives" in run("bc", *flags, "--require", "stateful", status=2).stderr


def test_an_unknown_property_is_an_input_error(run):
    assert "idempotent" in run("bc", "--require", "idempotant", status=2).stderr
    with pytest.raises(InputError, match="monotone"):
        assert_sound(propagate, "disjoint", require=["monotonic"])
