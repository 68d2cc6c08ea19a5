(** Running the counting checker, so that verify/proofs/counting.py can compare it with Python's. *)

Require Import Definitions Constructions Evaluation Counting.

(** * Evidence comes as numerals, which Coq reads quickly *)

Fixpoint digits_of (numeral : Decimal.uint) :=
  match numeral with
  | Decimal.Nil => []
  | Decimal.D0 r => 0 :: digits_of r | Decimal.D1 r => 1 :: digits_of r | Decimal.D2 r => 2 :: digits_of r
  | Decimal.D3 r => 3 :: digits_of r | Decimal.D4 r => 4 :: digits_of r | Decimal.D5 r => 5 :: digits_of r
  | Decimal.D6 r => 6 :: digits_of r | Decimal.D7 r => 7 :: digits_of r | Decimal.D8 r => 8 :: digits_of r
  | Decimal.D9 r => 9 :: digits_of r
  end.

(** The pieces that each start with the mark, without it. *)
Definition pieces mark (digits : list nat) :=
  tl (fold_right (fun x rest => if x =? mark then [] :: rest else (x :: hd [] rest) :: tl rest) [[]] digits).

Fixpoint groups_of orders := match orders with out :: back :: rest => Group out back :: groups_of rest | _ => [] end.

(** A 9 starts a case, an 8 a piece of evidence, and a 7 a list. The first list has the evidence's tag. *)
Definition evidence_of lists :=
  match lists with
  | [[0]; owners] => Shortage owners
  | [[1]; owners] => Overflow owners
  | [2; count] :: lists => Exchanges (firstn count lists) (groups_of (skipn count lists))
  | _ => Shortage []
  end.

(** For distinct, the number of choices and the choices themselves come first. *)
Definition choices_of lists :=
  let count := hd 0 (hd [] lists) in (firstn count (tl lists), evidence_of (skipn count (tl lists))).

(** Each tuple of the choices is a case, and gives a row of digits for all its evidence. *)
Definition answers {A B E} (choices : list (list A)) numerals (parse : list (list nat) -> E)
                   (check : list A -> E -> answer B) (show : B -> list nat) :=
  let digits cells e := match check cells e with Refused => [0] | Shown None => [1] | Shown (Some x) => 2 :: show x end in
  let read numeral := match numeral with Number.UIntDecimal x => digits_of x | _ => [] end in
  map (fun '(cells, case) => flat_map (fun e => digits cells (parse (pieces 7 e))) (pieces 8 case))
      (combine (tuples choices) (pieces 9 (flat_map read numerals))).

(** * Allocations and results as digits *)

(** A list has the two limits of each owner, and then a flag for each owner and item, nobody's last. *)
Definition allocation_from owners items (cells : list (nat * nat)) :=
  let flag j v := fst (nth (owners + j * items + v) cells (0, 0)) =? 1 in
  {| width := items; is_item _ := true; is_spare := flag owners; nobody := owners; may := flag;
     fewest j := fst (nth j cells (0, 0)); most j := snd (nth j cells (0, 0)) |}.

Definition item_digits owners items (possible : nat -> nat -> bool) :=
  flat_map (fun j => map (fun v => bit (possible j v)) (seq 0 items)) (between 0 owners).

Definition result_digits J :=
  flat_map (fun i => bounds_of J (lb J i) (ub J i)) (seq 0 (n J)) ++ bounds_of J (union_lb J) (union_ub J).

Definition listed (xs : list nat) i := nth i xs 0.
