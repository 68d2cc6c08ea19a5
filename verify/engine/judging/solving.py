"""Putting one case to a solver that lists all solutions."""

from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from random import Random

from propagators.model import FAILED, UNDECIDED, UNSUPPORTED, Assignment, Instance, satisfies
from propagators.model.domains import least_value
from propagators.model.hull import hull_of
from verify.engine.generation.case import Case
from verify.engine.judging.answers import Truth
from verify.engine.judging.coverage import SATISFIABLE, UNSATISFIABLE
from verify.engine.judging.dialogue import Answer, Dialogue
from verify.engine.judging.judge import PATIENCE
from verify.engine.judging.listing import is_listable, mismatch, part_around
from verify.engine.judging.properties import Violation
from verify.engine.subjects.base import Listing, SolutionLister
from verify.oracles import default_oracle, oracle_named
from verify.oracles.frame import Frame, suits_a_table
from verify.runtime.budget import OutOfBudget

SAMPLED_SOLUTIONS = 300  # that the solver may print of an instance too large to list, before it is stopped


@dataclass
class Solving:
    """Each answer is judged, and `dialogue` hears of what is wrong with it."""

    dialogue: Dialogue
    solver: SolutionLister

    def run(self) -> Answer:
        """What the solver's answers come to, in the terms in which any case is counted."""
        dialogue, case = self.dialogue, self.dialogue.case
        listing, truth = self.whole(case) if is_listable(case.instance) else self.sampled(case)
        if listing.status not in ("complete", "failed"):
            dialogue.tally.reasons[listing.status, listing.reason[:200]] = 1
        is_declined = listing.status in ("lacking", "refused")
        sort = UNSATISFIABLE if truth.exact.failed else SATISFIABLE
        dialogue.coverage.count("propagate", sort, not is_declined)
        if listing.status == "complete" or dialogue.violations:
            dialogue.tally.solutions = len(listing.solutions)
            return Answer(case.instance.bounds, truth)
        return Answer(UNSUPPORTED if is_declined else UNDECIDED)

    def whole(self, case: Case) -> tuple[Listing, Truth]:
        """A search that did not finish has lost nothing by leaving a solution out.

        So one such solution is then given on its own. If the solver calls that unsatisfiable, it is lost.
        """
        dialogue, instance = self.dialogue, case.instance
        frame = Frame(instance, dialogue.deadline)
        dialogue.judge.use(frame if suits_a_table(instance) else None)
        listing = self.judged(case, frame)
        missing = [each for each in frame.solutions.assignments if each not in listing.solutions]
        if listing.status == "unfinished" and listing.solutions and missing and not listing.timed_out:
            alone = instance.with_domains(hull_of(instance, missing[-1:]).domains)
            self.judged(replace(case, instance=alone, planted=None), Frame(alone, dialogue.deadline))
        if listing.status == "complete" and frame.non_solutions.assignments:
            dialogue.tally.fixed_non_solutions = 1
        return listing, dialogue.judge.about(instance, dialogue.deadline.with_grace())

    def sampled(self, case: Case) -> tuple[Listing, Truth]:
        """An instance too large to list is judged by its predicate, and by a small part around a solution.

        All that the solver prints must be solutions. If it prints few enough to finish, those of the part
        must be among them. If not, the part is put to it as a model of its own.
        """
        instance, truth = case.instance, self.some_truth(case)
        centre = list(map(least_value, instance.domains)) if truth.solution is None else truth.solution.values
        part = part_around(Random(case.search), instance, centre)
        case = replace(case, planted=truth.solution)
        listing = self.judged(case, Frame(part, self.dialogue.deadline), SAMPLED_SOLUTIONS)
        if listing.status == "unfinished" and len(listing.solutions) > SAMPLED_SOLUTIONS:
            listing = self.judged(replace(case, instance=part), Frame(part, self.dialogue.deadline))
        return listing, truth

    def some_truth(self, case: Case) -> Truth:
        """A solution, or an oracle's proof that there is none, if either is to be had."""
        instance, solution = case.instance, case.planted
        if not _solves(solution, instance) and (name := default_oracle(instance)) != "enum":
            with suppress(OutOfBudget):
                solution = oracle_named(name).solution(instance, self.dialogue.deadline.capped(PATIENCE))
                if solution is None:
                    return Truth(FAILED, name)
        return Truth(UNDECIDED, solution=solution if _solves(solution, instance) else None)

    def judged(self, case: Case, frame: Frame, most: float = inf) -> Listing:
        dialogue, instance = self.dialogue, case.instance
        listing = self.solver.solutions(instance, case.search, dialogue.deadline, most)
        dialogue.tally.timed_out |= listing.timed_out
        if listing.timed_out and most < inf:  # A large instance may be hard, and that is no fault.
            listing = listing._replace(status="unfinished")
        if listing.status == "failed":
            dialogue.tally.unresponsive = 1
            dialogue.note(Violation("responsive", listing.reason, case, instance, stderr=listing.words))
        elif listing.repeats_a_solution:
            twice = Violation("responsive", "printed a solution twice", case, instance)
            if listing.status == "complete" and not listing.has_hidden_variables:
                dialogue.note(twice)
            else:
                dialogue.warning = twice
        wrong = mismatch(listing, instance, frame, dialogue.deadline.with_grace())
        if wrong is not None and dialogue.expectation.other_order not in wrong.orders:
            if wrong.lost:
                lost = instance.assignment(wrong.lost[0])
                planted = replace(case, planted=lost) if wrong.right is None else case
                dialogue.note(
                    Violation("sound", "lost a solution", planted, instance, lost=lost, mismatch=wrong)
                )
            if wrong.invented:
                dialogue.note(Violation("checking", "invented a solution", case, instance, mismatch=wrong))
        return listing


def _solves(assignment: Assignment | None, instance: Instance) -> bool:
    return assignment is not None and satisfies(instance, assignment)
