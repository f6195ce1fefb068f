(** * The form that Algorithms 1 to 3 share

    The policy keeps the law of the capacity in use. It serves each size with the chance [share],
    on the paths of highest [rank] where that size fits. Its reward is then a plain sum over the
    outcomes, and what remains is to show that enough paths have room. *)

From Ocrs Require Export Game Threshold.

Section Scheme.
  Variables (capacity : R) (rank : R -> R) (share : law R -> R).

  Definition candidates (m : law R) (size : R) : law R :=
    bind m (fun used => [(at_most size (capacity - used), rank used)]).

  Definition accept (m : law R) (size used : R) : R :=
    let paths := candidates m size in
    cut (threshold paths (Rmin (share m) (mass paths))) (rank used).

  Definition serve (m : law R) (size used : R) : R :=
    fits size (capacity - used) (accept m size used).

  (** The law after one more query. *)
  Definition push (m : law R) (q : query) : law R :=
    bind m (fun used =>
      (1 - mean (outcomes q) (fun o => serve m (snd o) used), used)
      :: bind (outcomes q) (fun o => [(serve m (snd o) used, used + snd o)])).

  Definition empty : law R := [(1, 0)].

  Definition scheme : policy :=
    following (fun seen o used => accept (fold_left push seen empty) (snd o) used).

  (** A query moves the mass that is served up by its size, and leaves the rest. *)
  Lemma mean_push m q f :
    mean (push m q) f = mean m f
      + mean (outcomes q) (fun o => mean m (fun x => serve m (snd o) x * (f (x + snd o) - f x))).
  Proof.
    unfold push. rewrite mean_bind, <- mean_swap, <- mean_plus. apply mean_ext. intros x. simpl.
    rewrite mean_bind. symmetry.
    rewrite (mean_ext _ _ (fun o => mean [(serve m (snd o) x, x + snd o)] f
      - f x * serve m (snd o) x))
      by (intros; simpl; ring).
    rewrite mean_minus, mean_scale. ring.
  Qed.

  Lemma mass_push m q : mass (push m q) = mass m.
  Proof.
    unfold mass. rewrite mean_push, (mean_ext (outcomes q) _ (fun _ => 0)); [linear; ring|].
    intros o. rewrite (mean_ext m _ (fun _ => 0)) by (intros; ring). linear. ring.
  Qed.

  Lemma surely_push {allowed m P q later} :
    lawful allowed (q :: later) -> surely m P ->
    (forall used size, P used -> allowed size -> used + size <= capacity -> P (used + size)) ->
    surely (push m q) P.
  Proof.
    intros (total & comes & _)%lawful_cons sure closed. apply (surely_bind _ _ sure).
    intros x holds.
    assert (range : forall size, 0 <= serve m size x <= at_most size (capacity - x))
      by (intros; apply fits_range).
    apply surely_cons; [|easy|].
    - enough (mean (outcomes q) (fun o => serve m (snd o) x) <= mass (outcomes q)) by lra.
      apply (mean_le comes). intros o _. generalize (range (snd o)). cases.
    - apply (surely_bind _ _ comes). intros o [ok _]. apply surely_one; [apply range|].
      intros served. apply closed; [assumption ..|]. generalize (range (snd o)). cases.
  Qed.

  (** Each outcome pays its reward times its chance of being served. *)
  Fixpoint collected (r : rewards) (t : nat) (m : law R) (qs : list query) : R :=
    match qs with
    | [] => 0
    | q :: later =>
        mean (outcomes q) (fun o => r t (fst o) * mean m (serve m (snd o)))
        + collected r (S t) (push m q) later
    end.

  (** The law that the policy keeps is the true law of the capacity in use. *)
  Theorem scheme_collects {allowed qs} r :
    lawful allowed qs -> earned scheme r [] capacity qs = collected r 0 empty qs.
  Proof.
    intros ok. unfold scheme. rewrite (earned_worth _ _ _ ok). clear ok.
    set (choose := fun seen (o : nat * R) used => accept (fold_left push seen empty) (snd o) used).
    enough (general : forall seen, let m := fold_left push seen empty in
              mean m (worth choose r capacity seen qs) = collected r (length seen) m qs)
      by (specialize (general []); simpl in general; lra).
    induction qs as [|q later IH]; intros seen m; [simpl; linear; ring|].
    specialize (IH (seen ++ [q])). rewrite fold_left_app, last_length in IH. cbn [fold_left] in IH.
    fold m in IH. cbn [worth collected]. rewrite <- IH, mean_push, mean_plus, mean_swap.
    rewrite (Rplus_comm (mean (outcomes q) _)), Rplus_assoc, <- mean_plus. f_equal.
    apply mean_ext. intros o. rewrite <- mean_scale, <- mean_plus. apply mean_ext. intros x.
    unfold serve, choose. fold m. ring.
  Qed.

  (** [inside] marks the paths from some rank up. *)
  Definition upper_set (inside : R -> R) : Prop :=
    (forall x, inside x = 0 \/ inside x = 1)
    /\ forall edge, (forall x, edge <= rank x -> inside x = 1)
      \/ (forall x, rank x <= edge -> inside x = 0).

  Lemma serve_cut m size x : serve m size x = at_most size (capacity - x) * accept m size x.
  Proof. unfold serve, fits. rewrite clamp_id by apply cut_range. cases. Qed.

  (** A size is served with the promised chance, or else on every path where it fits. *)
  Lemma serves_its_share {m P} size :
    surely m P -> 0 <= share m ->
    mean m (serve m size) = Rmin (share m) (mean m (fun x => at_most size (capacity - x))).
  Proof.
    intros sure sign.
    assert (paths : surely (candidates m size) (fun _ => True)).
    { apply (surely_bind _ _ sure). intros x _. apply surely_one; [cases | easy]. }
    assert (total : mass (candidates m size) = mean m (fun x => at_most size (capacity - x))).
    { unfold mass, candidates. rewrite mean_bind. apply mean_ext. intros. simpl. ring. }
    rewrite <- total, <- (threshold_takes (Rmin _ _) paths).
    - unfold candidates at 1. rewrite mean_bind. apply mean_ext. intros x. rewrite serve_cut.
      unfold accept. simpl. ring.
    - assert (0 <= mass (candidates m size)) by (apply (mean_nonneg paths); intros; lra). cases.
  Qed.

  (** Paths of high rank are served first. *)
  Theorem serves_from_the_top {m P} size inside :
    surely m P -> 0 <= share m -> upper_set inside ->
    mean m (fun x => serve m size x * inside x)
    = Rmin (share m) (mean m (fun x => at_most size (capacity - x) * inside x)).
  Proof.
    intros sure sign [binary upper]. pose proof (serves_its_share size sure sign) as whole.
    assert (range : forall x, 0 <= serve m size x <= at_most size (capacity - x))
      by (intros; apply fits_range).
    set (part := mean m (fun x => serve m size x * inside x)).
    set (room := mean m (fun x => at_most size (capacity - x) * inside x)).
    set (all := mean m (fun x => at_most size (capacity - x))) in *.
    assert (order : part <= room /\ room <= all /\ part <= mean m (serve m size)).
    { repeat split; apply (mean_le sure); intros x _; specialize (range x);
        destruct (binary x) as [-> | ->]; lra. }
    (* The threshold lies inside the set, or the whole set is served. *)
    enough (either : part = mean m (serve m size) \/ part = room)
      by (revert whole; destruct either; cases).
    set (found := threshold (candidates m size) (Rmin (share m) (mass (candidates m size)))).
    destruct (upper (fst found)) as [covers | misses]; [left | right];
      apply mean_ext; intros x; rewrite serve_cut; unfold accept, cut; fold found.
    - destruct (Rle_dec (fst found) (rank x)) as [high | low];
        [rewrite (covers x high); ring | cases].
    - destruct (Rle_dec (rank x) (fst found)) as [low | high]; [rewrite (misses x low) |]; ring.
  Qed.
End Scheme.
