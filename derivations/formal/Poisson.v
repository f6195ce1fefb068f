(** * Theorem 2: the Poisson limit is the worst input

    Choose each switching time so that its area is exactly 1/theta - 1. The partition that
    results solves the ODE of Definition 3, which has only one solution. The two halves of the
    enclosure theorem then meet. *)

From Ocrs Require Export Partition.

Section Solution.
  Variable theta : R.
  Hypothesis range : 0 < theta < 1.

  (** A level that has been built: when it switches, and its sum of rates. *)
  Record level : Type := {
    switch : R;
    curve : R -> R;
    curve_slope : R -> R;
    smooth : slope curve curve_slope;
    nonneg : forall t, switch <= t -> 0 <= curve t
  }.

  (** The area grows from 0 without bound, so at some time it has the wanted size. *)
  Lemma next_switch (v : level) :
    {t | switch v <= t /\ theta * (1 + (t - switch v - (curve v (switch v) - curve v t))) = 1}.
  Proof.
    set (late := switch v + curve v (switch v) + / theta).
    pose proof (nonneg v _ (Rle_refl _)). pose proof (Rinv_0_lt_compat theta (proj1 range)).
    assert (order : switch v < late) by (unfold late; lra).
    destruct (IVT (fun t => theta * (1 + (t - switch v - (curve v (switch v) - curve v t))) - 1)
      (switch v) late)
      as (t & inside & root).
    - pose proof (smooth v). eapply slope_continuous. differentiate.
    - exact order.
    - lra.
    - pose proof (nonneg v late ltac:(lra)). assert (theta * / theta = 1) by (field; lra).
      unfold late at 1. nra.
    - exists t. lra.
  Qed.

  Lemma follower_nonneg (v : level) start :
    switch v <= start -> forall t, start <= t -> 0 <= follower (curve v) start t.
  Proof.
    intros order t later. apply (stays_nonneg _ _ _ _ (follower_slope start (smooth v)) later).
    - intros x inside. apply nonneg. lra.
    - rewrite follower_start. pose proof (nonneg v start order). lra.
  Qed.

  Fixpoint levels (l : nat) : level :=
    match l with
    | O => Build_level 0 (fun _ => 0) _ (slope_const 0) (fun _ _ => Rle_refl 0)
    | S below =>
        let v := levels below in
        let start := proj1_sig (next_switch v) in
        Build_level start (follower (curve v) start) _ (follower_slope start (smooth v))
          (follower_nonneg v start (proj1 (proj2_sig (next_switch v))))
    end.

  (** Choosing every time in that way gives equal areas. *)
  Lemma balanced_partition : exists P, forall l, theta * (1 + area P l) = 1.
  Proof.
    unshelve eexists
      (Build_partition (fun l => switch (levels l)) (fun l => curve (levels l)) eq_refl _ _ _ _).
    - intros l. exact (proj1 (proj2_sig (next_switch (levels l)))).
    - reflexivity.
    - intros [|l]; [|apply (smooth (levels (S l)))]. apply (slope_is _ (slope_const 0)). intros.
      simpl. ring.
    - intros l. apply follower_start.
    - intros l. exact (proj2 (proj2_sig (next_switch (levels l)))).
  Qed.

  Variable P : partition.
  Hypothesis balanced : forall l, theta * (1 + area P l) = 1.

  Definition solution (l : nat) (t : R) : R := match l with O => 0 | S below =>
    1 - theta * lead P below t end.

  Lemma solution_rate l t : Rmin theta (solution l t) = theta * rate P l t.
  Proof.
    destruct l as [|l]; simpl; [unfold rate; rewrite switched_0; cases|]. specialize (balanced l).
    destruct (Rle_dec t (time P (S l))) as [early | late].
    - rewrite rate_full by exact early. pose proof (lead_early P l t early). cases.
    - pose proof (lead_late P l t ltac:(lra)). pose proof (rate_range P (S l) t). cases.
  Qed.

  (** With equal areas, the leads of the levels solve Definition 3's ODE. *)
  Lemma solution_solves : solves_ode theta solution.
  Proof.
    split; [reflexivity|]. intros l. split; [simpl; unfold lead; rewrite !spent_start; ring|].
    intros t _. rewrite !solution_rate. revert t. pose proof (spent_slope P).
    eapply (slope_is (f := fun t => 1 - theta * (spent P (S l) t - spent P l t)));
      [differentiate | intros; simpl; ring].
  Qed.
End Solution.

(** The right side of the ODE falls as its own level rises, so the gap between two solutions cannot
    grow. *)
Lemma one_solution theta u v :
  solves_ode theta u -> solves_ode theta v -> forall l t, 0 <= t -> u l t = v l t.
Proof.
  intros [u_bottom u_levels] [v_bottom v_levels] l.
  induction l as [|l IH]; intros t later; [congruence|].
  destruct (u_levels l) as [u_start u_slope], (v_levels l) as [v_start v_slope].
  set (gap := fun t => u (S l) t - v (S l) t).
  set (pull := fun t => Rmin theta (v (S l) t) - Rmin theta (u (S l) t)).
  enough (shrinks : - (gap 0 * gap 0) <= - (gap t * gap t))
    by (unfold gap in shrinks; rewrite u_start, v_start in shrinks; nra).
  apply (rises_on (fun t => - (gap t * gap t)) (fun t => - (pull t * gap t + gap t * pull t)));
    [|exact later|].
  - intros x [inside _]. assert (closes : derivable_pt_lim gap x (pull x)).
    { generalize (derivable_pt_lim_minus _ _ _ _ _ (u_slope x inside) (v_slope x inside)).
      rewrite (IH x inside). intros known.
      replace (pull x) with (Rmin theta (v l x) - Rmin theta (u (S l) x)
        - (Rmin theta (v l x) - Rmin theta (v (S l) x))) by (unfold pull; ring). exact known. }
    apply (derivable_pt_lim_opp (fun t => gap t * gap t)), derivable_pt_lim_mult; exact closes.
  - intros x _. unfold pull, gap. clear. generalize (u (S l) x) (v (S l) x). intros a b.
    split_cases; try nra. pose proof (Rle_0_sqr (a - b)). unfold Rsqr in *. nra.
Qed.

(** The end of the solution tells which half of the enclosure theorem applies. *)
Theorem poisson_is_worst : theorem_2.
Proof.
  intros [|k] theta some range; [lia|]. destruct (balanced_partition theta range) as [P balanced].
  pose proof (solution_solves theta range P balanced) as solves.
  split; [now exists (solution theta P)|].
  intros u also. rewrite (one_solution _ _ _ also solves) by apply pos_INR. split; intros last.
  - apply (partition_possible P); [lra | intros l _; rewrite balanced; lra|].
    generalize (solution_rate theta range P balanced (S k) (INR (S k))).
    rewrite Rmin_left by exact last. nra.
  - apply (partition_impossible P); [lra | intros l _; rewrite balanced; lra | exact last].
Qed.
