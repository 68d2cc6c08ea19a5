(** The lemmas of the other Hard files, put into the forms that HardTheorems.v states. *)

Require Import Basics Constructions Theorems Extension HardConstructions HardDerived HardDummies HardCeilings.

Lemma theorem_4 : reduces fc_partition (fun F => with_free_union (token_instance F)).
Proof. intros F Normal. rewrite <- free_union by auto. apply theorem_2_mended, Normal. Qed.

Lemma theorem_10 k : 1 <= k ->
  let build F := with_k k (dummy_instance (with_four_variables F)) in
  reduces fc_intersect_ge build /\ forall F, on_sets (build F) /\ exists c, k < c /\ common_size (build F) c.
Proof.
  intros Hk. cbv zeta. split; intros F.
  - intros Normal%padding_is_3CNF. rewrite <- lift_fc_intersect_ge.
    split; [apply (model_gives_dummies _ Normal), Nat.le_max_l | apply (dummies_give_a_model _ Normal)].
  - split; [apply lift_on_sets; intros i _ v _; apply bit_at_most_one|].
    exists (max 4 (variables F) + (k - 1)). split; [lia|]. apply lift_common_size. intros i _. reflexivity.
Qed.

Lemma lemma_3 k : 1 <= k ->
  let build F := with_k k (with_fillers (linked_instance F)) in
  reduces fc_intersect_eq build /\ forall F, on_sets (build F) /\ exists c, common_size (build F) c.
Proof.
  intros Hk. cbv zeta. split; intros F.
  - intros Normal. rewrite <- lift_fc_intersect_eq, <- fillers, (lift_intersect_eq _ k) by auto. apply theorem_11; auto.
  - split; [apply lift_on_sets, fillers_on_sets, links_on_sets|].
    eexists. apply lift_common_size. intros i _. cbn [card with_fillers with_bounds]. reflexivity.
Qed.

Lemma lemma_4 k : 1 <= k ->
  let build F := with_k k (linked_instance (with_four_variables F)) in
  reduces ne_intersect_eq build /\ forall F, on_sets (build F).
Proof.
  intros Hk. cbv zeta. split; intros F; [|apply lift_on_sets, links_on_sets].
  intros Normal%padding_is_3CNF. rewrite <- meeting_is_non_empty by (cbn -[Nat.max]; lia). exact (theorem_11 k Hk _ Normal).
Qed.

Lemma theorem_13 k : 1 <= k ->
  let build F := with_k k (ceiling_instance F) in reduces ordered_intersect_ge build /\ forall F, on_sets (build F).
Proof.
  intros Hk. cbv zeta. split; intros F; [|apply lift_on_sets; intros i _ v _; apply bit_at_most_one].
  intros Normal. rewrite <- lift_ordered_intersect_ge. split; [apply model_gives_ceilings | apply ceilings_give_a_model]; auto.
Qed.
