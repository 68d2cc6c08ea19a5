"""`setverify bc list` and `setverify bc schema`."""

import json

from propagators import CONSTRAINTS, strength
from propagators.formats import Json
from propagators.formats.schema import instance_schema
from propagators.model import KINDS
from propagators.model.catalogue import LIBRARY, Entry
from propagators.model.predicate import SUFFIXES
from propagators.reference import reference_of
from verify import cli
from verify.report.model import Cell, Table
from verify.report.terminal import print_table

# The reference is bound consistent exactly where that takes polynomial time.
_COMPLEXITY = {"bc": "polynomial", "sound": "NP-hard"}


def _library_row(entry: Entry) -> Json:
    """BC is known to be polynomial where a reference reaches it. Of the others, nothing is claimed."""
    constraint, filter = entry.constraint, reference_of(entry.constraint)
    facts = {"complexity": None, "reference": None}
    return {
        "name": constraint.name,
        "family": entry.family,
        "parameters": list(map(str, constraint.parameters)),
        "formula": constraint.summary,
        "source": entry.source,
    } | {
        kind: {"complexity": "polynomial", "reference": strength(constraint, kind), "cost": filter.cost}
        if filter
        else facts
        for kind in constraint.kinds
    }


def _family_table(family: str, rows: list[Json]) -> Table:
    cells: list[list[str | Cell]] = []
    for row in rows:
        facts = row.get("set") or row["multiset"]
        reference = f"{facts['reference']}, {facts['cost']}" if facts["reference"] else "no reference"
        call = f"{row['name']}({', '.join(row['parameters'])})"
        cells.append([call + (" *" if "set" in row and "multiset" in row else ""), row["formula"], reference])
    return Table(f"Family {family}", ["constraint", "meaning", "reference"], cells)


def list_constraints(as_json: cli.Json = False) -> None:
    """List the built-in constraints.

    Each has the complexity of BC, and the strength of its reference propagator.

    \b
    Example:
      setverify bc list
    """
    library = list(map(_library_row, LIBRARY.values()))
    if as_json:
        listed = [
            {"name": name, "formula": row.summary, "reified": [name + suffix for suffix in SUFFIXES]}
            | {
                kind: {"complexity": _COMPLEXITY[strength(row, kind)], "reference": strength(row, kind)}
                for kind in KINDS
            }
            for name, row in CONSTRAINTS.items()
        ]
        print(json.dumps({"constraints": listed, "library": library}))
        return
    rows: list[list[str | Cell]] = [
        [name, row.summary, *(f"{_COMPLEXITY[strength(row, kind)]}, {strength(row, kind)}" for kind in KINDS)]
        for name, row in CONSTRAINTS.items()
    ]
    note = (
        "For each kind: the complexity of bound consistency, then what the reference propagator reaches.\n"
        "NP-hard is meant with k ≥ 1, and with the sizes as part of the input."
    )
    print_table(Table("Family paper", ["name", "for all i < j", "sets", "multisets"], rows, note))
    for family in dict.fromkeys(row["family"] for row in library):
        print_table(_family_table(family, [row for row in library if row["family"] == family]))
    print(
        "Each constraint has the forms NAME_reif and NAME_imp; the paper's are in the family paper-reified.\n"
        "At *, a constraint of the library takes multisets too."
    )


def schema() -> None:
    """Print the JSON Schema of the instance file.

    \b
    Example:
      setverify bc schema > instance.schema.json
    """
    print(json.dumps(instance_schema(), indent=2))
