(** The counting checker for distinct, as in verify/oracles/counting/distinct.py. There is no proof here.

    This one lists the candidates of each variable, where candidates.py only counts them. *)

Require Import Definitions Filter Evaluation Counting.

Definition distinct (low high : nat -> nat) I : constraint := fun a =>
  sized_between low high I a /\ each_pair I (fun i j => exists v, v < d I /\ X a i v <> X a j v).

(** A candidate is a list of counts, with one for each value. *)
Notation candidate := (list nat) (only parsing).
Definition count_in (x : candidate) : multiset := fun v => nth v x 0.
Definition is_among (xs : list candidate) x := if in_dec (list_eq_dec Nat.eq_dec) x xs then true else false.

Fixpoint all_differ (xs : list candidate) :=
  match xs with [] => true | x :: rest => negb (is_among rest x) && all_differ rest end.

(** The function f, with its first m results worked out once. *)
Definition remembered {A} m (f : nat -> A) :=
  let table := map f (seq 0 m) in fun j => match nth_error table j with Some x => x | None => f j end.

Section Choices.
  Variables (options : nat -> list candidate) (variables : nat) (chosen : list candidate).

  Definition choice_of i := nth i chosen [].

  Definition are_choices :=
    (length chosen <=? variables) && all_differ chosen && all (length chosen) (fun i => is_among (options i) (choice_of i)).

  (** Item i is the choice of variable i, and item [variables + j] stands for j's candidates that are not chosen.
      A variable with more candidates than are chosen can give way, so it needs no other's item. *)
  Definition may_take j item :=
    if item <? length chosen
    then ((item =? j) || (length (options j) <=? length chosen)) && is_among (options j) (choice_of item)
    else if item =? variables + j then existsb (fun x => negb (is_among chosen x)) (options j) else false.

  Definition allocation_of_choices :=
    let is_wanted item := any variables (fun j => may_take j item) in
    {| width := variables + variables; is_item := is_wanted; is_spare := is_wanted;
       nobody := variables; may := may_take; fewest _ := 1; most _ := 1 |}.

  (** A variable loses each choice that is never left over, and that it can never have. *)
  Definition remaining (possible : nat -> nat -> bool) j :=
    let lost := filter (fun i => negb (possible variables i || possible j i)) (seq 0 (length chosen)) in
    filter (fun x => negb (is_among (map choice_of lost) x)) (options j).
End Choices.

Section Distinctness.
  Variables (low high : nat -> nat) (I : instance).

  Definition candidates_of j : list candidate :=
    filter (fun x => (low j <=? sum (d I) (count_in x)) && (sum (d I) (count_in x) <=? high j))
           (tuples (map (fun v => between (lb I j v) (ub I j v)) (seq 0 (d I)))).

  Definition hull (kept : nat -> list candidate) :=
    {| n := n I; d := d I; card := card I; k_low := k_low I; k_high := k_high I;
       union_lb := union_lb I; union_ub := union_ub I;
       lb j v := fold_right (fun x => min (count_in x v)) (ub I j v) (kept j);
       ub j v := fold_right (fun x => max (count_in x v)) (lb I j v) (kept j) |}.

  Definition check_distinctness (e : list candidate * evidence) : answer instance :=
    let (chosen, on_items) := e in
    let options := remembered (n I) candidates_of in
    if are_choices options (n I) chosen then
      match possible_items (allocation_of_choices options (n I) chosen) on_items with
      | Refused => Refused
      | Shown None => Shown None
      | Shown (Some possible) =>
          if length chosen =? n I then Shown (Some (hull (remaining options (n I) chosen possible))) else Refused
      end
    else Refused.
End Distinctness.
