(** Lemmas on sums, maxima, bounded quantifiers, finite choice and supports, which all the proofs use. *)

Require Export Definitions Lia ZifyBool ZifyNat.
Require Import ZArith Filter.

Ltac Zify.zify_post_hook ::= Z.div_mod_to_equations.

(** Split on every conditional, innermost first, and finish each case by arithmetic. *)
Ltac split_if b := lazymatch b with context [if _ then _ else _] => fail | _ => destruct b eqn:? end.
Ltac split_ifs :=
  repeat (match goal with
          | |- context [if ?b then _ else _] => split_if b
          | _ : context [if ?b then _ else _] |- _ => split_if b
          end; try lia).
Ltac cases := split_ifs; lia.

Lemma sum_le m f g : (forall v, v < m -> f v <= g v) -> sum m f <= sum m g.
Proof. induction m; simpl; intros H; [lia|]. apply Nat.add_le_mono; auto. Qed.

Lemma sum_ext m f g : (forall v, v < m -> f v = g v) -> sum m f = sum m g.
Proof. induction m; simpl; intros H; auto. rewrite IHm, H; auto. Qed.

Lemma sum_zero m f : (forall v, v < m -> f v = 0) -> sum m f = 0.
Proof. induction m; simpl; intros H; auto. rewrite IHm, H; auto. Qed.

Lemma sum_ones m : sum m (fun _ => 1) = m.
Proof. induction m; simpl; lia. Qed.

Lemma sum_add m f g : sum m (fun v => f v + g v) = sum m f + sum m g.
Proof. induction m; simpl; lia. Qed.

Lemma sum_split m k f : sum (m + k) f = sum m f + sum k (fun w => f (m + w)).
Proof. induction k; [rewrite Nat.add_0_r | rewrite Nat.add_succ_r]; simpl; lia. Qed.

Lemma sum_prefix m k f : m <= k -> sum m f <= sum k f.
Proof. induction 1; simpl; lia. Qed.

Lemma sum_term m f v : v < m -> f v <= sum m f.
Proof. intros H. pose proof (sum_prefix (S v) m f H). simpl in *. lia. Qed.

Lemma sum_two m f u v : u < m -> v < m -> u <> v -> f u + f v <= sum m f.
Proof.
  induction m; simpl; intros; [lia|].
  pose proof (sum_term m f u). pose proof (sum_term m f v).
  destruct (Nat.eq_dec u m), (Nat.eq_dec v m); subst; lia.
Qed.

Lemma sum_lt m f g : sum m f < sum m g -> exists v, v < m /\ f v < g v.
Proof.
  induction m; simpl; intros H; [lia|]. destruct (lt_dec (f m) (g m)); [eauto|].
  destruct IHm as (v & ? & ?); [lia | eauto].
Qed.

Lemma sum_positive m f : 1 <= sum m f -> exists v, v < m /\ 1 <= f v.
Proof. intros H. apply (sum_lt m (fun _ => 0)). rewrite sum_zero; auto. Qed.

Lemma sum_single m f w : w < m -> (forall v, v < m -> v <> w -> f v = 0) -> sum m f = f w.
Proof.
  induction m; simpl; intros Hw H; [lia|]. destruct (Nat.eq_dec w m) as [->|].
  - rewrite sum_zero; auto. intros; apply H; lia.
  - rewrite IHm, (H m); auto; lia.
Qed.

Lemma sum_at_most_one m f :
  (forall u v, u < m -> v < m -> 1 <= f u -> 1 <= f v -> u = v /\ f u = 1) -> sum m f <= 1.
Proof.
  intros H. destruct (le_dec 1 (sum m f)) as [P|]; [|lia]. apply sum_positive in P as (w & Hw & P).
  rewrite (sum_single m f w); auto; [specialize (H w w) | intros v; specialize (H w v)]; lia.
Qed.

Lemma sum_interval m low high :
  sum m (fun v => if (low <=? v) && (v <? high) then 1 else 0) = min m high - low.
Proof. induction m; cbn [sum]; [lia|]. rewrite IHm. cases. Qed.

Lemma largest_ge m f i : i < m -> f i <= largest m f.
Proof. induction m; simpl; intros; [lia|]. destruct (Nat.eq_dec i m); subst; lia. Qed.

Lemma largest_le m f b : (forall i, i < m -> f i <= b) -> largest m f <= b.
Proof. induction m; simpl; intros H; [lia|]. apply Nat.max_lub; auto. Qed.

Lemma largest_mono m f g : (forall i, i < m -> f i <= g i) -> largest m f <= largest m g.
Proof. intros H. apply largest_le. intros i Hi. rewrite H by auto. apply largest_ge; auto. Qed.

Lemma largest_ext m f g : (forall i, i < m -> f i = g i) -> largest m f = largest m g.
Proof. induction m; simpl; intros H; auto. rewrite IHm, H; auto. Qed.

Lemma largest_attained m f : 1 <= largest m f -> exists i, i < m /\ f i = largest m f.
Proof.
  induction m; simpl; intros H; [lia|]. destruct (le_dec (largest m f) (f m)); [exists m; lia|].
  destruct IHm as (i & ? & ?); [|exists i]; lia.
Qed.

Lemma all_spec m test : all m test = true <-> forall i, i < m -> test i = true.
Proof.
  induction m; simpl; [split; auto; lia|]. destruct (test m) eqn:E.
  - rewrite IHm. split; auto. intros H i Hi. destruct (Nat.eq_dec i m) as [->|]; [auto | apply H; lia].
  - split; [discriminate|]. intros H. rewrite H in E; auto.
Qed.

Lemma all_false m test : all m test = false -> exists i, i < m /\ test i = false.
Proof.
  induction m; simpl; [easy|]. destruct (test m) eqn:E; [|eauto]. intros H. destruct (IHm H) as (i & ? & ?). eauto.
Qed.

Lemma any_spec m test : any m test = true <-> exists i, i < m /\ test i = true.
Proof.
  unfold any. induction m; simpl; [split; [easy | intros (i & ? & _); lia]|].
  destruct (test m) eqn:E; simpl; [split; eauto|]. rewrite IHm.
  split; intros (i & Hi & T); exists i; split; auto. destruct (Nat.eq_dec i m); [congruence | lia].
Qed.

Lemma disjoint_spec I a : disjoint I a <->
  forall i j v, i < n I -> j < n I -> v < d I -> 1 <= X a i v -> 1 <= X a j v -> i = j.
Proof.
  split.
  - intros D. assert (H : forall i j v, i < j -> j < n I -> v < d I -> min (X a i v) (X a j v) <= 0).
    { intros i j v Hi Hj Hv. rewrite <- (D j Hj i Hi). apply (sum_term _ (fun v => min (X a i v) (X a j v))), Hv. }
    intros i j v. pose proof (H i j v). pose proof (H j i v). lia.
  - intros H j Hj i Hi. apply sum_zero. intros v Hv. specialize (H i j v). lia.
Qed.

(** Finitely many choices need no axiom. *)
Lemma choice {A} (default : A) m (P : nat -> A -> Prop) :
  (forall i, i < m -> exists x, P i x) -> exists f, forall i, i < m -> P i (f i).
Proof.
  induction m; intros H; [exists (fun _ => default); lia|].
  destruct IHm as [f Hf]; auto. destruct (H m) as [x Hx]; auto.
  exists (fun i => if i =? m then x else f i). intros i Hi.
  destruct (Nat.eqb_spec i m); [subst; auto | apply Hf; lia].
Qed.

Section Supports.
  Variable I : instance.

  Definition below (Y Z : nat -> multiset) := each_count I (fun i v => Y i v <= Z i v).
  Definition put (Y : nat -> multiset) i v count p w := if (p =? i) && (w =? v) then count else Y p w.
  Definition union_of (Y : nat -> multiset) v := largest (n I) (fun i => Y i v).

  (** The lower bounds with one count raised; the upper bounds with one lowered; and the upper
      bounds with one value cut down to the union's lower bound. *)
  Definition raised i v := put (lb I) i v (ub I i v).
  Definition lowered i v := put (ub I) i v (lb I i v).
  Definition capped v p w := if w =? v then min (ub I p w) (union_lb I v) else ub I p w.

  Lemma below_refl Y : below Y Y.
  Proof. intros i _ v _. auto. Qed.

  Lemma below_trans Y Z T : below Y Z -> below Z T -> below Y T.
  Proof. intros A B i Hi v Hv. rewrite (A i Hi v Hv). apply B; auto. Qed.

  Lemma above_lb a : within I a -> below (lb I) (X a).
  Proof. intros [W _] i Hi v Hv. apply W; auto. Qed.

  Lemma below_ub a : within I a -> below (X a) (ub I).
  Proof. intros [W _] i Hi v Hv. apply W; auto. Qed.

  Lemma put_same Y i v count : put Y i v count i v = count.
  Proof. unfold put. cases. Qed.

  Lemma put_between Y i v count low high :
    below low Y -> below Y high -> low i v <= count <= high i v ->
    below low (put Y i v count) /\ below (put Y i v count) high.
  Proof.
    intros A B C. split; intros p Hp w Hw; unfold put; destruct (_ && _) eqn:E; auto;
      assert (p = i /\ w = v) as [-> ->] by lia; lia.
  Qed.

  Lemma raised_between i v : no_empty_domain I -> i < n I -> v < d I ->
    below (lb I) (raised i v) /\ below (raised i v) (ub I).
  Proof. intros [W _] Hi Hv. apply put_between; auto using below_refl. Qed.

  Lemma lowered_between i v : no_empty_domain I -> i < n I -> v < d I ->
    below (lb I) (lowered i v) /\ below (lowered i v) (ub I).
  Proof. intros [W _] Hi Hv. apply put_between; auto using below_refl. Qed.

  Lemma shared_mono Y Z i j : below Y Z -> i < j -> j < n I -> shared I (Y i) (Y j) <= shared I (Z i) (Z j).
  Proof. intros B Hi Hj. apply sum_le. intros v Hv. apply Nat.min_le_compat; apply B; lia. Qed.

  Lemma size_mono Y Z i : below Y Z -> i < n I -> sum (d I) (Y i) <= sum (d I) (Z i).
  Proof. intros B Hi. apply sum_le, B, Hi. Qed.

  Lemma union_mono Y Z v : below Y Z -> v < d I -> union_of Y v <= union_of Z v.
  Proof. intros B Hv. apply largest_mono. intros. apply B; auto. Qed.

  Lemma support_above_raised c i v : BC I c -> i < n I -> v < d I ->
    supported I c (fun a => below (raised i v) (X a)).
  Proof.
    intros [[H _] _] Hi Hv. destruct (H i Hi v Hv) as [_ (a & W & C & E)]. exists a. do 2 (split; auto).
    apply (put_between _ i v _ (lb I)); auto using below_refl, above_lb. rewrite <- E.
    split; auto. apply above_lb; auto.
  Qed.

  Lemma support_below_lowered c i v : BC I c -> i < n I -> v < d I ->
    supported I c (fun a => below (X a) (lowered i v)).
  Proof.
    intros [[H _] _] Hi Hv. destruct (H i Hi v Hv) as [(a & W & C & E) _]. exists a. do 2 (split; auto).
    apply (put_between _ i v _ _ (ub I)); auto using below_refl, below_ub. rewrite <- E.
    split; auto. apply below_ub; auto.
  Qed.

  Lemma supported_weaken (c c' g : constraint) : (forall a, c a -> c' a) -> supported I c g -> supported I c' g.
  Proof. intros H (a & W & C & G). exists a. auto. Qed.

  Lemma counts_weaken (c c' : constraint) : (forall a, c a -> c' a) -> counts_BC I c -> counts_BC I c'.
  Proof.
    intros H [A B]. split; [intros i Hi v Hv; destruct (A i Hi v Hv) | intros v Hv; destruct (B v Hv)];
      eauto using supported_weaken.
  Qed.

  Lemma BC_weaken (c c' : constraint) : (forall a, c a -> c' a) -> BC I c -> BC I c'.
  Proof. intros H (A & B & C). split; [|split]; eauto using counts_weaken, supported_weaken. Qed.

  Definition without_union Y k := {| X := Y; U := union_lb I; K := k |}.
  Definition with_union Y k := {| X := Y; U := union_of Y; K := k |}.

  Lemma without_union_within Y k :
    no_empty_domain I -> below (lb I) Y -> below Y (ub I) -> k_low I <= k <= k_high I ->
    within I (without_union Y k).
  Proof. intros (_ & W & _) A B Hk. repeat split; simpl; auto; lia. Qed.

  (** A constraint that does not mention the union supports its bounds as soon as it has a solution. *)
  Lemma BC_ignoring_union (c : constraint) :
    (forall a u, c a -> c {| X := X a; U := u; K := K a |}) ->
    each_count I (fun i v =>
      supported I c (fun a => X a i v = lb I i v) /\ supported I c (fun a => X a i v = ub I i v)) ->
    (forall k, k = k_low I \/ k = k_high I -> supported I c (fun a => K a = k)) -> BC I c.
  Proof.
    intros Free Counts Ks. split; [split|]; auto. destruct (Ks (k_low I)) as (a & (A & B & C) & Ca & _); auto.
    intros v Hv. split;
      [exists {| X := X a; U := union_lb I; K := K a |} | exists {| X := X a; U := union_ub I; K := K a |}];
      (split; [split; [|split]|]; simpl; auto); intros w Hw; specialize (B w Hw); lia.
  Qed.

  Section Union.
    Hypothesis union_BC : BC I (is_union I).

    Lemma part_below_union a i v : is_union I a -> i < n I -> v < d I -> X a i v <= U a v.
    Proof. intros H Hi Hv. rewrite H by auto. apply (largest_ge _ (fun i => X a i v)), Hi. Qed.

    Lemma with_union_within Y k :
      below (lb I) Y -> below Y (ub I) -> k_low I <= k <= k_high I ->
      (forall v, v < d I -> union_lb I v <= union_of Y v) -> within I (with_union Y k).
    Proof.
      intros A B Hk Covers. repeat split; simpl; auto; try lia. apply largest_le. intros i Hi.
      destruct union_BC as [[C _] _]. destruct (C i Hi v H) as [_ (a & (_ & W & _) & Un & E)].
      pose proof (part_below_union a i v Un Hi H). specialize (W v H). specialize (B i Hi v H). simpl in *. lia.
    Qed.

    Lemma capped_below v : below (capped v) (ub I).
    Proof. intros p _ w _. unfold capped. cases. Qed.

    Lemma capped_union Y v : below Y (capped v) -> v < d I -> union_of Y v <= union_lb I v.
    Proof. intros B Hv. apply largest_le. intros i Hi. specialize (B i Hi v Hv). unfold capped in B. cases. Qed.

    Lemma support_below_capped v : v < d I -> supported I (is_union I) (fun a => below (X a) (capped v)).
    Proof.
      intros Hv. destruct union_BC as [[_ C] _]. destruct (C v Hv) as [(a & W & Un & E) _].
      exists a. do 2 (split; auto). intros p Hp w Hw. pose proof (below_ub a W p Hp w Hw). unfold capped.
      destruct (Nat.eqb_spec w v) as [->|]; auto. pose proof (part_below_union a p v Un Hp Hv). simpl in *. lia.
    Qed.

    Lemma capped_above v : v < d I -> below (lb I) (capped v).
    Proof. intros Hv. destruct (support_below_capped v Hv) as (a & W & _ & B). eauto using below_trans, above_lb. Qed.

    (** Lowering one variable's count to its own lower bound takes at least as much from it as capping does. *)
    Lemma lowered_below_capped i v w : i < n I -> v < d I -> lowered i v i w <= capped v i w.
    Proof.
      intros Hi Hv. pose proof (capped_above v Hv i Hi v Hv). unfold lowered, put, capped in *.
      destruct (Nat.eqb_spec w v) as [->|]; cases.
    Qed.

    Lemma capped_non_empty i v : sizes_BC I -> i < n I -> v < d I -> 1 <= sum (d I) (capped v i).
    Proof.
      intros Sizes Hi Hv. destruct (support_below_lowered _ i v (Sizes i Hi) Hi Hv) as (a & _ & C & B).
      eapply Nat.le_trans; [apply C|]. apply sum_le. intros w Hw. rewrite (B i Hi w Hw).
      apply lowered_below_capped; auto.
    Qed.
  End Union.

  Lemma ub_non_empty i : sizes_BC I -> i < n I -> 1 <= sum (d I) (ub I i).
  Proof.
    intros Sizes Hi. destruct (Sizes i Hi) as (_ & (a & W & C & _) & _).
    eapply Nat.le_trans; [apply C | apply size_mono; auto using below_ub].
  Qed.

  Lemma lowered_non_empty p i v : sizes_BC I -> p < n I -> i < n I -> v < d I -> 1 <= sum (d I) (lowered i v p).
  Proof.
    intros Sizes Hp Hi Hv. destruct (support_below_lowered _ i v (Sizes p Hp) Hi Hv) as (a & _ & C & B).
    eapply Nat.le_trans; [apply C | apply size_mono; auto].
  Qed.
End Supports.
