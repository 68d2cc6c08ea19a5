"""Runs on Dask, with a scheduler and workers that each test starts on this machine."""

import json
import signal
import socket
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import psutil
import pytest

from tests.support import DISJOINT, EXAMPLES, HASTY, alive, awkward, need, wait_until
from tests.verify.engine.sweep.test_sweep import LONG, assert_whole, chunks_done

pytestmark = pytest.mark.slow


@pytest.fixture
def cluster(tmp_path, request):
    """The address, and the processes. The parameter lists each worker's threads."""
    need(find_spec("distributed"), "Dask")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, dask = f"tcp://127.0.0.1:{port}", Path(sys.executable).with_name("dask")
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    threads = getattr(request, "param", ["1"])
    commands = [
        ["scheduler", "--port", str(port)],
        *(["worker", address, "--no-nanny", "--nthreads", each] for each in threads),
    ]
    processes = [
        psutil.Popen([dask, *words, *local], cwd=tmp_path, stderr=subprocess.DEVNULL) for words in commands
    ]
    try:
        from distributed import Client

        with Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(len(threads), timeout=60)
        yield address, processes
    finally:
        for process in alive(processes):
            process.kill()
            process.wait()


def subjects_of(worker):
    return [child for child in alive(worker.children()) if "verify.engine.subjects.worker" in child.cmdline()]


@pytest.mark.parametrize("cluster", [["1", "1"]], indirect=True)
@pytest.mark.thorough(keep_every=2)
def test_a_cluster_gives_the_same_result_though_a_worker_is_killed(run, start, tmp_path, cluster):
    address, (scheduler, worker, _) = cluster
    flags = ["--with", "decomposition", "--constraint", "ne-disjoint", "--expect", "bc", "--instances", 100]
    remote = run("bc", *flags, "--json", "--scheduler", address, status=1)
    assert remote.json == run("bc", *flags, "--json", status=1).json

    def under_way(folder):
        running = start("bc", *LONG, "--scheduler", address, "--resume", folder)
        wait_until(lambda: chunks_done(tmp_path / folder) > 6)
        assert running.poll() is None
        return running

    running = under_way("first")
    worker.kill()
    assert_whole(json.loads(running.ends_with(0)))
    running = under_way("second")
    scheduler.kill()
    running.ends_with(3)


@pytest.mark.thorough(keep_every=2)
def test_a_users_predicate_runs_on_a_cluster(run, cluster):
    mine = EXAMPLES / "my_constraint.py"
    for command in (["audit", "--instances", 60], ["sweep", "--scope", "1x2"]):
        flags = [*command, "--constraint", f"{mine}:least", "--with", f"{mine}:hasty", "--json"]
        remote = run("bc", *flags, "--scheduler", cluster[0], status=1)
        assert remote.json == run("bc", *flags, status=1).json


@pytest.mark.thorough(keep_every=2)
def test_a_killed_client_leaves_no_stale_code_and_no_subject(run, start, tmp_path, cluster):
    address, (_, worker) = cluster
    flags = ["--propagator", "mine.py:propagate", *DISJOINT, "--scheduler", address]
    (tmp_path / "mine.py").write_text("from propagators import propagate\n")
    running = start("bc", *flags, "--budget", 600)
    wait_until(lambda: subjects_of(worker))
    running.kill()
    (tmp_path / "mine.py").write_text("def propagate(instance):\n    return {'status': 'failed'}\n")
    assert "not sound" in run("bc", *flags, "--instances", 40, status=1).stdout
    wait_until(lambda: not subjects_of(worker))


@pytest.mark.parametrize("cluster", [["1"], ["2"]], indirect=True)
@pytest.mark.thorough(keep_every=4)
def test_two_runs_share_no_subject_and_ctrl_c_leaves_none(run, start, cluster):
    address, (_, worker) = cluster
    flags = ["--propagator", awkward("Stacked"), *DISJOINT, "--scheduler", address, "--json"]
    longer = start("bc", *flags, "--budget", 600)
    its_own = wait_until(lambda: subjects_of(worker))
    run("bc", *flags, "--instances", 60)
    assert alive(its_own) == its_own
    longer.send_signal(signal.SIGINT)
    [audit] = json.loads(longer.ends_with(130))["audits"]
    assert audit["instances"] and not audit["findings"] and not audit["unresponsive"]
    wait_until(lambda: not subjects_of(worker))


@pytest.mark.thorough
def test_the_budget_holds_and_findings_stay_when_the_last_worker_is_gone(start, tmp_path, cluster):
    address, (_, worker) = cluster
    running = start("bc", "--propagator", HASTY, *DISJOINT, "--scheduler", address, "--budget", 15)
    wait_until(lambda: running.said("found: "))
    worker.kill()
    assert "not sound" in running.ends_with(1)
    assert "UNDECIDED" in start("bc", *DISJOINT, "--scheduler", address, "--budget", 2).ends_with(3)
