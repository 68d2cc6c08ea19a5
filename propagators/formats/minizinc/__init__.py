"""MiniZinc: its words for the library's constraints, and writing models in it."""

from propagators.model import Constraint
from propagators.model.catalogue import is_catalogued
from propagators.model.parts import parts_in
from propagators.model.predicate import predicate_in

# In these templates, {0} is the first argument.
_NUMBERS = ("int", "bool")
_SIGNS = {"eq": "=", "ne": "!=", "le": "<=", "lt": "<", "ge": ">=", "gt": ">"}
_WEIGHTED = "sum (place in index_set({1})) ({0}[place] * {1}[place])"
# MiniZinc 2.6 may crash on an access to `array2d(…)` itself, so the matrix, of type @, gets a name.
_CELL = "(let {{array[int, int] of var @: cells = array2d({3}, {4}, {2})}} in cells[{0}, {1}] = {5})"
_CONNECTIVES = {  # @ stands for the arrow.
    "bool_and": "{2} @ ({0} /\\ {1})",
    "bool_or": "{2} @ ({0} \\/ {1})",
    "bool_xor": "{2} @ ({0} xor {1})",
    "array_bool_and": "{1} @ forall({0})",
    "array_bool_or": "{1} @ exists({0})",
}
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
    **{f"{type}_{word}": f"{{0}} {_SIGNS[word]} {{1}}" for type in _NUMBERS for word in ("eq", "le", "lt")},
    **{
        f"{type}_lin_{word}": f"{_WEIGHTED} {sign} {{2}}"
        for type in _NUMBERS
        for word, sign in _SIGNS.items()
    },
    "array_int_element": "{1}[{0}] = {2}",
    "array_var_int_element": "{1}[{0}] = {2}",
    "array_var_int_element2d": _CELL.replace("@", "int"),
    # A Boolean item that is out of range is itself false, and so may equal the result.
    "array_bool_element": "{0} in index_set({1}) /\\ {1}[{0}] = {2}",
    "array_var_bool_element": "{0} in index_set({1}) /\\ {1}[{0}] = {2}",
    "array_var_bool_element2d": "{0} in {3} /\\ {1} in {4} /\\ " + _CELL.replace("@", "bool"),
    "int_ne": "{0} != {1}",
    "int_negate": "-{0} = {1}",
    "int_abs": "abs({0}) = {1}",
    "int_plus": "{0} + {1} = {2}",
    "int_times": "{0} * {1} = {2}",
    "int_div": "{0} div {1} = {2}",
    "int_mod": "{0} mod {1} = {2}",
    "int_pow": "pow({0}, {1}) = {2}",
    "int_pow_fixed": "pow({0}, {1}) = {2}",
    "int_min": "min({0}, {1}) = {2}",
    "int_max": "max({0}, {1}) = {2}",
    "array_int_minimum": "{0} = min({1})",
    "array_int_maximum": "{0} = max({1})",
    "bool2int": "bool2int({0}) = {1}",
    "bool_not": "{0} != {1}",
    "bool_both": "{0} /\\ {1}",
    "bool_either": "{0} \\/ {1}",
    "bool_clause": "clause({0}, {1})",
    "array_bool_xor": "xorall({0})",
    **{name: claim.replace("@", "<->") for name, claim in _CONNECTIVES.items()},
    **{f"{name}_imp": claim.replace("@", "->") for name, claim in _CONNECTIVES.items()},
}
# The library names most globals as MiniZinc does, and adds `_set` to those that MiniZinc overloads for sets.
_SAME_NAME = """all_disjoint at_most1 int_set_channel inverse_set link_set_to_booleans partition_set range
    roots sum_set all_different count_eq global_cardinality global_cardinality_closed inverse"""
_OVERLOADED = """all_different all_equal at_least at_most count_eq decreasing exactly global_cardinality
    global_cardinality_closed increasing lex_less lex_lesseq member seq_precede_chain strictly_increasing
    value_precede value_precede_chain"""
_ON_NUMBERS = ("decreasing", "increasing", "lex_less", "lex_lesseq", "member")
# Each global takes the constraint's arguments in their order, and is in the file of its own name.
GLOBALS = {
    **{name: name for name in _SAME_NAME.split()},
    **{f"{name}_set": name for name in _OVERLOADED.split()},
    **{f"{name}_{type}": name for name in _ON_NUMBERS for type in _NUMBERS},
    "all_equal_int": "all_equal",
    "global_cardinality_low_up": "global_cardinality",
    "global_cardinality_low_up_closed": "global_cardinality_closed",
    "set_disjoint": "disjoint",
    "global_cardinality_low_up_set": "global_cardinality",
    "global_cardinality_low_up_closed_set": "global_cardinality_closed",
}
IF_THEN_ELSE = ("if_then_else_var_set", "if_then_else_set")


def can_state(constraint: Constraint) -> bool:
    """Whether it can be written with MiniZinc's operators and globals."""
    has_words = str(predicate_in(constraint)) in (*OPERATORS, *GLOBALS, *IF_THEN_ELSE, "table_int")
    return parts_in(constraint) is not None or (has_words and is_catalogued(constraint))
