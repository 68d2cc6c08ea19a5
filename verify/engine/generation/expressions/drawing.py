"""Drawing one valid MiniZinc model, which our evaluator can settle.

Each model has a few constructs switched on, and must use one form that is chosen by its number. Candidates
are drawn until one is valid and has the sort of answer that was planned.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import permutations
from random import Random
from typing import NamedTuple

from propagators.formats.minizinc.language import signatures
from propagators.formats.minizinc.language.parsing import parse
from propagators.formats.minizinc.language.tree import Call, Constraint, Include, Program, walk
from propagators.formats.minizinc.language.validity import verdict_on
from propagators.model.orders import SetOrder
from verify.engine.generation.choices import weighted
from verify.engine.generation.expressions.cast import Cast
from verify.engine.generation.expressions.constructs import CONSTRUCTS, PLAIN
from verify.engine.generation.expressions.forms import Form
from verify.engine.generation.expressions.growing import Grower, Idle, by_sort
from verify.engine.generation.expressions.searches import annotation
from verify.oracles.models.evaluated import EvaluatedOracle
from verify.oracles.models.question import Found, Open, Question
from verify.runtime.budget import Deadline

MOST_SOLUTIONS = 200  # MiniZinc prints so many in a small part of the time that it takes to start.
_MOST_ASSIGNMENTS = 2_048  # We try so many in about the time that MiniZinc takes to start.
_LONGEST = 260  # characters of a constraint, less its brackets
_TRIES = 1_000  # texts for one plan, of which most are dropped before they are parsed
_HOSTS = 3  # forms that are switched on to hold a featured form, if no other can
_MEMBERS = {"integers": 6, "enums": 1}
_SPARE = 0.05  # the share of models with a variable that no constraint need mention
_COUNTS = {1: 5, 2: 4, 3: 1.5}  # of constraints
_DEPTHS = {2: 0.5, 3: 4, 4: 5, 5: 2}  # of a constraint, which itself takes one level
# Constraints "clash" if each has solutions, and all together have none.
_ANSWERS = {"solutions": 12, "clash": 1.2, "none": 0.8}
# A model that is about the "order" of its solutions has one loose constraint, and a search of all variables.
_GOALS = {"satisfy": 12, "optimise": 3, "search": 1.5, "optimise by search": 0.7, "order": 3}
_FEWEST_IN_ORDER = 4  # solutions


class Plan(NamedTuple):
    """`answer` is "" if any will do."""

    featured: Form
    forms: dict[str, list[Form]]
    has_enums: bool
    constraints: int
    answer: str
    goal: str


def drawn(seed: int, number: int, order: SetOrder, deadline: Deadline) -> Program:
    """The same seed, number and order give the same model. It raises `OutOfBudget` past the deadline."""
    rng = Random(f"{seed} {number}")
    while True:
        plan = _planned(seed, number, rng)
        for program in _candidates(plan, rng, deadline):
            is_fit = _is_fit(program, plan, order, deadline)
            deadline.check()  # An evaluation that was cut short must not decide which model is drawn.
            if is_fit:
                return program
        number = rng.getrandbits(32)


def _featured(seed: int, number: int) -> tuple[str, Form]:
    """A construct and one of its forms. First each construct has a turn, and then each form."""
    rng = Random(seed)
    first = [(name, rng.choice(construct.forms)) for name, construct in CONSTRUCTS.items()]
    later = [(name, form) for name, construct in CONSTRUCTS.items() for form in construct.forms]
    turns, at = (first, number) if number < len(first) else (later, number % len(later))
    return rng.sample(turns, len(turns))[at]


def _planned(seed: int, number: int, rng: Random) -> Plan:
    name, featured = _featured(seed, number)
    members = CONSTRUCTS[name].members or weighted(rng, _MEMBERS)
    allowed = {other: each for other, each in CONSTRUCTS.items() if each.members in ("", members)}
    forms = list(PLAIN)
    for other, construct in allowed.items():
        if other == name or rng.random() < construct.chance:
            forms += construct.forms
    if not _hosts(featured, forms):
        hosts = _hosts(featured, (form for each in allowed.values() for form in each.forms))
        forms += rng.choices(hosts, k=_HOSTS) if hosts else []
    goal, answer, count = weighted(rng, _GOALS), weighted(rng, _ANSWERS), weighted(rng, _COUNTS)
    if name == "outside":
        answer = ""
    elif goal == "order":
        answer, count = "solutions", 1
    count = max(count, 2) if answer == "clash" else count
    return Plan(featured, by_sort(forms), members == "enums", count, answer, goal)


def _hosts(guest: Form, forms: Iterable[Form]) -> list[Form]:
    """The Boolean forms that have a hole for it."""
    return [form for form in forms if form.sort == "bool" and f"@{guest.sort}" in form.text]


def _candidates(plan: Plan, rng: Random, deadline: Deadline) -> Iterator[Program]:
    for _ in range(_TRIES):
        deadline.check()
        with suppress(Idle):
            if text := _text(plan, rng):
                program = parse(text, "")
                called = {node.name for item in program for node in walk(item) if isinstance(node, Call)}
                yield (*(Include(f"{name}.mzn") for name in sorted(called) if _is_global(name)), *program)


def _is_global(name: str) -> bool:
    return bool(signatures.global_forms(name))


def _text(plan: Plan, rng: Random) -> str | None:
    cast = Cast(rng, plan.has_enums)
    grower = Grower(cast, plan.forms, plan.featured)
    constraints = [grower.grown("constraint", weighted(rng, _DEPTHS))]
    if grower.awaited:
        return None
    constraints += [
        grower.grown("constraint", weighted(rng, _DEPTHS) - 1) for _ in range(plan.constraints - 1)
    ]
    if plan.answer == "clash" and any(a[1:-1] in b for a, b in permutations(constraints, 2)):
        return None  # Most clashes would otherwise be of a constraint with its own negation.
    rng.shuffle(constraints)
    if rng.random() < _SPARE:
        cast.word(rng.choice(("SET", "ELEM", "SETS")))
    goal = "satisfy"
    if "optimise" in plan.goal:
        goal = f"{rng.choice(('minimize', 'maximize'))} {grower.grown('int', rng.randint(1, 2))}"
    notes = annotation(cast, plan.goal == "order") if plan.goal == "order" or "search" in plan.goal else ""
    items = [*cast.items, *(f"constraint {each}" for each in constraints), f"solve {notes} {goal}"]
    longest = max(len(item) - 2 * item.count("(") for item in items)
    return ";\n".join(items) if 1 < cast.assignments <= _MOST_ASSIGNMENTS and longest <= _LONGEST else None


def _is_fit(program: Program, plan: Plan, order: SetOrder, deadline: Deadline) -> bool:
    rest, constraints = program[: -plan.constraints - 1], program[-plan.constraints - 1 : -1]

    def can_be(truth: bool, constraint: object) -> bool:
        assert isinstance(constraint, Constraint)
        asked = constraint if truth else Constraint(Call("not", (constraint.value,)))
        return isinstance(EvaluatedOracle((*rest, asked), order).ask(Question(), deadline), Found)

    oracle = EvaluatedOracle(program, order)
    solutions = oracle.solutions(deadline, MOST_SOLUTIONS if plan.answer in ("solutions", "") else 0)
    if isinstance(solutions, Open):
        return False
    if plan.answer == "solutions" and len(solutions) < (_FEWEST_IN_ORDER if plan.goal == "order" else 1):
        return False
    if plan.answer == "clash" and not all(can_be(True, each) for each in constraints):
        return False
    is_constant = plan.answer == "solutions" and not all(can_be(False, each) for each in constraints)
    return not is_constant and verdict_on(program) == "valid"
