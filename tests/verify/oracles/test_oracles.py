from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import CONSTRAINTS, UNDECIDED, Bounds, InputError, Instance, Var, satisfies
from propagators.model import parts_formula, terms
from tests.support import audit_of, every_paper_target, known_cases
from verify.engine.findings.refine import Refined
from verify.oracles import enumeration, exact, oracle_named
from verify.oracles.frame import Table
from verify.oracles.sat.clauses import Clauses
from verify.oracles.sat.of_parts import PartsEncoding
from verify.oracles.sat.solver import solver_for
from verify.oracles.smt.script import Script
from verify.runtime.budget import NEVER
from verify.testing import instances

ORACLES = ("enum", "sat", "smt")


@pytest.mark.parametrize("oracle", ORACLES)
def test_every_known_result(oracle):
    for instance, right in known_cases():
        assert exact(instance, oracle) == right


@every_paper_target
@given(data=st.data())
@pytest.mark.thorough(keep_every=5)
def test_the_three_oracles_agree_and_their_solutions_hold(name, kind, data):
    instance = data.draw(instances(name, kind, max_vars=3, max_values=3, max_count=2))
    right = exact(instance, "enum")
    assert exact(instance, "sat") == exact(instance, "smt") == right
    for oracle in ORACLES:
        found = oracle_named(oracle).solution(instance, NEVER)
        assert right.failed if found is None else satisfies(instance, found)


@pytest.mark.parametrize("tops", [(1,) * 7, (3, 1, 2), (4,), (2, 2, 1, 1, 2)])
def test_the_counter_accepts_just_the_sums_in_range(tops):
    for low, high in product(range(-1, sum(tops) + 2), repeat=2):
        cnf = Clauses(NEVER)
        numbers = [cnf.unary(top) for top in tops]
        cnf.sum_between(numbers, low, high)
        with solver_for(cnf.clauses, NEVER) as solver:
            for counts in product(*(range(top + 1) for top in tops)):
                fixed = [
                    x if j < count else -x
                    for number, count in zip(numbers, counts, strict=True)
                    for j, x in enumerate(number)
                ]
                assert (solver.model(fixed) is not None) == (low <= sum(counts) <= high)


@pytest.mark.parametrize(("oracle", "pigeons"), [("enum", 5), ("sat", 18), ("smt", 18)])
def test_past_its_budget_an_oracle_is_undecided(oracle, pigeons):
    instance = Instance("ne-disjoint", [Var(ub=range(pigeons - 1))] * pigeons)
    assert exact(instance, oracle, budget=0) == UNDECIDED
    assert exact(instance, oracle, budget=0.1).status in ("undecided", "failed")


def test_enumeration_refuses_what_is_too_big_and_names_another_oracle():
    with pytest.raises(InputError, match="sat oracle"):
        exact(Instance("disjoint", [Var(ub=range(100_000))]), "enum")


@pytest.mark.parametrize(
    "name", ["disjoint", "fc-cover-le", "intersect-eq", "distinct", "ordered-intersect-ge"]
)
def test_encodings_grow_with_the_pairs_that_overlap(name):
    def sizes(n):
        row = CONSTRAINTS[name]
        variables = [Var([-i - 1], [-i - 1, i, i + 1], 2 if row.has_card else None) for i in range(n)]
        union = Bounds(ub=range(-n, n + 1)) if row.cover else None
        instance = Instance(name, variables, union=union, k=(0, 1) if row.has_k else None)
        return len(PartsEncoding(instance).cnf.clauses), len("".join(Script(instance).lines))

    assert all(large < 13 * small for small, large in zip(sizes(50), sizes(500), strict=True))


def nothing(*_):
    return ()


@pytest.mark.parametrize(
    ("owner", "part", "fault", "name"),
    [
        (PartsEncoding, "encode_sizes", nothing, "fc-disjoint"),
        (PartsEncoding, "encode_disjoint", nothing, "disjoint"),
        (PartsEncoding, "encode_intersections", nothing, "intersect-eq"),
        (PartsEncoding, "encode_different", nothing, "distinct"),
        (PartsEncoding, "encode_cover", nothing, "partition"),
        (
            PartsEncoding,
            "encode_order",
            lambda self, i, j, real=PartsEncoding.encode_order: real(self, j, i),
            "chain-le",
        ),
        (Clauses, "both", lambda self, a, b: a, "intersect-le"),
        (terms.SetTerm, "size", property(lambda self: terms.ZERO + 1), "ne-disjoint"),
        (parts_formula, "_pairs", nothing, "atmost1"),
        (terms.SetTerm, "__le__", lambda self, other: terms.TRUE, "cover-ge"),
        (parts_formula, "_before", lambda *_: terms.TRUE, "chain-lt"),
        (Table, "hull", lambda self, mask, domains: domains, "fc-disjoint"),
        (parts_formula, "Least", lambda x, y: x, "intersect-ge"),
        (enumeration, "meaning_of", lambda instance: lambda values: True, "ne-disjoint"),
    ],
)
@pytest.mark.thorough(keep_every=2)
@pytest.mark.slow
def test_the_cross_check_catches_a_fault_in_any_encoding(monkeypatch, owner, part, fault, name):
    monkeypatch.setattr(owner, part, fault)
    monkeypatch.setattr("verify.engine.runs.refining.refine", lambda first, *_: Refined(first))
    audit = audit_of("reference", name, "multiset", expect=None)
    assert "oracles" in [suspect.violation.property for suspect in audit.suspects]
