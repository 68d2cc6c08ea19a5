from collections import Counter
from itertools import combinations_with_replacement, product
from random import Random

import msgspec
import pytest

from propagators import FAILED, Bounds, Instance, IntDomain, Multiset, Var, propagate, satisfies
from propagators.model.domains import members
from verify.oracles import default_oracle, exact
from verify.oracles.counting import finder, oracle
from verify.oracles.counting.candidates import Candidates
from verify.oracles.counting.checker import Refused, Shortage
from verify.oracles.counting.distinct import Choices
from verify.oracles.counting.reasons import Words
from verify.runtime.budget import NEVER


def distinct(variables, kind="multiset"):
    return Instance("distinct", variables, kind=kind)


def every_variable(tops):
    """With each range of sizes that the bounds allow, and one on either side that they do not."""
    for ends in product(*(combinations_with_replacement(range(top + 1), 2) for top in tops)):
        lb, ub = (Multiset.from_counts(dict(enumerate(counts))) for counts in zip(*ends, strict=True))
        sizes = combinations_with_replacement(range(len(lb), len(ub) + 1), 2)
        for card in [*sizes, len(ub) + 1, *[len(lb) - 1] * bool(lb)]:
            yield Var(lb, ub, card)


def crowded(rng, tops, most):
    variables = [x for x in every_variable(tops) if any(True for _ in members(x))]
    return distinct(rng.choices(rng.sample(variables, most), k=rng.randint(2, most)))


def assert_decided(instance, right):
    view, evidence, result = oracle.certified(instance)
    assert result == right, instance
    assert right.failed or satisfies(instance, view.solution(evidence, NEVER))


@pytest.mark.parametrize("tops", [(1, 1, 1, 1), (3, 2), (2, 1, 2)])
def test_candidates_are_counted_exactly_up_to_the_cap(tops):
    for x in every_variable(tops):
        listed, candidates = list(members(x)), Candidates(x)
        for cap in (1, 2, 3, 5, 99):
            assert candidates.count(cap) == min(cap, len(listed))
            for v, gap in candidates.gaps.items():
                having = Counter(each.count(v) - x.lb.count(v) for each in listed)
                assert all(candidates.count(cap, gap, e) == min(cap, having[e]) for e in range(gap + 1))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "tops", "length"),
    [("set", (1, 1), 3), ("set", (1, 1, 1), 2), ("multiset", (2, 1), 2), ("multiset", (2,), 3)],
)
def test_a_whole_scope_agrees_with_enumeration(kind, tops, length):
    for variables in combinations_with_replacement(every_variable(tops), length):
        instance = distinct(variables, kind)
        assert_decided(instance, exact(instance, "enum"))


@pytest.mark.slow
@pytest.mark.parametrize("tops", [(1, 1, 1), (2, 2), (2, 1, 1)])
def test_crowded_instances_agree_with_enumeration(tops):
    rng = Random(0)
    for _ in range(60):
        instance = crowded(rng, tops, 6)
        assert_decided(instance, exact(instance, "enum"))


def test_no_variables_have_a_solution():
    assert_decided(distinct([]), distinct([]).bounds)


def test_a_reified_form_is_not_taken_for_the_constraint():
    variables = [Var([1], [1], name="a"), Var([1], [1], name="b"), IntDomain([0, 1], "r")]
    assert not oracle.takes(Instance("distinct_reif", variables, args=[["a", "b"], "r"]))


def test_fifteen_pairs_use_up_six_values():
    hall = [Var(ub=range(6), card=2)] * 15
    instance = distinct([*hall, Var(ub=range(7), card=2)], "set")
    assert default_oracle(instance) == "counting"
    assert exact(instance).vars == (*[Bounds(ub=range(6))] * 15, Bounds([6], range(7)))
    assert exact(distinct([*hall, hall[0]], "set")) == FAILED


def test_huge_counts_are_never_walked_through():
    many = 10**15
    top = [Var(Multiset.from_counts({1: many - 1}), Multiset.from_counts({1: many}), (0, many))] * 2
    wide = Var(ub=Multiset.from_counts({1: many}), card=(5, many))
    both = Var(ub=Multiset.from_counts({1: many, 2: many}), card=many)
    assert exact(distinct([*top, wide, both]), "counting").vars[2:] == (
        Bounds([1] * 5, Multiset.from_counts({1: many - 2})),
        Bounds([2], Multiset.from_counts({1: many - 1, 2: many})),
    )


def nested(rng, copies, slack):
    """Two components of nested Hall sets, each with `slack` variables too few, and some with vast domains."""
    variables = []
    for start in (0, 10):
        card, filled = rng.choice([2, 3, (1, 2), (2, 3)]), slack
        for width in range(3, 8 - copies):
            x = Var([start], [start, *list(range(start + 1, start + width + 1)) * copies], card)
            count = len(list(members(x)))
            variables += [x] * (count - filled)
            filled = count
        variables.append(Var(x.lb, [*x.ub, 99], card))
    variables += [Var(ub=list(range(100)) * copies, card=card) for card in (2, (3, 50), 100 * copies - 1)]
    rng.shuffle(variables)
    return distinct(variables, "set" if copies == 1 else "multiset")


@pytest.mark.slow
@pytest.mark.parametrize(("copies", "slack"), list(product((1, 2), (-1, 0, 1))))
def test_large_tight_instances_agree_with_the_reference(copies, slack):
    for seed in range(4):
        instance = nested(Random(seed), copies, slack)
        right = propagate(instance)
        assert right.failed == (slack < 0)
        assert_decided(instance, right)


@pytest.mark.slow
def test_the_evidence_is_small_where_the_candidates_are_many():
    hall = [Var(ub=range(15), card=2)] * 105
    vast = [Var(ub=range(j, 5000), card=(2, 2500)) for j in range(94)]
    instance = distinct([*hall, Var(ub=range(16), card=2), *vast], "set")
    _, evidence, result = oracle.certified(instance)
    assert result.vars == (*(x.bounds for x in hall), Bounds([15], range(16)), *(x.bounds for x in vast))
    assert len(msgspec.json.encode(evidence)) < 50 * len(instance.vars)


def tampered(node):
    """Every change of one number, and every list with an entry dropped, repeated or moved."""
    if isinstance(node, int):
        yield from (node - 1, node + 1, -1, 10**30)
    elif isinstance(node, str):
        yield from ("shortage", "overflow")
    elif isinstance(node, dict):
        yield from (node | {key: other} for key, value in node.items() for other in tampered(value))
    else:
        yield from ([], [*node, 0], [*node, []], [*node, [0, 1]])
        for place, entry in enumerate(node):
            before, after = list(node[:place]), list(node[place + 1 :])
            yield from (before + after, [*node, entry], [entry, *before, *after])
            yield from ([*before, other, *after] for other in tampered(entry))


def outcome(view, evidence):
    try:
        return view.check(evidence, NEVER)
    except Refused:
        return None


@pytest.mark.slow
@pytest.mark.parametrize("tops", [(1, 1, 1), (2, 2)])
def test_tampered_evidence_is_refused_or_gives_the_true_result(tops):
    rng, refusals = Random(1), Counter()
    for _ in range(30):
        instance = crowded(rng, tops, 5)
        view, evidence, _ = oracle.certified(instance)
        right = exact(instance, "enum")
        for written in tampered(msgspec.to_builtins(evidence)):
            try:
                forged = msgspec.convert(written, Choices)
            except msgspec.ValidationError:
                continue
            result = outcome(view, forged)
            assert result in (None, right), (instance, forged)
            refusals[right.failed] += result is None
    assert refusals[True] and refusals[False]


@pytest.mark.slow
def test_the_evidence_of_another_instance_is_refused_or_gives_the_true_result():
    variables = [
        Var(ub=[0, 1], card=1),
        Var(ub=[0, 1], card=(0, 1)),
        Var([0], [0, 1], 1),
        Var([], [0, 0], (1, 2)),
    ]
    cases = [distinct(each) for each in product(variables, repeat=3)]
    proofs = [oracle.certified(instance)[1] for instance in cases]
    for instance in cases:
        view, right = oracle.view_of(instance), exact(instance, "enum")
        assert all(outcome(view, evidence) in (None, right) for evidence in proofs)


@pytest.mark.parametrize(
    ("chosen", "reason"),
    [
        ([[(3, 1)]], "not within"),
        ([[(1, 1), (2, 1)]], "not within"),
        ([[(1, 10**30)]], "not within"),
        ([[(1, 1)], [(1, 1)]], "same choice twice"),
        ([[(1, 1)], [(2, 1)], [(1, 1)], []], "same choice twice"),
        ([[(1, 1)]], "need 3 items, and are allowed 4"),
    ],
)
def test_a_bad_choice_is_refused_with_its_reason(chosen, reason):
    view = oracle.view_of(distinct([Var(ub=[1, 2], card=1)] * 3))
    with pytest.raises(Refused, match=reason):
        view.check(Choices(chosen, Shortage([0, 1, 2])), NEVER)


def test_a_failure_cannot_be_hidden_by_choosing_too_few():
    """Each variable then has a candidate that is not chosen, but they are the same ones."""
    view = oracle.view_of(distinct([Var(ub=[1, 2], card=1)] * 3))
    allocation = finder.evidence_for(view._allocation([], NEVER), NEVER)
    with pytest.raises(Refused, match="has no choice"):
        view.check(Choices([], allocation), NEVER)


def reasons_for(instance):
    view, evidence, _ = oracle.certified(instance)
    return view.reasons(evidence, NEVER)


ONE_OF_TWO = [Var(ub=[1, 2], card=1, name=name) for name in "AB"]
HALL = "A and B need 2 different sets and have only {1} and {2}"


@pytest.mark.parametrize(
    ("kind", "variables", "sentences"),
    [
        ("set", ONE_OF_TWO, []),
        ("set", [*ONE_OF_TWO, Var(ub=[2, 3, 4], card=1, name="C")], [f"2 leaves C, since {HALL}"]),
        (
            "set",
            [Var(ub=[7, 8], card=1), *ONE_OF_TWO, Var(ub=[1, 2], card=1, name="C")],
            ["There is no solution, since A, B and C need 3 different sets and have only {1} and {2}"],
        ),
        (
            "set",
            [*ONE_OF_TWO, Var(ub=[1, 2], card=3, name="C")],
            ["There is no solution, since C has size 3 and lies between {} and {1, 2}"],
        ),
        (
            "multiset",
            [Var(ub=[1, 1], card=2, name="A"), Var(ub=[1, 1], card=(0, 2), name="B")],
            [
                "A has at least 2 copies of 1, since A has size 2 and lies between {} and {1, 1}",
                "B has at most 1 copy of 1, since A can only be {1, 1}",
            ],
        ),
        (
            "set",
            [*[Var(ub=range(6), card=2)] * 15, Var(ub=range(7), card=2)],
            [
                "6 joins X16, since X1, X2, X3, X4, X5 and 10 more need 15 different sets"
                " and have only {0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5} and 10 more"
            ],
        ),
    ],
)
def test_a_reason_is_a_sentence_in_the_users_names(kind, variables, sentences):
    instance = distinct(variables, kind)
    assert list(map(Words(instance).sentence, reasons_for(instance))) == sentences


@pytest.mark.slow
@pytest.mark.parametrize("tops", [(1, 1, 1), (2, 2), (3, 1)])
def test_each_move_has_one_reason_whose_hall_set_is_tight_and_is_enough(tops):
    rng = Random(2)
    for _ in range(200):
        instance = crowded(rng, tops, 7)
        xs, right, given = instance.vars, propagate(instance), []
        for reason in (reasons := reasons_for(instance)):
            used = {each for row in reason.rows for each in members(xs[row])}
            assert len(used) == len(reason.rows) - right.failed
            assert reason.values == {v for each in used for v in each}
            for row, bound, values, copies in reason.moves:
                left, end = set(members(xs[row])) - used, min if bound == "lb" else max
                assert row not in reason.rows
                assert all(end(each.count(v) for each in left) == copies for v in values)
                given += [(row, bound, v) for v in values]
        assert sorted(given) == [
            (row, bound, v)
            for row, new in enumerate(() if right.failed else right.vars)
            for bound in ("lb", "ub")
            for v in sorted((getattr(new, bound) ^ getattr(xs[row], bound)).support)
        ]
        assert len(reasons) == 1 or not right.failed
