"""Reading instance files, and writing instances, results and assignments as JSON."""

import shlex
import warnings
from collections.abc import Iterable, Sequence

from propagators.model.catalogue import CONSTRAINTS, LIBRARY, ConstraintLike, as_constraint, general_named
from propagators.model.errors import InputError, InputWarning, expected, located, unknown
from propagators.model.general_json import general_from_json, general_to_json
from propagators.model.instance import Instance
from propagators.model.jsontext import Json, read_documents
from propagators.model.names import name_doubts
from propagators.model.paper_json import paper_from_json, paper_to_json
from propagators.model.result import Assignment, Result
from propagators.model.result_json import assignment_to_json, result_to_json
from propagators.model.text import Source, decode, read_bytes, source_name

MAX_VARIABLES = 20_000
MAX_OCCURRENCES = 10_000_000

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
    if (constraint := general_named(name, own)) is not None:
        return general_from_json(document, constraint, MAX_OCCURRENCES)
    if "args" not in document:
        return paper_from_json(document, MAX_OCCURRENCES)
    known = [*map(str, own), *LIBRARY]
    cause = f"the paper's {name} takes no args" if name in CONSTRAINTS else unknown("constraint", name, known)
    raise InputError(
        f"{cause} (a predicate of your own must be named too, with --constraint FILE.py:FUNCTION; "
        "a data file never starts code)"
    )


def _read_flatzinc(
    source: Source, own: Sequence[ConstraintLike], stacklevel: int
) -> list[tuple[str, Instance]]:
    from propagators.model.flatzinc.reading import read_model  # The parser takes a while to load.

    name = source_name(source)
    # Only comments and strings may have other than ASCII, so a wrong encoding does no harm.
    model = read_model(decode(read_bytes(source), name, errors="replace"), name, own)
    reasons = "; ".join(f"{count:,} {reason}" for reason, count in model.skipped.most_common(6))
    total = len(model.instances) + model.skipped.total()
    skipped = f"skipped {model.skipped.total():,} of its {total:,} constraints: {reasons}"
    if not model.instances:
        raise InputError(f"{name}: no constraint on set variables to take{f'; {skipped}' if total else ''}")
    if model.skipped:
        warnings.warn(f"{name}: {skipped}", InputWarning, stacklevel=stacklevel)
    return model.instances


def read_located(source: Source, constraints: Own = (), stacklevel: int = 2) -> list[tuple[str, Instance]]:
    """Every instance of a file, after the name of the place where it starts. Warns about clashing names."""
    found, own = [], list(map(as_constraint, listed(constraints)))
    name = source_name(source)
    if name.lower().endswith(".mzn"):
        flat = shlex.join(["minizinc", "-c", "-G", "std", name, "--fzn", f"{name[:-4]}.fzn"])
        raise InputError(
            f"{name}: a MiniZinc model must be flattened first, with its data if it has any: {flat}"
        )
    if name.lower().endswith(".fzn"):
        return _read_flatzinc(source, own, stacklevel + 1)
    for place, document in read_documents(source):
        items = (
            [(f"{place}, item {i}", x) for i, x in enumerate(document, 1)]
            if isinstance(document, list)
            else [(place, document)]
        )
        for where, item in items:
            with located(where):
                found.append((where, instance_from_json(item, own)))
    if not found:
        raise InputError(f"{source_name(source)}: empty, with no instance in it")
    for doubt in name_doubts(found):
        warnings.warn(doubt, InputWarning, stacklevel=stacklevel)
    return found


def read_instances(source: Source, constraints: Own = ()) -> list[Instance]:
    """Every instance of a `.json`, `.jsonl` or `.fzn` file, or of standard input for "-"."""
    return [instance for _, instance in read_located(source, constraints, stacklevel=3)]


def to_json(item: Instance | Result | Assignment) -> Json:
    """The JSON form, ready for `json.dumps`. An instance has all its defaults spelled out."""
    if isinstance(item, Instance):
        return paper_to_json(item) if item.args is None else general_to_json(item)
    if isinstance(item, Result):
        return result_to_json(item)
    if isinstance(item, Assignment):
        return assignment_to_json(item)
    raise expected("an Instance, a Result or an Assignment", item)
