"""Sorting a solver's output into the texts of its solutions, its markers and its remarks."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from verify.engine.subjects.blackbox.printed_values import NAME, QUOTED

SOLUTION, COMPLETE, UNSATISFIABLE = "----------", "==========", "=====UNSATISFIABLE====="
UNKNOWN, ERROR = "=====UNKNOWN=====", "=====ERROR====="
UNBOUNDED, EITHER = "=====UNBOUNDED=====", "=====UNSATorUNBOUNDED====="

_MARKER = re.compile(r"=====\w*=====")
_STATUSES = {"ALL_SOLUTIONS": COMPLETE, "OPTIMAL_SOLUTION": COMPLETE, "UNSAT_OR_UNBOUNDED": EITHER}
_MESSAGE = re.compile(r'\s*\{\s*"type"\s*:')  # No variable has this name, since MiniZinc reserves it.
_OPENS_AN_OBJECT = re.compile(r'\{\s*(?:"|\}|$)')
_OPENS_AN_ASSIGNMENT = re.compile(rf"{NAME}\s*=")
_BEFORE_A_COMMENT = re.compile(rf"""(?:[^%"']++|{QUOTED}|["'])*+""")
_LONG_COMMENT = re.compile(r"(?:^|(?<=;))[ \t]*+/\*(?:[^*/]++|\*(?!/)|/(?!\*))*+\*/", re.MULTILINE)


class Block(NamedTuple):
    """The `text` of one solution, which starts at this `line`. It follows a `marker` if that is not empty."""

    text: str
    line: int
    marker: str = ""


def ends_a_solution(line: str) -> bool:
    return line.partition("%")[0].strip() == SOLUTION


def _as_lines(message: dict[str, Any]) -> list[str]:
    """A message of `minizinc --json-stream`, as it is printed without that flag."""
    match message:
        case {"type": "solution", "output": {"json": dict(values)}}:
            return [json.dumps(values), SOLUTION]
        case {"type": "solution", "output": dict(sections)}:
            text = sections.get("dzn") or sections.get("default") or sections.get("raw") or ""
            return [*str(text).split("\n"), SOLUTION]
        case {"type": "status", "status": str(status)}:
            return [_STATUSES.get(status, f"====={status}=====")]
        case {"type": "error"}:
            return [f"Error: {message.get('what', '')}: {message.get('message', '')}"]
        case {"type": "comment", "comment": str(comment)}:
            return [f"% {line.lstrip('% ')}" for line in comment.splitlines() if line.strip("% ")]
    return []


def _numbered(lines: Sequence[str]) -> Iterable[tuple[int, str]]:
    text = "\n".join(lines)
    if "/*" in text:
        lines = _LONG_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text).split("\n")
    return _unstreamed(lines) if '"type"' in text else enumerate(lines, 1)


def _unstreamed(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines, 1):
        try:
            plain = _as_lines(json.loads(line, strict=False)) if _MESSAGE.match(line) else [line]
        except (ValueError, RecursionError):
            plain = [f"% {line}"]  # It was cut short.
        yield from ((number, each) for each in plain)


class Printout:
    """A run's standard output. `left_over` is what follows the last line of dashes.

    `remarks` are the comments, and the lines that are no part of a solution.
    """

    def __init__(self, lines: Sequence[str]) -> None:
        self.blocks, self.markers, self.remarks = list[Block](), list[str](), list[str]()
        # `unclosed` has the lines of an assignment whose `;` has not come, and may never come.
        text, in_json, unclosed, start = list[str](), list[str](), list[str](), 0
        for number, line in _numbered(lines):
            bare = (_BEFORE_A_COMMENT.findall(line)[0] if "%" in line else line).strip()
            if bare == SOLUTION:
                self.blocks.append(self._block(text, in_json, start or number))
                self.remarks += unclosed
                text, in_json, unclosed, start = [], [], [], 0
            elif not bare:
                self.remarks += [line] if line else []
            elif bare[0] == "=" and _MARKER.fullmatch(bare):
                self.markers.append(bare)
            elif _OPENS_AN_ASSIGNMENT.match(bare):
                text.append(bare)
                self.remarks += unclosed
                unclosed, start = [] if ";" in bare.rpartition("=")[2] else [line], start or number
            elif unclosed:
                text.append(bare)
                unclosed.append(line)
                if ";" in bare:
                    unclosed = []
            elif (in_json and not _is_closed(in_json)) or _OPENS_AN_OBJECT.match(bare):
                in_json = [] if in_json and _is_closed(in_json) else in_json
                in_json.append(line)
                start = start or number
            else:
                text.append(bare)
                self.remarks.append(line)
        self.left_over = self._block(text, in_json, start)
        self.remarks += unclosed + in_json

    def _block(self, text: list[str], in_json: list[str], line: int) -> Block:
        """A JSON object beside assignments is a line of a log."""
        is_json = in_json and not any(map(_OPENS_AN_ASSIGNMENT.match, text))
        joined = "\n".join(in_json).strip() if is_json else " " + "\n".join(text)
        return Block(joined, line, self.markers[0] if self.markers else "")


def _is_closed(lines: list[str]) -> bool:
    """MiniZinc closes its object on a line of its own, and other programs write it all on one."""
    return lines[-1].rstrip() == "}" or (len(lines) == 1 and lines[0].rstrip().endswith("}"))
