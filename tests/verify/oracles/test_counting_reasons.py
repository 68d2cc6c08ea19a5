"""The reasons of `disjoint` and `partition`. Each is read from its words, and counted again."""

import re
from collections import Counter
from itertools import combinations
from math import inf
from random import Random

import pytest

from propagators import Bounds, Instance, Multiset, Var, instance_from_json
from propagators.model import Range
from propagators.model.scope import Scope
from tests.support import target
from verify.engine.sweep.plan import Plan, all_ranges
from verify.oracles import exact
from verify.oracles.counting.oracle import certified
from verify.oracles.counting.reasons import Move, Reason, Words, braced, missed
from verify.runtime.budget import NEVER

SET, NAME = r"\{([^}]*)\}", r"(X\d+)"
NAMES = r"(X\d+(?:(?:, | and )X\d+)*)"


def reasons_of(instance):
    view, evidence, _ = certified(instance)
    return view.reasons(evidence, NEVER)


def sentences(document):
    instance = instance_from_json(document)
    return list(map(Words(instance).sentence, reasons_of(instance)))


def read_values(text):
    runs = re.findall(r"(\d+)(?:\.\.(\d+))?", text or "")
    return Counter(v for low, high in runs for v in range(int(low), int(high or low) + 1))


def read_rows(text):
    return {int(number) - 1 for number in re.findall(r"X(\d+)", text)}


def cells_of(moves):
    return [(row, bound, v, copies) for row, bound, values, copies in moves for v in values]


class Recount:
    """It knows the instance, and nothing of allocations."""

    def __init__(self, instance):
        self.xs, self.union, self.values = instance.vars, instance.union, instance.values
        self.rows, self.top = set(range(len(self.xs))), len(self.xs)
        self.sizes = [x.card or (int(instance.constraint.name.startswith("ne-")), inf) for x in self.xs]
        self.needed = self.union.lb if self.union else Multiset()
        self.askers = {v: {j for j in self.rows if self.can_have(j, v)} for v in self.values}

    def can_have(self, j, v):
        is_free = all(v not in self.xs[k].lb for k in self.rows - {j})
        is_enough = self.xs[j].ub.count(v) >= max(1, self.needed.count(v))
        return is_free and is_enough and (self.union is None or v in self.union.ub)

    def count(self, rows, full):
        """The values that the variables have or must take, and the number that they need or have room for."""
        if not full:
            return {v for v in self.values if self.askers[v] & rows}, sum(self.sizes[j][0] for j in rows)
        taken = {*self.needed, *(v for x in self.xs for v in x.lb)}
        return {v for v in taken if self.askers[v] <= rows}, sum(self.sizes[j][1] for j in rows)

    def shows(self, rows, full, cell):
        """Whether counting on these variables gives the move, or the failure if there is no cell."""
        values, number = self.count(rows, full)
        if cell is None or number != len(values):
            return cell is None and (number < len(values) if full else number > len(values))
        row, bound, v, copies = cell
        if full and bound == "lb":
            return v in self.needed and self.askers[v] - rows == {row} and copies == self.needed.count(v)
        if full:
            return v not in values and (self.askers[v] <= rows if row == self.top else row in rows)
        if v not in values:
            return False
        if bound == "lb":
            return copies == max(1, self.needed.count(v)) and (
                row == self.top or self.askers[v] & rows == {row}
            )
        return all(self.xs[j].ub.count(v) <= copies for j in rows) if row == self.top else row not in rows

    def check(self, reason):
        """Returns the form of the sentence."""
        cells = cells_of(reason.moves)
        short = (
            rf"{NAMES} needs? (\d+) values? and ha(?:s|ve) (?:none|only {SET})(?: \((.*)\))?(?:, and (.*))?"
        )
        room = r"room for (?:no|only (\d+)) values?"
        full = rf"{NAMES} ha(?:s|ve) {room}(?: and must take {SET})?()(?:, and (.*))?"
        if found := re.fullmatch(short, reason.because) or re.fullmatch(full, reason.because):
            names, number, values, aside, further = found.groups()
            rows, is_full = read_rows(names), "room" in reason.because
            assert self.count(rows, is_full) == (set(read_values(values)), int(number or 0))
            assert (set(reason.rows), reason.values) == (rows, set(read_values(values)))
            assert all(self.shows(rows, is_full, cell) for cell in cells or [None])
            self.check_is_small(rows, is_full, cells)
            if not is_full:
                self.check_aside(aside or "", rows, reason.values)
            self.check_further(further or "", rows, cells)
        else:
            assert not reason.rows and not reason.values
            assert (
                all(self.follows(reason.because, *cell) for cell in cells)
                if cells
                else self.fails(reason.because)
            )
        form = re.sub(r"\(.*\)", "", re.sub(rf"{SET}|{NAMES}|\d+|any of ", "", reason.because))
        form = re.sub(r"have|has", "ha", re.sub(r"(need|value)s|cop(y|ies)|none(?! of)|only", "", form))
        return bool(cells), " ".join(re.sub(r"need|value|for no|for", "", form).split())

    def check_is_small(self, rows, full, cells):
        if not cells:
            assert not any(self.shows(rows - {j}, full, None) for j in rows)
        for size in range(len(rows)):
            for fewer in map(set, combinations(self.rows, size)):
                assert not any(self.shows(fewer, sort, cell) for cell in cells for sort in (False, True))

    def check_aside(self, aside, rows, values):
        """It accounts for each value that the variables were given, and that was not counted."""
        gone = set()
        for names, text in re.findall(rf"{NAMES} ha(?:s|ve) {SET}", aside):
            assert all(any(v in self.xs[j].lb for j in read_rows(names)) for v in read_values(text))
            gone |= set(read_values(text))
        for text in re.findall(rf"lacks {SET}", aside):
            assert self.union.ub.isdisjoint(list(read_values(text)))
            gone |= set(read_values(text))
        for text in re.findall(rf"more copies of {SET}", aside):
            assert all(self.xs[j].ub.count(v) < self.needed.count(v) for j in rows for v in read_values(text))
            gone |= set(read_values(text))
        assert gone == {v for j in rows for v in self.xs[j].ub} - values

    def check_further(self, text, rows, cells):
        for values in re.findall(rf"the union has {SET}", text):
            assert Multiset(read_values(values)) <= self.needed
        for name, values in re.findall(rf"only {NAME} can have {SET}", text):
            for v, copies in read_values(values).items():
                assert {j for j in rows if self.xs[j].ub.count(v) >= copies} == read_rows(name)
        for values, name in re.findall(rf"{SET}, which of the rest only {NAME}", text):
            assert all(self.askers[v] - rows == read_rows(name) for v in read_values(values))
        for values in re.findall(rf"no other variable can have (?:any of )?{SET}", text):
            assert not any(v in self.xs[j].ub for j in self.rows - rows for v in read_values(values))
        if "can have more copies" in text:
            assert all(self.xs[j].ub.count(v) <= copies for j in rows for _, _, v, copies in cells)

    def follows(self, text, row, bound, v, copies):
        stated = [read_values(each)[v] for each in re.findall(SET, text)]
        j = min(read_rows(text), default=None)
        able = {k for k in self.rows if self.xs[k].ub.count(v) > copies}
        match re.sub(rf"{SET}|{NAME}", "_", text.replace("any of ", "")), bound:
            case "_ has _", "ub":
                return stated == [self.xs[j].lb.count(v)] != [0] and row not in (j, self.top)
            case "_ has _", "lb":
                return stated == [self.xs[j].lb.count(v)] == [copies] and row == self.top
            case "_ has _ and can have no more than _", "ub":
                return (
                    stated == [self.xs[j].lb.count(v), self.xs[j].ub.count(v)]
                    and 0 < stated[0] <= stated[1] == copies
                )
            case "the union lacks _", "ub":
                return stated == [1] and v not in self.union.ub
            case "the union can have no more", "ub":
                return self.union.ub.count(v) == copies
            case "the union has _, and _ has too few copies to supply that", "ub":
                return row == j and stated == [self.needed.count(v)] > [self.xs[j].ub.count(v)]
            case "the union has _, which only _ can supply", "lb":
                return stated == [self.needed.count(v)] == [copies] and self.askers[v] == {j} == {row}
            case "no variable can have _", "ub":
                return row == self.top and stated == [1] and not (able or copies)
            case "no variable can have more copies", "ub":
                return row == self.top and not able
        return False

    def fails(self, text):
        ((v, copies),) = read_values(re.search(SET, text)[1]).items()
        named = [self.xs[j] for j in read_rows(text)]
        match re.sub(rf"{SET}|{NAME}|\d+ cop\w+", "_", text):
            case "_ and _ both have _":
                return len(named) == 2 and all(v in x.lb for x in named)
            case "_ has _, and the union lacks it":
                return v in named[0].lb and v not in self.union.ub
            case "_ has _, and the union can have only _ of it":
                return (
                    named[0].lb.count(v)
                    == copies
                    > self.union.ub.count(v)
                    == int(re.search(r"only (\d+)", text)[1])
                )
            case "the union has _, and _ has _ but too few copies of it":
                return v in named[0].lb and named[0].ub.count(v) < copies == self.needed.count(v)
            case "the union has _, which no variable can supply":
                return copies == self.needed.count(v) and all(x.ub.count(v) < copies for x in self.xs)
        return False


def check(instance, right, reasons):
    """The reasons are true, and cover each pruning once. Returns the forms of their sentences."""
    stated = [cell for reason in reasons for cell in cells_of(reason.moves)]
    pruned = [
        (row, bound, v, getattr(new, bound).count(v))
        for row, (old, new) in enumerate(zip(instance.domains, right.domains, strict=False))
        for bound in ("lb", "ub")
        for v in (getattr(old, bound) ^ getattr(new, bound)).support
    ]
    assert sorted(stated) == sorted(pruned)
    assert sum(not reason.moves for reason in reasons) == right.failed
    return set(map(Recount(instance).check, reasons)) if reasons else set()


SCOPES = [
    ("disjoint", "set", (3, 3, 1)),
    ("ne-disjoint", "set", (3, 3, 1)),
    ("fc-disjoint", "set", (2, 3, 1)),
    ("fc-disjoint", "set", (3, 3, 1)),
    ("partition", "set", (3, 2, 1)),
    ("ne-partition", "set", (2, 3, 1)),
    ("fc-partition", "set", (2, 2, 1)),
    ("disjoint", "multiset", (2, 2, 2)),
    ("ne-disjoint", "multiset", (2, 2, 2)),
    ("partition", "multiset", (2, 1, 3)),
    ("ne-partition", "multiset", (2, 2, 2)),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "kind", "scope"), SCOPES)
def test_on_a_whole_scope_each_reason_is_true_and_each_pruning_has_one(name, kind, scope):
    sizes = all_ranges(2) if scope[0] == 2 else (Range(1, 1), Range(1, 2))
    cards = sizes if name.startswith("fc-") else None
    forms = set()
    for chunk in Plan(target(name, kind), Scope(*scope), cards).chunks():
        domains = chunk.domains()
        for instance, right in zip(domains.instances, domains.right, strict=True):
            forms |= check(instance, right, reasons_of(instance))
    assert {has_moves for has_moves, _ in forms} == {False, True}


def drawn(rng):
    name, kind = rng.choice([(name, kind) for name, kind, _ in SCOPES] + [("fc-partition", "set")] * 4)
    values, density = range(rng.randint(3, 7)), rng.uniform(0.25, 0.6)

    def bounds(chance, certain):
        ub = [
            v
            for v in values
            if rng.random() < chance
            for _ in range(rng.randint(1, 3 if kind == "multiset" else 1))
        ]
        return [v for v in ub if rng.random() < certain], ub

    def card():
        return sorted(rng.choices((0, 1, 1, 1, 2, 2), k=2)) if name.startswith("fc-") else None

    xs = [Var(*bounds(density, 0.06), card()) for _ in range(rng.randint(2, 5))]
    union = Bounds(*bounds(0.95, rng.random() * 0.8)) if "partition" in name else None
    return Instance(name, xs, kind=kind, union=union)


@pytest.mark.slow
def test_on_larger_instances_each_form_of_sentence_comes_up_and_is_true():
    rng, forms = Random(0), set()
    for instance in (drawn(rng) for _ in range(8000)):
        forms |= check(instance, exact(instance), reasons_of(instance))
    assert Counter(has_moves for has_moves, _ in forms) == {False: 7, True: 19}, sorted(forms)


HALL = Instance("fc-disjoint", [Var(ub=[1, 2], card=1), Var(ub=[1, 2], card=1), Var(ub=[1, 2, 3, 4], card=1)])


@pytest.mark.parametrize(
    "fault",
    [
        lambda x: [],
        lambda x: [x, x],
        lambda x: [x._replace(because=x.because.replace("need 2", "need 3"))],
        lambda x: [x._replace(because=x.because.replace("X2", "X3"), rows=[0, 2])],
        lambda x: [x._replace(values=frozenset({1}))],
        lambda x: [Reason(x.moves, "X1 has {1, 2}")],
        lambda x: [x._replace(moves=[Move(2, "ub", frozenset({1}), 0)])],
    ],
)
def test_the_recount_catches_a_planted_fault(fault):
    (reason,) = reasons_of(HALL)
    check(HALL, exact(HALL), [reason])
    with pytest.raises(AssertionError):
        check(HALL, exact(HALL), fault(reason))


def sized(**ubs):
    return [{"name": name, "ub": ub, "card": card} for name, (ub, card) in ubs.items()]


def test_the_sentence_names_only_the_hall_set_that_matters():
    variables = sized(
        A=([1, 2, 5, 7], 2), B=([1, 2, 5, 7], 2), C=([7, 8, 9], 1), D=([3, 4], 1), E=([3, 4], 1)
    )
    assert sentences({"constraint": "fc-disjoint", "vars": variables}) == [
        "7 leaves C, since A and B need 4 values and have only {1, 2, 5, 7}"
    ]


def test_too_little_room_leaves_out_the_variables_that_are_merely_full():
    variables = sized(A=([1, 2, 3], 1), B=([1, 2, 3], 1), C=([4, 5, 6], 1), D=([4, 5, 6], 1), E=([7], 1))
    assert sentences(
        {"constraint": "fc-partition", "vars": variables, "union": {"lb": "1..7", "ub": "1..7"}}
    ) == ["There is no solution, since A and B have room for only 2 values and must take {1, 2, 3}"]


def test_each_sort_of_move_has_its_words():
    variables = [
        {"name": "A", "lb": [1], "ub": [1, 1, 1, 2]},
        {"name": "B", "ub": [1, 3]},
        {"name": "C", "ub": [1]},
    ]
    union = {"lb": [1, 1], "ub": [1, 1, 3, 4]}
    assert sentences({"constraint": "partition", "kind": "multiset", "vars": variables, "union": union}) == [
        "A has at most 2 copies of 1, since the union can have no more",
        "A has at least 2 copies of 1, since the union has {1, 1}, which only A can supply",
        "2 leaves A, since the union lacks {2}",
        "1 leaves B and C, since A has {1}",
        "4 leaves the union, since no variable can have {4}",
    ]


def test_long_lists_are_shortened_in_the_sentence_alone():
    inner = [Var(ub=range(0, 120, 2), card=2)] * 30
    instance = Instance(
        "fc-disjoint", [*inner, *(Var(ub=[2 * i, *range(200, 300)], card=1) for i in range(20))]
    )
    (reason,) = reasons_of(instance)
    assert Words(instance).sentence(reason) == (
        "values from {0, 2, 4, 6, 8 and 15 more} leave X31, X32, X33, X34, X35 and 15 more, since "
        "X1, X2, X3, X4, X5 and 25 more need 60 values and have only {0, 2, 4, 6, 8 and 55 more}"
    )
    assert (len(reason.moves), len(reason.rows), len(reason.values)) == (20, 30, 60)
    assert braced([-3, -2, 0, 0, *range(1, 9), *[9] * 7]) == "{-3, -2, 0, 0, 1..8, 9×7}"


def test_only_what_an_answer_lacks_is_missed():
    reasons, (first, second, _) = reasons_of(HALL), HALL.bounds.domains
    half = HALL.bounds.with_domains([first, second, Bounds(ub=[2, 3, 4])])
    assert [x.moves for x in missed(reasons, half)] == [[Move(2, "ub", frozenset({2}), 0)]]
    assert missed(reasons, exact(HALL)) == []
