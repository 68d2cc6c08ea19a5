"""The built-in constraints by name: the paper's 31, and those that `propagators.library` adds."""

import inspect
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from propagators.model.constraint import Constraint, Target
from propagators.model.errors import InputError, chosen, expected, unknown
from propagators.model.extras import F, Function
from propagators.model.orders import DEFAULT_ORDER, InOrder
from propagators.model.parts import PaperConstraint, parts_in
from propagators.model.parts_definition import Pair, Size
from propagators.model.predicate import SUFFIXES, Predicate, Reified, Suffix, predicate_in
from propagators.model.signature import KINDS, Kind, signature_of

# Wherever the API takes a constraint, it takes a built-in one's name or a predicate too.
ConstraintLike = str | Constraint | Function

_SIZES: tuple[tuple[str, Size], ...] = (("", "free"), ("ne-", "non-empty"), ("fc-", "fixed"))
_BASES: tuple[tuple[str, Pair, bool], ...] = (
    ("disjoint", "empty", False),
    ("partition", "empty", True),
    ("intersect-le", "<=", False),
    ("intersect-ge", ">=", False),
    ("intersect-eq", "=", False),
    ("cover-le", "<=", True),
    ("cover-ge", ">=", True),
    ("cover-eq", "=", True),
)
_ROWS = (
    *(PaperConstraint(pre + base, size, pair, cover) for base, pair, cover in _BASES for pre, size in _SIZES),
    PaperConstraint("atmost1", "fixed", "<=", built_in_k=1),
    PaperConstraint("distinct", "fixed", "different"),
    PaperConstraint("chain-lt", order="<"),
    PaperConstraint("chain-le", order="<="),
    PaperConstraint("ordered-disjoint", pair="empty", order="<"),
    PaperConstraint("ordered-intersect-le", pair="<=", order="<"),
    PaperConstraint("ordered-intersect-ge", pair=">=", order="<"),
)

CONSTRAINTS: dict[str, PaperConstraint] = {row.name: row for row in _ROWS}


class Entry(NamedTuple):
    """A constraint of the library. Its `family` is its file's name, and `source` is whose meaning it has."""

    constraint: Predicate
    family: str
    source: str
    is_reified: bool = False  # Its last argument is a truth already, so it has no other forms.

    @property
    def forms(self) -> list[Constraint]:
        return [self.constraint, *(Reified(self.constraint, end) for end in SUFFIXES if not self.is_reified)]


LIBRARY: dict[str, Entry] = {}
FLATZINC = "FlatZinc's built-in predicates"  # the source of the entries whose arguments FlatZinc fixes
# The families that have no set variable. They are audited only where they are asked for.
SETLESS = ("booleans", "integer-element", "integer-globals", "integers", "linear")


def built_in(source: str, *, multisets: bool = False, is_reified: bool = False) -> Callable[[F], F]:
    """Decorate a predicate in `propagators.library`, to list it under its name.

    With `multisets`, it holds of those too. One that compares sets takes the keyword `order`.
    """

    def decorate(function: F) -> F:
        name, is_ordered = function.__name__, "order" in inspect.signature(function).parameters
        meaning = InOrder(function, DEFAULT_ORDER) if is_ordered else function
        predicate = Predicate(name, signature_of(function, name, ignored="order"), meaning, multisets)
        family = function.__module__.rpartition(".")[2].replace("_", "-")
        LIBRARY[name] = Entry(predicate, family, source, is_reified)
        return function

    return decorate


def general_named(name: str, own: Iterable[ConstraintLike] = ()) -> Constraint | None:
    """A constraint that takes `args`, or a reified form of one. The user's `own` hide the library's."""
    known: dict[str, Constraint] = {}
    for each in map(as_constraint, own):
        if not isinstance(each, PaperConstraint):
            known[each.name] = each
        if isinstance(each, Reified) and parts_in(each) is None:
            known[each.base.name] = each.base
    if name in known:
        return known[name]
    for suffix in filter(name.endswith, SUFFIXES):
        stem = name.removesuffix(suffix)
        if isinstance(base := known.get(stem), Predicate):
            return Reified(base, suffix)
        if stem in LIBRARY and not LIBRARY[stem].is_reified:
            return Reified(LIBRARY[stem].constraint, suffix)
    return LIBRARY[name].constraint if name in LIBRARY else None


def constraint_named(name: str, own: Iterable[ConstraintLike] = ()) -> Constraint | None:
    """As `general_named`; or else one of the paper's constraints, or a reified form of that."""
    found = general_named(name, own) or CONSTRAINTS.get(name)
    for suffix in SUFFIXES if found is None else ():
        if base := CONSTRAINTS.get(name.removesuffix(suffix)):
            return Reified(base.as_predicate, suffix)
    return found


def as_constraint(given: ConstraintLike) -> Constraint:
    """A mistyped name gets a suggestion."""
    if isinstance(given, Constraint):
        return given
    if callable(given):
        entry = LIBRARY.get(getattr(given, "__name__", ""))
        if entry is not None and inspect.unwrap(entry.constraint.function) is given:
            return entry.constraint
        return Predicate.of(given)
    if not isinstance(given, str):
        raise expected("a constraint's name, a Constraint or a predicate", given)
    if found := CONSTRAINTS.get(given) or constraint_named(given):
        return found
    suffix = next(filter(given.endswith, SUFFIXES), "")
    names = (name + suffix for name in (*CONSTRAINTS, *LIBRARY))
    raise unknown("constraint", given, list(filter(constraint_named, names)))


def _with_boolean(given: ConstraintLike, suffix: Suffix) -> Constraint:
    base = as_constraint(given)
    base = base.as_predicate if isinstance(base, PaperConstraint) else base
    entry = LIBRARY.get(base.name)
    if not isinstance(base, Predicate) or (entry and entry.is_reified and entry.constraint == base):
        raise InputError(f"{base} has no {suffix} form, since it is reified already")
    return Reified(base, suffix)


def reified(constraint: ConstraintLike) -> Constraint:
    """`NAME_reif`: the constraint c with a last Boolean r, and r ↔ c."""
    return _with_boolean(constraint, "_reif")


def implied(constraint: ConstraintLike) -> Constraint:
    """`NAME_imp`: the constraint c with a last Boolean r, and r → c."""
    return _with_boolean(constraint, "_imp")


@lru_cache(maxsize=1024)
def is_catalogued(constraint: Constraint) -> bool:
    """Whether the built-in constraint of that name is this very one, so that the name alone will do."""
    if (parts := parts_in(constraint)) is not None:
        return CONSTRAINTS.get(parts.name) == parts
    return constraint.in_order(DEFAULT_ORDER).posted_as(None) == general_named(constraint.name)


def is_users_code(constraint: Constraint) -> bool:
    """Whether its meaning and its extras are a user's, and so are checked before they are relied on."""
    return parts_in(constraint) is None and not is_catalogued(constraint)


def borrows_a_name(constraint: Constraint) -> bool:
    """Whether it is a user's combination of parts, under the name of another in the catalogue."""
    parts = parts_in(constraint)
    return parts is not None and CONSTRAINTS.get(parts.name, parts) != parts


def targets_of(constraints: Iterable[Constraint]) -> list[Target]:
    return [Target(each, kind) for each in constraints for kind in each.kinds]


def families() -> dict[str, list[Constraint]]:
    """The paper's constraints, their reified forms, and each family of the library with its own."""
    listed: dict[str, list[Constraint]] = {"paper": list(CONSTRAINTS.values())}
    listed["paper-reified"] = [form(each) for each in CONSTRAINTS.values() for form in (reified, implied)]
    for entry in LIBRARY.values():
        listed.setdefault(entry.family, []).extend(entry.forms)
    return listed


def family_of(constraint: Constraint) -> str:
    if not is_catalogued(constraint):
        return "your own"
    if (parts := parts_in(constraint)) is not None:
        return "paper" if parts is constraint else "paper-reified"
    return LIBRARY[str(predicate_in(constraint))].family


def kind_of(constraint: Constraint, name: str | None) -> Kind:
    """The kind that is named, which the constraint must have; by default, its first."""
    kind = constraint.kinds[0] if name is None else chosen("kind", name, KINDS)
    if kind not in constraint.kinds:
        raise InputError(f"{constraint} is a constraint on {constraint.kinds[0]}s, and not on {kind}s")
    return kind
