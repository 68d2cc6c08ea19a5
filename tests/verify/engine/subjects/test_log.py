"""`--log`: the traffic with a subject."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.support import DISJOINT, EXAMPLES, HASTY, need, unruly

PROGRAM = [sys.executable, str(EXAMPLES / "line_protocol.py")]


def marked(file, mark):
    return [line[2:] for line in file.read_text().splitlines() if line.startswith(mark)]


@pytest.mark.slow
def test_each_request_stands_beside_its_reply_and_can_be_sent_again(run, tmp_path):
    (log := tmp_path / "log").write_text("> from an earlier run\n")
    run("bc", "--command", subprocess.list2cmdline(PROGRAM), *DISJOINT, "--instances", 700, "--log", log)
    requests, replies = marked(log, ">"), marked(log, "<")
    marks = "".join(line[0] for line in log.read_text().splitlines())
    assert len(requests) > 700 and marks == "#" + "><" * len(requests) + "#"
    again = subprocess.run(PROGRAM, input="\n".join(requests), capture_output=True, text=True)
    assert again.stdout.splitlines() == replies


def test_the_log_shows_what_a_program_said_before_it_was_stopped_as_plain_text(run, tmp_path):
    arguments = ("propagate", EXAMPLES / "hall.json", "--command", unruly("garbage"), "--log", "log")
    run("bc", *arguments, status=1)
    assert marked(tmp_path / "log", "<")[0] == "\\x1b[2Jhello"
    assert marked(tmp_path / "log", "!")[0] == "last words \\x1b[31m<b>"


@pytest.mark.parametrize(
    ("words", "status"),
    [
        (("sweep", "--constraint", "disjoint", "--scope", "2x1", "--with", HASTY), 1),
        (("replay", EXAMPLES / "finding.json", "--with", HASTY), 3),
    ],
    ids=["sweep", "replay"],
)
def test_sweeps_and_replays_keep_a_log_too(run, tmp_path, words, status):
    run("bc", *words, "--log", "log", status=status)
    assert json.loads(marked(tmp_path / "log", ">")[0])["op"] == "propagate"


def test_a_solvers_log_has_the_model_and_the_output(run, tmp_path):
    need(shutil.which("fzn-gecode"), "fzn-gecode")
    run("solver", "--flatzinc", "fzn-gecode", "--constraint", "set_card", "--instances", 3, "--log", "log")
    assert any(line.startswith("constraint set_card(") for line in marked(tmp_path / "log", ">"))
    assert "==========" in marked(tmp_path / "log", "<")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--log", "kept.json"], "reference runs inside setverify"),
        (["--with", HASTY, "--log", "kept.json", "--jobs", 2], "leave out --jobs"),
        (["--with", HASTY, "--log", "kept.json", "kept.json"], "is an input of this run"),
        (["--with", HASTY, "--log", "kept.json", "--known", "kept.json"], "is an input of this run"),
        (["--with", HASTY, "--log", "kept.json", "--html", "kept.json"], "--html and --log both name"),
        (["--with", HASTY, "--log", "nowhere/log"], "there is no folder"),
    ],
)
def test_a_log_that_cannot_be_kept_is_refused_and_nothing_is_overwritten(run, tmp_path, words, message):
    shutil.copy(EXAMPLES / "hall.json", tmp_path / "kept.json")
    assert message in run("bc", "audit", *words, status=2).stderr
    assert (tmp_path / "kept.json").read_text() == (EXAMPLES / "hall.json").read_text()
