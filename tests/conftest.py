import compileall
import gc
import json
import os
import signal
import subprocess
import sys
from collections import Counter
from functools import cache
from itertools import cycle

import pytest
from hypothesis import HealthCheck, settings

from tests.forking import Server
from tests.support import ROOT, Background, alive

settings.register_profile(
    "seeded", derandomize=True, max_examples=40, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("deep", max_examples=2000, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C. The commands that the tests interrupt must not inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


# Most of what the tests make dies without the collector, which would otherwise look at it again and again.
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()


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


def _environment():
    return {name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"}


@pytest.fixture(scope="session", autouse=True)
def usual_environment():
    return _environment()


@pytest.fixture(scope="session")
def server(usual_environment):
    return cache(lambda module, turn: Server(module, usual_environment))


@pytest.fixture
def run(tmp_path, server, usual_environment):
    """Run `python -m verify.NAME …` in a scratch folder, as a user would, and check its exit status.

    Two servers take turns, so that a test's runs differ in the hashes of their strings. A run with an
    environment of its own gets a new interpreter.
    """
    turns = cycle((0, 1))

    def run(name, *arguments, status=0, stdin=None, env=None):
        module, words = f"verify.{name}", list(map(str, arguments))
        options = {"cwd": tmp_path, "input": stdin, "timeout": 600}
        if env is None and _environment() == usual_environment:
            done = server(module, next(turns)).run(words, **options)
        else:
            command = [sys.executable, "-m", module, *words]
            done = subprocess.run(command, env=env, capture_output=True, text=True, **options)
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
