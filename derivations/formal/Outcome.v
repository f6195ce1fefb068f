(** * One more outcome

    Let every offer be at least [v]. This file says what happens to the prophet and to the best
    policy when a buyer gets one more outcome that offers just [v], and when [v] is lowered. *)

From Ocrs Require Export Buyers.

(** The distribution function of the number of buyers who come. *)
Fixpoint turnout (bs : list buyer) : sequence :=
  match bs with [] => ones | q :: later => coin (mass q) (turnout later) end.

Lemma turnout_coin_sum {P bs} : all_offer P bs -> coin_sum (turnout bs).
Proof. induction 1 as [|q bs ok%offers_only_surely _ IH]; now constructor. Qed.

Lemma turnout_middle front q back :
  turnout (front ++ q :: back) = coin (mass q) (turnout (front ++ back)).
Proof. induction front as [|b front IH]; simpl; [|rewrite IH, coin_commutes]; reflexivity. Qed.

(** [more] is the buyer [q] with one more outcome, of the chance [extra] and the offer [v]. *)
Definition extends (q : buyer) (extra v : R) (more : buyer) : Prop :=
  forall f, mean more f = mean q f + extra * f v.

Lemma extends_mass {q extra v more} : extends q extra v more -> mass more = mass q + extra.
Proof. intros added. unfold mass. rewrite added. ring. Qed.

(** ** The prophet *)

Lemma top_rises v came j : top v came j + v <= top v came (S j).
Proof.
  revert j. induction came as [|r rest IH]; intros j; [cbn [top]; rewrite S_INR; lra|].
  pose proof (IH j). pose proof (IH (pred j)). destruct j; cbn [top pred] in *; [|cases].
  rewrite top_0 in *. simpl INR. cases.
Qed.

Lemma hindsight_same k v bs : forall came other,
  (forall j, top v came j = top v other j) -> hindsight k v came bs = hindsight k v other bs.
Proof.
  induction bs as [|q later IH]; intros came other same; [apply same|]. simpl.
  rewrite (IH came other same). f_equal. apply mean_ext. intros r. apply IH.
  intros [|j]; simpl; now rewrite ?same.
Qed.

(** The prophet has copies of [v] already, so one more is worth nothing. *)
Theorem hindsight_extended k {q extra v more} front back came :
  extends q extra v more ->
  hindsight k v came (front ++ more :: back) = hindsight k v came (front ++ q :: back).
Proof.
  intros added. revert came. induction front as [|b front IH]; intros came; simpl.
  - rewrite (extends_mass added), added, (hindsight_same k v back (v :: came) came); [ring|].
    intros [|j]; [now rewrite !top_0|]. pose proof (top_rises v came j). simpl. cases.
  - rewrite IH. f_equal. apply mean_ext. intros r. apply IH.
Qed.

Lemma top_past_the_offers {v came} :
  Forall (Rle v) came -> forall j, (length came <= j)%nat -> top v came (S j) = top v came j + v.
Proof.
  induction 1 as [|r rest _ _ IH]; intros j large; [cbn [top]; rewrite S_INR; ring|].
  simpl in large. destruct j as [|j]; [lia|]. cbn [top]. rewrite (IH (S j)), (IH j) by lia. cases.
Qed.

Lemma top_lowered {v low came} j :
  low <= v -> Forall (Rle v) came ->
    top v came j = top low came j + (v - low) * INR (j - length came).
Proof.
  intros lower above. revert j. induction above as [|r rest rich above IH]; intros j.
  { cbn [top length]. rewrite Nat.sub_0_r. ring. }
  destruct j as [|j]; [simpl; ring|]. cbn [top length]. rewrite Nat.sub_succ.
  destruct (Nat.le_gt_cases (length rest) j) as [few | many].
  - rewrite !top_past_the_offers, (IH j); [cases | | easy ..].
    revert above. apply Forall_impl. intros. lra.
  - rewrite !IH. replace (S j - length rest)%nat with 0%nat by lia.
    replace (j - length rest)%nat with 0%nat by lia. simpl INR. cases.
Qed.

(** Lowering the floor costs the prophet the difference on each unit that no buyer takes. *)
Theorem hindsight_lowered k {v low bs} :
  low <= v -> all_offer (Rle v) bs ->
  hindsight k v [] bs = hindsight k low [] bs + (v - low) * sum_below k (turnout bs).
Proof.
  intros lower ok. rewrite <- (Nat.sub_0_r k) at 3. change 0%nat with (length (@nil R)).
  generalize (Forall_nil (Rle v)). generalize (@nil R).
  induction bs as [|q later IH]; intros came above; cbn [hindsight turnout].
  { unfold ones. rewrite sum_const, (top_lowered k lower above). ring. }
  destruct (all_offer_cons ok) as (_ & comes & rest). rewrite IH by easy.
  rewrite (mean_eq comes _ _ (fun r rich => IH rest (r :: came) (Forall_cons r rich above))).
  cbn [length]. rewrite mean_plus, mean_const, Nat.sub_succ_r.
  destruct (k - length came)%nat; [|rewrite sum_coin]; simpl; ring.
Qed.

(** ** The best policy *)

(** What unit number [x + 1] adds to the best policy's reward. *)
Definition marginal (bs : list buyer) : sequence := fun x => online bs (S x) - online bs x.

(** What the best policy would gain from an offer of [v], if it had [x + 1] units. *)
Definition surplus (v : R) (bs : list buyer) : sequence := fun x => Rmax 0 (v - marginal bs x).

Lemma online_sum bs k : online bs k = sum_below k (marginal bs).
Proof. induction k as [|k IH]; [apply online_0 | simpl; rewrite <- IH; unfold marginal; ring]. Qed.

Lemma online_cons q bs x :
  online (q :: bs) (S x) = online bs (S x) + mean q (fun r => surplus r bs x).
Proof. reflexivity. Qed.

(** An offer [r] turns a marginal value into [r], held between that value and the one before. *)
Definition held (m : sequence) (x : nat) (r : R) : R :=
  Rmax (m x) (match x with O => r | S y => Rmin r (m y) end).

(** A buyer in front replaces each marginal value by the mean of the held offer. *)
Lemma marginal_step q {bs} x :
  falling (marginal bs) ->
  marginal (q :: bs) x = (1 - mass q) * marginal bs x + mean q (held (marginal bs) x).
Proof.
  intros down.
  rewrite (mean_ext q (held _ x) (fun r =>
    marginal bs x + (surplus r bs x - bump (surplus r bs) x))).
  - unfold marginal at 1. rewrite mean_plus, mean_minus, mean_const.
    destruct x; rewrite !online_cons; unfold marginal; cbn [bump]; rewrite ?online_0, ?mean_const;
      ring.
  - intros r. specialize (down (pred x)). unfold held, surplus. destruct x; simpl in *; cases.
Qed.

Lemma marginal_falling {P bs} : all_offer P bs -> falling (marginal bs).
Proof.
  induction 1 as [|q bs [chance comes]%offers_only_surely _ IH]; intros x;
    [unfold marginal; simpl; lra|].
  rewrite !marginal_step by exact IH. pose proof (IH x).
  apply Rplus_le_compat; [nra | apply (mean_le comes)]. intros r _. unfold held.
  destruct x; cases.
Qed.

Lemma marginal_nonneg {P bs} x : all_offer P bs -> 0 <= marginal bs x.
Proof.
  induction 1 as [|q bs [chance comes]%offers_only_surely rest IH]; [unfold marginal; simpl; lra|].
  rewrite marginal_step by apply (marginal_falling rest).
  apply Rplus_le_le_0_compat; [nra | apply (mean_nonneg comes)]. intros r _.
  apply (Rle_trans _ _ _ IH), Rmax_l.
Qed.

Lemma surplus_rising v {P bs} : all_offer P bs -> rising (surplus v bs).
Proof.
  intros down%marginal_falling x. specialize (down (pred x)). unfold surplus.
  destruct x; simpl in *; cases.
Qed.

(** A buyer in front adds a coin to the surplus, and may lower it at its first positive place. *)
Lemma surplus_step {v q bs} x :
  all_offer (Rle v) (q :: bs) ->
  surplus v (q :: bs) x <= coin (mass q) (surplus v bs) x
  /\ (0 < bump (surplus v bs) x -> surplus v (q :: bs) x = coin (mass q) (surplus v bs) x).
Proof.
  intros (chance & comes & down%marginal_falling)%all_offer_cons. pose proof (down (pred x)).
  unfold surplus at 1 4. rewrite marginal_step by exact down. unfold coin. split.
  - assert (least : mean q (fun _ => v - bump (surplus v bs) x) <= mean q (held (marginal bs) x)).
    { apply (mean_le comes). intros r rich. unfold held, surplus. destruct x; simpl; cases. }
    assert (sign : 0 <= bump (surplus v bs) x) by (unfold surplus; destruct x; simpl; cases).
    rewrite mean_const in least. unfold surplus at 1. cases.
  - destruct x as [|y]; cbn [bump pred] in *; [lra|]. intros positive.
    assert (cheap : marginal bs y < v) by (revert positive; unfold surplus; cases).
    rewrite (mean_eq comes _ (fun _ => marginal bs y)) by (intros r rich; unfold held; cases).
    rewrite mean_const. unfold surplus. cases.
Qed.

(** So the surplus stays under the law of the number of buyers. *)
Theorem surplus_under {v bound bs} :
  0 <= v <= bound -> all_offer (Rle v) bs -> under bound (surplus v bs) (turnout bs).
Proof.
  intros range. induction bs as [|q bs IH]; intros ok.
  { exists (fun _ => v). split; [intros [|x]; simpl; lra|]. split; [easy|].
    intros x. unfold surplus, marginal, ones. simpl. unfold ones. cases. }
  destruct (all_offer_cons ok) as (chance & _ & rest).
  pose proof (under_coin _ chance (coin_sum_rising (turnout_coin_sum rest)) (IH rest)) as moved.
  apply (under_lowered _ (coin_sum_rising (turnout_coin_sum ok)) moved); intros x.
  - split; [apply Rmax_l | apply (surplus_step x ok)].
  - intros positive. apply (surplus_step (S x) ok). destruct (surplus_step x ok) as [lower _].
    pose proof (surplus_rising v rest x). unfold coin in lower. cbn [bump]. nra.
Qed.

Lemma marginal_step_le {P q bs other} :
  all_offer P (q :: bs) -> all_offer P other -> (forall x, marginal bs x <= marginal other x) ->
  forall x, marginal (q :: bs) x <= marginal (q :: other) x.
Proof.
  intros (chance & comes & rest)%all_offer_cons ok order x.
  rewrite !marginal_step by eauto using marginal_falling.
  pose proof (order x). pose proof (order (pred x)).
  apply Rplus_le_compat; [nra | apply (mean_le comes)]. intros r _. unfold held.
  destruct x; simpl in *; cases.
Qed.

(** A lead in the best policy's reward survives a buyer in front, with a coin added. *)
Lemma lead_step {P q} bs other lead :
  offers_only P q -> rising lead -> (forall x, online bs (S x) + lead x <= online other (S x)) ->
  forall x, online (q :: bs) (S x) + coin (mass q) lead x <= online (q :: other) (S x).
Proof.
  intros [chance comes]%offers_only_surely up ahead_by x. rewrite !online_cons.
  assert (before : online bs x + bump lead x <= online other x)
    by (destruct x; [rewrite !online_0; simpl; lra | apply ahead_by]).
  specialize (ahead_by x). specialize (up x).
  assert (each : mean q (fun r => surplus r bs x + (online bs (S x) + bump lead x))
                 <= mean q (fun r => surplus r other x + online other (S x))).
  { apply (mean_le comes). intros r _. unfold surplus, marginal. cases. }
  rewrite !mean_plus, !mean_const in each. unfold coin. nra.
Qed.

(** The new outcome earns the surplus of the later buyers, carried back through the earlier ones. *)
Theorem online_extended {v bound q extra more back} front :
  0 <= v <= bound -> 0 <= extra -> extends q extra v more ->
  all_offer (Rle v) (front ++ q :: back) -> all_offer (Rle v) (front ++ more :: back) ->
  let old := front ++ q :: back in let new := front ++ more :: back in
  (forall x, marginal old x <= marginal new x)
  /\ exists u, under bound u (turnout (front ++ back))
     /\ (forall x, surplus v old x <= coin (mass q) u x)
     /\ forall x, online old (S x) + extra * u x <= online new (S x).
Proof.
  intros range sign added. induction front as [|b front IH]; cbn [app]; intros old_ok new_ok.
  (* If the buyer is the first, the lead is the surplus of the others. *)
  - destruct (all_offer_cons old_ok) as (_ & _ & rest).
    assert (gained :
      forall j, online (more :: back) j = online (q :: back) j + extra * bump (surplus v back) j).
    { intros [|x]; [simpl; ring|]. rewrite !online_cons, added. simpl. ring. }
    split.
    + intros x. unfold marginal. rewrite !gained. pose proof (surplus_rising v rest x). cbn [bump].
      nra.
    + exists (surplus v back). split; [now apply surplus_under|].
      split; intros x; [apply (surplus_step x old_ok) | rewrite gained; cbn [bump]; lra].
  (* A buyer in front adds a coin to the lead, to the surplus and to the law. *)
  - destruct (all_offer_cons old_ok) as (chance & _ & old_rest).
    destruct (all_offer_cons new_ok) as (_ & _ & new_rest).
    destruct (IH old_rest new_rest) as (order & u & below & covers & lead).
    assert (others : rising (turnout (front ++ back))).
    { apply coin_sum_rising, (turnout_coin_sum (P := Rle v)).
      apply Forall_app in old_rest as [first second%Forall_inv_tail]. now apply Forall_app. }
    split; [now apply (marginal_step_le old_ok)|]. exists (coin (mass b) u).
    split; [now apply under_coin|]. split; intros x.
    + rewrite coin_commutes. apply (Rle_trans _ _ _ (proj1 (surplus_step x old_ok))).
      now apply coin_le.
    + assert (up : rising (fun y => extra * u y)).
      { intros y. pose proof (under_rising below others y). destruct y; simpl in *; nra. }
      generalize (lead_step _ _ _ (Forall_inv old_ok) up lead x). unfold coin.
      destruct x; cbn [bump]; lra.
Qed.
