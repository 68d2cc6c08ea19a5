(** Theorem 11: the first set shares exactly one literal with each of the formula's variables and clauses. *)

Require Import Basics Constructions Colouring.

Lemma link_number size p q : p < q < size ->
  p * size + q < size * size /\ (p * size + q) / size = p /\ (p * size + q) mod size = q.
Proof.
  intros H. split; [nia|]. split; symmetry; [apply (Nat.div_unique _ _ _ q) | apply (Nat.mod_unique _ _ p)]; lia.
Qed.

Section Links.
  Variable F : formula.
  Hypothesis Normal : is_3CNF F.
  Notation literals := (2 * variables F).
  Notation size := (variables F + clauses F).
  Notation I := (linked_instance F).

  Lemma model_gives_links : satisfiable F -> solvable I (intersect_eq I).
  Proof.
    intros [M Model]. destruct (true_occurrences F M Model) as [g Hg].
    set (true_literal x := 2 * x + bit (negb (M x))).
    assert (Own : forall x, true_literal x / 2 = x) by (intros; unfold true_literal, bit; cases).
    set (chosen u := if u <? variables F then u else variable F (g (u - variables F))).
    set (has u c := bit (if u <? variables F then c / 2 =? u else c =? true_literal (chosen u))).
    assert (Chosen : forall u, u < size ->
      chosen u < variables F /\ (u < variables F -> chosen u = u) /\
      (variables F <= u -> allowed (graph_of F) u (true_literal (chosen u)) = true)).
    { intros u Hu. unfold chosen. destruct (u <? variables F) eqn:E; [lia|].
      destruct (Hg (u - variables F)) as [A T]; [lia|]. repeat split; [apply Normal; lia | lia | intros _].
      replace u with (variables F + (u - variables F)) at 1 by lia. apply clause_allows.
      eexists. split; [exact A|]. unfold true_literal. rewrite T. auto. }
    clearbody chosen true_literal. set (common p q := sum literals (fun c => min (has p c) (has q c))).
    set (linked u w := bit (is_link_of F u w && (common (w / size) (w mod size) =? 0))).
    set (Y i v := match i with
                  | 0 => bit ((v <? literals) && (v =? true_literal (v / 2)))
                  | S u => if v <? literals then has u v else linked u (v - literals) end).
    exists {| X := Y; U := fun _ => 0; K := 1 |}. split.
    - apply within_fixed. intros [|u] Hu v _; unfold Y, linked_lb, linked_ub; [unfold bit; cases|].
      destruct (v <? literals) eqn:L.
      + destruct (Chosen u) as (_ & _ & A); [lia|]. unfold has. destruct (u <? variables F) eqn:E.
        * fields. rewrite E. unfold bit. cases.
        * destruct (Nat.eqb_spec v (true_literal (chosen u))) as [->|]; [rewrite A by lia|]; cbn [andb bit]; lia.
      + rewrite andb_false_r. unfold linked. destruct (is_link_of _ _ _), (_ =? 0); simpl; lia.
    - intros [|q] Hq [|p] Hp; try lia; unfold shared; fields; rewrite sum_split; unfold Y.
      + rewrite (sum_zero (size * size)) by (intros; replace (literals + v <? literals) with false by lia; auto).
        destruct (Chosen q) as (A & B & _); [lia|]. pose proof (Own (chosen q)) as O.
        rewrite (sum_single _ _ (true_literal (chosen q))); [rewrite O; unfold has, bit; cases | lia |].
        intros v Hv Ne. unfold has, bit. destruct (Nat.eqb_spec (v / 2) q) as [E|]; [|cases].
        rewrite B in Ne by lia. rewrite E. cases.
      + rewrite (sum_ext literals _ (fun c => min (has p c) (has q c))) by (intros; cases). fold (common p q).
        assert (common p q <= 1) by (apply sum_at_most_one; intros u v _ _; unfold has, bit; cases).
        rewrite (sum_ext _ _ (fun w => min (linked p w) (linked q w))).
        2: { intros w _. replace (literals + w - literals) with w by lia. replace (literals + w <? literals) with false by lia. auto. }
        destruct (link_number size p q) as (Range & D & R); [lia|]. rewrite (sum_single _ _ _ Range).
        * unfold linked, is_link_of. rewrite D, R. clear Range D R. unfold bit. cases.
        * intros w _ Ne. pose proof (Nat.div_mod w size ltac:(lia)) as E. clear Range D R. unfold linked, is_link_of.
          generalize dependent (w mod size). generalize (w / size). intros x y E.
          destruct (Nat.eqb_spec p x) as [<-|], (Nat.eqb_spec q y) as [<-|]; unfold bit; cases.
  Qed.

  Lemma links_give_a_model : solvable I (intersect_eq I) -> satisfiable F.
  Proof.
    intros (a & (W & _ & Hk) & Pairs). unfold each_count, intersect_eq, each_pair, shared in *. fields.
    set (values := literals + size * size) in *. assert (literals <= values) by (unfold values; lia). clearbody values.
    apply (model_from_occurrences F (fun x => 1 <=? X a 0 (2 * x))). intros j Hj.
    destruct (sum_positive values (fun v => min (X a 0 v) (X a (S (variables F + j)) v))) as (v & Hv & P); [rewrite Pairs; lia|].
    destruct (W 0 ltac:(lia) v Hv) as [_ A], (W (S (variables F + j)) ltac:(lia) v Hv) as [_ B].
    unfold linked_ub in A, B. destruct (v <? literals) eqn:L; [|simpl in A; lia].
    destruct (allowed _ _ v) eqn:Allowed; [|simpl in B; lia]. apply clause_allows in Allowed as (e & E & ->).
    exists e. split; auto. destruct (Normal e) as [Hx _]; [lia|]. unfold literal in P.
    destruct (positive F e); cbn [negb bit] in P; [rewrite Nat.add_0_r in P; lia|].
    assert (Once := Nat.eq_le_incl _ _ (Pairs (S (variable F e)) ltac:(lia) 0 ltac:(lia))).
    rewrite <- (sum_two _ _ (2 * variable F e) (2 * variable F e + 1)) in Once by lia.
    destruct (W (S (variable F e)) ltac:(lia) (2 * variable F e) ltac:(lia)) as [C _].
    destruct (W (S (variable F e)) ltac:(lia) (2 * variable F e + 1) ltac:(lia)) as [D _].
    clear A B L Hv. unfold linked_lb, bit in C, D. cases.
  Qed.
End Links.
