(** * Section 5.2: rewards that equal sizes

    Best-fit with a falling share fills 0.3557 of the load. Each query is served with the largest
    chance that Theorem 5 allows, given the mean utilisation so far. [clock h] bounds the load
    that it takes to reach the mean utilisation h. *)

Set Warnings "-ambiguous-paths".
From Interval Require Import Tactic.
From Ocrs Require Export Knapsack.

Definition start : R := 0.3977.

Definition pace (h : R) : R := Rmax 0 (Rmin start (empty_bound start h)).

Definition falling_best_fit : policy := best_fit (fun m => pace (filled m)).

Definition past (a h : R) (n : nat) : R := Rmax 0 (h - a) ^ n.

(** A convex function whose slope, [lag], is a little above 1/pace. The coefficients are a guess. *)
Definition clock (h : R) : R :=
  2.51446 * h + 6.392 / 2 * past 0.2046 h 2 + 13.05 / 3 * past 0.2046 h 3
    + 75.64 / 4 * past 0.2046 h 4
  + 7.39 / 2 * past 0.3168 h 2 + 73.4 / 3 * past 0.3168 h 3 + 1101 / 4 * past 0.3168 h 4.

Definition lag (h : R) : R :=
  2.51446 + 6.392 * past 0.2046 h 1 + 13.05 * past 0.2046 h 2 + 75.64 * past 0.2046 h 3
  + 7.39 * past 0.3168 h 1 + 73.4 * past 0.3168 h 2 + 1101 * past 0.3168 h 3.

Lemma power_tangent x y n : 0 <= x <= y -> x ^ S n + INR (S n) * x ^ n * (y - x) <= y ^ S n.
Proof.
  intros order. induction n as [|n IH]; [simpl; lra|].
  assert (0 <= INR (S n) * x ^ n * (y - x))
    by (pose proof (pos_INR (S n)); pose proof (pow_le x n); repeat apply Rmult_le_pos; lra).
  rewrite (S_INR (S n)). cbn [pow] in *. nra.
Qed.

Lemma past_tangent a h g n :
  h <= g -> past a h (S (S n)) + INR (S (S n)) * past a h (S n) * (g - h) <= past a g (S (S n)).
Proof.
  intros order. unfold past. destruct (Rle_dec a h) as [after | before].
  - rewrite !Rmax_right by lra. replace (g - h) with (g - a - (h - a)) by ring. apply power_tangent.
    lra.
  - rewrite (Rmax_left 0 (h - a)), !pow_i by (lra || lia).
    pose proof (pow_le _ (S (S n)) (Rmax_l 0 (g - a))). lra.
Qed.

(** The clock is convex. *)
Lemma clock_tangent h g : h <= g -> clock h + lag h * (g - h) <= clock g.
Proof.
  intros order. pose proof (fun a n => past_tangent a h g n order) as tangent.
  generalize (tangent 0.2046 0%nat) (tangent 0.2046 1%nat) (tangent 0.2046 2%nat)
    (tangent 0.3168 0%nat) (tangent 0.3168 1%nat) (tangent 0.3168 2%nat).
  unfold clock, lag. simpl INR. lra.
Qed.

(** With a stated precision, Interval computes without the axioms of primitive arrays. *)
Ltac by_intervals h := interval with (i_bisect h, i_taylor h, i_degree 5, i_depth 20, i_prec 53).

(** On each of the three pieces, settle the maxima and let interval arithmetic decide. *)
Ltac on_pieces h prove :=
  unfold clock, lag, past;
  destruct (Rle_dec h 0.2046); [|destruct (Rle_dec h 0.3168)];
  repeat first [rewrite Rmax_left by lra | rewrite Rmax_right by lra];
  [assert (0 <= h <= 0.2046) by lra | assert (0.2046 <= h <= 0.3168) by lra
   | assert (0.3168 <= h <= 0.3557) by lra];
  match goal with piece : _ <= h <= _ |- _ => clear - piece end; prove.

(** The clock runs at least as fast as load is needed at the pace. *)
Lemma lag_suffices h : 0 <= h <= 0.3557 -> 1 <= lag h * pace h.
Proof.
  intros range.
  assert (each : 1 <= lag h * start /\ 1 <= lag h * (1 - start - h)
                 /\ 1 <= lag h * (1 - 2 * h - start * exp (- (2 * h) / start))).
  { unfold start. repeat split;
      on_pieces h ltac:(by_intervals h). }
  assert (0 < start) by (unfold start; lra). unfold pace, empty_bound. cases.
Qed.

(** By the clock, a load of 1 is enough to fill 0.3557. *)
Lemma clock_small h : 0 <= h <= 0.3557 -> 0.3557 * clock h <= h.
Proof.
  intros range. apply Rminus_le.
  on_pieces h ltac:(first [simpl; lra | by_intervals h]).
Qed.

(** Until 0.3557 is filled, the clock stays ahead of the load that has come. *)
Lemma fills_on_time r qs :
  lawful (fun size => 0 < size <= 1) qs -> forall t m, pays_sizes r t qs -> sound start m ->
  let more := collected 1 (fun used => used) (fun m => pace (filled m)) r t m qs in
  0 <= more /\ (filled m + more <= 0.3557 -> clock (filled m) + load qs <= clock (filled m + more)).
Proof.
  assert (positive : 0 < start) by (unfold start; lra).
  induction qs as [|q later IH]; intros ok t m pays good; [simpl; rewrite !Rplus_0_r; lra|].
  destruct (lawful_cons ok) as (_ & comes & rest),
    (pays_sizes_cons pays) as [sizes_now sizes_later].
  set (share := fun m => pace (filled m)) in *.
  assert (modest : 0 <= share m <= start) by (unfold share, pace; cases).
  (* By Theorem 5, the pace can be kept. *)
  assert (feasible : share m <= cdf m 0).
  { pose proof (often_empty start m _ positive good (Rle_refl _)).
    pose proof (cdf_nonneg 0 (proj1 good)).
    unfold share, pace. cases. }
  cbn [collected load]. rewrite (collects_its_share share start m good modest feasible q later ok).
  rewrite (mean_eq comes _ snd) by (intros o [_ ->]; apply sizes_now).
  destruct (IH rest _ _ sizes_later
    (push_sound share start m positive good modest feasible q later ok)) as [sign timely].
  rewrite (filled_push share start m good modest feasible q later ok) in timely.
  assert (demand : 0 <= mean (outcomes q) snd) by (apply (mean_nonneg comes); intros; lra).
  assert (so_far : 0 <= filled m) by (apply (mean_nonneg (proj1 good)); now intros x [low _]).
  assert (added : 0 <= share m * mean (outcomes q) snd) by nra.
  (* The clock gains at least its slope times what this query fills. *)
  split; [lra|]. rewrite <- (Rplus_assoc (filled m)). intros small. specialize (timely small).
  pose proof (clock_tangent (filled m) (filled m + share m * mean (outcomes q) snd) ltac:(lra)).
  pose proof (lag_suffices (filled m) ltac:(lra)) as fast. fold (share m) in fast. nra.
Qed.

(** Either 0.3557 is filled, or the clock bounds the whole load. *)
Theorem falling_best_fit_fills qs :
  admissible 1 qs -> 0.3557 * offered (sizes qs) qs <= earned falling_best_fit (sizes qs) [] 1 qs.
Proof.
  intros [ok fit]. rewrite (offered_sizes ok) in *. unfold falling_best_fit, best_fit.
  rewrite (scheme_collects _ _ _ _ ok).
  destruct (fills_on_time (sizes qs) qs ok 0%nat empty) as [sign timely];
    [easy | apply empty_sound; unfold start; lra|].
  replace (filled empty) with 0 in timely by (cbn; ring). rewrite Rplus_0_l in timely.
  set (more := collected _ _ _ _ _ _ _) in *.
  destruct (Rle_dec more 0.3557) as [small | large]; [|lra].
  replace (clock 0) with 0 in timely
    by (unfold clock, past; rewrite !Rmax_left by lra; simpl; ring).
  pose proof (clock_small more). lra.
Qed.
