import json
import os
import pty
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

from propagators import InputError
from tests.support import EXAMPLES, need, unruly
from verify.runtime.files import write_whole

HOSTILE = '<img src=x onerror="document.title=1">[bold]\x1b[2J\u202e'
WEAK = ("--propagator", "decomposition", "--expect", "bc")


@pytest.fixture
def hostile(tmp_path):
    instance = json.loads((EXAMPLES / "hall.json").read_text())
    instance["vars"][0]["name"] = HOSTILE
    (tmp_path / "hostile.json").write_text(json.dumps(instance))
    return "hostile.json"


@pytest.fixture(scope="module")
def browser():
    need(shutil.which("chromium"), "Chromium")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)


def opened(browser, file, **options):
    page, requests = browser.new_page(**options), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(file.as_uri())
    assert requests == [file.as_uri()]
    return page


@pytest.mark.thorough(keep_every=2)
@pytest.mark.slow
def test_a_counterexample_is_a_picture_and_names_stay_text(run, tmp_path, browser, hostile):
    run("bc", "audit", hostile, *WEAK, "--html", "page.html", status=1)
    page = opened(browser, tmp_path / "page.html")
    assert page.locator("figcaption").all_inner_texts() == ["given", "came back", "right"]
    assert page.locator("td.wrong").count() == 1 and "✗" in page.locator("td.wrong").inner_text()
    assert "bc replay setverify-findings" in page.locator("article pre").last.inner_text()
    page.get_by_role("link").first.click()
    assert page.url.endswith("#fc-disjoint-set")

    run("bc", "audit", hostile, "--command", unruly("garbage", HOSTILE), "--html", "page.html", status=1)
    page = opened(browser, tmp_path / "page.html")
    assert "<img src=x" in page.inner_text("h1") and "last words \\x1b[31m<b>" in page.inner_text("article")
    assert page.locator("img, script, article pre b").count() == 0


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (("bc", "audit", "--constraint", "fc-partition", *WEAK, "--instances", 40), 1),
        (("bc", "sweep", "--constraint", "disjoint", "--scope", "2x2"), 0),
        (("hardness", "fc-intersect-ge", "--as-printed", "--formulas", 2), 1),
        (("claims", "footnote3", "thm5-step2", "--budget", 0), 3),
    ],
)
@pytest.mark.thorough(keep_every=4)
@pytest.mark.slow
def test_each_page_opens_on_its_verdict_and_fits_a_phone_in_light_and_dark(
    run, tmp_path, browser, arguments, status
):
    run(*arguments, "--html", "page.html", "--junit", "junit.xml", status=status)
    backgrounds = set()
    for scheme in ("light", "dark"):
        page = opened(
            browser, tmp_path / "page.html", viewport={"width": 360, "height": 700}, color_scheme=scheme
        )
        assert page.inner_text(".verdict").split()[1] == {0: "PASS", 1: "FAIL", 3: "UNDECIDED"}[status]
        assert page.locator(".matrix").first.bounding_box()["y"] < 600
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        backgrounds.add(page.evaluate("getComputedStyle(document.body).backgroundColor"))
    assert len(backgrounds) == 2
    suite = ElementTree.parse(tmp_path / "junit.xml").getroot()
    assert (int(suite.get("failures")) > 0, int(suite.get("errors")) > 0) == (status == 1, status == 3)
    assert int(suite.get("tests")) == len(suite.findall("*/testcase"))


@pytest.mark.slow
def test_the_cross_in_a_wrong_cell_covers_no_digit(run, tmp_path, browser):
    variables = [{"ub": [1] * 120, "card": [10, 110]}]
    instance = {"constraint": "fc-disjoint", "kind": "multiset", "vars": variables}
    (tmp_path / "wide.json").write_text(json.dumps(instance))
    (tmp_path / "idle.py").write_text("def idle(instance):\n    return instance.bounds\n")
    run(
        "bc",
        "audit",
        "wide.json",
        "--with",
        "idle.py:idle",
        "--expect",
        "bc",
        "--html",
        "page.html",
        status=1,
    )
    gap = """cell => {
        const digits = document.createRange();
        digits.selectNode(cell.firstChild);
        return cell.lastChild.getBoundingClientRect().left - digits.getBoundingClientRect().right;
    }"""
    cell = opened(browser, tmp_path / "page.html").locator("td.wrong").first
    assert cell.inner_text()[0].isdigit() and cell.evaluate(gap) >= 0


@pytest.mark.parametrize(
    ("words", "status"),
    [
        (("bc", "replay", EXAMPLES / "finding.json", "--with", "decomposition"), 1),
        (
            ("bc", "compare", "reference", "decomposition", "--constraint", "ne-disjoint", "--instances", 40),
            0,
        ),
        (("golfers", "table", "--budget", 0), 3),
    ],
    ids=["replay", "compare", "golfers"],
)
@pytest.mark.slow
def test_every_command_with_a_table_of_verdicts_writes_html_and_junit(run, tmp_path, words, status):
    run(*words, "--html", "page.html", "--junit", "junit.xml", status=status)
    assert {0: "PASS", 1: "FAIL", 3: "UNDECIDED"}[status] in (tmp_path / "page.html").read_text()
    suite = ElementTree.parse(tmp_path / "junit.xml").getroot()
    assert suite.findall("*/testcase") and not suite.findall("*/testcase[@name='verdict']")
    assert (int(suite.get("failures")) > 0, int(suite.get("errors")) > 0) == (status == 1, status == 3)


@pytest.mark.slow
def test_names_stay_text_in_the_terminal_and_in_junit(run, tmp_path, hostile):
    text = run("bc", "propagate", hostile).stdout
    assert "[bold]\\x1b[2J\\u202e" in text and "\x1b" not in text
    run("bc", "audit", hostile, "--command", unruly("garbage", HOSTILE), "--junit", "junit.xml", status=1)
    assert (
        "last words \\x1b[31m<b>" in ElementTree.parse(tmp_path / "junit.xml").find("*/testcase/failure").text
    )


@pytest.mark.slow
def test_junit_is_never_green_when_nothing_was_judged(run, tmp_path):
    subject = f"{EXAMPLES / 'my_propagator.py'}:disjoint"
    run("bc", "--with", subject, "--constraint", "distinct", "--junit", "junit.xml", status=3)
    assert ElementTree.parse(tmp_path / "junit.xml").getroot().get("errors") == "1"


@pytest.mark.parametrize(("no_color", "lively"), [("", True), ("1", False)])
@pytest.mark.slow
def test_colour_and_progress_appear_only_on_a_terminal(run, tmp_path, no_color, lively):
    flags = ["--constraint", "disjoint", "--instances", "20"]
    piped = run("bc", *flags, env=os.environ | {"FORCE_COLOR": "1"})
    assert "\x1b" not in piped.stdout and not piped.stderr
    ours, theirs = pty.openpty()
    environment = os.environ | {"NO_COLOR": no_color, "TERM": "xterm"}
    audit = subprocess.Popen(
        [sys.executable, "-m", "verify.bc", *flags], stdout=theirs, stderr=theirs, env=environment
    )
    os.close(theirs)
    screen = b""
    while b"cross-checked" not in screen:
        screen += os.read(ours, 65536)
    assert audit.wait() == 0
    os.close(ours)
    assert (b"\x1b[" in screen, b"auditing" in screen) == (lively, lively)


def test_a_file_is_replaced_whole_or_not_at_all(tmp_path, monkeypatch):
    file, link = tmp_path / "report.html", tmp_path / "link"
    file.write_text("old")
    file.chmod(0o640)
    link.symlink_to(file)
    write_whole(link, "new")
    assert link.is_symlink() and file.stat().st_mode & 0o777 == 0o640

    def disk_full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", disk_full)
    with pytest.raises(InputError, match="No space left"):
        write_whole(file, "newer")
    assert file.read_text() == "new" and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_is_no_finding_and_the_files_are_still_written(tmp_path, flags):
    reader, writer = os.pipe()
    os.close(reader)
    command = [
        sys.executable,
        "-m",
        "verify.bc",
        "audit",
        EXAMPLES / "hall.json",
        "--html",
        "page.html",
        *flags,
    ]
    done = subprocess.run(command, cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
    assert "PASS" in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("list >/dev/full", 2, "No space left"),
        ("list >&- 2>&-", 0, ""),
        ("propagate - <&-", 2, "no instance"),
    ],
)
def test_a_full_disk_or_a_closed_stream_gives_no_traceback(words, status, message):
    done = subprocess.run(
        f"'{sys.executable}' -m verify.bc {words}", shell=True, capture_output=True, text=True
    )
    assert done.returncode == status
    assert message in done.stderr and "Traceback" not in done.stderr
