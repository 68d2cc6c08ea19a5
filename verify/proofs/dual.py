"""The ties of the dual model: its solutions, and the paper's algorithms."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

from propagators import propagate
from propagators.model import CONSTRAINTS, Bounds, Instance, Multiset, Var
from propagators.model.scope import Scope
from verify.oracles.enumeration import solutions
from verify.proofs.coq import Coq, Digits, Tie, bound_digits, coq_list
from verify.proofs.scopes import compared, each_domain, instance_at, intervals_up_to

_MODULES = "DualModel DualEvaluation"


class Family(NamedTuple):
    """Every domain in which each value has at most its number of `copies`."""

    variables: int
    copies: tuple[int, ...]
    sizes: tuple[int, ...] = ()

    def tops(self, name: str) -> list[int]:
        return [*self.copies * self.variables, *(x * CONSTRAINTS[name].cover for x in self.copies), 0]

    def term(self, name: str, digits: str) -> str:
        unsized = f"instance_of {self.variables} {len(self.copies)} 0 cells"
        instance = f"with_sizes {coq_list(self.sizes)} ({unsized})"
        return each_domain(self.tops(name), f"let I := {instance} in {digits}")

    def instances(self, name: str) -> Iterator[Instance]:
        scope = Scope(self.variables, len(self.copies), max(self.copies))
        for cells in product(*map(intervals_up_to, self.tops(name))):
            instance = instance_at(name, scope, cells)
            sized = [Var(x.lb, x.ub, size) for x, size in zip(instance.vars, self.sizes, strict=False)]
            yield replace(instance, vars=tuple(sized)) if sized else instance


_SMALL = [*(Family(2, (1, 1), sizes) for sizes in ((0, 1), (1, 1), (2, 0))), Family(3, (1,), (0, 1, 0))]

# For each constraint of Lemmas 1 and 2: its model in Coq, and the domains on which it runs.
MODELS = {
    "fc-disjoint": ("step_2", [*_SMALL, Family(3, (1, 1), (1, 0, 1)), Family(2, (1, 1, 1), (1, 2))]),
    "fc-partition": ("channelled", [*_SMALL, Family(1, (1, 1, 1), (2,))]),
}
# For each algorithm: its constraint, its term in Coq, and the domains on which it runs.
ALGORITHMS = {
    "BC-FCDisjoint-sets": (
        "fc-disjoint",
        "bc_sets brute_force false (fixed_sizes I)",
        [*_SMALL, Family(3, (1, 1, 1), (1, 1, 1))],
    ),
    "BC-FCPartition-sets": (
        "fc-partition",
        "bc_sets brute_force true (fixed_sizes I)",
        [*_SMALL, Family(2, (1, 1, 1), (1, 1))],
    ),
    "BC-NEDisjoint-sets": ("ne-disjoint", "bc_sets brute_force false positive_sizes", [Family(2, (1, 1, 1))]),
    "BC-NEPartition-sets": (
        "ne-partition",
        "bc_sets brute_force true positive_sizes",
        [Family(2, (1, 1)), Family(1, (1, 1, 1))],
    ),
    "BC-NEDisjoint-msets": ("ne-disjoint", "bc_ne_disjoint_msets brute_force", [Family(2, (2, 2))]),
    "BC-NEPartition-msets": (
        "ne-partition",
        "bc_ne_partition_msets brute_force",
        [Family(2, (2, 1)), Family(2, (3,)), Family(1, (2, 2))],
    ),
}


def _on_families(
    coq: Coq,
    title: str,
    name: str,
    families: list[Family],
    digits: str,
    expected: Callable[[Instance, range], Digits],
) -> Tie:
    terms = [family.term(name, digits) for family in families]
    cases = (
        ([x], expected(x, range(len(family.copies)))) for family in families for x in family.instances(name)
    )
    return compared(
        f"domains of {name}", coq.digits(f"Tie_{title.replace('-', '_')}", terms, _MODULES), cases
    )


def _solution_digits(instance: Instance, values: range) -> Digits:
    """Coq lists the solutions by the owner of each value, with the dummy last."""
    found = sorted(solutions(instance), key=lambda a: [-x.count(v) for v in values for x in a.vars])
    images = ([x.count(v) for x in (*a.vars, a.union or Multiset()) for v in values] for a in found)
    return [*(digit for image in images for digit in (1, *image)), 0]


def model(name: str, coq: Coq) -> Tie:
    (term, families), cover = MODELS[name], str(CONSTRAINTS[name].cover).lower()
    digits = f"model_digits {cover} I ({term} {cover} (fixed_sizes I) I)"
    return _on_families(coq, f"dual-{name}", name, families, digits, _solution_digits)


def _result_digits(instance: Instance, values: range) -> Digits:
    if (result := propagate(instance)).failed:
        return [0]
    return [
        1,
        *(digit for row in (*result.vars, result.union or Bounds()) for digit in bound_digits(row, values)),
    ]


def algorithm(title: str, coq: Coq) -> Tie:
    name, term, families = ALGORITHMS[title]
    return _on_families(coq, title, name, families, f"result_digits ({term} I)", _result_digits)


TIES: dict[str, Callable[[Coq], Tie]] = {
    **{f"dual-{name}": partial(model, name) for name in MODELS},
    **{title: partial(algorithm, title) for title in ALGORITHMS},
}
# The first three show that the hypotheses can be met, and the last that Lemma 2 needs its reading.
EXAMPLES = ("gac_hypothesis", "dual_hypotheses", "dual_multiset_hypotheses", "lemma_2_needs_channelling")
