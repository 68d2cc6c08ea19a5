"""The checks around the Coq development catch planted faults. test_claims.py runs the development itself."""

import os
import re
import shlex
from dataclasses import replace

import pytest

from propagators import decomposition
from propagators.model import parts_definition as definition
from reductions import Formula, built, catalogue, colouring, normal
from tests.support import need
from verify.claims.ledger import CLAIMS, PROVED, THEOREM_NAMES
from verify.engine.workers import Workers
from verify.proofs import constructions, proving, scopes
from verify.proofs.coq import SOURCES, Coq, Tie, compiler
from verify.runtime.budget import NEVER

pytestmark = pytest.mark.slow

EXAMPLES = "".join(f"Example {name} : True. Proof. exact I. Qed.\n" for name in proving.EXAMPLES)


@pytest.fixture(autouse=True, scope="module")
def coqc():
    need(compiler(), "Coq")


def test_every_theorem_proves_a_claim():
    stated = Coq(SOURCES, NEVER).theorems()
    assert sorted(x for x in stated if not x.startswith("counting_")) == sorted(THEOREM_NAMES)
    assert {"counting_allocations", "counting_fc_disjoint", "counting_distinct"} <= set(stated)
    assert all(CLAIMS[name].error is None for name in PROVED)


@pytest.fixture
def prove(tmp_path, monkeypatch):
    """Check a development whose one theorem, `t`, has this text."""

    def prove(text, difference=""):
        (tmp_path / "Theorems.v").write_text(text)
        (tmp_path / "Examples.v").write_text(EXAMPLES)
        monkeypatch.setattr(proving, "SOURCES", tmp_path)
        monkeypatch.setattr(proving, "TIES", {"one": lambda coq: Tie("one case", difference)})
        return proving.prove(["t"], Workers(), NEVER, lambda share: None)

    return prove


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (
            "Lemma l : 1 = 2. Admitted. Theorem t : 2 = 1. Proof. symmetry. exact l. Qed.",
            "rests on assumptions",
        ),
        ("Axiom a : False. Theorem t : 1 = 2. Proof. destruct a. Qed.", "rests on assumptions"),
        ("Unset Guard Checking. Fixpoint t (n : nat) : False := t n.", "rests on assumptions"),
        ("Theorem t : 1 = 2. Proof. reflexivity. Qed.", "Coq rejects Theorems.v"),
        ("Theorem other : 1 = 1. Proof. reflexivity. Qed.", "Coq rejects Assumptions.v"),
    ],
)
def test_only_a_closed_proof_is_accepted(prove, text, fault):
    proofs = prove(text)
    assert proofs.verdict == "fail" and fault in proofs.faults[0]


def test_an_assumption_is_laid_to_the_theorem_that_rests_on_it(prove):
    text = "Axiom a : False.\nTheorem t : True. Proof. exact I. Qed.\nTheorem u : False. Proof. exact a. Qed."
    assert prove(text).faults == ["u rests on assumptions: Axioms: a : False"]


def test_a_file_waits_for_those_that_it_requires_and_a_rejected_one_ends_the_build(prove, tmp_path):
    (tmp_path / "Zed.v").write_text("Definition z := I.")
    text = "Require Import Zed.\nTheorem t : True. Proof. exact z. Qed."
    assert prove(text).verdict == "pass"
    (tmp_path / "Zed.v").write_text("Definition z : False := I.")
    [fault] = prove(text).faults
    assert "Coq rejects Zed.v" in fault


def test_a_proof_counts_only_while_its_ties_hold(prove):
    text = "Theorem t : 1 = 1. Proof. reflexivity. Qed."
    assert prove(text).verdict == "pass"
    assert prove(text, "this case").faults == ["Coq and Python differ (one) on this case"]


@pytest.mark.thorough(keep_every=2)
@pytest.mark.parametrize("ties", [("definitions", "ordered-intersect-le"), ("fixpoints", "ordered-disjoint")])
def test_each_sort_of_tie_sees_a_planted_difference(coq, monkeypatch, ties):
    monkeypatch.setattr(scopes, "DEFINED", ["ordered-disjoint"])
    monkeypatch.setattr(scopes, "MOST_K", 1)
    plants = {
        "definitions": lambda m: m.setitem(definition.ORDER, "<", lambda x, y: sorted(x) < sorted(y)),
        "fixpoints": lambda m: m.setattr(scopes, "decomposition", lambda instance: instance.bounds),
        "ordered-disjoint": lambda m: m.setattr(scopes, "propagate", decomposition),
        "ordered-intersect-le": lambda m: m.setattr(
            colouring, "edges", lambda cnf, right=colouring.edges: right(cnf)[1:]
        ),
    }
    for name in ties:
        with monkeypatch.context() as patch:
            plants[name](patch)
            assert re.search(r"X1 = |x1", proving.TIES[name](coq).difference), name


@pytest.mark.parametrize(
    ("name", "table", "part", "wrong"),
    [
        ("fc-partition", definition.PAIR, "empty", lambda x, y, k: len(x & y) <= 1),
        ("fc-intersect-ge", definition.PAIR, ">=", lambda x, y, k: len(x & y) > k),
        ("fc-intersect-eq", definition.PAIR, "=", lambda x, y, k: len(x & y) <= k),
        ("ne-intersect-eq", definition.PAIR, "=", lambda x, y, k: len(x & y) >= k),
        ("ordered-intersect-ge", definition.ORDER, "<", definition.ORDER["<="]),
    ],
)
def test_a_hard_constraints_tie_sees_a_planted_difference(coq, monkeypatch, name, table, part, wrong):
    assert name in scopes.DEFINED
    monkeypatch.setattr(scopes, "DEFINED", [name])
    monkeypatch.setattr(scopes, "MOST_K", 1)
    monkeypatch.setitem(table, part, wrong)
    assert "X1 = " in scopes.definitions(coq).difference


def without_a_value(row, side):
    """A plant that takes the last value from the `lb` or the `optional` values of one variable."""

    def plant(patch, name):
        def construct(cnf, right=catalogue.MENDED[name].construct):
            construction = right(cnf)
            getattr(construction.rows[row], side).pop()
            return construction

        patch.setitem(catalogue.MENDED, name, replace(catalogue.MENDED[name], construct=construct))

    return plant


def with_a_narrow_union(patch, name):
    patch.setattr(built, "union_of", lambda bounds, right=built.union_of: right(list(bounds)[:1]))


def with_three_variables(patch, name):
    patch.setattr(built, "normalise", lambda formula, least_variables: normal.normalise(formula, 3))


@pytest.mark.parametrize(
    ("name", "plant"),
    [
        ("fc-partition", with_a_narrow_union),
        ("fc-intersect-ge", without_a_value(1, "lb")),  # a clause's dummy
        ("fc-intersect-ge", with_three_variables),
        ("fc-intersect-eq", without_a_value(-1, "optional")),  # a filler
        ("ne-intersect-eq", without_a_value(-1, "optional")),  # a link
        ("ordered-intersect-ge", without_a_value(-2, "optional")),  # an index that a clause may leave out
    ],
)
def test_a_reductions_tie_sees_a_planted_difference(coq, monkeypatch, name, plant):
    monkeypatch.setattr(constructions, "_formulas", lambda has_k: [(Formula([[1, -2, 3]]), 1 + has_k)])
    assert not proving.TIES[name](coq).difference
    plant(monkeypatch, name)
    assert "x1" in proving.TIES[name](coq).difference


def test_without_coq_it_says_what_to_install_and_the_rest_works(run, tmp_path):
    bare = os.environ | {"PATH": str(tmp_path)}
    assert "apt-get install coq" in run("claims", "--prove", status=2, env=bare).stderr
    [claim] = run("claims", "k-zero-is-disjoint", "--json", env=bare).json["claims"]
    assert claim["evidence"] == "exhaustive" and "theorem" not in claim


def rocq_alone(folder, body):
    """A path that has only a stand-in for `rocq`, which takes no subcommand but `compile`."""
    folder.mkdir()
    (folder / "rocq").write_text(f'#!/bin/sh\n[ "$1" = compile ] || exit 1\nshift\n{body}\n')
    (folder / "rocq").chmod(0o755)
    return str(folder)


def test_rocq_serves_where_there_is_no_coqc(prove, tmp_path, monkeypatch):
    real = f'PATH={shlex.quote(os.environ["PATH"])} exec {shlex.join(compiler())} "$@"'
    warning = "echo 'Warning: Loading Stdlib without prefix is deprecated.' >&2"
    monkeypatch.setenv("PATH", rocq_alone(tmp_path / "bin", f"{warning}\n{real}"))
    assert compiler() == ["rocq", "compile"]
    assert prove("Theorem t : 1 = 1. Proof. reflexivity. Qed.").verdict == "pass"
    assert prove("Theorem t : 1 = 2. Admitted.").verdict == "fail"


def test_rocq_without_its_library_is_no_fault_of_the_proofs(run, tmp_path):
    path = rocq_alone(tmp_path / "bin", "echo 'Error: Cannot find a physical path' >&2; exit 1")
    said = run("claims", "--prove", status=2, env=os.environ | {"PATH": path}).stderr
    assert "rocq-stdlib" in said and "Cannot find a physical path" in said


def test_a_run_that_is_cut_short_proves_nothing(run):
    report = run("claims", "k-zero-is-disjoint", "--prove", "--budget", 3, "--json", status=3).json
    assert report["proofs"]["verdict"] == "undecided" and "theorem" not in report["claims"][0]
