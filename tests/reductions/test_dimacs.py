import bz2
import gzip
import lzma
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import InputError
from reductions import DimacsWarning, Formula, read_dimacs
from reductions.dimacs import MAX_BYTES, parse_dimacs

pytestmark = pytest.mark.filterwarnings("error")
TEXT = "c café\np cnf 3 2\n1 -2 0\n2 3 0\n"
FORMULA = Formula([[1, -2], [2, 3]])


def read(tmp_path, data, name="f.cnf"):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_dimacs(tmp_path / name)


@pytest.mark.parametrize(
    "data",
    [
        TEXT + "%\n0\n\n",
        TEXT.removesuffix(" 0\n"),
        TEXT.replace("\n", "\r\n").replace(" ", "\t"),
        "p  cnf  9  2 \n 1\n-2\n0 2\nc between\n+3 0 c after\n",
        *(TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman")),
        *(module.compress(TEXT.encode()) for module in (gzip, bz2, lzma)),
        lzma.compress(TEXT.encode(), lzma.FORMAT_ALONE),
        gzip.compress(TEXT.encode("utf-16")),
        "c p wcnf 3 2\nc x1 2 0\nc t mc\n" + TEXT.replace("3 0", "3 0 c 1 2 <= 1"),
        b"c \x85 1 0 \x0c 2 0\n" + TEXT.encode(),
    ],
    ids=lambda data: type(data).__name__,
)
def test_files_as_people_have_them(tmp_path, data):
    assert read(tmp_path, data) == FORMULA


@given(st.lists(st.lists(st.integers(-9, 9).filter(bool), max_size=5), max_size=6), st.data())
def test_any_layout_reads_the_same_clauses(clauses, data):
    gaps = st.sampled_from([" ", "\t", "  ", "\n", " \n\n", "\nc 1 2 0\n"])
    text = "".join(f"{word}{data.draw(gaps)}" for clause in clauses for word in (*clause, 0))
    ending = data.draw(st.sampled_from(["", "\n%\n0\n"]))
    assert parse_dimacs(f"p cnf 9 {len(clauses)}\n{text}{ending}", "f") == (Formula(clauses), [])


@given(st.text("pcnf%01-2 \n", max_size=30))
def test_any_text_gives_a_formula_or_an_input_error(text):
    try:
        _, doubts = parse_dimacs(text, "f")
    except InputError as error:
        assert str(error).startswith("f")
    else:
        assert doubts or "p" in text


@pytest.mark.parametrize(
    ("text", "clauses", "message"),
    [
        ("p cnf 3 1\n1 -2 0\n2 3 0\n", [[1, -2], [2, 3]], "says 1 clauses, but there are 2"),
        ("p cnf 2 2\n1 -2 0\n2 3 0\n", [[1, -2], [2, 3]], "variable 3 occurs"),
        ("1 -2 0\n2 3 0\n", [[1, -2], [2, 3]], "no `p cnf` header"),
        ("p cnf 3 2\n1 -2 0\n%\n2 3 0\n", [[1, -2], [2, 3]], "follows the closing %"),
        ("p cnf 3 2\n1 -2\n2 3 0\n", [[1, -2], [2, 3]], "ambiguous.*first is line 2.*that reading is used"),
        ("p cnf 3 5\n1 -2\n2 3 0\n", [[1, -2, 2, 3]], "ambiguous.*split at each 0 is used"),
        ("p cnf 1 1\n1 0\n0\n", [[1], []], "there are 2"),
    ],
)
def test_a_file_that_disagrees_with_itself_warns_and_drops_nothing(tmp_path, text, clauses, message):
    with pytest.warns(DimacsWarning, match=message):
        assert read(tmp_path, text) == Formula(clauses)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "no header and no clauses"),
        ("p cnf 99999999999 1\n1 0\n", "line 1: '99999999999' is past the limit"),
        ("p cnf -1 1\n", "negative"),
        ("p wcnf 1 1\n", "expected the header"),
        (TEXT + TEXT, "line 6: a second header"),
        ("p cnf 1 1\n\n1 x 0\n", "line 3: expected a literal, not 'x'"),
        ("p cnf 1 1\n1_0 0\n", "expected a literal"),
        ("p cnf 1 1\n" + "9" * 9999 + " 0\n", "past the limit"),
        (gzip.compress(TEXT.encode())[:-9], "damaged gzip"),
        (b"BZh9junk", "damaged bzip2"),
        (lzma.compress(TEXT.encode())[:30], "damaged xz"),
    ],
    ids=lambda data: type(data).__name__,
)
def test_refusals_name_the_place_and_the_cause(tmp_path, data, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, data)


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_a_decompression_bomb_is_refused(tmp_path, module):
    with pytest.raises(InputError, match="unpacks to more than"):
        read(tmp_path, module.compress(bytes(MAX_BYTES // 8)) * 400)


WEIGHTS = "c the first number of a line is its weight\n5 -1 2 0\n7 1 -3 0\n"


@pytest.mark.parametrize(
    ("name", "data", "dialect"),
    [
        ("weights.wcnf", WEIGHTS, "WCNF"),
        ("WEIGHTS.WCNF", WEIGHTS, "WCNF"),
        ("weights.wcnf.txt", WEIGHTS.encode("utf-16"), "WCNF"),
        ("from.cnf.wcnf", "99999999999 1 0\n", "WCNF"),
        ("weights.Wcnf.GZ", gzip.compress(WEIGHTS.encode()), "WCNF"),
        ("weights.wcnf.bz2", bz2.compress(WEIGHTS.encode()), "WCNF"),
        ("weights.wcnf.xz", lzma.compress(WEIGHTS.encode()), "WCNF"),
        ("weights.wcnf.zst", b"\x28\xb5\x2f\xfd\x00", "WCNF"),
        ("f.icnf", "1 2 0\n", "iCNF"),
        ("f.drat", "1 2 0\n0\n", "DRAT"),
        ("f.lrat", "5 1 0 2 3 0\n", "LRAT"),
    ],
    ids=lambda item: item if isinstance(item, str) and "." in item else "",
)
def test_a_dialect_with_no_header_is_known_by_the_files_name(tmp_path, name, data, dialect):
    with pytest.raises(InputError, match=rf"{re.escape(name)}: the file's name says .*{dialect}.*; \w"):
        read(tmp_path, data, name)


@pytest.mark.parametrize(
    ("text", "line", "dialect"),
    [
        ("c\np wcnf 2 1 9\n9 1 2 0\n", 2, "WCNF"),
        (" P  WCNF 2 1\n9 1 2 0\n", 1, "WCNF"),
        ("99999999999 1 0\nh -1 2 0\n", 2, "WCNF"),
        ("p inccnf\n1 2 0\na 1 0\n", 1, "iCNF"),
        ("1 2 0\na -1 0\n", 2, "iCNF"),
        ("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", 2, "QDIMACS"),
        ("p cnf 2 1\n\n\te 1 2 0\n1 2 0\n", 3, "QDIMACS"),
        *((f"p cnf 2 2\n1 0\n{xor} 2 0\n", 3, "XOR") for xor in ("x1", "x 1", "x-1", "X -1")),
        ("p xnf 2 1\n1+2 0\n", 1, "XOR"),
        ("p knf 3 1\nk 2 1 2 3 0\n", 1, "KNF"),
        ("p cnf 3 1\nk 2 1 2 3 0\n", 2, "KNF"),
        ("p cnf+ 3 1\n1 2 3 <= 2\n", 1, "cardinality"),
        ("p cnf 3 1\n-1 2 3 >= 2\n", 2, "cardinality"),
        ("p gcnf 2 1 1\n{1} 1 2 0\n", 1, "GCNF"),
        ("{0} 1 2 0\n", 1, "GCNF"),
        ("* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1;\n", 1, "OPB"),
        ("* a comment\n+1 ~x1 +1 x2 >= 1;\n", 2, "OPB"),
        ("min: 1 x1;\n", 1, "OPB"),
        ("p cnf 1 1\nw 1 0.5\n1 0\n", 2, "weighted literals"),
        ("1 2 0\nd 1 2 0\n0\n", 2, "DRAT"),
        ("s SATISFIABLE\nv 1 -2 0\n", 1, "solver's answer"),
        ("SAT\n1 -2 0\n", 1, "solver's answer"),
        ("p edge 2 1\ne 1 2\n", 1, "graph"),
        ("p sat 2\n(*(1 -2))\n", 1, "SAT format"),
        ("(set-logic QF_LIA)\n", 1, "SMT-LIB"),
        ("aag 1 1 0 1 0\n2\n2\n", 1, "AIGER"),
    ],
)
def test_a_dialect_is_known_by_its_header_or_a_line(tmp_path, text, line, dialect):
    with pytest.raises(InputError, match=rf"f\.cnf, line {line}: .*looks like .*{dialect}.*is read; \w"):
        read(tmp_path, text)


def test_the_name_settles_a_line_that_two_dialects_share(tmp_path):
    with pytest.raises(InputError, match=r"line 2: .*iCNF"):
        read(tmp_path, "1 2 0\na 1 0\n", "f.icnf")


def test_plain_cnf_is_read_whatever_its_name(tmp_path):
    (tmp_path / "all.wcnf").mkdir()
    for name in ("f.wcnf.cnf", "wcnf", "all.wcnf/f.txt"):
        assert read(tmp_path, TEXT, name) == FORMULA
    with pytest.warns(DimacsWarning, match="name says weighted MaxSAT.*read as plain CNF"):
        assert read(tmp_path, TEXT, "f.wcnf") == FORMULA


def test_what_may_be_weights_under_another_name_is_pointed_out():
    assert "WCNF" in parse_dimacs(WEIGHTS, "standard input")[1][0]
    assert "WCNF" not in parse_dimacs(WEIGHTS + "-1 2 0\n", "standard input")[1][0]


def test_the_command_refuses_a_dialect_with_status_2(run, tmp_path):
    (tmp_path / "weights.wcnf").write_text(WEIGHTS)
    for command in ("run", "build"):
        assert "WCNF" in run("hardness", command, "atmost1", "--cnf", "weights.wcnf", status=2).stderr
