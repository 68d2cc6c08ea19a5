"""Holding a solver's answer to a whole model against an oracle, claim by claim."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from verify.engine.generation.model_case import ModelCase
from verify.engine.judging.models.judgement import Claim, Cost, Judgement, ModelViolation, Printed
from verify.engine.judging.models.scouting import scouted
from verify.engine.subjects.blackbox.output import Answer
from verify.oracles.models.question import Found, ModelOracle, Open, Question, Refuted, Reply, Values
from verify.runtime.budget import Deadline
from verify.runtime.wording import counted, listed

OBJECTIVE = "_objective"  # the name under which MiniZinc prints it
# Where a model states no bound, a solver may have one of its own. The least that we know of is Choco's.
SOLVERS_LIMIT = 21_474_836
UNBOUNDED = 2**64  # An objective that cannot reach this is taken to have a bound.
MOST_INVENTED = 8  # that are kept, each of which breaks other constraints
SOLUTIONS_SHARE = 0.7  # of the time, at most, if there is also a closing claim to judge
AFTER_A_VIOLATION = 5.0  # seconds for each further question, since the verdict is already known
PROOF_SECONDS = 60.0  # for one question, unless the user has given a budget
FIRST_LOOK = 2.0  # seconds for our own search, before another solver is asked for a hint

SOLUTIONS, CLOSING, RUN, ORDER = "solutions", "closing claim", "run", "order"
_CLOSING_PROPERTIES = ("sound", "optimal", "responsive")


@dataclass(frozen=True)
class Effort:
    """A question may take `patience` seconds.

    A shrinker wants only the first violation that it has `sought`.
    """

    patience: float = PROOF_SECONDS
    sought: str | None = None
    searches: bool = True
    progress: Callable[[str], None] = lambda remark: None


class Claims:
    """Fills in `judgement` as it goes.

    Every claim is entered before any is judged, so none can be skipped.
    """

    def __init__(
        self, case: ModelCase, answer: Answer, oracle: ModelOracle, effort: Effort, judgement: Judgement
    ) -> None:
        self.case, self.answer, self.oracle, self.effort, self.judgement = (
            case,
            answer,
            oracle,
            effort,
            judgement,
        )
        distinct = {tuple(sorted(each.values.items())): each.values for each in answer.solutions}
        self.solutions = list(distinct.values())
        self.replies: dict[int, Reply] = {}  # by the identity of a solution
        self.sign = -1 if oracle.goal == "minimize" else 1
        if self.solutions:
            what = (
                "its solution is valid"
                if len(distinct) == 1
                else f"its {len(distinct):,} solutions are all valid"
            )
            judgement.claims[SOLUTIONS], judgement.printed = Claim(what), Printed(len(distinct))
        if words := self._closing_words():
            judgement.claims[CLOSING] = Claim(words)

    def _closing_words(self) -> str:
        if self.answer.claim == "complete":
            return (
                "there is no other solution"
                if self.oracle.goal == "satisfy"
                else "its last solution is optimal"
            )
        return {
            "unsatisfiable": "there is no solution",
            "unbounded": "the objective has no bound",
            "unsatisfiable or unbounded": "there is no solution, or the objective has no bound",
        }.get(self.answer.claim, "")

    def judge(self, deadline: Deadline) -> None:
        claims, sought = self.judgement.claims, self.effort.sought
        if SOLUTIONS in claims and sought in (None, "checking"):
            share = SOLUTIONS_SHARE if CLOSING in claims and sought is None else 1
            self._judge_solutions(claims[SOLUTIONS], deadline.capped(share * deadline.left))
        if CLOSING in claims and sought in (None, *_CLOSING_PROPERTIES):
            self.effort.progress(f"checking that {claims[CLOSING].words}")
            self._judge_closing(claims[CLOSING], deadline)

    def _ask(self, deadline: Deadline, question: Question) -> Reply:
        patience = min(self.effort.patience, AFTER_A_VIOLATION if self.judgement.violations else inf)
        question = question._replace(hint=question.hint or self.case.hint)
        return self.oracle.ask(question, deadline.capped(patience), self.effort.searches)

    def _other(self, deadline: Deadline, question: Question) -> Reply:
        """A solution that would refute a closing claim. If we do not find one at once, another solver may."""
        if self.effort.sought is None and self.case.model.suffix != ".mzn":
            if not isinstance(reply := self._ask(deadline.capped(FIRST_LOOK), question), Open):
                return reply
            for hint in scouted(self.case.model, self.oracle.goal, len(question.avoided) + 1, deadline):
                if isinstance(reply := self.oracle.ask(question._replace(hint=hint), deadline, False), Found):
                    return reply
        return self._ask(deadline, question)

    def _violation(
        self, property: str, message: str, values: Values, reply: Found | Refuted
    ) -> ModelViolation:
        breaches = reply.breaches if isinstance(reply, Refuted) else ()
        shown = self.oracle.shown(values)
        cost = Cost(self.judgement.seconds, len(self.answer.solutions))
        return ModelViolation(property, message, self.case, values, shown, breaches, reply.trusted, cost=cost)

    def _extended(self, solution: Values, deadline: Deadline) -> Reply:
        """A printed objective is part of what is claimed of a solution."""
        if id(solution) not in self.replies:
            stated = solution.get(OBJECTIVE) if self.oracle.goal != "satisfy" else None
            reach = stated if isinstance(stated, int) else None
            reply = self._ask(deadline, Question(_fixed(solution), reach=reach))
            if isinstance(reply, Found) and reach not in (None, reply.objective):
                reply = Open([f"it printed the objective {reach}, and we make it {reply.objective}"])
            self.replies[id(solution)] = reply
        return self.replies[id(solution)]

    def _judge_solutions(self, claim: Claim, deadline: Deadline) -> None:
        """The last one comes first, since it is the one that an optimisation's user takes."""
        count, confirmed, tried = len(self.solutions), 0, 0
        for number in (count, *range(1, count)):
            if deadline.passed or (claim.violations and self.effort.sought):
                break
            self.effort.progress(f"checking solution {number:,} of {count:,}")
            tried, solution = tried + 1, self.solutions[number - 1]
            reply = self._extended(solution, deadline)
            if isinstance(reply, Open):
                claim.reasons += reply.reasons
            elif isinstance(reply, Found):
                confirmed += 1
                self._trust(reply)
            elif len(claim.violations) == MOST_INVENTED:
                claim.reasons.append("they are wrong in too many ways to tell them all apart")
            else:
                which = f" (number {number:,} of {count:,})" if count > 1 else ""
                seen = self._violation("checking", f"invented a solution{which}", solution, reply)
                if all(each.broken() != seen.broken() for each in claim.violations):
                    claim.violations.append(seen)
            self.judgement.printed = Printed(count, confirmed)
        if tried < count:
            claim.reasons.append(f"the time ran out with {counted(count - tried, 'solution')} still to check")
        claim.reasons += self._strange_names()
        claim.is_confirmed = confirmed == count and not claim.reasons

    def _strange_names(self) -> list[str]:
        """Values for what the model does not have cannot be confirmed, and suggest the wrong file."""
        names = {name for each in self.solutions for name in _fixed(each)}
        if strange := sorted(name for name in names if not self.case.model.declares(name)):
            return [f"the output has a value for {listed(strange[:3])}, which the model does not declare"]
        return []

    def _trust(self, reply: Found | Refuted) -> None:
        if reply.trusted:
            self.judgement.trusted[reply.trusted] = None

    def _judge_closing(self, claim: Claim, deadline: Deadline) -> None:
        said, seen = self.answer.claim, None
        if said == "complete" and self.oracle.goal != "satisfy":
            reply, seen = self._better(deadline)
        elif said in ("complete", "unsatisfiable"):
            reply = self._other(deadline, Question(avoided=list(map(_fixed, self.solutions))))
            if isinstance(reply, Found):
                message = f"said that {claim.words}, and lost one"
                seen = self._violation("sound", message, reply.values, reply)
        else:
            reply, seen = self._unbounded(deadline)
        if isinstance(reply, Refuted):
            claim.is_confirmed = True
            self._trust(reply)
        elif isinstance(reply, Open):
            claim.reasons += reply.reasons
        elif seen is not None and (number := self._past_a_solvers_limit(reply.values)):
            claim.reasons.append(f"a solution refutes it, but its {number:,} may be past the solver's limits")
        elif seen is not None:
            claim.violations.append(seen)

    def _better(self, deadline: Deadline) -> tuple[Reply, ModelViolation | None]:
        """What was printed may leave the objective open, so a better solution must beat every extension of
        it.
        """
        last = self.answer.solutions[-1].values
        own = self._extended(next(each for each in self.solutions if each == last), deadline)
        if isinstance(own, Refuted):
            return Open(["that solution is not valid"]), None
        while isinstance(own, Found) and own.objective is not None:
            best = max(self._confirmed() or [own], key=lambda each: self.sign * (each.objective or 0))
            hint = best.values if best.objective != own.objective else self.case.hint or own.values
            better = self._other(deadline, Question(reach=own.objective + self.sign, hint=hint))
            if not isinstance(better, Found):
                return better, None
            reached, own = own.objective, self._ask(deadline, Question(_fixed(last), reach=better.objective))
            if isinstance(own, Refuted):
                message = f"said that {reached} is the optimum, and a solution reaches {better.objective}"
                return better, self._violation("optimal", message, better.values, better)
        return own if isinstance(own, Open) else Open(["we cannot compute the objective"]), None

    def _confirmed(self) -> Sequence[Found]:
        return [each for each in self.replies.values() if isinstance(each, Found)]

    def _unbounded(self, deadline: Deadline) -> tuple[Reply, ModelViolation | None]:
        """No one solution shows that there is no bound, so this is never confirmed, unless there is none at
        all.
        """
        some, may_be_none = self._ask(deadline, Question()), self.answer.claim != "unbounded"
        if isinstance(some, Open) or (isinstance(some, Refuted) and may_be_none):
            return some, None
        far = self._ask(deadline, Question(reach=self.sign * UNBOUNDED))
        if not isinstance(far, Refuted):
            return Open(["we cannot prove that an objective has no bound"]), None
        if isinstance(some, Found) and may_be_none:
            return some, self._violation(
                "sound", "said that there is no optimum, and lost one", some.values, some
            )
        seen = self._violation("responsive", "said that the objective has no bound, and it has one", {}, far)
        return Found({}), replace(seen, breaches=())

    @cached_property
    def _largest_stated(self) -> int:
        return max([SOLVERS_LIMIT, *map(int, re.findall(r"\b\d{8,30}\b", self.case.model.text))])

    def _past_a_solvers_limit(self, values: Values) -> int:
        """A number in a solution that is large, and larger than any that the model states; or else 0."""
        items = [x for each in values.values() for x in (each if isinstance(each, tuple) else [each])]
        numbers = [v for x in items for v in (x if isinstance(x, frozenset) else [x]) if isinstance(v, int)]
        largest = max(numbers, key=abs, default=0)
        return largest if abs(largest) > SOLVERS_LIMIT and abs(largest) > self._largest_stated else 0


def _fixed(solution: Values) -> Values:
    return {name: value for name, value in solution.items() if name != OBJECTIVE}
