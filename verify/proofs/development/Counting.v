(** The counting checker, as in verify/oracles/counting/checker.py and disjoint.py. There is no proof here. *)

Require Import List Definitions Filter.
Import ListNotations.

(** The evidence is refused, or it shows a result. The result [None] says that there is no solution. *)
Inductive answer (A : Type) := Refused | Shown (result : option A).
Arguments Refused {A}.
Arguments Shown {A}.

(** A checker is sound on an instance if any evidence that it accepts shows exactly the bound-consistent result. *)
Definition is_sound {E} (c : instance -> constraint) (check : instance -> E -> answer instance) I :=
  forall e result, check I e = Shown result -> exact_result c I result.

(** * Allocations

    The items are some of the numbers below [width]. The owners are 0 to [nobody], who may hold any number of
    the spare items. Each other owner j gets from [fewest j] to [most j] of the items that it [may] have. *)
Record allocation := {
  width : nat; is_item : nat -> bool; is_spare : nat -> bool;
  nobody : nat; may : nat -> nat -> bool; fewest : nat -> nat; most : nat -> nat }.

Record group := Group { outward : list nat; inward : list nat }.

Inductive evidence :=
  | Shortage (owners : list nat)
  | Overflow (owners : list nat)
  | Exchanges (taken : list (list nat)) (groups : list group).

Definition total m (test : nat -> bool) (f : nat -> nat) := sum m (fun i => if test i then f i else 0).
Definition how_many m test := total m test (fun _ => 1).
Definition among (xs : list nat) x := existsb (Nat.eqb x) xs.

(** The two lists differ only in their order. *)
Definition alike (xs ys : list nat) :=
  forallb (fun x => count_occ Nat.eq_dec xs x =? count_occ Nat.eq_dec ys x) (xs ++ ys).

(** The number of the first list that has x. *)
Fixpoint place (lists : list (list nat)) x :=
  match lists with [] => 0 | xs :: rest => if among xs x then 0 else S (place rest x) end.

(** Each owner but the first has an arc from an earlier one. *)
Fixpoint grows (arc : nat -> nat -> bool) reached rest :=
  match rest with [] => true | j :: later => existsb (fun i => arc i j) reached && grows arc (j :: reached) later end.
Definition is_tree arc order := match order with [] => true | root :: rest => grows arc [root] rest end.

Section Allocation.
  Variable P : allocation.

  Definition everyone := S (nobody P).
  Definition allowed j v := if j <? nobody P then may P j v else is_spare P v.
  Definition at_fewest j := if j <? nobody P then fewest P j else 0.
  Definition at_fullest j := if j <? nobody P then most P j else how_many (width P) (is_item P).

  (** A solution is a function from the items to their owners. *)
  Definition owns (owner : nat -> nat) j v := (owner v =? j) && is_item P v.
  Definition load owner j := how_many (width P) (owns owner j).

  Definition is_allocation (owner : nat -> nat) :=
    (forall v, v < width P -> is_item P v = true -> owner v < everyone /\ allowed (owner v) v = true) /\
    forall j, j < nobody P -> fewest P j <= load owner j <= most P j.

  (** What a checker must find: that there is no solution, or the items that each owner has in some solution. *)
  Definition exact_items (result : option (nat -> nat -> bool)) :=
    match result with
    | None => forall owner, ~ is_allocation owner
    | Some possible =>
        (exists owner, is_allocation owner) /\
        forall j v, j < everyone -> v < width P ->
          possible j v = true <-> exists owner, is_allocation owner /\ owns owner j v = true
    end.

  (** ** The checker *)

  Definition allowed_to (owners : nat -> bool) v := any everyone (fun j => owners j && allowed j v).

  Definition is_shortage owners := how_many (width P) (allowed_to owners) <? total everyone owners at_fewest.

  Definition is_overflow owners :=
    total everyone owners at_fullest <?
    how_many (width P) (fun v => is_item P v && negb (allowed_to (fun j => negb (owners j)) v)).

  Definition is_feasible owner :=
    all (width P) (fun v => negb (is_item P v) || (owner v <? everyone) && allowed (owner v) v) &&
    all (nobody P) (fun j => (fewest P j <=? load owner j) && (load owner j <=? most P j)).

  (** Owner j offers something that k wants: an item, room or a surplus. *)
  Definition can_give owner j k :=
    if any (width P) (fun v => owns owner j v && allowed k v) then true
    else if j <? nobody P then (k =? nobody P) && (load owner j <? most P j)
    else (k <? nobody P) && (fewest P k <? load owner k).

  Definition can_trade owner g :=
    alike (firstn 1 (outward g)) (firstn 1 (inward g)) && alike (outward g) (inward g) &&
    is_tree (can_give owner) (outward g) && is_tree (fun j k => can_give owner k j) (inward g).

  Definition are_tight owner (rank : nat -> nat) :=
    all everyone (fun j => all everyone (fun k => if rank j <? rank k then negb (can_give owner j k) else true)).

  Definition possible_items (e : evidence) : answer (nat -> nat -> bool) :=
    let fails_by reason owners :=
      if forallb (fun j => j <? everyone) owners && reason (among owners) then Shown None else Refused in
    match e with
    | Shortage owners => fails_by is_shortage owners
    | Overflow owners => fails_by is_overflow owners
    | Exchanges taken groups =>
        let owner := place taken in
        let rank := place (map outward groups) in
        if (length taken =? everyone) && alike (concat taken) (filter (is_item P) (seq 0 (width P))) &&
           is_feasible owner && alike (concat (map outward groups)) (seq 0 everyone) &&
           forallb (can_trade owner) groups && are_tight owner rank
        then Shown (Some (fun j v => is_item P v && allowed j v && (rank (owner v) =? rank j)))
        else Refused
    end.
End Allocation.

(** * disjoint and partition

    These are the constraints that Definitions.v lacks. In the fc- forms, each variable has a range of sizes. *)

Definition sized_between (low high : nat -> nat) I : constraint :=
  fun a => forall i, i < n I -> low i <= sum (d I) (X a i) <= high i.

Definition ranged_disjoint low high I : constraint := fun a => disjoint I a /\ sized_between low high I a.
Definition ranged_partition low high I : constraint := fun a => partition I a /\ sized_between low high I a.

Inductive sizes := AnySize | NotEmpty | Between (low high : nat -> nat).

Section Disjointness.
  Variables (cover : bool) (size : sizes) (I : instance).

  Definition needed v := if cover then union_lb I v else 0.

  (** The least and the most copies of a value that a variable has, if it owns that value. *)
  Definition least_copies (lower : multiset) v := max (lower v) (max 1 (needed v)).
  Definition most_copies i v :=
    let top := if cover then min (ub I i v) (union_ub I v) else ub I i v in
    if least_copies (lb I i) v <=? top then unclaimed I (lb I) (fun _ _ => top) i v else 0.

  Definition is_value v := (1 <=? needed v) || any (n I) (fun i => 1 <=? ub I i v).

  Definition allocation_of := {|
    width := d I; is_item := is_value;
    is_spare v := is_value v && (needed v =? 0) && all (n I) (fun i => lb I i v =? 0);
    nobody := n I; may i v := 1 <=? most_copies i v;
    fewest i := match size with AnySize => 0 | NotEmpty => 1 | Between low _ => low i end;
    most i := match size with Between _ high => high i | _ => S (sum (d I) (ub I i)) end |}.

  Definition narrowed (possible : nat -> nat -> bool) :=
    let is_certain i v := possible i v && all (S (n I)) (fun j => (j =? i) || negb (possible j v)) in
    let is_used v := is_value v && negb (possible (n I) v) in
    let claimed v := largest (n I) (fun i => lb I i v) in
    let upper i v := if possible i v then most_copies i v else 0 in
    {| n := n I; d := d I; card := card I; k_low := k_low I; k_high := k_high I;
       lb i v := if is_certain i v then least_copies (lb I i) v else lb I i v;
       ub := upper;
       union_lb v := if cover then if is_used v then least_copies claimed v else claimed v else union_lb I v;
       union_ub v := if cover then largest (n I) (fun i => upper i v) else union_ub I v |}.

  Definition check_disjointness (e : evidence) : answer instance :=
    match possible_items allocation_of e with
    | Refused => Refused
    | Shown result => Shown (option_map narrowed result)
    end.
End Disjointness.
