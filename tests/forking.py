"""Running a command in a fork of a process that has imported it, since the imports outlast most tests.

A fork has its own folder, streams, signals and exit, and has imported only what the command itself imports.
"""

import gc
import json
import os
import runpy
import signal
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from select import select

STREAMS = ("stdin", "stdout", "stderr")


class Server:
    """It runs `python -m MODULE …`, one command at a time, and ends when this process does."""

    def __init__(self, module, environment):
        command = [sys.executable, "-P", __file__, module]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
        self.process = subprocess.Popen(command, cwd="/", env=environment, **pipes)

    def run(self, words, cwd, input, timeout):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "stdin").write_text(input or "")
            self.process.stdin.write(json.dumps([words, str(cwd), folder]).encode() + b"\n")
            fork, ended = int(self.process.stdout.readline()), False
            try:
                ended = select([self.process.stdout], [], [], timeout)[0]
            finally:
                if not ended:
                    os.kill(fork, signal.SIGKILL)
                status = int(self.process.stdout.readline())
            if not ended:
                raise subprocess.TimeoutExpired(words, timeout)
            output = (Path(folder, name).read_text() for name in STREAMS[1:])
            return subprocess.CompletedProcess(words, status, *output)


def _serve():
    """For each request, print the fork's id and then its status. Only a fork returns, with its request."""
    for line in sys.stdin:
        if not (fork := os.fork()):
            return json.loads(line)
        print(fork, flush=True)
        print(os.waitstatus_to_exitcode(os.waitpid(fork, 0)[1]), flush=True)
    os._exit(0)


def _parse_an_option():
    """Typer imports much more when it first does so."""
    import typer

    def command(number: int = 0): ...

    (app := typer.Typer()).command()(command)
    app(["--number", "1"], prog_name="command", standalone_mode=False)


def _main(module):
    # This is what `verify.runtime.startup` sees under `python -m`.
    sys.argv, sys.orig_argv = ["-m"], [sys.executable, "-m", module]
    sys.path.insert(0, os.getcwd())
    import_module(f"{module}.__main__")
    del sys.modules[f"{module}.__main__"]
    _parse_an_option()
    gc.freeze()  # Or each fork's collector would copy every page.
    sys.argv[1:], cwd, folder = _serve()
    os.chdir(cwd)
    for number, name in enumerate(STREAMS):
        with open(Path(folder, name), "wb" if number else "rb") as file:
            os.dup2(file.fileno(), number)
    runpy.run_module(module, run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    _main(sys.argv[1])
