(* Proposition 1. On two sure queries, a long stream and a long shot, no policy earns
   0.6269012813 of the prophet's reward. *)

Set Warnings "-ambiguous-paths".
From Interval Require Import Tactic.
From Ocrs Require Export Simple TwoUnits.

Fixpoint foresight (came : list (R * R)) (os : list offer) : R :=
  match os with
  | [] => best 2 came
  | o :: later =>
    (1 - comes o) * foresight came later + comes o * foresight ((pays o, needs o) :: came) later
  end.

Lemma prophet_foresight {r t os} came :
  paid_by r t os -> prophet r t came 2 (queries os) = foresight came os.
Proof.
  revert t came. induction os as [|o later IH]; intros t came paid; [reflexivity|].
  destruct (paid_by_cons paid) as [here rest]. cbn. rewrite !IH, here by exact rest. ring.
Qed.

Section Stream.
  Variables p odds eps : R.
  Hypotheses (rare : 0 <= p < 1) (ratio : odds * (1 - p) = p) (long : 0 < eps <= 1).

  Definition stream (n : nat) : list offer := repeat (Offer p 1 1) n ++ [Offer eps 1 (/ eps)].

  Lemma stream_value n :
    value (stream n) 0 = 0 /\ value (stream n) 1 = 1 /\ value (stream n) 2 = 2 - (1 - p) ^ n.
  Proof.
    assert (eps * / eps = 1) by (field; lra). pose proof (Rinv_0_lt_compat eps (proj1 long)).
    unfold stream. induction n as [|n (none & one & two)];
      cbn [repeat app value comes needs pays pow]; unfold gain;
      replace (1 - 1) with 0 by ring; replace (2 - 1) with 1 by ring.
    - repeat split; cases.
    - rewrite none, one, two. pose proof (pow_le (1 - p) n ltac:(lra)). repeat split; cases.
  Qed.

  (* If the two best so far are at least x >= y, each arrival replaces the lesser by 1. *)
  Lemma stream_foresight n : forall came x y,
    0 <= y <= x -> x <= 1 -> x <= best 1 came -> x + y <= best 2 came ->
    1 + (1 - eps) * (2 - (1 - p) ^ n * ((1 - x) * (1 + INR n * odds) + (1 - y)))
      <= foresight came (stream n).
  Proof.
    unfold stream. induction n as [|n IH]; intros came x y order small one two;
      cbn [repeat app foresight comes needs pays].
    - destruct (best_with_unit (/ eps) came) as (_ & _ & ->).
      assert (eps * / eps = 1) by (field; lra).
      pose proof (Rmax_r (best 2 came) (/ eps + best 1 came)). simpl. nra.
    - destruct (best_with_unit 1 came) as (_ & first & both). pose proof (best_nonneg 0 came).
      pose proof (IH came x y order small one two) as absent.
      assert (present := IH ((1, 1) :: came) 1 x ltac:(lra) ltac:(lra)
        ltac:(rewrite first; cases) ltac:(rewrite both; cases)).
      apply (Rmult_le_compat_l (1 - p)) in absent; [|lra].
      apply (Rmult_le_compat_l p) in present; [|lra].
      eapply Rle_trans; [|exact (Rplus_le_compat _ _ _ _ absent present)]. rewrite S_INR. cbn [pow].
      replace odds with (p / (1 - p)) by (rewrite <- ratio at 1; field; lra). right. field. lra.
  Qed.
End Stream.

Theorem two_units_limit : ~ rivals_prophet (eq 1) 0.6269012813 2.
Proof.
  intros rivals. destruct (small_share 0 1e-14) as (n & share & small & inverse); [lra .. |].
  set (rate := 1.2307614868). set (p := rate * share). set (odds := p / (1 - p)).
  set (eps := 1e-14).
  assert (rare : 0 <= p < 1) by (unfold p, rate; lra).
  assert (long : 0 < eps <= 1) by (unfold eps; lra).
  assert (ratio : odds * (1 - p) = p) by (unfold odds; field; lra).
  assert (mean_count : INR n * p = rate) by (unfold p, rate; lra).
  pose proof (none_of_many p n ltac:(lra)) as limit. rewrite mean_count in limit.
  set (none := (1 - p) ^ n) in *.
  assert (decay : 0.2920700854644 <= exp (- rate) <= 0.2920700854645)
    by (unfold rate; interval with (i_prec 60)).
  assert (range : 0.2920700854643 <= none <= 0.2920700854645) by (unfold p, rate in *; lra).
  set (sure := Offer 1 1 (1 - none)). set (os := sure :: sure :: stream p eps n).
  assert (ok : Forall (proper (eq 1)) os).
  { pose proof (Rinv_0_lt_compat eps (proj1 long)).
    do 2 try constructor; try apply stream_proper; try (constructor; [|now constructor]);
      unfold proper; simpl; lra. }
  assert (paid : paid_by (payments os) 0 os) by easy.
  destruct (rivals _ _ (queries_lawful ok) (payments_nonneg ok)) as [pi wins].
  pose proof (optimal_bounds_every_policy pi (payments os) [] 2 (queries_lawful ok)) as most.
  rewrite (prophet_foresight [] paid) in wins. cbn [length] in most.
  rewrite (optimal_value 2 paid) in most.
  assert (online : value os 2 = 2 - none).
  { destruct (stream_value p eps rare long n) as (empty & one & two). fold none in two.
    cbn [os sure value comes needs pays]. unfold gain. replace (2 - 1) with 1 by ring.
    replace (1 - 1) with 0 by ring.
    rewrite empty, one, two. cases. }
  assert (hindsight : 1 + (1 - eps) * (2 - none * none * (2 + INR n * odds)) <= foresight [] os).
  { cbn [os sure foresight comes needs pays].
    rewrite Rminus_eq_0, !Rmult_0_l, !Rplus_0_l, !Rmult_1_l.
    destruct (best_with_unit (1 - none) [(1 - none, 1)]) as (_ & one & two),
      (best_with_unit (1 - none) []) as (_ & lone & _).
    eapply Rle_trans;
      [|apply (stream_foresight p odds eps rare ratio long n _ (1 - none) (1 - none))];
      rewrite ?one, ?two, ?lone; fold none; try lra; change (best _ []) with 0; cases. }
  replace (INR n * odds) with (rate / (1 - rate * share)) in hindsight
    by (fold p; rewrite <- mean_count; unfold odds; field; lra).
  enough (2 - none
    < 0.6269012813 * (1 + (1 - eps) * (2 - none * none * (2 + rate / (1 - rate * share))))) by lra.
  assert (tiny : 0 <= share <= 1e-14) by lra. clearbody none. clear - range tiny. apply Rminus_lt.
  unfold eps, rate.
  interval with (i_prec 60).
Qed.
