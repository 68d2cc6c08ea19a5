"""The seventeen reductions, each named after the constraint that it builds."""

from collections.abc import Callable
from dataclasses import dataclass

from propagators.model import InputError
from propagators.model.errors import unknown
from reductions.as_printed import theorem_2, theorem_12
from reductions.colouring import cover_le, fc_intersect_le, ordered_intersect_le
from reductions.construction import Construction, fixed_size, non_empty
from reductions.fc_disjoint import fc_disjoint
from reductions.intersect_eq import intersect_eq
from reductions.intersect_ge import fc_intersect_ge, ordered_intersect_ge
from reductions.normal import Normal


@dataclass(frozen=True)
class Reduction:
    """An instance's size is at most `factor` · k · (n + m) ^ `degree`, for a normal form of that n and m.

    Size counts the variables and all the values listed in bounds. A constraint with a union gets a free
    one unless the construction fixes it, which is how Theorem 4 follows from Theorem 2.
    """

    name: str
    source: str
    construct: Callable[[Normal], Construction]
    factor: int
    degree: int
    as_printed: bool = False

    def size_limit(self, cnf: Normal, k: int) -> int:
        return int(self.factor * k * (cnf.n + len(cnf.clauses)) ** self.degree)

    @property
    def polynomial(self) -> str:
        return f"{self.factor}k(n + m){'²' if self.degree == 2 else ''}"


def _fc_intersect_eq(cnf: Normal) -> Construction:
    return fixed_size(intersect_eq(cnf))


_MENDED = (
    Reduction("fc-disjoint", "Theorem 2, mended", fc_disjoint, 10, 1),
    Reduction("fc-partition", "Theorem 4", fc_disjoint, 16, 1),
    Reduction("cover-le", "open in Table 2", cover_le, 25, 1),
    Reduction("ne-cover-le", "open in Table 2", lambda cnf: non_empty(cover_le(cnf)), 37, 1),
    Reduction("fc-intersect-le", "Theorem 8", fc_intersect_le, 3, 2),
    Reduction("atmost1", "Theorem 8", fc_intersect_le, 3, 2),
    Reduction("fc-intersect-ge", "Theorem 10, mended", fc_intersect_ge, 3, 2),
    Reduction("intersect-eq", "Theorem 11", intersect_eq, 3, 2),
    Reduction("fc-intersect-eq", "Lemma 3", _fc_intersect_eq, 6, 2),
    Reduction("ne-intersect-eq", "Lemma 4", intersect_eq, 3, 2),
    Reduction("ordered-intersect-le", "Theorem 12, repaired", ordered_intersect_le, 23, 1),
    Reduction("ordered-intersect-ge", "Theorem 13", ordered_intersect_ge, 7, 2),
    Reduction("fc-cover-le", "open in Table 2", fc_intersect_le, 5, 2),
    Reduction("fc-cover-ge", "open in Table 2", fc_intersect_ge, 4, 2),
    Reduction("cover-eq", "open in Table 2", intersect_eq, 4, 2),
    Reduction("ne-cover-eq", "open in Table 2", intersect_eq, 4, 2),
    Reduction("fc-cover-eq", "open in Table 2", _fc_intersect_eq, 9, 2),
)
_PRINTED = (
    Reduction("fc-disjoint", "Theorem 2, as printed", theorem_2, 10, 1, as_printed=True),
    # The text does not pad the formula. With three variables, clause sets have no dummy to share.
    Reduction("fc-intersect-ge", "Theorem 10, as printed", fc_intersect_ge, 4, 2, as_printed=True),
    Reduction("ordered-intersect-le", "Theorem 12, as printed", theorem_12, 40, 2, as_printed=True),
)
MENDED = {reduction.name: reduction for reduction in _MENDED}
PRINTED = {reduction.name: reduction for reduction in _PRINTED}

REDUCTIONS = tuple(MENDED)


def reduction_named(name: str, as_printed: bool = False) -> Reduction:
    if name not in MENDED:
        raise unknown("reduction", name, MENDED)
    if as_printed and name not in PRINTED:
        raise InputError(f"{name} has no as-printed form; these have: {', '.join(PRINTED)}")
    return (PRINTED if as_printed else MENDED)[name]
