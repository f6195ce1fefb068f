(* With two units, some policy earns 0.6269012812 of the prophet's reward.

   The first and the second unit add at most A and B to the best policy's reward. Each reward is cut
   into a part up to B, a part above the first unit's value, and a rest that is at most A - B. The
   rests are at worst all or nothing, and of those the prophet takes two. *)

Set Warnings "-ambiguous-paths".
From Interval Require Import Tactic.
From Ocrs Require Export Prophet.

Lemma best_with_unit reward items :
  best 0 ((reward, 1) :: items) = best 0 items
  /\ best 1 ((reward, 1) :: items) = Rmax (best 1 items) (reward + best 0 items)
  /\ best 2 ((reward, 1) :: items) = Rmax (best 2 items) (reward + best 1 items).
Proof.
  simpl. replace (1 - 1) with 0 by ring. replace (2 - 1) with 1 by ring. repeat split; cases.
Qed.

Section Margins.
  Variable r : rewards.

  Definition first (t : nat) (qs : list query) : R := optimal r t qs 1.
  Definition second (t : nat) (qs : list query) : R := optimal r t qs 2 - optimal r t qs 1.

  Lemma no_room {qs} t : lawful (eq 1) qs -> optimal r t qs 0 = 0.
  Proof.
    revert t. induction qs as [|q later IH]; intros t ok; [easy|].
    destruct (lawful_cons ok) as (_ & comes & rest). simpl.
    rewrite IH, (mean_eq comes _ (fun _ => 0)); [linear; ring | |easy].
    intros o [<- _]. unfold gain. cases.
  Qed.

  Lemma margins_step {q later} t :
    lawful (eq 1) (q :: later) ->
    let a := first (S t) later in let b := second (S t) later in b <= a ->
    first t (q :: later) = a + mean (outcomes q) (fun o => Rmax 0 (r t (fst o) - a))
    /\ second t (q :: later) = b + mean (outcomes q) (fun o => Rmax 0 (Rmin (r t (fst o)) a - b)).
  Proof.
    intros (_ & comes & rest)%lawful_cons. unfold first, second. cbn [optimal]. intros order. split.
    - f_equal. apply (mean_eq comes). intros o [<- _]. unfold gain.
      rewrite Rminus_eq_0, (no_room _ rest). cases.
    - match goal with |- ?x + ?f - (?y + ?g) = _ => replace (x + f - (y + g)) with (x - y + (f - g))
        by ring end.
      rewrite <- mean_minus. f_equal. apply (mean_eq comes). intros o [<- _]. unfold gain.
      rewrite Rminus_eq_0, (no_room _ rest). replace (2 - 1) with 1 by ring. cases.
  Qed.

  Lemma margins_order {qs} t : lawful (eq 1) qs -> 0 <= second t qs <= first t qs.
  Proof.
    revert t. induction qs as [|q later IH]; intros t ok; [unfold first, second; simpl; lra|].
    destruct (lawful_cons ok) as (total & comes & rest). specialize (IH (S t) rest).
    destruct (margins_step t ok (proj2 IH)) as [-> ->]. set (a := first _ _) in *.
    set (b := second _ _) in *.
    pose proof (mean_nonneg comes (fun o => Rmax 0 (r t (fst o) - a)) (fun _ _ => Rmax_l _ _)).
    pose proof
      (mean_nonneg comes (fun o => Rmax 0 (Rmin (r t (fst o)) a - b)) (fun _ _ => Rmax_l _ _)).
    assert (closes : mean (outcomes q) (fun o => Rmax 0 (Rmin (r t (fst o)) a - b))
      <= mean (outcomes q) (fun _ => a - b))
      by (apply (mean_le comes); intros; cases).
    rewrite mean_const in closes. nra.
  Qed.

  Variables A B : R.
  Hypothesis apart : 0 <= B < A.

  (* What came is worth no more than the parts above, [tops], and a count of whole rests that is 0
     with the chance [none] and 1 with the chance [one]. *)
  Definition bounded (came : list (R * R)) (tops none one : R) : Prop :=
    (0 <= none /\ 0 <= one /\ none + one <= 1)
    /\ best 0 came <= tops /\ best 1 came <= B + tops + (A - B) * (1 - none)
    /\ best 2 came <= 2 * B + tops + (A - B) * (2 - 2 * none - one).

  Lemma bounded_cons came tops none one reward top rest :
    bounded came tops none one -> 0 <= top -> 0 <= rest <= 1 ->
      reward <= B + top + (A - B) * rest ->
    bounded ((reward, 1) :: came) (tops + top) (none * (1 - rest)) (one * (1 - rest) + none * rest).
  Proof.
    intros (law & no_unit & one_unit & two_units) sign range parts. unfold bounded.
    destruct (best_with_unit reward came) as (-> & -> & ->).
    assert (0 <= (A - B) * (none * rest)) by (apply Rmult_le_pos; nra).
    assert (0 <= (A - B) * (one * rest)) by (apply Rmult_le_pos; nra).
    assert (0 <= (A - B) * ((1 - none) * (1 - rest))) by (apply Rmult_le_pos; nra).
    assert (0 <= (A - B) * ((1 - none - one) * (1 - rest))) by (apply Rmult_le_pos; nra).
    split; [nra|]. repeat split; try apply Rmax_lub; lra.
  Qed.

  (* If no rest comes with the chance z, just one comes with at least this chance. *)
  Definition lone (z : R) : R := - z * ln z.

  Lemma ln_below x : 0 < x -> ln x <= x - 1.
  Proof. intros positive. generalize (exp_ineq1_le (ln x)). rewrite exp_ln; lra. Qed.

  Lemma lone_step z p : 0 < z -> p < 1 -> lone ((1 - p) * z) <= (1 - p) * lone z + p * z.
  Proof.
    intros positive short. unfold lone. rewrite ln_mult by lra.
    generalize (ln_below (/ (1 - p)) ltac:(apply Rinv_0_lt_compat; lra)). rewrite ln_Rinv by lra.
    intros odds.
    assert ((1 - p) * / (1 - p) = 1) by (field; lra). assert (- (1 - p) * ln (1 - p) <= p) by nra.
    nra.
  Qed.

  Lemma prophet_bounded qs : lawful (eq 1) qs -> forall t came tops none one,
    first t qs <= A -> second t qs <= B -> bounded came tops none one ->
    let z := (A - second t qs) / A in
    prophet r t came 2 qs
      <= 2 * B + tops + first t qs + (A - B) * (2 - (2 * none + one) * z - none * lone z).
  Proof.
    induction qs as [|q later IH]; intros ok t came tops none one under_A under_B known.
    { unfold first, second, lone. simpl. replace ((A - (0 - 0)) / A) with 1 by (field; lra).
      rewrite ln_1. destruct known as (_ & _ & _ & both). lra. }
    destruct (lawful_cons ok) as (total & comes & rest).
    pose proof (margins_order (S t) rest) as order.
    destruct (margins_step t ok (proj2 order)) as [next_a next_b]. rewrite next_a, next_b in *.
    clear next_a next_b.
    specialize (IH rest (S t)). set (a := first (S t) later) in *.
    set (b := second (S t) later) in *.
    set (top := fun o : nat * R => Rmax 0 (r t (fst o) - a)) in *.
    set (closed := mean _ (fun o => Rmax 0 (Rmin _ a - b))) in *.
    assert (0 <= mean (outcomes q) top) by (apply (mean_nonneg comes); intros; apply Rmax_l).
    assert (0 <= closed) by (apply (mean_nonneg comes); intros; apply Rmax_l).
    specialize (fun came tops none one => IH came tops none one ltac:(lra) ltac:(lra)).
    cbv zeta in *.
    set (z := (A - b) / A) in *. set (p := closed / (A - b)).
    assert (range : 0 < z <= 1) by (assert (z * A = A - b) by (unfold z; field; lra); split; nra).
    assert (share : p * (A - b) = closed) by (unfold p; field; lra).
    replace ((A - (b + closed)) / A) with ((1 - p) * z) by (unfold p, z; field; lra).
    set (left := fun o : nat * R => Rmax 0 (Rmin (r t (fst o)) a - B) / (A - B)).
    assert (scaled : forall o, (A - B) * left o = Rmax 0 (Rmin (r t (fst o)) a - B))
      by (intros; unfold left; field; lra).
    assert (chord : mean (outcomes q) left <= p).
    { apply (Rmult_le_reg_l (A - b)); [lra|]. rewrite (Rmult_comm _ p), share, <- mean_scale.
      apply (mean_le comes). intros o _. apply (Rmult_le_reg_l (A - B)); [lra|].
      replace ((A - B) * ((A - b) * left o)) with ((A - b) * ((A - B) * left o)) by ring.
      rewrite scaled. cases. }
    set (base := 2 * B + tops + a + (A - B) * (2 - (2 * none + one) * z - none * lone z)).
    set (weight := (A - B) * ((none + one) * z + none * lone z)).
    assert (each : mean (outcomes q)
      (fun o => prophet r (S t) ((r t (fst o), snd o) :: came) 2 later)
                   <= mean (outcomes q) (fun o => base + top o + weight * left o)).
    { apply (mean_le comes). intros o [<- _]. eapply Rle_trans.
      - apply IH, (bounded_cons came tops none one _ (top o) (left o) known); [apply Rmax_l | |];
          generalize (scaled o); unfold top; split_cases; intros; nra.
      - unfold base, weight. lra. }
    revert each. linear. intros each. rewrite prophet_cons. specialize (IH _ _ _ _ known).
    fold base in IH.
    destruct known as [law _].
    assert (0 <= lone z) by (pose proof (ln_below z (proj1 range)); unfold lone; nra).
    assert (0 <= weight) by (apply Rmult_le_pos; nra).
    pose proof (lone_step z p (proj1 range) ltac:(nra)) as fewer.
    apply (Rmult_le_compat_l ((A - B) * none)) in fewer; [|nra].
    apply (Rle_trans _ (base + mean (outcomes q) top + weight * p));
      [nra | unfold base, weight; lra].
  Qed.
End Margins.

Lemma least_ratio z : 0.04 <= z <= 1 -> 0.6269012812 * (3 - 2 * z * z - z * lone z) <= 2 - z.
Proof.
  intros range. apply Rminus_le. unfold lone.
  interval with (i_bisect z, i_taylor z, i_prec 60, i_degree 6, i_depth 30).
Qed.

Theorem two_units_guarantee : rivals_prophet (eq 1) 0.6269012812 2.
Proof.
  intros qs r ok _. destruct (optimal_is_earned r 2 ok) as [pi earns]. exists pi. rewrite earns.
  pose proof (margins_order r 0 ok) as order. set (a := first r 0 qs) in *.
  set (b := second r 0 qs) in *.
  replace (optimal r 0 qs 2) with (a + b) by (unfold a, b, first, second; ring).
  assert (bound : forall A, a <= A -> b < A -> exists z, z * A = A - b
                  /\ prophet r 0 [] 2 qs <= 2 * b + a + (A - b) * (2 - 2 * z - lone z)).
  { intros A above apart. exists ((A - b) / A). split; [field; lra|].
    eapply Rle_trans;
      [apply (prophet_bounded r A b ltac:(lra) qs ok 0%nat [] 0 1 0 above (Rle_refl _))|].
    - unfold bounded. simpl. lra.
    - fold a b. lra. }
  destruct (Rlt_dec (1.05 * b) a) as [apart | close]; [|destruct (Rlt_dec 0 b) as [some | nothing]].
  - destruct (bound a) as (z & share & most); [lra .. |].
    pose proof (least_ratio z ltac:(nra)) as least.
    apply (Rmult_le_compat_l a) in least; [|lra]. replace b with (a - z * a) in most |- * by lra.
    lra.
  - destruct (bound (1.05 * b)) as (z & share & most); [lra .. |].
    assert (range : 0 < z <= 1) by nra.
    assert (0 <= lone z) by (pose proof (ln_below z (proj1 range)); unfold lone; nra). nra.
  - destruct (bound 1) as (z & share & most); [lra .. |]. replace z with 1 in most by lra.
    unfold lone in most. rewrite ln_1 in most. lra.
Qed.
