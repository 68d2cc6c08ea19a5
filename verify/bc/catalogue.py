"""`setverify bc list` and `setverify bc schema`."""

import json

from propagators import CONSTRAINTS, strength
from propagators.formats import Json
from propagators.formats.schema import instance_schema
from propagators.model import KINDS, Constraint
from propagators.model.catalogue import LIBRARY, SETLESS, Entry
from propagators.model.predicate import SUFFIXES
from propagators.reference import reference_of
from verify import cli
from verify.report.model import Table
from verify.report.terminal import print_table

# The reference is bound consistent exactly where that takes polynomial time.
_COMPLEXITY = {"bc": "polynomial", "sound": "NP-hard"}


def _paper_row(constraint: Constraint) -> Json:
    levels = {kind: strength(constraint, kind) for kind in KINDS}
    reified = [constraint.name + suffix for suffix in SUFFIXES]
    facts: Json = {kind: {"complexity": _COMPLEXITY[x], "reference": x} for kind, x in levels.items()}
    return {"name": constraint.name, "formula": constraint.summary, "reified": reified, **facts}


def _library_row(entry: Entry) -> Json:
    """BC is known to be polynomial where a reference reaches it. Of the others, nothing is claimed."""
    constraint, filter = entry.constraint, reference_of(entry.constraint)
    row: Json = {
        "name": constraint.name,
        "family": entry.family,
        "parameters": list(map(str, constraint.parameters)),
        "formula": constraint.summary,
        "source": entry.source,
    }
    for kind in constraint.kinds:
        row[kind] = {"complexity": None, "reference": None}
        if filter:
            row[kind].update(complexity="polynomial", reference=strength(constraint, kind), cost=filter.cost)
    return row


def _library_cells(row: Json) -> list[str]:
    facts = row.get("set") or row["multiset"]
    reference = f"{facts['reference']}, {facts['cost']}" if facts["reference"] else "no reference"
    call = f"{row['name']}({', '.join(row['parameters'])})"
    return [call + (" *" if "set" in row and "multiset" in row else ""), row["formula"], reference]


def list_constraints(as_json: cli.Json = False) -> None:
    """List the built-in constraints.

    Each has the complexity of BC, and the strength of its reference propagator.

    \b
    Example:
      setverify bc list
    """
    entries = sorted(LIBRARY.values(), key=lambda entry: entry.family in SETLESS)
    paper, library = list(map(_paper_row, CONSTRAINTS.values())), list(map(_library_row, entries))
    if as_json:
        print(json.dumps({"constraints": paper, "library": library}))
        return
    rows = [[x["name"], x["formula"], *(", ".join(x[kind].values()) for kind in KINDS)] for x in paper]
    note = (
        "For each kind: the complexity of bound consistency, then what the reference propagator reaches.\n"
        "NP-hard is meant with k ≥ 1, and with the sizes as part of the input."
    )
    print_table(Table("Family paper", ["name", "for all i < j", "sets", "multisets"], rows, note))
    for family in dict.fromkeys(row["family"] for row in library):
        rows = [_library_cells(row) for row in library if row["family"] == family]
        print_table(Table(f"Family {family}", ["constraint", "meaning", "reference"], rows))
    print(
        "Each constraint has the forms NAME_reif and NAME_imp; the paper's are in the family paper-reified.\n"
        "One whose meaning starts with r ↔ or r → is reified already, and has no further form.\n"
        "At *, a constraint of the library takes multisets too."
    )


def schema() -> None:
    """Print the JSON Schema of the instance file.

    \b
    Example:
      setverify bc schema > instance.schema.json
    """
    print(json.dumps(instance_schema(), indent=2))
