(** The checker for distinct is sound. Each solution gives an allocation of the choices. From an allocation, one
    chain of variables gives way while the others keep their choices, and that is a solution. *)

Require Import Basics Filter Evaluation Counting CountingAllocations CountingDistinct.

Local Ltac Zify.zify_post_hook ::= elim_bool_cstr.

Lemma is_among_spec xs x : is_among xs x = true <-> In x xs.
Proof. unfold is_among. destruct (in_dec _ _ _); easy. Qed.

Lemma not_among xs x : negb (is_among xs x) = true <-> ~ In x xs.
Proof. rewrite negb_true_iff, <- not_true_iff_false, is_among_spec. easy. Qed.

Lemma all_differ_spec xs : all_differ xs = true -> NoDup xs.
Proof. induction xs; simpl; [constructor|]. intros [?%not_among ?]%andb_prop. constructor; auto. Qed.

(** Follow g from j until it repeats itself or leaves the numbers below m. Only the last step can leave. *)
Lemma chain_from m (g : nat -> nat) j : j < m -> exists (chain : list nat) last,
  In j chain /\ forall k, In k chain -> In (g k) chain /\ g k < m \/ k = last /\ m <= g k.
Proof.
  intros Hj.
  enough (H : forall fuel chain last, m < fuel + length chain -> NoDup chain -> incl chain (seq 0 m) -> In j chain ->
    (forall k, In k chain -> k <> last -> In (g k) chain) -> exists (chain : list nat) last,
    In j chain /\ forall k, In k chain -> In (g k) chain /\ g k < m \/ k = last /\ m <= g k).
  { apply (H m [j] j); simpl; auto; [lia | repeat constructor; easy | | intuition congruence].
    intros k [<-|[]]. apply in_seq. lia. }
  induction fuel; intros chain last Fuel New Below Start Closed.
  { apply NoDup_incl_length in Below; auto. rewrite seq_length in Below. lia. }
  assert (B : forall k, In k chain -> k < m) by (intros k Hk%Below%in_seq; lia).
  destruct (in_dec Nat.eq_dec (g last) chain) as [|Fresh]; [|destruct (le_lt_dec m (g last))].
  1-2: exists chain, last; split; auto; intros k Hk; destruct (Nat.eq_dec k last) as [->|]; auto 6.
  apply (IHfuel (g last :: chain) (g last)); simpl; auto; [lia | constructor; auto | |].
  - apply incl_cons; auto. apply in_seq. lia.
  - intros k [<-|Hk] ?; [easy|]. destruct (Nat.eq_dec k last) as [->|]; auto.
Qed.

Section Choices.
  Variables (options : nat -> list candidate) (m : nat) (chosen : list candidate).
  Hypothesis listed_once : forall j, NoDup (options j).
  Hypothesis accepted : are_choices options m chosen = true.

  Notation P := (allocation_of_choices options m chosen).
  Notation choice_of := (choice_of chosen).
  Notation may_take := (may_take options m chosen).

  Definition all_different (f : nat -> candidate) :=
    (forall j, j < m -> In (f j) (options j)) /\ forall i j, i < m -> j < m -> f i = f j -> i = j.

  Lemma choices_spec : length chosen <= m /\
    (forall i, i < length chosen -> In (choice_of i) (options i)) /\
    forall i j, i < length chosen -> j < length chosen -> choice_of i = choice_of j -> i = j.
  Proof.
    pose proof accepted as [[L%Nat.leb_le D%all_differ_spec]%andb_prop A]%andb_prop. rewrite all_spec in A.
    split; auto. split; [intros; apply is_among_spec; auto | apply NoDup_nth, D].
  Qed.

  Lemma taken_is_item j v : j < m -> may_take j v = true -> v < m + m /\ is_item P v = true.
  Proof.
    intros Hj M. split; [|apply any_spec; eauto]. pose proof (proj1 choices_spec). unfold CountingDistinct.may_take in M.
    destruct (Nat.ltb_spec v (length chosen)); [lia|]. destruct (Nat.eqb_spec v (m + j)); [lia | easy].
  Qed.

  Lemma choice_is_item i : i < length chosen -> i < m + m /\ is_item P i = true.
  Proof.
    intros Hi. destruct choices_spec as (L & Own & _). apply (taken_is_item i); [lia|]. unfold CountingDistinct.may_take.
    rewrite (proj2 (Nat.ltb_lt _ _) Hi), Nat.eqb_refl. apply is_among_spec; auto.
  Qed.

  Lemma item_for j x : In x (options j) ->
    exists v, may_take j v = true /\ (v < length chosen /\ choice_of v = x \/ v = m + j).
  Proof.
    intros Hx. pose proof (proj1 choices_spec) as L. unfold CountingDistinct.may_take.
    destruct (existsb (fun y => negb (is_among chosen y)) (options j)) eqn:E.
    - exists (m + j). split; auto. cases.
    - assert (All : incl (options j) chosen).
      { intros y Hy. apply is_among_spec, not_false_is_true. intros N. apply not_true_iff_false in E. apply E, existsb_exists.
        exists y. rewrite N. auto. }
      destruct (In_nth _ _ [] (All x Hx)) as (v & Hv & <-). exists v. split; auto.
      apply NoDup_incl_length, Nat.leb_le in All; auto.
      rewrite (proj2 (Nat.ltb_lt _ _) Hv), All, orb_true_r. apply is_among_spec, Hx.
  Qed.

  Lemma solution_allocates f : all_different f ->
    exists t, is_allocation P t /\ forall i, i < length chosen -> t i = m \/ t i < m /\ f (t i) = choice_of i.
  Proof.
    intros [Own Differ]. pose proof (proj1 choices_spec) as L.
    destruct (choice 0 m _ (fun j Hj => item_for j (f j) (Own j Hj))) as [g G].
    assert (Once : forall i j, i < m -> j < m -> g i = g j -> i = j).
    { intros i j Hi Hj E. destruct (G i Hi) as [_ [[]|]], (G j Hj) as [_ [[]|]]; try lia. apply Differ; congruence. }
    destruct (choice 0 (m + m) (fun v j => j <= m /\ forall i, i < m -> i = j <-> g i = v)) as [t T].
    { intros v _. destruct (any m (fun j => g j =? v)) eqn:A.
      - apply any_spec in A as (j & Hj & <-%Nat.eqb_eq). exists j. split; [lia|]. split; [congruence | auto].
      - apply negb_false_iff in A. rewrite all_spec in A. exists m. split; auto. intros i Hi. specialize (A i Hi). lia. }
    exists t. split; [split|].
    - intros v Hv E. destruct (T v Hv) as [Ht Who]. split; [apply le_n_S, Ht|]. unfold allowed.
      cbn [nobody may allocation_of_choices]. destruct (Nat.ltb_spec (t v) m) as [Real|]; auto.
      destruct (G _ Real) as [M _]. rewrite (proj1 (Who _ Real)) in M; auto.
    - intros j Hj. destruct (taken_is_item j (g j)) as [Hv E]; [auto | apply G, Hj|].
      unfold load, how_many, total, owns. rewrite (sum_single _ _ (g j)); auto.
      + rewrite E, <- (proj2 (proj2 (T _ Hv) j Hj)), Nat.eqb_refl; simpl; auto.
      + intros v Hw N. pose proof (proj2 (T v Hw) j Hj). replace (t v =? j) with false by lia. auto.
    - intros i Hi. destruct (T i) as [Ht Who]; [lia|]. destruct (Nat.eq_dec (t i) m); auto. right.
      assert (Real : t i < m) by lia. split; auto. destruct (G _ Real) as [_ Item].
      rewrite (proj1 (Who _ Real)) in Item by auto. destruct Item as [[]|]; [auto | lia].
  Qed.

  Section Complete.
    Hypothesis complete : length chosen = m.

    Lemma choices_solve : all_different choice_of.
    Proof. unfold all_different. rewrite <- complete. apply choices_spec. Qed.

    Lemma choice_is_chosen i : i < m -> In (choice_of i) chosen.
    Proof. intros. apply nth_In. lia. Qed.

    Lemma unchosen_is_free j x : In x (options j) -> ~ In x chosen -> exists f, all_different f /\ f j = x.
    Proof.
      intros Hx New. destruct choices_solve as [Own Differ]. exists (fun k => if k =? j then x else choice_of k).
      rewrite Nat.eqb_refl. split; auto. split.
      - intros k Hk. destruct (Nat.eqb_spec k j) as [->|]; auto.
      - intros a b Ha Hb. destruct (Nat.eqb_spec a j), (Nat.eqb_spec b j); auto; try congruence;
          intros E; destruct New; [rewrite E | rewrite <- E]; auto using choice_is_chosen.
    Qed.

    Lemma chain_gives_way t i j : is_allocation P t -> i < m -> j < m -> t i = j \/ t i = m ->
      In (choice_of i) (options j) -> exists f, all_different f /\ f j = choice_of i.
    Proof.
      intros [R Loads] Hi Hj Free Hx. destruct choices_solve as [Own Differ].
      destruct (choice (0, []) m (fun k '(v, x) =>
        In x (options k) /\ (v < m /\ x = choice_of v \/ m <= v /\ ~ In x chosen) /\ if k =? j then v = i else t v = k)) as [h H].
      { intros k Hk. destruct (Nat.eqb_spec k j) as [->|]; [exists (i, choice_of i); auto|].
        destruct (Loads k Hk) as [(v & Hv & O)%sum_positive _]. destruct (owns P t k v) eqn:O'; [|lia].
        apply andb_prop in O' as [E%Nat.eqb_eq Item]. destruct (R v Hv Item) as [_ A]. rewrite E in A.
        unfold allowed in A. cbn [nobody may allocation_of_choices] in A. rewrite (proj2 (Nat.ltb_lt _ _) Hk) in A.
        unfold CountingDistinct.may_take in A. rewrite complete in A. destruct (Nat.ltb_spec v m).
        - apply andb_prop in A as [_ A%is_among_spec]. exists (v, choice_of v). auto.
        - destruct (v =? m + k); [|easy]. apply existsb_exists in A as (x & ? & ?%not_among). exists (v, x). auto. }
      destruct (chain_from m (fun k => fst (h k)) j Hj) as (chain & last & Start & Closed).
      exists (fun k => if in_dec Nat.eq_dec k chain then snd (h k) else choice_of k). split; [split|].
      - intros k Hk. destruct (in_dec _ k chain); auto. specialize (H k Hk). destruct (h k). apply H.
      - assert (Apart : forall a b, a < m -> b < m -> In a chain -> snd (h a) = choice_of b -> In b chain).
        { intros a b Ha Hb C%Closed E. specialize (H a Ha). destruct (h a) as [v x]. simpl in C, E. subst x.
          destruct H as (_ & [[Hv E] | [_ []]] & _); [|auto using choice_is_chosen].
          apply Differ in E as ->; auto. destruct C as [[]|[]]; [auto | lia]. }
        intros a b Ha Hb. destruct (in_dec _ a chain) as [A|A], (in_dec _ b chain) as [B|B]; auto;
          [| intros E; destruct B; apply (Apart a); auto | intros E; destruct A; apply (Apart b); auto].
        apply Closed in A, B. pose proof (H a Ha) as Fa. pose proof (H b Hb) as Fb.
        destruct (h a) as [v x], (h b) as [w y]. simpl in A, B |- *. intros <-.
        destruct Fa as (_ & [[Hv Ev] | [Hv Nv]] & Ta), Fb as (_ & [[Hw Ew] | [Hw Nw]] & Tb).
        + assert (v = w) as <- by (apply Differ; congruence).
          destruct (Nat.eqb_spec a j), (Nat.eqb_spec b j); try subst v; lia.
        + destruct Nw. rewrite Ev. auto using choice_is_chosen.
        + destruct Nv. rewrite Ew. auto using choice_is_chosen.
        + destruct A as [[]|[]], B as [[]|[]]; lia.
      - destruct (in_dec _ j chain); [|easy]. specialize (H j Hj). destruct (h j) as [v x]. rewrite Nat.eqb_refl in H.
        destruct H as (_ & [[]|[]] & ->); [auto | lia].
    Qed.

    Theorem remaining_is_exact possible j x : exact_items P (Some possible) -> j < m ->
      In x (remaining options m chosen possible j) <-> exists f, all_different f /\ f j = x.
    Proof.
      intros [_ Exact] Hj. unfold remaining. rewrite filter_In, not_among, in_map_iff.
      assert (Spec : forall k i, k <= m -> i < m -> possible k i = true <-> exists t, is_allocation P t /\ t i = k).
      { intros k i Hk Hi. destruct (choice_is_item i) as [Hv E]; [lia|]. rewrite Exact by (auto; apply le_n_S, Hk).
        unfold owns. rewrite E. split; intros (t & T & O); exists t; (split; [auto | lia]). }
      split.
      - intros [Hx Kept]. destruct (in_dec (list_eq_dec Nat.eq_dec) x chosen) as [Old|]; [|auto using unchosen_is_free].
        apply (In_nth _ _ []) in Old as (i & Hi & <-). assert (Hi' : i < m) by (rewrite <- complete; apply Hi).
        destruct (possible m i || possible j i) eqn:Q.
        + apply orb_prop in Q as [Q|Q]; apply Spec in Q as (t & T & O); try lia; apply (chain_gives_way t); auto.
        + destruct Kept. exists i. split; auto. apply filter_In. rewrite Q, in_seq. split; [lia | auto].
      - intros (f & F & <-). split; [apply F, Hj|]. intros (i & E & [Hi%in_seq Lost]%filter_In).
        destruct (solution_allocates f F) as (t & T & Who).
        assert (Q : t i <= m -> possible (t i) i = true) by (intros; apply Spec; eauto; lia).
        destruct (Who i) as [O | [Real O]]; [lia | | rewrite E in O; apply F in O; auto]; rewrite O in Q; lia.
    Qed.
  End Complete.
End Choices.

(** * Candidates *)

Lemma in_tuples (choices : list (list nat)) : forall x, In x (tuples choices) <->
  length x = length choices /\ forall v, v < length choices -> In (nth v x 0) (nth v choices []).
Proof.
  induction choices as [|c rest IH]; intros x; simpl.
  - split; [intros [<-|[]]; split; [auto | lia] | destruct x; [auto | easy]].
  - rewrite in_flat_map. split.
    + intros (y & Hy & (tail & <- & [L A]%IH)%in_map_iff). simpl. split; auto. intros [|v] Hv; auto. apply A. lia.
    + intros [L A]. destruct x as [|y tail]; [easy|]. exists y. split; [apply (A 0); lia|].
      apply in_map, IH. split; auto. intros v Hv. apply (A (S v)). lia.
Qed.

Lemma tuples_differ (choices : list (list nat)) : Forall (@NoDup nat) choices -> NoDup (tuples choices).
Proof.
  induction 1 as [|c rest C _ IH]; simpl; [repeat constructor; easy|]. induction C as [|y c New _ Later]; [constructor|].
  simpl. set (later := flat_map _ c) in *.
  assert (Apart : forall tail, ~ In (y :: tail) later) by (intros tail (z & ? & (? & [= ->] & _)%in_map_iff)%in_flat_map; auto).
  clearbody later. induction IH; simpl; auto. constructor; auto.
  intros [(? & [= ->] & ?)%in_map_iff | ?%Apart]%in_app_or; auto.
Qed.

Lemma nth_listed {A} (f : nat -> A) m v default : v < m -> nth v (map f (seq 0 m)) default = f v.
Proof. intros Hv. rewrite (nth_indep _ _ (f 0)), map_nth, seq_nth by (rewrite ?map_length, ?seq_length; auto). auto. Qed.

Lemma remembered_spec {A} m (f : nat -> A) j : remembered m f j = f j.
Proof.
  unfold remembered. destruct (nth_error _ j) as [x|] eqn:E; auto. rewrite <- (nth_error_nth _ _ x E). apply nth_listed.
  rewrite <- (seq_length m 0), <- (map_length f). apply nth_error_Some. congruence.
Qed.

Lemma extremes {A} (f : A -> nat) low high xs x : In x xs -> (forall y, In y xs -> low <= f y <= high) ->
  let least := fold_right (fun y => min (f y)) high xs in let greatest := fold_right (fun y => max (f y)) low xs in
  least <= f x <= greatest /\ (exists y, In y xs /\ f y = least) /\ exists y, In y xs /\ f y = greatest.
Proof.
  cbv zeta. intros Hx B. split; [clear B; induction xs; simpl in *; [easy | destruct Hx as [->|?%IHxs]; lia]|].
  revert x Hx. induction xs as [|a xs IH]; [easy|]. intros _ _. pose proof (B a (in_eq _ _)). destruct xs as [|b rest].
  - split; exists a; simpl; (split; [auto | lia]).
  - destruct (IH (fun y H => B y (in_cons _ _ _ H)) b (in_eq _ _)) as [(y & Hy & Ey) (z & Hz & Ez)].
    remember (b :: rest) as xs. simpl. rewrite <- Ey, <- Ez.
    split; [destruct (le_dec (f a) (f y)); [exists a | exists y] | destruct (le_dec (f z) (f a)); [exists a | exists z]];
      (split; [auto | lia]).
Qed.

Section Distinctness.
  Variables (low high : nat -> nat) (I : instance).
  Hypothesis domains : no_empty_domain I.

  Notation options := (remembered (n I) (candidates_of low high I)).
  Notation solves := (all_different options (n I)).

  Lemma candidates_spec j x : In x (options j) <->
    length x = d I /\ (forall v, v < d I -> lb I j v <= count_in x v <= ub I j v) /\ low j <= sum (d I) (count_in x) <= high j.
  Proof.
    rewrite remembered_spec. unfold candidates_of. rewrite filter_In, in_tuples, map_length, seq_length, andb_true_iff, !Nat.leb_le, and_assoc.
    split; intros (L & B & S); do 2 (split; auto); intros v Hv; specialize (B v Hv); unfold count_in in *;
      rewrite nth_listed in * by auto; unfold between in *; rewrite in_seq in *; lia.
  Qed.

  Lemma candidates_differ j : NoDup (options j).
  Proof.
    rewrite remembered_spec. apply NoDup_filter, tuples_differ, Forall_forall. intros c (v & <- & _)%in_map_iff. apply seq_NoDup.
  Qed.

  Definition rows (a : assignment) j : candidate := map (X a j) (seq 0 (d I)).

  Lemma row_counts a j v : v < d I -> count_in (rows a j) v = X a j v.
  Proof. apply nth_listed. Qed.

  Lemma solution_has_candidates a : within I a -> distinct low high I a -> solves (rows a).
  Proof.
    intros [W _] [Sizes D]. split.
    - intros j Hj. apply candidates_spec. split; [unfold rows; rewrite map_length; apply seq_length|].
      split; [intros v Hv; rewrite row_counts; auto | rewrite (sum_ext _ _ (X a j)); auto using row_counts].
    - assert (H : forall i j, i < j -> j < n I -> rows a i <> rows a j).
      { intros i j Hi Hj E. destruct (D j Hj i Hi) as (v & Hv & []). rewrite <- !row_counts, E; auto. }
      intros i j Hi Hj E. destruct (lt_eq_lt_dec i j) as [[L|]|L]; auto; apply H in L; auto; congruence.
  Qed.

  Lemma candidates_solve f u k : solves f -> distinct low high I {| X j := count_in (f j); U := u; K := k |}.
  Proof.
    intros [Own Differ]. split; [intros j Hj; apply (candidates_spec j), Own, Hj|]. intros j Hj i Hi. cbn [X].
    destruct (any (d I) (fun v => negb (count_in (f i) v =? count_in (f j) v))) eqn:A.
    - apply any_spec in A as (v & ? & ?). exists v. lia.
    - enough (i = j) by lia. apply Differ; try lia. apply negb_false_iff in A. rewrite all_spec in A.
      assert (L : forall k, k < n I -> length (f k) = d I) by (intros p Hp; apply (candidates_spec p), Own, Hp).
      apply (nth_ext _ _ 0 0); rewrite !L by lia; auto. intros v Hv. specialize (A v Hv). unfold count_in in A. lia.
  Qed.

  Lemma hull_is_exact kept s : solves s -> (forall j x, j < n I -> In x (kept j) <-> exists f, solves f /\ f j = x) ->
    exact_result (distinct low high) I (Some (hull I kept)).
  Proof.
    intros S Kept. set (J := hull I kept).
    assert (Bounds : forall j v x, j < n I -> v < d I -> In x (kept j) -> lb I j v <= count_in x v <= ub I j v).
    { intros j v x Hj Hv (f & [Own _] & <-)%Kept; auto. apply (candidates_spec j); auto. }
    assert (Ends : forall f j v, solves f -> j < n I -> v < d I -> lb J j v <= count_in (f j) v <= ub J j v /\
      (exists x, In x (kept j) /\ count_in x v = lb J j v) /\ exists x, In x (kept j) /\ count_in x v = ub J j v).
    { intros f j v F Hj Hv. apply (extremes (fun x => count_in x v)); [apply Kept|]; eauto. }
    assert (Support : forall f k (goal : constraint), solves f -> k = k_low I \/ k = k_high I ->
      goal {| X j := count_in (f j); U := union_lb I; K := k |} -> supported J (distinct low high J) goal).
    { intros f k goal F Hk G. destruct domains as (_ & DU & DK). eexists. split; [|split; [|exact G]].
      - split; [intros j Hj v Hv; apply (Ends f); auto|]. split; simpl; [auto | lia].
      - apply (candidates_solve f), F. }
    do 2 (split; [reflexivity|]). split; [|split].
    - intros a [W Rest]. split; auto. intros j Hj v Hv. specialize (W j Hj v Hv).
      destruct (Ends s j v S Hj Hv) as (_ & (x & Hx%(Bounds j v) & ?) & (y & Hy%(Bounds j v) & ?)); auto. cbv beta in W. lia.
    - intros a W C. split; [|apply W]. intros j Hj v Hv. rewrite <- (row_counts a) by auto.
      apply (Ends (rows a)); auto using solution_has_candidates.
    - apply BC_ignoring_union; [auto | | intros k Hk; apply (Support s k); auto].
      intros j Hj v Hv. destruct (Ends s j v S Hj Hv) as (_ & (x & Hx & Ex) & (y & Hy & Ey)).
      apply Kept in Hx as (f & F & <-), Hy as (g & G & <-); auto.
      split; [apply (Support f (k_low I)) | apply (Support g (k_low I))]; auto.
  Qed.

  Theorem distinct_sound : is_sound (distinct low high) (check_distinctness low high) I.
  Proof.
    intros [chosen e] result. unfold check_distinctness. destruct (are_choices _ _ _) eqn:A; [|easy].
    destruct (possible_items _ e) as [|[possible|]] eqn:E; [easy | |]; apply possible_items_are_exact in E.
    - destruct (Nat.eqb_spec (length chosen) (n I)); [|easy]. intros [= <-].
      apply (hull_is_exact _ (choice_of chosen)); [apply choices_solve; auto|].
      intros j x Hj. apply remaining_is_exact; auto using candidates_differ.
    - intros [= <-] (a & W & C).
      destruct (solution_allocates _ _ _ candidates_differ A _ (solution_has_candidates a W C)) as (t & T & _). apply (E t T).
  Qed.
End Distinctness.
