"""Shrinking MiniZinc models against planted faults, with no MiniZinc."""

from collections.abc import Callable

import pytest

from propagators.formats.minizinc.language.bounds import possible
from propagators.formats.minizinc.language.constants import Constants
from propagators.formats.minizinc.language.parsing import parse
from propagators.formats.minizinc.language.tree import Call, Index, Name, children, walk
from propagators.formats.minizinc.language.validity import verdict_on
from propagators.formats.minizinc.model import MiniZincModel
from propagators.formats.written import Written
from verify.engine.findings.models.minizinc_shrinking import MiniZincShrinking
from verify.engine.findings.shrinker import Shrinker
from verify.engine.generation.model_case import ModelCase
from verify.engine.judging.models.judgement import ModelViolation
from verify.oracles.models.question import Values

TEAMS = r"""include "globals.mzn";
enum Skill; int: n; set of int: People = 1..n;
array[People] of set of Skill: knows; array[People] of 1..9: wage;
array[1..3] of var set of People: team; array[1..3] of var People: leader; var bool: urgent;
var 0..99: cost = sum(p in 1..3, i in team[p])(wage[i]);
predicate covers(var set of People: t, Skill: s) = exists(i in People where s in knows[i])(i in t);
function var int: apart(int: p, int: q) = let { var set of int: d = team[p] symdiff team[q] } in card(d);
constraint forall(p in 1..3, s in Skill)(covers(team[p], s) /\ leader[p] in team[p]);
constraint all_different(leader) :: domain;
constraint forall(p, q in 1..3 where p < q)(if urgent then apart(p, q) >= n - 2 else cost < 20 endif);
constraint urgent \/ sum_set([i | i in People], wage, team[2], 8);
solve :: set_search(team, input_order, indomain_min) minimize cost;
output ["\(team)"];
Skill = {code, design}; n = 4; knows = [{code}, {code, design}, {design}, {code}]; wage = [3, 5, 2, 6];
"""
SOLUTION = {
    "team": (frozenset({1, 2}), frozenset({2}), frozenset({3, 4})),
    "leader": (1, 2, 3),
    "urgent": True,
}


def shrunk(
    text: str,
    fails: Callable[[MiniZincModel], bool],
    property: str = "responsive",
    values: Values | None = None,
) -> list[MiniZincModel]:
    """Each model that was tried, and then the smallest."""
    tried = []

    def shows(model: Written) -> ModelViolation | None:
        assert isinstance(model, MiniZincModel)
        tried.append(model)
        return ModelViolation(property, "", ModelCase(model), values or {}) if fails(model) else None

    program = parse(text, "model.mzn")
    first = shows(MiniZincModel("model", program, verdict_on(program) == "valid"))
    assert first is not None
    shrinker = Shrinker[Written, ModelViolation](first, shows, lambda x: x.case.model, lambda x: x.size)
    MiniZincShrinking(shrinker).run()
    assert isinstance(shrinker.current, MiniZincModel)
    return [*tried, shrinker.current]


@pytest.mark.parametrize(
    ("cause", "features"),
    [
        ({"symdiff", "card"}, {"symdiff", "card", "="}),
        ({"sum_set"}, {"sum_set"}),
        ({"all_different"}, {"all_different"}),
        ({"set_search"}, {"set_search", "input_order", "indomain_min"}),
    ],
)
def test_a_buried_cause_is_all_that_is_left(cause: set[str], features: set[str]) -> None:
    *tried, last = shrunk(TEAMS, lambda model: cause <= model.features)
    assert last.features == features
    assert last.size[0] <= 1 and len(last.text) < 150 and len(tried) < 80
    assert {verdict_on(each.program) for each in tried} == {"valid"}
    assert not any(empty in each.text for each in tried for empty in ("{}", "[]", "1..0"))


def test_one_cause_shrinks_to_the_same_features_from_any_model() -> None:
    head = "var set of 1..4: S; var set of 2..5: T; var 0..3: k; var bool: b;"
    constraints = [
        "b \\/ k + card(S symdiff T) > 2",
        "forall(i in 1..3)(i in S -> [k, card((T diff {i}) symdiff S)][k] != i)",
        "let { var int: c = card(S symdiff {k, 1}) } in not (c * 2 <= k /\\ b)",
    ]
    ends = [
        shrunk(f"{head} constraint {x}", lambda m: {"card", "symdiff"} <= m.features)[-1] for x in constraints
    ]
    assert {each.features for each in ends} == {frozenset({"card", "symdiff", "="})}


def test_pins_keep_the_solver_to_its_solution_while_constraints_go() -> None:
    _, *tried, last = shrunk(TEAMS, lambda model: "all_different" in model.features, "checking", SOLUTION)
    assert all("leader[2] = 2" in x.text for x in tried if "leader[" in x.text and 1 < x.size[0] < 5)
    assert any("leader[2] = 2" in x.text for x in tried)
    assert last.text.count("constraint") == 1


def test_data_is_cropped_with_its_index_set() -> None:
    text = """int: n = 6; array[1..n] of var 1..n: a;
        array[1..n] of var int: b = [1, 2, 3, 4, 5, 6]; constraint a = b"""
    last = shrunk(text, lambda model: all(x in model.text for x in (": a;", ": b = [1, 2", "a = b")))[-1]
    assert "array[{1, 2}] of var int: b = [1, 2];" in last.text


def test_what_we_cannot_type_is_kept_whole_or_dropped_whole() -> None:
    kept = "cumulative([x, y], [n, 2], [1, 1], 1)"
    text = f'include "globals.mzn"; int: n = 2; var 0..5: x; var 0..5: y; constraint x < y; constraint {kept}'
    *tried, last = shrunk(text, lambda model: "cumulative" in model.text)
    needed = (kept, "globals.mzn", "n = 2", "0..5: x")
    assert all(x in each.text for each in tried if "cumulative" in each.text for x in needed)
    assert "x < y" not in last.text


def test_a_file_stays_while_a_call_that_we_do_not_know_may_need_it() -> None:
    text = 'include "at_most1.mzn"; var set of 1..3: A; constraint card(A) = 2; constraint atmost1([A, A])'
    *tried, last = shrunk(text, lambda model: "atmost1" in model.text)
    assert all("at_most1.mzn" in each.text for each in tried if "atmost1" in each.text)
    assert "card" not in last.text


def test_a_conjunction_that_is_needed_becomes_one_constraint_a_line() -> None:
    text = "array[1..9] of var 1..9: x; constraint forall(i in 1..8)(x[i] * i != x[i + 1])"
    last = shrunk(text, lambda model: "x[i] * i != x[i + 1]" in model.text or model.text.count("!=") > 1)[-1]
    assert last.text.count("constraint") == 2 and last.features == {"!="}


def test_narrowing_makes_no_set_empty_and_no_index_stray() -> None:
    core = "][i] in A intersect B"
    text = f"var set of 1..4: A; var set of 4..7: B; var 3..4: i; constraint [1, 2, 3, 4{core}"
    kept = [each for each in shrunk(text, lambda model: core in model.text) if core in each.text]
    assert kept[-1].size < kept[0].size
    for model in kept:
        bounds = Constants(model.program)
        (array,) = (x.array for item in model.program for x in walk(item) if isinstance(x, Index))
        assert possible(Call("intersect", (Name("A"), Name("B"))), bounds)
        assert max(possible(Name("i"), bounds) or ()) <= len(children(array))
