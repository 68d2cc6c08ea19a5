"""`python -m benchmarks.solvers` prints the tables of docs/solvers.md: each solver's strength on sets."""

import json
import subprocess
import sys
import tempfile

from propagators import instance_from_json
from propagators.model.files import Json, result_from_json
from verify.audit.properties import BC_ONLY

SOLVERS = {"choco": "Choco", "gecode": "Gecode"}
INSTANCES = 500


def _audits(solver: str) -> list[Json]:
    with tempfile.TemporaryDirectory() as folder:
        arguments = f"--propagator {solver} --expect bc --kind set --instances {INSTANCES} --json --findings"
        done = subprocess.run(
            [sys.executable, "-m", "verify.bc", *arguments.split(), folder],
            stdout=subprocess.PIPE,
            check=False,
        )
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
    return finding["property"] in BC_ONLY


def _counterexample(audit: Json) -> str | None:
    for finding in (each for each in audit["findings"] if each["property"] == "complete"):
        instance = instance_from_json(finding["instance"])
        got, right = (result_from_json(finding[key], instance) for key in ("got", "right"))
        pairs = [*zip(instance.labels, got.rows, right.rows, strict=False), ("k", got.k, right.k)]
        parts = (
            ["failed"]
            if right.failed
            else [f"{name} = {true}" for name, theirs, true in pairs if theirs != true]
        )
        return f"`{str(instance).partition(': ')[2]}` | `{', '.join(parts)}`"
    return None


def main() -> None:
    rows = list(zip(*map(_audits, SOLVERS), strict=True))
    print(f"| constraint | {' | '.join(SOLVERS.values())} |\n|---|---|---|")
    for row in rows:
        print(f"| `{row[0]['constraint']}` | {' | '.join(map(_strength, row))} |")
    print("\n| constraint | solver | given | BC gives, and the solver does not |\n|---|---|---|---|")
    for row in rows:
        examples = dict(zip(SOLVERS.values(), map(_counterexample, row), strict=True))
        for name, example in (
            {"both": examples["Choco"]} if len(set(examples.values())) == 1 else examples
        ).items():
            if example:
                print(f"| `{row[0]['constraint']}` | {name} | {example} |")


if __name__ == "__main__":
    main()
