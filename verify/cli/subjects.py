"""The subject that a command's options name, and getting it ready to run."""

from dataclasses import replace
from pathlib import Path

from propagators.model import InputError
from propagators.model.errors import chosen
from propagators.model.orders import SET_ORDERS, SetOrder
from verify.cli.options import Limits, Solver
from verify.engine.subjects import gecode
from verify.engine.subjects.blackbox.route import Route
from verify.engine.subjects.spec import DEFAULT_TIMEOUT, SubjectSpec
from verify.engine.workers import cores
from verify.oracles import ORACLES
from verify.runtime.budget import Deadline
from verify.runtime.files import write_whole
from verify.runtime.wording import say

CALLS_IN_A_BUDGET = 8  # so that one instance that is hard for an oracle does not take all the time


def timeout_from(timeout: float | None) -> float:
    if timeout == 0:
        raise InputError("--timeout must be above 0")
    return timeout or DEFAULT_TIMEOUT


def spec_from(
    propagator: str | None, command: str | None, timeout: float | None, budget: float | None = None
) -> SubjectSpec:
    """Gecode's adapter is compiled here, before the budget starts. That happens once on a machine.

    An oracle as a subject declines what takes it too long, so a short `budget` may shorten its timeout.
    No other subject's timeout is ever shortened, since running into it is a finding.
    """
    if propagator is not None and command is not None:
        raise InputError("give --propagator or --command, not both")
    name = command if command is not None else "reference" if propagator is None else propagator
    spec = SubjectSpec(name, command is not None, timeout_from(timeout))
    if spec.built_in in ("gecode", "gecode-gcc"):
        gecode.built()
    if spec.built_in in ORACLES and timeout is None and budget is not None:
        return replace(spec, timeout=min(DEFAULT_TIMEOUT, max(1.0, budget / CALLS_IN_A_BUDGET)))
    return spec


def solver_from(given: Solver, timeout: float | None) -> SubjectSpec | None:
    if given.flatzinc is not None and given.minizinc is not None:
        raise InputError("give --flatzinc or --minizinc, not both")
    if given.minizinc is None and (given.std or given.nosets):
        raise InputError(f"--{'std' if given.std else 'nosets'} goes with --minizinc")
    if (name := given.flatzinc if given.minizinc is None else given.minizinc) is None:
        return None
    route = Route("flatzinc" if given.minizinc is None else "minizinc", given.std, given.nosets)
    return SubjectSpec(name, timeout=timeout_from(timeout), route=route)


def order_from(name: str | None, spec: SubjectSpec) -> SetOrder:
    return spec.set_order if name is None else chosen("order on sets", name, SET_ORDERS)


def with_log(spec: SubjectSpec, log: Path | None, limits: Limits | None = None) -> SubjectSpec:
    """The spec of a subject whose traffic goes to `log`, which starts out empty."""
    if log is None:
        return spec
    if spec.is_pure:
        raise InputError(f"--log: {spec.name} runs inside setverify, so there is no traffic to write")
    if limits and (limits.scheduler is not None or (limits.jobs or 1) > 1):
        raise InputError("--log follows one copy of the subject, so leave out --jobs and --scheduler")
    write_whole(log, "")
    return replace(spec, log=log)


def ready(spec: SubjectSpec, deadline: Deadline, scheduler: str | None = None) -> SubjectSpec:
    """Start the subject here, so that an error comes at once. Returns the spec that the workers get."""
    if warning := spec.prepare(deadline):
        say(f"warning: {warning}")
    return spec if scheduler is None else spec.for_cluster(deadline)


def jobs_from(jobs: int | None, *specs: SubjectSpec, worth_workers: bool) -> int:
    """A user's own propagator runs in one process unless they ask for more, since two copies might clash."""
    may_be_copied = all((spec.built_in or spec.route) and spec.log is None for spec in specs)
    return jobs or (cores() if may_be_copied and worth_workers else 1)
