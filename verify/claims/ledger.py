"""Running the claims, and the ledger as a report."""

from collections import Counter
from collections.abc import Sequence
from typing import get_args

from verify.claims.claim import Claim, Grade, Ruling
from verify.claims.evidence import Check
from verify.claims.running_text import RUNNING_TEXT
from verify.claims.tables import COLUMNS, SIZES, TABLES
from verify.claims.theorems import THEOREMS
from verify.engine.findings.exhibit import Exhibit
from verify.proofs.proving import Proofs
from verify.report.model import Cell, JunitCase, Report, Table
from verify.report.verdict import overall
from verify.runtime.wording import counted

CLAIMS = {claim.id: claim for claim in (*THEOREMS, *RUNNING_TEXT, *TABLES)}
# The Coq theorems that prove each claim, the main one first. None speaks of a running time or size.
PROVED: dict[str, tuple[str, ...]] = {
    "lemma1": ("lemma_1",),
    "thm1": ("theorem_1",),
    "thm2-mended": ("theorem_2_mended",),
    "lemma2": ("lemma_2",),
    "thm3": ("theorem_3",),
    "thm4": ("theorem_4",),
    "thm5-repaired": ("theorem_5_repaired",),
    "thm6": ("theorem_6",),
    "thm7": ("theorem_7",),
    "thm8": ("fc_intersect_le_reduction",),
    "thm9": ("theorem_9",),
    "thm10": ("theorem_10",),
    "thm11": ("theorem_11",),
    "lemma3": ("lemma_3",),
    "lemma4": ("lemma_4",),
    "thm12-repaired": ("theorem_12_repaired", "theorem_6"),
    "thm13": ("theorem_13", "theorem_9"),
    "ne-disjoint-algorithm-sets": ("ne_disjoint_sets_is_exact",),
    "ne-disjoint-algorithm-multisets": ("ne_disjoint_msets_is_exact",),
    "ne-partition-algorithm-sets": ("ne_partition_sets_is_exact",),
    "k-zero-is-disjoint": ("k_zero_is_partition",),
    "atmost1-is-hard": ("fc_intersect_le_reduction",),
    "table1-intersect-le": ("theorem_6",),
    "table1-ne-intersect-le": ("theorem_7",),
    "table1-intersect-ge": ("theorem_9",),
    "open-cover-le": ("cover_le_on_sets", "k_zero_is_partition", "cover_le_reduction"),
    "open-ne-cover-le": ("ne_cover_le_on_sets", "k_zero_is_partition", "ne_cover_le_reduction"),
    "open-cover-ge": ("cover_ge_decomposes",),
    "open-ne-cover-ge": ("ne_cover_ge_decomposes",),
    "open-ordered-disjoint": ("ordered_disjoint_filter_is_exact",),
}
THEOREM_NAMES = list(dict.fromkeys(name for names in PROVED.values() for name in names))
CAVEAT = (
    "The text is a preprint of Bessiere, Hebrard, Hnich and Walsh (CP 2004); "
    "the published version may differ. "
    "A check at a scope or on samples is no proof of the general case, and no running time is checked."
)
_SCOPES = (
    "A scope NxD or NxDxOCC is N variables or fewer, D values and OCC copies, one domain for each renaming."
)
_UNCHECKED = "The run ended before Coq's proofs were checked"
_TITLES = {1: "Table 1: intersections and sizes", 2: "Table 2: the same, with the union of all variables"}
_KINDS = {
    "proved": "proved for all sizes",
    "exhaustive": "exhaustive at a scope",
    "sampled": "tested on samples",
}


def checks_of(claims: Sequence[Claim]) -> list[Check]:
    return list(dict.fromkeys(each for claim in claims for each in (*claim.checks, *claim.repair)))


def _verdict(ruling: Ruling) -> Cell:
    claim, verdict, outcome = ruling.claim, ruling.verdict, ruling.outcome
    if outcome == "pass" and claim.error:
        return Cell(f"refuted ({claim.error})", "note", claim.id)
    if outcome == "pass" or verdict == "undecided":
        return Cell(verdict, outcome, claim.id)
    surprise = f"repair: {outcome}" if verdict == claim.expected else f"expected {claim.expected}"
    return Cell(f"{verdict}, {surprise}", outcome, claim.id)


def _filled_table(number: int, rulings: dict[str, Ruling]) -> Table | None:
    """One of the paper's tables, if the run has checked all of its cells."""
    rows: list[list[str | Cell]] = []
    for size, title in SIZES.items():
        rows.append([title])
        for name in (size + base for base in COLUMNS[number]):
            ruling = rulings.get(f"table{number}-{name}") or rulings.get(f"open-{name}")
            if ruling is None:
                return None
            claim, cell = ruling.claim, _verdict(ruling)
            if ruling.outcome == "pass":
                says = claim.statement.removeprefix(f"{name}: ").removesuffix(".")
                mark = " (was open)" if claim.is_open else ""
                cell = Cell(says + mark, "note" if mark else "pass", claim.id)
            rows[-1].append(cell)
    return Table(_TITLES[number], ["", *COLUMNS[number]], rows)


def _exhibit(ruling: Ruling) -> Exhibit | None:
    claim, example = ruling.claim, ruling.example
    if example is None:
        return None
    title, notes = f"{claim.id}, {_verdict(ruling).text}: {claim.statement}", list(example.notes)
    if ruling.verdict == claim.expected:
        notes += [(key, text) for key, text in (("note", claim.note), ("repair", ruling.repair_text)) if text]
    return Exhibit(claim.id, title, example.description, example.instance, example.answers, notes)


def _evidence(ruling: Ruling) -> str:
    if ruling.verdict == "undecided":
        return ""
    if not ruling.theorems:
        return _KINDS[ruling.kind]
    is_on_complexity = any(word in ruling.claim.statement for word in ("polynomial", "NP-hard"))
    aside = ", running times aside" if is_on_complexity else ""
    return f"{_KINDS[ruling.kind]}{aside} ({', '.join(ruling.theorems)})"


def _row(ruling: Ruling) -> list[str | Cell]:
    claim = ruling.claim
    statement = claim.statement if claim.error else f"{claim.statement} {claim.note}".strip()
    return [claim.id, _verdict(ruling), _evidence(ruling), statement, ruling.scope]


def _by_evidence(rulings: Sequence[Ruling]) -> Table:
    kinds = {
        words: [each.claim.id for each in rulings if each.kind == kind and each.verdict != "undecided"]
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


def _summary(rulings: Sequence[Ruling], errors: Sequence[Ruling], proofs: Proofs | None) -> str:
    """The verdict of a run is on our record of the paper, and not on the paper."""
    outcomes, counts = Counter(each.outcome for each in rulings), Counter(each.verdict for each in rulings)
    sentences = [*(proofs.faults if proofs else ())]
    if outcomes["fail"]:
        sentences.append(f"the run departs from the ledger on {counted(outcomes['fail'], 'claim')}")
    elif not outcomes["undecided"] and not sentences:
        sentences.append("the run gives every verdict that the ledger records")
    verdicts = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
    sentences.append(f"{counted(len(rulings), 'claim')}: {verdicts}")
    if grades := Counter(each.claim.error for each in errors):
        graded = (counted(grades[grade], grade) for grade in get_args(Grade) if grades[grade])
        sentences.append(f"Errors in the text: {', '.join(graded)}")
    if proofs is not None and proofs.verdict == "pass":
        proved = sum(bool(each.theorems) for each in rulings)
        sentences.append(f"Coq proves {counted(proved, 'claim')} for all sizes")
    elif proofs is not None and proofs.verdict == "undecided":
        sentences.append(_UNCHECKED)
    return ". ".join([*sentences, CAVEAT])


def _reason(ruling: Ruling) -> str:
    if ruling.outcome == "fail":
        is_the_repair = ruling.verdict in (ruling.claim.expected, "undecided")
        return f"{_verdict(ruling).text}: {ruling.repair_text if is_the_repair else ruling.scope}"
    part, checks = ("claim", ruling.evidence) if ruling.verdict == "undecided" else ("repair", ruling.repair)
    scopes = "; ".join(dict.fromkeys(each.scope for each in checks if each.holds is None))
    return f"a check of the {part} is undecided: {scopes}" if ruling.outcome == "undecided" else ""


def _junit_cases(rulings: Sequence[Ruling], proofs: Proofs | None) -> list[JunitCase]:
    cases = [JunitCase("claims", x.claim.id, x.outcome, x.claim.id, _reason(x)) for x in rulings]
    if proofs is not None:
        reason = _UNCHECKED if proofs.verdict == "undecided" else "; ".join(proofs.faults)
        cases.append(JunitCase("claims", "coq", proofs.verdict, "coq", reason))
    return cases


def ledger_report(rulings: Sequence[Ruling], with_witnesses: bool, proofs: Proofs | None = None) -> Report:
    rows = list(map(_row, rulings))
    by_id = {ruling.claim.id: ruling for ruling in rulings}
    filled = [table for number in COLUMNS if (table := _filled_table(number, by_id))]
    errors = [ruling for ruling in rulings if ruling.verdict == "refuted" and ruling.claim.error]
    document = {
        "caveat": CAVEAT,
        "claims": [ruling.to_json() for ruling in rulings],
        "errors": [{"grade": ruling.claim.error, "claims": [ruling.claim.id]} for ruling in errors],
        **({"proofs": proofs.to_json()} if proofs else {}),
    }
    ties = [_ties(proofs)] if proofs and proofs.ties else []
    listed = Table("Claims by verdict", ["id", "verdict", "evidence"], [row[:3] for row in rows])
    brief = [*filled, _by_evidence(rulings)] if filled else [listed]
    shown = [ruling for ruling in rulings if with_witnesses or ruling.verdict == "refuted"]
    ledger = Table("Ledger", ["id", "verdict", "evidence", "statement", "scope"], rows, _SCOPES, prose=True)
    return Report(
        "The ledger of the paper",
        overall([*(ruling.outcome for ruling in rulings), *([proofs.verdict] if proofs else [])]),
        _summary(rulings, errors, proofs),
        document,
        [ledger, *filled, *ties],
        list(filter(None, map(_exhibit, shown))),
        _junit_cases(rulings, proofs),
        [*brief, *ties],
    )
