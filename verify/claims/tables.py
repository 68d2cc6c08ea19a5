"""The cells of the paper's two tables, and the cases that it leaves open."""

from dataclasses import replace
from typing import NamedTuple

from propagators.model import KINDS
from verify.claims.algorithms import reference_is_bc
from verify.claims.claim import Claim, check
from verify.claims.decompositions import decomposes, does_not_decompose
from verify.claims.evidence import Check, Topic
from verify.claims.hardness import keeps_the_answer
from verify.claims.remarks import labels_fit
from verify.claims.running_text import ONE_DECOMPOSITION, PARTITION_REPAIR
from verify.claims.theorems import reference_checks

SIZES = {"": "any size", "ne-": "non-empty", "fc-": "fixed size"}
COLUMNS = {
    1: ("disjoint", "intersect-le", "intersect-ge", "intersect-eq"),
    2: ("partition", "cover-le", "cover-ge", "cover-eq"),
}


class Half(NamedTuple):
    """Half of what a cell says, and the checks that it takes."""

    text: str
    checks: list[Check]
    note: str = ""


def _easy(name: str) -> Half:
    return Half("polynomial", reference_checks(name))


def _hard(name: str) -> Half:
    return Half("NP-hard", [check(keeps_the_answer, name)])


def _easy_on_sets(name: str) -> Half:
    checks = [check(reference_is_bc, Topic(name)), check(keeps_the_answer, name)]
    return Half("polynomial on sets, NP-hard on multisets", checks)


def _splits(name: str, least_k: int = 0) -> Half:
    return Half("decomposable", [check(decomposes, Topic(name, kind, least_k)) for kind in KINDS])


def _splits_too(name: str) -> Half:
    return Half("decomposable", [check(decomposes, Topic(name, kind), True) for kind in KINDS])


def _splits_on_sets(name: str) -> Half:
    return Half("decomposable on sets for k > 0", [check(decomposes, Topic(name, least_k=1), True)])


def _global(name: str) -> Half:
    return Half("not decomposable", [check(does_not_decompose, Topic(name))], ONE_DECOMPOSITION)


def _cell(prefix: str, name: str, *halves: Half) -> Claim:
    statement = f"{name}: " + "; ".join(half.text for half in halves) + "."
    checks = [each for half in halves for each in half.checks]
    note = " ".join(half.note for half in halves if half.note)
    return Claim(f"{prefix}-{name}", statement, checks, note, is_open=prefix == "open")


_LABELS = tuple(tuple(size + base for base in COLUMNS[1]) for size in SIZES)
_PRINTED_LABELS = (_LABELS[0], (*_LABELS[1][:3], "fc-intersect-eq"), (*_LABELS[2][:3], "ne-intersect-eq"))
_HARD_PAIRS = ["fc-intersect-le", "fc-intersect-ge", *(size + "intersect-eq" for size in SIZES)]
_HARD_COVERS = ["fc-cover-le", "fc-cover-ge", *(size + "cover-eq" for size in SIZES)]

TABLES = [
    *(_cell("table1", name, _easy(name), _splits(name)) for name in (*COLUMNS[1][:3], "ne-intersect-ge")),
    _cell("table1", "ne-disjoint", _easy("ne-disjoint"), _global("ne-disjoint")),
    replace(
        _cell("table1", "ne-intersect-le", _easy("ne-intersect-le"), _splits("ne-intersect-le", least_k=1)),
        note="Read with k > 0, since k = 0 has a column of its own, and section 5.1 states the exception.",
    ),
    _cell("table1", "fc-disjoint", _easy_on_sets("fc-disjoint"), _global("fc-disjoint")),
    *(_cell("table1", name, _hard(name), _global(name)) for name in _HARD_PAIRS),
    Claim(
        "table1-labels",
        "Each cell of Table 1 names the constraint of its row and column.",
        [check(labels_fit, _PRINTED_LABELS)],
        "Two labels in the last column are swapped. The cells say the same, so no result changes.",
        "slip",
        (check(labels_fit, _LABELS),),
    ),
    replace(
        _cell("table2", "partition", _easy("partition"), Half("decomposable", list(PARTITION_REPAIR))),
        note="By the paper's definition, any decomposition that keeps BC will do. On multisets it needs one "
        "more part than section 4 gives: each count of Xi is zero or that of X.",
    ),
    _cell("table2", "ne-partition", _easy("ne-partition"), _global("ne-partition")),
    _cell("table2", "fc-partition", _easy_on_sets("fc-partition"), _global("fc-partition")),
    *(_cell("open", x, _easy_on_sets(x), _splits_on_sets(x)) for x in ("cover-le", "ne-cover-le")),
    *(_cell("open", name, _easy(name), _splits_too(name)) for name in ("cover-ge", "ne-cover-ge")),
    *(_cell("open", name, _hard(name), _global(name)) for name in _HARD_COVERS),
    _cell("open", "ordered-disjoint", _easy("ordered-disjoint")),
]
