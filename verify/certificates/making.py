"""Making a certificate."""

from propagators.model import Instance
from verify.budget import NEVER, Deadline
from verify.certificates.checking import Certificate
from verify.oracles.enumeration import hull_of
from verify.oracles.sat.encoding import Encoding
from verify.oracles.sat.oracle import supports
from verify.oracles.sat.solver import solver_for


def certify(instance: Instance, deadline: Deadline = NEVER) -> Certificate:
    encoding = Encoding(instance, deadline)
    solutions = supports(encoding, deadline)
    result = hull_of(instance, [solution.values for solution in solutions])
    with solver_for([*encoding.cnf.clauses, encoding.outside(result)], deadline, proof=True) as solver:
        if solver.model() is not None:
            raise AssertionError("the SAT oracle contradicts itself: a solution lies outside its result")
        proof = solver.proof()
    # Glucose does not always write the final empty clause.
    return Certificate(instance, result, solutions, proof if proof[-1:] == ["0"] else [*proof, "0"])
