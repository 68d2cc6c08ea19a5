"""A run of many reductions on many formulas, and its report."""

from collections.abc import Callable, Sequence
from itertools import groupby

from propagators.model import CONSTRAINTS
from reductions.catalogue import Reduction
from reductions.formula import Formula
from verify.budget import Deadline
from verify.hardness.checking import Run, Trial, check_all, shrink
from verify.report.model import Cell, Check, Report, Table, counted
from verify.report.verdict import overall
from verify.workers import Workers

SHRINK_SECONDS = 60.0


def trials_for(
    reduction: Reduction, formulas: dict[str, Formula], ks: Sequence[int], oracle: str = "sat"
) -> list[Trial]:
    """The formulas take the values of `ks` in turn, where the constraint has a k."""
    ks = ks if CONSTRAINTS[reduction.name].has_k else [1]
    return [
        Trial(reduction.name, label, formula, ks[number % len(ks)], reduction.as_printed, oracle)
        for number, (label, formula) in enumerate(formulas.items())
    ]


def run_trials(
    trials: Sequence[Trial], pool: Workers, deadline: Deadline, progress: Callable[[int], None]
) -> list[Run]:
    size = 1 if len(trials) < 1000 else 25
    tasks = ((trials[start : start + size], deadline) for start in range(0, len(trials), size))
    done: dict[Trial, Run] = {}
    for _, runs in pool.unordered(check_all, tasks):
        done |= {run.trial: run for run in runs}
        progress(len(done))
    return [done[trial] for trial in trials]


def smallest_failure(runs: Sequence[Run], deadline: Deadline) -> Run | None:
    failures = [run for run in runs if run.fault]
    return (
        shrink(min(failures, key=lambda run: run.size), deadline.capped(SHRINK_SECONDS)) if failures else None
    )


def hardness_report(
    reductions: Sequence[Reduction], runs: Sequence[Run], seed: int | None, deadline: Deadline
) -> Report:
    """`seed` is None if the formulas were given."""
    groups = [list(group) for _, group in groupby(runs, key=lambda run: run.trial.reduction)]
    rows: list[list[str | Cell]] = []
    matrix: list[list[str | Cell]] = []
    checks: list[Check] = []
    failures: list[Run] = []
    for reduction, group in zip(reductions, groups, strict=True):
        verdict = overall(run.verdict for run in group)
        result = Cell({"pass": "confirmed", "fail": "refuted"}.get(verdict, verdict), verdict, reduction.name)
        counts = [sum(run.formula_sat is answer for run in group) for answer in (True, False)]
        counts.append(sum(bool(run.fault) for run in group))
        rows.append(
            [
                reduction.name,
                reduction.source,
                *(f"{count:,}" for count in counts),
                reduction.polynomial,
                result,
            ]
        )
        matrix.append([reduction.name, result])
        checks.append(Check("hardness", reduction.name, verdict, reduction.name))
        failures += filter(None, [smallest_failure(group, deadline)])
    tables = [
        Table("Reductions", ["reduction", "source", "sat", "unsat", "wrong", "size at most", "result"], rows)
    ]

    if seed is None:
        words = {True: "sat", False: "unsat", None: "undecided"}
        each: list[list[str | Cell]] = [
            [
                run.trial.reduction,
                run.trial.label,
                words[run.formula_sat],
                words[run.instance_sat],
                f"{run.size:,}",
                f"{run.seconds:.1f}",
            ]
            for run in runs
        ]
        tables.insert(0, Table("Runs", ["reduction", "file", "formula", "instance", "size", "seconds"], each))
        scope = counted(len(groups[0]), "given formula")
    else:
        random = [run.formula_sat for run in groups[0] if run.trial.label.startswith("random")]
        scope = (
            f"{len(random)} random 3CNFs near the threshold (seed {seed}; {random.count(True)} satisfiable, "
            f"{random.count(False)} not), {len(groups[0]) - len(random) - 256} irregular CNFs, "
            "and all 256 3CNFs of full clauses on three variables"
        )
    confirmed = sum(check.verdict == "pass" for check in checks)
    summary = f"{confirmed} of {counted(len(checks), 'reduction')} confirmed on {scope}."
    if any(reduction.as_printed for reduction in reductions):
        summary += (
            " These are the constructions as printed in a preprint; the theorems stand, with mended ones."
        )
    return Report(
        "Reductions from 3SAT",
        overall(check.verdict for check in checks),
        summary,
        {
            "seed": seed,
            "runs": [run.to_json() for run in runs],
            "counterexamples": [run.counterexample() for run in failures],
        },
        tables,
        [run.exhibit() for run in failures],
        checks,
        [Table("Reductions by result", ["constraint", "result"], matrix)],
    )
