"""A program that cannot take several requests at a time gets them singly, and that hides no fault."""

import json
import sys

import pytest

from propagators import FAILED, Instance, Var, propagate
from tests.support import DISJOINT
from verify.engine.subjects import command
from verify.engine.subjects.base import Unresponsive
from verify.engine.subjects.command import Command
from verify.engine.subjects.program import Launch

START = """
import json, os, select, sys, time
from propagators import instance_from_json, propagate, to_json
def say(status):
    print(json.dumps({"status": status}), flush=True)
def answer(line):
    request = json.loads(line)
    is_known = request["op"] == "propagate"
    reply = to_json(propagate(instance_from_json(request["instance"]))) if is_known else None
    print(json.dumps(reply or {"status": "unsupported"}), flush=True)
def each_read(on_several, size=1 << 20):
    while lines := os.read(0, size).splitlines():
        answer(lines[0]) if len(lines) == 1 else on_several(lines)
def whole(lines):
    for line in lines:
        line.startswith(b'{"op') and line.endswith(b"}}") and answer(line)
def in_the_burst(act, once=True):
    for i, line in enumerate(sys.stdin):
        is_due = i == 40 and not (once and os.path.exists("done")) and open("done", "w")
        act(line) if is_due else answer(line)
"""
CANNOT_READ_AHEAD = {
    "crashes": ("while data := os.read(0, 1 << 16): answer(data)", "exited with status 1"),
    "answers an error": ("each_read(lambda lines: say('error'))", "answered nonsense"),
    "answers nonsense": ("each_read(lambda lines: print('what?', flush=True))", "not JSON"),
    "fails": ("each_read(lambda lines: say('failed'))", "left some unanswered"),
    "declines": ("each_read(lambda lines: [say('unsupported') for _ in lines], 4096)", "it "),
    "answers the first": ("each_read(lambda lines: whole(lines[:1]))", "left some unanswered"),
    "answers the last": ("each_read(lambda lines: whole(lines[-1:]))", "left some unanswered"),
    "hangs": ("each_read(lambda lines: time.sleep(99))", "left some unanswered"),
    "drops a split line": ("each_read(whole, 4096)", "it "),
    "swaps two": (
        "data = b''\n"
        "while more := os.read(0, 1 << 20):\n"
        "    *lines, data = (data + more).split(b'\\n')\n"
        "    whole(lines[1:2] + lines[:1] + lines[2:])",
        "the answer to another",
    ),
    "new reader for each line": ("while line := open(0, closefd=False).readline(): answer(line)", "it "),
    "select before a buffered read": (
        "while select.select([0], [], []): answer(sys.stdin.readline())",
        "left some unanswered",
    ),
}
INSTANCES = [Instance("disjoint", [Var([i], [i]), Var(ub=[0, i])]) for i in range(1, 20)]


@pytest.fixture
def tried(tmp_path, monkeypatch):
    """The replies in the burst that are left to be judged. Those before and after it must be right."""
    monkeypatch.setattr(command, "PROMPT", 9)
    monkeypatch.setattr(command, "PATIENCE", 0.3)

    def tried(program, timeout=30):
        argv = [sys.executable, "-c", START + program]
        subject = Command(Launch(argv, timeout, str(tmp_path)))
        try:
            for _ in range(2):
                assert list(subject.propagate_all(INSTANCES)) == list(map(propagate, INSTANCES))
        finally:
            subject.stop()
        return [reply for instance, reply in subject.warm_ups if reply != propagate(instance)]

    return tried


def test_a_program_that_reads_lines_gets_its_requests_ahead(tried, tmp_path, capsys):
    program = """
with open("reads", "a", buffering=1) as reads:
    data = b""
    while more := os.read(0, 1 << 20):
        *lines, data = (data + more).split(b"\\n")
        print(len(lines), b"[3]" in b"".join(lines), file=reads)
        whole(lines)
"""
    assert tried(program) == [] and not capsys.readouterr().err
    with_the_third = [line for line in (tmp_path / "reads").read_text().splitlines() if "True" in line]
    assert with_the_third == ["1 True", "16 True"]


@pytest.mark.parametrize("name", CANNOT_READ_AHEAD)
@pytest.mark.thorough(keep_every=3)
def test_one_that_cannot_gets_them_singly_and_is_told_why(tried, capsys, name):
    program, cause = CANNOT_READ_AHEAD[name]
    assert tried(program) == []
    [warning] = capsys.readouterr().err.splitlines()
    assert "one at a time" in warning and cause in warning.partition("together")[2]


@pytest.mark.parametrize(
    ("act", "reason", "timeout"),
    [
        ("lambda line: sys.exit(7)", "status 7", 30),
        ("lambda line: (time.sleep(2.5), answer(line))", "no answer within 2 s", 2),
        ("lambda line: (time.sleep(4.5), answer(line))", "no answer within 4 s", 4),
        ("lambda line: None", "no answer", 2),
        ("lambda line: say('error')", "nonsense", 30),
        ("lambda line: sys.exit(7), once=False", "status 7", 30),
    ],
)
@pytest.mark.thorough(keep_every=2)
def test_other_trouble_in_the_burst_is_a_fault(tried, capsys, act, reason, timeout):
    *_, trouble = tried(f"in_the_burst({act})", timeout)
    assert isinstance(trouble, Unresponsive) and reason in trouble.reason
    assert not capsys.readouterr().err


def test_a_slow_reply_in_the_burst_is_awaited_and_judged(tried):
    assert tried("in_the_burst(lambda line: (time.sleep(1.5), answer(line)))") == []


def test_a_slow_and_wrong_reply_in_the_burst_is_kept(tried):
    assert tried("in_the_burst(lambda line: (time.sleep(1.5), say('failed')))") == [FAILED]


def program_flags(tmp_path, program):
    (tmp_path / "program.py").write_text(START + program)
    return "--command", f"'{sys.executable}' program.py", *DISJOINT, "--expect", "bc", "--jobs", 1, "--json"


@pytest.mark.parametrize("instances", [600, 500])
@pytest.mark.thorough(keep_every=2)
def test_the_verdict_on_one_read_for_one_request_does_not_depend_on_the_instances(run, tmp_path, instances):
    done = run("bc", *program_flags(tmp_path, CANNOT_READ_AHEAD["crashes"][0]), "--instances", instances)
    [audit] = done.json["audits"]
    assert audit["instances"] == instances
    assert ("one at a time" in done.stderr) == (audit["quick"] > 0) == (instances == 600)


def test_a_sweep_passes_it_too(run, tmp_path):
    done = run("bc", "sweep", *program_flags(tmp_path, CANNOT_READ_AHEAD["crashes"][0]), "--scope", "2x3")
    assert "one at a time" in done.stderr


@pytest.mark.parametrize(("act", "broken"), [("say('failed')", "sound"), ("sys.exit(7)", "responsive")])
@pytest.mark.parametrize("words", [("audit", "--instances", 600), ("sweep", "--scope", "2x3")])
@pytest.mark.thorough(keep_every=3)
@pytest.mark.slow
def test_a_fault_on_one_request_of_the_burst_fails_the_run(run, tmp_path, words, act, broken):
    program = f"""
seen = []
for line in sys.stdin:
    seen.append(line)
    is_due = seen[-20::2].count(seen[-20:][0]) == 10 and not os.path.exists("done")
    is_due = is_due and not propagate(instance_from_json(json.loads(line)["instance"])).failed
    (open("done", "w"), {act}) if is_due else answer(line)
"""
    [audit] = run("bc", *words, *program_flags(tmp_path, program), status=1).json["audits"]
    assert [finding["property"] for finding in audit["findings"]] == [broken]


def test_a_request_that_outgrows_one_read_is_a_finding_that_says_so(run, tmp_path):
    (tmp_path / "long.json").write_text(json.dumps({"constraint": "disjoint", "vars": [{"ub": "1..300"}]}))
    flags = program_flags(tmp_path, "while data := os.read(0, 1024): answer(data)")
    [audit] = run("bc", "audit", "long.json", *flags, "--budget", 4, status=1).json["audits"]
    assert "more than one read()" in audit["findings"][0]["message"]
