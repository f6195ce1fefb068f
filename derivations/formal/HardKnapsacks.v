(** * Knapsacks on which no policy does better

    These are Theorem 4 and a sharper upper bound for unit density. In both, a sure query comes
    first. A policy gains nothing by serving it, because that blocks what comes later, while the
    LP counts everything. *)

From Ocrs Require Export Simple.

(** A tiny sure query, a stream of large ones, and a long shot that needs the whole knapsack. *)
Theorem no_policy_beats_best_fit : theorem_4.
Proof.
  intros gamma above. pose proof (exp_pos (-2)) as decay.
  assert (beats : 0 < gamma /\ 1 < gamma * (3 + exp (-2))).
  { assert (1 / (3 + exp (-2)) * (3 + exp (-2)) = 1) by (field; lra). split; nra. }
  set (slack := 3 + exp (-2) - / gamma). assert (inverse : gamma * / gamma = 1) by (field; lra).
  destruct (small_share 4 (slack / 12)) as (n & d & small & fitted); [lra | unfold slack; nra|].
  pose proof (pos_INR n) as count. assert (quarter : d <= 1 / 4) by nra.
  (* The sure query pays just what a policy loses by serving it. *)
  set (large := Offer (2 * d) (1 / 2 + d) 1). set (shot := Offer d 1 (/ d)).
  set (none := (1 - 2 * d) ^ n).
  assert (unit : d * / d = 1) by (field; lra). pose proof (Rinv_0_lt_compat d (proj1 small)).
  assert (sign : 0 <= none) by (apply pow_le; lra).
  set (os := Offer 1 d none :: repeat large n ++ [shot]).
  assert (ok : Forall (proper (fun size => 0 < size <= 1)) os).
  { constructor; [|apply stream_proper; [|constructor; [|constructor]]]; unfold proper; simpl;
      lra. }
  exists (queries os), (payments os).
  apply (offers_defeat os _ _ ok (payments_nonneg ok)); [easy | |].
  - simpl. rewrite stream_weighted. simpl. nra.
  (* The best policy earns 1, and the LP nearly 3 + e^-2. *)
  - assert (part : forall room, room < 1 -> value [shot] room = 0)
      by (intros; simpl; unfold gain; cases).
    assert (whole : value [shot] 1 = 1) by (simpl; unfold gain; cases).
    cbn [os value weighted comes needs pays]. unfold gain.
    rewrite stream_weighted, !first_to_come, whole, part; cbn [large comes needs pays];
      rewrite ?whole, ?part; try lra.
    fold none. destruct (none_of_many (2 * d) n ltac:(lra)) as [often _]. fold none in often.
    pose proof (exp_rises (-2) (- (INR n * (2 * d))) ltac:(nra)).
    assert (/ gamma < none + INR n * (2 * d) + 1) by (unfold slack in small; nra). simpl. cases.
Qed.

(** A sure query of size c = (e - 1)/(2e - 1), and a stream that just fails to fit beside it. *)
Theorem unit_density_has_a_limit : unit_density_upper.
Proof.
  intros gamma. set (c := (exp 1 - 1) / (2 * exp 1 - 1)). intros above.
  pose proof (exp_ineq1_le 1) as large_e. pose proof (exp_at_most_one (-1) ltac:(lra)) as decay.
  assert (cancel : exp (-1) * exp 1 = 1)
    by (rewrite <- exp_plus; replace (-1 + 1) with 0 by ring; apply exp_0).
  assert (ratio : c * (2 * exp 1 - 1) = exp 1 - 1) by (unfold c; field; lra).
  assert (range : 1 / 3 <= c < 1 / 2) by nra.
  assert (tie : (1 - c) * (1 - exp (-1)) = c) by (apply (Rmult_eq_reg_r (exp 1)); nra). clearbody c.
  destruct (small_share 3 ((gamma - c) / 16)) as (n & d & small & fitted); [lra .. |].
  pose proof (pos_INR n) as count. assert (third : d <= 1 / 3) by nra.
  set (s := 1 - c + d). set (os := Offer 1 c c :: repeat (Offer d s s) n ++ []).
  assert (ok : Forall (proper (fun size => 0 < size <= 1)) os).
  { constructor; [|apply stream_proper; [|constructor]]; unfold proper, s; simpl; lra. }
  (* The rewards are the sizes, and the load is at most 1. *)
  exists (queries os). apply (offers_defeat os _ _ ok).
  - intros t i. unfold sizes. clearbody os. revert t.
    induction ok as [|o os (_ & size & _) _ IH]; intros [|t]; [..|apply IH]; destruct i as [|[|i]];
      simpl; lra.
  - assert (dense : Forall (fun o => needs o = pays o) os)
      by (constructor; [|apply stream_proper]; easy).
    clear ok. clearbody os. unfold sizes.
    induction dense as [|o os same _ IH]; intros [|t] index; simpl in *;
      [lia .. | exact same | apply IH; lia].
  - simpl. rewrite stream_weighted. unfold s. simpl. nra.
  - cbn [os value weighted comes needs pays]. unfold gain.
    rewrite stream_weighted, first_to_come, stream_too_large; simpl; try (unfold s; lra).
    (* Serving the sure query earns c. Waiting for the stream earns hardly more. *)
    destruct (none_of_many d n ltac:(lra)) as [often _].
    pose proof (exp_rises (-1) (- (INR n * d)) ltac:(nra)).
    assert (none : exp (-1) - d <= (1 - d) ^ n) by nra.
    assert (refusing : s - (1 - d) ^ n * (s - 0) <= c + 2 * d) by (unfold s; nra).
    assert (offered : 1 - 2 * d <= 1 * c + (INR n * (d * s) + 0)) by (unfold s; nra).
    assert (gap : c + 2 * d < gamma * (1 - 2 * d)) by (clear - range small third; nra).
    apply (Rmult_le_compat_l gamma) in offered; cases.
Qed.
