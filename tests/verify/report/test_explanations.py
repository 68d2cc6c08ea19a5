"""Reasons as a user meets them: under `propagate --explain`, and in a `complete` finding."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from propagators import FAILED, Bounds, Instance, Var, instance_from_json
from propagators.model import UNDECIDED, UNSUPPORTED
from tests.support import EXAMPLES, awkward
from tests.verify.report.test_reports import HOSTILE, WEAK, browser, opened  # noqa: F401
from verify.engine.findings.exhibit import Exhibit
from verify.oracles import exact
from verify.report.explanation import explain
from verify.report.html import page
from verify.report.model import Report
from verify.report.text import exhibit_text
from verify.runtime.budget import NEVER, Deadline

HALL_FILE = EXAMPLES / "hall.json"
HALL = instance_from_json(json.loads(HALL_FILE.read_text()))
LEAVING = "1 and 2 leave C, since A and B need 2 values and have only {1, 2}"
PIGEONS = {"constraint": "fc-disjoint", "vars": [{"name": x, "ub": [1, 2], "card": 1} for x in "ABC"]}
UNCOUNTED = {"constraint": "chain-lt", "vars": [{"ub": [1]}, {"ub": [1]}]}


def with_c(lb, ub):
    return HALL.bounds.with_domains([*HALL.bounds.domains[:2], Bounds(lb, ub)])


@pytest.mark.parametrize(
    ("got", "remark", "mark"),
    [
        (with_c([], [1, 2, 3, 4]), "it prunes too little.", "missed: "),
        (with_c([3, 4], [2, 3, 4]), "it prunes too little.", "partly missed: "),
        (with_c([3], [3]), "it loses a solution and prunes too little.", ""),
        (with_c([3, 4], [3, 4, 5]), "it widens a bound.", ""),
        (FAILED, "it fails, though there is a solution.", ""),
        (UNSUPPORTED, "gave no answer. The exact result prunes.", ""),
    ],
)
def test_it_says_how_an_answer_differs_from_the_exact_result(got, remark, mark):
    why = explain(HALL, NEVER)
    first, *rest = why.lines(got)
    assert first.endswith(remark) and f"{mark}{LEAVING}." in rest
    assert why.to_json(got)["agrees"] is (False if got.decided else None)


def test_no_reasons_are_never_taken_for_nothing_to_prune():
    late, uncounted = explain(HALL, Deadline.after(0)), explain(instance_from_json(UNCOUNTED), NEVER)
    assert late.exact == UNDECIDED and "undecided" in late.remark(HALL.bounds)
    assert uncounted.lines(uncounted.given.bounds) == ["There are no counting reasons for chain-lt on sets."]
    settled = HALL.narrowed(exact(HALL))
    assert explain(settled, NEVER).remark(settled.bounds).startswith("Nothing can be pruned")


def test_many_reasons_are_cut_short_for_people_and_not_in_json():
    instance = Instance("disjoint", [*(Var([v], [v]) for v in range(30)), Var(ub=range(30))])
    why, right = explain(instance, NEVER), exact(instance)
    assert why.lines(right)[20:] == ["With --json, it also gives 10 further reasons."]
    assert len(why.to_json(right)["reasons"]) == 30
    text = exhibit_text(Exhibit("key", "title", "message", instance, reasons=why.reasons))
    assert text.count("since") == 3 and text.endswith("missed: more, for 27 further reasons.")


@pytest.mark.slow
def test_explain_adds_one_key_to_each_result(run):
    text = "\n".join(map(json.dumps, [json.loads(HALL_FILE.read_text()), PIGEONS, UNCOUNTED]))
    words = ("bc", "propagate", "-", "--with", "decomposition", "--json")
    lines = run(*words, "--explain", stdin=text).lines
    hall, pigeons, uncounted = (line.pop("explanation") for line in lines)
    assert lines == run(*words, stdin=text).lines
    assert hall["reasons"][0] == {
        "sentence": LEAVING,
        "prunings": [{"row": 2, "name": "C", "bound": "ub", "values": [1, 2], "copies": 0}],
        "hall_set": {"rows": [0, 1], "names": ["A", "B"], "values": [1, 2]},
        "missed": "all",
    }
    assert pigeons["exact"] == {"status": "failed"} and pigeons["remark"].endswith("it does not fail.")
    assert (uncounted["exact"], uncounted["reasons"]) == ({"status": "unsupported"}, [])


@pytest.mark.slow
def test_a_subject_that_crashes_still_gets_the_reasons(run):
    subject = awkward("crashes_where_there_is_no_solution")
    done = run("bc", "propagate", "-", "--explain", "--with", subject, stdin=json.dumps(PIGEONS), status=1)
    assert "There is no solution, since A, B and C need 3 values and have only {1, 2}." in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("fails", [False, True])
def test_a_complete_finding_has_its_sentence_in_every_form_and_on_replay(run, tmp_path, fails):
    text = json.dumps(PIGEONS) if fails else HALL_FILE.read_text()
    forms = ("--html", "page.html", "--junit", "junit.xml")
    report = run("bc", "audit", "-", *WEAK, "--json", *forms, stdin=text, status=1).json
    (finding,) = [x for x in report["audits"][0]["findings"] if x["property"] == "complete"]
    sentence = finding["reasons"][0]["sentence"]
    assert finding["shrunk"] and sentence.startswith("There is no solution") == (
        finding["right"]["status"] == "failed"
    )
    assert sentence in (tmp_path / "page.html").read_text()
    assert sentence in ElementTree.parse(tmp_path / "junit.xml").findtext(".//failure")
    assert "since" not in Path(tmp_path, finding["file"]).read_text()
    assert f"missed: {sentence}." in run("bc", "replay", finding["file"], status=1).stdout


def pictured(browser, folder, instance):  # noqa: F811
    answers = [("came back", instance.bounds), ("right", exact(instance))]
    exhibit = Exhibit("key", "title", "message", instance, answers, reasons=explain(instance, NEVER).reasons)
    (folder / "page.html").write_text(page(Report("title", "fail", "summary", {}, exhibits=[exhibit])))
    return opened(browser, folder / "page.html")


@pytest.mark.slow
def test_the_picture_marks_the_hall_set_without_colour_and_names_stay_text(browser, tmp_path):  # noqa: F811
    instance = Instance("fc-disjoint", [Var(ub=[1, 2], card=1, name=HOSTILE), *HALL.vars[1:]])
    shown = pictured(browser, tmp_path, instance)
    first, second, hostile, plain = shown.locator("th.hall").all_inner_texts()
    assert (first, second, plain) == ("◆1", "◆2", "◆ B, size 1") and hostile.startswith("◆ <img src=x")
    styles = shown.locator("td.hall").evaluate_all(
        "cells => cells.map(x => getComputedStyle(x).outlineStyle)"
    )
    assert styles == ["double"] * 4
    assert "since <img src=x" in shown.inner_text(".missed") and shown.locator("img, script").count() == 0


@pytest.mark.slow
def test_a_large_picture_keeps_space_for_the_hall_set(browser, tmp_path):  # noqa: F811
    wide, tight = Var(ub=range(100), card=1), Var(ub=[98, 99], card=1)
    shown = pictured(browser, tmp_path, Instance("fc-disjoint", [wide] * 40 + [tight] * 2))
    assert shown.locator("td.hall").count() == 4 and shown.locator("td.wrong").count() == 28


@pytest.mark.slow
def test_solve_refuses_what_counting_cannot_take_before_any_answer(run):
    text = "\n".join(map(json.dumps, [PIGEONS, UNCOUNTED]))
    done = run("bc", "solve", "-", "--oracle", "counting", stdin=text, status=2)
    assert not done.stdout and "line 2: counting cannot decide chain-lt" in done.stderr
    assert "own, counting, sat and enum" in " ".join(run("bc", "solve", "--help").stdout.split())
