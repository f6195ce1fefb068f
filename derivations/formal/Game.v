(** * The game, one query at a time

    [Statements] defines the game with a full history, so that it covers every policy. This file
    gives that definition a form that is easier to use. It also treats the policies that look
    only at the past queries and at the capacity in use, which include all that we build. No
    later file mentions a history. *)

From Ocrs Require Export Statements Laws.

Fixpoint numbered (i : nat) (q : query) : law (nat * R) :=
  match q with [] => [] | (p, size) :: rest => (p, (i, size)) :: numbered (S i) rest end.

(** The index and the size of what comes. Its mass is the chance that anything does. *)
Definition outcomes (q : query) : law (nat * R) := numbered 0 q.

Definition size_of (q : query) (i : nat) : R := snd (nth i q (0, 0)).

Lemma sum_outcomes q (g : nat -> R -> R) :
  sum_from 0 (fun i o => fst o * g i (snd o)) q = mean (outcomes q) (fun o => g (fst o) (snd o)).
Proof.
  unfold outcomes. generalize 0%nat. induction q as [|[p size] q IH]; intros i; simpl; congruence.
Qed.

Lemma chance_mass q : chance q = mass (outcomes q).
Proof.
  unfold chance, outcomes, mass. generalize 0%nat.
  induction q as [|[p size] q IH]; intros i; simpl; [|rewrite IH]; ring.
Qed.

(** What a lawful input says about its first query. Most inductions open with this. *)
Lemma lawful_cons {allowed q later} :
  lawful allowed (q :: later) ->
  0 <= mass (outcomes q) <= 1
  /\ surely (outcomes q) (fun o => allowed (snd o) /\ snd o = size_of q (fst o))
  /\ lawful allowed later.
Proof.
  intros [[total each] rest]%Forall_cons_iff.
  assert (sure : forall i, surely (numbered i q)
            (fun o => allowed (snd o) /\ exists j, fst o = (i + j)%nat /\ snd o = size_of q j)).
  { clear total. induction each as [|[p size] q [sign fits] _ IH]; intros i; [constructor|].
    apply surely_cons; [exact sign | |].
    - intros _. split; [exact fits|]. exists 0%nat. split; [simpl; lia | reflexivity].
    - apply (surely_weaken _ (IH (S i))). intros o (ok & j & index & same).
      split; [exact ok|]. exists (S j). split; [lia | exact same]. }
  repeat split.
  - apply (mean_nonneg (sure 0%nat)). intros. lra.
  - now rewrite <- chance_mass.
  - apply (surely_weaken _ (sure 0%nat)). intros o (ok & j & -> & same). now split.
  - exact rest.
Qed.

Lemma lawful_weaken {allowed qs} (wider : R -> Prop) :
  lawful allowed qs -> (forall size, allowed size -> wider size) -> lawful wider qs.
Proof.
  intros ok follows. revert ok. apply Forall_impl. intros q [total each]. split; [exact total|].
  revert each. apply Forall_impl. intuition.
Qed.

(** ** What is offered *)

(** The reward and the size of every outcome of the queries from t on. *)
Fixpoint offers (r : rewards) (t : nat) (qs : list query) : law (R * R) :=
  match qs with
  | [] => []
  | q :: later => bind (outcomes q) (fun o => [(1, (r t (fst o), snd o))]) ++ offers r (S t) later
  end.

Lemma mean_offers r t q later f :
  mean (offers r t (q :: later)) f
  = mean (outcomes q) (fun o => f (r t (fst o), snd o)) + mean (offers r (S t) later) f.
Proof. simpl. rewrite mean_app, mean_bind. f_equal. apply mean_ext. intros o. simpl. ring. Qed.

(** The LP's value is a mean over all the outcomes of all the queries. *)
Lemma offered_mean r qs : offered r qs = mean (offers r 0 qs) fst.
Proof.
  unfold offered. generalize 0%nat at 1 3. induction qs as [|q later IH]; intros t; [reflexivity|].
  rewrite mean_offers. simpl. now rewrite IH, (sum_outcomes q (fun i _ => r t i)).
Qed.

Lemma offers_lawful {allowed r qs} t :
  lawful allowed qs -> nonnegative r ->
  surely (offers r t qs) (fun offer => 0 <= fst offer /\ allowed (snd offer)).
Proof.
  intros ok sign. revert t. induction qs as [|q later IH]; intros t; [constructor|].
  destruct (lawful_cons ok) as (_ & sure & rest). apply Forall_app. split; [|now apply IH].
  apply (surely_bind _ (fun offer => 0 <= fst offer /\ allowed (snd offer)) sure).
  intros o [fits _]. apply surely_one; [lra|]. intros _. split; [apply sign | exact fits].
Qed.

Lemma offered_nonneg {allowed r qs} : lawful allowed qs -> nonnegative r -> 0 <= offered r qs.
Proof.
  intros ok sign. rewrite offered_mean. apply (mean_nonneg (offers_lawful 0 ok sign)). tauto.
Qed.

(** The mean of the total size. *)
Fixpoint load (qs : list query) : R :=
  match qs with [] => 0 | q :: later => mean (outcomes q) snd + load later end.

(** From query t on, the rewards are the sizes. *)
Definition pays_sizes (r : rewards) (t : nat) (qs : list query) : Prop :=
  forall n i, r (t + n)%nat i = sizes qs n i.

Lemma pays_sizes_cons {r t q later} :
  pays_sizes r t (q :: later) -> (forall i, r t i = size_of q i) /\ pays_sizes r (S t) later.
Proof.
  intros pays. split.
  - intros i. rewrite <- (Nat.add_0_r t). apply pays.
  - intros n i. rewrite Nat.add_succ_comm. apply pays.
Qed.

(** When the rewards are the sizes, the LP's value is the load. *)
Lemma offered_sizes {allowed qs} : lawful allowed qs -> offered (sizes qs) qs = load qs.
Proof.
  intros ok. rewrite offered_mean.
  enough (general : forall r t, pays_sizes r t qs -> mean (offers r t qs) fst = load qs)
    by now apply general.
  induction qs as [|q later IH]; intros r t pays; [reflexivity|].
  destruct (lawful_cons ok) as (_ & sure & rest), (pays_sizes_cons pays) as [now_ after].
  rewrite mean_offers, (IH rest _ _ after). simpl. f_equal.
  apply (mean_eq sure). intros o [_ ->]. apply now_.
Qed.

Lemma load_nonneg {qs} : lawful (Rle 0) qs -> 0 <= load qs.
Proof.
  induction qs as [|q later IH]; intros ok; simpl; [lra|].
  destruct (lawful_cons ok) as (_ & sure & rest).
  apply Rplus_le_le_0_compat; [apply (mean_nonneg sure); tauto | now apply IH].
Qed.

(** ** One step of any policy *)

Definition fits (size room chance : R) : R := if Rle_dec size room then clamp chance else 0.

Lemma fits_range size room c : 0 <= fits size room c <= at_most size room.
Proof. unfold fits. cases. Qed.

(** The definition of [earned], with means in place of indexed sums. *)
Lemma earned_cons pi r past room q later :
  let next what room' := earned pi r (past ++ [(q, what)]) room' later in
  earned pi r past room (q :: later)
  = (1 - mass (outcomes q)) * next None room
    + mean (outcomes q) (fun o =>
        let serve := fits (snd o) room (pi past q (fst o)) in
        serve * (r (length past) (fst o) + next (Some (fst o, true)) (room - snd o))
        + (1 - serve) * next (Some (fst o, false)) room).
Proof.
  intros next. rewrite <- chance_mass. cbn [earned]. f_equal.
  exact (sum_outcomes q (fun i size => let serve := fits size room (pi past q i) in
    serve * (r (length past) i + next (Some (i, true)) (room - size))
    + (1 - serve) * next (Some (i, false)) room)).
Qed.

(** ** Policies that look only at the past queries and the capacity in use *)

(** From the past queries, the outcome's index and size, and what is in use: the chance of serving.
    *)
Definition rule : Type := list query -> nat * R -> R -> R.

Definition taken (e : event) : R :=
  match e with (q, Some (i, true)) => size_of q i | _ => 0 end.

Definition in_use (past : list event) : R := fold_left (fun used e => used + taken e) past 0.

Definition following (choose : rule) : policy :=
  fun past q i => choose (map fst past) (i, size_of q i) (in_use past).

Section Rule.
  Variables (choose : rule) (r : rewards) (capacity : R).

  (** The mean reward of the rule from the queries [qs], if [used] is in use. *)
  Fixpoint worth (seen : list query) (qs : list query) (used : R) : R :=
    match qs with
    | [] => 0
    | q :: later =>
        let next := worth (seen ++ [q]) later in
        next used + mean (outcomes q) (fun o =>
          fits (snd o) (capacity - used) (choose seen o used)
          * (r (length seen) (fst o) + next (used + snd o) - next used))
    end.

  (** A rule sees only what is in use, so the history can be forgotten. *)
  Lemma earned_worth {allowed qs} :
    lawful allowed qs -> earned (following choose) r [] capacity qs = worth [] qs 0.
  Proof.
    intros ok.
    enough (general : forall past room, room = capacity - in_use past ->
              earned (following choose) r past room qs = worth (map fst past) qs (in_use past))
      by (apply (general []); cbn; ring).
    induction qs as [|q later IH]; intros past room ->; [reflexivity|].
    destruct (lawful_cons ok) as (_ & sure & rest).
    set (next := worth (map fst past ++ [q]) later). set (used := in_use past).
    assert (step : forall what room used', room = capacity - used' ->
      used' = used + taken (q, what) ->
              earned (following choose) r (past ++ [(q, what)]) room later = next used').
    { intros what room used' -> ->.
      rewrite (IH rest); unfold in_use; now rewrite ?map_app, fold_left_app. }
    rewrite earned_cons, (step None _ used) by (simpl; ring). cbn [worth]. fold next.
    rewrite (mean_eq sure _ (fun o => next used + fits (snd o) (capacity - used)
      (choose (map fst past) o used) * (r (length (map fst past)) (fst o) + next (used + snd o)
        - next used))).
    - rewrite mean_plus, mean_const. ring.
    - intros [i size] [_ same]. cbn [fst snd] in *.
      rewrite (step (Some (i, true)) _ (used + size)), (step (Some (i, false)) _ used)
        by (simpl; lra).
      unfold following. rewrite length_mapped, <- same. fold used. unfold event. ring.
  Qed.
End Rule.

(** ** The prophet, one query at a time *)

Lemma prophet_cons r t came capacity q later :
  prophet r t came capacity (q :: later)
  = (1 - mass (outcomes q)) * prophet r (S t) came capacity later
    + mean (outcomes q) (fun o => prophet r (S t) ((r t (fst o), snd o) :: came) capacity later).
Proof.
  rewrite <- chance_mass. cbn [prophet]. f_equal.
  exact (sum_outcomes q (fun i size => prophet r (S t) ((r t i, size) :: came) capacity later)).
Qed.

Lemma best_nonneg room items : 0 <= best room items.
Proof. induction items as [|[reward size] items IH]; simpl; cases. Qed.

Lemma prophet_nonneg {allowed qs} r t came capacity :
  lawful allowed qs -> 0 <= prophet r t came capacity qs.
Proof.
  intros ok. revert t came. induction qs as [|q later IH]; intros t came; [apply best_nonneg|].
  destruct (lawful_cons ok) as (total & comes & rest). rewrite prophet_cons.
  apply Rplus_le_le_0_compat; [apply Rmult_le_pos; [lra|] | apply (mean_nonneg comes); intros];
    now apply IH.
Qed.
