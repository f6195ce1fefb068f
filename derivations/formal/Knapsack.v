(** * Theorem 3: best-fit achieves 1/(3 + e^-2)

    At that share, the mean utilisation never passes the share itself. By Theorem 5 the knapsack
    is then empty at least that often, so every size can be served as promised. *)

From Ocrs Require Export EmptyBound.

Definition knapsack_ratio : R := 1 / (3 + exp (-2)).

Lemma knapsack_ratio_spec : 0 < knapsack_ratio /\ knapsack_ratio * (3 + exp (-2)) = 1.
Proof.
  pose proof (exp_pos (-2)). unfold knapsack_ratio. split; [apply Rdiv_lt_0_compat | field]; lra.
Qed.

Lemma load_of_sizes {qs} : lawful (fun size => 0 < size <= 1) qs -> 0 <= load qs.
Proof. intros ok. apply load_nonneg, (lawful_weaken _ ok). intros. lra. Qed.

(** Along the input, the law stays sound and the utilisation stays within its budget. *)
Lemma best_fit_collects r qs :
  let gamma := knapsack_ratio in
  lawful (fun size => 0 < size <= 1) qs -> forall t m, sound gamma m ->
    filled m + gamma * load qs <= gamma ->
  collected 1 (fun used => used) (fun _ => gamma) r t m qs = gamma * mean (offers r t qs) fst.
Proof.
  intros gamma. destruct knapsack_ratio_spec as [positive inverse]. fold gamma in positive, inverse.
  induction qs as [|q later IH]; intros ok t m good budget; [simpl; ring|].
  assert (modest : 0 <= gamma <= gamma) by lra.
  assert (feasible : gamma <= cdf m 0).
  { pose proof (load_of_sizes ok).
    eapply Rle_trans; [|apply (often_empty gamma m gamma positive good); nra].
    unfold empty_bound. replace (- (2 * gamma) / gamma) with (-2) by (field; lra).
    pose proof (exp_pos (-2)). cases. }
  cbn [collected].
  rewrite mean_offers, (collects_its_share _ gamma m good modest feasible q later ok), IH.
  - simpl. ring.
  - apply (lawful_cons ok).
  - exact (push_sound _ gamma m positive good modest feasible q later ok).
  - rewrite (filled_push _ gamma m good modest feasible q later ok). simpl in budget. lra.
Qed.

(** The empty knapsack starts that induction. *)
Theorem best_fit_achieves qs :
  admissible 1 qs -> achieves (best_fit (fun _ => knapsack_ratio)) knapsack_ratio 1 qs.
Proof.
  intros [ok fit] r _. destruct knapsack_ratio_spec as [positive _].
  rewrite (offered_sizes ok) in fit.
  unfold best_fit. rewrite (scheme_collects _ _ _ _ ok), offered_mean, (best_fit_collects r qs ok).
  - lra.
  - now apply empty_sound.
  - cbn. nra.
Qed.
