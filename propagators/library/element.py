"""Choosing from an array. The names and the order of the arguments are FlatZinc's."""

from propagators.model import Array, IntVar, SetVar
from propagators.model.catalogue import built_in


@built_in
def array_var_set_element(i: IntVar, sets: Array[SetVar], r: SetVar) -> bool:
    """i is an index of sets, and sets[i] = r"""
    return i in sets.indices and sets[i] == r
