"""Judging a solver's list of solutions. The solver here is a function from the right list to an answer."""

from dataclasses import replace

import pytest

from propagators import Instance, IntDomain, IntVar, Multiset, Var, satisfies
from verify.engine.generation.case import Case
from verify.engine.judging.coverage import SATISFIABLE, UNSATISFIABLE
from verify.engine.judging.examination import Examination
from verify.engine.judging.judge import Judge
from verify.engine.judging.listing import MOST_ASSIGNMENTS, is_listable
from verify.engine.judging.properties import Expectation
from verify.engine.judging.solving import SAMPLED_SOLUTIONS
from verify.engine.subjects.base import Listing, SolutionLister
from verify.oracles import enumeration
from verify.runtime.budget import NEVER

NONE, ONE, TWO, BOTH = (Multiset(each) for each in ([], [1], [2], [1, 2]))
SMALL = Instance("set_in", [Var(ub=[1, 2], name="A")], args=[1, "A"])
ENTAILED = Instance("set_in", [Var([1], [1, 2], name="A")], args=[1, "A"])
NO_SOLUTION = Instance("set_in", [Var(ub=[1, 2], name="A")], args=[3, "A"])
ORDERED = Instance("set_lt", [Var(ub=[1], name="A"), Var([2], [2], name="B")], args=["A", "B"])
WIDE = IntDomain(range(MOST_ASSIGNMENTS + 1), "x")
FEW_OF_MANY = Instance("set_in", [WIDE], args=["x", {0, 2}])
MANY_OF_MANY = Instance("set_in", [Var(ub=range(17), name="A")], args=[1, "A"])
NONE_OF_MANY = Instance("set_in", [Var(ub=range(17), name="A")], args=[-1, "A"])


class Scripted(SolutionLister):
    def __init__(self, answer):
        super().__init__()
        self.answer, self.asked = answer, []

    def ask(self, *request):
        raise AssertionError

    def solutions(self, instance, search, deadline, most):
        self.asked.append((instance, search))
        right = []
        for each in () if instance == NONE_OF_MANY else enumeration.solutions(instance):
            if len(right) > most:
                return self.answer(Listing("unfinished", frozenset(right), "stopped"))
            right.append(each.values)
        return self.answer(Listing("complete", frozenset(right)))


def examined(instance, answer=lambda right: right, planted=None, other_order=None):
    case = Case(instance, planted=planted and instance.assignment(planted), search=7)
    return Examination(
        Scripted(answer), Judge(), Expectation("sound", other_order=other_order), case, NEVER
    ).run()


def faults(examination):
    return [(each.property, each.message) for each in examination.violations]


def listing(status, *solutions, **fields):
    return lambda right: Listing(status, frozenset((each,) for each in solutions), **fields)


LOST, INVENTED = ("sound", "lost a solution"), ("checking", "invented a solution")


@pytest.mark.parametrize(
    ("instance", "rejected", "failed"), [(SMALL, 1, 0), (ENTAILED, 0, 0), (NO_SOLUTION, 1, 1)]
)
def test_a_right_list_is_evidence_of_just_what_it_shows(instance, rejected, failed):
    done = examined(instance)
    assert not done.violations and not done.warning and done.subject.asked == [(instance, 7)]
    tally = done.tally
    assert (tally.instances, tally.fixed_non_solutions, tally.failed, tally.beyond_oracles) == (
        1,
        rejected,
        failed,
        0,
    )
    assert done.coverage.answered == {UNSATISFIABLE if failed else SATISFIABLE: 1} and not tally.reasons
    assert done.coverage.answered_ops == {"propagate": 1}


def test_a_wrong_list_names_the_simplest_solution_that_is_lost_or_invented():
    done = examined(SMALL, listing("complete", TWO, NONE))
    lost, invented = done.violations
    assert faults(done) == [LOST, INVENTED] and lost.case == invented.case == done.case
    assert lost.given == invented.given == SMALL and done.tally.instances == 1
    assert (lost.lost.values, invented.invented().values) == ((ONE,), (NONE,))
    assert lost.mismatch == ([(NONE,), (TWO,)], [(ONE,), (BOTH,)], [(ONE,), (BOTH,)], [(NONE,), (TWO,)], ())


def test_a_value_outside_its_domain_is_invented():
    assert faults(examined(SMALL, listing("complete", ONE, BOTH, Multiset([1, 3])))) == [INVENTED]


def test_a_failure_is_a_finding_and_what_was_printed_is_judged_too():
    done = examined(SMALL, listing("failed", TWO, reason="broke", words="its words"))
    assert faults(done) == [("responsive", "broke"), INVENTED] and not done.tally.reasons
    first = done.violations[0]
    assert (first.stderr, first.case, first.given) == ("its words", done.case, SMALL)
    assert (done.tally.unresponsive, done.tally.fixed_non_solutions) == (1, 0)


@pytest.mark.parametrize("status", ["lacking", "refused"])
def test_a_model_that_is_declined_is_no_evidence(status):
    done = examined(NO_SOLUTION, listing(status, reason="x" * 300))
    assert (done.tally.instances, done.tally.unsupported, done.tally.fixed_non_solutions) == (0, 1, 0)
    assert done.tally.reasons == {(status, "x" * 200): 1} and done.coverage.declined == {UNSATISFIABLE: 1}


def test_an_unfinished_search_is_asked_for_a_solution_that_it_left_out():
    def first_only(right):
        return right._replace(status="unfinished", solutions=right.solutions - {(BOTH,)})

    done = examined(SMALL, first_only, planted=[ONE])
    assert (done.violations, done.tally.instances, done.tally.undecided) == ([], 0, 1)
    assert str(done.subject.asked[1][0]) == "set_in(1, A): A = {1, 2}"
    done = examined(
        SMALL, lambda x: first_only(x) if len(x.solutions) > 1 else Listing("complete"), planted=[ONE]
    )
    assert faults(done) == [LOST] and done.violations[0].case == Case(done.subject.asked[1][0], search=7)
    for answer in (
        listing("unfinished"),
        listing("unfinished", ONE, BOTH),
        listing("unfinished", ONE, timed_out=True),
    ):
        assert len(examined(SMALL, answer).subject.asked) == 1
    assert examined(SMALL, listing("unfinished", ONE, timed_out=True)).tally.timed_out == 1


@pytest.mark.parametrize(
    ("changes", "is_finding"),
    [({}, True), ({"has_hidden_variables": True}, False), ({"status": "unfinished"}, False)],
)
def test_a_solution_twice_is_a_finding_only_if_nothing_can_excuse_it(changes, is_finding):
    done = examined(SMALL, lambda right: right._replace(repeats_a_solution=True, **changes))
    [twice] = done.violations if is_finding else [done.warning]
    assert (twice.property, twice.message, twice.case, twice.given) == (
        "responsive",
        "printed a solution twice",
        done.case,
        SMALL,
    )
    assert bool(done.violations) == is_finding != bool(done.warning)


def test_another_order_excuses_only_the_answers_that_are_right_in_it():
    def by_gecode(right):
        return Listing("complete", frozenset([(NONE, TWO)]))

    assert examined(ORDERED, by_gecode).violations[0].mismatch.orders == ("characteristic",)
    assert not examined(ORDERED, by_gecode, other_order="characteristic").violations
    assert faults(examined(ORDERED, listing("complete"), other_order="characteristic")) == [LOST]


def test_the_limit_of_a_table_is_the_stated_one():
    assert is_listable(replace(FEW_OF_MANY, vars=[IntDomain(range(MOST_ASSIGNMENTS), "x")]))
    assert not is_listable(FEW_OF_MANY)


def test_a_large_model_with_few_solutions_is_judged_on_those_near_the_planted_one():
    done = examined(FEW_OF_MANY, planted=[0])
    assert not done.violations and (done.tally.instances, done.tally.beyond_oracles) == (1, 1)
    assert len(done.subject.asked) == 1
    assert faults(examined(FEW_OF_MANY, listing("complete", 0, 1, 2), planted=[0])) == [INVENTED]
    [lost] = examined(FEW_OF_MANY, listing("complete", 0), planted=[0]).violations
    assert lost.lost.values == lost.case.planted.values == (2,) and lost.mismatch.right is None


def test_a_large_model_with_many_solutions_is_stopped_and_a_part_of_it_is_solved():
    done = examined(MANY_OF_MANY, planted=[NONE])  # That is no solution, so an oracle finds one.
    (_, _), (part, search) = done.subject.asked
    assert not done.violations and done.tally.beyond_oracles == 1 and is_listable(part) and search == 7
    done = examined(MANY_OF_MANY, lambda x: Listing("complete") if x.status == "complete" else x)
    assert faults(done) == [LOST] and satisfies(done.violations[0].given, done.violations[0].case.planted)
    done = examined(
        MANY_OF_MANY, lambda x: x._replace(solutions=frozenset(list(x.solutions)[:SAMPLED_SOLUTIONS]))
    )
    assert (len(done.subject.asked), done.tally.undecided) == (1, 1)


def test_no_solution_of_a_large_model_takes_an_oracles_word():
    done = examined(NONE_OF_MANY)
    assert (done.violations, done.tally.failed, done.tally.oracles) == ([], 1, {"sat": 1})
    assert faults(examined(NONE_OF_MANY, listing("complete", NONE))) == [INVENTED]
    assert faults(examined(MANY_OF_MANY, listing("complete"))) == [LOST]


def test_a_time_out_is_a_hang_only_on_a_small_model():
    hang = listing("failed", reason="hung", timed_out=True)
    assert faults(examined(SMALL, hang)) == [("responsive", "hung")]
    done = examined(MANY_OF_MANY, hang)
    assert (done.violations, done.tally.undecided, done.tally.said("unfinished")) == ([], 1, 1)
    assert faults(examined(MANY_OF_MANY, listing("failed", reason="broke"))) == [("responsive", "broke")]


def test_the_simplest_solution_has_the_fewest_members():
    three = Multiset([3])
    assert examined(NO_SOLUTION, listing("complete", BOTH, three)).violations[0].invented().values == (three,)


def test_another_order_must_explain_all_that_was_printed():
    both_ways = Listing("complete", frozenset([(NONE, TWO), (TWO, TWO)]))
    assert faults(examined(ORDERED, lambda right: both_ways, other_order="characteristic")) == [
        LOST,
        INVENTED,
    ]


def test_a_large_model_with_no_formula_and_no_known_solution_is_undecided():
    def holds(x: IntVar) -> bool:
        return x == 5

    instance = Instance(holds, [WIDE], args=["x"])
    assert examined(instance, listing("complete"), planted=[4]).tally.undecided == 1
    assert faults(examined(instance, listing("complete"), planted=[5])) == [LOST]


def test_the_part_of_a_large_model_depends_only_on_its_case():
    parts = {examined(MANY_OF_MANY, planted=[BOTH]).subject.asked[1][0] for _ in range(3)}
    [part] = parts
    assert satisfies(part, [BOTH]) and len(part.vars[0].lb) + len(part.vars[0].ub) <= 4
