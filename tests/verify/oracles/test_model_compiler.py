"""The short cuts that the SAT encoding takes for whole models, against plain arithmetic."""

from itertools import product
from operator import mul
from random import Random

from propagators.model.terms import Sum, Unknown
from verify.oracles.sat.clauses import Clauses
from verify.oracles.sat.of_model import ModelCompiler
from verify.oracles.sat.solver import solver_for
from verify.runtime.budget import NEVER


def wrong_sums():
    """Each comparison's literal must be forced, and rightly, by every assignment."""
    for seed in range(40):
        rng = Random(seed)
        domains = [rng.choice([(0, 1), (0, 1), (3, 4)]) for _ in range(rng.choice([0, 3, 4, 5]))]
        domains.append(rng.choice([range(2), range(-2, 3), (0, 2, 5)]))
        factors = [rng.choice([1, 1, -1] if len(domains) > 1 else [-3, -1, 2]) for _ in domains]
        unknowns, cnf = [Unknown(row, None, values) for row, values in enumerate(domains)], Clauses(NEVER)
        compiler, whole = ModelCompiler(cnf, unknowns), Sum(zip(factors, unknowns, strict=True))
        leasts = rng.sample(range(whole.low, whole.high + 2), whole.high - whole.low + 2)
        conditions = [whole >= least for least in leasts]
        literals = list(map(compiler.literal, conditions))
        with solver_for(cnf.clauses, NEVER) as solver:
            for values in product(*domains):
                pairs = list(zip(map(compiler.number, unknowns), values, strict=True))
                given = [literal for x, v in pairs for literal in (x.at_least(v), -x.at_least(v + 1))]
                total = sum(map(mul, factors, values))
                truths = [x if total >= least else -x for x, least in zip(literals, leasts, strict=True)]
                if solver.model(given) is None or any(solver.model([*given, -x]) for x in truths):
                    yield seed


def test_a_comparison_has_a_literal_that_is_true_just_when_it_is():
    assert list(wrong_sums()) == []


def test_a_counter_that_is_out_by_one_is_seen(monkeypatch):
    right = ModelCompiler._count
    monkeypatch.setattr(ModelCompiler, "_count", lambda self, xs, least: right(self, xs, max(least - 1, 1)))
    assert next(wrong_sums(), None) is not None
