"""DIMACS and SMT-LIB 2: the two oracles' encodings, as text."""

import json
from collections.abc import Iterator

from propagators.model import Instance
from verify.oracles.sat.encoding import Encoding
from verify.oracles.smt.encoding import Script


def heading(instance: Instance) -> Iterator[str]:
    """Lines for a comment. Names are quoted as JSON, so that none can end its line."""
    yield f"{instance.parts} on {instance.kind}s, written by setverify"
    yield from (f"X{i} is {json.dumps(var.name)}" for i, var in enumerate(instance.vars, 1) if var.name)


def dimacs(instance: Instance) -> Iterator[str]:
    encoding = Encoding(instance)
    yield from (f"c {line}" for line in heading(instance))
    yield "c `map L R V C`: literal L says that row R has at least C copies of the value V."
    yield "c `map L k K`: literal L says that k is at least K. Literal 1 is true; the rest are auxiliary."
    for i, row in enumerate(encoding.rows):
        name = f"X{i + 1}" if i < encoding.n else "union"
        for v, most in sorted(row.ub.counts().items()):
            for copies in range(max(row.lb.count(v), 1), most + 1):
                yield f"c map {encoding.has(i, v, copies)} {name} {v} {copies}"
    for k in range(encoding.k_low, encoding.k_top + 1) if instance.k else ():
        yield f"c map {encoding.k_at_least(k)} k {k}"
    yield f"p cnf {encoding.cnf.variables} {len(encoding.cnf.clauses)}"
    yield from (" ".join(map(str, (*clause, 0))) for clause in encoding.cnf.clauses)


def smtlib(instance: Instance) -> Iterator[str]:
    yield from (f"; {line}" for line in heading(instance))
    yield "; Xi_v is the number of copies of the value v in Xi. A count that is fixed appears as a numeral."
    yield from ("(set-info :smt-lib-version 2.6)", "(set-option :produce-models true)", "(set-logic QF_LIA)")
    yield from Script(instance).lines
    yield "(check-sat)"
