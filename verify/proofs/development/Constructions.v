(** The instances that the reductions in reductions/ build. There is no proof in this file. *)

Require Import Definitions.

Definition bit (b : bool) := if b then 1 else 0.

(** An instance with K = 1, whose union is fixed. *)
Definition with_bounds rows values lower upper sizes (whole : multiset) :=
  {| n := rows; d := values; lb := lower; ub := upper; card := sizes;
     union_lb := whole; union_ub := whole; k_low := 1; k_high := 1 |}.

(** * Adding values

    Variable i gets [extra i w] copies of the w-th of m new values, which lie above the old ones. *)
Definition extended (I : instance) (m : nat) (extra : nat -> multiset) (more_k : nat) :=
  let join (old new : multiset) v := if v <? d I then old v else new (v - d I) in
  let whole w := largest (n I) (fun i => extra i w) in
  {| n := n I; d := d I + m;
     lb := fun i => join (lb I i) (extra i); ub := fun i => join (ub I i) (extra i);
     card := fun i => card I i + sum m (extra i);
     union_lb := join (union_lb I) whole; union_ub := join (union_ub I) whole;
     k_low := k_low I + more_k; k_high := k_high I + more_k |}.

(** From K = 1 to K = k, by k - 1 values that every variable has. *)
Definition with_k k I := extended I (k - 1) (fun _ _ => 1) (k - 1).
Definition with_private_values I := extended I (n I) (fun i w => bit (w =? i)) 0.

(** * List colouring *)

Record graph := {
  vertices : nat; colours : nat; allowed : nat -> nat -> bool;
  edges : nat; one_end : nat -> nat; other_end : nat -> nat }.

(** The literals x and not-x are numbered 2x and 2x + 1. *)
Definition literal F e := 2 * variable F e + bit (negb (positive F e)).

(** Each variable and each clause is a vertex, whose colours are its literals. *)
Definition graph_of F :=
  {| vertices := variables F + clauses F; colours := 2 * variables F;
     allowed := fun u c =>
       if u <? variables F then c / 2 =? u
       else let e := 3 * (u - variables F) in
            (c =? literal F e) || (c =? literal F (e + 1)) || (c =? literal F (e + 2));
     edges := 3 * clauses F; one_end := variable F; other_end := fun e => variables F + e / 3 |}.

Section Graph.
  Variable G : graph.

  Definition touches u e := bit ((u =? one_end G e) || (u =? other_end G e)).

  (** The values are the colours, the edges, and padding that gives all lower bounds one size. *)
  Definition degree u := sum (edges G) (touches u).
  Definition padded := max 1 (largest (vertices G) degree).
  Definition padding_before u := let size := padded in sum u (fun w => size - degree w).
  Definition sized_lb u v :=
    if v <? colours G then 0
    else if v <? colours G + edges G then touches u (v - colours G)
    else bit ((colours G + edges G + padding_before u <=? v) &&
              (v <? colours G + edges G + padding_before (S u))).
  Definition sized_instance :=
    with_bounds (vertices G) (colours G + edges G + padding_before (vertices G)) sized_lb
      (fun u v => if v <? colours G then bit (allowed G u v) else sized_lb u v)
      (fun _ => S padded) (fun _ => 0).

  (** The values rise as edges, a bar, colours and tags. Vertex u has the variables 2u and 2u + 1. *)
  Definition ordered_row (taken : nat -> nat -> bool) i v :=
    if v <? edges G then if i mod 2 =? 1 then touches (i / 2) v else 0
    else if v =? edges G then bit (i mod 2 =? 0)
    else if v <=? edges G + colours G then bit ((i mod 2 =? 1) && taken (i / 2) (v - edges G - 1))
    else bit (v =? S (edges G + colours G) + i / 2).
  Definition ordered_instance :=
    with_bounds (2 * vertices G) (S (edges G + colours G) + vertices G)
      (ordered_row (fun _ _ => false)) (ordered_row (allowed G)) (fun _ => 0) (fun _ => 0).

  (** The values are the vertices, each twice in the union. The variables are the colours and the edges. *)
  Definition cover_row (taken : nat -> nat -> bool) i u :=
    if i <? colours G then 2 * bit (taken u i) else touches u (i - colours G).
  Definition cover_instance :=
    with_bounds (colours G + edges G) (vertices G)
      (cover_row (fun _ _ => false)) (cover_row (allowed G)) (fun _ => 0) (fun _ => 2).
End Graph.

(** * Theorem 2, mended, and Theorem 11 *)

Section Formula.
  Variable F : formula.
  Let literals := 2 * variables F.

  (** The values are a token for each literal, and then the occurrences of literals in clauses.
      The variables are the literals, a switch for each of the formula's variables, and the clauses. *)
  Definition occurrences c := sum (3 * clauses F) (fun e => bit (literal F e =? c)).
  Definition token_ub i v :=
    if i <? literals then
      if v <? literals then if v =? i then occurrences i else 0 else bit (literal F (v - literals) =? i)
    else if i <? 3 * variables F then bit ((v <? literals) && (v / 2 =? i - literals))
    else bit ((literals <=? v) && ((v - literals) / 3 =? i - 3 * variables F)).
  Definition token_instance :=
    with_bounds (3 * variables F + clauses F) (literals + 3 * clauses F) (fun _ _ => 0) token_ub
      (fun i => if i <? literals then occurrences i else 1) (fun _ => 0).

  (** Variable 0 ranges over the literals, and variable u + 1 belongs to vertex u of the graph.
      The vertices p < q have the link number p * size + q, which comes after the literals. *)
  Let size := variables F + clauses F.
  Definition is_link_of u w := (w / size <? w mod size) && ((u =? w / size) || (u =? w mod size)).
  Definition linked_lb i v :=
    match i with 0 => 0 | S u => bit ((u <? variables F) && (v <? literals) && (v / 2 =? u)) end.
  Definition linked_ub i v :=
    match i with
    | 0 => bit (v <? literals)
    | S u => if v <? literals then bit (allowed (graph_of F) u v) else bit (is_link_of u (v - literals))
    end.
  Definition linked_instance :=
    with_bounds (S size) (literals + size * size) linked_lb linked_ub (fun _ => 0) (fun _ => 0).
End Formula.
