(** * The game with k units, as a list of buyers

    When every size is 1, a query is a _buyer_: a law of offers, whose missing mass is the chance
    that nobody comes. This file restates the best policy and the prophet for buyers, and shows in
    [rivals_iff] that nothing is lost. *)

From Ocrs Require Export Optimal Sequences.

Definition buyer : Type := law R.

(** The chances are probabilities, and every offer has the property [P]. *)
Definition offers_only (P : R -> Prop) (q : buyer) : Prop :=
  mass q <= 1 /\ Forall (fun o => 0 <= fst o /\ P (snd o)) q.

Definition all_offer (P : R -> Prop) (bs : list buyer) : Prop := Forall (offers_only P) bs.

Lemma offers_only_surely {P q} : offers_only P q -> 0 <= mass q <= 1 /\ surely q P.
Proof.
  intros [total each]. assert (sure : surely q P) by (revert each; apply Forall_impl; tauto).
  repeat split; [|easy ..]. apply (mean_nonneg sure). intros. lra.
Qed.

Lemma all_offer_cons {P q bs} :
  all_offer P (q :: bs) -> 0 <= mass q <= 1 /\ surely q P /\ all_offer P bs.
Proof. intros [first%offers_only_surely rest]%Forall_cons_iff. tauto. Qed.

Lemma all_offer_weaken {P bs} (Q : R -> Prop) :
  all_offer P bs -> (forall r, P r -> Q r) -> all_offer Q bs.
Proof.
  intros ok follows. revert ok. apply Forall_impl. intros q [total each]. split; [exact total|].
  revert each. apply Forall_impl. intros o [sign holds]. auto.
Qed.

(** The best policy's reward with [j] units. *)
Fixpoint online (bs : list buyer) (j : nat) : R :=
  match bs, j with
  | q :: later, S x =>
      online later (S x) + mean q (fun r => Rmax 0 (r - (online later (S x) - online later x)))
  | _, _ => 0
  end.

Lemma online_0 bs : online bs 0 = 0.
Proof. now destruct bs. Qed.

(** The sum of the best [j] among the offers that came and any number of copies of [floor]. *)
Fixpoint top (floor : R) (came : list R) (j : nat) : R :=
  match came, j with
  | r :: rest, S x => Rmax (top floor rest (S x)) (r + top floor rest x)
  | _, _ => INR j * floor
  end.

Lemma top_0 floor came : top floor came 0 = 0.
Proof. destruct came; simpl; ring. Qed.

(** Its mean. With the floor 0, this is the prophet's reward. *)
Fixpoint hindsight (k : nat) (floor : R) (came : list R) (bs : list buyer) : R :=
  match bs with
  | [] => top floor came k
  | q :: later =>
      (1 - mass q) * hindsight k floor came later
      + mean q (fun r => hindsight k floor (r :: came) later)
  end.

(** ** From queries to buyers, and back *)

Fixpoint as_buyer (reward : nat -> R) (i : nat) (q : query) : buyer :=
  match q with [] => [] | (p, _) :: rest => (p, reward i) :: as_buyer reward (S i) rest end.

Fixpoint as_buyers (r : rewards) (t : nat) (qs : list query) : list buyer :=
  match qs with [] => [] | q :: later => as_buyer (r t) 0 q :: as_buyers r (S t) later end.

Lemma mean_as_buyer reward q f :
  mean (as_buyer reward 0 q) f = mean (outcomes q) (fun o => f (reward (fst o))).
Proof.
  unfold outcomes. generalize 0%nat. induction q as [|[p size] q IH]; intros i; simpl; congruence.
Qed.

Lemma as_buyers_offer {r qs} t :
  lawful (eq 1) qs -> nonnegative r -> all_offer (Rle 0) (as_buyers r t qs).
Proof.
  intros ok paying. revert t.
  induction ok as [|q later [total each] _ IH]; intros t; constructor; [split | apply IH].
  - rewrite chance_mass in total. unfold mass. now rewrite mean_as_buyer.
  - clear total. generalize 0%nat.
    induction each as [|[p size] q [sign _] _ rest]; intros i; constructor; [|apply rest].
    split; [exact sign | apply paying].
Qed.

Lemma optimal_online {qs} r t j :
  lawful (eq 1) qs -> optimal r t qs (INR j) = online (as_buyers r t qs) j.
Proof.
  revert t j. induction qs as [|q later IH]; intros t j ok; [easy|].
  destruct (lawful_cons ok) as (_ & comes & rest). cbn [optimal as_buyers online].
  destruct j as [|x].
  - rewrite IH, online_0, (mean_eq comes _ (fun _ => 0)); [linear; ring | | exact rest].
    intros o [<- _]. unfold gain. simpl INR. cases.
  - rewrite mean_as_buyer, <- !IH by exact rest. f_equal. apply (mean_eq comes). intros o [<- _].
    unfold gain. rewrite S_INR. replace (INR x + 1 - 1) with (INR x) by ring.
    pose proof (pos_INR x). cases.
Qed.

Lemma best_top came j : best (INR j) (map (fun r => (r, 1)) came) = top 0 came j.
Proof.
  revert j. induction came as [|r rest IH]; intros j; [simpl; ring|]. cbn [map best top].
  destruct j as [|x].
  - rewrite IH, top_0. simpl INR. cases.
  - rewrite <- !IH, S_INR. replace (INR x + 1 - 1) with (INR x) by ring.
    pose proof (pos_INR x). cases.
Qed.

Lemma prophet_hindsight {qs} r t came k :
  lawful (eq 1) qs ->
  prophet r t (map (fun r => (r, 1)) came) (INR k) qs = hindsight k 0 came (as_buyers r t qs).
Proof.
  revert t came. induction qs as [|q later IH]; intros t came ok; [apply best_top|].
  destruct (lawful_cons ok) as (_ & comes & rest). rewrite prophet_cons, IH by exact rest.
  cbn [as_buyers hindsight]. unfold mass. rewrite !mean_as_buyer. f_equal.
  apply (mean_eq comes). intros o [<- _]. now apply (IH _ (_ :: came)).
Qed.

Definition as_query (q : buyer) : query := map (fun o => (fst o, 1)) q.

Lemma as_buyer_as_query reward q : forall i,
  (forall n, reward (i + n)%nat = size_of q n) -> as_buyer reward i (as_query q) = q.
Proof.
  induction q as [|[p r] q IH]; intros i pays; [easy|]. simpl. f_equal.
  - now rewrite <- (Nat.add_0_r i), pays.
  - apply IH. intros n. rewrite Nat.add_succ_comm. apply pays.
Qed.

(** A buyer lists its offers where a query lists its sizes, so [sizes] reads them. *)
Lemma buyers_are_queries {bs} :
  all_offer (Rle 0) bs ->
  exists qs r, lawful (eq 1) qs /\ nonnegative r /\ as_buyers r 0 qs = bs.
Proof.
  intros ok. exists (map as_query bs), (sizes bs). split; [|split].
  - apply Forall_map. revert ok. apply Forall_impl. intros q [total each]. split.
    + rewrite chance_mass. unfold mass. rewrite <- (mean_as_buyer (size_of q) _ (fun _ => 1)).
      now rewrite as_buyer_as_query.
    + apply Forall_map. revert each. apply Forall_impl. simpl. tauto.
  - unfold sizes. induction ok as [|q bs [_ each] _ IH]; intros [|t] i; try apply IH;
      try (destruct i; simpl; lra).
    revert i. induction each as [|o q [_ sign] _ rest]; intros [|i]; simpl; try lra. apply rest.
  - enough (general : forall r t, pays_sizes r t bs -> as_buyers r t (map as_query bs) = bs)
      by now apply general.
    clear ok. induction bs as [|q bs IH]; intros r t pays; [easy|].
    destruct (pays_sizes_cons pays) as [here later]. simpl. now rewrite IH, as_buyer_as_query.
Qed.

(** A prophet inequality for queries of size 1 is one for buyers. *)
Theorem rivals_iff k theta :
  rivals_prophet (eq 1) theta (INR k)
  <-> forall bs, all_offer (Rle 0) bs -> theta * hindsight k 0 [] bs <= online bs k.
Proof.
  split.
  - intros rivals bs (qs & r & ok & paying & <-)%buyers_are_queries.
    destruct (rivals qs r ok paying) as [pi wins].
    rewrite <- prophet_hindsight, <- optimal_online by exact ok.
    exact (Rle_trans _ _ _ wins (optimal_bounds_every_policy pi r [] _ ok)).
  - intros bound qs r ok paying. destruct (optimal_is_earned r (INR k) ok) as [pi earns].
    exists pi. rewrite earns, optimal_online, (prophet_hindsight r 0 []) by exact ok.
    now apply bound, as_buyers_offer.
Qed.

(** Some policy earns any share that is not positive, and none earns more than the prophet. *)
Lemma rivals_at_zero k theta : theta <= 0 -> rivals_prophet (eq 1) theta (INR k).
Proof.
  intros sign qs r ok paying. destruct (optimal_is_earned r (INR k) ok) as [pi earns]. exists pi.
  rewrite earns. pose proof (prophet_nonneg r 0 [] (INR k) ok).
  enough (forall t, 0 <= optimal r t qs (INR k)) as positive by (specialize (positive 0%nat); nra).
  clear - ok. induction qs as [|q later IH]; intros t; simpl; [lra|].
  destruct (lawful_cons ok) as (_ & comes & rest).
  apply Rplus_le_le_0_compat; [now apply IH | apply (mean_nonneg comes); intros; apply gain_nonneg].
Qed.

Lemma rivals_at_most_one last theta : rivals_prophet (eq 1) theta (INR (S last)) -> theta <= 1.
Proof.
  rewrite rivals_iff. intros bound.
  assert (sure_buyer : all_offer (Rle 0) [[(1, 1)]]).
  { constructor; [split; [cbn; lra | constructor; [simpl; lra | constructor]] | constructor]. }
  generalize (bound _ sure_buyer). cbn -[INR]. cases.
Qed.
