(** * The game in rational numbers

    Real numbers cannot be computed with, so this file defines [earned] again in rationals and
    proves that the two agree. The tests use it to check that Coq and Python play the same game. *)

From Coq Require Import QArith Qminmax Qreals.
From Ocrs Require Import Statements Basics.
Open Scope Q_scope.

(** From what became of the earlier queries, and the outcome's index: the chance of serving it. *)
Definition plan : Type := list (option (nat * bool)) -> nat -> Q.

Fixpoint sum_q (i : nat) (f : nat -> Q * Q -> Q) (q : list (Q * Q)) : Q :=
  match q with [] => 0 | o :: rest => f i o + sum_q (S i) f rest end.

Fixpoint earned_q (pi : plan) (r : nat -> nat -> Q) (past : list (option (nat * bool))) (room : Q)
    (qs : list (list (Q * Q))) : Q :=
  match qs with
  | [] => 0
  | q :: later =>
      let next what room' := earned_q pi r (past ++ [what]) room' later in
      Qred ((1 - sum_q 0 (fun _ o => fst o) q) * next None room
        + sum_q 0 (fun i o =>
            let serve := if Qle_bool (snd o) room then Qmax 0 (Qmin 1 (pi past i)) else 0 in
            fst o * (serve * (r (length past) i + next (Some (i, true)) (room - snd o))
                     + (1 - serve) * next (Some (i, false)) room)) q)
  end.

Definition real_outcome (o : Q * Q) : R * R := (Q2R (fst o), Q2R (snd o)).

Lemma sum_q_real f g q i :
  (forall j o, Q2R (f j o) = g j (real_outcome o)) ->
    Q2R (sum_q i f q) = sum_from i g (map real_outcome q).
Proof.
  intros same. revert i. induction q as [|o q IH]; intros i; simpl; [apply RMicromega.Q2R_0|].
  now rewrite Q2R_plus, same, IH.
Qed.

Lemma Q2R_max a b : Q2R (Qmax a b) = Rmax (Q2R a) (Q2R b).
Proof.
  destruct (Q.max_spec_le a b) as [[order%Qle_Rle ->%Qeq_eqR] | [order%Qle_Rle ->%Qeq_eqR]]; cases.
Qed.

Lemma Q2R_min a b : Q2R (Qmin a b) = Rmin (Q2R a) (Q2R b).
Proof.
  destruct (Q.min_spec_le a b) as [[order%Qle_Rle ->%Qeq_eqR] | [order%Qle_Rle ->%Qeq_eqR]]; cases.
Qed.

(** The two definitions agree on rational inputs. *)
Theorem earned_q_is_earned pi r qs : forall (past : list event) room,
  Q2R (earned_q pi r (map snd past) room qs)
  = earned (fun past _ i => Q2R (pi (map snd past) i)) (fun t i => Q2R (r t i)) past (Q2R room)
      (map (map real_outcome) qs).
Proof.
  induction qs as [|q later IH]; intros past room; [apply RMicromega.Q2R_0|].
  assert (step : forall what x, Q2R (earned_q pi r (map snd past ++ [what]) x later)
    = earned (fun past _ i => Q2R (pi (map snd past) i)) (fun t i => Q2R (r t i))
        (past ++ [(map real_outcome q, what)]) (Q2R x) (map (map real_outcome) later))
    by (intros; now rewrite <- IH, map_app).
  cbn [earned_q earned map].
  rewrite (Qeq_eqR _ _ (Qred_correct _)), Q2R_plus, Q2R_mult, Q2R_minus, RMicromega.Q2R_1, step.
  f_equal; [do 2 f_equal; now apply sum_q_real|]. apply sum_q_real. intros i o.
  repeat rewrite ?Q2R_plus, ?Q2R_mult, ?Q2R_minus, ?RMicromega.Q2R_1, ?step. rewrite length_mapped.
  cbn [real_outcome fst snd].
  destruct (Qle_bool (snd o) room) eqn:fit, (Rle_dec _ _) as [yes | no].
  - now rewrite Q2R_max, Q2R_min, RMicromega.Q2R_0, RMicromega.Q2R_1.
  - apply Qle_bool_iff, Qle_Rle in fit. contradiction.
  - apply Rle_Qle, Qle_bool_iff in yes. congruence.
  - now rewrite RMicromega.Q2R_0.
Qed.
