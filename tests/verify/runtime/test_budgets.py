"""Budgets and signals end every command. Each piece of work here would outlast the test's patience by far."""

import json
import signal
import subprocess
import sys

import pytest

from tests.support import wait_until
from verify.runtime import budget
from verify.runtime.budget import Deadline, OutOfBudget

# Twenty-two sets of five that meet in at most one value cannot be packed into 22 values. No oracle can tell.
HARD = {"constraint": "fc-intersect-le", "k": 1, "vars": [{"ub": list(range(22)), "card": 5}] * 22}
EASY = {"constraint": "disjoint", "vars": [{"ub": [1]}]}
WIDE = {"constraint": "fc-intersect-le", "k": 25_000, "vars": [{"ub": "1..100000", "card": 50_000}] * 3}
SIGNALS = pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM], ids=lambda each: each.name)


def written(folder, *instances):
    (folder / "in.jsonl").write_text("".join(json.dumps(each) + "\n" for each in instances))
    return "in.jsonl"


def has_worked_for(process, seconds):
    return lambda: sum(process.cpu_times()[:2]) > seconds


@pytest.mark.parametrize("oracle", ["sat", "smt"])
@pytest.mark.parametrize("instance", [HARD, WIDE], ids=["hard", "wide"])
@pytest.mark.thorough(keep_every=2)
def test_an_oracle_stops_at_the_budget(start, tmp_path, instance, oracle):
    running = start("bc", "propagate", written(tmp_path, instance), "--with", oracle, "--budget", 1, "--json")
    assert json.loads(running.ends_with(3)) == {"status": "undecided"}


@pytest.mark.parametrize("command", [["certify", "-o", "out.json"], ["audit"]], ids=lambda words: words[0])
@pytest.mark.parametrize("instance", [HARD, WIDE], ids=["hard", "wide"])
@pytest.mark.thorough(keep_every=2)
def test_so_do_the_commands_that_ask_one(start, tmp_path, instance, command):
    start("bc", *command, written(tmp_path, instance), "--budget", 1).ends_with(3)
    assert not (tmp_path / "out.json").exists()


@SIGNALS
@pytest.mark.parametrize("oracle", ["sat", "smt"])
@pytest.mark.thorough(keep_every=3)
@pytest.mark.slow
def test_a_signal_inside_an_oracle_ends_the_run_and_not_just_the_instance(start, tmp_path, oracle, ending):
    running = start("bc", "propagate", written(tmp_path, EASY, HARD, HARD), "--with", oracle, "--json")
    wait_until(has_worked_for(running, 3))
    running.send_signal(ending)
    statuses = [json.loads(line)["status"] for line in running.ends_with(130).splitlines()]
    assert statuses == ["consistent", "undecided", "undecided"]


def test_the_budget_holds_while_formulas_are_drawn(start):
    running = start("hardness", "--formulas", 100_000, "--budget", 1, "--json")
    assert json.loads(running.ends_with(3))["verdict"] == "undecided"


def test_the_budget_holds_while_a_large_file_is_read(start, tmp_path):
    variables = [{"ub": list(range(i, 100_000, 20)), "card": 50} for i in range(1000)]
    file = written(tmp_path, {"constraint": "fc-disjoint", "vars": variables})
    assert "undecided" in start("bc", "propagate", file, "--budget", 0.05).ends_with(3)


@pytest.mark.parametrize(
    "words",
    [
        ["claims"],
        ["golfers", "table", "--all"],
        ["bc", "sweep", "--constraint", "fc-disjoint", "--scope", "4x4"],
    ],
    ids=lambda words: words[0],
)
@pytest.mark.slow
def test_a_run_that_the_budget_cuts_short_is_undecided(start, words):
    assert json.loads(start(*words, "--budget", 0.5, "--json").ends_with(3))["verdict"] == "undecided"


@SIGNALS
@pytest.mark.parametrize(
    "words", [["claims"], ["hardness", "--formulas", 100_000]], ids=lambda words: words[0]
)
@pytest.mark.thorough(keep_every=3)
@pytest.mark.slow
def test_a_signal_still_gives_the_report(start, words, ending):
    running = start(*words, "--jobs", 1, "--json")
    wait_until(has_worked_for(running, 2))
    running.send_signal(ending)
    report = json.loads(running.ends_with(130))
    assert report["interrupted"] and report["verdict"] == "undecided"


@pytest.mark.parametrize(("function", "module"), [("__init__", "z3.z3"), ("__del__", "anything")])
def test_the_alarm_waits_for_code_that_must_not_be_left_half_done(function, module):
    names = {"__name__": module, "ring": lambda: signal.raise_signal(signal.SIGALRM), "finished": []}
    exec(f"def {function}():\n    ring()\n    finished.append(True)", names)
    with pytest.raises(OutOfBudget), Deadline.after(-2 * budget.GRACE).enforced():
        names[function]()
        names["ring"]()
    assert names["finished"]


def test_a_signal_that_lands_in_a_finalizer_is_not_lost():
    script = """
import signal, time, typer
from verify import cli

class Unlucky:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)

app = typer.Typer()

@app.command()
def work():
    Unlucky()
    time.sleep(30)

cli.run(app, "work", [])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "")
