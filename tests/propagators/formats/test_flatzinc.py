"""Reading FlatZinc models."""

import json
import random
import re
import shlex
import shutil
import subprocess
import warnings
from math import inf

import pytest

from propagators import InputError, InputWarning, Instance, IntDomain, Var, read_instances
from propagators.formats.files import read_file
from propagators.formats.flatzinc.parsing import parse
from propagators.formats.flatzinc.syntax import Call, Intervals, Text
from propagators.model.layout import Array
from tests.support import DATA, EXAMPLES, ROOT, need

MODEL = """\
% A comment; with a semicolon.
predicate fzn_all_disjoint(array [int] of var set of int: S);
predicate mine(var int: x, array [int, int] of bool: table, {1, 2}: c);
set of int: odd = {1, 3};
float: rate = 1.5e-3;
array [1..2] of set of int: table = [odd, 0x1..0o2];
var set of 1..3: a :: output_var;
var set of {2, 5}: b :: var_is_introduced :: mzn_path("a;b % \\" c");
var set of 1..2: alias :: output_var = a;
var 1..2: i;
var bool: r;
var 0.0..1.0: f;
array [1..3] of var set of int: sets :: output_array([1..3]) = [alias, b, {}];
constraint fzn_all_disjoint(sets) :: domain;
constraint array_set_element(i, table, sets[2]);
constraint set_subset_reif(a, alias, r) :: defines_var(r);
constraint int_le(i, 2);
constraint gecode_mystery(a);
solve :: seq_search([set_search(sets, input_order, indomain_min, complete)]) minimize i;
"""
A, B = Var(ub=[1, 2], name="a"), Var(ub=[2, 5], name="b")
LONG_USES = (
    "array [1..10001] of var set of 1..2: a;" + "constraint all_disjoint(a);\n" * 1000 + "solve satisfy;"
)
REST = '"constraints": [], "solve": {"method": "satisfy"}}'
FILES = DATA / "flatzinc"


@pytest.fixture
def read(tmp_path):
    def read(content):
        (file := tmp_path / "m.fzn").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_instances(file)

    return read


@pytest.mark.parametrize(
    "saved",
    [
        MODEL,
        MODEL.replace("\n", "\r\n"),
        MODEL.replace("\n", "\r"),
        MODEL.encode("utf-8-sig"),
        MODEL.encode("utf-16"),
    ],
    ids=["plain", "crlf", "cr", "bom", "utf-16"],
)
def test_parameters_arrays_aliases_and_annotations(read, saved):
    with pytest.warns(
        InputWarning, match="skipped 2 of its 5 constraints: 1 on no set variable; 1 named gecode_mys"
    ):
        assert read(saved) == [
            Instance("all_disjoint", [A, B], args=[["a", "b", set()]]),
            Instance("array_set_element", [IntDomain([1, 2], "i"), B], args=["i", [{1, 3}, {1, 2}], "b"]),
            Instance("set_subset_reif", [A, IntDomain([0, 1], "r")], args=["a", "a", "r"]),
        ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("var set of 1..2: a;\nconstraint set_card(b, 1);\nsolve satisfy;", "line 2: 'b' is not declared"),
        ("var set of 1..2: a;\n\nconstraint set_card(a);\nsolve satisfy;", "line 3"),
        ("var set of 1..2: a;\nvar 1..2: a;\nsolve satisfy;", "line 2: 'a' is declared twice"),
        ("var set of 1..2: a\nconstraint set_card(a, 1);", "line 2, column 1: this is not FlatZinc"),
        ("var set of 1..2: a;\nconstraint set_card(a, ", "line 2: the file ends inside an item"),
        ("var set of 1..2: a;\nconstraint set_card(a, 1);", "no solve item"),
        ("array [1..2] of int: a = [1];\nsolve satisfy;", "line 1: 'a' has 1 items"),
        ("array [1..1] of int: a = [1];\nconstraint p(a[2]);\nsolve satisfy;", "line 2: 'a' has no item 2"),
        ("var 1..2: x;\nconstraint int_le(x, 1);\nsolve satisfy;", "no constraint on set variables"),
        ("constraint p(" + "[" * 100_000, "nested past the limit"),
        ("array [1..1000000000000] of var int: x;\nsolve satisfy;", "past the limit"),
        ("array [1..9000000] of var set of 1..2: a;\nsolve satisfy;", "line 1: arrays that list no items"),
        (LONG_USES, "line 1000: the model's domains and arrays are past the limit"),
        ("array [0..1] of int: a = [1, 2];\nsolve satisfy;", "line 1, column 11: an array's indices must"),
        ("var 1..2: x;\nconstraint int_le(x, y);\nsolve satisfy;", "line 2: 'y' is not declared"),
        ("var set of 1..2: a;\nconstraint set_card(a, 1.5);\nsolve satisfy;", "line 2: set_card: an arg"),
        ("predicate p(int: k)\nvar 1..2: x;\nsolve satisfy;", "line 2, column 1: this is not FlatZinc"),
        ("solve satisfy;\nsolve satisfy;", "line 2, column 1: a second solve item"),
        (f"int: n = {'9' * 5000};", "column 10: an integer is past the limit"),
        ('{"variables": {},}', "no comma after the last item"),
        ('{"variables": {},\n"constraints": [\n{"id": "p"}], "solve": {}}', "line 3: missing key `args`"),
        (
            '{"variables": {"s": {"type": "int", "domain": [1, 2]}}, ' + REST,
            "line 1: expected a list of ranges",
        ),
        ('{"variables": {"s": {"type": "int"}, "s": {"type": "int"}}, ' + REST, "'s' is given twice"),
        ('{"variables": {}, "output": ["s"], ' + REST, "output: 's' is not declared"),
        ('{"variables": {},\n "constraints": [', "line 2.*not valid JSON"),
        ('{"variables": ' + "[" * 100_000, "nested past the limit"),
        ("", "empty"),
    ],
    ids=lambda text: text[-25:],
)
def test_an_error_names_its_line_and_its_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_domain_that_is_too_wide_is_skipped_at_once(read):
    text = "var set of 1..2: a; var int: n; var set of 1..1000000000000: wide;\n"
    text += (
        "constraint set_card(a, n); constraint set_card(wide, 1); constraint set_card(a, 1); solve satisfy;"
    )
    with pytest.warns(InputWarning, match="1 with an unbounded variable; 1 with a domain of over"):
        assert len(read(text)) == 1


def test_a_model_is_read_as_minizinc_writes_it(run, tmp_path):
    need(shutil.which("minizinc"), "MiniZinc")
    shutil.copy(EXAMPLES / "teams.mzn", tmp_path)
    flatten = run("bc", "propagate", "teams.mzn", status=2).stderr.rpartition(": ")[2]
    assert "--solver" in shlex.split(flatten)  # MiniZinc insists on it from version 2.9 on.
    subprocess.run(flatten, shell=True, cwd=tmp_path, check=True, capture_output=True)
    with warnings.catch_warnings(action="ignore"):
        names = {str(each.constraint) for each in read_instances(tmp_path / "teams.fzn")}
    assert {"set_card", "set_intersect"} <= names
    assert run("bc", "audit", "teams.fzn", "--json").json["verdict"] == "pass"


def calls_in(file):
    with warnings.catch_warnings(action="ignore"):
        return [each.call for each in read_instances(file)]


@pytest.mark.parametrize(
    ("name", "calls"),
    [
        ("default-argument.fzn", ["set_card(s, 1)"]),
        ("infinity.fzn", ["set_card(s, 1)"]),
        ("string-parameter.fzn", ["set_card(s, 1)"]),
        ("model.fzn.json", ["set_card(s, 1)"]),
        ("gecode-prefix.fzn", ["array_set_element_union(t, [{1}, {2}], r)"]),
        (
            "current-names.fzn",
            [
                "set_in(i, s)",
                "if_then_else_set([b, true], [{1}, {2}], s)",
                "strictly_increasing_set([s, t])",
                "count_eq_set([s, t], {1}, i)",
                "array_var_set_element(i, [s, {1}], t)",
            ],
        ),
    ],
)
def test_a_model_is_known_by_its_name_or_by_its_content(tmp_path, name, calls):
    assert calls_in(FILES / name) == calls
    assert calls_in(shutil.copy(FILES / name, tmp_path / "no-suffix")) == calls


@pytest.mark.parametrize("name", ["infinity.fzn", "model.fzn.json"])
def test_either_form_comes_on_standard_input(run, name):
    done = run("bc", "propagate", "-", "--json", stdin=(FILES / name).read_text())
    assert done.lines == [
        {
            "status": "consistent",
            "vars": [
                {"lb": [], "ub": [1, 2]},
            ],
        }
    ]


def test_both_forms_of_an_odd_model_parse_alike():
    """MiniZinc 2.10 wrote both files from odd.mzn."""
    text, other = (parse((FILES / name).read_text("utf-8"), name) for name in ("odd.fzn", "odd.fzn.json"))
    assert list(text.predicates) == ["native", "'odd name'", "withann", "opty"]
    for model, first_line in ((text, 21), (other, 23)):
        assert [each.line for each in model.constraints] == list(range(first_line, first_line + 16))
        assert model.constraints[2].arguments[:3] == ["s", Text("é\t\\"), 2]
        assert model.constraints[5].arguments[1:] == [
            Intervals("bool", ((True, True),)),
            Intervals("float", ((0.0, 1.0), (2.0, 3.0))),
            inf,
        ]
        assert Call("note", [Text('a;%"b\n')]) in model.declarations[0].annotations
        assert [each.name for each in model.declarations if each.is_output][1:] == [
            *"sxbfg",
            "X_INTRODUCED_2_",
        ]
        assert model.solve[1:3] == ("maximize", "f") and model.solve.annotations[1].name == "seq_search"
    assert [each[2:] for each in text.constraints] == [each[2:] for each in other.constraints]
    assert text.solve[1:] == other.solve[1:]
    assert [each.type for each in text.declarations[:-2]] == [each.type for each in other.declarations[:-2]]
    assert calls_in(FILES / "odd.fzn") == calls_in(FILES / "odd.fzn.json") != []


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("-infinity..0 union {2,3} union 4..infinity", Intervals("int", ((-inf, 0), (2, inf)))),
        ("1 .. /* ; */ % ;\n 3", Intervals("int", ((1, 3),))),
        ("true..false", Intervals("bool", ())),
        ("[-0x1e,0o17,+1,1e+20,-2.5E-3,<>]", [-30, 15, 1, 1e20, -0.0025, None]),
        ("[|1,2|3,4|]", [1, 2, 3, 4]),
        ('(a: 1, b: ("x",))', [1, [Text("x")]]),
        ("[f():: g(1), 'a;b']", [Call("f", []), "'a;b'"]),
    ],
)
def test_the_rarer_expressions_that_minizinc_can_print(written, value):
    assert parse(f"solve\xa0:: note({written}) satisfy;", "m").solve.annotations == [Call("note", [value])]


def test_the_json_form_has_aliases_arrays_and_unbounded_sets(read):
    variables = {
        "a": {"type": "set of int", "domain": [[1, 3]]},
        "alias": {"type": "set of int", "domain": [[0, 2], [5, 10**12]], "rhs": "a"},
    }
    constraints = [
        {"id": "fzn_all_disjoint", "args": ["sets"]},
        {"id": "set_subset", "args": ["a", {"set": [[1, inf]]}]},
        {"id": "native", "args": ["a", "notes"]},
    ]
    arrays = {"sets": {"a": ["alias", {"set": [[4, 4], [6, 7]]}]}, "notes": {"a": ["domain", "bounds"]}}
    model = {
        "solve": {"method": "satisfy"},
        "arrays": arrays,
        "variables": variables,
        "constraints": constraints,
    }
    with pytest.warns(InputWarning, match="1 named native.*1 with an unbounded set"):
        found = read(json.dumps(model).replace("Infinity", "infinity"))
    assert found == [Instance("all_disjoint", [A], args=[["a", {4, 6, 7}]])]


@pytest.mark.parametrize(
    ("call", "name", "args"),
    [
        ("fzn_set_member_reif(a, 2, true)", "set_in_reif", [2, "a", True]),
        ("fzn_count_eq_set_par([a], {1}, 2)", "exactly_set", [2, ["a"], {1}]),
        ("fzn_count_leq_set_par([a], {1}, 2)", "at_least_set", [2, ["a"], {1}]),
        ("fzn_count_geq_set_par_imp([a], {1}, 2, false)", "at_most_set_imp", [2, ["a"], {1}, False]),
        ("fzn_decreasing_set([a, {1}])", "decreasing_set", [["a", {1}]]),
        ("gecode_precede_set([a], 2, 1)", "value_precede_set", [2, 1, ["a"]]),
        ("gecode_int_set_channel([5], 2, [a], 5)", "int_set_channel", [Array([5], 2), Array(["a"], 5)]),
        ("jacop_int_set_channel([5], [a], 2, 5)", "int_set_channel", [Array([5], 2), Array(["a"], 5)]),
        ("gecode_inverse_set([a], [{0}], 0, 2)", "inverse_set", [Array(["a"], 0), Array([{0}], 2)]),
        ("gecode_range([7, 8, 9], 0, a, {8})", "range", [Array([7, 8, 9], 0), "a", {8}]),
        (
            "choco_array_var_set_element_nonshifted(3, 3, [a], {})",
            "array_var_set_element",
            [3, Array(["a"], 3), set()],
        ),
    ],
    ids=lambda given: given[:30] if isinstance(given, str) else "",
)
def test_another_name_has_its_own_order_of_arguments_and_its_offsets(read, call, name, args):
    assert read(f"var set of 1..2: a; constraint {call}; solve satisfy;") == [Instance(name, [A], args=args)]


def test_a_file_says_how_many_constraints_it_skipped_and_why(tmp_path):
    calls = (
        "set_card(a, 1)",
        "gecode_range([1], a, a)",
        "gecode_set_weights([1], [1], a, 1)",
        "int_le(1, 2)",
    )
    text = "var set of 1..2: a;" + "".join(f"constraint {call};" for call in calls) + "solve satisfy;"
    (file := tmp_path / "m.fzn").write_text(text)
    with pytest.warns(InputWarning):
        contents = read_file(file)
    assert contents.is_model and len(contents.instances) == 1
    assert contents.skipped == {
        "named gecode_range, with arguments that the library's does not take": 1,
        "named gecode_set_weights, which is not in the library": 1,
        "on no set variable": 1,
    }
    assert not read_file(EXAMPLES / "hall.json").is_model


@pytest.mark.parametrize("name", ["odd.fzn", "odd.fzn.json", "current-names.fzn"])
def test_a_damaged_model_is_read_or_gets_an_input_error(read, name):
    pieces, rng, refused = (
        re.findall(r'"[^"]*"|\w+|\S|\s+', (FILES / name).read_text("utf-8")),
        random.Random(0),
        0,
    )
    for _ in range(150):
        damaged, at = list(pieces), rng.randrange(len(pieces))
        damaged[at : at + rng.choice((0, 1, 1, 3, len(pieces)))] = rng.sample(pieces, rng.randrange(2))
        try:
            with warnings.catch_warnings(action="ignore"):
                read("".join(damaged))
        except InputError as error:
            refused += 1
            assert "m.fzn" in str(error)
    assert 50 < refused < 150


def test_the_models_of_jacops_tests_are_read():
    if not (files := list((ROOT.parent / "shared" / "data" / "fzn").glob("*.fzn"))):
        pytest.skip("the models are not here")
    assert sum(len(calls_in(file)) for file in files) == 4247
