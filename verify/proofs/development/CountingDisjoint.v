(** From allocations to instances. The solutions of disjoint and partition are the allocations of the values,
    where each owner chooses its number of copies between [least_copies] and [most_copies]. *)

Require Import Basics Filter Counting CountingAllocations.

(** Here lia has Booleans to split on, and no division. *)
Local Ltac Zify.zify_post_hook ::= elim_bool_cstr.

Definition suits size i count :=
  match size with AnySize => True | NotEmpty => 1 <= count | Between low high => low i <= count <= high i end.

Definition disjointness (cover : bool) size I : constraint := fun a =>
  disjoint I a /\ (cover = true -> is_union I a) /\ forall i, i < n I -> suits size i (sum (d I) (X a i)).

Section Disjointness.
  Variables (cover : bool) (size : sizes) (I : instance).
  Hypothesis domains : no_empty_domain I.
  Hypothesis counts_items : match size with Between _ _ => on_sets I | _ => True end.

  Notation P := (allocation_of cover size I).
  Notation least i := (least_copies cover I (lb I i)).
  Notation greatest := (most_copies cover I).
  Notation c := (disjointness cover size I).

  Definition fits t (Y : nat -> multiset) :=
    each_count I (fun i v => if owns P t i v then least i v <= Y i v <= greatest i v else Y i v = 0).

  Lemma greatest_le i v : greatest i v <= ub I i v /\ (cover = true -> greatest i v <= union_ub I v).
  Proof. unfold most_copies, unclaimed. destruct cover; cases. Qed.

  Lemma greatest_positive i v : 1 <= greatest i v ->
    least i v <= greatest i v /\ forall j, j < n I -> j <> i -> lb I j v = 0.
  Proof.
    unfold most_copies, unclaimed. destruct (_ <=? _) eqn:L; [|lia]. destruct (all _ _) eqn:A; [|lia].
    rewrite all_spec in A. split; [apply Nat.leb_le, L|]. intros j Hj. specialize (A j Hj). lia.
  Qed.

  Lemma no_value v : is_value cover I v = false -> needed cover I v = 0 /\ forall i, i < n I -> ub I i v = 0.
  Proof.
    intros [N A%negb_false_iff]%orb_false_elim. rewrite all_spec in A. split; [lia|].
    intros i Hi. specialize (A i Hi). lia.
  Qed.

  Lemma fits_below t Y : fits t Y -> each_count I (fun i v => Y i v <= greatest i v).
  Proof. intros F i Hi v Hv. specialize (F i Hi v Hv). cbv beta in F. destruct (owns _ _ _ _); lia. Qed.

  Lemma sizes_agree t Y i : fits t Y -> i < n I ->
    fewest P i <= load P t i <= most P i <-> suits size i (sum (d I) (Y i)).
  Proof.
    intros F Hi.
    assert (Cell : forall v, v < d I -> (if owns P t i v then 1 else 0) = min 1 (Y i v) /\ Y i v <= ub I i v).
    { intros v Hv. specialize (F i Hi v Hv). pose proof (proj1 (greatest_le i v)).
      unfold least_copies in F. destruct (owns _ _ _ _); lia. }
    replace (load P t i) with (sum (d I) (fun v => min 1 (Y i v))) by (symmetry; apply sum_ext, Cell).
    assert (sum (d I) (fun v => min 1 (Y i v)) <= sum (d I) (Y i)) by (apply sum_le; lia).
    assert (sum (d I) (Y i) <= sum (d I) (ub I i)) by apply sum_le, Cell.
    clear F. destruct size; cbn [fewest most allocation_of suits]; [lia | |].
    - split; [lia|]. intros (v & Hv & ?)%sum_positive. pose proof (sum_term _ (fun v => min 1 (Y i v)) v Hv). cbv beta in *. lia.
    - rewrite (sum_ext _ _ (Y i)); [easy|]. intros v Hv. pose proof (counts_items i Hi v Hv). destruct (Cell v Hv). cbv beta in *. lia.
  Qed.

  Lemma owned_copies a i v : within I a -> c a -> i < n I -> v < d I -> 1 <= X a i v ->
    least i v <= X a i v <= greatest i v.
  Proof.
    intros (W & WU & _) (D & Un & _) Hi Hv Has. rewrite disjoint_spec in D.
    assert (Others : forall j, j < n I -> j <> i -> X a j v = 0) by (intros j; specialize (D i j v); lia).
    assert (Whole : cover = true -> U a v = X a i v).
    { intros C. rewrite (Un C v Hv). apply Nat.le_antisymm; [|apply (largest_ge _ (fun i => X a i v)), Hi].
      apply largest_le. intros j Hj. destruct (Nat.eq_dec j i) as [->|]; [|rewrite Others]; lia. }
    unfold most_copies, unclaimed. rewrite (proj2 (all_spec _ _)).
    - specialize (W i Hi v Hv). specialize (WU v Hv). unfold least_copies, needed. cbv beta in W.
      clear D Un Others. destruct cover; cases.
    - intros j Hj. specialize (W j Hj v Hv). specialize (Others j Hj). cbv beta in W. lia.
  Qed.

  Lemma solution_allocates a : within I a -> c a -> exists t, is_allocation P t /\ fits t (X a).
  Proof.
    intros W C. pose proof C as (D & Un & Sizes). rewrite disjoint_spec in D.
    destruct (choice 0 (d I) (fun v j => j <= n I /\ forall i, i < n I -> i = j <-> 1 <= X a i v)) as [t T].
    { intros v Hv. destruct (all (n I) (fun i => X a i v =? 0)) eqn:A.
      - exists (n I). split; auto. rewrite all_spec in A. intros i Hi. specialize (A i Hi). lia.
      - apply all_false in A as (j & Hj & A). exists j. split; [lia|]. intros i Hi. split; [intros ->; lia|].
        intros. apply (D i j v); lia. }
    clear D. assert (F : fits t (X a)).
    { intros i Hi v Hv. pose proof (proj2 (T v Hv) i Hi). unfold owns. cbn [is_item allocation_of].
      destruct (is_value cover I v) eqn:E.
      - destruct (_ && _) eqn:O; [apply owned_copies; auto|]; lia.
      - rewrite andb_false_r. pose proof (proj2 (no_value v E) i Hi). pose proof (below_ub I a W i Hi v Hv). cbv beta in *. lia. }
    exists t. split; auto. split; [|intros i Hi; apply (sizes_agree t (X a)); auto].
    unfold everyone, allowed. cbn [width is_item is_spare nobody may allocation_of].
    intros v Hv E. destruct (T v Hv) as [Ht Who]. split; [lia|]. destruct (Nat.ltb_spec (t v) (n I)) as [Real|None].
    - pose proof (fits_below _ _ F _ Real v Hv). specialize (Who _ Real). cbv beta in *. lia.
    - assert (Empty : forall i, i < n I -> X a i v <= 0) by (intros i Hi; specialize (Who i Hi); lia).
      rewrite E, (proj2 (all_spec _ _)).
      + unfold needed. destruct cover; auto. pose proof (proj1 (proj2 W) v Hv) as B. rewrite Un in B by auto.
        apply largest_le in Empty. lia.
      + intros i Hi. pose proof (above_lb I a W i Hi v Hv). specialize (Empty i Hi). cbv beta in *. lia.
  Qed.

  (** A value has an owner that may have it, or else nothing needs it. *)
  Lemma owner_or_none t v : is_allocation P t -> v < d I ->
    (t v < n I /\ owns P t (t v) v = true /\ 1 <= greatest (t v) v) \/
    (needed cover I v = 0 /\ forall i, i < n I -> lb I i v = 0 /\ owns P t i v = false).
  Proof.
    intros [R _] Hv. specialize (R v Hv). unfold everyone, allowed, owns in *.
    cbn [is_item is_spare nobody may allocation_of] in *. destruct (is_value cover I v) eqn:E.
    - destruct (R eq_refl) as [Ht A]. destruct (Nat.ltb_spec (t v) (n I)); [left; lia | right].
      apply andb_prop in A as [N A]. rewrite all_spec in A. split; [lia|]. intros i Hi. specialize (A i Hi). lia.
    - right. destruct (no_value v E) as [N Z]. split; auto. intros i Hi.
      pose proof (proj1 domains i Hi v Hv). specialize (Z i Hi). cbv beta in *. lia.
  Qed.

  Definition completed Y (u : multiset) k := {| X := Y; U := if cover then union_of I Y else u; K := k |}.

  Lemma allocation_solves t Y u k : is_allocation P t -> fits t Y ->
    (forall v, v < d I -> union_lb I v <= u v <= union_ub I v) -> k_low I <= k <= k_high I ->
    within I (completed Y u k) /\ c (completed Y u k).
  Proof.
    intros T F Hu Hk. pose proof (fits_below t Y F) as B. split; (split; [|split]); cbn [X U K completed]; auto.
    - intros i Hi v Hv. split; [|rewrite (B i Hi v Hv); apply greatest_le]. specialize (F i Hi v Hv). cbv beta in F.
      destruct (owns P t i v) eqn:O; [unfold least_copies in F; lia|].
      destruct (owner_or_none t v T Hv) as [(_ & O' & [_ G]%greatest_positive) | [_ Z]].
      + rewrite G; [lia | auto | congruence].
      + destruct (Z i Hi). lia.
    - intros v Hv. destruct (Bool.bool_dec cover true) as [C|C%not_true_is_false]; rewrite C; auto. split.
      + replace (union_lb I v) with (needed cover I v) by (rewrite C; auto).
        destruct (owner_or_none t v T Hv) as [(Ht & O & _) | [-> _]]; [|lia].
        specialize (F _ Ht v Hv). cbv beta in F. rewrite O in F. unfold least_copies, union_of in *.
        pose proof (largest_ge _ (fun i => Y i v) _ Ht). cbv beta in *. lia.
      + apply largest_le. intros i Hi. rewrite (B i Hi v Hv). apply greatest_le, C.
    - apply disjoint_spec. cbn [X completed]. intros i j v Hi Hj Hv. pose proof (F i Hi v Hv) as Fi. pose proof (F j Hj v Hv) as Fj.
      cbv beta in Fi, Fj. destruct (owns P t i v) eqn:A, (owns P t j v) eqn:A'; unfold owns in *; lia.
    - intros C v Hv. cbn [X U completed]. rewrite C. auto.
    - intros i Hi. apply (sizes_agree t Y); auto. apply T, Hi.
  Qed.

  (** Each owner takes its most copies of all its values, or its least. *)
  Definition filled (fully : bool) t i v := if owns P t i v then if fully then greatest i v else least i v else 0.

  Lemma filled_fits fully t : is_allocation P t -> fits t (filled fully t).
  Proof.
    intros T i Hi v Hv. unfold filled. destruct (owns P t i v) eqn:O; auto.
    destruct (owner_or_none t v T Hv) as [(_ & _ & [G _]%greatest_positive) | [_ Z]].
    - replace (t v) with i in G by (unfold owns in O; lia). destruct fully; lia.
    - destruct (Z i Hi). congruence.
  Qed.

  Section Narrowed.
    Variable possible : nat -> nat -> bool.
    Hypothesis exact : exact_items P (Some possible).

    Notation J := (narrowed cover I possible).
    Notation is_certain i v := (possible i v && all (S (n I)) (fun j => (j =? i) || negb (possible j v))).

    Lemma possible_spec j v : j <= n I -> v < d I ->
      possible j v = true <-> exists t, is_allocation P t /\ owns P t j v = true.
    Proof. intros Hj Hv. apply exact; [apply le_n_S, Hj | apply Hv]. Qed.

    Lemma owned_is_possible t j v : is_allocation P t -> j <= n I -> v < d I -> owns P t j v = true -> possible j v = true.
    Proof. intros. apply possible_spec; eauto. Qed.

    Lemma possible_is_owned j v : j <= n I -> v < d I -> exists t, is_allocation P t /\ owns P t j v = possible j v.
    Proof.
      intros Hj Hv. destruct (possible j v) eqn:E; [apply possible_spec; auto|].
      destruct (proj1 exact) as [t T]. exists t. split; auto. apply not_true_is_false.
      intros O%owned_is_possible; auto. congruence.
    Qed.

    Lemma some_owner t v : is_allocation P t -> v < d I -> is_value cover I v = true ->
      t v <= n I /\ owns P t (t v) v = true /\ possible (t v) v = true.
    Proof.
      intros T Hv E. destruct (proj1 T v Hv E) as [Ht%le_S_n _].
      assert (owns P t (t v) v = true) by (unfold owns; rewrite Nat.eqb_refl; auto). eauto using owned_is_possible.
    Qed.

    Lemma certain_is_owned t i v : is_allocation P t -> i < n I -> v < d I -> is_certain i v = true -> owns P t i v = true.
    Proof.
      intros T Hi Hv [Q A]%andb_prop. apply possible_spec in Q as (t' & _ & [_ E]%andb_prop); [|lia..].
      destruct (some_owner t v T Hv E) as (Ht & O & Q). rewrite all_spec in A. specialize (A (t v)).
      replace i with (t v) by lia. auto.
    Qed.

    Lemma uncertain_is_avoided i v : i < n I -> v < d I -> exists t, is_allocation P t /\ owns P t i v = is_certain i v.
    Proof.
      intros Hi Hv. destruct (all _ _) eqn:A; [rewrite andb_true_r; apply possible_is_owned; lia|].
      apply all_false in A as (j & Hj & A). destruct (possible_is_owned j v) as (t & T & O); [lia..|].
      exists t. split; auto. unfold owns in *. lia.
    Qed.

    Lemma keeps_solutions a : within I a -> c a -> within J a.
    Proof.
      intros W C. destruct (solution_allocates a W C) as (t & T & F).
      assert (Counts : each_count I (fun i v => lb J i v <= X a i v <= ub J i v)).
      { intros i Hi v Hv. specialize (F i Hi v Hv). pose proof (above_lb I a W i Hi v Hv). cbn [lb ub narrowed].
        pose proof (certain_is_owned t i v T Hi Hv). pose proof (owned_is_possible t i v T (Nat.lt_le_incl _ _ Hi) Hv).
        cbv beta in *. destruct (owns P t i v); cases. }
      split; [exact Counts|]. split; [|apply W]. intros v Hv. cbn [union_lb union_ub narrowed].
      pose proof (proj1 (proj2 W) v Hv) as B. destruct (Bool.bool_dec cover true) as [Cv|Cv%not_true_is_false]; [|rewrite Cv; auto].
      assert (Un := proj1 (proj2 C) Cv v Hv).
      assert (Claimed : largest (n I) (fun i => lb I i v) <= U a v) by (rewrite Un; apply (union_mono I); auto using above_lb).
      assert (Used : is_value cover I v && negb (possible (n I) v) = true -> 1 <= U a v).
      { intros [E N%negb_true_iff]%andb_prop. destruct (some_owner t v T Hv E) as (Ht & O & Q).
        assert (Real : t v < n I) by (assert (t v <> n I) by congruence; lia).
        specialize (F _ Real v Hv). cbv beta in F. rewrite O in F. unfold least_copies in F.
        pose proof (largest_ge _ (fun i => X a i v) _ Real). cbv beta in *. lia. }
      split.
      - unfold least_copies, needed. rewrite Cv in Used |- *. destruct (_ && _); lia.
      - rewrite Cv at 1. rewrite Un. apply largest_mono. intros i Hi. apply Counts; auto.
    Qed.

    Lemma only_narrows a : within J a -> within I a.
    Proof.
      intros (W & WU & WK). split; [|split; auto].
      - intros i Hi v Hv. specialize (W i Hi v Hv). pose proof (proj1 (greatest_le i v)).
        cbn [lb ub narrowed] in W. unfold least_copies in W. cases.
      - intros v Hv. specialize (WU v Hv). cbn [union_lb union_ub narrowed] in WU.
        destruct (Bool.bool_dec cover true) as [Cv|Cv%not_true_is_false]; [|rewrite Cv in WU; auto].
        assert (largest (n I) (fun i => if possible i v then greatest i v else 0) <= union_ub I v).
        { apply largest_le. intros i _. destruct (possible i v); [apply greatest_le, Cv | lia]. }
        assert (Needed : 1 <= needed cover I v -> is_value cover I v && negb (possible (n I) v) = true).
        { intros N. assert (E : is_value cover I v = true) by (unfold is_value; lia).
          destruct (possible_is_owned (n I) v) as (t & T & <-); auto.
          destruct (owner_or_none t v T Hv) as [(Ht & _) | [Z _]]; unfold owns; lia. }
        unfold least_copies, needed in *. rewrite Cv in WU, Needed, H. destruct (_ && _); lia.
    Qed.

    Lemma support_with t fully u k (goal : constraint) : is_allocation P t ->
      u = union_lb I \/ u = union_ub I -> k = k_low I \/ k = k_high I ->
      (within J (completed (filled fully t) u k) -> goal (completed (filled fully t) u k)) ->
      supported J (disjointness cover size J) goal.
    Proof.
      intros T Hu Hk G. destruct domains as (_ & DU & DK).
      destruct (allocation_solves t (filled fully t) u k) as [W C]; auto using filled_fits; [|lia|].
      - intros v Hv. specialize (DU v Hv). destruct Hu as [-> | ->]; lia.
      - exists (completed (filled fully t) u k). pose proof (keeps_solutions _ W C). auto.
    Qed.

    Lemma narrowed_is_BC : BC J (disjointness cover size J).
    Proof.
      destruct (proj1 exact) as [s S]. split; [split | split].
      - intros i Hi v Hv. split.
        + destruct (uncertain_is_avoided i v Hi Hv) as (t & T & O).
          apply (support_with t false (union_lb I) (k_low I)); auto. intros W%above_lb. specialize (W i Hi v Hv). revert W.
          cbn [X lb completed narrowed]. unfold filled. rewrite O. destruct (is_certain i v); lia.
        + destruct (possible_is_owned i v (Nat.lt_le_incl _ _ Hi) Hv) as (t & T & O).
          apply (support_with t true (union_lb I) (k_low I)); auto. intros _. cbn [X completed]. unfold filled. rewrite O. auto.
      - intros v Hv. destruct (Bool.bool_dec cover true) as [Cv|Cv%not_true_is_false].
        2: split; [apply (support_with s true (union_lb I) (k_low I)) | apply (support_with s true (union_ub I) (k_low I))];
             auto; intros _; cbn [U union_lb union_ub completed narrowed]; rewrite Cv; auto.
        assert (If : forall A (x y : A), (if cover then x else y) = x) by (rewrite Cv; auto). split.
        + destruct (possible_is_owned (n I) v (le_n _) Hv) as (t & T & O).
          apply (support_with t false (union_lb I) (k_low I)); auto. intros (_ & W & _). apply Nat.le_antisymm; [|apply W, Hv].
          cbn [U union_lb completed narrowed]. rewrite !If, <- O. apply largest_le. intros i Hi.
          pose proof (largest_ge _ (fun i => lb I i v) i Hi). unfold filled, owns, least_copies. cbn [is_item allocation_of].
          clear - H Hi. cbv beta in H. cases.
        + assert (exists t, is_allocation P t /\ union_ub J v <= union_of I (filled true t) v) as (t & T & L).
          { cbn [union_ub narrowed]. rewrite If. set (upper i := if possible i v then _ else _).
            destruct (le_dec 1 (largest (n I) upper)) as [(i & Hi & <-)%largest_attained|]; [|exists s; split; [auto | lia]].
            destruct (possible_is_owned i v (Nat.lt_le_incl _ _ Hi) Hv) as (t & T & O). exists t. split; auto.
            unfold upper. rewrite <- O. apply (largest_ge _ (fun i => filled true t i v)), Hi. }
          apply (support_with t true (union_lb I) (k_low I)); auto. intros (_ & W & _). apply Nat.le_antisymm; [apply W, Hv|].
          cbn [U completed]. rewrite If. exact L.
      - apply (support_with s true (union_lb I) (k_low I)); auto.
      - apply (support_with s true (union_lb I) (k_high I)); auto.
    Qed.
  End Narrowed.

  (** Any constraint will do that means the same wherever the sizes are those of I. *)
  Theorem disjointness_is_exact (named : instance -> constraint) e result :
    (forall J a, card J = card I -> named J a <-> disjointness cover size J a) ->
    check_disjointness cover size I e = Shown result -> exact_result named I result.
  Proof.
    intros Same. unfold check_disjointness. destruct (possible_items P e) as [|items] eqn:E; [easy|].
    apply possible_items_are_exact in E. intros [= <-]. destruct items as [possible|]; simpl option_map.
    - do 2 (split; [reflexivity|]). split; [apply only_narrows, E|]. split.
      + intros a W C. apply keeps_solutions, Same; auto.
      + eapply BC_weaken; [|apply narrowed_is_BC, E]. intros a. apply Same. reflexivity.
    - intros (a & W & C). destruct (solution_allocates a W) as (t & T & _); [apply Same; auto | apply (E t T)].
  Qed.
End Disjointness.

Ltac by_disjointness :=
  intros; intros e result; apply disjointness_is_exact; auto; intros J a Sizes;
  cbv [disjointness suits partition ne_disjoint ne_partition ranged_disjoint ranged_partition sized_between
       all_non_empty non_empty fc_disjoint fc_partition].

Lemma disjoint_sound I : no_empty_domain I -> is_sound disjoint (check_disjointness false AnySize) I.
Proof. by_disjointness. intuition discriminate. Qed.

Lemma partition_sound I : no_empty_domain I -> is_sound partition (check_disjointness true AnySize) I.
Proof. by_disjointness. intuition. Qed.

Lemma ne_disjoint_sound I : no_empty_domain I -> is_sound ne_disjoint (check_disjointness false NotEmpty) I.
Proof. by_disjointness. intuition discriminate. Qed.

Lemma ne_partition_sound I : no_empty_domain I -> is_sound ne_partition (check_disjointness true NotEmpty) I.
Proof. by_disjointness. tauto. Qed.

Lemma ranged_disjoint_sound I low high : no_empty_domain I -> on_sets I ->
  is_sound (ranged_disjoint low high) (check_disjointness false (Between low high)) I.
Proof. by_disjointness. split; [intros []; easy | tauto]. Qed.

Lemma ranged_partition_sound I low high : no_empty_domain I -> on_sets I ->
  is_sound (ranged_partition low high) (check_disjointness true (Between low high)) I.
Proof. by_disjointness. tauto. Qed.

Lemma one_size I a : sized I a <-> sized_between (card I) (card I) I a.
Proof. split; intros H i Hi; specialize (H i Hi); lia. Qed.

Lemma fc_disjoint_sound I : no_empty_domain I -> on_sets I ->
  is_sound fc_disjoint (check_disjointness false (Between (card I) (card I))) I.
Proof. by_disjointness. rewrite <- Sizes, one_size. unfold sized_between. split; [intros []; easy | tauto]. Qed.

Lemma fc_partition_sound I : no_empty_domain I -> on_sets I ->
  is_sound fc_partition (check_disjointness true (Between (card I) (card I))) I.
Proof. by_disjointness. rewrite <- Sizes, one_size. unfold sized_between. tauto. Qed.
