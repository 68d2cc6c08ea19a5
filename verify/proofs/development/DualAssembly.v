(** The proofs of the statements in DualTheorems.v. *)

Require Import DualBasics DualSets DualMultisets.

Lemma lemma_1 : forall I, no_empty_domain I -> on_sets I ->
  same_solutions false I (fc_disjoint I) (step_2 false (fixed_sizes I) I).
Proof. intros. eapply right_has_same_solutions; [.. | apply fc_disjoint_shaped | apply step_2_right]; easy. Qed.

Lemma lemma_2 : forall I, no_empty_domain I -> on_sets I -> union_on_sets I ->
  same_solutions true I (fc_partition I) (channelled true (fixed_sizes I) I).
Proof. intros. eapply right_has_same_solutions; [.. | apply fc_partition_shaped | apply channelled_right]; easy. Qed.

Lemma theorem_1 : forall gac I, enforces_GAC gac -> no_empty_domain I -> on_sets I ->
  exact_result fc_disjoint I (bc_sets gac false (fixed_sizes I) I).
Proof. intros. eapply tight_is_exact; [apply fc_disjoint_shaped | reflexivity | apply bc_sets_tight; easy]. Qed.

Lemma theorem_3 : forall gac I, enforces_GAC gac -> no_empty_domain I -> on_sets I -> union_on_sets I ->
  exact_result fc_partition I (bc_sets gac true (fixed_sizes I) I).
Proof. intros. eapply tight_is_exact; [apply fc_partition_shaped | reflexivity | apply bc_sets_tight; easy]. Qed.

Lemma theorem_5_repaired : forall gac I, enforces_GAC gac -> no_empty_domain I ->
  exact_result ne_partition I (bc_ne_partition_msets gac I).
Proof. intros. eapply tight_is_exact; [apply ne_partition_shaped | reflexivity | apply ne_partition_tight; easy]. Qed.

Lemma ne_disjoint_sets_is_exact : forall gac I, enforces_GAC gac -> no_empty_domain I -> on_sets I ->
  exact_result ne_disjoint I (bc_sets gac false positive_sizes I).
Proof. intros. eapply tight_is_exact; [apply ne_disjoint_shaped | reflexivity | apply bc_sets_tight; easy]. Qed.

Lemma ne_disjoint_msets_is_exact : forall gac I, enforces_GAC gac -> no_empty_domain I ->
  exact_result ne_disjoint I (bc_ne_disjoint_msets gac I).
Proof. intros. eapply tight_is_exact; [apply ne_disjoint_shaped | reflexivity | apply ne_disjoint_tight; easy]. Qed.

Lemma ne_partition_sets_is_exact : forall gac I, enforces_GAC gac -> no_empty_domain I -> on_sets I -> union_on_sets I ->
  exact_result ne_partition I (bc_sets gac true positive_sizes I).
Proof. intros. eapply tight_is_exact; [apply ne_partition_shaped | reflexivity | apply bc_sets_tight; easy]. Qed.
