"""A user's module with the name of one of ours is run, or the command stops. Ours never stands in for it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import DISJOINT

ALWAYS_FAILS = "def propagate(instance):\n    return {'status': 'failed'}\n"
SCRIPT, MODULE = [Path(sys.executable).with_name("setverify"), "bc"], [sys.executable, "-m", "verify.bc"]


def ran(folder, files, command, **environment):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)


def audited(folder, files, subject, start=SCRIPT, **environment):
    done = ran(
        folder, files, [*start, "--propagator", subject, *DISJOINT, "--instances", "20"], **environment
    )
    assert "Traceback" not in done.stderr
    return done


def assert_theirs_was_judged(done):
    assert done.returncode == 1 and "failed, though there is a solution" in done.stdout, done.stderr


@pytest.mark.parametrize(
    ("files", "subject"),
    [
        *(
            ({f"{name}.py": ALWAYS_FAILS}, f"{name}:propagate")
            for name in ("propagators", "reductions", "verify")
        ),
        ({"json.py": ALWAYS_FAILS}, "json:propagate"),
        ({"propagators.py": ALWAYS_FAILS}, "propagators.py:propagate"),
        ({"propagators/__init__.py": ALWAYS_FAILS}, "propagators:propagate"),
        ({"propagators/reference.py": ALWAYS_FAILS}, "propagators.reference:propagate"),
        (
            {"propagators/__init__.py": "", "propagators/reference.py": ALWAYS_FAILS},
            "propagators.reference:propagate",
        ),
        ({"propagators.py": ALWAYS_FAILS, "a.py": "from propagators import propagate"}, "a:propagate"),
        ({"s/propagators.py": ALWAYS_FAILS, "s/a.py": "from propagators import *"}, "s/a.py:propagate"),
        (
            {
                "propagators.py": ALWAYS_FAILS,
                "late.py": "def f(i):\n    import propagators\n    return propagators.propagate(i)",
            },
            "late.py:f",
        ),
    ],
    ids=lambda each: each if isinstance(each, str) else "+".join(each),
)
@pytest.mark.thorough(keep_every=3)
def test_their_module_is_the_one_judged(tmp_path, files, subject):
    assert_theirs_was_judged(audited(tmp_path, files, subject))


def test_so_it_is_under_python_dash_m_and_on_the_python_path(tmp_path):
    files, subject = {"propagators.py": ALWAYS_FAILS}, "propagators:propagate"
    assert_theirs_was_judged(audited(tmp_path, files, subject, MODULE))
    (elsewhere := tmp_path / "elsewhere").mkdir()
    assert_theirs_was_judged(audited(elsewhere, {}, subject, PYTHONPATH=str(tmp_path)))


def test_our_own_subjects_are_not_replaced_by_theirs(tmp_path):
    assert audited(tmp_path, {"propagators.py": ALWAYS_FAILS}, "reference", MODULE).returncode == 0


def test_an_adapter_that_needs_both_is_told_the_way_out(tmp_path):
    files = {"propagators.py": ALWAYS_FAILS, "a.py": "from propagators import Result, propagate"}
    done = audited(tmp_path, files, "a.py:propagate")
    assert done.returncode == 2 and "rename yours" in done.stderr


def test_a_package_that_defines_nothing_does_not_hide_our_names(tmp_path):
    files = {"t/propagators/__init__.py": '"""Tests."""', "t/a.py": "from propagators import propagate"}
    assert audited(tmp_path, files, "t/a.py:propagate").returncode == 0


def test_a_test_suite_beside_their_module_is_told_the_way_out(tmp_path):
    files = {"propagators.py": ALWAYS_FAILS, "test_it.py": "from verify.testing import assert_sound"}
    done = ran(tmp_path, files, [sys.executable, "-m", "pytest", "-q"])
    assert done.returncode == 2 and "hides setverify's package" in done.stdout


def test_an_edit_is_seen_though_the_file_keeps_its_size_and_time(tmp_path):
    right = "from propagators import propagate".ljust(len(ALWAYS_FAILS))
    (tmp_path / "mine.py").write_text(right)
    os.utime(tmp_path / "mine.py", (1, 1))
    assert audited(tmp_path, {}, "mine:propagate").returncode == 0
    (tmp_path / "mine.py").write_text(ALWAYS_FAILS)
    os.utime(tmp_path / "mine.py", (1, 1))
    assert_theirs_was_judged(audited(tmp_path, {}, "mine:propagate"))
