"""The statements that the paper makes outside its numbered results and tables."""

from propagators.model import KINDS
from verify.claims import printed, remarks
from verify.claims.algorithms import printed_is_bc, reference_is_bc
from verify.claims.claim import Claim, check
from verify.claims.decompositions import (
    decomposes,
    does_not_decompose,
    fixed_partition_decomposes,
    partition_decomposes_with_counts,
)
from verify.claims.evidence import Topic
from verify.claims.hardness import keeps_the_answer, unless_p_is_np
from verify.claims.theorems import CHARITABLY, LITERALLY, reference_checks

ONE_DECOMPOSITION = "Only the decomposition into sizes, pairs and the union is shown to prune less."
PARTITION_REPAIR = (check(decomposes, Topic("partition")), check(partition_decomposes_with_counts))
PARTITION_NOTE = (
    "On multisets, a variable with too few copies to cover lb(X) cannot have the value at all, and no part "
    "sees that. It holds on sets. On multisets, add that each count of Xi is zero or that of X."
)
_DISTINCT = reference_checks("distinct")
_ATMOST1 = check(keeps_the_answer, "atmost1")

RUNNING_TEXT = [
    Claim(
        "bc-by-counts",
        "Section 2: BC is bound consistency on the occurrence counts.",
        [check(remarks.definitions_of_bc_agree)],
    ),
    Claim("footnote3", "GAC on the counts can prune where BC does not.", [check(remarks.footnote_3)]),
    *(
        Claim(
            f"disjoint-decomposes-{kind}s",
            f"Section 3: disjoint on {kind}s decomposes.",
            [check(decomposes, Topic("disjoint", kind))],
        )
        for kind in KINDS
    ),
    Claim(
        "partition-decomposes-sets",
        "Section 4: partition on sets decomposes.",
        [check(decomposes, Topic("partition"))],
        "The chain of ternary unions is taken as one union, which prunes the same.",
    ),
    Claim(
        "partition-decomposes-multisets",
        "Section 4: partition on multisets decomposes into disjoint pairs and ternary unions.",
        [check(decomposes, Topic("partition", "multiset"))],
        PARTITION_NOTE,
        "false statement",
        PARTITION_REPAIR,
    ),
    *(
        Claim(
            f"{name}-is-global-{kind}s",
            f"Section {section}: {name} on {kind}s does not decompose.",
            [check(does_not_decompose, Topic(name, kind))],
            ONE_DECOMPOSITION,
        )
        for base, section in (("disjoint", 3), ("partition", 4))
        for name in (f"ne-{base}", f"fc-{base}")
        for kind in KINDS
    ),
    Claim(
        "ne-disjoint-algorithm-sets",
        "Section 3.2: BC-NEDisjoint-sets reaches BC.",
        [check(printed_is_bc, Topic("ne-disjoint"), printed.bc_sets, LITERALLY)],
    ),
    Claim(
        "ne-disjoint-algorithm-multisets",
        "Section 3.2: BC-NEDisjoint-msets reaches BC.",
        [check(printed_is_bc, Topic("ne-disjoint", "multiset"), printed.bc_ne_disjoint_msets, LITERALLY)],
    ),
    Claim(
        "fc-partition-fixed-union",
        "Section 4.1: with X fixed, fc-partition on sets decomposes into fc-disjoint, a union and sizes.",
        [check(fixed_partition_decomposes)],
        "The size constraint is read as: the sizes add up to that of X.",
    ),
    Claim(
        "ne-partition-algorithm-sets",
        "Section 4.2: BC-NEPartition-sets reaches BC.",
        [check(printed_is_bc, Topic("ne-partition"), printed.bc_sets, CHARITABLY)],
        "Read as Theorem 3 is.",
    ),
    Claim(
        "k-zero-is-disjoint",
        "Section 5: with K = 0, at most and exactly mean disjoint.",
        [check(remarks.k_zero_is_disjoint)],
    ),
    Claim("atmost1-is-hard", "Section 5.1: atmost1 is NP-hard.", [_ATMOST1]),
    Claim(
        "distinct-is-an-intersection",
        "Section 5.1: distinct with size c is fc-intersect-le with k = c − 1.",
        [check(remarks.distinct_is_an_intersection)],
    ),
    Claim(
        "distinct-is-hard",
        "Section 5.1: distinct is NP-hard.",
        [check(unless_p_is_np, _DISTINCT[0], "a matching on at most n candidates a variable reaches BC")],
        "It is polynomial, on sets and on multisets, by an argument in docs/proofs.md. Quimper and Walsh "
        "(CSCLP 2005) later gave an all-different propagator for such variables.",
        "false statement",
        tuple(_DISTINCT),
    ),
    *(
        Claim(
            f"ne-intersect-ge-decomposes-{kind}s",
            f"Section 5.2: for K > 0, ne-intersect-ge on {kind}s decomposes.",
            [check(decomposes, Topic("ne-intersect-ge", kind, 1))],
        )
        for kind in KINDS
    ),
    Claim(
        "order-is-lexicographic",
        "Section 6: the multiset order is lexicographic on counts, so a lex chain reaches BC.",
        [check(remarks.order_is_lexicographic), *reference_checks("chain-lt"), *reference_checks("chain-le")],
    ),
    Claim(
        "atmost1-is-polynomial",
        "Section 6: BC on fc-intersect-le with k = 1 takes polynomial time.",
        [check(unless_p_is_np, _ATMOST1, "3SAT reduces to it, as the paper's Theorem 8 says")],
        "intersect-le, without sizes, is surely meant: Theorem 12 goes on to speak of that.",
        "slip",
        (check(reference_is_bc, Topic("intersect-le")),),
    ),
]
