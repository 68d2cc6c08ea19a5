"""A finding on a whole model is kept, replayed, known and reported as any other is."""

import json
import signal
from pathlib import Path
from xml.etree import ElementTree

import pytest

from benchmarks.shrinking import model as large_model
from propagators.formats.flatzinc.parsing import parse
from propagators.formats.flatzinc.printing import json_of
from tests.support import DATA, replayed, wait_until
from tests.verify.model.support import NONE, TEAMS, constraints_in, wrong

pytestmark = pytest.mark.slow


def test_a_finding_replays_until_it_is_mended(judge, run, tmp_path):
    [finding] = judge(NONE, "--flatzinc", wrong("ignores=set_subset"), status=1)["findings"]
    assert "not checking" in replayed(finding, tmp_path)
    run("bc", "replay", "setverify-findings", "--flatzinc", "fzn-gecode")
    run("bc", "replay", finding["file"], "--flatzinc", wrong("unknown"), status=3)
    assert "never run unasked" in run("bc", "replay", finding["file"], status=2).stderr
    assert "needs a solver" in run("bc", "replay", finding["file"], "--with", "sat", status=2).stderr


def test_a_finding_on_a_saved_output_replays_with_no_solver(judge, tmp_path):
    [finding] = judge(TEAMS, output="a = {3, 4};\n----------\n", status=1)["findings"]
    assert "set_in(1,a)" in replayed(finding, tmp_path)


def test_the_stored_finding_of_version_4_still_replays(run):
    run("bc", "replay", DATA / "finding-v4.json", "--flatzinc", wrong("ignores=set_subset"), status=1)
    run("bc", "replay", DATA / "finding-v4.json", "--flatzinc", "fzn-gecode")


def test_a_known_finding_covers_its_own_fault_and_no_other(judge, tmp_path):
    judge(NONE, "--flatzinc", wrong("ignores=set_subset"), "--write-known", "known.json", status=1)
    report = judge(NONE, "--flatzinc", wrong("ignores=set_subset"), "--known", "known.json")
    assert (report["known"], report["findings"]) == (["checking"], [])
    assert judge(NONE, "--flatzinc", "fzn-gecode", "--known", "known.json")["gone"]
    both = 'for f; do :; done; grep -v -e "set_subset(" -e "set_in(" "$f" | fzn-gecode -a -\n'
    (tmp_path / "both.sh").write_text(both)
    [new] = judge(NONE, "--flatzinc", "sh both.sh", "--known", "known.json", status=1)["findings"]
    assert "set_in(" in constraints_in(new)[0]


def test_the_json_form_is_shrunk_in_that_form_for_a_solver_that_reads_no_other(judge, tmp_path):
    Path("m.fzn.json").write_text(json_of(parse(TEAMS, "m.fzn")))
    only_json = 'case $1 in *.json) grep -q set_ne "$1" && echo =====UNSATISFIABLE=====;; *) exit 1;; esac\n'
    (tmp_path / "json.sh").write_text(only_json)
    [finding] = judge(Path("m.fzn.json"), "--flatzinc", "sh json.sh", status=1)["findings"]
    assert [each["id"] for each in json.loads(Path(finding["reproducer"]).read_text())["constraints"]] == [
        "set_ne"
    ]


def test_every_form_of_report_has_the_claims_and_the_users_text_stays_text(run, tmp_path):
    (tmp_path / "<b>.fzn").write_text(NONE)
    forms = ("--html", "r.html", "--junit", "r.xml", "--log", "log.txt")
    said = run("model", "<b>.fzn", "--flatzinc", wrong("ignores=set_subset"), *forms, status=1).stdout
    assert "broken at <b>.fzn, line 14" in said and "FAIL: 1 finding" in said
    page = (tmp_path / "r.html").read_text()
    assert "&lt;b&gt;.fzn, line 14" in page and "<b>.fzn" not in page
    failures = ElementTree.parse(tmp_path / "r.xml").iterfind(".//testcase[failure]")
    assert "solutions" in [each.get("name") for each in failures]
    assert "constraint set_subset(a, b);" in (tmp_path / "log.txt").read_text()


def test_a_large_model_shrinks_to_what_its_fault_needs(judge):
    [finding] = judge(large_model(1000), "--flatzinc", wrong("no-solution=set_ne,int_max"), status=1)[
        "findings"
    ]
    assert len(constraints_in(finding)) == 2


def test_the_unshrunk_finding_is_saved_first_and_ctrl_c_keeps_the_smallest_so_far(start, tmp_path):
    (tmp_path / "m.fzn").write_text(large_model(1000))
    process = start("model", "m.fzn", "--flatzinc", wrong("slow=set_ne"), "--json", "--log", "log.txt")
    wait_until(lambda: process.said("until it has shrunk"))
    [first] = (tmp_path / "setverify-findings").glob("*.fzn")
    assert len(constraints_in({"reproducer": first})) == 1000
    wait_until(lambda: (tmp_path / "log.txt").read_text().count("# started") > 14)
    process.send_signal(signal.SIGINT)
    [finding] = json.loads(process.ends_with(130))["findings"]
    assert (
        not finding["shrunk"]
        and 0 < len(constraints_in({"reproducer": tmp_path / finding["reproducer"]})) < 1000
    )
