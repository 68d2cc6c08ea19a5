"""The `setverify` script. `setverify NAME …` is `python -m verify.NAME …`."""

import os
import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from propagators.model.errors import unknown
from verify.cli import CONTEXT, print_version
from verify.runtime.startup import BAD_INPUT
from verify.runtime.wording import say

COMMANDS = {
    "bc": "Audit, sweep, compare and run propagators; solve, certify and export instances.",
    "solver": "Audit a FlatZinc or MiniZinc solver, with no adapter.",
    "model": "Judge a solver's answer to your own model, and shrink a wrong one.",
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


class _Commands(TyperGroup):
    """The commands as Typer completes them. Each is imported only once it has been typed in full."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if args[0] in COMMANDS:
            module = import_module(f"verify.{args[0]}.__main__")
            command: Any = typer.main.get_command(module.app)
            if default := getattr(module, "DEFAULT_COMMAND", None):
                command.params += [x for x in command.commands[default].params if x.opts[0].startswith("-")]
            self.add_command(command, args[0])
        return super().resolve_command(ctx, args)


def _serve_the_shell() -> None:
    """Typer reads the request from the environment, and prints a completion script or the candidates."""
    app = typer.Typer(cls=_Commands, context_settings=CONTEXT)
    for name, purpose in COMMANDS.items():
        app.command(name, help=purpose)(lambda: None)

    @app.callback()
    def options(version: Annotated[bool, typer.Option("--version")] = False) -> None: ...

    group = typer.main.get_command(app)
    group.params = [each for each in group.params if each.name == "version"]  # Typer adds two that we lack.
    group(prog_name="setverify")


def main() -> None:
    if os.environ.get("_SETVERIFY_COMPLETE"):
        _serve_the_shell()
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
