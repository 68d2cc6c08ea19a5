import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import need
from verify.__main__ import COMMANDS

ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
# Each loads the script as the manual says, and prints the candidates for the line in $LINE.
SESSIONS = {
    "bash": """eval "$(_SETVERIFY_COMPLETE=source_bash setverify)"
        read -ra COMP_WORDS <<< "$LINE"; [[ $LINE == *" " ]] && COMP_WORDS+=("")
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _setverify_completion setverify; printf '%s\\n' "${COMPREPLY[@]}"
    """,
    "fish": '_SETVERIFY_COMPLETE=source_fish setverify | source; complete --do-complete "$LINE" | cut -f1',
    # Outside its line editor zsh cannot complete, so `_arguments` prints what it is offered.
    "zsh": """autoload -Uz compinit; compinit -D -u; eval "$(_SETVERIFY_COMPLETE=source_zsh setverify)"
        _arguments() { print -r -- "$1" | grep -oE '[( ]"[a-z-]+"' | cut -d'"' -f2 }
        words=("${(@s/ /)LINE}"); CURRENT=$#words; $_comps[setverify]
    """,
}


def completed(line, shell="bash", **more):
    environment = ENVIRONMENT | {"LINE": f"setverify {line}"} | more
    done = subprocess.run([shell, "-c", SESSIONS[shell]], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.split()), done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "candidates"),
    [
        ("", set(COMMANDS)),
        ("--", {"--version", "--help"}),
        ("bc s", {"sweep", "solve", "schema"}),
        ("bc sweep --sc", {"--scope", "--scheduler"}),
        ("bc --fa", {"--family"}),
        ("bc --constraint fc-disj", {"fc-disjoint", "fc-disjoint_reif", "fc-disjoint_imp"}),
        ("bc sweep --scope 2x2 --constraint set_union_", {"set_union_reif", "set_union_imp"}),
        ("bc audit --family pa", {"paper", "paper-reified"}),
        ("bc propagate --with ge", {"gecode", "gecode-gcc"}),
        ("bc compare reference de", {"decomposition"}),
        ("solver --kind ", {"set", "multiset"}),
        ("hardness --cn", {"--cnf"}),
        ("golfers t", {"table"}),
        ("bc propagate examples/", set()),  # The shell then completes a file's name.
    ],
)
def test_bash_completes(line, candidates):
    assert completed(line) == (candidates, "")


@pytest.mark.slow
@pytest.mark.parametrize("shell", ["zsh", "fish"])
def test_the_other_shells_complete(shell):
    need(shutil.which(shell), shell)
    assert completed("bc s", shell)[0] == {"sweep", "solve", "schema"}
    assert completed("bc audit --family pa", shell)[0] == {"paper", "paper-reified"}


@pytest.mark.slow
@pytest.mark.parametrize("line", ["", "bc audit --constraint "])
def test_completion_imports_nothing_heavy(line):
    candidates, log = completed(line, PYTHONPROFILEIMPORTTIME="1")
    imported = {each.rpartition("|")[2].strip() for each in log.splitlines()}
    assert candidates and "typer" in imported and not imported & {"numba", "numpy", "z3", "hypothesis"}
