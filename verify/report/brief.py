"""Long sets as a finding shows them: with ranges, and with most of their values left out.

The values that matter, such as those on which two answers differ, stay in sight.
"""

from collections.abc import Set as AbstractSet
from itertools import groupby
from typing import Any

from propagators.model import Bounds, IntDomain, Multiset, Range
from propagators.model.domains import SetDomain, fixed_to

MOST_LISTED = 20  # values or ranges; so many fit a line
AT_EACH_END, MOST_KEPT = 2, 8  # of a longer list, and of those in it that matter


def beyond(inner: Any, outer: Any) -> frozenset[int]:
    """The values by which a domain, or a variable's value, is not within another."""
    inner = fixed_to(inner) if isinstance(inner, Multiset | int) else inner
    if isinstance(inner, SetDomain) and isinstance(outer, SetDomain):
        return (outer.lb - inner.lb).support | (inner.ub - outer.ub).support
    if isinstance(inner, IntDomain) and isinstance(outer, IntDomain):
        return inner.dom - outer.dom
    return frozenset()


def brief(item: object, matter: AbstractSet[int] = frozenset()) -> str:
    """A domain or a value. One with few values is written as `str` writes it."""
    if isinstance(item, Bounds):
        text = "..".join(brief(bound, matter) for bound in dict.fromkeys((item.lb, item.ub)))
        return text if item.card is None else f"{text} of size {item.card}"
    if isinstance(item, Multiset) and len(item.support) > MOST_LISTED:
        return "{" + ", ".join(_parts(item.counts(), matter)) + "}"
    if isinstance(item, IntDomain) and len(item.dom) > MOST_LISTED:
        return " | ".join(_parts(dict.fromkeys(item.dom, 1), matter))
    return str(item)


def _runs(counts: dict[int, int]) -> list[list[int]]:
    """Three or more neighbours that occur once each are a run. Any other value stands alone."""
    runs: list[list[int]] = []
    numbered = enumerate(sorted(counts))
    for (_, count), group in groupby(numbered, lambda each: (each[1] - each[0], counts[each[1]])):
        values = [v for _, v in group]
        runs += [values] if count == 1 and len(values) > 2 else [[v] for v in values]
    return runs


def _parts(counts: dict[int, int], matter: AbstractSet[int]) -> list[str]:
    runs, parts = _runs(counts), list[str]()
    kept = set(sorted(matter)[:MOST_KEPT])  # These are the same in each of the sets that are compared.

    def is_shown(place: int) -> bool:
        is_at_an_end = min(place, len(runs) - 1 - place) < AT_EACH_END
        return len(runs) <= MOST_LISTED or is_at_an_end or not kept.isdisjoint(runs[place])

    for shown, places in groupby(range(len(runs)), is_shown):
        group = [runs[place] for place in places]
        if not shown and (hidden := sum(map(len, group))) > 2:
            parts.append(f"… {hidden:,} more …")
            continue
        for run in group:
            copies = counts[run[0]]
            parts.append(f"{run[0]}×{copies}" if copies > 1 else str(Range(run[0], run[-1])))
    return parts
