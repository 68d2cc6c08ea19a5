"""`python -m verify.claims`."""

import json
from collections.abc import Sequence
from functools import partial
from typing import Annotated

import typer

from propagators.model.errors import chosen
from verify import cli
from verify.claims.claim import Ruling
from verify.claims.evidence import NOT_REACHED, Check, Effort
from verify.claims.ledger import CLAIMS, PROVED, THEOREM_NAMES, checks_of, ledger_report
from verify.engine.workers import cores, workers
from verify.proofs.coq import need_coq
from verify.proofs.proving import TIES, Proofs, prove
from verify.report.terminal import progress_bar

app = cli.new_app()


@app.command(context_settings=cli.CONTEXT)
def claims(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="ID", help="Only these, with their witnesses. Default: all."),
    ] = None,
    deep: Annotated[bool, typer.Option("--deep", help="Larger scopes and more formulas.")] = False,
    with_coq: Annotated[
        bool, typer.Option("--prove", help="Check the Coq proofs too, and mark the claims that they prove.")
    ] = False,
    list_only: Annotated[
        bool, typer.Option("--list", help="Show the ids and statements, and check nothing.")
    ] = False,
    budget: cli.Budget = None,
    jobs: cli.Jobs = None,
    as_json: cli.Json = False,
    html: cli.Html = None,
    junit: cli.Junit = None,
) -> None:
    """Check the paper's statements, one by one. Exits 1 if a verdict departs from the recorded one.

    \b
    Example:
      setverify claims thm12 footnote3
    """
    outputs = cli.Outputs(as_json, html, junit)
    asked = [CLAIMS[chosen("claim", name, CLAIMS)] for name in dict.fromkeys(ids or CLAIMS)]
    if list_only:
        listed = {claim.id: claim.statement for claim in asked}
        lines = (f"{name:38}{text}" for name, text in listed.items())
        print(json.dumps(listed) if as_json else "\n".join(lines))
        return
    if with_coq:
        need_coq()
    evidence = dict.fromkeys(checks_of(asked), NOT_REACHED)
    total, deadline = len(evidence), cli.start_clock(budget)
    proofs = Proofs() if with_coq else None
    most_tasks = max(total, len(TIES)) if with_coq else total
    with cli.Salvage() as salvage, workers(min(jobs or cores(), most_tasks), deadline=deadline) as pool:
        with progress_bar("checking", total) as show:
            checking = pool.unordered(partial(Check.run, effort=Effort(deep, deadline)), list(evidence))
            for done, (check, found) in enumerate(checking, 1):
                evidence[check] = found
                show(done)
        if with_coq:
            with progress_bar("proving", 1) as show:
                proofs = prove(THEOREM_NAMES, pool, deadline, show)
    proved = PROVED if proofs is not None and proofs.verdict == "pass" else {}
    rulings = [Ruling(claim, evidence, proved.get(claim.id, ())) for claim in asked]
    outputs.deliver(ledger_report(rulings, bool(ids), proofs), salvage.trouble)


def main(argv: Sequence[str] | None = None) -> None:
    cli.run(app, "claims", argv)


if __name__ == "__main__":
    main()
