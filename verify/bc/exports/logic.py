"""DIMACS and SMT-LIB 2: the two oracles' encodings, as text."""

import json
from collections.abc import Iterator

from propagators.model import Instance, IntDomain
from verify.engine.judging.formula_check import users_formula
from verify.oracles.sat import compiling as sat
from verify.oracles.sat.clauses import TRUE
from verify.oracles.sat.encoding import Encoding, encoding_of
from verify.oracles.smt import compiling as smt
from verify.oracles.smt.encoding import Script


def heading(instance: Instance) -> Iterator[str]:
    """Lines for a comment. Names are quoted as JSON, so that none can end its line."""
    name = instance.constraint.name
    yield f"{name if name.isprintable() else json.dumps(name)} on {instance.kind}s, written by setverify"
    if trusted := users_formula(instance):
        yield f"This states {trusted if trusted.isprintable() else json.dumps(trusted)}."
    yield from (f"X{i} is {json.dumps(var.name)}" for i, var in enumerate(instance.vars, 1) if var.name)


def dimacs(instance: Instance) -> Iterator[str]:
    encoding = encoding_of(instance)
    yield from (f"c {line}" for line in heading(instance))
    yield "c `map L R V C`: literal L says that row R has at least C copies of the value V."
    yield from _paper_map(encoding) if isinstance(encoding, Encoding) else _general_map(encoding)
    yield f"p cnf {encoding.cnf.variables} {len(encoding.cnf.clauses)}"
    yield from (" ".join(map(str, (*clause, 0))) for clause in encoding.cnf.clauses)


def _general_map(encoding: sat.Compiled) -> Iterator[str]:
    yield "c `map L R N`: literal L says that the integer in row R is at least N."
    yield "c Literal 1 is true; the rest are auxiliary."
    for row, var in enumerate(encoding.instance.vars, 1):
        if isinstance(var, IntDomain):
            yield f"c map {TRUE} X{row} {var.low}"
        else:
            yield from (f"c map {TRUE} X{row} {v} {copies}" for v, copies in sorted(var.lb.counts().items()))
    for each in encoding.formula.unknowns:
        name = f"X{each.row + 1}" if each.cell is None else f"X{each.row + 1} {each.cell}"
        yield from (f"c map {encoding.number(each).at_least(v)} {name} {v}" for v in each.values[1:])


def _paper_map(encoding: Encoding) -> Iterator[str]:
    yield "c `map L k K`: literal L says that k is at least K. Literal 1 is true; the rest are auxiliary."
    for i, row in enumerate(encoding.rows):
        name = f"X{i + 1}" if i < encoding.n else "union"
        for v, most in sorted(row.ub.counts().items()):
            for copies in range(max(row.lb.count(v), 1), most + 1):
                yield f"c map {encoding.has(i, v, copies)} {name} {v} {copies}"
    for k in range(encoding.k_low, encoding.k_top + 1) if encoding.instance.k else ():
        yield f"c map {encoding.k_at_least(k)} k {k}"


def smtlib(instance: Instance) -> Iterator[str]:
    yield from (f"; {line}" for line in heading(instance))
    yield "; Xi_v is the number of copies of the value v in Xi. A count that is fixed appears as a numeral."
    if instance.args is not None:
        yield "; An integer or a Boolean that is not fixed is Xi itself."
    yield from ("(set-info :smt-lib-version 2.6)", "(set-option :produce-models true)", "(set-logic QF_LIA)")
    yield from (Script(instance) if instance.args is None else smt.Compiled(instance)).lines
    yield "(check-sat)"
