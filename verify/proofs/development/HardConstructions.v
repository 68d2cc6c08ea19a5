(** The instances of Theorems 4, 10 and 13 and Lemmas 3 and 4. There is no proof in this file. *)

Require Import Definitions Constructions.

(** The paper's intersection constraints give all their variables one size. *)
Definition common_size I c := forall i, i < n I -> card I i = c.

(** * Small changes *)

(** The same clauses. Any variable that this adds is in none of them. *)
Definition with_four_variables F :=
  {| variables := max 4 (variables F); clauses := clauses F; variable := variable F; positive := positive F |}.

(** Theorem 4: the union lies between the empty multiset and the union of the upper bounds. *)
Definition with_free_union I :=
  {| n := n I; d := d I; lb := lb I; ub := ub I; card := card I;
     union_lb := fun _ => 0; union_ub := fun v => largest (n I) (fun i => ub I i v);
     k_low := k_low I; k_high := k_high I |}.

(** Lemma 3: the common size is that of the largest upper bound. Each variable has a block of new values,
    and may take as many of them as its lower bound lacks. *)
Definition with_fillers I :=
  let size := largest (n I) (fun i => sum (d I) (ub I i)) in
  with_bounds (n I) (d I + n I * size)
    (fun i v => if v <? d I then lb I i v else 0)
    (fun i => let first := d I + i * size in let past := first + (size - sum (d I) (lb I i)) in
              fun v => if v <? d I then ub I i v else bit ((first <=? v) && (v <? past)))
    (fun _ => size) (fun _ => 0).

Section Formula.
  Variable F : formula.
  Let N := variables F.

  (** Vertex u of the graph is a variable if u < N, and otherwise a clause. *)
  Definition has_literal u c := allowed (graph_of F) u c.

  (** * Theorem 10

      The values are the 2N literals and then N - 1 dummies. The sets are S, the clauses and the variables. *)
  Definition dummy_row (upper : bool) i v :=
    bit match i with
        | 0 => upper && (v <? 2 * N)
        | S j => if j <? clauses F then if v <? 2 * N then has_literal (N + j) v else v <? 2 * N + (N - 3)
                 else if v <? 2 * N then upper && (v / 2 =? j - clauses F) else true
        end.
  Definition dummy_instance :=
    with_bounds (S (clauses F + N)) (2 * N + (N - 1)) (dummy_row false) (dummy_row true) (fun _ => N) (fun _ => 0).

  (** * Theorem 13

      The values rise as the literals, an index 2N + u for each vertex u, and the paper's d and e.
      Vertex u has the sets 2u and 2u + 1: X and Y for a variable, U and V for a clause.
      The second is fixed at [ceiling u]. The first has the same values, but need not take the optional ones. *)
  Definition ceiling u v :=
    if v <? 2 * N then has_literal u v
    else if u <? N then (v =? 2 * N + u) || (v =? 3 * N + clauses F)
    else (v <? 3 * N) || (v =? 2 * N + u) || (v =? 3 * N + clauses F + 1).
  Definition optional u v :=
    if u <? N then v <? 2 * N
    else (2 * N <=? v) && (v <? 3 * N) && (has_literal u (2 * (v - 2 * N)) || has_literal u (2 * (v - 2 * N) + 1)).
  Definition ceiling_row (left_out : nat -> nat -> bool) i v :=
    bit (ceiling (i / 2) v && ((i mod 2 =? 1) || negb (left_out (i / 2) v))).
  Definition ceiling_instance :=
    with_bounds (2 * (N + clauses F)) (3 * N + clauses F + 2)
      (ceiling_row optional) (ceiling_row (fun _ _ => false)) (fun _ => 0) (fun _ => 0).
End Formula.
