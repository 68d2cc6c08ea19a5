"""Logic. A connective whose last argument is its truth is reified already, and has an `_imp` of its own."""

from functools import reduce
from operator import ne

from propagators.formulas import all_of, any_of, with_formula
from propagators.library import FLATZINC, MINIZINC
from propagators.model import BoolVar, IntVar
from propagators.model.catalogue import built_in
from propagators.model.terms import FALSE


@built_in(FLATZINC)
@with_formula(lambda a, n: (a & (n == 1)) | (~a & (n == 0)))
def bool2int(a: BoolVar, n: IntVar) -> bool:
    """n = 1 if a is true, and otherwise n = 0"""
    return int(a) == n


@built_in(FLATZINC)
@with_formula(lambda a, b: a == b)
def bool_eq(a: BoolVar, b: BoolVar) -> bool:
    """a = b"""
    return a == b


@built_in(FLATZINC)
@with_formula(lambda a, b: a == ~b)
def bool_not(a: BoolVar, b: BoolVar) -> bool:
    """a ≠ b"""
    return a != b


@built_in(FLATZINC)
@with_formula(lambda a, b: a.implies(b))
def bool_le(a: BoolVar, b: BoolVar) -> bool:
    """a ≤ b, where false < true"""
    return a <= b


@built_in(FLATZINC)
@with_formula(lambda a, b: ~a & b)
def bool_lt(a: BoolVar, b: BoolVar) -> bool:
    """a < b, where false < true"""
    return a < b


@built_in(MINIZINC)
@with_formula(lambda a, b: a & b)
def bool_both(a: BoolVar, b: BoolVar) -> bool:
    """a ∧ b, which is bool_and with two arguments"""
    return a and b


@built_in(MINIZINC)
@with_formula(lambda a, b: a | b)
def bool_either(a: BoolVar, b: BoolVar) -> bool:
    """a ∨ b, which is bool_or with two arguments"""
    return a or b


@built_in(FLATZINC)
@with_formula(lambda bs, negated: all_of(negated).implies(any_of(bs)))
def bool_clause(bs: list[BoolVar], negated: list[BoolVar]) -> bool:
    """one of bs is true, or one of negated is false"""
    return True in bs or False in negated


@built_in(FLATZINC)
@with_formula(lambda bs: reduce(ne, bs, FALSE))
def array_bool_xor(bs: list[BoolVar]) -> bool:
    """an odd number of bs are true"""
    return bs.count(True) % 2 == 1


@built_in(FLATZINC, is_reified=True)
@with_formula(lambda a, b, r: r == (a & b))
def bool_and(a: BoolVar, b: BoolVar, r: BoolVar) -> bool:
    """r ↔ a ∧ b"""
    return r == (a and b)


@built_in(MINIZINC, is_reified=True)
@with_formula(lambda a, b, r: r.implies(a & b))
def bool_and_imp(a: BoolVar, b: BoolVar, r: BoolVar) -> bool:
    """r → a ∧ b"""
    return not r or (a and b)


@built_in(FLATZINC, is_reified=True)
@with_formula(lambda a, b, r: r == (a | b))
def bool_or(a: BoolVar, b: BoolVar, r: BoolVar) -> bool:
    """r ↔ a ∨ b"""
    return r == (a or b)


@built_in(MINIZINC, is_reified=True)
@with_formula(lambda a, b, r: r.implies(a | b))
def bool_or_imp(a: BoolVar, b: BoolVar, r: BoolVar) -> bool:
    """r → a ∨ b"""
    return not r or (a or b)


@built_in(FLATZINC, is_reified=True)
@with_formula(lambda a, b, r: r == (a == ~b))
def bool_xor(a: BoolVar, b: BoolVar, r: BoolVar) -> bool:
    """r ↔ a ≠ b"""
    return r == (a != b)


@built_in(MINIZINC, is_reified=True)
@with_formula(lambda a, b, r: r.implies(a == ~b))
def bool_xor_imp(a: BoolVar, b: BoolVar, r: BoolVar) -> bool:
    """r → a ≠ b"""
    return not r or (a != b)


@built_in(FLATZINC, is_reified=True)
@with_formula(lambda bs, r: r == all_of(bs))
def array_bool_and(bs: list[BoolVar], r: BoolVar) -> bool:
    """r ↔ all of bs are true"""
    return r == all(bs)


@built_in(MINIZINC, is_reified=True)
@with_formula(lambda bs, r: r.implies(all_of(bs)))
def array_bool_and_imp(bs: list[BoolVar], r: BoolVar) -> bool:
    """r → all of bs are true"""
    return not r or all(bs)


@built_in(FLATZINC, is_reified=True)
@with_formula(lambda bs, r: r == any_of(bs))
def array_bool_or(bs: list[BoolVar], r: BoolVar) -> bool:
    """r ↔ one of bs is true"""
    return r == any(bs)


@built_in(MINIZINC, is_reified=True)
@with_formula(lambda bs, r: r.implies(any_of(bs)))
def array_bool_or_imp(bs: list[BoolVar], r: BoolVar) -> bool:
    """r → one of bs is true"""
    return not r or any(bs)
