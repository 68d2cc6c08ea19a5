"""`setverify solver` on a toy solver with planted faults. test_real_faults.py has the real solvers."""

import json
import shlex
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from propagators import instance_from_json, satisfies
from propagators.formats.result_json import assignment_from_json
from tests.support import DATA, ROOT, replayed, sabotaged

# Workers would take longer to start than these runs do. One test compares two of them with one.
UNION = ("--constraint", "set_union", "--instances", 20, "--jobs", 1)


def toy(mode):
    return shlex.join([sys.executable, "-S", "-E", str(ROOT / "tests" / "verify" / "toy_solver.py"), mode])


def findings_in(report):
    return [finding for audit in report.json["audits"] for finding in audit["findings"]]


@pytest.mark.parametrize(("mode", "instances"), [("terse", 5), ("right", 20)])
@pytest.mark.thorough(keep_every=2)
@pytest.mark.slow
def test_a_right_solver_raises_no_alarm_on_any_built_in(run, mode, instances):
    audits = run("solver", "--flatzinc", toy(mode), "--instances", instances, "--json").json["audits"]
    assert len(audits) == 21 and {"set_lt_reif", "array_set_element"} < {
        each["constraint"] for each in audits
    }
    assert all(each["verdict"] == "pass" and each["instances"] == instances for each in audits)


@pytest.mark.slow
def test_a_lost_solution_is_shrunk_and_has_a_model_that_stands_alone(run, tmp_path):
    [finding] = findings_in(run("solver", "--flatzinc", toy("loses"), *UNION, "--json", status=1))
    instance = instance_from_json(finding["instance"])
    assert finding["property"] == "sound" and satisfies(instance, assignment_from_json(finding["lost"]))
    assert finding["shrunk"] and len(instance.vars) <= 3 and len(instance.values) <= 1
    model = tmp_path / finding["reproducer"]
    assert (
        model.suffix == ".fzn"
        and "toy 1.2.3" in model.read_text()
        and "% The right answer" in model.read_text()
    )
    wrong, right = (
        subprocess.run([*shlex.split(toy(mode)), "-a", model], capture_output=True, text=True).stdout
        for mode in ("loses", "right")
    )
    assert wrong.count("----------") < right.count("----------")
    replayed(finding, tmp_path)
    run("bc", "replay", finding["file"], "--flatzinc", toy("right"))
    assert "never run unasked" in run("bc", "replay", finding["file"], status=2).stderr


@pytest.mark.parametrize("mode", ["invents", "invents-early"])
@pytest.mark.slow
def test_an_invented_solution_is_a_finding_even_if_the_search_does_not_finish(run, mode):
    [finding] = findings_in(run("solver", "--flatzinc", toy(mode), *UNION, "--json", status=1))
    assert finding["property"] == "checking"
    assert not satisfies(instance_from_json(finding["instance"]), assignment_from_json(finding["invented"]))


@pytest.mark.slow
def test_a_solver_that_never_marks_the_end_of_its_search_can_still_be_shown_to_lose_a_solution(run, tmp_path):
    [finding] = findings_in(run("solver", "--flatzinc", toy("loses-unmarked"), *UNION, "--json", status=1))
    assert finding["property"] == "sound"
    replayed(finding, tmp_path)


@pytest.mark.slow
def test_a_fault_that_needs_an_order_of_search_keeps_it(run, tmp_path):
    [finding] = findings_in(run("solver", "--flatzinc", toy("mirror"), *UNION, "--json", status=1))
    assert finding["search"] and "indomain_max" in (tmp_path / finding["reproducer"]).read_text()


@pytest.mark.parametrize(
    ("mode", "words"), [("crashes", "signal 6"), ("mute", "stated no reason"), ("hangs", "within 1 s")]
)
@pytest.mark.thorough(keep_every=2)
@pytest.mark.slow
def test_a_crash_or_a_hang_is_a_responsive_finding(run, mode, words):
    limits = ("--timeout", 1, "--budget", 8) if mode == "hangs" else ()
    [finding] = findings_in(run("solver", "--flatzinc", toy(mode), *UNION, *limits, "--json", status=1))
    assert finding["property"] == "responsive" and words in finding["message"]


@pytest.mark.parametrize(
    ("mode", "status"),
    [("lacks", "lacking"), ("refuses", "refused")],
)
@pytest.mark.slow
def test_no_whole_answer_is_no_finding_and_no_pass(run, mode, status):
    [audit] = run("solver", "--flatzinc", toy(mode), *UNION, "--json", status=3).json["audits"]
    assert not audit["findings"] and audit["verdict"] != "pass"
    assert max(audit["reasons"], key=lambda each: each["instances"])["status"] == status


@pytest.mark.parametrize(("mode", "sort"), [("one", "one"), ("unmarked", "unclosed")])
@pytest.mark.slow
def test_a_right_solver_that_never_closes_its_list_passes(run, mode, sort):
    flags = ("--constraint", "set_union", "--instances", 4, "--jobs", 1, "--json")
    assert run("solver", "--flatzinc", toy(mode), *flags).json["sort"] == sort


ORDERED = [
    word for name in ("set_le", "set_lt", "set_le_reif", "set_lt_reif") for word in ("--constraint", name)
]


@pytest.mark.slow
def test_another_order_is_one_finding_and_none_if_it_is_asked_for(run):
    flags = ("--flatzinc", toy("characteristic"), *ORDERED, "--instances", 10, "--json")
    [finding] = findings_in(run("solver", *flags, status=1))
    assert finding["other_order"]["order"] == "characteristic" and "characteristic" in finding["message"]
    assert run("solver", *flags, "--set-order", "characteristic").json["verdict"] == "pass"


@pytest.mark.thorough
def test_a_solver_that_mixes_two_orders_gets_no_pass_in_either(run):
    flags = ("--flatzinc", toy("one-order-slip"), *ORDERED[:4], "--instances", 20, "--json")
    for order in ("sorted", "characteristic"):
        assert findings_in(run("solver", *flags, "--set-order", order, status=1))


@pytest.mark.slow
def test_known_findings_are_passed_over_until_they_go_and_hide_no_new_one(run, tmp_path):
    run("solver", "--flatzinc", toy("loses"), *UNION, "--write-known", "known.json", status=1)
    flags = (*UNION, "--known", "known.json", "--json")
    [audit] = run("solver", "--flatzinc", toy("loses"), *flags).json["audits"]
    assert (audit["verdict"], audit["known"], audit["findings"]) == ("known", ["sound"], [])
    assert run("solver", "--flatzinc", toy("right"), *flags).json["gone"][0]["constraint"] == "set_union"
    [new] = findings_in(run("solver", "--flatzinc", toy("invents"), *flags, status=1))
    assert new["property"] == "checking"
    # The file may be brought up to date in place.
    assert (
        "Gone: 1"
        in run("solver", "--flatzinc", toy("right"), *flags[:-1], "--write-known", "known.json").stdout
    )
    assert json.loads((tmp_path / "known.json").read_text())["findings"] == []


@pytest.mark.slow
def test_known_findings_serve_the_audit_of_a_propagator_too(run):
    flags = (
        "--propagator",
        "decomposition",
        "--constraint",
        "fc-disjoint",
        "--kind",
        "set",
        "--expect",
        "bc",
    )
    run("bc", *flags, "--instances", 100, "--write-known", "known.json", status=1)
    assert "known finding" in run("bc", *flags, "--instances", 100, "--known", "known.json").stdout


def test_version_1_of_the_known_findings_opens(run):
    report = run("solver", "--flatzinc", toy("loses"), *UNION, "--known", DATA / "known-v1.json", "--json")
    assert report.json["audits"][0]["known"] == ["sound"]


@pytest.mark.slow
def test_a_model_chooses_the_constraints(run, tmp_path):
    (tmp_path / "m.fzn").write_text(
        "var set of 1..40: a; var set of 1..2: b; var 0..2: n;\n"
        "constraint set_union(a, a, a); constraint set_card(b, n); constraint int_le(n, 1); solve satisfy;"
    )
    report = run("solver", "m.fzn", "--flatzinc", toy("loses"), "--instances", 20, "--json", status=1)
    verdicts = {audit["constraint"]: audit["verdict"] for audit in report.json["audits"]}
    assert verdicts == {"set_union": "fail", "set_card": "pass"} and "skipped 1 of its 3" in report.stderr


@pytest.mark.slow
def test_a_models_own_instances_are_all_sent_and_the_report_says_that_it_was_not_run(run, tmp_path):
    (tmp_path / "m.fzn").write_text(
        "var set of 1..15: s; var set of 1..15: t; var set of 1..40: u;\n"
        "constraint set_card(s, 1); constraint set_card(t, 1); constraint set_card(u, 20); solve satisfy;"
    )
    report = run("solver", "m.fzn", "--flatzinc", sabotaged("none"), "--instances", 3, "--json").json
    assert report["account"][1] == {"asked": "given instance", "judged": 2, "lacking": 0, "left_open": 0}
    assert "on samples of 1 large one" in report["summary"]
    assert "The model itself was not run: 2 of its 3 instances were sent" in report["summary"]
    # An instance file asks for an answer on all the solutions, which samples cannot give.
    large = {"constraint": "set_card", "vars": [{"name": "u", "ub": "1..40"}], "args": ["u", 20]}
    (tmp_path / "large.json").write_text(json.dumps(large))
    run("solver", "large.json", "--flatzinc", sabotaged("none"), status=3)


@pytest.mark.slow
def test_the_report_does_not_depend_on_the_jobs_and_has_every_form(run, tmp_path):
    flags = ("--flatzinc", toy("loses"), *UNION, "--constraint", "set_in", "--json")
    one = run("solver", *flags, "--jobs", 1, status=1).json
    assert run("solver", *flags, "--jobs", 2, "--html", "r.html", "--junit", "r.xml", status=1).json == one
    assert "lost a solution" in (tmp_path / "r.html").read_text()
    assert len(ElementTree.parse(tmp_path / "r.xml").findall(".//failure")) == 1


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "name a solver"),
        (["--flatzinc", "./no-such-solver"], "cannot start"),
        (["--flatzinc", "a", "--minizinc", "b"], "not both"),
        (["--flatzinc", "a", "--std"], "goes with --minizinc"),
        (["--flatzinc", "true", "--require", "idempotent"], "cannot show that"),
        (["--flatzinc", "true", "model.mzn"], "minizinc -c"),
    ],
)
def test_usage_errors(run, flags, message):
    assert message in run("solver", *flags, status=2).stderr


def test_a_program_that_prints_nothing_gets_no_pass(run):
    assert run("solver", "--flatzinc", "true", *UNION, "--json", status=3).json["verdict"] == "undecided"
