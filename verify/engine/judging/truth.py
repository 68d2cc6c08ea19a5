"""What is right for an instance, and how surely that is known."""

from typing import NamedTuple

from propagators.model import UNDECIDED, Assignment, Result


class Truth(NamedTuple):
    """All that it takes to judge one answer. `Judge.truth` gathers it, and `fault_in` asks for nothing more.

    Where no `oracle` gave the `exact` result, a `solution` and the `reference`'s answer stand in. Solutions
    have been checked by the predicate, but the reference can raise only a suspicion.
    """

    exact: Result = UNDECIDED
    oracle: str = ""
    solution: Assignment | None = None
    reference: Result | None = None
    reference_is_bc: bool = False
    promise: Result | None = None  # the weakest complete result, if the answer is weaker than the exact one
    lost: Assignment | None = None  # a solution that the answer has lost, if it took a search to see that
    sizes_are_settled: bool = True  # False if the search for one that its sizes lose ran out of time

    @property
    def can_judge(self) -> bool:
        return self.exact.decided or self.solution is not None or self.reference_is_bc
