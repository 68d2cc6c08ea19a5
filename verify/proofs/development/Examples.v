(** The theorems' hypotheses can be met, all at once and with something left to decide. *)

Require Import Basics Evaluation.

(** Three sets over two values. The first has the value 0, the second has the value 1, and K is 1. *)
Definition cells := [(1, 1); (0, 1); (0, 1); (1, 1); (0, 1); (0, 1); (1, 1); (1, 1); (1, 1)].
Definition three_sets := instance_of 3 2 0 cells.

(** Three sets that all have the value 0 and may have the value 1, where K is 1 or 2. *)
Definition meeting_cells := [(1, 1); (0, 1); (1, 1); (0, 1); (1, 1); (0, 1); (1, 1); (0, 1); (1, 2)].
Definition meeting_sets := instance_of 3 2 0 meeting_cells.

Ltac by_evaluation := match goal with |- ?P => let Q := opened P in let D := constr:(_ : Decides Q _) in exact (proj1 D eq_refl) end.

Example at_most_hypotheses :
  let I := three_sets in
  no_empty_domain I /\ on_sets I /\ 1 <= k_low I /\ 1 <= k_high I /\
  pairs_BC I (at_most I) /\ BC I (is_union I) /\ sizes_BC I.
Proof.
  cbv zeta. do 4 (split; [by_evaluation|]).
  split; [|split]; apply (parts_shown three_sets (candidates 3 2 cells)); vm_compute; reflexivity.
Qed.

Example at_least_hypotheses :
  let I := meeting_sets in no_empty_domain I /\ pairs_BC I (at_least I) /\ BC I (is_union I) /\ sizes_BC I.
Proof.
  cbv zeta. split; [by_evaluation|].
  split; [|split]; apply (parts_shown meeting_sets (candidates 3 2 meeting_cells)); vm_compute; reflexivity.
Qed.

(** One clause on three variables is satisfiable, and all eight together are not. *)
Definition one_clause := formula_of 3 [(0, true); (1, false); (2, true)].
Definition all_clauses := formula_of 3 (flat_map (combine [0; 1; 2]) (tuples (repeat [true; false] 3))).

Example formula_hypotheses :
  is_3CNF one_clause /\ satisfiable one_clause /\ is_3CNF all_clauses /\ ~ satisfiable all_clauses.
Proof.
  split; [by_evaluation|]. split; [|split; [by_evaluation|]].
  - exists (fun _ => true). intros j Hj. exists 0. change (j < 1) in Hj. replace j with 0 by lia. auto.
  - intros [M Model].
    assert (H := Model ((if M 0 then 4 else 0) + (if M 1 then 2 else 0) + (if M 2 then 1 else 0))).
    change (clauses all_clauses) with 8 in H.
    destruct (M 0) eqn:A, (M 1) eqn:B, (M 2) eqn:C; destruct H as ([|[|[|]]] & Hp & E); try lia; cbv in E; congruence.
Qed.
