"""Whether a wrong answer to a MiniZinc model is the compiler's fault or the solver's."""

from dataclasses import replace

from propagators.formats.flatzinc.model import FlatZincModel
from propagators.formats.flatzinc.parsing import parse
from propagators.formats.minizinc.model import MiniZincModel
from propagators.model import InputError
from verify.engine.findings.models.finding import Blame
from verify.engine.judging.minizinc.oracle import MiniZincOracle
from verify.engine.judging.models.examination import ModelExamination
from verify.engine.judging.models.judgement import ModelViolation
from verify.engine.subjects.spec import SubjectSpec
from verify.runtime.budget import Deadline

FLATTENED = "flattened.fzn"
_COMPILER = "the compiler, or the library that it uses for this solver"


def blamed(
    seen: ModelViolation, spec: SubjectSpec, deadline: Deadline, timeout: float
) -> tuple[Blame, ModelViolation | None]:
    """The solver is judged on the FlatZinc that it gets. If it is wrong on that, the violation comes too."""
    assert spec.route is not None
    with seen.case.model.on_disk() as files:
        assert isinstance(seen.case.model, MiniZincModel)
        oracle = MiniZincOracle(files, seen.case.model.program, seen.case.topic.order)
        text = oracle.flattened_for(spec.route.command(spec.name), deadline)
    if text is None:
        if seen.property == "responsive":
            return Blame("compiler", f"{_COMPILER}, since it fails before the solver starts"), None
        return Blame("unknown", "not known, since MiniZinc did not write the solver's FlatZinc"), None
    try:
        case = replace(
            seen.case, model=FlatZincModel(FLATTENED, parse(text, FLATTENED), verbatim=text), hint=seen.values
        )
        judgement = ModelExamination(spec, case, deadline, timeout=timeout).run().judgement
    except InputError as error:
        return Blame("compiler", f"{_COMPILER}, since what it writes is not valid FlatZinc: {error}"), None
    if wrong := next((x for x in judgement.violations if x.property == seen.property), None):
        return Blame(
            "solver", "the solver, since it is wrong in the same way on the FlatZinc that it gets"
        ), wrong
    if judgement.violations:
        message = judgement.violations[0].message
        return Blame(
            "unknown", f"not known, since on its FlatZinc the solver is wrong in another way: it {message}"
        ), None
    if judgement.unchecked:
        why = judgement.unchecked[0]
        return Blame("unknown", f"not known, since on its FlatZinc we could not confirm that {why}"), None
    return Blame("compiler", f"{_COMPILER}, since the solver is right on the FlatZinc that it gets"), None
