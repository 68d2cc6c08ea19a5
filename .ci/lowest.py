"""Each command once, as a user runs it. `make lowest` runs this at the lowest versions that we allow."""

import json
import shutil
import subprocess
import sys
import time
import tomllib
from importlib.metadata import version
from pathlib import Path
from xml.etree import ElementTree

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

ROOT, BIN = Path(__file__).parent.parent, Path(sys.executable).parent
DISJOINT = "--constraint disjoint --kind set"


@pytest.fixture(autouse=True)
def away_from_the_checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)


def run(line, status=0, program="setverify"):
    done = subprocess.run([BIN / program, *line.split()], capture_output=True, text=True, timeout=300)
    output = done.stdout + done.stderr
    assert done.returncode == status and "Traceback" not in output and "Warning:" not in done.stderr, output
    return done.stderr if status == 2 else done.stdout


def test_each_direct_dependency_is_at_its_floor():
    """The resolver passes in silence over a floor that cannot be installed."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    for each in map(Requirement, (*project["dependencies"], *extras["cluster"], *extras["choco"])):
        floors = [Version(limit.version) for limit in each.specifier if limit.operator == ">="]
        assert floors == [Version(version(each.name))], each


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("bc propagate", "Missing argument"),
        ("bc certify hall.json", "Missing option"),
        ("golfers solve 3 5", "Missing argument"),
        ("hardness --formulas many", "--formulas"),
        ("claims --no-such-flag", "--no-such-flag"),
        ("bc propagate small.cnf", "not valid JSON"),
    ],
)
def test_usage_errors(line, cause):
    assert cause in run(line, status=2)


def test_help_and_the_schema():
    assert "--propagator" in run("bc audit --help")
    assert "$schema" in json.loads(run("bc schema"))


def test_the_oracles_agree():
    results = {run(f"bc propagate several.jsonl --with {oracle} --json") for oracle in ("enum", "sat", "smt")}
    assert len(results) == 1 and "consistent" in results.pop()


@pytest.mark.parametrize("oracle", ["enum", "sat", "smt"])
def test_an_audit_with_each_oracle(oracle):
    assert "PASS" in run(f"bc audit --constraint fc-partition --instances 30 --jobs 1 --oracle {oracle}")


def test_a_finding_is_reported_and_replayed():
    subject = "--propagator my_propagator.py:hasty"
    run(f"bc audit {subject} {DISJOINT} --instances 200 --html page.html --junit junit.xml", status=1)
    assert "not sound" in Path("page.html").read_text()
    assert ElementTree.parse("junit.xml").find(".//failure") is not None
    assert "FAIL" in run(f"bc replay {min(Path('setverify-findings').glob('*.json'))} {subject}", status=1)


def test_choco():
    assert "PASS" in run(f"bc audit --propagator choco {DISJOINT} --instances 50")


def test_certificates():
    run("bc certify hall.json -o made.json")
    assert "PASS" in run("bc check made.json")
    forged = json.loads(Path("made.json").read_text()) | {"result": {"status": "failed"}, "supports": []}
    Path("forged.json").write_text(json.dumps(forged))
    assert "FAIL" in run("bc check forged.json", status=1)


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("bc sweep --constraint fc-disjoint --scope 2x3 --jobs 2", "PASS"),
        ("bc propagate teams.fzn", "set_intersect"),
        ("solver --flatzinc fzn-gecode --constraint set_union --instances 5 --jobs 1", "PASS"),
        ("bc export hall.json --to smtlib", "(check-sat)"),
        ("hardness atmost1 --cnf small.cnf --oracle smt --jobs 1", "PASS"),
        ("hardness fc-disjoint --formulas 2 --jobs 1", "PASS"),
        ("claims footnote3 thm1 --jobs 1", "PASS"),
        ("golfers solve 3 5 5 26 --heuristic static-week", "solved: 44 fails"),
    ],
)
def test_the_other_commands(line, shown):
    assert shown in run(line)


def test_the_assertions_in_a_users_suite():
    Path("test_hasty.py").write_text(
        "from my_propagator import hasty\n"
        "from verify.testing import assert_sound\n"
        "def test_hasty(): assert_sound(hasty, 'disjoint')\n"
    )
    output = run("-q test_my_propagator.py test_hasty.py", status=1, program="pytest")
    assert "1 failed, 3 passed" in output and "lost solution" in output


def test_a_run_on_dask():
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    contact = Path("scheduler.json")
    processes = [
        subprocess.Popen([BIN / "dask", *words.split(), "--scheduler-file", contact, *local])
        for words in ("scheduler --port 0", "worker --no-nanny --nthreads 1")
    ]
    try:
        end = time.monotonic() + 90
        while not (contact.exists() and contact.read_text().rstrip().endswith("}")):
            assert time.monotonic() < end and processes[0].poll() is None, "the scheduler did not start"
            time.sleep(0.05)
        address = json.loads(contact.read_text())["address"]
        assert "PASS" in run(f"bc sweep {DISJOINT} --scope 2x3 --scheduler {address}")
    finally:
        for process in processes:
            process.kill()
            process.wait()
