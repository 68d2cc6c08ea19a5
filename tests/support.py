"""What several test files share."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from functools import cache
from itertools import product
from pathlib import Path
from random import Random

import psutil
import pytest

from propagators import CONSTRAINTS, InputError, instance_from_json
from propagators.formats.result_json import result_from_json
from propagators.model import Target
from propagators.model.catalogue import LIBRARY, SETLESS, as_constraint, targets_of
from propagators.model.domains import members
from propagators.model.scope import Scope
from propagators.reference import has_reference
from verify.engine.audit.lane import run_audits
from verify.engine.findings.keeper import Keeper
from verify.engine.runs.settings import Settings
from verify.engine.subjects import gecode
from verify.engine.sweep.plan import Plan
from verify.engine.workers import workers
from verify.oracles.enumeration import assignments
from verify.testing.subjects import spec_of

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
DATA = ROOT / "tests" / "data"
PAPER_TARGETS = [(name, kind) for name in CONSTRAINTS for kind in ("set", "multiset")]
DISJOINT = ("--constraint", "disjoint", "--kind", "set")
HASTY = f"{EXAMPLES / 'my_propagator.py'}:hasty"
SET_LIBRARY = {name: entry for name, entry in LIBRARY.items() if entry.family not in SETLESS}
LIBRARY_TARGETS = targets_of(form for entry in SET_LIBRARY.values() for form in entry.forms)
WITH_A_REFERENCE = [each for each in LIBRARY_TARGETS if has_reference(each.constraint)]
every_paper_target = pytest.mark.parametrize(("name", "kind"), PAPER_TARGETS)


@cache
def known_cases():
    """Instances with their bound-consistent results, from an independent brute force."""
    cases = [json.loads(line) for line in (DATA / "cases.jsonl").read_text().splitlines()]
    given = [instance_from_json(case["instance"]) for case in cases]
    return tuple((x, result_from_json(case["result"], x)) for x, case in zip(given, cases, strict=True))


def target(constraint, kind=None):
    constraint = as_constraint(constraint)
    return Target(constraint, kind or constraint.kinds[0])


def _plans(target):
    """Sweeps of a general constraint, from larger scopes to smaller ones."""
    copies = 2 if target.kind == "multiset" else 1
    scopes = [(3, 3), (3, 2), (2, 3), (2, 2), (3, 1), (2, 1), (1, 2), (1, 1)]
    return [Plan(target, Scope(*each, copies)) for each in scopes]


def whole_scope(target, at_most):
    """Every domain of the largest scope that has few enough, each with its exact result."""
    for chunk in next(plan for plan in _plans(target) if plan.size <= at_most).chunks():
        domains = chunk.domains()
        yield from zip(domains.instances, domains.right, strict=True)


def widest_frames(target, most_assignments, constants):
    """The widest domains of the largest scope that has few enough, for so many choices of the constants."""
    for plan in _plans(target):
        choices = list(product(*(members(each) for each in plan.constants)))
        frames = list(map(plan.frame, Random(0).sample(choices, min(constants, len(choices)))))
        frames = [each for each in frames if not target.constraint.broken_precondition(each.arguments)]
        if frames and assignments(frames[0]) <= most_assignments:
            return frames
    return []


def audit_of(subject, name, kind=None, expect="sound", instances=300, require=(), seed=0):
    """An audit in this process, with its findings shrunk."""
    settings, keeper = Settings(spec_of(subject), expect, seed=seed, required=frozenset(require)), Keeper()
    audit = settings.audit(target(name, kind))
    with workers() as pool:
        run_audits(settings, [audit], instances, pool, keeper)
    audit.kept = keeper.findings_on(audit.target)
    return audit


def need(present, what):
    """Skip where an outside tool is absent, but never in CI."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def wait_until(condition, seconds=90):
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.05)
    return result


def alive(processes):
    def is_alive(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(is_alive, processes))


class Background(psutil.Popen):
    """A command in a session of its own, as a shell would start it."""

    def __init__(self, folder, number, words):
        self.files = [folder / f"{stream}-{number}.txt" for stream in ("stdout", "stderr")]
        with self.files[0].open("w") as stdout, self.files[1].open("w") as stderr:
            super().__init__(
                [sys.executable, "-m", *words],
                cwd=folder,
                stdout=stdout,
                stderr=stderr,
                start_new_session=True,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )

    def said(self, text):
        return any(text in file.read_text() for file in self.files)

    def ends_with(self, status):
        """Returns its standard output."""
        ended, (stdout, stderr) = self.wait(120), (file.read_text() for file in self.files)
        assert ended == status and "Traceback" not in stderr, stdout[-2000:] + stderr[-2000:]
        return stdout


def awkward(name):
    """The name of a subject in `tests/awkward.py`, as the command line takes it."""
    return f"{ROOT / 'tests' / 'awkward.py'}:{name}"


def need_gecode():
    try:
        gecode.built()
    except InputError as error:
        need(False, f"Gecode: {error}")


def unruly(*arguments):
    """The command line of a program that misbehaves."""
    return shlex.join([sys.executable, str(ROOT / "tests" / "verify" / "unruly.py"), *arguments])


def sabotaged(quirks):
    """The command line of Gecode with some planted faults."""
    need(shutil.which("fzn-gecode"), "fzn-gecode")
    return shlex.join(["sh", str(ROOT / "tests" / "verify" / "sabotaged_gecode.sh"), quirks])


def replayed(finding, folder):
    """The output of a finding's replay command, which must show the fault again."""
    done = subprocess.run(finding["replay"], shell=True, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 1 and "FAIL" in done.stdout, done.stderr
    return done.stdout
