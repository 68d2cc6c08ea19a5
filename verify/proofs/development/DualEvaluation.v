(** Running the dual model and its algorithms on small scopes, so that verify/proofs/dual.py can compare
    them with Python's. GAC is by brute force, with a proof that it meets the specification. *)

Require Import DualBasics.
Require Export Evaluation DualModel.

#[export] Instance decides_true b : Decides (b = true) b := iff_refl _.

#[export] Instance decides_in_range r x :
  Decides (in_range r x) ((at_fewest r <=? x) && match at_greatest r with Some high => x <=? high | None => true end).
Proof. unfold Decides, in_range. destruct (at_greatest r); lia. Qed.

Ltac dual_opened P :=
  let Q := eval cbv beta delta [union_on_sets gcc_solution assigns each_variable] in P in opened Q.
Ltac dual_test_of P := let Q := dual_opened P in test_of Q.

Definition is_gcc_solution g Y := ltac:(dual_test_of (gcc_solution g Y)).

Lemma is_gcc_solution_spec g Y : is_gcc_solution g Y = true <-> gcc_solution g Y.
Proof.
  change (Decides (gcc_solution g Y) (is_gcc_solution g Y)).
  cbv beta delta [gcc_solution assigns each_variable is_gcc_solution]. typeclasses eauto.
Qed.

Definition gcc_solutions g :=
  let choices v := if present g v then filter (dom g v) (seq 0 (S (dummy g))) else [0] in
  filter (is_gcc_solution g) (map (fun cells v => nth v cells 0) (tuples (map choices (seq 0 (width g))))).

Definition brute_force g : option domains :=
  match gcc_solutions g with [] => None | found => Some (fun v i => existsb (fun Y => Y v =? i) found) end.

Lemma in_tuples {A B} (f : A -> B) choices l : (forall x, In x l -> In (f x) (choices x)) -> In (map f l) (tuples (map choices l)).
Proof. induction l; simpl; intros H; auto. apply in_flat_map. exists (f a). split; [|apply in_map]; auto. Qed.

Lemma gcc_solutions_complete g Y : gcc_solution g Y -> exists Z, In Z (gcc_solutions g) /\ each_variable g (fun v => Z v = Y v).
Proof.
  intros (A & Dom & Sizes). set (f v := if present g v then Y v else 0). set (cells := map f (seq 0 (width g))).
  assert (Same : each_variable g (fun v => nth v cells 0 = Y v)).
  { intros v Hv P. unfold cells. rewrite (nth_indep _ 0 (f 0)), map_nth, seq_nth; [unfold f; simpl; rewrite P | | rewrite map_length, seq_length]; auto. }
  exists (fun v => nth v cells 0). split; auto. apply filter_In. split.
  - apply (in_map (fun cells v => nth v cells 0)), in_tuples. intros v Hv. apply in_seq in Hv as [_ Hv]. unfold f.
    destruct (present g v) eqn:P; [|left; auto]. apply filter_In. rewrite in_seq. generalize (A v Hv P). split; [lia | auto].
  - apply is_gcc_solution_spec. split; [|split]; try (intros v Hv P; rewrite (Same v Hv P); auto).
    intros i Hi. rewrite (sum_ext _ _ (taken g Y i)); auto. intros v Hv. unfold taken.
    destruct (present g v) eqn:P; auto. rewrite (Same v Hv P). reflexivity.
Qed.

Lemma brute_force_is_GAC : enforces_GAC brute_force.
Proof.
  intros g. assert (Sound : forall Y, In Y (gcc_solutions g) -> gcc_solution g Y).
  { intros Y H. apply filter_In in H. apply is_gcc_solution_spec, H. }
  generalize (gcc_solutions_complete g). unfold brute_force. destruct (gcc_solutions g) as [|Y0 rest]; intros Complete.
  - intros [Y S]. destruct (Complete Y S) as (? & [] & _).
  - split; [exists Y0; apply Sound; left; auto|]. intros v Hv P i. rewrite existsb_exists. split.
    + intros (Y & H & E). apply Nat.eqb_eq in E. eauto.
    + intros (Y & S & <-). destruct (Complete Y S) as (Z & H & E). exists Z. rewrite Nat.eqb_eq. auto.
Qed.

Definition with_sizes sizes I :=
  {| n := n I; d := d I; lb := lb I; ub := ub I; card := fun i => nth i sizes 0;
     union_lb := union_lb I; union_ub := union_ub I; k_low := k_low I; k_high := k_high I |}.

(** Whether there is a result, and then the bounds of each variable and of the union. *)
Definition result_digits (result : option instance) :=
  match result with
  | None => [0]
  | Some J => 1 :: flat_map (fun i => bounds_of J (lb J i) (ub J i)) (seq 0 (n J)) ++ bounds_of J (union_lb J) (union_ub J)
  end.

(** The image of each solution after a 1, and last a 0. *)
Definition model_digits cover I (model : option gcc) :=
  let image a := 1 :: flat_map (fun row => map row (seq 0 (d I))) (map (X a) (seq 0 (n I)) ++ [U a]) in
  match model with None => [] | Some g => flat_map (fun Y => image (primal cover I g Y)) (gcc_solutions g) end ++ [0].
