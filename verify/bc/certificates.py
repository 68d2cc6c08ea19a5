"""`setverify bc certify` and `setverify bc check`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from propagators.formats.jsontext import read_document
from propagators.formats.text import MAX_BYTES, source_name
from propagators.model.errors import located
from verify import cli
from verify.cli import options, targets
from verify.report.model import Report
from verify.report.verdict import Verdict
from verify.runtime.budget import OutOfBudget
from verify.runtime.files import check_writable, write_whole


def _conclude(as_json: bool, verdict: Verdict, message: str, trusted: Sequence[str] = ()) -> NoReturn:
    if trusted:
        message += f" Still trusted: {', and '.join(trusted)}."
    document = {"message": message, **({"trusted": list(trusted)} if trusted else {})}
    cli.Outputs(as_json).deliver(Report("Certificate", verdict, message, document))


def certify(
    file: options.OneInstance,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="CERT", help="The certificate to write.")],
    constraint: options.Predicates = None,
    budget: cli.Budget = None,
    as_json: cli.Json = False,
) -> None:
    """Write the evidence for an instance's bound-consistent result.

    \b
    Example:
      setverify bc certify examples/hall.json -o hall.cert.json
    """
    from verify.proofs.certificates.checking import trusted_for
    from verify.proofs.certificates.making import certify as make

    check_writable(output, reading=[file])
    deadline = cli.start_clock(budget)
    try:
        with deadline.enforced():
            certificate = make(targets.one_encodable_instance(file, constraint), deadline)
            text = json.dumps(document := certificate.to_json()) + "\n"
    except OutOfBudget:
        _conclude(as_json, "undecided", "out of budget; nothing was written.")
    if len(text) > MAX_BYTES:
        _conclude(as_json, "undecided", "the evidence is larger than `check` reads; nothing was written.")
    write_whole(output, text)
    message = f"wrote {output}: {certificate.result.status}, with {certificate.contents}."
    _conclude(as_json, "pass", message, trusted_for(document, certificate.instance))


def check(
    file: Annotated[str, typer.Argument(metavar="CERT", help="A certificate, or - for standard input.")],
    constraint: options.Predicates = None,
    budget: cli.Budget = None,
    as_json: cli.Json = False,
) -> None:
    """Re-check a certificate, with no SAT solver and no propagator.

    \b
    Example:
      setverify bc check examples/hall.cert.json
    """
    from verify.proofs.certificates.checking import instance_in, objection, trusted_for

    own, deadline = targets.constraints_from(constraint), cli.start_clock(budget)
    try:
        with deadline.enforced():
            document = read_document(file, "certificate")
            with located(source_name(file)):
                reason = objection(document, deadline, own)
                trusted = trusted_for(document, instance_in(document, own))
    except OutOfBudget:
        _conclude(as_json, "undecided", "out of budget.")
    if reason:
        _conclude(as_json, "fail", f"the certificate does not hold: {reason}.")
    _conclude(as_json, "pass", "the result is the instance's bound-consistent one.", trusted)
