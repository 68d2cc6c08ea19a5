"""A run of many reductions on many formulas, and its report."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from propagators.model import CONSTRAINTS
from reductions.catalogue import Reduction
from reductions.formula import Formula
from verify.hardness.checking import Run, Trial, shrink
from verify.report.model import Cell, JunitCase, Report, Table
from verify.report.verdict import overall
from verify.runtime.budget import Deadline
from verify.runtime.wording import counted

KS = (1, 2, 3)  # A construction is made for k = 1. The others test the values that `with_k` adds.
SHRINK_SECONDS = 60.0  # for one formula; the run has its verdict by then, and shrinking only makes it clearer


class Trials:
    """Every reduction on every formula. Formulas are drawn a block at a time, so that a budget holds.

    `runs` has each reduction's runs in order; one that was not reached is undecided.
    """

    def __init__(self, reductions: Sequence[Reduction], ks: Sequence[int], oracle: str) -> None:
        self.reductions, self.ks, self.oracle = reductions, ks, oracle
        self.runs: dict[str, dict[str, Run]] = {reduction.name: {} for reduction in reductions}
        self.all_drawn = False

    def draw(self, formulas: Iterator[tuple[str, Formula]], at_once: int) -> Iterator[list[Trial]]:
        start = 0
        while block := list(islice(formulas, at_once)):
            tasks = [self._trials(each, block, start) for each in self.reductions]
            self.record(Run(trial) for task in tasks for trial in task)
            yield from tasks
            start += at_once
        self.all_drawn = True

    def _trials(self, reduction: Reduction, block: list[tuple[str, Formula]], start: int) -> list[Trial]:
        """The formulas, numbered from `start`, take the values of `ks` in turn, if the constraint has a k."""
        ks = self.ks if CONSTRAINTS[reduction.name].has_k else [1]
        return [
            Trial(reduction.name, label, formula, ks[number % len(ks)], reduction.as_printed, self.oracle)
            for number, (label, formula) in enumerate(block, start)
        ]

    def record(self, runs: Iterable[Run]) -> None:
        for run in runs:
            self.runs[run.trial.reduction][run.trial.label] = run


def smallest_failure(runs: Sequence[Run], deadline: Deadline) -> Run | None:
    least = min((run for run in runs if run.fault), key=lambda run: run.size, default=None)
    return least and shrink(least, deadline.capped(SHRINK_SECONDS))


def _left_open(runs: Sequence[Run], all_drawn: bool) -> str:
    reasons = [] if all_drawn else ["the run ended before it had drawn every formula"]
    if labels := [run.trial.label for run in runs if run.verdict == "undecided"]:
        share = f"{len(labels):,} of {counted(len(runs), 'formula')}"
        reasons.append(f"no answer within the budget on {share}, starting with {labels[0]}")
    return "; ".join(reasons)


def _row(run: Run) -> list[str | Cell]:
    words = {True: "sat", False: "unsat", None: "undecided"}
    answers = words[run.formula_sat], words[run.instance_sat]
    return [run.trial.reduction, run.trial.label, *answers, f"{run.size:,}", f"{run.seconds:.1f}"]


def hardness_report(trials: Trials, seed: int | None, deadline: Deadline) -> Report:
    """`seed` is None if the formulas were given."""
    reductions, groups = trials.reductions, [list(group.values()) for group in trials.runs.values()]
    runs = [run for group in groups for run in group]
    rows: list[list[str | Cell]] = []
    checks: list[JunitCase] = []
    failures: list[Run] = []
    for reduction, group in zip(reductions, groups, strict=True):
        verdict = overall([*(run.verdict for run in group), "pass" if trials.all_drawn else "undecided"])
        result = Cell({"pass": "confirmed", "fail": "refuted"}.get(verdict, verdict), verdict, reduction.name)
        counts = [sum(run.formula_sat is answer for run in group) for answer in (True, False)]
        counts.append(sum(bool(run.fault) for run in group))
        figures = [f"{count:,}" for count in counts]
        rows.append([reduction.name, reduction.source, *figures, reduction.polynomial, result])
        reason = _left_open(group, trials.all_drawn) if verdict == "undecided" else ""
        checks.append(JunitCase("hardness", reduction.name, verdict, reduction.name, reason))
        failures += filter(None, [smallest_failure(group, deadline)])
    header = ["reduction", "source", "sat", "unsat", "wrong", "size at most", "result"]
    tables = [Table("Reductions", header, rows)]

    if seed is None:
        header = ["reduction", "file", "formula", "instance", "size", "seconds"]
        tables.insert(0, Table("Runs", header, list(map(_row, runs))))
        scope = counted(len(groups[0]), "given formula")
    else:
        random = [run.formula_sat for run in groups[0] if run.trial.label.startswith("random")]
        irregular = sum(run.trial.label.startswith("irregular") for run in groups[0])
        scope = (
            f"{len(random)} random 3CNFs near the threshold (seed {seed}; {random.count(True)} satisfiable, "
            f"{random.count(False)} not), {irregular} irregular CNFs"
        )
        scope += ", and all 256 3CNFs of full clauses on three variables" if trials.all_drawn else ""
    confirmed = sum(check.verdict == "pass" for check in checks)
    summary = f"{confirmed} of {counted(len(checks), 'reduction')} confirmed on {scope}."
    if not trials.all_drawn:
        summary += " The run ended before it had drawn every formula."
    if any(reduction.as_printed for reduction in reductions):
        summary += (
            " These are the constructions as printed in a preprint; the theorems stand, with mended ones."
        )
    counterexamples = [run.counterexample() for run in failures]
    return Report(
        "Reductions from 3SAT",
        overall(check.verdict for check in checks),
        summary,
        {"seed": seed, "runs": [run.to_json() for run in runs], "counterexamples": counterexamples},
        tables,
        [run.exhibit() for run in failures],
        checks,
        [Table("Reductions by result", ["constraint", "result"], [[row[0], row[-1]] for row in rows])],
    )
