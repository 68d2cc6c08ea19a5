(** Theorem 10: S has room for just one literal of each variable, and needs one of each clause. *)

Require Import Basics Constructions HardConstructions Colouring.

Lemma sum_in_pairs m f : sum (2 * m) f = sum m (fun x => f (2 * x) + f (2 * x + 1)).
Proof. induction m; auto. replace (2 * S m) with (S (S (2 * m))) by lia. cbn [sum]. rewrite IHm, Nat.add_1_r. lia. Qed.

Lemma no_room_for_two m f x : (forall y, y < m -> 1 <= f y) -> sum m f <= m -> x < m -> f x <= 1.
Proof.
  induction m; simpl; intros H Room Hx; [lia|]. pose proof (H m).
  assert (m <= sum m f) by (rewrite <- (sum_ones m) at 1; apply sum_le; auto).
  destruct (Nat.eq_dec x m) as [->|]; [lia | apply IHm; auto; lia].
Qed.

Lemma sum_one_value m w : w < m -> sum m (fun v => bit (v =? w)) = 1.
Proof. intros H. rewrite (sum_single _ _ w); unfold bit; intros; cases. Qed.

Lemma literal_variable F e : literal F e / 2 = variable F e.
Proof. unfold literal, bit. cases. Qed.

Lemma clause_has F e : has_literal F (variables F + e / 3) (literal F e) = true.
Proof. apply clause_allows. eauto. Qed.

(** A set of literals that never has both of a variable's, and has one of each clause's, gives a model. *)
Lemma model_from_literals F (taken : nat -> nat) : is_3CNF F ->
  (forall x, x < variables F -> taken (2 * x) = 0 \/ taken (2 * x + 1) = 0) ->
  (forall j, j < clauses F -> exists c, has_literal F (variables F + j) c = true /\ 1 <= taken c) -> satisfiable F.
Proof.
  intros Normal Never Each. apply (model_from_occurrences F (fun x => 1 <=? taken (2 * x))). intros j Hj.
  destruct (Each j Hj) as (c & Has & T). apply clause_allows in Has as (e & E & ->). exists e. split; auto.
  destruct (Normal e) as [Hx _]; [lia|]. specialize (Never _ Hx). unfold literal in T.
  destruct (positive F e); cbn [negb bit] in T; rewrite ?Nat.add_0_r in T; lia.
Qed.

Section Dummies.
  Variable F : formula.
  Hypothesis Normal : is_3CNF F.
  Notation N := (variables F).
  Notation I := (dummy_instance F).

  Lemma three_literals j : j < clauses F -> sum (2 * N) (fun v => bit (has_literal F (N + j) v)) = 3.
  Proof.
    intros Hj. destruct (Normal (3 * j)) as [A _], (Normal (3 * j + 1)) as [B B'], (Normal (3 * j + 2)) as [C C']; try lia.
    specialize (B' (3 * j) ltac:(lia) ltac:(lia)). pose proof (C' (3 * j) ltac:(lia) ltac:(lia)) as C''.
    specialize (C' (3 * j + 1) ltac:(lia) ltac:(lia)). rewrite <- !literal_variable in *.
    rewrite (sum_ext _ _
      (fun v => bit (v =? literal F (3 * j)) + bit (v =? literal F (3 * j + 1)) + bit (v =? literal F (3 * j + 2)))).
    - rewrite !sum_add, !sum_one_value; lia.
    - intros v _. unfold has_literal. fields. replace (N + j <? N) with false by lia. replace (N + j - N) with j by lia.
      cbv zeta. unfold bit. cases.
  Qed.

  Lemma model_gives_dummies : 4 <= N -> satisfiable F -> solvable I (fc_intersect_ge I).
  Proof.
    intros Four [M Model]. destruct (true_occurrences F M Model) as [g Hg].
    set (true_literal x := 2 * x + bit (negb (M x))).
    assert (Own : forall x, true_literal x / 2 = x) by (intros; unfold true_literal, bit; cases).
    assert (Chosen : forall j, j < clauses F -> exists x, x < N /\ has_literal F (N + j) (true_literal x) = true).
    { intros j Hj. destruct (Hg j Hj) as [E T]. exists (variable F (g j)). split; [apply Normal; lia|].
      unfold true_literal. rewrite T, <- E at 1. apply clause_has. }
    clearbody true_literal. clear Hg Model.
    set (Y i v := match i with
                  | 0 => bit ((v <? 2 * N) && (v =? true_literal (v / 2)))
                  | S j => if j <? clauses F then dummy_row F true i v
                           else if v <? 2 * N then bit (v =? true_literal (j - clauses F)) else 1 end).
    exists {| X := Y; U := fun _ => 0; K := 1 |}. split; [|split].
    - apply within_fixed. intros [|j] Hj v _; [|pose proof (Own (j - clauses F))]; unfold Y, dummy_row, bit; cases.
    - intros [|q] Hq [|p] Hp; try lia; unfold at_least, shared, dummy_instance in *; fields.
      + destruct (q <? clauses F) eqn:E.
        * destruct (Chosen q) as (x & Hx & Has); [lia|]. pose proof (Own x) as O.
          rewrite <- (sum_term _ _ (true_literal x)) by lia. unfold Y, dummy_row. rewrite O, Has, E. unfold bit. cases.
        * pose proof (Own (q - clauses F)) as O. rewrite <- (sum_term _ _ (true_literal (q - clauses F))) by lia.
          unfold Y. rewrite O, E. unfold bit. cases.
      + rewrite <- (sum_term _ _ (2 * N)) by lia. unfold Y, dummy_row. rewrite Nat.ltb_irrefl. unfold bit. cases.
    - intros [|j] Hj; unfold dummy_instance in *; fields; rewrite sum_split; unfold Y; [|destruct (j <? clauses F) eqn:E].
      + rewrite (sum_zero (N - 1)), sum_in_pairs by (intros; unfold bit; cases).
        rewrite (sum_ext _ _ (fun _ => 1)), sum_ones; [lia|]. intros x Hx. pose proof (Own x).
        replace (2 * x / 2) with x by lia. replace ((2 * x + 1) / 2) with x by lia. unfold bit. cases.
      + unfold dummy_row. rewrite E.
        rewrite (sum_ext (2 * N) _ (fun v => bit (has_literal F (N + j) v))), three_literals by (intros; cases).
        rewrite (sum_ext _ _ (fun w => if (0 <=? w) && (w <? N - 3) then 1 else 0)), sum_interval by (intros; unfold bit; cases). lia.
      + pose proof (Own (j - clauses F)).
        rewrite (sum_ext (2 * N) _ (fun v => bit (v =? true_literal (j - clauses F)))), sum_one_value by (intros; cases).
        rewrite (sum_ext _ _ (fun _ => 1)), sum_ones by (intros; cases). lia.
  Qed.

  Lemma dummies_give_a_model : solvable I (fc_intersect_ge I) -> satisfiable F.
  Proof.
    intros (a & (W & _ & Hk) & Pairs & Sizes).
    unfold each_count, intersect_ge, at_least, each_pair, shared, sized, dummy_instance in *. fields.
    assert (Meets : forall j, j < clauses F + N -> exists v, v < 2 * N /\ 1 <= X a 0 v /\ 1 <= dummy_row F true (S j) v).
    { intros j Hj. specialize (Pairs (S j) ltac:(lia) 0 ltac:(lia)).
      destruct (sum_positive _ _ (Nat.le_trans _ _ _ (proj1 Hk) Pairs)) as (v & Hv & P). exists v.
      destruct (W 0 ltac:(lia) v Hv) as [_ A], (W (S j) ltac:(lia) v Hv) as [_ B]. unfold dummy_row, bit in A. cases. }
    apply (model_from_literals F (X a 0) Normal).
    - intros x Hx. enough (X a 0 (2 * x) + X a 0 (2 * x + 1) <= 1) by lia.
      apply (no_room_for_two N (fun x => X a 0 (2 * x) + X a 0 (2 * x + 1))); auto.
      + intros y Hy. destruct (Meets (clauses F + y)) as (v & Hv & P & B); [lia|].
        assert (v = 2 * y \/ v = 2 * y + 1) as [<- | <-] by (unfold dummy_row, bit in B; cases); lia.
      + specialize (Sizes 0). rewrite sum_split, sum_in_pairs in Sizes. lia.
    - intros j Hj. destruct (Meets j) as (v & Hv & P & B); [lia|]. exists v. unfold dummy_row, bit in B. cases.
  Qed.
End Dummies.
