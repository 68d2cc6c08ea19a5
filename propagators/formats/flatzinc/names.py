"""The names under which MiniZinc and solvers know our constraints, and the order of arguments under each."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from propagators.formats.flatzinc import BUILT_INS, REIFIED
from propagators.model.catalogue import LIBRARY, ConstraintLike, as_constraint, general_named, is_catalogued
from propagators.model.constraint import Constraint
from propagators.model.parts import parts_in
from propagators.model.predicate import Reified, predicate_in

# Each row has the library's constraint, and then the FlatZinc arguments if they are not its parameters in
# their order. `@xs` is the first index of xs, and `-xs` is xs reversed. The rows come from the MiniZinc
# libraries of the solvers, and from Gecode's registry of constraints.
_ROWS = {
    "fzn_disjoint": "set_disjoint",
    "fzn_set_member": "set_in s i",
    "fzn_count_eq_set_par": "exactly_set sets value n",
    "fzn_count_leq_set_par": "at_least_set sets value n",  # MiniZinc's count_leq says that n ≤ the count.
    "fzn_count_geq_set_par": "at_most_set sets value n",
    "array_var_set_element_nonshifted": "array_var_set_element",
    "choco_array_var_set_element_nonshifted": "array_var_set_element i @sets sets r",
    "equal": "set_eq",
    "gecode_array_set_element_intersect": "array_set_element_intersect",
    "gecode_array_set_element_partition": "array_set_element_partition",
    "gecode_array_set_element_union": "array_set_element_union",
    "gecode_array_set_partition": "partition_set",
    "gecode_int_set_channel": "int_set_channel xs @xs sets @sets",
    "gecode_inverse_set": "inverse_set f g @f @g",
    "gecode_link_set_to_booleans": "link_set_to_booleans s bs @bs",
    "gecode_precede_set": "value_precede_set sets a b",
    "gecode_range": "range xs @xs s t",
    "jacop_disjoint": "set_disjoint",
    "jacop_if_then_else_set": "if_then_else_var_set",
    "jacop_int_set_channel": "int_set_channel xs sets @xs @sets",
    "jacop_link_set_to_booleans": "link_set_to_booleans s bs @bs",
    "jacop_partition_set": "partition_set",
    # On integers and Booleans.
    "fzn_all_different_int": "all_different",
    "fzn_count_eq_par": "count_eq",
    "array_var_bool_element_nonshifted": "array_var_bool_element",
    "array_var_int_element_nonshifted": "array_var_int_element",
    "array_bool_lq": "lex_lesseq_bool",
    "array_bool_lt": "lex_less_bool",
    "array_int_lq": "lex_lesseq_int",
    "array_int_lt": "lex_less_int",
    "bool_ge": "bool_le b a",
    "bool_gt": "bool_lt b a",
    "bool_ne": "bool_not",
    "count": "count_eq",
    "int_ge": "int_le b a",
    "int_gt": "int_lt b a",
    "int_in": "set_in",
    "int_minus": "int_plus c b a",
    "inverse_offsets": "inverse f @g g @f",
    "gecode_all_different_int": "all_different",
    "gecode_bool_element": "array_var_bool_element i @xs xs r",
    "gecode_bool_element2d": "array_var_bool_element2d",
    "gecode_global_cardinality": "global_cardinality",
    "gecode_global_cardinality_closed": "global_cardinality_closed",
    "gecode_int_element": "array_var_int_element i @xs xs r",
    "gecode_int_element2d": "array_var_int_element2d",
    "gecode_int_pow": "int_pow_fixed",
    "gecode_member_bool": "member_bool",
    "gecode_member_int": "member_int",
    "gecode_table_int": "table_int",
    "jacop_all_equal_int": "all_equal_int",
    "jacop_alldiff": "all_different",
    "jacop_alldistinct": "all_different",
    "jacop_assignment": "inverse f g @f @g",
    "jacop_count": "count_eq",
    "jacop_count_values": "global_cardinality",
    "jacop_count_values_bounds": "global_cardinality_low_up",
    "jacop_count_var": "count_eq",
    "jacop_decreasing": "decreasing_int",
    "jacop_global_cardinality_closed": "global_cardinality_closed",
    "jacop_global_cardinality_low_up_closed": "global_cardinality_low_up_closed",
    "jacop_increasing": "increasing_int",
    "jacop_lex_less_bool": "lex_less_bool",
    "jacop_lex_less_int": "lex_less_int",
    "jacop_lex_lesseq_bool": "lex_lesseq_bool",
    "jacop_lex_lesseq_int": "lex_lesseq_int",
    "jacop_maximum": "array_int_maximum",
    "jacop_member_int": "member_int",
    "jacop_minimum": "array_int_minimum",
    "jacop_table_int": "table_int",
    "choco_array_bool_element_nonshifted": "array_bool_element i @xs xs r",
    "choco_array_int_element_nonshifted": "array_int_element i @xs xs r",
    "choco_array_var_bool_element_nonshifted": "array_var_bool_element i @xs xs r",
    "choco_array_var_int_element_nonshifted": "array_var_int_element i @xs xs r",
    "chuffed_table_int": "table_int",
    "maximumChoco": "array_int_maximum",
    "minimumChoco": "array_int_minimum",
    "ortools_count_eq": "count_eq",
    "ortools_count_eq_cst": "count_eq",
    "ortools_inverse": "inverse f g @f @g",
    "ortools_table_int": "table_int",
}
# With two arguments, and one more for a suffix, these names have no truth among them.
_BINARY = {"bool_and": "bool_both", "bool_or": "bool_either", "bool_xor": "bool_not"}
_PREFIX = "fzn_"
OWN_PREFIX = "setverify_"  # Under it, the arguments are followed by the first indices that matter.
# MiniZinc has no `fzn_` name for these. Its redefinitions-2.1.1.mzn suggests the two in `_BARE`.
_BARE = ("set_min", "set_max")
_BARE_FAMILIES = ("gecode", "choco", "booleans", "integer-element", "integers", "linear")
_USUAL = {
    "set_disjoint": "fzn_disjoint",
    "decreasing_set": "fzn_increasing_set",
    "all_different": "fzn_all_different_int",
    "array_var_bool_element2d": "gecode_bool_element2d",
    "array_var_int_element2d": "gecode_int_element2d",
    **{row: name for name, row in _ROWS.items() if name.startswith("gecode_array_set_element")},
}
# What every solver must take on integers and Booleans. Those of the first list have a standard `_reif` too.
_COMPARISONS = """int_eq int_ne int_le int_lt int_lin_eq int_lin_ne int_lin_le bool_eq bool_le bool_lt"""
_OTHERS = """int_abs int_plus int_times int_div int_mod int_pow int_min int_max bool2int bool_not bool_and
    bool_or bool_xor bool_clause bool_lin_eq bool_lin_le array_bool_and array_bool_or array_bool_xor
    array_bool_element array_int_element array_var_bool_element array_var_int_element"""
STANDARD = frozenset(
    (
        *BUILT_INS,
        *_COMPARISONS.split(),
        *_OTHERS.split(),
        *(f"{x}_reif" for x in (*REIFIED, *_COMPARISONS.split())),
    )
)
_RESERVED = """ann annotation any array bool case constraint default diff div else elseif endif enum false
    float function if in include int intersect let list maximize minimize mod not of op opt output par
    predicate record satisfy set solve string subset superset symdiff test then true tuple type union var
    where xor"""


class Slot(NamedTuple):
    """An argument in FlatZinc: this parameter, reversed for the mark "-", or its first index for "@"."""

    parameter: int
    mark: str = ""


def is_identifier(name: str) -> bool:
    """Whether it may name a predicate or a parameter of one."""
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name)) and name not in _RESERVED.split()


def _suffix(constraint: Constraint) -> str:
    return constraint.suffix if isinstance(constraint, Reified) else ""


def _row(stem: str) -> list[str]:
    """A global of MiniZinc's had no prefix before version 2.3, and Gecode still reads `disjoint`."""
    if stem.startswith(OWN_PREFIX) and (entry := LIBRARY.get(name := stem.removeprefix(OWN_PREFIX))):
        signature = entry.constraint.signature(entry.constraint.kinds[0])
        return [name, *(x.name for x in signature), *(f"@{x.name}" for x in signature if x.reads_indices)]
    return (_ROWS.get(stem) or _ROWS.get(_PREFIX + stem) or stem.removeprefix(_PREFIX)).split() or [""]


def usual_name(constraint: Constraint) -> str:
    """The name that MiniZinc 2.10 hands to a solver; or else Gecode's; or else the constraint's own."""
    stem = str(predicate_in(constraint))
    if is_catalogued(constraint) and stem in LIBRARY:
        is_bare = stem in BUILT_INS or stem in _BARE or LIBRARY[stem].family in _BARE_FAMILIES
        stem = _USUAL.get(stem) or (stem if is_bare else _PREFIX + stem)
    return stem + _suffix(constraint)


def first_released_name(constraint: Constraint) -> str:
    """The name that was posted for a saved finding that states none."""
    has_prefix = is_catalogued(constraint) and str(predicate_in(constraint)) not in BUILT_INS
    return _PREFIX + constraint.name if has_prefix else constraint.name


def spelled_as(constraint: Constraint, name: str) -> Constraint:
    """The constraint, to be posted under this name, which must be one of its names."""
    return constraint.posted_as(None if name == usual_name(constraint) else name)


def slots_of(constraint: Constraint) -> list[Slot]:
    """Its arguments in FlatZinc, under the name that it is posted with."""
    names = [each.name for each in constraint.signature(constraint.kinds[0])]
    name, words = posted_name(constraint), list[str]()
    if name and is_catalogued(constraint):
        meant, *words = _row(name.removesuffix(_suffix(constraint)))
        if (str(predicate_in(constraint)), meant) == ("decreasing_set", "increasing_set"):
            words = ["-sets"]  # MiniZinc reverses the array.
    if words and _suffix(constraint):
        words.append(names[-1])
    return [Slot(names.index(x.lstrip("@-")), x[0] if x[0] in "@-" else "") for x in words or names]


def posted_name(constraint: Constraint) -> str | None:
    """The name that a FlatZinc solver sees. The paper's constraints and their reified forms have none."""
    return (constraint.spelling or usual_name(constraint)) if parts_in(constraint) is None else None


def constraint_spelled(
    name: str, own: Sequence[ConstraintLike] = (), arity: int | None = None
) -> Constraint | None:
    """The constraint that a FlatZinc name stands for, with that spelling. The user's `own` come first.

    None of the paper's is meant, so `disjoint_reif` is Gecode's name for `set_disjoint_reif`. The number of
    arguments, `arity`, chooses among the meanings of one name, and the caller still has to check it.
    """
    own = [each for each in map(as_constraint, own) if parts_in(each) is None]
    found, stem = general_named(name, own), re.sub("_(reif|imp)$", "", name)
    if found is None and stem.removeprefix(_PREFIX) in [str(predicate_in(each)) for each in own]:
        found = general_named(name.removeprefix(_PREFIX), own)
    if stem in _BINARY and (found is None or (name == stem and arity == 2 and is_catalogued(found))):
        found = general_named(_BINARY[stem] + name[len(stem) :])
    if found is None:
        meant, *words = _row(stem)
        found = general_named(meant + name[len(stem) :], () if words else own)
    return found and spelled_as(found, name)
