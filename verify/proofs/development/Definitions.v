(** What the constraints and bound consistency mean. There is no proof in this file.

    The values are 0 to d - 1, and the variables are numbered 0 to n - 1. *)

Require Export Arith Bool.

(** A multiset gives each value its count. A set is a multiset whose counts are 0 or 1. *)
Definition multiset := nat -> nat.

(** The sum and the maximum of f 0, ..., f (m - 1). Both are 0 if m is 0. *)
Fixpoint sum (m : nat) (f : nat -> nat) : nat :=
  match m with 0 => 0 | S last => sum last f + f last end.
Fixpoint largest (m : nat) (f : nat -> nat) : nat :=
  match m with 0 => 0 | S last => max (largest last f) (f last) end.

(** Every instance has sizes, a union and a K. A constraint that does not mention one leaves it free. *)
Record instance := {
  n : nat; d : nat;
  lb : nat -> multiset; ub : nat -> multiset; card : nat -> nat;
  union_lb : multiset; union_ub : multiset;
  k_low : nat; k_high : nat }.

Record assignment := { X : nat -> multiset; U : multiset; K : nat }.

Definition constraint := assignment -> Prop.

Section Instance.
  Variable I : instance.

  Definition each_count (P : nat -> nat -> Prop) := forall i, i < n I -> forall v, v < d I -> P i v.
  Definition each_pair (P : nat -> nat -> Prop) := forall j, j < n I -> forall i, i < j -> P i j.

  Definition no_empty_domain :=
    each_count (fun i v => lb I i v <= ub I i v) /\
    (forall v, v < d I -> union_lb I v <= union_ub I v) /\ k_low I <= k_high I.

  Definition on_sets := each_count (fun i v => ub I i v <= 1).

  Definition within (a : assignment) :=
    each_count (fun i v => lb I i v <= X a i v <= ub I i v) /\
    (forall v, v < d I -> union_lb I v <= U a v <= union_ub I v) /\ k_low I <= K a <= k_high I.

  (** * The parts of the constraints *)

  (** The size of an intersection, which takes the lesser count of each value. *)
  Definition shared (x y : multiset) := sum (d I) (fun v => min (x v) (y v)).

  (** The multiset order: y has more of the largest value whose counts differ. *)
  Definition less (x y : multiset) :=
    exists v, v < d I /\ x v < y v /\ forall w, w < d I -> v < w -> x w = y w.

  Definition at_most i j : constraint := fun a => shared (X a i) (X a j) <= K a.
  Definition at_least i j : constraint := fun a => K a <= shared (X a i) (X a j).
  Definition non_empty i : constraint := fun a => 1 <= sum (d I) (X a i).
  Definition is_union : constraint := fun a => forall v, v < d I -> U a v = largest (n I) (fun i => X a i v).
  Definition all_non_empty : constraint := fun a => forall i, i < n I -> non_empty i a.
  Definition sized : constraint := fun a => forall i, i < n I -> sum (d I) (X a i) = card I i.
  Definition rising : constraint := fun a => forall i, i < n I - 1 -> less (X a i) (X a (S i)).

  (** * The constraints, under the names that the catalogue gives them *)

  Definition disjoint : constraint := fun a => each_pair (fun i j => shared (X a i) (X a j) = 0).
  Definition intersect_le : constraint := fun a => each_pair (fun i j => at_most i j a).
  Definition intersect_ge : constraint := fun a => each_pair (fun i j => at_least i j a).
  Definition intersect_eq : constraint := fun a => each_pair (fun i j => shared (X a i) (X a j) = K a).
  Definition partition : constraint := fun a => disjoint a /\ is_union a.
  Definition cover_le : constraint := fun a => intersect_le a /\ is_union a.
  Definition cover_ge : constraint := fun a => intersect_ge a /\ is_union a.
  Definition ne_intersect_le : constraint := fun a => intersect_le a /\ all_non_empty a.
  Definition ne_partition : constraint := fun a => partition a /\ all_non_empty a.
  Definition ne_cover_le : constraint := fun a => cover_le a /\ all_non_empty a.
  Definition ne_cover_ge : constraint := fun a => cover_ge a /\ all_non_empty a.
  Definition fc_disjoint : constraint := fun a => disjoint a /\ sized a.
  Definition fc_intersect_le : constraint := fun a => intersect_le a /\ sized a.
  Definition ne_disjoint : constraint := fun a => disjoint a /\ all_non_empty a.
  Definition fc_partition : constraint := fun a => partition a /\ sized a.
  Definition fc_intersect_ge : constraint := fun a => intersect_ge a /\ sized a.
  Definition fc_intersect_eq : constraint := fun a => intersect_eq a /\ sized a.
  Definition ne_intersect_eq : constraint := fun a => intersect_eq a /\ all_non_empty a.
  Definition ordered_intersect_ge : constraint := fun a => intersect_ge a /\ rising a.
  Definition ordered_disjoint : constraint := fun a => disjoint a /\ rising a.
  Definition ordered_intersect_le : constraint := fun a => intersect_le a /\ rising a.

  (** * Bound consistency: some solution has each bound of each count, and each bound of K *)

  Definition solvable (c : constraint) := exists a, within a /\ c a.
  Definition supported (c goal : constraint) := exists a, within a /\ c a /\ goal a.

  Definition counts_BC (c : constraint) :=
    each_count (fun i v =>
      supported c (fun a => X a i v = lb I i v) /\ supported c (fun a => X a i v = ub I i v)) /\
    forall v, v < d I ->
      supported c (fun a => U a v = union_lb I v) /\ supported c (fun a => U a v = union_ub I v).

  Definition BC (c : constraint) :=
    counts_BC c /\ supported c (fun a => K a = k_low I) /\ supported c (fun a => K a = k_high I).

  (** A decomposition has reached its fixpoint when each of its parts is BC on its own. *)
  Definition pairs_BC (part : nat -> nat -> constraint) := each_pair (fun i j => BC (part i j)).
  Definition sizes_BC := forall i, i < n I -> BC (non_empty i).
End Instance.

(** A filter is exact if it fails only where there is no solution, and otherwise narrows the bounds,
    keeps every solution and leaves them bound consistent. *)
Definition exact_result (c : instance -> constraint) (I : instance) (result : option instance) :=
  match result with
  | None => ~ solvable I (c I)
  | Some J =>
      n J = n I /\ d J = d I /\ (forall a, within J a -> within I a) /\
      (forall a, within I a -> c I a -> within J a) /\ BC J (c J)
  end.

(** * Formulas

    Clause j has the literals 3j, 3j + 1 and 3j + 2. A literal has a variable and a sign. *)
Record formula := { variables : nat; clauses : nat; variable : nat -> nat; positive : nat -> bool }.

Definition is_3CNF (F : formula) :=
  forall e, e < 3 * clauses F ->
    variable F e < variables F /\ forall e', e' < e -> e' / 3 = e / 3 -> variable F e' <> variable F e.

Definition is_model (F : formula) (M : nat -> bool) :=
  forall j, j < clauses F -> exists p, p < 3 /\ M (variable F (3 * j + p)) = positive F (3 * j + p).

Definition satisfiable (F : formula) := exists M, is_model F M.
