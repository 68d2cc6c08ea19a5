"""Running the user's `minizinc` as a compiler, and reading the messages of its `--json-stream`."""

import json
import tempfile
from collections.abc import Mapping, Sequence
from math import inf
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from verify.engine.subjects.one_shot import run_once
from verify.runtime.budget import Deadline

# This built-in configuration has no library of its own, and is there whichever solvers are installed.
STANDARD = ("minizinc", "--solver", "org.minizinc.mzn-fzn")
_TO_STDOUT = ("-c", "--json-stream", "--output-fzn-to-stdout", "--no-output-ozn")


class Frame(NamedTuple):
    """One step of the way from an item to an expression. In a loop, `binding` is such as "i = 2"."""

    file: str
    line: int
    binding: str = ""


class Message(NamedTuple):
    """`kind` is "warning", "trace" or that of an error, such as "type error". Frames go inwards."""

    kind: str
    text: str
    frames: Sequence[Frame] = ()

    def __str__(self) -> str:
        return self.text if self.text.startswith(self.kind) else f"{self.kind}: {self.text}"


class Compiled(NamedTuple):
    """`flatzinc` is None if it failed. `fate` completes "MiniZinc …"."""

    flatzinc: str | None
    messages: Sequence[Message]
    fate: str

    @property
    def error(self) -> Message | None:
        """A crash leaves none."""
        return next((each for each in self.messages if each.kind not in ("warning", "trace")), None)

    @property
    def inconsistency(self) -> Message | None:
        warnings = (each for each in self.messages if each.kind == "warning")
        return next((each for each in warnings if "model inconsistency" in each.text), None)

    @property
    def failure(self) -> str:
        return f"MiniZinc said '{self.error}'" if self.error else f"MiniZinc {self.fate}"


def _frame(step: dict[str, Any]) -> Frame:
    place = step.get("location") or {}
    binding = step["description"] if step.get("isCompIter") else ""
    return Frame(place.get("filename") or "", place.get("firstLine", 0), binding)


def _message(line: str) -> Message:
    try:
        said = json.loads(line, strict=False)
        kind = said.get("what", "error") if said["type"] == "error" else said["type"]
        frames = [frame for step in [*said.get("stack", ()), said] if (frame := _frame(step)).file]
        return Message(kind, " ".join(str(said.get("message", "")).split()), frames)
    except (ValueError, LookupError, TypeError, AttributeError):
        return Message("warning", line)


def compiled(
    argv: Sequence[str], deadline: Deadline, files: Mapping[str, str] = MappingProxyType({})
) -> Compiled:
    """Compile in a scratch folder that holds these texts, by their names. It may raise `OutOfBudget`.

    With no texts it stays in the user's folder, where the solver may be named by a relative path.
    """
    deadline.check()
    with tempfile.TemporaryDirectory(prefix="setverify-") as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        run = run_once([*argv, *_TO_STDOUT], folder if files else None, inf, deadline)
    messages = [_message(line) for line in run.lines if line.startswith('{"type"')]
    lines = [line.rstrip("\n") for line in run.lines if not line.startswith('{"type"')]
    if run.status == 0 and any(line.startswith("solve") or '"solve"' in line for line in lines[::-1]):
        return Compiled("\n".join(lines) + "\n", messages, run.fate)
    return Compiled(None, messages, run.fate if run.status != 0 else "wrote no FlatZinc")
