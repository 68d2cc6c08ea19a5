"""What a report says of a whole model: of a finding on it, and of each claim that the solver made."""

from collections.abc import Sequence

from verify.engine.findings.finding import Finding
from verify.engine.findings.models.finding import TITLES, ModelFinding
from verify.engine.judging.models.claims import SOLUTIONS
from verify.engine.judging.models.judgement import Claim, Judgement
from verify.report.model import Cell, Table
from verify.runtime.wording import counted, listed

MOST_BREACHES = 3  # that a report shows; the JSON has more
MOST_LINES, WIDEST = 12, 200  # of a solution or of a shrunk model that a report shows, and characters in each


def _brief(lines: Sequence[str]) -> str:
    cut = [line if len(line) <= WIDEST else f"{line[:WIDEST]} …" for line in lines[:MOST_LINES]]
    return "\n".join(cut + [f"… and {len(lines) - MOST_LINES:,} more"] * (len(lines) > MOST_LINES))


def model_notes(finding: Finding) -> list[tuple[str, str]]:
    """They speak of the model as it was given, and then show what it has shrunk to."""
    assert isinstance(finding, ModelFinding)
    first, last, notes = finding.original, finding.violation.case.model, list[tuple[str, str]]()
    for each in first.breaches[:MOST_BREACHES]:
        lines = [each.constraint, *[f"with {each.values}"] * bool(each.values)]
        notes.append(
            (
                f"broken at {each.place}" if each.place and not first.case.is_drawn else "broken",
                _brief(lines) + "\n",
            )
        )
    if (more := len(first.breaches) - MOST_BREACHES) > 0:
        notes.append(("also broken", f"at least {counted(more, 'other constraint')}"))
    if first.property in TITLES:
        notes.append((f"{TITLES[first.property].lower()} solution", _brief(first.shown)))
    notes += [
        ("its words", first.stderr.strip()),
        ("at fault", finding.blame.evidence if finding.blame else ""),
    ]
    notes.append(("trusted", first.trusted))
    for order in finding.orders:
        advice = (
            f"the whole answer is right in the {order} order on sets; --set-order {order} judges it by that"
        )
        notes.append(("another order", advice))
    if first.case.is_drawn or last.text != first.case.model.text:
        title = "shrunk to" if finding.shrunk else "the smallest so far"
        notes.insert(0 if first.case.is_drawn else len(notes), (title, _brief(last.text.splitlines()) + "\n"))
    return [(label, text) for label, text in notes if text]


def _result(claim: Claim, status: str) -> Cell:
    if claim.violations:
        return Cell("wrong, and known", "note") if status == "known" else Cell("wrong", "fail")
    return Cell("confirmed", "pass") if status == "pass" else Cell("unchecked", "undecided")


def claims_table(judgement: Judgement, statuses: Sequence[str]) -> Table:
    rows: list[list[str | Cell]] = []
    for (name, claim), status in zip(judgement.claims.items(), statuses, strict=True):
        count, confirmed = judgement.printed
        so_far = [f"{confirmed:,} of the {count:,} are confirmed"] * (
            name == SOLUTIONS and 0 < confirmed < count
        )
        rows.append(
            [
                claim.words or "the run itself",
                _result(claim, status),
                "; ".join([*so_far, *dict.fromkeys(claim.reasons)]),
            ]
        )
    return Table("What the solver claims", ["claim", "result", "detail"], rows, prose=True)


def confirmations(judgement: Judgement) -> str:
    """For the closing line."""
    confirmed = [each.words for each in judgement.claims.values() if each.is_confirmed]
    count, valid = judgement.printed
    confirmed += [f"{valid:,} of its {count:,} solutions are valid"] * (0 < valid < count)
    text = f" Confirmed: {listed(confirmed)}." if confirmed else ""
    return text + (f" That trusts {listed(list(judgement.trusted))}." if judgement.trusted else "")
