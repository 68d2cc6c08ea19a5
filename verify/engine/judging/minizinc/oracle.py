"""The oracle of a MiniZinc model. It weighs three opinions, since the compiler may be what is wrong.

Our own evaluator trusts nothing of MiniZinc's, so what it settles stands. A second flattening reaches
further, and the solution given back as data checks that one. Neither of those two makes a finding alone.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from math import inf
from pathlib import Path

from propagators.formats.minizinc.language.tree import Include, Program
from propagators.formats.minizinc.language.validity import WITHOUT_SETS
from propagators.model.orders import SetOrder
from verify.engine.judging.minizinc import validity
from verify.engine.judging.minizinc.breaches import Telling
from verify.engine.judging.minizinc.flattening import Flattening
from verify.engine.judging.minizinc.opinions import (
    AS_DATA,
    FLATTENING,
    NEAR,
    Opinions,
    Share,
    Unconfirmed,
    joined,
    share,
)
from verify.engine.judging.minizinc.relaxing import each_without_an_item, relaxed
from verify.engine.judging.minizinc.running import compiled
from verify.oracles.models.question import Found, ModelOracle, Open, Question, Refuted, Reply, Values
from verify.runtime.budget import Deadline, OutOfBudget

_FIRST_LOOK: Share = 0.1, 1.0  # for our evaluator, before MiniZinc is started
_PROOF: Share = 0.6, inf  # for one flattening, so that the others can still check it
_SECOND_LOOK: Share = 0.3, 3.0  # for one attempt to show that a flattening has lost a solution
_ITEM_BY_ITEM: Share = 0.6, 15.0  # for all the attempts that each leave out one item
_TRIES_FOR_AN_ITEM = 2  # solutions of the model without it; our evaluator goes on from each
_MOST_KEPT = 200  # known solutions that serve as hints, and on which a flattening is tried

# A solver's library may drop these constraints, and so does the standard one with the assignment.
_OPTIONAL = {
    "redundant_constraint": "mzn_ignore_redundant_constraints = true",
    "symmetry_breaking_constraint": "mzn_ignore_symmetry_breaking_constraints = true",
}


class MiniZincOracle(ModelOracle):
    """`program` is what `files` hold. MiniZinc is not asked whether one that `is_known_valid` is so."""

    def __init__(
        self, files: Sequence[Path], program: Program, order: SetOrder, is_known_valid: bool = False
    ) -> None:
        self._files, self._is_known_valid = [str(file.absolute()) for file in files], is_known_valid
        self._program = program
        # That file is one more decomposition, which the second flattening must not share with the first.
        self._opinions = Opinions(tuple(item for item in program if item != Include(WITHOUT_SETS)), order)
        self._evaluator = self._opinions.evaluator
        self.goal, self.printed = self._evaluator.goal, self._evaluator.printed
        self._known = deque[Values](maxlen=_MOST_KEPT)
        self._relaxed: list[Flattening | None] = []  # It is empty until we have tried to make one.

    def ask(self, question: Question, deadline: Deadline, searches: bool = True) -> Reply:
        is_given = bool(question.fixed) and all(name in question.fixed for name in self.printed)
        reply = self._evaluator.ask(question, deadline, searches=False)
        # There may be thousands of solutions, so a search that was too slow for one is not tried on each.
        if isinstance(reply, Open) and searches and not (is_given and self._opinions.has_flattened):
            reply = self._evaluator.ask(question, share(deadline, _FIRST_LOOK))
        may_help = searches or is_given or (question.hint and not self._evaluator.is_whole)
        if isinstance(reply, Open) and may_help:
            try:
                if random := sorted(self._opinions.source.random_calls()):
                    return Open([f"the model calls {random[0]}, so each flattening of it is another model"])
                reply = (self._judged if is_given else self._sought)(question, deadline, searches)
            except OutOfBudget:
                reply = Open(["the run was stopped" if deadline.stopped else "the time ran out"])
        if isinstance(reply, Found):
            self._known.append(reply.values)
        return Open(list(dict.fromkeys(reply.reasons))) if isinstance(reply, Open) else reply

    def shown(self, values: Values) -> list[str]:
        return self._evaluator.shown(values)

    def enums(self, deadline: Deadline) -> dict[str, int]:
        """The number of each member, as MiniZinc shows it but without blanks. It may raise `OutOfBudget`."""
        told = () if self._evaluator.is_whole else self._opinions.names.enums(deadline).values()
        numbers = {"".join(member.split()): i for each in told for i, member in enumerate(each, 1)}
        return numbers | self._evaluator.enums

    def invalidity(self, deadline: Deadline) -> str | Open | None:
        """MiniZinc's words for the user's mistake, None for a valid model, or `Open` if we cannot tell."""
        try:
            words = None if self._is_known_valid else validity.invalidity(self._files, deadline)
            may_be_valid = isinstance(words, str) and self._evaluator.is_whole
            return (
                None
                if may_be_valid and validity.is_valid_after_all(self._program, str(words), deadline)
                else words
            )
        except OutOfBudget:
            return Open(["the time ran out"])

    def flattened_for(self, argv: Sequence[str], deadline: Deadline) -> str | None:
        """The FlatZinc that this command gives its solver, unless it fails. It may raise `OutOfBudget`."""
        return compiled([*argv, "--output-mode", "dzn", *self._files], deadline).flatzinc

    def _judged(self, question: Question, deadline: Deadline, searches: bool) -> Reply:
        """A whole solution is given. The solver's word for it counts as one opinion in its favour."""
        opinions = self._opinions
        second = opinions.second(deadline)
        reply = opinions.witness(second, question, deadline, searches, is_vouched_for=True)
        if isinstance(reply, Found | Unconfirmed):
            return reply
        data = opinions.as_data(question.fixed, deadline)
        check = data.ask(question, deadline, searches)
        if isinstance(check, Found):
            if isinstance(reply, Refuted):
                opinions.doubt = "it rejects a solution"
            elif second.model and any(each.target is None for each in second.model.constraints):
                return reply
            own = self._evaluator.ask(opinions.only(check.values, question), deadline, searches=False)
            if isinstance(own, Refuted):
                return Open([f"our evaluator disagrees with {AS_DATA}"])
            if isinstance(own, Open) and opinions.source.reflects:
                return Open([f"only {AS_DATA} accepts it, and the model asks for its variables' domains"])
            return own if isinstance(own, Found) else check._replace(trusted=AS_DATA)
        if searches and not isinstance(own := self._looked(question, (), deadline), Open):
            return own
        if isinstance(check, Refuted) and (isinstance(reply, Refuted) or data.breaks_our_own):
            if dropping := [text for name, text in _OPTIONAL.items() if name in opinions.source.calls]:
                lenient = opinions.as_data(question.fixed, deadline, dropping)
                if not isinstance(lenient.ask(question, deadline, searches), Refuted):
                    return Open(["it may break only a redundant or symmetry-breaking constraint"])
            telling = Telling(opinions.source, opinions.names, question.fixed, deadline)
            breaches = telling.breaches(second, reply) if isinstance(reply, Refuted) else []
            breaches = breaches or telling.breaches(data, check) or list(check.breaches)
            trusted = (FLATTENING, reply.trusted) if isinstance(reply, Refuted) else ()
            return Refuted(breaches, joined(*trusted, AS_DATA, check.trusted))
        alone = [FLATTENING] * isinstance(reply, Refuted) + [AS_DATA] * isinstance(check, Refuted)
        reasons = [reason for each in (reply, check) if isinstance(each, Open) for reason in each.reasons]
        return Open([*(f"only {each} rejects it" for each in alone), *reasons])

    def _sought(self, question: Question, deadline: Deadline, searches: bool) -> Reply:
        """Any checked solution will do, but a proof of none must stand up to the other opinions."""
        opinions = self._opinions
        second = opinions.second(deadline)
        reply = opinions.witness(second, question, share(deadline, _PROOF), searches)
        if isinstance(reply, Found) or not searches:
            return Open(["no search was made"]) if isinstance(reply, Refuted) else reply
        is_denied = isinstance(reply, Refuted)
        reply = self._contested(second, reply, question, deadline)
        if isinstance(reply, Open):
            own = self._evaluator.ask(question, deadline)
            reply = Open([*reply.reasons, *own.reasons]) if isinstance(own, Open) else own
        if is_denied and isinstance(reply, Found):
            opinions.doubt = "it has lost a solution"
        return reply

    def _contested(self, second: Flattening, reply: Reply, question: Question, deadline: Deadline) -> Reply:
        """The second flattening has no solution to offer, so the others look for one."""
        opinions, prover = self._opinions, second
        hints = chain([question.hint], reversed(question.avoided), reversed(self._known))
        own = self._looked(question, list(islice(filter(None, hints), _MOST_KEPT)), deadline)
        if not isinstance(own, Open):
            return own
        if isinstance(reply, Refuted) and second.is_inconsistent:
            reply = Open(["MiniZinc's flattening decided by itself that there is no solution"])
        has_a_say = second.model is not None and not second.is_inconsistent
        is_useless = not has_a_say or bool(opinions.doubt)
        if is_useless or isinstance(reply, Refuted):
            for other, proof in self._others(second, question, deadline, is_useless):
                if isinstance(proof, Found) and proof.trusted and other.is_looser:
                    if not (has_a_say or opinions.source.reflects):
                        return proof._replace(trusted=AS_DATA)
                    opinions.doubt = "it rejects a solution"
                    return Open([f"{FLATTENING} has no solution, and only {AS_DATA} accepts one"])
                if isinstance(proof, Found):
                    return proof
                if isinstance(proof, Unconfirmed) and other in self._relaxed:
                    return proof
                if isinstance(proof, Refuted) and isinstance(reply, Open) and not other.is_inconsistent:
                    prover, reply = other, proof
        if not isinstance(reply, Refuted):
            return reply
        limit = share(deadline, _SECOND_LOOK)
        known = (opinions.only(each, Question()) for each in self._known if not limit.passed)
        if any(isinstance(prover.ask(each, limit), Refuted) for each in known):
            opinions.doubt = "it rejects a solution"
        if opinions.doubt:
            return Open([f"only {FLATTENING} says so, which is wrong for this model, since {opinions.doubt}"])
        deadline.check()
        return Refuted((), joined(FLATTENING, reply.trusted))

    def _others(
        self, second: Flattening, question: Question, deadline: Deadline, is_useless: bool
    ) -> Iterator[tuple[Flattening, Reply]]:
        """Flattenings of relaxed models, each with its reply."""
        opinions, limit = self._opinions, share(deadline, _PROOF if is_useless else _SECOND_LOOK)
        with suppress(OutOfBudget):
            self._relaxed = self._relaxed or [relaxed(second.source, opinions.order, limit)]
            if other := self._relaxed[0]:
                yield other, opinions.witness(other, question, limit)
        limit, base = share(deadline, _ITEM_BY_ITEM), next(filter(None, self._relaxed * is_useless), second)
        with suppress(OutOfBudget):
            for other in each_without_an_item(base.source, opinions.order, limit):
                yield other, opinions.witness(other, question, share(limit, _PROOF), most=_TRIES_FOR_AN_ITEM)

    def _looked(self, question: Question, hints: Sequence[Values], deadline: Deadline) -> Reply:
        """Our evaluator's search, near each of the hints in turn, or else from the question's own."""
        limit = share(deadline, _SECOND_LOOK)
        for hint in hints:
            reply = self._evaluator.ask(question._replace(hint=hint), limit.capped(NEAR[1]))
            if not isinstance(reply, Open) or limit.passed:
                return reply
        return self._evaluator.ask(question, limit)
