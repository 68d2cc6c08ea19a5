"""The type checker of MiniZinc programs, and the features of a model."""

import pytest

from propagators.formats.minizinc.language.parsing import parse
from propagators.formats.minizinc.language.printing import shown
from propagators.formats.minizinc.language.scopes import substituted
from propagators.formats.minizinc.language.sorts import Sort
from propagators.formats.minizinc.language.tree import Name, walk
from propagators.formats.minizinc.language.validity import Typed, verdict_on
from propagators.formats.minizinc.model import MiniZincModel

HEAD = """enum E = {e1, e2}; var set of 1..3: A; var set of E: B; var 1..3: x; var bool: p; int: n; n = 2;
array[E] of var 1..3: xs; predicate some() = let { var 1..3: y } in y > x;"""

VALID = [
    "constraint card(A symdiff {x, 1}) = 6",
    "constraint forall(i in A where i > x)(i in A) \\/ sum(e in B)(xs[e]) > p",
    "constraint p -> some()",
    "constraint not not some()",
    "constraint x = (let { var 1..2: y } in y)",
    "constraint (if p then A else {} endif) subset {i + 1 | i in A}",
    'include "roots.mzn"; constraint roots([x, x, x], A, A)',
    "array[0..1, 1..1] of 1..n: t = array2d(0..1, 1..1, [1, 2]); constraint t[x, 1] = 1",
    "function var set of int: f(var set of int: s) = s union {1}; constraint f(f(A)) = A",
    "solve :: seq_search([set_search([A], input_order, indomain_min)]) minimize card(A)",
    'output ["\\(x)" ++ show(A)]',
    "enum F = G(1..2) ++ {none}; var set of F: C; constraint G(1) in C /\\ none in C",
    "function var set of $$T: f(var set of $$T: s) = s diff s; var set of E: C = f(B); constraint f(A) = A",
    "var set of E: C = array2set([min(B), e1])",
]
INVALID = [
    "constraint y = 1",
    "var bool: p",
    "var bool: e1",
    "var bool: first_fail",
    "int: m",
    "n = 3",
    "int: m = x",
    "constraint x",
    "constraint not some()",
    "constraint some() -> p",
    "constraint p <-> x = (let { var 1..2: y } in y)",
    "constraint let { int: k } in k = x",
    "array[1..3] of int: t = [1, 2]",
    "array[0..1] of var int: t = [x, x]",
    "1..2: m = 3",
    "constraint array2d(1..2, 1..2, [1, 2, 3])[x, x] = 1",
    "solve satisfy; solve satisfy",
]
NOT_VALID = [
    'include "sum_set.mzn"; constraint sum_set([1, 2], [1], A, x)',
    "constraint roots([x, x, x], A, A)",
    'include "roots.mzn"; constraint roots([x], A, A)',
    'include "sum_set.mzn"; constraint sum_set([x], [1], A, x)',
    'include "mine.mzn"',
    "constraint xs[1] = 1",
    "constraint A = x",
    "constraint array_union([A | i in A]) = A",
    "constraint min([i | i in 1..0]) = x",
    'constraint assert(n > 2, "")',
    "var set of int: C",
    "var x..3: y",
    "int: a = b; int: b = a",
    "function int: f(int: i) = f(i); constraint f(1) = x",
    "constraint x +",
    "constraint count(i in A)(i > 1) = x",
    "var set of E: C = e1..min(B)",
    "function var set of $$T: f(var set of $$T: s) = A",
    "var $$T: y = x",
    "enum F = G(1..x)",
]


@pytest.mark.parametrize("items", VALID)
def test_a_valid_program_is_called_so(items: str) -> None:
    assert Typed(parse(HEAD + items, "")).flaws == []


@pytest.mark.parametrize("items", INVALID)
def test_an_invalid_program_is_called_so(items: str) -> None:
    assert verdict_on(parse(HEAD + items, "")) == "invalid"


@pytest.mark.parametrize("items", NOT_VALID)
def test_what_is_in_doubt_is_never_called_valid(items: str) -> None:
    assert verdict_on(parse(HEAD + items, "")) != "valid"


def test_a_name_has_the_type_that_its_scope_gives_it() -> None:
    typed = Typed(parse(HEAD + "constraint exists(x in B)(x = e1) /\\ x > 1", ""))
    sites = [typed.site(node) for node in walk(typed.program[-1]) if node == Name("x")]
    assert [site and site.sort for site in sites] == [Sort("int", enum="E"), Sort("int", is_var=True)]


def test_a_substituted_name_is_not_captured() -> None:
    (item,) = parse("constraint forall(i in 1..k)(i < k) /\\ exists(k in S)(k > 0)", "")
    expected = "constraint forall(i2 in 1..i)(i2 < i) /\\ exists(k in S)(k > 0)"
    assert shown(substituted(item, {"k": Name("i")})) == expected


def test_features_hold_none_of_the_users_names() -> None:
    text = HEAD + "constraint some() \\/ xs[e1] in A; solve :: int_search(xs, smallest, indomain) maximize x"
    expected = "enum, predicate, let, >, \\/, in, array access, int_search, smallest, indomain, an objective"
    assert MiniZincModel("m", parse(text, "")).features == set(expected.split(", "))
