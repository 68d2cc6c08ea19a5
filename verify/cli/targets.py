"""What `--constraint` and `--kind` stand for, and the instance files that a command reads."""

from collections.abc import Iterable, Sequence

from propagators.formats.files import Contents, read_file
from propagators.formats.flatzinc.names import constraint_spelled
from propagators.model import Constraint, InputError, Instance, Target
from propagators.model.catalogue import (
    LIBRARY,
    SETLESS,
    constraint_named,
    families,
    is_catalogued,
    kind_of,
    targets_of,
)
from propagators.model.errors import chosen, located
from propagators.model.orders import DEFAULT_ORDER, SetOrder
from propagators.model.predicate import predicate_in
from propagators.model.signature import KINDS
from propagators.reference import has_reference
from verify.engine.generation.model_case import EXPRESSIONS
from verify.engine.judging.extras_check import check_extras
from verify.oracles import COUNTING, OWN, encodable
from verify.oracles.counting import oracle as counting
from verify.oracles.enumeration import refuse_if_too_big
from verify.runtime.predicates import constraint_from


def constraints_from(names: Iterable[str] | None, as_spelled: bool = False) -> list[Constraint]:
    """Each name is a built-in constraint's, or a solver's spelling of one, or loads a predicate."""

    def named(name: str) -> Constraint:
        if constraint_named(name) is None and (spelled := constraint_spelled(name)):
            return spelled if as_spelled else spelled.posted_as(None)
        return constraint_from(name)

    constraints = list(dict.fromkeys(map(named, names or ())))
    predicates = list(filter(None, dict.fromkeys(map(predicate_in, constraints))))
    by_name: dict[str, Constraint | None] = {}
    for each in (*constraints, *predicates):
        own = None if is_catalogued(each) else each  # Built-in ones that share a name share their meaning.
        if by_name.setdefault(each.name, own) != own:
            raise InputError(f"--constraint: two different constraints are named {each}; rename one of them")
    for each in predicates:
        check_extras(Target(each, each.kinds[0]))
    return constraints


def family_names() -> dict[str, list[Constraint]]:
    """The values of `--family`. "library" and "all" have only constraints on sets and multisets.

    As it was released, "all" has no reified form of the paper's constraints.
    """
    known = families()
    known["library"] = [
        each for entry in LIBRARY.values() if entry.family not in SETLESS for each in entry.forms
    ]
    known["no-sets"] = [each for family in SETLESS for each in known[family]]
    return known | {"all": [*known["paper"], *known["library"]]}


def constraints_in(names: Iterable[str] | None) -> list[Constraint]:
    if EXPRESSIONS in (names := list(names or ())):
        raise InputError(
            f"--family {EXPRESSIONS}: its models are MiniZinc, and need `setverify solver --minizinc SOLVER`"
        )
    known = family_names()
    return list(
        dict.fromkeys(each for name in names for each in known[chosen("family", name, [*known, EXPRESSIONS])])
    )


def targets_from(constraints: Sequence[Constraint], kind: str | None, order: SetOrder) -> list[Target]:
    """With no constraint named, the paper's."""
    wanted = None if kind is None else chosen("kind", kind, KINDS)
    every = targets_of(constraints or constraints_in(["paper"]))
    if not (targets := [Target(each.in_order(order), one) for each, one in every if wanted in (None, one)]):
        kind_of(constraints[0], kind)  # It says which kind the constraint has.
    return list(dict.fromkeys(targets))


def refuse_what_cannot_run(targets: Iterable[Target], names_no_subject: bool, oracle: str | None) -> None:
    for constraint, kind in targets:
        if names_no_subject and not has_reference(constraint):
            raise InputError(
                f"{constraint} has no reference propagator; name yours with --propagator or --command"
            )
        if oracle == OWN and constraint.extras.oracle is None:
            raise InputError(f"--oracle {oracle}: {constraint} brings no oracle of its own")
        if oracle == COUNTING and not counting.takes(Target(constraint, kind)):
            raise InputError(f"--oracle {oracle}: it cannot decide {constraint} on {kind}s")
        if oracle in ("sat", "smt") and not constraint.has_formula:
            raise InputError(f"--oracle {oracle}: {constraint} has only a predicate, which enum can judge by")


def selected_in(
    files: Iterable[Contents],
    constraints: Sequence[Constraint],
    kind: str | None,
    order: SetOrder,
    enumerated: bool = False,
) -> dict[Target, list[Instance]]:
    """The instances that `--constraint` and `--kind` select. A predicate selects its reified forms too.

    An instance that states no other order on sets is put in this one.
    """

    def is_selected(instance: Instance) -> bool:
        constraint = instance.constraint.in_order(DEFAULT_ORDER).posted_as(None)
        is_named = constraint in named or predicate_in(constraint) in named
        return (is_named or not named) and (kind is None or instance.kind == chosen("kind", kind, KINDS))

    named = {each.posted_as(None) for each in constraints}
    found = [(place, each) for file in files for place, each in file.instances if is_selected(each)]
    if not found:
        raise InputError("no instance in the files given matches --constraint and --kind")
    for place, instance in found if enumerated else ():
        with located(place):
            refuse_if_too_big(instance)
    given: dict[Target, list[Instance]] = {target: [] for target in targets_from(constraints, kind, order)}
    for _, instance in found:
        if instance.constraint.set_order == DEFAULT_ORDER != order:
            instance = instance.in_order(order)
        given.setdefault(instance.target, []).append(instance)
    return {target: instances for target, instances in given.items() if instances}


def one_encodable_instance(source: str, predicates: Iterable[str] | None) -> Instance:
    (place, instance), *more = read_file(source, constraints_from(predicates)).instances
    if more:
        raise InputError(f"{more[0][0]}: a second instance, and this command takes one")
    with located(place):
        return encodable(instance)
