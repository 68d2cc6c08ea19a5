"""`python -m benchmarks.solvers [library|paper]` prints the tables of docs/solvers.md."""

import json
import subprocess
import sys
import tempfile

from propagators import instance_from_json
from propagators.formats import Json
from propagators.formats.result_json import result_from_json
from propagators.model.catalogue import LIBRARY
from verify.engine.judging.properties import PRUNING

SOLVERS = {"choco": "Choco", "gecode": "Gecode"}
INSTANCES, LIBRARY_INSTANCES = 500, 300
SWEEP_SECONDS = 15
FORMS = ("", "_reif", "_imp")


def _run(solver: str, command: str, level: str = "bc") -> list[Json]:
    with tempfile.TemporaryDirectory() as folder:
        arguments = f"{command} --propagator {solver} --expect {level} --kind set --json --findings".split()
        done = subprocess.run(
            [sys.executable, "-m", "verify.bc", *arguments, folder],
            capture_output=True,
            text=True,
            check=False,
        )
    if not done.stdout:
        sys.exit(done.stderr)
    audits: list[Json] = json.loads(done.stdout)["audits"]
    return audits


def _strength(audit: Json) -> str:
    if audit["verdict"] != "fail":
        return "BC" if audit["verdict"] == "pass" else str(audit["verdict"])
    findings = audit["findings"]
    if faults := sorted({each["property"] for each in findings if not _is_weakness(each)}):
        return "not " + ", ".join(faults)
    return (
        f"misses {audit['missed']['complete']:.1%}" if audit["missed"]["complete"] else "BC only at the root"
    )


def _is_weakness(finding: Json) -> bool:
    """Whether it shows only missed pruning."""
    if finding["property"] == "stateful":
        return bool(finding["message"].startswith(("pruned less", "did not fail")))
    return finding["property"] in PRUNING


def _missed_pruning(audit: Json) -> Json | None:
    return next((each for each in audit["findings"] if each["property"] == "complete"), None)


def _counterexample(solver: str, audit: Json) -> str | None:
    """A smallest one, by sweeping the scope of the audit's own finding; or that finding, marked †."""
    if not (found := _missed_pruning(audit)):
        return None
    instance = instance_from_json(found["instance"])
    scope = f"{len(instance.vars)}x{len(instance.values)}"
    (swept,) = _run(
        solver, f"sweep --constraint {audit['constraint']} --scope {scope} --budget {SWEEP_SECONDS}"
    )
    smallest = _missed_pruning(swept)
    found = smallest or found
    instance = instance_from_json(found["instance"])
    got, right = (result_from_json(found[key], instance) for key in ("got", "right"))
    pairs = [*zip(instance.labels, got.rows, right.rows, strict=False), ("k", got.k, right.k)]
    parts = (
        ["failed"] if right.failed else [f"{name} = {true}" for name, theirs, true in pairs if theirs != true]
    )
    return f"`{str(instance).partition(': ')[2]}`{'' if smallest else ' †'} | `{', '.join(parts)}`"


def _library_cells(solver: str) -> tuple[dict[str, str], list[Json]]:
    """A cell for each constraint that the solver has, and the findings that are more than weakness."""
    audit, cells, faults = f"audit --instances {LIBRARY_INSTANCES}", {}, []
    for each in _run(solver, f"{audit} --family library", "sound"):
        missed = each["missed"]["complete"]
        words = [f"{missed:.1%}" if missed else "BC"] if each["instances"] else []
        words += ["†"] if each["findings"] else [] if each["verdict"] == "pass" else [each["verdict"]]
        cells[each["constraint"]] = " ".join(words)
        faults += each["findings"]
    with_integers = [
        form.name
        for entry in LIBRARY.values()
        for form in entry.forms
        if cells.get(form.name) == "BC"
        and any(each.is_variable and not each.holds_sets for each in form.signature("set"))
    ]
    for each in _run(solver, f"{audit} --constraint {' --constraint '.join(with_integers)}", "hybrid"):
        if not each["missed"]["complete"]:
            cells[each["constraint"]] = "hybrid"
    return cells, faults


def library_tables() -> None:
    cells, faults = zip(*map(_library_cells, SOLVERS), strict=True)
    header = [f"`{form}`" if form else name for name in SOLVERS.values() for form in FORMS]
    print(f"| constraint | {' | '.join(header)} |\n|{'---|' * (len(header) + 1)}")
    for name in LIBRARY:
        if any(name in each for each in cells):
            print(f"| `{name}` | {' | '.join(x.get(name + form, '–') for x in cells for form in FORMS)} |")
    print("\n| solver | not | shrunk case | the solver |\n|---|---|---|---|")
    for solver, found in zip(SOLVERS.values(), faults, strict=True):
        for each in found:
            case = str(instance_from_json(each.get("given", each["instance"]))).replace("|", "\\|")
            print(f"| {solver} | {each['property']} | `{case}` | {each['message']} |")
    print()


def paper_tables() -> None:
    rows = list(zip(*(_run(solver, f"audit --instances {INSTANCES}") for solver in SOLVERS), strict=True))
    print(f"| constraint | {' | '.join(SOLVERS.values())} |\n|---|---|---|")
    for row in rows:
        print(f"| `{row[0]['constraint']}` | {' | '.join(map(_strength, row))} |")
    print("\n| constraint | solver | given | BC gives, and the solver does not |\n|---|---|---|---|")
    for row in rows:
        examples = dict(zip(SOLVERS.values(), map(_counterexample, SOLVERS, row), strict=True))
        for name, example in (
            {"both": examples["Choco"]} if len(set(examples.values())) == 1 else examples
        ).items():
            if example:
                print(f"| `{row[0]['constraint']}` | {name} | {example} |")


if __name__ == "__main__":
    if sys.argv[1:] != ["paper"]:
        library_tables()
    if sys.argv[1:] != ["library"]:
        paper_tables()
