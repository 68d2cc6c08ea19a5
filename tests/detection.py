"""`python -m tests.detection` prints how soon the audit catches each fault, and looks for false alarms."""

from collections import defaultdict
from itertools import count
from math import inf
from statistics import median

from propagators import CONSTRAINTS, decomposition, propagate
from tests.faults import FAULTS, Trailed
from verify.audit.batch import BATCH, Batch, run_batch
from verify.audit.settings import Settings
from verify.oracles import exact
from verify.testing.assertions import _spec

DEFAULT_INSTANCES = 3000  # what `audit --constraint NAME` gives each kind
SEEDS = range(5)


def first_sighting(subject, name, kind, expect, seed=0, limit=DEFAULT_INSTANCES):
    """The property that the audit's own cases first show broken, and after how many instances."""
    settings, judged = Settings(_spec(subject), expect, seed=seed), 0
    for start in count(0, BATCH):
        outcome = run_batch(Batch(settings, CONSTRAINTS[name], kind, start))
        for first in outcome.sightings.values():
            return first.violation.property, judged + first.found_after
        judged += outcome.tally["instances"]
        if judged >= limit:
            break
    return None


def by_enumeration_or_reference(instance):
    small = sum(len(var.ub) for var in instance.vars) < 8
    return exact(instance, "enum") if small else propagate(instance)


CORRECT = [
    (Trailed, "fc-disjoint", "set", "bc"),
    (Trailed, "fc-cover-eq", "multiset", "sound"),
    (by_enumeration_or_reference, "ne-partition", "multiset", "bc"),
    (decomposition, "ordered-intersect-le", "set", "sound"),
    (lambda i: propagate(i) if i.is_fixed else i.bounds, "cover-le", "set", "sound"),
]


def print_table(needed):
    """`needed` has, for each sort of fault, the instances that each run took. A miss counts as infinity."""
    every_run = [number for numbers in needed.values() for number in numbers]
    print("\n| fault in | faults | median instances to catch one | most |\n|---|---|---|---|")
    for sort, numbers in (*needed.items(), ("all", every_run)):
        print(f"| {sort} | {len(numbers) // len(SEEDS)} | {median(numbers):,.0f} | {max(numbers):,} |")
    print(f"\nwithin 500 instances: {sum(number <= 500 for number in every_run)} of {len(every_run)} runs")


if __name__ == "__main__":
    needed = defaultdict(list)
    for title, each in FAULTS.items():
        seen = [first_sighting(each.subject, each.name, each.kind, each.expect, seed) for seed in SEEDS]
        print(f"{each.sort:17}{title:45}", *(f"{s[0]}@{s[1]}" if s else "MISSED" for s in seen), flush=True)
        needed[each.sort] += [s[1] if s else inf for s in seen]
    print_table(needed)
    alarms = [first_sighting(*correct, seed, 500) for correct in CORRECT for seed in range(20)]
    print(f"false alarms: {sum(map(bool, alarms))} in {len(alarms)} audits")
