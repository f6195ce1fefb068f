(** * Theorem 5: the knapsack is often empty

    The mean utilisation is an integral of the distribution function. If the knapsack were seldom
    empty, the invariant of [BestFit] would keep that function low, and so make the mean
    utilisation large. *)

Set Warnings "-ambiguous-paths".
From Coquelicot Require Import Coquelicot.
From Ocrs Require Export BestFit.

Lemma step_integral f a c b u v :
  a <= c <= b -> (forall x, a < x < c -> f x = u) -> (forall x, c < x < b -> f x = v) ->
  is_RInt f a b ((c - a) * u + (b - c) * v).
Proof.
  intros order before after. apply (is_RInt_Chasles f a c b).
  - apply (is_RInt_ext (fun _ => u)); [|apply @is_RInt_const]. intros x.
    rewrite Rmin_left, Rmax_right by lra.
    intros inside. now rewrite before.
  - apply (is_RInt_ext (fun _ => v)); [|apply @is_RInt_const]. intros x.
    rewrite Rmin_left, Rmax_right by lra.
    intros inside. now rewrite after.
Qed.

(** The tail formula, with the levels b and 1 - b paired. *)
Lemma paired_integral m :
  surely m in_range -> is_RInt (fun b => cdf m b + cdf m (1 - b)) 0 (1 / 2) (mass m - filled m).
Proof.
  unfold mass, filled, cdf. induction 1 as [|[w x] m [sign range] _ IH]; simpl in *.
  - replace (0 - 0) with ((0 - 0) * 0 + (1 / 2 - 0) * 0) by ring. apply step_integral; intros; lra.
  - assert (one : is_RInt (fun b => w * (at_most x b + at_most x (1 - b))) 0 (1 / 2) (w * (1 - x))).
    { destruct sign as [[low high]%range | <-]; [destruct (Rle_dec x (1 / 2))|].
      - replace (w * (1 - x)) with ((x - 0) * w + (1 / 2 - x) * (2 * w)) by field.
        apply step_integral; intros; cases.
      - replace (w * (1 - x)) with ((1 - x - 0) * w + (1 / 2 - (1 - x)) * 0) by field.
        apply step_integral; intros; cases.
      - replace (0 * (1 - x)) with ((0 - 0) * 0 + (1 / 2 - 0) * 0) by ring.
        apply step_integral; intros; lra. }
    replace (w * 1 + _ - _) with (w * (1 - x) + (mean m (fun _ => 1) - mean m (fun used => used)))
      by ring.
    eapply is_RInt_ext; [|exact (is_RInt_plus _ _ _ _ _ _ one IH)]. intros b _. unfold plus. simpl.
    ring.
Qed.

Lemma filled_at_least m c :
  surely m in_range -> (forall b, 0 <= b <= 1 / 2 -> cdf m b + cdf m (1 - b) <= c) ->
    mass m - filled m <= c / 2.
Proof.
  intros sure bound. replace (c / 2) with ((0 - 0) * c + (1 / 2 - 0) * c) by field.
  apply (is_RInt_le _ (fun _ => c) 0 (1 / 2) _ _ ltac:(lra) (paired_integral m sure)).
  - apply step_integral; intros; lra.
  - intros b inside. apply bound. lra.
Qed.

Definition empty_bound (gamma h : R) : R :=
  Rmin (1 - gamma - h) (1 - 2 * h - gamma * exp (- (2 * h) / gamma)).

(** If the knapsack were empty less often, then every pair of levels would be too low for that mean.
    *)
Theorem often_empty gamma m h :
  0 < gamma -> sound gamma m -> filled m <= h -> empty_bound gamma h <= cdf m 0.
Proof.
  intros positive (sure & one & holds) small. apply Rnot_lt_le. intros seldom.
  set (gap := empty_bound gamma h - cdf m 0). set (G := exp (- (2 * h) / gamma)).
  assert (both : 0 < gap /\ cdf m 0 + gap <= 1 - gamma - h
    /\ cdf m 0 + gap <= 1 - 2 * h - gamma * G)
    by (revert seldom; unfold gap, empty_bound; fold G; cases).
  (* It is enough to bound each pair of levels. *)
  clearbody gap. enough (mass m - filled m <= (2 - 2 * h - gap) / 2) by lra.
  apply (filled_at_least m _ sure). intros b level. specialize (holds b level).
  pose proof (cdf_rises b (1 - b) sure ltac:(lra)) as order.
  assert (cdf m (1 - b) <= mass m) by (apply (mean_le sure); intros; cases).
  set (y := cdf m (1 - b) - cdf m b) in *. set (E := exp (- y / gamma)) in *.
  (* Compare the exponential at the middle mass y with its values at 0 and at 2h. *)
  assert (tangent : forall v, E * (gamma + y - v) <= gamma * exp (- v / gamma)).
  { intros v. replace (E * _) with (gamma * (E * (1 + - v / gamma - - y / gamma))) by (field; lra).
    apply Rmult_le_compat_l; [lra | apply exp_tangent]. }
  pose proof (tangent 0) as at_zero. replace (- 0 / gamma) with 0 in at_zero by (field; lra).
  rewrite exp_0 in at_zero. pose proof (tangent (2 * h)) as at_mean. fold G in at_mean.
  assert (0 < E) by apply exp_pos. assert (split : cdf m (1 - b) = cdf m b + y) by (unfold y; ring).
  clearbody y E G.
  destruct (Rle_dec (2 * h + gap) y); [lra|]. destruct (Rle_dec (2 * h) y); [nra|].
  destruct (Rle_dec (2 * E) 1); nra.
Qed.
