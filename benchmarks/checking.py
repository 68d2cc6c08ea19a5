"""Checking one printed solution of a whole model, at 100,000 constraints against a tenth of that."""

import time
from collections.abc import Iterator
from random import Random

from benchmarks.measuring import Row, duration
from propagators.formats.flatzinc.parsing import parse
from propagators.formats.flatzinc.resolving import model_of
from verify.oracles.models.flat import FlatOracle
from verify.oracles.models.question import Found, Question
from verify.runtime.budget import NEVER

CONSTRAINTS = 100_000
LIMIT = 15  # times as much, for ten times the constraints
_REPEATS = 3


def _model(links: int) -> str:
    """A chain of definitions, four to a link, in a random order and with no `defines_var`."""
    lines = [f"var set of 1..20: s{i} :: output_var;" for i in range(links + 1)]
    lines += [
        f"var set of 1..20: c{i}; var 0..20: n{i}; var bool: b{i}; var int: t{i + 1};" for i in range(links)
    ]
    calls = [
        f"constraint {call};"
        for i in range(links)
        for call in (
            f"set_intersect(s{i}, s{i + 1}, c{i})",
            f"set_card(c{i}, n{i})",
            f"int_le_reif(n{i}, 2, b{i})",
            f"int_lin_eq([1, 3, -1], [t{i}, n{i}, t{i + 1}], 0)",
        )
    ]
    Random(0).shuffle(calls)
    return "\n".join([*lines, "var 0..0: t0;", *calls, f"solve minimize t{links};"])


def _costs(constraints: int) -> list[float]:
    """The least CPU time of a first solution, which includes all preparation, and of a later one."""
    model, rng = model_of(parse(_model(constraints // 4), "chain.fzn"), "chain.fzn"), Random(0)
    times: tuple[list[float], list[float]] = [], []
    for _ in range(_REPEATS):
        oracle = FlatOracle(model, lambda posted: ("", posted.name))
        for own in times:
            question = Question({name: frozenset(rng.sample(range(1, 21), 6)) for name in model.printed})
            began = time.process_time()
            assert isinstance(oracle.ask(question, NEVER, searches=False), Found)
            own.append(time.process_time() - began)
    return list(map(min, times))


def run() -> Iterator[Row]:
    costs = zip(("first", "next"), _costs(CONSTRAINTS // 10), _costs(CONSTRAINTS), strict=True)
    for which, less, more in costs:
        work = f"the {which} solution of {CONSTRAINTS:,} constraints, against a tenth"
        yield Row(work, f"{more / less:.1f}× ({duration(more)})", f"{LIMIT}×", more / less <= LIMIT)
