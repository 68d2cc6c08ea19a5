"""The propagation algorithms. Each narrows a `Store` in place, or raises `Failure`.

Costs are for n variables over d distinct values. "The paper" is Bessiere, Hebrard, Hnich and Walsh,
"Disjoint, Partition and Intersection Constraints for Set and Multiset Variables", CP 2004.
"""
