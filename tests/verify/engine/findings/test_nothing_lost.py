"""A finding is on disk and on the screen from the moment that it is seen, however the run ends."""

import json
import os
import signal
import subprocess
import sys

import psutil
import pytest

from tests.support import DISJOINT, EXAMPLES, HASTY, alive, awkward, wait_until

REPORTS = ("--html", "page.html", "--junit", "junit.xml")


def saved(folder):
    return [json.loads(file.read_text()) for file in (folder / "setverify-findings").glob("*.json")]


@pytest.mark.parametrize(
    ("ending", "jobs"), [(signal.SIGINT, 1), (signal.SIGINT, 2), (signal.SIGTERM, 1), (signal.SIGTERM, 2)]
)
@pytest.mark.thorough(keep_every=3)
@pytest.mark.slow
def test_a_signal_still_gives_the_findings_and_the_reports(start, tmp_path, ending, jobs):
    running = start("bc", "--propagator", HASTY, *DISJOINT, "--budget", 600, "--jobs", jobs, *REPORTS)
    wait_until(lambda: running.said("lost solution: "))
    children = running.children(recursive=True)
    os.killpg(running.pid, ending)
    shown = running.ends_with(130)
    assert shown.count("not sound\n  ") == 1 and shown.splitlines()[-1].startswith("FAIL")
    [finding] = saved(tmp_path)
    assert finding["shrunk"] and len(finding["instance"]["vars"]) == 2
    assert all("not sound" in (tmp_path / name).read_text() for name in ("page.html", "junit.xml"))
    wait_until(lambda: not alive(children))


@pytest.mark.parametrize("command", [["audit"], ["audit", "--jobs", 2], ["sweep", "--scope", "3x1"]], ids=str)
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
@pytest.mark.thorough(keep_every=3)
def test_a_finding_that_has_not_shrunk_is_kept(start, tmp_path, command, ending):
    subject = ["--propagator", awkward("HangsAfterAWrongAnswer"), "--timeout", 600]
    running = start("bc", *command, *subject, *DISJOINT, "--json")
    wait_until(lambda: running.said("found: disjoint on sets: not sound"))
    children = running.children(recursive=True)
    running.send_signal(ending)
    if ending == signal.SIGTERM:
        report = json.loads(running.ends_with(130))
        assert report["interrupted"] and report["verdict"] == "fail"
    running.wait()
    [finding] = saved(tmp_path)
    assert finding["property"] == "sound" and not finding["shrunk"]
    wait_until(lambda: not alive(children))


def test_an_interrupted_audit_with_no_finding_is_no_pass(start, tmp_path):
    running = start("bc", "--propagator", awkward("leaves_its_pid"), *DISJOINT, "--budget", 600, "--json")
    [mark] = wait_until(lambda: list(tmp_path.glob("pid-*")))
    subject = psutil.Process(int(mark.name.removeprefix("pid-")))
    running.terminate()
    assert json.loads(running.ends_with(130))["verdict"] == "undecided" and not alive([subject])


def test_a_folder_that_cannot_be_written_costs_the_file_and_not_the_report(run, tmp_path):
    (tmp_path / "setverify-findings").touch()
    done = run("bc", "--propagator", HASTY, *DISJOINT, "--instances", 40, status=1)
    assert "lost solution" in done.stdout and done.stderr.count("--findings") == 1


@pytest.mark.slow
def test_shrinking_works_under_a_hypothesis_seed_and_inside_given(tmp_path):
    (tmp_path / "test_it.py").write_text(
        "from hypothesis import given, settings, strategies\n"
        "from my_propagator import hasty\n"
        "from verify.testing import assert_sound\n"
        "def test_plain(): assert_sound(hasty, 'disjoint', instances=40)\n"
        "@settings(deadline=None)\n"
        "@given(strategies.just(0))\n"
        "def test_given(seed): assert_sound(hasty, 'disjoint', instances=40, seed=seed)\n"
    )
    command = [sys.executable, "-m", "pytest", "-q", "--hypothesis-seed=1", "--tb=short"]
    environment = os.environ | {"PYTHONPATH": str(EXAMPLES)}
    shown = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True).stdout
    assert "2 failed" in shown and shown.count("lost solution: X1 = {}, X2 = {}\n") >= 2
