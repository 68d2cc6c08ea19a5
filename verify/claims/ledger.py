"""Running the claims, and the ledger as a report."""

from collections import Counter
from collections.abc import Sequence

from verify.claims.claim import Claim, Entry
from verify.claims.evidence import Check
from verify.claims.running_text import RUNNING_TEXT
from verify.claims.tables import COLUMNS, CORRECTED, SIZES, TABLES
from verify.claims.theorems import THEOREMS
from verify.report import model
from verify.report.model import Cell, Exhibit, Report, Table, counted
from verify.report.verdict import overall

CLAIMS = {claim.id: claim for claim in (*THEOREMS, *RUNNING_TEXT, *TABLES)}
CAVEAT = (
    "The text is a preprint of Bessiere, Hebrard, Hnich and Walsh (CP 2004); "
    "the published version may differ. "
    "A check at a scope is no proof of the general case: docs/proofs.md has those."
)


def checks_of(claims: Sequence[Claim]) -> list[Check]:
    return list(dict.fromkeys(each for claim in claims for each in (*claim.checks, *claim.repair)))


def _verdict(entry: Entry) -> Cell:
    claim = entry.claim
    if entry.outcome != "pass":
        surprise = (
            f", expected {claim.expected}"
            if entry.verdict != claim.expected
            else f", repair: {entry.outcome}"
        )
        return Cell(entry.verdict + surprise * (entry.verdict != "undecided"), entry.outcome, claim.id)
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
                says = CORRECTED.get(claim.id) or claim.statement.removeprefix(f"{name}: ").removesuffix(".")
                mark = " (corrected)" if claim.error else " (was open)" if claim.is_open else ""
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


def ledger_report(entries: Sequence[Entry], with_witnesses: bool) -> Report:
    rows: list[list[str | Cell]] = [
        [
            entry.claim.id,
            _verdict(entry),
            f"{entry.claim.statement} {entry.claim.note * (not entry.claim.error)}".strip(),
            entry.scope,
        ]
        for entry in entries
    ]
    by_id = {entry.claim.id: entry for entry in entries}
    filled = [table for number in COLUMNS if (table := _filled_table(number, by_id))]
    counts = Counter(entry.verdict for entry in entries)
    surprises = sum(entry.outcome == "fail" for entry in entries)
    summary = f"{counted(len(entries), 'claim')}: " + ", ".join(
        f"{count} {verdict}" for verdict, count in counts.items()
    )
    summary += f"; {surprises or 'none'} against the recorded expectation. {CAVEAT}"
    shown = [entry for entry in entries if with_witnesses or entry.verdict == "refuted"]
    note = (
        "A scope NxD or NxDxOCC is N variables or fewer, D values and OCC copies, "
        "one domain for each renaming."
    )
    return Report(
        "The ledger of the paper",
        overall(entry.outcome for entry in entries),
        summary,
        {"caveat": CAVEAT, "claims": [entry.to_json() for entry in entries]},
        [Table("Ledger", ["id", "verdict", "statement", "scope"], rows, note, prose=True), *filled],
        list(filter(None, map(_exhibit, shown))),
        [model.JunitCase("claims", entry.claim.id, entry.outcome, entry.claim.id) for entry in entries],
        filled or [Table("Claims by verdict", ["id", "verdict"], [row[:2] for row in rows])],
    )
