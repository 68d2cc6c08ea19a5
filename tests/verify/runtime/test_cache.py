"""Compiled code with no usable cache. A file stands where a folder should be, which stops even root."""

import os
import pty
import pwd
import shutil
import subprocess
import sys
import tempfile

import pytest

from propagators import InputError
from tests.support import ROOT, need_gecode
from verify.engine.subjects import gecode
from verify.runtime.cache import private_folder

TINY = """
from numba import njit
from verify.golfers.compiling import compiled_and_cached
one = njit(lambda: 1)
def two(): return one() + one()
two = compiled_and_cached(two, ())
print(two(), "loaded" if two.stats.cache_hits else "compiled")
"""
NO_ACCOUNT = "import os, pwd; del os.environ['HOME']; pwd.getpwuid = {}.__getitem__"
OURS = f"setverify-{os.geteuid()}"


@pytest.fixture
def homeless(tmp_path, monkeypatch):
    """Gives the folder for temporary files, which is the only one left to write to."""
    for name in ("home", "__pycache__"):
        (tmp_path / name).touch()
    (temporary := tmp_path / "tmp").mkdir()
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setattr(tempfile, "tempdir", None)
    for name in ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    return temporary


def tiny(folder, first="", stderr=subprocess.PIPE):
    script = folder / "tiny.py"
    if not script.exists():
        script.write_text(first + TINY)
    done = subprocess.run([sys.executable, script], cwd=folder, stdout=subprocess.PIPE, stderr=stderr)
    assert done.returncode == 0 and not done.stderr, done.stderr
    return done.stdout.decode().strip()


@pytest.mark.thorough
def test_golfers_works_in_a_read_only_install_with_no_home(run, tmp_path, homeless):
    shutil.copytree(ROOT / "verify", tmp_path / "site/verify", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "site/verify/golfers/__pycache__").touch()
    environment = os.environ | {"PYTHONPATH": f"{tmp_path / 'site'}{os.pathsep}{ROOT}"}
    done = run("golfers", "solve", 3, 5, 5, 26, "--heuristic", "static-week", env=environment)
    assert "solved: 44 fails" in done.stdout and not done.stderr
    assert list((homeless / OURS).rglob("kernel.search*"))


def test_a_user_with_no_account_gets_a_cache_and_no_folder_named_tilde(tmp_path, homeless):
    assert [tiny(tmp_path, NO_ACCOUNT), tiny(tmp_path)] == ["2 compiled", "2 loaded"]
    assert not (tmp_path / "~").exists()


def test_no_folder_at_all_is_needed(tmp_path, homeless):
    assert tiny(tmp_path, "import tempfile; tempfile.tempdir = 'home'") == "2 compiled"


@pytest.mark.parametrize("part", ["*.nbi", "*.nbc"])
@pytest.mark.thorough(keep_every=2)
def test_a_damaged_cache_is_made_anew(tmp_path, homeless, part):
    tiny(tmp_path)
    for file in homeless.rglob(part):
        file.write_bytes(file.read_bytes()[:30])
    assert [tiny(tmp_path), tiny(tmp_path)] == ["2 compiled", "2 loaded"]


def test_a_cache_that_takes_no_more_costs_only_time(tmp_path, homeless):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))"
    assert [tiny(tmp_path, full), tiny(tmp_path)] == ["2 compiled"] * 2


def test_a_terminal_is_told_once_of_compiling_and_not_of_loading(tmp_path, homeless):
    screen, terminal = pty.openpty()
    with open(screen, "rb") as shown, open(terminal, "wb", buffering=0) as marks:
        for _ in range(2):
            tiny(tmp_path, stderr=terminal)
            marks.write(b"end\n")
        assert [shown.readline().split()[0] for _ in range(3)] == [b"compiling", b"end", b"end"]


@pytest.mark.parametrize("trap", ["open to all", "link", "file", "another's"])
def test_a_temporary_folder_that_others_could_fill_is_not_used(homeless, monkeypatch, trap):
    taken = homeless / OURS
    if trap == "open to all":
        taken.mkdir()
        taken.chmod(0o777)
    elif trap == "link":
        taken.symlink_to(tempfile.mkdtemp())
    elif trap == "file":
        taken.touch(0o700)
    else:
        monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
        (taken := homeless / f"setverify-{os.geteuid()}").mkdir(0o700)
    folder = private_folder()
    assert folder.resolve() != taken.resolve() and folder.stat().st_mode & 0o777 == 0o700


@pytest.fixture
def source(tmp_path):
    need_gecode()
    (tmp_path / "seven.cpp").write_text("int main() { return 7; }")
    return tmp_path / "seven.cpp"


@pytest.mark.parametrize("has_account", [True, False])
def test_gecode_programs_are_built_once_with_no_home(source, homeless, monkeypatch, has_account):
    if not has_account:
        monkeypatch.delenv("HOME")
        monkeypatch.setattr(pwd, "getpwuid", {}.__getitem__)
    program = gecode.built(source)
    assert program.parent == homeless / OURS and subprocess.run([program]).returncode == 7
    first = program.stat().st_ino
    assert gecode.built(source).stat().st_ino == first


def test_gecode_prefers_the_users_cache_and_names_the_way_out(source, tmp_path, homeless, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "home"))
    with pytest.raises(InputError, match="set XDG_CACHE_HOME"):
        gecode.built(source)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    assert gecode.built(source).parent == tmp_path / "cache" / "setverify"
