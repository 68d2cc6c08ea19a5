import copy
import hashlib
import json
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import FAILED, Instance, Var, to_json
from tests.support import DATA, EXAMPLES, every_pair, known_cases
from verify.certificates.checking import objection
from verify.certificates.making import certify
from verify.generation.case import Decision, take
from verify.oracles import exact
from verify.oracles.enumeration import hull, solutions
from verify.oracles.sat.encoding import Encoding
from verify.testing import instances

# Five sets use up five values, which unit propagation does not see: the proof has real work to do.
HALL = Instance("ne-disjoint", [*[Var(ub=range(5))] * 5, Var(ub=range(7))])
GOOD = certify(HALL).to_json()


def test_every_known_result_is_certified():
    for instance, right in known_cases():
        certificate = certify(instance)
        assert certificate.result == right and objection(certificate.to_json()) is None


@every_pair
@given(data=st.data())
def test_only_the_true_result_can_be_certified(name, kind, data):
    instance = data.draw(instances(name, kind, max_vars=3, max_values=3, max_count=2))
    certificate = certify(instance)
    assert objection(certificate.to_json()) is None
    # The best forgery of a tighter result has real solutions to support every one of its bounds.
    some = list(solutions(instance))[: data.draw(st.integers(0, 3))]
    forged = certificate._replace(result=hull(some), supports=some)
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
    c.update(
        certify(HALL.narrowed(take((Decision(5, 6, "ub", 0),), HALL.bounds))).to_json(),
        instance=c["instance"],
    )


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
    "foreign proof": lambda c: c.update(proof=certify(Instance("ne-disjoint", [Var(ub=range(3))] * 4)).proof),
    "proof that deletes truth": lambda c: c.update(proof=["d 1 0", "-1 0", "0"]),
    "proof of nonsense": lambda c: c.update(proof=["1 x 0"]),
    "proof with a huge variable": lambda c: c.update(proof=["99999999999 0", "0"]),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_forgery_is_rejected(forgery):
    forged = copy.deepcopy(GOOD)
    FORGERIES[forgery](forged)
    assert objection(GOOD) is None and objection(forged)


def test_a_huge_range_of_k_cannot_be_cut():
    instance = Instance("intersect-le", [Var(ub=[1])] * 2, k=(0, 10**20))
    for k in (5, 10**20):
        narrow = certify(Instance("intersect-le", instance.vars, k=(0, k) if k == 5 else (5, k)))
        assert objection(narrow._replace(instance=instance).to_json())


def test_the_encoding_of_version_1_has_not_changed():
    """If this fails, stored certificates no longer check: keep the old encoding, and raise the version."""
    clauses = [
        [*(e := Encoding(instance)).cnf.clauses, e.outside(right)] for instance, right in known_cases()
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
        "import propagators.filters.store as s; s.Store = None\n"
        "from verify.bc.__main__ import main; main(['check', 'cert.json'])"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    forged = json.loads((tmp_path / "cert.json").read_text()) | {"result": {"status": "failed"}}
    assert run("bc", "check", "-", "--json", stdin=json.dumps(forged), status=1).json["verdict"] == "fail"


def test_nothing_is_written_or_overwritten_without_an_answer(run, tmp_path):
    (tmp_path / "in.json").write_text(text := json.dumps(to_json(HALL)))
    run("bc", "certify", "in.json", "-o", "cert.json", "--budget", 0, status=3)
    assert "would be overwritten" in run("bc", "certify", "in.json", "-o", "./in.json", status=2).stderr
    assert "not a certificate" in run("bc", "check", "in.json", status=2).stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == [text]
