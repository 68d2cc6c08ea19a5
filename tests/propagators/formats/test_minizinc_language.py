import pickle
import shutil
import subprocess
from pathlib import Path

import pytest

from propagators.formats.minizinc.language.loading import load
from propagators.formats.minizinc.language.parsing import parse
from propagators.formats.minizinc.language.printing import shown, text_of
from propagators.formats.minizinc.language.tree import Call, Const, Include, Raw, children, walk
from propagators.model import InputError
from tests.support import need

EXAMPLES = Path(__file__).parents[3] / "examples"
# Each line is as we print it.
GRAMMAR = r"""include "globals.mzn";
enum E = {a, 'b c'} ++ G(1..2) ++ _(1..3);
type Pair = tuple(var int, opt bool) ++ tuple(float);
array[E, 0..n - 1] of var opt set of 1..3 union S: x :: output :: note("y") = [| 1, 2 | 3, -4 |];
array[i in 1..3] of var set(2) of 1..i: y;
list of record(int: p, string: q): z = [(p: 1, q: "say \"\(f("a;b", (1,)))\"\n")];
any: cube = [| | 1, 2 | 3, 4 |, | 5, 6 | 7, 8 | |];
n = [0: 1.5e-07, <>, infinity][(2..), ..<, (<..3)].1.p;
function var $T: '+'(array[$$E] of any $T: v, int, int: k = 2) :: promise_total = v[G⁻¹(k)];
predicate p() ann: also;
annotation note(string: text);
constraint :: "named" forall(i, j in S where i < j, k = i + j)(not (i in T) -> (k = 2) :: domain);
constraint (let { var int: w; constraint w > 0 } in w) + 1 = if a then 1 elseif b then 2 else 3 endif;
constraint {i: 2 | i in (a /\ b)} = f(x: 1) default a - (b - c) * -(d * e);
constraint (A union B) intersect C = A union (B intersect C) /\ A intersect B union C = D;
constraint (-x) ^ (-(x ^ 2)) ~+ 1 > 0;
solve :: set_search(x, input_order, indomain_min) minimize -x;
output :: "part" ["a"] ++ [show(x)];
"""


def test_the_whole_grammar_is_printed_as_it_was_read():
    program = parse(GRAMMAR, "m.mzn")
    assert not [item for item in program if isinstance(item, Raw)]
    assert text_of(program) == GRAMMAR
    copy = pickle.loads(pickle.dumps(program))
    assert copy == program == parse("\n" + GRAMMAR, "other") and hash(copy) == hash(program)
    assert [item.place for item in copy] == [("m.mzn", i + 1) for i in range(len(program))]
    assert all(node.with_children(children(node)) == node for item in program for node in walk(item))


def test_children_are_replaced_in_their_order():
    [item] = parse("constraint if a then b elseif c then d endif", "m")
    assert shown(item.value.with_children([*map(Const, range(4))])) == "if 0 then 2 elseif 1 then 3 endif"
    assert Const(1) != Const(True) != Const(1.0)


@pytest.mark.parametrize(
    ("text", "version", "printed"),
    [
        (
            "∀(i ∈ S)(¬p ∧ i ≤ 0x1F → A ∪ B ⊆ C)",
            None,
            r"forall(i in S)(not p /\ i <= 31 -> A union B subset C)",
        ),
        ("a `max` b * '+'(c, 0o7) == x^-1 /* ; */", None, "max(a, b) * (c + 7) = x ^ (-1)"),
        ("[| a: b: | 0: 1, 2 | 1: 3, 4 |]", None, "array2d([0, 1], [a, b], [1, 2, 3, 4])"),
        ("not a = b", None, "not a = b"),
        ("A union B intersect C", (2, 8, 7), "(A union B) intersect C"),
        ("A union B intersect C", (2, 9, 0), "A union (B intersect C)"),
        ("-x ^ 2", (2, 6, 4), "(-x) ^ 2"),
        ("-x ^ 2", (2, 10), "-(x ^ 2)"),
    ],
)
def test_other_spellings(text, version, printed):
    [item] = parse(f"constraint {text}", "m", version)
    assert shown(item.value) == printed


@pytest.mark.parametrize(
    "text",
    [
        "A union B intersect C",
        "-x ^ 2",
        "a < b < c",
        "f(1 2)",
        "(" * 900 + "1" + ")" * 900,
        "1" + " + 1" * 900,
    ],
    ids=range(6),
)
def test_what_we_cannot_be_sure_of_stays_raw(text):
    first, last = parse(f"% one\nconstraint % two\n {text}; solve satisfy", "m")
    assert first == Raw(f"constraint {text}") and first.reason and first.place.line == 2
    assert shown(last) == "solve satisfy"


def test_includes_and_data_make_one_program(tmp_path):
    (tmp_path / "parts").mkdir()
    files = {
        "m.mzn": 'include "parts/a.mzn"; include "roots.mzn"; enum E; set of E: s; set of int: t;\n'
        "array[0..1, int] of E: m; array[int] of set of int: u; int: n;",
        "parts/a.mzn": 'include "b.mzn"; include "roots.mzn";',
        "parts/b.mzn": 'include "a.mzn";\nconstraint n\n >\n f(1);',
        "roots.mzn": "constraint false;",  # The library's file of this name comes first.
        "d.dzn": "\n\nn = 3",
        "d.json": '{"E": ["a", {"e": "b"}], "other": 1, "s": ["a"],\n"t": {"set": [[1, 3], 5]},'
        '"m": [["a"], [{"e": "b"}]], "u": [[1], {"set": []}]}',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text.replace("\n", "\r\n"), encoding="utf-16")
    program = load(tmp_path / "m.mzn", [tmp_path / "d.json", tmp_path / "d.dzn"])
    assert (program[0], program[7]) == (Include("roots.mzn"), *parse("constraint n > f(1)", ""))
    calls = [node.place for node in walk(program[7]) if isinstance(node, Call)]
    assert calls == [(str(tmp_path / "parts/b.mzn"), line) for line in (2, 4)]
    assert [(shown(item), item.place.line) for item in program[8:]] == [
        ("n = 3", 3),
        ("E = {a, b}", 1),
        ("s = {a}", 1),
        ("t = 1..3 union {5}", 2),
        ("m = array2d(0..1, 1..1, [a, b])", 2),
        ("u = [{1}, {}]", 2),
    ]


@pytest.mark.parametrize(
    "text", ["", "[1]", '{"m": [[1], [1, 2]]}', '{"m": 1}', '{"m" 1}', '{"m": ' + "[" * 9999]
)
def test_bad_json_is_an_input_error(tmp_path, text):
    (tmp_path / "m.mzn").write_text("array[int, int] of int: m;")
    (tmp_path / "d.json").write_text(text)
    with pytest.raises(InputError, match=r"d\.json"):
        load(tmp_path / "m.mzn", [tmp_path / "d.json"])


@pytest.mark.slow
@pytest.mark.parametrize("model", sorted(EXAMPLES.glob("models/*.mzn")), ids=lambda path: path.stem)
def test_a_printed_program_flattens_as_its_files_do(tmp_path, model):
    need(shutil.which("minizinc"), "MiniZinc")
    data = [path for path in map(model.with_suffix, (".dzn", ".json")) if path.exists()]
    (tmp_path / "all.mzn").write_text(text_of(load(model, data)))
    command = [
        "minizinc",
        "-c",
        "--solver",
        "gecode",
        "--no-output-ozn",
        "--output-fzn-to-stdout",
    ]
    theirs, ours = (
        subprocess.run([*command, *files], capture_output=True, text=True, check=True).stdout
        for files in ([model, *data], [tmp_path / "all.mzn"])
    )
    assert ours == theirs != ""
