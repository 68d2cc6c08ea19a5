"""The built-in constraints beyond the paper's, with one family in each file.

An entry is a predicate, whose docstring starts with its meaning in set notation, and a formula that says the
same of each value's count. Names and the order of arguments are FlatZinc's. Every file here is imported, so
a new constraint, or a new family, touches no other file.
"""

import pkgutil
from importlib import import_module

from propagators.model.catalogue import FLATZINC as FLATZINC

# Whose meaning an entry has.
MINIZINC = "MiniZinc's standard library"
GECODE = "Gecode's set.hh"
GECODE_FLATZINC = "Gecode's FlatZinc interpreter"
CHOCO = "Choco's set constraint factory"
PAPER = "Bessiere, Hebrard, Hnich and Walsh (CP 2004)"

for _family in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_family.name}")
