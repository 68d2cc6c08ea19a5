"""Resolving a whole FlatZinc model, printing one, and the parser's short cut."""

import itertools
import random
import re
import shutil
import subprocess

import pytest

from propagators import InputError, Multiset
from propagators.formats.flatzinc import resolving, text_form
from propagators.formats.flatzinc.parsing import parse, read_model
from propagators.formats.flatzinc.printing import call_text, json_of, text_of
from propagators.formats.flatzinc.resolving import model_of
from propagators.model.layout import Array, Ref, all_places, map_places
from propagators.model.terms import TRUE, total
from tests.support import DATA, ROOT, need

MODEL = """\
predicate fzn_all_different_int(array [int] of var int: xs, % its items
    );
int: two = 2;
array [1..2] of int: weights = [1, -1];
array [1..0] of var bool: none :: output_array([1..0]) = [];
var {1, 3, 4, 9}: x :: output_var;
var int: y;
var 2..8: alias :: output_var = x;
var set of 1..2: s :: output_var :: note("a;\\"b\\n");
var bool: b :: var_is_introduced :: is_defined_var;
array [1..3] of var 0..3: xs :: output_array([1..1, 0..2]) = [alias, y, two];
constraint int_lin_le_reif(weights, [x, xs[2]], two, b) :: defines_var(b) :: domain;
constraint set_in(y, s);
constraint bool_clause([b], none);
solve :: int_search(xs, input_order, indomain_min, complete) satisfy;
"""


def resolved(items, goal="satisfy"):
    return model_of(parse(f"{items}\nsolve {goal};", "m"), "m")


def holds(posted, values):
    def argument(parameter, given):
        places = map_places(given, lambda x: parameter.plain(values[x.row] if type(x) is Ref else x))
        return parameter.packed(places)

    return posted.target.constraint.holds(*map(argument, posted.target.signature, posted.layout))


def without_lines(model):
    return model.predicates, [each[1:] for each in (*model.declarations, *model.constraints, model.solve)]


@pytest.mark.parametrize("form", [text_of, json_of])
def test_names_domains_and_layouts(form):
    model = model_of(parse(form(parse(MODEL, "m")), "m"), "m")
    x, y, s, b = map(Ref, range(4))
    ends = [each.values and each.values.ends for each in model.variables]
    assert ends == [((3, 3),), ((0, 3),), ((1, 2),), None]
    printed = {"none": Array([]), "x": x, "alias": x, "s": s, "xs": Array([x, y, 2])}
    assert {name: model.names[name] for name in model.printed} == printed
    assert [(each.layout, each.item, each.defines) for each in model.constraints] == [
        ((Array([1, -1]), Array([x, y]), 2, b), 0, 3),
        ((y, s), 1, None),
        ((Array([b]), Array([])), 2, None),
    ]


@pytest.mark.parametrize(
    ("declared", "inside", "outside"),
    [
        ("var {1, 3}: c", "3", "2"),
        ("var 1..3: c", "1", "0"),
        ("var set of 1..3: c", "{1, 3}", "3..4"),
        ("var set of 1..0: c", "{}", "{1}"),
        ("var 0.0..1.0: c", "0.5", "1.5"),
        ("array [1..2] of var 1..3: c", "[1, 3]", "[1, 4]"),
    ],
)
def test_a_constant_outside_its_domain_leaves_no_solution(declared, inside, outside):
    assert not resolved(f"{declared} = {inside};").variables
    [row] = resolved(f"{declared} = {outside};").variables
    assert row.name.startswith("c") and row.type == "int" and row.values.size == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("int_le(x)", "int_le: it takes 2 arguments, and has 1"),
        ("int_le(x, s)", "int_le: expected an integer, not the set variable 's'"),
        ("int_le(1, true)", "int_le: expected an integer, not true"),
        ("int_lin_le([1, 1.0], [x, x], 1)", "int_lin_le: expected a constant integer, not 1.0"),
        ("int_lin_le([x], [x], 1)", "int_lin_le: expected a constant integer, not the integer variable 'x'"),
        ("bool_clause(true, [])", "bool_clause: expected an array of Booleans, not true"),
        ("set_in([x], s)", "set_in: an array or an annotation stands where none may"),
        ("set_in(x, 0.5..1.0)", "set_in: expected a set, not a set of floats"),
        ("set_in(y, s)", "'y' is not declared"),
    ],
)
def test_a_standard_builtin_with_wrong_arguments_is_an_input_error(call, message):
    with pytest.raises(InputError, match=re.escape(f"m, line 2: {message}")):
        resolved(f"var int: x; var set of 1..2: s;\nconstraint {call};")


@pytest.mark.parametrize(
    ("call", "lack"),
    [
        ("mystery([x, 1], s, domain)", "not in the library"),
        ("float_mystery(x, s)", "on floats"),
        ("gecode_range([x], s, s)", "it takes 4 arguments"),
        ("link_set_to_booleans(s, [true]); constraint int_lin_eq([1, 2], [x], 0)", "only where"),
        ("fzn_set_member(s, [x])", "not those of the library's"),
        ("set_le(s, 1..1000000); constraint mystery(x)", "over 100,000 values"),
    ],
)
def test_what_we_lack_keeps_its_rows_and_has_no_target(call, lack):
    found = resolved(f"var int: x; var set of 1..2: s; constraint {call};").constraints
    assert lack in found[0].lack and not any(each.target for each in found)
    assert set(all_places(x for each in found for x in each.layout)) == {Ref(0), Ref(1)}


def test_a_named_array_is_shared_and_a_first_index_is_kept():
    calls = "constraint gecode_int_element(x, 0, xs, x);" * 2
    one, other = resolved(f"var int: x; array [1..2] of var int: xs = [x, 5]; {calls}").constraints
    assert one.layout[1] == Array([Ref(0), 5], 0) and one.layout[1].items is other.layout[1].items


def test_the_objective_is_a_number():
    assert resolved("var int: x; var int: y = x;", "minimize y")[2:4] == ("minimize", Ref(0))
    assert resolved("", "maximize 1.5").variables[0].type == "float"
    with pytest.raises(InputError, match="m, line 2: the objective is not a number"):
        resolved("var set of 1..2: s;", "maximize s")


@pytest.mark.parametrize(
    ("written", "inside"),
    [
        ("1..1000000000", [1, 2, 5, 10**9]),
        ("-infinity..1 union 5..5", [-(10**12), 0, 1, 5]),
        ("-infinity..0 union 5..infinity", [-(10**12), 0, 5, 10**9, 10**9 + 1]),
    ],
)
def test_membership_in_a_wide_set_by_its_predicate_and_by_its_formula(written, inside):
    calls = f"constraint set_in(x, {written}); constraint set_in_reif(x, {written}, false);"
    plain, negated = resolved(f"var int: x; {calls}").constraints
    for x in (-(10**12), 0, 1, 2, 5, 10**9, 10**9 + 1):
        formula = plain.target.constraint.condition(total([x]), list(plain.layout[1]), bool(plain.layout[2]))
        assert (x in inside) == holds(plain, [x]) == (formula is TRUE) != holds(negated, [x])


def test_a_constraint_on_sets_means_the_same_when_its_constants_are_cut(monkeypatch):
    rng = random.Random(0)

    def given(choices=("s", "t", None, None)):
        ranges = (
            f"{rng.choice((-20, -9, 1, 9))}..{rng.choice((-15, 2, 20))}" for _ in range(rng.randint(1, 2))
        )
        return rng.choice(choices) or " union ".join(ranges)

    calls = []
    for _ in range(25):
        calls += [f"set_{x}_reif({given()}, {given()}, true)" for x in ("eq", "ne", "subset", "superset")]
        calls += [
            f"set_{x}({given()}, {given()}, {given()})" for x in ("union", "intersect", "diff", "symdiff")
        ]
        calls += [f"array_var_set_element(2, [{given()}, {given()}], {given()})", f"set_card({given()}, 20)"]
    text = "var set of 1..2: s; var set of {2, 12}: t;" + "".join(f"constraint {x};" for x in calls)
    listed = resolved(text).constraints
    monkeypatch.setattr(resolving, "MOST_LISTED", 0)
    cut = resolved(text).constraints
    assert sum(a.layout != b.layout for a, b in zip(listed, cut, strict=True)) > 50
    for values in itertools.product(*(map(Multiset, ([], [2], [v], [2, v])) for v in (1, 12))):
        assert [holds(each, values) for each in listed] == [holds(each, values) for each in cut]
    assert resolved("var set of 1..2: s; constraint set_subset(s, 1..infinity);").constraints[0].target


@pytest.mark.parametrize("name", ["odd.fzn", "odd.fzn.json", "infinity.fzn", "default-argument.fzn"])
def test_what_is_printed_parses_as_it_was(name):
    model, _ = read_model(DATA / "flatzinc" / name)
    printed = json_of(model) if model.is_json else text_of(model)
    assert without_lines(parse(printed, "m")) == without_lines(model)
    converted = parse(text_of(model) if model.is_json else json_of(model), "m")
    assert list(map(call_text, converted.constraints)) == list(map(call_text, model.constraints))


def test_a_model_from_json_gets_types_and_predicates():
    text = text_of(parse(json_of(parse(MODEL.replace("set_in(y, s)", "mine(xs, {1})"), "m")), "m"))
    assert text.splitlines()[:2] == [
        "predicate mine(array [int] of var int: p1, set of int: p2);",
        "array [1..2] of int: weights = [1,-1];",
    ]
    assert len(text_of(parse(MODEL, "m")).splitlines()) == MODEL.count(";\n")


def gecode(text, file):
    need(shutil.which("fzn-gecode"), "Gecode")
    file.write_text(text)
    return subprocess.run(["fzn-gecode", "-n", "50", file], capture_output=True, text=True, timeout=60).stdout


def test_gecode_gives_the_same_answers_on_the_printed_text(tmp_path):
    original = MODEL[MODEL.index("int: two") :].replace(' :: note("a;\\"b\\n")', "").replace("two]", "2]")
    answers = gecode(original, tmp_path / "m.fzn")
    assert "----------" in answers and gecode(text_of(parse(original, "m")), tmp_path / "m.fzn") == answers


def test_the_short_cut_parses_as_the_grammar_does(monkeypatch):
    def parsed(text):
        try:
            return repr(parse(text, "m"))
        except InputError as error:
            return str(error)

    rng, pieces, texts = random.Random(0), re.findall(r"\w+|::|\.\.|.|\n", MODEL), [MODEL]
    for _ in range(400):
        damaged, at = list(pieces), rng.randrange(len(pieces))
        damaged[at : at + rng.randrange(3)] = rng.sample([*pieces, "true", "[]", "{}"], rng.randrange(3))
        texts.append("".join(damaged))
    quick = list(map(parsed, texts))
    never = text_form._ITEM.pattern.replace("(constraint", "((?!)constraint").replace(";|([", ";|(?!)([")
    monkeypatch.setattr(text_form, "_ITEM", re.compile(never))
    assert not any(item[3] or item[8] for item in text_form._ITEM.finditer(MODEL))
    assert quick == list(map(parsed, texts))


@pytest.mark.slow
def test_the_models_of_jacops_tests_resolve_and_print():
    if not (files := list((ROOT.parent / "shared" / "data" / "fzn").glob("*.fzn"))):
        pytest.skip("the models are not here")
    for file in files:
        model, _ = read_model(file)
        assert without_lines(parse(text_of(model), "m")) == without_lines(model)
        whole, other = model_of(model, "m"), model_of(parse(text_of(parse(json_of(model), "m")), "m"), "m")
        assert [each[1:3] for each in whole.variables] == [each[1:3] for each in other.variables]
        assert whole.constraints == other.constraints
        assert {each.name for each in whole.constraints if each.lack} <= {"jacop_geost"}
