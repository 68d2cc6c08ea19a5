"""The formats that look like DIMACS CNF and mean something else: knowing them, and what to do instead."""

import re
from pathlib import PurePath
from typing import NamedTuple

from propagators.model import InputError
from propagators.model.errors import excerpt


class Dialect(NamedTuple):
    name: str
    way_out: str
    suffixes: str  # of a file's name, with spaces between
    headers: str = ""  # the words that may follow `p`, with spaces between
    line: str = ""  # a pattern for the start of a line, which no line of plain CNF matches


_AS_CLAUSES = "encode the constraints as clauses under a `p cnf` header"

DIALECTS = (
    Dialect(
        "weighted MaxSAT (WCNF)",
        "keep the clauses that must hold, without their weight or `h`, under a `p cnf` header",
        "wcnf pwcnf mcnf",
        "wcnf pwcnf mcnf",
        r"h[ \t]+[-+0-9]",
    ),
    Dialect(
        "a quantified formula (QDIMACS)",
        "if every variable may be existential, delete the quantifier lines and use a `p cnf` header",
        "qdimacs dqdimacs sdimacs qcnf qcir",
        "qcnf dqcnf",
        r"[aer][ \t]+[0-9]|\#QCIR",
    ),
    Dialect(
        "incremental CNF (iCNF)",
        "write one query under a `p cnf` header, with its assumptions as unit clauses",
        "icnf inccnf",
        "inccnf icnf",
        r"[aq][ \t]+[-+0-9]",
    ),
    Dialect("CNF with XOR constraints", _AS_CLAUSES, "xnf xcnf xor", "xnf xcnf xor", r"x[ \t]*[-+]?[0-9]"),
    Dialect(
        "CNF with cardinality constraints (KNF or CNF+)",
        _AS_CLAUSES,
        "knf cnf+ cnfp cnfplus",
        "knf cnf+",
        r"[kb][ \t]+[-+0-9]|[-+0-9][-+0-9 \t]*+[<>]=",
    ),
    Dialect(
        "group-oriented CNF (GCNF)",
        "delete each clause's `{group}`, and use a `p cnf` header",
        "gcnf",
        "gcnf",
        r"\{[0-9]+\}",
    ),
    Dialect(
        "pseudo-Boolean constraints (OPB)",
        _AS_CLAUSES,
        "opb pbo wbo",
        line=r"\*[ \t]*\#variable|(?:min|max|soft):|[-+]?[0-9]++[ \t*]++~?x[0-9]",
    ),
    Dialect("CNF with weighted literals", "delete the `w` lines", "", line=r"w[ \t]+[-+0-9]"),
    Dialect(
        "a clausal proof (DRAT or LRAT)",
        "give the formula that it refutes",
        "drat drup rup lrat frat",
        line=r"(?:[0-9]++[ \t]++)?d[ \t]+[-+0-9]",
    ),
    Dialect(
        "a solver's answer",
        "give the formula that was solved",
        "",
        line=r"(?:s[ \t]+)?(?:UN)?SAT(?:ISFIABLE)?\b|v[ \t]+[-+0-9]",
    ),
    Dialect("a DIMACS graph", "encode the problem as clauses", "col clq", "edge edges col"),
    Dialect("a formula in the DIMACS SAT format", "convert it to clauses", "", "sat satx sate satex"),
    Dialect("SMT-LIB", "convert it to clauses", "smt smt2", line=r"\((?:set|declare)-"),
    Dialect("an AIGER circuit", "convert it to clauses", "aag aig", line=r"a[ai]g[ \t]+[0-9]"),
)

_BY_SUFFIX = {f".{suffix}": dialect for dialect in DIALECTS for suffix in dialect.suffixes.split()}
_BY_HEADER = {word: dialect for dialect in DIALECTS for word in dialect.headers.split()}
_HEADER = re.compile(r"^[ \t]*+(p[ \t]+(\S+).*)", re.MULTILINE | re.IGNORECASE)
_FOREIGN_LINE = re.compile(
    rf"^[ \t]*+((?:{'|'.join(dialect.line for dialect in DIALECTS if dialect.line)}).*)",
    re.MULTILINE | re.IGNORECASE,
)


def dialect_named(name: str) -> Dialect | None:
    """The dialect that a file's name declares. The last suffix that names a format counts."""
    for suffix in reversed(PurePath(name.lower()).suffixes):
        if suffix in _BY_SUFFIX or suffix in (".cnf", ".dimacs"):
            return _BY_SUFFIX.get(suffix)
    return None


def refuse_dialects(text: str, name: str) -> None:
    """Raise an `InputError` if the header or a line shows a dialect, or the name does and no header."""

    def refusal(found: re.Match[str], expected: str, dialect: Dialect) -> InputError:
        number = text.count("\n", 0, found.start()) + 1
        return InputError(
            f"{name}, line {number}: expected {expected}, not {excerpt(found[1].strip())}. "
            f"This looks like {dialect.name}, and only plain CNF is read; {dialect.way_out}"
        )

    header, named = _HEADER.search(text), dialect_named(name)
    if header and (declared := _BY_HEADER.get(header[2].lower())):
        raise refusal(header, "the header `p cnf VARIABLES CLAUSES`", declared)
    if foreign := _FOREIGN_LINE.search(text):
        fitting = [each for each in DIALECTS if each.line and re.match(each.line, foreign[1], re.IGNORECASE)]
        raise refusal(foreign, "a clause", named if named and named in fitting else fitting[0])
    if named and not header:
        raise InputError(
            f"{name}: the file's name says {named.name}, and only plain CNF is read; {named.way_out}. "
            "If it is plain CNF already, give it a `p cnf` header or a .cnf name"
        )
