(** * A simple bound for every k

    The tight ratio is at least 1 - 1/sqrt(2k). We show that the spare units stay under a convex
    curve, which is exponential at first and then straight. *)

From Ocrs Require Export Duality Calculus.

(** e^y below 0, and its tangent from there on. Its slope is e^min(y, 0). *)
Definition ramp (y : R) : R := if Rle_dec 0 y then 1 + y else exp y.

Lemma ramp_tangent y z : ramp y + exp (Rmin y 0) * (z - y) <= ramp z.
Proof.
  pose proof (exp_tangent y z). pose proof (exp_tangent y 0) as at_zero.
  pose proof (exp_ineq1_le z).
  pose proof (exp_at_most_one y). rewrite exp_0 in at_zero. unfold ramp.
  split_cases; try (replace y with 0 by lra); rewrite ?exp_0; nra.
Qed.

Lemma ramp_above y : Rmax 0 (1 + y) <= ramp y.
Proof. pose proof (exp_ineq1_le y). pose proof (exp_pos y). unfold ramp. cases. Qed.

Lemma exp_second_order x : 0 <= x -> exp (- x) <= 1 - x + x * x * / 2.
Proof.
  intros sign. enough (rise : 1 - 0 + 0 * 0 * / 2 - exp (- 0) <= 1 - x + x * x * / 2 - exp (- x))
    by (rewrite Ropp_0, exp_0 in rise; lra).
  eapply (rises (fun t => 1 - t + t * t * / 2 - exp (- t))); [differentiate | exact sign|].
  intros t _. cbv beta. pose proof (exp_ineq1_le (- t)). lra.
Qed.

(** One unit lower, the curve has fallen by enough to serve a query. *)
Lemma ramp_steep rate y :
  0 <= rate -> (1 - rate / 2) * rate * exp (Rmin y 0) <= ramp y - ramp (y - rate).
Proof.
  intros sign. pose proof (exp_second_order rate sign).
  destruct (Rle_dec 0 y) as [straight | curved].
  - rewrite Rmin_right, exp_0 by lra. pose proof (exp_tangent (y - rate) (- rate)).
    pose proof (exp_at_most_one (y - rate)). unfold ramp. cases.
  - rewrite Rmin_left by lra. pose proof (exp_pos y). unfold ramp.
    replace (exp (y - rate)) with (exp y * exp (- rate)) by now rewrite <- exp_plus. cases.
Qed.

(** The curve is the ramp, stretched by sqrt(k/2) and moved along with the load. *)
Theorem simple_bound : every_k.
Proof.
  intros k some. pose proof (le_INR 1 k some) as units. simpl in units.
  set (root := sqrt (2 * INR k)).
  assert (square : root * root = 2 * INR k) by (apply sqrt_sqrt; lra).
  assert (large : 1 < root) by (pose proof (sqrt_pos (2 * INR k)) as sign; fold root in sign; nra).
  set (rate := 2 / root). assert (inverse : rate * root = 2) by (unfold rate; field; lra).
  replace (1 - 1 / root) with (1 - rate / 2) by (unfold rate; field; lra).
  assert (range : 0 < rate < 2) by nra. assert (fitted : rate * INR k = root) by nra.
  set (theta := 1 - rate / 2). assert (sign : 0 < theta) by (unfold theta; lra).
  apply possible_iff; [exact some | lra|]. intros ps ok fit.
  (* The curve starts above the spare units. *)
  set (curve := fun s l => ramp (rate * (INR l - theta * s) - 1) * / rate).
  assert (scaled : forall s l, rate * curve s l = ramp (rate * (INR l - theta * s) - 1))
    by (intros; unfold curve; field; lra).
  assert (above : forall s l, Rmax 0 (INR l - theta * s) <= curve s l).
  { intros s l. generalize (ramp_above (rate * (INR l - theta * s) - 1)). rewrite <- scaled.
    cases. }
  apply (Rle_trans _ (curve (total ps) k)); [apply spare_under_curve; [lra | exact ok | | |]|].
  - intros s. generalize (above s 0%nat). cases.
  - intros l _. generalize (above 0 l). cases.
  (* No query crosses it: convexity deals with one branch, and steepness with the other. *)
  - intros l s p _ _ chance. set (y := rate * (INR (S l) - theta * s) - 1).
    pose proof (exp_at_most_one (Rmin y 0) (Rmin_r y 0)) as gentle.
    assert (tangent : curve s (S l) - theta * p * exp (Rmin y 0) <= curve (s + p) (S l)).
    { apply (Rmult_le_reg_l rate); [lra|]. rewrite Rmult_minus_distr_l, !scaled.
      eapply Rle_trans; [|apply (ramp_tangent y)]. unfold y. lra. }
    assert (steep : theta * exp (Rmin y 0) <= curve s (S l) - curve s l).
    { apply (Rmult_le_reg_l rate); [lra|]. rewrite Rmult_minus_distr_l, !scaled.
      replace (rate * (INR l - theta * s) - 1) with (y - rate) by (unfold y; rewrite S_INR; ring).
      pose proof (ramp_steep rate y ltac:(lra)) as known. fold theta y in known |- *. lra. }
    assert (0 <= theta * p) by nra. apply Rmax_lub; simpl pred; nra.
  (* At the end it is on its straight part, which says that the units keep up. *)
  - apply (Rmult_le_reg_l rate); [lra|]. rewrite scaled. unfold ramp.
    assert (1 <= rate * (INR k - theta * INR k)) by (unfold theta; nra).
    assert (0 <= rate * theta * (INR k - total ps)) by (apply Rmult_le_pos; nra). cases.
Qed.
