(** * The ratio against the prophet for up to eight units

    The times are witnesses, on which the verified checker runs. Two units are the first case that
    the paper leaves open. *)

From Coq Require Import QArith.
From Ocrs Require Export ProphetChecker.
Open Scope R_scope.

Ltac by_costs times :=
  apply (check_prophet_sound [70%positive] _ _ _ times); vm_compute; reflexivity.

Theorem prophet_table_certified : prophet_table.
Proof.
  unfold prophet_table. repeat match goal with |- _ /\ _ => split end.
  - by_costs (@nil Q).
  - by_costs [1.2307614868538]%Q.
  - by_costs [2.4970730503407; 1.1506030946544]%Q.
  - by_costs [3.7412829307200; 2.2652824101051; 1.1662492475482]%Q.
  - by_costs [4.9670877258817; 3.3801752057735; 2.2505119976345; 1.1792270687674]%Q.
  - by_costs [6.1783513610490; 4.4943168445801; 3.3204920499858; 2.2740097399142;
              1.1804305493706]%Q.
  - by_costs [7.3779430280456; 5.6069983184642; 4.3871882448190; 3.3369641519600; 2.2930964327350;
              1.1756338255155]%Q.
  - by_costs [8.5679451861426; 6.7179457877163; 5.4532272304574; 4.3876936275343; 3.3662986350034;
              2.3002983720013; 1.1690775146351]%Q.
Qed.

(** The times also show that the ratio is strictly below the upper end of its row. *)
Theorem two_units_ratio : two_units.
Proof.
  assert (closer : encloses_prophet 2 0.6269012812 0.62690128129) by by_costs [1.2307614868]%Q.
  destruct closer as [guarantee limit]. change (INR 2) with (1 + 1) in *.
  replace (1 + 1) with 2 in * by ring. split; [exact guarantee | apply limit; lra].
Qed.
