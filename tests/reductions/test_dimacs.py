import bz2
import gzip
import lzma

import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import InputError
from reductions import DimacsWarning, Formula, read_dimacs
from reductions.dimacs import MAX_BYTES, parse_dimacs

pytestmark = pytest.mark.filterwarnings("error")
TEXT = "c café\np cnf 3 2\n1 -2 0\n2 3 0\n"
FORMULA = Formula([[1, -2], [2, 3]])


def read(tmp_path, data):
    (tmp_path / "f.cnf").write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_dimacs(tmp_path / "f.cnf")


@pytest.mark.parametrize(
    "data",
    [
        TEXT + "%\n0\n\n",
        TEXT.removesuffix(" 0\n"),
        TEXT.replace("\n", "\r\n").replace(" ", "\t"),
        "p  cnf  9  2 \n 1\n-2\n0 2\nc between\n+3 0 c after\n",
        *(TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman")),
        *(module.compress(TEXT.encode()) for module in (gzip, bz2, lzma)),
        gzip.compress(TEXT.encode("utf-16")),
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
