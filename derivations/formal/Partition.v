(** * The enclosure theorem

    Any switching times bound the tight ratio from both sides.

    Level l is served at the full rate until [time l]. After that its [rate] is drawn toward the
    rate of the level below. [sums l] is the sum of the first l rates, once all of those have
    switched. The times give each level an [area], and the ratio lies between the least and the
    largest of the numbers 1/(1 + area). *)

From Ocrs Require Export Duality Cascade.

(** Switching times, together with the sums that they determine. *)
Record partition : Type := {
  time : nat -> R;
  sums : nat -> R -> R;
  time_0 : time 0 = 0;
  time_rises : forall l, time l <= time (S l);
  sums_0 : forall t, sums 0 t = 0;
  sums_cascade : cascade sums;
  sums_start : forall l, sums (S l) (time (S l)) = sums l (time (S l)) + 1
}.

Section Partition.
  Variable P : partition.
  Notation time := (time P).
  Notation sums := (sums P).

  (** The paper's level l + 1 waits on level l for this long. *)
  Definition area (l : nat) : R := time (S l) - time l - (sums l (time l) - sums l (time (S l))).

  Definition switched (l : nat) (t : R) : R := sums l t - sums (pred l) t.

  Definition rate (l : nat) (t : R) : R := switched l (Rmax t (time l)).

  (** The integral of the rate. *)
  Definition spent (l : nat) (t : R) : R :=
    match l with
    | O => 0
    | S _ => if Rle_dec t (time l) then t else time l + sums l (time l) - sums l t
    end.

  Lemma time_nonneg l : 0 <= time l.
  Proof. induction l as [|l IH]; [rewrite time_0 | pose proof (time_rises P l)]; lra. Qed.

  Lemma switched_cascade : cascade switched.
  Proof. apply cascade_difference, sums_cascade. Qed.

  Lemma switched_0 t : switched 0 t = 0.
  Proof. unfold switched. simpl. ring. Qed.

  Lemma switched_start l : switched (S l) (time (S l)) = 1.
  Proof. unfold switched. rewrite sums_start. simpl. ring. Qed.

  Lemma switched_range l t : time l <= t -> 0 <= switched l t <= 1.
  Proof.
    intros later. split; [|enough (0 <= 1 - switched l t) by lra].
    - apply (cascade_nonneg _ time switched_cascade (time_rises P)); [..|exact later];
        intros; rewrite ?switched_0, ?switched_start; lra.
    - apply (cascade_nonneg _ time (cascade_complement 1 _ switched_cascade) (time_rises P));
        [..|exact later]; intros; rewrite ?switched_0, ?switched_start; lra.
  Qed.

  (** A higher level switched later, so its rate is the higher one. *)
  Lemma switched_order l t : time (S l) <= t -> switched l t <= switched (S l) t.
  Proof.
    intros later. enough (0 <= switched (S l) t - switched (pred (S l)) t) by (simpl in *; lra).
    apply (cascade_nonneg _ time (cascade_difference _ switched_cascade) (time_rises P));
      [..|exact later].
    - intros x. simpl. lra.
    - intros j. rewrite switched_start. pose proof (switched_range j _ (time_rises P j)). simpl.
      lra.
  Qed.

  Lemma sums_range l t : time l <= t -> 0 <= sums l t <= INR l.
  Proof.
    induction l as [|l IH]; intros later; [rewrite sums_0; simpl; lra|].
    pose proof (time_rises P l). pose proof (switched_range (S l) t later) as range.
    unfold switched in range. rewrite S_INR. simpl in range. lra.
  Qed.

  Lemma rate_range l t : 0 <= rate l t <= 1.
  Proof. apply switched_range, Rmax_r. Qed.

  Lemma rate_full l t : t <= time (S l) -> rate (S l) t = 1.
  Proof. intros early. unfold rate. rewrite Rmax_right by exact early. apply switched_start. Qed.

  (** A rate never rises, and it falls no faster than time passes. *)
  Lemma rate_falls l s t : s <= t -> rate (S l) s - (t - s) <= rate (S l) t <= rate (S l) s.
  Proof.
    intros order. unfold rate. pose proof (time_rises P l).
    assert (apart : Rmax s (time (S l)) <= Rmax t (time (S l)) <= Rmax s (time (S l)) + (t - s))
      by cases.
    pose proof (Rmax_r s (time (S l))).
    enough (-1 * (Rmax t (time (S l)) - Rmax s (time (S l)))
            <= switched (S l) (Rmax t (time (S l))) - switched (S l) (Rmax s (time (S l)))
            <= 0 * (Rmax t (time (S l)) - Rmax s (time (S l)))) by lra.
    apply (slope_between _ _ _ _ (switched_cascade (S l))); [lra|]. intros x inside. simpl.
    pose proof (switched_order l x). pose proof (switched_range l x).
    pose proof (switched_range (S l) x). lra.
  Qed.

  Lemma spent_slope l : slope (spent l) (rate l).
  Proof.
    destruct l as [|l]; [apply (slope_is _ (slope_const 0)); intros; symmetry; apply switched_0|].
    eapply slope_is.
    - apply (slope_joined _ _ (fun t => time (S l) + sums (S l) (time (S l)) - sums (S l) t)
        (switched (S l)) _ slope_id).
      + pose proof (sums_cascade P (S l)).
        eapply slope_is; [differentiate | intros; unfold switched; ring].
      + ring.
      + now rewrite switched_start.
    - intros t. unfold rate. cbv beta. split_cases; now rewrite ?switched_start.
  Qed.

  Lemma spent_start l : spent l 0 = 0.
  Proof. destruct l as [|l]; simpl; [|pose proof (time_nonneg (S l))]; cases. Qed.

  Lemma spent_late l t : time l <= t -> spent l t = time l + sums l (time l) - sums l t.
  Proof.
    intros [later | <-]; (destruct l as [|l]; simpl; [rewrite time_0, !sums_0; ring | cases]).
  Qed.

  Lemma spent_step l s p :
    0 <= p -> (rate (S l) s - p) * p <= spent (S l) (s + p) - spent (S l) s <= rate (S l) s * p.
  Proof.
    intros sign. replace p with (s + p - s) at 2 5 by ring.
    apply (slope_between _ _ _ _ (spent_slope (S l))); [lra|]. intros t inside.
    pose proof (rate_falls l s t). lra.
  Qed.

  (** How far level l + 1 is ahead of level l. *)
  Definition lead (l : nat) (t : R) : R := spent (S l) t - spent l t.

  (** Once a level has switched, its lead and its rate add up to a constant. This is why the areas
      matter. *)
  Lemma lead_late l t : time (S l) <= t -> lead l t + rate (S l) t = 1 + area l.
  Proof.
    intros later. pose proof (time_rises P l). unfold lead, rate, switched, area.
    rewrite !spent_late, Rmax_left, sums_start by lra. simpl. ring.
  Qed.

  Lemma lead_early l t : t <= time (S l) -> lead l t <= area l.
  Proof.
    intros early. generalize (lead_late l _ (Rle_refl _)). rewrite rate_full by lra.
    enough (lead l t <= lead l (time (S l))) by lra.
    apply (rises _ _ _ _ (slope_minus _ _ _ _ (spent_slope (S l)) (spent_slope l)) early).
    intros x inside. rewrite rate_full by lra. pose proof (rate_range l x). lra.
  Qed.

  Lemma area_nonneg l : 0 <= area l.
  Proof. generalize (lead_early l 0 (time_nonneg _)). unfold lead. rewrite !spent_start. lra. Qed.

  (** ** The curve l - theta * spent l s against the spare units *)

  (** If no area is too large, then no query can lift the spare units above the curve. *)
  Theorem partition_possible k theta :
    0 <= theta -> (forall l, (l <= k)%nat -> theta * (1 + area l) <= 1) ->
    rate (S k) (INR (S k)) = 1 -> possible (S k) theta.
  Proof.
    intros sign short full. apply possible_iff; [lia | exact sign|]. intros ps ok fit.
    apply (Rle_trans _ (INR (S k) - theta * spent (S k) (total ps))).
    - apply (spare_under_curve theta (S k) ps (fun s l => INR l - theta * spent l s) sign ok).
      + intros s. simpl. lra.
      + intros l _. rewrite spent_start. lra.
      + intros l s p level _ range. unfold step. rewrite S_INR. simpl pred.
        assert (room : lead l s + rate (S l) s <= 1 + area l).
        { destruct (Rle_dec s (time (S l))) as [early | late]; [|rewrite lead_late; lra].
          rewrite rate_full by exact early. pose proof (lead_early l s early). lra. }
        specialize (short l ltac:(lia)). pose proof (spent_step l s p ltac:(lra)) as [_ moved].
        pose proof (rate_range (S l) s). unfold lead in room.
        assert (theta * rate (S l) s <= 1 - theta * (spent (S l) s - spent l s)) by nra.
        assert (0 <= theta * p) by nra. apply Rmax_lub; nra.
    (* The last level never switches, so it spends at the full rate. *)
    - enough (1 * (total ps - 0) <= spent (S k) (total ps) - spent (S k) 0 <= 1 * (total ps - 0))
        by (rewrite spent_start in *; nra).
      apply (slope_between _ _ _ _ (spent_slope (S k)) (total_nonneg ok)). intros t inside.
      pose proof (rate_falls k t (INR (S k))). pose proof (rate_range (S k) t). lra.
  Qed.

  (** If no area is too small, then many small queries keep the spare units near the curve. *)
  Lemma uniform_spare k theta p n :
    0 <= theta <= 1 -> 0 <= p <= 1 -> (forall l, (l < k)%nat -> 1 <= theta * (1 + area l)) ->
    INR k - theta * spent k (INR n * p) - INR n * p * p <= spare theta (repeat p n) INR k.
  Proof.
    intros sign range long.
    apply (spare_over_curve theta k p (fun s l => INR l - theta * spent l s) range); [| |lia].
    - intros l _. rewrite spent_start. lra.
    - intros [|l] s level _; unfold step; [simpl; cases|]. rewrite S_INR. simpl pred.
      pose proof (spent_step l s p ltac:(lra)) as [moved _]. specialize (long l level).
      assert (theta * (p * p) <= p * p) by nra.
      destruct (Rle_dec s (time (S l))) as [early | late].
      + rewrite rate_full in moved by exact early. eapply Rle_trans; [|apply Rmax_l]. nra.
      + pose proof (lead_late l s ltac:(lra)) as exact. unfold lead in exact.
        assert (1 - theta * (spent (S l) s - spent l s) <= theta * rate (S l) s) by nra.
        eapply Rle_trans; [|apply Rmax_r]. nra.
  Qed.

  Lemma total_repeat p n : total (repeat p n) = INR n * p.
  Proof. induction n as [|n IH]; rewrite ?S_INR; simpl; lra. Qed.

  (** If also the last level overflows, then enough small and equal queries defeat every policy. *)
  Theorem partition_impossible k theta :
    0 <= theta <= 1 -> (forall l, (l < k)%nat -> 1 <= theta * (1 + area l)) ->
    1 - theta * lead k (INR (S k)) < theta -> impossible (S k) theta.
  Proof.
    intros sign long short. set (K := INR (S k)) in *.
    assert (units : K = INR k + 1) by apply S_INR. pose proof (pos_INR k).
    (* Choose equal chances p that add up to K, and so small that their error is below the overflow.
       *)
    set (gap := theta - (1 - theta * lead k K)).
    destruct (small_share 1 (Rmin 1 (gap / (K + 1)) / K)) as
      (n & share & [positive small] & inverse); [lra| |].
    { apply Rdiv_lt_0_compat; [apply Rmin_pos; [|apply Rdiv_lt_0_compat; unfold gap]|]; lra. }
    apply (Rmult_lt_compat_l K) in small; [|lra]. set (p := K * share) in *.
    replace (K * (Rmin 1 (gap / (K + 1)) / K)) with (Rmin 1 (gap / (K + 1))) in small
      by (field; lra).
    assert (fine : 0 < p < 1 /\ p * (K + 1) < gap).
    { assert (gap / (K + 1) * (K + 1) = gap) by (field; lra). assert (0 < p) by (unfold p; nra).
      revert small. cases. }
    assert (sum : INR n * p = K - p) by (unfold p; nra).
    assert (ok : chances (repeat p (S n))) by (apply Forall_forall; intros x ->%repeat_spec; lra).
    exists (repeat p (S n)). apply falling_behind_defeats; [|exact ok|].
    { apply admissible_units; [lia|]. split; [exact ok|]. rewrite total_repeat, (S_INR n). fold K.
      lra. }
    (* Before the last query, level k is near its curve, and level k + 1 has at best kept up. *)
    pose proof (uniform_spare k theta p n sign ltac:(lra) long) as below.
    pose proof (spare_at_least theta (repeat p n) INR (S k)) as top.
    assert (earlier : spent k (K - p) <= spent k K)
      by (apply (rises _ _ _ _ (spent_slope k)); [lra | intros; apply rate_range]).
    assert (most : 0 * (K - 0) <= spent (S k) K - spent (S k) 0 <= 1 * (K - 0))
      by (apply (slope_between _ _ _ _ (spent_slope (S k))); [lra | intros; apply rate_range]).
    rewrite spent_start in most. rewrite total_repeat in top. rewrite sum in *. fold K in top.
    (* The last query then finds too little room. *)
    unfold keeps_up, spare in *. rewrite total_repeat, (S_INR n). cbn [repeat].
    rewrite repeat_cons, fold_left_app. cbn [fold_left]. fold K. apply Rlt_not_le.
    eapply Rlt_le_trans; [|apply Rmax_r]. simpl pred. unfold gap, lead in fine.
    assert (K - theta * K - theta + theta * p < fold_left (step theta) (repeat p n) INR k) by nra.
    nra.
  Qed.
End Partition.

(** No policy serves with a chance above 1. *)
Lemma above_one_impossible k theta : (1 <= k)%nat -> 1 < theta -> impossible k theta.
Proof.
  intros some large. assert (ok : chances [1]) by (constructor; [lra | constructor]).
  exists [1]. apply falling_behind_defeats; [|exact ok|].
  - apply admissible_units; [exact some|]. apply (le_INR 1) in some. simpl in *.
    split; [exact ok | lra].
  - destruct k as [|k]; [lia|]. unfold keeps_up, spare. cbn [fold_left]. unfold step.
    rewrite S_INR. simpl. cases.
Qed.

(** A certificate's times end at k. Its bounds are tested against every area. *)
Theorem enclosure_theorem P k lower upper :
  time P (S k) = INR (S k) ->
  (forall l, (l <= k)%nat -> lower * (1 + area P l) <= 1 <= upper * (1 + area P l)) ->
  encloses (S k) lower upper.
Proof.
  intros ends areas. split.
  - apply (possible_less _ (Rmax 0 lower)); [|apply Rmax_r].
    apply (partition_possible P); [apply Rmax_l| |].
    + intros l level%areas. cases.
    + apply rate_full. lra.
  - intros theta above.
    destruct (Rlt_dec 1 theta) as [large | small]; [apply above_one_impossible; [lia | lra]|].
    pose proof (areas k (le_n k)) as last. pose proof (area_nonneg P k).
    apply (partition_impossible P).
    + nra.
    + intros l level. pose proof (areas l ltac:(lia)). pose proof (area_nonneg P l). nra.
    + generalize (lead_late P k (INR (S k)) ltac:(lra)). rewrite rate_full by lra. nra.
Qed.

(** ** Any rising times make a partition *)

Section FromTimes.
  Variable times : nat -> R.
  Hypotheses (first : times 0%nat = 0) (rising : forall l, times l <= times (S l)).

  Fixpoint sums_at (l : nat) : R -> R :=
    match l with O => fun _ => 0 | S below => follower (sums_at below) (times l) end.

  Lemma sums_at_cascade : cascade sums_at.
  Proof.
    intros l. induction l as [|l IH]; [|exact (follower_slope _ IH)].
    apply (slope_is _ (slope_const 0)). intros. simpl. ring.
  Qed.

  Definition partition_at : partition :=
    Build_partition times sums_at first rising (fun _ => eq_refl) sums_at_cascade
      (fun l => follower_start _ _).
End FromTimes.
