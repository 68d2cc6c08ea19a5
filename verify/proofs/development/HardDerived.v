(** Changes to an instance that keep its answer: a free union, non-empty variables, fillers, and a larger K. *)

Require Import Basics Constructions HardConstructions Extension Colouring.

Lemma padding_is_3CNF F : is_3CNF F -> is_3CNF (with_four_variables F).
Proof. intros H e He. destruct (H e He). split; auto. cbn [variables variable with_four_variables]. lia. Qed.

Lemma free_union I : (forall v, v < d I -> union_lb I v <= union_ub I v) ->
  solvable I (fc_disjoint I) <-> solvable (with_free_union I) (fc_partition (with_free_union I)).
Proof.
  intros Wide. split; intros (a & (W & _ & Hk) & C).
  - exists (with_union I (X a) (K a)). split; [split; [exact W | split; [|exact Hk]]|].
    + intros v Hv. split; [apply Nat.le_0_l|]. apply largest_mono. intros i Hi. apply W; auto.
    + repeat split; apply C.
  - exists (without_union I (X a) (K a)). split; [split; [exact W | split; [simpl; auto | exact Hk]] | split; apply C].
Qed.

Lemma meeting_is_non_empty I : 2 <= n I -> 1 <= k_low I ->
  solvable I (intersect_eq I) <-> solvable I (ne_intersect_eq I).
Proof.
  intros Two Positive. split; intros (a & W & C); exists a; split; auto; [split; auto | apply C].
  destruct W as (_ & _ & Hk). intros i Hi. apply Nat.le_trans with (K a); [lia|].
  destruct i; [rewrite <- (C 1 Two 0) by lia | rewrite <- (C _ Hi 0) by lia]; apply sum_le; lia.
Qed.

Section Fillers.
  Variable I : instance.
  Hypothesis Plain : k_low I = 1 /\ k_high I = 1 /\ forall v, union_lb I v <= union_ub I v.
  Let size := largest (n I) (fun i => sum (d I) (ub I i)).
  Notation J := (with_fillers I).

  Lemma blocks_apart i j : i < j -> i * size + size <= j * size.
  Proof. nia. Qed.

  Lemma fillers_meet_nothing b i j : within J b -> i < j -> j < n I -> shared J (X b i) (X b j) = shared I (X b i) (X b j).
  Proof.
    intros [W _] Hi Hj. unfold shared, each_count, with_fillers in *. fold size in W |- *. fields.
    rewrite sum_split, (sum_zero (n I * size)); [lia|]. intros w Hw. pose proof (blocks_apart i j Hi).
    destruct (W i ltac:(lia) (d I + w) ltac:(lia)) as [_ A], (W j Hj (d I + w) ltac:(lia)) as [_ B].
    unfold bit in *. cases.
  Qed.

  Lemma fillers : solvable I (intersect_eq I) <-> solvable J (fc_intersect_eq J).
  Proof.
    destruct Plain as (Low & High & Wide). split.
    - intros (a & W & Pairs).
      set (Y i v := if v <? d I then X a i v
                    else bit ((d I + i * size <=? v) && (v <? d I + i * size + (size - sum (d I) (X a i))))).
      assert (Fits : within J {| X := Y; U := fun _ => 0; K := 1 |}).
      { apply within_fixed. fold size. intros i Hi v _. pose proof (size_mono I _ _ i (above_lb I a W) Hi).
        pose proof (proj1 W i Hi v). cbv beta zeta in *. unfold Y, bit. cases. }
      eexists. split; [exact Fits | split].
      + intros j Hj i Hi. rewrite fillers_meet_nothing by auto. cbn [X K]. destruct W as (_ & _ & Hk).
        transitivity (K a); [|lia]. rewrite <- (Pairs j Hj i Hi). apply sum_ext. intros v Hv. unfold Y. cases.
      + intros i Hi. change (sum (d I + n I * size) (Y i) = size). rewrite sum_split.
        rewrite (sum_ext (d I) _ (X a i)) by (intros; unfold Y; cases).
        rewrite (sum_ext (n I * size) _
          (fun w => if (i * size <=? w) && (w <? i * size + (size - sum (d I) (X a i))) then 1 else 0))
          by (intros; unfold Y, bit; cases).
        rewrite sum_interval. pose proof (blocks_apart i (n I) Hi). pose proof (size_mono I _ _ i (below_ub I a W) Hi).
        assert (sum (d I) (ub I i) <= size) by apply (largest_ge _ (fun i => sum (d I) (ub I i))), Hi. lia.
    - intros (b & W & Pairs & _). exists (without_union I (X b) (K b)). split.
      + destruct W as (W & _ & Hk). unfold each_count, with_fillers in W, Hk. fields.
        split; [|split; simpl; [auto | lia]]. intros i Hi v Hv. specialize (W i Hi v ltac:(lia)). cbn [X without_union]. cases.
      + intros j Hj i Hi. cbn [X K without_union]. rewrite <- fillers_meet_nothing by auto. apply Pairs; auto.
  Qed.

  Lemma fillers_on_sets : on_sets I -> on_sets J.
  Proof. clear Plain. intros H i Hi v _. specialize (H i Hi v). unfold with_fillers. fields. unfold bit. cases. Qed.
End Fillers.

Section Lifts.
  Variables (I : instance) (k : nat).
  Notation J := (with_k k I).

  Ltac lift R second :=
    apply extended_solvable; intros a b step; apply Morphisms_Prop.and_iff_morphism;
      [apply (pairs_extend _ _ _ _ a b step R); [lia | intros ? _ ? _; apply sum_ones] | apply second; auto].

  Lemma lift_fc_intersect_eq : solvable I (fc_intersect_eq I) <-> solvable J (fc_intersect_eq J).
  Proof. lift (@eq nat) sized_extends. Qed.

  Lemma lift_fc_intersect_ge : solvable I (fc_intersect_ge I) <-> solvable J (fc_intersect_ge J).
  Proof. lift ge sized_extends. Qed.

  Lemma lift_ordered_intersect_ge : solvable I (ordered_intersect_ge I) <-> solvable J (ordered_intersect_ge J).
  Proof. lift ge rising_extends. Qed.

  Lemma lift_on_sets : on_sets I -> on_sets J.
  Proof. intros H i Hi v _. specialize (H i Hi v). cbn -[Nat.ltb] in *. cases. Qed.

  Lemma lift_common_size c : common_size I c -> common_size J (c + (k - 1)).
  Proof. intros H i Hi. simpl. rewrite sum_ones, H; auto. Qed.
End Lifts.

Lemma bit_at_most_one b : bit b <= 1.
Proof. destruct b; auto. Qed.

Lemma links_on_sets F : on_sets (linked_instance F).
Proof. intros [|u] _ v _; fields; unfold linked_ub; [|destruct (v <? _)]; apply bit_at_most_one. Qed.
