"""`python -m tests.detection [paper|general|large|hall] [SEEDS]` prints how soon each fault is caught.

It also looks for false alarms on right propagators.
"""

import sys
import time
from collections import defaultdict
from math import inf
from statistics import median

from propagators import decomposition, implied, propagate, reified
from propagators.model import Target
from propagators.model.catalogue import as_constraint
from tests import brute_force, faults, general_faults, hall_faults, large_faults, predicates
from verify.cli.auditing import DEFAULT_ORDINARY
from verify.engine.audit.lane import run_audits
from verify.engine.audit.quick import with_quick_cases
from verify.engine.findings.keeper import Keeper
from verify.engine.runs.settings import Settings
from verify.engine.workers import Workers
from verify.oracles import exact
from verify.runtime.budget import Deadline
from verify.testing.subjects import spec_of

DEFAULT_INSTANCES = with_quick_cases(DEFAULT_ORDINARY // 2)  # what `audit --constraint NAME` gives each kind
LARGE_WITHIN, HALL_WITHIN = 3000, 500  # instances


class Seen(BaseException):
    pass


def first_sighting(subject, constraint, kind, expect, seed=0, limit=DEFAULT_INSTANCES, seconds=None):
    """The property that an audit first shows broken, and after how many instances."""
    settings = Settings(spec_of(subject), expect, seed=seed, deadline=Deadline.after(seconds))
    audit = settings.audit(Target(as_constraint(constraint), kind))

    def stop(finding):
        raise Seen(finding.violation.property, finding.found_after)

    try:
        run_audits(settings, [audit], limit, Workers(), Keeper(on_seen=stop))
    except Seen as seen:
        return seen.args
    return None


def by_enumeration_or_reference(instance):
    small = sum(len(var.ub) for var in instance.vars) < 8
    return exact(instance, "enum") if small else propagate(instance)


CORRECT = [
    (faults.Trailed, "fc-disjoint", "set", "bc"),
    (faults.Trailed, "fc-cover-eq", "multiset", "sound"),
    (by_enumeration_or_reference, "ne-partition", "multiset", "bc"),
    (decomposition, "ordered-intersect-le", "set", "sound"),
    (lambda i: propagate(i) if i.is_fixed else i.bounds, "cover-le", "set", "sound"),
]
CORRECT_GENERAL = [
    (brute_force.Trailed, predicates.spread, "set", "hybrid"),
    (brute_force.subject(brute_force.weakest_hybrid), reified(predicates.element), "set", "hybrid"),
    (brute_force.bc_subject, predicates.total, "set", "bc"),
    (brute_force.bc_subject, implied(predicates.occurs), "multiset", "bc"),
    (brute_force.checking_subject, predicates.weighted, "set", "sound"),
]
CORRECT_LARGE = [
    (large_faults.Right, "set_card", "set", "hybrid"),
    (large_faults.Right, "set_union_reif", "multiset", "hybrid"),
    (large_faults.Right, predicates.knapsack, "set", "sound"),
    (large_faults.KeepsThePostedSizes, "fc-partition", "set", "bc"),
]
CORRECT_HALL = [(faults.Trailed, name, kind, "bc") for name, kind, _, _ in hall_faults.PLANTED]


def print_table(needed, seeds):
    """`needed` has, for each sort of fault, each run's instances and seconds. A miss counts as infinity."""
    every_run = [run for runs in needed.values() for run in runs]
    print(
        "\n| fault in | faults | median instances to catch one | most | most seconds |\n|---|---|---|---|---|"
    )
    for sort, runs in (*needed.items(), ("all", every_run)):
        numbers, seconds = zip(*runs, strict=True)
        cells = (sort, len(runs) // seeds, f"{median(numbers):,.0f}", f"{max(numbers):,}")
        print("", *cells, f"{max(seconds):.1f}", "", sep=" | ")
    print(f"\ncaught: {sum(number < inf for number, _ in every_run)} of {len(every_run)} runs")
    print(f"within 500 instances: {sum(number <= 500 for number, _ in every_run)}")


def measure(planted, correct, seeds, **limits):
    needed = defaultdict(list)
    for title, each in planted.items():
        print(f"{each.sort:17}{title:70}", end="")
        for seed in range(seeds):
            began = time.monotonic()
            seen = first_sighting(each.subject, each.name, each.kind, each.expect, seed, **limits)
            needed[each.sort].append((seen[1] if seen else inf, seconds := time.monotonic() - began))
            print(f" {seen[0]}@{seen[1]}" if seen else " MISSED", f"({seconds:.1f} s)", end="", flush=True)
        print()
    print_table(needed, seeds)
    alarms = [first_sighting(*each, seed, 500) for each in correct for seed in range(4 * seeds)]
    print(f"false alarms: {sum(map(bool, alarms))} in {len(alarms)} audits")


if __name__ == "__main__":
    parts = [word for word in sys.argv[1:] if not word.isdigit()] or ["paper", "general", "large", "hall"]
    seeds = next((int(word) for word in sys.argv[1:] if word.isdigit()), 5)
    if "paper" in parts:
        measure(faults.FAULTS, CORRECT, seeds)
    if "general" in parts:
        measure(general_faults.FAULTS, CORRECT_GENERAL, seeds)
    if "large" in parts:
        measure(large_faults.FAULTS, CORRECT_LARGE, seeds, limit=LARGE_WITHIN)
    if "hall" in parts:
        measure(hall_faults.FAULTS, CORRECT_HALL, seeds, limit=HALL_WITHIN)
