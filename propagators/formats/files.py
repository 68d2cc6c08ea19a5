"""Reading instance files, and writing instances, results and assignments as JSON."""

import shlex
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from propagators.formats.general_json import general_from_json, general_to_json
from propagators.formats.jsontext import Json, parse_documents
from propagators.formats.paper_json import name_doubts, paper_from_json, paper_to_json
from propagators.formats.result_json import assignment_to_json, result_to_json
from propagators.formats.text import FileName, decode, read_bytes, source_name
from propagators.model import Assignment, Instance, PaperConstraint, Result
from propagators.model.catalogue import CONSTRAINTS, LIBRARY, ConstraintLike, as_constraint, constraint_named
from propagators.model.errors import InputError, InputWarning, expected, located, unknown
from propagators.model.predicate import SUFFIXES

MAX_VARIABLES = 20_000
MAX_OCCURRENCES = 10_000_000
# From version 2.9 on, MiniZinc flattens only for a solver that is named. Every build has this stand-in.
_FLATTEN = ("minizinc", "-c", "--solver", "org.minizinc.mzn-fzn", "-G", "std")

Own = ConstraintLike | Iterable[ConstraintLike]


def listed(constraints: Own) -> Sequence[ConstraintLike]:
    """One constraint will do for a list of them."""
    is_one = isinstance(constraints, str) or not isinstance(constraints, Iterable)
    return [constraints] if is_one else list(constraints)  # type: ignore[list-item, arg-type]


def instance_from_json(document: object, constraints: Own = ()) -> Instance:
    """The instance that a parsed instance file describes. `constraints` are predicates that it may name."""
    if not isinstance(document, dict) or not isinstance(name := document.get("constraint"), str):
        return paper_from_json(document, MAX_OCCURRENCES)  # It says what is wrong.
    variables = document.get("vars")
    if isinstance(variables, list) and len(variables) > MAX_VARIABLES:
        raise InputError(f"vars: {len(variables):,} variables are past the limit of {MAX_VARIABLES:,}")
    if name in CONSTRAINTS and "args" not in document:
        return paper_from_json(document, MAX_OCCURRENCES)
    own = list(map(as_constraint, listed(constraints)))
    if not isinstance(constraint := constraint_named(name, own), PaperConstraint | None):
        return general_from_json(document, constraint, MAX_OCCURRENCES)
    if "args" not in document:
        return paper_from_json(document, MAX_OCCURRENCES)
    known = [*map(str, own), *LIBRARY]
    for suffix in filter(name.endswith, SUFFIXES):
        forms = (each.removesuffix(suffix) + suffix for each in (*known, *CONSTRAINTS))
        known = [each for each in forms if constraint_named(each, own)]
    cause = f"the paper's {name} takes no args" if name in CONSTRAINTS else unknown("constraint", name, known)
    raise InputError(
        f"{cause} (a predicate of your own must be named too, with --constraint FILE.py:FUNCTION; "
        "a data file never starts code)"
    )


class Contents(NamedTuple):
    """A file's instances, each after the name of the place where it starts.

    For a FlatZinc model, `skipped` counts the constraints that became no instance, by the reason.
    """

    name: str
    instances: list[tuple[str, Instance]]
    is_model: bool
    skipped: Counter[str]
    doubts: list[str]


def _read_model(text: str, name: str, own: Sequence[ConstraintLike], as_spelled: bool) -> Contents:
    from propagators.formats.flatzinc.parsing import parse
    from propagators.formats.flatzinc.reading import instances_in

    instances, skipped = instances_in(parse(text, name), name, own, as_spelled)
    reasons = "; ".join(f"{count:,} {reason}" for reason, count in skipped.most_common(6))
    total = len(instances) + skipped.total()
    said = f"skipped {skipped.total():,} of its {total:,} constraints: {reasons}"
    if not instances:
        raise InputError(f"{name}: no constraint on set variables to take{f'; {said}' if total else ''}")
    return Contents(name, instances, True, skipped, [f"{name}: {said}"] if skipped else [])


def _read_json(text: str, name: str, own: Sequence[ConstraintLike]) -> Contents:
    found = []
    for place, document in parse_documents(text, name):
        is_list = isinstance(document, list)
        for i, item in enumerate(document if is_list else [document], 1):
            with located(where := f"{place}, item {i}" if is_list else place):
                found.append((where, instance_from_json(item, own)))
    if not found:
        raise InputError(f"{name}: empty, with no instance in it")
    return Contents(name, found, False, Counter(), list(name_doubts(found)))


def read_file(
    source: FileName, constraints: Own = (), as_spelled: bool = False, stacklevel: int = 2
) -> Contents:
    """Warns about clashing names and skipped constraints.

    With `as_spelled`, each constraint of a FlatZinc model keeps the name that it has there.
    """
    from propagators.formats.flatzinc.parsing import is_flatzinc  # A subject's process reads no file.

    own, name = list(map(as_constraint, listed(constraints))), source_name(source)
    if name.lower().endswith(".mzn"):
        flat = shlex.join([*_FLATTEN, name, "--fzn", f"{name[:-4]}.fzn"])
        advice = "a MiniZinc model must be flattened first, with its data if it has any"
        raise InputError(f"{name}: {advice}: {flat}")
    data = read_bytes(source)
    # In FlatZinc only comments and strings may have other than ASCII, so a wrong encoding does no harm.
    if is_flatzinc(text := decode(data, name, errors="replace"), name):
        contents = _read_model(text, name, own, as_spelled)
    else:
        contents = _read_json(decode(data, name) if "\ufffd" in text else text, name, own)
    for doubt in contents.doubts:
        warnings.warn(doubt, InputWarning, stacklevel=stacklevel)
    return contents


def read_instances(source: FileName, constraints: Own = ()) -> list[Instance]:
    """Every instance of an instance file or a FlatZinc model, or of standard input for "-"."""
    return [instance for _, instance in read_file(source, constraints, stacklevel=3).instances]


def least_version(instance: Instance) -> int:
    """The first version of findings and of certificates that can hold the instance."""
    return 2 if instance.takes_args else 1


def to_json(item: Instance | Result | Assignment) -> Json:
    """The JSON form, ready for `json.dumps`. An instance has all its defaults spelled out."""
    if isinstance(item, Instance):
        return paper_to_json(item) if item.args is None else general_to_json(item)
    if isinstance(item, Result):
        return result_to_json(item)
    if isinstance(item, Assignment):
        return assignment_to_json(item)
    raise expected("an Instance, a Result or an Assignment", item)
