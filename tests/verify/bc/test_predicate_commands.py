"""The commands with `--constraint FILE.py:FUNCTION`."""

import json
import shlex
import shutil
import subprocess
import sys

import pytest

from propagators import Range
from propagators.model.scope import Scope
from tests import brute_force
from tests import predicates as p
from tests.support import DATA, EXAMPLES, ROOT, need_gecode, replayed, target
from verify.engine.sweep.plan import Plan
from verify.oracles import exact

LEAST = ("--constraint", "examples/my_constraint.py:least")
CAREFUL, HASTY = (("--propagator", f"examples/my_constraint.py:{name}") for name in ("careful", "hasty"))
PROGRAM = shlex.join([sys.executable, "examples/least_protocol.py"])
EXACT = "from verify.oracles import exact\n"


@pytest.fixture(autouse=True)
def examples(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")


def module(tmp_path, source, name="mine.py"):
    (tmp_path / name).write_text(f"from propagators import *\n{source}\n{EXACT}")


@pytest.mark.parametrize("subject", [HASTY, ("--command", f"{PROGRAM} hasty")], ids=["python", "program"])
@pytest.mark.slow
def test_from_a_predicate_to_a_shrunk_finding_that_replays(run, tmp_path, subject):
    flags = ["--instances", 60, "--json", "--html", "page.html"]
    [audit] = run("bc", "audit", *LEAST, *subject, *flags, status=1).json["audits"]
    [finding] = audit["findings"]
    assert (audit["constraint"], audit["instances"], set(audit["oracles"])) == (
        "least",
        60,
        {"table", "enum"},
    )
    assert [var.get("ub", var.get("dom")) for var in finding["instance"]["vars"]] == [[1, 2], [1, 2]]
    assert "lost solution: A = {2}, x = 2" in replayed(finding, tmp_path)
    page = (tmp_path / "page.html").read_text()
    assert "least(A, x)" in page and page.count('title="in, wrong"') == 1 and "a possible value" in page
    run("bc", "replay", finding["file"], *LEAST, *CAREFUL)


def test_a_finding_of_version_2_opens_but_starts_no_code(run, tmp_path):
    finding = DATA / "finding-v2.json"
    assert shlex.join(LEAST) in run("bc", "replay", finding, *HASTY, status=2).stderr
    run("bc", "replay", finding, *LEAST, *HASTY, status=1)
    (tmp_path / "test_case.py").write_text(run("bc", "replay", finding, *LEAST, "--pytest").stdout)
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "test_case.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 1 and "least: not sound" in done.stdout


@pytest.mark.thorough
def test_jobs_give_the_same_report(run):
    flags = ["audit", *LEAST, "--command", PROGRAM, "--expect", "hybrid", "--instances", 100, "--json"]
    assert run("bc", *flags).json == run("bc", *flags, "--jobs", 2).json
    flags = ["compare", *LEAST, CAREFUL[1], "enum", "--instances", 100, "--json"]
    one, two = (run("bc", *flags, "--jobs", jobs).json for jobs in (1, 2))
    assert one == two and one["comparisons"][0]["relation"] == "weaker"


def test_a_module_a_reified_form_and_a_subject_that_calls_the_predicate(run, tmp_path):
    module(tmp_path, "LIMIT = 2", "helper.py")
    body = "    print('noise')\n    return len(m) < LIMIT"
    module(tmp_path, f"from helper import LIMIT\ndef small(m: MultisetVar) -> bool:\n{body}")
    flags = [
        "--constraint",
        "mine:small_imp",
        "--with",
        "mine:exact",
        "--expect",
        "hybrid",
        "--instances",
        20,
    ]
    [audit] = run("bc", "audit", *flags, "--json").json["audits"]
    assert (audit["constraint"], audit["kind"]) == ("small_imp", "multiset")


@pytest.mark.slow
def test_propagate_and_audit_on_files(run, tmp_path):
    variables = [{"name": "A", "ub": "1..3"}, {"name": "r", "type": "bool", "dom": [1]}]
    (tmp_path / "in.json").write_text(
        json.dumps({"constraint": "least_reif", "vars": variables, "args": ["A", 2, "r"]})
    )
    assert "a data file never starts code" in run("bc", "propagate", "in.json", status=2).stderr
    general, paper = run("bc", "propagate", "in.json", "examples/hall.json", *LEAST, "--json").lines
    assert general["vars"] == [{"lb": [2], "ub": [2, 3]}, {"dom": [1]}] and paper["status"] == "consistent"
    for name in ("reference", "sat"):
        assert (
            run("bc", "propagate", "in.json", *LEAST, "--with", name, "--json", status=3).json["status"]
            == "unsupported"
        )
    assert "1 given instance" in run("bc", "audit", "in.json", *LEAST, "--with", "enum").stdout


def test_gecode_is_not_shown_a_predicate_with_a_name_that_it_knows(run, tmp_path):
    need_gecode()
    module(tmp_path, "def disjoint(a: SetVar) -> bool: return not a")
    run("bc", "audit", "--constraint", "mine.py:disjoint", "--with", "gecode", status=3)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("min(s) == 1", "the predicate f({}) raised ValueError"),
        ("s and min(s) == 1", "the predicate f({}) returned frozenset(), which is not a Boolean"),
        ("exit(1) if 2 in s else True", "raised SystemExit"),
    ],
)
@pytest.mark.parametrize(
    "command",
    [["audit"], ["audit", "--jobs", 2], ["sweep", "--scope", "1x2"], ["compare", "enum"]],
    ids=lambda words: "-".join(map(str, words)),
)
@pytest.mark.thorough(keep_every=5)
def test_a_faulty_predicate_is_the_users_input_error(run, tmp_path, command, body, message):
    module(tmp_path, f"def f(s: SetVar) -> bool:\n    return {body}")
    subject = ["mine.py:exact"] if command[0] == "compare" else ["--with", "mine.py:exact"]
    assert message in run("bc", *command, *subject, "--constraint", "mine.py:f", status=2).stderr
    assert not (tmp_path / "setverify-findings").exists()


def test_a_subject_that_crashes_with_the_predicate_is_not_blamed(run, tmp_path):
    module(tmp_path, "def f(s: SetVar) -> bool:\n    return sum(s) != len('a total') ** 9 or 1 / 0")
    (tmp_path / "in.json").write_text(json.dumps({"constraint": "f", "vars": [], "args": [{"set": [7**9]}]}))
    done = run("bc", "audit", "in.json", "--constraint", "mine.py:f", "--with", "mine.py:exact", status=2)
    assert (
        f"f({{{7**9}}}) raised ZeroDivisionError: division by zero" in done.stderr
        and "mine.py, line 3" in done.stderr
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["audit", *CAREFUL, "--constraint", "none.py:f"], "there is no file none.py"),
        (["audit", *CAREFUL, "--constraint", "broken.py:f"], "SyntaxError"),
        (["audit", *CAREFUL, "--constraint", f"{LEAST[1]}t"], "did you mean 'least'?"),
        (["audit", *CAREFUL, "--constraint", CAREFUL[1]], "parameter instance: the annotation"),
        (["audit", *LEAST], "has no reference propagator"),
        (["audit", *LEAST, *CAREFUL, "--oracle", "sat"], "has only a predicate"),
        (["audit", *LEAST, *CAREFUL, "--kind", "multiset"], "on sets, and not on multisets"),
        (["audit", *LEAST, *CAREFUL, "--constraint", "other.py:least"], "two different constraints"),
        (["sweep", *LEAST, *CAREFUL, "--scope", "1x30"], "too large"),
        (["sweep", *LEAST, *CAREFUL, "--scope", "1x2", "--k", "1"], "takes no k"),
        (["export", "examples/least.json", *LEAST, "--to", "dimacs"], "has only a predicate"),
        (["certify", "examples/least.json", *LEAST, "-o", "out"], "has only a predicate"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.thorough(keep_every=3)
def test_bad_usage(run, tmp_path, words, message):
    module(tmp_path, "def f(", "broken.py")
    module(tmp_path, "def least(s: SetVar) -> bool: return True", "other.py")
    assert message in run("bc", *words, status=2).stderr


@pytest.mark.parametrize(
    ("constraint", "scope", "cards", "size"),
    [
        (p.all_different, "2x2", None, 3**4),
        (p.spread, "1x2", None, 3**2 * 3 * 7),
        (p.occurs, "1x1x2", None, 3 * 6 * 3),
        (p.subset, "1x2", (Range(1, 1),), 3**4),
        (p.weighted, "2x1", None, 3**4 * 3 * 7),
    ],
)
def test_a_sweep_lists_each_domain_once_with_its_exact_result(constraint, scope, cards, size):
    plan = Plan(target(constraint), Scope.parse(scope), cards)
    chunks = [chunk.domains() for chunk in plan.chunks()]
    right = {i: result for each in chunks for i, result in zip(each.instances, each.right, strict=True)}
    assert len(right) + sum(each.excluded for each in chunks) == plan.size == size and not plan.symmetric
    assert all(exact(instance) == result for instance, result in right.items())


@pytest.mark.slow
def test_a_sweep_finds_passes_and_resumes_only_with_the_same_predicate(run, tmp_path):
    flags = ["sweep", *LEAST, "--scope", "1x3", "--json"]
    assert run("bc", *flags, *HASTY, status=1).json["audits"][0]["findings"][0]["property"] == "sound"
    resumed = [
        *flags,
        "--command",
        PROGRAM,
        "--expect",
        "hybrid",
        "--require",
        "monotone",
        "--resume",
        "state",
    ]
    for budget in ([], ["--budget", 0]):
        assert run("bc", *resumed, *budget).json["audits"][0]["domains"] == 3**3 * 15
    with (tmp_path / "examples" / "my_constraint.py").open("a") as file:
        file.write("# changed\n")
    assert "predicate's code" in run("bc", *resumed, status=2).stderr


@pytest.mark.slow
def test_a_sweep_asks_no_more_than_the_level_does(run, tmp_path):
    (tmp_path / "weak.py").write_text(
        f"import sys; sys.path.insert(0, {str(ROOT)!r})\nfrom {brute_force.__name__} import *"
    )
    flags = ["sweep", "--constraint", "set_in", "--scope", "1x3", "--with", "weak.py:bc_subject", "--expect"]
    run("bc", *flags, "bc")
    assert "not complete" in run("bc", *flags, "hybrid", status=1).stdout
