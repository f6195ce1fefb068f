(** * The potential

    We build any list of buyers by adding its outcomes from the richest to the poorest. While the
    least offer is [v], the game of stopping prices the harm that poorer outcomes could still do.
    The claim [covered] says that the prophet, helped by copies of [v], earns no more than [c] times
    the best policy, plus that price. It holds with no outcomes, it survives lowering [v], and it
    survives one more outcome. At [v = 0] it is the prophet inequality. *)

From Ocrs Require Export Outcome StoppingGame.

Fixpoint chances_of (bs : list buyer) : R :=
  match bs with [] => 0 | q :: later => mass q + chances_of later end.

Lemma chances_of_middle front q back :
  chances_of (front ++ q :: back) = mass q + chances_of (front ++ back).
Proof. induction front; simpl; lra. Qed.

Lemma all_offer_middle P front q back :
  all_offer P (front ++ q :: back) <-> offers_only P q /\ all_offer P (front ++ back).
Proof. unfold all_offer. rewrite !Forall_app, Forall_cons_iff. tauto. Qed.

(** ** Finding the poorest outcome *)

Lemma poorest_outcome (l : list (R * R)) :
  l = [] \/ exists o, In o l /\ forall other, In other l -> snd o <= snd other.
Proof.
  induction l as [|a l [-> | (o & inside & least)]]; [now left | right ..].
  - exists a. split; [now left | intros other [<- | []]; lra].
  - destruct (Rle_dec (snd a) (snd o)); [exists a | exists o]; (split; [simpl; auto|]);
      intros other [<- | later%least]; lra.
Qed.

Lemma all_offer_in P bs :
  all_offer P bs <-> Forall (fun q => mass q <= 1) bs /\ forall o, In o (concat bs) -> 0 <= fst o
    /\ P (snd o).
Proof.
  rewrite <- Forall_forall. induction bs as [|q bs IH]; [now repeat constructor|].
  unfold all_offer, offers_only in *. simpl. rewrite !Forall_cons_iff, Forall_app. tauto.
Qed.

Lemma without_outcome {P} before p r after :
  offers_only P (before ++ (p, r) :: after) ->
  offers_only P (before ++ after) /\ extends (before ++ after) p r (before ++ (p, r) :: after).
Proof.
  intros [total [first [[sign _] second]%Forall_cons_iff]%Forall_app].
  assert (added : extends (before ++ after) p r (before ++ (p, r) :: after)).
  { intros f. rewrite !mean_app. simpl. ring. }
  rewrite (extends_mass added) in total. simpl in sign.
  repeat split; [lra | now apply Forall_app | exact added].
Qed.

Section Potential.
  Variables (last n : nat) (h c bound slack : R).
  Notation k := (S last).
  Notation M := (saving last h c (S n)).
  Hypotheses (step : 0 < h <= 1) (positive : 0 < c) (slack_nonneg : 0 <= slack).
  Hypothesis long : forall F, coin_sum F -> long_enough last h c n F.

  (** This is all that the proof needs to know about [c]. *)
  Hypothesis little_saved : M ones 0%nat <= c * INR k - INR k + slack.

  Let chance : 0 <= h <= 1.
  Proof. lra. Qed.

  Definition weight (F : sequence) (x : nat) : R := c - (M F x - M F (S x)).

  Definition potential (v : R) (bs : list buyer) : R :=
    c * online bs k + sum_below k (fun x => surplus v bs x * weight (turnout bs) x).

  Definition covered (v : R) (bs : list buyer) : Prop :=
    hindsight k v [] bs <= potential v bs + bound * (slack + 2 * h * chances_of bs).

  Lemma weight_nonneg {F} x : coin_sum F -> 0 <= weight F x.
  Proof.
    intros law. pose proof (saving_drop_range last h c step positive (S n) x law). unfold weight.
    lra.
  Qed.

  Lemma weighted_sum u F :
    sum_below k (fun x => u x * weight F x) = c * sum_below k u - pairing k u (M F).
  Proof.
    unfold pairing, weight. generalize (M F). intros g. generalize k. intros m.
    induction m as [|m IH]; simpl; lra.
  Qed.

  Lemma total_weight {F} a :
    coin_sum F -> sum_below k (fun x => a * weight F x) = a * (c * INR k - M F 0%nat).
  Proof.
    intros law. rewrite weighted_sum, sum_const, pairing_const.
    rewrite (saving_zero_from last h c step _ law k) by lia. ring.
  Qed.

  Lemma covered_without_outcomes v bs : 0 <= v <= bound -> concat bs = [] -> covered v bs.
  Proof.
    intros range none.
    assert (empty : hindsight k v [] bs = INR k * v /\ (forall j, online bs j = 0)
                    /\ turnout bs = ones /\ chances_of bs = 0).
    { induction bs as [|q bs IH]; [easy|].
      apply app_eq_nil in none as [-> (foreseen & earned & law & total)%IH].
      cbn -[INR]. rewrite foreseen, law, total, coin_0.
      repeat split; [ring | intros [|j]; rewrite ?earned; ring | ring]. }
    destruct empty as (foreseen & earned & law & total). unfold covered, potential.
    rewrite foreseen, earned, law, total, (sum_same _ _ (fun x => v * weight ones x)).
    - rewrite (total_weight v no_coins). nra.
    - intros x _. unfold surplus, marginal. rewrite !earned. cases.
  Qed.

  (** The prophet loses the difference on every unused unit, and the weights add up to no more. *)
  Lemma covered_lowered v low bs :
    low <= v -> all_offer (Rle v) bs -> covered v bs -> covered low bs.
  Proof.
    intros lower ok. pose proof (turnout_coin_sum ok) as law. unfold covered, potential.
    rewrite (hindsight_lowered k lower ok). set (F := turnout bs) in *.
    assert (lost : sum_below k (fun x => surplus v bs x * weight F x)
      <= sum_below k (fun x => 1 * (surplus low bs x * weight F x) + 1 * ((v - low) * weight F x))).
    { apply sum_le. intros x _. pose proof (weight_nonneg x law). unfold surplus. cases. }
    rewrite sum_linear, (total_weight _ law) in lost.
    assert (stopping : stop_now last c F 0 <= M F 0%nat) by apply Rmax_l.
    unfold stop_now in stopping. rewrite Nat.sub_0_r in stopping. nra.
  Qed.

  (** ** One more outcome *)

  (** The potential gains the new marginal values, each at its drop in the saving, and it loses
      the rise of the saving. *)
  Lemma potential_change v old new :
    coin_sum (turnout new) -> (forall x, marginal old x <= marginal new x) ->
    let F := turnout new in
    potential v old + sum_below k (fun x => (marginal new x - marginal old x) * (M F x - M F (S x)))
    <= potential v new +
      (pairing k (surplus v old) (M F) - pairing k (surplus v old) (M (turnout old))).
  Proof.
    intros law order F. unfold potential. fold F in law |- *.
    assert (each : sum_below k (fun x => 1 * (surplus v old x * weight F x + c * marginal old x)
                     + 1 * ((marginal new x - marginal old x) * (M F x - M F (S x))))
                   <= sum_below k (fun x =>
                     1 * (surplus v new x * weight F x) + c * marginal new x)).
    { apply sum_le. intros x _. specialize (order x). generalize (weight_nonneg x law).
      unfold surplus, weight. generalize (M F x - M F (S x)). intros drop. cases. }
    rewrite !sum_linear,
      (sum_same _ _ (fun x => 1 * (surplus v old x * weight F x) + c * marginal old x)),
      sum_linear in each by (intros; ring).
    rewrite !weighted_sum, <- !online_sum in *. lra.
  Qed.

  (** The gain is at least the mean harm under the policy's lead. *)
  Lemma gain_covers old new lead f drop :
    falling f -> zero_from k f -> (forall x, f x <= drop x) ->
    (forall x, marginal old x <= marginal new x) ->
    (forall x, online old (S x) + lead x <= online new (S x)) ->
    pairing k lead f <= sum_below k (fun x => (marginal new x - marginal old x) * drop x).
  Proof.
    intros down none drops order ahead_by.
    apply Rle_trans with (pairing k (fun x => online new (S x) - online old (S x)) f).
    { apply pairing_le_left; [exact down|]. intros x. specialize (ahead_by x). lra. }
    rewrite pairing_by_parts, (none k), Rmult_0_r, Rminus_0_r by lia. apply sum_le. intros x _.
    specialize (order x). specialize (drops x). unfold marginal in *.
    destruct x; cbn [bump]; rewrite ?online_0 in *; nra.
  Qed.

  (** By the comparison of the walkers, the loss is at most the gain, up to two small errors. *)
  Lemma loss_is_covered {levels u G} p q :
    barrier last levels -> coin_sum G -> under bound u G -> 0 <= p <= q -> q <= 1 ->
    pairing k (coin p u) (harm last h levels G)
    <= pairing k u (ahead h (harm last h levels (coin q G))) + (q - p + h) * bound.
  Proof.
    intros ok law below order most. pose proof (one_more_coin q G ltac:(lra) law) as later.
    assert (close : forall a b F, a <= b -> coin_sum F ->
              pairing k (coin a u) (harm last h levels F)
              <= pairing k (coin b u) (harm last h levels F) + (b - a) * bound).
    { intros. apply pairing_close; auto using harm_falling, harm_up_to, coin_sum_rising.
      exact (under_up_to below (coin_sum_up_to law)). }
    pose proof (close p q G ltac:(lra) law) as raised.
    pose proof (walkers_compare_coin last h chance q ltac:(lra) ok law below) as compared.
    pose proof (close 0 h _ ltac:(lra) later) as stepped. rewrite coin_0 in stepped.
    rewrite <- pairing_coin by now apply harm_zero_from. lra.
  Qed.

  (** One more outcome of a small chance costs the potential only a multiple of [h] times that
      chance. *)
  Lemma potential_extended {v q extra more} front back :
    0 <= v <= bound -> 0 <= extra <= h -> extends q extra v more ->
    all_offer (Rle v) (front ++ q :: back) -> all_offer (Rle v) (front ++ more :: back) ->
    potential v (front ++ q :: back)
      <= potential v (front ++ more :: back) + bound * (2 * h * extra).
  Proof.
    intros range small added old_ok new_ok.
    destruct (online_extended front range (proj1 small) added old_ok new_ok)
      as (order & u & below & covers & lead).
    pose proof (turnout_coin_sum old_ok) as old_law.
    pose proof (turnout_coin_sum new_ok) as new_law.
    pose proof (potential_change v _ _ new_law order) as change. cbv zeta in change.
    pose proof (surplus_rising v old_ok) as up.
    apply all_offer_middle in old_ok as [[old_chance _]%offers_only_surely law%turnout_coin_sum].
    apply all_offer_middle in new_ok as [[new_chance _]%offers_only_surely _].
    rewrite !turnout_middle, (extends_mass added) in *.
    set (G := turnout (front ++ back)) in *. set (F := coin (mass q + extra) G) in *.
    destruct (best_barrier last h c step positive (S n) new_law) as (levels & ok & moves).
    set (f := harm last h levels) in *. set (w := surplus v (front ++ q :: back)) in *.
    (* The saving rises by at most the harm, times the new chance. *)
    assert (loss : pairing k w (M F)
                   <= 1 * pairing k w (M (coin (mass q) G)) + extra * pairing k w (f G)).
    { rewrite <- pairing_right. apply (pairing_le_right k 0); [exact up | easy | |].
      - rewrite !(saving_zero_from last h c step) by easy. unfold f.
        rewrite (harm_zero_from last h G ok) by easy. ring.
      - intros x _. specialize (moves G (mass q) _ x eq_refl). lra. }
    pose proof (pairing_le_left k _ _ (f G)
      (harm_falling last h chance levels (coin_sum_rising law))
      covers) as loss_under_lead.
    (* Each drop of the saving is at least the harm one step later. *)
    assert (gain : extra * pairing k u (ahead h (f F))
      <= sum_below k (fun x =>
           (marginal (front ++ more :: back) x - marginal (front ++ q :: back) x)
           * (M F x - M F (S x)))).
    { rewrite <- pairing_scale_left. apply gain_covers; [| | |exact order | exact lead].
      - pose proof (harm_falling last h chance levels (coin_sum_rising new_law)) as down.
        intros x. pose proof (down x). pose proof (down (S x)). unfold ahead, f. nra.
      - now apply ahead_zero_from, harm_zero_from.
      - intros x. apply saving_drops; auto. intros y.
        specialize (moves F h 0 y (eq_sym (coin_0 F))). fold f. lra. }
    (* The comparison of the walkers sets the one against the other. *)
    pose proof (loss_is_covered (mass q) (mass q + extra) ok law below ltac:(lra) ltac:(lra))
      as net.
    fold F f in net. fold w in loss_under_lead.
    assert (pairing k w (f G) <= pairing k u (ahead h (f F)) + 2 * h * bound) by nra. nra.
  Qed.

  (** A large chance is added in pieces of [h]. *)
  Lemma covered_extended {v extra more} q front back :
    0 <= v <= bound -> 0 <= extra -> extends q extra v more ->
    all_offer (Rle v) (front ++ q :: back) -> all_offer (Rle v) (front ++ more :: back) ->
    covered v (front ++ q :: back) -> covered v (front ++ more :: back).
  Proof.
    intros range. destruct (large_count (extra / h)) as [pieces enough].
    assert (few : extra <= INR pieces * h)
      by (replace extra with (extra / h * h) by (field; lra); nra).
    (* One piece leaves the prophet as it is, and the slack pays for what the potential loses. *)
    assert (piece : forall q extra more, 0 <= extra <= h -> extends q extra v more ->
      all_offer (Rle v) (front ++ q :: back) -> all_offer (Rle v) (front ++ more :: back) ->
      covered v (front ++ q :: back) -> covered v (front ++ more :: back)).
    { intros old part new small added old_ok new_ok. unfold covered.
      pose proof (potential_extended front back range small added old_ok new_ok).
      rewrite (hindsight_extended k front back [] added), !chances_of_middle, (extends_mass added).
      lra. }
    clear enough. revert q extra few.
    induction pieces as [|pieces IH]; intros q extra few sign added old_ok new_ok.
    { apply (piece q extra); try easy. simpl in few. lra. }
    destruct (Rle_dec extra h) as [small | large]; [now apply (piece q extra)|].
    rewrite S_INR in few.
    assert (between : all_offer (Rle v) (front ++ ((h, v) :: q) :: back)).
    { apply all_offer_middle in old_ok as [[_ each] others], new_ok as [[total _] _].
      rewrite (extends_mass added) in total. apply all_offer_middle.
      repeat split; [| |exact others].
      - unfold mass in *. simpl. lra.
      - constructor; [simpl; lra | exact each]. }
    intros known. apply (IH ((h, v) :: q) (extra - h)); try easy; try lra.
    - intros f. rewrite added. simpl. ring.
    - apply (piece q h); try easy; try lra. intros f. simpl. ring.
  Qed.

  (** ** The induction: take away the poorest outcome *)

  (** Take away the poorest outcome, use the claim for the rest, put the outcome back, and lower
      [v]. *)
  Theorem always_covered bs v :
    0 <= v <= bound -> all_offer (fun r => v <= r <= bound) bs -> covered v bs.
  Proof.
    remember (length (concat bs)) as count eqn:size. revert bs v size.
    induction count as [count IH] using lt_wf_ind. intros bs v size range ok.
    destruct (poorest_outcome (concat bs)) as [none | ([p r] & inside & least)].
    { now apply covered_without_outcomes. }
    apply all_offer_in in ok as [totals each]. destruct (each _ inside) as [sign offer].
    cbn [fst snd] in *.
    (* It is enough to prove the claim at the poorest offer r. *)
    assert (richer : all_offer (fun other => r <= other <= bound) bs).
    { apply all_offer_in. split; [exact totals|]. intros o there.
      specialize (each o there). specialize (least o there). lra. }
    assert (above : forall l, all_offer (fun other => r <= other <= bound) l -> all_offer (Rle r) l)
      by (intros l known; apply (all_offer_weaken _ known); tauto).
    apply (covered_lowered r); [lra | auto|]. clear each least totals.
    apply in_concat in inside
      as (more & (front & back & ->)%in_split & (before & after & ->)%in_split).
    destruct (proj1 (all_offer_middle _ _ _ _) richer) as [[fewer added]%without_outcome others].
    pose proof (proj2 (all_offer_middle _ front _ back) (conj fewer others)) as smaller.
    apply (covered_extended (extra := p) (before ++ after)); auto; [lra|].
    apply (IH _) with (2 := eq_refl); [|lra | exact smaller].
    rewrite size, !concat_app. cbn [concat]. rewrite !length_joined. simpl. lia.
  Qed.

  (** At [v = 0] the surplus vanishes. *)
  Corollary prophet_is_covered bs :
    0 <= bound -> all_offer (fun r => 0 <= r <= bound) bs ->
    hindsight k 0 [] bs <= c * online bs k + bound * (slack + 2 * h * chances_of bs).
  Proof.
    intros sign ok. generalize (always_covered bs 0 ltac:(lra) ok). unfold covered, potential.
    rewrite sum_zero; [lra|]. intros x _. pose proof (marginal_nonneg x ok). unfold surplus.
    rewrite Rmax_left; lra.
  Qed.
End Potential.
