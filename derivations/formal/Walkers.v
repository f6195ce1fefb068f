(** * Two walkers

    At every step, two walkers each add a coin of chance [h]. The first will stand for the policy,
    and the second for the prophet's count of buyers. A _barrier_ is a list of levels, one for each
    step, and it stops the first walker as soon as that walker is below the level. The _harm_ is
    the chance that this happens while the second walker is still below [k].

    The result is [walkers_compare]: moving the first walker up lowers the harm at least as much as
    moving the second does. The reason is that the two cannot pass each other without meeting. *)

From Ocrs Require Export Sequences.

Section Walkers.
  Variables (last : nat) (h : R).
  Hypothesis step : 0 <= h <= 1.
  Notation k := (S last).

  Definition barrier (levels : list nat) : Prop := Forall (fun level => (level <= k)%nat) levels.

  (** The harm if the first walker is at [x], and the second has the distribution function [F]. *)
  Fixpoint harm (levels : list nat) (F : sequence) : sequence :=
    match levels with
    | [] => fun _ => 0
    | level :: later => fun x => if (x <? level)%nat
      then F last else ahead h (harm later (coin h F)) x
    end.

  Lemma harm_zero_from {levels} F : barrier levels -> zero_from k (harm levels F).
  Proof.
    intros ok. revert F. induction ok as [|level later low _ IH]; intros F x large; [easy|].
    cbn [harm]. compare_counts. now apply (ahead_zero_from h (IH _)).
  Qed.

  Lemma harm_range levels {F} : rising F -> up_to (F last) (harm levels F).
  Proof.
    revert F. induction levels as [|level later IH]; intros F up x;
      pose proof (rising_nonneg up last); cbn [harm]; compare_counts; try lra.
    specialize (IH _ (coin_rising h step up)). pose proof (IH x). pose proof (IH (S x)).
    assert (coin h F last <= F last) by (specialize (up last); unfold coin; nra). unfold ahead. nra.
  Qed.

  Lemma harm_up_to levels {F} : coin_sum F -> up_to 1 (harm levels F).
  Proof.
    intros law x. pose proof (harm_range levels (coin_sum_rising law) x).
    pose proof (coin_sum_up_to law last). lra.
  Qed.

  Lemma harm_falling levels {F} : rising F -> falling (harm levels F).
  Proof.
    revert F. induction levels as [|level later IH]; intros F up x; [simpl; lra|].
    generalize (harm_range (level :: later) up (S x)). cbn [harm]. compare_counts; try lra.
    specialize (IH _ (coin_rising h step up)). pose proof (IH x). pose proof (IH (S x)).
    unfold ahead. nra.
  Qed.

  (** ** The harm as a function of both places *)

  Definition both_ahead (p : R) (g : nat -> sequence) (x : nat) : sequence :=
    fun y => (1 - p) * ahead p (g x) y + p * ahead p (g (S x)) y.

  Fixpoint harm_at (levels : list nat) (x : nat) : sequence :=
    match levels with
    | [] => fun _ => 0
    | level :: later =>
        if (x <? level)%nat then fun y => if (y <? k)%nat then 1 else 0
        else both_ahead h (harm_at later) x
    end.

  (** A good payoff is 0 once a walker reaches [k], and is larger when the first is the lower. *)
  Record good (g : nat -> sequence) : Prop := {
    good_range : forall x, up_to 1 (g x);
    good_first : forall y, zero_from k (fun x => g x y);
    good_second : forall x, zero_from k (g x);
    good_order : forall x y, (x <= y)%nat -> g y x <= g x y }.

  (** Two walkers who add coins of the same chance cannot swap places, so a good payoff stays good.
      *)
  Lemma both_ahead_good p {g} : 0 <= p <= 1 -> good g -> good (both_ahead p g).
  Proof.
    intros chance [range first second order].
    assert (mix :
      forall a b a' b', a <= a' -> b <= b' -> (1 - p) * a + p * b <= (1 - p) * a' + p * b')
      by (intros; nra).
    split; unfold both_ahead.
    - assert (inner : forall x y, 0 <= ahead p (g x) y <= 1).
      { intros x y. pose proof (range x y). pose proof (range x (S y)). unfold ahead. nra. }
      intros x y. pose proof (inner x y). pose proof (inner (S x) y). nra.
    - intros y x large. unfold ahead. rewrite !first by lia. ring.
    - intros x y large. unfold ahead. rewrite !second by lia. ring.
    - intros x y [apart | ->]%Nat.lt_eq_cases; [|lra].
      apply Rle_trans with ((1 - p) * ((1 - p) * g y x + p * g (S y) x)
                            + p * ((1 - p) * g y (S x) + p * g (S y) (S x)));
        unfold ahead; [lra | repeat apply mix; apply order; lia].
  Qed.

  Lemma harm_at_good {levels} : barrier levels -> good (harm_at levels).
  Proof.
    induction 1 as [|level later low _ IH]; [split; repeat intro; simpl; lra|].
    destruct (both_ahead_good h step IH) as [range first second order].
    split; intros x y; cbn [harm_at]; intros; compare_counts; auto; try lra.
    - apply range.
    - now apply first.
    - now apply second.
    - apply range.
    - right. now apply first.
  Qed.

  Lemma pairing_both_ahead p F {g} x :
    good g -> pairing k F (both_ahead p g x) = ahead p (fun x => pairing k (coin p F) (g x)) x.
  Proof.
    intros ok. unfold both_ahead. rewrite pairing_right, <- !pairing_coin by apply ok. reflexivity.
  Qed.

  Lemma harm_is_a_mean {levels} F :
    barrier levels -> harm levels F = fun x => pairing k F (harm_at levels x).
  Proof.
    intros ok. revert F. induction ok as [|level later _ ok IH]; intros F; extensionality x.
    - symmetry. apply sum_zero. intros. simpl. ring.
    - cbn [harm harm_at]. destruct (x <? level)%nat.
      + unfold pairing. cbn [sum_below]. rewrite sum_zero; intros; compare_counts; ring.
      + now rewrite pairing_both_ahead, IH by apply (harm_at_good ok).
  Qed.

  (** ** The comparison *)

  Lemma mean_zero_from F {g} : good g -> zero_from k (fun x => pairing k F (g x)).
  Proof.
    intros ok x large. apply sum_zero. intros y _. rewrite !(good_first _ ok _ x large). ring.
  Qed.

  (** If both walkers have the same law, their coins can be moved into the payoff in pairs. *)
  Lemma equal_walkers_compare {F} :
    coin_sum F -> forall g, good g ->
    pairing k (bump F) (fun x => pairing k F (g x))
    <= pairing k F (fun x => pairing k (bump F) (g x)).
  Proof.
    induction 1 as [|p F chance _ IH]; intros g ok.
    - pose proof (mean_zero_from ones ok) as none.
      rewrite (pairing_bump _ _ none), (pairing_ones _ (ahead_zero_from 1 none)).
      rewrite (pairing_ones _ (mean_zero_from _ ok)). unfold ahead.
      rewrite pairing_bump, !pairing_ones by (try apply ahead_zero_from; apply ok).
      pose proof (good_order _ ok 0%nat 1%nat ltac:(lia)). unfold ahead. lra.
    - rewrite <- coin_bump, !pairing_coin by now apply mean_zero_from.
      assert (moved : forall G, ahead p (fun x => pairing k (coin p G) (g x))
                                = fun x => pairing k G (both_ahead p g x)).
      { intros G. extensionality x. now rewrite pairing_both_ahead. }
      rewrite !moved. now apply IH, both_ahead_good.
  Qed.

  (** A first walker that is never below the first level just takes a step. *)
  Lemma above_the_level level later u F :
    barrier later -> zero_below level u ->
    pairing k u (harm (level :: later) F) = pairing k (coin h u) (harm later (coin h F)).
  Proof.
    intros ok none. rewrite pairing_coin by now apply harm_zero_from.
    apply (pairing_eq_right _ level _ _ _ none). intros x above. cbn [harm]. now compare_counts.
  Qed.

  (** A multiple of [F] may be lowered where the barrier stops the walker anyway. *)
  Lemma capped_walkers_compare level later cap u F :
    barrier (level :: later) -> coin_sum F -> 0 <= cap -> (forall x, u x <= cap * F x) ->
    (forall x, (pred level <= x)%nat -> u x = cap * F x) ->
    pairing k (bump u) (harm (level :: later) F) <= pairing k u (harm (level :: later) (bump F)).
  Proof.
    intros ok law sign lower same.
    apply Rle_trans with (cap * pairing k (bump F) (harm (level :: later) F)).
    { rewrite <- pairing_scale_left. apply pairing_le_left.
      - apply harm_falling, coin_sum_rising, law.
      - intros [|x]; [simpl; lra | apply lower]. }
    apply Rle_trans with (cap * pairing k F (harm (level :: later) (bump F))).
    { apply (Rmult_le_compat_l _ _ _ sign). rewrite !(harm_is_a_mean _ ok).
      now apply equal_walkers_compare, harm_at_good. }
    rewrite <- pairing_scale_left. apply sum_le. intros x _.
    destruct (Nat.le_gt_cases (pred level) x); [rewrite same by easy | cbn [harm]; compare_counts];
      lra.
  Qed.

  (** Split [u] into a part that is capped at the first level, and a rest that lies above it. *)
  Theorem walkers_compare {levels bound u F} :
    barrier levels -> coin_sum F -> under bound u F ->
    pairing k (bump u) (harm levels F) <= pairing k u (harm levels (bump F)).
  Proof.
    intros ok. revert u F. induction ok as [|level later low ok IH]; intros u F law.
    { intros _. apply sum_le. intros. simpl. lra. }
    intros (factor & up & range & product). set (cap := factor (pred level)).
    set (capped := fun x => Rmin (factor x) cap * F x).
    set (rest := fun x => trim (pred level) factor x * F x).
    assert (parts : u = fun x => 1 * capped x + 1 * rest x).
    { extensionality x. rewrite product. unfold capped, rest, trim. fold cap. split_cases; try lra.
      replace (factor x) with cap; lra. }
    assert (bumped : bump u = fun x => 1 * bump capped x + 1 * bump rest x).
    { extensionality x. rewrite parts. destruct x; simpl; ring. }
    rewrite bumped, parts, !pairing_left, !Rmult_1_l. apply Rplus_le_compat.
    - apply (capped_walkers_compare _ _ cap); [now constructor | exact law | apply range | |].
      + intros x. pose proof (coin_sum_up_to law x). unfold capped. cases.
      + intros x above%(rising_le up). unfold capped. now rewrite Rmin_right.
    - assert (none : zero_below level rest).
      { intros x below. unfold rest. rewrite (trim_zero_below _ up) by lia. ring. }
      rewrite !above_the_level, !coin_bump by auto using bump_zero_below.
      apply IH; [now constructor|]. apply (under_coin h step (coin_sum_rising law)).
      exists (trim (pred level) factor). split; [now apply trim_rising|]. split; [|easy].
      intros x. pose proof (trim_up_to (pred level) range x). pose proof (range (pred level)). lra.
  Qed.

  (** The same holds for a coin in place of a sure step. *)
  Corollary walkers_compare_coin q {levels bound u F} :
    0 <= q -> barrier levels -> coin_sum F -> under bound u F ->
    pairing k (coin q u) (harm levels F) <= pairing k u (harm levels (coin q F)).
  Proof.
    intros sign ok law below. pose proof (walkers_compare ok law below).
    replace (harm levels (coin q F))
      with (fun x => (1 - q) * harm levels F x + q * harm levels (bump F) x).
    - unfold coin. rewrite pairing_left, pairing_right. nra.
    - rewrite !(harm_is_a_mean _ ok). extensionality x. symmetry. apply pairing_left.
  Qed.
End Walkers.
