"""A known finding covers its own fault, and no other."""

import json
import signal

import pytest

from propagators import FAILED, propagate
from tests.support import DATA, sabotaged, target, wait_until
from verify.engine.audit.lane import run_audits
from verify.engine.findings.keeper import Keeper
from verify.engine.runs.known import Known
from verify.engine.runs.settings import Settings
from verify.engine.workers import workers
from verify.testing.subjects import spec_of

# Inputs on which a propagator for `disjoint` or `set_union` is made to fail.
TRIGGERS = {
    "two values": lambda i: len(i.values) >= 2 and all(var.ub for var in i.vars) and i.is_fixed,
    "a negative value": lambda i: min(i.values, default=0) < 0,
    "a large value": lambda i: max(i.values, default=0) > 1000,
    "five variables": lambda i: len(i.vars) >= 5,
    "no variable": lambda i: not i.vars,
    "the value 0": lambda i: 0 in i.values,
    "a repeat": lambda i: i.has_repeats,
    "a size": lambda i: any(var.card for var in i.vars),
}


def audited(names, constraint, seed, known=None, write=None):
    def subject(instance):
        return FAILED if any(TRIGGERS[name](instance) for name in names) else propagate(instance)

    settings, keeper = Settings(spec_of(subject), "sound", seed=seed), Keeper(tells_faults_apart=True)
    audit, baseline = settings.audit(target(constraint)), Known.read(known, [])
    with workers() as pool:
        baseline.check(settings, [audit], keeper)
        run_audits(settings, [audit], 120, pool, keeper)
    audit.kept = keeper.findings_on(audit.target)
    if write:
        baseline.write(write, [audit])
    return audit


@pytest.mark.parametrize(
    ("constraint", "old", "new"),
    [
        ("disjoint", "a negative value", "a large value"),
        ("disjoint", "two values", "a negative value"),
        ("disjoint", "a negative value", "five variables"),
        ("disjoint", "two values", "no variable"),
        ("disjoint", "five variables", "the value 0"),
        ("set_union", "a repeat", "a size"),
        ("set_union", "a negative value", "a repeat"),
    ],
)
@pytest.mark.slow
def test_a_second_fault_is_new_and_the_first_stays_known_under_another_seed(tmp_path, constraint, old, new):
    file = tmp_path / "known.json"
    assert audited([old], constraint, 0, write=file).verdict == "fail"
    assert audited([old], constraint, 1, file).verdict == "known"
    both = audited([old, new], constraint, 2, file, write=file)
    assert both.known and both.findings
    assert all(TRIGGERS[new](each.violation.given) for each in both.findings)
    assert audited([old, new], constraint, 3, file).verdict == "known"


UNION = ("--constraint", "set_union", "--instances", 30, "--jobs", 1)


def findings_in(report):
    return [finding for audit in report.json["audits"] for finding in audit["findings"]]


def as_the_last_release_wrote_it(file):
    document = json.loads(file.read_text())
    for entry in document["findings"]:
        del entry["symptom"]
    file.write_text(json.dumps(document))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "is_older_file"),
    [
        ("loses-negatives", "loses-repeats", False),
        ("loses-repeats", "loses-negatives", True),
        ("loses-negatives", "loses-everything", True),
        ("compile-error", "other-error", False),
        ("compile-error", "crash-on-millions", True),
    ],
)
def test_the_same_holds_for_a_solver(run, tmp_path, old, new, is_older_file):
    run("solver", "--flatzinc", sabotaged(old), *UNION, "--write-known", "known.json", status=1)
    if is_older_file:
        as_the_last_release_wrote_it(tmp_path / "known.json")
    flags = (*UNION, "--known", "known.json", "--seed", 7)
    assert "Passed over: 1 known" in run("solver", "--flatzinc", sabotaged(old), *flags).stdout
    run("solver", "--flatzinc", sabotaged(f"{new},{old}"), *flags, status=1)


@pytest.mark.parametrize("is_older_file", [False, True])
@pytest.mark.slow
def test_another_order_on_sets_covers_only_the_answers_that_it_explains(run, tmp_path, is_older_file):
    flags = ("--constraint", "set_lt", "--instances", 10, "--json")
    run("solver", "--flatzinc", sabotaged("none"), *flags, "--write-known", "known.json", status=1)
    if is_older_file:
        as_the_last_release_wrote_it(tmp_path / "known.json")
    flags += ("--known", "known.json", "--seed", 5)
    run("solver", "--flatzinc", sabotaged("none"), *flags)
    [new, *_] = findings_in(run("solver", "--flatzinc", sabotaged("lt-never"), *flags, status=1))
    assert new["property"] == "sound" and "other_order" not in new


@pytest.mark.parametrize("reads_it", [False, True])
@pytest.mark.slow
def test_an_interrupted_run_leaves_the_file_as_it_was(start, tmp_path, reads_it):
    (file := tmp_path / "known.json").write_bytes(before := (DATA / "known-v1.json").read_bytes())
    flags = ("--write-known", file, *(["--known", file] * reads_it), "--log", "log.txt", "--budget", 100)
    process = start("solver", "--flatzinc", sabotaged("none"), "--constraint", "set_union", *flags)
    wait_until(lambda: (log := tmp_path / "log.txt").exists() and log.read_text().count("started") > 150)
    process.send_signal(signal.SIGINT)
    process.ends_with(130)
    assert file.read_bytes() == before and process.said("is left as it was")
