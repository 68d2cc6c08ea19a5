"""The algebra of sets. The names and the order of the arguments are FlatZinc's."""

from propagators.model import SetVar
from propagators.model.catalogue import built_in


@built_in
def set_union(s: SetVar, t: SetVar, r: SetVar) -> bool:
    """s ∪ t = r"""
    return s | t == r
