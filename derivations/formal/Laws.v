(** * Finite laws

    A _law_ is a list of values, each with a mass. The masses need not add up to 1, so the
    outcomes of a query are a law too. All the probability in this library is done with [mean],
    which is linear, and which respects any inequality that holds [surely]. *)

From Ocrs Require Export Basics.

Definition law (A : Type) : Type := list (R * A).

Fixpoint mean {A} (m : law A) (f : A -> R) : R :=
  match m with [] => 0 | (w, x) :: rest => w * f x + mean rest f end.

Definition mass {A} (m : law A) : R := mean m (fun _ => 1).

(** No mass is negative, and every value that can occur has the property. *)
Definition surely {A} (m : law A) (P : A -> Prop) : Prop :=
  Forall (fun atom => 0 <= fst atom /\ (0 < fst atom -> P (snd atom))) m.

(** Draw from m, and then from the law that this draw leads to. *)
Definition bind {A B} (m : law A) (next : A -> law B) : law B :=
  flat_map (fun a => map (fun b => (fst a * fst b, snd b)) (next (snd a))) m.

Section Means.
  Context {A : Type}.
  Implicit Types (m : law A) (f g : A -> R) (P Q : A -> Prop).

  Lemma mean_ext m f g : (forall x, f x = g x) -> mean m f = mean m g.
  Proof. intros same. induction m as [|[w x] m IH]; simpl; congruence. Qed.

  Lemma mean_plus m f g : mean m (fun x => f x + g x) = mean m f + mean m g.
  Proof. induction m as [|[w x] m IH]; simpl; lra. Qed.

  Lemma mean_minus m f g : mean m (fun x => f x - g x) = mean m f - mean m g.
  Proof. induction m as [|[w x] m IH]; simpl; lra. Qed.

  Lemma mean_scale m c f : mean m (fun x => c * f x) = c * mean m f.
  Proof. induction m as [|[w x] m IH]; simpl; [|rewrite IH]; ring. Qed.

  Lemma mean_const m c : mean m (fun _ => c) = c * mass m.
  Proof. unfold mass. induction m as [|[w x] m IH]; simpl; [|rewrite IH]; ring. Qed.

  Lemma mean_app m n f : mean (m ++ n) f = mean m f + mean n f.
  Proof. induction m as [|[w x] m IH]; simpl; lra. Qed.

  (** A mean respects an inequality that holds wherever the law has mass. *)
  Lemma mean_le {m P} :
    surely m P -> forall f g, (forall x, P x -> f x <= g x) -> mean m f <= mean m g.
  Proof.
    intros sure f g order. induction sure as [|[w x] m [[positive | empty] holds] _ IH]; simpl in *.
    - lra.
    - specialize (order x (holds positive)). nra.
    - rewrite <- empty. lra.
  Qed.

  Lemma mean_eq {m P} :
    surely m P -> forall f g, (forall x, P x -> f x = g x) -> mean m f = mean m g.
  Proof.
    intros sure f g same. apply Rle_antisym; apply (mean_le sure); intros x holds;
      rewrite (same x holds); lra.
  Qed.

  Lemma mean_nonneg {m P} : surely m P -> forall f, (forall x, P x -> 0 <= f x) -> 0 <= mean m f.
  Proof.
    intros sure f sign. pose proof (mean_le sure (fun _ => 0) f sign) as bound.
    rewrite mean_const in bound. lra.
  Qed.

  Lemma mean_of_nothing {m P} : surely m P -> mass m = 0 -> forall f, mean m f = 0.
  Proof.
    unfold mass. intros sure none f.
    induction sure as [|[w x] m [sign _] sure IH]; simpl in *; [lra|].
    assert (0 <= mean m (fun _ => 1)) by (apply (mean_nonneg sure); intros; lra).
    replace w with 0 by lra. rewrite IH; lra.
  Qed.

  Lemma surely_weaken {m P} Q : surely m P -> (forall x, P x -> Q x) -> surely m Q.
  Proof. intros sure follows. revert sure. apply Forall_impl. intuition. Qed.

  Lemma surely_cons w x m P : 0 <= w -> (0 < w -> P x) -> surely m P -> surely ((w, x) :: m) P.
  Proof. intros sign holds rest. now constructor. Qed.

  Lemma surely_one w x P : 0 <= w -> (0 < w -> P x) -> surely [(w, x)] P.
  Proof. intros sign holds. apply surely_cons; [assumption .. | constructor]. Qed.
End Means.

(** Take sums, differences and constant factors out of every mean in the goal. *)
Ltac linear :=
  repeat first
    [rewrite mean_const | rewrite mean_plus | rewrite mean_minus | rewrite mean_scale];
  repeat match goal with
  | |- context [mean ?m (fun x => ?f x)] => progress change (mean m (fun x => f x)) with (mean m f)
  end.

(** Two independent draws may be made in either order. *)
Lemma mean_swap {A B} (m : law A) (n : law B) f :
  mean m (fun x => mean n (fun y => f x y)) = mean n (fun y => mean m (fun x => f x y)).
Proof. induction m as [|[w x] m IH]; simpl; linear; [|rewrite IH]; ring. Qed.

(** The mean of a two-stage draw is the mean of the conditional means. *)
Lemma mean_bind {A B} (m : law A) (next : A -> law B) f :
  mean (bind m next) f = mean m (fun x => mean (next x) f).
Proof.
  induction m as [|[w x] m IH]; simpl; [reflexivity|]. rewrite mean_app, IH. f_equal.
  induction (next x) as [|[v y] n IHn]; simpl; [|rewrite IHn]; ring.
Qed.

Lemma surely_bind {A B} {m : law A} {P} (next : A -> law B) Q :
  surely m P -> (forall x, P x -> surely (next x) Q) -> surely (bind m next) Q.
Proof.
  intros sure each. apply Forall_flat_map. revert sure. apply Forall_impl.
  intros [w x] [[positive | <-] holds]; apply Forall_map; simpl in *.
  - generalize (each x (holds positive)). apply Forall_impl. intros [v y] [sign follows].
    simpl in *.
    split; [nra | intros product; apply follows; nra].
  - apply Forall_forall. intros atom _. split; [lra | intros absurd; lra].
Qed.
