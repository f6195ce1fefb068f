(** * Taking a given mass from the top of a law

    The magicians must serve a query with an exact chance, on the paths that suit them best. So
    they take every path above a threshold, and a share of the paths that tie with it. This file
    finds the threshold and the share. *)

From Ocrs Require Export Laws.

(** The chance of taking a key, by a threshold and the chance of taking a tie with it. *)
Definition cut (rule : R * R) (key : R) : R :=
  if Rle_dec key (fst rule) then if Rle_dec (fst rule) key then clamp (snd rule) else 0 else 1.

Lemma cut_range rule key : 0 <= cut rule key <= 1.
Proof. unfold cut. cases. Qed.

(** Compare the wanted mass with the mass above the first key, and go on with the other keys unless
    that one is the threshold. *)
Fixpoint threshold (m : law R) (wanted : R) : R * R :=
  match m with
  | [] => (0, 0)
  | (w, key) :: rest =>
      let above := mean rest (cut (key, 0)) in
      let through := w + mean rest (cut (key, 1)) in
      if Rlt_dec wanted above then threshold rest wanted
      else if Rlt_dec through wanted then threshold rest (wanted - w)
      else (key, (wanted - above) / (through - above))
  end.

(** The threshold takes exactly the wanted mass, if the law has that much. *)
Theorem threshold_takes {m P} wanted :
  surely m P -> 0 <= wanted <= mass m -> mean m (cut (threshold m wanted)) = wanted.
Proof.
  intros sure. revert wanted. unfold mass.
  induction sure as [|[w key] m [sign _] sure IH]; intros wanted range; simpl in *; [lra|].
  assert (compare : forall f g, (forall x, f x <= g x) -> mean m f <= mean m g)
    by (intros f g order; apply (mean_le sure); auto).
  set (above := mean m (cut (key, 0))). set (level := mean m (cut (key, 1))).
  assert (low : 0 <= above) by (apply (mean_nonneg sure); intros; apply cut_range).
  assert (middle : above <= level) by (apply compare; intros; unfold cut; simpl; cases).
  assert (high : level <= mean m (fun _ => 1)) by (apply compare; intros; apply cut_range).
  destruct (Rlt_dec wanted above) as [few | enough];
    [|destruct (Rlt_dec (w + level) wanted) as [many | tie]].
  (* The threshold lies above this key. *)
  - specialize (IH wanted ltac:(lra)). set (found := threshold m wanted) in *. rewrite IH.
    destruct (Rle_dec (fst found) key) as [under | over]; [|unfold cut; cases].
    assert (above <= mean m (cut found)) by (apply compare; intros; unfold cut; simpl; cases). lra.
  (* It lies below this key, whose mass is all taken. *)
  - specialize (IH (wanted - w) ltac:(lra)). set (found := threshold m (wanted - w)) in *.
    rewrite IH.
    destruct (Rle_dec key (fst found)) as [over | under]; [|unfold cut; cases].
    assert (mean m (cut found) <= level) by (apply compare; intros; unfold cut; simpl; cases). lra.
  (* It is this key, and a share of the tie makes up the rest. *)
  - set (share := (wanted - above) / (w + level - above)).
    rewrite (mean_ext _ _ (fun x => (1 - clamp share) * cut (key, 0) x + clamp share * cut (key,
      1) x))
      by (intros; unfold cut; simpl; cases).
    linear. fold above level.
    replace (cut (key, share) key) with (clamp share) by (unfold cut; simpl; cases).
    destruct (Req_dec (w + level) above) as [empty | some]; [nra|].
    assert (exact : share * (w + level - above) = wanted - above) by (unfold share; field; lra).
    rewrite clamp_id; [lra | split; nra].
Qed.
