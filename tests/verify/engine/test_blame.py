"""Our limits and our errors are never the subject's faults."""

import shlex
import subprocess
import sys

import pytest

from propagators import Constraint, InputError
from tests.support import DISJOINT, EXAMPLES, HASTY, awkward
from verify.engine.subjects import python
from verify.testing import assert_sound

CHAIN = Constraint("fc-chain-lt", "fixed", order="<")


def program(tmp_path, source):
    (tmp_path / "program.py").write_text(source)
    return ["--command", shlex.join([sys.executable, "program.py"])]


@pytest.mark.slow
def test_a_short_budget_does_not_shorten_the_timeout(run):
    flags = ["--propagator", awkward("slow_on_three_variables"), *DISJOINT, "--budget", 8, "--json"]
    [audit] = run("bc", *flags).json["audits"]
    assert audit["instances"] and not audit["findings"]


@pytest.mark.parametrize(
    ("flags", "status"), [(["--timeout", 1, "--instances", 20], 0), (["--budget", 1], 3)], ids=str
)
@pytest.mark.slow
def test_a_slow_start_is_no_finding(run, tmp_path, flags, status):
    slow = program(tmp_path, f"import time; time.sleep(2)\n{(EXAMPLES / 'line_protocol.py').read_text()}")
    run("bc", *slow, *DISJOINT, *flags, status=status)
    assert not (tmp_path / "setverify-findings").exists()


def test_a_call_that_the_budget_cuts_off_is_neither_a_finding_nor_a_pass(run):
    flags = ["--propagator", awkward("never_answers"), *DISJOINT, "--budget", 4]
    assert "UNDECIDED" in run("bc", *flags, status=3).stdout


@pytest.mark.parametrize(
    "command",
    [["audit"], ["sweep", "--scope", "2x2"], ["compare", "reference"], ["audit", "--jobs", 2]],
    ids=str,
)
def test_a_subject_that_always_crashes_gets_one_message_with_both_ends_of_its_errors(run, tmp_path, command):
    crashing = program(tmp_path, "import sys; sys.exit('the cause\\n' + 'noise\\n' * 9000 + 'the end')")
    done = run("bc", *command, *crashing, *DISJOINT, status=2)
    assert done.stderr.count("answers nothing") == done.stderr.count("the cause") == 1
    assert "the end" in done.stderr and len(done.stderr) < 6000
    assert not done.stdout and not (tmp_path / "setverify-findings").exists()


def test_a_mistyped_command_gets_one_message(run, tmp_path):
    done = run("bc", "--command", f"{sys.executable} no_such_file.py", status=2)
    assert "no_such_file.py" in done.stderr and not (tmp_path / "setverify-findings").exists()


def test_a_constraint_outside_the_catalogue_is_judged_through_the_worker(tmp_path):
    assert_sound(awkward("Stacked"), CHAIN, instances=60)
    (tmp_path / "lazy.py").write_text("def f(instance):\n    return instance.bounds\n")
    with pytest.raises(AssertionError, match="not checking"):
        assert_sound(f"{tmp_path / 'lazy.py'}:f", CHAIN, instances=60)


def test_a_program_is_not_blamed_for_taking_a_name_at_its_word():
    with pytest.raises(InputError, match="another name"):
        assert_sound([sys.executable, EXAMPLES / "line_protocol.py"], Constraint("disjoint", order="<"))


def test_a_crash_in_our_worker_is_our_error(monkeypatch):
    monkeypatch.setattr(python, "_description", lambda constraint: '{"parts": {"no such part": 1}}')
    with pytest.raises(python.WorkerFailed):
        assert_sound(awkward("Stacked"), "disjoint")


def broken(tmp_path, module, name, words, error="ZeroDivisionError"):
    """Run a command in which one of our functions raises."""
    source = (
        f"import sys, {module}\n"
        f"def broken(*arguments, **more): raise {error}('planted')\n"
        f"{module}.{name} = broken\n"
        "from verify.__main__ import main; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", source, *words], cwd=tmp_path, capture_output=True, text=True
    )
    assert "Traceback" not in done.stderr
    return done


@pytest.mark.parametrize(
    ("module", "name", "line", "error"),
    [
        (
            "verify.engine.judging.judge",
            "Judge.truth",
            "bc --constraint disjoint --jobs 1",
            "ZeroDivisionError",
        ),
        ("verify.engine.judging.judge", "Judge.truth", "bc --constraint disjoint --jobs 1", "EOFError"),
        ("verify.oracles.sat.oracle", "bounds", "bc propagate HALL --with sat", "AssertionError"),
        (
            "verify.engine.sweep.plan",
            "Plan.chunks",
            "bc sweep --constraint disjoint --scope 2x2",
            "KeyError",
        ),
        ("verify.proofs.certificates.proof", "flaw", "bc check CERT", "ValueError"),
        ("verify.oracles.sat.oracle", "solution", "hardness atmost1 --formulas 2 --jobs 1", "TypeError"),
        ("verify.oracles.enumeration", "bounds", "claims footnote3 --jobs 1", "RecursionError"),
    ],
)
def test_an_internal_error_has_status_3(tmp_path, module, name, line, error):
    files = {"HALL": str(EXAMPLES / "hall.json"), "CERT": str(EXAMPLES / "hall.cert.json")}
    done = broken(tmp_path, module, name, [files.get(word, word) for word in line.split()], error)
    assert done.returncode == 3 and f"internal error: {error}" in done.stderr, done.stdout + done.stderr


def test_a_failure_in_shrinking_leaves_the_finding_unshrunk(tmp_path):
    words = ["bc", "--propagator", HASTY, *DISJOINT, "--instances", "40", "--junit", "junit.xml"]
    done = broken(tmp_path, "verify.engine.findings.cuts", "apply", words)
    assert done.returncode == 1 and "not sound" in done.stdout and "shrinking stopped early" in done.stdout
    assert len(list((tmp_path / "setverify-findings").iterdir())) == 1
    assert "<failure" in (tmp_path / "junit.xml").read_text()
