"""The manual's examples run: `python` blocks as doctests or scripts, and `console` blocks in a shell."""

import doctest
import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from propagators.model.catalogue import CONSTRAINTS, LIBRARY
from tests.support import EXAMPLES, ROOT, need, need_gecode
from verify.__main__ import COMMANDS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def blocks(language):
    found = [
        (page.name, text)
        for page in PAGES
        for text in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)
    ]
    return pytest.mark.parametrize("text", [text for _, text in found], ids=[name for name, _ in found])


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "examples")


def shell(command):
    return subprocess.run(command, shell=True, env=ENVIRONMENT, capture_output=True, text=True)


@blocks("python")
@pytest.mark.slow
def test_python_examples(checkout, text):
    if ">>>" in text:
        example = doctest.DocTestParser().get_doctest(text, {}, "example", None, 0)
        assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0
    else:
        Path("examples/test_block.py").write_text(text)
        done = shell("python -m pytest examples/test_block.py")
        assert done.returncode == 0, done.stdout


@blocks("console")
@pytest.mark.slow
def test_console_examples(checkout, text):
    if "--propagator gecode" in text:
        need_gecode()
    if "setverify solver" in text or "setverify model" in text:
        need(shutil.which("minizinc") and shutil.which("fzn-gecode"), "MiniZinc and fzn-gecode")
    if "node " in text:
        need(shutil.which("node"), "node")
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        done = shell(command)
        assert done.returncode == (1 if "FAIL" in shown else 2 if shown.startswith("error") else 0), (
            done.stderr
        )
        output = done.stdout or done.stderr
        assert doctest.OutputChecker().check_output(shown or "...", output, doctest.ELLIPSIS), output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_lists_every_page(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / (file or page.name)
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], (
                file
            )
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text()


def test_the_architecture_page_names_every_package_and_no_path_that_is_gone():
    text = (ROOT / "docs" / "architecture.md").read_text()
    packages = [
        path.parent
        for top in ("propagators", "reductions", "verify")
        for path in (ROOT / top).rglob("__init__.py")
    ]
    assert all(f"`{package.relative_to(ROOT)}/`" in text for package in packages)
    assert all(
        (ROOT / path).exists()
        for path in re.findall(r"`((?:propagators|reductions|verify|tests)/[\w/.]*)`", text)
    )


def test_the_api_page_names_all_that_is_public():
    text = (ROOT / "docs" / "api.md").read_text()
    for module in map(
        importlib.import_module,
        ("propagators", "propagators.formulas", "reductions", "verify.oracles", "verify.testing"),
    ):
        assert [name for name in module.__all__ if not re.search(rf"`{name}\b", text)] == []


@pytest.mark.parametrize("name", ["", *COMMANDS])
@pytest.mark.slow
def test_every_help_has_an_example_and_there_is_a_version(run, name):
    text = shell(f"setverify {name} --help").stdout
    commands = re.findall(r"^  (\w+)  ", text.partition("Commands:")[2], re.M) if name else []
    for each in (text, *(run(name, command, "--help").stdout for command in commands)):
        assert re.search(rf"Example:\s+setverify {name}", each)
    assert re.fullmatch(r"setverify \d+\.\d+\.\d+\n", shell(f"setverify {name} --version").stdout)


def test_the_librarys_page_and_the_readme_agree_with_the_catalogue():
    text, readme = (ROOT / "docs" / "library.md").read_text(), PAGES[0].read_text()
    assert [name for name in LIBRARY if f"`{name}`" not in text] == []
    assert f"{len(CONSTRAINTS) + len(LIBRARY)} constraints built in" in readme


def test_the_readme_counts_the_causes_that_the_manual_lists():
    rows = [line for line in (ROOT / "docs" / "solvers.md").read_text().splitlines() if "/faults/" in line]
    readme = " ".join(PAGES[0].read_text().split())
    assert f"[{len(rows)} faults]" in readme
    assert f"reports of {sum(not row.endswith('| |') for row in rows)} of them" in readme


@pytest.mark.slow
def test_the_example_test_suite_passes(checkout):
    assert shell("python -m pytest examples").returncode == 0
