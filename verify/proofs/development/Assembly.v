(** The lemmas of the other files, put into the forms that Theorems.v states. *)

Require Import Basics Filter Constructions AtLeast AtMost Tops Extension Colouring Tokens Links.

(** A support of the whole is a support of each part. *)
Lemma parts_BC I (whole : constraint) part :
  BC I whole -> (forall a, whole a -> each_pair I (fun i j => part i j a)) -> pairs_BC I part.
Proof. intros H Part j Hj i Hi. revert H. apply BC_weaken. intros a C. apply Part; auto. Qed.

Lemma sizes_of I (whole : constraint) : BC I whole -> (forall a, whole a -> all_non_empty I a) -> sizes_BC I.
Proof. intros H Part i Hi. revert H. apply BC_weaken. intros a C. apply Part; auto. Qed.

Lemma theorem_6 I : no_empty_domain I -> BC I (intersect_le I) <-> pairs_BC I (at_most I).
Proof.
  intros D. split; intros H; [apply (parts_BC _ _ _ H); auto|].
  eapply BC_weaken; [|apply (intersect_le_BC I D H False)]; cbv beta; tauto.
Qed.

Lemma theorem_7 I : no_empty_domain I -> 1 <= k_low I ->
  BC I (ne_intersect_le I) <-> pairs_BC I (at_most I) /\ sizes_BC I.
Proof.
  intros D Positive. split.
  - intros H. split; [apply (parts_BC _ _ _ H) | apply (sizes_of _ _ H)]; intros a C; apply C.
  - intros [P S]. eapply BC_weaken; [|apply (intersect_le_BC I D P True)]; unfold ne_intersect_le; tauto.
Qed.

Lemma theorem_9 I : no_empty_domain I -> BC I (intersect_ge I) <-> pairs_BC I (at_least I).
Proof. intros D. split; intros H; [apply (parts_BC _ _ _ H); auto | apply intersect_ge_BC; auto]. Qed.

Lemma cover_ge_decomposes I : no_empty_domain I ->
  BC I (cover_ge I) <-> pairs_BC I (at_least I) /\ BC I (is_union I).
Proof.
  intros D. split.
  - intros H. split; [apply (parts_BC _ _ _ H) | revert H; apply BC_weaken]; intros a C; apply C.
  - intros [P U]. eapply BC_weaken; [|apply (cover_ge_BC I D P U False)]; cbv beta; tauto.
Qed.

Lemma ne_cover_ge_decomposes I : no_empty_domain I ->
  BC I (ne_cover_ge I) <-> pairs_BC I (at_least I) /\ BC I (is_union I) /\ sizes_BC I.
Proof.
  intros D. split.
  - intros H. split; [apply (parts_BC _ _ _ H) | split; [revert H; apply BC_weaken | apply (sizes_of _ _ H)]];
      intros a C; apply C.
  - intros (P & U & S). eapply BC_weaken; [|apply (cover_ge_BC I D P U True)]; unfold ne_cover_ge; tauto.
Qed.

Lemma cover_le_on_sets I : no_empty_domain I -> on_sets I -> 1 <= k_high I ->
  pairs_BC I (at_most I) -> BC I (is_union I) ->
  counts_BC I (cover_le I) /\
  forall k, 1 <= k -> k_low I <= k <= k_high I -> supported I (cover_le I) (fun a => K a = k).
Proof.
  intros D Sets Positive P U. destruct (cover_le_BC I D P False) as [A B]; try tauto.
  split; [revert A; apply counts_weaken | intros k H H'; generalize (B k H H'); apply supported_weaken]; tauto.
Qed.

Lemma ne_cover_le_on_sets I : no_empty_domain I -> on_sets I -> 1 <= k_high I ->
  pairs_BC I (at_most I) -> BC I (is_union I) -> sizes_BC I ->
  counts_BC I (ne_cover_le I) /\
  forall k, 1 <= k -> k_low I <= k <= k_high I -> supported I (ne_cover_le I) (fun a => K a = k).
Proof.
  intros D Sets Positive P U S. destruct (cover_le_BC I D P True) as [A B]; try tauto.
  split; [revert A; apply counts_weaken | intros k H H'; generalize (B k H H'); apply supported_weaken];
    unfold ne_cover_le; tauto.
Qed.

Lemma k_zero_is_partition I a : K a = 0 ->
  (intersect_le I a <-> disjoint I a) /\ (intersect_eq I a <-> disjoint I a) /\
  (cover_le I a <-> partition I a) /\ (ne_cover_le I a <-> ne_partition I a).
Proof.
  intros Zero.
  assert ((intersect_le I a <-> disjoint I a) /\ (intersect_eq I a <-> disjoint I a)).
  { split; split; intros H j Hj i Hi; specialize (H j Hj i Hi); unfold at_most in *; cbv beta in *; lia. }
  unfold ne_cover_le, ne_partition, cover_le, partition. tauto.
Qed.

Definition ordered_disjoint_filter_is_exact := filter_is_exact.

Ltac by_colouring lift reduction :=
  intros k _ F Normal; rewrite <- lift, <- reduction; auto using graph_is_simple, satisfiable_iff_colourable.

Notation reduces c build := (forall F, is_3CNF F -> satisfiable F <-> solvable (build F) (c (build F))).

Lemma fc_intersect_le_reduction : forall k, 1 <= k ->
  reduces fc_intersect_le (fun F => with_k k (sized_instance (graph_of F))).
Proof. cbv beta. by_colouring lift_fc_intersect_le sized_reduction. Qed.

Lemma theorem_12_repaired : forall k, 1 <= k ->
  reduces ordered_intersect_le (fun F => with_k k (ordered_instance (graph_of F))).
Proof. cbv beta. by_colouring lift_ordered ordered_reduction. Qed.

Lemma cover_le_reduction : forall k, 1 <= k -> reduces cover_le (fun F => with_k k (cover_instance (graph_of F))).
Proof. cbv beta. by_colouring lift_cover_le cover_reduction. Qed.

Lemma ne_cover_le_reduction : forall k, 1 <= k ->
  reduces ne_cover_le (fun F => with_k k (with_private_values (cover_instance (graph_of F)))).
Proof. cbv beta. by_colouring lift_ne_cover_le cover_reduction. Qed.

Lemma theorem_2_mended : reduces fc_disjoint token_instance.
Proof. split; [apply model_gives_tokens | apply tokens_give_a_model]; auto. Qed.

Lemma theorem_11 : forall k, 1 <= k -> reduces intersect_eq (fun F => with_k k (linked_instance F)).
Proof.
  intros k _ F Normal. cbv beta. rewrite <- lift_intersect_eq.
  split; [apply model_gives_links | apply links_give_a_model]; auto.
Qed.
