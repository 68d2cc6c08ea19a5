"""A whole model as it is written, in FlatZinc or in MiniZinc.

That is what a solver gets, and what is shrunk.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory


@dataclass(frozen=True, eq=False)
class Written(ABC):
    """Messages call it by `name`. It has `files` for as long as it is the user's own, unchanged."""

    name: str
    files: Sequence[Path] = field(default=(), kw_only=True)

    @property
    @abstractmethod
    def suffix(self) -> str:
        """The ending of its file's name, which also says its language."""

    @cached_property
    @abstractmethod
    def text(self) -> str:
        """The model as one file that stands alone."""

    @cached_property
    @abstractmethod
    def size(self) -> tuple[int, ...]:
        """What shrinking lessens. It starts with the number of constraints."""

    @cached_property
    @abstractmethod
    def features(self) -> frozenset[str]:
        """The names of the constraints and operators that it uses."""

    @abstractmethod
    def declares(self, name: str) -> bool: ...

    @contextmanager
    def on_disk(self) -> Iterator[Sequence[Path]]:
        if self.files:
            yield self.files
            return
        with TemporaryDirectory(prefix="setverify-") as scratch:
            (file := Path(scratch, f"model{self.suffix}")).write_text(self.text, encoding="utf-8")
            yield [file]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Written) and (self.text, self.files) == (other.text, other.files)

    def __hash__(self) -> int:
        return hash(self.text)
