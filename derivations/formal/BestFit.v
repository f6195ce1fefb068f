(** * Algorithms 2 and 3, the Best-fit Magician

    It serves each size with the chance [share], on the fullest paths where that size fits. The
    danger is that many paths hold a little, so that a large size fits nowhere. The [invariant],
    which is the paper's Lemma 4, says that this cannot happen. *)

From Ocrs Require Export Scheme.

Definition best_fit (share : law R -> R) : policy := scheme 1 (fun used => used) share.

(** The chance that at most [z] is in use. *)
Definition cdf (m : law R) (z : R) : R := mean m (fun used => at_most used z).

(** The paths that hold a little, up to [b], are exponentially rare in the mass between [b] and [1 -
    b]. *)
Definition invariant (gamma : R) (m : law R) : Prop :=
  forall b, 0 <= b <= 1 / 2 ->
    cdf m b - cdf m 0 <= gamma * exp (- (cdf m (1 - b) - cdf m b) / gamma).

Definition in_range (used : R) : Prop := 0 <= used <= 1.

Definition sound (gamma : R) (m : law R) : Prop :=
  surely m in_range /\ mass m = 1 /\ invariant gamma m.

Lemma cdf_rises {m} y z : surely m in_range -> y <= z -> cdf m y <= cdf m z.
Proof. intros sure order. apply (mean_le sure). intros. cases. Qed.

Lemma cdf_nonneg {m} z : surely m in_range -> 0 <= cdf m z.
Proof. intros sure. apply (mean_nonneg sure). intros. cases. Qed.

Lemma cdf_negative {m} z : surely m in_range -> z < 0 -> cdf m z = 0.
Proof.
  intros sure sign. unfold cdf. rewrite (mean_eq sure _ (fun _ => 0)); [linear; ring|].
  intros x [low _]. cases.
Qed.

Lemma empty_sound gamma : 0 < gamma -> sound gamma empty.
Proof.
  intros positive. repeat split; [apply surely_one; unfold in_range; lra | cbn; ring|].
  intros b range. set (bound := exp _). assert (0 < bound) by apply exp_pos. cbn. cases.
Qed.

(** The mass that moves from at or below a point, if the top g under [top] moves. *)
Definition moved (g top value : R) : R := Rmin g (Rmax 0 (value - top + g)).

(** One size keeps the mass in (0, b] under the tangent of its bound. F is the cdf. *)
Lemma under_the_tangent (F : R -> R) gamma g E b d :
  (forall y z, y <= z -> F y <= F z) -> (forall z, z < 0 -> F z = 0) ->
  0 <= g <= gamma -> g <= F 0 -> 0 <= b <= 1 / 2 -> 0 < d <= 1 -> 0 <= E <= 1 ->
  gamma - (F (1 - b) - F b) <= gamma * E -> F b - F 0 <= gamma * E ->
  let M z := moved g (F (1 - d)) (F z) in
  let fall z := M z - M (z - d) in
  (fall 0 - fall b) + E * (fall b - fall (1 - b)) <= gamma * E - (F b - F 0).
Proof.
  intros rising negative share room level size decay tangent holds M fall. unfold fall, M, moved.
  rewrite (negative (0 - d)) by lra.
  pose proof (rising 0 b ltac:(lra)). pose proof (rising b (1 - b) ltac:(lra)).
  pose proof (rising 0 (1 - d) ltac:(lra)). pose proof (rising (1 - b - d) (1 - d) ltac:(lra)).
  destruct (Rle_dec d b) as [small | larger]; [|destruct (Rle_dec d (1 - b)) as [middle | large]].
  - pose proof (rising 0 (b - d) ltac:(lra)). pose proof (rising (b - d) b ltac:(lra)).
    pose proof (rising (1 - b) (1 - d) ltac:(lra)).
    pose proof (rising (b - d) (1 - b - d) ltac:(lra)).
    pose proof (rising (1 - b - d) (1 - b) ltac:(lra)). cases.
  - rewrite (negative (b - d)) by lra. pose proof (rising b (1 - d) ltac:(lra)).
    pose proof (rising (1 - d) (1 - b) ltac:(lra)). pose proof (rising 0 (1 - b - d) ltac:(lra)).
    cases.
  - rewrite (negative (b - d)), (negative (1 - b - d)) in * by lra.
    pose proof (rising (1 - d) b ltac:(lra)). cases.
Qed.

Section OneQuery.
  Variables (share : law R -> R) (gamma : R) (m : law R).
  Hypotheses (positive : 0 < gamma) (good : sound gamma m).
  (** The thresholds exist, since any size fits an empty knapsack. *)
  Hypotheses (modest : 0 <= share m <= gamma) (feasible : share m <= cdf m 0).

  Notation serve := (serve 1 (fun used => used) share m).
  Notation push := (push 1 (fun used => used) share m).

  Lemma serves_each_size size : size <= 1 -> mean m (serve size) = share m.
  Proof.
    intros fit. rewrite (serves_its_share _ _ _ _ (proj1 good)) by lra. apply Rmin_left.
    apply (Rle_trans _ _ _ feasible), (mean_le (proj1 good)). intros. cases.
  Qed.

  (** Best-fit moves the top of the mass that has room. *)
  Lemma moves_the_top size z :
    size <= 1 -> mean m (fun x => serve size x * at_most x z)
      = moved (share m) (cdf m (1 - size)) (cdf m z).
  Proof.
    intros fit. destruct good as [sure _].
    rewrite (mean_ext m _ (fun x => serve size x - serve size x * (1 - at_most x z)))
      by (intros; ring).
    rewrite mean_minus, (serves_from_the_top _ _ _ _ _ sure); [|lra|].
    - change (mean m (fun x => serve size x)) with (mean m (serve size)).
      rewrite serves_each_size by exact fit.
      rewrite (mean_ext m _ (fun x => at_most x (1 - size) - at_most x (Rmin z (1 - size))))
        by (intros; cases).
      rewrite mean_minus. fold (cdf m (1 - size)) (cdf m (Rmin z (1 - size))). unfold moved.
      pose proof (cdf_rises z (1 - size) sure). pose proof (cdf_rises (1 - size) z sure). cases.
    - split; [intros; cases|]. intros edge.
      destruct (Rle_dec edge z); [right | left]; intros; cases.
  Qed.

  Variables (q : query) (later : list query).
  Hypothesis ok : lawful (fun size => 0 < size <= 1) (q :: later).

  (** The distribution function loses the mass that crosses [z]. *)
  Lemma cdf_push z :
    let M z d := moved (share m) (cdf m (1 - d)) (cdf m z) in
    cdf (push q) z = cdf m z - mean (outcomes q) (fun o => M z (snd o) - M (z - snd o) (snd o)).
  Proof.
    destruct (lawful_cons ok) as (_ & comes & _). intros M. unfold cdf at 1. rewrite mean_push.
    fold (cdf m z).
    rewrite (mean_eq comes _ (fun o => -1 * (M z (snd o) - M (z - snd o) (snd o))));
      [rewrite mean_scale; ring|].
    intros o [[_ fit] _]. unfold M.
    rewrite <- !moves_the_top, <- mean_minus, <- mean_scale by exact fit.
    apply mean_ext. intros x. replace (at_most (x + snd o) z) with (at_most x (z - snd o)) by cases.
    ring.
  Qed.

  (** The paper's Lemma 4. The bound is convex, so it is enough to stay under its tangent. That is a
      linear claim, which can be checked for each size alone. *)
  Theorem push_sound : sound gamma (push q).
  Proof.
    destruct (lawful_cons ok) as (total & comes & _). pose proof good as (sure & one & holds).
    repeat split.
    - apply (surely_push _ _ _ ok sure). unfold in_range. intros. lra.
    - now rewrite mass_push.
    - intros b level. specialize (holds b level). set (y := cdf m (1 - b) - cdf m b) in *.
      set (E := exp (- y / gamma)) in *.
      (* Replace the exponential by its tangent at the old mass y. *)
      assert (tangent : forall v, E * (gamma + y - v) <= gamma * exp (- v / gamma)).
      { intros v.
        replace (E * _) with (gamma * (E * (1 + - v / gamma - - y / gamma))) by (field; lra).
        apply Rmult_le_compat_l; [lra | apply exp_tangent]. }
      assert (decay : 0 < E <= 1).
      { apply exp_at_most_one. pose proof (cdf_rises b (1 - b) sure ltac:(lra)).
        pose proof (Rinv_0_lt_compat _ positive). unfold y, Rdiv. nra. }
      assert (steep : gamma - y <= gamma * E).
      { replace (gamma - y) with (gamma * (1 + - y / gamma)) by (field; lra).
        apply Rmult_le_compat_l; [lra | apply exp_ineq1_le]. }
      (* Average the claim for one size over the outcomes. *)
      eapply Rle_trans; [|apply tangent]. rewrite !cdf_push.
      generalize (mean_le comes _ _ (fun o known =>
        under_the_tangent (cdf m) gamma (share m) E b (snd o) (fun y z => cdf_rises y z sure)
          (fun z => cdf_negative z sure) modest feasible level (proj1 known)
            ltac:(lra) steep holds)).
      cbv beta zeta. linear. unfold y. nra.
  Qed.

  (** The mean utilisation. *)
  Definition filled (n : law R) : R := mean n (fun used => used).

  (** Each query raises the mean utilisation by its share of its mean size. *)
  Lemma filled_push : filled (push q) = filled m + share m * mean (outcomes q) snd.
  Proof.
    destruct (lawful_cons ok) as (_ & comes & _). unfold filled. rewrite mean_push, <- mean_scale.
    f_equal.
    apply (mean_eq comes). intros o [[_ fit] _].
    rewrite (mean_ext m _ (fun x => snd o * serve (snd o) x)) by (intros; ring).
    linear. rewrite serves_each_size by exact fit. ring.
  Qed.

  Lemma collects_its_share (r : nat -> R) :
    mean (outcomes q) (fun o => r (fst o) * mean m (serve (snd o)))
      = share m * mean (outcomes q) (fun o => r (fst o)).
  Proof.
    destruct (lawful_cons ok) as (_ & comes & _). rewrite <- mean_scale. apply (mean_eq comes).
    intros o [[_ fit] _]. rewrite serves_each_size by exact fit. ring.
  Qed.
End OneQuery.
