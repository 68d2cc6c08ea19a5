(** Fixed new values keep the solutions in step. This lifts each reduction from K = 1 to any K >= 1. *)

Require Import Basics Constructions.

Section Extension.
  Variables (I : instance) (m : nat) (extra : nat -> multiset) (more : nat).
  Let J := extended I m extra more.

  Definition extends (a b : assignment) :=
    (forall i, i < n I -> (forall v, v < d I -> X b i v = X a i v) /\ forall w, w < m -> X b i (d I + w) = extra i w) /\
    (forall v, v < d I -> U b v = U a v) /\ (forall w, w < m -> U b (d I + w) = largest (n I) (fun i => extra i w)) /\
    K b = K a + more.

  Lemma offset w : (d I + w <? d I) = false /\ d I + w - d I = w.
  Proof. lia. Qed.

  Lemma extended_solvable (c c' : constraint) :
    (forall a b, extends a b -> c a <-> c' b) -> solvable I c <-> solvable J c'.
  Proof.
    intros Same. split.
    - intros (a & (Wx & Wu & Wk) & C).
      exists {| X := fun i v => if v <? d I then X a i v else extra i (v - d I);
                U := fun v => if v <? d I then U a v else largest (n I) (fun i => extra i (v - d I));
                K := K a + more |}.
      split.
      + split; [intros i Hi v _; specialize (Wx i Hi v) | split; [intros v _; specialize (Wu v)|]]; cbn -[Nat.ltb] in *; cases.
      + apply (Same a); auto. repeat split; intros; cbn [X U]; try destruct (offset w) as [-> ->]; cases.
    - intros (b & (Wx & Wu & Wk) & C). exists {| X := X b; U := U b; K := K b - more |}. unfold each_count in Wx.
      cbn -[Nat.ltb] in Wx, Wu, Wk. split.
      + split; [intros i Hi v Hv; specialize (Wx i Hi v) | split; [intros v Hv; specialize (Wu v)|]]; cbn [X U K]; cases.
      + apply (Same _ b); auto. repeat split; auto; [intros w Hw; specialize (Wx i H (d I + w)) | intros w Hw; specialize (Wu (d I + w)) | simpl; lia];
          destruct (offset w) as [E1 E2]; rewrite E1, E2 in *; lia.
  Qed.

  Variables a b : assignment.
  Hypothesis step : extends a b.

  Lemma shared_extends i j : i < j -> j < n I ->
    shared J (X b i) (X b j) = shared I (X a i) (X a j) + sum m (fun w => min (extra i w) (extra j w)).
  Proof.
    intros Hi Hj. destruct (proj1 step i) as [A B], (proj1 step j) as [C D]; try lia.
    unfold shared. simpl d. rewrite sum_split. f_equal; apply sum_ext; intros; f_equal; auto.
  Qed.

  Lemma pairs_extend (R : nat -> nat -> Prop) :
    (forall x k, R (x + more) (k + more) <-> R x k) ->
    each_pair I (fun i j => sum m (fun w => min (extra i w) (extra j w)) = more) ->
    each_pair I (fun i j => R (shared I (X a i) (X a j)) (K a)) <->
    each_pair J (fun i j => R (shared J (X b i) (X b j)) (K b)).
  Proof.
    intros Shift Common. pose proof step as (_ & _ & _ & Hk).
    split; intros H j Hj i Hi; specialize (H j Hj i Hi); cbv beta in *;
      rewrite shared_extends, Common, Hk, Shift in * by auto; auto.
  Qed.

  Lemma sized_extends : sized I a <-> sized J b.
  Proof.
    assert (E : forall i, i < n I -> sum (d J) (X b i) = sum (d I) (X a i) + sum m (extra i)).
    { intros i Hi. simpl d. rewrite sum_split. f_equal; apply sum_ext, step, Hi. }
    split; intros H i Hi; specialize (H i Hi); specialize (E i Hi); simpl in *; lia.
  Qed.

  Lemma union_extends : is_union I a <-> is_union J b.
  Proof.
    destruct step as (Xs & Old & New & _).
    assert (E : forall v, v < d I -> largest (n I) (fun i => X b i v) = largest (n I) (fun i => X a i v)).
    { intros v Hv. apply largest_ext. intros i Hi. apply Xs; auto. }
    split; intros H v Hv; simpl in *.
    - destruct (lt_dec v (d I)); [rewrite Old, E; auto|]. replace v with (d I + (v - d I)) by lia.
      rewrite New by lia. apply largest_ext. intros i Hi. symmetry. apply Xs; lia.
    - rewrite <- Old, <- E by auto. apply H. simpl. lia.
  Qed.

  Lemma rising_extends : (forall i j w, extra i w = extra j w) -> rising I a <-> rising J b.
  Proof.
    intros Alike. destruct step as [Xs _].
    assert (New : forall i v, i < n I - 1 -> d I <= v < d I + m -> X b i v = X b (S i) v).
    { intros i v Hi Hv. replace v with (d I + (v - d I)) by lia.
      rewrite (proj2 (Xs i ltac:(lia))), (proj2 (Xs (S i) ltac:(lia))) by lia. auto. }
    split; intros H i Hi; destruct (H i Hi) as (v & Hv & Less & Same); simpl in Hi, Hv;
      destruct (Xs i ltac:(lia)) as [A _], (Xs (S i) ltac:(lia)) as [B _];
      pose proof (A v); pose proof (B v); pose proof (New i v); exists v; simpl d in *;
      (split; [lia|]); (split; [lia|]); intros w Hw;
      specialize (A w); specialize (B w); specialize (Same w); specialize (New i w); lia.
  Qed.
End Extension.

Section Lifts.
  Variables (I : instance) (k : nat).

  Ltac lift_pairs R a b step :=
    pose proof (pairs_extend _ _ _ _ a b step R ltac:(intros; lia) ltac:(intros ? _ ? _; apply sum_ones)) as Pairs.

  Lemma lift_fc_intersect_le : solvable I (fc_intersect_le I) <-> solvable (with_k k I) (fc_intersect_le (with_k k I)).
  Proof.
    apply extended_solvable. intros a b step. lift_pairs le a b step.
    unfold fc_intersect_le. rewrite (sized_extends _ _ _ _ a b step). apply and_iff_compat_r, Pairs.
  Qed.

  Lemma lift_ordered : solvable I (ordered_intersect_le I) <-> solvable (with_k k I) (ordered_intersect_le (with_k k I)).
  Proof.
    apply extended_solvable. intros a b step. lift_pairs le a b step.
    unfold ordered_intersect_le. rewrite (rising_extends _ _ _ _ a b step) by auto. apply and_iff_compat_r, Pairs.
  Qed.

  Lemma lift_cover_le : solvable I (cover_le I) <-> solvable (with_k k I) (cover_le (with_k k I)).
  Proof.
    apply extended_solvable. intros a b step. lift_pairs le a b step.
    unfold cover_le. rewrite (union_extends _ _ _ _ a b step). apply and_iff_compat_r, Pairs.
  Qed.

  Lemma lift_intersect_eq : solvable I (intersect_eq I) <-> solvable (with_k k I) (intersect_eq (with_k k I)).
  Proof. apply extended_solvable. intros a b step. lift_pairs (@eq nat) a b step. exact Pairs. Qed.
End Lifts.

Lemma lift_ne_cover_le I k :
  let J := with_k k (with_private_values I) in solvable I (cover_le I) <-> solvable J (ne_cover_le J).
Proof.
  intros J. transitivity (solvable J (cover_le J)).
  - unfold J. rewrite <- lift_cover_le. apply extended_solvable. intros a b step.
    unfold cover_le. rewrite (union_extends _ _ _ _ a b step). apply and_iff_compat_r.
    apply (pairs_extend _ _ _ _ a b step le); [lia|]. intros j _ i Hi. apply sum_zero. unfold bit. intros; cases.
  - split; intros (a & W & C); exists a; split; auto; [split; auto | apply C]. intros i Hi.
    assert (Hv : d I + i < d J) by (simpl in *; lia). unfold non_empty.
    rewrite <- (sum_term _ _ _ Hv), <- (above_lb J a W i Hi _ Hv). cbn -[Nat.ltb] in *. unfold bit. cases.
Qed.
