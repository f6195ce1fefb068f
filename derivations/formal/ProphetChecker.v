(** * A checker for certificates of the ratio against the prophet

    It computes the costs of [Costs] in the interval arithmetic of the Interval library. Time runs
    backward, from the first of the times to 0. A _stack_ holds the values of waiting, the newest
    first. Between two times the stack flows, and at each time one more value is put on it. All the
    terms are positive, so the intervals stay narrow. *)

Set Warnings "-ambiguous-paths".
From Coq Require Import QArith Qreals.
From Interval Require Import Specific_bigint Specific_ops Float_full Interval Xreal.
From Ocrs Require Export Costs.
Open Scope R_scope.
Set Bullet Behavior "Strict Subproofs".

Module Floats := SpecificFloat BigIntRadix2.
Module I := FloatIntervalFull Floats.
Module Facts := IntervalExt I.

Section Checker.
  Variables (bits : I.precision) (k : nat) (lower upper : Q).

  Definition whole (n : nat) : I.type := I.fromZ bits (Z.of_nat n).

  Definition ratio (q : Q) : I.type :=
    I.div bits (I.fromZ bits (Qnum q)) (I.fromZ bits (Zpos (Qden q))).

  (** So many Poisson weights of the mean [t], from the [n]-th on. *)
  Fixpoint weights_from (count : nat) (t weight : I.type) (n : nat) : list I.type :=
    match count with
    | O => []
    | S fewer =>
      weight :: weights_from fewer t (I.div bits (I.mul bits weight t) (whole (S n))) (S n)
    end.

  Definition poisson_weights (count : nat) (t : Q) : list I.type :=
    weights_from count (ratio t) (I.exp bits (I.neg (ratio t))) 0.

  Fixpoint inner (ws stack : list I.type) : I.type :=
    match ws, stack with
    | w :: ws', x :: older => I.add bits (I.mul bits x w) (inner ws' older)
    | _, _ => I.zero
    end.

  Fixpoint flowed (ws stack : list I.type) : list I.type :=
    match stack with [] => [] | _ :: older => inner ws stack :: flowed ws older end.

  Fixpoint stack_of (f : nat -> nat) (n : nat) : list I.type :=
    match n with O => [] | S m => whole (f m) :: stack_of f m end.

  Definition at_least_zero (x : I.type) : bool :=
    match I.sign_large x with Xeq | Xgt => true | _ => false end.

  Definition cost_fits (g : I.type) : bool :=
    (Qle_bool lower 0 || at_least_zero (I.sub bits (whole 1) (I.mul bits (ratio lower) g)))
    && (Qle_bool 1 upper
        || negb (Qle_bool upper 0) && at_least_zero
          (I.sub bits (I.mul bits (ratio upper) g) (whole 1))).

  (** The stack is that of the time [now], and [paid] is the sum of the costs so far. *)
  Fixpoint costs_fit (now : Q) (stack : list I.type) (paid : I.type) (times : list Q) : bool :=
    match times with
    | [] => true
    | next :: later =>
        let moved := flowed (poisson_weights (length stack) (now - next)) stack in
        let ws := poisson_weights (S k) next in
        let newest := I.add bits (hd I.zero moved) (inner ws (stack_of (fun _ => 1%nat) k)) in
        let all_paid := I.add bits newest (inner ws (stack_of (fun n => n) (S k))) in
        if cost_fits (I.sub bits all_paid paid) then costs_fit next (newest :: moved) all_paid later
        else false
    end.
End Checker.

(** The times never rise, and none is negative. *)
Fixpoint in_order (times : list Q) : bool :=
  match times with [] => true | t :: later => Qle_bool (hd 0%Q later) t && in_order later end.

(** Try each precision in turn. *)
Fixpoint check_prophet (precisions : list positive) (k : nat) (lower upper : Q) (times : list Q) :
  bool :=
  match precisions with
  | [] => false
  | bits :: finer =>
      if (k =? S (length times))%nat && in_order times
         && costs_fit (Floats.PtoP bits) k lower upper (hd 0%Q times) [I.zero] I.zero
           (times ++ [0%Q])
      then true else check_prophet finer k lower upper times
  end.

(** ** What it accepts is true *)

Definition holds (x : I.type) (r : R) : Prop := contains (I.convert x) (Xreal r).

(** The list holds [w 0], [w 1] and so on. *)
Fixpoint holds_from (ws : list I.type) (w : sequence) : Prop :=
  match ws with [] => True | x :: rest => holds x (w 0%nat)
    /\ holds_from rest (fun j => w (S j)) end.

(** The stack holds [u (n - 1)], ..., [u 0]. *)
Inductive stacks (u : sequence) : nat -> list I.type -> Prop :=
| stacks_nothing : stacks u 0 []
| stacks_one_more n x older : holds x (u n) -> stacks u n older -> stacks u (S n) (x :: older).

Section Sound.
  Variables (bits : I.precision) (last : nat) (lower upper : Q).
  Notation k := (S last).

  Lemma whole_holds n : holds (whole bits n) (INR n).
  Proof. rewrite INR_IZR_INZ. apply I.fromZ_correct. Qed.

  Lemma ratio_holds q : holds (ratio bits q) (Q2R q).
  Proof. apply Facts.div_correct; apply I.fromZ_correct. Qed.

  Lemma poisson_weights_hold count t :
    holds_from (poisson_weights bits count t) (poisson (Q2R t))
      /\ length (poisson_weights bits count t) = count.
  Proof.
    enough (general : forall weight n, holds weight (poisson (Q2R t) n) ->
      let ws := weights_from bits count (ratio bits t) weight n in
      holds_from ws (fun j => poisson (Q2R t) (n + j)) /\ length ws = count)
      by apply (general _ 0%nat), Facts.exp_correct, Facts.neg_correct, ratio_holds.
    induction count as [|count IH]; intros weight n known; [easy|].
    cbn [weights_from holds_from length].
    destruct (IH (I.div bits (I.mul bits weight (ratio bits t)) (whole bits (S n))) (S n))
      as [rest ->].
    { apply Facts.div_correct;
        [apply Facts.mul_correct; [exact known | apply ratio_holds] | apply whole_holds]. }
    rewrite Nat.add_0_r. repeat split; [exact known|].
    replace (fun j => poisson (Q2R t) (n + S j)) with (fun j => poisson (Q2R t) (S n + j));
      [exact rest|].
    extensionality j. now rewrite Nat.add_succ_comm.
  Qed.

  Lemma inner_holds u n : forall stack ws w,
    stacks u (S n) stack -> holds_from ws w -> (n < length ws)%nat ->
      holds (inner bits ws stack) (convolution u w n).
  Proof.
    induction n as [|n IH]; intros stack [|first ws] w full; try easy;
      intros [weight rest] enough; inversion full as [|m x older newest below]; subst.
    - inversion below. cbn [inner convolution].
      apply Facts.add_correct;
        [now apply Facts.mul_correct | destruct ws; apply Facts.zero_correct].
    - rewrite convolution_last. cbn [inner]. simpl in enough.
      apply Facts.add_correct; [now apply Facts.mul_correct | apply IH; [easy .. | lia]].
  Qed.

  Lemma flowed_holds u n stack ws t :
    stacks u n stack -> holds_from ws (poisson t) -> (n <= length ws)%nat ->
      stacks (flow t u) n (flowed bits ws stack).
  Proof.
    intros full weights. induction full as [|n x older newest below IH]; intros enough; constructor.
    - apply inner_holds; [now constructor | easy ..].
    - apply IH. lia.
  Qed.

  Lemma stacks_length {u n stack} : stacks u n stack -> length stack = n.
  Proof. induction 1; simpl; congruence. Qed.

  Lemma stack_of_holds f u n : (forall x, INR (f x) = u x) -> stacks u n (stack_of bits f n).
  Proof. intros same. induction n; constructor; [rewrite <- same; apply whole_holds | easy]. Qed.

  Lemma at_least_zero_sound x r : holds x r -> at_least_zero x = true -> 0 <= r.
  Proof.
    intros inside. unfold at_least_zero. generalize (I.sign_large_correct x).
    destruct (I.sign_large x); try easy; intros sign _; specialize (sign _ inside).
    - injection sign as ->. lra.
    - apply sign.
  Qed.

  Definition fits_bounds (g : R) : Prop :=
    (Q2R lower <= 0 \/ Q2R lower * g <= 1)
      /\ (1 <= Q2R upper \/ 0 < Q2R upper /\ 1 <= Q2R upper * g).

  Lemma cost_fits_sound x g : holds x g -> cost_fits bits lower upper x = true -> fits_bounds g.
  Proof.
    intros inside. unfold cost_fits.
    rewrite andb_true_iff, !orb_true_iff, andb_true_iff, !Qle_bool_iff.
    pose proof (fun q => Facts.mul_correct bits _ _ _ _ (ratio_holds q) inside) as scaled.
    pose proof (whole_holds 1) as one. pose proof RMicromega.Q2R_0. pose proof RMicromega.Q2R_1.
    intros [below above]. split.
    - destruct below as [low%Qle_Rle | tested]; [left; lra | right].
      apply (at_least_zero_sound _ _ (Facts.sub_correct bits _ _ _ _ one (scaled lower))) in tested.
      simpl in tested. lra.
    - destruct above as [high%Qle_Rle | [positive tested]]; [left; lra | right].
      apply (at_least_zero_sound _ _ (Facts.sub_correct bits _ _ _ _ (scaled upper) one)) in tested.
      rewrite negb_true_iff, <- not_true_iff_false, Qle_bool_iff in positive.
      apply Qnot_le_lt, Qlt_Rlt in positive. simpl in tested. lra.
  Qed.

  (** By induction along the times, the stack holds the true values, and each cost fits the bounds.
      *)
  Lemma costs_fit_sound time times : forall n now stack paid,
    (forall m, time (S m) <= time m) -> time n <= Q2R now ->
    (forall j, time (n + j)%nat = Q2R (nth j times 0%Q)) ->
    stacks (fun m => waiting last time m (Q2R now)) (S n) stack -> holds paid (costs last time n) ->
    costs_fit bits k lower upper now stack paid times = true ->
    forall j, (j < length times)%nat -> fits_bounds (cost last time (n + j)).
  Proof.
    induction times as [|next later IH]; intros n now stack paid falls earlier given full so_far;
      [easy|].
    pose proof (given 0%nat) as here. rewrite Nat.add_0_r in here. cbn [nth] in here.
    cbn [costs_fit]. rewrite (stacks_length full).
    set (moved := flowed _ _ stack). set (ws := poisson_weights bits (S k) next).
    set (newest := I.add bits (hd _ moved) _). set (all_paid := I.add bits newest _).
    (* The stack flows to the next time. *)
    assert (moved_holds : stacks (fun m => waiting last time m (time n)) (S n) moved).
    { destruct (poisson_weights_hold (S n) (now - next)) as [weights count].
      replace (time n) with (Q2R now - Q2R (now - next)) by (rewrite Q2R_minus; lra).
      rewrite waiting_flows by (rewrite Q2R_minus; lra). apply flowed_holds; [easy .. | lia]. }
    (* One more value, and one more cost. *)
    destruct (poisson_weights_hold (S k) next) as [weights count]. rewrite <- here in weights.
    fold ws in weights, count.
    assert (newest_holds : holds newest (waiting last time (S n) (time n))).
    { rewrite waiting_at_its_time. apply Facts.add_correct; [now inversion moved_holds|].
      apply inner_holds; [now apply stack_of_holds | easy | lia]. }
    assert (paid_holds : holds all_paid (costs last time (S n))).
    { cbn [costs]. rewrite <- waiting_at_its_time. apply Facts.add_correct; [exact newest_holds|].
      unfold unused. rewrite <- flow_sums. apply inner_holds; [|easy | lia].
      apply stack_of_holds. intros x. unfold ones. rewrite sum_const. ring. }
    destruct (cost_fits _ _ _ _) eqn:fit; [|discriminate]. intros rest [|j] index.
    - rewrite Nat.add_0_r.
      exact (cost_fits_sound _ _ (Facts.sub_correct bits _ _ _ _ paid_holds so_far) fit).
    - rewrite <- Nat.add_succ_comm. apply (IH (S n) next (newest :: moved) all_paid); try easy.
      + rewrite <- here. apply falls.
      + intros i. rewrite Nat.add_succ_comm. apply given.
      + rewrite <- here. now constructor.
      + simpl in index. lia.
  Qed.
End Sound.

Lemma in_order_sound times :
  in_order times = true -> forall n, 0 <= Q2R (nth (S n) times 0%Q) <= Q2R (nth n times 0%Q).
Proof.
  pose proof RMicromega.Q2R_0. induction times as [|t later IH]; [intros _ [|n]; simpl; lra|].
  intros [first%Qle_bool_iff%Qle_Rle rest]%andb_true_iff [|n]; [|now apply IH].
  specialize (IH rest 0%nat). destruct later; simpl in *; lra.
Qed.

(** What the checker accepts is true. *)
Theorem check_prophet_sound precisions k lower upper times :
  check_prophet precisions k lower upper times = true -> encloses_prophet k (Q2R lower) (Q2R upper).
Proof.
  induction precisions as [|bits finer IH]; cbn [check_prophet]; [discriminate|].
  destruct (_ && _) eqn:passes; [intros _; clear IH | exact IH].
  apply andb_true_iff in passes as [[->%Nat.eqb_eq ordered]%andb_true_iff passes].
  pose proof (in_order_sound _ ordered) as order. set (time := fun n => Q2R (nth n times 0%Q)).
  apply (costs_enclose (length times) time).
  - apply order.
  - unfold time. rewrite nth_overflow by lia. apply RMicromega.Q2R_0.
  - intros n. specialize (order n). unfold time. lra.
  - intros n index. refine (costs_fit_sound _ _ _ _ time _ 0 _ _ _ _ _ _ _ _ passes n _).
    + apply order.
    + right. now destruct times.
    + intros j. unfold time. f_equal. clear. revert j.
      induction times as [|t later IH]; intros [|j]; simpl; try easy; [now destruct j | apply IH].
    + repeat constructor; apply Facts.zero_correct.
    + apply Facts.zero_correct.
    + rewrite length_joined. simpl. lia.
Qed.
