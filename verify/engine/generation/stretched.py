"""Cases that are large in one way: long arrays, many copies, a wide integer, or sums near 2³¹.

A solution of a small frame is grown, and a few *neighbours* of the result are sampled, each with one change.
The instance is the hull of those. It is nearly fixed, so it has a table too, unless an integer is wide.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from random import Random

from propagators.model import Array, Instance, IntDomain, Multiset, Range
from propagators.model.layout import Argument, Layout, Ref, all_places, places_of
from propagators.model.meaning import holds
from propagators.model.signature import Parameter
from verify.engine.generation import growth
from verify.engine.generation.arguments import filled, fixed_instance, is_allowed, truth_of, values_in
from verify.engine.generation.case import Case, Decision, Step, narrow, to_depth
from verify.engine.generation.growth import Options, Recipe
from verify.engine.generation.neighbours import Wraps, cost_of, neighbours
from verify.engine.generation.plan import Plan
from verify.engine.generation.room import admitting
from verify.engine.generation.steps import case_around, fixing
from verify.engine.generation.variations import with_large_sizes
from verify.oracles.frame import Frame, Values

Measure = Callable[[Layout], int]

# Each family takes its sizes in turn. They lie just past what four bits to a whole word can count. A
# pairwise constraint costs the square of a length, so the greater ones are rare.
LENGTHS = (65, 17, 33, 17, 33, 17, 66, 17, 33, 17, 18, 34, 17, 129)
# A propagator for a user's predicate is often naive, and may take minutes on a long array with anything open.
# So the opening rounds, in which most faults show, give it only fixed ones, and later ones make up for that.
OPENING_ROUNDS, OWN_LENGTHS = 16, (65, 17, 33, 66, 17, 129, 33)
COPIES = (256, 16, 17, 300, 33, 257)
WIDE = (range(70_001), range(-35_000, 35_001))
WIDE_EVERY = 5  # turns, after one for each range, since such a case costs as much as forty others
# Each term fits 32 bits, and two, three or four of them do not.
TERMS = (2**30, 2**31 - 64, 2**31 // 3, -(2**30) - 64, 2**30, 2**29)
MILLIONS = (3_000_000, 2**29, -(2**24) - 64)  # These are within the limits of most solvers.
_WRAPS: dict[str, Wraps] = {"sums": "sum", "copies": "count"}

STARTS = 3  # small assignments that are tried, before a round does without a stretched instance
MOST_ASSIGNMENTS = 32  # of an instance, as `cost_of` counts them
MANY_ROWS = 60  # past which an instance gets half as many
SLOW_CALL = 0.05  # seconds for a user's predicate, at which an instance grows no further


@dataclass(frozen=True)
class Stretched:
    """`goals` are the grown assignment and then its neighbours. A wide integer leaves it with no `frame`."""

    family: str
    instance: Instance
    goals: Sequence[Values]
    frame: Frame | None
    stays_fixed: bool = False

    @property
    def has_a_solution(self) -> bool:
        return self.frame is None or bool(self.frame.solutions.assignments)

    def case(self, rng: Random, is_dive: bool) -> Case:
        if not self.stays_fixed:
            return self._dive(rng) if is_dive else self._single()
        answers = {holds(self.instance, self.instance.assignment(goal)): goal for goal in self.goals[::-1]}
        goal = answers.get(is_dive, self.goals[0])
        return Case(
            narrow(self.instance, fixing(self.instance, goal)), planted=self.instance.assignment(goal)
        )

    def _single(self) -> Case:
        """The instance, and then each goal as a fixed instance."""
        steps = tuple(filter(None, (fixing(self.instance, goal) for goal in self.goals)))
        return Case(self.instance, steps, planted=self.instance.assignment(self.goals[0]))

    def _dive(self, rng: Random) -> Case:
        """Each goal is reached at once, and with the changed row last. Random descents follow."""
        case, steps = self._single(), list[Step]()
        for goal in self.goals[::-1]:
            whole = fixing(self.instance, goal)
            others = tuple(each for each in whole if goal[each.row] == self.goals[0][each.row])
            steps += [whole, to_depth(0), others, whole, to_depth(0)]
        if self.frame is not None:
            descents = case_around(rng, self.instance, case.planted, dive=True).steps
            return replace(case, steps=(*filter(None, steps), *descents), dive=True)
        rows = [(row, x) for row, x in enumerate(self.instance.domains) if isinstance(x, IntDomain)]
        holes = [
            (Decision(row, v, "ub", 0),)
            for row, x in rows
            if len(x.dom) > 2
            for v in (x.high, self.goals[0][row])
        ]
        return replace(case, steps=(*filter(None, steps), *holes, to_depth(0)), dive=True)


_latest: dict[tuple[int, Frame, int], Stretched | None] = {}


def stretched(seed: int, small: Frame, round: int, plan: Plan) -> Stretched | None:
    """The round's stretched instance, which two cases share. None if nothing in the frame would grow."""
    if (key := (seed, small, round)) not in _latest:
        rng = Random(f"{seed} {small.instance.target} stretched {round}")
        stretching = Stretching(rng, small, plan)
        made = stretching.of_round(round)
        if made and made.family == "long" and stretching.is_own and round < OPENING_ROUNDS:
            made = replace(made, stays_fixed=True)
        _latest.clear()
        _latest[key] = made
    return _latest[key]


class Stretching:
    def __init__(self, rng: Random, small: Frame, plan: Plan) -> None:
        self.rng, self.small, self.deadline = rng, small, plan.deadline
        self.target, self.signature, self.limits = plan.target, plan.target.signature, plan.limits
        self.largest, self.is_own, self.is_slow = plan.limits.largest_number, plan.limits.is_timed, False
        # An interval has no holes, so it cannot be wide with few values, or hold a number and its wrap.
        self.has_an_interval = any(isinstance(domain, Range) for domain in small.instance.domains)

    def families(self) -> list[str]:
        """Those that the signature has a use for, and that the predicate is quick enough for."""
        takes_many = self.limits.largest_scope.values > min(LENGTHS)
        has_integer = any(each.type == "int" and each.is_variable for each in self.signature)
        wanted = {
            "long": takes_many,
            "sums": self.largest > 2**31,
            "copies": takes_many and any(each.type == "multiset" for each in self.signature),
            "wide integer": has_integer and not self.has_an_interval and self.largest > 2**17,
        }
        return [name for name, is_wanted in wanted.items() if is_wanted]

    def of_round(self, round: int) -> Stretched | None:
        if not (families := self.families()):
            return None
        turn, place = divmod(round, len(families))
        if families[place] == "wide integer" and turn >= len(WIDE) and turn % WIDE_EVERY:
            place = turn // WIDE_EVERY % (len(families) - 1 or 1)
        return self.of_family(families[place], turn)

    def of_family(self, family: str, turn: int) -> Stretched | None:
        made = None
        # A constraint that is nearly always true has no non-solution next to most solutions.
        for table, truth in [(self.small.solutions, True)] * STARTS + [(self.small.non_solutions, False)]:
            grown = (
                self.grown(family, turn, self.start(table.assignments), truth) if table.assignments else None
            )
            if grown is not None:
                latest, is_two_sided = self.around(family, turn, grown, truth)
                if is_two_sided or self.is_slow:
                    return latest
                made = made or latest
        return made

    def start(self, assignments: Sequence[Values]) -> Layout:
        """The fullest of a few, since an empty set and a false Boolean leave little to get wrong."""
        types = self.small.instance.types

        def fullness(values: Values) -> int:
            pairs = zip(types, values, strict=True)
            return sum(len(x) if isinstance(x, Multiset) else 8 * x * (type == "bool") for type, x in pairs)

        values = max(self.rng.choices(assignments, k=self.rng.choice((1, 3, 6))), key=fullness)
        return filled(self.small.instance.layout, values)

    def grown(self, family: str, turn: int, start: Layout, truth: bool) -> Layout | None:
        rng, signature = self.rng, self.signature
        if family in ("sums", "millions"):
            terms = TERMS if family == "sums" else MILLIONS
            return self.combined(growth.moved_up(signature, start, terms[turn % len(terms)]), truth)[0]
        if family == "wide integer":  # The solution lies past 2¹⁶ or below −2¹⁵, if it can.
            wide = WIDE[turn % len(WIDE)]
            options = growth.moved_up(signature, start, (wide.start or wide.stop) * 19 // 20)
            return self.combined(options, truth)[0] or start
        if family == "copies":
            return self.climbed(
                COPIES, turn, partial(growth.with_copies, rng, signature, start), _copies, truth
            )
        lengths = OWN_LENGTHS if self.is_own else LENGTHS
        return self.climbed(lengths, turn, partial(growth.longer, signature, start), _length, truth)

    def climbed(
        self,
        sizes: Sequence[int],
        turn: int,
        options_for: Callable[[int], Options],
        measure: Measure,
        truth: bool,
    ) -> Layout | None:
        """The options are combined at the least size, where the meaning is cheap to ask.

        A user's predicate then climbs through the other sizes, and stops where it grows slow.
        """
        best, recipe, goal = None, None, sizes[turn % len(sizes)]
        for size in sorted({*(x for x in sizes if x < goal and self.is_own), min(sizes), goal}):
            found, recipe = self.combined(options_for(size), truth, measure, size, recipe)
            if found is None or (self.is_slow and best is not None):
                break
            best = found
        return best

    def combined(
        self,
        options: Options,
        truth: bool,
        measure: Measure = len,
        least: int = 0,
        first: Recipe | None = None,
    ) -> tuple[Layout | None, Recipe | None]:
        """The first combination that has this truth and at least this measure, with its recipe."""
        allowed: dict[tuple[int, int], bool] = {}
        for recipe in [*filter(None, [first]), *growth.recipes(self.rng, options)]:
            self.deadline.check()
            for i, number in enumerate(recipe):
                if (i, number) not in allowed:
                    allowed[i, number] = self.allows(self.signature[i], options[i][number])
            layout = tuple(each[number] for each, number in zip(options, recipe, strict=True))
            if self.is_slow:
                break
            if (
                all(allowed[each] for each in enumerate(recipe))
                and measure(layout) >= least
                and self.truth(layout) is truth
            ):
                return layout, recipe
        return None, None

    def allows(self, parameter: Parameter, argument: Argument) -> bool:
        values = (v for value in places_of(argument) for v in values_in(value))
        return is_allowed(parameter, argument) and all(abs(v) <= self.largest for v in values)

    def truth(self, arguments: Layout) -> bool | None:
        for _ in range(3):  # One slow call may be the garbage collector's, and must not change the cases.
            began = time.thread_time()
            answer = truth_of(self.target, arguments)
            if not self.is_own or self.is_slow or time.thread_time() - began <= SLOW_CALL:
                return answer
        self.is_slow = True
        return answer

    def around(self, family: str, turn: int, grown: Layout, truth: bool) -> tuple[Stretched, bool]:
        """The hull of the grown assignment and some neighbours, and whether it has both answers."""
        fixed, centre = fixed_instance(self.target, grown)
        assert fixed is not None
        instance, goals, answers = fixed, [centre], {truth}
        limit = MOST_ASSIGNMENTS // 2 if len(centre) > MANY_ROWS else MOST_ASSIGNMENTS
        limit = 2 if family == "wide integer" or self.is_slow else limit
        wraps = None if self.has_an_interval else _WRAPS.get(family)
        for goal in neighbours(self.rng, fixed, centre, wraps, self.allows):
            self.deadline.check()
            rows = zip(instance.domains, goal, centre, strict=True)
            wider = instance.with_rows([x if new == old else admitting(x, new) for x, new, old in rows])
            # A neighbour with the same answer is welcome once, until one with the other has come.
            if goal in goals or cost_of(wider) > limit or wider.broken_precondition:
                continue
            answer = holds(wider, wider.assignment(goal))
            if answer != truth or len(answers) > 1 or (len(goals) == 1 and limit > 2):
                instance = wider
                goals.append(goal)
                answers.add(answer)
        if family == "wide integer":
            return Stretched(family, self.widened(instance, WIDE[turn % len(WIDE)]), goals, None), True
        if family == "sums" and self.rng.random() < 0.5:
            instance = with_large_sizes(self.rng, instance, 2**31)
        return Stretched(family, instance, goals, Frame(instance, self.deadline)), len(answers) > 1

    def widened(self, instance: Instance, wide: range) -> Instance:
        """One integer may take all these values, or as many of them as the constraint allows."""
        places = [(p, x.row) for p, x in instance.places if p.type == "int" and isinstance(x, Ref)]
        if not places:
            return instance
        (parameter, row), domains = self.rng.choice(places), list(instance.domains)
        allowed = wide if parameter.values is None else filter(parameter.allows, wide)
        domains[row] = admitting(domains[row], *allowed)
        wider = instance.with_rows(domains)
        return instance if wider.broken_precondition else wider


def _length(layout: Layout) -> int:
    """That of the longest array; or, if there is none, the size of the largest set."""
    lengths = [len(each) for each in layout if isinstance(each, Array)]
    return max(lengths or [len(each.support) for each in layout if isinstance(each, Multiset)], default=0)


def _copies(layout: Layout) -> int:
    bags = [each for each in all_places(layout) if isinstance(each, Multiset)]
    return max((copies for bag in bags for copies in bag.counts().values()), default=0)
