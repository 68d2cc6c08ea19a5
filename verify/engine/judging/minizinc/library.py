"""A MiniZinc library under which each global that we have stays a call, so that our own meaning judges it.

There are two ways in. A call in the user's model is renamed, which passes by the standard library's wrapper.
A call from inside the standard library, as `lex_greater` makes, comes to an `fzn_` file that we replace.
"""

from functools import cache

from propagators.formats.flatzinc.names import OWN_PREFIX, usual_name
from propagators.formats.minizinc import GLOBALS
from propagators.formats.writer import item_type
from propagators.model.catalogue import LIBRARY
from propagators.model.signature import Parameter

RENAMED = "setverify_call_"  # It comes before the name of a global that the user calls.
_GLOBALS = {**GLOBALS, "table_int": "table"}  # Our table is the rows of MiniZinc's, one after another.


def _signature(name: str) -> list[Parameter]:
    constraint = LIBRARY[name].constraint
    return list(constraint.signature(constraint.kinds[0]))


def _parameters(name: str, is_flat: bool = False) -> str:
    """Unless it `is_flat`, an array whose indices do not matter may have any dimension."""
    declared = []
    for i, each in enumerate(_signature(name)):
        indices = "int" if is_flat or each.reads_indices else f"$I{i}"
        declared.append(f"{f'array[{indices}] of ' if each.is_array else ''}{item_type(each)}: a{i}")
    return ", ".join(declared)


def _call(name: str, suffix: str = "") -> str:
    """FlatZinc's arrays all start at 1, so the first indices that matter follow the arguments."""
    signature = list(enumerate(_signature(name)))
    arguments = [f"array1d(a{i})" if each.is_array else f"a{i}" for i, each in signature]
    firsts = [f"setverify_first(index_set(a{i}))" for i, each in signature if each.reads_indices]
    return f"{OWN_PREFIX}{name}{suffix}({', '.join([*arguments, *firsts, *['r'] * bool(suffix)])})"


@cache
def renamable() -> frozenset[tuple[str, int]]:
    """The name and the number of arguments of each call that has a form after `RENAMED`."""
    return frozenset((called, len(_signature(name))) for name, called in _GLOBALS.items())


@cache
def declarations() -> str:
    lines = ["function int: setverify_first(set of int: s) = if card(s) = 0 then 1 else min(s) endif"]
    for name, called in _GLOBALS.items():
        firsts = "".join(f", int: f{i}" for i, each in enumerate(_signature(name)) if each.reads_indices)
        flat = _parameters(name, is_flat=True) + firsts
        lines.append(f"predicate {OWN_PREFIX}{name}({flat})")
        lines.append(f"predicate {OWN_PREFIX}{name}_reif({flat}, var bool: r)")
        lines.append(f"predicate {RENAMED}{called}({_parameters(name)}) = {_call(name)}")
    return "".join(f"{line};\n" for line in lines)


@cache
def replaced_files() -> dict[str, str]:
    """By their names. A release that has no file of such a name never reads ours.

    MiniZinc 2.10 declares each predicate beforehand, and takes our body only for the very same parameters.
    """
    files = {}
    for name in GLOBALS:
        # MiniZinc 2.10 reverses the array and calls `fzn_increasing_set`, where 2.6 has a file for each.
        fzn = "fzn_decreasing_set" if name == "decreasing_set" else usual_name(LIBRARY[name].constraint)
        parameters = _parameters(name, is_flat=True)
        files[f"{fzn}.mzn"] = f"predicate {fzn}({parameters}) = {_call(name)};\n"
        reified = f"predicate {fzn}_reif({parameters}, var bool: r) = {_call(name, '_reif')};\n"
        files[f"{fzn}_reif.mzn"] = reified
    return files


def loses_indices(flatzinc: str) -> bool:
    """Whether a global whose indices matter has come past our files, and so has lost them."""
    indexed = (name for name in GLOBALS if any(each.reads_indices for each in _signature(name)))
    return any(f"constraint fzn_{name}{end}(" in flatzinc for name in indexed for end in ("", "_reif"))
