(** Theorems 4, 10 and 13 and Lemmas 3 and 4: the instance has a solution exactly when the formula has a model.
    The terms are in HardConstructions.v, and [reduces] is in Theorems.v. Each proof is only a reference.

    An instance on sets is one on multisets too. Nothing here speaks of running times, or of the size of a construction. *)

Require Import Definitions Constructions Theorems HardConstructions.
Require HardAssembly.

(** On top of Theorem 2, mended. *)
Theorem theorem_4 : reduces fc_partition (fun F => with_free_union (token_instance F)).
Proof. exact HardAssembly.theorem_4. Qed.

(** The printed construction. It needs four variables, so that any two clauses share a dummy. *)
Theorem theorem_10 : forall k, 1 <= k ->
  let build F := with_k k (dummy_instance (with_four_variables F)) in
  reduces fc_intersect_ge build /\ forall F, on_sets (build F) /\ exists c, k < c /\ common_size (build F) c.
Proof. exact HardAssembly.theorem_10. Qed.

Theorem lemma_3 : forall k, 1 <= k ->
  let build F := with_k k (with_fillers (linked_instance F)) in
  reduces fc_intersect_eq build /\ forall F, on_sets (build F) /\ exists c, common_size (build F) c.
Proof. exact HardAssembly.lemma_3. Qed.

(** A formula with no variable would leave the first set with no value to take. *)
Theorem lemma_4 : forall k, 1 <= k ->
  let build F := with_k k (linked_instance (with_four_variables F)) in
  reduces ne_intersect_eq build /\ forall F, on_sets (build F).
Proof. exact HardAssembly.lemma_4. Qed.

(** The printed construction. The half of the theorem that has no order is Theorem 9. *)
Theorem theorem_13 : forall k, 1 <= k ->
  let build F := with_k k (ceiling_instance F) in
  reduces ordered_intersect_ge build /\ forall F, on_sets (build F).
Proof. exact HardAssembly.theorem_13. Qed.
