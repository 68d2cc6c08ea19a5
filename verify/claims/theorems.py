"""The paper's numbered results, with the steps of their proofs that do not hold to the letter."""

from propagators.model import KINDS
from verify.claims import printed, supports
from verify.claims.algorithms import printed_is_bc, reference_is_bc, views_correspond
from verify.claims.claim import Claim, check
from verify.claims.decompositions import decomposes
from verify.claims.evidence import Check, Topic
from verify.claims.hardness import fixed_sets_force_a_literal, keeps_the_answer

LITERALLY = frozenset[str]()
CHARITABLY = frozenset({"no variable", "dummy"})
_TIME = "The running time is not checked."
_COMMON_SIZE = "Read with c and k as part of the input."
_FC_PARTITION = check(printed_is_bc, Topic("fc-partition"), printed.bc_sets, CHARITABLY - {"dummy"})


def _ne_partition(*steps: str) -> Check:
    topic = Topic("ne-partition", "multiset")
    return check(printed_is_bc, topic, printed.bc_ne_partition_msets, CHARITABLY | set(steps))


def _pairs_suffice(name: str, construction: supports.Construction, least_k: int = 0) -> list[Check]:
    scopes = [check(decomposes, Topic(name, kind, least_k)) for kind in KINDS]
    return [*scopes, check(supports.construction_works, name, construction)]


def reference_checks(name: str) -> list[Check]:
    return [check(reference_is_bc, Topic(name, kind)) for kind in KINDS]


def _ordered(base: str, as_printed: bool) -> list[Check]:
    return [*reference_checks(base), check(keeps_the_answer, f"ordered-{base}", as_printed)]


THEOREMS = [
    Claim(
        "lemma1",
        "The solutions of the dual view are those of fc-disjoint on sets.",
        [check(views_correspond, Topic("fc-disjoint"), LITERALLY)],
    ),
    Claim(
        "thm1",
        "BC-FCDisjoint-sets reaches BC.",
        [check(printed_is_bc, Topic("fc-disjoint"), printed.bc_sets, LITERALLY)],
        _TIME,
    ),
    Claim(
        "thm2",
        "fc-disjoint on multisets is NP-hard, by the printed construction.",
        [check(keeps_the_answer, "fc-disjoint", True)],
        "Item 2(b) must range over the clauses with the negative literal. The sign may have been lost when "
        "the text was extracted. The theorem stands.",
        "slip",
        (check(keeps_the_answer, "fc-disjoint"),),
    ),
    Claim(
        "thm2-mended",
        "fc-disjoint on multisets is NP-hard, with the sign in item 2(b) mended.",
        [check(keeps_the_answer, "fc-disjoint")],
    ),
    Claim(
        "lemma2",
        "The solutions of the dual view are those of fc-partition on sets.",
        [check(views_correspond, Topic("fc-partition"), CHARITABLY)],
        "Read with the channelling of step 4 in force: a value in some lb(Xi) cannot go to the dummy, and "
        "one with no dual variable is in no Xi.",
    ),
    Claim(
        "lemma2-step2d",
        "The same, with the dual domains just as step 2 leaves them.",
        [check(views_correspond, Topic("fc-partition"), CHARITABLY - {"dummy"})],
        "Step 2(d) offers the dummy to a value that some lb(Xi) holds. Step 4(b) takes it back, so the "
        "algorithm is not affected.",
        "slip",
        (check(views_correspond, Topic("fc-partition"), CHARITABLY),),
    ),
    Claim(
        "thm3",
        "BC-FCPartition-sets reaches BC.",
        [_FC_PARTITION],
        f"Read as its proof reads it: a value with no dual variable leaves every ub(Xi). {_TIME}",
    ),
    Claim(
        "thm3-step4",
        "Step 4 also removes the values that have no dual variable.",
        [_FC_PARTITION],
        "The step runs over all values, and the proof relies on this. An implementation that channels only "
        "the values with a dual variable would be wrong.",
    ),
    Claim(
        "thm4",
        "fc-partition on multisets is NP-hard.",
        [check(keeps_the_answer, "fc-partition")],
        "On top of Theorem 2 with its slip mended.",
    ),
    Claim(
        "thm5",
        "BC-NEPartition-msets reaches BC.",
        [_ne_partition("step 2")],
        "Step 5 throws away what step 4 learned about lb(X), even on the kindest reading of step 2. "
        "Keeping it mends the algorithm, so BC is polynomial as claimed.",
        "false statement",
        (_ne_partition("step 2", "step 5"),),
    ),
    Claim(
        "thm5-step2",
        "The same with step 5 mended, and steps 2.1 and 2.3 to the letter.",
        [_ne_partition("step 5")],
        "Step 2.3 sets a count back to one after 2.1 or 2.2 has cleared it. "
        "It must keep a count of zero, and a count below its lower bound must fail.",
        "slip",
        (_ne_partition("step 2", "step 5"),),
    ),
    Claim(
        "thm5-repaired",
        "BC-NEPartition-msets reaches BC, with steps 2 and 5 mended.",
        [_ne_partition("step 2", "step 5")],
    ),
    Claim(
        "thm6",
        "intersect-le decomposes into its pairs.",
        _pairs_suffice("intersect-le", supports.lower_bounds),
        "Read with the pair's least support: all its other counts at their lower bounds.",
    ),
    Claim(
        "thm6-proof",
        "Any support of one pair extends to a solution, with the other variables at their lower bounds.",
        [check(supports.any_pair_support_extends, "intersect-le")],
        "The proof takes some support of the pair, and needs the least one. The theorem stands.",
        "slip",
        (check(supports.construction_works, "intersect-le", supports.lower_bounds),),
    ),
    Claim(
        "thm7",
        "For K > 0, ne-intersect-le decomposes into its pairs and sizes.",
        _pairs_suffice("ne-intersect-le", supports.lower_bounds_or_one_value, least_k=1),
        "K > 0 is read of K's lower bound. An empty lb(Xi), which the proof passes over, "
        "takes one other value. docs/proofs.md supports both of K's bounds.",
    ),
    Claim(
        "thm8",
        "fc-intersect-le is NP-hard for c > k > 0.",
        [check(keeps_the_answer, "fc-intersect-le")],
        f"{_COMMON_SIZE} That it holds for each c and k apart is claimed only of `distinct`, and is "
        "counted there. The proof is a citation, so the reduction is ours.",
    ),
    Claim(
        "thm9",
        "intersect-ge decomposes into its pairs.",
        _pairs_suffice("intersect-ge", supports.upper_bounds),
        "Read with the pair's greatest support.",
    ),
    Claim(
        "thm9-proof",
        "A support of one pair extends to a solution, with the other variables at their upper bounds.",
        [check(supports.construction_works, "intersect-ge", supports.upper_bounds)],
        "The proof only says that it is analogous to Theorem 6's, whose slip is counted there. It needs the "
        "pair's greatest support.",
    ),
    Claim(
        "thm10",
        "fc-intersect-ge is NP-hard for c > k > 0, by the printed construction.",
        [check(keeps_the_answer, "fc-intersect-ge", True, 4), check(keeps_the_answer, "fc-intersect-ge")],
        "The construction needs four variables, so that clause sets share a dummy. Formulas on three do not "
        f"bear on hardness. {_COMMON_SIZE}",
    ),
    Claim(
        "thm11",
        "intersect-eq is NP-hard for k > 0.",
        [check(keeps_the_answer, "intersect-eq")],
        "The proof is a citation, so the reduction is ours.",
    ),
    Claim(
        "lemma3",
        "fc-intersect-eq is NP-hard for k > 0.",
        [check(keeps_the_answer, "fc-intersect-eq")],
        "The size argument C is printed in Lemma 4. That is the same swap of names as in `table1-labels`.",
    ),
    Claim("lemma4", "ne-intersect-eq is NP-hard for k > 0.", [check(keeps_the_answer, "ne-intersect-eq")]),
    Claim(
        "thm12",
        "intersect-le is polynomial, and NP-hard with an order, by the printed construction.",
        _ordered("intersect-le", as_printed=True),
        "X_ijx has two values and lies inside Y_ijx, so the instance fails whenever two clauses hold "
        "opposite literals. The theorem stands, by another construction.",
        "broken proof",
        (check(keeps_the_answer, "ordered-intersect-le", False),),
    ),
    Claim(
        "thm12-repaired",
        "intersect-le is polynomial, and NP-hard with an order, by a reduction from list colouring.",
        _ordered("intersect-le", as_printed=False),
    ),
    Claim(
        "thm13",
        "intersect-ge is polynomial, and NP-hard with an order, by the printed construction.",
        _ordered("intersect-ge", as_printed=False),
    ),
    Claim(
        "thm13-proof",
        "A clause's literal is forced by the intersection of U_m with Y_j.",
        [check(fixed_sets_force_a_literal)],
        "X_j is meant, as the next sentence has it. The construction and the theorem stand.",
        "slip",
        (check(keeps_the_answer, "ordered-intersect-ge", False),),
    ),
]
