(** The counting checker is sound, for any number of variables, values and copies. The terms are in
    Definitions.v, Counting.v and CountingDistinct.v.
    Each proof is only a reference.

    Nothing here says that there is evidence for every instance, or speaks of running times. *)

Require Import Definitions Counting CountingDistinct.
Require CountingAllocations CountingDisjoint CountingChoices.

(** * Allocations

    A shortage or an overflow means that there is no solution. After exchanges there is one, and an item is
    possible for an owner exactly when some solution gives it to that owner. *)

Theorem counting_allocations : forall P e result, possible_items P e = Shown result -> exact_items P result.
Proof. exact CountingAllocations.possible_items_are_exact. Qed.

(** * On sets and on multisets *)

Theorem counting_disjoint : forall I, no_empty_domain I ->
  is_sound disjoint (check_disjointness false AnySize) I.
Proof. exact CountingDisjoint.disjoint_sound. Qed.

Theorem counting_partition : forall I, no_empty_domain I ->
  is_sound partition (check_disjointness true AnySize) I.
Proof. exact CountingDisjoint.partition_sound. Qed.

Theorem counting_ne_disjoint : forall I, no_empty_domain I ->
  is_sound ne_disjoint (check_disjointness false NotEmpty) I.
Proof. exact CountingDisjoint.ne_disjoint_sound. Qed.

Theorem counting_ne_partition : forall I, no_empty_domain I ->
  is_sound ne_partition (check_disjointness true NotEmpty) I.
Proof. exact CountingDisjoint.ne_partition_sound. Qed.

(** * On sets, with a range of sizes for each variable, or with one size *)

Theorem counting_ranged_disjoint : forall I low high, no_empty_domain I -> on_sets I ->
  is_sound (ranged_disjoint low high) (check_disjointness false (Between low high)) I.
Proof. exact CountingDisjoint.ranged_disjoint_sound. Qed.

Theorem counting_ranged_partition : forall I low high, no_empty_domain I -> on_sets I ->
  is_sound (ranged_partition low high) (check_disjointness true (Between low high)) I.
Proof. exact CountingDisjoint.ranged_partition_sound. Qed.

Theorem counting_fc_disjoint : forall I, no_empty_domain I -> on_sets I ->
  is_sound fc_disjoint (check_disjointness false (Between (card I) (card I))) I.
Proof. exact CountingDisjoint.fc_disjoint_sound. Qed.

Theorem counting_fc_partition : forall I, no_empty_domain I -> on_sets I ->
  is_sound fc_partition (check_disjointness true (Between (card I) (card I))) I.
Proof. exact CountingDisjoint.fc_partition_sound. Qed.

(** * distinct, on sets and on multisets, with a range of sizes for each variable *)

Theorem counting_distinct : forall low high I, no_empty_domain I ->
  is_sound (distinct low high) (check_distinctness low high) I.
Proof. exact CountingChoices.distinct_sound. Qed.
