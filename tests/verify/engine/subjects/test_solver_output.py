"""What a solver's output comes to: its solutions, its markers, and its own words."""

import pytest

from propagators import Multiset
from verify.engine.subjects.blackbox.output import WIDEST_RANGE, ends_a_solution, listing_of
from verify.engine.subjects.one_shot import Transcript

MODEL = "var set of 1..3: A :: output_var;\nconstraint set_union(A, A, A);\nsolve satisfy;\n"
HUGE_MODEL = MODEL.replace("1..3", "{1, 1000000}")
ONE = "A = {};\n----------\n"


def listed(text, stderr="", status=0, model=MODEL, ending="exited"):
    run = Transcript(text.splitlines(), stderr, status, f"ended with {status}", ending)
    return listing_of(run, model, ["A"], ["set"])


@pytest.mark.parametrize(
    ("printed", "members"),
    [("{}", []), ("1..0", []), ("-2..0", [-2, -1, 0]), ("{1,3}", [1, 3]), ("1..2 union 4..4", [1, 2, 4])],
)
def test_sets_are_read_as_solvers_print_them(printed, members):
    assert listed(f"A = {printed};\n----------\n==========").solutions == {(Multiset(members),)}


@pytest.mark.parametrize(
    "text",
    [
        "A = 3;\n----------\n==========",
        "B = {};\n----------\n==========",
        "A = 1..99999999;\n----------\n==========",
        "A = {};\nA = {1};\n----------\n==========",
        f"{ONE}=====UNSATISFIABLE=====",
        f"=====UNSATISFIABLE=====\n{ONE}==========",
        f"=====UNSATISFIABLE=====\n{ONE}",
        f"{ONE}==========\nA = {{1}};\n----------",
        f"{ONE}A = {{1}};\n==========",
        f"{ONE}==========\n=====UNKNOWN=====",
        "=====UNKNOWN=====\n=====UNSATISFIABLE=====",
        "=====UNBOUNDED=====",
        f"{ONE}=====ERROR=====",
        f"{ONE}==========\n=====ERROR=====",
    ],
)
def test_output_that_makes_no_sense_or_contradicts_itself_is_a_failure(text):
    assert listed(text).status == "failed"


@pytest.mark.parametrize(
    "words",
    [
        "panic: runtime error: invalid memory address",
        "  UNKNOWN EXCEPTION.",
        "Error: evaluation error: an integer was expected",
        "Error: invalid index",
        "Fehler: so geht das nicht",
        "Error: symbol not found",
        "Error: key not found in constraint set_union",
        "Operation not supported",
        "Unsupported class file major version 65",
        "java.lang.UnsupportedOperationException",
        "Error: index out of range",
        "Error: stack overflow",
        "Error: recursion limit exceeded",
        "java.lang.OutOfMemoryError: GC overhead limit exceeded",
        "java.lang.OutOfMemoryError: Java heap space",
        "Error: type error: no function or predicate with this signature found: `max(array[int] of bot)'",
        "constraint set_union is not supported\njava.lang.NullPointerException",
    ],
)
def test_an_error_in_any_words_is_a_failure_that_quotes_them(words):
    for listing in (listed("", words, 1), listed(f"%% {words}".replace("\n", "\n%% "))):
        assert listing.status == "failed" and words.split("\n")[-1].strip() in listing.words


@pytest.mark.parametrize(
    "words",
    [
        "Error: Registry: Constraint set_union not found",
        "Error: constraint set_union is not supported, solving aborted",
        "set_union is not available",
        "The constraint `fzn_set_union/3' has not been implemented",
        "unknown predicate 'set_union'",
        "Unsupported constraint: set_union",
        "F1224 12:00:00.0 1 loader.cc:9] Not supported set_union(A, A, A)",
        "this solver does not support set_union",
        "Error: evaluation error: Abort: Reified value_precede/3 for sets is not supported.",
        "Error: set variables are not supported",
        "java.lang.IllegalArgumentException: No enum constant org.chocosolver.FConstraint.set_union",
        "Error: type error: no function or predicate with this signature found: `set_union(var set of int)'",
    ],
)
def test_a_plain_statement_that_it_lacks_the_constraint_is_no_failure(words):
    for listing in (listed("", words, 1), listed("", words, -6), listed(f"%% {words}\n=====UNKNOWN=====")):
        assert listing.status == "lacking" and words in listing.reason
    assert listed("", words, -11).status == listed("", words, 139).status == "failed"
    assert listed(ONE, words, 1).status == "failed"


@pytest.mark.parametrize(
    "words",
    [
        "Error: Gecode: Set::SetVar: Number out of limits",
        "the domain of A is too large",
        "Error: too many variables",
        "Error: arrays are limited to 16 items",
        "the value 70000 does not fit a short",
        "Error: this solver does not support such a domain",
        "negative values are not supported",
        "the model exceeds the demo version's limit",
    ],
)
def test_a_plain_statement_of_a_limit_declines_the_model(words):
    assert listed("", words, 1)[::2][:2] == ("refused", words)


def test_a_huge_number_may_be_refused_in_any_words_but_may_not_crash_or_hang_the_solver():
    assert listed("", "syntax error near 1000000", 1, HUGE_MODEL).status == "refused"
    assert listed("%% java.lang.NegativeArraySizeException", model=HUGE_MODEL).status == "refused"
    assert listed("", "", 1, HUGE_MODEL).status == "refused"
    assert listed("", "syntax error", 1, HUGE_MODEL.replace("1000000", "999999")).status == "failed"
    assert listed("", "", -11, HUGE_MODEL).status == "failed"
    assert listed("", "", None, HUGE_MODEL, "silent").status == "failed"
    assert listed(ONE, "error", 1, HUGE_MODEL).status == "failed"
    assert listed("=====UNSATISFIABLE=====", model=HUGE_MODEL).status == "complete"


@pytest.mark.parametrize(
    "words",
    [
        "Warning: annotation set_search is not supported",
        "Warning: undefined result becomes false\n  in call 'min', which cannot fail",
        "model.fzn:3: warning: constraint set_union is not supported natively, so it is decomposed",
        "[WARN] error recovery is off",
        "W1224 12:00:00.0 1 main.cc:9] invalid seed",
        "Picked up JAVA_TOOL_OPTIONS: -Xmx1g",
        "0 errors, 0 failures",
        "%%%mzn-stat: failures=3",
    ],
)
def test_a_warning_or_a_remark_is_no_error(words):
    assert listed(f"{ONE}==========", words).status == "complete"
    assert listed("=====UNSATISFIABLE=====", words).status == "complete"
    assert listed(ONE, words).status == listed("=====UNKNOWN=====", words).status == "unfinished"


@pytest.mark.parametrize("words", ["Error: lost the trail", "%% internal error: x", "java.io.IOError"])
def test_an_error_is_not_excused_by_an_answer_beside_it(words):
    for answer in (f"{ONE}==========", "=====UNSATISFIABLE=====", "=====UNKNOWN=====", ONE):
        assert listed(answer, words).status == "failed"


def test_what_was_printed_is_kept_however_the_run_ended():
    endings = {"printing": "unfinished", "enough": "unfinished", "silent": "failed", "flooded": "failed"}
    for ending, status in endings.items():
        listing = listed(f"{ONE}A = {{1", status=None, ending=ending)
        assert (listing.status, listing.solutions) == (status, {(Multiset(),)})


def test_a_solution_is_repeated_in_whatever_spelling():
    assert listed(f"{ONE}A = 1..0;\n----------\n==========").repeats_a_solution
    assert not listed(f"{ONE}A = 1..1;\n----------\n==========").repeats_a_solution


def test_no_objective_means_that_unsatisfiable_or_unbounded_is_unsatisfiable():
    assert listed("=====UNSATorUNBOUNDED=====").status == "complete"


@pytest.mark.parametrize(
    ("type", "printed", "value"),
    [("bool", "true", 1), ("bool", "false", 0), ("bool", "1", 1), ("bool", "0", 0), ("int", "-7", -7)],
)
def test_integers_and_booleans_are_read_beside_comments(type, printed, value):
    lines = [f"A = {printed}; % A = 5;", "---------- % 100%", "=========="]
    assert listing_of(Transcript(lines), MODEL, ["A"], [type]).solutions == {(value,)}
    assert list(map(ends_a_solution, lines)) == [False, True, False]


def test_a_range_may_be_as_wide_as_the_limit_wherever_it_lies():
    assert listed(f"A = {WIDEST_RANGE}..{2 * WIDEST_RANGE};\n----------").status == "unfinished"


@pytest.mark.parametrize(
    ("run", "reason"),
    [
        (["A = {1;\n----------"], "printed nonsense for A: '{1'"),
        (["----------"], "printed a solution with no value for A"),
        ([f"A = {{1}};{ONE}"], "printed a solution with two values for A"),
        ([f"==========\n{ONE}"], "printed a solution after =========="),
        ([f"{ONE}=====UNSATISFIABLE====="], "printed a solution, and also said that there is none"),
        (["=====UNBOUNDED====="], "printed =====UNBOUNDED===== for a model with no objective"),
        (
            ["==========\n=====UNKNOWN====="],
            "said that its search was complete, and also printed =====UNKNOWN=====",
        ),
        (["A = {};\n=========="], "printed values with no line ---------- after them"),
        (["", "", -11], "ended with -11"),
        (["", "", 1], "ended with 1, and stated no reason"),
        (["", f"banner\nfatal {'x' * 300}", 1], f"ended with 1, and said 'fatal {'x' * 192}…"),
        (["=====ERROR====="], "reported an error, and stated no reason"),
        (["% hm"], "gave no answer, and said '% hm'"),
        (["", "nope", 1, HUGE_MODEL], "nope"),
        (["", "", 1, HUGE_MODEL], "it ended with 1"),
        ([ONE, "", None, MODEL, "printing"], "it ended with None"),
        ([ONE], "no line ========== came"),
        (["=====UNKNOWN====="], "=====UNKNOWN====="),
    ],
)
def test_the_reason_says_what_happened(run, reason):
    assert listed(*run).reason == reason


def test_a_time_out_is_marked_whether_or_not_the_solver_was_printing():
    endings = ("exited", "enough", "printing", "silent", "flooded")
    assert [each for each in endings if listed("", ending=each).timed_out is True] == ["printing", "silent"]
    assert listed("", "one\ntwo", 1).words == "one\ntwo"


def test_a_warning_goes_on_over_indented_lines_and_past_blank_ones():
    warning = "Warning: take care\n \n in the call\n"
    assert listed("", warning).status == "unfinished" and listed("", f"{warning}oops").words == "oops"


@pytest.mark.parametrize("name", ["disjoint", "set_in", "Spread"])
def test_a_solver_may_lack_any_constraint_that_the_model_calls_with_or_without_its_prefix(name):
    model = "constraint set_in(1, A);\nconstraint fzn_disjoint(A, A);\nconstraint Spread(A);"
    assert listed("", f"{name} is not available", 1, model).status == "lacking"
    assert listed("", f"{name} is not available", 1).status == "failed"
