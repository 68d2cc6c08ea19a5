"""A sweep's plan: which domains it covers, and how they are cut into chunks.

It follows from the signature. Every array has the scope's length and starts at 1. Sets range over the values
1 to D. Integers range from 0 to D, or to the arrays' length if that is greater. A parameter with stated
values takes the first of those. Each choice of the constants has a *frame*, its widest instance.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import islice, product
from math import prod
from random import Random
from typing import Any, NamedTuple

from propagators.model import Array, InputError, Instance, IntDomain, Range, Result, Target, Var
from propagators.model.arguments import named
from propagators.model.catalogue import is_catalogued
from propagators.model.domains import member_count, members
from propagators.model.layout import Argument, Place, Ref
from propagators.model.parts import PaperConstraint
from propagators.model.scope import Scope
from propagators.model.signature import Parameter
from verify.engine.sweep import columns, rows, symmetry
from verify.engine.sweep.rows import Row
from verify.oracles.frame import MAX_ASSIGNMENTS, Frame
from verify.oracles.table import Numbering
from verify.runtime.budget import NEVER, Deadline

MAX_CALLS = 10**10  # days on one core
MAX_SCOPE = 32  # variables, values or copies; past that, even counting the domains is slow
MAX_DOMAINS_OF_A_ROW = 600_000  # since they are held in a list


def all_ranges(top: int) -> tuple[Range, ...]:
    return tuple(Range(low, high) for high in range(top + 1) for low in range(high, -1, -1))


class Domains(NamedTuple):
    """Instances, what is right for each, and how many domains each stands for.

    `excluded` counts the chunk's domains that are no instances, as a precondition or a size rules them out.
    """

    instances: list[Instance]
    right: list[Result]
    weights: list[int]
    excluded: int
    frame: Frame | None


_last_table: list[Frame] = []


def _table_of(frame: Instance, deadline: Deadline) -> Frame:
    """The last one is kept, since the chunks of one frame are swept one after another."""
    table = next((each for each in _last_table if each.instance == frame), None) or Frame(frame, deadline)
    _last_table[:] = [table]
    return table


class Chunk(NamedTuple):
    """A small value that a worker can expand: a part of a frame's domains, which use so many `values`."""

    frame: Instance
    values: int
    part: columns.Part | rows.Part

    def domains(self, deadline: Deadline = NEVER) -> Domains:
        frame, table = self.frame, None
        listed, weights, right = self.part.listed()
        instances, total = list(map(frame.with_rows, listed)), sum(weights)
        if instances and (frame.constraint.has_precondition or instances[0].domain_sizes):
            kept = [i for i, each in enumerate(instances) if _is_allowed(each)]
            instances, weights = [instances[i] for i in kept], [weights[i] for i in kept]
            right = right and [right[i] for i in kept]
        if right is None and frame.broken_precondition:
            # The predicate may not be called outside its precondition, so each instance has its own table.
            right = [Frame(each, deadline).exact(each) for each in instances]
        elif right is None:
            table = _table_of(frame, deadline)
            right = list(map(table.exact, instances))
        return Domains(instances, right, weights, total - sum(weights), table)


def _is_allowed(instance: Instance) -> bool:
    return not (instance.has_an_empty_domain or instance.broken_precondition)


@dataclass(frozen=True)
class Plan:
    """A set that can have a size takes each of `cards`, and a `Range` each of `ks`. None is the default."""

    target: Target
    scope: Scope
    cards: tuple[Range, ...] | None = None
    ks: tuple[Range, ...] | None = None
    use_symmetry: bool = True

    def widest(self, parameter: Parameter) -> Var | IntDomain:
        _, size, copies = self.scope
        if parameter.type == "bool":
            return IntDomain(filter(parameter.allows, (0, 1)))
        if parameter.type == "int":
            count = max(size, self.scope.variables if self.has_array else 0) + 1
            return IntDomain(islice(parameter.values or range(count), count))
        values = list(islice(parameter.values or range(1, size + 1), size))
        return Var(ub=values * (copies if parameter.type == "multiset" else 1))

    @property
    def has_array(self) -> bool:
        return any(each.is_array for each in self.target.signature)

    def _places(self, are_variables: bool) -> list[Parameter]:
        wanted = [each for each in self.target.signature if each.is_variable == are_variables]
        return [each for each in wanted for _ in range(self.scope.variables if each.is_array else 1)]

    @cached_property
    def constants(self) -> list[Var | IntDomain]:
        """The values of each constant, as a domain."""
        return list(map(self.widest, self._places(are_variables=False)))

    def frame(self, constants: Sequence[Place]) -> Instance:
        """It may break a precondition that some of its narrower domains keep."""
        variables = self._places(are_variables=True)
        domains = list(map(self.widest, variables))
        refs, values = map(Ref, range(len(domains))), iter(constants)
        arguments: list[Argument] = []
        for each in self.target.signature:
            source: Iterator[Place] = refs if each.is_variable else values
            places = list(islice(source, self.scope.variables if each.is_array else 1))
            arguments.append(Array(places) if each.is_array else places[0])
        layout, types = tuple(arguments), [each.type for each in variables]
        fitted = Instance.fitted(self.target, domains, layout)
        return fitted or Instance.unchecked(self.target, named(domains, types), layout)

    def frames(self) -> Iterator[Instance]:
        return map(self.frame, product(*map(members, self.constants)))

    @cached_property
    def first_frame(self) -> Instance:
        """All frames have the same rows."""
        return self.frame([next(members(each)) for each in self.constants])

    @property
    def takes_cards(self) -> bool:
        return bool(self.first_frame.sizes)

    @property
    def takes_ks(self) -> bool:
        return any(isinstance(each, Range) for each in self.first_frame.domains)

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        """By default, a set that needs a size takes every constant one, and a `Range` every range."""
        largest, sized = self.scope.values * self.scope.copies, self.first_frame.sizes

        def ranges(row: int, widest: Any) -> tuple[Range | None, ...]:
            if isinstance(widest, Range):
                return self.ks or all_ranges(largest)
            if row not in sized:
                return (None,)
            return self.cards or (tuple(Range(x, x) for x in range(largest + 1)) if widest.card else (None,))

        return tuple(Row(each, ranges(row, each)) for row, each in enumerate(self.first_frame.domains))

    @cached_property
    def by_columns(self) -> bool:
        """Whether the domains are listed by `columns`, as symmetry needs, or else by `rows`.

        Columns need every set to be a variable over the same values, and the meaning to be defined on all.
        """
        constraint, kind = self.target
        sets = [each for each in self.target.signature if each.holds_sets]
        are_alike = {(each.type, each.is_variable, each.values) for each in sets} == {(kind, True, None)}
        # Stored checkpoints count the chunks of the paper's ordered constraints by columns too.
        is_wanted = constraint.is_symmetric or isinstance(constraint, PaperConstraint)
        return is_wanted and are_alike and not constraint.has_precondition

    @property
    def symmetric(self) -> bool:
        return self.use_symmetry and self.target.constraint.is_symmetric and self.by_columns

    @property
    def numbering(self) -> Numbering:
        return Numbering(self.first_frame, self.scope.values, self.scope.copies)

    @cached_property
    def size(self) -> int:
        """The number of domains."""
        frames = prod(member_count(each, 2**64) for each in self.constants)
        return frames * prod(row.count for row in self.rows)

    @property
    def estimated_calls(self) -> int:
        return symmetry.estimated_classes(self.numbering, self.size) if self.symmetric else self.size

    def chunks(self) -> Iterator[Chunk]:
        """Checkpoints count chunks. A change to their order or their size needs a new checkpoint version."""
        if not self.by_columns:
            for frame in self.frames():
                yield from (Chunk(frame, self.scope.values, part) for part in rows.parts(self.rows))
            return
        for values in range(self.scope.values + 1 if self.numbering.rows else 1):
            for frame in self.frames():
                numbering = Numbering(frame, values, self.scope.copies)
                for part in columns.parts(numbering, self.rows, self.scope.values, self.symmetric):
                    yield Chunk(frame, values, part)

    def sample(self, count: int) -> list[Instance]:
        """Up to so many domains at random, to time a subject on."""
        rng, choices = Random(0), [list(members(each)) for each in self.constants]
        frames = (self.frame(list(map(rng.choice, choices))) for _ in range(count))
        drawn = (frame.with_rows([row.drawn(rng) for row in self.rows]) for frame in frames)
        return list(filter(_is_allowed, drawn))

    @property
    def steps(self) -> list["Plan"]:
        """This plan with each smaller number of variables, and then itself."""
        lengths = range(self.scope.variables if self.has_array else 0)
        return [*(replace(self, scope=self.scope._replace(variables=length)) for length in lengths), self]

    def refuse_if_not_symmetric(self, deadline: Deadline = NEVER) -> None:
        """A user's claim is checked on every assignment of the scope. The tests check the built-in ones."""
        if self.symmetric and not is_catalogued(self.target.constraint):
            with deadline.enforced():
                for frame in self.frames():
                    symmetry.check(replace(self.numbering, frame=frame), self.rows)

    def _table_fits(self) -> bool:
        """Whether the oracle's table and the lists of domains fit in memory."""
        in_lists = self.numbering.apart(self.rows)[1] if self.by_columns else self.rows
        listed = [*(row.count for row in in_lists), *(member_count(each, 2**64) for each in self.constants)]
        if max(listed, default=0) > MAX_DOMAINS_OF_A_ROW:
            return False
        if self.by_columns:
            return columns.fits(self.numbering, self.rows)
        return prod(member_count(row.widest, 2**64) for row in self.rows) <= MAX_ASSIGNMENTS

    def refuse_if_absurd(self) -> None:
        name = f"--scope {self.scope} is too large for {self.target.constraint}"
        if max(self.scope) > MAX_SCOPE or not self._table_fits():
            raise InputError(
                f"{name}: its table of assignments would not fit; sample it with `audit` instead"
            )
        if self.estimated_calls > MAX_CALLS:
            has_choices = any(len(row.ranges) > 1 for row in self.rows)
            narrower = "fix --card or --k" if has_choices else "narrow the scope"
            raise InputError(
                f"{name}: {Decimal(self.size):.1e} domains take some {Decimal(self.estimated_calls):.0e} "
                f"calls, and the limit is {MAX_CALLS:.0e}; {narrower}, or sample it with `audit`"
            )
