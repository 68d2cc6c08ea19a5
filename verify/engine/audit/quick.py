"""Quick cases: further instances from a frame that is already listed, each put to the subject just once.

An ordinary case may need an oracle's search, and is followed by a second run and a narrower one, or is a
whole dive. A quick case takes a few ANDs to make and to judge, and a program gets many of them at once.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from propagators.model import Result
from verify.engine.generation.rounds import ROUND
from verify.engine.judging.answers import Truth
from verify.engine.judging.bulk import Bulk
from verify.engine.judging.coverage import Coverage, effect_of, sort_of
from verify.engine.judging.properties import Violation
from verify.engine.judging.tally import Effect, Tally
from verify.oracles import TABLE

ORDINARY_AT_LEAST = 500  # of a set number of instances; nearly all the planted faults show within so many
QUICK_TO_ONE = 9  # among the instances beyond those

# Under a budget:
SHARE_OF_TIME = 0.55  # at most
FULL_SHARE_FROM = 12  # quick cases in the time of an ordinary one
OPENING_ROUNDS = 15  # Most faults show early, so these get few quick cases, and later ones make up for it.
FEW, MOST = 64, 3000  # quick cases in a round


def with_quick_cases(ordinary: int) -> int:
    """The number of instances that has so many ordinary cases."""
    return ordinary + max(ordinary - ORDINARY_AT_LEAST, 0) * QUICK_TO_ONE


def quick_cases_a_round(wanted: float) -> int:
    """For a set number of instances. It depends on nothing else, so that the run can be repeated."""
    quick = max(wanted - ORDINARY_AT_LEAST, 0) * QUICK_TO_ONE / (QUICK_TO_ONE + 1)
    return int(ROUND * quick / (wanted - quick)) if quick else 0


@dataclass
class Pace:
    """Under a budget, quick cases get a share of the time.

    They are less varied than ordinary cases, so the share falls where a slow subject makes them costly.
    """

    rounds: int = 0
    seconds: float = 0.0
    quick_seconds: float = 0.0
    quick: int = 0

    def add(self, seconds: float, quick_seconds: float, quick: int) -> None:
        self.rounds += 1
        self.seconds += seconds
        self.quick_seconds += quick_seconds
        self.quick += quick

    def quick_cases(self) -> int:
        """How many the next round should get."""
        if not (self.quick and self.quick_seconds):
            return FEW
        a_round = (self.seconds - self.quick_seconds) / self.rounds
        a_quick_case = self.quick_seconds / self.quick
        share = SHARE_OF_TIME * min(a_round / ROUND / a_quick_case / FULL_SHARE_FROM, 1) ** 2
        owed = a_round * (self.rounds + 1) * share / (1 - share) - self.quick_seconds
        return min(max(int(owed / a_quick_case), 0), FEW if self.rounds < OPENING_ROUNDS else MOST)


def judge_quick_cases(
    bulk: Bulk, right: Sequence[Result], tally: Tally, coverage: Coverage
) -> list[Violation]:
    """Judge the replies, and add them to the counts. Returns the warnings."""
    instances, replies, warnings = bulk.instances, bulk.replies, list[Violation]()
    if not replies:
        return []
    effects = list(map(effect_of, instances[: len(replies)], right))
    judged, declined, counted = Counter(effects), Counter[Effect | None](), 0
    for i in bulk.inexact(right):
        reply, truth = replies[i], Truth(right[i], TABLE)
        if isinstance(reply, Result) and not reply.decided:
            tally.count_declined(reply.status)
            declined[effects[i]] += 1
            continue
        examination = bulk.examine(i, truth)
        warnings += filter(None, [examination.warning])
        tally.unresponsive += not isinstance(reply, Result)
        if examination.tally.undecided:
            tally.undecided += 1
            judged[effects[i]] -= 1
        elif examination.tally.missed["complete"]:
            tally.missed["complete"] += 1
        elif not examination.violations and bulk.expectation.demands("idempotent", instances[i]):
            coverage.add(bulk.ask_further(i, truth).coverage)
    bulk.judge_warm_ups()
    for effect, count in judged.items():
        sort = sort_of("propagate", instances[0], effect)
        coverage.count("propagate", sort, False, declined[effect])
        coverage.count("propagate", sort, True, count - declined[effect])
        tally.count_effect(effect, count - declined[effect])
        counted += count - declined[effect]
    tally.add(Tally(instances=counted, quick=counted, oracles=Counter({TABLE: counted})))
    return warnings
