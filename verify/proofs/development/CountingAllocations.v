(** The checker on allocations is sound. Its refutations are the pigeonhole principle, and each of its
    supports comes from one solution, by a shift along a path that has no owner twice. *)

Require Import List Relations Basics Filter Counting.
Import ListNotations.

(** Here lia has Booleans to split on, and no division. *)
Local Ltac Zify.zify_post_hook ::= elim_bool_cstr.

Lemma among_spec xs x : among xs x = true <-> In x xs.
Proof.
  unfold among. rewrite existsb_exists. split; [intros (y & H & ->%Nat.eqb_eq); auto | eauto using Nat.eqb_refl].
Qed.

Lemma alike_spec xs ys : alike xs ys = true -> forall x, In x xs <-> In x ys.
Proof.
  unfold alike. rewrite forallb_forall. intros H x. specialize (H x).
  rewrite in_app_iff, !(count_occ_In Nat.eq_dec) in *. lia.
Qed.

Lemma place_spec (groups : list group) j : In j (concat (map outward groups)) ->
  exists g, nth_error groups (place (map outward groups) j) = Some g /\ In j (outward g).
Proof.
  induction groups as [|g rest IH]; simpl; [easy|]. rewrite in_app_iff, <- among_spec.
  destruct (among _ j) eqn:E; [exists g; rewrite <- among_spec; auto | intros [|]; [easy | auto]].
Qed.

Lemma tree_induction arc root rest (Q : nat -> Prop) : is_tree arc (root :: rest) = true -> Q root ->
  (forall i j, In j rest -> Q i -> arc i j = true -> Q j) -> forall j, In j (root :: rest) -> Q j.
Proof.
  simpl. intros T R Step j [<-|Hj]; auto.
  assert (A : forall i, In i [root] -> Q i) by (intros i [<-|[]]; auto). revert T A. generalize [root].
  induction rest as [|k rest IH]; [easy|]. simpl in *. intros reached [(i & Hi & E)%existsb_exists T]%andb_prop A.
  assert (Q k) by eauto. destruct Hj as [<-|Hj]; auto. apply IH with (k :: reached); eauto. intros ? [<-|]; auto.
Qed.

Lemma sum_all_equal m f g : (forall v, v < m -> f v <= g v) -> sum m g <= sum m f -> forall v, v < m -> f v = g v.
Proof.
  induction m; simpl; intros L S v Hv; [lia|]. assert (sum m f <= sum m g) by auto using sum_le.
  assert (f m <= g m) by auto. destruct (Nat.eq_dec v m) as [->|]; [lia | apply IHm; auto; lia].
Qed.

Lemma sum_change m f g w : w < m -> (forall v, v <> w -> f v = g v) -> sum m f + g w = sum m g + f w.
Proof.
  induction m; simpl; intros Hw H; [lia|]. destruct (Nat.eq_dec w m) as [->|].
  - rewrite (sum_ext m f g); [lia | intros; apply H; lia].
  - rewrite (H m) by auto. assert (sum m f + g w = sum m g + f w) by (apply IHm; auto; lia). lia.
Qed.

Lemma sum_swap m k (f : nat -> nat -> nat) : sum m (fun i => sum k (f i)) = sum k (fun v => sum m (fun i => f i v)).
Proof. induction m; simpl; [rewrite sum_zero | rewrite sum_add, IHm]; auto. Qed.

(** * Paths that have no node twice. The list has every node but the last. *)
Section Paths.
  Variables (arc : nat -> nat -> Prop) (start : nat).

  Inductive path : list nat -> nat -> Prop :=
    | no_step : path [] start
    | one_more left j k : path left j -> arc j k -> ~ In k (j :: left) -> path (j :: left) k.

  Lemma path_ends_anew left k : path left k -> ~ In k left.
  Proof. destruct 1; auto. Qed.

  Lemma path_prefix left j k : path left j -> In k (j :: left) -> exists fewer, path fewer k.
  Proof. induction 1; intros [<-|Hk]; eauto using path. destruct Hk. Qed.

  Lemma walk_has_path k : clos_refl_trans _ arc start k -> exists left, path left k.
  Proof.
    intros W%clos_rt_rtn1. induction W as [|j k A _ [left IH]]; [eauto using path|].
    destruct (in_dec Nat.eq_dec k (j :: left)); eauto using path, path_prefix.
  Qed.
End Paths.

Section Allocation.
  Variable P : allocation.

  Definition respects (owner : nat -> nat) :=
    forall v, v < width P -> is_item P v = true -> owner v < everyone P /\ allowed P (owner v) v = true.

  Definition held (owner : nat -> nat) (owners : nat -> bool) v := is_item P v && owners (owner v).

  Lemma loads_add_up owner owners : respects owner ->
    total (everyone P) owners (load P owner) = how_many (width P) (held owner owners).
  Proof.
    intros R. unfold load, how_many, total.
    rewrite (sum_ext _ _ (fun j => sum (width P) (fun v => if owners j && owns P owner j v then 1 else 0)))
      by (intros j _; destruct (owners j); simpl; [|rewrite sum_zero]; auto).
    rewrite sum_swap. apply sum_ext. intros v Hv. unfold held, owns. destruct (is_item P v) eqn:E.
    - rewrite (sum_single _ _ (owner v)); [simpl; cases | apply R; auto | intros; cases].
    - apply sum_zero. intros; cases.
  Qed.

  Lemma total_le m test f g : (forall j, j < m -> test j = true -> f j <= g j) -> total m test f <= total m test g.
  Proof. intros H. apply sum_le. intros j Hj. destruct (test j) eqn:E; auto. Qed.

  Lemma how_many_le m p q : (forall v, v < m -> p v = true -> q v = true) -> how_many m p <= how_many m q.
  Proof. intros H. apply sum_le. intros v Hv. specialize (H v Hv). cases. Qed.

  Lemma load_between owner j : is_allocation P owner -> at_fewest P j <= load P owner j <= at_fullest P j.
  Proof.
    intros [_ L]. unfold at_fewest, at_fullest. destruct (Nat.ltb_spec j (nobody P)); auto.
    split; [lia|]. apply how_many_le. intros v _ [_ E]%andb_prop. exact E.
  Qed.

  Lemma shortage_refutes owners owner : is_shortage P owners = true -> ~ is_allocation P owner.
  Proof.
    intros S%Nat.ltb_lt A. apply Nat.lt_nge in S. apply S.
    rewrite (total_le _ _ _ (load P owner)), loads_add_up by (exact (proj1 A) || (intros; apply load_between, A)).
    apply how_many_le. intros v Hv [E O]%andb_prop. apply any_spec. exists (owner v).
    destruct (proj1 A v Hv E) as [? ->]. rewrite O. auto.
  Qed.

  Lemma overflow_refutes owners owner : is_overflow P owners = true -> ~ is_allocation P owner.
  Proof.
    intros S%Nat.ltb_lt A. apply Nat.lt_nge in S. apply S.
    rewrite <- (total_le _ _ (load P owner) (at_fullest P)), loads_add_up by (exact (proj1 A) || (intros; apply load_between, A)).
    apply how_many_le. intros v Hv [E O]%andb_prop. unfold held. rewrite E. destruct (owners (owner v)) eqn:F; auto.
    apply negb_true_iff, not_true_iff_false in O. destruct O. apply any_spec. exists (owner v).
    destruct (proj1 A v Hv E) as [? ->]. rewrite F. auto.
  Qed.

  Lemma feasible_spec owner : is_feasible P owner = true -> is_allocation P owner.
  Proof.
    intros [A B]%andb_prop. rewrite all_spec in A, B.
    split; [intros v Hv; specialize (A v Hv) | intros j Hj; specialize (B j Hj)]; lia.
  Qed.

  Definition moved (owner : nat -> nat) w k v := if v =? w then k else owner v.
  Notation one_if b := (if b then 1 else 0).

  Lemma moved_respects owner w k : respects owner -> k < everyone P -> allowed P k w = true -> respects (moved owner w k).
  Proof. intros R Hk A v. unfold moved. destruct (Nat.eqb_spec v w) as [->|]; auto. Qed.

  Lemma moved_load owner w k i : w < width P -> is_item P w = true ->
    load P (moved owner w k) i + one_if (owner w =? i) = load P owner i + one_if (k =? i).
  Proof.
    intros Hw E.
    pose proof (sum_change _ (fun v => one_if (owns P (moved owner w k) i v)) (fun v => one_if (owns P owner i v)) w Hw) as H.
    unfold load, how_many, total, owns, moved in *. rewrite Nat.eqb_refl, E, !andb_true_r in H. apply H.
    intros v ->%Nat.eqb_neq. auto.
  Qed.

  Section OneSolution.
    Variable s : nat -> nat.
    Hypothesis solved : is_allocation P s.

    Definition gives j k := j < everyone P /\ k < everyone P /\ can_give P s j k = true.

    Lemma gives_spec j k : j < everyone P -> can_give P s j k = true <->
      (exists v, v < width P /\ owns P s j v && allowed P k v = true) \/
      (j < nobody P /\ k = nobody P /\ load P s j < most P j) \/
      (j = nobody P /\ k < nobody P /\ fewest P k < load P s k).
    Proof. rewrite <- any_spec. unfold can_give, everyone. destruct (any _ _); cases. Qed.

    (** After a shift along a path, the loads are feasible ones, but for one item that went from its start to its end. *)
    Lemma shift start left k : path gives start left k -> exists t (loads : nat -> nat),
      respects t /\ (forall v, ~ In (s v) left -> t v = s v) /\
      forall i, i < nobody P ->
        load P t i + one_if (start =? i) = loads i + one_if (k =? i) /\ fewest P i <= loads i <= most P i /\
        (~ In i left -> loads i <= load P s i) /\ (~ In (nobody P) left -> load P s i <= loads i).
    Proof.
      induction 1 as [|left j k Path (t & loads & R & Same & L) (Hj & Hk & G) New].
      { exists s, (load P s). split; [exact (proj1 solved)|]. split; auto. intros i Hi. pose proof (proj2 solved i Hi). lia. }
      apply path_ends_anew in Path. apply gives_spec in G; auto. simpl in New |- *.
      destruct G as [(w & Hw & [[O%Nat.eqb_eq E]%andb_prop A]%andb_prop) | [(Real & -> & Room) | (-> & Real & Surplus)]].
      - exists (moved t w k), loads. split; [auto using moved_respects|]. split.
        + intros v Hv. unfold moved. destruct (Nat.eqb_spec v w) as [->|]; [destruct Hv | apply Same]; auto.
        + intros i Hi. destruct (L i Hi) as (Eq & ?). split; [|tauto].
          pose proof (moved_load t w k i Hw E) as M. rewrite Same, O in M by congruence. lia.
      - exists t, (fun i => loads i + one_if (j =? i)). do 2 (split; auto).
        intros i Hi. destruct (L i Hi) as (Eq & B & Up & Down).
        replace (nobody P =? i) with false by lia. destruct (Nat.eqb_spec j i) as [->|].
        + specialize (Up Path). repeat split; try tauto; try lia. intros N. assert (load P s i <= loads i) by tauto. lia.
        + rewrite !Nat.add_0_r in *. tauto.
      - exists t, (fun i => loads i - one_if (k =? i)). do 2 (split; auto).
        intros i Hi. destruct (L i Hi) as (Eq & B & Up & Down). specialize (Down Path).
        replace (nobody P =? i) with false in Eq by lia. destruct (Nat.eqb_spec k i) as [->|].
        + repeat split; try tauto; try lia. intros N. assert (loads i <= load P s i) by tauto. lia.
        + rewrite Nat.sub_0_r. tauto.
    Qed.

    Lemma cycle_supports j v : j < everyone P -> v < width P -> is_item P v = true -> allowed P j v = true ->
      clos_refl_trans _ gives j (s v) -> exists t, is_allocation P t /\ owns P t j v = true.
    Proof.
      intros Hj Hv E A [left Path]%walk_has_path. destruct (shift _ _ _ Path) as (t & loads & R & Same & L).
      exists (moved t v j). split; [split; [apply moved_respects; auto|] | unfold owns, moved; cases].
      intros i Hi. destruct (L i Hi) as (Eq & B & _). pose proof (moved_load t v j i Hv E) as M.
      rewrite Same in M by eauto using path_ends_anew. lia.
    Qed.

    Lemma same_items p q : (forall v, v < width P -> p v = true -> q v = true) ->
      how_many (width P) q <= how_many (width P) p -> forall v, v < width P -> p v = q v.
    Proof.
      intros H L v Hv. eapply sum_all_equal in L; eauto; cbv beta in *; [cases|]. intros w Hw. specialize (H w Hw). cases.
    Qed.

    (** Owners who can give to no other hold the same items between them in every solution. *)
    Lemma closed_keeps (inside : nat -> bool) t v :
      (forall j k, gives j k -> inside j = true -> inside k = true) -> is_allocation P t ->
      v < width P -> is_item P v = true -> inside (t v) = inside (s v).
    Proof.
      intros Closed T Hv E.
      assert (Stays : forall w, w < width P -> is_item P w = true -> inside (s w) = true -> inside (t w) = true).
      { intros w Hw F. destruct (proj1 solved w Hw F), (proj1 T w Hw F). apply Closed. do 2 (split; auto).
        apply gives_spec; auto. left. exists w. unfold owns. lia. }
      assert (Arc : forall j k, j < everyone P -> k < everyone P -> inside j = true -> inside k = false ->
                                can_give P s j k <> true).
      { intros j k Hj Hk A B G. rewrite (Closed j k) in B; unfold gives; auto. easy. }
      destruct (inside (nobody P)) eqn:N.
      - enough (held t (fun j => negb (inside j)) v = held s (fun j => negb (inside j)) v) by (unfold held in *; lia).
        apply same_items; auto; [intros w Hw; specialize (Stays w Hw); unfold held; lia|].
        rewrite <- !loads_add_up by (exact (proj1 solved) || exact (proj1 T)). apply total_le. intros j Hj O%negb_true_iff.
        assert (Real : j < nobody P) by (assert (j <> nobody P) by congruence; unfold everyone in Hj; lia).
        pose proof (proj2 T j Real). apply Nat.nlt_ge. intros Less.
        apply (Arc (nobody P) j); auto. apply gives_spec; auto. do 2 right. lia.
      - enough (held s inside v = held t inside v) by (unfold held in *; lia).
        apply same_items; auto; [intros w Hw; specialize (Stays w Hw); unfold held; lia|].
        rewrite <- !loads_add_up by (exact (proj1 solved) || exact (proj1 T)). apply total_le. intros j Hj O.
        assert (Real : j < nobody P) by (assert (j <> nobody P) by congruence; unfold everyone in Hj; lia).
        pose proof (proj2 T j Real). apply Nat.nlt_ge. intros Less.
        apply (Arc j (nobody P)); auto. apply gives_spec; auto. right. left. lia.
    Qed.

    Lemma rank_is_kept rank t v : are_tight P s rank = true -> is_allocation P t ->
      v < width P -> is_item P v = true -> rank (s v) = rank (t v).
    Proof.
      intros Tight T Hv E. unfold are_tight in Tight. rewrite all_spec in Tight.
      assert (H : forall r, (rank (t v) <=? r) = (rank (s v) <=? r)).
      { intros r. apply (closed_keeps (fun j => rank j <=? r)); auto. intros j k (Hj & Hk & G).
        specialize (Tight j Hj). rewrite all_spec in Tight. specialize (Tight k Hk). rewrite G in Tight. cases. }
      pose proof (H (rank (s v))). pose proof (H (rank (t v))). lia.
    Qed.

    Lemma group_is_connected g j k : can_trade P s g = true -> (forall i, In i (outward g) -> i < everyone P) ->
      In j (outward g) -> In k (outward g) -> clos_refl_trans _ gives j k.
    Proof.
      intros [[[Root Members]%andb_prop Out]%andb_prop In']%andb_prop Owners Hj Hk.
      pose proof (alike_spec _ _ Members) as M. pose proof (alike_spec _ _ Root) as R. apply M in Hj.
      destruct (outward g) as [|root out]; [easy|]. destruct (inward g) as [|same back]; [easy|].
      destruct (proj1 (R root)) as [->|[]]; [simpl; auto|]. assert (root < everyone P) by auto using in_eq.
      apply rt_trans with root.
      - apply (tree_induction _ _ _ (fun j => j < everyone P /\ clos_refl_trans _ gives j root) In'); auto using rt_refl.
        intros a b Hb [Ha W] G. assert (b < everyone P) by (apply Owners, M; simpl; auto).
        split; auto. apply rt_trans with a; auto. apply rt_step. unfold gives. auto.
      - apply (tree_induction _ _ _ (fun k => k < everyone P /\ clos_refl_trans _ gives root k) Out); auto using rt_refl.
        intros a b Hb [Ha W] G. assert (b < everyone P) by auto using in_cons.
        split; auto. apply rt_trans with a; auto. apply rt_step. unfold gives. auto.
    Qed.
  End OneSolution.

  Theorem possible_items_are_exact e result : possible_items P e = Shown result -> exact_items P result.
  Proof.
    destruct e as [owners | owners | taken groups]; unfold possible_items;
      destruct (_ && _) eqn:E in |- *; try discriminate; intros [= <-]; rewrite !andb_true_iff in E.
    - intros owner. eapply shortage_refutes, E.
    - intros owner. eapply overflow_refutes, E.
    - destruct E as ((((_ & Solved%feasible_spec) & Listed) & Trade) & Tight). split; [eauto|].
      assert (Owners : forall j, In j (concat (map outward groups)) <-> j < everyone P)
        by (intros j; rewrite (alike_spec _ _ Listed), in_seq; lia).
      intros j v Hj Hv. split.
      + intros [[E A]%andb_prop Same%Nat.eqb_eq]%andb_prop. apply (cycle_supports _ Solved); auto.
        destruct (place_spec groups j) as (g & G & ?); [apply Owners, Hj|].
        destruct (place_spec groups (place taken v)) as (g' & G' & ?); [apply Owners, Solved; auto|].
        assert (g' = g) as -> by congruence. apply nth_error_In in G. rewrite forallb_forall in Trade.
        apply (group_is_connected _ g); auto. intros i Hi. apply Owners, in_concat. eauto using in_map.
      + intros (t & T & [<-%Nat.eqb_eq E]%andb_prop). destruct (proj1 T v Hv E) as [_ ->].
        rewrite E, (rank_is_kept _ Solved _ t v Tight), Nat.eqb_refl; auto.
  Qed.
End Allocation.
