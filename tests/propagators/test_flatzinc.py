"""Reading FlatZinc models."""

import shutil
import subprocess
import warnings

import pytest

from propagators import InputError, InputWarning, Instance, IntDomain, Var, read_instances
from tests.support import EXAMPLES, need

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
    subprocess.run(flatten, shell=True, cwd=tmp_path, check=True, capture_output=True)
    with warnings.catch_warnings(action="ignore"):
        names = {str(each.constraint) for each in read_instances(tmp_path / "teams.fzn")}
    assert {"set_card", "set_intersect"} <= names
    assert run("bc", "audit", "teams.fzn", "--json").json["verdict"] == "pass"
