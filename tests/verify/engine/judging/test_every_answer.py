"""A wrong answer is a finding, whatever it was asked for, and even if it never comes again."""

import json
from collections import Counter
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from propagators import FAILED, Bounds, Result, propagate
from tests import awkward as subjects
from tests import faults
from tests.support import DATA, DISJOINT, audit_of, awkward, replayed
from verify.engine.findings import refine
from verify.engine.findings.finding import ONCE, Repeats
from verify.engine.findings.saved import read_finding, saved_from_json
from verify.engine.runs.replay import replay
from verify.runtime.budget import NEVER, Deadline
from verify.testing import assert_mended
from verify.testing.subjects import spec_of


class Spoiled(subjects.Stacked):
    """Right on every call but one, counted over its whole life. `how` says how that one is wrong."""

    def __init__(self, call=None, how=None):
        self.call, self.how, self.ops = call, how, []

    def answer(self, op, instance, right):
        self.ops.append(op if instance.vars else None)
        if len(self.ops) - 1 != self.call:
            return right
        if self.how == "raises":
            raise RuntimeError("spoiled")
        if self.how == "fails" and not right.failed:
            return FAILED
        first, *rest = instance.bounds.vars
        return Result.consistent([Bounds(first.lb, first.ub | {10**17}), *rest])


@cache
def calls_of_a_clean_audit():
    subject = Spoiled()
    assert audit_of(subject, "disjoint", instances=20).verdict == "pass"
    return subject.ops


@pytest.fixture(autouse=True)
def few_repeats(monkeypatch):
    monkeypatch.setattr(refine, "MOST_TRIES", 3)


@pytest.mark.parametrize("op", ["propagate", "post", "push", "pop"])
@settings(max_examples=15)
@given(data=st.data(), how=st.sampled_from(["fails", "widens", "raises"]))
@pytest.mark.slow
def test_whichever_call_is_spoiled_the_audit_fails_and_says_that_it_was_once(op, data, how):
    calls = [i for i, each in enumerate(calls_of_a_clean_audit()) if each == op]
    audit = audit_of(Spoiled(data.draw(st.sampled_from(calls)), how), "disjoint", instances=20)
    assert audit.verdict == "fail"
    assert all(ONCE in finding.message for finding in audit.findings)


@settings(max_examples=10)
@given(st.integers(1, 25))
@pytest.mark.slow
def test_an_answer_that_is_wrong_in_another_way_during_shrinking_is_a_finding_too(later):
    calls = Counter()

    def subject(instance):
        calls["since the first fault"] += bool(calls["faults"])
        if calls["since the first fault"] == later:
            raise RuntimeError("spoiled")
        wrong = len(instance.vars) > 2 and not propagate(instance).failed
        calls["faults"] += wrong
        return FAILED if wrong else propagate(instance)

    found = {each.violation.property for each in audit_of(subject, "disjoint", instances=20).findings}
    assert found == {"sound", "responsive"}


@pytest.mark.parametrize("name", ["WrongOnNarrowerInput", "WrongOnASecondRun"])
@pytest.mark.thorough(keep_every=2)
@pytest.mark.slow
def test_a_fault_that_only_a_probe_shows_is_shrunk_reported_and_replayed(run, tmp_path, name):
    flags = ["--instances", 200, "--json", "--junit", "junit.xml"]
    [audit] = run("bc", "--propagator", awkward(name), *DISJOINT, *flags, status=1).json["audits"]
    [finding] = audit["findings"]
    assert finding["property"] == "sound" and len(finding["instance"]["vars"]) == 2
    assert "<failure" in (tmp_path / "junit.xml").read_text()
    assert "not sound" in replayed(finding, tmp_path)


@pytest.mark.thorough
def test_an_intermittent_fault_says_so_and_is_not_mended_by_one_lucky_try(run, tmp_path):
    flags = ["--propagator", awkward("wrong_by_chance"), "--json"]
    [audit] = run("bc", *flags, *DISJOINT, "--instances", 1000, status=1).json["audits"]
    [finding] = audit["findings"]
    assert "intermittent" in finding["message"]
    replayed(finding, tmp_path)
    mended = run("bc", "replay", finding["file"], "--propagator", awkward("Stacked"), "--json").json
    assert mended["audits"][0]["tries"] > 500


@pytest.mark.slow
def test_a_fault_that_never_came_again_cannot_be_called_mended(run):
    flags = ["--propagator", awkward("wrong_once_ever")]
    [audit] = run("bc", *flags, *DISJOINT, "--instances", 40, "--json", status=1).json["audits"]
    [finding] = audit["findings"]
    assert ONCE in finding["message"]
    assert "only a new audit" in run("bc", "replay", finding["file"], *flags, status=3).stdout


def test_too_few_tries_are_undecided():
    saved = read_finding(str(DATA / "finding-v1.json"))._replace(repeats=Repeats(1, 10**8))
    audit = replay(spec_of(faults.Trailed), saved, Deadline.after(0.5))
    assert audit.verdict == "undecided"
    assert replay(spec_of(faults.Trailed), saved._replace(repeats=Repeats(1, 2)), NEVER).verdict == "pass"


def test_a_stored_finding_with_no_count_of_repeats_is_still_tried_many_times():
    """Such a file may be of an intermittent fault that happened to repeat."""
    document, calls = json.loads((DATA / "finding-v1.json").read_text()), Counter()

    def lazy_on_its_50th_chance(instance):
        calls["with something to prune"] += (right := propagate(instance)) != instance.bounds
        return instance.bounds if calls["with something to prune"] == 50 else right

    assert "repeats" not in document
    with pytest.raises(AssertionError, match="not complete"):
        assert_mended(lazy_on_its_50th_chance, document)
    once = saved_from_json(document | {"message": f"lost a solution {ONCE}"})
    assert once.repeats == Repeats(0, 1)


def test_a_stored_finding_keeps_its_requirements_and_repeats():
    saved = read_finding(str(DATA / "finding-v1-required.json"))
    assert saved.expectation.required == {"idempotent"} and saved.repeats == Repeats(5, 5)
    assert replay(spec_of(subjects.fills_up_and_does_not_look), saved, NEVER).verdict == "fail"
