import compileall
import json
import signal
import subprocess
import sys
from collections import Counter

import pytest
from hypothesis import HealthCheck, settings

from tests.support import ROOT, Background, alive

settings.register_profile(
    "seeded", derandomize=True, max_examples=40, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("deep", max_examples=2000, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C. The commands that the tests interrupt must not inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)  # It must come before `-m` selects by the marks.
def pytest_collection_modifyitems(items):
    seen = Counter()
    for item in items:
        name = item.nodeid.partition("[")[0]
        if mark := item.get_closest_marker("thorough"):
            stride = mark.kwargs.get("keep_every")
            if not stride or seen[name] % stride:
                item.add_marker(pytest.mark.slow)
        seen[name] += 1


def pytest_sessionstart(session):
    """The tests start hundreds of commands, and each would compile our code where Python keeps no cache."""
    if not hasattr(session.config, "workerinput"):
        for package in ("propagators", "reductions", "verify", "tests"):
            compileall.compile_dir(ROOT / package, quiet=1)


@pytest.fixture
def run(tmp_path):
    """Run `python -m verify.NAME …` in a scratch folder, as a user would, and check its exit status."""

    def run(name, *arguments, status=0, stdin=None, env=None):
        command = [sys.executable, "-m", f"verify.{name}", *map(str, arguments)]
        done = subprocess.run(
            command, cwd=tmp_path, input=stdin, env=env, capture_output=True, text=True, timeout=600
        )
        assert done.returncode == status, done.stdout[-3000:] + done.stderr[-3000:]
        assert "Traceback" not in done.stderr
        if "--json" in arguments and status != 2:
            done.lines = [json.loads(line) for line in done.stdout.splitlines()]
            done.json = done.lines[0]
        return done

    return run


@pytest.fixture
def start(tmp_path):
    """Start `python -m verify.NAME …` in the background. What it prints goes to files, to be watched."""
    started = []

    def start(name, *arguments):
        started.append(Background(tmp_path, len(started), [f"verify.{name}", *map(str, arguments)]))
        return started[-1]

    yield start
    for each in alive(started):
        each.kill()
        each.wait()
