import shutil
import subprocess
from itertools import product

import pytest

from propagators import Bounds, Constraint, Instance, IntDomain, Multiset, Var, reified
from propagators.formats.flatzinc.writing import FlatZincWriter
from propagators.formats.minizinc.export import exported
from propagators.formats.minizinc.writing import MiniZincWriter
from propagators.model import Array
from propagators.model.layout import Ref
from tests.support import need, target
from verify.oracles import enumeration

A, B, R = Var(ub=[1, 2], name="A"), Var(ub=[2, 3], card=(0, 1), name="B"), IntDomain([0, 1], "r")


def printed(lines):
    """The text of each solution."""
    need(shutil.which("minizinc"), "MiniZinc")
    command, model = ["minizinc", "--solver", "gecode", "-a", "--input-from-stdin"], "\n".join(lines)
    done = subprocess.run(command, input=model, capture_output=True, text=True)
    assert done.returncode == 0 and "=====" in done.stdout, done.stderr + model
    return [" ".join(each.split()) for each in done.stdout.split("----------")[:-1]]


@pytest.mark.parametrize(
    "instance",
    [
        Instance("disjoint_reif", [A, B, R], args=[["A", "B", {3}, "A"], "r"]),
        Instance("ne-cover-le_imp", [A, B, R], args=[["A", "B"], {1, 2}, 0, "r"]),
        Instance("chain-lt_reif", [A, B], args=[["B", {1}, "A"], False]),
        Instance("partition_reif", [A, R], args=[[], "A", "r"]),
        Instance(reified(Constraint("anything")), [A, R], args=[["A"], "r"]),
    ],
    ids=lambda instance: instance.constraint.name,
)
@pytest.mark.slow
def test_a_reified_form_of_the_papers_takes_constants_and_repeats(instance):
    count = len(list(enumeration.solutions(instance)))
    assert len(printed(MiniZincWriter.of(instance).lines())) == len(printed(exported(instance))) == count


@pytest.mark.slow
def test_a_model_takes_several_constraints_each_in_its_own_way():
    writer = MiniZincWriter(["X", "Y", "Z"], ["set"] * 3, [Var(ub=[1, 2])] * 3)
    writer.state(target("disjoint"), (Array([Ref(0), Ref(1)]),))
    writer.state(target("ne-disjoint"), (Array([Ref(1), Ref(2)]),))
    writer.state(target("set_ne"), (Ref(0), Multiset([2])))
    writer.state_formula(target("set_subset"), (Ref(0), Ref(2)))
    sets = [set(), {1}, {2}, {1, 2}]
    right = [x for x, y, z in product(sets, repeat=3) if y and z and not y & (x | z) and {2} != x <= z]
    assert len(printed(writer.lines())) == len(right)


def test_a_flatzinc_model_declares_a_predicate_once():
    writer = FlatZincWriter(["A", "B"], ["set"] * 2, [A, A])
    for rows in ((0, 1), (1, 0)):
        writer.state(target("set_disjoint"), tuple(map(Ref, rows)))
    assert [line.split()[0] for line in writer.lines() if "fzn_disjoint" in line] == [
        "predicate",
        *["constraint"] * 2,
    ]


@pytest.mark.parametrize(
    ("instance", "solution"),
    [
        (
            Instance("cover-eq", [Var([1], [1]), Var([1, 3], [1, 3])], union=Bounds(ub=[1, 3]), k=(0, 2**70)),
            "X = [1..1, {1,3}]; U = {1,3}; k = 1;",
        ),
        (
            Instance("partition", [Var([5, 5], [5, 5])], kind="multiset", union=Bounds(ub=[-1, 5, 5])),
            "X = [| 0, 2 |]; U = [0, 2];",
        ),
        (
            Instance("set_eq_reif", [Var([-1], [-1], name="M"), R], kind="multiset", args=["M", {-1}, "r"]),
            "X1_minus1 = 1; X2 = 1;",
        ),
    ],
    ids=["sets", "multisets", "general"],
)
@pytest.mark.slow
def test_an_export_prints_the_variables_that_scripts_read(instance, solution):
    assert printed(exported(instance)) == [solution]
