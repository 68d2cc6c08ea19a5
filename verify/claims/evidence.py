"""A check of the ledger, what it gives, and the search of a scope that most checks rest on."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from propagators.formats import Json, to_json
from propagators.model import CONSTRAINTS, Instance, Kind, Range, Result, Target
from propagators.model.scope import Scope
from verify.engine.findings import cuts
from verify.engine.generation.case import Case
from verify.engine.runs.runner import collector_paused
from verify.engine.sweep.plan import Chunk, Plan, all_ranges
from verify.runtime.budget import NEVER, Deadline, OutOfBudget


@dataclass(frozen=True)
class Example:
    """A counterexample, or the witness of a statement that something exists."""

    description: str
    instance: Instance | None = None
    answers: list[tuple[str, Result]] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)

    def to_json(self) -> Json:
        instance = {} if self.instance is None else {"instance": to_json(self.instance)}
        results = {"results": {title: to_json(x) for title, x in self.answers}} if self.answers else {}
        return {"description": self.description, **instance, **results, **dict(self.notes)}


# It gets each domain, up to renaming, with its bound-consistent result from the whole-scope oracle.
Finder = Callable[[Instance, Result], Example | None]


class Evidence(NamedTuple):
    """`holds` is None if the check was not decided. Unless it `is_sampled`, it covers its whole scope."""

    holds: bool | None
    scope: str
    example: Example | None = None
    is_sampled: bool = False


NOT_REACHED = Evidence(None, "out of budget")


class Effort(NamedTuple):
    deep: bool = False
    deadline: Deadline = NEVER


class Check(NamedTuple):
    """`function(effort, *arguments)`. Claims that share a check have it run once."""

    function: Callable[..., Evidence]
    arguments: tuple[Any, ...] = ()

    def run(self, effort: Effort) -> Evidence:
        try:
            effort.deadline.check()
            with effort.deadline.enforced():
                return self.function(effort, *self.arguments)
        except OutOfBudget:
            return NOT_REACHED


class Topic(NamedTuple):
    """The instances of one constraint that a statement speaks of."""

    name: str
    kind: Kind = "set"
    least_k: int = 0

    def plans(self, effort: Effort, small: bool = False) -> list[Plan]:
        """A `small` scope is for checks that enumerate solutions, or that only add to a larger one."""
        constraint, top = CONSTRAINTS[self.name], 3 if effort.deep and not small else 2
        ks = tuple(k for k in all_ranges(top) if k.low >= self.least_k)
        cards = tuple(Range(size, size) for size in range(top + 1))
        scopes = map(Scope.parse, self._scopes(effort, small))
        return [Plan(Target(constraint, self.kind), scope, cards, ks) for scope in scopes]

    def _scopes(self, effort: Effort, small: bool) -> list[str]:
        constraint = CONSTRAINTS[self.name]
        if effort.deep and not small:
            return ["3x4"] if self.kind == "set" else ["3x2x2", "3x1x3"]
        if self.kind == "set":
            return ["3x2", "2x3"] if small and constraint.cover and not effort.deep else ["3x3"]
        return ["3x1x3", "2x2x2"] if small or (constraint.cover and constraint.has_k) else ["3x2x2"]


def describe(plans: Sequence[Plan]) -> str:
    first = plans[0]
    scopes = " and ".join(dict.fromkeys(str(plan.scope) for plan in plans))
    cards = sorted({card for plan in plans if plan.takes_cards for card in plan.cards or ()})
    ks = first.ks if first.takes_ks else None
    sizes = f", sizes {cards[0].low}..{cards[-1].high}" if cards else ""
    k = f", k within {Range(min(ks).low, max(k.high for k in ks))}" if ks else ""
    return f"{first.target.constraint} on {first.target.kind}s, {scopes}{sizes}{k}"


def _stages(plans: Sequence[Plan]) -> Iterator[list[Plan]]:
    for n in range(max(plan.scope.variables for plan in plans) + 1):
        for d in range(max(plan.scope.values for plan in plans) + 1):
            fitting = [plan for plan in plans if n <= plan.scope.variables and d <= plan.scope.values]
            yield [replace(plan, scope=Scope(n, d, plan.scope.copies)) for plan in fitting]


@collector_paused()
def _examples_in(chunk: Chunk, shows: Finder) -> list[tuple[tuple[int, ...], Example]]:
    """Each comes after the size of its instance."""
    domains = chunk.domains()
    pairs = zip(domains.instances, domains.right, strict=True)
    return [(cuts.size(Case(x)), example) for x, right in pairs if (example := shows(x, right))]


def smallest(plans: Sequence[Plan], shows: Finder, effort: Effort) -> Example | None:
    """The example with the fewest variables, then values, then occurrences, over all domains of the plans."""
    for stage in _stages(plans):
        found = []
        chunks = (chunk for plan in stage for chunk in plan.chunks() if chunk.values == plan.scope.values)
        for chunk in chunks:
            effort.deadline.check()
            found += _examples_in(chunk, shows)
        if found:
            return min(found, key=lambda pair: pair[0])[1]
    return None


def everywhere(plans: Sequence[Plan], what: str, fault: Finder, effort: Effort) -> Evidence:
    """`what` holds if no domain shows a fault."""
    if example := smallest(plans, fault, effort):
        return Evidence(False, f"smallest counterexample in {describe(plans)}", example)
    return Evidence(True, f"{what} on all {sum(plan.size for plan in plans):,} domains of {describe(plans)}")
