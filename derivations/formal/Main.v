(** * The theorems

    [Statements] defines the game, and says exactly what each theorem means. It is the one file
    that a reader must trust. Each proof below names the file where the argument ends. *)

From Ocrs Require Import Statements.
From Ocrs Require Duality Poisson Table EveryK NeverFalls.
From Ocrs Require Knapsack HardKnapsacks UnitDensity Prophet KUnits ProphetTable.

(** ** k units *)

(** On every input, the Conservative Magician (Algorithm 1) achieves theta or no policy does. *)
Theorem theorem_1_holds : theorem_1.
Proof. exact Duality.magician_is_optimal. Qed.

(** Definition 3's ODE has a solution, and its end decides whether theta can always be achieved. *)
Theorem theorem_2_holds : theorem_2.
Proof. exact Poisson.poisson_is_worst. Qed.

(** The tight ratios for k = 1 to 8, to ten decimals. *)
Theorem table_1_holds : table_1.
Proof. exact Table.table_certified. Qed.

(** The tight ratio is at least 1 - 1/sqrt(2k). *)
Theorem every_k_holds : every_k.
Proof. exact EveryK.simple_bound. Qed.

(** Whatever k units can always achieve, k + 1 can. *)
Theorem never_falls_holds : never_falls.
Proof. exact NeverFalls.more_units_never_hurt. Qed.

(** ** The knapsack *)

(** The Best-fit Magician (Algorithm 2) achieves 1/(3 + e^-2). *)
Theorem theorem_3_holds : theorem_3.
Proof. eexists. exact Knapsack.best_fit_achieves. Qed.

(** No policy achieves more. *)
Theorem theorem_4_holds : theorem_4.
Proof. exact HardKnapsacks.no_policy_beats_best_fit. Qed.

(** When rewards are sizes, best-fit with a falling share (Algorithm 3) earns 0.3557 of the LP. *)
Theorem unit_density_holds : unit_density.
Proof. eexists. exact UnitDensity.falling_best_fit_fills. Qed.

(** Even then no policy earns more than (e - 1)/(2e - 1) of it. *)
Theorem unit_density_upper_holds : unit_density_upper.
Proof. exact HardKnapsacks.unit_density_has_a_limit. Qed.

(** ** Against the prophet *)

(** The guarantees for k units and for a knapsack hold against the prophet, at any load. *)
Theorem prophet_inequalities_holds : prophet_inequalities.
Proof. exact Prophet.guarantees_hold_against_the_prophet. Qed.

(** With two units, the best ratio against the prophet is 0.6269012812, to ten decimals. *)
Theorem two_units_holds : two_units.
Proof. exact ProphetTable.two_units_ratio. Qed.

(** With k units, the best ratio against the prophet is the least ratio of any Poisson streams. *)
Theorem k_units_holds : k_units.
Proof. exact KUnits.streams_give_the_ratio. Qed.

(** The best ratios against the prophet for k = 1 to 8, to ten decimals. *)
Theorem prophet_table_holds : prophet_table.
Proof. exact ProphetTable.prophet_table_certified. Qed.
