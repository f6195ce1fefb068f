(** * From the LP to the prophet (Section 2)

    A guarantee against the LP is one against the prophet, at any load. Any price for capacity
    bounds the prophet. Keeping the densest outcomes, up to the capacity, gives an admissible
    input that offers that bound. And lowering chances never raises the best policy's reward. *)

From Ocrs Require Export Duality Knapsack.

Definition margin (price : R) (item : R * R) : R := Rmax 0 (fst item - price * snd item).

(** Charging a price for the room can only raise the best choice's reward. *)
Lemma best_priced price items room :
  0 <= price -> 0 <= room -> best room items <= price * room + total (map (margin price) items).
Proof.
  intros sign. revert room.
  induction items as [|[reward size] items IH]; intros room space; simpl; [nra|].
  pose proof (IH room space). pose proof (IH (room - size)). unfold margin at 1. simpl.
  split_cases; lra.
Qed.

(** So the price of the capacity, plus the mean margins, bounds the prophet. *)
Lemma prophet_priced {allowed qs} price r t came capacity :
  lawful allowed qs -> 0 <= price -> 0 <= capacity ->
  prophet r t came capacity qs
  <= price * capacity + total (map (margin price) came) + mean (offers r t qs) (margin price).
Proof.
  intros ok sign space. revert t came. induction qs as [|q later IH]; intros t came.
  - pose proof (best_priced price came capacity sign space). simpl. lra.
  - destruct (lawful_cons ok) as (range & comes & rest). rewrite prophet_cons, mean_offers.
    generalize (mean_le comes _ _ (fun o _ => IH rest (S t) ((r t (fst o), snd o) :: came))).
    cbn [map total fold_right]. fold (total (map (margin price) came)). linear.
    pose proof (IH rest (S t) came). nra.
Qed.

(** The fractional knapsack: some shares of the items fit, and earn the bound at some price. *)
Lemma fractional_choice (items : law (R * R)) capacity :
  surely items (fun item => 0 <= fst item /\ 0 < snd item) -> 0 <= capacity ->
  exists (keep : R * R -> R) price, (forall item, 0 <= keep item <= 1) /\ 0 <= price
    /\ mean items (fun item => keep item * snd item) <= capacity
    /\ price * capacity + mean items (margin price)
      <= mean items (fun item => keep item * fst item).
Proof.
  intros sure space. destruct (Rle_dec (mean items snd) capacity) as [all_fit | crowded].
  { exists (fun _ => 1), 0. repeat split; linear; try lra.
    enough (mean items (margin 0) <= mean items fst) by lra.
    apply (mean_le sure). intros item [sign _]. unfold margin. cases. }
  (* Otherwise fill the capacity with the densest items. The price is the density at the threshold.
     *)
  set (density := fun item : R * R => fst item / snd item).
  set (weights := bind items (fun item => [(snd item, density item)])).
  assert (unfolds : forall f,
    mean weights f = mean items (fun item => f (density item) * snd item)).
  { intros f. unfold weights. rewrite mean_bind. apply mean_ext. intros. simpl. ring. }
  assert (positive : surely weights (fun _ => True)).
  { apply (surely_bind _ _ sure). intros item [_ size]. apply surely_one; [lra | easy]. }
  assert (fills : mean weights (cut (threshold weights capacity)) = capacity).
  { apply (threshold_takes _ positive). unfold mass. rewrite unfolds. linear. lra. }
  rewrite unfolds in fills. set (rule := threshold weights capacity) in *.
  assert (rate : forall item, 0 < snd item -> fst item = density item * snd item)
    by (intros; unfold density; field; lra).
  exists (fun item => cut rule (density item)), (fst rule). split; [intros; apply cut_range|].
  repeat split; [|lra|].
  - apply Rnot_lt_le. intros negative. rewrite (mean_eq sure _ snd) in fills; [lra|].
    intros item [sign size]. assert (0 <= density item) by (rewrite (rate item size) in sign; nra).
    unfold cut. cases.
  (* An item is kept only if it pays its price, and whole if it pays more. *)
  - rewrite <- fills at 1. rewrite <- mean_scale, <- mean_plus. apply (mean_le sure).
    intros item [_ size].
    unfold margin, cut. rewrite (rate item size). generalize (clamp_range (snd rule)).
    generalize (clamp (snd rule)).
    intros tie range. split_cases; try replace (density item) with (fst rule) by lra; nra.
Qed.

Section Thinning.
  Variables (r : rewards) (keep : R * R -> R).
  Hypothesis share : forall item, 0 <= keep item <= 1.

  Fixpoint thin_query (t i : nat) (q : query) : query :=
    match q with [] => [] | (p, size) :: rest =>
      (p * keep (r t i, size), size) :: thin_query t (S i) rest end.

  Fixpoint thin (t : nat) (qs : list query) : list query :=
    match qs with [] => [] | q :: later => thin_query t 0 q :: thin (S t) later end.

  Lemma mean_thin t q f :
    mean (outcomes (thin_query t 0 q)) f
      = mean (outcomes q) (fun o => keep (r t (fst o), snd o) * f o).
  Proof.
    unfold outcomes. generalize 0%nat.
    induction q as [|[p size] q IH]; intros i; simpl; [|rewrite IH]; ring.
  Qed.

  Lemma thin_lawful {allowed qs} t : lawful allowed qs -> lawful allowed (thin t qs).
  Proof.
    revert t. induction qs as [|q later IH]; intros t ok; [constructor|].
    destruct (lawful_cons ok) as (total & comes & rest). constructor; [split | now apply IH].
    - rewrite chance_mass. unfold mass in *. rewrite mean_thin. eapply Rle_trans; [|apply total].
      apply (mean_le comes). intros o _. pose proof (share (r t (fst o), snd o)). lra.
    - apply Forall_inv, proj2 in ok. clear - ok share. generalize 0%nat.
      induction ok as [|[p size] q [sign fit] _ IH]; intros i; constructor; [|apply IH].
      pose proof (share (r t i, size)). simpl in *. split; [nra | exact fit].
  Qed.

  Lemma thin_offers qs t f :
    mean (offers r t (thin t qs)) f = mean (offers r t qs) (fun item => keep item * f item).
  Proof.
    revert t. induction qs as [|q later IH]; intros t; [easy|]. cbn [thin].
    now rewrite !mean_offers, IH, mean_thin.
  Qed.

  (** A policy can always ignore an outcome, so thinning does not help it. *)
  Lemma thin_optimal {allowed qs} t room :
    lawful allowed qs -> optimal r t (thin t qs) room <= optimal r t qs room.
  Proof.
    intros ok. revert t room. induction qs as [|q later IH]; intros t room; [simpl; lra|].
    destruct (lawful_cons ok) as (total & comes & rest). cbn [thin optimal]. rewrite mean_thin.
    specialize (IH rest (S t)). set (low := optimal r (S t) (thin (S t) later)) in *.
    set (high := optimal r (S t) later) in *.
    enough (each : mean (outcomes q)
      (fun o => keep (r t (fst o), snd o) * gain low room (snd o) (r t (fst o)))
                   <= mean (outcomes q) (fun o => gain high room (snd o) (r t (fst o))
                     + (high room - low room)))
      by (rewrite mean_plus, mean_const in each; specialize (IH room); nra).
    apply (mean_le comes). intros o _. pose proof (share (r t (fst o), snd o)).
    pose proof (IH room). pose proof (IH (room - snd o)). unfold gain. cases.
  Qed.
End Thinning.

Lemma load_offers r t qs : load qs = mean (offers r t qs) snd.
Proof.
  revert t. induction qs as [|q later IH]; intros t; [easy|]. now rewrite mean_offers, <- IH.
Qed.

(** Run the scheme on the thinned input, whose LP value is at least the prophet's reward. *)
Theorem ocrs_rivals_prophet (allowed : R -> Prop) gamma capacity :
  (forall size, allowed size -> 0 < size) -> 0 <= gamma -> 0 <= capacity ->
  (forall qs, lawful allowed qs -> load qs <= capacity -> exists pi,
    achieves pi gamma capacity qs) ->
  rivals_prophet allowed gamma capacity.
Proof.
  intros positive sign space ocrs qs r ok paying.
  destruct (fractional_choice (offers r 0 qs) capacity) as
    (keep & price & share & cost & fit & dual); [|exact space|].
  { apply (surely_weaken _ (offers_lawful 0 ok paying)). intuition. }
  pose proof (thin_lawful r keep share 0 ok) as thinned.
  destruct (ocrs _ thinned) as [pi wins]; [now rewrite (load_offers r 0), thin_offers|].
  specialize (wins r paying). rewrite offered_mean, thin_offers in wins.
  destruct (optimal_is_earned r capacity ok) as [best_policy earns]. exists best_policy.
  rewrite earns.
  pose proof (optimal_bounds_every_policy pi r [] capacity thinned) as bounded.
  pose proof (thin_optimal r keep share 0 capacity ok) as less.
  pose proof (prophet_priced price r 0 [] capacity ok cost space) as priced.
  simpl in bounded, priced. nra.
Qed.

Lemma load_of_units {qs} :
  lawful (eq 1) qs -> load qs = total (map chance qs) /\ chances (map chance qs).
Proof.
  induction qs as [|q later IH]; intros ok; [split; constructor|].
  destruct (lawful_cons ok) as (range & comes & [same each]%IH). simpl. rewrite chance_mass, same.
  split; [f_equal; apply (mean_eq comes); now intros o [<- _] | now constructor].
Qed.

(** Both magicians are such schemes. *)
Theorem guarantees_hold_against_the_prophet : prophet_inequalities.
Proof.
  split.
  - intros k theta some known.
    (* We may take theta to be at least 0. *)
    assert (positive : possible k (Rmax 0 theta)).
    { apply Rmax_case; [|exact known]. apply possible_iff; [exact some | lra|]. intros ps ok _.
      apply (Rle_trans _ (INR k)); [|lra].
      apply (spare_under_curve 0 k ps (fun _ => INR)); try easy; intros; try (simpl; lra).
      unfold step. rewrite S_INR. simpl. cases. }
    apply possible_iff in positive; [|exact some | apply Rmax_l]. intros qs r ok paying.
    destruct (ocrs_rivals_prophet (eq 1) (Rmax 0 theta) (INR k))
      with (qs := qs) (r := r) as [pi wins];
      [intros; lra | apply Rmax_l | apply pos_INR | | exact ok | exact paying|].
    + intros thinned units fit. destruct (load_of_units units) as [same each].
      exists (magician k (Rmax 0 theta)).
      apply magician_achieves; [apply Rmax_l | exact units | apply positive; [exact each | lra]].
    + exists pi. pose proof (prophet_nonneg r 0 [] (INR k) ok). pose proof (Rmax_r 0 theta). nra.
  - apply ocrs_rivals_prophet; [tauto | left; apply knapsack_ratio_spec | lra|].
    intros qs ok fit. eexists. apply best_fit_achieves.
    split; [exact ok | now rewrite (offered_sizes ok)].
Qed.
