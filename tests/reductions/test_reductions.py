import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from propagators import CONSTRAINTS, InputError, satisfies, strength
from reductions import REDUCTIONS, Formula, build
from reductions.normal import normalise
from verify.hardness.formulas import full_clause_formulas, model_of, near_threshold
from verify.oracles import oracle_named
from verify.runtime.budget import NEVER

literals = st.integers(1, 6).flatmap(lambda x: st.sampled_from([x, -x]))
formulas = st.lists(st.lists(literals, max_size=6), max_size=6).map(Formula) | st.builds(
    near_threshold, st.integers(0, 9), st.integers(0, 9)
)


def test_there_is_a_reduction_for_every_target_that_is_not_bc():
    built = [build(name, Formula([])).instance for name in REDUCTIONS]
    hard = {(i.constraint.name, kind) for i in built for kind in ("multiset", i.kind)}
    assert hard == {
        (name, kind)
        for name in CONSTRAINTS
        for kind in ("set", "multiset")
        if strength(name, kind) == "sound"
    }


@pytest.mark.parametrize("name", REDUCTIONS)
@given(formulas, st.integers(1, 4))
@example(Formula([]), 1)
@example(Formula([[]]), 2)
@example(Formula([[1, 2, 3], [-1, -2, -3]]), 1)
@example(Formula([[9, 9], [-9, 10**9], [4, -4]]), 3)
@example(full_clause_formulas()[-1], 1)
@pytest.mark.thorough(keep_every=3)
@pytest.mark.slow
def test_the_instance_is_satisfiable_exactly_when_the_formula_is(name, formula, k):
    built = build(name, formula, k if CONSTRAINTS[name].has_k else 1)
    model, solution = model_of(formula), oracle_named("sat").solution(built.instance, NEVER)
    assert (model is None) == (solution is None)
    assert built.size <= built.size_limit
    if model is not None:
        assert satisfies(built.instance, built.solution(model))
        assert satisfies(built.instance, solution) and formula.holds(built.model(solution))


@given(formulas)
def test_normalising_keeps_models_both_ways_and_grows_linearly(formula):
    cnf = normalise(formula)
    assert all(
        len({abs(x) for x in clause}) == 3 and max(map(abs, clause)) <= cnf.n for clause in cnf.clauses
    )
    length = sum(1 + len(clause) for clause in formula.clauses)
    assert cnf.n <= 2 * length + 4 and len(cnf.clauses) <= length + 7
    model, normal_model = model_of(formula), model_of(Formula(cnf.clauses))
    assert (model is None) == (normal_model is None)
    if model is not None:
        assert Formula(cnf.clauses).holds(cnf.extend(model)) and formula.holds(cnf.restrict(normal_model))


@pytest.mark.parametrize("true", range(1, 9))
def test_a_long_clause_is_satisfied_by_any_one_literal(true):
    cnf = normalise(Formula([range(1, 9)]))
    assert Formula(cnf.clauses).holds(cnf.extend({true}))


@pytest.mark.parametrize("name", REDUCTIONS)
def test_every_part_is_explained_in_the_formulas_own_terms(name):
    built = build(name, Formula([[7, -20, 30]]))
    variables, values = built.explain_variables(), built.explain_values()
    assert list(variables) == [var.name for var in built.instance.vars]
    assert set(built.instance.values) <= values.keys()
    assert all(any(part in text for text in (*variables, *values.values())) for part in ("¬x20", "c1"))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: build("disjoint", Formula([])), "unknown reduction"),
        (lambda: build("atmost1", Formula([]), k=2), "has no k"),
        (lambda: build("cover-eq", Formula([]), k=0), "at least 1"),
        (lambda: build("cover-eq", Formula([]), k=10**9), "past the limit"),
        (lambda: build("fc-cover-eq", Formula([[1, 2, 3]] * 5000)), "past the limit"),
        (lambda: build("atmost1", Formula([[1]])).solution(set()), "not a model"),
        (lambda: Formula([[1, 0]]), "other than 0"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
