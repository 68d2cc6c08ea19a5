import hashlib
import json
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import islice, permutations

import psutil
import pytest

from propagators import (
    CONSTRAINTS,
    BoolVar,
    InputError,
    IntVar,
    MultisetVar,
    Range,
    SetVar,
    requires,
    strength,
    to_json,
)
from propagators.model.catalogue import families, targets_of
from propagators.model.extras import symmetric
from propagators.model.scope import Scope
from tests import faults
from tests.support import (
    DATA,
    LIBRARY_TARGETS,
    PAPER_TARGETS,
    alive,
    every_paper_target,
    target,
    unruly,
    wait_until,
)
from verify.engine.findings.keeper import Keeper
from verify.engine.runs.settings import Settings
from verify.engine.sweep import columns, symmetry
from verify.engine.sweep.checkpoint import Checkpoint
from verify.engine.sweep.lane import run_sweep
from verify.engine.sweep.plan import Plan
from verify.engine.workers import Workers
from verify.oracles import exact, table
from verify.testing.subjects import spec_of

LONG = ("sweep", "--constraint", "ne-disjoint", "--scope", "3x4", "--no-symmetry", "--json")


def domains(plan):
    return [each for chunk in plan.chunks() for each in zip(*chunk.domains()[:3], strict=True)]


def sweep(name, kind, scope, subject="reference", expect=None):
    plan = Plan(target(name, kind), Scope.parse(scope))
    settings, keeper = Settings(spec_of(subject), expect), Keeper()
    audit = settings.audit(plan.target)
    run_sweep(plan, audit, settings, Workers(), keeper, Checkpoint())
    audit.kept = keeper.findings_on(plan.target)
    return audit


@every_paper_target
@pytest.mark.thorough(keep_every=5)
def test_the_whole_scope_oracle_agrees_with_the_others(name, kind):
    for scope in ("3x2", "2x3") if kind == "set" else ("3x1x3", "2x2x2"):
        plan = Plan(
            target(name, kind),
            Scope.parse(scope),
            (Range(1, 1), Range(2, 3)),
            (Range(1, 1), Range(0, 2)),
        )
        every = domains(plan)
        assert sum(weight for _, _, weight in every) == plan.size
        for number, (instance, right, _) in enumerate(every[:: 1 + len(every) // 90]):
            assert exact(instance, ("enum", "sat", "enum", "sat", "smt")[number % 5]) == right


def test_a_fault_in_the_whole_scope_oracle_shows(monkeypatch):
    monkeypatch.setattr(table, "meaning_of", lambda instance: lambda values: True)
    caches = (table.solutions, table._assignment_table, table.block)
    try:
        [cache.cache_clear() for cache in caches]
        assert any(exact(i) != right for i, right, _ in domains(Plan(target("disjoint"), Scope(2, 1))))
    finally:
        [cache.cache_clear() for cache in caches]


@pytest.mark.parametrize(("block", "chunk"), [(600_000, 16_000), (100, 7)])
@pytest.mark.parametrize(
    ("name", "kind", "scope"),
    [("fc-disjoint", "set", "3x2"), ("partition", "set", "2x3"), ("disjoint", "multiset", "2x2x2")],
)
@pytest.mark.thorough(keep_every=3)
def test_each_class_is_tried_once_and_weighs_what_it_holds(monkeypatch, block, chunk, name, kind, scope):
    monkeypatch.setattr(columns, "BLOCK", block)
    monkeypatch.setattr(columns, "CHUNK", chunk)
    scope = Scope.parse(scope)

    @cache
    def row(bounds, values):
        return str([(bounds.lb.count(v), bounds.ub.count(v)) for v in values])

    def canonical(instance):
        return min(
            str(
                (
                    sorted((var.card, row(var, values)) for var in instance.vars),
                    instance.union and row(instance.union, values),
                )
            )
            for values in permutations(range(1, scope.values + 1))
        )

    plans = [Plan(target(name, kind), scope, (Range(0, 1), Range(1, 1)), None, use) for use in (True, False)]
    chosen, every = map(domains, plans)
    assert len({instance for instance, _, _ in every}) == len(every) == plans[1].size
    assert sorted((canonical(i), weight) for i, _, weight in chosen) == sorted(
        Counter(canonical(i) for i, _, _ in every).items()
    )
    assert all(exact(instance) == right for instance, right, _ in every[::50])


@pytest.mark.parametrize(("name", "kind"), [pair for pair in PAPER_TARGETS if strength(*pair) == "bc"])
@pytest.mark.thorough(keep_every=5)
def test_every_bc_reference_passes_a_sweep(name, kind):
    wide = not CONSTRAINTS[name].cover
    audit = sweep(name, kind, ("3x3" if wide else "3x2") if kind == "set" else "2x2x2" if wide else "3x1x2")
    assert audit.verdict == "pass" and audit.details["domains"] == audit.details["domains_in_scope"]


@pytest.mark.parametrize(
    ("title", "broken", "size"),
    [
        ("hall_sets_are_missed", "complete", (2, 2)),
        ("no_variables_leave_the_union_alone", "checking", (0, 1)),
        ("size_zero_fails", "sound", (1, 0)),
        ("an_empty_upper_bound_crashes", "responsive", (1, 0)),
    ],
)
def test_the_first_finding_is_a_smallest_one(title, broken, size):
    fault = faults.FAULTS[title]
    [finding] = sweep(fault.name, fault.kind, "3x3", fault.subject, fault.expect).findings
    instance = finding.violation.case.instance
    assert (finding.violation.property, (len(instance.vars), len(instance.values))) == (broken, size)


@pytest.mark.slow
def test_the_report_gives_domains_and_calls(run):
    flags = ["sweep", "--constraint", "fc-disjoint", "--scope", "2x3", "--card", 1]
    done = run("bc", *flags)
    assert "729 domains" in done.stderr and "stood for each class" in done.stdout
    [some], [every] = (run("bc", *flags, *more, "--json").json["audits"] for more in ([], ["--no-symmetry"]))
    assert some["instances"] < some["domains"] == 729 == every["domains"] == every["instances"]
    [ordered] = run("bc", "sweep", "--constraint", "chain-lt", "--scope", "2x2", "--json").json["audits"]
    assert (ordered["symmetry"], ordered["instances"]) == (False, 81)


def test_a_crash_in_a_pipeline_is_pinned_on_its_instance(run):
    flags = ["--constraint", "disjoint", "--scope", "2x3", "--no-symmetry", "--json"]
    [finding] = run("bc", "sweep", "--command", unruly("one-domain"), *flags, status=1).json["audits"][0][
        "findings"
    ]
    assert [var["ub"] for var in finding["instance"]["vars"]] == [[1, 2], [2]] and "that one" in finding[
        "stderr"
    ]


def test_a_sweep_cut_short_or_not_supported_is_undecided(run):
    run("bc", *LONG, "--budget", 0.05, status=3)
    subject = f"{DATA.parents[1] / 'examples' / 'my_propagator.py'}:disjoint"
    run("bc", "sweep", "--constraint", "distinct", "--scope", "2x2", "--with", subject, status=3)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--scope", "99x99"], "too large"),
        (["--scope", "999999999x999999999x999999999", "--card", "ranges"], "too large"),
        (["--scope", "4x6"], "the limit is"),
        (["--scope", "3by4"], "expected VARIABLESxVALUES"),
        (["--scope", "2x2x2", "--kind", "set"], "which a set cannot"),
        (["--scope", "2x2", "--k", "1"], "takes no k"),
        (["--scope", "2x2", "--card", "2..1"], "empty range"),
    ],
)
@pytest.mark.thorough(keep_every=2)
def test_an_absurd_or_malformed_scope_is_refused(run, flags, message):
    assert message in run("bc", "sweep", "--constraint", "fc-disjoint", *flags, status=2).stderr


def chunks_done(folder):
    file = folder / "checkpoint.json"
    return (
        json.loads(file.read_text())["progress"].get("ne-disjoint set 3x4", {}).get("chunks", 0)
        if file.exists()
        else 0
    )


def assert_whole(report):
    [audit] = report["audits"]
    assert (report["verdict"], audit["domains"], audit["instances"]) == ("pass", 3**12, 3**12)


@pytest.mark.thorough
def test_a_killed_sweep_resumes_and_a_foreign_checkpoint_is_refused(run, tmp_path):
    first = subprocess.Popen([sys.executable, "-m", "verify.bc", *LONG, "--resume", "state"], cwd=tmp_path)
    wait_until(lambda: chunks_done(tmp_path / "state") > 6)
    family = psutil.Process(first.pid).children(recursive=True)
    first.kill()
    first.wait()
    wait_until(lambda: not alive(family))
    before = (tmp_path / "state" / "checkpoint.json").read_text()
    for other, key in (
        (["--scope", "3x3"], "scope"),
        (["--with", "decomposition"], "subject"),
        (["--expect", "sound"], "expect"),
    ):
        assert f"its {key}" in run("bc", *LONG, "--resume", "state", *other, status=2).stderr
    assert (tmp_path / "state" / "checkpoint.json").read_text() == before
    assert_whole(run("bc", *LONG, "--resume", "state").json)
    assert_whole(run("bc", *LONG, "--resume", "state", "--budget", 0).json)


def test_a_checkpoint_is_refused_once_the_subjects_code_changes(run, tmp_path):
    flags = [
        "sweep",
        "--constraint",
        "disjoint",
        "--scope",
        "1x1",
        "--with",
        "mine.py:f",
        "--resume",
        "state",
    ]
    (tmp_path / "mine.py").write_text("from propagators import propagate as f\n")
    run("bc", *flags)
    (tmp_path / "mine.py").write_text("from propagators import decomposition as f\n")
    assert "subject's code" in run("bc", *flags, status=2).stderr


@pytest.mark.slow
def test_a_checkpoint_of_version_1_still_resumes(run, tmp_path):
    (tmp_path / "state").mkdir()
    shutil.copy(DATA / "checkpoint-v1.json", tmp_path / "state" / "checkpoint.json")
    flags = ["--constraint", "fc-partition", "--scope", "3x4", "--card", 1, "--resume", "state", "--json"]
    [audit] = run("bc", "sweep", *flags).json["audits"]
    assert (audit["domains"], audit["instances"]) == (3**16, 340_815)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fc-cover-le", "chain-lt", "partition_set", "array_var_set_element"])
def test_a_stored_checkpoint_resumes_over_exactly_the_domains_that_remain(run, tmp_path, name):
    """Release 491c1e1 stopped part of the way. `remaining` is a digest of what it had still to ask."""
    file = DATA / "checkpoints" / f"{name}.json"
    case = json.loads((DATA / "checkpoints-remaining.json").read_text())[name]
    stored = json.loads(file.read_text())
    scope, cards = stored["sweep"]["scope"], stored["sweep"]["card"]
    plan = Plan(target(name, "set"), Scope.parse(scope), cards and (Range(*cards[0]),))
    digest = hashlib.sha256()
    for chunk in islice(plan.chunks(), stored["progress"][f"{name} set {scope}"]["chunks"], None):
        digest.update(json.dumps(list(map(to_json, chunk.domains().instances))).encode())
    assert digest.hexdigest() == case["remaining"]
    shutil.copy(file, tmp_path / "checkpoint.json")
    report = run("bc", "sweep", "--constraint", name, *case["flags"].split(), "--resume", ".", "--json").json
    assert sum(report["audits"][0][key] for key in ("domains", "excluded")) == plan.size


def test_the_library_is_still_listed_by_rows():
    """To mark one of its constraints `@symmetric` would change the order that stored checkpoints count in."""
    assert not any(Plan(each, Scope(2, 2)).by_columns for each in LIBRARY_TARGETS)


@symmetric
def shares(count: IntVar, left: list[SetVar], least: int, right: list[SetVar], some: BoolVar) -> bool:
    common = set().union(*left) & set().union(*right)
    return count == len(common) and some == (count >= least)


@symmetric
def inside(whole: MultisetVar, parts: list[MultisetVar]) -> bool:
    return all(part <= whole for part in parts)


@pytest.mark.parametrize(
    ("constraint", "scope", "cards"),
    [
        (inside, "2x1x2", None),
        (inside, "1x2x2", (Range(0, 1), Range(2, 2))),
        (shares, "1x1", None),
        pytest.param(shares, "2x1", (Range(0, 0), Range(1, 1)), marks=pytest.mark.slow),
        pytest.param(shares, "1x2", None, marks=pytest.mark.slow),
        pytest.param("cover-le_reif", "2x2", None, marks=pytest.mark.slow),
    ],
)
def test_any_symmetric_constraint_is_swept_by_classes(constraint, scope, cards):
    plan = Plan(target(constraint), Scope.parse(scope), cards)
    plan.refuse_if_not_symmetric()
    some, every = domains(plan), domains(replace(plan, use_symmetry=False))
    excluded = sum(chunk.domains().excluded for chunk in plan.chunks())
    assert plan.symmetric and sum(weight for _, _, weight in some) == len(every) == plan.size - excluded
    assert len({instance for instance, _, _ in every}) == len(every)
    assert len(some) < len(every) or plan.scope == Scope(1, 1)
    assert all(exact(i, "enum") == right for i, right, _ in (*some[:: 1 + len(some) // 200], *every[::97]))


@symmetric
def never_three(sets: list[SetVar]) -> bool:
    return all(3 not in each for each in sets)


@symmetric
def first_is_larger(sets: list[SetVar], gap: IntVar) -> bool:
    return len(sets) != 2 or gap != 3 or len(sets[0]) >= len(sets[1])


@symmetric
def has_value(value: int, a: SetVar) -> bool:
    return value in a


@pytest.mark.parametrize("cards", [None, (Range(1, 1), Range(2, 2))])
@pytest.mark.parametrize("predicate", [never_three, first_is_larger, has_value])
def test_a_wrong_claim_of_symmetry_is_refused(predicate, cards):
    plan = Plan(target(predicate), Scope(3, 3), cards)
    settings = Settings(spec_of("enum"))
    with pytest.raises(InputError, match="is marked @symmetric, and it is not"):
        run_sweep(plan, settings.audit(plan.target), settings, Workers(), Keeper(), Checkpoint())
    replace(plan, use_symmetry=False).refuse_if_not_symmetric()


WRONG_CLAIM = """
from propagators import SetVar
from propagators.model.extras import symmetric
from verify.oracles import exact

@symmetric
def rising(sets: list[SetVar]) -> bool:
    return all(a <= b for a, b in zip(sets, sets[1:]))
"""


@pytest.mark.slow
def test_the_command_names_two_calls_that_refute_a_claim_of_symmetry(run, tmp_path):
    (tmp_path / "mine.py").write_text(WRONG_CLAIM)
    flags = ["sweep", "--constraint", "mine.py:rising", "--with", "mine.py:exact", "--scope", "2x1"]
    done = run("bc", *flags, status=2)
    assert "A = {}, B = {1} is true" in done.stderr and "A = {1}, B = {} is false" in done.stderr
    assert done.stdout == "" and "PASS" in run("bc", *flags, "--no-symmetry").stdout


def test_symmetry_is_not_used_where_a_renaming_could_leave_the_scope():
    @symmetric
    def avoids(a: SetVar, taken: frozenset[int]) -> bool:
        return not a & taken

    @symmetric
    @requires(lambda a: 1 not in a.ub)
    def small(a: SetVar) -> bool:
        return len(a) < 2

    assert not any(Plan(target(each), Scope(1, 2)).symmetric for each in (avoids, small))


@pytest.mark.slow
def test_every_built_in_claim_of_symmetry_holds():
    for each in targets_of(each for family in families().values() for each in family if each.is_symmetric):
        plan = Plan(each, Scope(2, 2, 2) if each.kind == "multiset" else Scope(3, 2))
        symmetry.check(plan.numbering, plan.rows)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "is_symmetric"), [("disjoint_reif", True), ("chain-lt_imp", False)])
def test_the_papers_reified_forms_are_swept(run, name, is_symmetric):
    flags = ["--constraint", name, "--scope", "2x2", "--with", "sat", "--expect", "hybrid", "--json"]
    [audit] = run("bc", "sweep", *flags).json["audits"]
    assert (audit["domains"], audit["symmetry"]) == (3**5, is_symmetric)
