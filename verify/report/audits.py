"""Audits and their findings, as a report."""

from collections.abc import Sequence

from propagators.formats import Json
from propagators.model import Result
from propagators.model.catalogue import is_users_code
from propagators.model.predicate import predicate_in
from verify.engine.findings.exhibit import Exhibit
from verify.engine.findings.finding import Finding
from verify.engine.findings.instance_finding import InstanceFinding
from verify.engine.judging.coverage import PROBES, Coverage
from verify.engine.judging.properties import ORACLES_DISAGREE, Exchange, Violation
from verify.engine.judging.tally import Tally
from verify.engine.runs.known import Known
from verify.engine.runs.record import Audit
from verify.oracles import COUNTING, OWN, TABLE
from verify.report.explanation import reasons_json, reasons_missed
from verify.report.model import Report
from verify.report.tables import matrix, tables_of
from verify.report.text import brief_rows
from verify.runtime.wording import counted, listed

_ORACLES = {
    TABLE: "a table of all solutions",
    "enum": "enumeration",
    "sat": "SAT",
    "smt": "SMT",
    COUNTING: "counting",
    OWN: "its own oracle",
    "evaluator": "our evaluator of MiniZinc",
}
_ADVICE = {
    "idempotent": "That is safe only if the solver runs it again on its own result. "
    "`--require idempotent` makes it a finding.",
    "stateful": "That is safe only if these sizes never change in a search. "
    "A `card` in its replies makes it a finding.",
    "responsive": "That is no finding, since the two may differ in a variable that was not printed.",
}


def _exchange(exchange: Exchange) -> str:
    op, asked, got = exchange
    request = op if op == "pop" else f"{op} {brief_rows(asked, asked.bounds.domains, got)}"
    if got is None or got.status != "consistent":
        return f"{request}\n  -> {'no answer' if got is None else got.status}"
    return f"{request}\n  -> {brief_rows(asked, got.domains)}"


def title_of(finding: Finding) -> str:
    seen = finding.violation
    what = "the oracles disagree" if seen.property == ORACLES_DISAGREE else f"not {seen.property}"
    return f"{finding.target}: {what}{'' if seen.confirmed else '?'}"


def message_of(finding: Finding) -> str:
    seen = finding.violation
    if seen.property == ORACLES_DISAGREE:
        return f"{seen.message[0].upper()}{seen.message[1:]}."
    doubt = "" if seen.confirmed else ", says the reference; no oracle has confirmed it"
    return f"The {'subject' if isinstance(finding, InstanceFinding) else 'solver'} {finding.message}{doubt}."


def _answers(seen: Violation) -> list[tuple[str, Result]]:
    right = "right" if seen.confirmed else "the reference"
    return [(title, result) for title, result in (("came back", seen.got), (right, seen.right)) if result]


def warning_exhibit(seen: Violation) -> Exhibit:
    target, notes = seen.given.target, [("note", _ADVICE[seen.property])]
    message = f"The subject {seen.message}."
    return Exhibit(f"{target.key}-warning", f"{target}: warning", message, seen.given, _answers(seen), notes)


def exhibit(finding: Finding) -> Exhibit:
    ending = {
        "another order": finding.other_order and str(finding.other_order),
        "note": finding.note,
        "reproducer": finding.reproducer and str(finding.reproducer),
        "replay": finding.replay,
    }
    last = [(label, text) for label, text in ending.items() if text]
    key, title, message = finding.target.key, title_of(finding), message_of(finding)
    if not isinstance(finding, InstanceFinding):
        from verify.report.models import model_notes

        return Exhibit(key, title, message, notes=[*model_notes(finding), *last])
    seen, answers = finding.violation, _answers(finding.violation)
    notes = {
        "lost solution": seen.lost and brief_rows(seen.given, seen.lost.values, seen.got),
        "invented solution": (invented := seen.invented()) and brief_rows(seen.given, invented.values),
        "solutions": seen.mismatch
        and seen.mismatch.right is not None
        and f"it gave {len(seen.mismatch.gave):,}, and there are {len(seen.mismatch.right):,}",
        "sequence": "\n".join(map(_exchange, seen.sequence)),
        "after these requests": "\n".join(f"{op} {asked}" for op, asked in seen.case.before[-10:]),
        "standard error" if finding.spec.route is None else "its words": seen.stderr.strip(),
    }
    shown = [(label, text) for label, text in notes.items() if text]
    return Exhibit(key, title, message, seen.given, answers, [*shown, *last], reasons_missed(seen))


def _audit_json(audit: Audit) -> Json:
    """A finding has its reasons in a report, and not in its own file."""
    document = audit.to_json()
    for each, finding in zip(document["findings"], audit.findings, strict=True):
        if isinstance(finding, InstanceFinding) and (reasons := reasons_missed(finding.violation)):
            each["reasons"] = reasons_json(finding.violation.given, reasons)
    return document


def _oracles(total: Tally) -> str:
    """One sentence on which oracles judged, or nothing."""
    first = [words for name, words in _ORACLES.items() if total.oracles[name]]
    second = [words for name, words in _ORACLES.items() if total.second_opinions[name]]
    checked = f", and cross-checked by {listed(second)} on {total.cross_checked:,}" if second else ""
    return f" Judged by {listed(first)}{checked}." if first else ""


def _trusted(audits: Sequence[Audit]) -> str:
    """SAT and SMT know a user's constraint only by its formula, and its own oracle is the user's too."""
    sentences = []
    for oracles, words in (
        (("sat", "smt"), "SAT and SMT trust the user's formula"),
        ((OWN,), "On large instances, it trusts the user's oracle"),
    ):
        asked = [x.target.constraint for x in audits if any(x.tally.oracles[name] for name in oracles)]
        if names := list(dict.fromkeys(str(predicate_in(each)) for each in filter(is_users_code, asked))):
            sentences.append(f" {words} for {listed(names)}.")
    return "".join(sentences)


def _declined(audits: Sequence[Audit], total: Tally) -> str:
    declined, judged = total.declined, total.instances
    coverage = Coverage()
    for audit in audits:
        coverage.add(audit.coverage)
    parts = [f"{declined:,} of {counted(declined + judged, 'instance')}"] if declined else []
    if probes := sum(coverage.declined[sort] for sort in PROBES):
        parts.append(counted(probes, "further `propagate` request"))
    for op, every in (("post", "all dives"), ("push", "every `push`"), ("pop", "every `pop`")):
        if count := coverage.declined_ops[op]:
            parts.append(counted(count, f"`{op}` request") if coverage.answered_ops[op] else every)
    if not parts:
        return "The subject declined nothing."
    sentence = f"The subject declined {', and '.join(parts)}{'' if declined else ', but no instance'}."
    features = {name for audit in audits if not audit.is_lacking() for name in audit.tally.declined_features}
    if judged and (untried := sorted(features - total.features.keys())):
        sentence += f" It took no instance with any of these: {', '.join(untried)}."
    return sentence


def audit_report(
    title: str, audits: Sequence[Audit], scope: str, json: Json, known: Known | None = None
) -> Report:
    """`scope` says in words what the subject was judged on. The run's account gives the verdict."""
    total = sum((audit.tally for audit in audits), Tally())
    exhibits = [exhibit(finding) for audit in audits for finding in (*audit.findings, *audit.suspects)]
    warnings = [warning_exhibit(audit.warning) for audit in audits if audit.warning]
    confirmed = sum(len(audit.findings) for audit in audits)
    noun = "new finding" if known and known.entries else "finding"
    summary = f"{counted(confirmed, noun) if confirmed else f'no {noun}'} on {scope}."
    if known is not None and known.entries:
        summary += known.remark(audits)
        json = json | {"gone": known.gone_json()}
    summary += f"{_oracles(total)}{_trusted(audits)} {_declined(audits, total)}"
    if warnings:
        summary += f" See the {counted(len(warnings), 'warning')} above."
    tables, brief = tables_of(audits, total)
    json = json | {"audits": list(map(_audit_json, audits))}
    return Report(title, "undecided", summary, json, tables, exhibits + warnings, [], [matrix(audits)], brief)
