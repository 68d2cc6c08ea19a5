"""The oracle of a generated model: our own evaluator alone, with all the solutions listed once."""

from propagators.formats.minizinc.language.tree import Program
from propagators.model.orders import SetOrder
from verify.oracles.models.evaluated import EvaluatedOracle
from verify.oracles.models.question import Found, Open, Question, Refuted, Reply, Values
from verify.runtime.budget import Deadline

MOST_LISTED = 20_000  # solutions; a model with more is searched anew for each question


class ListedOracle(EvaluatedOracle):
    """The list settles whether a printed solution is one, and whether one is lost."""

    def __init__(self, program: Program, order: SetOrder) -> None:
        super().__init__(program, order)
        self._listed: dict[tuple[object, ...], Values] | Open | None = None

    def row(self, values: Values) -> tuple[object, ...]:
        """What a solver prints of a solution."""
        return tuple(values.get(name) for name in self.printed)

    def listed(self, deadline: Deadline) -> dict[tuple[object, ...], Values] | Open:
        """The solutions by their rows."""
        if self._listed is None:
            found = self.solutions(deadline, MOST_LISTED)
            self._listed = found if isinstance(found, Open) else {self.row(each): each for each in found}
        return self._listed

    def ask(self, question: Question, deadline: Deadline, searches: bool = True) -> Reply:
        given, names = question.avoided or [question.fixed], set(self.printed)
        is_plain = self.goal == "satisfy" and not (question.fixed and question.avoided)
        is_listed = is_plain and all(each.keys() == names for each in given)
        if is_listed and not isinstance(listed := self.listed(deadline), Open):
            if question.avoided:
                avoided = set(map(self.row, question.avoided))
                rows = (x for x in (self.row(question.hint), *listed) if x in listed and x not in avoided)
                return next((Found(listed[row]) for row in rows), Refuted())
            if (row := self.row(question.fixed)) in listed:
                return Found(listed[row])
        return super().ask(question, deadline)
