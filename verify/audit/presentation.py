"""Audits and their findings, as a report."""

from collections.abc import Sequence

from propagators.model import KINDS, Instance
from propagators.model.files import Json
from verify.audit.report import OUTCOMES, Audit, verdict_of
from verify.findings.finding import Finding
from verify.judging.coverage import PROBES, Coverage
from verify.judging.properties import ORACLES_DISAGREE, Exchange, Violation
from verify.report.model import Cell, Check, Exhibit, Report, Table, counted


def pair_name(item: Audit | Instance) -> str:
    return f"{item.constraint} on {item.kind}s"


def pair_key(item: Audit | Instance) -> str:
    return f"{item.constraint}-{item.kind}"


def _exchange(exchange: Exchange) -> str:
    op, asked, got = exchange
    request = op if op == "pop" else f"{op} {asked.bounds}"
    return f"{request}\n  -> {'no answer' if got is None else got}"


def title_of(finding: Finding) -> str:
    seen = finding.violation
    what = "the oracles disagree" if seen.property == ORACLES_DISAGREE else f"not {seen.property}"
    return f"{pair_name(seen.given)}: {what}{'' if seen.confirmed else '?'}"


def message_of(finding: Finding) -> str:
    seen = finding.violation
    if seen.property == ORACLES_DISAGREE:
        return f"{seen.message[0].upper()}{seen.message[1:]}."
    doubt = "" if seen.confirmed else ", says the reference; no oracle has confirmed it"
    return f"The subject {finding.message}{doubt}."


def warning_exhibit(warning: Violation) -> Exhibit:
    answers = [
        (title, result) for title, result in (("came back", warning.got), ("right", warning.right)) if result
    ]
    advice = (
        "That is safe only if the solver runs it again on its own result. "
        "`--require idempotent` makes it a finding."
    )
    title = f"{pair_name(warning.given)}: warning"
    return Exhibit(
        f"{pair_key(warning.given)}-warning",
        title,
        f"The subject {warning.message}.",
        warning.given,
        answers,
        [("note", advice)],
    )


def exhibit(finding: Finding) -> Exhibit:
    seen = finding.violation
    right = "right" if seen.confirmed else "the reference"
    answers = [(title, result) for title, result in (("came back", seen.got), (right, seen.right)) if result]
    notes = {
        "lost solution": str(seen.lost or ""),
        "sequence": "\n".join(map(_exchange, seen.sequence)),
        "after these requests": "\n".join(f"{op} {asked}" for op, asked in seen.case.before[-10:]),
        "standard error": seen.stderr.strip(),
        "note": finding.note,
        "replay": finding.replay,
    }
    shown = [(label, text) for label, text in notes.items() if text]
    return Exhibit(pair_key(seen.given), title_of(finding), message_of(finding), seen.given, answers, shown)


def _result(audit: Audit) -> Cell:
    if audit.findings:
        return Cell("not " + ", ".join(f.violation.property for f in audit.findings), "fail", pair_key(audit))
    return Cell(audit.verdict, "" if audit.verdict == "unsupported" else audit.verdict)


def _matrix(audits: Sequence[Audit]) -> Table:
    cells = {(audit.constraint.name, audit.kind): audit for audit in audits}
    kinds = [kind for kind in KINDS if any(audit.kind == kind for audit in audits)]

    def cell(audit: Audit | None) -> str | Cell:
        if audit is None:
            return ""
        return (
            Cell("BC" if audit.expectation.strength == "bc" else "sound", "pass")
            if audit.verdict == "pass"
            else _result(audit)
        )

    names = dict.fromkeys(name for name, _ in cells)
    rows: list[list[str | Cell]] = [
        [name, *(cell(cells.get((name, kind))) for kind in kinds)] for name in names
    ]
    return Table("Constraints by result", ["constraint", *(f"{kind}s" for kind in kinds)], rows)


def _table(audits: Sequence[Audit], counts: dict[str, str], shares: dict[str, str], note: str) -> Table:
    def percent(share: float | None) -> str:
        return "-" if share is None else f"{share:.1%}" if 0 < share < 0.1 else f"{share:.0%}"

    rows: list[list[str | Cell]] = [
        [
            *(audit.constraint.name, audit.kind, audit.expectation.strength),
            *(f"{audit.tally[key]:,}" for key in counts.values()),
            *(percent(audit.share(key)) for key in shares.values()),
            _result(audit),
        ]
        for audit in audits
    ]
    return Table("Audits", ["constraint", "kind", "expect", *counts, *shares, "result"], rows, note)


def _declined(audits: Sequence[Audit]) -> str:
    """One sentence on all that the subject declined."""
    declined, judged = (sum(audit.tally[key] for audit in audits) for key in ("declined", "instances"))
    coverage = Coverage()
    for audit in audits:
        coverage.add(audit.coverage)
    parts = [f"{declined:,} of {counted(declined + judged, 'instance')}"] if declined else []
    if parts and (unsupported := [audit for audit in audits if audit.is_unsupported]):
        names = (
            ", ".join(map(pair_name, unsupported)) if len(unsupported) < 4 else f"{len(unsupported)} audits"
        )
        parts[0] += f" (all of {names})"
    if probes := sum(coverage.declined[sort] for sort in PROBES):
        parts.append(counted(probes, "further `propagate` request"))
    for op in ("post", "push", "pop"):
        if coverage.declined_ops[op]:
            some = counted(coverage.declined_ops[op], f"`{op}` request")
            parts.append(
                some if coverage.answered_ops[op] else "all dives" if op == "post" else f"every `{op}`"
            )
    if not parts:
        return "The subject declined nothing."
    return f"The subject declined {', and '.join(parts)}{'' if declined else ', but no instance'}."


def left_open(doubts: Sequence[tuple[str, list[str]]]) -> str:
    """The reasons why the first of some named audits is undecided."""
    (name, reasons), others = doubts[0], len(doubts) - 1
    more = f" and {counted(others, 'more audit')}; in the first" if others else ""
    return f"Left open: {name}{more}: {'; '.join(reasons)}."


def audit_report(title: str, audits: Sequence[Audit], scope: str, json: Json) -> Report:
    """`scope` says in words what the subject was judged on."""

    def any_have(*keys: str) -> dict[str, str]:
        return {key: key for key in keys if any(audit.tally[key] for audit in audits)}

    counts = any_have("domains") | {"judged": "instances"} | any_have("unsupported", "undecided", "dives")
    shares = dict(zip(("failed", "pruned", "as is"), OUTCOMES, strict=True)) if any_have(*OUTCOMES) else {}
    note = "failed, pruned, as is: what BC does to the instances. " * bool(shares)
    note += "missed: where the subject pruned less than BC."
    note += " undecided: got no verdict, and are not counted as judged." * ("undecided" in counts)
    shares |= {"missed": "not complete"} | any_have("not idempotent", "not monotone")
    exhibits = [exhibit(finding) for audit in audits for finding in (*audit.findings, *audit.suspects)]
    warnings = [warning_exhibit(audit.warning) for audit in audits if audit.warning]
    confirmed = sum(len(audit.findings) for audit in audits)
    summary = (
        f"{counted(confirmed, 'finding') if confirmed else 'no finding'} on {scope}. {_declined(audits)}"
    )
    if warnings:
        summary += f" See the {counted(len(warnings), 'warning')} above."
    verdict = verdict_of(audits)
    if verdict == "undecided":
        doubts = [(pair_name(audit), audit.doubts) for audit in audits if audit.verdict == "undecided"]
        summary += f" {left_open(doubts)}" if doubts else " Nothing was supported."
    return Report(
        title,
        verdict,
        summary,
        json | {"audits": [audit.to_json() for audit in audits]},
        [_table(audits, counts, shares, note)],
        [*exhibits, *warnings],
        [Check(audit.constraint.name, audit.kind, audit.verdict, pair_key(audit)) for audit in audits],
        [_matrix(audits)],
    )
