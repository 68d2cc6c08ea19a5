(** One form for the four constraints of the dual model, and a way to show that a result is exact. *)

Require Export Basics Filter DualModel.

Lemma if_true {b} : b = true -> forall A (x y : A), (if b then x else y) = x.
Proof. intros ->. reflexivity. Qed.

Lemma if_false {b} : b = false -> forall A (x y : A), (if b then x else y) = y.
Proof. intros ->. reflexivity. Qed.

Lemma union_is_owner I a i v : disjoint I a -> is_union I a -> i < n I -> v < d I -> 1 <= X a i v -> U a v = X a i v.
Proof.
  intros D Un Hi Hv P. apply Nat.le_antisymm; [|apply (part_below_union I); auto].
  rewrite Un by auto. apply largest_le. intros j Hj. destruct (le_dec 1 (X a j v)); [|lia].
  rewrite (proj1 (disjoint_spec I a) D i j v); auto.
Qed.

Definition shaped (cover : bool) sizes I : constraint := fun a =>
  disjoint I a /\ (cover = true -> is_union I a) /\ forall i, i < n I -> in_range (sizes i) (sum (d I) (X a i)).

(** The assignment with these variables, whose union and K follow from them or are at their least. *)
Definition completed I (cover : bool) Y :=
  {| X := Y; K := k_low I; U := if cover then union_of I Y else union_lb I |}.

Lemma completed_within I cover Y : no_empty_domain I -> each_count I (fun i v => lb I i v <= Y i v <= ub I i v) ->
  (cover = true -> forall v, v < d I -> union_lb I v <= union_of I Y v <= union_ub I v) -> within I (completed I cover Y).
Proof. intros (_ & A & ?) W C. split; [exact W | split; simpl; auto]. destruct cover; auto. Qed.

Section Tight.
  Variables (cover : bool) (sizes : nat -> range) (I : instance).
  Notation c := (shaped cover sizes I).

  (** Every solution lies within these bounds, and some solution reaches each. *)
  Record hull (lower upper : nat -> multiset) (union_lower : multiset) : Prop := {
    has_solution : solvable I c;
    keeps : forall a, within I a -> c a -> each_count I (fun i v => lower i v <= X a i v <= upper i v);
    reaches_lower : each_count I (fun i v => supported I c (fun a => X a i v <= lower i v));
    reaches_upper : each_count I (fun i v => supported I c (fun a => upper i v <= X a i v));
    keeps_union : cover = true -> forall a, within I a -> c a -> forall v, v < d I -> union_lower v <= U a v;
    reaches_union : cover = true -> forall v, v < d I -> supported I c (fun a => U a v <= union_lower v) }.

  Definition tight (result : option instance) :=
    match result with
    | None => ~ solvable I c
    | Some J => exists lower upper union_lower, J = narrowed I cover lower upper union_lower /\ hull lower upper union_lower
    end.

  Section Hull.
    Variables (lower upper : nat -> multiset) (union_lower : multiset).
    Hypothesis H : hull lower upper union_lower.
    Let J := narrowed I cover lower upper union_lower.

    Lemma hull_keeps a : within I a -> c a -> within J a.
    Proof.
      intros W C. split; [exact (keeps _ _ _ H a W C) | split; [|apply W]]. intros v Hv.
      simpl. destruct (Sumbool.sumbool_of_bool cover) as [E|E]; rewrite E; [|apply W, Hv].
      split; [apply (keeps_union _ _ _ H); auto|]. rewrite (proj1 (proj2 C) E v Hv). apply largest_mono. intros i Hi. apply (keeps _ _ _ H a W C); auto.
    Qed.

    Lemma hull_counts : each_count I (fun i v =>
      supported I c (fun a => X a i v = lower i v) /\ supported I c (fun a => X a i v = upper i v)).
    Proof.
      intros i Hi v Hv.
      split; [destruct (reaches_lower _ _ _ H i Hi v Hv) as (a & W & C & G) | destruct (reaches_upper _ _ _ H i Hi v Hv) as (a & W & C & G)];
        exists a; do 2 (split; auto); pose proof (keeps _ _ _ H a W C i Hi v Hv); simpl in *; lia.
    Qed.

    Lemma hull_union v : v < d I ->
      supported I c (fun a => U a v = union_lb J v) /\ supported I c (fun a => U a v = union_ub J v).
    Proof.
      intros Hv. destruct (has_solution _ _ _ H) as (b & Wb & Cb). destruct (bool_dec cover true) as [E|E].
      - assert (Inside := fun a W C => proj1 (proj2 (hull_keeps a W C)) v Hv). simpl in *. rewrite !(if_true E) in Inside. rewrite !(if_true E). split.
        + destruct (reaches_union _ _ _ H E v Hv) as (a & W & C & G). exists a. do 2 (split; auto). specialize (Inside a W C). lia.
        + destruct (le_dec 1 (largest (n I) (fun i => upper i v))) as [P|].
          * apply largest_attained in P as (i & Hi & P). destruct (reaches_upper _ _ _ H i Hi v Hv) as (a & W & C & G).
            exists a. do 2 (split; auto). specialize (Inside a W C).
            pose proof (part_below_union I a i v (proj1 (proj2 C) E) Hi Hv). lia.
          * exists b. do 2 (split; auto). specialize (Inside b Wb Cb). lia.
      - assert (Free : forall u, u = union_lb I \/ u = union_ub I -> supported I c (fun a => U a v = u v)).
        { intros u Hu. exists {| X := X b; U := u; K := K b |}. destruct Wb as (Xs & Us & Ks), Cb as (D & _ & Sizes).
          split; [split; [|split] | split; [split; [|split]|]]; auto; [|easy].
          intros w Hw. specialize (Us w Hw). destruct Hu as [-> | ->]; simpl; lia. }
        apply not_true_is_false in E. simpl. rewrite !(if_false E). auto.
    Qed.

    Lemma hull_narrows a : within J a -> within I a.
    Proof.
      intros (Xs & Us & Ks). split; [|split; [|exact Ks]].
      - intros i Hi v Hv. destruct (hull_counts i Hi v Hv) as [(x & (Wx & _) & _ & Ex) (y & (Wy & _) & _ & Ey)].
        generalize (Xs i Hi v Hv) (Wx i Hi v Hv) (Wy i Hi v Hv). simpl. lia.
      - intros v Hv. destruct (hull_union v Hv) as [(x & (_ & Wx & _) & _ & Ex) (y & (_ & Wy & _) & _ & Ey)].
        generalize (Us v Hv) (Wx v Hv) (Wy v Hv). lia.
    Qed.

    Lemma hull_BC (c' : constraint) : (forall a, c a -> c' a) -> BC J c'.
    Proof.
      intros Weaker. assert (Move : forall goal, supported I c goal -> supported J c' goal).
      { intros goal (a & W & C & G). exists a. auto using hull_keeps. }
      split; [split|].
      - intros i Hi v Hv. destruct (hull_counts i Hi v Hv). auto.
      - intros v Hv. destruct (hull_union v Hv). auto.
      - destruct (has_solution _ _ _ H) as (b & (Xs & Us & Ks) & C).
        split; apply Move; [exists {| X := X b; U := U b; K := k_low I |} | exists {| X := X b; U := U b; K := k_high I |}];
          (split; [split; [|split]|]; auto); simpl; lia.
    Qed.
  End Hull.

  Lemma tight_is_exact (named : instance -> constraint) result :
    (forall a, named I a <-> c a) -> (forall l u x, named (narrowed I cover l u x) = named I) ->
    tight result -> exact_result named I result.
  Proof.
    intros Same Kept. destruct result as [J|]; simpl.
    - intros (l & u & x & -> & H). do 2 (split; auto). split; [apply hull_narrows, H|]. split.
      + intros a W C. apply hull_keeps, Same; auto.
      + rewrite Kept. apply hull_BC; auto. apply Same.
    - intros None (a & W & C). apply None. exists a. split; auto. apply Same, C.
  Qed.
End Tight.

Lemma fixed_sizes_spec I a : sized I a <-> forall i, i < n I -> in_range (fixed_sizes I i) (sum (d I) (X a i)).
Proof. unfold in_range. split; intros H i Hi; specialize (H i Hi); simpl in *; lia. Qed.

Lemma positive_sizes_spec I a : all_non_empty I a <-> forall i, i < n I -> in_range (positive_sizes i) (sum (d I) (X a i)).
Proof. split; intros H i Hi; [split; [apply H, Hi | exact Logic.I] | apply H, Hi]. Qed.

Lemma fc_disjoint_shaped I a : fc_disjoint I a <-> shaped false (fixed_sizes I) I a.
Proof. unfold fc_disjoint, shaped. rewrite fixed_sizes_spec. intuition easy. Qed.

Lemma fc_partition_shaped I a : fc_partition I a <-> shaped true (fixed_sizes I) I a.
Proof. unfold fc_partition, partition, shaped. rewrite fixed_sizes_spec. intuition. Qed.

Lemma ne_disjoint_shaped I a : ne_disjoint I a <-> shaped false positive_sizes I a.
Proof. unfold ne_disjoint, shaped. rewrite positive_sizes_spec. intuition easy. Qed.

Lemma ne_partition_shaped I a : ne_partition I a <-> shaped true positive_sizes I a.
Proof. unfold ne_partition, partition, shaped. rewrite positive_sizes_spec. intuition. Qed.
