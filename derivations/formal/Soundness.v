(** * The checker for ratio certificates is right

    Every division in [Checker] rounds down, so its sums are lower bounds. The weights that it
    drops bound the error from the other side. So it encloses each area, and the enclosure
    theorem proves what it accepts. *)

From Coq Require Import QArith Qreals.
From Bignums Require Import BigZ.
From Ocrs Require Import Checker.
From Ocrs Require Export Partition.
Open Scope R_scope.

Definition real (z : bigZ) : R := IZR (BigZ.to_Z z).

Lemma real_0 : real 0 = 0. Proof. reflexivity. Qed.
Lemma real_1 : real 1 = 1. Proof. reflexivity. Qed.
Lemma real_2 : real 2 = 2. Proof. reflexivity. Qed.
Lemma real_add a b : real (a + b) = real a + real b.
Proof. unfold real. now rewrite BigZ.spec_add, plus_IZR. Qed.
Lemma real_sub a b : real (a - b) = real a - real b.
Proof. unfold real. now rewrite BigZ.spec_sub, minus_IZR. Qed.
Lemma real_mul a b : real (a * b) = real a * real b.
Proof. unfold real. now rewrite BigZ.spec_mul, mult_IZR. Qed.
Lemma real_of z : real (BigZ.of_Z z) = IZR z.
Proof. unfold real. now rewrite BigZ.spec_of_Z. Qed.
Lemma real_big n : real (big n) = INR n.
Proof. unfold big. now rewrite real_of, INR_IZR_INZ. Qed.
Lemma real_max a b : real (BigZ.max a b) = Rmax (real a) (real b).
Proof.
  unfold real. rewrite BigZ.spec_max.
  destruct (Z.max_spec (BigZ.to_Z a) (BigZ.to_Z b)) as [[order%IZR_lt ->] | [order%IZR_le ->]];
    cases.
Qed.
#[local] Hint Rewrite real_0 real_1 real_2 real_add real_sub real_mul real_of real_big real_max :
  real.

Lemma real_div a b :
  0 < real b ->
  real (a / b) * real b <= real a <= (real (a / b) + 1) * real b
    /\ (0 <= real a -> 0 <= real (a / b)).
Proof.
  unfold real. intros positive%lt_IZR. rewrite BigZ.spec_div, <- (plus_IZR _ 1), <- !mult_IZR.
  pose proof (Z.div_mod (BigZ.to_Z a) (BigZ.to_Z b)).
  pose proof (Z.mod_pos_bound (BigZ.to_Z a) _ positive).
  repeat split; [| |intros sign%le_IZR]; apply IZR_le; nia.
Qed.

(** ** The weights *)

(** Repeated squaring, rounded down, stays below the exponential. *)
Lemma decay_below n scale num den x :
  0 < real scale -> 0 < real den -> real num = x * real den ->
  0 <= real (decay n scale num den) <= real scale * exp (- x).
Proof.
  intros positive. revert den x.
  induction n as [|n IH]; intros den x denominator ratio; cbn [decay].
  - destruct (real_div (scale * (den - num)) den denominator) as [[floor _] _].
    pose proof (exp_ineq1_le (- x)). pose proof (exp_pos (- x)). autorewrite with real in *.
    assert (real (scale * (den - num) / den) <= real scale * (1 - x))
      by (apply (Rmult_le_reg_r (real den)); [lra | rewrite ratio in floor; lra]).
    cases.
  - specialize (IH (2 * den)%bigZ (x / 2)). set (root := decay n scale num (2 * den)) in *.
    destruct (real_div (root * root) scale positive) as [[floor _] sign].
    autorewrite with real in *.
    specialize (IH ltac:(lra) ltac:(lra)). split; [apply sign; nra|].
    replace (- x) with (- (x / 2) + - (x / 2)) by field. rewrite exp_plus.
    apply (Rmult_le_reg_r (real scale)); nra.
Qed.

Definition entry (xs : list bigZ) (i : nat) : R := real (nth i xs 0%bigZ).

Lemma entry_nil i : entry [] i = 0.
Proof. now destruct i. Qed.

Lemma weights_below scale num den x :
  0 <= scale -> 0 < real den -> 0 <= x -> real num = x * real den ->
  forall fuel weight n, 0 <= real weight <= scale * poisson x n ->
  forall j, 0 <= entry (weights fuel num den weight n) j <= scale * poisson x (n + j).
Proof.
  intros positive denominator sign ratio.
  assert (none : forall j n, 0 <= entry [] j <= scale * poisson x n).
  { intros j n. rewrite entry_nil. pose proof (poisson_nonneg x n sign). nra. }
  induction fuel as [|fuel IH]; intros weight n bound j; [apply none|]. cbn [weights].
  destruct j as [|j]; [now rewrite Nat.add_0_r|]. unfold entry. cbn [nth].
  destruct (BigZ.leb _ _); [apply none|]. rewrite <- Nat.add_succ_comm. apply IH.
  pose proof (lt_0_INR (S n) ltac:(lia)) as count.
  destruct (real_div (weight * num) (den * big (S n))) as [[floor _] nonneg];
    autorewrite with real in *; [nra|].
  rewrite ratio in *. assert (0 <= x * real den) by nra. split; [apply nonneg; nra|].
  apply (Rmult_le_reg_r (real den * INR (S n))); [nra|]. cbn [poisson].
  replace (scale * _ * _) with (scale * poisson x n * (x * real den)) by (field; lra). nra.
Qed.

(** Each rounded weight is at most the true one. *)
Lemma step_weights_below bits one span j :
  0 < real one -> 0 <= Q2R span ->
  0 <= entry (step_weights bits one span) j <= real one * poisson (Q2R span) j.
Proof.
  intros positive sign. unfold step_weights.
  set (num := BigZ.of_Z (Qnum span)). set (den := BigZ.of_Z (Zpos (Qden span))).
  assert (denominator : 0 < real den) by (unfold den; rewrite real_of; now apply IZR_lt).
  assert (ratio : real num = Q2R span * real den)
    by (unfold num, den, Q2R in *; rewrite !real_of in *; field; lra).
  apply (weights_below (real one) num den (Q2R span)) with (n := 0%nat); try lra.
  generalize (decay_below bits (one * one) num den (Q2R span)). rewrite real_mul. intros known.
  specialize (known ltac:(nra) denominator ratio).
  destruct (real_div (decay bits (one * one) num den) one positive) as [[floor _] nonneg].
  split; [apply nonneg; lra | apply (Rmult_le_reg_r (real one)); simpl; lra].
Qed.

(** ** The convolution *)

Lemma sum_below_shift n f : sum_below (S n) f = f 0%nat + sum_below n (fun j => f (S j)).
Proof. induction n as [|n IH]; cbn [sum_below] in *; lra. Qed.

Lemma real_dot_le ws xs n (f : nat -> R) sign offset :
  n = length ws -> (forall j, sign * (entry ws j * entry xs j) + offset * entry ws j <= f j) ->
  sign * real (dot ws xs) + offset * real (sum ws) <= sum_below n f.
Proof.
  intros ->. revert xs f.
  induction ws as [|w ws IH]; intros xs f each; [cbn -[real]; rewrite real_0; lra|].
  cbn [length]. rewrite sum_below_shift. pose proof (each 0%nat) as head.
  assert (tail : sign * real (dot ws (tl xs)) + offset * real (sum ws)
    <= sum_below (length ws) (fun j => f (S j))).
  { apply IH. intros j. specialize (each (S j)).
    destruct xs; [rewrite entry_nil in *|]; exact each. }
  unfold entry in head. destruct xs as [|x xs]; cbn [dot sum fold_right nth tl] in *; fold (sum ws);
    [replace (dot ws []) with 0%bigZ in tail by now destruct ws|]; autorewrite with real in *; lra.
Qed.

Lemma entry_skipn xs i j : entry (skipn i xs) j = entry xs (i + j).
Proof.
  revert xs. induction i as [|i IH]; intros [|x xs]; simpl; rewrite ?entry_nil; try reflexivity.
  apply IH.
Qed.

(** The convolution loses at most one unit in the last place. *)
Lemma convolve_rounds one ws xs i :
  0 < real one ->
  entry (convolve one ws xs) i * real one <= real (dot ws (skipn i xs))
  <= (entry (convolve one ws xs) i + real (rounding xs)) * real one.
Proof.
  intros positive. revert i. induction xs as [|x xs IH]; intros i.
  - rewrite skipn_nil. replace (dot ws []) with 0%bigZ by now destruct ws.
    cbn [convolve rounding]. rewrite entry_nil, real_0. lra.
  - set (y := (dot ws (x :: xs) / one)%bigZ).
    assert (same : entry (convolve one ws (x :: xs)) i = entry (y :: convolve one ws xs) i).
    { cbn [convolve]. fold y. destruct (convolve one ws xs); [|reflexivity].
      destruct (BigZ.eqb_spec y 0) as [zero | _]; [|reflexivity].
      destruct i as [|[|i]]; [unfold entry, real; cbn [nth]; now rewrite zero | reflexivity ..]. }
    rewrite same. cbn [rounding]. rewrite real_1. destruct i as [|i]; [now apply real_div|].
    specialize (IH i). change (entry (y :: ?rest) (S i)) with (entry rest i). cbn [skipn].
    destruct xs; cbn [rounding] in IH; autorewrite with real in IH; lra.
Qed.

Section Sound.
  Variables (P : partition) (bits : nat) (one : bigZ) (lower upper : Q).
  Hypothesis positive : 0 < real one.

  (** At time t, the lows are at most the deficit under the sums of the levels l, l - 1, ... *)
  Definition tracks (l : nat) (t : R) (lows : list bigZ) (deficit : bigZ) : Prop :=
    forall i, entry lows i <= real one * sums P (l - i) t <= entry lows i + real deficit.

  Lemma time_order j l : (j <= l)%nat -> time P j <= time P l.
  Proof. induction 1 as [|l _ IH]; [|pose proof (time_rises P l)]; lra. Qed.

  (** One step keeps the enclosure. The upper bound is the lower bound for the complement of the
      sums. *)
  Lemma tracks_step l span lows deficit :
    0 <= Q2R span -> tracks l (time P l) lows deficit ->
    let ws := step_weights bits one span in
    tracks l (time P l + Q2R span) (convolve one ws lows) (deficit + big l * (one - sum ws)
      + rounding lows).
  Proof.
    intros sign known ws i. set (first := time P l). set (last := first + Q2R span).
    assert (range : forall j t, (j <= l)%nat -> first <= t -> 0 <= sums P j t <= INR l).
    { intros j t level later. pose proof (time_order j l level). pose proof (le_INR j l level).
      pose proof (sums_range P j t). unfold first in later. lra. }
    (* Whatever lies under a non-negative cascade stays under it, with the rounded weights too. *)
    assert (under : forall X a b, cascade X ->
      (forall j t, (j <= l)%nat -> first <= t -> 0 <= X j t) ->
              (forall j, a * entry lows (i + j) + b <= real one * X (l - (i + j))%nat first) ->
              a * real (dot ws (skipn i lows)) + b * real (sum ws)
                <= real one * real one * X (l - i)%nat last).
    { intros X a b flows nonneg start. set (c := real one * real one).
      eapply Rle_trans;
        [|apply (cascade_convolves (fun j t => c * X j t) first last (l - i) (length ws))].
      - apply real_dot_le; [reflexivity|]. intros j. rewrite entry_skipn, <- Nat.sub_add_distr.
        replace (last - first) with (Q2R span) by (unfold last; ring).
        pose proof (step_weights_below bits one span j positive sign) as weight. fold ws in weight.
        specialize (start j). specialize (nonneg (l - (i + j))%nat first ltac:(lia) (Rle_refl _)).
        assert (0 <= real one * X (l - (i + j))%nat first) by nra. unfold c. nra.
      - intros j. eapply slope_is; [differentiate | intros; simpl; ring].
      - unfold last. lra.
      - intros j t level later.
        apply Rmult_le_pos; [unfold c; nra | apply nonneg; [lia | exact later]]. }
    (* Apply that to the sums, to their complements, and to the constant 1. *)
    assert (low : 1 * real (dot ws (skipn i lows)) + 0 * real (sum ws)
      <= real one * real one * sums P (l - i) last).
    { apply (under (sums P)); [apply sums_cascade | intros; now apply range|].
      intros j. specialize (known (i + j)%nat). fold first in known. lra. }
    assert (high : -1 * real (dot ws (skipn i lows))
      + (real one * INR l - real deficit) * real (sum ws)
                   <= real one * real one * (INR l - sums P (l - i) last)).
    { apply (under (fun j t => INR l - sums P j t)); [apply cascade_complement, sums_cascade| |].
      - intros j t level later. pose proof (range j t level later). lra.
      - intros j. specialize (known (i + j)%nat). fold first in known. lra. }
    assert (whole : 0 * real (dot ws (skipn i lows)) + real one * real (sum ws)
      <= real one * real one * 1).
    { apply (under (fun _ _ => 1)); [|intros; lra ..]. intros j. apply (slope_is _ (slope_const 1)).
      intros. ring. }
    assert (real deficit * real (sum ws) <= real deficit * real one).
    { apply Rmult_le_compat_l; [specialize (known 0%nat); lra | nra]. }
    pose proof (convolve_rounds one ws lows i positive). autorewrite with real.
    split; apply (Rmult_le_reg_r (real one)); lra.
  Qed.

  Lemma fraction_real z : Q2R (fraction one z) * real one = real z.
  Proof.
    unfold fraction, real in *. rewrite Q2R_div.
    - unfold Q2R. simpl. field. lra.
    - apply lt_IZR in positive. unfold Qeq. simpl. lia.
  Qed.

  Lemma gives_bounds_sound least most a :
    gives_bounds lower upper least most = true -> 0 <= a -> Q2R least <= a <= Q2R most ->
    Q2R lower * (1 + a) <= 1 <= Q2R upper * (1 + a).
  Proof.
    unfold gives_bounds. rewrite andb_true_iff, !orb_true_iff, andb_true_iff, !Qle_bool_iff.
    intros [[first%Qle_Rle | first%Qle_Rle] [[second%Qle_Rle third%Qle_Rle] |
      second%Qle_Rle]] sign range;
      rewrite ?Q2R_mult, ?Q2R_plus, ?RMicromega.Q2R_0, ?RMicromega.Q2R_1 in *;
      destruct (Rle_dec 0 (Q2R lower)); split; nra.
  Qed.

  (** By induction along the times, each area passes the test of the enclosure theorem. *)
  Lemma check_from_sound times : forall l now lows deficit,
    (forall j, time P (S (l + j)) = Rmax (time P (l + j)) (Q2R (nth j times 0%Q))) ->
    time P l = Q2R now -> tracks l (time P l) lows deficit ->
    check_from bits one lower upper l now lows deficit times = true ->
    forall j, (j < length times)%nat ->
      time P (S (l + j)) = Q2R (nth j times 0%Q)
      /\ Q2R lower * (1 + area P (l + j)) <= 1 <= Q2R upper * (1 + area P (l + j)).
  Proof.
    induction times as [|next later IH]; intros l now lows deficit given here known passes j index;
      [simpl in index; lia|].
    cbn [check_from] in passes. set (span := Qred (next - now)) in *.
    assert (length_is : Q2R span = Q2R next - Q2R now)
      by (rewrite <- Q2R_minus; apply Qeq_eqR, Qred_correct).
    destruct (Qle_bool 0 span) eqn:sign; [|discriminate].
    apply Qle_bool_iff, Qle_Rle in sign. rewrite RMicromega.Q2R_0 in sign.
    destruct (gives_bounds _ _ _ _) eqn:bounds in passes; [cbn [andb] in passes | discriminate].
    assert (there : time P (S l) = Q2R next).
    { specialize (given 0%nat). rewrite Nat.add_0_r in given. rewrite given. simpl. cases. }
    (* Move the enclosure to the next time. The area is the span less what left the top level. *)
    pose proof (tracks_step l span lows deficit sign known) as moved. cbv zeta in moved.
    replace (time P l + Q2R span) with (time P (S l)) in moved by lra.
    set (after := convolve one _ lows) in *. set (missing := (_ + rounding lows)%bigZ) in *.
    assert (top : forall xs, entry xs 0 = real (hd 0%bigZ xs)) by now intros [|x xs].
    pose proof (known 0%nat) as old. pose proof (moved 0%nat) as new.
    rewrite top, Nat.sub_0_r in old, new.
    destruct j as [|j].
    - rewrite Nat.add_0_r. split; [exact there|].
      apply (gives_bounds_sound _ _ _ bounds (area_nonneg P l)).
      rewrite !Q2R_minus. unfold area.
      split; apply (Rmult_le_reg_r (real one) _ _ positive);
        rewrite (Rmult_minus_distr_r (real one) (Q2R span)), fraction_real, length_is, <- there,
        <- here;
        autorewrite with real; lra.
    (* The new level starts 1 above the one below it. *)
    - rewrite <- Nat.add_succ_comm.
      refine (IH (S l) next _ _ _ there _ passes j _); [| |simpl in index; lia].
      + intros i. rewrite Nat.add_succ_comm. apply given.
      + intros [|i]; [|apply moved]. rewrite top, Nat.sub_0_r, sums_start. cbn [hd].
        rewrite real_add. lra.
  Qed.
End Sound.

(** What the checker accepts is true. *)
Theorem check_sound bits k lower upper breakpoints :
  check bits k lower upper breakpoints = true -> encloses k (Q2R lower) (Q2R upper).
Proof.
  unfold check. intros [count%Nat.eqb_eq passes]%andb_true_iff.
  set (listed := breakpoints ++ _) in passes.
  (* Take running maxima, so that the times rise even before the checker has said so. *)
  set (times := fix times l := match l with O => 0 |
    S j => Rmax (times j) (Q2R (nth j listed 0%Q)) end).
  set (P := partition_at times eq_refl (fun l => Rmax_l _ _)).
  assert (all : forall j, (j <= length breakpoints)%nat ->
            time P (S j) = Q2R (nth j listed 0%Q)
            /\ Q2R lower * (1 + area P j) <= 1 <= Q2R upper * (1 + area P j)).
  { intros j index. refine (check_from_sound P _ _ _ _ _ listed 0%nat _ _ _ _ _ _ passes j _).
    - rewrite real_of. apply IZR_lt. lia.
    - reflexivity.
    - now rewrite RMicromega.Q2R_0.
    - intros i. rewrite entry_nil, real_0, sums_0. lra.
    - unfold listed. rewrite length_joined. simpl. lia. }
  rewrite count. apply (enclosure_theorem P); [|apply all].
  rewrite (proj1 (all _ (le_n _))). unfold listed. rewrite nth_middle, <- count, INR_IZR_INZ.
  unfold Q2R. simpl. field.
Qed.

Corollary check_with_sound precisions k lower upper breakpoints :
  check_with precisions k lower upper breakpoints = true -> encloses k (Q2R lower) (Q2R upper).
Proof.
  induction precisions as [|bits finer IH]; cbn [check_with]; [discriminate|].
  destruct (check bits _ _ _ _) eqn:passes;
    [intros _; exact (check_sound _ _ _ _ _ passes) | exact IH].
Qed.
