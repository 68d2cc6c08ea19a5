"""Running the claims, and the ledger as a report."""

from collections import Counter
from collections.abc import Sequence
from typing import get_args

from verify.claims.claim import Claim, Entry, Grade
from verify.claims.evidence import Check
from verify.claims.running_text import RUNNING_TEXT
from verify.claims.tables import COLUMNS, SIZES, TABLES
from verify.claims.theorems import THEOREMS
from verify.engine.findings.exhibit import Exhibit
from verify.proofs.proving import Proofs
from verify.report import model
from verify.report.model import Cell, Report, Table
from verify.report.verdict import overall
from verify.runtime.wording import counted

CLAIMS = {claim.id: claim for claim in (*THEOREMS, *RUNNING_TEXT, *TABLES)}
CAVEAT = (
    "The text is a preprint of Bessiere, Hebrard, Hnich and Walsh (CP 2004); "
    "the published version may differ. "
    "A check at a scope or on samples is no proof of the general case, and no running time is checked."
)
_UNCHECKED = "The run ended before Coq's proofs were checked"
_KINDS = {
    "proved": "proved for all sizes",
    "exhaustive": "exhaustive at a scope",
    "sampled": "tested on samples",
}


def checks_of(claims: Sequence[Claim]) -> list[Check]:
    return list(dict.fromkeys(each for claim in claims for each in (*claim.checks, *claim.repair)))


def _verdict(entry: Entry) -> Cell:
    claim = entry.claim
    if entry.outcome != "pass":
        if entry.verdict == "undecided":
            return Cell(entry.verdict, entry.outcome, claim.id)
        surprise = (
            f", expected {claim.expected}"
            if entry.verdict != claim.expected
            else f", repair: {entry.outcome}"
        )
        return Cell(entry.verdict + surprise, entry.outcome, claim.id)
    return (
        Cell(f"refuted ({claim.error})", "note", claim.id)
        if claim.error
        else Cell(entry.verdict, "pass", claim.id)
    )


def _filled_table(number: int, entries: dict[str, Entry]) -> Table | None:
    """One of the paper's tables, if the run has checked all of its cells."""
    rows: list[list[str | Cell]] = []
    for size, title in SIZES.items():
        rows.append([title])
        for name in (size + base for base in COLUMNS[number]):
            entry = entries.get(f"table{number}-{name}") or entries.get(f"open-{name}")
            if entry is None:
                return None
            claim, cell = entry.claim, _verdict(entry)
            if entry.outcome == "pass":
                says = claim.statement.removeprefix(f"{name}: ").removesuffix(".")
                mark = " (was open)" if claim.is_open else ""
                cell = Cell(says + mark, "note" if mark else "pass", claim.id)
            rows[-1].append(cell)
    title = ("Table 1: intersections and sizes", "Table 2: the same, with the union of all variables")[
        number - 1
    ]
    return Table(title, ["", *COLUMNS[number]], rows)


def _exhibit(entry: Entry) -> Exhibit | None:
    if entry.example is None:
        return None
    claim, exhibit = entry.claim, entry.example.exhibit(entry.claim.id, "")
    exhibit.title = f"{claim.id}, {_verdict(entry).text}: {claim.statement}"
    if entry.verdict == claim.expected:
        exhibit.notes += [
            (label, text) for label, text in (("note", claim.note), ("repair", entry.repair_text)) if text
        ]
    return exhibit


def _evidence(entry: Entry) -> str:
    if entry.verdict == "undecided":
        return ""
    if not entry.theorems:
        return _KINDS[entry.kind]
    is_on_complexity = any(word in entry.claim.statement for word in ("polynomial", "NP-hard"))
    aside = ", running times aside" if is_on_complexity else ""
    return f"{_KINDS[entry.kind]}{aside} ({', '.join(entry.theorems)})"


def _by_evidence(entries: Sequence[Entry]) -> Table:
    kinds = {
        words: [each.claim.id for each in entries if each.kind == kind and each.verdict != "undecided"]
        for kind, words in _KINDS.items()
    }
    rows: list[list[str | Cell]] = [[words, ", ".join(ids)] for words, ids in kinds.items() if ids]
    return Table("Claims by their evidence", ["evidence", "claims"], rows, prose=True)


def _ties(proofs: Proofs) -> Table:
    rows: list[list[str | Cell]] = [
        [name, tie.scope, Cell("differ", "fail") if tie.difference else Cell("agree", "pass")]
        for name, tie in proofs.ties.items()
    ]
    return Table("Coq against Python", ["on", "cases", "they"], rows, prose=True)


def _summary(entries: Sequence[Entry], errors: Sequence[Entry], proofs: Proofs | None) -> str:
    """The verdict of a run is on our record of the paper, and not on the paper."""
    outcomes, counts = Counter(each.outcome for each in entries), Counter(each.verdict for each in entries)
    sentences = [*(proofs.faults if proofs else ())]
    if outcomes["fail"]:
        sentences.append(f"the run departs from the ledger on {counted(outcomes['fail'], 'claim')}")
    elif not outcomes["undecided"] and not sentences:
        sentences.append("the run gives every verdict that the ledger records")
    verdicts = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
    sentences.append(f"{counted(len(entries), 'claim')}: {verdicts}")
    if grades := Counter(each.claim.error for each in errors):
        graded = (counted(grades[grade], grade) for grade in get_args(Grade) if grades[grade])
        sentences.append(f"Errors in the text: {', '.join(graded)}")
    if proofs is not None and proofs.verdict == "pass":
        sentences.append(
            f"Coq proves {counted(sum(bool(x.theorems) for x in entries), 'claim')} for all sizes"
        )
    elif proofs is not None and proofs.verdict == "undecided":
        sentences.append(_UNCHECKED)
    return ". ".join([*sentences, CAVEAT])


def _reason(entry: Entry) -> str:
    if entry.outcome == "fail":
        is_the_repair = entry.verdict in (entry.claim.expected, "undecided")
        return f"{_verdict(entry).text}: {entry.repair_text if is_the_repair else entry.scope}"
    part, checks = ("claim", entry.evidence) if entry.verdict == "undecided" else ("repair", entry.repair)
    scopes = "; ".join(dict.fromkeys(each.scope for each in checks if each.holds is None))
    return f"a check of the {part} is undecided: {scopes}" if entry.outcome == "undecided" else ""


def _junit_cases(entries: Sequence[Entry], proofs: Proofs | None) -> list[model.JunitCase]:
    cases = [model.JunitCase("claims", x.claim.id, x.outcome, x.claim.id, _reason(x)) for x in entries]
    if proofs is not None:
        reason = _UNCHECKED if proofs.verdict == "undecided" else "; ".join(proofs.faults)
        cases.append(model.JunitCase("claims", "coq", proofs.verdict, "coq", reason))
    return cases


def ledger_report(entries: Sequence[Entry], with_witnesses: bool, proofs: Proofs | None = None) -> Report:
    rows: list[list[str | Cell]] = [
        [
            entry.claim.id,
            _verdict(entry),
            _evidence(entry),
            entry.claim.statement
            if entry.claim.error
            else f"{entry.claim.statement} {entry.claim.note}".strip(),
            entry.scope,
        ]
        for entry in entries
    ]
    by_id = {entry.claim.id: entry for entry in entries}
    filled = [table for number in COLUMNS if (table := _filled_table(number, by_id))]
    errors = [entry for entry in entries if entry.verdict == "refuted" and entry.claim.error]
    document = {
        "caveat": CAVEAT,
        "claims": [entry.to_json() for entry in entries],
        "errors": [{"grade": entry.claim.error, "claims": [entry.claim.id]} for entry in errors],
        **({"proofs": proofs.to_json()} if proofs else {}),
    }
    ties = [_ties(proofs)] if proofs and proofs.ties else []
    listed = Table("Claims by verdict", ["id", "verdict", "evidence"], [row[:3] for row in rows])
    brief = [*filled, _by_evidence(entries)] if filled else [listed]
    shown = [entry for entry in entries if with_witnesses or entry.verdict == "refuted"]
    note = (
        "A scope NxD or NxDxOCC is N variables or fewer, D values and OCC copies, "
        "one domain for each renaming."
    )
    return Report(
        "The ledger of the paper",
        overall([*(entry.outcome for entry in entries), *([proofs.verdict] if proofs else [])]),
        _summary(entries, errors, proofs),
        document,
        [
            Table("Ledger", ["id", "verdict", "evidence", "statement", "scope"], rows, note, prose=True),
            *filled,
            *ties,
        ],
        list(filter(None, map(_exhibit, shown))),
        _junit_cases(entries, proofs),
        [*brief, *ties],
    )
