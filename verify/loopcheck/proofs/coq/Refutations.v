(** * The six counterexamples

    Each system is the one that the errata print. Its hypotheses are checked by
    computing, and so are the values that break the claim. *)

From Coq Require Import QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Loopcheck Require Import Definitions Dominance Perron Radius LowerBound.
From Loopcheck Require Import Rationals Checks.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

Section Systems.

Local Open Scope Q_scope.

Definition ones n := nseq n 1.

Definition pair_rows := [:: [:: 1; 1 # 2]; [:: 1 # 2; 1]].
Definition pair_scaling := [:: 1; 3].

Definition one_way_rows := [:: [:: 1; -1 # 2]; [:: 0; 1]].

Definition rising_rows :=
  [:: [:: 1; -1 # 10; 0]; [:: -1 # 100; 1; -1 # 10]; [:: 0; -2; 1]].

Definition chain_rows := [:: [:: 1; -1 # 2; 0]; [:: 0; 1; -1 # 2]; [:: 0; 0; 1]].
Definition chain_b := [:: 1 # 2; 1 # 2; 1].

Definition barbell_rows :=
  [:: [:: 1000;   -1; -1;  0;    0;    0];
      [::   -1; 1000; -1;  0;    0;    0];
      [::   -1;   -1;  4; -1;    0;    0];
      [::    0;    0; -1;  4;   -1;   -1];
      [::    0;    0;  0; -1; 1000;   -1];
      [::    0;    0;  0; -1;   -1; 1000]].
Definition barbell_b := [:: 998; 998; 1; 1; 998; 998].

(** The vector w of LowerBound.v: a rounded Perron vector of the factors by which errors
    pass, made small enough for the start. *)
Definition barbell_lag := map (map (Qmult (1 # 19000)))
  [:: [::   0;  19;  1;  0;   0;   0];
      [::  19;   0;  1;  0;   0;   0];
      [:: 360; 360;  0; 26;   0;   0];
      [::   0;   0; 26;  0; 360; 360];
      [::   0;   0;  0;  1;   0;  19];
      [::   0;   0;  0;  1;  19;   0]].

End Systems.

Close Scope Q_scope.
Local Open Scope ring_scope.

Section RealField.

Variable R : realFieldType.
Local Notation matrix := (real_matrix R).
Local Notation vector := (real_vector R).
Local Notation embed := (embed R).

Theorem scaling_breaks_dominance :
  let A := matrix 2 pair_rows in let d := vector 2 pair_scaling in
  [/\ diagonally_dominant A, connected A, positive d,
      ratio A d (node 1) = embed (3 # 2) & ~ scaled_dominant A d].
Proof.
move=> A d; split.
- by apply: check_diagonally_dominant; vm_compute.
- by apply: (check_connected R (tour := map node [:: 1; 2]%N)); vm_compute.
- by have [] := @check_weakly_dominant R 2 pair_rows pair_scaling isT.
- by rewrite ratioE; apply: embed_same; vm_compute.
by case=> _ _ /(_ (node 1)); rewrite ratioE -(embed1 R) embed_lt; vm_compute.
Qed.

Theorem weight_can_vanish :
  let A := matrix 2 one_way_rows in let d := vector 2 (ones 2) in
  [/\ weakly_dominant A d, connected A, edge A (node 1) (node 2)
    & forall k, weight A d k (node 1) (node 2) = 0].
Proof.
move=> A d; split=> [|||k].
- by apply: check_weakly_dominant; vm_compute.
- by apply: (check_connected R (tour := map node [:: 1; 2]%N)); vm_compute.
- by rewrite edgeE.
by rewrite /weight /weight_from -[A (node 2) (node 1)]/0 normr0 !mul0r subrr.
Qed.

Theorem gain_can_rise :
  let A := matrix 3 rising_rows in let d := vector 3 (ones 3) in
  let eta k := gain A d k (node 2) (node 1) in
  [/\ weakly_dominant A d, connected A, edge A (node 2) (node 1),
      eta 0%N = embed (11 # 100) /\ eta 1%N = embed (156 # 799) & eta 0%N < eta 1%N].
Proof.
move=> A d eta; rewrite /eta !gainE; split.
- by apply: check_weakly_dominant; vm_compute.
- by apply: (check_connected R (tour := map node [:: 1; 2; 3; 2]%N)); vm_compute.
- by rewrite edgeE.
- by split; apply: embed_same; vm_compute.
by rewrite embed_lt; vm_compute.
Qed.

Theorem rate_can_exceed_cycle_gain :
  let A := matrix 6 barbell_rows in let b := vector 6 barbell_b in
  let x := vector 6 (ones 6) in let d := vector 6 (ones 6) in
  [/\ weakly_dominant A d, connected A /\ solves A b x,
      loop_gain_at_most A d (simple_cycle A) (embed (1 # 69)),
      rate_at_least A b x (embed (1 # 54))
    & Num.archimedean_axiom R -> ~ rate_at_most A b x (embed (1 # 69))].
Proof.
move=> A b x d.
have dominant : weakly_dominant A d by apply: check_weakly_dominant; vm_compute.
have solution : solves A b x by apply: check_solves; vm_compute.
have slow : rate_at_least A b x (embed (1 # 54)).
  by apply: (check_rate (ws := barbell_lag) (i := node 1) dominant solution); vm_compute.
split; [exact: dominant | split; last exact: solution | | exact: slow |].
- by apply: (check_connected R (tour := map node [:: 1; 2; 3; 4; 5; 6; 4; 3]%N));
    vm_compute.
- by apply: check_cycle_gain; vm_compute.
move=> archimedean; apply: (rate_not_at_most archimedean _ _ slow).
  by rewrite -(embed0 R) embed_le.
by rewrite embed_lt.
Qed.

Theorem rate_can_exceed_best_cycle_gain :
  let A := matrix 6 barbell_rows in let b := vector 6 barbell_b in
  let x := vector 6 (ones 6) in let d := vector 6 (ones 6) in
  [/\ generalised_dominant A, connected A /\ solves A b x,
      weakly_dominant A d /\ loop_gain_at_most A d (simple_cycle A) (embed (1 # 69)),
      rate_at_least A b x (embed (1 # 54))
    & Num.archimedean_axiom R -> ~ rate_at_most A b x (embed (1 # 69))].
Proof.
have [dominant system cycles slow not_fast] := rate_can_exceed_cycle_gain.
have generalised := weakly_generalised_dominant dominant.
exact: And5 generalised system (conj dominant cycles) slow not_fast.
Qed.

End RealField.

Section RealClosedField.

Variable R : rcfType.
Local Notation A := (real_matrix R 3 chain_rows).

(** The last row of R-bar is 0, and each other row has only the next entry. *)
Lemma chain_jacobi u (i : 'I_3) :
  times (abs_jacobi A) u i = if (i < 2)%N then u (node i.+2) / 2 else 0.
Proof.
have half : `|- 1 / 2| = 2^-1 :> R by rewrite mulN1r normrN normfV normr_nat.
have on_node (j : 'I_3) : u j = u (node j.+1).
  by congr u; apply: val_inj; rewrite /= modn_small.
rewrite /times; under eq_bigr do rewrite on_node.
rewrite !big_ord_recl big_ord0 /abs_jacobi /real_matrix /matrix_of.
by case: i => -[|[|[|//]]] ? /=;
  rewrite !divr1 !subrr ?sub0r ?normrN ?half normr0 !mul0r ?add0r ?addr0 // mulrC.
Qed.

Lemma chain_radius : spectral_radius (abs_jacobi A) 0.
Proof.
have [rho radius] := spectral_radius_exists (abs_jacobi_ge0 A) (node 1).
have [<- //|rho_neq0] := eqVneq rho 0.
have [u [_ [i /eqP u_neq0] eigen]] := nonnegative_eigenvector (abs_jacobi_ge0 A) radius.
have vanishes j : times (abs_jacobi A) u j = 0 -> u j = 0.
  by rewrite /times eigen => /eqP; rewrite mulf_eq0 (negPf rho_neq0) => /eqP.
have u3 : u (node 3) = 0 by apply: vanishes; rewrite chain_jacobi.
have u2 : u (node 2) = 0 by apply: vanishes; rewrite chain_jacobi /= u3 mul0r.
case: u_neq0; apply: vanishes; rewrite chain_jacobi.
by case: i => -[|[|//]] ? /=; rewrite ?u2 ?u3 mul0r.
Qed.

Theorem perron_bound_can_fail :
  let A := A in let b := real_vector R 3 chain_b in let x := real_vector R 3 (ones 3) in
  [/\ generalised_dominant A /\ connected A /\ solves A b x,
      spectral_radius (abs_jacobi A) 0,
      forall u, ~ perron_vector (abs_jacobi A) 0 u,
      estimate A b 1 (node 1) = embed R (3 # 4)
    & forall u, positive u ->
        ~ `|error A b x 1 (node 1)| / u (node 1) <= 0 ^+ 2 * scaled_norm u x].
Proof.
move=> /=; split=> [||u [u_gt0 /(_ (node 2))]||u u_gt0].
- split; last split; last by apply: check_solves; vm_compute.
    exact: weakly_generalised_dominant
      (@check_weakly_dominant R 3 chain_rows (ones 3) isT).
  by apply: (check_connected R (tour := map node [:: 1; 2; 3; 2]%N)); vm_compute.
- exact: chain_radius.
- by rewrite chain_jacobi mul0r; apply/eqP/lt0r_neq0; rewrite divr_gt0 ?ltr0n.
- by rewrite estimateE; apply: embed_same; vm_compute.
rewrite expr0n mul0r pmulr_lle0 ?invr_gt0 // normr_le0 subr_eq0.
by rewrite estimateE vectorE embed_eq; vm_compute.
Qed.

End RealClosedField.
