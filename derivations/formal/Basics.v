(** * Small facts about real numbers

    Most goals in this library are inequalities between sums of minima and maxima. The tactic
    [cases] splits such a goal at each comparison, and hands the pieces to linear arithmetic. The
    few facts about the exponential that we need all come from its tangents. *)

From Coq Require Import ZArith.
From Coq Require Export Reals List Lra Lia Psatz.
Export ListNotations.
Open Scope R_scope.

Definition clamp (x : R) : R := Rmax 0 (Rmin 1 x).

(** 1 if a <= b, and otherwise 0. *)
Definition at_most (a b : R) : R := if Rle_dec a b then 1 else 0.

(** Split at every min, max and comparison, innermost first, and drop the impossible cases. *)
Ltac split_cases :=
  unfold clamp, at_most, Rmax, Rmin;
  repeat match goal with
  | |- context [Rle_dec ?a ?b] =>
      lazymatch constr:((a, b)) with context [Rle_dec] => fail | _ => idtac end;
      destruct (Rle_dec a b); try (exfalso; lra)
  end.

Ltac cases := split_cases; solve [lra | nra].

(** The standard library names these three facts differently in different versions. *)
Lemma minus_self x : x - x = 0.
Proof. ring. Qed.

Lemma length_joined {A} (l m : list A) : length (l ++ m) = (length l + length m)%nat.
Proof. induction l; simpl; congruence. Qed.

Lemma length_mapped {A B} (f : A -> B) l : length (map f l) = length l.
Proof. induction l; simpl; congruence. Qed.

(** [f 0 + ... + f (n - 1)] *)
Fixpoint sum_below (n : nat) (f : nat -> R) : R :=
  match n with O => 0 | S m => sum_below m f + f m end.

Lemma clamp_range x : 0 <= clamp x <= 1.
Proof. cases. Qed.

Lemma clamp_id x : 0 <= x <= 1 -> clamp x = x.
Proof. intros range. cases. Qed.

(** The exponential lies above each of its tangents. *)
Lemma exp_tangent x y : exp x * (1 + y - x) <= exp y.
Proof.
  replace (exp y) with (exp x * exp (y - x)) by (rewrite <- exp_plus; f_equal; lra).
  pose proof (exp_ineq1_le (y - x)). pose proof (exp_pos x). nra.
Qed.

Lemma exp_rises x y : x <= y -> exp x <= exp y.
Proof. intros order. pose proof (exp_tangent x y). pose proof (exp_pos x). nra. Qed.

Lemma exp_at_most_one x : x <= 0 -> 0 < exp x <= 1.
Proof. intros sign. rewrite <- exp_0. split; [apply exp_pos | now apply exp_rises]. Qed.

(** The chance that none of n trials succeeds is close to its Poisson limit. *)
Lemma none_of_many p n :
  0 <= p <= 1 -> exp (- (INR n * p)) - INR n * p * p <= (1 - p) ^ n <= exp (- (INR n * p)).
Proof.
  intros chance. induction n as [|n IH].
  - simpl. rewrite !Rmult_0_l, Ropp_0, exp_0. lra.
  - rewrite S_INR. simpl pow.
    replace (- ((INR n + 1) * p)) with (- (INR n * p) + - p) by ring. rewrite exp_plus.
    pose proof (pos_INR n) as count.
    assert (so_far : 0 < exp (- (INR n * p)) <= 1) by (apply exp_at_most_one; nra).
    pose proof (exp_ineq1_le (- p)) as above.
    assert (below : exp (- p) <= 1 - p + p * p).
    { pose proof (exp_tangent (- p) 0) as tangent. rewrite exp_0 in tangent. nra. }
    assert (lost : 0 <= INR n * p * p) by (repeat apply Rmult_le_pos; lra).
    split; [|nra].
    assert (exp (- (INR n * p)) * (p * p) <= p * p) by nra. nra.
Qed.

Lemma large_count bound : exists n, bound < INR n.
Proof.
  exists (Z.abs_nat (up bound)). rewrite INR_IZR_INZ, Zabs2Nat.id_abs, abs_IZR.
  pose proof (archimed bound). pose proof (Rle_abs (IZR (up bound))). lra.
Qed.

(** For large n, 1/(n + offset) is as small as one likes. *)
Lemma small_share offset gap :
  0 <= offset -> 0 < gap -> exists n share, 0 < share < gap /\ (INR n + offset) * share = 1.
Proof.
  intros sign positive. destruct (large_count (/ gap)) as [n large].
  pose proof (Rinv_0_lt_compat gap positive) as inverse.
  exists n, (/ (INR n + offset)). repeat split.
  - apply Rinv_0_lt_compat. lra.
  - rewrite <- (Rinv_inv gap). apply Rinv_lt_contravar; nra.
  - field. lra.
Qed.

(** An error that is a multiple of any small [h] is no error. *)
Lemma le_up_to_small factor a b : (forall h, 0 < h <= 1 -> a <= b + factor * h) -> a <= b.
Proof.
  intros close. apply Rnot_lt_le. intros gap. pose proof (close 1 ltac:(lra)).
  set (h := (a - b) / (2 * factor)). assert (2 * factor * h = a - b) by (unfold h; field; lra).
  specialize (close h ltac:(nra)). lra.
Qed.
