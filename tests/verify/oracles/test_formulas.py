"""Formulas: the three oracles agree on the library, and a user's formula reaches past enumeration."""

import hashlib
import json
import shutil
import subprocess
from itertools import islice
from random import Random

import pytest
import z3

from propagators import InputError, Instance, IntDomain, IntVar, SetVar, Var, instance_from_json
from propagators.formulas import with_formula
from propagators.model.catalogue import LIBRARY, families, targets_of
from propagators.model.formula import GroundFormula
from propagators.model.orders import SET_ORDERS
from propagators.model.terms import Not
from tests.support import DATA, EXAMPLES, LIBRARY_TARGETS, need, target, widest_frames
from verify.bc.export import WRITERS
from verify.engine.generation.cases import generate
from verify.engine.judging.extras_check import check_extras
from verify.oracles import enumeration, exact
from verify.oracles.frame import Frame
from verify.oracles.sat import of_formula as sat
from verify.oracles.sat.solver import solver_for
from verify.oracles.smt import script as smt
from verify.oracles.smt.script import numeral
from verify.proofs.certificates.checking import objection
from verify.proofs.certificates.making import certify
from verify.runtime.budget import NEVER

PLAIN = [each for each in LIBRARY_TARGETS if each.constraint.name in LIBRARY]
IN_EVERY_ORDER = [
    each._replace(constraint=each.constraint.in_order(order))
    for each in LIBRARY_TARGETS
    for order in (SET_ORDERS if each.constraint.set_order else SET_ORDERS[:1])
]


def numbers(formula, values):
    """The value of each unknown in an assignment."""
    return [values[x.row] if x.cell is None else values[x.row].count(x.cell) for x in formula.unknowns]


def models_by_sat(instance):
    compiled, found = sat.FormulaEncoding(instance), set()
    literals = [x for each in compiled.formula.unknowns for x in compiled.number(each).above]
    with solver_for(compiled.cnf.clauses, NEVER) as solver:
        while (true := solver.model()) is not None:
            found.add(tuple(numbers(compiled.formula, compiled.decode(true).values)))
            solver.add([-x if x in true else x for x in literals])
    return found


def smt_agrees(instance, solutions):
    """Z3 looks for an assignment on which the formula and the list of solutions differ."""
    compiled = smt.Script(instance)
    names = list(compiled.unknowns)
    rows = (" ".join(f"(= {x} {numeral(v)})" for x, v in zip(names, each, strict=True)) for each in solutions)
    listed = " ".join(f"(and true {row})" for row in rows)
    *definitions, last = compiled.lines
    solver = z3.SimpleSolver()
    solver.from_string(f"{' '.join(definitions)} (assert (xor {last[8:-1]} (or false {listed})))")
    return solver.check() == z3.unsat


def oracles_that_differ(instance):
    formula = GroundFormula(instance)
    right = {tuple(numbers(formula, values)) for values in Frame(instance).solutions.assignments}
    return ["sat"] * (models_by_sat(instance) != right) + ["smt"] * (not smt_agrees(instance, right))


@pytest.mark.parametrize("each", IN_EVERY_ORDER, ids=lambda each: f"{each.key}-{each.constraint.set_order}")
def test_the_three_oracles_have_the_same_solutions_on_a_whole_scope(each):
    frames = widest_frames(each, 600, 16 if each in PLAIN else 3)
    assert frames and not any(map(oracles_that_differ, frames))


@pytest.mark.parametrize("each", targets_of(families()["paper-reified"]), ids=lambda each: each.key)
@pytest.mark.thorough(keep_every=13)
def test_the_three_oracles_have_the_same_solutions_on_the_papers_reified_forms(each):
    frames = widest_frames(each, 1200, 1)
    assert frames and not any(map(oracles_that_differ, frames))
    for instance in small_cases(each, 6):
        certificate = certify(instance)
        assert exact(instance, "smt") == exact(instance, "enum") == certificate.result, instance
        assert objection(json.loads(json.dumps(certificate.to_json()))) is None


def small_cases(each, count):
    generated = (generate(5, each, number).case.instance for number in range(200) if number % 20 < 9)
    return list(islice((x for x in generated if enumeration.assignments(x) < 300), count))


@pytest.mark.parametrize("each", PLAIN, ids=lambda each: each.key)
@pytest.mark.thorough(keep_every=3)
def test_the_oracles_agree_on_generated_cases_and_each_is_certified(each):
    for instance in small_cases(each, 12):
        right, certificate = exact(instance, "enum"), certify(instance)
        assert exact(instance, "smt") == right == certificate.result, instance
        assert objection(json.loads(json.dumps(certificate.to_json()))) is None


@pytest.mark.parametrize(
    ("oracle", "owner", "name", "faulty"),
    [
        (
            "sat",
            sat.FormulaEncoding,
            "_all",
            lambda right: lambda self, literals: right(self, list(literals)[:2]),
        ),
        ("sat", sat.Number, "times", lambda right: lambda self, factor: right(self, max(-1, min(factor, 1)))),
        (
            "smt",
            smt.Script,
            "_product",
            lambda right: lambda self, factor, x: right(self, abs(factor), x),
        ),
        (
            "smt",
            smt.Script,
            "_meaning",
            lambda right: lambda self, x: "true" if isinstance(x, Not) else right(self, x),
        ),
    ],
)
def test_a_fault_planted_in_one_compiler_is_seen_in_that_one_alone(monkeypatch, oracle, owner, name, faulty):
    monkeypatch.setattr(owner, name, faulty(getattr(owner, name)))
    frames = [x for each in ("sum_set", "set_union") for x in widest_frames(target(each), 600, 16)]
    assert {each for frame in frames for each in oracles_that_differ(frame)} == {oracle}


def test_a_forged_certificate_of_a_general_instance_is_refused():
    variables = [IntDomain([1, 2, 3], "i"), Var(ub=[1, 2], name="A")]
    true, tighter = (
        Instance("set_in", [x, variables[1]], args=["i", "A"]) for x in (variables[0], IntDomain([1], "i"))
    )
    forged = certify(tighter).to_json() | {"instance": certify(true).to_json()["instance"]}
    assert "does not show that the pruning is sound" in objection(forged)


def test_the_encoding_of_version_2_has_not_changed():
    """If this fails, stored certificates no longer check: keep the old encoding, and raise the version."""
    pinned = json.loads((DATA / "encodings-v2.json").read_text())
    assert len(pinned) > 150
    for document, digest in pinned:
        assert digest_of(instance_from_json(document)) == digest, document
    assert objection(json.loads((DATA / "certificate-v2.json").read_text())) is None


def digest_of(instance):
    compiled = sat.FormulaEncoding(instance)
    outside = compiled.outside(exact(instance, "enum"))
    return hashlib.sha256(json.dumps([*compiled.cnf.clauses, outside]).encode()).hexdigest()[:12]


@pytest.mark.parametrize("each", PLAIN, ids=lambda each: each.key)
@pytest.mark.thorough(keep_every=3)
def test_the_exports_have_the_same_solutions(each):
    need(shutil.which("minizinc") and shutil.which("cadical"), "MiniZinc and CaDiCaL")
    instance = Random(0).choice(widest_frames(each, 600, 4))
    count = len(Frame(instance).solutions.assignments)
    dimacs, smtlib, minizinc = (
        "\n".join(WRITERS[x](instance)) + "\n" for x in ("dimacs", "smtlib", "minizinc")
    )
    command = ["minizinc", "--solver", "gecode", "-a", "--input-from-stdin"]
    listed = subprocess.run(command, input=minizinc, capture_output=True, text=True)
    assert listed.returncode == 0 and listed.stdout.count("----------") == count
    assert subprocess.run(["cadical", "-q"], input=dimacs, capture_output=True, text=True).returncode == (
        10 if count else 20
    )
    context = z3.Context()
    assert z3.Z3_eval_smtlib2_string(context.ref(), smtlib).strip() == ("sat" if count else "unsat")


@with_formula(lambda s, t, n: s.size - t.size == n)
def surplus(s: SetVar, t: SetVar, n: IntVar) -> bool:
    return len(s) - len(t) == n


def test_a_users_formula_reaches_past_enumeration():
    check_extras(target(surplus))
    sets = [Var(ub=range(40), name=name) for name in "AB"]
    instance = Instance(surplus, [*sets, IntDomain([40, 41], "n")], args=["A", "B", "n"])
    result = exact(instance, "sat")
    assert result == exact(instance, "smt") and (len(result.vars[0].lb), len(result.vars[1].ub)) == (40, 0)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (lambda s, t: s.size <= t.size, "only the formula is true"),
        (lambda s, t: s.size + 1 < t.size, "only the predicate is true"),
        (lambda s, t: s.size < t.size and s.size < 9, "no truth value"),
        (lambda s, t: 3, "a condition"),
    ],
)
def test_a_wrong_formula_is_the_users_input_error(formula, message):
    @with_formula(formula)
    def smaller(s: SetVar, t: SetVar) -> bool:
        return len(s) < len(t)

    with pytest.raises(InputError, match=message):
        check_extras(target(smaller))


@pytest.mark.slow
def test_the_commands_certify_and_export_a_library_instance(run):
    run("bc", "certify", EXAMPLES / "element.json", "-o", "cert.json")
    assert "PASS" in run("bc", "check", "cert.json").stdout
    assert "(check-sat)" in run("bc", "export", EXAMPLES / "element.json", "--to", "smtlib").stdout
