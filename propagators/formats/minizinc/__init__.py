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
# Each global takes the constraint's arguments in their order, and is in the file of its own name.
GLOBALS = {
    "set_disjoint": "disjoint",
    "member_set": "member",
    "all_different_set": "all_different",
    "all_equal_set": "all_equal",
    "all_disjoint": "all_disjoint",
    "at_most1": "at_most1",
    "partition_set": "partition_set",
    "at_least_set": "at_least",
    "at_most_set": "at_most",
    "exactly_set": "exactly",
    "global_cardinality_set": "global_cardinality",
    "global_cardinality_closed_set": "global_cardinality_closed",
    "global_cardinality_low_up_set": "global_cardinality",
    "global_cardinality_low_up_closed_set": "global_cardinality_closed",
    "sum_set": "sum_set",
    "increasing_set": "increasing",
    "strictly_increasing_set": "strictly_increasing",
    "count_eq_set": "count_eq",
    "decreasing_set": "decreasing",
    "lex_less_set": "lex_less",
    "lex_lesseq_set": "lex_lesseq",
    "value_precede_set": "value_precede",
    "value_precede_chain_set": "value_precede_chain",
    "seq_precede_chain_set": "seq_precede_chain",
    "int_set_channel": "int_set_channel",
    "inverse_set": "inverse_set",
    "link_set_to_booleans": "link_set_to_booleans",
    "range": "range",
    "roots": "roots",
}
IF_THEN_ELSE = ("if_then_else_var_set", "if_then_else_set")


def can_state(constraint: Constraint) -> bool:
    """Whether it can be written with MiniZinc's operators and globals."""
    has_words = str(predicate_in(constraint)) in (*OPERATORS, *GLOBALS, *IF_THEN_ELSE)
    return parts_in(constraint) is not None or (has_words and is_catalogued(constraint))
