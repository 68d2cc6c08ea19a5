"""Each quick way gives what the plain way gives."""

import json
import time
from functools import reduce
from itertools import product
from random import Random

import pytest

from propagators import UNDECIDED, Array, InputError, Instance, IntDomain, Multiset, Var
from propagators.formats.jsontext import check_format, from_own_line, line_of
from propagators.model.domains import members
from propagators.model.meaning import meaning_of
from verify.engine.generation.case import Decision, narrow
from verify.engine.judging.reach import is_in_reach
from verify.engine.subjects.local import OracleSubject

A, B = Var([], [1, 2], name="A"), Var([2], [1, 2, 3], name="B")


@pytest.mark.parametrize(
    "instance",
    [
        Instance("cover-le", [A, B], union=B.bounds, k=(0, 2)),
        Instance("set_union", [A], args=["A", {1}, "A"]),
        Instance(
            "array_var_set_element_reif",
            [IntDomain(range(-1, 4), "x"), A, B, IntDomain((0, 1), "r")],
            args=["x", Array(["A", {2}, "B"], 0), "A", "r"],
        ),
        Instance("array_var_set_element", [IntDomain((0, 1), "x"), A], args=["x", [], "A"]),
    ],
    ids=lambda instance: instance.constraint.name,
)
def test_the_meaning_of_many_assignments_is_that_of_each(instance):
    meaning, assignments = meaning_of(instance), list(product(*map(members, instance.domains)))
    assert list(meaning.of_each(assignments)) == list(map(meaning, assignments))


def test_a_step_narrows_as_its_decisions_do_one_by_one():
    rng, bag = Random(0), Multiset([1, 1, 1, 2, 2, 3])
    instances = [
        Instance("fc-disjoint", [Var([1], bag, (2, 4)), Var([], bag, 3)], kind="multiset"),
        Instance("set_subset", [Var([], [1, 2, 3], 2, "A"), B], args=["A", "B"]),
    ]
    for instance in instances * 200:
        sides = rng.choices(("lb", "ub", "min size", "max size"), (4, 4, 1, 1), k=8)
        rows = sorted(rng.choices((0, 1), k=8))
        step = [
            Decision(row, rng.randint(1, 4), x, rng.randint(0, 3)) for row, x in zip(rows, sides, strict=True)
        ]
        assert narrow(instance, tuple(step)) == reduce(narrow, [(each,) for each in step], instance)


@pytest.mark.parametrize(
    "item", [[2**64, -(10**40), True, None, [], {}], 'a"\\/\n\x01', "\x7f", "é", "\ud800"]
)
def test_a_line_is_spelled_as_json_spells_it(item):
    line = line_of({"key": item})
    assert line == json.dumps({"key": item}).encode()
    assert repr(from_own_line(line)) == repr({"key": item})


def test_a_hurried_oracle_soon_gives_up_beyond_its_reach():
    pigeons = Instance("fc-disjoint", [Var([], range(29), 1)] * 30)
    subject, began = OracleSubject("sat", 4).hurried(is_in_reach), time.process_time()
    assert subject.ask("propagate", pigeons) == UNDECIDED
    assert time.process_time() - began < 2
    assert subject.ask("propagate", Instance("disjoint", [A, B])).decided


def test_a_version_in_quotes_is_not_called_unknown():
    with pytest.raises(InputError, match="version: expected an integer, got the string '3'"):
        check_format({"format": "setverify-certificate", "version": "3"}, "setverify-certificate", 3)
