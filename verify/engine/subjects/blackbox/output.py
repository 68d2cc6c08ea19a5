"""Reading what a solver prints: solutions and markers in FlatZinc's output format, and how its run ended."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from propagators.model import Multiset
from propagators.model.errors import excerpt
from propagators.model.signature import Type
from verify.engine.subjects.base import Listing
from verify.engine.subjects.blackbox import wording
from verify.engine.subjects.one_shot import Transcript

SOLUTION, COMPLETE, UNSATISFIABLE = "----------", "==========", "=====UNSATISFIABLE====="
UNKNOWN, ERROR = "=====UNKNOWN=====", "=====ERROR====="
WIDEST_RANGE = 100_000  # values in a printed set; a wider one is nonsense, and would fill the memory
MOST_WORDS = 3000  # characters of a solver's remarks that a finding quotes

_ASSIGNMENT = re.compile(r"\b([A-Za-z]\w*)\s*=\s*([^;=]*);")
_RANGE = re.compile(r"([+-]?\d{1,30})(?:\.\.([+-]?\d{1,30}))?")
_MARKER = re.compile(r"=====\w*=====")


def ends_a_solution(line: str) -> bool:
    return line.partition("%")[0].strip() == SOLUTION


def _value(text: str, type: Type) -> Any:
    """A set may be a list, a range, or a union of those, which is how MiniZinc prints one with gaps."""
    text = "".join(text.split())
    if type == "bool":
        return {"true": 1, "false": 0, "1": 1, "0": 0}[text]
    if type == "int":
        return int(text)
    members: set[int] = set()
    for part in re.split("union|∪", text):
        is_list = part.startswith("{") and part.endswith("}")
        for item in filter(None, part[1:-1].split(",")) if is_list else [part]:
            if not (match := _RANGE.fullmatch(item)) or not (is_list or match[2]):
                raise ValueError(item)
            low, high = int(match[1]), int(match[2] or match[1])
            if high - low > WIDEST_RANGE:
                raise ValueError(item)
            members.update(range(low, high + 1))
    return Multiset(members)


@dataclass
class _Output:
    """A run's standard output, for the variables with these `names`. `flaws` says what makes no sense in it.

    `remarks` are the comments, and the lines that are no part of a solution.
    """

    names: Sequence[str]
    types: Sequence[Type]
    solutions: set[tuple[Any, ...]] = field(default_factory=set)
    printed: int = 0
    markers: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    flaws: list[str] = field(default_factory=list)

    def read(self, lines: Sequence[str]) -> "_Output":
        block, seen = list[str](), set[str]()
        for line in lines:
            bare = line.partition("%")[0].strip()
            if bare == SOLUTION:
                if self.markers:
                    self.flaws.append(f"printed a solution after {self.markers[0]}")
                self.printed += 1
                if (text := " ".join(block)) not in seen:
                    seen.add(text)
                    self._add_solution(text)
                block = []
            elif _MARKER.fullmatch(bare):
                # A model with no objective cannot be unbounded.
                self.markers.append(UNSATISFIABLE if bare == "=====UNSATorUNBOUNDED=====" else bare)
            else:
                block.append(bare)
                if not _ASSIGNMENT.match(bare):
                    self.remarks.append(line)
        self._check_markers(" ".join(block))
        return self

    def _add_solution(self, text: str) -> None:
        printed: dict[str, list[str]] = {}
        for name, value in _ASSIGNMENT.findall(text):
            printed.setdefault(name, []).append(value)
        solution = []
        for name, type in zip(self.names, self.types, strict=True):
            try:
                values = {_value(each, type) for each in printed.get(name, ())}
            except (KeyError, ValueError):
                self.flaws.append(f"printed nonsense for {name}: {excerpt(printed[name][-1])}")
                return
            if len(values) != 1:
                count = "two values" if values else "no value"
                self.flaws.append(f"printed a solution with {count} for {name}")
                return
            solution.append(values.pop())
        self.solutions.add(tuple(solution))

    def _check_markers(self, left_over: str) -> None:
        markers = set(self.markers) - {ERROR}
        if UNSATISFIABLE in markers and self.printed:
            self.flaws.append("printed a solution, and also said that there is none")
        if strange := markers - {COMPLETE, UNSATISFIABLE, UNKNOWN}:
            self.flaws.append(f"printed {min(strange)} for a model with no objective")
        if self.is_complete and UNKNOWN in markers:
            self.flaws.append(f"said that its search was complete, and also printed {UNKNOWN}")
        if self.is_complete and any(name in self.names for name, _ in _ASSIGNMENT.findall(left_over)):
            self.flaws.append(f"printed values with no line {SOLUTION} after them")

    @property
    def is_complete(self) -> bool:
        return COMPLETE in self.markers or UNSATISFIABLE in self.markers


def listing_of(run: Transcript, model: str, names: Sequence[str], types: Sequence[Type]) -> Listing:
    """What a run on the text `model` came to. An error is a failure, unless the solver plainly declines."""
    output = _Output(names, types).read(run.lines)
    remarks = wording.without_warnings([*run.stderr.splitlines(), *dict.fromkeys(output.remarks)])
    listing = Listing(
        "failed",
        frozenset(output.solutions),
        words="\n".join(remarks)[:MOST_WORDS],
        repeats_a_solution=output.printed > len(output.solutions),
        timed_out=run.ending in ("silent", "printing"),
    )
    if output.flaws:
        return listing._replace(reason=output.flaws[0])
    if run.ending in ("enough", "printing"):
        return listing._replace(status="unfinished", reason=f"it {run.fate}")
    if run.ending != "exited" or run.has_crashed:
        return listing._replace(reason=run.fate)
    has_answered = bool(output.printed or output.markers)
    is_error = (
        run.status != 0
        or ERROR in output.markers
        or any(map(wording.reports_an_error, remarks))
        or (bool(remarks) and not has_answered)
    )
    gave_up = not output.printed and (is_error or not output.is_complete)
    if gave_up and (refusal := wording.refusal(remarks, model)):
        return refusal
    gist = wording.gist(remarks)
    if is_error and not output.printed and wording.has_a_huge_number(model):
        return Listing("refused", reason=gist or f"it {run.fate}")
    if is_error:
        how = run.fate if run.status else "reported an error" if has_answered else "gave no answer"
        said = f"said {excerpt(gist, 200)}" if gist else "stated no reason"
        return listing._replace(reason=f"{how}, and {said}")
    if output.is_complete:
        return listing._replace(status="complete")
    reason = UNKNOWN if output.markers else f"no line {COMPLETE} came"
    return listing._replace(status="unfinished", reason=reason)
