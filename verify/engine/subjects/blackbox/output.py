"""What a solver's run came to: its solutions, what it claims of them, and how it ended."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

from propagators.model import Multiset
from propagators.model.errors import excerpt
from propagators.model.multiset import set_of
from propagators.model.signature import Type
from propagators.model.whole import Goal
from verify.engine.subjects.base import Listing
from verify.engine.subjects.blackbox import wording
from verify.engine.subjects.blackbox.printed_lines import (
    COMPLETE,
    EITHER,
    ERROR,
    SOLUTION,
    UNBOUNDED,
    UNKNOWN,
    UNSATISFIABLE,
    Printout,
)
from verify.engine.subjects.blackbox.printed_lines import ends_a_solution as ends_a_solution
from verify.engine.subjects.blackbox.printed_values import WIDEST_RANGE as WIDEST_RANGE
from verify.engine.subjects.blackbox.printed_values import (
    LeftOut,
    Nonsense,
    NoSuchMember,
    TooWide,
    ValueReader,
    assignments,
)
from verify.engine.subjects.one_shot import Transcript
from verify.oracles.models.question import Values

MOST_WORDS = 3000  # characters of a solver's remarks that a finding quotes

Claim = Literal["unsatisfiable", "complete", "unbounded", "unsatisfiable or unbounded", "unknown", ""]
_CLAIMS: dict[str, Claim] = {
    UNSATISFIABLE: "unsatisfiable",
    COMPLETE: "complete",
    UNBOUNDED: "unbounded",
    EITHER: "unsatisfiable or unbounded",
    UNKNOWN: "unknown",
}


class Solution(NamedTuple):
    """It starts at this `line` of the output. A name has no quotes around it."""

    values: Values
    line: int


class Answer(NamedTuple):
    """A solver's answer to a whole model. `status`, `reason`, `words` and `timed_out` are as in a `Listing`.

    `solutions` are in the order printed, with any repeats. `unterminated` is a last one that neither a line
    of dashes nor a marker follows. If we could not read some solution, the answer has no claim.
    """

    solutions: Sequence[Solution]
    claim: Claim
    status: Literal["complete", "unfinished", "lacking", "refused", "failed"]
    reason: str = ""
    words: str = ""
    timed_out: bool = False
    unterminated: Solution | None = None


class _Flaw(Exception):
    """A solution makes no sense. The message completes "the solver …"."""


class _Unreadable(Exception):
    """A solution may be right, but it is past what we can read."""


def _values(text: str, value_of: Callable[[str, Any, bool], Any]) -> dict[str, Any]:
    """`value_of` takes a name, what was printed for it and whether that is JSON. It may raise `LeftOut`."""
    try:
        printed = assignments(text)
    except Nonsense:
        raise _Flaw(f"printed a solution that is not valid JSON: {excerpt(text)}") from None
    values, is_json = dict[str, Any](), text.startswith("{")
    for name, given in printed:
        try:
            value = value_of(name, given, is_json)
        except LeftOut:
            continue
        except (Nonsense, RecursionError):
            raise _Flaw(f"printed nonsense for {name}: {excerpt(given)}") from None
        if values.setdefault(name, value) is not value and values[name] != value:
            raise _Flaw(f"printed a solution with two values for {name}")
    return values


class _Output(Printout):
    """`solutions` has what `read` makes of each that it can read, with its line. `flaws` makes no sense."""

    def __init__(
        self, lines: Sequence[str], goal: Goal, read: Callable[[str], Any], is_name: Callable[[str], bool]
    ) -> None:
        super().__init__(lines)
        if goal == "satisfy":  # A model with no objective cannot be unbounded.
            self.markers = [UNSATISFIABLE if each == EITHER else each for each in self.markers]
        self.solutions, self.flaws, self.unread = list[tuple[Any, int]](), list[str](), ""
        read = cache(read)
        for text, line, marker in self.blocks:
            if marker:
                self.flaws.append(f"printed a solution after {marker}")
            try:
                self.solutions.append((read(text), line))
            except _Flaw as flaw:
                self.flaws.append(str(flaw))
            except _Unreadable as cause:
                self.unread = self.unread or str(cause)
        self.is_complete = any(each in self.markers for each in (COMPLETE, UNSATISFIABLE, UNBOUNDED, EITHER))
        self._check_markers(goal)
        with suppress(Nonsense):
            if self.is_complete and any(is_name(name) for name, _ in assignments(self.left_over.text)):
                self.flaws.append(f"printed values with no line {SOLUTION} after them")

    def _check_markers(self, goal: Goal) -> None:
        markers = set(self.markers) - {ERROR}
        if UNSATISFIABLE in markers and self.blocks:
            self.flaws.append("printed a solution, and also said that there is none")
        if goal == "satisfy" and (strange := markers - {COMPLETE, UNSATISFIABLE, UNKNOWN}):
            self.flaws.append(f"printed {min(strange)} for a model with no objective")
        if strange := markers - _CLAIMS.keys():
            self.flaws.append(f"printed {min(strange)}, which is no marker of FlatZinc's")
        if UNBOUNDED in markers and (bounded := markers & {COMPLETE, UNSATISFIABLE}):
            self.flaws.append(f"printed {UNBOUNDED}, and also {min(bounded)}")
        if self.is_complete and UNKNOWN in markers:
            self.flaws.append(f"said that its search was complete, and also printed {UNKNOWN}")


def _outcome(run: Transcript, model: str, output: _Output, has_values: bool = False) -> Listing:
    """A listing with no solutions. An error is a failure, unless the solver plainly declines."""
    remarks = wording.without_warnings([*run.stderr.splitlines(), *dict.fromkeys(output.remarks)])
    words, timed_out = "\n".join(remarks)[:MOST_WORDS], run.ending in ("silent", "printing")
    listing = Listing("failed", words=words, timed_out=timed_out)
    if output.flaws:
        return listing._replace(reason=output.flaws[0])
    if run.ending in ("enough", "printing"):
        return listing._replace(status="unfinished", reason=f"it {run.fate}")
    if run.ending != "exited" or run.has_crashed:
        return listing._replace(reason=run.fate)
    has_answered = bool(output.blocks or output.markers or has_values)
    is_error = (
        run.status != 0
        or ERROR in output.markers
        or any(map(wording.reports_an_error, remarks))
        or (bool(remarks) and not has_answered)
    )
    gave_up = not output.blocks and (is_error or not output.is_complete)
    if gave_up and (refusal := wording.refusal(remarks, model)):
        return refusal
    gist = wording.gist(remarks)
    if is_error and not output.blocks and wording.has_a_huge_number(model):
        return Listing("refused", reason=gist or f"it {run.fate}")
    if is_error:
        how = run.fate if run.status else "reported an error" if has_answered else "gave no answer"
        said = f"said {excerpt(gist, 200)}" if gist else "stated no reason"
        return listing._replace(reason=f"{how}, and {said}")
    if output.is_complete:
        return listing._replace(status="complete")
    reason = UNKNOWN if output.markers else f"no line {COMPLETE} came"
    return listing._replace(status="unfinished", reason=reason)


def listing_of(run: Transcript, model: str, names: Sequence[str], types: Sequence[Type]) -> Listing:
    """What a run on the text `model` came to, whose variables have these `names` and `types`."""
    type_of, reader = dict(zip(names, types, strict=True)), ValueReader({})

    def value_of(name: str, given: Any, is_json: bool) -> int | Multiset:
        if name not in type_of:
            raise LeftOut
        with suppress(LeftOut):
            value = reader.of_json(given) if is_json else reader[given]
            if type_of[name] not in ("int", "bool"):
                if type(value) is frozenset:
                    return set_of(value)
            elif type(value) is int if type_of[name] == "int" else isinstance(value, int) and value in (0, 1):
                return int(value)
        raise Nonsense

    remembered = cache(value_of)  # The same few values are printed again and again.

    def read(text: str) -> tuple[Any, ...]:
        values = _values(text, value_of if text.startswith("{") else remembered)
        if missing := [name for name in names if name not in values]:
            raise _Flaw(f"printed a solution with no value for {missing[0]}")
        return tuple([values[name] for name in names])

    output = _Output(run.lines, "satisfy", read, type_of.__contains__)
    solutions = frozenset(values for values, _ in output.solutions)
    repeats = len(output.blocks) > len(solutions)
    return _outcome(run, model, output)._replace(solutions=solutions, repeats_a_solution=repeats)


def answer_of(
    run: Transcript, model_text: str, goal: Goal, enums: Mapping[str, int] = MappingProxyType({})
) -> Answer:
    """`enums` has the number of each member of an enum, by what MiniZinc shows for it without the blanks."""
    reader = ValueReader(enums)

    @cache
    def words() -> set[str]:
        return {word.strip("'") for word in re.findall(r"\w+|'[^'\n]+'", model_text)}

    def is_name(name: str) -> bool:
        """What is assigned to any other word, and is no value, is a line of the solver's log."""
        return not model_text or name in words()

    def value_of(name: str, given: Any, is_json: bool) -> Any:
        try:
            return reader.of_json(given) if is_json else reader.of_text(given)
        except TooWide:
            raise _Unreadable(f"{name} has a set that is past our limit of {WIDEST_RANGE:,} values") from None
        except Nonsense as error:
            if not is_name(name):
                raise LeftOut from None
            if isinstance(error, NoSuchMember) and not enums and "enum" in words():
                raise _Unreadable(f"{name} has a member of an enum that we could not list") from None
            raise

    output = _Output(run.lines, goal, lambda text: _values(text, value_of), is_name)
    (text, line, _), last = output.left_over, None
    if run.ending == "exited" and not run.status and not output.markers:
        try:
            # A data file needs no `;` after its last item, but a solver's output that lacks it was cut short.
            values = _values(text if output.blocks or text.startswith("{") else f"{text};", value_of)
            last = Solution(values, line) if any(map(is_name, values)) else None
        except _Flaw as flaw:
            output.flaws += [] if output.blocks else [str(flaw)]
        except _Unreadable as cause:
            output.unread = output.unread or str(cause)
    outcome = _outcome(run, model_text, output, has_values=bool(last or output.unread))
    claim: Claim = next((claim for marker, claim in _CLAIMS.items() if marker in output.markers), "")
    if claim == "complete" and not output.blocks:
        claim = "unsatisfiable"
    if output.unread:
        claim = ""
        if outcome.status in ("complete", "unfinished"):
            outcome = outcome._replace(status="unfinished", reason=output.unread)
    solutions = [Solution(*each) for each in output.solutions]
    return Answer(solutions, claim, outcome.status, outcome.reason, outcome.words, outcome.timed_out, last)
