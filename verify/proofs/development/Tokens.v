(** Theorem 2, mended: a literal's multiset takes all its tokens or, if it is false, all its occurrences. *)

Require Import Basics Constructions Colouring.

Section Tokens.
  Variable F : formula.
  Hypothesis Normal : is_3CNF F.
  Notation literals := (2 * variables F).
  Notation I := (token_instance F).

  Lemma literal_in_range e : e < 3 * clauses F -> literal F e < literals.
  Proof. intros He. destruct (Normal e He). unfold literal, bit. cases. Qed.

  Lemma model_gives_tokens : satisfiable F -> solvable I (fc_disjoint I).
  Proof.
    intros [M Model]. destruct (true_occurrences F M Model) as [g Hg].
    set (false_literal x := 2 * x + bit (M x)). set (is_false c := c =? false_literal (c / 2)).
    assert (False_is_false : forall x, false_literal x / 2 = x /\ is_false (false_literal x) = true).
    { intros x. assert (E : false_literal x / 2 = x) by (unfold false_literal, bit; cases). unfold is_false. rewrite E. lia. }
    assert (Chosen_is_true : forall j, j < clauses F -> is_false (literal F (g j)) = false).
    { intros j Hj. destruct (Hg j Hj) as [_ T]. unfold is_false, false_literal.
      replace (literal F (g j) / 2) with (variable F (g j)) by (unfold literal, bit; cases). rewrite T. unfold literal, bit. cases. }
    clearbody is_false false_literal.
    set (Y i v :=
      if i <? literals then
        if v <? literals then if (v =? i) && negb (is_false i) then occurrences F i else 0
        else bit ((literal F (v - literals) =? i) && is_false i)
      else if i <? 3 * variables F then bit (v =? false_literal (i - literals))
      else bit (v =? literals + g (i - 3 * variables F))).
    exists {| X := Y; U := fun _ => 0; K := 1 |}. split; [|split].
    - apply within_fixed. intros i Hi v _. destruct (False_is_false (i - literals)) as [A _].
      pose proof (fun H => proj1 (Hg (i - 3 * variables F) H)). unfold Y, token_ub, bit. cases.
    - intros j Hj i Hi. apply sum_zero. intros v _. fields.
      destruct (False_is_false (i - literals)) as [Ai _], (False_is_false (j - literals)) as [Aj Bj].
      unfold Y, bit. destruct (j <? literals) eqn:Lj; [cases|]. destruct (j <? 3 * variables F) eqn:Sj.
      + destruct (Nat.eqb_spec i (false_literal (j - literals))) as [E|]; [rewrite <- E in Bj; rewrite Bj|]; cases.
      + destruct (Nat.eqb_spec v (literals + g (j - 3 * variables F))) as [->|]; [|lia].
        destruct (Hg (j - 3 * variables F)) as [Gj _]; [lia|]. pose proof (fun H => proj1 (Hg (i - 3 * variables F) H)).
        replace (literals + g (j - 3 * variables F) - literals) with (g (j - 3 * variables F)) by lia.
        destruct (Nat.eqb_spec (literal F (g (j - 3 * variables F))) i) as [E|]; [|cases].
        specialize (Chosen_is_true (j - 3 * variables F) ltac:(lia)). rewrite E in Chosen_is_true.
        rewrite Chosen_is_true. cases.
    - intros i Hi. fields. unfold Y. destruct (i <? literals) eqn:Li; [destruct (is_false i)|destruct (i <? 3 * variables F) eqn:Si].
      + rewrite sum_split, (sum_zero literals) by (intros; cases). apply sum_ext. intros e _.
        replace (literals + e - literals) with e by lia. unfold bit. cases.
      + rewrite (sum_single _ _ i); unfold bit; intros; cases.
      + destruct (False_is_false (i - literals)) as [A _].
        rewrite (sum_single _ _ (false_literal (i - literals))); unfold bit; intros; cases.
      + destruct (Hg (i - 3 * variables F)) as [A _]; [lia|].
        rewrite (sum_single _ _ (literals + g (i - 3 * variables F))); unfold bit; intros; cases.
  Qed.

  Lemma tokens_give_a_model : solvable I (fc_disjoint I) -> satisfiable F.
  Proof.
    intros (a & (W & _) & Disjoint & Sizes). unfold each_count, disjoint, each_pair, shared, sized in *. fields.
    assert (Apart : forall i j v, i < j < 3 * variables F + clauses F -> v < literals + 3 * clauses F -> X a i v = 0 \/ X a j v = 0).
    { intros i j v [Hi Hj] Hv. specialize (Disjoint j Hj i Hi).
      pose proof (sum_term _ (fun v => min (X a i v) (X a j v)) v Hv). cbv beta in *. lia. }
    assert (Takes : forall i, literals <= i < 3 * variables F + clauses F ->
      exists v, v < literals + 3 * clauses F /\ 1 <= X a i v <= token_ub F i v).
    { intros i Hi. destruct (sum_positive (literals + 3 * clauses F) (X a i)) as (v & Hv & P); [rewrite Sizes; cases|].
      exists v. specialize (W i ltac:(lia) v Hv). lia. }
    apply (model_from_occurrences F (fun x => 1 <=? X a (literals + x) (2 * x + 1))). intros j Hj.
    destruct (Takes (3 * variables F + j)) as (v & Hv & P); [lia|].
    assert (exists e, v = literals + e /\ e / 3 = j) as (e & -> & E) by (exists (v - literals); unfold token_ub, bit in P; cases).
    exists e. split; auto. assert (He : e < 3 * clauses F) by lia. pose proof (literal_in_range e He) as Hc.
    set (c := literal F e) in *. destruct (Normal e He) as [Hx _].
    (* The clause has one of the literal's occurrences, so the literal needs a token to reach its size. *)
    assert (Token : 1 <= X a c c).
    { destruct (le_dec 1 (X a c c)) as [|None]; auto. exfalso. specialize (Sizes c ltac:(lia)).
      replace (c <? literals) with true in Sizes by lia. rewrite sum_split, (sum_zero literals) in Sizes.
      2: { intros u Hu. specialize (W c ltac:(lia) u ltac:(lia)). unfold token_ub in W. destruct (Nat.eqb_spec u c) as [Same|]; [rewrite Same|]; cases. }
      assert (Fewer : sum (3 * clauses F) (fun w => X a c (literals + w) + bit (w =? e)) <= occurrences F c).
      { apply sum_le. intros w Hw. specialize (W c ltac:(lia) (literals + w) ltac:(lia)). unfold token_ub in W.
        replace (literals + w - literals) with w in W by lia. specialize (Apart c (3 * variables F + j) (literals + e)).
        unfold bit in *. destruct (Nat.eqb_spec w e) as [->|]; fold c; cases. }
      rewrite sum_add, (sum_single _ (fun w => bit (w =? e)) e) in Fewer by (unfold bit; intros; cases).
      rewrite Nat.eqb_refl in Fewer. cbn [bit] in Fewer. lia. }
    destruct (Takes (literals + variable F e)) as (t & Ht & Q); [lia|].
    assert (Lacks : X a (literals + variable F e) c = 0) by (specialize (Apart c (literals + variable F e) c); lia).
    assert (t = 2 * variable F e \/ t = 2 * variable F e + 1) as [-> | ->] by (unfold token_ub, bit in Q; cases);
      unfold c, literal in Lacks; destruct (positive F e); cbn [negb bit] in Lacks; rewrite ?Nat.add_0_r in Lacks; lia.
  Qed.
End Tokens.
