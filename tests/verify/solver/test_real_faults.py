"""The faults of docs/solvers.md: each stand-alone program shows its fault, and a search finds it."""

import re
import shlex
import shutil
import subprocess
import sys
from importlib.metadata import version
from importlib.util import find_spec

import pytest

from tests.support import EXAMPLES, ROOT, need, need_gecode

pytestmark = pytest.mark.slow

FAULTS = EXAMPLES / "faults"
# The programs that show a crash, with the exception that ends each.
EXCEPTIONS = {
    "difference_view_constant": "UnsupportedOperationException",
    "increasing": "InvalidSolutionException",
    "set_le_empty": "IllegalStateException",
    "symmetric_reified": "ArrayIndexOutOfBoundsException",
    "union_indices_negative": "IndexOutOfBoundsException",
}


def programs(pattern):
    return pytest.mark.parametrize("file", sorted(FAULTS.glob(pattern)), ids=lambda file: file.name)


def output_of(*words, **options):
    return subprocess.run(words, capture_output=True, text=True, timeout=300, **options)


def need_version(wanted, text):
    need(wanted in text, f"version {wanted}, which has the fault")


@pytest.fixture
def gecode():
    need_gecode()
    probe = "#include <gecode/support/config.hpp>\nGECODE_VERSION"
    need_version("6.2.0", output_of("c++", "-E", "-P", "-x", "c++", "-", input=probe).stdout)


@pytest.fixture
def choco():
    need(find_spec("pychoco"), "pychoco")
    need_version("0.4.0", version("pychoco"))


@pytest.fixture
def minizinc():
    need(shutil.which("minizinc") and shutil.which("fzn-gecode"), "MiniZinc and fzn-gecode")
    need_version("2.6.4", output_of("minizinc", "--version").stdout)


def assert_a_wrong_count(done):
    found, right = re.fullmatch(r"[a-z ]+: (\d+), right: (\d+)\n", done.stdout).groups()
    assert found != right and done.returncode == 1


@programs("gecode/*.cpp")
def test_a_program_shows_its_fault_in_gecode(gecode, file, tmp_path):
    build = shlex.split(re.search(r"// Build: (.*)", file.read_text())[1])
    subprocess.run([*build, "-o", tmp_path / "program"], cwd=file.parent, check=True)
    assert_a_wrong_count(output_of(tmp_path / "program"))


@programs("choco/*.py")
def test_a_program_shows_its_fault_in_choco(choco, file):
    assert re.findall(r"^(?:from|import) (\w+)", file.read_text(), re.M) == ["pychoco"]
    done = output_of(sys.executable, file)
    if file.stem in EXCEPTIONS:
        assert done.returncode and f".{EXCEPTIONS[file.stem]}" in done.stdout + done.stderr
    else:
        assert_a_wrong_count(done)


@pytest.mark.parametrize(
    "file", [*sorted(FAULTS.glob("minizinc/*")), *FAULTS.glob("flatzinc/gecode*")], ids=lambda file: file.name
)
def test_a_model_shows_its_fault(minizinc, file):
    text = file.read_text()
    done = output_of(*shlex.split(re.search(r"% Run: (.*)", text)[1]), cwd=file.parent)
    if "killed by signal" in text:
        assert done.returncode == -6
    elif said := re.search(r"% It printed:\n%   (.*?)( in line.*)?\n", text):
        assert done.returncode == 1 and said[1] in done.stderr
    elif "% Invented" in text:
        invented = re.search(r"% Invented.*\n%   (.*)", text)[1].replace("{1}", "1..1")
        assert sorted(invented.split()) in [sorted(each.split()) for each in done.stdout.split("-" * 10)]
    else:
        assert done.returncode == 0 and done.stdout.count("-" * 10) < int(
            re.search(r"answer: (\d+)", text)[1]
        )


def test_the_manual_lists_every_program():
    manual = (ROOT / "docs" / "solvers.md").read_text()
    files = [each for each in FAULTS.glob("*/*") if each.is_file()]
    assert (
        files
        and [each.name for each in files if f"faults/{each.parent.name}/{each.name}" not in manual] == []
    )


def properties_found(run, command, *flags, constraints):
    named = [word for name in constraints for word in ("--constraint", name)]
    audits = run(command, *flags, *named, "--json", status=1).json["audits"]
    return {each["constraint"]: {finding["property"] for finding in each["findings"]} for each in audits}


def test_a_search_finds_the_faults_in_gecode_and_none_in_its_own_order(run, gecode):
    expected = {
        "array_set_seq": {"sound"},
        "set_disjoint_reif": {"sound"},
        "int_set_channel": {"stateful"},
        "set_lt": set(),
        "inverse_set": set(),
    }
    flags = ("--propagator", "gecode", "--kind", "set", "--instances", 300)
    assert properties_found(run, "bc", *flags, constraints=expected) == expected


def test_a_finding_says_when_another_order_explains_it(run, gecode):
    flags = "--propagator gecode --constraint set_lt --set-order sorted --instances 40 --json"
    findings = run("bc", *flags.split(), status=1).json["audits"][0]["findings"]
    assert "characteristic order" in findings[0]["message"]


def test_a_search_finds_faults_in_choco(run, choco):
    names = ("array_set_element_union", "member_set_reif", "set_in_reif")
    found = properties_found(run, "bc", "--propagator", "choco", "--instances", 40, constraints=names)
    assert "sound" in found[names[0]] and "checking" in found[names[1]] and not found[names[2]]


def test_fzn_gecode_has_only_the_findings_that_the_manual_lists(run, minizinc):
    audits = run("solver", "--flatzinc", "fzn-gecode", "--instances", 30, "--json", status=1).json["audits"]
    found = {audit["constraint"]: audit["findings"] for audit in audits if audit["verdict"] != "pass"}
    [order] = found.pop("set_lt")
    assert order["other_order"]["order"] == "characteristic"
    assert found.keys() == {"array_set_element", "array_var_set_element"}
    assert all(each["instance"]["args"][1] == [] and "too few" in each["stderr"] for [each] in found.values())


def test_a_search_finds_the_faults_behind_minizinc(run, minizinc):
    expected = {
        "link_set_to_booleans": {"checking", "responsive"},
        "int_set_channel": {"sound", "responsive"},
    }
    expected |= {"set_diff": {"sound"}, "ordered-disjoint": set()}
    assert (
        properties_found(run, "solver", "--minizinc", "gecode", "--instances", 6, constraints=expected)
        == expected
    )


def test_minizincs_own_decompositions_agree_with_the_librarys_meanings(run, minizinc):
    """docs/library.md lists the constraints on which they do not."""
    globals_ = [
        "at_most1",
        "global_cardinality_closed_set",
        "value_precede_chain_set",
        "roots",
        "range",
        "sum_set",
    ]
    flags = ("--minizinc", "gecode", "--std", "--instances", 5)
    found = properties_found(run, "solver", *flags, constraints=[*globals_, "sum_set_reif"])
    assert [name for name in found if found[name]] == ["sum_set_reif"]


def test_an_unknown_minizinc_solver_is_bad_usage(run, minizinc):
    assert "nonesuch" in run("solver", "--minizinc", "nonesuch", status=2).stderr
