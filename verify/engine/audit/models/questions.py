"""Questions that one answer settles, for a solver that does not say when it has listed all solutions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from propagators.formats.minizinc.language import tree
from propagators.formats.minizinc.language.constants import literal_of
from propagators.formats.minizinc.language.tree import Call, Collection, Const, Name, Node
from propagators.formats.minizinc.model import PIN, MiniZincModel
from verify.engine.findings.models.minizinc_items import without_annotations, without_objective
from verify.engine.generation.model_case import ModelCase
from verify.engine.judging.models.listed import ListedOracle
from verify.oracles.models.question import Values

MOST_FORBIDDEN = 32  # solutions; where there are more, some variables are fixed first


def questions_on(
    case: ModelCase, oracle: ListedOracle, solutions: Sequence[Values], rng: Random
) -> Iterator[ModelCase]:
    """The model with one solution fixed, and the model with its solutions forbidden."""
    model = case.model
    assert isinstance(model, MiniZincModel)
    if not solutions or not oracle.printed:
        return
    program = without_annotations(without_objective(model.program))

    def asked(pins: Sequence[Node], others: Sequence[Node] = ()) -> ModelCase:
        added = [*map(tree.Constraint, others), *(tree.Constraint(each, place=PIN) for each in pins)]
        items = sorted((*program, *added), key=lambda each: isinstance(each, tree.Solve))
        return replace(case, model=model.changed(tuple(items)), asks_all=False)

    rows = [list(_equations(oracle.printed, each)) for each in solutions]
    yield asked(chosen := rng.choice(rows))
    fixed: list[int] = []
    for at in rng.sample(range(len(chosen)), len(chosen)):
        if len(rows) > MOST_FORBIDDEN:
            fixed.append(at)
            rows = [row for row in rows if row[at] == chosen[at]]
    differing = ([replace(x, name="!=") for at, x in enumerate(row) if at not in fixed] for row in rows)
    clauses = [Call("exists", (Collection("array", tuple(each)),)) for each in differing if each]
    if clauses:
        yield asked([chosen[at] for at in fixed], [Call("forall", (Collection("array", tuple(clauses)),))])


def _equations(names: Sequence[str], solution: Values) -> Iterator[Call]:
    for name in names:
        if isinstance(value := solution[name], tuple):
            flat = Call("array1d", (Name(name),))
            yield from (
                Call("=", (tree.Index(flat, (Const(i),)), literal_of(x))) for i, x in enumerate(value, 1)
            )
        else:
            yield Call("=", (Name(name), literal_of(value)))
