(** * Backward induction

    Work from the last query to the first, and serve an outcome when its reward makes up for the
    room that it takes. No policy earns more than this, and one policy earns just this. So every
    upper bound on policies becomes a fact about the function [optimal]. *)

From Ocrs Require Export Game.

(** What serving an outcome adds, if it fits and is worth serving. *)
Definition gain (next : R -> R) (room size reward : R) : R :=
  at_most size room * Rmax 0 (reward + next (room - size) - next room).

Fixpoint optimal (r : rewards) (t : nat) (qs : list query) (room : R) : R :=
  match qs with
  | [] => 0
  | q :: later =>
      let next := optimal r (S t) later in
      next room + mean (outcomes q) (fun o => gain next room (snd o) (r t (fst o)))
  end.

Lemma gain_nonneg next room size reward : 0 <= gain next room size reward.
Proof. unfold gain. cases. Qed.

(** Whatever a policy does with an outcome, it gets no more than the better of serving and refusing.
    *)
Theorem optimal_bounds_every_policy {allowed qs} pi r past room :
  lawful allowed qs -> earned pi r past room qs <= optimal r (length past) qs room.
Proof.
  intros ok. revert past room. induction qs as [|q later IH]; intros past room; [simpl; lra|].
  destruct (lawful_cons ok) as (total & sure & rest).
  set (next := optimal r (S (length past)) later).
  assert (step : forall e x, earned pi r (past ++ [e]) x later <= next x).
  { intros e x. unfold next. rewrite <- (last_length past e). now apply IH. }
  rewrite earned_cons. cbn [optimal]. fold next.
  eapply Rle_trans.
  - apply Rplus_le_compat; [apply Rmult_le_compat_l; [lra | apply step]|].
    apply (mean_le sure _ (fun o => next room + gain next room (snd o) (r (length past) (fst o)))).
    intros [i size] _. cbn [fst snd].
    pose proof (step (q, Some (i, true)) (room - size)) as served.
    pose proof (step (q, Some (i, false)) room) as refused.
    generalize (fits_range size room (pi past q i)). unfold gain, event in *.
    split_cases; intros; nra.
  - rewrite mean_plus, mean_const. lra.
Qed.

(** The policy that always takes the better of the two earns the bound. *)
Theorem optimal_is_earned {allowed qs} r capacity :
  lawful allowed qs -> exists pi, earned pi r [] capacity qs = optimal r 0 qs capacity.
Proof.
  intros ok.
  set (choose := fun (seen : list query) (o : nat * R) used =>
    let t := length seen in let next := optimal r (S t) (skipn (S t) qs) in
    at_most (next (capacity - used)) (r t (fst o) + next (capacity - used - snd o))).
  exists (following choose). rewrite (earned_worth _ _ _ ok).
  enough (general : forall later seen used, qs = seen ++ later ->
            worth choose r capacity seen later used
              = optimal r (length seen) later (capacity - used))
    by (rewrite (general qs [] 0 eq_refl); f_equal; ring).
  induction later as [|q later IH]; intros seen used whole; [reflexivity|].
  replace (seen ++ q :: later) with ((seen ++ [q]) ++ later) in whole by now rewrite <- app_assoc.
  assert (rest : skipn (S (length seen)) qs = later).
  { now rewrite whole, <- (last_length seen q), skipn_app, skipn_all, Nat.sub_diag. }
  cbn [worth optimal]. rewrite IH, last_length by exact whole. f_equal. apply mean_ext. intros o.
  rewrite IH, last_length by exact whole. unfold choose, gain, fits. rewrite rest.
  replace (capacity - (used + snd o)) with (capacity - used - snd o) by ring. cases.
Qed.
