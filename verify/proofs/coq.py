"""Running Coq on a copy of the development, and what the ties need to talk to it.

A *tie* compares something in the Coq development with its counterpart in Python, on a whole small scope.
Without ties, the theorems could be about something other than our code. Evaluation.v has the Coq side.
"""

import re
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from propagators.model import Bounds, InputError, Var
from verify.engine.subjects.base import Unresponsive
from verify.engine.subjects.one_shot import run_to_end
from verify.runtime.budget import NEVER, Deadline

Interval = tuple[int, int]
Digits = list[int]

SOURCES = Path(__file__).with_name("development")
TIMEOUT = 900.0  # seconds, for one file
_NO_ASSUMPTIONS = "Closed under the global context"
_PREAMBLE = """Require Import Definitions Evaluation {}.
Delimit Scope dec_uint_scope with uint.
Set Printing Depth 100000000.
"""


class Rejected(Exception):
    """Coq did not accept a file. The message has its words."""


def compiler() -> list[str] | None:
    """From version 9 on, Coq is named Rocq, and `coqc` is an optional name for `rocq compile`."""
    return next((words for words in (["coqc"], ["rocq", "compile"]) if shutil.which(words[0])), None)


def need_coq() -> None:
    """Rocq's standard library is a package of its own, and its absence is no fault of the proofs."""
    with tempfile.TemporaryDirectory(prefix="setverify-") as scratch:
        try:
            Coq(Path(scratch), NEVER).run("Library", "From Coq Require Arith.\n")
        except Rejected as trouble:
            raise InputError(
                f"--prove cannot load Coq's standard library, which Rocq 9 has as rocq-stdlib: {trouble}"
            ) from None


@dataclass(frozen=True)
class Coq:
    """`folder` has a copy of the sources, and gets everything that Coq writes."""

    folder: Path
    deadline: Deadline

    def needs(self) -> dict[str, set[str]]:
        """For each file's name, those of the files that it requires."""
        texts = {file.stem: file.read_text() for file in sorted(self.folder.glob("*.v"))}
        return {
            name: set(" ".join(re.findall(r"^Require (.*)\.$", text, re.MULTILINE)).split()) & texts.keys()
            for name, text in texts.items()
        }

    def theorems(self) -> list[str]:
        """The names in the files of statements. The counting checker's belong to no claim of the ledger."""
        texts = (file.read_text() for file in sorted(self.folder.glob("*Theorems.v")))
        return [name for text in texts for name in re.findall(r"^Theorem (\w+)", text, re.MULTILINE)]

    def compile(self, name: str) -> str:
        """Returns what the file prints."""
        if (words := compiler()) is None:
            raise InputError(
                "--prove needs `coqc` or `rocq` on the path; on Debian or Ubuntu: apt-get install coq"
            )
        command = [*words, "-q", "-R", ".", "Setverify", f"{name}.v"]
        try:
            run = run_to_end(command, str(self.folder), TIMEOUT, self.deadline)
        except Unresponsive as trouble:
            raise Rejected(f"on {name}.v, Coq {trouble.reason}") from None
        if run.status:
            raise Rejected(f"Coq rejects {name}.v: {' '.join(run.stderr.split())[-400:] or run.fate}")
        return "\n".join(run.lines)

    def run(self, name: str, text: str) -> str:
        (self.folder / f"{name}.v").write_text(text)
        return self.compile(name)

    def assumptions(self, names: list[str]) -> dict[str, str]:
        """What `Print Assumptions` says of each theorem that has any, such as an axiom or an admitted lemma.

        Each question walks all that a proof uses, so the first is about one term that uses every theorem.
        """
        files = [file.stem for end in ("Theorems", "Examples") for file in self.folder.glob(f"*{end}.v")]
        uses = "".join(f"let used := @{name} in " for name in names)
        text = f"Require Import {' '.join(files)}.\nDefinition every_theorem := {uses}tt.\n"

        def said(asked: list[str]) -> dict[str, str]:
            self.run("Assumptions", text + "".join(f'Redirect "{x}" Print Assumptions {x}.\n' for x in asked))
            found = {name: " ".join((self.folder / f"{name}.out").read_text().split()) for name in asked}
            return {name: words for name, words in found.items() if words != _NO_ASSUMPTIONS}

        together = said(["every_theorem"])
        return together and (said(names) or together)

    def digits(self, name: str, terms: list[str], modules: str = "Filter Constructions") -> list[Digits]:
        """The rows of digits that some terms evaluate to, one after another."""
        queries = "".join(f"Eval vm_compute in printed ({term}).\n" for term in terms)
        output = self.run(name, _PREAMBLE.format(modules) + queries)
        return [list(map(int, row)) for row in re.findall(r"\b1(\d*)%uint", output)]


class Tie(NamedTuple):
    """`difference` names the first case on which Coq and Python differ, if there is one."""

    scope: str
    difference: str = ""


def coq_list(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


def bound_digits(row: Bounds | Var, values: Iterable[int]) -> Digits:
    return [bound.count(v) for v in values for bound in (row.lb, row.ub)]
