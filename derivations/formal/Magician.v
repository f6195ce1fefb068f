(** * Algorithm 1, the Conservative Magician

    It serves each active query with the chance theta, on the paths that have served the fewest.
    Its law of used units follows the recursion of [Spare]. So it achieves theta whenever the
    spare units keep up. *)

From Ocrs Require Export Scheme Spare.

Section Magician.
  Variables (k : nat) (theta : R).
  Hypothesis theta_nonneg : 0 <= theta.

  Definition magician : policy := scheme (INR k) Ropp (fun _ => theta).

  Notation serve := (serve (INR k) Ropp (fun _ => theta)).
  Notation push := (push (INR k) Ropp (fun _ => theta)).

  Definition whole (used : R) : Prop := exists n, used = INR n.

  (** U is the spare units of the law m. *)
  Definition describes (U : nat -> R) (m : law R) : Prop :=
    forall l, (l <= k)%nat -> U l = mean m (fun used => Rmax 0 (INR l - used)).

  Lemma whole_gap used l : whole used -> 0 <= used /\ (used <= INR l - 1 \/ INR l <= used).
  Proof.
    intros [n ->]. split; [apply pos_INR|].
    destruct (le_lt_dec l n) as [order%le_INR | order%le_INR]; rewrite ?S_INR in order; lra.
  Qed.

  (** The chance that an active query takes one of the first l units. *)
  Lemma takes_of_the_first {U m} l :
    surely m whole -> describes U m -> (l <= k)%nat ->
    mean m (fun x => serve m 1 x * at_most x (INR l - 1)) = Rmin theta (U l - U (pred l)).
  Proof.
    intros sure same level. rewrite (serves_from_the_top _ _ _ _ _ sure theta_nonneg).
    - rewrite !same, <- mean_minus by lia. f_equal. apply (mean_eq sure).
      intros x gap%(whole_gap _ l).
      apply le_INR in level.
      destruct l as [|l]; rewrite ?S_INR in *; simpl; destruct gap as [sign [low | high]]; cases.
    - split; [intros x; cases|]. intros edge.
      destruct (Rle_dec (1 - INR l) edge); [left | right]; intros; cases.
  Qed.

  (** One query changes the magician's spare units by one step of the recursion. *)
  Lemma describes_push {U m q later} :
    lawful (eq 1) (q :: later) -> surely m whole -> describes U m ->
    describes (step theta U (chance q)) (push m q).
  Proof.
    intros (range & comes & _)%lawful_cons sure same l level.
    rewrite mean_push, <- same, chance_mass by exact level.
    rewrite (mean_eq comes _ (fun _ => -1 * Rmin theta (U l - U (pred l)))).
    - rewrite mean_const. unfold step. cases.
    - intros o [<- _]. rewrite <- (takes_of_the_first l sure same level), <- mean_scale.
      apply (mean_eq sure). intros x [_ gap]%(whole_gap _ l).
      replace (Rmax 0 (INR l - (x + 1)) - Rmax 0 (INR l - x)) with (-1 * at_most x (INR l - 1))
        by (destruct gap; cases).
      ring.
  Qed.

  (** If the spare units keep up to the end, then each query found room with the chance theta. *)
  Lemma magician_collects r qs :
    lawful (eq 1) qs -> nonnegative r -> forall t U m, surely m whole -> describes U m ->
    spare theta (map chance qs) U k <= U k - theta * total (map chance qs) ->
    theta * mean (offers r t qs) fst <= collected (INR k) Ropp (fun _ => theta) r t m qs.
  Proof.
    induction qs as [|q later IH]; intros ok sign t U m sure same enough; [simpl; lra|].
    destruct (lawful_cons ok) as (range & comes & rest). rewrite <- chance_mass in range.
    rewrite mean_offers, Rmult_plus_distr_l. cbn [collected]. simpl in enough.
    apply Rplus_le_compat.
    (* The first query has room, or the spare units could never catch up. *)
    - assert (room : chance q * theta <= chance q * (U k - U (pred k))).
      { generalize (Rle_trans _ _ _ (spare_at_least _ _ _ _) enough). unfold step. cases. }
      assert (served : Rmin theta (U k - U (pred k)) <= mean m (serve m 1)).
      { rewrite <- (takes_of_the_first k sure same (le_n k)). apply (mean_le sure). intros x _.
        generalize (fits_range 1 (INR k - x) (accept (INR k) Ropp (fun _ => theta) m 1 x)).
        unfold Scheme.serve. cases. }
      rewrite <- mean_scale. destruct (Req_dec (chance q) 0) as [never | sometimes].
      + rewrite chance_mass in never. rewrite !(mean_of_nothing comes never). lra.
      + apply (mean_le comes). intros o [<- _]. pose proof (sign t (fst o)).
        assert (theta <= U k - U (pred k)) by nra. revert served. simpl. cases.
    - apply (IH rest sign _ (step theta U (chance q))).
      + apply (surely_push _ _ _ ok sure). intros used size [n ->] <- _. exists (S n).
        now rewrite S_INR.
      + exact (describes_push ok sure same).
      + apply (Rle_trans _ _ _ enough). unfold step. cases.
  Qed.

  (** This is the feasible half of Theorem 1. *)
  Theorem magician_achieves qs :
    lawful (eq 1) qs -> keeps_up theta k (map chance qs) -> achieves magician theta (INR k) qs.
  Proof.
    intros ok enough r sign. unfold magician. rewrite (scheme_collects _ _ _ _ ok), offered_mean.
    apply (magician_collects r qs ok sign _ INR); [| |exact enough].
    - apply surely_one; [lra | now exists 0%nat].
    - intros l _. pose proof (pos_INR l). simpl. cases.
  Qed.
End Magician.
