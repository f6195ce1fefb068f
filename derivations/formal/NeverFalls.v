(** * The tight ratio never falls

    Given queries for k + 1 units, keep each with the chance k/(k + 1). That gives queries for k
    units. What k units achieve on the thinned queries, k + 1 units achieve on the whole ones. *)

From Ocrs Require Export EveryK.

Fixpoint binomial (q : R) (n : nat) : law nat :=
  match n with
  | O => [(1, 0%nat)]
  | S n => bind (binomial q n) (fun b => [(1 - q, b); (q, S b)])
  end.

Lemma mean_binomial q n f :
  mean (binomial q (S n)) f
    = (1 - q) * mean (binomial q n) f + q * mean (binomial q n) (fun b => f (S b)).
Proof.
  cbn [binomial]. rewrite mean_bind, <- !mean_scale, <- mean_plus. apply mean_ext. intros. simpl.
  ring.
Qed.

Lemma binomial_facts q n :
  0 <= q <= 1 ->
  surely (binomial q n) (fun _ => True) /\ mass (binomial q n) = 1
    /\ mean (binomial q n) INR = q * INR n.
Proof.
  intros range. induction n as [|n (sure & one & average)].
  - repeat split; [apply surely_one; [lra | easy] | cbn; ring ..].
  - repeat split.
    + apply (surely_bind _ _ sure). intros.
      apply surely_cons; [lra | easy | apply surely_one; [lra | easy]].
    + unfold mass in *. rewrite mean_binomial, one. ring.
    + rewrite mean_binomial, (mean_ext _ _ _ S_INR), S_INR. linear. rewrite one, average. ring.
Qed.

Section Excess.
  Variable theta : R.
  Hypothesis theta_nonneg : 0 <= theta.

  (** The spare units, counted from the top and less what is owed. Its step does not depend on k. *)
  Definition excess_step (E : nat -> R) (p : R) (n : nat) : R :=
    Rmax (E n) ((1 - p) * E n + p * E (S n) - (1 - theta) * p).

  Definition excess (k : nat) (ps : list R) : nat -> R :=
    fold_left excess_step ps (fun n => Rmax 0 (INR n - INR k)).

  (** The excess is how far the spare units have fallen behind. *)
  Lemma excess_is_spare k ps :
    chances ps -> excess k ps 0 = spare theta ps INR k - INR k + theta * total ps.
  Proof.
    intros ok.
    enough (general : forall E U s, U 0%nat = 0 ->
              (forall n, E n = U (k - n)%nat - INR k + INR n + theta * s) ->
              fold_left excess_step ps E 0%nat
                = spare theta ps U k - INR k + theta * (s + total ps)).
    { unfold excess. rewrite (general _ INR 0); [ring | reflexivity|]. intros n.
      destruct (le_ge_dec n k) as [order | order]; pose proof (le_INR _ _ order).
      - rewrite minus_INR by exact order. cases.
      - replace (k - n)%nat with 0%nat by lia. simpl. cases. }
    induction ok as [|p ps range _ IH]; intros E U s none same; simpl.
    - rewrite same, Nat.sub_0_r. simpl. ring.
    - rewrite <- Rplus_assoc. apply IH; unfold step; [simpl; rewrite none; cases|].
      intros n. unfold excess_step. rewrite !same, S_INR, Nat.sub_succ_r. cases.
  Qed.

  (** Thinning turns a count n into a binomial number. The step of the excess is convex, so Jensen's
      inequality carries the comparison through every query. *)
  Lemma thinning k ps q :
    chances ps -> 0 <= q <= 1 -> q * INR (S k) = INR k ->
    q * excess (S k) ps 0 <= excess k (map (Rmult q) ps) 0.
  Proof.
    intros ok range share.
    enough (general : forall F E, (forall n, q * F n <= mean (binomial q n) E) ->
              q * fold_left excess_step ps F 0%nat
                <= fold_left excess_step (map (Rmult q) ps) E 0%nat).
    { apply general. intros n. destruct (binomial_facts q n range) as (sure & one & average).
      pose proof
        (mean_nonneg sure (fun b => Rmax 0 (INR b - INR k)) (fun _ _ => Rmax_l _ _)) as positive.
      generalize (mean_le sure (fun b => INR b - INR k) (fun b => Rmax 0 (INR b - INR k))
        (fun _ _ => Rmax_r _ _)).
      linear. rewrite one, average. intros jensen. apply Rmax_case; lra. }
    (* Each branch of the maximum is linear, so it passes through the binomial mean. *)
    induction ok as [|p ps chance _ IH]; intros F E claim; simpl.
    - specialize (claim 0%nat). simpl in claim. lra.
    - apply IH. intros n. destruct (binomial_facts q n range) as (sure & one & _).
      pose proof (claim n) as own. pose proof (claim (S n)) as next. rewrite mean_binomial in next.
      pose proof (mean_le sure E (excess_step E (q * p)) (fun _ _ => Rmax_l _ _)) as stay.
      generalize
        (mean_le sure (fun b => (1 - q * p) * E b + q * p * E (S b) - (1 - theta) * (q * p))
                    (excess_step E (q * p)) (fun _ _ => Rmax_r _ _)).
      linear. rewrite one. intros move. unfold excess_step at 1. apply Rmax_case; nra.
  Qed.
End Excess.

(** If the thinned queries leave no excess, then neither do the whole ones. *)
Theorem more_units_never_hurt : never_falls.
Proof.
  intros k theta some known. pose proof (le_INR 1 k some) as units. simpl in units.
  destruct (Rle_dec 0 theta) as [sign | negative].
  - apply possible_iff; [lia | exact sign|].
    apply possible_iff in known; [|exact some | exact sign].
    intros ps ok fit. set (q := INR k / INR (S k)).
    assert (share : q * INR (S k) = INR k) by (unfold q; rewrite S_INR; field; lra).
    assert (range : 0 < q <= 1) by (rewrite S_INR in share; nra).
    assert (thinner : chances (map (Rmult q) ps))
      by (apply Forall_map; revert ok; apply Forall_impl; intros; nra).
    assert (less : total (map (Rmult q) ps) = q * total ps)
      by (clear; induction ps as [|p ps IH]; simpl; lra).
    specialize (known _ thinner ltac:(nra)).
    pose proof (thinning theta k ps q ok ltac:(lra) share) as order.
    rewrite !excess_is_spare in order by assumption. unfold keeps_up in *. nra.
  (* A negative share is below the simple bound. *)
  - apply (possible_less _ _ _ (simple_bound (S k) ltac:(lia))).
    assert (large : 1 <= sqrt (2 * INR (S k)))
      by (rewrite <- sqrt_1 at 1; apply sqrt_le_1_alt; rewrite S_INR; lra).
    apply Rinv_le_contravar in large; lra.
Qed.
