"""The `setverify` script. `setverify NAME …` is `python -m verify.NAME …`."""

import sys
from importlib import import_module

from propagators.model.errors import unknown
from verify.cli import print_version
from verify.runtime.startup import BAD_INPUT
from verify.runtime.wording import say

COMMANDS = {
    "bc": "Audit, sweep, compare and run propagators; solve, certify and export instances.",
    "solver": "Audit a FlatZinc or MiniZinc solver, with no adapter.",
    "hardness": "Confirm the reductions from 3SAT.",
    "claims": "Check the paper's statements, one by one.",
    "golfers": "Solve the social golfers problem, and rerun the paper's table.",
}
USAGE = "\n".join(
    [
        "Usage: setverify COMMAND [ARGS]...\n",
        "  Check propagators for set and multiset constraints.\n",
        "Options:\n  --version   Show the version and exit.\n  -h, --help  Show this message and exit.\n",
        "Commands:",
        *(f"  {name:10}{purpose}" for name, purpose in COMMANDS.items()),
        "\nExample: setverify bc audit --constraint fc-disjoint --propagator decomposition --expect bc",
    ]
)


def main() -> None:
    if len(sys.argv) < 2:
        say(USAGE)
        sys.exit(BAD_INPUT)
    name, *rest = sys.argv[1:]
    if name in ("-h", "--help"):
        print(USAGE)
    elif name == "--version":
        print_version()
    elif name in COMMANDS:
        import_module(f"verify.{name}.__main__").main(rest)
    else:
        say(f"error: {unknown('command', name, COMMANDS)}")
        sys.exit(BAD_INPUT)


if __name__ == "__main__":
    main()
