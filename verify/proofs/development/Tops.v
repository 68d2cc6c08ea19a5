(** The filter for ordered-disjoint is exact. Disjoint multisets are ordered exactly when their tops rise. *)

Require Import Basics Filter.

Lemma first_spec m test :
  (first m test < m -> test (first m test) = true) /\ first m test <= m /\
  forall t, t < m -> test t = true -> first m test <= t.
Proof.
  induction m as [|m (A & B & C)]; cbn [first]; [repeat split; intros; lia|]. destruct (first m test <? m) eqn:E.
  - repeat split; [intros; apply A; lia | lia |]. intros t Ht T. specialize (C t). lia.
  - destruct (test m) eqn:T; repeat split; auto; try lia; intros t Ht Tt; specialize (C t); [lia|].
    destruct (Nat.eq_dec t m); [congruence | lia].
Qed.

Lemma final_spec m test t : t < m -> test t = true -> t <= final m test < m /\ test (final m test) = true.
Proof.
  induction m; simpl; intros Ht T; [lia|]. destruct (test m) eqn:E; [split; [lia | auto]|].
  destruct (Nat.eq_dec t m); [congruence|]. destruct IHm; auto; [lia | split; [lia | auto]].
Qed.

Section Tops.
  Variable I : instance.

  Lemma top_above x v : v < d I -> 1 <= x v -> v < top I x.
  Proof. intros Hv P. unfold top, lt. rewrite <- (largest_ge _ _ v Hv). cases. Qed.

  Lemma top_attained x v : top I x = S v -> v < d I /\ 1 <= x v.
  Proof.
    unfold top. intros E. destruct (largest_attained (d I) (fun v => if x v =? 0 then 0 else S v)) as (w & Hw & F); [lia|].
    rewrite E in F. destruct (x w =? 0) eqn:Z; inversion F; subst; lia.
  Qed.

  Lemma top_le x t : (forall v, v < d I -> 1 <= x v -> v < t) -> top I x <= t.
  Proof. intros H. apply largest_le. intros v Hv. specialize (H v Hv). cases. Qed.

  Lemma unclaimed_le lower upper i v : unclaimed I lower upper i v <= upper i v.
  Proof. unfold unclaimed. cases. Qed.

  Lemma unclaimed_positive lower upper i v : 1 <= unclaimed I lower upper i v ->
    unclaimed I lower upper i v = upper i v /\ forall j, j < n I -> j <> i -> lower j v = 0.
  Proof.
    unfold unclaimed. destruct (all _ _) eqn:E; [|lia]. rewrite all_spec in E.
    split; auto. intros j Hj. specialize (E j Hj). lia.
  Qed.

  Lemma one_holder a i j v : disjoint I a -> i < n I -> j < n I -> i <> j -> v < d I -> X a i v = 0 \/ X a j v = 0.
  Proof.
    intros D Hi Hj Ne Hv. pose proof (sum_term _ (fun v => min (X a i v) (X a j v)) v Hv).
    pose proof (sum_term _ (fun v => min (X a j v) (X a i v)) v Hv).
    pose proof (D j Hj i). pose proof (D i Hi j). unfold shared in *. simpl in *. lia.
  Qed.

  Lemma unclaimed_sound a lower upper :
    disjoint I a -> below I lower (X a) -> below I (X a) upper -> below I (X a) (unclaimed I lower upper).
  Proof.
    intros D L H i Hi v Hv. destruct (Nat.eq_dec (X a i v) 0); [lia|]. unfold unclaimed.
    replace (all _ _) with true; auto. symmetry. apply all_spec. intros j Hj.
    pose proof (one_holder a i j v D). specialize (L j Hj v Hv). simpl in L. lia.
  Qed.

  Definition rising_tops (t : nat -> nat) :=
    (forall i, i < n I -> may_be_top I i (t i) = true) /\ forall i, S i < n I -> t i < t (S i).

  Lemma tops_differ t i j : rising_tops t -> i < j -> j < n I -> t i < t j.
  Proof. intros [_ R]. induction 1; intros Hj; [auto|]. specialize (R m). lia. Qed.

  Lemma top_in_range i t : may_be_top I i t = true -> t <= d I.
  Proof. unfold may_be_top. destruct t; lia. Qed.

  Lemma solution_has_rising_tops a : within I a -> ordered_disjoint I a -> rising_tops (fun i => top I (X a i)).
  Proof.
    intros W [D R]. split.
    - intros i Hi. apply andb_true_intro. split.
      + apply Nat.leb_le, top_le. intros v Hv P. apply top_above; auto. rewrite P. apply (above_lb I a W); auto.
      + destruct (top I (X a i)) as [|v] eqn:E; auto. apply top_attained in E as [Hv P].
        pose proof (unclaimed_sound a _ _ D (above_lb I a W) (below_ub I a W) i Hi v Hv). unfold free. simpl in H. lia.
    - intros i Hi. destruct (R i) as (v & Hv & Less & Same); [lia|].
      apply Nat.le_lt_trans with v; [|apply top_above; lia]. apply top_le. intros w Hw P.
      pose proof (one_holder a i (S i) w D). specialize (Same w Hw). destruct (Nat.eq_dec w v) as [->|]; lia.
  Qed.

  Lemma lowest_is_lowest t : rising_tops t -> forall i, i < n I -> lowest I i <= t i.
  Proof.
    intros [T R]. induction i; intros Hi; cbn [lowest]; pose proof (top_in_range _ _ (T _ Hi));
      (apply first_spec; [lia|]); rewrite T by auto; auto. specialize (R i). cases.
  Qed.

  Lemma highest_step i : i < n I -> highest I i = final (highest I (S i)) (may_be_top I i).
  Proof.
    intros Hi. unfold highest. replace (n I - i) with (S (n I - S i)) by lia. cbn [ceiling]. do 2 f_equal. lia.
  Qed.

  Lemma highest_is_highest t : rising_tops t -> forall i, i < n I ->
    t i <= highest I i < highest I (S i) /\ may_be_top I i (highest I i) = true.
  Proof.
    intros [T R] i. remember (n I - S i) as m eqn:E. revert i E.
    induction m; intros i E Hi; rewrite (highest_step i Hi); apply final_spec; auto.
    - unfold highest. rewrite <- E. pose proof (top_in_range _ _ (T i Hi)). simpl. lia.
    - specialize (R i). destruct (IHm (S i)); lia.
  Qed.

  Lemma filter_is_sound a : within I a -> ordered_disjoint I a -> below I (new_lb I) (X a) /\ below I (X a) (new_ub I).
  Proof.
    intros W C. pose proof (solution_has_rising_tops a W C) as T. destruct C as [D _].
    assert (L : below I (new_lb I) (X a)).
    { intros i Hi v Hv. pose proof (lowest_is_lowest _ T i Hi). destruct (highest_is_highest _ T i Hi) as [? _].
      pose proof (top_attained (X a i) v). pose proof (above_lb I a W i Hi v Hv). unfold new_lb. cbv beta in *. cases. }
    split; auto. apply unclaimed_sound; auto. intros i Hi v Hv.
    destruct (highest_is_highest _ T i Hi) as [? _]. pose proof (top_above (X a i) v Hv).
    pose proof (unclaimed_sound a _ _ D (above_lb I a W) (below_ub I a W) i Hi v Hv). unfold free. cbv beta in *. cases.
  Qed.

  Hypothesis domains : no_empty_domain I.

  Section Success.
    Hypothesis lb_is_free : below I (lb I) (free I).
    Hypothesis lowest_exists : forall i, i < n I -> lowest I i <= d I.

    Lemma lowest_rises : rising_tops (lowest I).
    Proof.
      assert (H : forall i, i < n I ->
        (if match i with 0 => 0 | S j => S (lowest I j) end <=? lowest I i then may_be_top I i (lowest I i) else false) = true).
      { intros i Hi. apply lowest_exists, le_n_S in Hi. revert Hi.
        destruct i; cbn [lowest]; apply (first_spec (S (d I))). }
      split; intros i Hi; specialize (H _ Hi); destruct (_ <=? _) eqn:E; auto; lia.
    Qed.

    (** The lower bounds, with rising tops and perhaps some copies of one more value, are a solution. *)
    Definition grown (t : nat -> nat) p w copies i v :=
      max (max (lb I i v) (if t i =? S v then 1 else 0)) (if (i =? p) && (v =? w) then copies else 0).

    Lemma grown_is_a_solution t p w copies k :
      rising_tops t -> k_low I <= k <= k_high I -> copies <= free I p w ->
      (1 <= copies -> w < t p /\ forall j, j < n I -> j <> p -> t j <> S w) ->
      let a := without_union I (grown t p w copies) k in within I a /\ ordered_disjoint I a.
    Proof.
      intros T Hk Free Extra. set (Z := grown t p w copies).
      assert (B : below I Z (free I)).
      { intros i Hi v Hv. pose proof (proj1 T i Hi) as M. specialize (lb_is_free i Hi v Hv). unfold Z, grown.
        apply Nat.max_lub; [apply Nat.max_lub; auto|].
        - destruct (Nat.eqb_spec (t i) (S v)) as [E|]; [|lia]. rewrite E in M. unfold may_be_top in M. lia.
        - destruct (_ && _) eqn:E; [|lia]. assert (i = p /\ v = w) as [-> ->] by lia. auto. }
      assert (Under : each_count I (fun i v => 1 <= Z i v -> v < t i)).
      { intros i Hi v Hv. pose proof (proj1 T i Hi) as M. apply andb_prop in M as [M _].
        pose proof (top_above (lb I i) v Hv). unfold Z, grown. destruct (Nat.eqb_spec i p) as [->|]; cases. }
      assert (Source : forall i v, 1 <= Z i v -> 1 <= lb I i v \/ t i = S v \/ (i = p /\ v = w /\ 1 <= copies)).
      { clear. intros i v. unfold Z, grown. cases. }
      split; [|split].
      - apply without_union_within; auto; [intros i _ v _; unfold Z, grown; lia|].
        apply (below_trans _ _ _ _ B). intros i _ v _. apply unclaimed_le.
      - intros j Hj i Hi. apply sum_zero. intros v Hv. simpl. assert (Hi' : i < n I) by lia.
        destruct (Nat.eq_dec (min (Z i v) (Z j v)) 0) as [|Both]; auto. exfalso.
        pose proof (B i Hi' v Hv) as Fi. pose proof (B j Hj v Hv) as Fj. unfold free in Fi, Fj.
        assert (lb I j v = 0) by (apply (unclaimed_positive (lb I) (ub I) i v); lia).
        assert (lb I i v = 0) by (apply (unclaimed_positive (lb I) (ub I) j v); lia).
        pose proof (tops_differ t i j T Hi Hj). clear Fi Fj.
        destruct (Source i v) as [?|[?|(? & ? & P)]], (Source j v) as [?|[?|(? & ? & Q)]]; try lia.
        + apply (proj2 (Extra Q) i); lia.
        + apply (proj2 (Extra P) j); lia.
      - intros i Hi. assert (Hi' : S i < n I) by lia. pose proof (proj2 T i Hi').
        pose proof (top_in_range _ _ (proj1 T _ Hi')). exists (t (S i) - 1). simpl. split; [lia|]. split.
        + assert (1 <= Z (S i) (t (S i) - 1)) by (unfold Z, grown; cases).
          assert (U := Under i ltac:(lia) (t (S i) - 1)). cbv beta in U. lia.
        + intros v Hv Above. pose proof (Under i ltac:(lia) v Hv). pose proof (Under (S i) Hi' v Hv).
          cbv beta in *. lia.
    Qed.

    (** Tops that avoid the value v, unless it is some variable's only possible top. *)
    Definition avoiding v i := if lowest I i <=? v then lowest I i else highest I i.

    Lemma avoiding_rises v : rising_tops (avoiding v).
    Proof.
      pose proof (highest_is_highest _ lowest_rises) as H. destruct lowest_rises as [T R]. unfold avoiding. split.
      - intros i Hi. destruct (_ <=? _); [auto | apply H, Hi].
      - intros i Hi. specialize (R i Hi). destruct (H i), (H (S i)); cases.
    Qed.

    Lemma lb_has_a_support i v : i < n I -> v < d I ->
      supported I (ordered_disjoint I) (fun a => X a i v = new_lb I i v).
    Proof.
      intros Hi Hv. pose proof domains as (_ & _ & Hk).
      destruct (grown_is_a_solution (avoiding v) 0 0 0 (k_low I)) as [W C]; auto using avoiding_rises; try lia.
      eexists. split; [exact W|]. split; auto. destruct (highest_is_highest _ lowest_rises i Hi) as [? _].
      cbn [X without_union]. unfold grown, avoiding, new_lb. cases.
    Qed.

    Lemma ub_has_a_support i v : i < n I -> v < d I ->
      supported I (ordered_disjoint I) (fun a => X a i v = new_ub I i v).
    Proof.
      intros Hi Hv. pose proof domains as (_ & _ & Hk).
      enough (supported I (ordered_disjoint I) (fun a => new_ub I i v <= X a i v)) as (a & W & C & E).
      { exists a. do 2 (split; auto). apply Nat.le_antisymm; auto. apply (filter_is_sound a W C); auto. }
      destruct (le_dec 1 (new_ub I i v)) as [P|];
        [|destruct (lb_has_a_support i v Hi Hv) as (a & W & C & _); exists a; do 2 (split; auto); lia].
      destruct (unclaimed_positive _ _ _ _ P) as [E Unforced]. fold (new_ub I) in E.
      destruct (v <? highest I i) eqn:Under; [|lia].
      pose proof (highest_is_highest _ lowest_rises) as H. pose proof lowest_rises as [T R].
      assert (exists t, rising_tops t /\ v < t i /\ forall j, j < n I -> j <> i -> t j <> S v) as (t & Rt & Ht).
      { destruct (le_dec (lowest I i) v).
        - set (t j := if j <? i then lowest I j else if j =? i then S v else highest I j).
          assert (Rt : rising_tops t).
          { split; intros j Hj; unfold t.
            - destruct (j <? i); auto. destruct (Nat.eqb_spec j i) as [->|]; [|apply H, Hj].
              specialize (T i Hi). apply andb_prop in T as [T _]. unfold may_be_top. lia.
            - specialize (R j Hj). destruct (H j) as [? _]; [lia|].
              destruct (Nat.eqb_spec j i) as [->|]; [cases|]. destruct (Nat.eqb_spec (S j) i) as [<-|]; cases. }
          assert (t i = S v) by (unfold t; cases). exists t. do 2 (split; auto); [lia|].
          intros j Hj Ne. pose proof (tops_differ t i j Rt). pose proof (tops_differ t j i Rt). lia.
        - exists (avoiding v). split; [apply avoiding_rises|]. unfold avoiding. split; [cases|].
          intros j Hj Ne. specialize (Unforced j Hj Ne). destruct (H j Hj) as [? _]. unfold new_lb in Unforced. cases. }
      destruct (grown_is_a_solution t i v (free I i v) (k_low I)) as [W C]; auto.
      eexists. split; [exact W|]. split; auto. cbn [X without_union]. unfold grown. cases.
    Qed.
  End Success.

  Lemma filter_is_exact : exact_result ordered_disjoint I (ordered_disjoint_filter I).
  Proof.
    unfold ordered_disjoint_filter. destruct (all _ _) eqn:E.
    - rewrite all_spec in E. set (J := Build_instance _ _ _ _ _ _ _ _ _).
      assert (Free : below I (lb I) (free I)).
      { intros i Hi v Hv. apply E, andb_prop in Hi as [A _]. rewrite all_spec in A. apply Nat.leb_le, A, Hv. }
      assert (Low : forall i, i < n I -> lowest I i <= d I) by (intros i Hi; apply E in Hi; lia).
      assert (Keeps : forall a, within I a -> ordered_disjoint I a -> within J a).
      { intros a W C. destruct (filter_is_sound a W C) as [A B]. split; [|apply W]. intros i Hi v Hv. split; [apply A | apply B]; auto. }
      assert (Move : forall g, supported I (ordered_disjoint I) g -> supported J (ordered_disjoint J) g).
      { intros g (a & W & C & G). exists a. auto. }
      do 2 (split; auto). split; [|split; auto].
      + intros a [W Rest]. split; auto. intros i Hi v Hv. destruct (W i Hi v Hv) as [A B]. cbn [lb ub J] in A, B.
        pose proof (unclaimed_le (lb I) (ub I) i v). unfold new_ub in B. rewrite unclaimed_le in B. unfold new_lb, free in *. cases.
      + apply BC_ignoring_union; auto.
        * intros i Hi v Hv. split; apply Move; [apply lb_has_a_support | apply ub_has_a_support]; auto.
        * intros k Ends. apply Move. pose proof domains as (_ & _ & Hk). simpl in Ends.
          destruct (grown_is_a_solution Free Low (lowest I) 0 0 0 k) as [W C]; auto using lowest_rises; try lia.
          eexists. split; [exact W | auto].
    - intros (a & W & C). rewrite <- not_true_iff_false in E. apply E, all_spec. intros i Hi.
      pose proof (solution_has_rising_tops a W C) as T. apply andb_true_intro. split.
      + apply all_spec. intros v Hv. apply Nat.leb_le. rewrite (above_lb I a W i Hi v Hv).
        apply unclaimed_sound; auto using above_lb, below_ub. apply C.
      + apply Nat.leb_le. rewrite (lowest_is_lowest _ T i Hi). apply (top_in_range i), T, Hi.
  Qed.
End Tops.
