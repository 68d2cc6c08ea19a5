(** The dual model and the algorithms of the paper's sections 3 and 4, under the numbers of their steps.
    verify/claims/printed.py has the same steps in Python. There is no proof in this file. *)

Require Import Definitions Filter.

Definition union_on_sets I := forall v, v < d I -> union_ub I v <= 1.

(** * The global cardinality constraint

    It has a variable Y v for each v below [width] that is [present]. Y v is a number from 0 to [dummy], and
    may be i if [dom v i]. Each i below the dummy must be taken a number of times that lies in [B i]. *)

Record range := { at_fewest : nat; at_greatest : option nat }.
Definition in_range r x := at_fewest r <= x /\ match at_greatest r with Some high => x <= high | None => True end.

Definition domains := nat -> nat -> bool.
Record gcc := { width : nat; present : nat -> bool; dummy : nat; dom : domains; B : nat -> range }.

Section Gcc.
  Variable g : gcc.

  Definition each_variable (P : nat -> Prop) := forall v, v < width g -> present g v = true -> P v.
  Definition assigns (Y : nat -> nat) := each_variable (fun v => Y v <= dummy g).

  (** The set of the v with Y v = i. *)
  Definition taken (Y : nat -> nat) i : multiset := fun v => Nat.b2n (present g v && (Y v =? i)).

  Definition gcc_solution Y :=
    assigns Y /\ each_variable (fun v => dom g v (Y v) = true) /\
    forall i, i < dummy g -> in_range (B g i) (sum (width g) (taken Y i)).

  (** GAC fails if there is no solution, and otherwise leaves each variable the values that it has in one. *)
  Definition is_GAC (result : option domains) :=
    match result with
    | None => ~ exists Y, gcc_solution Y
    | Some D =>
        (exists Y, gcc_solution Y) /\
        each_variable (fun v => forall i, D v i = true <-> exists Y, gcc_solution Y /\ Y v = i)
    end.
End Gcc.

Definition enforces_GAC (gac : gcc -> option domains) := forall g, is_GAC g (gac g).

(** * Sets: BC-FCDisjoint-sets, and with [cover], BC-FCPartition-sets *)

(** New bounds. Only a partition changes those of X, and it takes the union of the others as its upper one. *)
Definition narrowed I (cover : bool) (lower upper : nat -> multiset) (union_lower : multiset) :=
  {| n := n I; d := d I; lb := lower; ub := upper; card := card I;
     union_lb := if cover then union_lower else union_lb I;
     union_ub := if cover then fun v => largest (n I) (fun i => upper i v) else union_ub I;
     k_low := k_low I; k_high := k_high I |}.

Definition fixed_sizes I i := {| at_fewest := card I i; at_greatest := Some (card I i) |}.
Definition positive_sizes (i : nat) := {| at_fewest := 1; at_greatest := None |}.

Section Sets.
  Variables (gac : gcc -> option domains) (cover : bool) (sizes : nat -> range) (I : instance).

  (** Steps 1' and 1. *)
  Definition has_variable v := if cover then 1 <=? union_ub I v else any (n I) (fun i => 1 <=? ub I i v).

  (** The size of a domain after step 2(a). *)
  Definition required v := sum (n I) (fun i => lb I i v).

  (** Steps 2(a) and 2(c), or 2(a), 2(c') and 2(d). The dummy is number n. *)
  Definition initial : domains := fun v i =>
    if i <? n I then if required v =? 0 then 1 <=? ub I i v else 1 <=? lb I i v
    else if cover then union_lb I v =? 0 else required v =? 0.

  Definition gcc_on D := {| width := d I; present := has_variable; dummy := n I; dom := D; B := sizes |}.

  (** The model after step 2, unless 2(b) or 2(e) fails. *)
  Definition step_2 : option gcc :=
    if all (d I) (fun v => implb (has_variable v) ((required v <=? 1) && any (S (n I)) (initial v)))
    then Some (gcc_on initial) else None.

  (** Steps 4(a) and 4(b), from the sets to the dual variables. They run over all values, so they fail
      if a lower bound holds a value that has no variable. *)
  Definition channelled : option gcc :=
    match step_2 with
    | None => None
    | Some g =>
        if all (d I) (fun v => has_variable v || (required v =? 0))
        then Some (gcc_on (fun v i =>
          dom g v i && ((i =? n I) || (1 <=? ub I i v)) && all (n I) (fun j => (lb I j v =? 0) || (i =? j))))
        else None
    end.

  (** Step 4, from the dual variables to the sets. A value that has no variable is in no set. *)
  Definition step_4 (D : domains) :=
    narrowed I cover
      (fun i v => Nat.b2n (has_variable v && D v i && all (S (n I)) (fun j => implb (D v j) (j =? i))))
      (fun i v => Nat.b2n (has_variable v && D v i))
      (fun v => Nat.b2n (has_variable v && negb (D v (n I)))).

  (** Step 3 is [gac]. *)
  Definition bc_sets : option instance :=
    match channelled with None => None | Some g => option_map step_4 (gac g) end.

  (** The mapping of Lemmas 1 and 2. A variable that the constraint does not mention takes its lower bound. *)
  Definition primal g Y :=
    {| X := taken g Y; K := k_low I;
       U := if cover then fun v => largest (n I) (fun i => taken g Y i v) else union_lb I |}.

  (** The mapping is one to one, a dual assignment is a solution exactly when its image is, and no
      solution is missed. The model fails only where there is none. *)
  Definition same_solutions (c : constraint) (model : option gcc) :=
    match model with
    | None => ~ solvable I c
    | Some g =>
        (forall Y Z, assigns g Y -> assigns g Z ->
           each_count I (fun i v => taken g Y i v = taken g Z i v) -> each_variable g (fun v => Y v = Z v)) /\
        (forall Y, assigns g Y -> gcc_solution g Y <-> within I (primal g Y) /\ c (primal g Y)) /\
        (forall a, within I a -> c a ->
           exists Y, gcc_solution g Y /\ each_count I (fun i v => X a i v = taken g Y i v))
    end.
End Sets.

(** * Non-empty multisets *)

Section Multisets.
  Variables (gac : gcc -> option domains) (I : instance).

  (** One copy of each value, with [upper] for the upper bounds. *)
  Definition as_sets (upper : nat -> multiset) :=
    {| n := n I; d := d I; lb := fun i v => min 1 (lb I i v); ub := fun i v => min 1 (upper i v); card := card I;
       union_lb := fun v => min 1 (union_lb I v); union_ub := fun v => min 1 (union_ub I v);
       k_low := k_low I; k_high := k_high I |}.

  (** Each value that is in a set gets its copies back. *)
  Definition restored (sets counts : nat -> multiset) i v := if sets i v =? 0 then 0 else counts i v.

  (** BC-NEDisjoint-msets. *)
  Definition bc_ne_disjoint_msets : option instance :=
    match bc_sets gac false positive_sizes (as_sets (ub I)) with
    | None => None
    | Some R => Some (narrowed I false (restored (lb R) (fun i v => max 1 (lb I i v))) (restored (ub R) (ub I)) (union_lb I))
    end.

  (** BC-NEPartition-msets, with three repairs. It fails if steps 2.1 and 2.2 take a count below its lower
      bound. Step 2.3 keeps a count of 0. Step 5 keeps what step 4 has learned about lb(X). *)
  Definition step_1_passes := all (d I) (fun v =>
    (largest (n I) (fun i => lb I i v) <=? union_ub I v) && (union_lb I v <=? largest (n I) (fun i => ub I i v))).

  (** Steps 2.1 and 2.2. *)
  Definition trimmed i v := min (if ub I i v <? union_lb I v then 0 else ub I i v) (union_ub I v).

  Definition steps_5_to_7 R :=
    let kept v := max (union_lb I v) (union_lb R v) in
    let lower := restored (lb R) (fun i v => max (max 1 (lb I i v)) (kept v)) in
    narrowed I true lower (restored (ub R) trimmed) (fun v => max (kept v) (largest (n I) (fun i => lower i v))).

  Definition bc_ne_partition_msets : option instance :=
    if step_1_passes && all (n I) (fun i => all (d I) (fun v => lb I i v <=? trimmed i v))
    then option_map steps_5_to_7 (bc_sets gac true positive_sizes (as_sets trimmed)) else None.
End Multisets.
