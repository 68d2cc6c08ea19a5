import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
from importlib.util import find_spec

import psutil
import pytest

from propagators import CONSTRAINTS, instance_from_json, satisfies
from propagators.formats.result_json import assignment_from_json
from tests.support import EXAMPLES, ROOT, alive, need, need_gecode, replayed, unruly, wait_until

DISJOINT = ("--constraint", "disjoint", "--kind", "set")


def marked(mark):
    return alive(p for p in psutil.process_iter(["cmdline"]) if mark in (p.info["cmdline"] or ()))


@pytest.mark.parametrize("program", ["line_protocol.py", "line_protocol.js"])
@pytest.mark.slow
def test_the_example_programs_are_bound_consistent(run, program):
    interpreter = sys.executable if program.endswith("py") else shutil.which("node")
    need(interpreter, "node")
    command = shlex.join([interpreter, str(EXAMPLES / program)])
    report = run(
        "bc", "--command", command, "--constraint", "disjoint", "--expect", "bc", "--instances", 200, "--json"
    )
    on_sets, on_multisets = report.json["audits"]
    assert on_sets["instances"] >= 200 and (on_sets["dives"] > 0) == program.endswith("js")
    assert (on_multisets["instances"], on_multisets["verdict"]) == (0, "unsupported")


def test_an_audit_that_judged_nothing_is_undecided(run):
    subject = f"{EXAMPLES / 'my_propagator.py'}:disjoint"
    assert (
        run("bc", "--propagator", subject, "--constraint", "distinct", "--json", status=3).json["verdict"]
        == "undecided"
    )


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ("crash", "killed by signal 6"),
        ("flood", "flooded"),
        ("garbage", "not JSON"),
        ("deep", "not JSON"),
        ("shape", "0 given"),
        ("twice", "more than one line"),
    ],
)
@pytest.mark.thorough(keep_every=4)
@pytest.mark.slow
def test_misbehaviour_is_a_responsive_finding_and_the_audit_goes_on(run, tmp_path, how, message):
    [audit] = run("bc", "--command", unruly(how), *DISJOINT, "--instances", 20, "--json", status=1).json[
        "audits"
    ]
    [finding] = audit["findings"]
    assert finding["property"] == "responsive" and message in finding["message"]
    assert "last words" in finding["stderr"]
    assert finding["instance"]["vars"] == [{"lb": [], "ub": []}] * 2
    assert audit["instances"] >= 20
    assert "\x1b" not in replayed(finding, tmp_path)


@pytest.mark.slow
def test_a_hang_is_a_finding_and_leaves_no_process(run, tmp_path):
    mark = str(tmp_path)
    report = run(
        "bc",
        "--command",
        unruly("hang", mark),
        *DISJOINT,
        "--timeout",
        0.5,
        "--budget",
        12,
        "--json",
        status=1,
    )
    assert "no answer within 0.5 s" in report.json["audits"][0]["findings"][0]["message"]
    wait_until(lambda: not marked(mark))


@pytest.mark.parametrize(
    ("jobs", "ending"), [(1, signal.SIGINT), (2, signal.SIGINT), (1, signal.SIGTERM), (2, signal.SIGKILL)]
)
@pytest.mark.thorough(keep_every=3)
def test_an_interrupted_audit_leaves_no_process(tmp_path, jobs, ending):
    mark = str(tmp_path)
    arguments = ["--command", unruly("hang", mark), *DISJOINT, "--timeout", "200", "--jobs", str(jobs)]
    audit = subprocess.Popen(
        [sys.executable, "-m", "verify.bc", *arguments], cwd=tmp_path, stderr=subprocess.PIPE
    )
    wait_until(lambda: len(marked(mark)) >= 2 * jobs)
    family = psutil.Process(audit.pid).children(recursive=True)
    audit.send_signal(ending)
    assert b"Traceback" not in audit.communicate(timeout=60)[1]
    assert audit.returncode == (-ending if ending == signal.SIGKILL else 130)
    wait_until(lambda: not alive(family))


def test_a_busy_standard_error_is_no_fault(run):
    assert (
        run("bc", "--command", unruly("chatty"), *DISJOINT, "--instances", 40, "--json").json["verdict"]
        == "pass"
    )


@pytest.mark.slow
def test_a_fault_that_needs_an_earlier_request_replays(run, tmp_path):
    report = run("bc", "--command", unruly("remembers"), *DISJOINT, "--instances", 60, "--json", status=1)
    [finding] = report.json["audits"][0]["findings"]
    assert [len(request["instance"]["vars"]) for request in finding["before"]] == [5]
    replayed(finding, tmp_path)


@pytest.mark.slow
def test_a_python_subject_may_print_and_return_json(run, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from propagators import propagate, to_json\nprint('loading')\n"
        "def f(instance):\n    print('called')\n    return to_json(propagate(instance))\n"
        "def g(instance):\n    raise KeyError('boom')\n"
    )
    for name in ("mine:f", "mine.py:f"):
        assert (
            run("bc", "--propagator", name, *DISJOINT, "--instances", 40, "--json").json["verdict"] == "pass"
        )
    assert "KeyError: 'boom'" in run("bc", "--propagator", "mine:g", *DISJOINT, status=2).stderr


@pytest.mark.slow
def test_a_stateful_finding_holds_its_sequence(run, tmp_path):
    subject = f"{ROOT / 'tests' / 'faults.py'}:FailureOutlivesThePop"
    report = run(
        "bc",
        "--propagator",
        subject,
        "--constraint",
        "ne-disjoint",
        "--kind",
        "set",
        "--instances",
        500,
        "--json",
        status=1,
    )
    [finding] = report.json["audits"][0]["findings"]
    assert [request["op"] for request in finding["sequence"]] == ["post", "push", "pop", "push"]
    assert "not stateful" in replayed(finding, tmp_path)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--propagator", "refrence"], "did you mean 'reference'"),
        (["--propagator", "missing.py:f"], "there is no file missing.py"),
        (["--propagator", "json:nothing"], "json has no 'nothing'"),
        (["--propagator", "math:pi"], "is not a function"),
        (["--propagator", "no_such_module:f"], "No module named"),
        (["--command", "./no-such-program"], "cannot start"),
        (["--command", "'unclosed"], "no closing quotation"),
        (["--command", " "], "is empty"),
        (["--command", "cat", "--propagator", "sat"], "not both"),
        (["--propagator", "sat", "--oracle", "sat"], "cannot judge itself"),
    ],
)
@pytest.mark.thorough(keep_every=3)
def test_a_subject_that_cannot_start_is_bad_usage(run, flags, message):
    assert message in run("bc", *flags, status=2).stderr


def test_a_missing_compiler_says_what_to_install(run):
    done = run("bc", "--propagator", "gecode", status=2, env=os.environ | {"CXX": "no-such-compiler"})
    assert "libgecode-dev" in done.stderr


@pytest.fixture(params=["choco", "gecode"])
def solver(request):
    need_gecode() if request.param == "gecode" else need(find_spec("pychoco"), "pychoco")
    return request.param


@pytest.mark.thorough
def test_a_real_solver_is_sound_on_all_of_the_papers_constraints(run, solver):
    audits = run("bc", "--propagator", solver, "--kind", "set", "--instances", 40, "--json").json["audits"]
    assert len(audits) == len(CONSTRAINTS) and all(audit["instances"] >= 40 for audit in audits)
    assert sum(audit["dives"] for audit in audits) > 100


@pytest.mark.slow
def test_a_real_solver_is_bc_on_disjoint_and_weaker_on_fc_disjoint(run, solver):
    flags = ["--propagator", solver, "--expect", "bc", "--kind", "set", "--instances", 300, "--json"]
    on_disjoint, on_fixed = run(
        "bc", "--constraint", "disjoint", "--constraint", "fc-disjoint", *flags, status=1
    ).json["audits"]
    assert on_disjoint["verdict"] == "pass"
    [finding] = [each for each in on_fixed["findings"] if each["property"] == "complete"]
    assert len(finding["instance"]["vars"]) <= 3


@pytest.mark.slow
def test_the_dual_model_on_gecode_6_2_0_loses_solutions(run):
    need_gecode()
    header = subprocess.run(
        ["c++", "-E", "-P", "-x", "c++", "-"],
        input="#include <gecode/support/config.hpp>\nGECODE_VERSION",
        text=True,
        capture_output=True,
    )
    if json.loads(header.stdout) != "6.2.0":
        pytest.skip("the fault is known in Gecode 6.2.0")
    report = run(
        "bc",
        "--propagator",
        "gecode-gcc",
        "--constraint",
        "fc-disjoint",
        "--instances",
        300,
        "--json",
        status=1,
    )
    [finding] = [each for each in report.json["audits"][0]["findings"] if each["property"] == "sound"]
    assert satisfies(instance_from_json(finding["instance"]), assignment_from_json(finding["lost"]))


@pytest.mark.slow
def test_a_dive_finds_that_chocos_chain_sleeps_through_a_narrowed_set(run):
    need(find_spec("pychoco"), "pychoco")
    flags = "--propagator choco --constraint chain-le --kind set --expect bc --instances 500 --json"
    [finding] = run("bc", *flags.split(), status=1).json["audits"][0]["findings"]
    assert finding["property"] == "stateful"
    # X1 ≤ X2 prunes X1 when X2 = {}, and X2 when X1 = {1}. Either is a smallest case.
    unpruned, empty, full = {"lb": [], "ub": [1]}, {"lb": [], "ub": []}, {"lb": [1], "ub": [1]}
    assert (finding["got"]["vars"], finding["right"]["vars"]) in (
        ([unpruned, empty], [empty, empty]),
        ([full, unpruned], [full, full]),
    )


def test_choco_is_not_blamed_for_a_model_of_ours_that_is_too_large_for_it(run):
    need(find_spec("pychoco"), "pychoco")
    spread = {"constraint": "intersect-ge", "vars": [{"ub": list(range(0, 17_000, 256))}] * 50, "k": 20}
    done = run("bc", "propagate", "-", "--with", "choco", "--json", stdin=json.dumps(spread), status=3)
    assert done.json == {"status": "unsupported"}
