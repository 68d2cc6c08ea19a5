(** Running the definitions on small scopes, so that verify/proofs/ can compare them with Python's.

    [decide P] is a Boolean that is built from the proposition P itself, with a proof that it is true
    exactly when P holds. So what runs is the definition, and no copy of it. *)

Require Import Basics Filter Constructions.
Require Export List.
Export ListNotations.

Class Decides (P : Prop) (b : bool) : Prop := decides : b = true <-> P.
#[export] Hint Mode Decides ! - : typeclass_instances.
Definition decide P {b} `{Decides P b} := b.

#[export] Instance decides_le x y : Decides (x <= y) (x <=? y) := Nat.leb_le x y.
#[export] Instance decides_lt x y : Decides (x < y) (x <? y) := Nat.ltb_lt x y.
#[export] Instance decides_eq x y : Decides (x = y) (x =? y) := Nat.eqb_eq x y.

#[export] Instance decides_not P p : Decides P p -> Decides (~ P) (negb p).
Proof. unfold Decides. destruct p; simpl; intuition congruence. Qed.

#[export] Instance decides_and P Q p q : Decides P p -> Decides Q q -> Decides (P /\ Q) (if p then q else false).
Proof. unfold Decides. destruct p; intuition congruence. Qed.

#[export] Instance decides_implies P Q p q : Decides P p -> Decides Q q -> Decides (P -> Q) (if p then q else true) | 5.
Proof. unfold Decides. destruct p; intuition congruence. Qed.

#[export] Instance decides_forall m P p : (forall i, Decides (P i) (p i)) -> Decides (forall i, i < m -> P i) (all m p).
Proof. intros H. unfold Decides. rewrite all_spec. split; intros A i Hi; apply H; auto. Qed.

#[export] Instance decides_exists m P p :
  (forall i, Decides (P i) (p i)) -> Decides (exists i, i < m /\ P i) (existsb p (seq 0 m)).
Proof.
  intros H. unfold Decides. rewrite existsb_exists.
  split; intros (i & A & B); exists i; rewrite in_seq in *; (split; [lia | apply H, B]).
Qed.

(** * Scopes, in the order of Python's itertools.product *)

Fixpoint tuples {A} (choices : list (list A)) : list (list A) :=
  match choices with [] => [[]] | c :: rest => let tails := tuples rest in flat_map (fun x => map (cons x) tails) c end.

Definition between low high := seq low (S high - low).
Definition intervals top := flat_map (fun high => map (fun low => (low, high)) (between 0 high)) (between 0 top).

(** A list has a cell for each count of each variable, then for each count of the union, and last for K. *)
Definition assignment_of rows values (cells : list nat) :=
  let row i v := nth (i * values + v) cells 0 in {| X := row; U := row rows; K := row (S rows) 0 |}.

Definition instance_of rows values size (cells : list (nat * nat)) :=
  let low := assignment_of rows values (map fst cells) in
  let high := assignment_of rows values (map snd cells) in
  {| n := rows; d := values; lb := X low; ub := X high; card := fun i => size + i mod 2;
     union_lb := U low; union_ub := U high; k_low := K low; k_high := K high |}.

Definition formula_of count (literals : list (nat * bool)) :=
  {| variables := count; clauses := length literals / 3;
     variable := fun e => fst (nth e literals (0, true)); positive := fun e => snd (nth e literals (0, true)) |}.

(** * Bound consistency, by looking for each support among some candidates *)

Definition candidates rows values (cells : list (nat * nat)) :=
  map (assignment_of rows values) (tuples (map (fun cell => between (fst cell) (snd cell)) cells)).

Definition reach_every_bound I (found : list assignment) :=
  let reached (read : assignment -> nat) low high :=
    if existsb (fun a => read a =? low) found then existsb (fun a => read a =? high) found else false in
  reached K (k_low I) (k_high I) &&
  all (n I) (fun i => all (d I) (fun v => reached (fun a => X a i v) (lb I i v) (ub I i v))) &&
  all (d I) (fun v => reached (fun a => U a v) (union_lb I v) (union_ub I v)).

Definition is_within I a := Eval cbv [decide] in ltac:(let P := eval cbv [within each_count] in (within I a) in exact (decide P)).

Lemma is_within_spec I a : is_within I a = true <-> within I a.
Proof. change (Decides (within I a) (is_within I a)). cbv [within each_count is_within]. typeclasses eauto. Qed.

Definition shown_BC I among (test : assignment -> bool) :=
  reach_every_bound I (filter (fun a => if test a then is_within I a else false) among).

Lemma shown_BC_is_BC I among (c : constraint) test : (forall a, Decides (c a) (test a)) -> shown_BC I among test = true -> BC I c.
Proof.
  intros D H. unfold shown_BC, reach_every_bound in H. set (found := filter _ among) in H.
  assert (Reached : forall (read : assignment -> nat) low high,
    (if existsb (fun a => read a =? low) found then existsb (fun a => read a =? high) found else false) = true ->
    supported I c (fun a => read a = low) /\ supported I c (fun a => read a = high)).
  { intros read low high E. apply andb_prop in E. rewrite !existsb_exists in E.
    split; [destruct (proj1 E) as (a & F & G) | destruct (proj2 E) as (a & F & G)]; exists a;
      apply filter_In, proj2, andb_prop in F; rewrite is_within_spec, (D a : _ <-> _), Nat.eqb_eq in *; tauto. }
  rewrite !andb_true_iff, !all_spec in H. destruct H as [[Ks Xs] Us]. split; [split | apply (Reached K), Ks].
  - intros i Hi v Hv. apply (Reached (fun a => X a i v)). specialize (Xs i Hi). rewrite all_spec in Xs. auto.
  - intros v Hv. apply (Reached (fun a => U a v)). auto.
Qed.

Ltac opened P :=
  eval cbv beta delta [
    no_empty_domain on_sets within each_count each_pair less at_most at_least non_empty is_union all_non_empty sized
    rising disjoint intersect_le intersect_ge intersect_eq Definitions.partition cover_le cover_ge ne_intersect_le
    ne_partition ne_cover_le ne_cover_ge fc_disjoint fc_intersect_le ordered_disjoint ordered_intersect_le is_3CNF
    ne_disjoint fc_partition fc_intersect_ge fc_intersect_eq ne_intersect_eq ordered_intersect_ge] in P.

(** The Boolean for a proposition that is written with the definitions' names. *)
Ltac test_of P := let Q := opened P in let b := constr:(decide Q) in let b := eval cbv [decide] in b in exact b.

(** The parts of the decompositions, as the theorems' hypotheses have them. *)
Definition at_most_shown I among := all (n I) (fun j => all j (fun i => shown_BC I among (fun a => ltac:(test_of (at_most I i j a))))).
Definition at_least_shown I among := all (n I) (fun j => all j (fun i => shown_BC I among (fun a => ltac:(test_of (at_least I i j a))))).
Definition sizes_shown I among := all (n I) (fun i => shown_BC I among (fun a => ltac:(test_of (non_empty I i a)))).
Definition union_shown I among := shown_BC I among (fun a => ltac:(test_of (is_union I a))).

Ltac by_search H := revert H; apply shown_BC_is_BC; intros;
  match goal with |- Decides ?P ?b => let Q := opened P in change (Decides Q b); cbv beta end; typeclasses eauto.

Lemma parts_shown I among :
  (at_most_shown I among = true -> pairs_BC I (at_most I)) /\ (at_least_shown I among = true -> pairs_BC I (at_least I)) /\
  (sizes_shown I among = true -> sizes_BC I) /\ (union_shown I among = true -> BC I (is_union I)).
Proof.
  unfold at_most_shown, at_least_shown, sizes_shown, union_shown. rewrite !all_spec. split; [|split; [|split]]; intros H.
  1-2: intros j Hj i Hi; specialize (H j Hj); rewrite all_spec in H; specialize (H i Hi).
  3: intros i Hi; specialize (H i Hi).
  all: by_search H.
Qed.

(** * Results as rows of decimal digits, which Coq prints quickly *)

Fixpoint decimal (digits : list nat) : Decimal.uint :=
  match digits with
  | [] => Decimal.Nil
  | digit :: rest =>
      nth digit [Decimal.D0; Decimal.D1; Decimal.D2; Decimal.D3; Decimal.D4; Decimal.D5; Decimal.D6; Decimal.D7; Decimal.D8]
        Decimal.D9 (decimal rest)
  end.

(** A row prints as one numeral, whose leading 1 keeps the zeros that follow it. *)
Definition printed (rows : list (list nat)) := map (fun digits => Number.UIntDecimal (decimal (1 :: digits))) rows.

(** Each tuple gives some digits. The tuples that agree on their first few cells share a row. *)
Definition for_each {A} (choices : list (list A)) (digits : list A -> list nat) :=
  let split := length choices / 2 in
  let tails := tuples (skipn split choices) in
  map (fun head => flat_map (fun tail => digits (head ++ tail)) tails) (tuples (firstn split choices)).

Definition bounds_of I (lower upper : multiset) := flat_map (fun v => [lower v; upper v]) (seq 0 (d I)).

Definition filtered I :=
  match ordered_disjoint_filter I with
  | None => [0]
  | Some J => 1 :: flat_map (fun i => bounds_of J (lb J i) (ub J i)) (seq 0 (n J))
  end.

Definition parts_at_fixpoint rows values cells :=
  let I := instance_of rows values 0 cells in
  let among := candidates rows values cells in
  map bit [at_most_shown I among; at_least_shown I among; sizes_shown I among; union_shown I among].

(** The number of variables and the bounds of K; the union; and then each variable, after its size. *)
Definition listing I :=
  let two_digits x := [x / 10; x mod 10] in
  flat_map two_digits [n I; k_low I; k_high I] :: bounds_of I (union_lb I) (union_ub I) ::
  map (fun i => two_digits (card I i) ++ bounds_of I (lb I i) (ub I i)) (seq 0 (n I)).
