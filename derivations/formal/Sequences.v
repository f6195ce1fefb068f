(** * Sequences, and what a coin does to them

    A count is described by its distribution function, which is a sequence of reals. A _coin_ of
    chance [p] is 1 with that chance, and otherwise 0. This file adds a coin to a count, and takes
    the mean of a payoff under a count. The proof of the k-unit theorem is written in these
    terms. *)

From Coq Require Export FunctionalExtensionality.
From Ocrs Require Export Basics.

Definition sequence : Type := nat -> R.

(** Split at every comparison of natural numbers, and drop the impossible cases. *)
Ltac compare_counts :=
  repeat match goal with
  | |- context [(?a <? ?b)%nat] => destruct (Nat.ltb_spec a b); try (exfalso; lia)
  end.

(** ** Finite sums *)

Lemma sum_le n f g : (forall x, (x < n)%nat -> f x <= g x) -> sum_below n f <= sum_below n g.
Proof.
  induction n as [|n IH]; intros order; simpl; [lra|]. apply Rplus_le_compat; auto.
Qed.

Lemma sum_same n f g : (forall x, (x < n)%nat -> f x = g x) -> sum_below n f = sum_below n g.
Proof. intros same. apply Rle_antisym; apply sum_le; intros x small; rewrite same; auto; lra. Qed.

Lemma sum_const n a : sum_below n (fun _ => a) = INR n * a.
Proof. induction n as [|n IH]; rewrite ?S_INR; simpl; lra. Qed.

Lemma sum_zero n f : (forall x, (x < n)%nat -> f x = 0) -> sum_below n f = 0.
Proof. intros none. rewrite (sum_same n f _ none), sum_const. ring. Qed.

Lemma sum_between n f a b :
  (forall x, a <= f x <= b) -> INR n * a <= sum_below n f <= INR n * b.
Proof. intros range. rewrite <- !sum_const. split; apply sum_le; intros; apply range. Qed.

Lemma sum_linear n a f b g :
  sum_below n (fun x => a * f x + b * g x) = a * sum_below n f + b * sum_below n g.
Proof. induction n as [|n IH]; simpl; lra. Qed.

(** ** Adding a coin *)

(** The distribution function of the count that is surely 0. *)
Definition ones : sequence := fun _ => 1.

(** Add 1 to a count. *)
Definition bump (u : sequence) : sequence := fun x => match x with O => 0 | S y => u y end.

(** Add a coin to a count. *)
Definition coin (p : R) (u : sequence) : sequence := fun x => (1 - p) * u x + p * bump u x.

(** The mean payoff after a coin is added to the count [x]. *)
Definition ahead (p : R) (g : sequence) : sequence := fun x => (1 - p) * g x + p * g (S x).

Fixpoint coins (p : R) (n : nat) (u : sequence) : sequence :=
  match n with O => u | S m => coins p m (coin p u) end.

Lemma coin_commutes p q u : coin p (coin q u) = coin q (coin p u).
Proof. extensionality x. destruct x; unfold coin; simpl; ring. Qed.

Lemma coin_bump p u : coin p (bump u) = bump (coin p u).
Proof. extensionality x. destruct x; unfold coin; simpl; ring. Qed.

Lemma coin_0 u : coin 0 u = u.
Proof. extensionality x. unfold coin. ring. Qed.

Lemma coin_1 u : coin 1 u = bump u.
Proof. extensionality x. unfold coin. ring. Qed.

Lemma coins_last p n u : coins p (S n) u = coin p (coins p n u).
Proof. revert u. induction n as [|n IH]; intros u; [reflexivity | apply (IH (coin p u))]. Qed.

Lemma coin_le p u v : 0 <= p <= 1 -> (forall x, u x <= v x) -> forall x, coin p u x <= coin p v x.
Proof.
  intros chance order x. unfold coin. pose proof (order x). pose proof (order (pred x)).
  destruct x; simpl in *; nra.
Qed.

Lemma sum_coin k p u : sum_below (S k) (coin p u) = sum_below (S k) u - p * u k.
Proof.
  induction k as [|k IH]; cbn [sum_below] in *; [|rewrite IH]; unfold coin; simpl; ring.
Qed.

(** ** Kinds of sequence *)

(** It is not negative, and it never falls. *)
Definition rising (u : sequence) : Prop := forall x, bump u x <= u x.

Definition falling (g : sequence) : Prop := forall x, g (S x) <= g x.

Definition up_to (bound : R) (u : sequence) : Prop := forall x, 0 <= u x <= bound.

Definition zero_below (i : nat) (u : sequence) : Prop := forall x, (x < i)%nat -> u x = 0.

Definition zero_from (k : nat) (g : sequence) : Prop := forall x, (k <= x)%nat -> g x = 0.

Lemma rising_le {u} : rising u -> forall x y, (x <= y)%nat -> u x <= u y.
Proof. intros up x y. induction 1 as [|y _ IH]; [|specialize (up (S y)); simpl in up]; lra. Qed.

Lemma rising_nonneg {u} : rising u -> forall x, 0 <= u x.
Proof. intros up x. apply (Rle_trans _ _ _ (up 0%nat)), (rising_le up). lia. Qed.

Lemma bump_rising {u} : rising u -> rising (bump u).
Proof. intros up [|x]; [simpl; lra | apply up]. Qed.

Lemma coin_rising p {u} : 0 <= p <= 1 -> rising u -> rising (coin p u).
Proof. intros chance up x. rewrite <- coin_bump. now apply coin_le. Qed.

Lemma bump_up_to {b u} : up_to b u -> up_to b (bump u).
Proof. intros range [|x]; [specialize (range 0%nat); simpl; lra | apply range]. Qed.

Lemma coin_up_to p {b u} : 0 <= p <= 1 -> up_to b u -> up_to b (coin p u).
Proof.
  intros chance range x. pose proof (range x). pose proof (bump_up_to range x). unfold coin. nra.
Qed.

Lemma bump_zero_below {i u} : zero_below i u -> zero_below i (bump u).
Proof. intros none [|x] small; [reflexivity | apply none; lia]. Qed.

Lemma coin_zero_below p {i u} : zero_below i u -> zero_below i (coin p u).
Proof. intros none x small. unfold coin. rewrite none, (bump_zero_below none) by easy. ring. Qed.

Lemma ahead_zero_from p {k g} : zero_from k g -> zero_from k (ahead p g).
Proof. intros none x large. unfold ahead. rewrite !none by lia. ring. Qed.

(** What one coin preserves, many do. *)
Lemma coins_keep (P : sequence -> Prop) p :
  (forall u, P u -> P (coin p u)) -> forall n u, P u -> P (coins p n u).
Proof. intros keeps n. induction n; simpl; auto. Qed.

Lemma ones_rising : rising ones.
Proof. intros [|x]; unfold ones; simpl; lra. Qed.

Lemma ones_up_to : up_to 1 ones.
Proof. intros x. unfold ones. lra. Qed.

(** The distribution functions of sums of independent coins. *)
Inductive coin_sum : sequence -> Prop :=
| no_coins : coin_sum ones
| one_more_coin p F : 0 <= p <= 1 -> coin_sum F -> coin_sum (coin p F).

Lemma coin_sum_rising {F} : coin_sum F -> rising F.
Proof. induction 1; auto using ones_rising, coin_rising. Qed.

Lemma coin_sum_up_to {F} : coin_sum F -> up_to 1 F.
Proof. induction 1; auto using ones_up_to, coin_up_to. Qed.

(** ** The mean of a payoff *)

(** If [g] is 0 from [k] on, this is its mean under the distribution function [u]. *)
Definition pairing (k : nat) (u g : sequence) : R := sum_below k (fun x => u x * (g x - g (S x))).

Section Pairing.
  Variable k : nat.

  Lemma pairing_by_parts u g :
    pairing k u g = sum_below k (fun x => (u x - bump u x) * g x) - bump u k * g k.
  Proof. unfold pairing. induction k as [|n IH]; simpl; [|rewrite IH]; ring. Qed.

  Lemma pairing_left a u b v g :
    pairing k (fun x => a * u x + b * v x) g = a * pairing k u g + b * pairing k v g.
  Proof. unfold pairing. rewrite <- sum_linear. apply sum_same. intros. ring. Qed.

  Lemma pairing_right u a f b g :
    pairing k u (fun x => a * f x + b * g x) = a * pairing k u f + b * pairing k u g.
  Proof. unfold pairing. rewrite <- sum_linear. apply sum_same. intros. ring. Qed.

  Lemma pairing_scale_left a u g : pairing k (fun x => a * u x) g = a * pairing k u g.
  Proof. unfold pairing. induction k as [|n IH]; simpl; [|rewrite IH]; ring. Qed.

  Lemma pairing_const a g : pairing k (fun _ => a) g = a * (g 0%nat - g k).
  Proof. unfold pairing. induction k as [|n IH]; simpl; [|rewrite IH]; ring. Qed.

  Lemma pairing_ones {g} : zero_from k g -> pairing k ones g = g 0%nat.
  Proof. intros none. unfold ones. rewrite pairing_const, (none k) by lia. ring. Qed.

  (** A coin may be added to the count or to the payoff. *)
  Lemma pairing_coin p u {g} : zero_from k g -> pairing k (coin p u) g = pairing k u (ahead p g).
  Proof.
    intros none.
    enough (general : pairing k (coin p u) g + p * bump u k * (g k - g (S k))
                      = pairing k u (ahead p g)) by (rewrite !none in general by lia; lra).
    clear none. unfold pairing. induction k as [|n IH]; simpl; [|rewrite <- IH; unfold coin, ahead];
      ring.
  Qed.

  Lemma pairing_bump u {g} : zero_from k g -> pairing k (bump u) g = pairing k u (ahead 1 g).
  Proof. rewrite <- coin_1. apply pairing_coin. Qed.

  Lemma pairing_le_left u v g :
    falling g -> (forall x, u x <= v x) -> pairing k u g <= pairing k v g.
  Proof.
    intros down order. apply sum_le. intros x _. specialize (down x). specialize (order x). nra.
  Qed.

  (** Only the places that the count can reach matter. *)
  Lemma pairing_le_right i u f g :
    rising u -> zero_below i u -> f k = g k -> (forall x, (i <= x < k)%nat -> f x <= g x) ->
    pairing k u f <= pairing k u g.
  Proof.
    intros up none last order. rewrite !pairing_by_parts, last. apply Rplus_le_compat_r, sum_le.
    intros x small. destruct (Nat.lt_ge_cases x i) as [below | above].
    - rewrite none, (bump_zero_below none) by easy. lra.
    - specialize (order x ltac:(lia)). specialize (up x). nra.
  Qed.

  Lemma pairing_eq_right i u f g :
    zero_below i u -> (forall x, (i <= x)%nat -> f x = g x) -> pairing k u f = pairing k u g.
  Proof.
    intros none same. apply sum_same. intros x _.
    destruct (Nat.lt_ge_cases x i); [rewrite none by easy | rewrite !same by lia]; ring.
  Qed.

  Lemma pairing_nothing u g : zero_below k u -> pairing k u g = 0.
  Proof. intros none. apply sum_zero. intros x small. rewrite none by easy. ring. Qed.

  (** A coin whose chance is higher by [q - p] lowers the mean by at most that share. *)
  Lemma pairing_close p q bound u g :
    p <= q -> up_to bound u -> falling g -> up_to 1 g ->
    pairing k (coin p u) g <= pairing k (coin q u) g + (q - p) * bound.
  Proof.
    intros order range down small. unfold coin. rewrite !pairing_left.
    pose proof (pairing_le_left u (fun _ => bound) g down (fun x => proj2 (range x))) as most.
    pose proof (pairing_le_left (fun _ => 0) (bump u) g down
      (fun x => proj1 (bump_up_to range x))) as least.
    rewrite pairing_const in most, least.
    pose proof (small 0%nat). pose proof (small k). pose proof (range 0%nat).
    assert (pairing k u g - pairing k (bump u) g <= bound) by nra. nra.
  Qed.
End Pairing.

(** ** Removing the lowest place *)

(** What is left of a count after the mass at its lowest place [i] is taken away. *)
Definition trim (i : nat) (u : sequence) : sequence := fun x => Rmax 0 (u x - u i).

Lemma trim_is {u} i x : rising u -> trim i u x = if (x <? i)%nat then 0 else u x - u i.
Proof.
  intros up. unfold trim. destruct (Nat.ltb_spec x i) as [below | above].
  - pose proof (rising_le up x i ltac:(lia)). cases.
  - pose proof (rising_le up i x above). cases.
Qed.

Lemma trim_rising i {u} : rising u -> rising (trim i u).
Proof. intros up [|x]; [|specialize (up (S x))]; unfold trim; simpl in *; cases. Qed.

Lemma trim_zero_below i {u} : rising u -> zero_below (S i) (trim i u).
Proof. intros up x small. pose proof (rising_le up x i ltac:(lia)). unfold trim. cases. Qed.

Lemma trim_up_to i {b u} : up_to b u -> up_to (b - u i) (trim i u).
Proof. intros range x. pose proof (range x). pose proof (range i). unfold trim. cases. Qed.

Lemma pairing_trim k i u g :
  rising u -> zero_below i u -> (i <= k)%nat ->
  pairing k u g = u i * (g i - g k) + pairing k (trim i u) g.
Proof.
  intros up none. induction 1 as [|k inside IH].
  - rewrite !pairing_nothing; [ring | | exact none]. intros x small. apply (trim_zero_below i up).
    lia.
  - unfold pairing in *. simpl. rewrite IH, (trim_is i k up). compare_counts. ring.
Qed.

(** ** One count under another *)

(** [u] is [F] times a factor that never falls, and that is at most [bound]. *)
Definition under (bound : R) (u F : sequence) : Prop :=
  exists factor, rising factor /\ up_to bound factor /\ forall x, u x = factor x * F x.

Lemma under_rising {b u F} : under b u F -> rising F -> rising u.
Proof.
  intros (factor & up & range & product) rises x.
  pose proof (up x). pose proof (rises x). pose proof (range (pred x)).
  pose proof (rising_nonneg rises (pred x)). destruct x; simpl in *; rewrite !product; nra.
Qed.

Lemma under_up_to {b u F} : under b u F -> up_to 1 F -> up_to b u.
Proof.
  intros (factor & _ & range & product) small x. rewrite product.
  specialize (range x). specialize (small x). nra.
Qed.

(** After a coin, the factor at each place is a weighted mean of two neighbouring factors. *)
Lemma under_coin p {b u F} :
  0 <= p <= 1 -> rising F -> under b u F -> under b (coin p u) (coin p F).
Proof.
  intros chance rises (factor & up & range & product).
  set (new := fun x => if Rle_dec (coin p F x) 0 then factor x else coin p u x / coin p F x).
  assert (mean : forall x, bump factor x <= new x <= factor x /\ coin p u x = new x * coin p F x).
  { intros x. pose proof (up x). pose proof (rising_nonneg (coin_rising p chance rises) x).
    assert (bounds : bump factor x * coin p F x <= coin p u x <= factor x * coin p F x).
    { assert (bumped : bump u x = bump factor x * bump F x) by (destruct x; simpl; [ring | easy]).
      unfold coin. rewrite bumped, product. pose proof (rising_nonneg rises x).
      pose proof (rising_nonneg (bump_rising rises) x).
      assert (0 <= (1 - p) * F x) by nra. assert (0 <= p * bump F x) by nra. nra. }
    unfold new. destruct (Rle_dec _ 0); [nra|].
    assert (coin p u x = coin p u x / coin p F x * coin p F x) by (field; lra). nra. }
  (* Each new factor lies between two old neighbours, so the new ones rise too. *)
  assert (new_range : up_to b new).
  { intros x. pose proof (mean x). pose proof (range x). pose proof (bump_up_to range x). lra. }
  exists new. split; [|split; [exact new_range | apply mean]].
  intros [|x]; [apply new_range|]. pose proof (mean x). pose proof (mean (S x)). simpl in *. lra.
Qed.

(** A count stays under [F] if it is lowered only up to the first place where it is positive. *)
Lemma under_lowered {b u F} w :
  rising F -> under b u F -> (forall x, 0 <= w x <= u x) ->
  (forall x, 0 < w x -> w (S x) = u (S x)) -> under b w F.
Proof.
  intros rises (factor & up & range & product) lower same.
  set (new := fun x => if Rle_dec (w x) 0 then 0 else w x / F x).
  assert (each : forall x, 0 <= new x <= factor x /\ w x = new x * F x).
  { intros x. specialize (lower x). rewrite product in lower. specialize (range x).
    unfold new. destruct (Rle_dec _ 0); [lra|]. assert (0 < F x) by nra.
    assert (w x = w x / F x * F x) by (field; lra). nra. }
  exists new. split; [|split; intros x; specialize (each x); specialize (range x); lra].
  intros [|x]; [apply each|]. pose proof (each x) as here. pose proof (each (S x)) as next. simpl.
  destruct (Rle_dec (w x) 0) as [empty | positive].
  - unfold new at 1. destruct (Rle_dec (w x) 0); lra.
  - rewrite same, product in next by lra. specialize (up (S x)). specialize (rises (S x)).
    simpl in *. assert (0 < F x) by nra. assert (new (S x) = factor (S x)) by nra. lra.
Qed.
