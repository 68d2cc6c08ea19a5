"""Membership and size. The names and the order of the arguments are FlatZinc's."""

from propagators.model import IntVar, SetVar
from propagators.model.catalogue import built_in


@built_in
def set_in(i: IntVar, s: SetVar) -> bool:
    """i ∈ s"""
    return i in s


@built_in
def set_card(s: SetVar, n: IntVar) -> bool:
    """|s| = n"""
    return len(s) == n
