(** The results, for any number of variables, values and copies. Their terms are in Definitions.v,
    Filter.v and Constructions.v, and each proof is only a reference to Assembly.v.

    Nothing here speaks of running times, or of the size of a construction. *)

Require Import Definitions Filter Constructions.
Require Assembly.

(** * Decompositions: the whole is bound consistent exactly when each part is *)

Theorem theorem_6 : forall I, no_empty_domain I ->
  BC I (intersect_le I) <-> pairs_BC I (at_most I).
Proof. exact Assembly.theorem_6. Qed.

Theorem theorem_7 : forall I, no_empty_domain I -> 1 <= k_low I ->
  BC I (ne_intersect_le I) <-> pairs_BC I (at_most I) /\ sizes_BC I.
Proof. exact Assembly.theorem_7. Qed.

Theorem theorem_9 : forall I, no_empty_domain I ->
  BC I (intersect_ge I) <-> pairs_BC I (at_least I).
Proof. exact Assembly.theorem_9. Qed.

Theorem cover_ge_decomposes : forall I, no_empty_domain I ->
  BC I (cover_ge I) <-> pairs_BC I (at_least I) /\ BC I (is_union I).
Proof. exact Assembly.cover_ge_decomposes. Qed.

Theorem ne_cover_ge_decomposes : forall I, no_empty_domain I ->
  BC I (ne_cover_ge I) <-> pairs_BC I (at_least I) /\ BC I (is_union I) /\ sizes_BC I.
Proof. exact Assembly.ne_cover_ge_decomposes. Qed.

(** * cover-le and ne-cover-le on sets

    If K may be positive, the parts' fixpoint leaves a support for every bound of a count, and for every
    positive K. Only K = 0 is left, and there the constraints are partition and ne-partition. *)

Theorem cover_le_on_sets : forall I, no_empty_domain I -> on_sets I -> 1 <= k_high I ->
  pairs_BC I (at_most I) -> BC I (is_union I) ->
  counts_BC I (cover_le I) /\
  forall k, 1 <= k -> k_low I <= k <= k_high I -> supported I (cover_le I) (fun a => K a = k).
Proof. exact Assembly.cover_le_on_sets. Qed.

Theorem ne_cover_le_on_sets : forall I, no_empty_domain I -> on_sets I -> 1 <= k_high I ->
  pairs_BC I (at_most I) -> BC I (is_union I) -> sizes_BC I ->
  counts_BC I (ne_cover_le I) /\
  forall k, 1 <= k -> k_low I <= k <= k_high I -> supported I (ne_cover_le I) (fun a => K a = k).
Proof. exact Assembly.ne_cover_le_on_sets. Qed.

Theorem k_zero_is_partition : forall I a, K a = 0 ->
  (intersect_le I a <-> disjoint I a) /\ (intersect_eq I a <-> disjoint I a) /\
  (cover_le I a <-> partition I a) /\ (ne_cover_le I a <-> ne_partition I a).
Proof. exact Assembly.k_zero_is_partition. Qed.

(** * The filter for ordered-disjoint *)

Theorem ordered_disjoint_filter_is_exact : forall I, no_empty_domain I ->
  exact_result ordered_disjoint I (ordered_disjoint_filter I).
Proof. exact Assembly.ordered_disjoint_filter_is_exact. Qed.

(** * Reductions: the instance has a solution exactly when the formula has a model *)

Definition reduces (c : instance -> constraint) (build : formula -> instance) :=
  forall F, is_3CNF F -> satisfiable F <-> solvable (build F) (c (build F)).

(** With k = 1, this is atmost1. *)
Theorem fc_intersect_le_reduction : forall k, 1 <= k ->
  reduces fc_intersect_le (fun F => with_k k (sized_instance (graph_of F))).
Proof. exact Assembly.fc_intersect_le_reduction. Qed.

Theorem theorem_12_repaired : forall k, 1 <= k ->
  reduces ordered_intersect_le (fun F => with_k k (ordered_instance (graph_of F))).
Proof. exact Assembly.theorem_12_repaired. Qed.

Theorem cover_le_reduction : forall k, 1 <= k ->
  reduces cover_le (fun F => with_k k (cover_instance (graph_of F))).
Proof. exact Assembly.cover_le_reduction. Qed.

Theorem ne_cover_le_reduction : forall k, 1 <= k ->
  reduces ne_cover_le (fun F => with_k k (with_private_values (cover_instance (graph_of F)))).
Proof. exact Assembly.ne_cover_le_reduction. Qed.

Theorem theorem_2_mended : reduces fc_disjoint token_instance.
Proof. exact Assembly.theorem_2_mended. Qed.

Theorem theorem_11 : forall k, 1 <= k -> reduces intersect_eq (fun F => with_k k (linked_instance F)).
Proof. exact Assembly.theorem_11. Qed.
