"""Whether a solver reads a search annotation. It may ignore one, and then it owes no order."""

import re
from collections.abc import Callable

from verify.engine.judging.models.search_order import Phase
from verify.engine.subjects.blackbox.output import answer_of
from verify.engine.subjects.one_shot import Transcript

_PAIRS = (
    ("indomain_min", "indomain_max"),
    ("outdomain_min", "outdomain_max"),
    ("indomain_split", "indomain_reverse_split"),
)
_OPPOSITE = {"indomain": "indomain_max", **dict(_PAIRS), **{b: a for a, b in _PAIRS}}
# Each choice of value has its own first solution of these, which is all that some solvers give.
_PROBES = {
    "int_search": "var 1..3: P; var 1..3: Q; constraint P != Q;",
    "bool_search": "var bool: P; var bool: Q; constraint P != Q;",
    "set_search": "var set of 1..3: P; var set of 1..3: Q; constraint card(P) = 1; constraint card(Q) = 2;",
}
_IGNORES = re.compile(
    r"(?im)^(?=.*(?:ignor|unsupported|not supported|unknown)).*(?:annotation|search|domain)"
)


def reads(phase: Phase, run: Callable[[str], Transcript]) -> bool:
    """`run` gives the solver a model. Its order must change with the annotation, and with nothing else."""

    def order(choice: str | None, first: str = "p", second: str = "q") -> list[tuple[object, object]] | None:
        note = f"{phase.search}([Q, P], input_order, {choice}, complete)"
        note = f"seq_search([{note}])" if phase.in_sequence else note
        text = f"{_PROBES[phase.search]} solve {f':: {note}' if choice else ''} satisfy;\n"
        transcript = run(text := text.replace("P", first).replace("Q", second))
        solutions = answer_of(transcript, text, "satisfy").solutions
        if not solutions or (choice == phase.choice and _IGNORES.search(transcript.stderr)):
            return None
        return [(each.values.get(first), each.values.get(second)) for each in solutions]

    own = order(phase.choice)
    if own is None or order(_OPPOSITE[phase.choice]) in (own, None):
        return False
    if order(phase.choice, "u", "v") != own:
        return False
    try:
        ranks = [phase.rank(row[::-1]) for row in own]
    except TypeError:  # It printed something else than the probe's variables take.
        return False
    # A wrong order that it also has with no annotation may be what it falls back on.
    return (len(ranks) > 1 and ranks == sorted(ranks)) or order(None) not in (own, None)
