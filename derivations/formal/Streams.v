(** * Streams, as a way to play the game of stopping

    A walker starts at 1 and makes some _moves_, each of which adds a random number to it. After
    move number [i] it is stopped if it stands at [i]. The moves are Poisson numbers in
    [Statements], and runs of coins in an actual list of buyers. [stopped] is the mean payment at
    the stop, for either kind. It gives [streams_ratio], and the two kinds differ little. *)

From Ocrs Require Export Flow Spare.

Section Stopped.
  Variable k : nat.

  (** The walker has the distribution function [u]. A second one, with [F], makes moves of the same
      kind. The payment depends on the place, and on the units that the second leaves unused. *)
  Fixpoint stopped (pay : nat -> R -> R) (i : nat) (u F : sequence)
      (moves : list (sequence -> sequence)) : R :=
    match moves with
    | [] => 0
    | move :: later =>
        move u i * pay i (sum_below k (move F)) + stopped pay (S i) (trim i (move u)) (move F) later
    end.

  (** The payment of [StoppingGame]. *)
  Definition saved (c : R) (i : nat) (unused : R) : R := c * INR (k - i) - unused.

  Definition poisson_saving (c : R) (gaps : list R) : R :=
    stopped (saved c) 1 (bump ones) ones (map flow gaps).

  Definition coin_saving (c h : R) (counts : list nat) : R :=
    stopped (saved c) 1 (bump ones) ones (map (coins h) counts).

  (** On these streams the prophet earns at most [c] times what the best policy does. *)
  Definition affords (c : R) (gaps : list R) : Prop :=
    poisson_saving c gaps <= c * INR k - INR k - 1.

  Lemma stopped_range pay gaps : forall i u F bound,
    (forall i unused, 0 <= unused <= INR k -> 0 <= pay i unused <= INR k) ->
    Forall (Rle 0) gaps -> up_to bound u -> up_to 1 F ->
    0 <= stopped pay i u F (map flow gaps) <= bound * INR k.
  Proof.
    induction gaps as [|gap later IH]; intros i u F bound limited signs range law; simpl.
    { pose proof (range 0%nat). pose proof (pos_INR k). nra. }
    apply Forall_cons_iff in signs as [sign rest].
    apply (flow_up_to gap sign) in range, law.
    specialize (IH (S i) _ _ _ limited rest (trim_up_to i range) law).
    pose proof (sum_between k _ 0 1 law). specialize (range i).
    specialize (limited i (sum_below k (flow gap F)) ltac:(lra)). nra.
  Qed.

  (** ** The two kinds of move differ little *)

  (** So many coins of chance [h] stand in for a Poisson number of that mean. *)
  Definition stands_in (h longest : R) (count : nat) (gap : R) : Prop :=
    0 <= gap /\ INR count * h <= longest /\ - h <= INR count * h - gap <= h.

  Lemma saved_near c i gap a b F G :
    0 <= c -> - gap <= a - b <= gap -> 0 <= a <= 1 -> within gap F G -> up_to 1 G ->
    - ((c + 2) * INR k * gap) <= a * saved c i (sum_below k F) - b * saved c i (sum_below k G)
    <= (c + 2) * INR k * gap.
  Proof.
    intros sign close chance laws range. pose proof (sum_between k G 0 1 range).
    pose proof (sum_between k _ _ _ laws) as unused.
    rewrite (sum_same k _ (fun x => 1 * F x + -1 * G x)), sum_linear in unused by (intros; ring).
    pose proof (pos_INR (k - i)). pose proof (le_INR (k - i) k ltac:(lia)).
    assert (payment : - ((c + 1) * INR k) <= saved c i (sum_below k G) <= (c + 1) * INR k)
      by (unfold saved; nra).
    assert (- (gap * ((c + 1) * INR k)) <= (a - b) * saved c i (sum_below k G)
      <= gap * ((c + 1) * INR k)) by nra.
    assert (- (INR k * gap) <= a * (sum_below k F - sum_below k G) <= INR k * gap) by nra.
    unfold saved in *. lra.
  Qed.

  (** Each move adds one error, and each stop at most doubles what there is. *)
  Lemma stopped_near c h longest counts gaps :
    0 <= c -> 0 <= h <= 1 -> Forall2 (stands_in h longest) counts gaps ->
    forall i error u v F G, (2 * longest + 1) * h <= error ->
    up_to 1 u -> up_to 1 v -> up_to 1 G -> within error u v -> within error F G ->
    let most := (c + 2) * INR k * error * (4 ^ length gaps - 1) in
    - most <= stopped (saved c) i u F (map (coins h) counts)
              - stopped (saved c) i v G (map flow gaps) <= most.
  Proof.
    intros sign chance. induction 1 as [|count gap counts gaps (positive & short & near) _ IH];
      intros i error u v F G small range_u range_v range_G close laws; [simpl; lra|].
    (* The move at most doubles the error. *)
    assert (moved : forall a b, up_to 1 b -> within error a b ->
      within (2 * error) (coins h count a) (flow gap b)).
    { intros a b range before x.
      pose proof (coins_near_flow h count gap error h chance positive range before near x). nra. }
    apply moved in close, laws; [|easy ..]. apply (flow_up_to gap positive) in range_v, range_G.
    apply (coins_keep (up_to 1) h (fun u => coin_up_to h chance) count) in range_u.
    pose proof (saved_near c i _ _ _ _ _ sign (close i) (range_u i) laws range_G) as here.
    (* So does the stop. *)
    assert (trimmed : forall w, up_to 1 w -> up_to 1 (trim i w)).
    { intros w range x. pose proof (trim_up_to i range x). pose proof (range i). lra. }
    assert (sizeable : 0 <= error) by (specialize (close i); lra).
    assert (still_close : within (4 * error) (trim i (coins h count u)) (trim i (flow gap v))).
    { intros x. pose proof (close x). pose proof (close i). unfold trim. cases. }
    specialize (IH (S i) (4 * error) _ _ (coins h count F) _ ltac:(lra) (trimmed _ range_u)
      (trimmed _ range_v) range_G still_close ltac:(intros x; specialize (laws x); lra)).
    assert (0 <= (c + 2) * INR k * error)
      by (pose proof (pos_INR k); repeat apply Rmult_le_pos; lra).
    simpl in *. lra.
  Qed.

  (** So the two savings differ by a multiple of [h]. *)
  Theorem savings_near c longest length_is :
    0 <= c -> 0 <= longest -> exists factor, 0 <= factor /\ forall h counts gaps,
    0 <= h <= 1 -> length gaps = length_is -> Forall2 (stands_in h longest) counts gaps ->
    - (factor * h) <= coin_saving c h counts - poisson_saving c gaps <= factor * h.
  Proof.
    intros sign long. exists ((c + 2) * INR k * (2 * longest + 1) * (4 ^ length_is - 1)). split.
    { pose proof (pos_INR k). pose proof (pow_R1_Rle 4 length_is). repeat apply Rmult_le_pos; lra. }
    intros h counts gaps chance <- matched. pose proof (bump_up_to ones_up_to) as start.
    assert (same : forall u, within ((2 * longest + 1) * h) u u) by (intros u x; nra).
    pose proof (stopped_near c h longest counts gaps sign chance matched 1 _ _ _ _ _
      (Rle_refl _) start start ones_up_to (same _) (same ones)) as near.
    unfold coin_saving, poisson_saving. simpl in near. lra.
  Qed.

  (** ** The definitions of [Statements] *)

  Lemma poisson_mass_is t n : poisson_mass t n = poisson t n.
  Proof.
    unfold poisson_mass. induction n as [|n IH]; [simpl; field|]. cbn [poisson pow].
    rewrite <- IH, fact_simpl, mult_INR. field. split; [now apply not_0_INR | apply INR_fact_neq_0].
  Qed.

  Lemma flow_as_sum t u n : sum_f_R0 (fun m => u m * poisson_mass t (n - m)) n = flow t u n.
  Proof.
    revert u. induction n as [|n IH]; intros u; rewrite flow_first.
    - cbn [sum_f_R0 bump Nat.sub]. rewrite poisson_mass_is. ring.
    - rewrite decomp_sum by lia. cbn [pred bump Nat.sub]. now rewrite <- IH, poisson_mass_is.
  Qed.

  Lemma left_unused_is rates : left_unused k rates = sum_below k (flow (total rates) ones).
  Proof.
    unfold left_unused. fold (total rates). set (t := total rates).
    enough (general : forall a m, sum_f_R0 (fun n => (a - INR n) * poisson_mass t n) m
              = (a - INR m) * flow t ones m + sum_below m (flow t ones)) by (rewrite general; ring).
    intros a m. induction m as [|m IH]; cbn [sum_f_R0 sum_below]; rewrite poisson_mass_is.
    - cbn. unfold ones. ring.
    - rewrite IH, (flow_first t ones (S m)), S_INR. cbn [bump]. unfold ones. ring.
  Qed.

  Lemma kept_up_cons rate earlier n :
    kept_up (rate :: earlier) n
    = if (n <? S (length earlier))%nat then 0 else flow rate (kept_up earlier) n.
  Proof. now rewrite <- flow_as_sum. Qed.

  Lemma kept_up_zero_below rates : zero_below (length rates) (kept_up rates).
  Proof.
    destruct rates; intros n small; [easy|]. rewrite kept_up_cons. simpl in small.
    now compare_counts.
  Qed.

  Lemma kept_up_nonneg {rates} : Forall (Rle 0) rates -> forall n, 0 <= kept_up rates n.
  Proof.
    induction 1 as [|rate earlier sign _ IH]; intros n; [simpl; destruct (n =? 0)%nat; lra|].
    rewrite kept_up_cons. compare_counts; [lra | now apply flow_nonneg].
  Qed.

  (** The distribution function of the walker, which is the count of [kept_up] plus 1. *)
  Definition kept (rates : list R) : sequence := fun x => sum_below x (kept_up rates).

  Lemma kept_cons rate earlier :
    Forall (Rle 0) (rate :: earlier) ->
    let i := S (length earlier) in
    flow rate (kept earlier) i = kept_up earlier (length earlier) * exp (- rate)
    /\ trim i (flow rate (kept earlier)) = kept (rate :: earlier).
  Proof.
    intros [sign signs]%Forall_cons_iff i. pose proof (kept_up_zero_below earlier) as none. split.
    - unfold kept, i. rewrite flow_sums. cbn [sum_below].
      rewrite (sum_zero _ _ (flow_zero_below rate none)), (flow_lowest _ _ _ none). ring.
    - extensionality x. rewrite trim_is.
      2: { apply (flow_rising _ sign).
           intros [|y]; unfold kept; simpl; [|pose proof (kept_up_nonneg signs y)]; lra. }
      unfold kept. rewrite !flow_sums. induction x as [|x IH]; [easy|]. cbn [sum_below].
      rewrite <- IH, kept_up_cons. fold i. compare_counts; try ring.
      replace i with (S x) by lia. simpl. ring.
  Qed.

  (** [Statements] lists the rates from the last to the first. *)
  Lemma when_behind_is pay gaps :
    Forall (Rle 0) gaps ->
    when_behind (fun so_far => pay (length so_far) (left_unused k so_far)) (rev gaps)
    = stopped pay 1 (bump ones) ones (map flow gaps).
  Proof.
    intros signs. set (f := fun so_far => _).
    enough (general : forall earlier, Forall (Rle 0) earlier ->
      when_behind f (rev gaps ++ earlier) = when_behind f earlier
      + stopped pay (S (length earlier)) (kept earlier) (flow (total earlier) ones)
          (map flow gaps)).
    { rewrite <- (app_nil_r (rev gaps)), general by constructor. simpl. rewrite flow_0, Rplus_0_l.
      f_equal. extensionality x. unfold kept, ones.
      induction x as [|[|x] IH];
        [easy | simpl; ring | cbn [sum_below] in *; rewrite IH; simpl; ring]. }
    induction signs as [|gap later sign _ IH]; intros earlier before; [simpl; ring|].
    pose proof (Forall_cons gap sign before) as longer.
    destruct (kept_cons _ _ longer) as [here rest].
    cbn [rev map stopped]. rewrite <- app_assoc, here, rest, flow_twice, (Rplus_comm _ gap) by easy.
    cbn [app]. rewrite (IH _ longer). cbn [when_behind]. unfold f at 2. rewrite left_unused_is.
    simpl. ring.
  Qed.

  Lemma when_behind_saved c rates :
    (length rates <= k)%nat ->
    when_behind (fun so_far => saved c (length so_far) (left_unused k so_far)) rates
    = c * when_behind (fun so_far =>
      INR k - INR (length so_far)) rates - when_behind (left_unused k) rates.
  Proof.
    induction rates as [|rate earlier IH]; intros few; cbn [when_behind]; [ring|].
    rewrite IH by (simpl in few; lia). unfold saved. rewrite minus_INR by exact few. ring.
  Qed.

  (** The ratio of [Statements] is at least [1/c] exactly when the streams are afforded. *)
  Theorem streams_ratio_is gaps :
    (length gaps <= k)%nat -> Forall (Rle 0) gaps ->
    0 <= streams_ratio k (rev gaps)
    /\ forall c, 0 < c -> (/ c <= streams_ratio k (rev gaps) <-> affords c gaps).
  Proof.
    intros few signs.
    assert (short : (length (rev gaps) <= k)%nat).
    { replace (length (rev gaps)) with (length gaps); [easy|]. clear.
      induction gaps; simpl; rewrite ?length_joined; simpl; lia. }
    pose proof (fun c => when_behind_saved c _ short) as split_up.
    (* At most one stop happens, so neither loss is above k. *)
    assert (range :
      forall pay, (forall i unused, 0 <= unused <= INR k -> 0 <= pay i unused <= INR k) ->
              0 <= when_behind (fun l => pay (length l) (left_unused k l)) (rev gaps) <= 1 * INR k).
    { intros pay limited. rewrite when_behind_is by easy.
      apply stopped_range; auto using bump_up_to, ones_up_to. }
    pose proof (range (fun _ unused => unused) ltac:(easy)) as prophet_loses.
    assert (policy_loses : when_behind (fun l => INR k - INR (length l)) (rev gaps) <= INR k).
    { assert (limited := range (fun i _ => INR (k - i))). cbv beta in limited.
      replace (when_behind _ _) with (when_behind (fun l => INR (k - length l)) (rev gaps)).
      - rewrite <- (Rmult_1_l (INR k)). apply limited. intros.
        split; [apply pos_INR | apply le_INR; lia].
      - revert short. generalize (rev gaps). induction l as [|rate l IH]; intros short; [easy|].
        cbn [when_behind]. rewrite IH, minus_INR; simpl in *; [easy | lia ..]. }
    change (fun l => left_unused k l) with (left_unused k) in prophet_loses. unfold streams_ratio.
    (* So the denominator is positive, and may be cleared. *)
    set (ratio := _ / _). set (lost := when_behind (left_unused k) _) in *.
    assert (cleared : ratio * (INR k + 1 - lost)
              = INR k - when_behind (fun l => INR k - INR (length l)) (rev gaps)) by (unfold ratio;
                field; lra).
    split; [nra|]. intros c positive. unfold affords, poisson_saving.
    rewrite <- when_behind_is, split_up by easy. assert (c * / c = 1) by (field; lra).
    transitivity (1 <= c * ratio); [split; nra|].
    apply (f_equal (Rmult c)) in cleared. split; nra.
  Qed.
End Stopped.
