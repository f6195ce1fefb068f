(** * Table 1 to ten decimals

    The breakpoints below are witnesses. It does not matter how they were found, because the
    verified checker runs on them. *)

From Coq Require Import QArith.
From Ocrs Require Export Soundness.
Open Scope R_scope.

Ltac by_checker breakpoints := apply (check_sound 70 _ _ _ breakpoints); vm_compute; reflexivity.

Theorem table_certified : table_1.
Proof.
  unfold table_1. repeat match goal with |- _ /\ _ => split end.
  - by_checker (@nil Q).
  - by_checker [0.6266254546481]%Q.
  - by_checker [0.4834689854768; 1.6579625569016]%Q.
  - by_checker [0.4045765408236; 1.4616988388369; 2.6972896594104]%Q.
  - by_checker [0.3534392534243; 1.3304401044810; 2.4931555197972; 3.7281551447400]%Q.
  - by_checker [0.3170675684307; 1.2346524698482; 2.3431320812802; 3.5278532056310;
                4.7520871064032]%Q.
  - by_checker [0.2895921067883; 1.1606940858998; 2.2265843705444; 3.3718804365856;
                4.5588602041340; 5.7710776853689]%Q.
  - by_checker [0.2679415093995; 1.1012924717741; 2.1324650853058; 3.2456529230956;
                4.4023416050066; 5.5855837609993; 6.7865268112119]%Q.
Qed.
