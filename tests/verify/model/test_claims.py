"""Each row of the table of verdicts, with a solver or a saved output that is wrong in that way."""

from pathlib import Path

import pytest

from tests.verify.model.support import BEST, NONE, TEAMS, constraints_in, wrong

SATISFIED = "a = {1, 2};\nb = {1, 3};\nx = 1;\n----------\n"
UNSATISFIABLE = "=====UNSATISFIABLE=====\n"


@pytest.mark.parametrize(
    ("model", "flags", "confirmed"),
    [
        (TEAMS, [], ["its solution is valid"]),
        (TEAMS, ["--all"], ["its 21 solutions are all valid", "there is no other solution"]),
        (BEST, [], ["its solution is valid", "its last solution is optimal"]),
        (NONE, [], ["there is no solution"]),
    ],
)
def test_a_right_solver_passes_on_what_was_confirmed(judge, model, flags, confirmed):
    report = judge(model, "--flatzinc", wrong("crashes=nothing"), *flags)
    assert (report["verdict"], report["findings"], report["unchecked"]) == ("pass", [], [])
    assert report["confirmed"] == confirmed


SABOTEURS = {
    "ignores=set_in": (TEAMS, ["--all"], "checking", ["set_in"]),
    "ignores=set_subset": (NONE, [], "checking", ["set_subset"]),
    "weakens": (TEAMS, ["--all"], "checking", ["int_lt"]),
    "leaves-the-domain": (TEAMS, [], "checking", []),
    "no-solution=set_ne,int_le": (TEAMS, [], "sound", ["int_le", "set_ne"]),
    "loses-the-first=set_ne": (TEAMS, ["--all"], "sound", ["set_ne"]),
    "stops-at-the-first=set_ne": (TEAMS, [], "sound", ["set_ne"]),
    "stops-at-the-first": (BEST, [], "optimal", None),
    "ends-on-the-first": (BEST, ["--all"], "optimal", None),
    "crashes=set_intersect,int_lt": (TEAMS, [], "responsive", ["set_intersect", "int_lt"]),
    "contradicts=set_ne": (TEAMS, [], "responsive", ["set_ne"]),
    "omits-x": (TEAMS, [], "responsive", []),
    "unbounded": (BEST, [], "responsive", []),
    "twice": ("var 1..2: x :: output_var;\nsolve satisfy;\n", ["--all"], "responsive", []),
}


@pytest.mark.thorough(keep_every=7)
@pytest.mark.parametrize("fault", SABOTEURS)
def test_each_wrong_claim_is_found_and_shrunk_to_what_it_needs(judge, fault):
    model, flags, property, needed = SABOTEURS[fault]
    finding = judge(model, "--flatzinc", wrong(fault), *flags, status=1)["findings"][0]
    assert (finding["property"], finding["shrunk"]) == (property, True)
    left = [line.split()[1].partition("(")[0] for line in constraints_in(finding)]
    assert left == needed if needed is not None else len(left) <= 1
    text = Path(finding["reproducer"]).read_text()
    assert "% Solver: " in text and "% The right answer: " in text and Path("m.fzn").read_text() == model
    flags = ["--all"] * finding["model"].get("all", False)
    again = judge(Path(finding["reproducer"]), "--flatzinc", wrong(fault), *flags, status=1)
    assert again["findings"][0]["property"] == property
    judge(Path(finding["reproducer"]), "--flatzinc", "fzn-gecode", *flags)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("unknown", "UNKNOWN"),
        ("silent", "no solution"),
        ("hangs", "--timeout"),
        ("hangs-after-one", "--timeout"),
    ],
)
@pytest.mark.slow
def test_a_solver_that_says_too_little_has_neither_a_pass_nor_a_fault(judge, fault, words):
    report = judge(TEAMS, "--flatzinc", wrong(fault), "--timeout", 0.5, status=3)
    assert report["findings"] == [] and words in " ".join(report["unchecked"])


def test_the_report_names_the_broken_constraint_with_its_line_and_values(judge):
    [finding] = judge(TEAMS, output=SATISFIED.replace("a = {1, 2}", "a = {3, 4}"), status=1)["findings"]
    [broken] = finding["broken"]
    assert (broken["place"], broken["constraint"]) == ("m.fzn, line 13", "set_in(1,a)")
    assert "a = {3, 4}" in broken["values"] and constraints_in(finding) == ["constraint set_in(1,a);"]


@pytest.mark.parametrize(
    ("model", "output", "status", "property"),
    [
        (TEAMS, SATISFIED, 0, None),
        (TEAMS, "a = {1, 2};", 0, None),
        (TEAMS, "\ufeff" + SATISFIED.replace("\n", "\r\n"), 0, None),
        (TEAMS, SATISFIED.replace("x = 1", "x = 0"), 1, "checking"),
        (
            TEAMS,
            SATISFIED.replace("b = {1, 3}", "b = {1}"),
            1,
            "checking",
        ),  # by a variable that is not printed
        (TEAMS, "b = {1, 2, 3, 4};\n----------\n", 1, "checking"),  # by a search
        (TEAMS, SATISFIED + "==========\n", 1, "sound"),
        (TEAMS, UNSATISFIABLE, 1, "sound"),
        (TEAMS, SATISFIED + UNSATISFIABLE, 1, "responsive"),
        (TEAMS, SATISFIED.replace("x =", "z = 1;\nx ="), 3, None),
        (TEAMS, "=====UNKNOWN=====\n", 3, None),
        (BEST, SATISFIED, 0, None),
        (BEST, SATISFIED + "==========\n", 1, "optimal"),
        (BEST, "a = {1, 2};\n----------\n==========\n", 0, None),  # It extends to an optimum.
        (NONE, UNSATISFIABLE, 0, None),
    ],
)
def test_a_saved_output_is_judged(judge, model, output, status, property):
    report = judge(model, output=output, status=status)
    assert [each["property"] for each in report["findings"]] == [property] * (status == 1)


@pytest.mark.parametrize(
    "extra", ["constraint mystery(a, x);", "var 0.0..1.0: f;\nconstraint float_le(f, 0.5);"]
)
def test_what_we_lack_is_never_a_pass_but_does_not_hide_a_fault(judge, extra):
    model = TEAMS.replace("constraint set_card(a", f"{extra}\nconstraint set_card(a")
    name = "mystery" if "mystery" in extra else "float_le"
    assert name in " ".join(judge(model, output=SATISFIED, status=3)["unchecked"])
    assert name in " ".join(judge(model, output=UNSATISFIABLE, status=3)["unchecked"])
    assert (
        judge(model, output=SATISFIED.replace("x = 1", "x = 0"), status=1)["findings"][0]["property"]
        == "checking"
    )
    judge(model.replace("solve", "constraint set_subset(a, b);\nsolve"), output=UNSATISFIABLE)


def test_another_solvers_solution_counts_only_once_it_is_checked(judge, monkeypatch):
    wrong("")
    monkeypatch.setattr("verify.engine.judging.models.claims.FIRST_LOOK", 0)
    with monkeypatch.context() as patch:
        patch.setattr("verify.oracles.models.flat.search", None)
        assert judge(TEAMS.replace("set_ne(a, b)", "set_eq(b, {3, 4})"), output=UNSATISFIABLE, status=1)[
            "findings"
        ]
    lie = {"a": frozenset({1, 2}), "b": frozenset({1, 3}), "x": 1}
    monkeypatch.setattr("verify.engine.judging.models.claims.scouted", lambda *_: [lie])
    judge(NONE, output=UNSATISFIABLE)


def test_a_wide_integer_is_judged(judge):
    model = (
        "var 0..70000: x :: output_var;\nvar bool: b :: output_var;\n"
        "constraint set_in_reif(x, {0,2}, b);\nconstraint bool_clause([b],[]);\nsolve satisfy;\n"
    )
    judge(model, output="x = 2;\nb = 1;\n----------\n")
    judge(model, output="x = 1;\nb = true;\n----------\n", status=1)
    judge(model, output="x = 0;\nb = true;\n----------\nx = 2;\nb = true;\n----------\n==========\n")


def test_a_solution_past_the_usual_limits_does_not_convict_where_the_model_states_no_bound(judge):
    model = (
        "var 100000..100001: x :: output_var;\nvar int: y;\nconstraint int_times(x, x, y);\nsolve satisfy;\n"
    )
    assert "limits" in judge(model, output=UNSATISFIABLE, status=3)["unchecked"][0]
    judge(model.replace("var int", "var 0..20000000000"), output=UNSATISFIABLE, status=1)


def test_another_order_on_sets_is_named(judge):
    model = "var set of 1..3: a :: output_var;\nconstraint set_lt(a, {2});\nsolve satisfy;\n"
    solver = ("--flatzinc", wrong("crashes=nothing"), "--all")
    assert judge(model, *solver, status=1)["findings"][0]["right_in"] == ["characteristic"]
    judge(model, *solver, "--set-order", "characteristic")


@pytest.mark.parametrize(
    ("model", "flags", "output", "words"),
    [
        (TEAMS, [], None, "give one of"),
        (TEAMS, ["--flatzinc", "x"], SATISFIED, "give one of"),
        (TEAMS, ["--flatzinc", "no-such-solver"], None, "no-such-solver"),
        (TEAMS, ["data.dzn"], SATISFIED, "takes no data"),
        (TEAMS, [], "", "no values"),
        (TEAMS, [], "Team A is 1 and 2\n----------\n", "no values"),
        (TEAMS.replace("set_ne(a, b)", "set_ne(a, c)"), [], SATISFIED, "m.fzn, line 12"),
        (Path("absent.mzn"), ["--minizinc", "gecode"], None, "absent.mzn"),
        (TEAMS, ["--html", "m.fzn"], SATISFIED, "would be overwritten"),
    ],
)
def test_bad_input_gets_one_message(judge, model, flags, output, words):
    assert words in judge(model, *flags, output=output, status=2)
