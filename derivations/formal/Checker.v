(** * A checker for ratio certificates

    It computes the areas of [Partition] in integers that count multiples of 1/one. It keeps a
    lower bound on each of the sums, newest level first, and one [deficit] that bounds how far
    any of them is too low. A step convolves them with lower bounds on the Poisson weights. This
    file holds the program, and [Soundness] its proof. *)

From Coq Require Import QArith List.
From Bignums Require Import BigZ.
Import ListNotations.
Open Scope bigZ_scope.

Definition big (n : nat) : bigZ := BigZ.of_Z (Z.of_nat n).

(** At most scale * e^(-num/den): that is at least (1 - x/2^n)^(2^n). *)
Fixpoint decay (halvings : nat) (scale num den : bigZ) : bigZ :=
  match halvings with
  | O => BigZ.max 0 (scale * (den - num) / den)
  | S fewer => let root := decay fewer scale num (2 * den) in root * root / scale
  end.

(** The weights from the n-th on, until one is rounded to 0. *)
Fixpoint weights (fuel : nat) (num den weight : bigZ) (n : nat) : list bigZ :=
  match fuel with
  | O => []
  | S less => weight :: let next := weight * num / (den * big (S n)) in
                        if next <=? 0 then [] else weights less num den next (S n)
  end.

Fixpoint dot (ws xs : list bigZ) : bigZ :=
  match ws, xs with w :: ws', x :: xs' => w * x + dot ws' xs' | _, _ => 0 end.

(** Old levels that have been rounded to 0 are dropped. *)
Fixpoint convolve (one : bigZ) (ws xs : list bigZ) : list bigZ :=
  match xs with
  | [] => []
  | _ :: older =>
      let x := dot ws xs / one in
      match convolve one ws older with [] => if x =? 0 then [] else [x] | rest => x :: rest end
  end.

(** What the division in [convolve] can lose. The first step is exact, as k = 1 needs. *)
Definition rounding (xs : list bigZ) : bigZ := match xs with [] => 0 | _ => 1 end.

Definition sum (ws : list bigZ) : bigZ := fold_right BigZ.add 0 ws.

Section Check.
  Variables (bits : nat) (one : bigZ) (lower upper : Q).

  Definition fraction (z : bigZ) : Q := (inject_Z (BigZ.to_Z z) / inject_Z (BigZ.to_Z one))%Q.

  (** Every area from [least] to [most] that is not negative gives the stated bounds. *)
  Definition gives_bounds (least most : Q) : bool :=
    (Qle_bool (lower * (1 + most)) 1 || Qle_bool lower 0)
    && (Qle_bool 1 (upper * (1 + least)) && Qle_bool 0 upper || Qle_bool 1 upper).

  Definition step_weights (span : Q) : list bigZ :=
    let num := BigZ.of_Z (Qnum span) in
    let den := BigZ.of_Z (Zpos (Qden span)) in
    weights (4 * bits) num den (decay bits (one * one) num den / one) 0.

  (** Level [l] has switched at the time [now], and the later ones switch at the [times]. *)
  Fixpoint check_from (l : nat) (now : Q) (lows : list bigZ) (deficit : bigZ) (times : list Q) :
    bool :=
    match times with
    | [] => true
    | next :: later =>
        let span := Qred (next - now) in
        let ws := step_weights span in
        let moved := convolve one ws lows in
        let missing := deficit + big l * (one - sum ws) + rounding lows in
        let outflow := hd 0 lows - hd 0 moved in
        if Qle_bool 0 span
           && gives_bounds (span - fraction (outflow + deficit))
             (span - fraction (outflow - missing))
        then check_from (S l) next (hd 0 moved + one :: moved) missing later
        else false
    end.
End Check.

Definition check (bits k : nat) (lower upper : Q) (breakpoints : list Q) : bool :=
  let one := BigZ.of_Z (2 ^ Z.of_nat bits) in
  Nat.eqb k (S (length breakpoints))
  && check_from bits one lower upper 0 0%Q [] 0 (breakpoints ++ [inject_Z (Z.of_nat k)]).

(** Try each precision in turn. *)
Fixpoint check_with (precisions : list nat) k lower upper breakpoints : bool :=
  match precisions with
  | [] => false
  | bits :: finer =>
      if check bits k lower upper breakpoints then true
      else check_with finer k lower upper breakpoints
  end.
