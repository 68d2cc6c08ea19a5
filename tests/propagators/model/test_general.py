"""Predicates as constraints, and their instances in Python and in JSON."""

import json
import pickle
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal

import jsonschema
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import (
    FAILED,
    UNSUPPORTED,
    Array,
    BoolVar,
    Bounds,
    InputError,
    Instance,
    IntDomain,
    IntVar,
    Multiset,
    MultisetVar,
    Result,
    SetVar,
    Var,
    decomposition,
    implied,
    instance_from_json,
    propagate,
    read_instances,
    reified,
    requires,
    satisfies,
    strength,
    to_json,
)
from propagators.formats.result_json import result_from_json
from propagators.formats.schema import instance_schema
from propagators.model.catalogue import as_constraint
from tests import predicates as p
from tests.support import EXAMPLES, SET_LIBRARY
from verify.oracles import exact
from verify.testing import instances

VALIDATOR = jsonschema.Draft202012Validator(instance_schema())
A, B, X = Var(ub=[1, 2], name="A"), Var([2], [2, 3], name="B"), IntDomain([1, 3], "x")
SOME = [p.spread, reified(p.element), implied(p.indicators), p.weighted, p.occurs, p.tiling, *SET_LIBRARY]


@pytest.mark.parametrize("constraint", SOME, ids=lambda each: str(as_constraint(each)))
@given(data=st.data())
@pytest.mark.thorough(keep_every=5)
def test_instances_round_trip_and_meet_the_schema(constraint, data):
    instance = data.draw(instances(constraint))
    document = json.loads(json.dumps(to_json(instance)))
    VALIDATOR.validate(document)
    assert all(list(var)[:2] == ["name", "type"] for var in document["vars"])
    assert instance_from_json(document, constraint) == instance == replace(instance)
    assert pickle.loads(pickle.dumps(instance)) == instance == instance.narrowed(instance.bounds)
    assert result_from_json(to_json(instance.bounds), instance) == instance.bounds == instance.pruned()


def test_the_example_of_the_file_format():
    [instance] = read_instances(EXAMPLES / "element.json")
    assert str(instance) == (
        "array_var_set_element_reif(i, [A, {2}, A], {1}, r): i = 1 | 3, A = {}..{1, 2} of size 0..1, r = 1"
    )
    assert to_json(exact(instance))["vars"] == [{"dom": [1, 3]}, {"lb": [1], "ub": [1]}, {"dom": [1]}]
    assert exact(instance).within(propagate(instance)) and decomposition(instance) == UNSUPPORTED


def test_a_predicate_gets_the_types_that_it_names():
    seen = []

    def every(
        s: SetVar,
        m: MultisetVar,
        x: IntVar,
        b: BoolVar,
        c: frozenset[int],
        flag: bool,
        ns: Sequence[int],
        indexed: Array[SetVar],
    ) -> bool:
        seen.extend([s, m, x, b, c, flag, ns, indexed])
        return np.True_

    args = ["A", Multiset([1, 1]), "x", True, {4}, False, [5], Array(["A"], 0)]
    assert satisfies(Instance(every, [A, X], args=args), [{1}, 3])
    assert seen == [{1}, Multiset([1, 1]), 3, True, {4}, False, [5], Array([{1}], 0)]
    assert list(map(type, seen)) == [frozenset, Multiset, int, bool, frozenset, bool, list, Array]


def test_an_array_is_indexed_from_its_first_index_and_never_wraps():
    array = Array("abc", -1)
    assert [array[i] for i in array.indices] == list(array) == list(reversed(array))[::-1] == ["a", "b", "c"]
    for index in (-2, 2):
        with pytest.raises(IndexError, match=r"-1\.\.1"):
            array[index]


@pytest.mark.parametrize(
    ("constraint", "truths"), [(reified("set_in"), [1, 0, 0, 1]), (implied("set_in"), [1, 0, 1, 1])]
)
def test_reification(constraint, truths):
    instance = Instance(constraint, [X, IntDomain([0, 1], "r")], args=["x", {3}, "r"])
    assert [satisfies(instance, [x, r]) for x in (1, 3) for r in (0, 1)] == truths
    assert instance.constraint == as_constraint(constraint.name) == constraint.name


def test_a_repeated_variable_and_a_size_count_in_the_exact_result():
    assert exact(Instance(p.symdiff, [A, B], args=["A", "A", "B"])) == FAILED
    sized = Instance("set_in", [replace(A, card=1)], args=[2, "A"])
    assert exact(sized) == Result.consistent([Bounds([2], [2])]) and not satisfies(sized, [{1, 2}])


def test_pruned_acts_as_a_solvers_kernel():
    twice = Instance("set_union", [A], args=["A", "A", {1}])
    assert twice.arguments == (A, A, Var([1], [1]))
    assert twice.pruned(s=Bounds([1], [1, 2, 9]), t=Bounds([], [1])) == Result.consistent([Bounds([1], [1])])
    assert twice.pruned(s=Bounds([1], [1]), t=Bounds([], [2])) == twice.pruned(r=Bounds()) == FAILED
    member = Instance("set_in", [X, replace(A, card=2)], args=["x", "A"])
    assert member.pruned(i=range(3)).vars[0] == IntDomain([1])
    assert member.pruned(i=[2]) == member.pruned(s=Bounds([], [1])) == FAILED
    paper = Instance("intersect-le", [A, B], k=(0, 2))
    assert paper.pruned(vars=[Bounds([], [1]), B], k=1) == Result.consistent([Bounds([], [1]), B], k=1)


def test_a_users_predicate_hides_a_built_in_name_only_where_it_is_given():
    def set_in(x: IntVar, s: SetVar) -> bool:
        return x not in s

    def disjoint(s: SetVar) -> bool:
        return not s

    document = {"constraint": "set_in", "vars": [], "args": [1, {"set": [1]}]}
    assert not exact(instance_from_json(document)).failed
    assert exact(instance_from_json(document, set_in)).failed
    assert instance_from_json({"constraint": "disjoint", "vars": []}, disjoint) == Instance("disjoint", [])
    assert instance_from_json({"constraint": "disjoint", "vars": [], "args": [{"set": []}]}, disjoint).args


def document(variables, args, name="set_in"):
    return {"constraint": name, "vars": variables, "args": args}


SET, INT = {"name": "A", "ub": [1]}, {"name": "x", "dom": [1]}


@pytest.mark.parametrize("card", [2, "2..2"])
def test_ranges_and_defaults_in_a_file(card):
    variables = [
        {"name": "x", "dom": ["-2..-1", 5]},
        {"name": "A", "lb": "1..1", "ub": [" 1 .. 3"], "card": card},
    ]
    short = document([*variables, {"name": "r", "type": "bool"}], ["x", "A", "r"], "set_in_imp")
    assert to_json(instance_from_json(short))["vars"] == [
        {"name": "x", "type": "int", "dom": [-2, -1, 5]},
        {"name": "A", "type": "set", "lb": [1], "ub": [1, 2, 3], "card": [2, 2]},
        {"name": "r", "type": "bool", "dom": [0, 1]},
    ]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (document([], [], "set_inn"), "did you mean 'set_in'?"),
        (document([], [], "mine"), "--constraint FILE.py:FUNCTION"),
        (document([], [], "disjoint"), "the paper's disjoint takes no args"),
        (document([], [], "set_in_reif_reif"), "unknown constraint"),
        ({"constraint": "set_in", "vars": []}, "missing key `args`"),
        (document([], [1, {"set": []}]) | {"kind": "set"}, "unknown key 'kind'"),
        (document([SET], ["A"]), "args: 1 given, and set_in takes 2: i: var int, s: var set"),
        (document([SET, INT], [1, "A"]), "vars[1] ('x'): no argument uses it"),
        (document([SET, SET], [1, "A"]), "vars[0] and vars[1] are both named 'A'"),
        (document([SET], [1, "a"]), "args[1]: unknown variable 'a'; did you mean 'A'?"),
        (document([SET], ["A", "A"]), "args[0]: i is an integer, and vars[0] ('A') has bounds"),
        (document([SET], [True, "A"]), "args[0]: expected an integer for i"),
        (document([SET], [1.5, "A"]), "args[0]: expected an integer for i"),
        (document([SET], [None, "A"]), "args[0]: expected an integer for i"),
        (document([], [1, [1, 2]]), "args[1]: expected a set for s"),
        (document([], [1, {"set": [1, 1]}]), "args[1]: a set cannot repeat"),
        (document([], [1, {"multiset": [1, 1]}]), "args[1]: s is a set"),
        (document([], [1, {"sett": []}]), "args[1]: unknown key 'sett'; did you mean 'set'?"),
        (document([], [1, {}]), 'args[1]: expected {"set"'),
        (document([], [1, {"set": []}, 2], "set_in_reif"), "r takes the values (0, 1), and not 2"),
        (document([INT], ["x", {"set": []}, "x"], "set_in_reif"), "is used as an integer"),
        (document([INT | {"dom": []}], ["x", {"set": []}]), "dom is empty"),
        (document([INT | {"type": "bool"}], ["x", {"set": []}]), "its type is bool"),
        (document([INT | {"card": 1}], ["x", {"set": []}]), "takes no card"),
        (document([{"name": "A"}], [1, "A"]), "vars[0]: missing key `ub` or `dom`"),
        (document([{"ub": []}], [1, "A"]), "vars[0]: missing key `name`"),
        (document([SET | {"ub": [1, "1..2"]}], [1, "A"]), "ub repeats 1"),
        (document([SET | {"lb": [2]}], [1, "A"]), "lb holds 2 but ub does not"),
        (document([SET | {"ub": "3..1"}], [1, "A"]), "vars[0].ub: '3..1' is an empty range"),
        (document([SET | {"ub": ["1-3"]}], [1, "A"]), 'a range such as "1..5"'),
        (document([SET | {"ub": "1..99999999999"}], [1, "A"]), "limit of 10,000,000"),
        (document([SET], [1, "A", "A"], "array_var_set_element"), "args[1]: expected an array"),
        (document([SET], [1, [["A"]], "A"], "array_var_set_element"), "args[1][0]: expected a set"),
        (document([SET], [1, {"from": 0}, "A"], "array_var_set_element"), "args[1]: missing key `array`"),
        (document([], [{"from": 0, "array": []}, 1, 0], "spread"), "does not read the indices"),
        (document([INT], [[], "x", 0], "spread"), "gap is a constant"),
        (document([], [[1], [], {"set": []}, 0], "weighted"), "precondition of weighted: as many weights"),
        (document([], [[1], [10], {"set": []}, 0], "weighted"), "args[1][0]: weights takes the values"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_names_the_place_and_the_cause(given, message):
    with pytest.raises(InputError) as caught:
        instance_from_json(given, [p.spread, p.weighted])
    assert message in str(caught.value)


@given(
    instances(reified(p.element)),
    st.sampled_from(["name", "type", "lb", "ub", "card", "dom", 0, 1, 2, 3]),
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["A", "int", "1..2"]),
        lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["set", "from", "array"]), inner),
    ),
)
def test_any_damage_gives_an_instance_or_an_input_error(instance, key, junk):
    damaged = to_json(instance)
    (damaged["args"] if isinstance(key, int) else [*damaged["vars"], damaged][0])[key] = junk
    try:
        parsed = instance_from_json(damaged, p.element)
    except InputError:
        return
    assert instance_from_json(to_json(parsed), p.element) == parsed


@pytest.mark.parametrize(
    ("row", "message"),
    [({"lb": [], "ub": []}, "missing key `dom`"), ({"dom": []}, "dom is empty"), ({"dom": "1..2"}, "dom")],
)
def test_a_result_of_the_wrong_shape_is_refused(row, message):
    with pytest.raises(InputError, match=message):
        result_from_json({"status": "consistent", "vars": [row]}, Instance("set_in", [X], args=["x", {1}]))


def test_stated_values():
    def stated(
        a: Annotated[SetVar, range(8, 0, -2)], b: Literal[3, 1], c: Annotated[list[int], "note", {5}]
    ) -> bool:
        return True

    assert [list(each.values) for each in as_constraint(stated).parameters] == [[2, 4, 6, 8], [1, 3], [5]]


def unannotated(s: SetVar, n): ...
def of_text(s: SetVar, name: str): ...
def of_a_plain_set(s: SetVar, c: set[int]): ...
def nested(s: list[list[SetVar]]): ...
def starred(*s: SetVar): ...
def only_constants(n: int): ...
def unresolved(s: "SetVariable"): ...  # noqa: F821
def no_values(s: Annotated[SetVar, range(0)]): ...


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: as_constraint(unannotated), "parameter n: it lacks an annotation"),
        (lambda: as_constraint(of_text), "parameter name: the annotation str is not understood"),
        (lambda: as_constraint(of_a_plain_set), "frozenset[int]"),
        (lambda: as_constraint(nested), "is not understood"),
        (lambda: as_constraint(starred), "arguments go by position"),
        (lambda: as_constraint(only_constants), "no variable among its parameters"),
        (lambda: as_constraint(unresolved), "NameError"),
        (lambda: as_constraint(no_values), "one or more integers"),
        (lambda: requires(lambda set: True)(p.packing), "unknown parameter 'set'; did you mean 'sets'?"),
        (lambda: reified("disjoint_imp"), "has no _reif form"),
        (lambda: strength("roots"), "no reference"),
        (lambda: Instance("set_in", [X]), "args is missing"),
        (lambda: Instance("disjoint", [], args=[]), "disjoint takes no args"),
        (lambda: Instance("set_in", [], args=[1, {1}], k=1), "set_in takes no k"),
        (lambda: Instance("set_in", [], args=[1, {1}], kind="multiset"), "on sets, and not on multisets"),
        (lambda: Instance("set_in", [Var()], args=[1, {1}]), "it needs a name"),
        (lambda: Instance("set_in", [X], args=["x", {1}]).pruned(x=[1]), "unknown variable parameter 'x'"),
        (lambda: Instance("set_in", [A], args=[1, "A"]).pruned(s={1}), "s: expected Bounds"),
        (lambda: exact(Instance(p.packing, [], args=[[], 0]), "sat"), "packing has no formula"),
        (lambda: IntDomain([1.5]), "dom: a value must be an integer"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(InputError) as caught:
        mistake()
    assert message in str(caught.value)
