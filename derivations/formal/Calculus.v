(** * A little calculus

    Every function that we differentiate is defined on the whole line, so [slope f f'] needs no
    domain. All that we then use is the mean value theorem: a bound on a slope gives a bound on a
    difference. *)

From Ocrs Require Export Basics.

Definition slope (f : R -> R) (f' : R -> R) : Prop := forall t, derivable_pt_lim f t (f' t).

Lemma slope_is {f f'} g' : slope f f' -> (forall t, f' t = g' t) -> slope f g'.
Proof. intros known same t. rewrite <- same. apply known. Qed.

Lemma slope_const c : slope (fun _ => c) (fun _ => 0).
Proof. intros t. apply derivable_pt_lim_const. Qed.

Lemma slope_id : slope (fun t => t) (fun _ => 1).
Proof. intros t. apply derivable_pt_lim_id. Qed.

Lemma slope_plus f f' g g' :
  slope f f' -> slope g g' -> slope (fun t => f t + g t) (fun t => f' t + g' t).
Proof. intros first second t. now apply derivable_pt_lim_plus. Qed.

Lemma slope_minus f f' g g' :
  slope f f' -> slope g g' -> slope (fun t => f t - g t) (fun t => f' t - g' t).
Proof. intros first second t. now apply derivable_pt_lim_minus. Qed.

Lemma slope_opp f f' : slope f f' -> slope (fun t => - f t) (fun t => - f' t).
Proof. intros known t. now apply derivable_pt_lim_opp. Qed.

Lemma slope_mult f f' g g' :
  slope f f' -> slope g g' -> slope (fun t => f t * g t) (fun t => f' t * g t + f t * g' t).
Proof. intros first second t. now apply derivable_pt_lim_mult. Qed.

Lemma slope_after g g' f f' :
  slope g g' -> slope f f' -> slope (fun t => g (f t)) (fun t => g' (f t) * f' t).
Proof. intros outer inner t. now apply (derivable_pt_lim_comp f g). Qed.

(** Find the slope of a sum or a product, from the slopes in the context. *)
Ltac differentiate :=
  lazymatch goal with
  | |- slope (fun _ => ?c) _ => apply slope_const
  | |- slope (fun t => t) _ => apply slope_id
  | |- slope (fun t => @?f t + @?g t) _ => eapply (slope_plus f _ g); differentiate
  | |- slope (fun t => @?f t - @?g t) _ => eapply (slope_minus f _ g); differentiate
  | |- slope (fun t => @?f t * @?g t) _ => eapply (slope_mult f _ g); differentiate
  | |- slope (fun t => - @?f t) _ => eapply (slope_opp f); differentiate
  | |- slope (fun t => exp (@?f t)) _ => eapply (slope_after exp exp f _ derivable_pt_lim_exp);
    differentiate
  | |- slope (fun t => ?f t) ?f' => change (slope f f'); solve [eauto]
  | |- _ => solve [eauto]
  end.

Lemma slope_continuous {f f'} : slope f f' -> continuity f.
Proof. intros known t. apply derivable_continuous_pt. exists (f' t). apply known. Qed.

Lemma rises_on f f' a b :
  (forall t, a <= t <= b -> derivable_pt_lim f t (f' t)) -> a <= b ->
  (forall t, a <= t <= b -> 0 <= f' t) -> f a <= f b.
Proof.
  intros known [apart | ->] sign; [|lra].
  destruct (MVT_cor2 f f' a b apart known) as (t & mean_value & inside).
  specialize (sign t ltac:(lra)). nra.
Qed.

(** A function whose slope is not negative does not fall. *)
Lemma rises f f' a b : slope f f' -> a <= b -> (forall t, a <= t <= b -> 0 <= f' t) -> f a <= f b.
Proof. intros known. now apply rises_on. Qed.

(** Bounds on the slope give bounds on the difference. *)
Lemma slope_between {f f'} low high a b :
  slope f f' -> a <= b -> (forall t, a <= t <= b -> low <= f' t <= high) ->
  low * (b - a) <= f b - f a <= high * (b - a).
Proof.
  intros known [apart | ->] range; [|lra].
  destruct (MVT_cor2 f f' a b apart (fun t _ => known t)) as (t & -> & inside).
  specialize (range t ltac:(lra)). nra.
Qed.

(** A function that is drawn toward something non-negative stays non-negative. *)
Lemma stays_nonneg f target a b :
  slope f (fun t => target t - f t) -> a <= b -> (forall t, a <= t <= b -> 0 <= target t) ->
  0 <= f a -> 0 <= f b.
Proof.
  intros known order sign start. pose proof (exp_pos a). pose proof (exp_pos b).
  enough (exp a * f a <= exp b * f b) by nra.
  eapply (rises (fun t => exp t * f t)); [differentiate | exact order|].
  intros t inside. cbv beta. pose proof (sign t inside). pose proof (exp_pos t). nra.
Qed.

(** Two functions that meet with the same slope can be joined there. *)
Lemma slope_joined f f' g g' c :
  slope f f' -> slope g g' -> f c = g c -> f' c = g' c ->
  slope (fun t => if Rle_dec t c then f t else g t) (fun t => if Rle_dec t c then f' t else g' t).
Proof.
  intros before after meet smoothly t eps positive.
  destruct (before t eps positive) as [near close_f], (after t eps positive) as [nearer close_g].
  assert (gap : exists d, 0 < d /\ (t = c \/ d <= Rabs (t - c))).
  { destruct (Req_dec t c); [exists 1; lra | exists (Rabs (t - c)); split_Rabs; lra]. }
  destruct gap as (d & apart & side).
  assert (small : 0 < Rmin d (Rmin near nearer)) by (destruct near, nearer; simpl; cases).
  exists (mkposreal _ small). simpl. intros h moves within.
  assert (bounds : Rabs h < d /\ Rabs h < near /\ Rabs h < nearer) by (revert within; cases).
  specialize (close_f h moves ltac:(lra)). specialize (close_g h moves ltac:(lra)).
  destruct (Rle_dec t c), (Rle_dec (t + h) c); try assumption; destruct side as [-> | far].
  - now rewrite meet, smoothly.
  - exfalso. clear close_f close_g. split_Rabs; lra.
  - lra.
  - exfalso. clear close_f close_g. split_Rabs; lra.
Qed.
