"""One task of the audit on generated models: drawing a few, and judging what the solver says of each."""

import time
from dataclasses import dataclass, field
from random import Random

from propagators.formats.minizinc.language.tree import Include
from propagators.formats.minizinc.language.validity import WITHOUT_SETS
from propagators.formats.minizinc.model import MiniZincModel
from verify.engine.audit.batch import SOONEST_HANG
from verify.engine.audit.models.questions import questions_on
from verify.engine.findings.models.causes import shapes_of
from verify.engine.findings.models.finding import ModelFinding
from verify.engine.generation.expressions.drawing import drawn
from verify.engine.generation.model_case import ModelCase, WholeModels
from verify.engine.judging.coverage import SATISFIABLE, UNSATISFIABLE
from verify.engine.judging.models.claims import CLOSING
from verify.engine.judging.models.examination import ModelExamination
from verify.engine.judging.models.listed import ListedOracle
from verify.engine.runs.sampling import Sample
from verify.engine.runs.settings import Settings
from verify.oracles.models.question import Open
from verify.runtime.budget import OutOfBudget

WITHOUT_ALL = 0.1  # of the models, for which one solution is asked, since a solver may then presolve more


@dataclass
class Judged(Sample):
    """Each sighting has its `found_after` counted from the batch's start."""

    sightings: list[ModelFinding] = field(default_factory=list)
    lost_seconds: float = 0.0  # to hangs


def judge_models(settings: Settings, topic: WholeModels, numbers: range) -> Judged:
    judged, route = Judged(len(numbers)), settings.spec.route
    assert route is not None
    with judged.filled_until(settings.deadline):
        for number in numbers:
            program = drawn(settings.seed, number, topic.order, settings.deadline)
            program = (*[Include(WITHOUT_SETS)] * route.nosets, *program)
            rng = Random(f"{settings.seed} {number} questions")
            asks_all = route.sort in ("all", "unclosed") and rng.random() >= WITHOUT_ALL
            case = ModelCase(MiniZincModel("model.mzn", program, is_known_valid=True), topic, asks_all)
            _judge(settings, case, rng, judged)
            if judged.lost_seconds > SOONEST_HANG:
                break
    return judged


def _judge(settings: Settings, case: ModelCase, rng: Random, judged: Judged) -> None:
    """A model counts once, however many questions it takes."""
    spec, deadline, tally, model = settings.spec, settings.deadline, judged.tally, case.model
    assert isinstance(model, MiniZincModel) and spec.route is not None
    oracle = ListedOracle(model.program, case.topic.order)
    if isinstance(listed := oracle.listed(deadline), Open):
        deadline.check()
        tally.undecided += 1
        return
    closes, sort = spec.route.sort == "all", SATISFIABLE if listed else UNSATISFIABLE
    for asked in (case, *(() if closes else questions_on(case, oracle, list(listed.values()), rng))):
        began = time.monotonic()
        examination = ModelExamination(spec, asked, deadline, oracle=oracle if asked is case else None).run()
        judgement, answer = examination.judgement, examination.answer
        if answer is not None and answer.timed_out:
            judged.lost_seconds += time.monotonic() - began
        if judgement.violations:
            seen = judgement.violations[0]
            tally.unresponsive += seen.property == "responsive"
            finding = ModelFinding.of(seen, spec, tally.instances + 1, examination.orders)
            judged.sightings.append(finding)
            break
        is_unclosed = (
            closes and (case.asks_all or oracle.goal != "satisfy") and CLOSING not in judgement.claims
        )
        if judgement.unchecked or is_unclosed:
            if answer is None:
                raise examination.cut_short or OutOfBudget
            deadline.check()
            if answer.status == "complete":  # The limit is ours.
                tally.undecided += 1
            else:
                tally.count_declined("undecided" if answer.status == "unfinished" else "unsupported")
                tally.reasons[answer.status, answer.reason] += 1
                judged.coverage.count("propagate", sort, answered=False)
            return
    tally.instances += 1
    tally.oracles["evaluator"] += 1
    tally.count_effect("need no pruning" if listed else "have no solution")
    tally.features.update(shapes_of(model))
    judged.coverage.count("propagate", sort, answered=True)
