"""Putting one case to a solver that lists all solutions."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from propagators.model import Instance
from propagators.model.hull import hull_of
from propagators.model.orders import SetOrder
from verify.budget import Deadline
from verify.generation.case import Case
from verify.judging.listing import mismatch
from verify.judging.properties import Violation
from verify.oracles.frame import Frame
from verify.subjects.base import Listing


@dataclass
class Solving:
    """`solve` runs the solver, and `note` hears of each violation. What `other_order` explains is none."""

    solve: Callable[[Instance], Listing]
    note: Callable[[Violation], None]
    other_order: SetOrder | None
    deadline: Deadline

    def run(self, case: Case, frame: Frame) -> Listing:
        """A search that did not finish has lost nothing by leaving a solution out.

        So one such solution is then given on its own. If the solver calls that unsatisfiable, it is lost.
        """
        listing = self.judged(case, frame)
        if listing.status != "unfinished" or not listing.solutions:
            return listing
        if missing := [each for each in frame.solutions.assignments if each not in listing.solutions]:
            alone = case.instance.with_domains(hull_of(case.instance, missing[-1:]).domains)
            self.judged(replace(case, instance=alone, planted=None), Frame(alone, self.deadline))
        return listing

    def judged(self, case: Case, frame: Frame) -> Listing:
        instance, listing = case.instance, self.solve(case.instance)
        wrong = mismatch(listing, frame, self.deadline.with_grace())
        if wrong is not None and self.other_order not in wrong.orders:
            if wrong.lost:
                lost = instance.assignment(wrong.lost[0])
                self.note(Violation("sound", "lost a solution", case, instance, lost=lost, mismatch=wrong))
            if wrong.invented:
                self.note(Violation("checking", "invented a solution", case, instance, mismatch=wrong))
        return listing
