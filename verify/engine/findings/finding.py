"""A finding as a file, which one command replays."""

import hashlib
import json
import shlex
import shutil
import sys
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import NamedTuple

from propagators.formats import Json, to_json
from propagators.formats.files import least_version
from propagators.formats.flatzinc.names import posted_name
from propagators.formats.paper_json import stored_rows
from propagators.model import Instance
from propagators.model.catalogue import is_users_code
from propagators.model.predicate import predicate_in
from verify.engine.findings.other_order import Agreement
from verify.engine.findings.reproducer import reproducer, reproducer_beside
from verify.engine.generation.case import Case, Step, depth_of
from verify.engine.judging.properties import ORACLES_DISAGREE, Exchange, Expectation, Violation
from verify.engine.subjects.spec import SubjectSpec
from verify.runtime.files import write_whole
from verify.runtime.predicates import named_function

# Version 2 adds instances with `args`, their `predicates`, the level "hybrid", and solvers as subjects.
# Version 3 adds steps that narrow a size or go to a depth. A finding is written in the least version that
# can hold it, so that an earlier release can replay it.
FORMAT, VERSION = "setverify-finding", 3
ONCE = "(once: it did not happen when tried again)"


class Repeats(NamedTuple):
    """The case was tried again `tries` times, and `shown` of them showed the fault."""

    shown: int = 0
    tries: int = 0

    @property
    def every_time(self) -> bool:
        return self.shown == self.tries > 0


def _bc_command() -> list[str]:
    """Words that start this very installation, whether or not its environment is activated."""
    script = shutil.which("setverify")
    if script and Path(script).parent == Path(sys.executable).parent:
        return ["setverify", "bc"]
    return [sys.executable, "-m", "verify.bc"]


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
class Finding:
    """A violation, from the moment that it is seen. `note` says what went wrong while it was shrunk."""

    violation: Violation
    spec: SubjectSpec
    expectation: Expectation
    found_after: int  # instances
    repeats: Repeats = Repeats()  # noqa: RUF009
    shrunk: bool = False
    note: str = ""
    file: Path | None = None
    other_order: Agreement | None = None

    @property
    def convicts(self) -> bool:
        """Whether it shows the subject to be wrong. If not, it is a *suspect*, and leaves the audit open."""
        return self.violation.confirmed and self.violation.property != ORACLES_DISAGREE

    @property
    def message(self) -> str:
        (shown, tries), message = self.repeats, self.violation.message
        if self.other_order is not None:
            message += f", but agrees with the {self.other_order.order} order on sets"
        rarity = f"(intermittent: {shown:,} of {tries:,} more tries)" if shown else ONCE
        return message if shown == tries else f"{message} {rarity}"

    @property
    def replay(self) -> str | None:
        if self.file is None:
            return None
        sources = own_predicates(self.violation.case).values()
        flags = [*(word for source in sources for word in ("--constraint", source)), *self.spec.flags]
        return shlex.join([*_bc_command(), "replay", str(self.file), *flags])

    @property
    def reproducer(self) -> Path | None:
        """For a solver's finding, a model that stands alone."""
        route = self.spec.route
        return None if self.file is None or route is None else reproducer_beside(self.file, route)

    @property
    def posted_as(self) -> str | None:
        """The constraint's name in the model, if that is FlatZinc."""
        route, constraint = self.spec.route, self.violation.case.instance.constraint
        return posted_name(constraint) if route is not None and route.language == "flatzinc" else None

    def to_json(self) -> Json:
        seen, case, spec = self.violation, self.violation.case, self.spec
        optional = {"got": seen.got, "right": seen.right, "lost": seen.lost, "invented": seen.invented()}
        document = {
            **header(case, self.expectation, spec.route is not None),
            "property": seen.property,
            "message": self.message,
            **case_to_json(case),
            "given": to_json(seen.given) if seen.given != case.instance else None,
            **{key: to_json(item) for key, item in optional.items() if item is not None},
            "stderr": seen.stderr or None,
            "sequence": list(map(_exchange_to_json, seen.sequence)) or None,
            "subject": {"name": spec.name, "is_command": spec.is_command, "timeout": spec.timeout}
            | ({"route": asdict(spec.route)} if spec.route else {}),
            "posted_as": self.posted_as,
            "expect": self.expectation.strength,
            "require": sorted(self.expectation.required) or None,
            "repeats": self.repeats._asdict(),
            "shrunk": self.shrunk,
            "note": self.note or None,
            "other_order": self.other_order and self.other_order._asdict(),
            "found_after": self.found_after,
            "file": self.file and str(self.file),
            "reproducer": self.reproducer and str(self.reproducer),
            "replay": self.replay,
        }
        return {key: value for key, value in document.items() if value is not None}

    def file_in(self, folder: Path) -> Path:
        """Its name comes from its content, so that no other finding is overwritten."""
        document, instance = self.to_json(), self.violation.case.instance
        identity = [
            document.get(key) for key in ("instance", "steps", "before", "subject", "expect", "require")
        ]
        digest = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:8]
        return folder / f"{instance.target.key}-{self.violation.property}-{digest}.json"

    def saved_as(self, file: Path) -> "Finding":
        lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in self.to_json().items()]
        write_whole(file, "{\n" + ",\n".join(lines) + "\n}\n", make_folder=True)
        saved, seen, spec = replace(self, file=file), self.violation, self.spec
        if spec.route is not None and (model := saved.reproducer) is not None:
            write_whole(model, reproducer(seen, self.message, spec.name, spec.route, model))
        return saved
