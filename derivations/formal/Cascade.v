(** * Cascades

    A _cascade_ is a list of functions of time, called levels, of which each is drawn toward the
    one below it. That is the equation of a Poisson process, so over any span of time a cascade
    is convolved with the Poisson weights. Both checkers compute with this fact. *)

Set Warnings "-ambiguous-paths".
From Coquelicot Require Import Coquelicot.
From Ocrs Require Export Calculus.

Definition cascade (X : nat -> R -> R) : Prop :=
  forall l, slope (X l) (fun t => X (pred l) t - X l t).

Lemma cascade_difference X : cascade X -> cascade (fun l t => X l t - X (pred l) t).
Proof. intros flows l. eapply slope_is; [differentiate | intros; simpl; ring]. Qed.

Lemma cascade_complement c X : cascade X -> cascade (fun l t => c - X l t).
Proof. intros flows l. eapply slope_is; [differentiate | intros; simpl; ring]. Qed.

(** If each level is non-negative at its own time, it stays so. *)
Lemma cascade_nonneg X (time : nat -> R) :
  cascade X -> (forall l, time l <= time (S l)) -> (forall t, 0 <= X 0%nat t) ->
  (forall l, 0 <= X (S l) (time (S l))) -> forall l t, time l <= t -> 0 <= X l t.
Proof.
  intros flows rising bottom start l. induction l as [|l IH]; intros t later; [apply bottom|].
  apply (stays_nonneg _ (X l) _ _ (flows (S l)) later); [|apply start].
  intros x inside. apply IH. specialize (rising l). lra.
Qed.

(** ** Building one level on another *)

(** The function that is drawn toward f, and is 1 above it at the given time. *)
Definition follower (f : R -> R) (time t : R) : R :=
  exp (- t) * (exp time * (f time + 1) + RInt (fun x => exp x * f x) time t).

Lemma exp_cancels t : exp (- t) * exp t = 1.
Proof. rewrite <- exp_plus, Rplus_opp_l. apply exp_0. Qed.

Lemma follower_start f time : follower f time time = f time + 1.
Proof.
  unfold follower. rewrite RInt_point. change zero with 0.
  now rewrite Rplus_0_r, <- Rmult_assoc, exp_cancels, Rmult_1_l.
Qed.

(** The follower solves its equation, by the fundamental theorem of calculus. *)
Lemma follower_slope {f f'} time :
  slope f f' -> slope (follower f time) (fun t => f t - follower f time t).
Proof.
  intros known. set (g := fun x => exp x * f x).
  assert (smooth : forall t, continuous g t).
  { intros t. apply continuity_pt_filterlim. eapply slope_continuous. unfold g. differentiate. }
  set (area := fun t => RInt g time t : R).
  assert (fundamental : slope area g).
  { intros t. apply is_derive_Reals, (is_derive_RInt g area time); [|apply smooth].
    apply filter_forall. intros b. apply (RInt_correct g), (ex_RInt_continuous g). auto. }
  change (follower f time) with (fun t => exp (- t) * (exp time * (f time + 1) + area t)).
  eapply slope_is; [differentiate|]. intros t. unfold g.
  rewrite Rplus_0_l, <- Rmult_assoc, exp_cancels. ring.
Qed.

(** ** Poisson weights *)

Fixpoint poisson (mean : R) (n : nat) : R :=
  match n with O => exp (- mean) | S m => poisson mean m * mean * / INR (S m) end.

Lemma poisson_nonneg mean n : 0 <= mean -> 0 <= poisson mean n.
Proof.
  intros sign. induction n as [|n IH]; cbn [poisson]; [left; apply exp_pos|].
  apply Rmult_le_pos; [nra | left; apply Rinv_0_lt_compat, lt_0_INR; lia].
Qed.

(** As the time left runs out, each Poisson weight is drawn from the one before it. *)
Lemma poisson_slope last n :
  slope (fun t => poisson (last - t) n)
        (fun t => poisson (last - t) n - match n with O => 0 | S m => poisson (last - t) m end).
Proof.
  induction n as [|n IH]; cbn [poisson]; [eapply slope_is; [differentiate | intros; simpl; ring]|].
  pose proof (slope_minus _ _ _ _ (slope_const last) slope_id) as countdown.
  apply (slope_is _
    (slope_mult _ _ _ _ (slope_mult _ _ _ _ IH countdown) (slope_const (/ INR (S n))))).
  intros t. destruct n as [|n]; [simpl; field|]. cbn [poisson]. rewrite !S_INR.
  pose proof (pos_INR n). field. lra.
Qed.

(** Over a step, a cascade is convolved with the Poisson weights. Any first few give a lower bound.
    *)
Theorem cascade_convolves X first last l n :
  cascade X -> first <= last -> (forall j t, (j <= l)%nat -> first <= t -> 0 <= X j t) ->
  sum_below n (fun j => poisson (last - first) j * X (l - j)%nat first) <= X l last.
Proof.
  intros flows order sign. destruct n as [|n]; [now apply sign|].
  (* Run the cascade up to t, and convolve for the time that is left. This only grows with t. *)
  set (part := fun n t => sum_below (S n) (fun j => poisson (last - t) j * X (l - j)%nat t)).
  assert (grows : slope (part n) (fun t => poisson (last - t) n * X (l - S n)%nat t)).
  { induction n as [|n IH]; unfold part; cbn [sum_below]; eapply slope_is.
    - apply slope_plus; [differentiate | apply slope_mult; [apply poisson_slope | apply flows]].
    - intros t. rewrite Nat.sub_succ_r. cbv beta iota. ring.
    - apply (slope_plus (part n));
        [exact IH | apply slope_mult; [apply poisson_slope | apply flows]].
    - intros t. rewrite (Nat.sub_succ_r l (S n)). cbv beta iota. ring. }
  (* At the end no time is left, and the convolution is the level itself. *)
  replace (X l last) with (part n last).
  - apply (rises _ _ _ _ grows order). intros t inside.
    apply Rmult_le_pos; [apply poisson_nonneg; lra | apply sign; [lia | lra]].
  - clear grows. unfold part. rewrite minus_self. induction n as [|n IH].
    + simpl. rewrite Ropp_0, exp_0, Nat.sub_0_r. ring.
    + cbn [sum_below poisson] in *. rewrite IH. ring.
Qed.
