"""A finding on a pack whose cases are each right alone."""

from propagators.formats.flatzinc.model import FlatZincModel
from propagators.formats.flatzinc.parsing import parse
from propagators.formats.minizinc.language import parsing
from propagators.formats.minizinc.model import MiniZincModel
from propagators.formats.written import Written
from propagators.model.orders import DEFAULT_ORDER, SetOrder
from verify.engine.findings.models.finding import ModelFinding
from verify.engine.generation.model_case import ModelCase, WholeModels
from verify.engine.judging.models.examination import ModelExamination
from verify.engine.judging.models.judgement import ModelViolation
from verify.engine.subjects.base import Listing
from verify.engine.subjects.blackbox.packs import Pack
from verify.engine.subjects.spec import SubjectSpec
from verify.runtime.budget import Deadline


def findings_in_company(
    pack: Pack, wrong: Listing, spec: SubjectSpec, other_order: SetOrder | None, deadline: Deadline
) -> list[ModelFinding]:
    """The pack is run again and judged as a whole model. If it is right then, the first answer stands."""
    text, name = pack.writer.text(), f"model{pack.writer.suffix}"
    model: Written
    if pack.writer.suffix == ".mzn":
        model = MiniZincModel(name, parsing.parse(text, name), is_known_valid=True)
    else:
        model = FlatZincModel(name, parse(text, name), verbatim=text)
    orders = (other_order, *(each.case.target.constraint.set_order for each in pack.cases))
    case = ModelCase(model, WholeModels(order=next(filter(None, orders), DEFAULT_ORDER)), asks_all=True)
    again = ModelExamination(spec, case, deadline).run()
    if wrong.status == "failed":
        first = ModelViolation("responsive", wrong.reason, case, stderr=wrong.words)
    elif pack.inventing_in(wrong.solutions):
        first = ModelViolation("checking", "invented a solution", case)
    else:
        first = ModelViolation("sound", "lost a solution", case)
    return [ModelFinding.of(each, spec, 1, again.orders) for each in again.judgement.violations or [first]]
