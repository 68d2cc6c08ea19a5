"""How a model gets to a solver: its language, the command, and the writer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from propagators.formats.flatzinc.writing import FlatZincWriter
from propagators.formats.minizinc.writing import MiniZincWriter
from propagators.formats.writer import Writer
from propagators.model import Instance
from propagators.model.domains import Domain
from propagators.model.signature import Type
from verify.engine.subjects.base import Forbidding, Sort
from verify.engine.subjects.blackbox.forbidding import forbid
from verify.engine.subjects.process import command_words

Language = Literal["flatzinc", "minizinc"]


@dataclass(frozen=True)
class Route:
    """How a model gets to a solver. With `std` and `nosets`, MiniZinc decomposes the globals and the sets.

    No option gives the solver's `sort`. Probes find it out before an audit, and a finding's file keeps it.
    """

    language: Language
    std: bool = False
    nosets: bool = False
    sort: Sort = "all"

    def flags(self, name: str) -> list[str]:
        """The options of `setverify solver` that name this solver."""
        switches = [flag for flag, is_on in (("--std", self.std), ("--nosets", self.nosets)) if is_on]
        return [f"--{self.language}", name, *switches]

    def command(self, name: str) -> list[str]:
        """The words that start the solver."""
        if self.language == "flatzinc":
            return command_words(name, "--flatzinc")
        return ["minizinc", "--solver", name, *(["-G", "std"] if self.std else [])]

    def argv(self, name: str) -> list[str]:
        """The command that lists all the solutions of an instance, without the model's file."""
        return [*self.command(name), *["-a"] * (self.sort != "bare")]

    def argv_for_model(self, name: str, suffix: str, asks_all: bool) -> list[str]:
        """The command for a whole model. MiniZinc prints values, in place of the model's own output item."""
        return [*self.command(name), *["--output-mode", "dzn"] * (suffix == ".mzn"), *["-a"] * asks_all]

    def writer(self, instance: Instance, search: int, forbidding: Forbidding | None = None) -> Writer:
        """The instance's model. It raises `CannotState` if the language has no words for that."""
        writer = self._writer_class.of(instance, search)
        if forbidding is not None:
            forbid(writer, forbidding)
        return self._prepared(writer)

    def blank(self, names: Sequence[str], types: Sequence[Type], domains: Sequence[Domain]) -> Writer:
        """A model with these variables, and no constraint yet."""
        return self._prepared(self._writer_class(names, types, domains))

    @property
    def _writer_class(self) -> type[Writer]:
        return FlatZincWriter if self.language == "flatzinc" else MiniZincWriter

    def _prepared(self, writer: Writer) -> Writer:
        if self.nosets:
            writer.preamble.insert(0, 'include "nosets.mzn";')
        return writer
