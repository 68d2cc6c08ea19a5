(** With no upper limit on sizes, a solution on multisets is one on sets with any admissible counts. *)

Require Import DualBasics DualSets.

Lemma largest_flat m f : largest m (fun i => min 1 (f i)) = min 1 (largest m f).
Proof. induction m; cbn [largest]; lia. Qed.

Lemma positive_moves m f g : (forall v, v < m -> 1 <= f v -> 1 <= g v) -> 1 <= sum m f -> 1 <= sum m g.
Proof. intros H P. apply sum_positive in P as (v & Hv & P). generalize (H v Hv P) (sum_term m g v Hv). lia. Qed.

Section Lifting.
  (** A variable that has v has from [least i v] to [upper i v] copies of it. *)
  Variables (cover : bool) (I : instance) (upper : nat -> multiset).
  Notation c := (shaped cover positive_sizes I).
  Notation F := (as_sets I upper).
  Notation flat_c := (shaped cover positive_sizes F).

  Definition least i v := max (max 1 (lb I i v)) (if cover then union_lb I v else 0).

  Hypothesis NE : no_empty_domain I.
  Hypothesis Between : each_count I (fun i v => lb I i v <= upper i v <= ub I i v).
  Hypothesis Covers : cover = true -> each_count I (fun i v => 1 <= upper i v -> union_lb I v <= upper i v <= union_ub I v).
  Hypothesis Sound : forall a, within I a -> c a -> each_count I (fun i v => X a i v <= upper i v).

  Lemma flat_tight gac : enforces_GAC gac -> tight cover positive_sizes F (bc_sets gac cover positive_sizes F).
  Proof.
    apply bc_sets_tight.
    - split; [|split; [|apply NE]].
      + intros i Hi v Hv. apply Nat.min_le_compat_l, Between; auto.
      + intros v Hv. apply Nat.min_le_compat_l, NE, Hv.
    - intros i _ v _. apply Nat.le_min_l.
    - intros _ v _. apply Nat.le_min_l.
  Qed.

  Definition flat a := {| X := fun i v => min 1 (X a i v); U := fun v => min 1 (U a v); K := K a |}.

  Lemma flat_solution a : within I a -> c a -> within F (flat a) /\ flat_c (flat a).
  Proof.
    intros W C. generalize (Sound a W C). destruct W as (Xs & Us & Ks), C as (D & Un & Sizes). intros Below.
    split; (split; [|split]); auto.
    - intros i Hi v Hv. split; apply Nat.min_le_compat_l; [apply Xs | apply Below]; auto.
    - intros v Hv. split; apply Nat.min_le_compat_l, Us, Hv.
    - rewrite disjoint_spec in *. intros i j v Hi Hj Hv. cbn [X flat]. intros. apply (D i j v); auto; lia.
    - intros E v Hv. cbn [X U flat]. rewrite largest_flat, (Un E v Hv). reflexivity.
    - intros i Hi. split; [|easy]. apply (positive_moves _ (X a i)); [cbn [X flat]; lia | apply Sizes, Hi].
  Qed.

  Lemma at_least_least a i v : within I a -> c a -> i < n I -> v < d I -> 1 <= X a i v -> least i v <= X a i v.
  Proof.
    intros (Xs & Us & _) (D & Un & _) Hi Hv P. generalize (Xs i Hi v Hv) (Us v Hv). unfold least.
    destruct (Sumbool.sumbool_of_bool cover) as [E|E]; rewrite E; [rewrite (union_is_owner I a i v); auto|]; lia.
  Qed.

  Lemma least_below_upper i v : i < n I -> v < d I -> 1 <= upper i v -> least i v <= upper i v.
  Proof.
    intros Hi Hv P. generalize (Between i Hi v Hv) (fun E => Covers E i Hi v Hv P). unfold least.
    destruct (Sumbool.sumbool_of_bool cover) as [E|E]; rewrite E; lia.
  Qed.

  Definition lifted s counts := completed I cover (restored (X s) counts).

  Lemma lifted_solution s counts : counts = least \/ counts = upper -> within F s -> flat_c s ->
    within I (lifted s counts) /\ c (lifted s counts).
  Proof.
    intros Counts (Xs & Us & _) (D & Un & Sizes).
    assert (Range : each_count I (fun i v => 1 <= X s i v -> least i v <= restored (X s) counts i v <= upper i v)).
    { intros i Hi v Hv P. generalize (Xs i Hi v Hv) (least_below_upper i v Hi Hv). unfold restored. cbn [lb ub as_sets].
      destruct Counts as [-> | ->]; cases. }
    assert (Zero : forall i v, X s i v = 0 -> restored (X s) counts i v = 0) by (unfold restored; intros i v ->; auto).
    split; [apply completed_within; auto | split; [|split]].
    - intros i Hi v Hv. generalize (Xs i Hi v Hv) (Range i Hi v Hv) (Zero i v) (Between i Hi v Hv).
      unfold least. cbn [lb ub as_sets]. lia.
    - intros E v Hv. split.
      + destruct (le_dec 1 (union_lb I v)); [|lia]. specialize (Us v Hv). cbn [union_lb as_sets] in Us. rewrite (Un E v Hv) in Us.
        destruct (largest_attained (n F) (fun i => X s i v)) as (i & Hi & P); [lia|].
        generalize (Range i Hi v Hv) (largest_ge (n I) (fun i => restored (X s) counts i v) i Hi).
        unfold least, union_of. rewrite E. lia.
      + apply largest_le. intros i Hi. generalize (Range i Hi v Hv) (Zero i v) (Covers E i Hi v Hv). lia.
    - rewrite disjoint_spec in *. intros i j v Hi Hj Hv. cbn [X lifted completed]. generalize (Zero i v) (Zero j v).
      intros. apply (D i j v); auto; lia.
    - intros E v _. simpl. rewrite E. reflexivity.
    - intros i Hi. split; [|easy]. apply (positive_moves _ (X s i)); [|apply Sizes, Hi].
      intros v Hv P. generalize (Range i Hi v Hv P). unfold least. cbn [X lifted completed]. lia.
  Qed.

  Lemma lifted_support counts (flat_goal goal : constraint) : counts = least \/ counts = upper ->
    supported F flat_c flat_goal -> (forall s, within F s -> flat_c s -> flat_goal s -> goal (lifted s counts)) ->
    supported I c goal.
  Proof. intros Counts (s & W & C & G) H. destruct (lifted_solution s counts); auto. exists (lifted s counts). auto. Qed.

  Lemma flat_fails : ~ solvable F flat_c -> ~ solvable I c.
  Proof. intros None (a & W & C). apply None. exists (flat a). apply flat_solution; auto. Qed.

  (** The algorithms write [least] in their own ways, so [low] stands for it. *)
  Lemma lifted_hull l u x low union_lower : hull cover positive_sizes F l u x ->
    each_count I (fun i v => low i v = least i v) ->
    (cover = true -> forall v, v < d I -> union_lower v = max (max (union_lb I v) (x v)) (union_of I (restored l low) v)) ->
    hull cover positive_sizes I (restored l low) (restored u upper) union_lower.
  Proof.
    intros [(s & Ws & Cs) Keeps Lower Upper KeepsUnion Union] Low UnionLower.
    assert (Keeps' : forall a, within I a -> c a -> each_count I (fun i v => restored l low i v <= X a i v <= restored u upper i v)).
    { intros a W C i Hi v Hv. destruct (flat_solution a W C) as [Wf Cf].
      generalize (Keeps _ Wf Cf i Hi v Hv) (Sound a W C i Hi v Hv) (at_least_least a i v W C Hi Hv).
      unfold restored. rewrite (Low i Hi v Hv). cbn [X flat]. cases. }
    split; auto.
    - exists (lifted s upper). apply lifted_solution; auto.
    - intros i Hi v Hv. apply (lifted_support least _ _ (or_introl eq_refl) (Lower i Hi v Hv)). intros t _ _.
      simpl. unfold restored. rewrite (Low i Hi v Hv). cases.
    - intros i Hi v Hv. apply (lifted_support upper _ _ (or_intror eq_refl) (Upper i Hi v Hv)). intros t _ _.
      simpl. unfold restored. cases.
    - intros E a W C v Hv. rewrite (UnionLower E v Hv). destruct (flat_solution a W C) as [Wf Cf].
      apply Nat.max_lub; [generalize (KeepsUnion E _ Wf Cf v Hv) (proj1 (proj2 W) v Hv); cbn [U flat]; lia|].
      rewrite (proj1 (proj2 C) E v Hv). apply largest_mono. intros i Hi. apply Keeps'; auto.
    - intros E v Hv. apply (lifted_support least _ _ (or_introl eq_refl) (Union E v Hv)). intros t W C G.
      rewrite (UnionLower E v Hv). cbn [U lifted completed]. rewrite (if_true E). apply largest_le. intros i Hi.
      destruct (Lower i Hi v Hv) as (r & (Wr & _) & _ & Gr).
      generalize (Wr i Hi v Hv) (part_below_union F t i v (proj1 (proj2 C) E) Hi Hv) (largest_ge (n I) (fun i => restored l low i v) i Hi).
      fold (union_of I (restored l low) v). generalize (union_of I (restored l low) v). unfold restored. rewrite (Low i Hi v Hv).
      unfold least. rewrite E. cbn [lb as_sets]. clear - G Gr. intros m. cases.
  Qed.
End Lifting.

Lemma ne_disjoint_tight gac I : enforces_GAC gac -> no_empty_domain I ->
  tight false positive_sizes I (bc_ne_disjoint_msets gac I).
Proof.
  intros GAC NE.
  assert (Between : each_count I (fun i v => lb I i v <= ub I i v <= ub I i v)) by (intros i Hi v Hv; split; auto; apply NE; auto).
  assert (Sound : forall a, within I a -> shaped false positive_sizes I a -> below I (X a) (ub I)) by auto using below_ub.
  generalize (flat_tight false I (ub I) NE Between gac GAC). unfold bc_ne_disjoint_msets. destruct (bc_sets _ _ _ _).
  - intros (l & u & x & -> & H). do 3 eexists. split; [reflexivity|]. apply lifted_hull with x; auto; try easy.
    intros j _ v _. unfold least. lia.
  - apply flat_fails; auto.
Qed.

Lemma below_trimmed I a : within I a -> shaped true positive_sizes I a -> below I (X a) (trimmed I).
Proof.
  intros (Xs & Us & _) (D & Un & _) i Hi v Hv. generalize (Xs i Hi v Hv) (Us v Hv) (union_is_owner I a i v D (Un eq_refl) Hi Hv).
  unfold trimmed. cases.
Qed.

Lemma step_1_is_sound I a : within I a -> is_union I a -> step_1_passes I = true.
Proof.
  intros W Un. apply all_spec. intros v Hv.
  generalize (union_mono I _ _ v (above_lb I a W) Hv) (union_mono I _ _ v (below_ub I a W) Hv) (proj1 (proj2 W) v Hv) (Un v Hv).
  unfold union_of. lia.
Qed.

Lemma ne_partition_tight gac I : enforces_GAC gac -> no_empty_domain I ->
  tight true positive_sizes I (bc_ne_partition_msets gac I).
Proof.
  intros GAC NE. unfold bc_ne_partition_msets. destruct (_ && _) eqn:E.
  2: { intros (a & W & C). rewrite (step_1_is_sound I a W (proj1 (proj2 C) eq_refl)) in E.
       apply all_false in E as (i & Hi & E). apply all_false in E as (v & Hv & E).
       generalize (below_trimmed I a W C i Hi v Hv) (proj1 W i Hi v Hv). lia. }
  apply andb_prop, proj2 in E. rewrite all_spec in E.
  assert (Between : each_count I (fun i v => lb I i v <= trimmed I i v <= ub I i v)).
  { intros i Hi v Hv. generalize (proj1 (all_spec _ _) (E i Hi) v Hv). unfold trimmed. cases. }
  assert (Covers : each_count I (fun i v => 1 <= trimmed I i v -> union_lb I v <= trimmed I i v <= union_ub I v)).
  { intros i Hi v Hv. generalize (proj1 (proj2 NE) v Hv). unfold trimmed. cases. }
  generalize (flat_tight true I (trimmed I) NE Between gac GAC). destruct (bc_sets _ _ _ _).
  - intros (l & u & x & -> & H). do 3 eexists. split; [reflexivity|]. apply lifted_hull with x; auto using below_trimmed.
    + apply below_trimmed.
    + intros j _ v Hv. destruct (has_solution _ _ _ _ _ _ H) as (s & W & C).
      generalize (keeps_union _ _ _ _ _ _ H eq_refl s W C v Hv) (proj1 (proj2 W) v Hv).
      unfold least. cbn [union_lb union_ub narrowed as_sets]. lia.
  - apply flat_fails; auto. apply below_trimmed.
Qed.
