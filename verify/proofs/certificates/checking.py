"""Evidence for an instance's bound-consistent result, and checking it with no solver and no propagator.

Where counting can decide the instance, the evidence is the counting oracle's, and its checker is asked.

Otherwise, *supports* are solutions that reach every bound that stays, so nothing more can be pruned. The
*proof* is a DRUP refutation of "some solution breaks a bound", so nothing was pruned wrongly. What is still
trusted is that the CNF, rebuilt here from the instance, has a model for every solution. For a user's
constraint, that includes their formula, from which the CNF is made.
"""

from typing import Any, NamedTuple

from msgspec import Struct, to_builtins

from propagators.formats import Json, instance_from_json, to_json
from propagators.formats.files import Own, least_version
from propagators.formats.jsontext import check_format, shaped
from propagators.formats.result_json import assignment_from_json, result_from_json
from propagators.model import Assignment, InputError, Instance, Result, satisfies
from propagators.model.errors import located
from propagators.model.hull import hull_of
from verify.engine.judging.extras_check import lost_solution, users_formula
from verify.oracles import encodable
from verify.oracles.counting.checker import Refused
from verify.oracles.counting.oracle import view_of
from verify.oracles.sat.encoders import encoding_of
from verify.proofs.certificates.proof import flaw
from verify.report.text import named_rows
from verify.runtime.budget import NEVER, Deadline
from verify.runtime.wording import counted

# A refutation has version 1 for one of the paper's instances, and 2 for a general one. Version 3 counts.
FORMAT, VERSION = "setverify-certificate", 3
_ENCODING = "the CNF encoding"


def trusted_for(document: Any, instance: Instance) -> list[str]:
    """What a certificate for the instance does not show."""
    return [] if document["version"] == VERSION else [_ENCODING, *filter(None, [users_formula(instance)])]


class CountingCertificate(NamedTuple):
    instance: Instance
    result: Result
    evidence: Any

    @property
    def contents(self) -> str:
        return "a counting argument"

    def to_json(self) -> Json:
        parts = {"instance": to_json(self.instance), "result": to_json(self.result)}
        return {"format": FORMAT, "version": VERSION, **parts, "counting": to_builtins(self.evidence)}


class Certificate(NamedTuple):
    instance: Instance
    result: Result
    supports: list[Assignment]
    proof: list[str]

    @property
    def contents(self) -> str:
        return f"{counted(len(self.supports), 'support')} and {counted(len(self.proof), 'proof line')}"

    def to_json(self) -> Json:
        formula = users_formula(self.instance)
        return {
            "format": FORMAT,
            "version": least_version(self.instance),
            **({"trusted": [_ENCODING, formula]} if formula else {}),
            "instance": to_json(self.instance),
            "result": to_json(self.result),
            "supports": list(map(to_json, self.supports)),
            "proof": self.proof,
        }


class _File(Struct):
    version: int
    instance: Any
    result: Any
    supports: list[Any] = []
    proof: list[str] = []
    counting: Any = None


def instance_in(document: object, own: Own = ()) -> Instance:
    """A file that is no certificate, or whose instance is invalid, raises `InputError`."""
    check_format(document, FORMAT, VERSION)
    raw = shaped(document, _File)
    with located("instance"):
        return encodable(instance_from_json(raw.instance, own))


def objection(document: object, deadline: Deadline = NEVER, own: Own = ()) -> str | None:
    """Why a parsed certificate file does not hold, or None if it does. It raises what `instance_in` does."""
    instance, raw = instance_in(document, own), shaped(document, _File)
    try:
        with located("result"):
            result = result_from_json(raw.result, instance)
        if raw.version == VERSION:
            with located("counting"):
                return _against_counting(instance, result, raw.counting, deadline)
        with located("supports"):
            supports = list(map(assignment_from_json, raw.supports))
    except InputError as error:
        return str(error)
    if reason := _against_supports(instance, result, supports, deadline):
        return reason
    if (lost := lost_solution(instance, result, supports, deadline)) is not None:
        return f"by the predicate, the result has lost the solution {named_rows(instance, lost.values)}"
    return _against_proof(instance, result, raw.proof, deadline)


def _against_counting(instance: Instance, result: Result, evidence: object, deadline: Deadline) -> str | None:
    view = view_of(instance)
    try:
        shown = view.check(shaped(evidence, view.evidence_type), deadline)
    except Refused as reason:
        return f"counting: {reason}"
    return (
        None
        if shown == result
        else f"the counting shows other bounds for {_first_difference(instance, shown, result)}"
    )


def _first_difference(instance: Instance, shown: Result, stated: Result) -> str:
    rows = zip(instance.labels, shown.domains, stated.domains, strict=False)
    return next((label for label, ours, theirs in rows if ours != theirs), "the result")


def _against_supports(
    instance: Instance, result: Result, supports: list[Assignment], deadline: Deadline
) -> str | None:
    if not result.decided:
        return f"result: {result.status} is not an answer"
    for i, support in enumerate(supports):
        deadline.check()
        if not satisfies(instance, support):
            return f"supports[{i}] is not a solution of the instance"
        if not result.admits(support):
            return f"supports[{i}] is a solution that the result has lost"
    reached = hull_of(instance, [support.values for support in supports])
    if reached == result:
        return None
    return f"no support reaches a bound of {_first_difference(instance, reached, result)}"


def _against_proof(instance: Instance, result: Result, proof: list[str], deadline: Deadline) -> str | None:
    encoding = encoding_of(instance, deadline)
    outside = encoding.outside(result)
    clauses = [*encoding.cnf.clauses, outside]
    reason = flaw(proof, clauses, encoding.cnf.variables, deadline)
    return reason and f"the proof does not show that the pruning is sound: {reason}"
