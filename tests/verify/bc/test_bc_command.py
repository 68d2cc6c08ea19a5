import json
import os
import subprocess
import sys

import pytest

from propagators import CONSTRAINTS, instance_from_json, to_json
from tests.support import DATA, EXAMPLES, PAPER_TARGETS, WITH_A_REFERENCE, known_cases, replayed, unruly

WEAK = ("--propagator", "decomposition", "--constraint", "fc-disjoint", "--expect", "bc", "--instances", 200)
PIGEONS = json.dumps({"constraint": "ne-disjoint", "vars": [{"ub": list(range(19))}] * 20})


@pytest.mark.slow
def test_the_bare_command_audits_every_reference(run):
    report = run("bc", "--instances", 20, "--json").json
    assert report["verdict"] == "pass" and len(report["audits"]) == len(PAPER_TARGETS) + len(WITH_A_REFERENCE)
    assert all(audit["instances"] >= 20 and audit["findings"] == [] for audit in report["audits"])
    assert sum(audit["cross_checked"] for audit in report["audits"]) > len(PAPER_TARGETS)


@pytest.mark.slow
def test_the_decomposition_is_refuted_with_a_small_case_that_replays(run, tmp_path):
    for audit in run("bc", "audit", *WEAK, "--json", status=1).json["audits"]:
        [finding] = audit["findings"]
        assert finding["property"] == "complete" and len(instance_from_json(finding["instance"]).vars) <= 3
        text = replayed(finding, tmp_path)
        assert "given" in text and "came back" in text and "right" in text
    run("bc", "replay", finding["file"], "--propagator", "sat")


@pytest.mark.slow
def test_the_number_of_jobs_does_not_change_the_report(run):
    one, two = (run("bc", *WEAK, "--seed", 5, "--jobs", jobs, "--json", status=1).json for jobs in (1, 2))
    assert one == two


def test_a_budget_is_filled_and_an_empty_one_is_undecided(run):
    assert run("bc", "--constraint", "disjoint", "--budget", 3, "--jobs", 1, "--json").json["audits"][0][
        "instances"
    ]
    assert run("bc", "--budget", 0, "--json", status=3).json["verdict"] == "undecided"


@pytest.mark.parametrize("oracle", ["enum", "sat", "smt"])
def test_each_oracle_can_judge_and_be_judged(run, oracle):
    for flag in ("--oracle", "--propagator"):
        flags = [
            "--constraint",
            "ne-partition",
            "--kind",
            "set",
            "--instances",
            8,
            "--timeout",
            0.3,
            "--json",
        ]
        assert run("bc", flag, oracle, *flags).json["audits"][0]["instances"] >= 8


@pytest.mark.slow
def test_given_files_are_audited_and_propagated_in_order(run):
    cases = list(known_cases())
    lines = "".join(json.dumps(to_json(instance)) + "\n" for instance, _ in cases)
    assert run("bc", "propagate", "-", "--with", "sat", "--json", stdin=lines).lines == [
        to_json(right) for _, right in cases
    ]
    assert sum(
        audit["instances"] for audit in run("bc", "audit", "-", "--json", stdin=lines).json["audits"]
    ) == len(cases)
    run("bc", "audit", EXAMPLES / "hall.json", *WEAK, status=1)


def test_out_of_budget_is_undecided(run):
    done = run("bc", "propagate", "-", "--with", "sat", "--budget", 0.3, "--json", stdin=PIGEONS, status=3)
    assert done.json == {"status": "undecided"}
    run("bc", "audit", "-", "--oracle", "sat", "--budget", 0.5, stdin=PIGEONS, status=3)
    assert run("bc", "propagate", "-", "--json", stdin=PIGEONS).json == {"status": "failed"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["propagate", "missing.json"], "missing.json: cannot be read"),
        (["propagate", "-", "--with", "enum"], "standard input, line 1: too big to enumerate"),
        (["audit", "-", "--oracle", "enum"], "use the sat oracle"),
        (["audit", "-", "--kind", "multiset"], "no instance in the files given matches"),
        (["--constraint", "disjiont"], "did you mean 'disjoint'"),
        (["--expect", "gac"], "--expect"),
        (["--budget", "nan"], "finite"),
        (["--jobs", "0"], "--jobs"),
        (["--html", "no/folder.html"], "there is no folder"),
        (["replay", "-"], "not a finding"),
        (["compare", "sat"], "two subjects"),
    ],
)
def test_bad_usage_exits_2_and_says_why(run, arguments, message):
    done = run("bc", *arguments, stdin=PIGEONS, status=2)
    assert message in done.stderr and not done.stdout


def test_replay_runs_no_code_that_only_the_file_names(run, tmp_path):
    finding = json.loads((DATA / "finding-v1.json").read_text())
    finding["subject"] = {"name": "touch ran", "is_command": True}
    assert "--command 'touch ran'" in run("bc", "replay", "-", stdin=json.dumps(finding), status=2).stderr
    assert not (tmp_path / "ran").exists()
    assert (
        "version 5" in run("bc", "replay", "-", stdin=json.dumps(finding | {"version": 5}), status=2).stderr
    )


@pytest.mark.parametrize("extra", [{}, {"property": "monotone"}])
@pytest.mark.parametrize(("subject", "status"), [("decomposition", 1), ("reference", 0)])
@pytest.mark.thorough(keep_every=3)
@pytest.mark.slow
def test_a_finding_as_a_pytest_case_fails_until_it_is_mended(run, tmp_path, extra, subject, status):
    finding = json.dumps(json.loads((DATA / "finding-v1.json").read_text()) | extra)
    (tmp_path / "test_case.py").write_text(
        run("bc", "replay", "-", "--pytest", "--with", subject, stdin=finding).stdout
    )
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == status
    assert ("not complete" in done.stdout) == bool(status)


def test_findings_that_cannot_be_saved_are_still_reported(run, tmp_path):
    (tmp_path / "file").touch()
    done = run("bc", "audit", EXAMPLES / "hall.json", *WEAK, "--findings", "file/folder", status=1)
    assert "cannot be written" in done.stderr and "not complete" in done.stdout


def test_compare_separates_two_subjects_each_way(run):
    subject = f"{EXAMPLES.parent / 'tests' / 'faults.py'}:the_order_starts_from_the_smallest_value"
    flags = ["--constraint", "chain-lt", "--kind", "set", "--instances", 60, "--json"]
    [row] = run("bc", "compare", subject, "reference", *flags).json["comparisons"]
    assert row["relation"] == "incomparable"
    assert all(
        len(row[f"{side}_prunes_more"]["example"]["instance"]["vars"]) == 2 for side in ("first", "second")
    )
    run("bc", "compare", subject, "reference", "--expect", "weaker", *flags, status=1)
    run("bc", "compare", "reference", "--command", unruly("crash"), *flags, status=1)


def test_list_shows_every_constraint(run):
    listed = {row["name"]: row for row in run("bc", "list", "--json").json["constraints"]}
    assert list(listed) == list(CONSTRAINTS)
    assert [listed["fc-disjoint"][kind]["complexity"] for kind in ("set", "multiset")] == [
        "polynomial",
        "NP-hard",
    ]
    assert all(name in run("bc", "list").stdout for name in ("atmost1", "ordered-intersect-ge"))


def test_two_variables_of_one_name_are_taken_as_two_with_a_warning(run):
    twice = json.dumps({"constraint": "disjoint", "vars": [{"name": "A", "ub": [1]}] * 2})
    done = run("bc", "propagate", "-", "--json", stdin=twice)
    assert done.json["vars"] == [{"lb": [], "ub": [1]}] * 2
    assert done.stderr.startswith("warning: ") and "taken as two different variables" in done.stderr


def test_a_system_without_posix_signals_is_told_so_in_one_line(run, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, signal\ndel signal.SIGHUP, signal.setitimer, os.killpg\n"
    )
    said = run("bc", "list", status=2, env=os.environ | {"PYTHONPATH": str(tmp_path)}).stderr
    assert said.startswith("error: setverify needs POSIX signals") and said.count("\n") == 1


@pytest.mark.parametrize("name", ["bc", "hardness", "golfers"])
def test_the_help_cuts_no_summary_short(run, name):
    commands = run(name, "--help", env=os.environ | {"COLUMNS": "80"}).stdout.partition("Commands:")[2]
    assert commands.strip() and "..." not in commands
