"""Why a bound moves, or why there is no solution, as a sentence in the user's names.

Reasons are for people. No verdict rests on one.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from propagators.model import Instance, Multiset, Result
from verify.runtime.wording import listed

MOST_LISTED = 8  # names or values; a longer list is cut to its first few
MOST_CLAUSES = 3  # on one sort of move in a sentence; more are summed up in one
SHORTEST_RUN = 5  # of consecutive values, to be written as 1..5

Bound = Literal["lb", "ub"]


class Move(NamedTuple):
    """One bound of a row comes to have so many `copies` of each of the `values`."""

    row: int
    bound: Bound
    values: frozenset[int]
    copies: int


class Reason(NamedTuple):
    """The `moves` follow `because`, which is a clause to stand after "since". With no moves, it is a failure.

    If it counts, the `rows` and `values` are its Hall set. Otherwise they are empty.
    """

    moves: Sequence[Move]
    because: str
    rows: Sequence[int] = ()
    values: frozenset[int] = frozenset()


def missed(reasons: Iterable[Reason], got: Result) -> list[Reason]:
    """The reasons for just the moves, or the failure, that a subject's answer lacks."""
    if got.failed:
        return []
    domains, left = got.domains, []
    for reason in reasons:
        moves = []
        for row, bound, values, copies in reason.moves:
            count, sign = getattr(domains[row], bound).count, 1 if bound == "ub" else -1
            if lacking := frozenset(v for v in values if sign * (count(v) - copies) > 0):
                moves.append(Move(row, bound, lacking, copies))
        if moves or not reason.moves:
            left.append(reason._replace(moves=moves))
    return left


class Words:
    """The parts of sentences on one instance. Long lists are shortened."""

    def __init__(self, instance: Instance) -> None:
        labels, length = instance.labels, len(instance.vars)
        self._names = [x.replace("\n", "\\n") for x in labels[:length]]
        self._names += [f"the {label}" for label in labels[length:]]

    def names(self, rows: Collection[int]) -> str:
        """As in "A, B and the union"."""
        return listed(shortened([(self._names[row], 1) for row in sorted(rows)]))

    def subject(self, rows: Collection[int], one: str, several: str) -> str:
        """The names, and the form of a verb that agrees with them."""
        return f"{self.names(rows)} {one if len(rows) == 1 else several}"

    def sentence(self, reason: Reason) -> str:
        """As in "7 leaves C, since A and B need 4 values and have only {1, 2, 5, 7}"."""
        sorts: dict[tuple[Bound, int], dict[frozenset[int], list[int]]] = {}
        for row, bound, values, copies in sorted(reason.moves, key=lambda move: (move.bound, move.row)):
            sorts.setdefault((bound, copies), {}).setdefault(values, []).append(row)
        clauses = []
        for sort, rows_of in sorts.items():
            if len(rows_of) <= MOST_CLAUSES:
                clauses += [self._clause(*sort, *each) for each in rows_of.items()]
            else:
                every_row = [row for rows in rows_of.values() for row in rows]
                clauses.append(self._clause(*sort, frozenset[int]().union(*rows_of), every_row, some=True))
        if len(clauses) > MOST_LISTED:
            clauses[MOST_LISTED - 1 :] = ["further counts move"]
        return f"{', and '.join(clauses) or 'There is no solution'}, since {reason.because}"

    def _clause(
        self, bound: Bound, copies: int, values: frozenset[int], rows: list[int], some: bool = False
    ) -> str:
        what = f"values from {braced(values)}" if some else listed(_pieces(Multiset(values)))
        if copies == (bound == "lb"):
            verb = ("join" if bound == "lb" else "leave") + "s" * (len(values) == 1)
            return f"{what} {verb} {self.names(rows)}"
        limit = f"at {'least' if bound == 'lb' else 'most'} {copies_of(copies)}"
        return f"{self.subject(rows, 'has', 'have')} {limit} {what}"


def braced(values: Iterable[int]) -> str:
    """A set or a multiset, as in "{1, 1, 3..9}"."""
    pieces = _pieces(Multiset(values))
    return "{" + (listed(pieces) if pieces and pieces[-1].endswith("more") else ", ".join(pieces)) + "}"


def copies_of(count: int) -> str:
    return f"{count:,} {'copy' if count == 1 else 'copies'} of"


def _pieces(values: Multiset) -> list[str]:
    pieces, counts = [], enumerate(sorted(values.counts().items()))
    for (_, copies), group in groupby(counts, key=lambda each: (each[1][0] - each[0], each[1][1])):
        run = [v for _, (v, _) in group]
        if copies == 1 and len(run) >= SHORTEST_RUN:
            pieces.append((f"{run[0]}..{run[-1]}", len(run)))
        else:
            pieces += [(str(v if copies == 1 else values.only({v})).strip("{}"), 1) for v in run]
    return shortened(pieces)


def shortened(pieces: Sequence[tuple[str, int]]) -> list[str]:
    """Each piece comes with the number of things that it stands for."""
    shown = len(pieces) if len(pieces) <= MOST_LISTED else MOST_LISTED - 3
    more = sum(count for _, count in pieces[shown:])
    return [text for text, _ in pieces[:shown]] + [f"{more:,} more"] * bool(more)
