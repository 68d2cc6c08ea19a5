"""The right answer to a small model, in a few lines for its reproducer."""

from verify.engine.findings.reproducer import MOST_SHOWN
from verify.engine.generation.model_case import ModelCase
from verify.engine.judging.models.examination import oracle_for
from verify.oracles.models.question import Found, ModelOracle, Open, Question, Reply
from verify.runtime.budget import Deadline
from verify.runtime.wording import counted

WIDEST_LINE = 400  # characters of a solution


def right_answer(case: ModelCase, deadline: Deadline) -> list[str]:
    """It says no more than the oracle has shown by the deadline."""
    with case.model.on_disk() as files:
        oracle = oracle_for(case, files)
        found, last = _solutions(oracle, case, deadline)
        if not found:
            return [] if isinstance(last, Open) else ["The right answer: no solution"]
        is_whole = not isinstance(last, Open | Found)
        if oracle.goal != "satisfy":
            found, title = (
                found[-1:],
                f"the objective {found[-1].objective}{'' if is_whole else ' or better'}",
            )
        else:
            title = f"{'' if is_whole else 'at least '}{counted(len(found), 'solution')}"
        lines = (" ".join(oracle.shown(each.values)) or "the one with no variable" for each in found)
        cut = (line if len(line) <= WIDEST_LINE else f"{line[:WIDEST_LINE]} ..." for line in lines)
        return [f"The right answer: {title}", *(f"  {line}" for line in sorted(cut))]


def _solutions(oracle: ModelOracle, case: ModelCase, deadline: Deadline) -> tuple[list[Found], Reply]:
    """Different solutions, or ever better ones, and the reply to the last question."""
    found, question = list[Found](), Question(hint=case.hint)
    while isinstance(reply := oracle.ask(question, deadline), Found) and len(found) < MOST_SHOWN:
        found.append(reply)
        if oracle.goal == "satisfy" or reply.objective is None:
            printed = {name: reply.values[name] for name in oracle.printed if name in reply.values}
            question = Question(avoided=[*question.avoided, printed])
        else:
            question = Question(reach=reply.objective + (1 if oracle.goal == "maximize" else -1))
    return found, reply
