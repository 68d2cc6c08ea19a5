"""`--family expressions`, on a solver with planted faults that runs in this process, and on Gecode."""

import json
import os
import shutil
import subprocess
from dataclasses import replace
from itertools import count

import pytest

from propagators.formats.minizinc.language.parsing import parse
from propagators.formats.minizinc.language.tree import Solve
from propagators.formats.minizinc.model import MiniZincModel
from propagators.model import Target
from tests.support import need
from tests.verify.model.support import constraints_in, need_minizinc
from verify.engine.audit.models import batch
from verify.engine.audit.models.lane import audit_on_models
from verify.engine.findings.keeper import Keeper
from verify.engine.findings.models import refine
from verify.engine.findings.models.causes import SET_COMPARISON
from verify.engine.findings.models.finding import Blame
from verify.engine.findings.saved import saved_from_json
from verify.engine.generation.model_case import EXPRESSIONS, ModelCase, WholeModels
from verify.engine.judging.models.examination import ModelExamination
from verify.engine.judging.models.search_order import RANKS, inversion, phases_of
from verify.engine.runs.known import Known
from verify.engine.runs.replay import replay
from verify.engine.runs.settings import Settings
from verify.engine.subjects.blackbox.route import Route
from verify.engine.subjects.blackbox.solver import BlackBox
from verify.engine.subjects.one_shot import Transcript
from verify.engine.subjects.spec import SubjectSpec
from verify.engine.workers import workers
from verify.oracles.models.evaluated import EvaluatedOracle
from verify.oracles.models.question import assignments_of
from verify.runtime.budget import NEVER, Deadline

TOPIC = WholeModels(EXPRESSIONS)
DECLARED = "var set of 1..2: a; var set of 1..2: b; var 1..2: x;"
MODELS = [
    f"{DECLARED} {each};"
    for each in (
        "constraint x in (a union b); constraint card(a) = 1; solve satisfy",
        "constraint card(a union b) = x \\/ x in a; solve satisfy",
        "constraint x in (a diff b) -> card(a union b) = 2; constraint card(b diff a) < x; solve satisfy",
        "constraint a subset b; constraint card(a) > card(b); solve satisfy",
        "constraint x in (a diff b); solve maximize x",
        "constraint a != b; solve :: int_search([x], input_order, indomain_max) satisfy",
        "constraint a < b; solve satisfy",
        "constraint card(a) = x -> b < a; solve satisfy",
    )
]
NAMES = count()
SEED = 0


def honest(text, order="sorted", sign=1):
    """Its solutions, in the order of its `int_search`; or ever better ones."""
    program = parse(text, "")
    oracle = EvaluatedOracle(program, order)
    solutions = oracle.solutions(NEVER, 10_000)
    solve = next((each for each in program if isinstance(each, Solve)), Solve())
    if solve.goal != "satisfy":
        rest = [replace(x, goal="satisfy", objective=None) if x is solve else x for x in program]
        valued = (*rest, *parse(f"var int: worth = {text.split(solve.goal)[1]}", ""))
        by_worth = {x["worth"]: x for x in EvaluatedOracle(valued, order).solutions(NEVER, 10_000)}
        solutions = [by_worth[x] for x in sorted(by_worth, reverse=solve.goal == "minimize")]
    for phase in phases_of(program):
        way = sign * (-1 if phase.choice == "indomain_max" else 1)
        names = [each.name for each in phase.variables.items if hasattr(each, "name")]
        solutions.sort(key=lambda values: [way * values[name] for name in names])
    return [{name: values[name] for name in oracle.printed} for values in solutions]


def printed(solutions, closing="=========="):
    lines = [line for each in solutions for line in (*assignments_of(each), "----------")]
    return Transcript([*lines, closing] if solutions else ["=====UNSATISFIABLE====="])


def failed(words):
    return Transcript([], words, 1, "exited with status 1")


@pytest.fixture
def audit(monkeypatch, tmp_path):
    """An audit of the solver that gives `answer(text)`, on each of the models a few times."""
    need_minizinc()
    monkeypatch.setattr(batch, "drawn", lambda seed, n, *_: parse(MODELS[n % len(MODELS)], ""))
    monkeypatch.setattr(batch, "WITHOUT_ALL", 0)
    monkeypatch.setattr(refine, "blamed", lambda *_: (Blame("unknown", "not known"), None))

    def audit(answer, sort="all", rounds=1, known=None, deadline=NEVER):
        monkeypatch.setattr(BlackBox, "run_on", lambda self, argv, files, text, *_: answer(text))
        spec = SubjectSpec(f"planted{next(NAMES)}", route=Route("minizinc", sort=sort))
        settings, keeper = Settings(spec, "sound", deadline=deadline), Keeper(tmp_path)
        result = settings.audit(Target(TOPIC, "set"))
        (known or Known()).check(settings, [result], keeper)
        with workers() as pool:
            audit_on_models(settings, result, rounds * len(MODELS), pool, keeper)
        result.kept = keeper.findings_on(result.target)
        return result

    return audit


def causes(result):
    return sorted((x.violation.property, *sorted(x.fingerprint.needs)) for x in result.findings)


def test_an_honest_solver_passes_and_so_does_one_that_ignores_annotations(audit):
    for sign in (1, 0):
        result = audit(lambda text: printed(honest(text, sign=sign)))  # noqa: B023
        assert (result.verdict, result.tally.instances) == ("pass", len(MODELS))


@pytest.mark.slow
def test_a_solver_that_often_declines_or_does_not_finish_gets_no_pass(audit):
    for answer in (failed("Error: constraint set_diff is not supported"), Transcript(["=====UNKNOWN====="])):
        result = audit(lambda text: answer if "diff" in text else printed(honest(text)), rounds=2)  # noqa: B023
        assert result.verdict == "undecided"
    assert audit(lambda text: printed(honest(text), "")).verdict == "undecided"
    assert audit(lambda text: failed("Error: set variables are not supported")).verdict == "unsupported"


def test_a_type_error_is_no_lack(audit):
    words = "Error: type error: no function or predicate with this signature found: `card(var set of int)'"
    [finding] = audit(lambda text: failed(words) if "card" in text else printed(honest(text))).findings
    assert finding.violation.property == "responsive" and words in finding.message


def test_a_wrong_order_is_a_finding_that_shrinks_and_replays(audit):
    [finding] = audit(lambda text: printed(honest(text, sign=-1))).findings
    assert finding.violation.property == "search" and finding.violation.case.model.size[0] == 0
    saved = saved_from_json(json.loads(finding.file.read_text()), ())
    assert [x.violation.property for x in replay(finding.spec, saved, NEVER).findings] == ["search"]


def test_an_order_that_changes_with_anything_shows_no_reading(audit):
    assert audit(lambda text: printed(honest(text, sign=1 if " u;" in text else -1))).verdict == "pass"


def test_a_search_that_stops_short_of_the_optimum(audit):
    [finding] = audit(lambda text: printed(honest(text)[: 1 if "imize" in text else None])).findings
    assert finding.violation.property == "optimal"


@pytest.mark.slow
def test_each_cause_is_reported_once_and_a_common_one_hides_no_other(audit, tmp_path):
    def answer(text):
        if " union " in text:
            return printed(honest(text)[1:])
        return printed(honest(text)[:-1] if " diff " in text else honest(text))

    result = audit(answer, rounds=3)
    assert causes(result) == [("sound", "diff"), ("sound", "union")]
    assert result.details == {"sightings": 12, "unshrunk": 0} and len(list(tmp_path.glob("*.mzn"))) == 2
    known = Known([(x, saved_from_json(x, ())) for x in (each.as_known() for each in result.findings)])
    assert audit(answer, known=known).verdict == "known"
    del known.entries[0]
    assert len(audit(answer, known=known).findings) == 1


@pytest.mark.slow
def test_a_cause_that_both_invents_and_loses_is_one_known_finding(audit):
    def answer(text):
        return printed(honest(text.replace("a diff b", "b diff a")))

    [finding] = audit(answer).findings
    assert finding.violation.property == "checking"
    known = Known([(finding.as_known(), saved_from_json(finding.as_known(), ()))])
    assert audit(answer, known=known).verdict == "known"


@pytest.mark.slow
def test_a_fault_that_needs_no_constraint_hides_no_other(audit):
    def answer(text):
        return printed(honest(text)[1 if "int_search" in text or "b < a" in text else 0 :])

    found = [each for each in causes(audit(answer, rounds=2)) if each[0] == "sound"]
    assert found[0] == ("sound",) and len(found) == 2


@pytest.mark.slow
def test_failures_are_told_apart_by_their_words_and_a_hang_is_one(audit):
    def answer(text):
        if " subset " in text:
            return Transcript([], "", None, "did not end within 10 s", "silent")
        word = next((each for each in ("union", "diff") if f" {each} " in text), None)
        return failed(f"Error: no bounds for {word} at {len(text)}") if word else printed(honest(text))

    messages = sorted(each.message for each in audit(answer, rounds=2).findings)
    assert len(messages) == 3 and "did not end" in messages[0]


@pytest.mark.slow
def test_a_fault_that_comes_and_goes_is_one_finding(audit):
    calls = count()
    result = audit(lambda text: printed(honest(text)) if next(calls) % 3 else failed(""), rounds=2)
    assert len(result.findings) == 1 < result.details["sightings"]


@pytest.mark.slow
def test_another_order_on_sets_is_one_finding(audit):
    [finding] = audit(lambda text: printed(honest(text, "characteristic")), rounds=2).findings
    assert finding.orders == ("characteristic",)


@pytest.mark.slow
def test_a_solver_that_gives_one_solution_gets_a_verdict(audit):
    def one(change):
        def answer(text):
            return printed(honest(text)[-1:]) if "imize" in text else printed(honest(change(text))[:1], "")

        return audit(answer, "one")

    assert one(str).verdict == "pass"
    assert causes(one(lambda text: text.replace(" diff ", " union "))) == [("checking", "diff")]
    assert ("sound", "union") in causes(one(lambda text: text.replace(" union ", " intersect ")))


def test_sightings_that_the_budget_left_unshrunk_are_counted_and_not_reported(audit, monkeypatch):
    monkeypatch.setattr(refine._Refinement, "run", lambda self: None)
    result = audit(lambda text: printed(honest(text)[1:]), deadline=Deadline.after(60))
    assert len(result.findings) == 1 and not result.findings[0].shrunk and result.details["unshrunk"]


def test_only_a_static_search_names_an_order():
    def named(notes, goal="satisfy"):
        return [each.choice for each in phases_of(parse(f"{DECLARED} solve :: {notes} {goal};", ""))]

    static, dynamic = (f"set_search([a, b], {how}, indomain_min)" for how in ("input_order", "first_fail"))
    assert named(f"seq_search([{static}] ++ [{dynamic}, {static}])") == ["indomain_min"]
    assert not named(f"{static} :: restart_luby(2)") and not named(static, "minimize x")
    assert not named("int_search([x], input_order, indomain_median)")


def test_variables_that_the_annotation_leaves_out_may_come_in_any_order():
    program = parse(
        "var 1..2: x; var 1..2: y; solve :: int_search([y], input_order, indomain_max) satisfy;", ""
    )

    def wrong(*pairs):
        solutions = [{"x": x, "y": y} for x, y in pairs]
        return inversion(program, "sorted", phases_of(program), solutions, NEVER)

    assert wrong((2, 2), (1, 2), (1, 1), (2, 1)) is None and wrong((1, 2)) is None
    assert wrong((1, 2), (1, 1))[:2] == (2, {"x": 2, "y": 2}) and wrong((1, 1)).number == 1


@pytest.mark.slow
def test_gecode_keeps_to_each_order_that_it_reads():
    """It ignores `outdomain_min` on integers, and would be blamed if that were overlooked."""
    need_minizinc()
    spec = SubjectSpec("gecode", route=Route("minizinc"))
    for search, variables in (("set_search", "[b, a]"), ("int_search", "[x, card(b)]")):
        for choice in RANKS[search]:
            note = f"{search}({variables}, input_order, {choice})"
            model = MiniZincModel("m", parse(f"{DECLARED} constraint a != b; solve :: {note} satisfy;", ""))
            judgement = ModelExamination(spec, ModelCase(model, TOPIC, True), NEVER).run().judgement
            assert not judgement.violations and not judgement.unchecked and "order" in judgement.claims


@pytest.mark.slow
def test_a_search_finds_an_invented_solution_and_a_model_that_does_not_compile():
    need_minizinc()
    banner = subprocess.run(["minizinc", "--version"], capture_output=True, text=True).stdout
    need("2.6.4" in banner, "MiniZinc 2.6.4, which has the faults")
    settings, found = Settings(SubjectSpec("gecode", route=Route("minizinc")), "sound", seed=SEED), {}
    for number in range(1000):
        for each in batch.judge_models(settings, TOPIC, range(number, number + 1)).sightings:
            has_globals = "include" in each.violation.case.model.text
            if not has_globals and SET_COMPARISON not in each.fingerprint.has:
                found.setdefault(each.violation.property, each)
        if found.keys() >= {"checking", "responsive"}:
            break
    assert "Error" in found["responsive"].message
    invented = refine.refine_model(found["checking"], NEVER).finding
    assert invented.shrunk and invented.blame.culprit == "compiler"
    assert invented.violation.case.model.size[0] <= 2 and len(invented.fingerprint.has) > 1


@pytest.mark.slow
def test_the_command_reports_the_family_beside_another(run, tmp_path):
    """This MiniZinc fails on every whole model, which is one cause."""
    need_minizinc()
    (wrapper := tmp_path / "minizinc").write_text(
        f'#!/bin/sh\ncase "$*" in *--output-mode*) echo "Error: planted" >&2; exit 1;; esac\n'
        f'exec {shutil.which("minizinc")} "$@"\n'
    )
    wrapper.chmod(0o755)
    flags = ("--family", EXPRESSIONS, "--constraint", "set_in", "--instances", 6, "--jobs", 2, "--json")
    environment = os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    _, own = run("solver", "--minizinc", "gecode", *flags, status=1, env=environment).json["audits"]
    [finding] = own["findings"]
    assert (own["constraint"], own["instances"], own["sightings"]) == (EXPRESSIONS, 6, 6)
    assert not constraints_in({"reproducer": tmp_path / finding["reproducer"]})


@pytest.mark.parametrize("command", [("solver", "--flatzinc", "a"), ("bc", "audit")])
def test_the_family_needs_minizinc(run, command):
    assert "--minizinc SOLVER" in run(*command, "--family", EXPRESSIONS, status=2).stderr
