"""Making a certificate."""

from propagators.model import Instance
from propagators.model.hull import hull_of
from verify.engine.judging.extras_check import refuse_if_refuted
from verify.oracles.counting import oracle as counting
from verify.oracles.sat.encoders import encoding_of
from verify.oracles.sat.oracle import supports
from verify.oracles.sat.solver import solver_for
from verify.proofs.certificates.checking import Certificate, CountingCertificate
from verify.runtime.budget import NEVER, Deadline


def certify(instance: Instance, deadline: Deadline = NEVER) -> Certificate | CountingCertificate:
    if not counting.takes(instance):
        return by_refutation(instance, deadline)
    _, evidence, result = counting.certified(instance, deadline)
    return CountingCertificate(instance, result, evidence)


def by_refutation(instance: Instance, deadline: Deadline = NEVER) -> Certificate:
    encoding = encoding_of(instance, deadline)
    solutions = supports(encoding, deadline)
    encoding = encoding_of(instance, deadline)  # The search may have added gates that a checker would lack.
    result = hull_of(instance, [solution.values for solution in solutions])
    refuse_if_refuted(instance, result, solutions, deadline)
    outside = encoding.outside(result)
    with solver_for([*encoding.cnf.clauses, outside], deadline, proof=True) as solver:
        if solver.model() is not None:
            raise AssertionError("the SAT oracle contradicts itself: a solution lies outside its result")
        proof = solver.proof()
    # Glucose does not always write the final empty clause.
    return Certificate(instance, result, solutions, proof if proof[-1:] == ["0"] else [*proof, "0"])
