import re
import shutil
import subprocess
from itertools import product
from pathlib import Path
from random import Random

import pytest

from propagators.formats.minizinc.language.loading import load, parse
from tests.support import need
from verify.oracles.models.evaluated import MAY_BE_DROPPED, EvaluatedOracle
from verify.oracles.models.question import Breach, Found, Open, Question, Refuted
from verify.runtime.budget import NEVER, Deadline

FAULTS = sorted((Path(__file__).parents[4] / "examples/faults/minizinc").glob("*.mzn"))
PRELUDE = """include "globals.mzn"; enum E = {p, q}; enum F = {z} ++ G(E);
array[0..2] of int: a = array1d(0..2, [5, 6, 7]); array[1..2, 1..2] of int: m = [| 1, 2 | 3, 4 |];
function 0..2: small(int: x) = x; function $T: same($T: x) = x;
function int: sort_of(int: x) = 1; function int: sort_of(bool: x) = 2;
function int: sort_of(set of int: x) = 3;
test even(int: n) = if n = 0 then true else odd(n - 1) endif;
test odd(int: n) = if n = 0 then false else even(n - 1) endif;
"""
TRUE = r"""not (a[3] = 0); not (a[3] != 0); not [true][2]; [true][2] = false; not (1 div 0 < 9)
not (1 mod 0 < 9); -7 div 2 = -3; -7 mod 2 = -1; 7 mod -2 = 1; pow(-2, 3) = -8; pow(0, 0) = 1
not (min(1..0) < 9); not (sum([a[9]]) < 9); [true, a[9] = 1][1]; if true then 1 else a[9] endif = 1
if a[9] > 0 then false endif; sum(i in 0..9 where a[i] > 5)(a[i]) = 13; not (sum(i in 0..9)(a[i]) > 0)
not forall(i in 1..a[9])(true); not exists(i in 2..3, j in 1..a[i])(true)
not ((let { constraint false } in 1) = 1); not (small(3) = 3); a[9] default 4 = 4; {1, 3} > {1, 2, 3}
1..0 < {0}; {1} symdiff 1..2 = {2}; 1<..<4 = {2, 3}; 5 in 0..infinity; index_set(a[1..]) = 1..2
m[.., 2] = [2, 4]; m[2, ..] = [3, 4]; not (sum(a[1..3]) > 0); [3: 1, 2][4] = 2
[i * j | i, j in 1..2 where i <= j] = [1, 2, 4]; [k | i in {3, 1}, k = i + 1] = [2, 4]; arg_max(a) = 2
G(q) = max(F); G^-1(G(p)) = p; enum_next(E, p) = q; not (enum_next(E, q) = q); even(10); not odd(10)
[sort_of(1), sort_of(true), sort_of({1})] = [1, 2, 3]; same({1}) = {1}; xorall([true, true, true])"""
TRUTHS = re.split("; |\n", TRUE)
CONSTRAINTS = """all_different_except([a, b, c], {1, 2}); count_leq([a, b], c, d); count_gt([a, b], c, d)
at_least(2, [a, b, c], 1); among(d, [a, b, c], {0, 2}); nvalue([a, b, c]) = d
sliding_sum(2, 4, 2, [a, b, c, d]); table([a, b], [| 0, 1 | 2, 2 |]); circuit(array1d(0..3, [a, b, c, d]))
subcircuit([a, b, c]); sort([a, b], [c, d]); cumulative([a, b, 0], [2, c, 1], [1, 2, d], 2)
disjunctive([a, b], [c, d]); disjunctive_strict([a, b], [c, d])
regular([a, b, c], 2, 2, [| 1, 2 | 0, 1 |], 1, {1}); inverse(array1d(0..1, [a, b]), array1d(2..3, [c, d]))
lex_greatereq([a], [b, c, d]); lex2([| a, b | c, d |]); value_precede_chain([2, 0, 3], [a, b, c, d])
seq_precede_chain([a, b, c, d]); global_cardinality([a, b, c], [1, 2], [1, 0], [2, 1])
disjoint({a, b}, {c, d}); card(roots([a, b, c], {1, 3})) = d; sum(i in {a, b} where i > c)(i - 1) = d
not ([a, b][c] < d); all_different(i in 1..3 where i != a)([b, c, d][i])
let { var 0..3: e } in e * e = a + b; a = 0 -> (let { var 1..2: e = b } in e) > c
if a > b then c div d else 1 endif = 1"""


def oracle(text, order="sorted"):
    return EvaluatedOracle(parse(text, "m.mzn"), order)


def ask(text, **question):
    return oracle(text).ask(Question(**question), NEVER)


def minizinc(text):
    need(shutil.which("minizinc"), "MiniZinc")
    command = ["minizinc", "--solver", "gecode", "-G", "std", "-a", "--input-from-stdin"]
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def test_the_relational_semantics():
    # MiniZinc departs from them on these two.
    for truth in (
        *TRUTHS,
        "not ([1, a[9]][1] = 1)",
        "let { var set of 0..3: s = {2} } in sum(i in s)(a[i]) = 7",
    ):
        assert isinstance(ask(f"{PRELUDE} constraint {truth}"), Found), truth
        assert isinstance(ask(f"{PRELUDE} constraint not ({truth})"), Refuted), truth


@pytest.mark.slow
def test_minizinc_agrees_on_constants():
    printed = minizinc(f"{PRELUDE} output [show([{', '.join(TRUTHS)}])];")
    assert dict(zip(TRUTHS, re.findall("true|false", printed), strict=True)) == dict.fromkeys(TRUTHS, "true")


@pytest.mark.slow
@pytest.mark.parametrize("constraint", re.split("; |\n", CONSTRAINTS))
def test_minizinc_agrees_on_variables(constraint):
    text = (
        f'include "globals.mzn"; var 0..3: a; var 0..3: b; var 0..3: c; var 0..3: d; constraint {constraint};'
    )
    theirs = sorted(
        minizinc(text + r'output ["\(a)\(b)\(c)\(d)"];').replace("-", "").replace("=", "").split()
    )
    assert ["".join(map(str, each.values())) for each in oracle(text).solutions(NEVER, 256)] == theirs


@pytest.mark.parametrize("path", FAULTS, ids=lambda path: path.stem)
def test_each_example_of_a_fault_gets_its_right_answer(path):
    stated = re.search(r"The right answer: (\d+) solutions?\n((?:%   .*\n)*)", path.read_text())
    judge = EvaluatedOracle(load(path))
    found = judge.solutions(NEVER, 100)
    assert len(found) == int(stated[1])
    for line in re.findall("%   (.*=.*)", stated[2]):
        pinned = (*load(path), *parse(re.sub(r"(\w+) =", r"constraint \1 =", line), "answer"))
        assert len(EvaluatedOracle(pinned).solutions(NEVER, 100)) == 1


def test_the_search_finds_just_what_trying_everything_does():
    forms = ["{} < {}", "{} != {}", "{} = {}", "{} = {} + 1", "{} + {} = {}", "{} = 2 div {}", "{} = x[{}]"]
    rng = Random(1)
    for _ in range(15):
        names = [f"x[{i}]" for i in range(4)] + ["y"]
        parts = [rng.choice(forms).format(*rng.sample(names, 3)) for _ in range(rng.randint(1, 4))]
        text = "array[0..3] of var 0..2: x; var 0..3: y = x[3] + x[1];"
        # A disjunction is not taken apart, and defines nothing.
        whole = oracle(text + "constraint false \\/ " + " /\\ ".join(parts))
        rows = [
            x for x in product(range(3), repeat=4) if isinstance(whole.ask(Question({"x": x}), NEVER), Found)
        ]
        judge = oracle(text + "".join(f"constraint {part};" for part in parts))
        assert [each["x"] for each in judge.solutions(NEVER, 81)] == rows, parts
        avoided = [{"x": x} for x in rows]
        assert isinstance(judge.ask(Question(avoided=avoided), NEVER), Refuted)
        assert not rows or judge.ask(Question(avoided=avoided[1:]), NEVER).values["x"] == rows[0]


GOLFERS = """enum Golfer = {amy, bob, 'cy d', di};
array[1..2, 1..2] of var set of Golfer: group;
predicate meet_once(var set of Golfer: s, var set of Golfer: t) = let { var int: n = card(s intersect t) } in
  n >= 0 /\\
  n <= 1;
constraint forall(g in group)(card(g) = 2);
constraint forall(w1, w2 in 1..2 where w1 < w2)(
  card(group[w1, 2] intersect group[w2, 1]) <= 1 /\\ meet_once(group[w1, 1], group[w2, 1]));
var 0..5: total = sum(group[1, 1]); solve maximize total;"""


def test_a_breach_is_the_innermost_conjunct_in_the_users_names():
    def breaches(*groups):
        return list(ask(GOLFERS, fixed={"group": tuple(map(frozenset, groups))}).breaches)

    values = "w1 = 1, w2 = 2, group[1, 2] = {amy, bob}, group[2, 1] = {amy, bob}"
    stated = "card(group[w1, 2] intersect group[w2, 1]) <= 1"
    assert breaches({1, 3}, {1, 2}, {1, 2}, {3, 4}) == [Breach("m.mzn, line 8", stated, values, 1)]
    assert breaches({1, 3}, {2, 4}, {1, 3}, {2, 4}) == [Breach("m.mzn, line 5", "n <= 1", "n = 2", 1)]
    assert breaches({3, 4}, {1, 2}, {1, 3}, {2, 4})[0][::2] == ("m.mzn, line 9", "group[1, 1] = {'cy d', di}")
    assert breaches({9}, {1}, {1}, {1})[0][::2] == ("m.mzn, line 2", "group[1, 1] = {9}")
    assert breaches({1})[0].values == "group has 1 items"


def test_objectives_hints_and_what_is_printed():
    judge = oracle(GOLFERS)
    assert (judge.goal, judge.printed, judge.enums["'cyd'"]) == ("maximize", ["group"], 3)
    best = judge.ask(Question(reach=5), NEVER)
    assert best.objective == best.values["total"] == 5
    assert judge.ask(Question(reach=6), NEVER) == Refuted()
    assert isinstance(judge.ask(Question(), NEVER, searches=False), Open)
    assert judge.ask(Question(hint=best.values), NEVER, searches=False) == best
    assert isinstance(judge.ask(Question(hint={"group": (frozenset(),) * 4, "other": 1}), NEVER), Found)
    judge = oracle("array[1..2] of var 1..2: u = [2, _]; var bool: b :: no_output; int: n :: output = 3;")
    assert judge.printed == ["u", "n"] and len(judge.solutions(NEVER, 9)) == 4
    assert isinstance(judge.ask(Question({"n": 4}), NEVER), Refuted)


def test_the_order_on_sets_is_honoured():
    text = "var set of 1..2: s; constraint s > {2};"
    assert oracle(text).solutions(NEVER, 9) == []
    assert [each["s"] for each in oracle(text, "characteristic").solutions(NEVER, 9)] == [{1}, {1, 2}]


def test_a_part_with_no_solution_is_not_tried_against_the_others():
    text = "array[1..60] of var 1..3: x; constraint forall(i in 1..57)(x[i] != x[i + 1]);"
    assert ask(text + "constraint x[59] < x[60] /\\ x[60] < x[59];") == Refuted()
    assert ask("var int: y; var 1..3: x; constraint y = x * x /\\ y > 8;").values == {"x": 3, "y": 9}


@pytest.mark.parametrize(
    "item",
    [
        "var 0.0..1.0: f",
        "var opt 1..2: o",
        "constraint lb(x) = 1",
        "constraint length([i | i in 1..2 where x > i]) = 2",
        "constraint let { var int: k } in k * k = x",
        "constraint diffn([x], [x], [x], [x])",
        "constraint x = = 1",
        'include "absent.mzn"',
        'constraint assert(false, "no")',
        "constraint forall(i in 1..1000000000000)(i > 0)",
        "function int: f(int: n) = f(n + 1); constraint f(x) > 0",
        "predicate p(int: n) = p(n + 1); constraint p(1)",
        "function int: f(1..2: n) = n; constraint f(3) > 0",
        "var int: y; constraint y * y = 2",
        "var set of 1..1000000: s; constraint card(s) > 900",
    ],
)
def test_what_is_not_understood_leaves_it_open_but_the_rest_may_refute(item):
    text = f"var 1..2: x; constraint x = 1; {item};"
    assert isinstance(ask(text), Open) and isinstance(oracle(text).solutions(NEVER, 9), Open)
    assert isinstance(ask(text, fixed={"x": 2}), Refuted)


def test_a_solver_may_drop_a_symmetry_breaking_constraint():
    text = "var 1..3: x; constraint x < 3; constraint symmetry_breaking_constraint(x = 1);"
    assert ask(text, fixed={"x": 2}) == Open([MAY_BE_DROPPED])
    assert [each.constraint for each in ask(text, fixed={"x": 3}).breaches] == ["x < 3"]
    assert isinstance(ask(text, avoided=[{"x": 1}]), Refuted)


def test_a_deadline_is_heard():
    for text in (
        "array[1..40] of var 0..1: x; constraint sum(x) > 40",
        "function int: f(int: n) = if n < 2 then 1 else f(n - 1) + f(n - 2) endif; constraint f(90) = 1",
    ):
        assert oracle(text).ask(Question(), Deadline.after(0.05)) == Open(["the time ran out"])
