(** * The best ratio against the prophet, for every k

    [Potential] proves a prophet inequality from one fact: that little can be saved in the game of
    stopping. A walker never falls, so its best strategy is to play some streams. Hence that fact
    follows if no streams are too hard. [WorstStreams] has the converse. *)

From Ocrs Require Export Potential WorstStreams.

Section Strategies.
  Variables (last : nat) (h c : R).
  Notation k := (S last).
  Hypotheses (step : 0 < h <= 1) (positive : 0 < c).

  Lemma stops_or_goes_on n F i :
    coin_sum F -> (i < k)%nat -> sum_below k (coins h n F) <= c ->
    saving last h c n F i <= stop_now last c F i
    \/ exists fewer, n = S fewer /\ forall x, (i <= x)%nat ->
       saving last h c n F x = ahead h (saving last h c fewer (coin h F)) x.
  Proof.
    intros law small little. destruct n as [|n].
    - left. unfold stop_now. pose proof (le_INR 1 (k - i) ltac:(lia)). cbn [saving coins] in *.
      change (INR 1) with 1 in *. nra.
    - destruct (Rle_dec (stop_now last c F i) (ahead h (saving last h c n (coin h F)) i))
        as [wait | stop].
      + right. exists n. split; [easy|]. intros x above.
        now apply (goes_on_above last h c step positive n F i).
      + left. cbn [saving]. cases.
  Qed.

  (** If the best strategy stops at the lowest place, a stream ends. If not, it gets one more coin.
      *)
  Lemma best_strategy_is_streams n : forall left i u F,
    (i + left = k)%nat -> rising u -> zero_below i u -> coin_sum F ->
      sum_below k (coins h n F) <= c ->
    exists counts, length counts = left /\ Forall (fun count => (count <= n)%nat) counts
    /\ pairing k u (saving last h c n F) <= stopped k (saved k c) i u F (map (coins h) counts).
  Proof.
    induction n as [n earlier] using lt_wf_ind.
    induction left as [|left IH]; intros i u F places up none law little.
    { exists []. repeat split; [constructor|]. rewrite pairing_nothing; [simpl; lra|].
      now replace k with i by lia. }
    destruct (stops_or_goes_on n F i law ltac:(lia) little) as [stops | (fewer & -> & goes_on)].
    - destruct (IH (S i) (trim i u) F) as (counts & size & short & bound);
        auto using trim_rising, trim_zero_below; [lia|].
      exists (0%nat :: counts). split; [simpl; lia|]. split; [constructor; [lia | easy]|].
      rewrite (pairing_trim k i u _ up none), (saving_zero_from last h c step n law k) by lia.
      pose proof (rising_nonneg up i). cbn [map stopped coins]. unfold saved at 1.
      unfold stop_now in stops. nra.
    - assert (chance : 0 <= h <= 1) by lra. pose proof (one_more_coin h F chance law) as later.
      destruct (earlier fewer ltac:(lia) (S left) i (coin h u) (coin h F))
        as ([|count counts] & size & short & bound); auto using coin_rising, coin_zero_below;
          [easy|].
      exists (S count :: counts). split; [exact size|]. split.
      + apply Forall_cons_iff in short as [first rest]. constructor; [lia|].
        revert rest. apply Forall_impl. lia.
      + rewrite (pairing_eq_right k i u _ _ none goes_on), <- pairing_coin
          by now apply saving_zero_from. exact bound.
  Qed.

  (** If no runs of coins save much, then no strategy does. *)
  Lemma saving_is_small n slack :
    0 <= slack -> long_enough last h c n ones ->
    (forall counts, length counts = last -> Forall (fun count => (count <= S n)%nat) counts ->
       coin_saving k c h counts <= c * INR k - INR k - 1 + slack) ->
    saving last h c (S n) ones 0%nat <= c * INR k - INR k + slack.
  Proof.
    intros sign long streams. assert (chance : 0 <= h <= 1) by lra.
    destruct (best_strategy_is_streams (S n) last 1 (bump ones) ones)
      as (counts & size & short & bound);
      auto using bump_rising, ones_rising, no_coins.
    - intros [|x] below; [easy | lia].
    - rewrite coins_last, sum_coin. unfold long_enough in long.
      pose proof (coins_keep (up_to 1) h (fun u => coin_up_to h chance) n _ ones_up_to last). nra.
    - pose proof (saving_zero_from last h c step (S n) no_coins) as none.
      rewrite (pairing_bump _ _ none), (pairing_ones _ (ahead_zero_from 1 none)) in bound.
      specialize (streams counts size short). unfold coin_saving, ahead in *.
      generalize (saving_at_the_start last h c step positive n long). cases.
  Qed.
End Strategies.

Lemma offers_are_bounded {bs} :
  all_offer (Rle 0) bs -> exists bound, 0 <= bound /\ all_offer (fun r => 0 <= r <= bound) bs.
Proof.
  intros [totals each]%all_offer_in.
  assert (largest : exists bound, 0 <= bound /\ forall o, In o (concat bs) -> snd o <= bound).
  { clear. induction (concat bs) as [|a l (bound & sign & most)]; [exists 0; split; [lra | easy]|].
    exists (Rmax (snd a) bound). split; [|intros o [<- | later%most]]; cases. }
  destruct largest as (bound & sign & most). exists bound. split; [exact sign|].
  apply all_offer_in. split; [exact totals|]. intros o inside.
  specialize (each o inside). specialize (most o inside). lra.
Qed.

(** The game lasts a fixed time, in steps [h] that tend to 0. Every error is a multiple of [h]. *)
Theorem streams_are_worst last c :
  0 < c -> (forall gaps, length gaps = last -> Forall (Rlt 0) gaps -> affords (S last) c gaps) ->
  rivals_prophet (eq 1) (/ c) (INR (S last)).
Proof.
  intros positive streams. apply rivals_iff. intros bs (bound & sign & ok)%offers_are_bounded.
  apply (Rmult_le_reg_l c _ _ positive). rewrite <- Rmult_assoc, Rinv_r, Rmult_1_l by lra.
  (* After this long, the second walker has left almost nothing unused. *)
  set (time := 4 * 2 ^ S last / c).
  assert (lasts : c * time = 4 * 2 ^ S last) by (unfold time; field; lra).
  assert (long : 0 <= time) by (pose proof (pow_le 2 (S last)); nra).
  destruct (savings_near (S last) c (time + 2) last) as (factor & large & near); [lra ..|].
  apply (le_up_to_small (bound * (factor + 2 * chances_of bs))). intros h step.
  destruct (count_for h (time + h)) as [n steps]; [lra ..|].
  assert (enough : forall F, coin_sum F -> long_enough last h c n F)
    by (intros F; apply long_enough_when; nra).
  replace (bound * _ * h) with (bound * (factor * h + 2 * h * chances_of bs)) by ring.
  apply (prophet_is_covered last n); auto; [nra|].
  apply saving_is_small; auto using no_coins; [nra|]. intros counts size short.
  (* One more coin's worth makes each rate positive. *)
  set (gaps := map (fun count => INR count * h + h) counts).
  assert (matched : Forall2 (stands_in h (time + 2)) counts gaps /\ Forall (Rlt 0) gaps).
  { clear size. induction short as [|count later few%le_INR _ [rest signs]]; [split; constructor|].
    rewrite S_INR in few. pose proof (pos_INR count).
    split; constructor; try easy; unfold stands_in; nra. }
  assert (length_is : length gaps = last) by (unfold gaps; now rewrite length_mapped).
  specialize (near h counts gaps ltac:(lra) length_is (proj1 matched)).
  specialize (streams gaps length_is (proj2 matched)). unfold affords in streams. lra.
Qed.

(** The two directions together, in the words of [Statements]. *)
Theorem streams_give_the_ratio : k_units.
Proof.
  intros [|last] theta some; [lia|].
  assert (reversed : forall l : list R, length (rev l) = length l)
    by (induction l; simpl; rewrite ?length_joined; simpl; lia).
  assert (weakly : forall l, Forall (Rlt 0) l -> Forall (Rle 0) l)
    by (apply Forall_impl; intros; lra).
  split.
  - intros rivals rates size signs%Forall_rev%weakly. rewrite <- (rev_involutive rates).
    destruct (streams_ratio_is (S last) (rev rates)) as [sign same];
      [rewrite reversed; lia | easy|].
    destruct (Rle_dec theta 0) as [low | high%Rnot_le_lt%Rinv_0_lt_compat]; [lra|].
    rewrite <- (Rinv_inv theta) in rivals |- *. now apply same, streams_limit_every_policy.
  - intros streams. destruct (Rle_dec theta 0) as [low | high%Rnot_le_lt%Rinv_0_lt_compat].
    { now apply rivals_at_zero. }
    rewrite <- (Rinv_inv theta). apply (streams_are_worst _ _ high). intros gaps size signs.
    apply streams_ratio_is; [lia | auto | easy|]. rewrite Rinv_inv.
    apply streams; [rewrite reversed; lia | now apply Forall_rev].
Qed.
