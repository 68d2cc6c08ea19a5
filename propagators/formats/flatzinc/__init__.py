"""FlatZinc: parsing a whole model, cutting instances from it, and the names of constraints in it."""

# FlatZinc's built-in predicates on sets. Those of REIFIED have a standard `_reif` form too.
REIFIED = ("set_in", "set_eq", "set_ne", "set_subset", "set_superset", "set_le", "set_lt")
BUILT_INS = (
    *REIFIED,
    *("set_card", "set_union", "set_intersect", "set_diff", "set_symdiff"),
    *("array_set_element", "array_var_set_element"),
)
