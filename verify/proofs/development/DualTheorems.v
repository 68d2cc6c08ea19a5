(** The paper's results on the dual model, for any number of variables, values and copies. Their terms are
    in Definitions.v and DualModel.v, and each proof is only a reference to DualAssembly.v.

    As in the paper, [gac] is any procedure that enforces GAC on gcc. Nothing here speaks of running times. *)

Require Import Definitions DualModel.
Require DualAssembly.

(** * The dual model has the same solutions *)

Theorem lemma_1 : forall I, no_empty_domain I -> on_sets I ->
  same_solutions false I (fc_disjoint I) (step_2 false (fixed_sizes I) I).
Proof. exact DualAssembly.lemma_1. Qed.

(** Lemma 2 needs the channelling of step 4. DualExamples.v shows that it is false of [step_2] alone. *)
Theorem lemma_2 : forall I, no_empty_domain I -> on_sets I -> union_on_sets I ->
  same_solutions true I (fc_partition I) (channelled true (fixed_sizes I) I).
Proof. exact DualAssembly.lemma_2. Qed.

(** * The algorithms give exactly BC *)

Theorem theorem_1 : forall gac I, enforces_GAC gac -> no_empty_domain I -> on_sets I ->
  exact_result fc_disjoint I (bc_sets gac false (fixed_sizes I) I).
Proof. exact DualAssembly.theorem_1. Qed.

Theorem theorem_3 : forall gac I, enforces_GAC gac -> no_empty_domain I -> on_sets I -> union_on_sets I ->
  exact_result fc_partition I (bc_sets gac true (fixed_sizes I) I).
Proof. exact DualAssembly.theorem_3. Qed.

Theorem theorem_5_repaired : forall gac I, enforces_GAC gac -> no_empty_domain I ->
  exact_result ne_partition I (bc_ne_partition_msets gac I).
Proof. exact DualAssembly.theorem_5_repaired. Qed.

(** * So do those that sections 3.2 and 4.2 give without a theorem *)

Theorem ne_disjoint_sets_is_exact : forall gac I, enforces_GAC gac -> no_empty_domain I -> on_sets I ->
  exact_result ne_disjoint I (bc_sets gac false positive_sizes I).
Proof. exact DualAssembly.ne_disjoint_sets_is_exact. Qed.

Theorem ne_disjoint_msets_is_exact : forall gac I, enforces_GAC gac -> no_empty_domain I ->
  exact_result ne_disjoint I (bc_ne_disjoint_msets gac I).
Proof. exact DualAssembly.ne_disjoint_msets_is_exact. Qed.

Theorem ne_partition_sets_is_exact : forall gac I, enforces_GAC gac -> no_empty_domain I -> on_sets I -> union_on_sets I ->
  exact_result ne_partition I (bc_sets gac true positive_sizes I).
Proof. exact DualAssembly.ne_partition_sets_is_exact. Qed.
