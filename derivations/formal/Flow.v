(** * Adding a Poisson number to a count

    [flow t u] is the distribution function [u] after a Poisson number of mean [t] is added. As a
    function of [t], each place is drawn toward the one below it. Everything here follows from that
    equation: two flows in turn make one, and many small coins come close to a flow. *)

From Ocrs Require Export Cascade Sequences.

(** [u 0 * w n + u 1 * w (n - 1) + ... + u n * w 0] *)
Fixpoint convolution (u w : sequence) (n : nat) : R :=
  u 0%nat * w n + match n with O => 0 | S m => convolution (fun x => u (S x)) w m end.

Definition flow (t : R) (u : sequence) : sequence := convolution u (poisson t).

Lemma convolution_last u w n :
  convolution u w (S n) = u (S n) * w 0%nat + convolution u (fun j => w (S j)) n.
Proof.
  revert u. induction n as [|n IH]; intros u; [simpl; ring|].
  change (convolution u w (S (S n))) with
    (u 0%nat * w (S (S n)) + convolution (fun x => u (S x)) w (S n)).
  rewrite IH. simpl. ring.
Qed.

Lemma flow_first t u n : flow t u n = u 0%nat * poisson t n + bump (flow t (fun x => u (S x))) n.
Proof. now destruct n. Qed.

Lemma flow_bump t u : flow t (bump u) = bump (flow t u).
Proof. extensionality n. rewrite flow_first. simpl. change (fun x => u x) with u. ring. Qed.

Lemma flow_minus t u v n : flow t (fun x => u x - v x) n = flow t u n - flow t v n.
Proof.
  unfold flow. revert u v. induction n as [|n IH]; intros u v; cbn [convolution]; rewrite ?IH; ring.
Qed.

Lemma flow_le t u v n :
  0 <= t -> (forall x, (x <= n)%nat -> u x <= v x) -> flow t u n <= flow t v n.
Proof.
  intros sign. unfold flow. revert u v.
  induction n as [|n IH]; intros u v order; cbn [convolution]; apply Rplus_le_compat; try lra;
    try (apply Rmult_le_compat_r; [now apply poisson_nonneg | apply order; lia]).
  apply IH. intros x small. apply order. lia.
Qed.

Lemma flow_zero_below t {i u} : zero_below i u -> zero_below i (flow t u).
Proof.
  intros none n. unfold flow. revert i u none.
  induction n as [|n IH]; intros i u none small; cbn [convolution]; rewrite none by lia; [ring|].
  rewrite (IH (pred i)); [ring | | lia]. intros x lower. apply none. lia.
Qed.

Lemma flow_lowest t i u : zero_below i u -> flow t u i = u i * exp (- t).
Proof.
  unfold flow. revert u. induction i as [|i IH]; intros u none; cbn [convolution]; [simpl; ring|].
  rewrite (none 0%nat), IH; [ring | | lia]. intros x lower. apply none. lia.
Qed.

Lemma flow_0 u : flow 0 u = u.
Proof.
  extensionality n. unfold flow. revert u.
  induction n as [|n IH]; intros u; cbn [convolution poisson].
  - rewrite Ropp_0, exp_0. ring.
  - rewrite IH. ring.
Qed.

Lemma flow_nonneg t u n : 0 <= t -> (forall x, 0 <= u x) -> 0 <= flow t u n.
Proof.
  intros sign positive.
  rewrite <- (flow_zero_below t (i := S n) (u := fun _ => 0) ltac:(easy) n) by lia.
  now apply flow_le.
Qed.

Lemma flow_rising t {u} : 0 <= t -> rising u -> rising (flow t u).
Proof. intros sign up x. rewrite <- flow_bump. now apply flow_le. Qed.

(** Adding up a sequence commutes with the flow. *)
Lemma flow_sums t u n : flow t (fun x => sum_below x u) n = sum_below n (flow t u).
Proof.
  induction n as [|n IH]; [cbn; ring|]. cbn [sum_below]. rewrite <- IH, flow_first.
  cbn [sum_below bump].
  pose proof (flow_minus t (fun x => sum_below x u + u x) u n) as parts. cbv beta in parts.
  replace (fun x => sum_below x u + u x - u x) with (fun x => sum_below x u) in parts; [lra|].
  extensionality x. ring.
Qed.

(** ** The equation of the flow *)

Lemma flow_slope u n : slope (fun t => flow t u n) (fun t => bump (flow t u) n - flow t u n).
Proof.
  assert (weight :
    forall n, slope (fun t => poisson t n) (fun t => bump (poisson t) n - poisson t n)).
  { intros m. replace (fun t => poisson t m) with (fun t => poisson (0 - - t) m)
      by (extensionality t; f_equal; ring).
    apply (slope_is _ (slope_after _ _ _ _ (poisson_slope 0 m) (slope_opp _ _ slope_id))).
    intros t. replace (0 - - t) with t by ring. unfold bump. ring. }
  revert u. induction n as [|n IH]; intros u; unfold flow at 1; cbn [convolution].
  - apply (slope_is _
      (slope_plus _ _ _ _ (slope_mult _ _ _ _ (slope_const _) (weight _)) (slope_const 0))).
    intros t. cbn. ring.
  - apply (slope_is _ (slope_plus _ _ _ _ (slope_mult _ _ _ _ (slope_const _) (weight _)) (IH _))).
    intros t. cbn [bump]. rewrite (flow_first t u n), (flow_first t u (S n)). cbn [bump]. ring.
Qed.

(** The equation has no other solution. *)
Theorem solution_flows (X : R -> sequence) :
  (forall n, slope (fun t => X t n) (fun t => bump (X t) n - X t n)) ->
  forall t, 0 <= t -> X t = flow t (X 0).
Proof.
  intros solves t sign. extensionality n. revert t sign.
  induction n as [n IH] using lt_wf_ind. intros t sign.
  assert (below : forall s, 0 <= s -> bump (X s) n = bump (flow s (X 0)) n)
    by (intros s later; destruct n; simpl; auto).
  enough (either : forall a, 0 <= a * (X t n - flow t (X 0) n))
    by (pose proof (either 1); pose proof (either (-1)); lra).
  intros a. apply (stays_nonneg (fun s => a * (X s n - flow s (X 0) n))
                     (fun s => a * (bump (X s) n - bump (flow s (X 0)) n)) 0 t); [|easy | |].
  - apply (slope_is _
      (slope_mult _ _ _ _ (slope_const a) (slope_minus _ _ _ _ (solves n) (flow_slope _ n)))).
    intros. ring.
  - intros s inside. rewrite below; lra.
  - rewrite flow_0. lra.
Qed.

Lemma flow_twice s t u : 0 <= t -> flow t (flow s u) = flow (s + t) u.
Proof.
  intros sign. rewrite (solution_flows (fun t => flow (s + t) u)); [now rewrite Rplus_0_r | | easy].
  intros n. apply (slope_is _
    (slope_after _ _ _ _ (flow_slope u n) (slope_plus _ _ _ _ (slope_const s) slope_id))).
  intros. ring.
Qed.

Lemma flow_up_to t {b u} : 0 <= t -> up_to b u -> up_to b (flow t u).
Proof.
  intros sign range n. split; [apply flow_nonneg; [easy | apply range]|].
  apply Rle_trans with (flow t (fun _ => b) n); [apply flow_le; [easy | intros; apply range]|].
  enough (- flow 0 (fun _ => b) n <= - flow t (fun _ => b) n) by (rewrite flow_0 in *; lra).
  apply (rises _ _ 0 t (slope_opp _ _ (flow_slope _ n)) sign). intros s inside.
  assert (up : rising (fun _ => b)) by (specialize (range 0%nat); intros [|x]; simpl; lra).
  pose proof (flow_rising s (proj1 inside) up n). lra.
Qed.

(** ** Coins come close to a flow *)

Definition within (gap : R) (u v : sequence) : Prop := forall x, - gap <= u x - v x <= gap.

Lemma flow_moves_slowly s t {u} : 0 <= s <= t -> up_to 1 u -> within (t - s) (flow t u) (flow s u).
Proof.
  intros order range x.
  enough (-1 * (t - s) <= flow t u x - flow s u x <= 1 * (t - s)) by lra.
  apply (slope_between _ _ _ _ (flow_slope u x)); [lra|]. intros r inside.
  pose proof (flow_up_to r ltac:(lra) range) as still.
  pose proof (still x). pose proof (bump_up_to still x). lra.
Qed.

Lemma coin_near_flow h {u} : 0 <= h -> up_to 1 u -> within (2 * h * h) (coin h u) (flow h u).
Proof.
  intros sign range x. set (start := bump u x - u x).
  assert (nearly :
    (start - 2 * h) * (h - 0) <= flow h u x - flow 0 u x <= (start + 2 * h) * (h - 0)).
  { apply (slope_between _ _ _ _ (flow_slope u x) sign). intros t inside.
    pose proof (flow_moves_slowly 0 t ltac:(lra) range) as close. rewrite flow_0 in close.
    pose proof (close x). pose proof (close (pred x)). unfold start. destruct x; simpl in *; lra. }
  rewrite flow_0 in nearly. unfold coin, start in *. lra.
Qed.

(** Each coin differs from a flow by a multiple of [h * h], and later coins do not magnify that. *)
Theorem coins_near_flow h n t gap miss {u v} :
  0 <= h <= 1 -> 0 <= t -> up_to 1 v -> within gap u v -> - miss <= INR n * h - t <= miss ->
  within (gap + 2 * (INR n * h) * h + miss) (coins h n u) (flow t v).
Proof.
  intros chance sign range close near.
  assert (steps : forall m, within (gap + 2 * (INR m * h) * h) (coins h m u) (flow (INR m * h) v)).
  { induction m as [|m IH]; intros x;
      [simpl; rewrite Rmult_0_l, flow_0; specialize (close x); lra|].
    assert (time : 0 <= INR m * h) by (pose proof (pos_INR m); nra).
    rewrite coins_last, S_INR, Rmult_plus_distr_r, Rmult_1_l, <- flow_twice by lra.
    generalize (coin_near_flow h (proj1 chance) (flow_up_to _ time range) x).
    pose proof (IH x). pose proof (IH (pred x)). unfold coin. destruct x; simpl in *; nra. }
  intros x. specialize (steps n x). assert (0 <= INR n * h) by (pose proof (pos_INR n); nra).
  destruct (Rle_dec t (INR n * h)).
  - pose proof (flow_moves_slowly t (INR n * h) ltac:(lra) range x). lra.
  - pose proof (flow_moves_slowly (INR n * h) t ltac:(lra) range x). lra.
Qed.
