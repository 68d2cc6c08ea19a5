"""The library's constraints on integers and Booleans: their meanings, formulas, names and audits."""

import json
import re
import shutil
import subprocess
from dataclasses import replace
from itertools import islice
from math import inf

import pytest
import z3

from propagators import (
    FAILED,
    UNSUPPORTED,
    Array,
    InputError,
    Instance,
    IntDomain,
    IntVar,
    SetVar,
    Var,
    instance_from_json,
    reified,
    satisfies,
    to_json,
)
from propagators.formats.flatzinc.names import _ROWS, constraint_spelled, slots_of
from propagators.formats.flatzinc.writing import FlatZincWriter
from propagators.formats.minizinc.writing import MiniZincWriter
from propagators.formulas import with_formula
from propagators.model import Target
from propagators.model.catalogue import LIBRARY, SETLESS, as_constraint, is_catalogued
from propagators.model.layout import Ref, map_places
from propagators.model.terms import Operation, Quotient, Remainder, Term, TooWide
from tests.support import DATA, ROOT, audit_of, need, target
from tests.verify.oracles.test_formulas import digest_of, oracles_that_differ
from verify.bc.export import WRITERS
from verify.cli.targets import constraints_from, constraints_in
from verify.engine.generation.cases import generate
from verify.oracles import enumeration, exact
from verify.oracles.frame import Frame

NAMES = [name for name, entry in LIBRARY.items() if entry.family in SETLESS]
ARITHMETIC = ["int_times", "int_div", "int_mod", "int_pow"]


def on_ranges(constraint, *ranges):
    variables = [IntDomain(values, name) for name, values in zip("abcr", ranges, strict=False)]
    return Instance(constraint, variables, args=[each.name for each in variables])


def small_cases(constraint, count):
    generated = (generate(3, target(constraint), i).case.instance for i in range(400) if i % 20 < 8)
    small = (x for x in generated if enumeration.assignments(x) < 300 and max(map(abs, [0, *x.values])) < 99)
    return list(islice(small, 0, 3 * count, 3))


@pytest.mark.parametrize(
    ("truth", "name", "arguments"),
    [
        (True, "int_div", [-7, 2, -3]),
        (False, "int_div", [-7, 2, -4]),
        (False, "int_div", [0, 2, 1]),
        (False, "int_div", [0, 0, 0]),
        (True, "int_div_reif", [0, 0, 0, False]),
        (True, "int_mod", [-7, 2, -1]),
        (True, "int_mod", [7, -2, 1]),
        (False, "int_mod", [0, 2, 1]),
        (False, "int_mod", [0, 0, 0]),
        (True, "int_pow", [0, 0, 1]),
        (False, "int_pow", [0, -1, 0]),
        (True, "int_pow", [2, -1, 0]),
        (True, "int_pow", [-1, -(10**15) - 1, -1]),
        (False, "int_pow", [3, 10**15, 10**15]),
        (True, "int_pow_fixed", [-2, 41, -(2**41)]),
        (False, "array_int_element", [0, [5], 5]),
        (True, "array_var_bool_element", [0, Array([True], 0), True]),
        (True, "array_var_int_element2d", [1, 2, [4, 5, 6, 7], {0, 1}, {2, 3}, 6]),
        (False, "array_var_int_element2d", [0, 4, [4, 5, 6, 7], {0, 1}, {2, 3}, 6]),
        (False, "bool_clause", [[], []]),
        (False, "array_bool_xor", [[]]),
        (True, "array_bool_and", [[], True]),
        (True, "array_bool_and_imp", [[True], False]),
        (True, "global_cardinality", [[1], [1, 1], [1, 1]]),
        (False, "inverse", [[1], [1, 1]]),
        (False, "table_int", [[2, 3], [1, 2, 3, 4]]),
    ],
)
def test_the_corners_that_the_manual_lists(truth, name, arguments):
    assert satisfies(Instance(name, [], args=arguments), []) is truth


@pytest.mark.parametrize("name", ARITHMETIC)
def test_arithmetic_and_its_negation_agree_with_their_formulas(name):
    instance = on_ranges(reified(name), range(-3, 4), range(-3, 4), (-27, -8, *range(-3, 5), 9), (0, 1))
    assert not oracles_that_differ(instance)


def test_the_encodings_that_certificates_depend_on_have_not_changed():
    pinned = json.loads((DATA / "encodings-v2-integers.json").read_text())
    assert pinned and [each for each, digest in pinned if digest_of(instance_from_json(each)) != digest] == []


def test_a_users_formula_may_multiply_and_divide_any_terms():
    @with_formula(lambda a, b, c: (a + 1) * (b - (a > 0)) + Remainder(Quotient(a * b, c), b) <= c)
    def mixed(a: IntVar, b: IntVar, c: IntVar) -> bool:
        quotient = int(a * b / c) if c else 0
        return (a + 1) * (b - (a > 0)) + (quotient - b * int(quotient / b) if b else 0) <= c

    assert not oracles_that_differ(on_ranges(mixed, *[range(-2, 4)] * 3))


def test_a_quotient_that_rounds_down_is_seen_in_the_compiler_that_uses_it(monkeypatch):
    monkeypatch.setattr(Quotient, "apply", staticmethod(lambda a, b: b and a // b))
    instance = on_ranges("int_div", *[range(-3, 4)] * 3)
    assert oracles_that_differ(instance) == ["sat"]


def between(low, high):
    term = Term()
    term.low, term.high = low, high
    return term


def nodes(term):
    assert term.low <= term.high and term.low < inf and term.high > -inf
    return 1 + sum(map(nodes, term.parts))


def test_formulas_stay_small_on_unbounded_terms():
    for name in (*ARITHMETIC[:3], "int_plus", "int_min"):
        for ends in ((-inf, inf), (0, inf), (-inf, 0), (-(10**30), 10**30)):
            assert nodes(as_constraint(name).condition(*(between(*ends) for _ in "abc"))) < 60
    free, power = between(-inf, inf), as_constraint("int_pow").condition
    assert nodes(power(free, between(-inf, inf), between(0, 2**31))) < 2000
    assert nodes(power(between(-1, 1), between(-inf, inf), free)) < 200
    assert nodes(power(between(2**31, 2**31) + 0, between(0, 64), free)) < 4000
    with pytest.raises(TooWide, match="unbounded"):
        power(between(0, 2), between(0, 65), free)


def test_an_operations_bounds_hold_all_its_values():
    spans = [(low, high) for low in range(-3, 4) for high in range(low, 4)]
    for operation in Operation.__subclasses__():
        for a in spans:
            for b in [(2, 2), (3, 3)] if operation.__name__ == "Power" else spans:
                term = operation(between(*a), between(*b))
                values = [term.apply(x, y) for x in range(a[0], a[1] + 1) for y in range(b[0], b[1] + 1)]
                assert term.low <= min(values) and max(values) <= term.high


@pytest.mark.parametrize(
    ("name", "arity", "meant"),
    [
        ("bool_xor", 2, "bool_not"),
        ("bool_xor", 3, "bool_xor"),
        ("bool_xor_reif", 3, "bool_not_reif"),
        ("bool_or", 2, "bool_either"),
        ("bool_and_imp", 3, "bool_and_imp"),
        ("array_bool_or_imp", 2, "array_bool_or_imp"),
        ("array_bool_xor_imp", 2, "array_bool_xor_imp"),
        ("int_gt_reif", 3, "int_lt_reif"),
        ("all_different_int", 1, "all_different"),
        ("inverse_offsets", 4, "inverse"),
    ],
)
def test_a_name_and_a_number_of_arguments_give_one_meaning(name, arity, meant):
    constraint = constraint_spelled(name, arity=arity)
    assert constraint.name == meant and len(slots_of(constraint)) == arity


def test_a_spelling_is_posted_and_kept():
    assert all(slots_of(constraint_spelled(name)) for name in _ROWS)
    [minus] = constraints_from(["int_minus"], as_spelled=True)
    assert "constraint int_minus(c, b, a);" in FlatZincWriter.of(on_ranges(minus, [1], [2], [3])).lines()
    instance = on_ranges(constraint_spelled("bool_xor", arity=2), [0, 1], [1])
    assert instance_from_json(to_json(instance)) == instance


def test_every_constraint_of_the_public_models_is_known_but_one():
    files = list((ROOT.parent / "shared" / "data" / "fzn").glob("*.fzn"))
    if not files:
        pytest.skip("needs ../shared/data/fzn")
    names = {name for file in files for name in re.findall(r"^constraint (\w+)", file.read_text(), re.M)}
    assert [name for name in names if constraint_spelled(name) is None] == ["jacop_geost"]


def test_a_users_predicate_hides_a_namesake_in_the_library():
    def bool_and(s: SetVar) -> bool:
        return not s

    def all_different_int(s: SetVar) -> bool:
        return not s

    instance = Instance(reified(bool_and), [Var(ub=[1], name="A")], args=["A", True])
    assert instance_from_json(json.loads(json.dumps(to_json(instance))), bool_and) == instance
    for name in ("bool_and", "bool_and_imp", "bool_and_reif", "fzn_all_different_int"):
        assert not is_catalogued(constraint_spelled(name, [bool_and, all_different_int], 2))
    with pytest.raises(InputError, match="reified already"):
        reified("bool_and")


def test_no_released_family_has_a_constraint_without_sets():
    assert not set(constraints_in(["all"])) & set(constraints_in(["no-sets"]))


def test_an_export_that_is_not_linear_says_so_or_is_refused():
    text = "\n".join(WRITERS["smtlib"](on_ranges("int_mod", [-7, -5], [2, 3], [0, 1])))
    context = z3.Context()
    assert "QF_NIA" in text and z3.Z3_eval_smtlib2_string(context.ref(), text).strip() == "unsat"
    with pytest.raises(InputError, match="a product may be past"):
        list(WRITERS["minizinc"](on_ranges("int_times", [1, 2**20], [1, 2**20], [1, 2])))


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_a_predicate_agrees_with_its_formula_under_sat_and_smt(name):
    cases = small_cases(name, 4) + small_cases(LIBRARY[name].forms[-1], 1)
    assert len(cases) == 5 and not any(map(oracles_that_differ, cases))


def minizinc(text, *options):
    need(shutil.which("minizinc"), "MiniZinc")
    command = ["minizinc", "--solver", "gecode", "-G", "std", "--input-from-stdin", *options]
    done = subprocess.run(command, input=text, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("name", ARITHMETIC)
def test_the_minizinc_export_has_the_same_solutions(name):
    instance = on_ranges(reified(name), range(-2, 3), range(-2, 3), range(-2, 5), [0])
    listed = minizinc("\n".join(WRITERS["minizinc"](instance)), "-a")
    assert listed.count("----------") == len(Frame(instance).solutions.assignments)


def on_constants(name):
    """Layouts with no variable, each with its truth: some solutions, and some corners of the domains."""
    for instance in small_cases(name, 4):
        corners = [[getattr(x, end) for x in instance.domains] for end in ("low", "high")]
        for values in (*Frame(instance).solutions.assignments[:2], *corners):
            layout = [
                map_places(
                    x, lambda place, values=values: values[place.row] if isinstance(place, Ref) else place
                )
                for x in instance.layout
            ]
            yield tuple(layout), satisfies(instance, values)


@pytest.mark.slow
def test_minizinc_evaluates_each_on_constants_as_we_do():
    """MiniZinc 2.6 takes −1 to a negative power for 0, and aborts on a reified closed cardinality."""
    writer, calls = MiniZincWriter([], [], []), []
    for name in NAMES:
        for layout, truth in dict.fromkeys(on_constants(name)):
            is_miscomputed = name.startswith("int_pow") and layout[0] == -1 and layout[1] < 0
            if not is_miscomputed and "closed" not in name:
                writer.state(Target(as_constraint(name), "set"), layout)
                calls.append((name, writer.constraints.pop(), truth))
    for i, (_, call, _) in enumerate(calls):
        writer.declared[f"t{i}"], writer.definitions[f"t{i}"] = "var bool", f"({call})"
    writer.printed = [f"t{i}" for i in range(len(calls))]
    theirs = dict(re.findall(r"t(\d+) = (\w+);", minizinc("\n".join(writer.lines()))))
    assert len(calls) > 500
    assert [each for i, each in enumerate(calls) if theirs[str(i)] != str(each[2]).lower()] == []


FAULTS = {
    "int_div": lambda a, b, c: b != 0 and a // b == c,
    "int_mod": lambda a, b, c: b != 0 and a % b == c,
    "int_pow": lambda a, n, c: n >= 0 and LIBRARY["int_pow"].constraint.holds(a, n, c),
    "int_abs": lambda a, b: a == b >= 0,
    "array_int_element": lambda i, xs, r: i in xs.indices[:-1] and xs[i] == r,
    "array_var_int_element": lambda i, xs, r: i <= xs.indices.stop and r in xs.items[i - xs.first :][:1],
    "bool_clause": lambda bs, negated: True in bs or False in negated[:2],
}


def faulty(instance):
    """It is exact by a wrong meaning, and declines a large instance."""
    if enumeration.assignments(instance) > 300 or len(instance.places) > 12:
        return UNSUPPORTED
    right, wrong = instance.constraint, FAULTS[instance.constraint.name]
    mistaken = Target(replace(right, name="mistaken", function=lambda *args: bool(wrong(*args))), "set")
    result = exact(Instance.unchecked(mistaken, instance.domains, instance.layout), "enum")
    return FAILED if result.failed else instance.bounds.with_domains(result.domains)


@pytest.mark.slow
@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_caught(name):
    found = audit_of(faulty, name, instances=100).kept
    assert found and {each.violation.property for each in found} <= {"sound", "checking"}
