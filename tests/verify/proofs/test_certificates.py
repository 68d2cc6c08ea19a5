import copy
import hashlib
import json
import platform
import subprocess
import sys
from collections import Counter
from functools import cache
from importlib.util import find_spec
from random import Random

import dratify
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import FAILED, Instance, Var, to_json
from propagators.model.hull import hull_of
from tests.support import DATA, EXAMPLES, every_paper_target, known_cases, need
from verify.oracles import exact
from verify.oracles.enumeration import solutions
from verify.oracles.sat.of_parts import PartsEncoding
from verify.proofs.certificates.checking import objection
from verify.proofs.certificates.making import by_refutation
from verify.testing import instances

# Five sets use up five values, which unit propagation does not see: the proof has real work to do.
HALL = Instance("ne-disjoint", [*[Var(ub=range(5))] * 5, Var(ub=range(7))])
GOOD = by_refutation(HALL).to_json()


def test_every_known_result_is_certified():
    for instance, right in known_cases():
        certificate = by_refutation(instance)
        assert certificate.result == right and objection(certificate.to_json()) is None


@every_paper_target
@given(data=st.data())
@pytest.mark.thorough(keep_every=5)
def test_only_the_true_result_can_be_certified(name, kind, data):
    instance = data.draw(instances(name, kind, max_vars=3, max_values=3, max_count=2))
    certificate = by_refutation(instance)
    assert objection(certificate.to_json()) is None
    # The best forgery of a tighter result has real solutions to support every one of its bounds.
    some = list(solutions(instance))[: data.draw(st.integers(0, 3))]
    forged = certificate._replace(
        result=hull_of(certificate.instance, [each.values for each in some]), supports=some
    )
    assert (objection(forged.to_json()) is None) == (forged.result == exact(instance, "enum"))


def looser_instance(c):
    c["instance"]["vars"][0]["ub"].append(9)


def another_constraint(c):
    c["instance"]["constraint"] = "disjoint"


def tighter_instance(c):
    c["instance"]["vars"][5]["ub"].pop()


def tighter_result(c):
    c["result"]["vars"][5]["ub"].pop()


def tighter_result_with_its_own_supports(c):
    tighter = Instance("ne-disjoint", [*HALL.vars[:5], Var(ub=range(6))])
    c.update(by_refutation(tighter).to_json(), instance=c["instance"])


def looser_result(c):
    c["result"]["vars"][5]["ub"].append(0)


def result_beyond_the_instance(c):
    c["result"]["vars"][5]["ub"].append(99)
    c["supports"][0]["vars"][5].append(99)


def missing_support(c):
    c["supports"].pop()


def false_support(c):
    c["supports"].append({"vars": [[0]] * 5 + [[5]]})


def support_of_another_shape(c):
    c["supports"][0]["union"] = c["supports"][0]["vars"].pop()


FORGERIES = {
    **{
        f.__name__: f
        for f in (looser_instance, another_constraint, tighter_instance, tighter_result, looser_result)
    },
    **{
        f.__name__: f
        for f in (tighter_result_with_its_own_supports, result_beyond_the_instance, missing_support)
    },
    **{f.__name__: f for f in (false_support, support_of_another_shape)},
    "false failure": lambda c: c.update(result=to_json(FAILED), supports=[]),
    "undecided result": lambda c: c.update(result={"status": "undecided"}, supports=[]),
    "short result": lambda c: c["result"]["vars"].pop(),
    "no supports": lambda c: c.pop("supports"),
    "no proof": lambda c: c.pop("proof"),
    "proof cut at its end": lambda c: c.update(proof=c["proof"][:3]),
    "proof cut at its start": lambda c: c.update(proof=c["proof"][-3:]),
    "bare empty clause": lambda c: c.update(proof=["0"]),
    "foreign proof": lambda c: c.update(
        proof=by_refutation(Instance("ne-disjoint", [Var(ub=range(3))] * 4)).proof
    ),
    "proof that deletes truth": lambda c: c.update(proof=["d 1 0", "-1 0", "0"]),
    "proof of nonsense": lambda c: c.update(proof=["1 x 0"]),
    "proof with a huge variable": lambda c: c.update(proof=["99999999999 0", "0"]),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_forgery_is_rejected(forgery):
    forged = copy.deepcopy(GOOD)
    FORGERIES[forgery](forged)
    assert objection(GOOD) is None and objection(forged)


# The proof deletes the reason for literal -2, and then takes 2 as a RAT step.
DELETED_REASON = {
    "format": "setverify-certificate",
    "version": 1,
    "instance": {"constraint": "disjoint", "vars": [{"ub": [1]}, {"ub": [1]}]},
    "result": {"status": "failed"},
    "supports": [],
    "proof": ["-2 -1 0", "d -2 -1 0", "d -2 -3 0", "2 0", "0"],
}


def test_a_satisfiable_instance_cannot_be_certified_to_fail(run):
    done = run("bc", "check", "-", stdin=json.dumps(DELETED_REASON), status=1)
    assert "proof[0] does not follow by unit propagation" in done.stdout


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ([], "never derives the empty clause"),
        (["", "c 0"], "never derives the empty clause"),
        (["d 0"], "never derives the empty clause"),
        (["d", "0"], "never derives the empty clause"),
        (["2 -2 0", "0"], "proof[1] does not follow"),
        (["d 1 0", "d 1 1 0", "-1 -1 0", "0"], "proof[2] does not follow"),
        (["-2 -3 0 2 0 3 0", "0"], "proof[0] does not follow"),
        (["c a comment\n2 0\n3 0", "0"], "proof[0] does not follow"),
        (["1 0", "-0"], "proof[1] does not follow"),
        (["1 0 c 0"], "proof[0]: expected a literal, not 'c'"),
        (["1 d 2 0"], "proof[0]: expected a literal, not 'd'"),
        (["1 0", "0_0"], "proof[1]: expected a literal, not '0_0'"),
        (["\N{ARABIC-INDIC DIGIT ZERO}"], "proof[0]: expected a literal"),
        (["9" * 9999 + " 0"], "proof[0]: expected a literal"),
        (["4 0", "-4 0", "0"], "proof[0]: the instance's CNF has no variable 4"),
        (["1 0", "2", "3"], "proof[1]: the clause has no closing 0"),
    ],
)
def test_a_false_proof_is_rejected_at_its_line(proof, reason):
    assert reason in objection(DELETED_REASON | {"proof": proof})


def test_the_layout_of_a_true_proof_does_not_matter():
    lines = GOOD["proof"]
    assert any(line.startswith("d ") for line in lines)
    for proof in (
        [" ".join(lines)],
        ["\r\n".join(["c made by hand", *lines])],
        " ".join(lines).split(),
        [line.replace("d ", "d") for line in lines],
        [line for line in lines if not line.startswith("d")],
    ):
        assert objection(GOOD | {"proof": proof}) is None


def edited(steps, clauses, rng):
    """Steps are (prefix, literals). The edits know the CNF, as a forger would."""
    steps = list(steps)
    for _ in range(rng.randint(1, 4)):
        at = rng.choice([0, rng.randint(0, len(steps))])
        known = [*clauses, *(clause for _, clause in steps[:at] if clause)]
        clause = rng.choice(known)
        literal = rng.choice(clause)
        steps[at : at + (rng.random() < 0.3)] = rng.choice(
            [
                [],
                [("d", clause)],
                [("", clause * 2)],
                [("", [-literal, *clause])],
                [("", [other for other in clause if other != literal])],
                [("", [-literal])],
                [("", [literal]), ("d", [literal, literal])],
                [("", [literal, -1]), ("d", [literal, -1])],
                # With every clause that holds a literal gone, its negation is a RAT step.
                [*(("d", other) for other in known if literal in other), ("", [-literal])],
            ]
        )
    return [*steps, ("", [])]


@cache
def edited_certificates():
    """Each with its CNF, its lemmas, and whether its result is right. The supports always hold."""
    rng, found = Random(0), []
    pigeons = [Instance("ne-disjoint", [*[Var(ub=range(n))] * n, Var(ub=range(n + 2))]) for n in (3, 4)]
    small = [instance for instance, _ in known_cases() if len(PartsEncoding(instance).cnf.clauses) < 60]
    for instance in (*pigeons * 5, *rng.sample(small, 60)):
        honest, encoding = by_refutation(instance), PartsEncoding(instance)
        steps = [
            ("d" * line.startswith("d"), list(map(int, line.lstrip("d").split()[:-1])))
            for line in honest.proof
        ]
        for supports in (honest.supports, honest.supports[:-1], honest.supports[:1], []):
            result = hull_of(instance, [each.values for each in supports])
            clauses = [*encoding.cnf.clauses, encoding.outside(result)]
            for _ in range(8):
                changed = edited(steps, clauses, rng)
                proof = [" ".join(map(str, (prefix, *clause, 0))) for prefix, clause in changed]
                document = honest._replace(result=result, supports=supports, proof=proof).to_json()
                lemmas = [clause for prefix, clause in changed if not prefix]
                found.append((document, clauses, lemmas, result == honest.result))
    return found


def verdicts():
    """How often each pair of (the result is right, the certificate is accepted) occurs."""
    return Counter((right, objection(document) is None) for document, _, _, right in edited_certificates())


def test_no_edit_of_a_proof_certifies_a_wrong_result():
    assert set(verdicts()) == {(True, True), (True, False), (False, False)}


def test_the_edits_would_expose_a_checker_that_takes_rat_steps(monkeypatch):
    checker = dratify.DRATChecker
    monkeypatch.setattr(dratify, "DRATChecker", lambda formula, **_: checker(formula, check_rat=True))
    assert verdicts()[False, True] >= 10


@pytest.mark.skipif(platform.machine() != "x86_64", reason="drup ships a library for x86-64 alone")
def test_a_second_checker_accepts_every_proof_that_we_do_and_no_wrong_result():
    need(find_spec("drup"), "drup")
    import drup

    for document, clauses, lemmas, right in edited_certificates():
        # It takes no deletions. It does take RAT steps, so it may accept more than we do.
        valid = drup.check_proof(clauses, lemmas).outcome == drup.Outcome.VALID
        assert (objection(document) is None) <= valid <= right, document


def test_a_huge_range_of_k_cannot_be_cut():
    instance = Instance("intersect-le", [Var(ub=[1])] * 2, k=(0, 10**20))
    for k in (5, 10**20):
        narrow = by_refutation(Instance("intersect-le", instance.vars, k=(0, k) if k == 5 else (5, k)))
        assert objection(narrow._replace(instance=instance).to_json())


def test_the_encoding_of_version_1_has_not_changed():
    """If this fails, stored certificates no longer check: keep the old encoding, and raise the version."""
    clauses = [
        [*(e := PartsEncoding(instance)).cnf.clauses, e.outside(right)] for instance, right in known_cases()
    ]
    assert (
        hashlib.sha256(json.dumps(clauses).encode()).hexdigest()
        == "4f7fc7ef7bf772bd857f457c8d67c3d93ade37261fe5302e3fdc691bac1b5b07"
    )
    assert objection(json.loads((DATA / "certificate-v1.json").read_text())) is None


def test_certify_then_check_with_no_solver_and_no_propagator(run, tmp_path):
    run("bc", "certify", EXAMPLES / "multiset-cover.json", "-o", "cert.json")
    script = (
        "import sys; sys.modules.update(pysat=None, pysolvers=None, z3=None)\n"
        "import propagators.filters.store as s; s.SetRow = s.row_for = None\n"
        "from verify.bc.__main__ import main; main(['check', 'cert.json'])"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    forged = json.loads((tmp_path / "cert.json").read_text()) | {"result": {"status": "failed"}}
    assert run("bc", "check", "-", "--json", stdin=json.dumps(forged), status=1).json["verdict"] == "fail"


@pytest.mark.slow
def test_nothing_is_written_or_overwritten_without_an_answer(run, tmp_path):
    (tmp_path / "in.json").write_text(text := json.dumps(to_json(HALL)))
    run("bc", "certify", "in.json", "-o", "cert.json", "--budget", 0, status=3)
    assert "would be overwritten" in run("bc", "certify", "in.json", "-o", "./in.json", status=2).stderr
    assert "not a certificate" in run("bc", "check", "in.json", status=2).stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == [text]
