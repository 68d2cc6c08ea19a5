"""The enumeration oracle: try every assignment against the constraint's meaning."""

from collections.abc import Iterator, Sequence
from itertools import product

from propagators.model import Assignment, InputError, Instance, Range, Result
from propagators.model.domains import Domain, Value, admits, is_empty, member_count, members
from propagators.model.hull import hull_of
from propagators.model.meaning import meaning_of
from verify.budget import NEVER, Deadline

MAX_ASSIGNMENTS = 5_000_000


def _numbers(instance: Instance) -> list[Sequence[int]]:
    ranges = [domain for domain in instance.domains if isinstance(domain, Range)]
    return [instance.constraint.numbers_to_try(ends, instance.vars) for ends in ranges]


def assignments(instance: Instance, cap: int = MAX_ASSIGNMENTS) -> int:
    """How many assignments enumeration would try, or some number past `cap`."""
    total = 1
    for numbers in _numbers(instance):
        total *= len(numbers)
    for var in instance.vars:
        total *= member_count(var, cap)
        if total > cap:
            break
    return total


def _tuples(domains: Sequence[Domain]) -> Iterator[tuple[Value, ...]]:
    """The product of the domains. The widest is streamed, as it may not fit in memory."""
    if not domains:
        yield ()
        return
    widest = max(range(len(domains)), key=lambda i: member_count(domains[i], MAX_ASSIGNMENTS))
    listed = [[] if i == widest else list(members(domain)) for i, domain in enumerate(domains)]
    for value in members(domains[widest]):
        listed[widest] = [value]
        yield from product(*listed)


def refuse_if_too_big(instance: Instance) -> None:
    if assignments(instance) > MAX_ASSIGNMENTS:
        advice = "use the sat oracle (--oracle sat, or --with sat)"
        if not instance.constraint.has_encodings:
            advice = f"{instance.constraint} has only a predicate, so narrow the domains"
        raise InputError(f"too big to enumerate: more than {MAX_ASSIGNMENTS:,} assignments; {advice}")


def _solutions(instance: Instance, deadline: Deadline) -> Iterator[tuple[Value, ...]]:
    refuse_if_too_big(instance)
    if any(map(is_empty, instance.vars)):
        return
    meaning, further = meaning_of(instance), instance.domains[len(instance.vars) :]
    number_choices = list(product(*_numbers(instance)))
    for values in _tuples(instance.vars):
        deadline.check()
        derived = instance.constraint.derived_values(values)
        if all(map(admits, further, derived)):
            yield from filter(meaning, [values + derived + numbers for numbers in number_choices])
    deadline.check()  # A predicate that catches every exception may have swallowed the alarm.


def solutions(instance: Instance, deadline: Deadline = NEVER) -> Iterator[Assignment]:
    """Every solution, except that one very large k stands for the others."""
    return map(instance.assignment, _solutions(instance, deadline))


def bounds(instance: Instance, deadline: Deadline = NEVER) -> Result:
    return hull_of(instance, _solutions(instance, deadline))


def solution(instance: Instance, deadline: Deadline = NEVER) -> Assignment | None:
    return next(solutions(instance, deadline), None)
