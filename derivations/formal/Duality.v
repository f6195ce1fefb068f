(** * Theorem 1: the magician is optimal

    If the spare units fall behind, the dual gives rewards that defeat every policy.

    Follow the branches that the maxima took, backward from the last query. On the second branch
    the level drops with the chance p. A query's reward is the chance of taking that branch at
    it. If D counts the drops, then j units earn at most the mean of min(j, D). *)

From Ocrs Require Export Magician Optimal.

Definition listed (prices : list R) : rewards := fun t _ => nth t prices 0.

Lemma optimal_shift price prices t qs room :
  optimal (listed (price :: prices)) (S t) qs room = optimal (listed prices) t qs room.
Proof.
  revert t room. induction qs as [|q later IH]; intros t room; simpl; [reflexivity|].
  rewrite IH. f_equal. apply mean_ext. intros o. unfold gain. now rewrite !IH.
Qed.

Lemma offers_shift price prices t qs :
  offers (listed (price :: prices)) (S t) qs = offers (listed prices) t qs.
Proof. revert t. induction qs as [|q later IH]; intros t; simpl; [|rewrite IH]; reflexivity. Qed.

(** The rewards, and the law of the number of drops. They give both the final spare units and a
    bound on every policy. *)
Lemma dual_solution theta k ps :
  chances ps -> forall U, exists (prices : list R) (drops : law nat),
    nonnegative (listed prices) /\ surely drops (fun _ => True) /\ mass drops = 1
    /\ spare theta ps U k = mean drops (fun d => U (k - d)%nat)
                            - theta * (total ps - offered (listed prices) (units ps))
    /\ forall j, optimal (listed prices) 0 (units ps) (INR j)
      <= mean drops (fun d => INR (min j d)).
Proof.
  induction 1 as [|p ps range _ IH]; intros U.
  { exists [], [(1, 0%nat)]. repeat split; cbn.
    - intros [|t] i; cbn; lra.
    - apply surely_one; [lra | easy].
    - ring.
    - rewrite Nat.sub_0_r. ring.
    - intros j. rewrite Nat.min_0_r. simpl. lra. }
  (* Put one query in front. [branch d] is 1 where its maximum takes the second branch. *)
  destruct (IH (step theta U p)) as (prices & drops & sign & sure & one & value & bound).
  set (branch := fun d => at_most (U (k - d)%nat - U (pred (k - d))) theta).
  set (price := mean drops branch).
  set (earlier := bind drops (fun d => [(1 - p * branch d, d); (p * branch d, S d)])).
  assert (unfolds : forall f,
    mean earlier f = mean drops f + p * mean drops (fun d => branch d * (f (S d) - f d))).
  { intros f. unfold earlier. rewrite mean_bind, <- mean_scale, <- mean_plus. apply mean_ext.
    intros. simpl. ring. }
  exists (price :: prices), earlier. repeat split.
  - intros [|t] i; [|apply (sign t i)]. apply (mean_nonneg sure). intros. unfold branch. cases.
  - apply (surely_bind _ _ sure). intros d _. unfold branch.
    apply surely_cons; [cases | easy | apply surely_one; [cases | easy]].
  - unfold mass in *. rewrite unfolds, one, (mean_ext _ _ (fun _ => 0)) by (intros; ring). linear.
    ring.
  (* The spare units are the mean of the branches taken. *)
  - rewrite offered_mean in *. cbn [units map]. rewrite mean_offers, offers_shift, unfolds.
    change (spare theta (p :: ps) U) with (spare theta ps (step theta U p)). rewrite value.
    rewrite (mean_ext drops _ (fun d => U (k - d)%nat
      + p * (branch d * (U (k - S d)%nat - U (k - d)%nat))
                                        + theta * p * branch d - theta * p)).
    + linear. rewrite one. fold price (units ps). unfold total. cbn. ring.
    + intros d. unfold step, branch. rewrite Nat.sub_succ_r. cases.
  (* Serving the new query gains no more than its drop adds to the bound. *)
  - intros j. rewrite unfolds. cbn [units map optimal outcomes numbered mean fst snd].
    fold (units ps).
    unfold gain. rewrite !optimal_shift. change (listed (price :: prices) 0%nat 0%nat) with price.
    set (more := mean drops (fun d => branch d * (INR (min j (S d)) - INR (min j d)))).
    assert (rises : 0 <= more).
    { apply (mean_nonneg sure). intros d _. pose proof (le_INR (min j d) (min j (S d)) ltac:(lia)).
      unfold branch. cases. }
    pose proof (bound j) as own. destruct j as [|j]; [simpl INR in *; cases|].
    assert (covers : mean drops (fun d => branch d + INR (min j d) - INR (min (S j) d)) <= more).
    { apply (mean_le sure). intros d _. unfold branch. destruct (le_lt_dec d j).
      - rewrite !Nat.min_r, S_INR by lia. cases.
      - rewrite !Nat.min_l, S_INR by lia. cases. }
    revert covers. linear. fold price. intros covers. pose proof (bound j) as fewer.
    replace (INR (S j) - 1) with (INR j) by (rewrite S_INR; ring). cases.
Qed.

(** With j = k, the bound on every policy is the number of units that the recursion uses. *)
Theorem falling_behind_defeats theta k ps :
  admissible (INR k) (units ps) -> chances ps -> ~ keeps_up theta k ps ->
  exists r, defeats (units ps) r theta (INR k).
Proof.
  intros input ok behind.
  destruct (dual_solution theta k ps ok INR) as (prices & drops & sign & _ & one & value & bound).
  exists (listed prices). split; [exact input | split; [exact sign|]]. intros pi.
  pose proof (optimal_bounds_every_policy pi (listed prices) [] (INR k) (units_lawful ok)) as best.
  rewrite (mean_ext _ _ (fun d => INR k - INR (min k d))) in value
    by (intros d; rewrite <- minus_INR by lia; f_equal; lia).
  revert value. linear. rewrite one. specialize (bound k). unfold keeps_up in behind. simpl in best.
  lra.
Qed.

Lemma chances_of_units ps : map chance (units ps) = ps.
Proof. induction ps as [|p ps IH]; simpl; f_equal; [cbn; ring | exact IH]. Qed.

(** Either the spare units keep up or they do not. *)
Theorem magician_is_optimal : theorem_1.
Proof.
  intros k theta some range. exists (magician k theta). intros ps input.
  destruct (proj1 (admissible_units k ps some) input) as [ok _].
  destruct (Rle_dec (spare theta ps INR k) (INR k - theta * total ps)) as [enough | behind].
  - left. apply magician_achieves; [lra | now apply units_lawful | now rewrite chances_of_units].
  - right. now apply falling_behind_defeats.
Qed.

(** ** So what is possible is a fact about the spare units alone *)

Definition always_keeps_up (theta : R) (k : nat) : Prop :=
  forall ps, chances ps -> total ps <= INR k -> keeps_up theta k ps.

(** The share theta is possible exactly when the spare units keep up on every input. *)
Theorem possible_iff k theta :
  (1 <= k)%nat -> 0 <= theta -> possible k theta <-> always_keeps_up theta k.
Proof.
  intros some sign. split.
  - intros [pi wins] ps ok fit. apply Rnot_lt_le. intros behind.
    assert (input : admissible (INR k) (units ps)) by now apply admissible_units.
    destruct (falling_behind_defeats theta k ps input ok) as (r & _ & rewards & loses);
      [unfold keeps_up; lra|].
    specialize (wins ps input r rewards). specialize (loses pi). lra.
  - intros keeps. exists (magician k theta). intros ps [ok fit]%admissible_units; [|exact some].
    apply magician_achieves; [exact sign | now apply units_lawful|]. rewrite chances_of_units.
    now apply keeps.
Qed.

Lemma possible_less k theta less : possible k theta -> less <= theta -> possible k less.
Proof.
  intros [pi wins] order. exists pi. intros ps input r sign.
  pose proof (wins ps input r sign). pose proof (offered_nonneg (proj1 input) sign). nra.
Qed.
