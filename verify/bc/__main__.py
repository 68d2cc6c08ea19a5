"""`python -m verify.bc`."""

from collections.abc import Sequence

from verify import cli
from verify.bc.answers import propagate, solve
from verify.bc.audit import audit
from verify.bc.catalogue import list_constraints, schema
from verify.bc.certificates import certify, check
from verify.bc.compare import compare
from verify.bc.export import export
from verify.bc.replay import replay
from verify.bc.sweep import sweep

DEFAULT_COMMAND = "audit"

app = cli.new_app(
    """Check propagators for soundness and bound consistency (BC). With no command, `audit` runs.

    Exit status: 0 all holds, 1 a finding, 2 bad input or usage, 3 undecided.

    \b
    Example:
      setverify bc audit --propagator examples/my_propagator.py:disjoint --constraint disjoint
    """
)
for command in (audit, sweep, replay, compare, propagate, solve, certify, check, export, schema):
    app.command()(command)
app.command("list")(list_constraints)


def main(argv: Sequence[str] | None = None) -> None:
    cli.run(app, "bc", argv, DEFAULT_COMMAND)


if __name__ == "__main__":
    main()
