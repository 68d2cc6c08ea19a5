"""Drawing one valid MiniZinc model, which our evaluator can settle."""

import re
from random import Random

from propagators.formats.minizinc.language.parsing import parse
from propagators.formats.minizinc.language.tree import Program
from propagators.model.orders import SetOrder
from verify.runtime.budget import Deadline

_FORMS = {
    "bool": ("<int> in <set>", "<set> subset <set>", "<set> = <set>", "<int> < <int>", "not <bool>",
             "<bool> \\/ <bool>", "<bool> -> <bool>", "forall(i in <set>)(i != <int>)"),
    "int": ("card(<set>)", "min(<set>)", "max(<set>)", "<int> + <int>"),
    "set": ("<set> union <set>", "<set> diff <set>", "<set> symdiff <set>", "{<int>, <int>}"),
}  # fmt: skip
_LEAVES = {"bool": ("(x in a)", "(2 in b)"), "int": ("x", "x", "2"), "set": ("a", "b")}


def drawn(seed: int, number: int, order: SetOrder, deadline: Deadline) -> Program:
    """The same seed, number and order give the same model. It raises `OutOfBudget` past the deadline."""
    deadline.check()
    rng = Random(f"{seed} {number}")

    def grown(sort: str, depth: int) -> str:
        if not depth:
            return rng.choice(_LEAVES[sort])
        form = rng.choice(_FORMS[sort])
        return "(" + re.sub(r"<(\w+)>", lambda hole: grown(hole[1], rng.randrange(depth)), form) + ")"

    choice = rng.choice(("indomain_min", "indomain_max", "outdomain_min", "outdomain_max"))
    goal = rng.choice(
        (
            "satisfy",
            "satisfy",
            "maximize card(a) - x",
            f":: set_search([a, b], input_order, {choice}) satisfy",
        )
    )
    declared = "var set of 1..3: a; var set of 2..4: b; var 1..3: x;"
    return parse(f"{declared} constraint {grown('bool', 3)}; solve {goal};", "")
