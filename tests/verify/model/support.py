"""What the tests of `setverify model` share."""

import shlex
import shutil
from pathlib import Path

from tests.support import need

TEAMS = """\
var set of 1..4: a :: output_var;
var set of 1..4: b :: output_var;
var set of 1..4: both :: var_is_introduced :: is_defined_var;
var 0..4: x :: output_var;
var 0..4: y;
constraint set_card(a, 2);
constraint set_card(b, y);
constraint int_le(2, y);
constraint set_intersect(a, b, both) :: defines_var(both);
constraint set_card(both, x);
constraint int_lt(x, 2);
constraint set_ne(a, b);
constraint set_in(1, a);
solve :: set_search([a, b], input_order, indomain_min, complete) satisfy;
"""
BEST = TEAMS.replace("satisfy", "minimize x")
NONE = TEAMS.replace("solve", "constraint set_subset(a, b);\nsolve")


def wrong(fault):
    """The command line of Gecode with a planted fault."""
    need(shutil.which("fzn-gecode"), "fzn-gecode")
    return shlex.join(["sh", str(Path(__file__).with_name("wrong_solver.sh")), fault])


def constraints_in(finding):
    return [
        line for line in Path(finding["reproducer"]).read_text().splitlines() if line.startswith("constraint")
    ]


def need_minizinc():
    need(shutil.which("minizinc") and shutil.which("fzn-gecode"), "MiniZinc and fzn-gecode")
