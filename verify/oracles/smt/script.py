"""What every SMT-LIB 2 script of an instance has, and the terms that both encoders write."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from propagators.model import Instance
from propagators.model.formula import Key


class Script:
    """The models of `lines` are the instance's solutions. `unknowns` says what each integer stands for."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self._symbols = instance, instance.symbols
        self.lines: list[str] = []
        self.unknowns: dict[str, Key] = {}

    def name_of(self, row: int, cell: int | None) -> str:
        return self._symbols[row] if cell is None else f"{self._symbols[row]}_{cell}"

    def declare(self, row: int, cell: int | None, values: Sequence[int]) -> str:
        name = self.name_of(row, cell)
        self.unknowns[name] = row, cell
        self.lines += [f"(declare-const {name} Int)", f"(assert {one_of(name, values)})"]
        return name


def numeral(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def applied(operator: str, terms: Iterable[str], neutral: str) -> str:
    listed = list(terms)
    return f"({operator} {' '.join(listed)})" if len(listed) > 1 else listed[0] if listed else neutral


def any_of(terms: Iterable[str]) -> str:
    return applied("or", terms, "false")


def one_of(name: str, values: Sequence[int]) -> str:
    """The unknown takes one of the values, which rise."""
    runs = [values]
    if not isinstance(values, range):
        runs = [[v for _, v in run] for _, run in groupby(enumerate(values), lambda item: item[1] - item[0])]
    return any_of(f"(<= {numeral(run[0])} {name} {numeral(run[-1])})" for run in runs)
