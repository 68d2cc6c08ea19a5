"""The domains of a scope for any signature: each value of each constant, with each domain of each variable.

Every array has the scope's length and starts at 1. Sets range over the values 1 to D. Integers range from 0
to D, or to the arrays' length if that is greater. A parameter with stated values takes the first of those.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, islice, product
from math import prod
from random import Random
from typing import Any

from propagators.model import Array, Instance, IntDomain, Multiset, Var
from propagators.model.domains import is_empty, member_count, members
from propagators.model.layout import Argument, Place, Ref
from propagators.model.signature import Parameter, fresh_names
from verify.engine.sweep.plan import Domains, Plan
from verify.oracles import frame
from verify.oracles.frame import Frame
from verify.runtime.budget import NEVER, Deadline

CHUNK = 2000  # domains
MAX_DOMAINS_OF_A_VARIABLE = 600_000


@dataclass(frozen=True)
class ProductPlan(Plan):
    @cached_property
    def places(self) -> list[Parameter]:
        """The parameter of each place."""
        lengths = [self.scope.variables if each.is_array else 1 for each in self.target.signature]
        return [
            each for each, length in zip(self.target.signature, lengths, strict=True) for _ in range(length)
        ]

    def widest(self, parameter: Parameter) -> Var | IntDomain:
        has_array = any(each.is_array for each in self.target.signature)
        _, size, copies = self.scope
        if parameter.type == "bool":
            return IntDomain(filter(parameter.allows, (0, 1)))
        if parameter.type == "int":
            count = max(size, self.scope.variables if has_array else 0) + 1
            return IntDomain(islice(parameter.values or range(count), count))
        values = list(islice(parameter.values or range(1, size + 1), size))
        return Var(ub=values * (copies if parameter.type == "multiset" else 1))

    def _domain_count(self, parameter: Parameter) -> int:
        widest = self.widest(parameter)
        if isinstance(widest, IntDomain):
            return int(2 ** len(widest.dom)) - 1
        bounds = prod((copies + 1) * (copies + 2) // 2 for copies in widest.ub.counts().values())
        return bounds * len(self.cards or [None])

    @cached_property
    def variables(self) -> list[Parameter]:
        return [each for each in self.places if each.is_variable]

    @cached_property
    def constants(self) -> list[Parameter]:
        return [each for each in self.places if not each.is_variable]

    @property
    def domains_in_a_frame(self) -> int:
        """There is one frame for each choice of the constants."""
        return prod(map(self._domain_count, self.variables))

    def _assignments(self, parameters: Sequence[Parameter]) -> int:
        return prod(member_count(self.widest(each), 2**64) for each in parameters)

    @property
    def size(self) -> int:
        return self._assignments(self.constants) * self.domains_in_a_frame

    def table_fits(self) -> bool:
        widest = max(map(self._domain_count, self.places), default=0)
        return (
            self._assignments(self.variables) <= frame.MAX_ASSIGNMENTS and widest <= MAX_DOMAINS_OF_A_VARIABLE
        )

    def chunks(self) -> Iterator["ProductChunk"]:
        total = self.domains_in_a_frame
        for constants in product(*(list(members(self.widest(each))) for each in self.constants)):
            for start in range(0, total, CHUNK):
                yield ProductChunk(self, constants, range(start, min(start + CHUNK, total)))

    def sample(self, count: int) -> list[Instance]:
        rng, instances = Random(0), list[Instance]()
        choices = [list(members(self.widest(each))) for each in self.constants]
        for _ in range(count):
            wide = self.frame_instance([rng.choice(each) for each in choices])
            instances += self.instances(wide, [rng.randrange(self.domains_in_a_frame)])
        return instances

    def frame_instance(self, constants: Sequence[Place]) -> Instance:
        names = {each.type: fresh_names(each.type) for each in self.variables}
        domains = [replace(self.widest(each), name=next(names[each.type])) for each in self.variables]
        rows, values = map(Ref, range(len(domains))), iter(constants)
        layout: list[Argument] = []
        for each in self.target.signature:
            source: Iterator[Place] = rows if each.is_variable else values
            layout.append(
                Array(list(islice(source, self.scope.variables))) if each.is_array else next(source)
            )
        return Instance.unchecked(self.target, domains, tuple(layout))

    def instances(self, wide: Instance, numbers: Sequence[int]) -> Iterator[Instance]:
        """The domains of a frame that have these numbers, without those that are excluded."""
        choices = [self._domains_of(var) for var in wide.vars]
        for number in numbers:
            domains = []
            for each in choices:
                number, digit = divmod(number, len(each))
                domains.append(each[digit])
            instance = wide.with_rows(domains)
            if self.cards and any(map(is_empty, domains)):
                continue
            if not (instance.broken_precondition):
                yield instance

    def _domains_of(self, widest: Var | IntDomain) -> list[Any]:
        """Every domain inside the widest, with the smaller ones first."""
        if (listed := _listed.get((widest, self.cards))) is None:
            if isinstance(widest, IntDomain):
                values = sorted(widest.dom)
                sizes = range(1, len(values) + 1)
                listed = [IntDomain(dom, widest.name) for size in sizes for dom in combinations(values, size)]
            else:
                upper: list[Multiset] = sorted(members(widest), key=len)
                bounds = [(lb, ub) for ub in upper for lb in members(Var(ub=ub))]
                listed = [Var(*each, card, widest.name) for each in bounds for card in self.cards or [None]]
            if len(_listed) > 64:
                _listed.clear()
            _listed[widest, self.cards] = listed
        return listed


_listed: dict[object, list[Any]] = {}
_last_frame: list[Frame] = []  # The chunks of one frame are swept one after another.


@dataclass(frozen=True)
class ProductChunk:
    plan: ProductPlan
    constants: tuple[Place, ...]
    numbers: range

    def domains(self, deadline: Deadline = NEVER) -> Domains:
        wide = self.plan.frame_instance(self.constants)
        instances = list(self.plan.instances(wide, self.numbers))
        weights, excluded = [1] * len(instances), len(self.numbers) - len(instances)
        if wide.broken_precondition:
            # The predicate may not be called outside its precondition, so each instance has its own table.
            return Domains(
                instances, [Frame(each, deadline).exact(each) for each in instances], weights, excluded
            )
        table = next((each for each in _last_frame if each.instance == wide), None) or Frame(wide, deadline)
        _last_frame[:] = [table]
        return Domains(instances, list(map(table.exact, instances)), weights, excluded, table)
