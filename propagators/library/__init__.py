"""The built-in constraints beyond the paper's, with one family in each file.

Every file here is imported, so a new constraint, or a new family, touches no other file.
"""

import pkgutil
from importlib import import_module

for _family in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_family.name}")
