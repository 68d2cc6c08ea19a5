"""The type of an expression, and MiniZinc's rules on which may stand for which."""

from collections.abc import Sequence
from typing import NamedTuple

_WIDER = {"bool": ("bool", "int", "float"), "int": ("int", "float")}


class Sort(NamedTuple):
    """`base` is "" for the items of an empty literal. `dims` has the enum of each index, and "" for `int`.

    In a signature, the base, the enum or an index may be a variable such as "$T" or "$$E".
    """

    base: str
    is_var: bool = False
    is_set: bool = False
    dims: tuple[str, ...] = ()
    enum: str = ""
    is_opt: bool = False

    @property
    def item(self) -> "Sort":
        return self._replace(dims=())

    @property
    def is_bool(self) -> bool:
        return self.base == "bool" and not self.is_set and not self.dims

    @property
    def exists(self) -> bool:
        """Whether MiniZinc has such a type."""
        if self.is_set:
            return not self.is_opt and self.base in (("int", "") if self.is_var else ("int", "float", ""))
        return not self.is_var or self.base in ("int", "bool", "float", "")

    def lifted(self, is_var: bool = True) -> "Sort":
        return self._replace(is_var=self.is_var or is_var)


def joined(sorts: Sequence[Sort]) -> Sort | None:
    """The type of an expression that may be any of these, if we are sure of it."""
    known = [each for each in sorts if each.base] or sorts[:1] or [Sort("")]
    bases, enums = {each.base for each in known}, {each.enum for each in known}
    base = next((each for each in ("float", "int") if each in bases), known[0].base)
    shapes = {(each.is_set, each.dims) for each in sorts if each.base or each.is_set or not each.dims}
    if (
        len(shapes) > 1
        or len(enums - {""}) > 1
        or not all(base in _WIDER.get(each, [each]) for each in bases)
    ):
        return None
    if len({len(each.dims) for each in sorts}) > 1 or (known[0].is_set and len(bases) > 1):
        return None
    return known[0]._replace(
        base=base,
        is_var=any(each.is_var for each in sorts),
        enum=enums.pop() if len(enums) == 1 else "",
        is_opt=any(each.is_opt for each in sorts),
    )


def applied(
    parameters: Sequence[Sort], result: Sort, arguments: Sequence[Sort], mixes: bool = True
) -> Sort | None:
    """The type of a call, or None if the arguments do not fit. If it `mixes`, an enum may meet integers."""
    seen: dict[str, list[Sort]] = {}
    if len(parameters) != len(arguments) or not all(
        map(_fits, arguments, parameters, [seen] * len(arguments))
    ):
        return None
    bound = {name: each for name, sorts in seen.items() if (each := joined(sorts)) is not None}
    if len(bound) < len(seen) or not (
        mixes or all(len({x.enum for x in each}) == 1 for each in seen.values())
    ):
        return None
    unmet = {name: Sort("") for name in (result.base, result.enum, *result.dims) if name.startswith("$")}
    if unmet.keys() - bound.keys() and any(each.dims for each in arguments):
        return None  # An empty array leaves the type of the result open.
    bound = unmet | bound
    dims = [bound[name].dims or (bound[name].enum,) if name in bound else (name,) for name in result.dims]
    result = result._replace(
        dims=sum(dims, ()), enum=bound[result.enum].enum if result.enum in bound else result.enum
    )
    if (item := bound.get(result.base)) is not None:
        return item._replace(dims=result.dims, is_var=result.is_var, is_set=item.is_set or result.is_set)
    return result


def fits(given: Sort, wanted: Sort) -> bool:
    return _fits(given, wanted, {})


def _fits(given: Sort, wanted: Sort, seen: dict[str, list[Sort]]) -> bool:
    """It adds to `seen` what each variable of the signature meets."""
    if given.is_set and given.base and not (given.dims or given.is_var or wanted.is_set) and wanted.dims:
        given = given._replace(is_set=False, dims=("",))
    if given.is_var > wanted.is_var or given.is_opt > wanted.is_opt or bool(given.dims) != bool(wanted.dims):
        return False
    if wanted.dims and wanted.dims[0].startswith("$") and not wanted.dims[0].startswith("$$"):
        seen.setdefault(wanted.dims[0], []).append(Sort("int", dims=given.dims))
    elif len(given.dims) != len(wanted.dims) or not all(
        map(_is_of_enum, given.dims, wanted.dims, [seen] * len(given.dims))
    ):
        return False
    if wanted.base.startswith("$"):
        if given.base or given.is_set:
            seen.setdefault(wanted.base, []).append(given.item._replace(is_set=given.is_set > wanted.is_set))
        return given.is_set >= wanted.is_set
    if not given.base:
        return given.is_set == wanted.is_set or (bool(given.dims) and not given.is_set)
    bases = (given.base,) if given.is_set or given.enum else _WIDER.get(given.base, (given.base,))
    return (
        given.is_set == wanted.is_set and wanted.base in bases and _is_of_enum(given.enum, wanted.enum, seen)
    )


def _is_of_enum(given: str, wanted: str, seen: dict[str, list[Sort]]) -> bool:
    if wanted.startswith("$$"):
        seen.setdefault(wanted, []).append(Sort("int", enum=given))
        return True
    return wanted in ("", given)
