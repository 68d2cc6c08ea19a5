"""MiniZinc: its words for the library's constraints, and writing models in it."""

from propagators.model import Constraint
from propagators.model.catalogue import is_catalogued
from propagators.model.parts import parts_in
from propagators.model.predicate import predicate_in

# In these templates, {0} is the first argument.
OPERATORS = {
    "set_in": "{0} in {1}",
    "set_card": "card({0}) = {1}",
    "set_min": "min({0}) = {1}",
    "set_max": "max({0}) = {1}",
    "set_eq": "{0} = {1}",
    "set_ne": "{0} != {1}",
    "set_subset": "{0} subset {1}",
    "set_superset": "{0} superset {1}",
    "set_le": "{0} <= {1}",
    "set_lt": "{0} < {1}",
    "set_union": "({0} union {1}) = {2}",
    "set_intersect": "({0} intersect {1}) = {2}",
    "set_diff": "({0} diff {1}) = {2}",
    "set_symdiff": "({0} symdiff {1}) = {2}",
    "array_set_union": "array_union({0}) = {1}",
    "array_set_intersect": "array_intersect({0}) = {1}",
    "array_set_element": "{1}[{0}] = {2}",
    "array_var_set_element": "{1}[{0}] = {2}",
}
# The library names most globals as MiniZinc does, and adds `_set` to those that MiniZinc overloads for sets.
_SAME_NAME = """all_disjoint at_most1 int_set_channel inverse_set link_set_to_booleans partition_set range
    roots sum_set"""
_OVERLOADED = """all_different all_equal at_least at_most count_eq decreasing exactly global_cardinality
    global_cardinality_closed increasing lex_less lex_lesseq member seq_precede_chain strictly_increasing
    value_precede value_precede_chain"""
# Each global takes the constraint's arguments in their order, and is in the file of its own name.
GLOBALS = {
    **{name: name for name in _SAME_NAME.split()},
    **{f"{name}_set": name for name in _OVERLOADED.split()},
    "set_disjoint": "disjoint",
    "global_cardinality_low_up_set": "global_cardinality",
    "global_cardinality_low_up_closed_set": "global_cardinality_closed",
}
IF_THEN_ELSE = ("if_then_else_var_set", "if_then_else_set")


def can_state(constraint: Constraint) -> bool:
    """Whether it can be written with MiniZinc's operators and globals."""
    has_words = str(predicate_in(constraint)) in (*OPERATORS, *GLOBALS, *IF_THEN_ELSE)
    return parts_in(constraint) is not None or (has_words and is_catalogued(constraint))
