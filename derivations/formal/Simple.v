(** * Inputs whose queries have one outcome each

    The hard knapsacks are made of such queries, which we call _offers_. For them, backward
    induction is one line, and a stream of equal offers has a closed form. *)

From Ocrs Require Export Optimal.

Record offer : Type := Offer { comes : R; needs : R; pays : R }.

Definition queries (os : list offer) : list query := map (fun o => [(comes o, needs o)]) os.

Definition payments (os : list offer) : rewards := fun t _ => nth t (map pays os) 0.

Fixpoint value (os : list offer) (room : R) : R :=
  match os with
  | [] => 0
  | o :: later => value later room + comes o * gain (value later) room (needs o) (pays o)
  end.

Fixpoint weighted (f : offer -> R) (os : list offer) : R :=
  match os with [] => 0 | o :: later => comes o * f o + weighted f later end.

(** From query t on, the rewards are those of the offers. *)
Definition paid_by (r : rewards) (t : nat) (os : list offer) : Prop :=
  forall n, (n < length os)%nat -> r (t + n)%nat 0%nat = nth n (map pays os) 0.

Lemma paid_by_cons {r t o later} :
  paid_by r t (o :: later) -> r t 0%nat = pays o /\ paid_by r (S t) later.
Proof.
  intros paid. split.
  - rewrite <- (Nat.add_0_r t). apply paid. simpl. lia.
  - intros n index. rewrite Nat.add_succ_comm. apply paid. simpl. lia.
Qed.

(** For offers, [value] is the best policy's reward. *)
Lemma optimal_value {r t os} room : paid_by r t os -> optimal r t (queries os) room = value os room.
Proof.
  revert t room. induction os as [|o later IH]; intros t room paid; [reflexivity|].
  destruct (paid_by_cons paid) as [here rest]. simpl. unfold gain. rewrite !IH, here by exact rest.
  ring.
Qed.

Lemma offered_weighted {r os} : paid_by r 0 os -> offered r (queries os) = weighted pays os.
Proof.
  rewrite offered_mean. generalize 0%nat.
  induction os as [|o later IH]; intros t paid; [reflexivity|].
  destruct (paid_by_cons paid) as [here rest]. cbn [queries map].
  rewrite mean_offers, IH by exact rest.
  simpl. rewrite here. ring.
Qed.

Definition proper (allowed : R -> Prop) (o : offer) : Prop :=
  0 <= comes o <= 1 /\ allowed (needs o) /\ 0 <= pays o.

Lemma queries_lawful {allowed os} : Forall (proper allowed) os -> lawful allowed (queries os).
Proof.
  intros each. apply Forall_map. revert each. apply Forall_impl. intros o (range & fit & _).
  split; [cbn; lra | constructor; [simpl; tauto | constructor]].
Qed.

Lemma payments_nonneg {allowed os} : Forall (proper allowed) os -> nonnegative (payments os).
Proof.
  unfold payments.
  induction 1 as [|o os (_ & _ & sign) _ IH]; intros [|t] i; simpl; [lra .. | apply (IH t i)].
Qed.

(** To defeat every policy, it is enough to compare [value] with the LP's value. *)
Theorem offers_defeat os r gamma :
  Forall (proper (fun size => 0 < size <= 1)) os -> nonnegative r -> paid_by r 0 os ->
  weighted needs os <= 1 -> value os 1 < gamma * weighted pays os -> defeats (queries os) r gamma 1.
Proof.
  intros ok%queries_lawful sign paid fit short. repeat split; [exact ok | | exact sign|].
  - rewrite (offered_sizes ok). replace (load (queries os)) with (weighted needs os); [exact fit|].
    clear. induction os as [|o os IH]; simpl; lra.
  - intros pi. rewrite (offered_weighted paid).
    eapply Rle_lt_trans; [apply (optimal_bounds_every_policy _ _ _ _ ok)|].
    cbn [length]. now rewrite (optimal_value 1 paid).
Qed.

(** ** A stream of equal offers *)

Lemma stream_proper (P : offer -> Prop) o n later :
  P o -> Forall P later -> Forall P (repeat o n ++ later).
Proof. intros one rest. induction n as [|n IH]; [exact rest | now constructor]. Qed.

Lemma stream_weighted f o n later :
  weighted f (repeat o n ++ later) = INR n * (comes o * f o) + weighted f later.
Proof. induction n as [|n IH]; rewrite ?S_INR; simpl; lra. Qed.

Lemma stream_too_large o n later room :
  room < needs o -> value (repeat o n ++ later) room = value later room.
Proof. intros small. induction n as [|n IH]; [easy|]. simpl. rewrite IH. unfold gain. cases. Qed.

(** With room for just one of them, the first to come is served. *)
Lemma first_to_come o n later room :
  0 <= comes o <= 1 -> needs o <= room < 2 * needs o ->
  value later (room - needs o) = 0 -> value later room <= pays o ->
  value (repeat o n ++ later) room = pays o - (1 - comes o) ^ n * (pays o - value later room).
Proof.
  intros range once nothing better. induction n as [|n IH]; [simpl; ring|].
  simpl. unfold gain. rewrite IH, stream_too_large, nothing by lra.
  assert (0 <= (1 - comes o) ^ n * (pays o - value later room))
    by (apply Rmult_le_pos; [apply pow_le|]; lra).
  rewrite Rmax_right by lra. cases.
Qed.
