(** Theorem 9, cover-ge and ne-cover-ge. Each support is the upper bounds, with one value lowered. *)

Require Import Basics.

Section AtLeast.
  Variable I : instance.
  Hypothesis domains : no_empty_domain I.
  Hypothesis pairs : pairs_BC I (at_least I).

  Definition meet_in Y k := each_pair I (fun i j => k <= shared I (Y i) (Y j)).

  Lemma ub_meet k : k <= k_high I -> meet_in (ub I) k.
  Proof.
    intros Hk j Hj i Hi. destruct (pairs j Hj i Hi) as (_ & _ & a & W & C & E).
    pose proof (shared_mono I _ _ i j (below_ub I a W) Hi Hj). unfold at_least in C. lia.
  Qed.

  Lemma lowered_meet p v : p < n I -> v < d I -> meet_in (lowered I p v) (k_low I).
  Proof.
    intros Hp Hv j Hj i Hi.
    destruct (support_below_lowered I _ p v (pairs j Hj i Hi) Hp Hv) as (a & (_ & _ & W) & C & B).
    pose proof (shared_mono I _ _ i j B Hi Hj). unfold at_least in C. lia.
  Qed.

  Lemma intersect_ge_BC : BC I (intersect_ge I).
  Proof.
    pose proof domains as (L & _ & Hk).
    assert (Top : forall k, k_low I <= k <= k_high I ->
      within I (without_union I (ub I) k) /\ intersect_ge I (without_union I (ub I) k)).
    { split; [apply without_union_within; auto using below_refl | apply ub_meet; simpl; lia]. }
    apply BC_ignoring_union; auto.
    - intros i Hi v Hv. split.
      + exists (without_union I (lowered I i v) (k_low I)). destruct (lowered_between I i v); auto.
        split; [apply without_union_within; auto | split; [apply lowered_meet; auto | apply put_same]].
      + destruct (Top (k_low I)); auto. eexists; eauto.
    - intros k Ends. destruct (Top k); [lia|]. eexists; eauto.
  Qed.

  Hypothesis union_BC : BC I (is_union I).

  Lemma capped_meet v : v < d I -> meet_in (capped I v) (k_low I).
  Proof.
    intros Hv j Hj i Hi. assert (Hi' : i < n I) by lia. rewrite (lowered_meet i v Hi' Hv j Hj i Hi).
    apply sum_le. intros w Hw. pose proof (lowered_below_capped I union_BC i v w Hi' Hv).
    unfold lowered, put, capped in *. cases.
  Qed.

  (** [ne] says whether the variables must be non-empty. *)
  Variable ne : Prop.
  Hypothesis sizes : ne -> sizes_BC I.
  Let whole a := cover_ge I a /\ (ne -> all_non_empty I a).

  Lemma cover_ge_support Y k :
    below I (lb I) Y -> below I Y (ub I) -> k_low I <= k <= k_high I -> meet_in Y k ->
    (ne -> forall i, i < n I -> 1 <= sum (d I) (Y i)) -> supported I (is_union I) (fun a => below I (X a) Y) ->
    within I (with_union I Y k) /\ whole (with_union I Y k).
  Proof.
    intros A B Hk Meet Ne (a & (_ & W & _) & Un & Below). split; [|repeat split; auto].
    apply with_union_within; auto. intros v Hv. rewrite <- (union_mono I _ _ v Below Hv).
    unfold union_of. rewrite <- Un by auto. apply W, Hv.
  Qed.

  Lemma cover_ge_BC : BC I whole.
  Proof.
    pose proof domains as (L & _ & Hk).
    assert (Top : forall k, k_low I <= k <= k_high I ->
      within I (with_union I (ub I) k) /\ whole (with_union I (ub I) k)).
    { intros k H. apply cover_ge_support; auto using below_refl, ub_non_empty; [apply ub_meet; lia|].
      destruct union_BC as (_ & (a & W & C & _) & _). exists a. auto using below_ub. }
    destruct (Top (k_low I)) as [Wlow Clow], (Top (k_high I)) as [Whigh Chigh]; auto.
    split; [split|split]; [intros i Hi v Hv; split | intros v Hv; split | | ];
      try solve [eexists; split; [exact Wlow | auto] | eexists; split; [exact Whigh | auto]].
    - destruct (lowered_between I i v); auto.
      destruct (cover_ge_support (lowered I i v) (k_low I));
        auto using lowered_meet, lowered_non_empty, support_below_lowered.
      exists (with_union I (lowered I i v) (k_low I)). do 2 (split; auto). apply put_same.
    - destruct (cover_ge_support (capped I v) (k_low I)) as [W C];
        auto using capped_above, capped_below, capped_meet, capped_non_empty, support_below_capped.
      eexists. split; [exact W|]. split; auto. apply Nat.le_antisymm; [|apply W, Hv].
      apply capped_union; auto using below_refl.
    - eexists. split; [exact Wlow|]. split; auto. apply Nat.le_antisymm; [apply Wlow, Hv|].
      destruct union_BC as [[_ C] _]. destruct (C v Hv) as [_ (a & W & Un & <-)]. rewrite Un by auto.
      apply (union_mono I); auto using below_ub.
  Qed.
End AtLeast.
