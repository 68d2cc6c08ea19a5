"""Warnings about variables' names that a reader of the file, or of a table, would take amiss."""

from collections.abc import Iterable, Iterator

from propagators.model.errors import excerpt
from propagators.model.instance import Instance


def name_doubts(found: Iterable[tuple[str, Instance]]) -> Iterator[str]:
    """The first clash of each sort in a file's instances, with its place and a count of the rest.

    Only the paper's instances can have one: in the others, every variable has a name of its own.
    """
    by_sort: dict[str, list[str]] = {}
    for place, instance in found:
        for sort, message in _clashes(instance) if instance.args is None else ():
            by_sort.setdefault(sort, []).append(f"{place}: {message}")
    for first, *rest in by_sort.values():
        yield f"{first} (and {len(rest):,} more like it in this file)" if rest else first


def _clashes(instance: Instance) -> Iterator[tuple[str, str]]:
    named: dict[str, int] = {}
    for i, var in enumerate(instance.vars):
        if var.name and (first := named.setdefault(var.name, i)) != i:
            both = f"vars[{first}] and vars[{i}] are both named {excerpt(var.name)}"
            yield "repeat", f"{both}; they are taken as two different variables"
    if not named:
        return
    labelled = {f"X{i + 1}": f"the unnamed vars[{i}]" for i, var in enumerate(instance.vars) if not var.name}
    labelled |= {key: f"the constraint's {key}" for key in ("union", "k") if getattr(instance, key)}
    for label, owner in labelled.items():
        if label in named:
            both = f"vars[{named[label]}] is named {label!r}, which is also the label of {owner}"
            yield "label", f"{both}; they are taken as two different variables"
