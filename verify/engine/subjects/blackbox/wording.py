"""What a solver's own words say.

No standard says how a solver words an error. So the phrases here are only the exceptions: a failure whose
words match none of them is a finding, and a phrase that is missing can never give a pass.
"""

import re
from collections.abc import Iterable, Sequence

from verify.engine.subjects.base import Listing

# Any refusal of a number from here on is a limit, since solvers' integers end at many places.
HUGE = 1_000_000
LONGEST_LINE = 1000  # characters that are looked at; the patterns would take long on more


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


_WARNING = _any_of(
    r"^(?:\S+[]:] ){0,2}?[\W\d]*(?:\w*warning|warn|info|note|debug)\b(?!\.\w)",
    r"^%%%mzn-",
    r"^[IW]\d{4} [\d:.]+ ",  # the log of glog and Abseil
)
_ERROR = _any_of(
    r"^\W*(?:\w+ )?(?:error|exception|panic)\s*[:!]",
    r"^\W*Exception in thread|^\W*(?:\w+\.)+\w+(?:Exception|Error)\b",
    r"^Traceback \(most recent|\bpanicked at\b|Sanitizer:",
)
_TROUBLE = _any_of("error", "exception", "panic", "fatal", "abort", "fail")
# A solver that reports one of these has gone wrong, whatever else it says.
_CRASH = _any_of(
    "segmentation fault|double free|sanitizer|NullPointer|OutOfBounds",
    "stack ?overflow|recursion|out ?of ?memory|bad_alloc",  # No model of ours is large enough for these.
)

_ABSENT = (
    r"(?:(?:is|are|was|has) )?(?:currently )?"
    r"(?:not (?:yet )?(?:been )?(?:found|supported|implemented|defined|available|known|recogni[sz]ed)"
    r"|unsupported|unknown|unimplemented|unavailable|undefined)"
)
_UNSUPPORTED = r"(?:unsupported|unimplemented|not (?:yet )?(?:supported|implemented))"
_CANNOT = r"(?:does not|doesn't|do not|don't|cannot|can't) (?:yet )?(?:support|implement|handle)"
_CONSTRAINT = r"(?:constraint|predicate|built-?in|propagator|global)s?\b"
_ARGUMENTS = r"(?:\([^)]*\)|/\d+)?"
# In these, CALLED stands for a constraint that the model calls.
_LACKING = (
    rf"\b{_CONSTRAINT}\W+(?:(?:type|with name)\W+)?(?:\w+{_ARGUMENTS}\W+)?{_ABSENT}",
    rf"CALLED\W+(?:{_CONSTRAINT} )?{_ABSENT}",
    rf"\b(?:unknown|undefined|unrecogni[sz]ed|no such) (?:flatzinc |global |set )?{_CONSTRAINT}",
    rf"\b(?:{_UNSUPPORTED}|not available)\W+(?:(?:flatzinc |global |set )?{_CONSTRAINT}|CALLED)",
    rf"\b(?:{_CANNOT}|no (?:support|implementation|propagator) (?:for|of))\W+(?:the |this )?"
    rf"(?:{_CONSTRAINT}|CALLED)",
    rf"\b(?:set variables?|var sets?(?: of int)?)\W+{_ABSENT}|\b{_CANNOT} (?:set variables|sets)\W*$",
    r"\bNo enum constant \S*Constraint\.",  # Choco
    # MiniZinc. A name that the model does not call comes from a library, and is that library's error.
    r"\bno function or predicate with (?:name|this signature found:)\W+CALLED",
    r"\bcannot open (?:included )?file\W+CALLED",
    rf"\bno reified version\b|\breified (?:\S+ ){{1,4}}{_ABSENT}",
)
_PART = r"\b(?:domain|bound|value|integer|number|literal|constant|set|array|variable|model|size)s?\b"
_LIMIT = _any_of(
    r"\blimit(?:s|ed|ation)?\b|OutOfLimits|\binteger overflow\b",
    r"\b(?:exceed(?:s|ed)?|beyond|past|over|outside|above) (?:\S+ ){0,3}(?:maximum|supported)\b",
    rf"{_PART}.*\b(?:(?:does not|doesn't) fit|cannot be represented|\d+[- ]bits?)\b",
    rf"{_PART}.*\b(?:too (?:large|big|small|long|wide)|{_UNSUPPORTED})\b",
    rf"\btoo (?:many|large|big|long|wide) (?:\w+ )?{_PART}",
    rf"\b(?:{_CANNOT}|unsupported|supports? (?:only|at most)|only supports?)\b.*{_PART}",
)


def without_warnings(lines: Iterable[str]) -> list[str]:
    """The lines that are no warning, statistic or log entry. An indented line belongs to the one before."""
    kept, in_a_warning = [], False
    for line in filter(str.strip, lines):
        text = line.strip()[:LONGEST_LINE]
        goes_on = in_a_warning and line[0].isspace()
        in_a_warning = (goes_on or bool(_WARNING.match(text))) and not reports_an_error(text)
        if not in_a_warning:
            kept.append(text)
    return kept


def reports_an_error(line: str) -> bool:
    """Whether the line is an error message, even if it comes with a whole answer and exit status 0."""
    return bool(_ERROR.search(line))


def gist(remarks: Sequence[str]) -> str:
    """The line that best says what went wrong."""
    return next(filter(_TROUBLE.search, remarks), remarks[0] if remarks else "")


def refusal(remarks: Sequence[str], model: str) -> Listing | None:
    """The answer of a solver that plainly says that it lacks a constraint of the model, or states a limit."""
    if any(map(_CRASH.search, remarks)):
        return None
    names = sorted({name.removeprefix("fzn_") for name in re.findall(r"\b([A-Za-z]\w{2,})\(", model)})
    called = rf"\b\w*(?:{'|'.join(names) or '(?!)'})\w*{_ARGUMENTS}"
    lacking = _any_of(*(each.replace("CALLED", called) for each in _LACKING))
    if line := next(filter(lacking.search, remarks), ""):
        return Listing("lacking", reason=line)
    line = next(filter(_LIMIT.search, remarks), "")
    return Listing("refused", reason=line) if line else None


def has_a_huge_number(model: str) -> bool:
    return any(int(digits) >= HUGE for digits in re.findall(r"\b\d+\b", model))
