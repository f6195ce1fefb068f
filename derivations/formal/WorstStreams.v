(** * The worst buyers

    Given runs of coins, we build buyers from the last to the first. A long shot comes last. Before
    it come the runs, and each offers just what one particular unit is then worth to the best
    policy. Sure buyers come first. The surplus of [Outcome] then moves exactly as the walker of
    [Streams], so no policy beats the ratio of any streams. *)

From Ocrs Require Export Outcome Streams.

Section Worst.
  Variables (last : nat) (c : R).
  Notation k := (S last).
  Hypothesis positive : 0 < c.

  (** A bound on [c] times the best policy less the prophet, when both may use copies of [v]. *)
  Definition advantage (v : R) (bs : list buyer) : R :=
    c * (online bs k + sum_below k (surplus v bs)) - hindsight k v [] bs.

  (** The offers are at least [v], the surplus is [u], and at least as many come as under [F]. *)
  Record built (v : R) (u F : sequence) (bs : list buyer) : Prop := {
    built_floor : 0 <= v;
    built_offers : all_offer (Rle v) bs;
    built_surplus : surplus v bs = u;
    built_turnout : forall x, turnout bs x <= F x }.

  (** A buyer who offers just [v] moves the surplus by a coin, and leaves the advantage as it is. *)
  Lemma one_buyer_in_front {v u F bs} p :
    0 <= p <= 1 -> built v u F bs ->
    built v (coin p u) (coin p F) ([(p, v)] :: bs) /\ advantage v ([(p, v)] :: bs) = advantage v bs.
  Proof.
    intros chance [sign ok <- fewer]. pose proof (marginal_falling ok) as down.
    assert (comes : mass [(p, v)] = p) by (cbn; ring).
    assert (moved : surplus v ([(p, v)] :: bs) = coin p (surplus v bs)).
    { extensionality x. unfold surplus at 1. rewrite marginal_step, comes by exact down.
      specialize (down (pred x)). unfold coin, surplus, held. destruct x; simpl in *; cases. }
    split; [split|]; [easy | | easy | |].
    - constructor; [split; [lra|] | exact ok]. constructor; [simpl; lra | constructor].
    - cbn [turnout]. rewrite comes. now apply coin_le.
    - unfold advantage. rewrite moved, sum_coin, online_cons.
      assert (added : extends [] p v [(p, v)]) by (intros f; simpl; ring).
      generalize (hindsight_extended k [] bs [] added). cbn [app hindsight mass mean]. lra.
  Qed.

  Lemma run_in_front p n : forall {v u F bs},
    0 <= p <= 1 -> built v u F bs ->
    exists more, built v (coins p n u) (coins p n F) more /\ advantage v more = advantage v bs.
  Proof.
    induction n as [|n IH]; intros v u F bs chance ok; [now exists bs|].
    destruct (one_buyer_in_front p chance ok) as [longer <-]. exact (IH _ _ _ _ chance longer).
  Qed.

  (** Lowering the offers to the value of unit [i + 1] stops the walker at [i]. *)
  Lemma offers_lowered {v u F bs} i :
    built v u F bs -> zero_below i u ->
    built (v - u i) (trim i u) F bs
      /\ advantage (v - u i) bs <= advantage v bs - u i * saved k c i (sum_below k F).
  Proof.
    intros [sign ok same fewer] none. pose proof (surplus_rising v ok) as up. rewrite same in up.
    assert (drop : 0 <= u i <= v).
    { rewrite <- same. pose proof (marginal_nonneg i ok). unfold surplus. cases. }
    assert (trimmed : surplus (v - u i) bs = trim i u).
    { extensionality x. unfold trim. rewrite <- (equal_f same x). unfold surplus. cases. }
    split; [split; [lra | apply (all_offer_weaken _ ok); intros; lra | easy ..]|].
    assert (lost : forall m, sum_below m (trim i u) = sum_below m u - u i * INR (m - i)).
    { induction m as [|m IH]; [simpl; ring|]. cbn [sum_below]. rewrite IH, (trim_is i m up).
      destruct (Nat.ltb_spec m i).
      - rewrite (none m) by easy. replace (S m - i)%nat with (m - i)%nat by lia. ring.
      - rewrite Nat.sub_succ_l, S_INR by easy. ring. }
    unfold advantage, saved.
    rewrite trimmed, same, lost, (hindsight_lowered k (v := v) (low := v - u i))
      by (lra || easy).
    pose proof (sum_le k _ _ (fun x _ => fewer x)). nra.
  Qed.

  (** After [k] sure buyers no unit is left unused, so the copies of [v] are not needed. *)
  Lemma sure_buyers_in_front {v u F bs} :
    built v u F bs ->
    exists whole, all_offer (Rle 0) whole
      /\ c * online whole k - hindsight k 0 [] whole <= advantage v bs.
  Proof.
    intros start. destruct (run_in_front 1 k ltac:(lra) start) as (whole & [sign ok _ fewer] & <-).
    exists whole. split; [apply (all_offer_weaken _ ok); intros; lra|].
    assert (full : forall n, zero_below n (coins 1 n F)).
    { induction n as [|n IH]; [easy|]. rewrite coins_last, coin_1.
      intros [|x] small; [easy | apply IH; lia]. }
    pose proof (sum_le k _ _ (fun x _ => fewer x)) as unused.
    rewrite (sum_zero _ _ (full k)) in unused.
    pose proof (sum_le k (fun _ => 0) (surplus v whole) (fun x _ => Rmax_l _ _)) as spare.
    rewrite sum_const in spare. unfold advantage. rewrite (hindsight_lowered k sign ok). nra.
  Qed.

  Lemma streams_in_front h counts : forall i v u F bs,
    0 <= h <= 1 -> built v u F bs -> zero_below i u ->
    exists whole, all_offer (Rle 0) whole /\ c * online whole k - hindsight k 0 [] whole
      <= advantage v bs - stopped k (saved k c) i u F (map (coins h) counts).
  Proof.
    induction counts as [|count later IH]; intros i v u F bs chance ok none; cbn [map stopped].
    { rewrite Rminus_0_r. exact (sure_buyers_in_front ok). }
    destruct (run_in_front h count chance ok) as (more & longer & <-).
    apply (coins_keep (zero_below i) h (fun u => coin_zero_below h) count) in none.
    destruct (offers_lowered i longer none) as [lowered paid].
    destruct (IH (S i) _ _ _ _ chance lowered) as (whole & fair & bound).
    - apply trim_zero_below. destruct longer as [_ offers <- _]. exact (surplus_rising v offers).
    - exists whole. split; [exact fair | lra].
  Qed.

  (** The long shot is worth 1 to the first unit and nothing to the others. So the walker starts at
      1. *)
  Lemma long_shot h :
    0 < h <= 1 -> let bs := [[(h, / h)]] in
    built 1 (bump ones) ones bs /\ advantage 1 bs = c * INR k - INR k - 1 + h.
  Proof.
    intros chance bs. assert (mean_one : h * / h = 1) by (field; lra).
    assert (rich : 1 <= / h) by nra.
    assert (earns : forall x, online bs (S x) = 1) by (intros x; simpl; cases).
    assert (start : surplus 1 bs = bump ones).
    { extensionality x. unfold surplus, marginal, ones. destruct x; rewrite !earns; simpl; cases. }
    split; [split; [lra | | easy|]|].
    - constructor; [split; [cbn; lra|] | constructor]. constructor; [simpl; lra | constructor].
    - intros x. unfold bs, turnout, coin, mass, ones. destruct x; simpl; lra.
    - unfold advantage. rewrite earns, start, <- coin_1, sum_coin. unfold ones. rewrite sum_const.
      cbn -[INR]. rewrite S_INR. cases.
  Qed.

  Lemma count_for h gap : 0 < h -> 0 <= gap -> exists count, gap - h <= INR count * h <= gap.
  Proof.
    intros small sign. destruct (large_count (gap / h)) as [n large].
    assert (past : gap <= INR n * h) by (replace gap with (gap / h * h) by (field; lra); nra).
    clear large. induction n as [|n IH]; [exists 0%nat; simpl in *; lra|]. rewrite S_INR in past.
    destruct (Rle_dec gap (INR n * h)); [auto | exists n; lra].
  Qed.

  (** Build those buyers with coins of chance [h], and let [h] tend to 0. *)
  Theorem streams_limit_every_policy gaps :
    rivals_prophet (eq 1) (/ c) (INR k) -> Forall (Rle 0) gaps -> affords k c gaps.
  Proof.
    rewrite rivals_iff. intros rivals signs.
    assert (longest : exists longest, 0 <= longest /\ Forall (fun gap => 0 <= gap <= longest) gaps).
    { induction signs as [|gap later sign _ (longest & long & each)];
        [exists 0; split; [lra | constructor]|].
      exists (gap + longest). split; [lra|]. constructor; [lra|]. revert each. apply Forall_impl.
      intros. lra. }
    destruct longest as (longest & long & each).
    destruct (savings_near k c longest (length gaps) ltac:(lra) long) as (factor & sign & near).
    apply (le_up_to_small (factor + 1)). intros h small.
    assert (matched : exists counts, Forall2 (stands_in h longest) counts gaps).
    { clear - each small. induction each as [|gap later range _ [counts IH]]; [now exists []|].
      destruct (count_for h gap) as [count close]; [lra ..|].
      exists (count :: counts). constructor; [unfold stands_in; lra | exact IH]. }
    destruct matched as [counts matched], (long_shot h small) as [start value].
    specialize (near h counts gaps ltac:(lra) eq_refl matched).
    destruct (streams_in_front h counts 1 _ _ _ _ ltac:(lra) start)
      as (whole & wins%rivals & bound).
    { intros [|x] below; [easy | lia]. }
    apply (Rmult_le_compat_l c) in wins; [|lra]. rewrite <- Rmult_assoc, Rinv_r in wins by lra.
    unfold coin_saving in near. lra.
  Qed.
End Worst.
