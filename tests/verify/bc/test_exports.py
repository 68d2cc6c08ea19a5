import shutil
import subprocess
from functools import cache
from itertools import islice

import pytest
import z3

from propagators import CONSTRAINTS, Assignment, Bounds, Constraint, Instance, Multiset, Var, satisfies
from reductions.dimacs import parse_dimacs
from tests.support import EXAMPLES, every_paper_target, known_cases, need, target
from verify.bc.export import WRITERS
from verify.engine.generation.cases import generate
from verify.oracles import enumeration

MOST_SAMPLES = 15


def text(language, instance):
    return "\n".join(WRITERS[language](instance)) + "\n"


@cache
def small_cases(name, kind):
    generated = (generate(3, target(name, kind), number)[1].instance for number in range(200))
    small = (
        i
        for i in generated
        if enumeration.assignments(i) < 2000 and len(i.values) < 9 and not (i.k and i.k.high > 5)
    )
    return list(islice(small, MOST_SAMPLES))


def samples(name, kind, count=MOST_SAMPLES):
    known = [i for i, _ in known_cases() if (i.constraint.name, i.kind) == (name, kind)]
    return [*known, *small_cases(name, kind)[:count]]


def count_solutions(instance):
    """Enumeration lets one large k stand for the others, so each k is counted apart."""
    ks = range(instance.k.low, instance.k.high + 1) if instance.k else [None]
    fixed = (
        Instance(instance.constraint, instance.vars, kind=instance.kind, union=instance.union, k=k)
        for k in ks
    )
    return sum(1 for each in fixed for _ in enumeration.solutions(each))


def minizinc_count(instance):
    need(shutil.which("minizinc"), "MiniZinc")
    command = ["minizinc", "--solver", "gecode", "--all-solutions", "--input-from-stdin"]
    done = subprocess.run(command, input=text("minizinc", instance), capture_output=True, text=True)
    assert done.returncode == 0 and "=====" in done.stdout, done.stderr + text("minizinc", instance)
    return done.stdout.count("----------")


@every_paper_target
@pytest.mark.thorough(keep_every=5)
def test_cadical_agrees_and_its_model_reads_back_through_the_map(name, kind):
    need(shutil.which("cadical"), "CaDiCaL")
    for instance in samples(name, kind):
        cnf = text("dimacs", instance)
        done = subprocess.run(["cadical", "-q"], input=cnf, capture_output=True, text=True)
        assert done.returncode == (10 if enumeration.solution(instance) else 20)
        if done.returncode == 10:
            true = set(done.stdout.split())
            held = [
                line.split()[3:]
                for line in cnf.splitlines()
                if line.startswith("c map") and line.split()[2] in true
            ]
            counts = {}
            for row, *numbers in held:
                counts.setdefault(row, {})[int(numbers[0])] = int(numbers[-1])
            xs = tuple(Multiset.from_counts(counts.get(f"X{i + 1}", {})) for i in range(len(instance.vars)))
            union = instance.union and Multiset.from_counts(counts.get("union", {}))
            assert satisfies(instance, Assignment(xs, union, instance.k and max(counts["k"])))


@every_paper_target
@pytest.mark.thorough(keep_every=5)
def test_z3_agrees_on_the_text(name, kind):
    for instance in samples(name, kind, 6):
        answer = z3.Z3_eval_smtlib2_string((context := z3.Context()).ref(), text("smtlib", instance))
        assert answer.strip() == ("sat" if enumeration.solution(instance) else "unsat"), context


@every_paper_target
@pytest.mark.thorough(keep_every=5)
@pytest.mark.slow
def test_minizinc_counts_the_same_solutions(name, kind):
    row = CONSTRAINTS[name]
    extras = {"kind": kind, "union": Bounds() if row.cover else None, "k": (0, 1) if row.has_k else None}
    empty = [Instance(name, [Var(card=(0, 2**70) if row.has_card else None)] * n, **extras) for n in (0, 2)]
    for instance in (*samples(name, kind, 3), *empty):
        assert minizinc_count(instance) == count_solutions(instance)


def test_minizinc_uses_the_globals_that_fit_and_takes_huge_values():
    values = [-(10**30), 0, 10**30]
    instance = Instance("ne-partition", [Var(ub=values)] * 2, union=Bounds(values, values))
    assert "partition_set(X" in text("minizinc", instance) and minizinc_count(instance) == 6
    assert "all_disjoint(X)" in text("minizinc", Instance("disjoint", instance.vars))


@pytest.mark.parametrize(("k", "solutions"), [(0, 9), (1, 15)])
def test_minizinc_takes_a_built_in_k(k, solutions):
    instance = Instance(Constraint("at-most", pair="<=", built_in_k=k), [Var(ub=[1, 2])] * 2)
    assert minizinc_count(instance) == solutions


def test_minizinc_unites_empty_sets_with_others():
    variables = [Var(), Var(), Var([-4], [-4]), Var()]
    assert minizinc_count(Instance("partition", variables, union=Bounds(ub=[-4]))) == 1


def test_a_name_stays_inside_its_comment():
    plain, named = (
        Instance("disjoint", [Var(ub=[1], name=name)])
        for name in (None, "a\n0\rconstraint false;\u2028(assert false)")
    )
    for language, mark in (("dimacs", "c"), ("smtlib", ";"), ("minizinc", "%")):
        code = [
            [line for line in text(language, i).splitlines() if line[:2] != f"{mark} "]
            for i in (plain, named)
        ]
        assert code[0] == code[1]


@pytest.mark.slow
def test_the_command_prints_or_writes_one_instance(run, tmp_path):
    printed = run("bc", "export", EXAMPLES / "hall.json", "--to", "dimacs").stdout
    assert parse_dimacs(printed, "export")[1] == []
    run("bc", "export", EXAMPLES / "hall.json", "--to", "dimacs", "-o", "out.cnf")
    assert (tmp_path / "out.cnf").read_text() == printed
    assert (
        "line 2: a second instance"
        in run("bc", "export", EXAMPLES / "several.jsonl", "--to", "smtlib", status=2).stderr
    )
    assert "did you mean 'minizinc'" in run("bc", "export", "-", "--to", "minzinc", status=2).stderr
