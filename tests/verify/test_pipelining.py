"""A program that cannot take several requests at a time gets them singly, and that hides no fault."""

import sys

import pytest

from propagators import Instance, Var, propagate
from tests.support import DISJOINT
from verify.subjects.base import Unresponsive
from verify.subjects.command import Command
from verify.subjects.program import Launch

START = """
import json, os, select, sys, time
from propagators import instance_from_json, propagate, to_json
def answer(line):
    request = json.loads(line)
    is_known = request["op"] == "propagate"
    reply = to_json(propagate(instance_from_json(request["instance"]))) if is_known else None
    print(json.dumps(reply or {"status": "unsupported"}), flush=True)
def once():
    return not os.path.exists("done") and open("done", "w")
"""
PROGRAMS = {
    "prompt": "for line in sys.stdin: answer(line)",
    "new reader for each line": "while line := open(0, closefd=False).readline(): answer(line)",
    "select before a buffered read": "while select.select([0], [], []): answer(sys.stdin.readline())",
    "slow once": "for i, line in enumerate(sys.stdin): i == 2 and once() and time.sleep(1.5); answer(line)",
    "hangs once": "for i, line in enumerate(sys.stdin): i == 2 and once() and time.sleep(99); answer(line)",
    "crashes once": "for i, line in enumerate(sys.stdin): i == 2 and once() and sys.exit(7); answer(line)",
}
INSTANCES = [Instance("disjoint", [Var([i], [i]), Var(ub=[0, i])]) for i in range(1, 60)]


@pytest.fixture
def replies_of(tmp_path):
    def replies_of(name, timeout):
        argv = [sys.executable, "-c", START + PROGRAMS[name]]
        subject = Command(Launch(argv, timeout, str(tmp_path), log=tmp_path / "log"))
        try:
            return [subject.ask("propagate", INSTANCES[0]), *subject.propagate_all(INSTANCES[1:])]
        finally:
            subject.stop()

    return replies_of


@pytest.mark.parametrize("name", list(PROGRAMS)[:4])
def test_each_reply_belongs_to_its_own_request(replies_of, tmp_path, name):
    assert replies_of(name, 30) == list(map(propagate, INSTANCES))
    assert (tmp_path / "log").read_text().count("sent again") == (name != "prompt")


@pytest.mark.parametrize(("name", "reason"), [("hangs once", "no answer"), ("crashes once", "status 7")])
def test_trouble_on_the_second_of_the_first_two_is_still_a_fault(replies_of, name, reason):
    with pytest.raises(Unresponsive, match=reason):
        replies_of(name, 3)


def test_an_audit_passes_a_right_program_that_cannot_read_ahead(run, tmp_path):
    (tmp_path / "single.py").write_text(START + PROGRAMS["new reader for each line"])
    flags = ("--command", f"'{sys.executable}' single.py", *DISJOINT, "--expect", "bc", "--instances", 800)
    [audit] = run("bc", *flags, "--json").json["audits"]
    assert audit["instances"] == 800 and audit["quick"] > 200
