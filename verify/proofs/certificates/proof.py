"""Checking a refutation, by reverse unit propagation (RUP) alone.

A RUP step follows from the clauses before it, so it is sound whichever deletions a checker honours. A RAT
step is not: dratify keeps a literal whose reason was deleted, and would then take its negation as RAT.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import dratify

from propagators.model import InputError
from propagators.model.errors import excerpt
from verify.runtime.budget import Deadline

_WORD = re.compile(r"d(?=[-+0-9])|\S+")  # `d1 2 0` is a deletion too.
_LITERAL = re.compile(r"[-+]?[0-9]{1,20}")


class _Step(NamedTuple):
    line: int
    deletes: bool
    clause: tuple[int, ...]  # in dratify's numbering


def _words(proof: list[str], deadline: Deadline) -> Iterator[tuple[int, str]]:
    """Each word outside a comment, after the index of its line."""
    for i, entry in enumerate(proof):
        for line in entry.splitlines():
            deadline.check()
            if not line.lstrip().startswith("c"):
                yield from ((i, word) for word in _WORD.findall(line))


def _steps(proof: list[str], variables: int, deadline: Deadline) -> Iterator[_Step]:
    start, deletes = None, False
    clause: list[int] = []
    for i, word in _words(proof, deadline):
        if start is None:
            start, deletes, clause = i, word == "d", []
            if deletes:
                continue
        if not _LITERAL.fullmatch(word):
            raise InputError(f"proof[{i}]: expected a literal, not {excerpt(word)}")
        literal = int(word)
        if abs(literal) > variables:
            raise InputError(f"proof[{i}]: the instance's CNF has no variable {abs(literal)}")
        if literal:
            clause.append(dratify.from_dimacs(literal))
        else:
            yield _Step(start, deletes, tuple(clause))
            start = None
    if start is not None:
        raise InputError(f"proof[{start}]: the clause has no closing 0")


def flaw(proof: list[str], clauses: Iterable[list[int]], variables: int, deadline: Deadline) -> str | None:
    """Why `proof` does not refute `clauses`, or None if it does."""
    try:
        steps = list(_steps(proof, variables, deadline))
    except InputError as error:
        return str(error)
    formula = dratify.CNF(variables)
    for clause in clauses:
        deadline.check()
        formula.add_dimacs(clause)

    def in_time() -> Iterator[tuple[str, tuple[int, ...]]]:
        for step in steps:
            deadline.check()
            yield "d" if step.deletes else "a", step.clause

    checked = dratify.DRATChecker(formula, check_rat=False).check(in_time())
    if checked.ok:
        return None
    if checked.failed_step > 0:
        return f"proof[{steps[checked.failed_step - 1].line}] does not follow by unit propagation"
    return "it never derives the empty clause"
