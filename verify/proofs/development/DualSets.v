(** The dual model has the solutions of the constraint on sets, so GAC on it gives their hull. *)

Require Import DualBasics.

Lemma largest_owner m (p : bool) o : largest m (fun i => Nat.b2n (p && (o =? i))) = Nat.b2n (p && (o <? m)).
Proof. induction m; cbn [largest]; [|rewrite IHm]; destruct p; cbn [andb]; unfold Nat.b2n; cases. Qed.

Lemma taken_one_to_one g Y Z : assigns g Y -> assigns g Z ->
  (forall i, i < dummy g -> forall v, v < width g -> taken g Y i v = taken g Z i v) -> each_variable g (fun v => Y v = Z v).
Proof.
  intros HY HZ E v Hv P. generalize (HY v Hv P) (HZ v Hv P) (fun H => E (Y v) H v Hv) (fun H => E (Z v) H v Hv).
  unfold taken. rewrite P, !Nat.eqb_refl. destruct (Nat.eqb_spec (Y v) (Z v)), (Nat.eqb_spec (Z v) (Y v)); simpl; lia.
Qed.

Section Sets.
  Variables (cover : bool) (sizes : nat -> range) (I : instance).
  Hypotheses (NE : no_empty_domain I) (Sets : on_sets I) (UnionSets : cover = true -> union_on_sets I).

  Notation c := (shaped cover sizes I).
  Notation has := (has_variable cover I).
  Notation model := (gcc_on cover sizes I).

  (** Giving v to the variable o, or to none if o is n, respects all the bounds. *)
  Definition fits v o :=
    (forall i, i < n I -> (o = i -> 1 <= ub I i v) /\ (1 <= lb I i v -> o = i)) /\
    (cover = true -> o = n I -> union_lb I v = 0).

  Definition owners (a : assignment) Y :=
    (forall v, v < d I -> Y v <= n I) /\ each_count I (fun i v => X a i v = Nat.b2n (has v && (Y v =? i))).

  Lemma count_bounds i v : i < n I -> v < d I -> lb I i v <= ub I i v <= 1.
  Proof. intros. split; [apply NE | apply Sets]; auto. Qed.

  Lemma required_term i v : i < n I -> lb I i v <= required I v.
  Proof. apply (sum_term _ (fun i => lb I i v)). Qed.

  Lemma used_has_variable a i v : within I a -> c a -> i < n I -> v < d I -> 1 <= X a i v -> has v = true.
  Proof.
    intros (Xs & Us & _) (_ & Un & _) Hi Hv P. unfold has_variable. destruct cover.
    - generalize (part_below_union I a i v (Un eq_refl) Hi Hv) (Us v Hv). lia.
    - apply any_spec. exists i. generalize (Xs i Hi v Hv). lia.
  Qed.

  Lemma owners_exist a : within I a -> c a -> exists Y, owners a Y.
  Proof.
    intros W C.
    destruct (choice 0 (d I) (fun v o => o <= n I /\ forall i, i < n I -> X a i v = Nat.b2n (has v && (o =? i)))) as [Y H].
    2: { exists Y. split; [intros v Hv | intros i Hi v Hv]; apply H; auto. }
    intros v Hv. destruct (le_dec 1 (union_of I (X a) v)) as [P|P].
    - destruct (largest_attained _ _ P) as (o & Ho & E). assert (1 <= X a o v) by (rewrite E; exact P).
      exists o. split; [lia|]. intros i Hi. rewrite (used_has_variable a o v); auto.
      generalize (proj1 (disjoint_spec I a) (proj1 C) o i v) (proj1 W i Hi v Hv) (count_bounds i v Hi Hv).
      destruct (Nat.eqb_spec o i) as [->|]; simpl; lia.
    - exists (n I). split; auto. intros i Hi. pose proof (largest_ge _ (fun i => X a i v) i Hi).
      unfold union_of, Nat.b2n in *. cases.
  Qed.

  Lemma owners_union a Y v : cover = true -> c a -> owners a Y -> v < d I -> U a v = Nat.b2n (has v && (Y v <? n I)).
  Proof.
    intros E (_ & Un & _) [_ O] Hv. rewrite (Un E v Hv), <- largest_owner. apply largest_ext. intros i Hi. apply O; auto.
  Qed.

  Lemma image_fits a Y v : within I a -> c a -> each_count I (fun i v => X a i v = Nat.b2n (has v && (Y v =? i))) ->
    v < d I -> has v = true -> fits v (Y v).
  Proof.
    intros (Xs & Us & _) (_ & Un & _) O Hv P. split.
    - intros i Hi. generalize (Xs i Hi v Hv). rewrite (O i Hi v Hv), P. unfold Nat.b2n. cases.
    - intros E Dummy. enough (U a v <= 0) by (generalize (Us v Hv); lia). rewrite (Un E v Hv).
      apply largest_le. intros i Hi. rewrite (O i Hi v Hv). unfold Nat.b2n. cases.
  Qed.

  Lemma fits_required v o : v < d I -> fits v o -> required I v = if o <? n I then lb I o v else 0.
  Proof.
    intros Hv [F _]. destruct (Nat.ltb_spec o (n I)); [apply (sum_single _ (fun i => lb I i v)) | apply sum_zero];
      auto; intros i Hi; specialize (F i Hi); lia.
  Qed.

  Lemma fits_initial v o : v < d I -> o <= n I -> fits v o -> required I v <= 1 /\ initial cover I v o = true.
  Proof.
    intros Hv Ho F. unfold initial. rewrite (fits_required v o Hv F). destruct F as [F Dummy].
    destruct (Nat.ltb_spec o (n I)) as [L|]; [generalize (F o L) (count_bounds o v L Hv); cases|].
    destruct cover; auto. rewrite Dummy; auto; lia.
  Qed.

  (** A model is right if its domains have just what fits, and no lower bound needs a value that it lacks. *)
  Definition is_right (result : option gcc) :=
    match result with
    | None => ~ solvable I c
    | Some g => exists D, g = model D /\ (forall v, v < d I -> has v = false -> required I v = 0) /\
        forall v o, v < d I -> has v = true -> o <= n I -> D v o = true <-> fits v o
    end.

  Lemma step_2_fails : step_2 cover sizes I = None -> ~ solvable I c.
  Proof.
    unfold step_2. destruct (all _ _) eqn:E; [easy|]. intros _ (a & W & C). apply all_false in E as (v & Hv & E).
    destruct (has v) eqn:P; [|easy]. destruct (owners_exist a W C) as (Y & Below & O).
    destruct (fits_initial v (Y v)) as [R T]; eauto using image_fits.
    rewrite (proj2 (any_spec _ _)) in E; [simpl in E; lia|]. exists (Y v). generalize (Below v Hv). split; [lia | auto].
  Qed.

  Lemma step_2_right : cover = false -> is_right (step_2 cover sizes I).
  Proof.
    intros NoCover. generalize step_2_fails. unfold step_2. destruct (all _ _) eqn:E; [intros _ | simpl; auto].
    rewrite all_spec in E. eexists. split; [reflexivity | split].
    - intros v Hv. unfold has_variable. rewrite NoCover. unfold any. rewrite negb_false_iff, all_spec. intros P.
      apply sum_zero. intros i Hi. generalize (P i Hi) (count_bounds i v Hi Hv). lia.
    - intros v o Hv P Ho. split; [|apply fits_initial; auto]. specialize (E v Hv). rewrite P in E.
      apply andb_prop, proj1 in E. unfold initial. rewrite NoCover. intros T. split; [|congruence]. intros i Hi.
      generalize (required_term i v Hi) (count_bounds i v Hi Hv) (sum_two (n I) (fun i => lb I i v) o i).
      fold (required I v). destruct (Nat.eq_dec o i) as [->|]; cases.
  Qed.

  Lemma channelled_right : is_right (channelled cover sizes I).
  Proof.
    generalize step_2_fails. unfold channelled, step_2. destruct (all (d I) (fun v => implb _ _)); [intros _ | simpl; auto].
    destruct (all _ _) eqn:E.
    - rewrite all_spec in E. eexists. split; [reflexivity | split].
      + intros v Hv P. specialize (E v Hv). rewrite P in E. lia.
      + intros v o Hv _ Ho. cbn [dom gcc_on]. rewrite !andb_true_iff, all_spec. split.
        * intros [[T Ub] Lb]. split; [intros i Hi; specialize (Lb i Hi); split; [intros ->|]; lia|].
          intros -> ->. unfold initial in T. cases.
        * intros F. split; [split; [apply fits_initial; auto | generalize (proj1 F o); lia]|].
          intros i Hi. generalize (proj1 F i Hi). lia.
    - intros (a & W & C). apply all_false in E as (v & Hv & E). apply orb_false_elim in E as [P R].
      destruct (sum_positive (n I) (fun i => lb I i v)) as (i & Hi & L); [unfold required in R; lia|].
      rewrite (used_has_variable a i v) in P; auto; [easy|]. generalize (proj1 W i Hi v Hv). lia.
  Qed.

  Section Model.
    Variable D : domains.
    Hypothesis Absent : forall v, v < d I -> has v = false -> required I v = 0.
    Hypothesis Fits : forall v o, v < d I -> has v = true -> o <= n I -> D v o = true <-> fits v o.
    Let g := model D.

    Lemma to_dual a Y : within I a -> c a -> assigns g Y -> each_count I (fun i v => X a i v = taken g Y i v) -> gcc_solution g Y.
    Proof.
      intros W C A O. split; [exact A | split].
      - intros v Hv P. apply Fits; eauto using image_fits.
      - intros i Hi. rewrite <- (sum_ext _ (X a i)); [apply C, Hi | apply O, Hi].
    Qed.

    Lemma dual_exists a : within I a -> c a -> exists Y, gcc_solution g Y /\ owners a Y.
    Proof.
      intros W C. destruct (owners_exist a W C) as (Y & O). exists Y. split; auto.
      apply (to_dual a); auto; [intros v Hv _|]; apply O; auto.
    Qed.

    Lemma to_primal Y : gcc_solution g Y -> within I (primal cover I g Y) /\ c (primal cover I g Y).
    Proof.
      intros (A & In & Sizes).
      assert (F : forall v, v < d I -> has v = true -> fits v (Y v)) by (intros v Hv P; apply Fits; auto).
      split; [apply (completed_within I cover (taken g Y) NE) | split; [|split; [|exact Sizes]]].
      - intros i Hi v Hv. generalize (count_bounds i v Hi Hv). unfold taken. simpl. destruct (has v) eqn:P.
        + generalize (proj1 (F v Hv P) i Hi). unfold Nat.b2n. cases.
        + generalize (Absent v Hv P) (required_term i v Hi). simpl. lia.
      - intros E v Hv. unfold union_of, taken. rewrite largest_owner.
        generalize (UnionSets E v Hv) (proj1 (proj2 NE) v Hv) (fun P => proj2 (F v Hv P) E) (A v Hv). simpl.
        unfold has_variable, Nat.b2n. rewrite E. cases.
      - apply disjoint_spec. intros i j v _ _ _. simpl. unfold taken, Nat.b2n. cases.
      - intros E v _. simpl. rewrite E. reflexivity.
    Qed.

    Lemma step_4_tight pruned : is_GAC g pruned -> tight cover sizes I (option_map (step_4 cover I) pruned).
    Proof.
      destruct pruned as [P|].
      2: { intros None (a & W & C). destruct (dual_exists a W C) as (Y & S & _). apply None. eauto. }
      intros [[Y0 S0] GAC]. do 3 eexists. split; [reflexivity|].
      assert (Stays : forall Y v, gcc_solution g Y -> v < d I -> has v = true -> P v (Y v) = true).
      { intros Y v S Hv Has. apply GAC; eauto. }
      assert (Image : forall Y (goal : constraint), gcc_solution g Y -> goal (primal cover I g Y) -> supported I c goal).
      { intros Y goal S G. destruct (to_primal Y S). eexists; eauto. }
      assert (Choose : forall v o, v < d I -> exists Y, gcc_solution g Y /\ (has v = true -> P v o = true -> Y v = o)).
      { intros v o Hv. destruct (has v) eqn:Has, (P v o) eqn:T; try (exists Y0; split; easy).
        apply (GAC v Hv Has) in T as (Y & ? & ?). eauto. }
      split.
      - eexists. apply (to_primal Y0 S0).
      - intros a W C i Hi v Hv. destruct (dual_exists a W C) as (Y & S & Below & O). rewrite (O i Hi v Hv).
        destruct (has v) eqn:Has; [|simpl; lia]. specialize (Stays Y v S Hv Has). destruct (Nat.eqb_spec (Y v) i) as [<-|Other].
        + rewrite Stays. destruct (all _ _); simpl; lia.
        + destruct (all _ _) eqn:Only; [|destruct (P v i); simpl; lia]. rewrite all_spec in Only.
          specialize (Only (Y v) (le_n_S _ _ (Below v Hv))). rewrite Stays in Only. simpl in Only. lia.
      - intros i Hi v Hv. destruct (all _ _) eqn:Only.
        + apply (Image Y0); auto. simpl. unfold taken. simpl. destruct (has v) eqn:Has; auto.
          destruct (Nat.eqb_spec (Y0 v) i) as [<-|]; [rewrite Stays; auto | simpl; lia].
        + apply all_false in Only as (o & _ & Other). destruct (P v o) eqn:T; [|easy]. destruct (Choose v o Hv) as (Y & S & E).
          apply (Image Y); auto. simpl. unfold taken. simpl in *. destruct (has v); auto. rewrite E, Other; auto. simpl. lia.
      - intros i Hi v Hv. destruct (Choose v i Hv) as (Y & S & E). apply (Image Y); auto. simpl. unfold taken. simpl.
        destruct (has v), (P v i); simpl; lia.
      - intros E a W C v Hv. destruct (dual_exists a W C) as (Y & S & O). rewrite (owners_union a Y v); auto.
        destruct (has v) eqn:Has; auto. specialize (Stays Y v S Hv Has). destruct (Nat.ltb_spec (Y v) (n I)).
        + destruct (P v (n I)); simpl; lia.
        + replace (n I) with (Y v) by (generalize (proj1 O v Hv); lia). rewrite Stays. auto.
      - intros E v Hv. destruct (Choose v (n I) Hv) as (Y & S & Dummy). apply (Image Y); auto.
        replace (U _ v) with (union_of I (taken g Y) v) by (simpl; rewrite E; reflexivity).
        unfold union_of, taken. rewrite largest_owner. simpl. destruct (has v); auto.
        destruct (P v (n I)); [rewrite Dummy, Nat.ltb_irrefl; auto | destruct (_ <? _); simpl; lia].
    Qed.
  End Model.

  Lemma right_has_same_solutions (named : constraint) result :
    (forall a, named a <-> c a) -> is_right result -> same_solutions cover I named result.
  Proof.
    intros Same. destruct result as [g|].
    - intros (D & -> & Absent & Fits). split; [apply taken_one_to_one | split].
      + intros Y A. rewrite Same. split; [apply to_primal; auto|]. intros [W C]. apply (to_dual D Fits _ Y W C A). easy.
      + intros a W C. apply Same in C. destruct (dual_exists D Fits a W C) as (Y & S & _ & O). eauto.
    - intros None (a & W & C). apply None. exists a. split; auto. apply Same, C.
  Qed.

  Lemma bc_sets_tight gac : enforces_GAC gac -> tight cover sizes I (bc_sets gac cover sizes I).
  Proof.
    intros GAC. generalize channelled_right. unfold bc_sets. destruct (channelled _ _ _) as [g|]; auto.
    intros (D & -> & Absent & Fits). apply (step_4_tight D); auto.
  Qed.
End Sets.
