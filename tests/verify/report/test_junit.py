"""JUnit files keep to Jenkins' junit-10.xsd, and each case that is no pass gives its own reason."""

from xml.etree import ElementTree

import pytest

from verify.claims.claim import Ruling
from verify.claims.evidence import NOT_REACHED, Evidence
from verify.claims.ledger import CLAIMS, ledger_report
from verify.proofs.proving import Proofs
from verify.report.junit import junit_xml
from verify.report.model import JunitCase, Report

# For each element that we write: the attributes that the schema requires, some that it allows, and children.
OUTCOME = (set(), {"type", "message"}, set())
SCHEMA = {
    "testsuites": (set(), {"name", "time", "tests", "failures", "errors"}, {"testsuite"}),
    "testsuite": ({"name", "tests", "failures", "errors"}, {"skipped", "time"}, {"testcase"}),
    "testcase": ({"name"}, {"classname", "time"}, {"failure", "error", "skipped"}),
    **dict.fromkeys(("failure", "error", "skipped"), OUTCOME),
}


def messages_in(text):
    root = ElementTree.fromstring(text)
    for element in root.iter():
        required, optional, children = SCHEMA[element.tag]
        assert required <= set(element.attrib) <= required | optional
        assert {child.tag for child in element} <= children
    return {case.get("name"): outcome.get("message") for case in root.iter("testcase") for outcome in case}


def test_each_sort_of_case_is_valid_and_has_its_own_reason():
    verdicts = ("fail", "undecided", "unsupported", "known")
    cases = [JunitCase("group", each, each, reason=f"<{each}>\x1b") for each in ("pass", *verdicts)]
    text = junit_xml(Report("title", "fail", "the whole run", {}, checks=cases))
    assert messages_in(text) == {each: f"<{each}>\\x1b" for each in verdicts}
    assert "the whole run" not in text and ElementTree.fromstring(text)[0].get("skipped") == "2"


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (("claims", "footnote3"), "the claim is undecided: out of budget"),
        (("hardness", "atmost1"), "before it had drawn every formula"),
        (("golfers", "table"), "stopped after 0 fails; the paper has"),
    ],
)
def test_a_command_that_runs_out_of_budget_says_so_in_each_case(run, tmp_path, words, reason):
    run(*words, "--budget", 0, "--junit", "junit.xml", status=3)
    messages = messages_in((tmp_path / "junit.xml").read_text())
    assert messages and all(reason in message for message in messages.values())


def test_an_unchecked_repair_and_unchecked_proofs_have_their_reasons():
    claim = next(each for each in CLAIMS.values() if each.repair)
    evidence = dict.fromkeys(claim.repair, NOT_REACHED) | dict.fromkeys(claim.checks, Evidence(False, "2x2"))
    assert messages_in(junit_xml(ledger_report([Ruling(claim, evidence)], False, Proofs()))) == {
        claim.id: "a check of the repair is undecided: out of budget",
        "coq": "The run ended before Coq's proofs were checked",
    }
