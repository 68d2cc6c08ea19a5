"""Reading what a solver prints: solutions in FlatZinc's output format, and the reasons that it states."""

import re
from collections.abc import Sequence
from typing import Any

from propagators.model import Multiset
from propagators.model.errors import excerpt
from propagators.model.signature import Type
from verify.subjects.base import Listing, Unresponsive

SOLUTION, COMPLETE, UNSATISFIABLE = "----------", "==========", "=====UNSATISFIABLE====="
WIDEST_RANGE = 100_000

_ASSIGNMENT = re.compile(r"\b([A-Za-z]\w*)\s*=\s*([^;=]*);")
_RANGE = re.compile(r"([+-]?\d{1,30})(?:\.\.([+-]?\d{1,30}))?")
# These are signs of a fault in the solver, whatever else it says.
_CRASH = re.compile(
    r"segmentation fault|core dumped|terminate called|internal error|internal compiler error|panicked at|"
    r"traceback \(most recent|assertion [`'].*failed|corrupt|double free|bad_alloc|out of memory|sanitizer|"
    r"NullPointer|OutOfBounds|ClassCast|IllegalState|NoSuchElement|NegativeArraySize|ArithmeticException|"
    r"StackOverflow|OutOfMemory|AssertionError|RuntimeError|\baborted\b",
    re.IGNORECASE,
)
_NOT = r"not (?:yet )?(?:found|supported|implemented|defined|available)"
_LACKING = re.compile(
    rf"(?:constraint|predicate)\b.*\b(?:{_NOT}|unsupported|unknown)|no function or predicate|"
    r"(?:unknown|unsupported|undefined|unrecogni[sz]ed|no such) (?:\w+ )?(?:constraint|predicate)|"
    rf"No enum constant|no reified version|used in a reified context|\breified\b.*\b{_NOT}",
    re.IGNORECASE,
)
_REASON = re.compile(
    rf"error\b|exception\b|unsupported|{_NOT}|does not support|cannot|can't|invalid|out of limits|too large",
    re.IGNORECASE,
)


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


def _solution(block: str, names: Sequence[str], types: Sequence[Type]) -> tuple[Any, ...]:
    printed, values = dict(_ASSIGNMENT.findall(block)), []
    for name, type in zip(names, types, strict=True):
        if name not in printed:
            raise Unresponsive(f"printed a solution with no value for {name}")
        try:
            values.append(_value(printed[name], type))
        except (KeyError, ValueError):
            raise Unresponsive(f"printed nonsense for {name}: {excerpt(printed[name])}") from None
    return tuple(values)


def _without_warnings(text: str) -> list[str]:
    lines = [line.strip() for line in text.splitlines()]
    return [x for x in lines if x and not re.match(r"=====|%|\W*(?:warning|info)\b", x, re.IGNORECASE)]


def listing_of(
    lines: Sequence[str], stderr: str, status: int, fate: str, names: Sequence[str], types: Sequence[Type]
) -> Listing:
    """What a run came to. `status` is its exit status, and `fate` says that in words.

    Raises `Unresponsive` for a crash, which is any failure for which the solver states no reason of its own.
    """
    solutions, block, ending, other = [], list[str](), "", []
    for line in lines:
        if (bare := line.partition("%")[0].strip()) == SOLUTION:
            solutions.append(_solution(" ".join(block), names, types))
            block = []
        elif re.fullmatch(r"=====\w*=====", bare):
            ending = bare
        else:
            block.append(bare)
            other.append(line)
    remarks = _without_warnings("\n".join([stderr, *(line for line in other if not _ASSIGNMENT.match(line))]))
    ended_well = status == 0 and ending != "=====ERROR====="
    if ended_well and ending == UNSATISFIABLE and solutions:
        raise Unresponsive("printed a solution, and then said that there is none", stderr)
    if ended_well and ending in (COMPLETE, UNSATISFIABLE):
        return Listing("complete", frozenset(solutions))
    how = "reported an error" if ended_well or status == 0 else fate
    if not 0 <= status < 128 or any(map(_CRASH.search, remarks)) or (solutions and not ended_well):
        raise Unresponsive(how, "\n".join(remarks))
    if not solutions:
        if lacking := next(filter(_LACKING.search, remarks), None):
            return Listing("lacking", reason=lacking)
        if reason := next(filter(_REASON.search, remarks), None):
            return Listing("refused", reason=reason)
    if not ended_well:
        raise Unresponsive(f"{how}, and stated no reason", "\n".join(remarks))
    return Listing("unfinished", frozenset(solutions), ending or f"no line {COMPLETE} came")
