"""Long sets in a finding are short, and still show what is wrong."""

import pytest

from propagators import FAILED, Bounds, Instance, IntDomain, Multiset, Result, Var
from verify.engine.findings.exhibit import Exhibit
from verify.report.brief import brief
from verify.report.text import brief_rows, comparison, exhibit_text

EVEN = set(range(0, 2002, 2))
GIVEN = Instance("disjoint", [Var((), EVEN), Var((), EVEN)])
RIGHT = GIVEN.bounds
WRONG = Result.consistent([Bounds((), EVEN - {1000}), Bounds((), EVEN)])


@pytest.mark.parametrize(
    ("item", "text"),
    [
        (Bounds([1], [1, 2, 3, 4], 2), "{1}..{1, 2, 3, 4} of size 2"),
        (Bounds(range(50), range(50)), "{0..49}"),
        (Multiset([-3, -2, *range(40), 7, 8]), "{-3, -2, 0..6, 7×2, 8×2, 9..39}"),
        (Multiset(EVEN), "{0, 2, … 997 more …, 1998, 2000}"),
        (IntDomain(EVEN), "0 | 2 | … 997 more … | 1998 | 2000"),
        (IntDomain(range(70_001)), "0..70000"),
    ],
)
def test_a_long_set_is_cut_short(item, text):
    assert brief(item) == text


def test_a_finding_keeps_the_values_that_differ():
    text = exhibit_text(Exhibit("key", "title", "message", GIVEN, [("came back", WRONG), ("right", RIGHT)]))
    assert len(text) < 700
    assert text.count("<- differs") == 1
    assert [", 1000, " in line for line in text.splitlines() if "right" in line or "came" in line] == [
        *(False, True),
        *(False, False),
    ]


def test_a_lost_solution_keeps_the_values_that_were_pruned():
    values = [Multiset(EVEN), Multiset()]
    assert ", 1000, " in brief_rows(GIVEN, values, WRONG)
    assert ", 1000, " not in brief_rows(GIVEN, values, FAILED)


def test_a_result_that_was_asked_for_is_given_in_full():
    assert str(Multiset(EVEN)) in "\n".join(comparison(GIVEN, [("reference", RIGHT)]))
