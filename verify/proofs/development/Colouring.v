(** A 3CNF is satisfiable exactly when its graph has a list colouring, and three instances say the same. *)

Require Import Basics Constructions.

(** Unfold the fields of the records, and nothing else. *)
Ltac fields :=
  cbn [n d lb ub card union_lb union_ub k_low k_high X U K with_bounds vertices colours allowed edges one_end
       other_end graph_of sized_instance ordered_instance cover_instance token_instance linked_instance] in *.

Lemma within_fixed rows values lower upper sizes whole (Y : nat -> multiset) :
  (forall i, i < rows -> forall v, v < values -> lower i v <= Y i v <= upper i v) ->
  within (with_bounds rows values lower upper sizes whole) {| X := Y; U := whole; K := 1 |}.
Proof. intros H. split; [exact H | simpl; auto]. Qed.

Lemma true_occurrences F M : is_model F M ->
  exists g, forall j, j < clauses F -> g j / 3 = j /\ M (variable F (g j)) = positive F (g j).
Proof.
  intros H. apply (choice 0 _ (fun j e => e / 3 = j /\ M (variable F e) = positive F e)).
  intros j Hj. destruct (H j Hj) as (p & Hp & E). exists (3 * j + p). split; [lia | auto].
Qed.

Lemma model_from_occurrences F M :
  (forall j, j < clauses F -> exists e, e / 3 = j /\ M (variable F e) = positive F e) -> satisfiable F.
Proof.
  intros H. exists M. intros j Hj. destruct (H j Hj) as (e & E & T). exists (e mod 3).
  replace (3 * j + e mod 3) with e by lia. split; [lia | auto].
Qed.

Lemma clause_allows F j c : allowed (graph_of F) (variables F + j) c = true <-> exists e, e / 3 = j /\ c = literal F e.
Proof.
  fields. replace (variables F + j <? variables F) with false by lia.
  replace (variables F + j - variables F) with j by lia. cbv zeta. rewrite !orb_true_iff, !Nat.eqb_eq. split.
  - intros [[H|H]|H]; eexists; (split; [|exact H]); lia.
  - intros (e & E & ->). assert (e = 3 * j \/ e = 3 * j + 1 \/ e = 3 * j + 2) as [<-|[<-|<-]] by lia; auto.
Qed.

Definition simple G := forall e, e < edges G ->
  one_end G e < other_end G e < vertices G /\
  forall e', e' < edges G -> one_end G e' = one_end G e -> other_end G e' = other_end G e -> e' = e.

Definition listed G (f : nat -> nat) := forall u, u < vertices G -> f u < colours G /\ allowed G u (f u) = true.
Definition proper G (f : nat -> nat) := forall e, e < edges G -> f (one_end G e) <> f (other_end G e).
Definition colourable G := exists f, listed G f /\ proper G f.

Lemma graph_is_simple F : is_3CNF F -> simple (graph_of F).
Proof.
  intros H e He. fields. destruct (H e He) as [V A]. split; [lia|].
  intros e' He'. destruct (H e' He') as [_ B]. specialize (A e'). specialize (B e). lia.
Qed.

Lemma satisfiable_iff_colourable F : is_3CNF F -> satisfiable F <-> colourable (graph_of F).
Proof.
  intros Normal. split.
  - intros [M Model]. destruct (true_occurrences F M Model) as [g Hg].
    exists (fun u => if u <? variables F then 2 * u + bit (M u) else literal F (g (u - variables F))). split.
    + intros u Hu. destruct (u <? variables F) eqn:E; [fields; rewrite E; unfold bit; cases|].
      destruct (Hg (u - variables F)) as [A _]; [fields; lia|]. split.
      * fields. destruct (Normal (g (u - variables F))) as [V _]; [lia|]. unfold literal, bit. cases.
      * replace u with (variables F + (u - variables F)) at 1 by lia. apply clause_allows. eauto.
    + intros e He. fields. destruct (Normal e He) as [V _]. destruct (Hg (e / 3)) as [_ T]; [lia|].
      replace (variables F + e / 3 - variables F) with (e / 3) by lia. unfold literal. rewrite <- T.
      destruct (Nat.eq_dec (variable F e) (variable F (g (e / 3)))) as [<-|]; unfold bit; cases.
  - intros (f & Listed & Proper). apply (model_from_occurrences F (fun x => f x =? 2 * x + 1)). intros j Hj.
    destruct (Listed (variables F + j)) as [_ A]; [fields; lia|]. apply clause_allows in A as (e & E & C).
    exists e. split; auto. assert (He : e < 3 * clauses F) by lia. destruct (Normal e He) as [V _].
    destruct (Listed (variable F e)) as [_ B]; [fields; lia|]. specialize (Proper e He). fields.
    rewrite E, C in Proper. replace (variable F e <? variables F) with true in B by lia.
    unfold literal in Proper. destruct (positive F e); cbn [negb bit] in Proper; lia.
Qed.

Section Graph.
  Variable G : graph.
  Hypothesis Simple : simple G.

  (** Two vertices have a colour or an edge in common, and never both. *)
  Lemma one_in_common f i j m (g : nat -> nat) colour first_edge : proper G f ->
    (forall w, w < m -> 1 <= g w -> g w = 1 /\
       (w = colour /\ f i = f j \/
        first_edge <= w < first_edge + edges G /\ one_end G (w - first_edge) = i /\ other_end G (w - first_edge) = j)) ->
    sum m g <= 1.
  Proof.
    intros Proper H. apply sum_at_most_one. intros u v Hu Hv Pu Pv.
    destruct (H u Hu Pu) as [One [[A B]|(A & B & C)]], (H v Hv Pv) as [_ [[A' B']|(A' & B' & C')]]; split; auto; try lia.
    - destruct (Proper (v - first_edge)); [lia | congruence].
    - destruct (Proper (u - first_edge)); [lia | congruence].
    - destruct (Simple (v - first_edge)) as [_ S]; [lia|]. specialize (S (u - first_edge)). lia.
  Qed.

  Lemma ends_touch e : touches G (one_end G e) e = 1 /\ touches G (other_end G e) e = 1.
  Proof. unfold touches, bit. cases. Qed.

  (** * Fixed sizes: each set has room for exactly one colour *)

  Lemma sized_lb_size u : u < vertices G -> sum (d (sized_instance G)) (sized_lb G u) = padded G.
  Proof.
    intros Hu. fields. rewrite !sum_split, (sum_zero (colours G)) by (intros; unfold sized_lb; cases).
    rewrite (sum_ext (edges G) _ (touches G u)).
    2: { intros e He. unfold sized_lb. replace (colours G + e - colours G) with e by lia. cases. }
    rewrite (sum_ext (padding_before G _) _ (fun v => if (padding_before G u <=? v) && (v <? padding_before G (S u)) then 1 else 0))
      by (intros; unfold sized_lb, bit; cases).
    rewrite sum_interval. fold (degree G u).
    assert (padding_before G (S u) <= padding_before G (vertices G)) by (apply sum_prefix, Hu).
    assert (padding_before G (S u) = padding_before G u + (padded G - degree G u)) by reflexivity.
    assert (degree G u <= padded G) by (pose proof (largest_ge _ (degree G) u Hu); unfold padded; lia). lia.
  Qed.

  Lemma sized_reduction : colourable G <-> solvable (sized_instance G) (fc_intersect_le (sized_instance G)).
  Proof.
    split.
    - intros (f & Listed & Proper).
      exists {| X := fun u v => sized_lb G u v + bit (v =? f u); U := fun _ => 0; K := 1 |}. split; [|split].
      + apply within_fixed. intros u Hu v _. destruct (Listed u Hu) as [C A].
        destruct (Nat.eqb_spec v (f u)) as [->|]; [rewrite A; unfold sized_lb|]; unfold bit at 1 2; [unfold bit; cases|].
        destruct (v <? colours G) eqn:E; [unfold sized_lb; rewrite E|]; lia.
      + intros j Hj i Hi. unfold at_most, shared. fields. apply (one_in_common f i j _ _ (f i) (colours G) Proper).
        intros w _. destruct (Listed i) as [Ci _], (Listed j) as [Cj _]; try lia.
        assert (padding_before G (S i) <= padding_before G j) by (apply sum_prefix, Hi).
        pose proof (fun H => proj1 (Simple (w - colours G) H)). unfold sized_lb, touches, bit. cases.
      + intros u Hu. cbn [X]. rewrite sum_add, sized_lb_size by exact Hu. destruct (Listed u Hu) as [C _]. fields.
        rewrite (sum_single _ _ (f u)); unfold bit; intros; cases.
    - intros (a & (W & _ & Hk) & Pairs & Sizes).
      destruct (choice 0 (vertices G) (fun u c => c < colours G /\ allowed G u c = true /\ 1 <= X a u c)) as [f Hf].
      { intros u Hu. destruct (sum_lt (d (sized_instance G)) (sized_lb G u) (X a u)) as (c & Hc & More).
        { rewrite sized_lb_size, Sizes by exact Hu. simpl. lia. }
        exists c. specialize (W u Hu c Hc). fields. unfold bit in W. cases. }
      exists f. split; [intros u Hu; split; apply Hf, Hu|]. intros e He Same. destruct (Simple e He) as [[Hi Hj] _].
      specialize (Pairs _ Hj _ Hi). destruct (Hf (one_end G e)) as (C & _ & A), (Hf (other_end G e)) as (_ & _ & B); try lia.
      rewrite <- Same in B. unfold at_most, shared, each_count in *. fields.
      rewrite <- (sum_two _ _ (f (one_end G e)) (colours G + e)) in Pairs by lia.
      assert (Edge : forall u, sized_lb G u (colours G + e) = touches G u e).
      { intros. unfold sized_lb. replace (colours G + e - colours G) with e by lia. cases. }
      destruct (W (one_end G e) ltac:(lia) (colours G + e) ltac:(lia)) as [A' _].
      destruct (W (other_end G e) Hj (colours G + e) ltac:(lia)) as [B' _].
      rewrite Edge in A', B'. pose proof (ends_touch e). lia.
  Qed.

  (** * An order: a vertex's set passes the one before it only by taking a colour *)

  Let tag u := S (edges G + colours G) + u.

  Lemma even_row taken u v : ordered_row G taken (2 * u) v = bit ((v =? edges G) || (v =? tag u)).
  Proof.
    unfold ordered_row, tag. replace (2 * u / 2) with u by lia. replace ((2 * u) mod 2) with 0 by lia.
    cbn [Nat.eqb andb]. unfold bit. cases.
  Qed.

  Lemma odd_row taken u v : ordered_row G taken (2 * u + 1) v =
    if v <? edges G then touches G u v else if v =? edges G then 0
    else if v <=? edges G + colours G then bit (taken u (v - edges G - 1)) else bit (v =? tag u).
  Proof. unfold ordered_row. replace ((2 * u + 1) / 2) with u by lia. replace ((2 * u + 1) mod 2) with 1 by lia. auto. Qed.

  Ltac parity i u := destruct (Nat.Even_or_Odd i) as [[u ->]|[u ->]].
  Ltac rows := rewrite ?even_row, ?odd_row in *; unfold tag, touches, bit in *.

  Lemma ordered_reduction : colourable G <-> solvable (ordered_instance G) (ordered_intersect_le (ordered_instance G)).
  Proof.
    split.
    - intros (f & Listed & Proper).
      exists {| X := ordered_row G (fun u c => c =? f u); U := fun _ => 0; K := 1 |}. split; [|split].
      + apply within_fixed. intros i Hi v _. parity i u; [rows; cases|]. destruct (Listed u) as [_ A]; [lia|].
        rows. destruct (Nat.eqb_spec (v - edges G - 1) (f u)) as [->|]; [rewrite A|]; cases.
      + intros j Hj i Hi. unfold at_most, shared. fields. parity i u; parity j v.
        1-3: apply sum_at_most_one; intros x y _ _; rows; cases.
        apply (one_in_common f u v _ _ (S (edges G + f u)) 0 Proper). intros w _. rewrite Nat.sub_0_r.
        pose proof (fun H => proj1 (Simple w H)). rows. cases.
      + intros i Hi. unfold less. fields. parity i u.
        * destruct (Listed u) as [C _]; [lia|]. replace (S (2 * u)) with (2 * u + 1) by lia.
          exists (S (edges G + f u)). repeat split; intros; rows; cases.
        * replace (S (2 * u + 1)) with (2 * S u) by lia. exists (tag (S u)). repeat split; intros; rows; cases.
    - intros (a & (W & _ & Hk) & Pairs & Rising). unfold each_count in W. fields.
      destruct (choice 0 (vertices G)
        (fun u c => c < colours G /\ allowed G u c = true /\ 1 <= X a (2 * u + 1) (S (edges G + c)))) as [f Hf].
      { intros u Hu. destruct (Rising (2 * u)) as (v & Hv & Less & Same); fields; [lia|].
        replace (S (2 * u)) with (2 * u + 1) in * by lia. specialize (Same (edges G)).
        pose proof (W (2 * u) ltac:(lia) v Hv) as A. pose proof (W (2 * u + 1) ltac:(lia) v Hv) as B.
        pose proof (W (2 * u) ltac:(lia) (edges G) ltac:(lia)) as C.
        pose proof (W (2 * u + 1) ltac:(lia) (edges G) ltac:(lia)) as D. clear W.
        rewrite ?even_row, ?odd_row in *. rewrite Nat.ltb_irrefl, Nat.eqb_refl in *. cbn [orb bit] in C.
        assert (edges G < v <= edges G + colours G /\ allowed G u (v - edges G - 1) = true) as [Range Allowed] by (rows; cases).
        exists (v - edges G - 1). replace (S (edges G + (v - edges G - 1))) with v by lia. repeat split; auto; lia. }
      exists f. split; [intros u Hu; split; apply Hf, Hu|]. intros e He Same. destruct (Simple e He) as [[Hi Hj] _].
      specialize (Pairs (2 * other_end G e + 1) ltac:(fields; lia) (2 * one_end G e + 1) ltac:(lia)).
      destruct (Hf (one_end G e)) as (C & _ & A), (Hf (other_end G e)) as (_ & _ & B); try lia.
      rewrite <- Same in B. unfold at_most, shared in Pairs. fields.
      rewrite <- (sum_two _ _ (S (edges G + f (one_end G e))) e) in Pairs by lia.
      destruct (W (2 * one_end G e + 1) ltac:(lia) e ltac:(lia)) as [A' _].
      destruct (W (2 * other_end G e + 1) ltac:(lia) e ltac:(lia)) as [B' _].
      rewrite odd_row in A', B'. replace (e <? edges G) with true in * by lia. pose proof (ends_touch e). lia.
  Qed.

  (** * A cover: only a colour can supply a vertex's second copy *)

  Lemma cover_reduction : colourable G <-> solvable (cover_instance G) (cover_le (cover_instance G)).
  Proof.
    split.
    - intros (f & Listed & Proper).
      exists {| X := cover_row G (fun u c => c =? f u); U := fun _ => 2; K := 1 |}. split; [|split].
      + apply within_fixed. intros i _ u Hu. destruct (Listed u Hu) as [_ A]. unfold cover_row, bit.
        destruct (Nat.eqb_spec i (f u)) as [->|]; [rewrite A|]; cases.
      + intros j Hj i Hi. unfold at_most, shared. fields. apply sum_at_most_one. intros u v _ _. unfold cover_row.
        destruct (j <? colours G) eqn:Ej; [unfold bit; cases|]. destruct (Simple (j - colours G)) as [Ends Once]; [lia|].
        destruct (i <? colours G) eqn:Ei; unfold touches, bit.
        * specialize (Proper (j - colours G) ltac:(lia)). intros Pu Pv. split; [|cases].
          assert (f u = f v) by cases.
          assert (u = one_end G (j - colours G) \/ u = other_end G (j - colours G)) as [->| ->] by cases;
          (assert (v = one_end G (j - colours G) \/ v = other_end G (j - colours G)) as [->| ->] by cases); congruence.
        * destruct (Simple (i - colours G)) as [Ends' _]; [lia|]. specialize (Once (i - colours G)). cases.
      + intros u Hu. destruct (Listed u Hu) as [C _]. fields. apply Nat.le_antisymm.
        * rewrite <- (largest_ge _ _ (f u)) by lia. unfold cover_row, bit. cases.
        * apply largest_le. intros i _. unfold cover_row, touches, bit. cases.
    - intros (a & (W & Wu & Hk) & Pairs & Union). unfold each_count in W. fields.
      destruct (choice 0 (vertices G) (fun u c => c < colours G /\ allowed G u c = true /\ X a c u = 2)) as [f Hf].
      { intros u Hu. specialize (Wu u Hu). specialize (Union u Hu). fields.
        destruct (largest_attained (colours G + edges G) (fun i => X a i u)) as (c & Hc & E); [lia|].
        exists c. specialize (W c Hc u Hu). unfold cover_row, touches, bit in W. cases. }
      exists f. split; [intros u Hu; split; apply Hf, Hu|]. intros e He Same. destruct (Simple e He) as [[Hi Hj] _].
      destruct (Hf (one_end G e)) as (C & _ & A), (Hf (other_end G e)) as (_ & _ & B); try lia. rewrite <- Same in B.
      specialize (Pairs (colours G + e) ltac:(fields; lia) (f (one_end G e)) ltac:(lia)). unfold at_most, shared in Pairs. fields.
      rewrite <- (sum_two _ _ (one_end G e) (other_end G e)) in Pairs by lia.
      destruct (W (colours G + e) ltac:(lia) (one_end G e) ltac:(lia)) as [A' _].
      destruct (W (colours G + e) ltac:(lia) (other_end G e) Hj) as [B' _]. unfold cover_row in A', B'.
      replace (colours G + e <? colours G) with false in * by lia. replace (colours G + e - colours G) with e in * by lia.
      pose proof (ends_touch e). lia.
  Qed.
End Graph.
