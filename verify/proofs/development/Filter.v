(** The filter for ordered-disjoint, as in propagators/filters/ordered_disjoint.py. There is no proof here.

    The "top" of a multiset is its largest value plus one, and 0 if it is empty. *)

Require Import Definitions.

Fixpoint all (m : nat) (test : nat -> bool) : bool :=
  match m with 0 => true | S last => if test last then all last test else false end.

Definition any m (test : nat -> bool) := negb (all m (fun i => negb (test i))).

(** The least number below m that passes the test, or m if none does. *)
Fixpoint first (m : nat) (test : nat -> bool) : nat :=
  match m with
  | 0 => 0
  | S last => let found := first last test in if found <? last then found else if test last then last else m
  end.

(** The greatest number below m that passes the test, or 0 if none does. *)
Fixpoint final (m : nat) (test : nat -> bool) : nat :=
  match m with 0 => 0 | S last => if test last then last else final last test end.

Section Filter.
  Variable I : instance.

  Definition top (x : multiset) := largest (d I) (fun v => if x v =? 0 then 0 else S v).

  (** The upper bounds, without the values that another variable must have. *)
  Definition unclaimed (lower upper : nat -> multiset) i v :=
    if all (n I) (fun j => (j =? i) || (lower j v =? 0)) then upper i v else 0.

  Definition free := unclaimed (lb I) (ub I).

  Definition may_be_top i t :=
    (top (lb I i) <=? t) && match t with 0 => true | S v => (v <? d I) && (1 <=? free i v) end.

  (** The lowest rising tops, from the left. *)
  Fixpoint lowest i :=
    let floor := match i with 0 => 0 | S before => S (lowest before) end in
    first (S (d I)) (fun t => if floor <=? t then may_be_top i t else false).

  (** The highest, from the right. *)
  Fixpoint ceiling steps :=
    match steps with 0 => S (d I) | S fewer => final (ceiling fewer) (may_be_top (n I - steps)) end.
  Definition highest i := ceiling (n I - i).

  (** A variable with only one possible top has it. No variable has a value above its highest top. *)
  Definition new_lb i v :=
    if lowest i =? S v then if highest i =? S v then max 1 (lb I i v) else lb I i v else lb I i v.
  Definition new_ub := unclaimed new_lb (fun i v => if v <? highest i then free i v else 0).

  Definition ordered_disjoint_filter : option instance :=
    if all (n I) (fun i => all (d I) (fun v => lb I i v <=? free i v) && (lowest i <=? d I))
    then Some {| n := n I; d := d I; lb := new_lb; ub := new_ub; card := card I;
                 union_lb := union_lb I; union_ub := union_ub I; k_low := k_low I; k_high := k_high I |}
    else None.
End Filter.
