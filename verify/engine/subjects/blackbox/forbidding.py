"""Forbidding assignments in a model, by clauses on memberships and equations, which any solver has."""

from collections.abc import Iterator

from propagators.formats.writer import Test, Writer
from propagators.model.domains import SetDomain, is_fixed
from verify.engine.subjects.base import Forbidding
from verify.oracles.frame import Values


def forbid(writer: Writer, forbidding: Forbidding) -> None:
    """Add a clause for each assignment. Some variable must be open, so that no clause is empty."""
    if forbidding.drops_the_constraint:
        writer.constraints.clear()
    for values in forbidding.assignments:
        writer.either(*_differences(writer, values))


def _differences(writer: Writer, values: Values) -> Iterator[Test]:
    """The ways to differ from an assignment."""
    for row, (domain, value) in enumerate(zip(writer.domains, values, strict=True)):
        if isinstance(domain, SetDomain):
            for v in sorted((domain.ub - domain.lb).support):
                yield Test(row, v, is_member=True, holds=v not in value)
        elif not is_fixed(domain):
            yield Test(row, value, holds=False)
