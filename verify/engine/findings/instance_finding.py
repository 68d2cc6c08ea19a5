"""A finding on one constraint, and what its file holds."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from pathlib import Path

from propagators.formats import Json, to_json
from propagators.formats.files import least_version
from propagators.formats.flatzinc.names import posted_name
from propagators.formats.paper_json import stored_rows
from propagators.model import Instance, Target
from propagators.model.catalogue import is_users_code
from propagators.model.orders import SetOrder
from propagators.model.predicate import predicate_in
from verify.engine.findings import cuts
from verify.engine.findings.finding import FORMAT, Finding, Repeats
from verify.engine.findings.fingerprint import Fingerprint, marks_of, orders_of
from verify.engine.findings.reproducer import reproducer
from verify.engine.generation.case import Case, Step, depth_of
from verify.engine.judging.properties import Exchange, Expectation, Violation
from verify.runtime.predicates import named_function


def _instances(case: Case) -> list[Instance]:
    return [case.instance, *(asked for _, asked in case.before)]


def own_predicates(case: Case) -> dict[str, str]:
    """The user's predicates that the case needs: for the name of each, the words that load it."""
    own = [predicate_in(each.constraint) for each in _instances(case) if is_users_code(each.constraint)]
    return {each.name: str(named_function(each) or each.name) for each in own if each is not None}


def header(case: Case, expectation: Expectation, for_a_solver: bool = False) -> Json:
    needs_version_2 = for_a_solver or expectation.strength == "hybrid"
    has_new_steps = any(not decision.is_on_a_cell for step in case.steps for decision in step)
    own = 3 if has_new_steps else 2 if needs_version_2 else 1
    return {"format": FORMAT, "version": max(own, *map(least_version, _instances(case)))}


def _step_to_json(step: Step, rows: list[int]) -> object:
    """A step that goes to a depth is just that number."""
    depth = depth_of(step)
    return [[rows[row], *rest] for row, *rest in step] if depth is None else depth


def _exchange_to_json(exchange: Exchange) -> Json:
    op, asked, got = exchange
    return {"op": op, **({} if op == "pop" else {"instance": to_json(asked)}), "reply": got and to_json(got)}


def case_to_json(case: Case) -> Json:
    rows = stored_rows(case.instance)
    document = {
        "predicates": own_predicates(case),
        "instance": to_json(case.instance),
        "steps": [_step_to_json(step, rows) for step in case.steps],
        "dive": case.dive,
        "planted": case.planted and to_json(case.planted),
        "search": case.search,
        "before": [{"op": op, "instance": to_json(asked)} for op, asked in case.before],
    }
    return {key: value for key, value in document.items() if value}


def replayable(property: str, case: Case, expectation: Expectation, repeats: Repeats) -> Json:
    """The least of a finding's file that it takes to replay it."""
    document = header(case, expectation) | {"property": property, "expect": expectation.strength}
    document |= {"require": sorted(expectation.required), "repeats": repeats._asdict()}
    return document | case_to_json(case)


@dataclass(frozen=True)
class InstanceFinding(Finding):
    violation: Violation

    @property
    def target(self) -> Target:
        return self.violation.given.target

    @property
    def orders(self) -> tuple[SetOrder, ...]:
        return orders_of(self.violation)

    @property
    def marks(self) -> frozenset[Hashable]:
        return marks_of(self.violation.case) | set(self.orders)

    @property
    def size(self) -> tuple[object, ...]:
        return cuts.size(self.violation.case), self.found_after, str(self.violation.case.instance)

    @property
    def fingerprint(self) -> Fingerprint:
        return Fingerprint.of(self.violation)

    def may_be_of(self, fault: Fingerprint) -> bool:
        return fault.may_explain(self.violation)

    def is_of(self, fault: Fingerprint) -> bool:
        return fault.explains(self.violation)

    def lightened(self) -> "InstanceFinding":
        return replace(self, violation=replace(self.violation, history=()))

    @property
    def _flags(self) -> list[str]:
        sources = own_predicates(self.violation.case).values()
        return [*(word for source in sources for word in ("--constraint", source)), *self.spec.flags]

    @property
    def _suffix(self) -> str | None:
        route = self.spec.route
        return None if route is None else ".fzn" if route.language == "flatzinc" else ".mzn"

    def _reproducer_text(self, file: Path) -> str:
        return reproducer(self.violation, self.message, self.spec, file)

    @property
    def posted_as(self) -> str | None:
        """The constraint's name in the model, if that is FlatZinc."""
        route, constraint = self.spec.route, self.violation.case.instance.constraint
        return posted_name(constraint) if route is not None and route.language == "flatzinc" else None

    def as_known(self) -> Json:
        seen, follows = self.violation, self.other_order if self.violation.mismatch else None
        symptom = self.symptom if follows is None else follows.order
        summary = {"summary": f"{seen.case.instance}: {self.message}", "symptom": symptom}
        return summary | replayable(seen.property, seen.case, self.expectation, self.repeats)

    def _evidence(self) -> Json:
        seen, case = self.violation, self.violation.case
        optional = {"got": seen.got, "right": seen.right, "lost": seen.lost, "invented": seen.invented()}
        return {
            **header(case, self.expectation, self.spec.route is not None),
            "property": seen.property,
            "message": self.message,
            **case_to_json(case),
            "given": to_json(seen.given) if seen.given != case.instance else None,
            **{key: to_json(item) for key, item in optional.items() if item is not None},
            "stderr": seen.stderr or None,
            "sequence": list(map(_exchange_to_json, seen.sequence)) or None,
            "posted_as": self.posted_as,
        }

    def _identity(self, document: Json) -> tuple[str, list[object]]:
        keys = ("instance", "steps", "before", "subject", "expect", "require")
        return self.violation.case.instance.target.key, [document.get(key) for key in keys]
