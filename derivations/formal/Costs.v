(** * The certificate for the ratio against the prophet

    Falling times [time 0 >= time 1 >= ... >= 0] describe one way to play the game of stopping: a
    walker with [n + 1] places left is stopped at [time n]. We price the jumps so that this way is
    the best. The [cost] of each jump is chosen to make the player's value meet the payment for
    stopping smoothly, at just those times. Then the ratio lies between the inverses of the
    largest and the least cost. *)

From Ocrs Require Export KUnits.

(** ** A value that drifts down bounds what any stopping earns *)

Section Drift.
  Variables (k : nat) (pay : nat -> R -> R) (value rate : R -> sequence).
  Hypothesis changes : forall x, slope (fun t => value t x) (fun t => rate t x).
  Hypotheses (value_ends : forall t, zero_from k (value t)) (rate_ends : forall t, rate t k = 0).

  (** The mean rate at which the value changes, as time passes and the walker jumps. *)
  Definition drift (t : R) (x : nat) : R := rate t x + (value t (S x) - value t x).

  Lemma pairing_slope start u :
    slope (fun t => pairing k (flow t u) (value (start + t)))
          (fun t => pairing k (flow t u) (drift (start + t))).
  Proof.
    assert (later : forall x, slope (fun t => value (start + t) x) (fun t => rate (start + t) x)).
    { intros x. apply (slope_is _
        (slope_after _ _ _ _ (changes x) (slope_plus _ _ _ _ (slope_const start) slope_id))).
      intros. ring. }
    assert (product_rule : forall m, slope (fun t => pairing m (flow t u) (value (start + t)))
      (fun t => pairing m (bump (flow t u)) (value (start + t)) - pairing m (flow t u)
        (value (start + t))
                + pairing m (flow t u) (rate (start + t)))).
    { unfold pairing. induction m as [|m IH]; cbn [sum_below];
        [apply (slope_is _ (slope_const 0)); intros; ring|].
      apply (slope_is _ (slope_plus _ _ _ _ IH
        (slope_mult _ _ _ _ (flow_slope u m) (slope_minus _ _ _ _ (later m) (later (S m)))))).
      intros. ring. }
    apply (slope_is _ (product_rule k)). intros t. rewrite pairing_bump by apply value_ends.
    unfold pairing, drift, ahead. generalize k. intros m. induction m; simpl; lra.
  Qed.

  Lemma value_falls i start gap u :
    0 <= gap -> rising u -> zero_below i u ->
    (forall t x, start <= t <= start + gap -> (i <= x < k)%nat -> drift t x <= 0) ->
    pairing k (flow gap u) (value (start + gap)) <= pairing k u (value start).
  Proof.
    intros sign up none down.
    generalize (rises _ _ 0 gap (slope_opp _ _ (pairing_slope start u)) sign).
    rewrite flow_0, Rplus_0_r. intros falls. apply Ropp_le_cancel, falls. intros t inside.
    enough (bound : pairing k (flow t u) (drift (start + t)) <= pairing k (flow t u) (fun _ => 0)).
    { unfold pairing at 2 in bound. rewrite sum_zero in bound by (intros; ring). lra. }
    apply (pairing_le_right k i); [now apply flow_rising | now apply flow_zero_below | |].
    - unfold drift. rewrite rate_ends, !value_ends by lia. ring.
    - intros x. apply down. lra.
  Qed.

  (** Along these streams the value drifts down, and at each stop it covers the payment. *)
  Fixpoint dominates (i : nat) (start : R) (gaps : list R) : Prop :=
    match gaps with
    | [] => i = k
    | gap :: later =>
        0 <= gap /\ (i < k)%nat
        /\ (forall t x, start <= t <= start + gap -> (i <= x < k)%nat -> drift t x <= 0)
        /\ pay i (sum_below k (flow (start + gap) ones)) <= value (start + gap) i
        /\ dominates (S i) (start + gap) later
    end.

  Lemma stopped_below_value gaps : forall i start u,
    dominates i start gaps -> rising u -> zero_below i u ->
    stopped k pay i u (flow start ones) (map flow gaps) <= pairing k u (value start).
  Proof.
    induction gaps as [|gap later IH]; intros i start u.
    { intros -> _ none. rewrite pairing_nothing by easy. simpl. lra. }
    intros (sign & inside & down & paid & rest) up none.
    refine (Rle_trans _ _ _ _ (value_falls i start gap u sign up none down)).
    apply (flow_rising gap sign) in up. apply (flow_zero_below gap) in none.
    rewrite (pairing_trim k i _ _ up none), (value_ends _ k) by lia.
    specialize (IH _ _ _ rest (trim_rising i up) (trim_zero_below i up)).
    cbn [map stopped]. rewrite flow_twice by easy. pose proof (rising_nonneg up i). nra.
  Qed.

  Corollary stopped_below_start gaps :
    dominates 1 0 gaps -> stopped k pay 1 (bump ones) ones (map flow gaps) <= value 0 1%nat.
  Proof.
    intros ok. generalize (stopped_below_value gaps 1 0 _ ok (bump_rising ones_rising)).
    rewrite flow_0, pairing_bump, pairing_ones by auto using ahead_zero_from. unfold ahead.
    intros bound. lapply bound; [lra|]. intros [|x] below; [easy | lia].
  Qed.
End Drift.

Lemma stopped_scaled k a pay moves : forall i u F,
  stopped k (fun i unused => a * pay i unused) i u F moves = a * stopped k pay i u F moves.
Proof. induction moves as [|move later IH]; intros; simpl; rewrite ?IH; ring. Qed.

(** ** The value that the times define *)

Section Costs.
  Variables (last : nat) (time : nat -> R).
  Notation k := (S last).

  (** For a Poisson number of mean [t]: the chance that it is below [k], and the units it leaves. *)
  Definition below_k (t : R) : R := flow t ones last.
  Definition unused (t : R) : R := sum_below k (flow t ones).

  (** The value with [n] places left, before the stop. *)
  Fixpoint waiting (n : nat) (t : R) : R :=
    match n with
    | O => 0
    | S m => follower (fun back => waiting m (- back)) (- time m) (- t)
             + (below_k (time m) - 1) * exp (t - time m)
    end.

  (** The sum of the first [n] costs. *)
  Definition costs (n : nat) : R :=
    match n with O => 0 | S m => waiting m (time m) + below_k (time m) + unused (time m) end.

  Definition cost (n : nat) : R := costs (S n) - costs n.

  Lemma waiting_slope n : slope (waiting n) (fun t => waiting n t - waiting (pred n) t).
  Proof.
    induction n as [|n IH]; [apply (slope_is _ (slope_const 0)); intros; simpl; ring|].
    pose proof (slope_opp _ _ slope_id) as backward.
    pose proof (slope_after _ _ _ _
      (follower_slope (- time n) (slope_after _ _ _ _ IH backward)) backward)
      as follows.
    assert (grows : slope (fun t => (below_k (time n) - 1) * exp (t - time n))
                          (fun t => (below_k (time n) - 1) * exp (t - time n)))
      by (eapply slope_is; [differentiate | intros; simpl; ring]).
    apply (slope_is _ (slope_plus _ _ _ _ follows grows)). intros t. cbn [waiting pred].
    rewrite Ropp_involutive. ring.
  Qed.

  Lemma waiting_at_its_time n : waiting (S n) (time n) = waiting n (time n) + below_k (time n).
  Proof. cbn [waiting]. rewrite follower_start, Ropp_involutive, minus_self, exp_0. ring. Qed.

  (** Going back in time, these values flow. This is how the checker computes them. *)
  Lemma waiting_flows t gap :
    0 <= gap -> (fun n => waiting n (t - gap)) = flow gap (fun n => waiting n t).
  Proof.
    intros sign. rewrite (solution_flows (fun gap n => waiting n (t - gap)));
      [now rewrite Rminus_0_r | | easy].
    intros n. apply (slope_is _
      (slope_after _ _ _ _ (waiting_slope n) (slope_minus _ _ _ _ (slope_const t) slope_id))).
    intros s. destruct n; cbn [bump pred]; [simpl|]; ring.
  Qed.

  Lemma unused_slope : slope unused (fun t => - below_k t).
  Proof.
    replace unused with (fun t => flow t (fun x => sum_below x ones) k)
      by (extensionality t; apply flow_sums).
    apply (slope_is _ (flow_slope _ k)). intros t. cbn [bump]. rewrite !flow_sums. unfold below_k.
    simpl. ring.
  Qed.

  Lemma below_k_falls : exists change, slope below_k change /\ forall t, 0 <= t -> change t <= 0.
  Proof.
    eexists. split; [apply flow_slope|]. intros t sign.
    pose proof (flow_rising t sign ones_rising last). lra.
  Qed.

  (** The value at any time, and its slope. After its time a walker stops at once. *)
  Definition worth_at (n : nat) (t : R) : R :=
    match n with O => 0 | S m => if Rle_dec t (time m) then waiting n t else costs n - unused t end.

  Definition worth_rate (n : nat) (t : R) : R :=
    match n with O => 0 | S m => if Rle_dec t (time m)
      then waiting n t - waiting m t else below_k t end.

  Lemma worth_slope n : slope (worth_at n) (worth_rate n).
  Proof.
    destruct n as [|n]; [apply slope_const|].
    apply (slope_joined _ _ (fun t =>
      costs (S n) - unused t) below_k (time n) (waiting_slope (S n))).
    - apply (slope_is _ (slope_minus _ _ _ _ (slope_const _) unused_slope)). intros. ring.
    - rewrite waiting_at_its_time. cbn [costs]. ring.
    - cbn [pred]. rewrite waiting_at_its_time. ring.
  Qed.

  Hypotheses (time_falls : forall n, time (S n) <= time n) (time_ends : time last = 0).
  Hypothesis time_nonneg : forall n, 0 <= time n.

  Lemma worth_early n t :
    t <= time n -> worth_at n t = waiting n t /\ worth_rate n t = waiting n t - waiting (pred n) t.
  Proof.
    intros early. destruct n as [|n]; [simpl; lra|]. specialize (time_falls n).
    cbn [worth_at worth_rate pred]. cases.
  Qed.

  (** The value rises no faster than the payment for stopping, because that rises ever more slowly.
      *)
  Lemma worth_rate_bound n : forall t, 0 <= t -> worth_rate n t <= below_k t.
  Proof.
    induction n as [|n IH]; intros t sign; [apply flow_nonneg; [easy | apply ones_up_to]|].
    cbn [worth_rate]. destruct (Rle_dec t (time n)) as [early | late]; [|lra].
    destruct below_k_falls as (change & known & falls).
    pose proof (waiting_slope n) as lower. pose proof (waiting_slope (S n)) as upper.
    set (excess := fun s => exp (- s) * (waiting (S n) s - waiting n s - below_k s)).
    enough (grown : excess t <= excess (time n))
      by (unfold excess in grown; rewrite waiting_at_its_time in grown; pose proof (exp_pos (- t));
        nra).
    eapply (rises excess); [unfold excess; differentiate | exact early|]. intros s inside.
    cbn [pred].
    specialize (IH s ltac:(lra)). rewrite (proj2 (worth_early n s ltac:(lra))) in IH.
    specialize (falls s ltac:(lra)). pose proof (exp_pos (- s)). nra.
  Qed.

  Lemma worth_covers_stopping n t : 0 <= t -> costs (S n) - unused t <= worth_at (S n) t.
  Proof.
    intros sign. destruct (Rle_dec t (time n)) as [early | late]; [|cbn [worth_at]; cases].
    generalize (rises _ _ t (time n)
      (slope_opp _ _ (slope_plus _ _ _ _ (worth_slope (S n)) unused_slope)) early).
    intros falls. lapply falls.
    - cbn [worth_at]. rewrite waiting_at_its_time. cbn [costs]. cases.
    - intros s inside. pose proof (worth_rate_bound (S n) s). lra.
  Qed.

  (** The drift is 0 before the stop, and falls after it. *)
  Lemma worth_drift n t :
    let change := worth_rate (S n) t + worth_at n t - worth_at (S n) t in
    change <= 0 /\ (t <= time n -> change = 0).
  Proof.
    cbn [worth_rate]. unfold worth_at at 2 4. destruct (Rle_dec t (time n)) as [early | late].
    { rewrite (proj1 (worth_early n t early)). lra. }
    split; [|easy]. destruct below_k_falls as (change & known & falls).
    generalize (rises _ _ (time n) t (slope_opp _ _
      (slope_plus _ _ _ _ (slope_plus _ _ _ _ known (worth_slope n)) unused_slope)) ltac:(lra)).
    rewrite (proj1 (worth_early n _ (Rle_refl _))). intros since. lapply since; [cbn [costs]; lra|].
    intros s inside. specialize (time_nonneg n).
    pose proof (falls s). pose proof (worth_rate_bound n s). lra.
  Qed.

  (** ** From the costs to one price [c] *)

  (** The value at the place [x] when each jump costs [c]. The sign turns the inequalities round. *)
  Definition priced (sign c : R) (t : R) (x : nat) : R :=
    sign * (worth_at (k - x) t + (c * INR (k - x) - costs (k - x))).

  Definition priced_rate (sign : R) (t : R) (x : nat) : R := sign * worth_rate (k - x) t.

  Lemma priced_drift sign c t x n :
    (x + S n = k)%nat ->
    drift (priced sign c) (priced_rate sign) t x
    = sign * (worth_rate (S n) t + worth_at n t - worth_at (S n) t + (cost n - c)).
  Proof.
    intros places. unfold drift, priced, priced_rate, cost.
    replace (k - x)%nat with (S n) by lia. replace (k - S x)%nat with n by lia. rewrite S_INR. ring.
  Qed.

  Lemma priced_bound sign c gaps :
    dominates k (fun i left =>
      sign * saved k c i left) (priced sign c) (priced_rate sign) 1 0 gaps ->
    sign * poisson_saving k c gaps <= sign * (c * INR k - INR k - 1 + (cost last - c)).
  Proof.
    intros ok. unfold poisson_saving. rewrite <- stopped_scaled.
    eapply Rle_trans; [apply stopped_below_start with (4 := ok)|]; unfold priced, priced_rate.
    - intros x. apply (slope_is _ (slope_mult _ _ _ _ (slope_const sign)
        (slope_plus _ _ _ _ (worth_slope (k - x)) (slope_const _)))). intros. ring.
    - intros t x large. replace (k - x)%nat with 0%nat by lia. simpl. ring.
    - intros t. rewrite Nat.sub_diag. simpl. ring.
    - replace (k - 1)%nat with last by lia. rewrite (proj1 (worth_early last 0 (time_nonneg last))).
      unfold cost. cbn [costs]. unfold below_k, unused. rewrite time_ends, flow_0. unfold ones.
      rewrite sum_const, S_INR. lra.
  Qed.

  (** If no cost is above [c], then no streams are too hard. *)
  Theorem largest_cost_suffices c :
    0 < c -> (forall n, (n < k)%nat -> cost n <= c) -> rivals_prophet (eq 1) (/ c) (INR k).
  Proof.
    intros positive cheap. apply (streams_are_worst _ _ positive). intros gaps size signs.
    generalize (priced_bound 1 c gaps). pose proof (cheap last ltac:(lia)). unfold affords.
    intros bound. lapply bound; [lra|]. clear bound.
    assert (places : (1 + length gaps = k)%nat) by lia. clear size. revert places.
    generalize (Rle_refl 0). generalize 0 at 2 3. generalize 1%nat.
    induction signs as [|gap later sign _ IH]; intros i start begun places; simpl in places;
      [simpl; lia|].
    repeat split; [lra | lia | | | apply IH; [lra | lia]].
    - intros t x _ inside. rewrite (priced_drift _ _ _ _ (last - x)) by lia.
      pose proof (proj1 (worth_drift (last - x) t)). pose proof (cheap (last - x)%nat ltac:(lia)).
      lra.
    - unfold priced, saved. replace (k - i)%nat with (S (length later)) by lia.
      pose proof (worth_covers_stopping (length later) (start + gap)). unfold unused in *. lra.
  Qed.

  (** The streams that stop at the times themselves. *)
  Fixpoint own_gaps (n : nat) (start : R) : list R :=
    match n with O => [] | S m => (time m - start) :: own_gaps m (time m) end.

  (** If every cost is above [c], then those streams are too hard. *)
  Theorem least_cost_is_needed c :
    0 < c -> (forall n, (n < k)%nat -> c < cost n) -> ~ rivals_prophet (eq 1) (/ c) (INR k).
  Proof.
    intros positive dear rivals.
    assert (order : forall m n, (m <= n)%nat -> time n <= time m)
      by (induction 1 as [|n _ IH]; [|specialize (time_falls n)]; lra).
    assert (signs : forall n, Forall (Rle 0) (own_gaps n (time n)))
      by (induction n as [|n IH]; constructor; [specialize (time_falls n); lra | exact IH]).
    (* Along its own streams, the value has no drift of its own and meets each payment exactly. *)
    assert (tight : forall n i, (i + n = k)%nat -> dominates k (fun i left => -1 * saved k c i left)
              (priced (-1) c) (priced_rate (-1)) i (time n) (own_gaps n (time n))).
    { induction n as [|n IH]; intros i places; [simpl; lia|]. cbn [own_gaps dominates].
      rewrite Rplus_minus. repeat split; [specialize (time_falls n); lra | lia | | | apply IH; lia].
      - intros t x early inside. rewrite (priced_drift _ _ _ _ (last - x)) by lia.
        pose proof (order (last - x)%nat n ltac:(lia)). rewrite (proj2 (worth_drift _ t)) by lra.
        pose proof (dear (last - x)%nat ltac:(lia)). lra.
      - unfold priced, saved. replace (k - i)%nat with (S n) by lia. cbn [worth_at].
        rewrite waiting_at_its_time. cbn [costs]. unfold unused. cases. }
    specialize (tight last 1%nat eq_refl). specialize (signs last).
    rewrite time_ends in tight, signs.
    pose proof (priced_bound _ _ _ tight). pose proof (dear last ltac:(lia)).
    pose proof (streams_limit_every_policy last c positive _ rivals signs). unfold affords in *.
    lra.
  Qed.

  (** The ratio lies in [0, 1], so a bound outside that range needs no cost. *)
  Theorem costs_enclose lower upper :
    (forall n, (n < k)%nat -> (lower <= 0 \/ lower * cost n <= 1)
                              /\ (1 <= upper \/ 0 < upper /\ 1 <= upper * cost n)) ->
    encloses_prophet k lower upper.
  Proof.
    intros each. split.
    - destruct (Rle_dec lower 0) as [low | high%Rnot_le_lt]; [now apply rivals_at_zero|].
      rewrite <- (Rinv_inv lower). apply largest_cost_suffices; [now apply Rinv_0_lt_compat|].
      intros n [[low | cheap] _]%each; [lra|]. assert (lower * / lower = 1) by (field; lra). nra.
    - intros theta above rivals. pose proof (rivals_at_most_one _ _ rivals).
      assert (high : 0 < theta) by (pose proof (each 0%nat ltac:(lia)); lra).
      rewrite <- (Rinv_inv theta) in rivals. revert rivals. pose proof (Rinv_0_lt_compat _ high).
      apply least_cost_is_needed; [easy|]. intros n [_ [large | dear]]%each; [lra|].
      assert (theta * / theta = 1) by (field; lra). nra.
  Qed.
End Costs.
