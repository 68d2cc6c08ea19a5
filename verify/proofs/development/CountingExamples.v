(** The counting checker accepts evidence of each sort, prunes by it, and refuses some. *)

Require Import Basics Evaluation Examples Counting CountingDistinct.

(** Three sets of one value each. The first two may have 0 and 1, and the third may also have 2. *)
Definition hall_set :=
  instance_of 3 3 0 [(0, 1); (0, 1); (0, 0); (0, 1); (0, 1); (0, 0); (0, 1); (0, 1); (0, 1); (0, 1); (0, 1); (1, 1)].

Example counting_hypotheses :
  let check size := check_disjointness true (Between (fun _ => size) (fun _ => size)) hall_set in
  let taken := [[0]; [1]; [2]; []] in
  no_empty_domain hall_set /\ on_sets hall_set /\
  check 2 (Shortage [0; 1]) = Shown None /\ check 0 (Overflow [2]) = Shown None /\
  check 1 (Shortage [0; 1]) = Refused /\
  check 1 (Exchanges taken [Group [0; 1] [0; 1]; Group [2] [2]; Group [3] [3]]) = Refused /\
  exists J, check 1 (Exchanges taken [Group [2] [2]; Group [3] [3]; Group [0; 1] [0; 1]]) = Shown (Some J) /\
            map (ub J 2) [0; 1; 2] = [0; 0; 1] /\ map (lb J 2) [0; 1; 2] = [0; 0; 1] /\ map (union_lb J) [0; 1; 2] = [1; 1; 1].
Proof. cbv zeta. do 2 (split; [by_evaluation|]). do 4 (split; [reflexivity|]). eexists. repeat split. Qed.

(** The same sets must differ. With two values each, the first two have just one candidate between them. *)
Example counting_distinct_hypotheses :
  let check size := check_distinctness (fun _ => size) (fun _ => size) hall_set in
  let singletons := [[1; 0; 0]; [0; 1; 0]; [0; 0; 1]] in
  check 2 ([[1; 1; 0]], Shortage [0; 1]) = Shown None /\ check 1 (singletons, Shortage [0; 1]) = Refused /\
  exists J, check 1 (singletons, Exchanges [[0]; [1]; [2]; []] [Group [3] [3]; Group [2] [2]; Group [0; 1] [0; 1]]) = Shown (Some J) /\
            map (ub J 2) [0; 1; 2] = [0; 0; 1] /\ map (lb J 2) [0; 1; 2] = [0; 0; 1].
Proof. cbv zeta. do 2 (split; [reflexivity|]). eexists. repeat split. Qed.
