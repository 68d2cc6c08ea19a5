"""The oracle of a flat model: what it computes, what it says of a breach, and what it leaves open."""

import subprocess
import sys
import threading
from itertools import combinations, product

import pytest

from propagators.formats.flatzinc.parsing import parse
from propagators.formats.flatzinc.printing import call_text
from propagators.formats.flatzinc.resolving import model_of
from propagators.library.integers import int_lt
from verify.oracles.models import flat, searching
from verify.oracles.models.flat import FlatOracle
from verify.oracles.models.question import Breach, Found, Open, Question, Refuted
from verify.oracles.sat import search as sat_search
from verify.runtime import budget, memory
from verify.runtime.budget import NEVER, Deadline


def oracle_of(declarations, *calls, goal="satisfy"):
    """The first constraint is on line 2."""
    text = "\n".join([declarations, *(f"constraint {call};" for call in calls), f"solve {goal};"])
    syntax = parse(text, "m.fzn")

    def describe(posted):
        return f"line {syntax.constraints[posted.item].line}", call_text(syntax.constraints[posted.item])

    return FlatOracle(model_of(syntax, "m.fzn"), describe)


def ask(oracle, searches=True, **question):
    return oracle.ask(Question(**question), NEVER, searches)


def pigeons(count, holes):
    declarations = " ".join(f"var 1..{holes}: x{i} :: output_var;" for i in range(count))
    return oracle_of(declarations, *(f"int_ne(x{i}, x{j})" for i, j in combinations(range(count), 2)))


def test_a_breach_has_the_users_names_and_the_sources_of_a_computed_value():
    a, b, common, size = (f"X_INTRODUCED_{i}_" for i in range(4))
    oracle = oracle_of(
        f"var set of 1..9: {a}; var set of 1..9: {b}; var set of 1..9: {common}; var 0..1: {size};"
        f"array [1..2] of var set of int: golfers :: output_array([1..2]) = [{a}, {b}];",
        f"set_card({common}, {size})",
        f"set_intersect({a}, {b}, {common})",
        f"set_in(4, {b})",
    )
    reply = ask(oracle, False, fixed={"golfers": (frozenset({1, 2}), frozenset({1, 2, 3}))})
    values = (
        f"{common} = {{1, 2}}, {size} = 2 would be needed, but {size} in 0..1 "
        "(computed from golfers[1] = {1, 2}, golfers[2] = {1, 2, 3})"
    )
    assert reply == Refuted(
        [
            Breach("line 4", "set_in(4,golfers[2])", "golfers[2] = {1, 2, 3}", 2),
            Breach("line 2", f"set_card({common},{size})", values, 0),
        ]
    )


@pytest.mark.parametrize(
    ("fixed", "rule"),
    [
        ({"x": 4}, "x in 1..3"),
        ({"x": True}, "x is an integer"),
        ({"x": (1,)}, "x is not an array"),
        ({"b": 2}, "b is a Boolean"),
        ({"s": 1}, "s is a set of integers"),
        ({"s": frozenset({2})}, "s subset {1, 3}"),
        ({"xs": (1, 7, 7)}, "xs is an array of 2"),
        ({"xs": (1, 8)}, "xs[2] = 7"),
        ({"bs": (True, 0)}, "bs[2] = true"),
        ({"x": 1, "xs": (2, 7)}, "xs[1] is the variable x, which is also given as 1"),
    ],
)
def test_a_value_that_its_declaration_rules_out_is_a_breach(fixed, rule):
    oracle = oracle_of(
        "var 1..3: x; var bool: b; var set of {1, 3}: s; array [1..2] of var int: xs = [x, 7];"
        "array [1..2] of var bool: bs = [b, true];"
    )
    assert [each.constraint for each in ask(oracle, fixed=fixed).breaches] == [rule]
    assert isinstance(ask(oracle, fixed={"xs": (1, 7), "bs": (False, True), "stranger": 0}), Found)


def test_there_are_at_most_twenty_breaches():
    assert len(ask(pigeons(9, 9), fixed={f"x{i}": 1 for i in range(9)}).breaches) == 20


def test_a_long_chain_of_unbounded_definitions_needs_no_search_in_any_order():
    declarations = " ".join(f"var int: x{i};" for i in range(2001))
    oracle = oracle_of(declarations, *(f"int_plus(x{i}, {10**12}, x{i + 1})" for i in reversed(range(2000))))
    assert ask(oracle, False, fixed={"x1000": 0}).values["x0"] == -(10**15)
    assert ask(oracle, False, fixed={"x0": 0, "x2000": 1}).breaches


def test_a_wrong_defines_var_and_a_half_reification_force_nothing():
    oracle = oracle_of(
        "var 1..999: x; var 1..999: y; var bool: b;",
        "int_le(x, y) :: defines_var(y)",
        "int_le_imp(x, 5, b) :: defines_var(b)",
        "int_le_imp(y, 700, true)",
        "int_ne_reif(y, 600, b)",
        "int_lt(599, y)",
        "bool_clause([], [b])",
    )
    assert ask(oracle, fixed={"x": 3}).values == {"x": 3, "y": 600, "b": False}


def test_a_refutation_by_search_names_the_constraints_that_conflict():
    calls = ["int_lt(x, y)", "int_le(z, w)", "int_lt(y, z)", "int_le(z, top)"]
    for domain, proof in (("1..4", ""), ("1..99", "a SAT solver and an SMT"), ("int", "an SMT solver")):
        oracle = oracle_of(" ".join(f"var {domain}: {name};" for name in ("x", "y", "z", "w", "top")), *calls)
        reply = ask(oracle, fixed={"x": 2, "top": 3})
        assert proof in reply.trusted and bool(proof) == bool(reply.trusted)
        assert [each.item for each in reply.breaches] == [0, 2, 3]


def test_all_of_hundreds_of_solutions_are_avoided():
    oracle = oracle_of("var 1..9: x; var 1..9: y; var set of 1..3: s;", "int_ne(x, y)")
    sets = [frozenset(some) for size in range(4) for some in combinations((1, 2, 3), size)]
    every = [{"x": x, "y": y, "s": s} for x, y, s in product(range(1, 10), range(1, 10), sets) if x != y]
    assert isinstance(ask(oracle, avoided=every), Refuted)
    assert ask(oracle, avoided=every[:300] + every[301:]).values == every[300]


@pytest.mark.parametrize(("type", "scale"), [("int", 1), ("int", 10**10), ("0..1000000000", 1000)])
def test_an_objective_may_be_wide(type, scale):
    oracle = oracle_of(
        f"var set of 1..12: s; var int: n; var {type}: gain;",
        "set_card(s, n)",
        "set_subset(s, {2, 3, 5, 7, 11})",
        f"int_times(n, {scale}, gain)",
        goal="maximize gain",
    )
    assert ask(oracle, reach=4 * scale + 1).objective == 5 * scale
    assert isinstance(ask(oracle, reach=5 * scale + 1), Refuted)


def test_what_we_lack_leaves_a_solution_open_but_not_a_refutation():
    oracle = oracle_of("var 1..3: x;", "int_le(x, 2)", "magic(x)", "magic(2)")
    reason = "magic (2 constraints, the first at line 3) is not checked, since it is not in the library"
    assert ask(oracle, fixed={"x": 1}) == ask(oracle) == Open([reason])
    assert isinstance(ask(oracle, fixed={"x": 3}), Refuted)
    assert isinstance(ask(oracle, avoided=[{"x": 1}, {"x": 2}]), Refuted)


def test_solutions_that_may_differ_in_a_float_are_not_all_avoided():
    oracle = oracle_of("var 1..1: x; var 0.0..1.0: f;", goal="minimize f")
    assert ask(oracle, avoided=[{"x": 1, "f": 0.5}], reach=-1) == Open(["floats are not checked (f)"])


def test_an_unbounded_set_is_printed_or_computed_or_bounded_or_else_open():
    oracle = oracle_of(
        "var set of 1..9: a; var set of int: u; var int: n;",
        "set_union(a, {20}, u)",
        "set_card(u, n)",
        goal="maximize n",
    )
    assert ask(oracle, False, fixed={"a": frozenset({1})}).objective == 2
    assert ask(oracle, reach=10).values["u"] == {*range(1, 10), 20}
    assert isinstance(ask(oracle, reach=11), Refuted)
    loose = oracle_of("var set of int: u;", "set_card(u, 1)")
    assert ask(loose) == Open(["the set u may hold too many values to search for it"])
    assert isinstance(ask(loose, fixed={"u": frozenset({10**9})}), Found)
    assert isinstance(ask(oracle_of("var set of int: u;"), avoided=[{"u": frozenset()}]), Open)


def test_squaring_without_end_is_not_worked_out():
    declarations = " ".join(f"var int: x{i};" for i in range(41))
    oracle = oracle_of(declarations, *(f"int_times(x{i}, x{i}, x{i + 1})" for i in range(40)))
    assert isinstance(oracle.ask(Question({"x0": 3}), Deadline.after(5)), Open)


def test_a_wrong_formula_gives_no_solution(monkeypatch):
    monkeypatch.setattr(int_lt, "extras", int_lt.extras._replace(formula=lambda a, b: a <= b))
    reply = ask(oracle_of("var 1..99: x; var 1..99: y;", "int_lt(x, y)", "int_le(y, x)"))
    assert reply == Open(["our search went wrong, and found values that int_lt rules out"])


def test_a_wrong_refutation_by_one_solver_is_overturned_by_the_other(monkeypatch):
    monkeypatch.setattr(sat_search.Search, "solve", lambda *_: None)
    assert isinstance(ask(pigeons(5, 5), hint={f"x{i}": 1 for i in range(5)}), Found)


def test_a_hint_is_tried_and_never_trusted(monkeypatch):
    right = {f"x{i}": 6 - i for i in range(6)}
    assert ask(pigeons(6, 6), hint=right | {"x0": 1, "x1": "?"}).values.keys() == right.keys()
    monkeypatch.delattr(flat, "search")
    assert ask(pigeons(6, 6), hint=right).values == right
    assert ask(pigeons(6, 6), False, hint=right, avoided=[right]) == Open(["no search was made"])


def test_the_solvers_take_turns_until_one_succeeds(monkeypatch):
    monkeypatch.setattr(searching, "_LEAST_TURN", 1e-4)
    monkeypatch.setattr(searching, "_TURN_PER_GROUNDING", 0)
    assert isinstance(ask(pigeons(6, 5)), Refuted) and isinstance(ask(pigeons(7, 7)), Found)


def test_smt_takes_over_what_is_too_large_for_sat(monkeypatch):
    monkeypatch.setattr(sat_search, "MAX_CLAUSES", 10)
    assert ask(pigeons(5, 4)).trusted == "the proof of an SMT solver, on our formulas"


def test_a_deadline_a_stop_and_a_full_memory_are_heard(monkeypatch):
    oracle = pigeons(20, 19)
    assert oracle.ask(Question(), Deadline.after(0.1)) == Open(["the time ran out"])
    threading.Timer(0.1, budget.stop, ["pigeons"]).start()
    try:
        assert oracle.ask(Question(), Deadline(run="pigeons")) == Open(["the run was stopped"])
    finally:
        budget.forget("pigeons")
    peaks = iter(range(0, 2**62, memory.MAX_BYTES // 500))
    monkeypatch.setattr(memory, "_peak", lambda: next(peaks))
    assert ask(oracle) == Open(["the model is too large for the memory that we may use"])


@pytest.mark.slow
def test_checking_imports_no_solver():
    code = "import sys, verify.oracles.models.flat; assert not {'z3', 'pysat'} & sys.modules.keys()"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.slow
@pytest.mark.parametrize(("points", "triples", "sort"), [(9, 12, Found), (6, 5, Refuted)])
def test_steiner_triples_are_settled(points, triples, sort):
    pairs = list(combinations(range(triples), 2))
    oracle = oracle_of(
        " ".join(f"var set of 1..{points}: s{i};" for i in range(triples))
        + " ".join(f"var set of int: c{i}_{j}; var int: n{i}_{j};" for i, j in pairs),
        *(f"set_card(s{i}, 3)" for i in range(triples)),
        *(f"set_intersect(s{i}, s{j}, c{i}_{j})" for i, j in pairs),
        *(f"set_card(c{i}_{j}, n{i}_{j})" for i, j in pairs),
        *(f"int_le(n{i}_{j}, 1)" for i, j in pairs),
    )
    reply = ask(oracle)
    assert isinstance(reply, sort)
    assert sort is Refuted or all(len(reply.values[f"s{i}"] & reply.values[f"s{j}"]) < 2 for i, j in pairs)
