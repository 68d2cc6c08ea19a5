(** Theorems 6 and 7, and cover-le and ne-cover-le on sets. Each support grows from the lower bounds. *)

Require Import Basics.

Section AtMost.
  Variable I : instance.

  Definition apart Y k := each_pair I (fun i j => shared I (Y i) (Y j) <= k).

  (** A variable that is still empty takes any one value, and then shares at most one with any other. *)
  Lemma fill_the_empty (ne : Prop) Y H k :
    ne \/ ~ ne -> below I Y H -> apart Y k -> (ne -> 1 <= k /\ forall i, i < n I -> 1 <= sum (d I) (H i)) ->
    exists Z, below I Y Z /\ below I Z H /\ apart Z k /\ (ne -> forall i, i < n I -> 1 <= sum (d I) (Z i)).
  Proof.
    intros [Ne|Ne] B Apart Room; [|exists Y; repeat split; auto using below_refl; tauto].
    destruct (Room Ne) as [Hk Sizes].
    destruct (choice (fun _ : nat => 0) (n I) (fun i z =>
      (forall v, v < d I -> Y i v <= z v <= H i v) /\ 1 <= sum (d I) z /\ (z = Y i \/ sum (d I) z = 1))) as [Z HZ].
    { intros i Hi. destruct (le_dec 1 (sum (d I) (Y i))); [exists (Y i); repeat split; auto|].
      destruct (sum_positive _ _ (Sizes i Hi)) as (w & Hw & P). exists (fun v => if v =? w then 1 else 0).
      rewrite (sum_single _ _ w Hw) by (intros; cases). split; [|cases].
      intros v Hv. pose proof (sum_term _ (Y i) v Hv). destruct (Nat.eqb_spec v w) as [->|]; lia. }
    exists Z. repeat split; try solve [intros i Hi v Hv; apply HZ; auto | intros; apply HZ; auto].
    intros j Hj i Hi.
    assert (shared I (Z i) (Z j) <= sum (d I) (Z i)) by (apply sum_le; lia).
    assert (shared I (Z i) (Z j) <= sum (d I) (Z j)) by (apply sum_le; lia).
    destruct (HZ i) as (_ & _ & [Ei|]), (HZ j) as (_ & _ & [Ej|]); try lia. rewrite Ei, Ej. auto.
  Qed.

  (** On sets, a value that the union still needs goes to just one variable, and so meets nothing. *)
  Lemma cover_the_rest Y H a k :
    on_sets I -> below I Y H -> apart Y k -> within I a -> below I (X a) H ->
    exists Z, below I Y Z /\ below I Z H /\ apart Z k /\ forall v, v < d I -> union_of I (X a) v <= union_of I Z v.
  Proof.
    intros Sets B Apart W Ba.
    destruct (choice (fun _ : nat => 0) (d I) (fun v z =>
      (forall i, i < n I -> Y i v <= z i <= H i v) /\ union_of I (X a) v <= largest (n I) z /\
      each_pair I (fun i j => min (z i) (z j) <= min (Y i v) (Y j v)))) as [Z HZ].
    { intros v Hv. destruct (le_dec (union_of I (X a) v) (union_of I Y v)) as [|More].
      { exists (fun i => Y i v). repeat split; auto. intros j _ i _. auto. }
      destruct (largest_attained (n I) (fun i => X a i v)) as (t & Ht & E); [unfold union_of in More; lia|].
      fold (union_of I (X a) v) in E. pose proof (below_ub I a W t Ht v Hv). pose proof (Sets t Ht v Hv).
      pose proof (Ba t Ht v Hv). simpl in *. exists (fun i => if i =? t then 1 else 0). split; [|split].
      - intros i Hi. pose proof (largest_ge _ (fun i => Y i v) i Hi). unfold union_of in *.
        destruct (Nat.eqb_spec i t) as [->|]; lia.
      - rewrite <- (largest_ge _ _ t Ht). cases.
      - intros j Hj i Hi. cases. }
    exists (fun i v => Z v i). repeat split; try solve [intros i Hi v Hv; apply HZ; auto | intros; apply HZ; auto].
    intros j Hj i Hi. rewrite <- (Apart j Hj i Hi). apply sum_le. intros v Hv. apply HZ; auto.
  Qed.

  Hypothesis domains : no_empty_domain I.
  Hypothesis pairs : pairs_BC I (at_most I).

  Lemma lb_apart k : k_low I <= k -> apart (lb I) k.
  Proof.
    intros Hk j Hj i Hi. destruct (pairs j Hj i Hi) as (_ & (a & W & C & E) & _).
    pose proof (shared_mono I _ _ i j (above_lb I a W) Hi Hj). unfold at_most in C. lia.
  Qed.

  Lemma raised_apart p v : p < n I -> v < d I -> apart (raised I p v) (k_high I).
  Proof.
    intros Hp Hv j Hj i Hi.
    destruct (support_above_raised I _ p v (pairs j Hj i Hi) Hp Hv) as (a & (_ & _ & W) & C & B).
    pose proof (shared_mono I _ _ i j B Hi Hj). unfold at_most in C. lia.
  Qed.

  (** [ne] says whether the variables must be non-empty. *)
  Variable ne : Prop.
  Hypothesis ne_decided : ne \/ ~ ne.
  Hypothesis sizes : ne -> sizes_BC I.

  (** If any solvable pair of bounds has a solution between them, then each variable's bounds have a support. *)
  Lemma variables_supported (c : constraint) :
    (forall i v, i < n I -> v < d I -> supported I c (fun a => below I (X a) (lowered I i v))) ->
    (forall i v, i < n I -> v < d I -> supported I c (fun a => below I (raised I i v) (X a))) ->
    each_count I (fun i v =>
      supported I c (fun a => X a i v = lb I i v) /\ supported I c (fun a => X a i v = ub I i v)).
  Proof.
    intros Low High i Hi v Hv.
    split; [destruct (Low i v Hi Hv) as (a & W & C & B) | destruct (High i v Hi Hv) as (a & W & C & B)];
      exists a; do 2 (split; auto); specialize (B i Hi v Hv); destruct W as [W _]; specialize (W i Hi v Hv);
      unfold lowered, raised in B; simpl in *; rewrite put_same in B; lia.
  Qed.

  Lemma intersect_le_BC : (ne -> 1 <= k_low I) -> BC I (fun a => intersect_le I a /\ (ne -> all_non_empty I a)).
  Proof.
    intros Positive. pose proof domains as (L & _ & Hk). set (c := fun a => intersect_le I a /\ _).
    assert (Between : forall Y H k (goal : constraint),
      below I (lb I) Y -> below I Y H -> below I H (ub I) -> k_low I <= k <= k_high I -> apart Y k ->
      (ne -> forall i, i < n I -> 1 <= sum (d I) (H i)) ->
      (forall a, below I Y (X a) -> below I (X a) H -> K a = k -> goal a) -> supported I c goal).
    { intros Y H k goal A B C Range Apart Room Goal.
      destruct (fill_the_empty ne Y H k) as (Z & YZ & ZH & AZ & NZ); auto.
      { intros Ne. specialize (Positive Ne). split; [lia | auto]. }
      exists (without_union I Z k). split; [apply without_union_within; eauto using below_trans|].
      repeat split; auto. }
    apply BC_ignoring_union; auto.
    - apply variables_supported; intros i v Hi Hv.
      + destruct (lowered_between I i v); auto.
        apply (Between (lb I) (lowered I i v) (k_high I)); auto using below_refl, lb_apart, lowered_non_empty.
      + destruct (raised_between I i v); auto.
        apply (Between (raised I i v) (ub I) (k_high I)); auto using below_refl, raised_apart, ub_non_empty.
    - intros k Ends. apply (Between (lb I) (ub I) k); auto using below_refl, ub_non_empty; [|apply lb_apart]; lia.
  Qed.

  Hypothesis sets : on_sets I.
  Hypothesis union_BC : BC I (is_union I).
  Let whole a := cover_le I a /\ (ne -> all_non_empty I a).

  Lemma cover_le_support Y H k s (goal : constraint) :
    below I (lb I) Y -> below I Y H -> below I H (ub I) -> 1 <= k -> k_low I <= k <= k_high I -> apart Y k ->
    (ne -> forall i, i < n I -> 1 <= sum (d I) (H i)) -> within I s -> is_union I s -> below I (X s) H ->
    (forall Z, below I Y Z -> below I Z H -> within I (with_union I Z k) ->
       (forall v, v < d I -> U s v <= union_of I Z v) -> goal (with_union I Z k)) ->
    supported I whole goal.
  Proof.
    intros A B C Positive Range Apart Room Ws Us Bs Goal.
    destruct (cover_the_rest Y H s k) as (T & YT & TH & AT & Covers); auto.
    destruct (fill_the_empty ne T H k) as (Z & TZ & ZH & AZ & NZ); auto.
    assert (More : forall v, v < d I -> U s v <= union_of I Z v).
    { intros v Hv. rewrite Us, <- (union_mono I T Z v TZ Hv) by auto. apply Covers, Hv. }
    assert (W : within I (with_union I Z k)).
    { apply with_union_within; eauto using below_trans. intros v Hv. rewrite <- More by auto. apply Ws, Hv. }
    exists (with_union I Z k). split; auto. split; [repeat split; auto | eauto using below_trans].
  Qed.

  Lemma cover_le_BC : 1 <= k_high I ->
    counts_BC I whole /\ forall k, 1 <= k -> k_low I <= k <= k_high I -> supported I whole (fun a => K a = k).
  Proof.
    intros Positive. pose proof domains as (L & _ & Hk). pose proof union_BC as ((_ & Us) & (s & Ws & Cs & _) & _).
    split; [split|].
    - apply variables_supported; intros i v Hi Hv.
      + destruct (lowered_between I i v), (support_below_lowered I _ i v union_BC) as (t & Wt & Ct & Bt); auto.
        apply (cover_le_support (lb I) (lowered I i v) (k_high I) t);
          auto using below_refl, lb_apart, lowered_non_empty.
      + destruct (raised_between I i v); auto.
        apply (cover_le_support (raised I i v) (ub I) (k_high I) s);
          auto using below_refl, raised_apart, ub_non_empty, below_ub.
    - intros v Hv. split.
      + destruct (support_below_capped I union_BC v Hv) as (t & Wt & Ct & Bt).
        apply (cover_le_support (lb I) (capped I v) (k_high I) t);
          auto using below_refl, lb_apart, capped_above, capped_below, capped_non_empty.
        intros Z _ B W _. apply Nat.le_antisymm; [apply capped_union; auto | apply W, Hv].
      + destruct (Us v Hv) as [_ (t & Wt & Ct & E)].
        apply (cover_le_support (lb I) (ub I) (k_high I) t); auto using below_refl, lb_apart, ub_non_empty, below_ub.
        intros Z _ _ W More. apply Nat.le_antisymm; [apply W, Hv | rewrite <- E; apply More, Hv].
    - intros k Hpos Range. apply (cover_le_support (lb I) (ub I) k s); auto using below_refl, ub_non_empty, below_ub.
      apply lb_apart; lia.
  Qed.
End AtMost.
