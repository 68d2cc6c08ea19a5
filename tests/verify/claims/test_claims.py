import json
import re
import shutil
from collections import Counter

import pytest

from propagators import CONSTRAINTS, Bounds, Instance, Multiset, Var, instance_from_json
from propagators.model import parts_definition as definition
from reductions import Formula
from reductions.construction import with_k
from tests.support import need
from verify.claims import decompositions, printed, remarks, supports
from verify.claims.__main__ import app
from verify.claims.claim import Ruling
from verify.claims.evidence import Effort, Topic
from verify.claims.ledger import CLAIMS, checks_of, ledger_report
from verify.hardness.formulas import minimal_unsatisfiable, model_of
from verify.proofs.proving import TIES

NUMBERED = [*(f"thm{i}" for i in range(1, 14)), *(f"lemma{i}" for i in range(1, 5))]


def entry(name):
    return Ruling(CLAIMS[name], {check: check.run(Effort()) for check in checks_of([CLAIMS[name]])})


@pytest.mark.slow
def test_the_whole_ledger(tmp_path, capsys):
    with pytest.raises(SystemExit):
        app(["--json", "--html", str(tmp_path / "ledger.html"), "--jobs", "1"])
    report = json.loads(capsys.readouterr().out)
    claims = {claim["id"]: claim for claim in report["claims"]}
    assert report["verdict"] == "pass" and "preprint" in report["caveat"]
    assert all(claim["verdict"] != "undecided" and claim["scope"] for claim in claims.values())
    assert [name for name in NUMBERED if claims[name]["verdict"] != "confirmed"] == [
        "thm2",
        "thm5",
        "thm12",
    ]
    assert sum(claim["verdict"] == "settled" for claim in claims.values()) == 10
    for claim in claims.values():
        if claim["verdict"] == "refuted":
            assert (
                claim["counterexample"] and claim["repair"] and all(each["holds"] for each in claim["repair"])
            )
    smallest = Instance("ne-partition", [Var(ub=[1, 2])] * 2, kind="multiset", union=Bounds(ub=[1, 2]))
    assert instance_from_json(claims["thm5"]["counterexample"]["instance"]) == smallest
    page = (tmp_path / "ledger.html").read_text()
    assert page.count("(was open)") == 9

    refuted = [name for name, claim in claims.items() if claim["verdict"] == "refuted"]
    assert [name for error in report["errors"] for name in error["claims"]] == refuted
    assert Counter(each["grade"] for each in report["errors"]) == {
        "false statement": 3,
        "broken proof": 1,
        "slip": 7,
    }
    assert not any(re.search("polynomial|NP-hard", claim["scope"]) for claim in claims.values())
    assert claims["thm13"]["evidence"] == "sampled" and claims["thm1"]["evidence"] == "exhaustive"
    assert "40 of them minimal), each with k = 1, 2, 3" in claims["thm8"]["scope"]


@pytest.mark.slow
def test_coq_proves_the_claims_that_it_is_said_to(run):
    need(shutil.which("coqc"), "Coq")
    report = run("claims", "thm6", "thm12", "thm12-repaired", "footnote3", "--prove", "--json").json
    theorems = [claim.get("theorem") for claim in report["claims"]]
    assert theorems == ["theorem_6", None, "theorem_12_repaired", None]
    assert [claim["evidence"] for claim in report["claims"]] == ["proved", "sampled", "proved", "exhaustive"]
    assert len(report["proofs"]["ties"]) == len(TIES) and all(
        tie["agrees"] for tie in report["proofs"]["ties"]
    )


def test_the_ledgers_minimal_formulas_are_minimal_and_differ():
    formulas = [minimal_unsatisfiable(0, number) for number in range(8)]
    assert len(set(formulas)) == 8
    for formula in formulas:
        assert model_of(formula) is None
        assert all(
            model_of(Formula(set(formula.clauses) - {clause})) is not None for clause in formula.clauses
        )


def test_a_reduction_that_is_wrong_for_one_k_alone_is_caught(monkeypatch):
    monkeypatch.setattr("reductions.built.with_k", lambda c, k, right=with_k: right(c, min(k, 2)))
    assert entry("thm8").verdict == "refuted"


def test_partition_on_multisets_needs_its_further_part(monkeypatch):
    monkeypatch.setattr(decompositions, "_with_counts", decompositions.decomposition)
    assert decompositions.partition_decomposes_with_counts(Effort()).holds is False


def test_breaking_a_confirmed_algorithm_flips_its_verdict_and_the_exit_status(monkeypatch):
    monkeypatch.setattr(printed, "_gac_on_gcc", lambda domains, sizes: list(domains))
    broken = entry("thm1")
    assert (broken.verdict, broken.outcome) == ("refuted", "fail")
    assert len(broken.example.instance.vars) == 1
    with pytest.raises(SystemExit) as caught:
        app(["thm1", "--jobs", "1"])
    assert caught.value.code == 1


def test_a_wrong_dual_view_flips_lemma_1(monkeypatch):
    monkeypatch.setattr(printed, "gcc_solutions", lambda domains, sizes: iter(()))
    assert entry("lemma1").verdict == "refuted"


def test_a_weak_reference_unsettles_an_open_case(monkeypatch):
    monkeypatch.setattr("verify.claims.algorithms.propagate", decompositions.decomposition)
    assert entry("open-ordered-disjoint").outcome == "fail"
    assert entry("distinct-is-hard").verdict == "undecided"


def test_a_weak_decomposition_is_not_held_against_the_paper(monkeypatch):
    monkeypatch.setattr(decompositions, "decomposition", lambda instance: instance.bounds)
    assert entry("disjoint-decomposes-sets").verdict == "undecided"


def test_no_witness_is_found_where_a_constraint_decomposes():
    assert decompositions.does_not_decompose(Effort(), Topic("disjoint")).holds is None


@pytest.mark.parametrize(
    ("name", "construction"),
    [
        ("intersect-le", supports.upper_bounds),
        ("intersect-ge", supports.lower_bounds),
        ("ne-intersect-le", supports.lower_bounds),
    ],
)
def test_z3_refutes_a_wrong_construction_of_supports(name, construction):
    assert supports.construction_works(Effort(), name, construction).holds is False


@pytest.mark.parametrize(
    ("name", "pair", "wrong"),
    [
        ("footnote3", "empty", lambda x, y, k: True),
        ("k-zero-is-disjoint", "=", lambda x, y, k: len(x & y) >= k),
        ("distinct-is-an-intersection", "different", lambda x, y, k: x.support != y.support),
    ],
)
def test_a_wrong_definition_flips_a_remark(monkeypatch, name, pair, wrong):
    monkeypatch.setitem(definition.PAIR, pair, wrong)
    assert entry(name).verdict == "refuted"


@pytest.mark.parametrize(
    ("name", "target", "wrong"),
    [
        ("bc-by-counts", "verify.oracles.enumeration.bounds", lambda instance: instance.bounds),
        ("fc-partition-fixed-union", "verify.claims.decompositions.propagate", decompositions.decomposition),
    ],
)
def test_weak_pruning_flips_a_remark(monkeypatch, name, target, wrong):
    monkeypatch.setattr(target, wrong)
    assert entry(name).verdict == "refuted"


def test_an_order_from_the_smallest_value_is_not_the_papers(monkeypatch):
    monkeypatch.setattr(Multiset, "precedes", lambda x, y: list(x) < list(y))
    assert remarks.order_is_lexicographic(Effort()).holds is False


def test_a_repair_that_fails_is_a_finding(monkeypatch):
    monkeypatch.setattr(
        "verify.claims.remarks.CONSTRAINTS", dict.fromkeys(CONSTRAINTS, CONSTRAINTS["atmost1"])
    )
    assert ledger_report([entry("table1-labels")], False).verdict == "fail"


def test_out_of_budget_is_undecided_and_an_unknown_id_is_bad_usage(run):
    assert (
        run("claims", "thm6", "--budget", 0, "--json", status=3).json["claims"][0]["verdict"] == "undecided"
    )
    assert "did you mean 'lemma" in run("claims", "lema1", status=2).stderr
