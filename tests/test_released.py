"""What release 0.1.0 wrote and took, which outside programs and stored files rely on.

`tests/data/released.json` holds that release's output for the functions here.
"""

import hashlib
import json
import re
import shlex
import sys

import pytest

from tests.support import DATA, EXAMPLES

RECORDER = """
import json, sys
log = open("traffic.jsonl", "a")
for line in sys.stdin:
    print(line, end="", file=log, flush=True)
    instance = json.loads(line)["instance"]
    reply = {"status": "consistent", "vars": instance["vars"]}
    reply |= {key: instance[key] for key in ("union", "k") if key in instance}
    print(json.dumps(reply), flush=True)
"""
# A subject that is right, and that logs the order in which a sweep's domains come.
LOGGER = """
import json
from propagators import propagate, to_json
log = open("order.jsonl", "a")
def f(instance):
    print(json.dumps(to_json(instance)), file=log, flush=True)
    return propagate(instance)
"""
FILES = [EXAMPLES / name for name in ("hall.json", "multiset-cover.json", "several.jsonl")]
SWEEPS = ["fc-partition 2x2", "cover-le 2x1x2", "chain-lt 2x2", "disjoint 3x2 --no-symmetry"]
REPORTS = {
    "audit": "audit --with decomposition --constraint ne-disjoint --kind set --expect bc --instances 100",
    "sweep": "sweep --with decomposition --constraint fc-disjoint --scope 2x3 --expect bc",
    "compare": "compare decomposition reference --constraint ne-disjoint --kind set --instances 100 "
    "--expect equivalent",
}
COMMANDS = ["audit", "sweep", "compare", "replay", "propagate", "certify", "check", "export", "list"]


def traffic(run, folder):
    (folder / "recorder.py").write_text(RECORDER)
    run("bc", "propagate", *FILES, "--command", shlex.join([sys.executable, "recorder.py"]))
    return (folder / "traffic.jsonl").read_text().splitlines()


def results(run):
    return run("bc", "propagate", *FILES, "--json").stdout.splitlines()


def sweep_order(run, folder, sweep):
    """Checkpoints count chunks, so a sweep must go through its domains in the same order."""
    name, scope, *flags = sweep.split()
    (folder / "logger.py").write_text(LOGGER)
    (folder / "order.jsonl").write_text("")
    run("bc", "sweep", "--with", "logger.py:f", "--constraint", name, "--scope", scope, *flags)
    return hashlib.sha256((folder / "order.jsonl").read_bytes()).hexdigest()


def keys(item, path=""):
    """The path of each key in a report. What a counterexample holds depends on the draw, and is left out."""
    if isinstance(item, list):
        return {each for member in item for each in keys(member, path)}
    if not isinstance(item, dict) or path.endswith(("instance", "planted", "got", "right", "results")):
        return set()
    inner = {each for key, value in item.items() for each in keys(value, f"{path}.{key}")}
    return inner | {f"{path}.{key}" for key in item if key not in ("steps", "planted")}


def report_keys(run, name):
    return keys(run("bc", *REPORTS[name].split(), "--json", status=1).json)


def flags(run, command):
    return set(re.findall(r"--[a-z-]+", run("bc", command, "--help").stdout))


@pytest.fixture(scope="module")
def released():
    return json.loads((DATA / "released.json").read_text())


def test_requests_and_results_are_the_same_text(run, tmp_path, released):
    assert traffic(run, tmp_path) == released["traffic"]
    assert results(run) == released["results"]


@pytest.mark.parametrize("sweep", SWEEPS)
def test_a_sweep_keeps_its_order(run, tmp_path, released, sweep):
    assert sweep_order(run, tmp_path, sweep) == released["sweeps"][sweep]


@pytest.mark.parametrize("name", REPORTS)
def test_a_report_keeps_its_keys(run, released, name):
    assert set(released["reports"][name]) - report_keys(run, name) == set()


def test_the_commands_keep_their_flags(run, released):
    for command in COMMANDS:
        assert set(released["flags"][command]) - flags(run, command) == set()
