"""The reference propagators of the library's constraints, with one family in each file.

A filter has its constraint's parameters, and narrows their rows in place or raises `Failure`. On different
variables it reaches hybrid consistency: BC on sets, and a support for each value of an integer. Costs are
for n items in an array, and d values in the largest domain.
"""

from propagators.filters.library import algebra, element, membership, relations

__all__ = ["algebra", "element", "membership", "relations"]
