"""Putting one case to a solver, which lists all solutions or else is asked questions that one settles."""

from collections.abc import Iterable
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
from verify.engine.judging.questions import Question, Questions
from verify.engine.subjects.base import Forbidding, Listing, SolutionLister
from verify.oracles import default_oracle, oracle_named
from verify.oracles.frame import Frame, suits_a_table
from verify.runtime.budget import OutOfBudget

SAMPLED_SOLUTIONS = 300  # that the solver may print of an instance too large to list, before it is stopped
# What a finding says when its model has clauses that forbid assignments, by what the clauses do alone.
CLAUSES_ARE_WRONG = (
    "in a model with just the clauses that forbid assignments, so the fault is not in this constraint"
)
CLAUSES_ARE_RIGHT = "once clauses forbade some assignments, though it is right on such clauses alone"
CLAUSES_ARE_UNTRIED = "once clauses forbade some assignments, so the fault may be in those clauses"


@dataclass
class Solving:
    """Each answer is judged, and `dialogue` hears of what is wrong with it."""

    dialogue: Dialogue
    solver: SolutionLister
    has_sampled: bool = False  # whether questions left out some of a small model's solutions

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
        if self.leaves_questions(listing):
            listing = self.questioned(case, frame, listing)
        elif listing.status == "unfinished" and listing.solutions and missing and not listing.timed_out:
            alone = instance.with_domains(hull_of(instance, missing[-1:]).domains)
            self.judged(replace(case, instance=alone, planted=None), Frame(alone, dialogue.deadline))
        if listing.status == "complete" and frame.non_solutions.assignments:
            dialogue.tally.fixed_non_solutions = 1
        if self.has_sampled and frame.solutions.assignments:
            return listing, Truth(UNDECIDED, solution=instance.assignment(frame.solutions.assignments[0]))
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
        was_stopped = listing.status == "unfinished" and len(listing.solutions) > SAMPLED_SOLUTIONS
        if was_stopped or self.leaves_questions(listing):
            case, frame = replace(case, instance=part), Frame(part, self.dialogue.deadline)
            listing = self.judged(case, frame)
            if self.leaves_questions(listing):
                listing = self.questioned(case, frame, listing)
        return listing, truth

    def leaves_questions(self, listing: Listing) -> bool:
        """A solver that normally closes its list gets no such second chance."""
        is_open = listing.status == "unfinished" and bool(listing.solutions) and not listing.timed_out
        return is_open and self.solver.sort != "all"

    def questioned(self, case: Case, frame: Frame, first: Listing) -> Listing:
        """The `first` answer is as good as complete if each question that it leaves open gets an answer."""
        dialogue = self.dialogue
        questions = Questions(
            case, frame, first.solutions, dialogue.expectation.other_order, dialogue.deadline
        )
        self.has_sampled = questions.are_samples
        unanswered = self.first_unanswered(questions.on_lost())
        if not (unanswered and unanswered.timed_out):
            unanswered = self.first_unanswered(questions.on_invented()) or unanswered
        return unanswered or first._replace(status="complete", solutions=questions.possible)

    def first_unanswered(self, questions: Iterable[Question]) -> Listing | None:
        """A wrong answer ends the questions, but counts. A declined one says nothing of the constraint."""
        for question in questions:
            listing, wrong = self.answered(*question)
            if wrong and question.forbidding is not None:
                wrong = self.attributed(question, wrong)
            self.note(wrong)
            if wrong:
                return listing if listing.status == "failed" or listing.timed_out else None
            if listing.status != "complete" and not (listing.status == "unfinished" and listing.solutions):
                asked = (
                    "some assignments forbidden by clauses" if question.forbidding else "some values fixed"
                )
                return listing._replace(status="unfinished", reason=f"with {asked}: {listing.reason}")
        return None

    def attributed(self, question: Question, wrong: list[Violation]) -> list[Violation]:
        """Each says whether the fault is in the clauses, which are tried without the constraint."""
        doubt = CLAUSES_ARE_UNTRIED
        if (control := question.control()) is not None:
            listing, without = self.answered(*control)
            if same := [each for each in without if each.property in {x.property for x in wrong}]:
                wrong, doubt = same, CLAUSES_ARE_WRONG
            elif not without and (listing.status == "complete" or listing.solutions):
                doubt = CLAUSES_ARE_RIGHT
        return [replace(each, message=f"{each.message}, {doubt}") for each in wrong]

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
        listing, wrong = self.answered(case, frame, most=most)
        self.note(wrong)
        return listing

    def note(self, wrong: Iterable[Violation]) -> None:
        for violation in wrong:
            self.dialogue.note(violation)

    def answered(
        self, case: Case, frame: Frame, forbidding: Forbidding | None = None, most: float = inf
    ) -> tuple[Listing, list[Violation]]:
        """The solver's answer, and what is wrong with it."""
        dialogue, instance, found = self.dialogue, case.instance, list[Violation]()
        asked = (instance, case.search, dialogue.deadline, most)
        listing = self.solver.solutions(*asked, forbidding) if forbidding else self.solver.solutions(*asked)
        dialogue.tally.timed_out |= listing.timed_out
        if listing.timed_out and most < inf:  # A large instance may be hard, and that is no fault.
            listing = listing._replace(status="unfinished")
        if self.solver.sort == "bare" and listing.status == "complete" and listing.solutions:
            listing = listing._replace(status="unfinished")  # It was not asked for all, so it claims nothing.
        if listing.status == "failed":
            dialogue.tally.unresponsive = 1
            found.append(Violation("responsive", listing.reason, case, instance, stderr=listing.words))
        elif listing.repeats_a_solution:
            twice = Violation("responsive", "printed a solution twice", case, instance)
            if listing.status == "complete" and not listing.has_hidden_variables:
                found.append(twice)
            else:
                dialogue.warning = twice
        wrong = mismatch(listing, instance, frame, dialogue.deadline.with_grace(), forbidding)
        if wrong is not None and dialogue.expectation.other_order not in wrong.orders:
            if wrong.lost:
                lost = instance.assignment(wrong.lost[0])
                planted = replace(case, planted=lost) if wrong.right is None else case
                found.append(
                    Violation("sound", "lost a solution", planted, instance, lost=lost, mismatch=wrong)
                )
            if wrong.invented:
                found.append(Violation("checking", "invented a solution", case, instance, mismatch=wrong))
        return listing, [replace(each, forbidding=forbidding) for each in found]


def _solves(assignment: Assignment | None, instance: Instance) -> bool:
    return assignment is not None and satisfies(instance, assignment)
