"""The tables of an audit's report."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from propagators.model import KINDS, Constraint
from propagators.model.catalogue import family_of
from verify.engine.generation.model_case import WholeModels
from verify.engine.judging.tally import Tally
from verify.engine.runs.record import Audit
from verify.report.model import Cell, Table
from verify.runtime.wording import counted

MOST_ROWS = 12  # audits, past which those that pass are summed up by family
_COLOURS = {"fail": "fail", "undecided": "undecided", "known": "pass", "pass": "pass", "unsupported": ""}
_VERDICTS = tuple(_COLOURS)  # the most pressing first
_LEVELS = {"sound": "sound", "bc": "BC", "hybrid": "hybrid"}


def _result(audit: Audit) -> Cell:
    if audit.findings:
        broken = ", ".join(dict.fromkeys(f"not {each.violation.property}" for each in audit.findings))
        return Cell(broken, "fail", audit.target.key)
    if audit.verdict == "known":
        return Cell("known: " + ", ".join(f"not {name}" for name in dict.fromkeys(audit.known)), "note")
    if audit.verdict == "pass" and audit.expectation.other_order:
        return Cell(f"pass, in the {audit.expectation.other_order} order", "note")
    return Cell(audit.verdict, "" if audit.verdict == "unsupported" else audit.verdict)


def matrix(audits: Sequence[Audit]) -> Table:
    kinds = [kind for kind in KINDS if any(audit.target.kind == kind for audit in audits)]
    cells: dict[str, dict[str, str | Cell]] = {}
    for audit in audits:
        level = Cell(_LEVELS[audit.expectation.strength], "pass")
        by_kind = cells.setdefault(_spelled(audit.target.constraint), dict.fromkeys(kinds, ""))
        by_kind[audit.target.kind] = level if audit.verdict == "pass" else _result(audit)
    rows: list[list[str | Cell]] = [[name, *by_kind.values()] for name, by_kind in cells.items()]
    return Table("Constraints by result", ["constraint", *(f"{kind}s" for kind in kinds)], rows)


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.1%}" if 0 < share < 0.1 else f"{share:.0%}"


def _table(title: str, audits: Sequence[Audit], total: Tally) -> Table:
    """It fits 80 columns, so it has only the figures that tell something. The JSON report has them all."""
    levels = {audit.expectation.strength for audit in audits}
    figures: dict[str, Callable[[Audit], str]] = {}
    if len(levels) > 1:
        figures["expect"] = lambda audit: audit.expectation.strength
    if total.domains:
        figures["domains"] = lambda audit: f"{audit.tally.domains:,}"
    figures["judged"] = lambda audit: f"{audit.tally.instances:,}"
    if total.unsupported or total.undecided:
        figures["skipped"] = lambda audit: f"{audit.tally.unsupported + audit.tally.undecided:,}"
    if total.missed["complete"]:
        figures["missed"] = lambda audit: _percent(audit.missed("complete"))
    rows: list[list[str | Cell]] = [
        [_name(audit), *(figure(audit) for figure in figures.values()), _result(audit)] for audit in audits
    ]
    notes = {
        "skipped": "skipped: declined by the subject, or decided by no oracle.",
        "missed": f"missed: where the subject pruned less than {'expected' if 'hybrid' in levels else 'BC'}.",
    }
    lines = [text for column, text in notes.items() if column in figures]
    lines += [
        f"The subject was not {name} on {counted(total.missed[name], 'instance')}."
        for name in ("idempotent", "monotone")
        if total.missed[name]
    ]
    expected = f", at the level {levels.pop()}" if len(levels) == 1 and total.missed["complete"] else ""
    return Table(title + expected, ["constraint", *figures, "result"], rows, "\n".join(lines))


def _name(audit: Audit) -> str:
    constraint, kind = audit.target
    is_multiset = kind == "multiset" and len(constraint.kinds) > 1
    return _spelled(constraint) + (" (multiset)" if is_multiset else "")


def _spelled(constraint: Constraint) -> str:
    return f"{constraint} (as {constraint.spelling})" if constraint.spelling else constraint.name


_NO_ANSWER = {
    "lacking": "lacks it, or its language does",
    "refused": "met a limit of its own",
    "unfinished": "did not finish",
}


def _reasons(audits: Sequence[Audit]) -> list[Table]:
    """Why a solver gave no whole answer. The constraints that share a reason share a row."""
    by_reason: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for audit in audits:
        for status in _NO_ANSWER:
            own = Counter({words: n for (sort, words), n in audit.tally.reasons.items() if sort == status})
            for words, _ in own.most_common(1):
                by_reason[status, words][_spelled(audit.target.constraint)] = own.total()
    rows = [
        [", ".join(models), f"{_NO_ANSWER[status]}, on {counted(models.total(), 'model')}", words]
        for (status, words), models in by_reason.items()
    ]
    header = ["constraint", "the solver", "its words"]
    return [Table("No finding and no pass", header, rows, prose=True)] if rows else []


def _by_family(audits: Sequence[Audit]) -> Table:
    """The families with findings come first."""
    families: dict[str, list[Audit]] = {}
    for audit in audits:
        topic = audit.target.constraint
        families.setdefault(topic.name if isinstance(topic, WholeModels) else family_of(topic), []).append(
            audit
        )
    rows: list[list[str | Cell]] = []
    for family, members in sorted(families.items(), key=lambda item: not any(x.findings for x in item[1])):
        verdicts = Counter[str](audit.verdict for audit in members)
        words = ", ".join(f"{verdicts[each]} {each}" for each in _VERDICTS if verdicts[each])
        status = _COLOURS[next(each for each in _VERDICTS if verdicts[each])]
        judged = sum(audit.tally.instances for audit in members)
        rows.append([family, f"{len(members):,}", f"{judged:,}", Cell(words, status)])
    note = "--json and --html give the figures of every audit."
    return Table("Audits by family", ["family", "audits", "judged", "result"], rows, note)


def tables_of(audits: Sequence[Audit], total: Tally) -> tuple[list[Table], list[Table]]:
    """The tables in full, and in the short form that suits a terminal."""
    full = [*_reasons(audits), _table("Audits", audits, total)]
    if len(audits) <= MOST_ROWS:
        return full, full
    others = [audit for audit in audits if audit.verdict not in ("pass", "unsupported")]
    others.sort(key=lambda audit: _VERDICTS.index(audit.verdict))
    listed = [_table("Audits that did not pass", others, total)] if others else []
    return full, [*_reasons(audits), *listed, _by_family(audits)]
