(** * The spare units

    With k units, one recursion decides whether the share theta can be achieved. It follows the
    mean number of units that are still spare. To bound the recursion from either side, we
    compare it with a curve that no single query can cross. *)

From Ocrs Require Export Game.

Definition total (ps : list R) : R := fold_right Rplus 0 ps.

Definition chances (ps : list R) : Prop := Forall (fun p => 0 <= p <= 1) ps.

Lemma total_nonneg {ps} : chances ps -> 0 <= total ps.
Proof. induction 1; simpl; lra. Qed.

Lemma units_lawful {ps} : chances ps -> lawful (eq 1) (units ps).
Proof.
  intros ok. apply Forall_map. revert ok. apply Forall_impl. intros p range.
  split; [cbn; lra | constructor; [simpl; lra | constructor]].
Qed.

Lemma load_units ps : load (units ps) = total ps.
Proof. induction ps as [|p ps IH]; simpl; lra. Qed.

(** For k units, admissible means that the chances add up to at most k. *)
Lemma admissible_units k ps :
  (1 <= k)%nat -> admissible (INR k) (units ps) <-> chances ps /\ total ps <= INR k.
Proof.
  intros some%(le_INR 1). simpl in some. split.
  - intros [ok fit]. rewrite (offered_sizes ok), load_units in fit. split; [|exact fit].
    apply Forall_map in ok. revert ok. apply Forall_impl.
    intros p [sum [[sign _] _]%Forall_cons_iff]. cbn in *. lra.
  - intros [ok%units_lawful fit]. split.
    + apply (lawful_weaken _ ok). intros size <-. lra.
    + now rewrite (offered_sizes ok), load_units.
Qed.

Section Spare.
  Variable theta : R.

  (** U l is the mean number of the first l units that are spare. This is U after a query. *)
  Definition step (U : nat -> R) (p : R) (l : nat) : R :=
    Rmax (U l - theta * p) ((1 - p) * U l + p * U (pred l)).

  Definition spare (ps : list R) (U : nat -> R) : nat -> R := fold_left step ps U.

  (** The k units are used as fast as theta asks. *)
  Definition keeps_up (k : nat) (ps : list R) : Prop := spare ps INR k <= INR k - theta * total ps.

  (** The spare units never fall faster than theta times the load. *)
  Lemma spare_at_least ps U l : U l - theta * total ps <= spare ps U l.
  Proof.
    revert U. induction ps as [|p ps IH]; intros U; simpl; [lra|].
    eapply Rle_trans; [|apply IH]. unfold step. cases.
  Qed.

  (** A curve that starts above U, and that no query can cross, stays above it. *)
  Theorem spare_under_curve k ps (curve : R -> nat -> R) :
    0 <= theta -> chances ps ->
    (forall s, 0 <= curve s 0%nat) ->
    (forall l, (l <= k)%nat -> INR l <= curve 0 l) ->
    (forall l s p, (S l <= k)%nat -> 0 <= s -> 0 <= p <= 1 ->
       step (curve s) p (S l) <= curve (s + p) (S l)) ->
    spare ps INR k <= curve (total ps) k.
  Proof.
    intros positive ok bottom start keeps.
    enough (general : forall U s, 0 <= s -> U 0%nat = 0 ->
              (forall l, (l <= k)%nat -> U l <= curve s l) ->
                spare ps U k <= curve (s + total ps) k)
      by (rewrite <- (Rplus_0_l (total ps)); apply general; [lra | reflexivity | exact start]).
    induction ok as [|p ps range _ IH]; intros U s sign none below; simpl.
    - rewrite Rplus_0_r. now apply below.
    - assert (still : step U p 0 = 0) by (unfold step; simpl; rewrite none; cases).
      rewrite <- Rplus_assoc. apply IH; [lra | exact still|].
      intros [|l] level; [rewrite still; apply bottom|]. eapply Rle_trans; [|now apply keeps].
      pose proof (below (S l) level). pose proof (below l ltac:(lia)). unfold step. simpl. cases.
  Qed.

  (** On equal queries, a curve that each one nearly stays above is nearly under U. *)
  Theorem spare_over_curve k p (curve : R -> nat -> R) :
    0 <= p <= 1 ->
    (forall l, (l <= k)%nat -> curve 0 l <= INR l) ->
    (forall l s, (l <= k)%nat -> 0 <= s -> curve (s + p) l - p * p <= step (curve s) p l) ->
    forall n l, (l <= k)%nat -> curve (INR n * p) l - INR n * p * p <= spare (repeat p n) INR l.
  Proof.
    intros range start keeps n. induction n as [|n IH]; intros l level.
    - simpl. rewrite !Rmult_0_l. specialize (start l level). lra.
    - rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l. cbn [repeat].
      unfold spare in *. rewrite repeat_cons, fold_left_app. cbn [fold_left].
      pose proof (IH l level). pose proof (IH (pred l) ltac:(lia)). pose proof (pos_INR n).
      generalize (keeps l (INR n * p) level ltac:(nra)). unfold step at 1 2. cases.
  Qed.
End Spare.
