"""DIMACS CNF files, as people have them."""

import bz2
import gzip
import io
import lzma
import re
import warnings
import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

from propagators.formats.text import FileName, decode, read_bytes, source_name
from propagators.model import InputError
from propagators.model.errors import excerpt
from reductions.dialects import dialect_named, refuse_dialects
from reductions.formula import Formula

MAX_BYTES = 32 * 2**20  # after decompression
MAX_COUNT = 10_000_000  # variables, or clauses

_COMPRESSED: dict[bytes, tuple[str, Callable[[io.BytesIO], Any]]] = {
    b"\x1f\x8b": ("gzip", gzip.open),
    b"BZh": ("bzip2", bz2.open),
    b"\xfd7zXZ\x00": ("xz", lzma.open),
    b"]\x00\x00": ("lzma", lzma.open),
}
_LINE = re.compile(r"\S[^\n]*")
_INTEGER = re.compile(r"[-+]?[0-9]+")
_TRAILING_COMMENT = re.compile(r"\sc(?:\s.*)?$")


class DimacsWarning(UserWarning):
    """The file was read, but it disagrees with itself."""


class _Header(NamedTuple):
    variables: int
    clauses: int


def read_dimacs(source: FileName) -> Formula:
    """The formula of a file, or of standard input for "-". No clause is ever dropped.

    Anything doubtful gives a `DimacsWarning`.
    """
    name = source_name(source)
    # Bytes of a legacy code page can stand only in comments, where nothing depends on them.
    text = decode(_unpacked(read_bytes(source, MAX_BYTES), name), name, errors="replace")
    formula, doubts = parse_dimacs(text, name)
    for doubt in doubts:
        warnings.warn(f"{name}: {doubt}", DimacsWarning, stacklevel=2)
    return formula


def _unpacked(data: bytes, name: str) -> bytes:
    for magic, (method, opener) in _COMPRESSED.items():
        if data.startswith(magic):
            try:
                with opener(io.BytesIO(data)) as file:
                    data = file.read(MAX_BYTES + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError, MemoryError) as error:
                raise InputError(f"{name}: damaged {method} data: {error}") from None
            if len(data) > MAX_BYTES:
                raise InputError(f"{name}: unpacks to more than the limit of {MAX_BYTES // 2**20} MiB")
            break
    return data


def _integer(word: str, place: str, what: str) -> int:
    if not _INTEGER.fullmatch(word):
        raise InputError(f"{place}: expected {what}, not {excerpt(word)}")
    if len(word) > 20 or abs(int(word)) > MAX_COUNT:
        raise InputError(f"{place}: {excerpt(word)} is past the limit of {MAX_COUNT:,} for {what}")
    return int(word)


def _header(words: list[str], place: str) -> _Header:
    if len(words) != 4 or [word.lower() for word in words[:2]] != ["p", "cnf"]:
        raise InputError(
            f"{place}: expected the header `p cnf VARIABLES CLAUSES`, not {excerpt(' '.join(words))}"
        )
    variables = _integer(words[2], place, "a number of variables")
    clauses = _integer(words[3], place, "a number of clauses")
    if variables < 0 or clauses < 0:
        raise InputError(f"{place}: the header's counts cannot be negative")
    return _Header(variables, clauses)


def parse_dimacs(text: str, name: str) -> tuple[Formula, list[str]]:
    """The formula, and what is doubtful about the text."""
    refuse_dialects(text, name)
    header, doubts = None, []
    lines: dict[int, list[int]] = {}  # line number -> its literals and terminators
    number, counted, closed = 1, 0, False
    for match in _LINE.finditer(text):
        number += text.count("\n", counted, match.start())
        counted, place, first = match.start(), f"{name}, line {number}", match[0][0]
        if first in "cC":
            continue
        words = _TRAILING_COMMENT.sub("", match[0]).split()
        if first in "pP":
            if header is not None:
                raise InputError(f"{place}: a second header; a file holds one formula")
            header = _header(words, place)
        elif words[0] == "%" and words[1:] in ([], ["0"]):
            closed = True
        elif not (closed and words == ["0"]):  # SATLIB's files end with % and 0, which is no clause.
            if closed:
                doubts.append(f"line {number} follows the closing %; its clauses and any later ones are kept")
            closed = False
            lines[number] = [_integer(word, place, "a literal") for word in words]
    if header is None and not lines:
        raise InputError(f"{name}: no header and no clauses")
    if sum(map(len, lines.values())) > MAX_COUNT:
        raise InputError(f"{name}: more than the limit of {MAX_COUNT:,} literals and clauses")

    formula = _best_reading(lines, header, doubts)
    if header is None:
        doubts.append("there is no `p cnf` header to check the clauses against")
        if all(len(line) > 2 and line[0] > 0 for line in lines.values()):
            doubts[-1] += (
                "; each line's first number is read as a literal, "
                "so if it is a weight, as in weighted MaxSAT (WCNF), delete it"
            )
        return formula, doubts
    if (highest := max(formula.variables, default=0)) > header.variables:
        doubts.append(f"the header says {header.variables} variables, but variable {highest} occurs")
    if named := dialect_named(name):
        doubts.append(f"the file's name says {named.name}, but it is read as plain CNF, as its header says")
    return formula, doubts


def _clauses(lines: dict[int, list[int]], lines_end_clauses: bool) -> list[list[int]]:
    clauses: list[list[int]] = []
    current: list[int] = []
    for line in lines.values():
        if lines_end_clauses and current and line[0] != 0:
            clauses.append(current)
            current = []
        for literal in line:
            if literal:
                current.append(literal)
            else:
                clauses.append(current)
                current = []
    return [*clauses, current] if current else clauses


def _best_reading(lines: dict[int, list[int]], header: _Header | None, doubts: list[str]) -> Formula:
    """A clause ends at a 0, unless the header agrees only with ending one at each line's end."""
    by_zeros = _clauses(lines, lines_end_clauses=False)
    if header is not None and header.clauses == len(by_zeros):
        return Formula(by_zeros)
    by_lines = _clauses(lines, lines_end_clauses=True)
    said = "" if header is None else f"the header says {header.clauses} clauses, but "
    if len(by_lines) == len(by_zeros):
        if said:
            doubts.append(f"{said}there are {len(by_zeros)}; all are kept")
        return Formula(by_zeros)
    first = next(number for number, line in lines.items() if line[-1] != 0)
    why = (
        f"ambiguous: {said}splitting at each 0 gives {len(by_zeros)}, and "
        f"{len(by_lines) - len(by_zeros)} lines lack a final 0 (the first is line {first}). "
        f"Ending a clause at each line's end gives {len(by_lines)}"
    )
    if header is not None and header.clauses == len(by_lines):
        doubts.append(f"{why}, as the header says, so that reading is used")
        return Formula(by_lines)
    doubts.append(f"{why}. The split at each 0 is used, as the format asks")
    return Formula(by_zeros)
