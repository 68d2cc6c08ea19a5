"""What a solver's output comes to for a whole model."""

import json

import pytest

from tests.support import ROOT
from verify.engine.subjects.blackbox.output import answer_of
from verify.engine.subjects.one_shot import Transcript

MODEL = "var 1..3: x; var 1..3: y; constraint int_le(x, y); solve satisfy;"
ENUMS = {"R": 1, "G": 2, "'bl,u%'": 3, "F(R)": 1, "F('bl,u%')": 3, "H(1)": 4, "to_enum(A,2)": 2, "reunion": 5}
ONE = "x = 1;\n----------\n"


def answer(text, goal="satisfy", model=MODEL, enums=ENUMS, **run):
    return answer_of(Transcript(text.split("\n"), **run), model, goal, enums)


def same(one, other):
    """Unlike ==, this tells true from 1."""
    return one == other and repr(one) == repr(other)


@pytest.mark.parametrize(
    ("text", "as_json", "value"),
    [
        ("-3", "-3", -3),
        ("true", "true", True),
        ("<>", "null", None),
        ("-1.5e-07", "-1.5e-07", -1.5e-07),
        ("1..0", '{"set": []}', frozenset()),
        ("1..2 union {4} ∪ 6..6", '{"set": [[1, 2], 4, 6]}', frozenset({1, 2, 4, 6})),
        ("array1d(1..0, [])", "[]", ()),
        ("array2d(1..2, 0..1, [1, 2,\n3, -4])", "[[1, 2], [3, -4]]", (1, 2, 3, -4)),
        (
            "array1d(1..2, [{1,3}, 1..1])",
            '[{"set": [1, 3]}, {"set": [1]}]',
            (frozenset({1, 3}), frozenset({1})),
        ),
        ("array3d(0..0, 1..1, R..b l, u, [true, false])", "[[[true, false]]]", (True, False)),
        ("[0: 2, 1: <>]", "[2, null]", (2, None)),
        ("[F(R): G, 'b l, u%': R]", '[{"e": "G"}, {"e": "R"}]', (2, 1)),
        ("\n[|    R: G: \n | 0: 5, 6\n | 1: 7, 8\n |]", "[[5, 6], [7, 8]]", (5, 6, 7, 8)),
        ("[| |]", "[[]]", ()),
        ("F('b l, u%')", '{"c": "F", "e": {"e": "b l, u%"}}', 3),
        ("to_enum(A, 2)", '{"e": "A", "i": 2}', 2),
        ("{H(1), reunion}", '{"set": [{"c": "H", "e": 1}, {"e": "reunion"}]}', frozenset({4, 5})),
        ("R..'b l, u%'", '{"set": [[{"e": "R"}, {"e": "b l, u%"}]]}', frozenset({1, 2, 3})),
    ],
)
def test_a_value_is_read_in_each_form(text, as_json, value):
    streamed = [{"json": {"x": json.loads(as_json)}}, {"dzn": f"x = {text};\n"}]
    for output in (
        f"x = {text}; % x = 9;\n---------- \n",
        f'{{\n  "x" : {as_json}\n}}\n----------\n',
        *(json.dumps({"type": "solution", "output": each}) + "\n" for each in streamed),
    ):
        found = answer(f"%%%mzn-stat: nodes=1\n{output}========== ")
        assert same(found.solutions[0].values, {"x": value}) and found.solutions[0].line == 2
        assert found[1:5] == ("complete", "complete", "", "")


@pytest.mark.parametrize(
    "text", ["", "1 2", "[1, 2", "{1, {2}}", "1..2..3", "Purple", "[[1]]", "{1.5}", "1.."]
)
def test_nonsense_is_a_failure_unless_it_is_a_line_of_a_log(text):
    assert answer(f"x = {text};\n----------").reason.startswith("printed nonsense for x")
    assert answer(f"took = {text};\n{ONE}==========")[:3] == ([({"x": 1}, 1)], "complete", "complete")


def test_tuples_records_and_strings_are_left_out():
    text = "y = [(k: 1, l: {R}), (k: 2, l: {})];\n'my x' = 2;\n_output = \"y = 1;\";\n"
    text += "_objective = 3;\n----------"
    as_json = '{"y": [{"k": 1}], "my x": 2, "_output": "y = 1;", "_objective": 3}\n----------'
    for found in map(answer, (text, as_json)):
        assert found.status == "unfinished" and found.solutions == [({"my x": 2, "_objective": 3}, 1)]


@pytest.mark.parametrize(
    ("text", "goal", "claim", "status"),
    [
        ("==========", "satisfy", "unsatisfiable", "complete"),
        ("=====UNSATorUNBOUNDED=====", "satisfy", "unsatisfiable", "complete"),
        ("=====UNSATorUNBOUNDED=====", "minimize", "unsatisfiable or unbounded", "complete"),
        (f"{ONE}=====UNBOUNDED=====", "maximize", "unbounded", "complete"),
        ("=====UNBOUNDED=====", "satisfy", "unbounded", "failed"),
        (f"{ONE}=====UNBOUNDED=====\n==========", "maximize", "complete", "failed"),
        (f"{ONE}=====OPTIMAL=====", "maximize", "", "failed"),
        ("%% =====TIME-OUT=====\n=====UNKNOWN===== ", "minimize", "unknown", "unfinished"),
        (ONE, "minimize", "", "unfinished"),
        (f"{ONE}x = 2;\n==========", "satisfy", "complete", "failed"),
        (f"x = 2;\n{ONE}", "satisfy", "", "failed"),
        ('{"x": 1,\n----------', "satisfy", "", "failed"),
        ('{"type": "status", "status": "UNSATISFIABLE"}', "satisfy", "unsatisfiable", "complete"),
        ('{"type": "error", "what": "type error", "message": "no"}', "satisfy", "", "failed"),
        ("Error: constraint int_le not found", "satisfy", "", "lacking"),
        ("seed = 5\nError: constraint int_le not found", "satisfy", "", "lacking"),
    ],
)
def test_the_claim_and_the_status(text, goal, claim, status):
    assert answer(text, goal)[1:3] == (claim, status)


def test_solutions_keep_their_order_their_repeats_and_their_lines():
    found = answer(f"{ONE}\n% second\nx = 2;\n----------\n{ONE}----------")
    assert found.solutions == [({"x": 1}, 1), ({"x": 2}, 5), ({"x": 1}, 7), ({}, 9)]


@pytest.mark.parametrize(
    "text", ["x = 1; y = 2;", "/* y = 3;\n*/ x = 1;\n% mine\ny = 2\n", '{"x": 1,\n"y": 2}']
)
def test_a_last_solution_with_no_dashes_is_kept_apart(text):
    found = answer(text)
    assert (found.solutions, found.status, found.unterminated.values) == ([], "unfinished", {"x": 1, "y": 2})
    assert answer(text, status=None, ending="silent").unterminated is None


def test_an_output_that_was_cut_short_gives_no_wrong_value():
    assert answer(f"{ONE}x = 2;\ny = 1").unterminated == ({"x": 2}, 3)
    assert answer(f"{ONE}x = [1, ")[2::4] == ("unfinished", None)


@pytest.mark.parametrize("value", ["1..1000000000", "R"])
def test_what_we_cannot_read_is_neither_a_failure_nor_a_claim(value):
    found = answer(f"x = {value};\n----------\n==========", model=f"enum C; {MODEL}", enums={})
    assert found[:3] == ([], "", "unfinished") and found.reason.startswith("x has a")


def test_the_recorded_outputs_of_jacop_are_read():
    if not (files := list((ROOT.parent / "shared" / "data" / "fzn").glob("*.out"))):
        pytest.skip("the outputs are not here")
    for file in files:
        text, model = file.read_text(), file.with_suffix(".fzn").read_text()
        found = answer(text, "minimize", model, {})
        assert found.status in ("complete", "unfinished"), file
        assert len(found.solutions) == text.count("----------")
        assert sum(len(each.values) for each in found.solutions) == text.count(";")
