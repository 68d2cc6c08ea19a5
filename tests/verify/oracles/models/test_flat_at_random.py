"""Small random models, of all the library's constraints, against a brute force that calls the predicates."""

from itertools import combinations, product
from random import Random
from types import SimpleNamespace

import pytest

from propagators.model import Multiset, Target
from propagators.model.catalogue import LIBRARY
from propagators.model.intervals import Intervals
from propagators.model.layout import Array, Ref, map_places
from propagators.model.whole import Model, Posted, Variable
from verify.oracles.models import bounding, evaluation, functions, grounding, searching
from verify.oracles.models.flat import FlatOracle
from verify.oracles.models.question import Found, Open, Question, Refuted
from verify.runtime.budget import NEVER

FORMS = [entry.forms for entry in LIBRARY.values() if "set" in entry.constraint.kinds]
COMPUTED = [LIBRARY[name].forms for name in sorted({"int_lin_eq", *(x for x, _ in functions._FUNCTIONS)})]
TYPES = ("int", "int", "int", "set", "set", "bool")


def subsets(members):
    return [frozenset(some) for size in range(len(members) + 1) for some in combinations(members, size)]


def domain(variable):
    if variable.type == "bool":
        return [False, True]
    return variable.values.members() if variable.type == "int" else subsets(variable.values.members())


def variable(rng, row, type):
    numbers = rng.sample(range(-2, 4), rng.randint(1, 4)) if rng.random() < 0.8 else [0, 1]
    values = numbers if type == "int" else rng.sample(range(1, 4), 2)
    return Variable(f"v{row}", type, None if type == "bool" else Intervals.of((v, v) for v in values))


def argument(rng, parameter, length):
    def place():
        if parameter.is_variable and rng.random() < 0.85:
            return Ref(rng.choice([row for row, type in enumerate(TYPES) if type == parameter.type]))
        if parameter.type == "set":
            return Multiset(rng.sample(range(1, 4), rng.randint(0, 2)))
        return rng.random() < 0.5 if parameter.type == "bool" else rng.randint(-2, 3)

    return Array([place() for _ in range(length)]) if parameter.is_array else place()


def arguments(posted, values, constant=lambda parameter, place: parameter.plain(place)):
    return [
        each.packed(map_places(given, lambda x, p=each: values[x.row] if type(x) is Ref else constant(p, x)))
        for each, given in zip(posted.target.signature, posted.layout, strict=True)
    ]


def constraint(rng, variables, item, choices):
    """Its `defines` is any row at all."""
    bounds = [SimpleNamespace(ub=Multiset(x.values.members() if x.type == "set" else ())) for x in variables]

    def bound(parameter, place):
        return SimpleNamespace(ub=place) if parameter.is_variable else parameter.plain(place)

    while True:
        forms, length = rng.choice(choices), rng.randint(0, 3)
        target = Target(forms[0] if rng.random() < 0.5 else rng.choice(forms), "set")
        layout = tuple(argument(rng, each, length) for each in target.signature)
        posted = Posted(target.constraint.name, target, layout, item, rng.choice([None, *range(len(TYPES))]))
        if target.constraint.broken_precondition(arguments(posted, bounds, bound)) is None:
            return posted


def random_model(rng, choices):
    variables = [variable(rng, row, type) for row, type in enumerate(TYPES)]
    constraints = [constraint(rng, variables, item, choices) for item in range(rng.randint(1, 3))]
    names = {x.name: Ref(row) for row, x in enumerate(variables)} | {"pair": Array([Ref(0), 7, Ref(1)])}
    objective = rng.choice([Ref(0), Ref(2), 1])
    return Model(variables, constraints, rng.choice(["minimize", "maximize"]), objective, names, ["pair"])


def holds(posted, values):
    return posted.target.constraint.holds(*arguments(posted, values))


def named(values):
    return {f"v{row}": value for row, value in enumerate(values)} | {"pair": (values[0], 7, values[1])}


def random_question(rng, everything, solutions):
    def some(share, names=None):
        values = named(rng.choice(solutions if solutions and rng.random() < 0.6 else everything))
        return {name: x for name, x in values.items() if (name in names if names else rng.random() < share)}

    names = rng.sample(sorted(named(everything[0])), rng.randint(1, 3))
    avoided = [some(1, names) for _ in range(rng.choice([0, 0, 0, 2, 30]))]
    reach = rng.choice([None, None, rng.randint(-3, 4)])
    return Question(some(rng.choice([0, 0.3, 0.7, 0.9])), avoided, reach, some(rng.choice([0, 0.5, 1])))


def answers(model, question, values):
    own, sign = named(values), 1 if model.goal == "maximize" else -1
    objective = values[model.objective.row] if type(model.objective) is Ref else model.objective
    return (
        question.fixed.items() <= own.items()
        and not any(each.items() <= own.items() for each in question.avoided)
        and (question.reach is None or sign * objective >= sign * question.reach)
    )


def wrong_replies(seeds, choices=FORMS):
    sorts = set()
    for seed in seeds:
        rng = Random(seed)
        model = random_model(rng, choices)
        everything = list(product(*map(domain, model.variables)))
        solutions = [x for x in everything if all(holds(each, x) for each in model.constraints)]
        oracle = FlatOracle(model, lambda posted: ("here", posted.name))
        for searches in (True, False, True, True, False, True):
            question = random_question(rng, everything, solutions)
            right = [named(x) for x in solutions if answers(model, question, x)]
            reply = oracle.ask(question, NEVER, searches)
            sorts.add(type(reply))
            if isinstance(reply, Open):
                is_right = not searches and question.hint not in right
            else:
                is_right = reply.values in right if isinstance(reply, Found) else not right
            if not is_right:
                yield seed, question, reply
    assert sorts >= {Found, Refuted}


def only(monkeypatch, way):
    """Leave one way to each answer, so that no other covers for it."""
    if way != "all":
        monkeypatch.setattr(evaluation, "_MOST_TRIED", 1)
    if way in ("SAT", "SMT", "wide", "bounded"):
        monkeypatch.setattr(searching, "_MOST_ENUMERATED", 0)
        monkeypatch.setattr(
            searching._Solvers, "_names", lambda _: ["SMT" if way in ("SMT", "wide") else "SAT"]
        )
    if way == "bounded":
        monkeypatch.setattr(bounding, "_NARROW", 2)
    if way == "wide":
        monkeypatch.setattr(grounding, "MOST_VALUES", 2)


WAYS = ["all", "functions", "SAT", "SMT", "wide", "bounded"]


@pytest.mark.parametrize("way", WAYS)
def test_replies_agree_with_brute_force(monkeypatch, way):
    only(monkeypatch, way)
    assert list(wrong_replies(range(8), COMPUTED if way == "functions" else FORMS)) == []


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS)
def test_many_replies_agree_with_brute_force(monkeypatch, way):
    only(monkeypatch, way)
    assert list(wrong_replies(range(100, 200), COMPUTED if way == "functions" else FORMS)) == []


def test_a_constraint_that_is_wrongly_taken_for_a_function_is_seen(monkeypatch):
    only(monkeypatch, "functions")
    monkeypatch.setitem(functions._FUNCTIONS, ("int_le", 1), lambda a: a)
    assert any(wrong_replies(range(100), [LIBRARY["int_le"].forms[:1]]))
