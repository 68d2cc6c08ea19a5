"""The line protocol's templates build, pass an audit, and fail it once a fault is planted in them."""

import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import DISJOINT, EXAMPLES, need

pytestmark = pytest.mark.slow

GSON = Path("/usr/share/java/gson.jar")
DEBIAN_CRATES = Path("/usr/share/cargo/registry")


def build(*words, cwd):
    done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def cpp(folder):
    need(shutil.which("g++") and Path("/usr/include/nlohmann/json.hpp").exists(), "g++ and nlohmann/json")
    build("g++", "-std=c++17", "-Wall", "-Werror", "line_protocol.cpp", "-o", "disjoint", cwd=folder)
    return [folder / "disjoint"]


def java(folder):
    need(shutil.which("javac") and GSON.exists(), "javac and Gson")
    build("javac", "--release", "11", "-cp", GSON, "-d", "classes", "LineProtocol.java", cwd=folder)
    return ["java", "-cp", f"{GSON}:{folder / 'classes'}", "LineProtocol"]


def rust(folder):
    """Debian's copy of serde_json is used, so that the test needs no network."""
    need(shutil.which("cargo") and any(DEBIAN_CRATES.glob("serde_json-*")), "cargo and Debian's serde_json")
    sources = ['source.crates-io.replace-with="debian"', f'source.debian.directory="{DEBIAN_CRATES}"']
    options = [word for each in sources for word in ("--config", each)]
    build("cargo", "build", "--offline", "--target-dir", "target", *options, cwd=folder / "rust")
    return [folder / "rust" / "target" / "debug" / "disjoint"]


def node(folder):
    need(shutil.which("node"), "node")
    return ["node", folder / "line_protocol.js"]


@pytest.mark.parametrize(
    ("command_in", "source", "backtracking", "nothing"),
    [
        (cpp, "line_protocol.cpp", "trail.pop_back();", ""),
        (java, "LineProtocol.java", "trail.pop();", ""),
        (rust, "rust/src/main.rs", "drop(trail.pop())", "()"),
        (node, "line_protocol.js", "trail.pop();", ";"),
    ],
    ids=["cpp", "java", "rust", "node"],
)
def test_a_template_passes_until_it_forgets_to_backtrack(
    run, tmp_path, command_in, source, backtracking, nothing
):
    folder = tmp_path / "examples"
    shutil.copytree(EXAMPLES, folder, ignore=shutil.ignore_patterns("target", "Cargo.lock"))

    def audit(status):
        command = shlex.join(map(str, command_in(folder)))
        flags = ("--expect", "bc", "--require", "stateful", "--instances", 600, "--json")
        return run("bc", "--command", command, *DISJOINT, *flags, status=status).json["audits"][0]

    assert audit(0)["instances"] == 600
    text = (folder / source).read_text()
    assert text.count(backtracking) == 1
    (folder / source).write_text(text.replace(backtracking, nothing))
    assert [finding["property"] for finding in audit(1)["findings"]] == ["stateful"]
