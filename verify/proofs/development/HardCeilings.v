(** Theorem 13: a set that must stay below its own upper bound has to leave an optional value out. *)

Require Import Basics Constructions HardConstructions Colouring HardDummies.

Section Ceilings.
  Variable F : formula.
  Hypothesis Normal : is_3CNF F.
  Notation N := (variables F).
  Notation I := (ceiling_instance F).

  Lemma variable_has u c : u < N -> has_literal F u c = (c / 2 =? u).
  Proof. intros H. unfold has_literal. fields. replace (u <? N) with true by lia. auto. Qed.

  Lemma first_row out u v : ceiling_row F out (2 * u) v = bit (ceiling F u v && negb (out u v)).
  Proof. unfold ceiling_row. replace (2 * u / 2) with u by lia. replace ((2 * u) mod 2) with 0 by lia. auto. Qed.

  Lemma second_row out u v : ceiling_row F out (2 * u + 1) v = bit (ceiling F u v).
  Proof.
    unfold ceiling_row. replace ((2 * u + 1) / 2) with u by lia. replace ((2 * u + 1) mod 2) with 1 by lia.
    rewrite andb_true_r. auto.
  Qed.

  Ltac parity i u := destruct (Nat.Even_or_Odd i) as [[u ->]|[u ->]].

  (** It is enough to leave out one optional value for each vertex, so that any two vertices still meet. *)
  Lemma leaving_out (gone : nat -> nat) :
    (forall u, u < N + clauses F -> optional F u (gone u) = true /\ ceiling F u (gone u) = true) ->
    (forall x u, x < N <= u -> u < N + clauses F ->
       exists v, v < 3 * N /\ ceiling F x v = true /\ ceiling F u v = true /\ v <> gone x /\ v <> gone u) ->
    solvable I (ordered_intersect_ge I).
  Proof.
    intros Gone Meet.
    assert (Low : forall u, u < N + clauses F -> gone u < 3 * N /\ (u < N -> gone u < 2 * N)).
    { intros u Hu. destruct (Gone u Hu) as [O _]. unfold optional in O. cases. }
    exists {| X := ceiling_row F (fun u v => v =? gone u); U := fun _ => 0; K := 1 |}. split; [|split].
    - apply within_fixed. intros i Hi v _. parity i u; rewrite ?first_row, ?second_row; [|lia].
      destruct (Gone u) as [O _]; [lia|]. destruct (Nat.eqb_spec v (gone u)) as [->|]; [rewrite O|];
        destruct (ceiling F u _); try destruct (optional F u v); simpl; lia.
    - intros j Hj i Hi. unfold at_least, shared, ceiling_instance in *. fields. unfold ceiling_row.
      assert (Order : i / 2 <= j / 2 < N + clauses F) by lia. clear Hi Hj.
      generalize (i mod 2 =? 1) (j mod 2 =? 1). generalize dependent (j / 2). generalize (i / 2). intros p q Order b c.
      assert (exists v, v < 3 * N + clauses F + 2 /\ ceiling F p v = true /\ ceiling F q v = true /\ v <> gone p /\ v <> gone q)
        as (v & Hv & A & B & C & D).
      { destruct (Low p) as [P _], (Low q) as [Q _]; try lia. destruct (lt_dec q N), (lt_dec p N); try lia.
        - exists (3 * N + clauses F). unfold ceiling. cases.
        - destruct (Meet p q) as (v & Hv & H); try lia. exists v. split; [lia | exact H].
        - exists (3 * N + clauses F + 1). unfold ceiling. cases. }
      rewrite <- (sum_term _ _ v Hv), A, B. unfold bit. cases.
    - intros i Hi. unfold less, ceiling_instance in *. fields. parity i u.
      + replace (S (2 * u)) with (2 * u + 1) by lia. destruct (Gone u) as [_ C], (Low u) as [L _]; try lia.
        exists (gone u). repeat split; intros; rewrite ?first_row, ?second_row; [lia | rewrite C, Nat.eqb_refl; auto |].
        replace (w =? gone u) with false by lia. rewrite andb_true_r. auto.
      + replace (S (2 * u + 1)) with (2 * S u) by lia. pose proof (Low (S u) ltac:(lia)) as L.
        exists (if S u =? N then 3 * N + clauses F + 1 else 2 * N + S u).
        destruct (S u =? N) eqn:E; repeat split; intros; rewrite ?first_row, ?second_row; unfold ceiling, bit; cases.
  Qed.

  Lemma model_gives_ceilings : satisfiable F -> solvable I (ordered_intersect_ge I).
  Proof.
    intros [M Model]. destruct (true_occurrences F M Model) as [g Hg].
    assert (Chosen : forall u, N <= u < N + clauses F -> let x := variable F (g (u - N)) in
      x < N /\ has_literal F u (2 * x + bit (negb (M x))) = true).
    { intros u Hu. destruct (Hg (u - N)) as [E T]; [lia|]. split; [apply Normal; lia|].
      rewrite T. replace u with (N + g (u - N) / 3) at 1 by lia. apply clause_has. }
    clear Hg. apply (leaving_out (fun u => if u <? N then 2 * u + bit (M u) else 2 * N + variable F (g (u - N)))).
    - intros u Hu. unfold optional, ceiling. destruct (u <? N) eqn:E; [rewrite variable_has by lia; unfold bit; cases|].
      destruct (Chosen u) as [Hx Has]; [lia|]. set (x := variable F _) in *. replace (2 * N + x - 2 * N) with x by lia.
      destruct (M x); cbn [negb bit] in Has; rewrite ?Nat.add_0_r in Has; rewrite Has; cases.
    - intros y u Hy Hu. destruct (Chosen u) as [Hx Has]; [lia|]. set (x := variable F _) in *. clearbody x.
      replace (y <? N) with true by lia. replace (u <? N) with false by lia. unfold ceiling.
      destruct (Nat.eq_dec y x) as [->|].
      + exists (2 * x + bit (negb (M x))). rewrite Has, variable_has by lia. clear Has. destruct (M x); cbn [negb bit]; cases.
      + exists (2 * N + y). clear Has. unfold bit. cases.
  Qed.

  Lemma ceilings_give_a_model : solvable I (ordered_intersect_ge I) -> satisfiable F.
  Proof.
    intros (a & (W & _ & Hk) & Pairs & Rising).
    unfold each_count, intersect_ge, at_least, each_pair, shared, rising, less, ceiling_instance in *. fields.
    assert (Lacks : forall u, u < N + clauses F -> exists v, X a (2 * u) v = 0 /\ ceiling F u v = true /\ optional F u v = true).
    { intros u Hu. destruct (Rising (2 * u)) as (v & Hv & Less & _); [lia|]. exists v.
      replace (S (2 * u)) with (2 * u + 1) in Less by lia.
      destruct (W (2 * u) ltac:(lia) v Hv) as [A _], (W (2 * u + 1) ltac:(lia) v Hv) as [_ B].
      rewrite first_row in A. rewrite second_row in B.
      destruct (ceiling F u v), (optional F u v); cbn [andb negb bit] in A, B; repeat split; lia. }
    apply (model_from_literals F (fun c => X a (2 * (c / 2)) c) Normal).
    - intros x Hx. destruct (Lacks x) as (v & Zero & C & O); [lia|]. unfold ceiling, optional in *.
      rewrite variable_has in C by lia. replace (2 * x / 2) with x by lia. replace ((2 * x + 1) / 2) with x by lia.
      assert (v = 2 * x \/ v = 2 * x + 1) as [-> | ->] by cases; auto.
    - intros j Hj. destruct (Lacks (N + j)) as (index & Zero & _ & O); [lia|].
      assert (exists x, x < N /\ index = 2 * N + x) as (x & Hx & ->) by (exists (index - 2 * N); unfold optional in O; cases).
      specialize (Pairs (2 * (N + j)) ltac:(lia) (2 * x) ltac:(lia)).
      destruct (sum_positive _ _ (Nat.le_trans _ _ _ (proj1 Hk) Pairs)) as (v & Hv & P).
      destruct (W (2 * x) ltac:(lia) v Hv) as [_ A], (W (2 * (N + j)) ltac:(lia) v Hv) as [_ B].
      rewrite first_row, andb_true_r in A, B. assert (v <> 2 * N + x) by (intros ->; lia). clear O Pairs Zero.
      unfold ceiling, bit in A, B. rewrite variable_has in A by lia.
      assert (v / 2 = x /\ has_literal F (N + j) v = true) as [E Has] by cases. exists v. rewrite E. split; [auto | lia].
  Qed.
End Ceilings.
