(** The hypotheses of DualTheorems.v can be met, and Lemma 2 needs the reading that it has there. *)

Require Import Basics DualEvaluation.

Ltac by_evaluation :=
  match goal with |- ?P => let Q := dual_opened P in let D := constr:(_ : Decides Q _) in exact (proj1 D eq_refl) end.

Example gac_hypothesis : enforces_GAC brute_force.
Proof. exact brute_force_is_GAC. Qed.

(** Three sets of size 1. The first two have only the values 0 and 1, so the third must have the value 2. *)
Definition hall_set := with_sizes [1; 1; 1] (instance_of 3 3 0
  [(0, 1); (0, 1); (0, 0);  (0, 1); (0, 1); (0, 0);  (0, 1); (0, 1); (0, 1);  (0, 1); (0, 1); (0, 1)]).

Example dual_hypotheses :
  let I := hall_set in
  no_empty_domain I /\ on_sets I /\ union_on_sets I /\
  result_digits (bc_sets brute_force true (fixed_sizes I) I) =
    [1;  0; 1; 0; 1; 0; 0;  0; 1; 0; 1; 0; 0;  0; 0; 0; 0; 1; 1;  1; 1; 1; 1; 1; 1].
Proof. cbv zeta. do 3 (split; [by_evaluation|]). vm_compute. reflexivity. Qed.

(** Two multisets and their union, each with up to two copies of 0 and of 1. The union must have both
    values, although neither variable must have either: that is what step 5 has to keep. *)
Definition two_multisets := instance_of 2 2 0 (repeat (0, 2) 6).

Example dual_multiset_hypotheses :
  no_empty_domain two_multisets /\
  result_digits (bc_ne_partition_msets brute_force two_multisets) = [1;  0; 2; 0; 2;  0; 2; 0; 2;  1; 2; 1; 2].
Proof. split; [by_evaluation | vm_compute; reflexivity]. Qed.

(** One set of size 0 that must have the value 0. Step 2(d) lets the dummy take that value. *)
Definition too_full := instance_of 1 1 0 [(1, 1); (0, 1)].

Example lemma_2_needs_channelling :
  let I := too_full in
  no_empty_domain I /\ on_sets I /\ union_on_sets I /\
  ~ same_solutions true I (fc_partition I) (step_2 true (fixed_sizes I) I).
Proof.
  cbv zeta. do 3 (split; [by_evaluation|]).
  change (step_2 _ _ _) with (Some (gcc_on true (fixed_sizes too_full) too_full (initial true too_full))).
  intros (_ & Same & _). set (g := gcc_on _ _ _ _) in Same.
  assert (S : gcc_solution g (fun _ => 1)) by (apply is_gcc_solution_spec; reflexivity).
  apply (Same _ (proj1 S)), proj1, is_within_spec in S. discriminate S.
Qed.
