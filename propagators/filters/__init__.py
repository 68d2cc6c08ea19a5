"""The propagation algorithms.

A filter takes its constraint's arguments, with a row in the place of each variable. It narrows those rows in
place, or raises `Failure`. The filters of the paper's constraints take the constraint's `parts` first.

Costs are for n variables over d distinct values. "The paper" is Bessiere, Hebrard, Hnich and Walsh,
"Disjoint, Partition and Intersection Constraints for Set and Multiset Variables", CP 2004.
"""
