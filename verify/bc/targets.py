"""What `--constraint` and `--kind` stand for, and the instance files that a command reads."""

from collections.abc import Iterable, Sequence

from propagators.model import CONSTRAINTS, AnyConstraint, InputError, Instance, Target
from propagators.model.catalogue import kind_named, kind_of
from propagators.model.errors import located
from propagators.model.files import read_located
from propagators.model.predicate import predicate_in
from propagators.reference import has_reference
from verify.oracles import encodable
from verify.oracles.enumeration import refuse_if_too_big
from verify.predicates import constraint_from
from verify.subjects.spec import SubjectSpec


def constraints_from(names: Iterable[str] | None) -> list[AnyConstraint]:
    """Each name is a built-in constraint's, or loads a predicate."""
    constraints = list(dict.fromkeys(map(constraint_from, names or ())))
    by_name: dict[str, AnyConstraint] = {}
    for each in (*constraints, *filter(None, map(predicate_in, constraints))):
        if by_name.setdefault(each.name, each) != each:
            raise InputError(f"--constraint: two different constraints are named {each}; rename one of them")
    return constraints


def targets_from(constraints: Sequence[AnyConstraint], kind: str | None) -> list[Target]:
    """With no constraint named, the paper's."""
    wanted = None if kind is None else kind_named(kind)
    every = [Target(each, one) for each in constraints or CONSTRAINTS.values() for one in each.kinds]
    if not (targets := [target for target in every if wanted in (None, target.kind)]):
        kind_of(constraints[0], kind)  # It says which kind the constraint has.
    return targets


def refuse_what_cannot_run(targets: Iterable[Target], spec: SubjectSpec | None, oracle: str | None) -> None:
    """`spec` is the default subject, if the user has named none."""
    for constraint, _ in targets:
        if spec is not None and not has_reference(constraint):
            raise InputError(
                f"{constraint} has no reference propagator; name yours with --propagator or --command"
            )
        if oracle in ("sat", "smt") and not constraint.has_encodings:
            raise InputError(f"--oracle {oracle}: {constraint} has only a predicate, which enum can judge by")


def read_all(files: Iterable[str], own: Sequence[AnyConstraint]) -> list[tuple[str, Instance]]:
    return [each for file in files for each in read_located(file, own)]


def refuse_those_too_big(found: Iterable[tuple[str, Instance]]) -> None:
    for place, instance in found:
        with located(place):
            refuse_if_too_big(instance)


def one_encodable_instance(source: str) -> Instance:
    (place, instance), *more = read_located(source)
    if more:
        raise InputError(f"{more[0][0]}: a second instance, and this command takes one")
    with located(place):
        return encodable(instance)
