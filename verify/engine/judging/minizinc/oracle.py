"""The oracle of a MiniZinc model. It weighs three opinions, since the compiler may be what is wrong.

Our own evaluator trusts nothing of MiniZinc's, so what it settles stands. A second flattening reaches
further, and the solution given back as data checks that one. Neither of those two makes a finding alone.
"""

import time
from collections import deque
from collections.abc import Sequence
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

from propagators.formats.minizinc.language.printing import quoted
from propagators.formats.minizinc.language.tree import Program, Raw
from propagators.model.orders import SetOrder
from verify.engine.judging.minizinc import validity
from verify.engine.judging.minizinc.breaches import Telling
from verify.engine.judging.minizinc.flattening import Flattening
from verify.engine.judging.minizinc.names import Names
from verify.engine.judging.minizinc.relaxing import relaxed
from verify.engine.judging.minizinc.running import compiled
from verify.engine.judging.minizinc.source import Source
from verify.oracles.models.evaluated import EvaluatedOracle
from verify.oracles.models.question import Found, ModelOracle, Open, Question, Refuted, Reply, Values
from verify.runtime.budget import Deadline, OutOfBudget

# Each is a share of the time that is left, and the most seconds that it may come to.
_FIRST_LOOK = 0.1, 1.0  # for our evaluator, before MiniZinc is started
_PROOF = 0.6, 3600.0  # for the second flattening, so that the others can still check it
_SECOND_LOOK = 0.3, 4.0  # for each attempt to show that a flattening has lost a solution
_NEAR = 0.1, 0.5  # for our evaluator's search from one hint
_SAMPLING = 0.25, 15.0  # for giving back as data, in all, solutions that the second flattening accepts
_MOST_WITNESSES = 50  # refuted ones, after which a flattening is plainly of no use for this question
_MOST_KEPT = 200  # solutions on which a flattening is tried before its proof counts

_FLATTENING = "MiniZinc's flattening of the model with its standard library"
_AS_DATA = "MiniZinc's evaluation of the model with the solution as data"


class _Unconfirmed(Open):
    """A flattening has a solution, which nothing else could confirm or refute."""


def _share(deadline: Deadline, share: tuple[float, float]) -> Deadline:
    return deadline.capped(min(deadline.left * share[0], share[1]))


def _both(*trusted: str) -> str:
    return ", and ".join(dict.fromkeys(filter(None, trusted)))


class MiniZincOracle(ModelOracle):
    """`program` is what `files` hold. MiniZinc is not asked whether one that `is_known_valid` is so."""

    def __init__(
        self, files: Sequence[Path], program: Program, order: SetOrder, is_known_valid: bool = False
    ) -> None:
        self._files = [str(file.absolute()) for file in files]
        self._program, self._order, self._is_known_valid = program, order, is_known_valid
        self._evaluator = EvaluatedOracle(program, order)
        self.goal, self.printed = self._evaluator.goal, self._evaluator.printed
        self._flattenings: dict[bool, Flattening | None] = {}
        self._accepted = deque[Values](maxlen=_MOST_KEPT)
        self._doubt = ""  # how the second flattening was shown wrong for this model
        self._sampling_seconds = 0.0

    def ask(self, question: Question, deadline: Deadline, searches: bool = True) -> Reply:
        is_given = bool(question.fixed) and all(name in question.fixed for name in self.printed)
        reply = self._evaluator.ask(question, deadline, searches=False)
        if isinstance(reply, Open) and searches:
            reply = self._evaluator.ask(question, _share(deadline, _FIRST_LOOK))
        if isinstance(reply, Open) and (searches or question.fixed or question.hint):
            try:
                if random := sorted(self._source.random_calls()):
                    return Open([f"the model calls {random[0]}, so each flattening of it is another model"])
                reply = (self._judged if is_given else self._sought)(question, deadline, searches)
            except OutOfBudget:
                reply = Open(["the run was stopped" if deadline.stopped else "the time ran out"])
        if isinstance(reply, Found):
            self._accepted.append(reply.values)
        return Open(list(dict.fromkeys(reply.reasons))) if isinstance(reply, Open) else reply

    def shown(self, values: Values) -> list[str]:
        return self._evaluator.shown(values)

    def enums(self, deadline: Deadline) -> dict[str, int]:
        """The number of each member, as MiniZinc shows it but without blanks."""
        enums = self._names.enums(deadline).values()
        return {"".join(member.split()): number for each in enums for number, member in enumerate(each, 1)}

    def invalidity(self, deadline: Deadline) -> str | Open | None:
        """MiniZinc's words for the user's mistake, None for a valid model, or `Open` if we cannot tell."""
        try:
            return None if self._is_known_valid else validity.invalidity(self._files, deadline)
        except OutOfBudget:
            return Open(["the time ran out"])

    def flattened_for(self, argv: Sequence[str], deadline: Deadline) -> str | None:
        """The FlatZinc that this command gives to its solver, unless MiniZinc fails or the time runs out."""
        try:
            return compiled([*argv, "--output-mode", "dzn", *self._files], deadline).flatzinc
        except OutOfBudget:
            return None

    def _judged(self, question: Question, deadline: Deadline, searches: bool) -> Reply:
        """A whole solution is given. The solver's word for it counts as one opinion in its favour."""
        second = self._flattening(deadline)
        reply = self._witness(second, question, deadline, searches, is_given=True)
        if isinstance(reply, Found | _Unconfirmed):
            return reply
        data = self._as_data(question.fixed, deadline)
        check = data.ask(question, deadline, searches)
        if isinstance(check, Found):
            if isinstance(reply, Refuted):
                self._doubt = "it rejects a solution"
            elif second.model and any(each.target is None for each in second.model.constraints):
                return reply
            own = self._evaluator.ask(self._whole(question, check), deadline, searches=False)
            if isinstance(own, Refuted):
                return Open([f"our evaluator disagrees with {_AS_DATA}"])
            return own if isinstance(own, Found) else check._replace(trusted=_both(_AS_DATA, check.trusted))
        if isinstance(check, Refuted) and (isinstance(reply, Refuted) or data.breaks_our_own):
            telling = Telling(self._source, self._names, question.fixed, deadline)
            breaches = telling.breaches(second, reply) if isinstance(reply, Refuted) else []
            breaches = breaches or telling.breaches(data, check) or list(check.breaches)
            trusted = (_FLATTENING, reply.trusted) if isinstance(reply, Refuted) else ()
            return Refuted(breaches, _both(*trusted, _AS_DATA, check.trusted))
        if searches and not isinstance(own := self._looked(question, [{}], deadline), Open):
            return own
        alone = [_FLATTENING] * isinstance(reply, Refuted) + [_AS_DATA] * isinstance(check, Refuted)
        reasons = [reason for each in (reply, check) if isinstance(each, Open) for reason in each.reasons]
        return Open([*(f"only {each} rejects it" for each in alone), *reasons])

    def _sought(self, question: Question, deadline: Deadline, searches: bool) -> Reply:
        """Any checked solution will do, but a proof of none must stand up to the other opinions."""
        second = self._flattening(deadline)
        reply = self._witness(second, question, _share(deadline, _PROOF), searches)
        if isinstance(reply, Found) or not searches:
            return Open(["no search was made"]) if isinstance(reply, Refuted) else reply
        if isinstance(reply, Refuted) and second.is_inconsistent:
            reply = Open(["MiniZinc's flattening decided by itself that there is no solution"])
        is_useless = second.model is None or second.is_inconsistent or bool(self._doubt)
        if is_useless or isinstance(reply, Refuted):
            other, proof = self._relaxed(question, _share(deadline, _PROOF if is_useless else _SECOND_LOOK))
            if isinstance(proof, Found):
                self._doubt = self._doubt or "it has lost a solution" * isinstance(reply, Refuted)
                return proof
            if isinstance(proof, _Unconfirmed):
                reply = proof
            elif (
                isinstance(reply, Open) and isinstance(proof, Refuted) and other and not other.is_inconsistent
            ):
                second, reply = other, proof
        if isinstance(reply, Refuted) and not self._doubt and self._rejects_a_solution(second, deadline):
            self._doubt = "it rejects a solution"
        if isinstance(reply, Refuted) and self._doubt:
            reply = Open(
                [f"only {_FLATTENING} says so, and that is wrong for this model, since {self._doubt}"]
            )
        hints = chain([question.hint], reversed(question.avoided), reversed(list(self._accepted)))
        own = self._looked(question, list(islice(filter(None, hints), _MOST_KEPT)), deadline)
        if isinstance(own, Open) and isinstance(reply, Open):
            own = self._evaluator.ask(question, deadline)
        if not isinstance(own, Open):
            self._doubt = self._doubt or "it has lost a solution" * isinstance(own, Found)
            return own
        if isinstance(reply, Open):
            return Open([*reply.reasons, *own.reasons])
        deadline.check()
        return Refuted((), _both(_FLATTENING, reply.trusted))

    def _relaxed(self, question: Question, deadline: Deadline) -> tuple[Flattening | None, Reply]:
        try:
            if True not in self._flattenings:
                self._flattenings[True] = relaxed(self._flattening(deadline).source, self._order, deadline)
            if other := self._flattenings[True]:
                return other, self._witness(other, question, deadline, searches=True)
        except OutOfBudget:
            pass
        return None, Open([])

    def _looked(self, question: Question, hints: Sequence[Values], deadline: Deadline) -> Reply:
        """Our evaluator's search, near each of the hints in turn and then from none."""
        limit = _share(deadline, _SECOND_LOOK)
        for hint in hints:
            reply = self._evaluator.ask(question._replace(hint=hint), limit.capped(_NEAR[1]))
            if not isinstance(reply, Open) or limit.left < _NEAR[1]:
                break
        else:
            reply = Open([])
        return self._evaluator.ask(question, limit) if isinstance(reply, Open) else reply

    def _witness(
        self,
        flattening: Flattening,
        question: Question,
        deadline: Deadline,
        searches: bool,
        is_given: bool = False,
    ) -> Reply:
        """The flattening's reply, where a solution has been checked. One that is refuted spoils its proof."""
        spurious: list[Values] = []
        while len(spurious) < _MOST_WITNESSES and not deadline.passed:
            found = flattening.ask(
                question._replace(avoided=[*question.avoided, *spurious]), deadline, searches
            )
            if not isinstance(found, Found):
                if spurious:
                    break
                return found
            whole = self._whole(question, found)
            check = self._evaluator.ask(whole, deadline, searches=False)
            if isinstance(check, Open):
                check = self._confirmed(found, whole, deadline, is_given and not self._doubt)
            if not isinstance(check, Refuted):
                return check
            if flattening is self._flattenings[False]:
                self._doubt = "it accepts values that are no solution"
            near = question._replace(hint=found.values)
            if searches and isinstance(own := self._evaluator.ask(near, _share(deadline, _NEAR)), Found):
                return own
            spurious.append(whole.fixed)
        if not spurious:
            return Open(["the time ran out"])
        reasons = [f"{_FLATTENING} accepts values that another opinion rejects"]
        return _Unconfirmed(reasons) if is_given else Open(reasons)

    def _confirmed(self, found: Found, whole: Question, deadline: Deadline, may_skip: bool) -> Reply:
        """By the solution as data. That costs a process, so with the solver's word too, a sample will do."""
        alone = found._replace(trusted=_both(_FLATTENING, found.trusted))
        spent, started = self._sampling_seconds, time.monotonic()
        if may_skip and spent > min((spent + deadline.left) * _SAMPLING[0], _SAMPLING[1]):
            return alone
        try:
            check = self._as_data(whole.fixed, deadline).ask(whole, deadline)
        except OutOfBudget:
            check = Open(["the time ran out"])
        self._sampling_seconds += time.monotonic() - started
        if isinstance(check, Open):
            reason = f"only {_FLATTENING} has a solution"
            return alone if may_skip else _Unconfirmed([reason, *check.reasons])
        return check._replace(trusted=_both(_FLATTENING, _AS_DATA, found.trusted))

    def _rejects_a_solution(self, flattening: Flattening, deadline: Deadline) -> bool:
        limit = _share(deadline, _SECOND_LOOK)
        questions = (self._whole(Question(), Found(each)) for each in self._accepted if not limit.passed)
        return any(isinstance(flattening.ask(each, limit), Refuted) for each in questions)

    def _whole(self, question: Question, found: Found) -> Question:
        """The question, on this solution alone. Whoever checks it computes the defined variables anew."""
        free = {each.name: found.values[each.name] for each in self._source.free if each.name in found.values}
        return question._replace(fixed={**free, **question.fixed}, hint=found.values)

    def _as_data(self, values: Values, deadline: Deadline) -> Flattening:
        source = self._flattening(deadline).source
        given = (each for each in self._source.free if each.name in values)
        texts = ((each.name, self._names.data(each, values[each.name], deadline)) for each in given)
        data = [Raw(f"{quoted(name)} = {text}") for name, text in texts if text]
        return Flattening(source.with_data(data), self._order, deadline)

    def _flattening(self, deadline: Deadline) -> Flattening:
        if (second := self._flattenings.get(False)) is None:
            second = self._flattenings[False] = Flattening(self._source, self._order, deadline)
        return second

    @cached_property
    def _source(self) -> Source:
        return Source.of(self._program, self.printed)

    @cached_property
    def _names(self) -> Names:
        return Names(self._source)
