"""The reference propagators of the library's constraints, with one family in each file.

On different variables, each reaches hybrid consistency: BC on sets, and a support for each value of an
integer. Costs are for n items in an array, and d values in the largest domain.
"""

from propagators.filters.library import algebra, element, membership, relations

__all__ = ["algebra", "element", "membership", "relations"]
