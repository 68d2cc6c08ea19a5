"""The enumeration oracle: try every assignment against the constraint's meaning."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from propagators.model import Assignment, InputError, Instance, Range, Result
from propagators.model.domains import Value, admits, is_empty, member_count, members
from propagators.model.hull import hull_of
from propagators.model.meaning import meaning_of
from verify.runtime.budget import NEVER, Deadline

MAX_ASSIGNMENTS = 5_000_000


def assignments(instance: Instance, cap: int = MAX_ASSIGNMENTS) -> int:
    """How many assignments enumeration would try, or some number past `cap`."""
    constraint, total = instance.constraint, 1
    derived = constraint.derived_rows(instance.layout)
    for row, domain in enumerate(instance.domains):
        if isinstance(domain, Range):
            total *= len(constraint.numbers_to_try(domain, instance.domains))
        elif row not in derived:
            total *= member_count(domain, cap)
        if total > cap:
            break
    return total


def has_at_most(limit: int, instance: Instance) -> bool:
    """Whether enumeration would try no more than so many assignments."""
    return assignments(instance, limit) <= limit


def _tuples(instance: Instance, derived: Sequence[int]) -> Iterator[tuple[Value, ...]]:
    """The product of the rows that are not derived. The widest is streamed, as it may not fit in memory."""
    domains = instance.domains

    def choices(row: int) -> Iterable[Value]:
        if isinstance(domains[row], Range):
            return instance.constraint.numbers_to_try(domains[row], domains)
        return [None] if row in derived else members(domains[row])

    if not domains:
        yield ()
        return
    widest = max(
        range(len(domains)),
        key=lambda row: (
            member_count(domains[row], MAX_ASSIGNMENTS)
            * (row not in derived and not isinstance(domains[row], Range))
        ),
    )
    listed = [[] if row == widest else list(choices(row)) for row in range(len(domains))]
    for value in choices(widest):
        listed[widest] = [value]
        yield from product(*listed)


def refuse_if_too_big(instance: Instance) -> None:
    if assignments(instance) > MAX_ASSIGNMENTS:
        advice = "use the sat oracle (--oracle sat, or --with sat)"
        if not instance.constraint.has_formula:
            advice = f"{instance.constraint} has only a predicate, so narrow the domains"
        raise InputError(f"too big to enumerate: more than {MAX_ASSIGNMENTS:,} assignments; {advice}")


def _solutions(instance: Instance, deadline: Deadline) -> Iterator[tuple[Value, ...]]:
    refuse_if_too_big(instance)
    if any(map(is_empty, instance.domains)):
        return
    constraint, meaning = instance.constraint, meaning_of(instance)
    derived = constraint.derived_rows(instance.layout)
    for values in _tuples(instance, derived):
        deadline.check()
        values = constraint.completed(values)
        if all(admits(instance.domains[row], values[row]) for row in derived) and meaning(values):
            yield values
    deadline.check()  # A predicate that catches every exception may have swallowed the alarm.


def solutions(instance: Instance, deadline: Deadline = NEVER) -> Iterator[Assignment]:
    """Every solution, except that one very large k stands for the others."""
    return map(instance.assignment, _solutions(instance, deadline))


def bounds(instance: Instance, deadline: Deadline = NEVER) -> Result:
    return hull_of(instance, _solutions(instance, deadline))


def solution(instance: Instance, deadline: Deadline = NEVER) -> Assignment | None:
    return next(solutions(instance, deadline), None)
