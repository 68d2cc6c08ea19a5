"""Certificates of version 3, whose evidence is the counting oracle's."""

import copy
import json
import subprocess
import sys

import pytest

from propagators import FAILED, Bounds, Instance, Var, to_json
from propagators.model.cells import counts_at, open_cells, with_counts
from tests.support import DATA, known_cases
from verify.oracles.counting.oracle import takes
from verify.proofs.certificates.checking import objection
from verify.proofs.certificates.making import certify

HALL = Instance("ne-disjoint", [*[Var(ub=range(5))] * 5, Var(ub=range(7))])
GOOD = certify(HALL).to_json()


def off_by_one(instance, right):
    """Every result that differs from the right one by one copy of one value, in either direction."""
    yield instance.bounds if right.failed else FAILED
    for row, domain in enumerate(() if right.failed else right.domains):
        for v in open_cells(instance.domains[row]):
            low, high = counts_at(domain, v)
            for ends in ((low - 1, high), (low + 1, high), (low, high - 1), (low, high + 1)):
                if 0 <= ends[0] <= ends[1]:
                    rows = list(right.domains)
                    rows[row] = with_counts(domain, {v: ends})
                    yield right.with_domains(rows)


def test_only_the_right_result_is_accepted():
    for instance, right in [(x, right) for x, right in known_cases() if takes(x)]:
        document = json.loads(json.dumps(certify(instance).to_json()))
        assert document["version"] == 3 and document["result"] == to_json(right)
        assert objection(document) is None
        assert all(objection(document | {"result": to_json(x)}) for x in off_by_one(instance, right))


FORGERIES = {
    "looser instance": lambda c: c["instance"]["vars"][0]["ub"].append(5),
    "another constraint": lambda c: c["instance"].update(constraint="disjoint"),
    "a constraint that counting lacks": lambda c: c["instance"].update(constraint="chain-le"),
    "no evidence": lambda c: c.pop("counting"),
    "evidence of no sort": lambda c: c["counting"].update(type="magic"),
    "an older version": lambda c: c.update(version=1),
    "a false failure": lambda c: c.update(
        result=to_json(FAILED), counting={"type": "shortage", "owners": [0]}
    ),
    "no owners": lambda c: c.update(result=to_json(FAILED), counting={"type": "overflow", "owners": []}),
    "undecided": lambda c: c.update(result={"status": "undecided"}),
    "a stated size": lambda c: c["result"]["vars"][0].update(card=[2, 2]),
    "a value taken twice": lambda c: c["counting"]["taken"][5].append(0),
    "an owner too few": lambda c: c["counting"]["taken"].pop(),
    "groups reversed": lambda c: c["counting"]["groups"].reverse(),
    "a group missing": lambda c: c["counting"]["groups"].pop(),
    "an unknown owner": lambda c: c["counting"]["groups"][0]["inward"].append(10**30),
    "text for an owner": lambda c: c["counting"]["groups"][0]["outward"].append("A"),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_forgery_is_rejected(forgery):
    forged = copy.deepcopy(GOOD)
    FORGERIES[forgery](forged)
    assert objection(GOOD) is None and objection(forged)


def test_a_stored_certificate_still_checks():
    assert objection(json.loads((DATA / "certificate-v3.json").read_text())) is None


def test_it_grows_no_faster_than_the_instance():
    for n in (5, 50):
        variables = [Var(ub=range(4 * n if i % 2 else 2 * n), card=2) for i in range(2 * n)]
        document = certify(Instance("fc-partition", variables, union=Bounds(ub=range(4 * n)))).to_json()
        assert document["result"]["status"] == "consistent"
        assert len(json.dumps(document["counting"])) < 30 * (2 * n + 4 * n)


@pytest.mark.slow
def test_check_needs_no_solver_no_propagator_and_no_search(run, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(to_json(HALL)))
    assert "a counting argument" in run("bc", "certify", "in.json", "-o", "cert.json").stdout
    script = (
        "import sys; sys.modules.update(pysat=None, pysolvers=None, z3=None)\n"
        "import propagators.filters.store as s; s.SetRow = s.row_for = None\n"
        "import verify.oracles.counting.finder as f; f.Sharing = f._groups = None\n"
        "from verify.bc.__main__ import main; main(['check', 'cert.json'])"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
