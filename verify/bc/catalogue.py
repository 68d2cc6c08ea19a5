"""`setverify bc list` and `setverify bc schema`."""

import json

from propagators import CONSTRAINTS, strength
from propagators.model import KINDS
from propagators.model.catalogue import LIBRARY
from propagators.model.schema import instance_schema
from verify import cli
from verify.report.model import Cell, Table
from verify.report.terminal import print_table

# The reference is bound consistent exactly where that takes polynomial time.
_COMPLEXITY = {"bc": "polynomial", "sound": "NP-hard"}


def list_constraints(as_json: cli.Json = False) -> None:
    """List the constraints, with the complexity of BC and the reference's strength.

    \b
    Example:
      setverify bc list
    """
    if as_json:
        listed = [
            {"name": name, "formula": row.formula}
            | {
                kind: {"complexity": _COMPLEXITY[strength(row, kind)], "reference": strength(row, kind)}
                for kind in KINDS
            }
            for name, row in CONSTRAINTS.items()
        ]
        library = [
            {"name": name, "parameters": list(map(str, each.parameters)), "formula": each.formula}
            for name, each in LIBRARY.items()
        ]
        print(json.dumps({"constraints": listed, "library": library}))
        return
    rows: list[list[str | Cell]] = [
        [name, row.formula, *(f"{_COMPLEXITY[strength(row, kind)]}, {strength(row, kind)}" for kind in KINDS)]
        for name, row in CONSTRAINTS.items()
    ]
    note = "For each kind: the complexity of bound consistency, then what the reference propagator reaches."
    print_table(Table("Constraints", ["name", "for all i < j", "sets", "multisets"], rows, note))
    rows = [[name, ", ".join(map(str, each.parameters)), each.formula] for name, each in LIBRARY.items()]
    note = "Each has the forms NAME_reif and NAME_imp, and none has a reference propagator."
    print_table(Table("Library", ["name", "parameters", "meaning"], rows, note))


def schema() -> None:
    """Print the JSON Schema of the instance file.

    \b
    Example:
      setverify bc schema > instance.schema.json
    """
    print(json.dumps(instance_schema(), indent=2))
