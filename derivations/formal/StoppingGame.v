(** * The game of stopping

    A player watches the first walker of [Walkers], and may stop it at any step. Stopping at [x]
    saves [c] for each of the [k - x] places left, less the mean number of units that the second
    walker leaves unused. Never stopping saves nothing. [saving] is the most that can be saved.

    The best way to play is a barrier. So the harm of that barrier tells how the saving changes
    with the second walker's law ([best_barrier]), and with the first walker's place
    ([saving_drops]). *)

From Coq Require Import Classical.
From Ocrs Require Export Walkers.

Section StoppingGame.
  Variables (last : nat) (h c : R).
  Hypotheses (step : 0 < h <= 1) (positive : 0 < c).
  Notation k := (S last).

  Let chance : 0 <= h <= 1.
  Proof. lra. Qed.

  Definition stop_now (F : sequence) (x : nat) : R := c * INR (k - x) - sum_below k F.

  Fixpoint saving (steps : nat) (F : sequence) : sequence :=
    match steps with
    | O => fun _ => 0
    | S fewer => fun x => Rmax (stop_now F x) (ahead h (saving fewer (coin h F)) x)
    end.

  Lemma unused_nonneg {F} : coin_sum F -> 0 <= sum_below k F.
  Proof. intros law. pose proof (sum_between k F 0 1 (coin_sum_up_to law)). lra. Qed.

  Lemma stop_now_drop F x : (x < k)%nat -> stop_now F x = stop_now F (S x) + c.
  Proof.
    intros small. unfold stop_now. replace (k - x)%nat with (S (k - S x)) by lia. rewrite S_INR.
    ring.
  Qed.

  Lemma stop_now_late F x : (k <= x)%nat -> stop_now F x = - sum_below k F.
  Proof. intros large. unfold stop_now. replace (k - x)%nat with 0%nat by lia. simpl INR. ring. Qed.

  Lemma saving_zero_from n {F} : coin_sum F -> zero_from k (saving n F).
  Proof.
    revert F. induction n as [|n IH]; intros F law x large; [easy|]. cbn [saving].
    rewrite stop_now_late, (ahead_zero_from h (k := k)) by auto using one_more_coin.
    pose proof (unused_nonneg law). cases.
  Qed.

  (** One place further up, the saving is lower by at most [c]. *)
  Lemma saving_drop_range n {F} x : coin_sum F -> 0 <= saving n F x - saving n F (S x) <= c.
  Proof.
    revert F x. induction n as [|n IH]; intros F x law; [simpl; lra|].
    destruct (Nat.lt_ge_cases x k) as [small | large];
      [|rewrite !(saving_zero_from _ law) by lia; lra].
    pose proof (one_more_coin h F chance law) as later.
    pose proof (IH _ x later). pose proof (IH _ (S x) later). cbn [saving].
    rewrite (stop_now_drop F x small). set (next := saving n (coin h F)) in *.
    assert (0 <= ahead h next x - ahead h next (S x) <= c) by (unfold ahead; nra). cases.
  Qed.

  (** So if it is best to go on at some place, it is best to go on at every higher one. *)
  Lemma goes_on_above n F x y :
    coin_sum F -> (x <= y)%nat -> stop_now F x <= ahead h (saving n (coin h F)) x ->
    saving (S n) F y = ahead h (saving n (coin h F)) y.
  Proof.
    intros law above here. pose proof (one_more_coin h F chance law) as later. apply Rmax_right.
    induction above as [|y _ IH]; [exact here|]. destruct (Nat.lt_ge_cases y k) as [small | large].
    - rewrite (stop_now_drop F y small) in IH. pose proof (saving_drop_range n y later).
      pose proof (saving_drop_range n (S y) later). unfold ahead in *. nra.
    - rewrite stop_now_late, (ahead_zero_from h (saving_zero_from n later)) by lia.
      pose proof (unused_nonneg law). lra.
  Qed.

  Lemma best_level n {F} :
    coin_sum F -> exists level, (level <= k)%nat /\ forall x,
    saving (S n) F x = if (x <? level)%nat then stop_now F x else ahead h (saving n (coin h F)) x.
  Proof.
    intros law. set (go_on := ahead h (saving n (coin h F))).
    enough (search :
      forall m, stop_now F m <= go_on m -> exists level, (level <= m)%nat /\ forall x,
              saving (S n) F x = if (x <? level)%nat then stop_now F x else go_on x).
    { apply search. unfold go_on. pose proof (unused_nonneg law).
      rewrite stop_now_late, (ahead_zero_from h (k := k))
        by auto using saving_zero_from, one_more_coin. lra. }
    induction m as [m IH] using lt_wf_ind. intros here.
    destruct (classic (exists j, (j < m)%nat /\ stop_now F j <= go_on j))
      as [(j & lower & there) | first].
    - destruct (IH j lower there) as (level & low & rule). exists level. split; [lia | exact rule].
    - exists m. split; [lia|]. intros x. destruct (Nat.ltb_spec x m) as [below | above].
      + apply Rmax_left, Rnot_lt_le. intros better. apply first. exists x. split; [easy | now left].
      + now apply (goes_on_above n F m).
  Qed.

  (** The barrier that is best for [F] is one way to play against any other law. *)
  Theorem best_barrier n {F} :
    coin_sum F -> exists levels, barrier last levels /\ forall G p q x, F = coin q G ->
    saving n F x - saving n (coin p G) x <= (q - p) * harm last h levels G x.
  Proof.
    revert F. induction n as [|n IH]; intros F law.
    { exists []. split; [constructor | intros; simpl; lra]. }
    destruct (best_level n law) as (level & low & rule).
    destruct (IH _ (one_more_coin h F chance law)) as (later & ok & bound).
    exists (level :: later). split; [now constructor|]. intros G p q x same.
    rewrite rule. cbn [saving harm]. destruct (x <? level)%nat.
    - eapply Rle_trans; [apply Rplus_le_compat_l, Ropp_le_contravar, Rmax_l|].
      unfold stop_now. rewrite same, !sum_coin. lra.
    - eapply Rle_trans; [apply Rplus_le_compat_l, Ropp_le_contravar, Rmax_r|].
      assert (moved : coin h F = coin q (coin h G)) by (rewrite same; apply coin_commutes).
      pose proof (bound _ p q x moved). pose proof (bound _ p q (S x) moved).
      rewrite (coin_commutes h p). unfold ahead. nra.
  Qed.

  (** ** Enough steps *)

  (** After this many steps the second walker leaves so little unused that waiting cannot pay. *)
  Definition long_enough (n : nat) (F : sequence) : Prop := sum_below k (coins h n F) <= c / 2.

  Lemma coins_decay n x {F} : up_to 1 F -> coins h n F x * (1 + INR n * h / 2) <= 2 ^ x.
  Proof.
    intros range. revert x. induction n as [|n IH]; intros x.
    { pose proof (range x). pose proof (pow_R1_Rle 2 x). simpl. lra. }
    rewrite coins_last, S_INR. set (G := coins h n F) in *. pose proof (pos_INR n).
    assert (sign : 0 <= coin h G x)
      by (apply (coin_up_to h (b := 1) chance), (coins_keep (up_to 1)); auto using coin_up_to).
    assert (less : coin h G x * (1 + INR n * h / 2) <= (1 - h / 2) * 2 ^ x).
    { pose proof (IH x). pose proof (IH (pred x)). unfold coin. destruct x; simpl in *; nra. }
    assert (0 <= INR n * h) by nra. assert (coin h G x <= 2 ^ x) by (pose proof (pow_le 2 x); nra).
    nra.
  Qed.

  Lemma long_enough_when n {F} : 4 * 2 ^ k <= c * (INR n * h) -> coin_sum F -> long_enough n F.
  Proof.
    intros long range%coin_sum_up_to. unfold long_enough.
    assert (bound : forall m, sum_below m (coins h n F) * (1 + INR n * h / 2) <= 2 ^ m).
    { induction m as [|m IH]; simpl; [|pose proof (coins_decay n m range)]; lra. }
    specialize (bound k). pose proof (pos_INR n). assert (0 <= INR n * h) by nra. nra.
  Qed.

  Lemma last_step_settles {F} x : coin_sum F -> long_enough 0 F -> saving 2 F x = saving 1 F x.
  Proof.
    unfold long_enough. cbn [coins]. intros law little.
    destruct (Nat.lt_ge_cases x k) as [small | large]; [|now rewrite !(saving_zero_from _ law)].
    assert (lost : 0 <= F last <= sum_below k F).
    { pose proof (sum_between last F 0 1 (coin_sum_up_to law)).
      pose proof (coin_sum_up_to law last). simpl. lra. }
    assert (one_step : forall G y, saving 1 G y = Rmax (stop_now G y) 0)
      by (intros; cbn [saving]; unfold ahead; f_equal; ring).
    change (saving 2 F x) with (Rmax (stop_now F x) (ahead h (saving 1 (coin h F)) x)).
    unfold ahead. rewrite !one_step, !(stop_now_drop _ x small). unfold stop_now. rewrite sum_coin.
    assert (0 <= c * INR (k - S x)) by (pose proof (pos_INR (k - S x)); nra).
    assert (0 <= h * F last <= h * (c / 2)) by nra. cases.
  Qed.

  (** So more steps change nothing. *)
  Lemma saving_settles n {F} :
    coin_sum F -> long_enough n F -> saving (S (S n)) F = saving (S n) F.
  Proof.
    revert F. induction n as [|n IH]; intros F law long; extensionality x.
    - now apply last_step_settles.
    - change (saving (S (S (S n))) F x)
        with (Rmax (stop_now F x) (ahead h (saving (S (S n)) (coin h F)) x)).
      now rewrite IH by auto using one_more_coin.
  Qed.

  Lemma saving_equation n {F} x :
    coin_sum F -> long_enough n F ->
    saving (S n) F x = Rmax (stop_now F x) (ahead h (saving (S n) (coin h F)) x).
  Proof. intros law long. exact (eq_sym (equal_f (saving_settles n law long) x)). Qed.

  (** Waiting one step does not pay, so what the first walker loses covers what the second adds. *)
  Theorem saving_drops n {F} levels x :
    coin_sum F -> long_enough n F ->
    (forall y, saving (S n) F y + h * harm last h levels F y <= saving (S n) (coin h F) y) ->
    ahead h (harm last h levels F) x <= saving (S n) F x - saving (S n) F (S x).
  Proof.
    intros law long gains. pose proof (gains x). pose proof (gains (S x)).
    assert (waiting : ahead h (saving (S n) (coin h F)) x <= saving (S n) F x)
      by (rewrite (saving_equation n x law long); apply Rmax_r).
    apply (Rmult_le_reg_l h); unfold ahead in *; nra.
  Qed.

  (** A walker that starts at 0 either stops at once, or saves at most 1 more than one at 1. *)
  Lemma saving_at_the_start n :
    long_enough n ones ->
    saving (S n) ones 0%nat <= Rmax (c * INR k - INR k) (saving (S n) ones 1%nat + 1).
  Proof.
    intros long. pose proof (one_more_coin h ones chance no_coins) as later.
    destruct (best_barrier (S n) later) as (levels & _ & bound).
    assert (close : forall x, saving (S n) (coin h ones) x <= saving (S n) ones x + h).
    { intros x. specialize (bound ones 0 h x eq_refl). rewrite coin_0 in bound.
      pose proof (harm_up_to last h chance levels no_coins x). nra. }
    generalize (saving_equation n 0%nat no_coins long). unfold stop_now, ahead.
    change (sum_below k ones) with (sum_below k (fun _ => 1)). rewrite sum_const, Nat.sub_0_r.
    pose proof (close 0%nat). pose proof (close 1%nat). split_cases; intros; nra.
  Qed.
End StoppingGame.
