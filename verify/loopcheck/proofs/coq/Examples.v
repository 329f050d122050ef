(** * No theorem of Statements.v is vacuous

    The first part meets each set of hypotheses. One system serves for all but the
    theorem on trees: it has a loop, a row with a ratio above 1, a one-way edge, entries
    of both signs, and a scaling other than I. The second part shows that no theorem owes
    anything to the rule x / 0 = 0, beyond the reading of 0/0 that the errata state. *)

From Coq Require Import QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Loopcheck Require Import Definitions Graph Dominance Messages ErrorBound LoopGains.
From Loopcheck Require Import Perron Radius Rationals Checks Refutations.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.

Definition loopy_rows := [:: [:: 2; 1; -1]; [:: 0; 4; -1]; [:: 1; -1; 2]]%Q.
Definition loopy_b := [:: 1; 5; 5]%Q.
Definition loopy_x := [:: 1; 2; 3]%Q.
Definition loopy_d := [:: 1; 1; 2]%Q.
Definition loopy_u := [:: 2; 1; 2]%Q.

Close Scope Q_scope.
Local Open Scope ring_scope.

(** ** The hypotheses can be met *)

(** Every system has what the theorems take as given. *)
Section Always.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (b d : V -> R).

Theorem one_solution :
  weakly_dominant A d ->
  exists2 x, solves A b x & forall y, solves A b y -> forall i, y i = x i.
Proof.
move=> /weakly_generalised_dominant dominant;
  have [x solution] := solution_exists dominant b.
by exists x => // y /(solution_unique dominant); apply.
Qed.

Theorem finite_diameter : diameter_at_most A #|V|.-1.
Proof.
move=> i j /connectP[p /shortenP[q walk /card_uniqP distinct _] ->]; exists q; split=> //.
by rewrite -[size q]/(size (i :: q)).-1 -distinct -!subn1 leq_sub2r ?max_card.
Qed.

Theorem algorithm_1_is_scheduled :
  scheduled A b d (a_message A) (b_message A b) (gain A d).
Proof. by move=> i j _; split=> // k; right; exists (fun=> k). Qed.

(** Any choice of the arcs to renew at each step makes a schedule. *)
Theorem any_renewals (renew : nat -> rel V) :
  exists am bm eta, scheduled A b d am bm eta /\
    forall k i j, am k.+1 i j = if renew k i j then next_a A (am k) i j else am k i j.
Proof.
pose pick k (new old : V -> V -> R) i j := if renew k i j then new i j else old i j.
pose fix am k := if k is l.+1 then pick l (next_a A (am l)) (am l) else a_message A 0.
pose fix bm k :=
  if k is l.+1 then pick l (next_b A b (am l) (bm l)) (bm l) else b_message A b 0.
pose fix eta k :=
  if k is l.+1 then pick l (next_gain A d (am l) (eta l)) (eta l) else gain A d 0.
exists am, bm, eta; split=> // i j _; split=> // k; rewrite /= /pick.
by case: (renew k i j); [right; exists (fun=> k) | left].
Qed.

End Always.

Theorem one_radius (R : rcfType) (V : finType) (A : V -> V -> R) (i : V) :
  exists! rho, spectral_radius (abs_jacobi A) rho.
Proof.
have [rho radius] := spectral_radius_exists (abs_jacobi_ge0 A) i.
by exists rho; split=> // rho'; apply: spectral_radius_unique.
Qed.

Section RealField.

Variable R : realFieldType.
Local Notation A := (real_matrix R 3 loopy_rows).
Local Notation d := (real_vector R 3 loopy_d).
Local Notation triangle := (map node [:: 1; 2; 3]%N).

(** For Lemmas 1 to 4, every form of Theorems 1 and 2, and (24). *)
Theorem loopy_system :
  [/\ weakly_dominant A d, solves A (real_vector R 3 loopy_b) (real_vector R 3 loopy_x),
      connected A, 1 < ratio A d (node 1)
    & edge A (node 2) (node 1) /\ A (node 2) (node 1) = 0].
Proof.
split; last by rewrite edgeE.
- by apply: check_weakly_dominant; vm_compute.
- by apply: check_solves; vm_compute.
- by apply: (check_connected R (tour := triangle)); vm_compute.
by rewrite ratioE -(embed1 R) embed_lt; vm_compute.
Qed.

Let dominant : weakly_dominant A d. Proof. by case: loopy_system. Qed.

(** It has a loop of each kind, and their gains have a bound below 1. *)
Theorem loopy_loops :
  [/\ simple_cycle A triangle, literal_loop A triangle, closed_walk A triangle
    & exists mu, [/\ mu < 1, loop_gain_at_most A d (literal_loop A) mu
                   & loop_gain_at_most A d (closed_walk A) mu]].
Proof.
split; last by have [mu []] := loop_gains_below_one dominant; exists mu.
all: by rewrite /simple_cycle /closed_walk /= !edgeE.
Qed.

(** For Corollary 1, corrected. Its hypotheses leave no weak row under u itself. *)
Theorem loopy_subinvariant :
  let u := real_vector R 3 loopy_u in let t := embed R (3 # 4) in
  [/\ positive_diagonal A, positive u, t < 1
    & forall i, times (abs_jacobi A) u i <= t * u i].
Proof.
have [u_gt0 diagonal_gt0 _] := @check_weakly_dominant R 3 loopy_rows loopy_u isT.
split=> // [|i]; first by rewrite -(embed1 R) embed_lt.
by rewrite -ratio_le // ratioE embed_le; case: i => -[|[|[|//]]] ?; vm_compute.
Qed.

(** For the theorem on trees: a path of three nodes, with a weak row. *)
Theorem tree_system :
  let T := real_matrix R 3 rising_rows in let d := real_vector R 3 (ones 3) in
  [/\ weakly_dominant T d, forall b, exists x, solves T b x, connected T /\ acyclic T,
      diameter_at_most T 2 & 1 < ratio T d (node 3)].
Proof.
have [weak joined _ _ _] := gain_can_rise R; split; first exact: weak.
- exact/solution_exists/(weakly_generalised_dominant weak).
- by split; [exact: joined | apply: check_acyclic; vm_compute].
- by have := @finite_diameter _ _ (real_matrix R 3 rising_rows); rewrite card_ord.
by rewrite ratioE -(embed1 R) embed_lt; vm_compute.
Qed.

End RealField.

Section RealClosedField.

Variable R : rcfType.
Local Notation A := (real_matrix R 3 loopy_rows).

(** For Remarks 1 and 4, and the corollaries. *)
Theorem loopy_spectrum :
  [/\ generalised_dominant A, irreducible (abs_jacobi A)
    & exists rho u epsilon,
        [/\ spectral_radius (abs_jacobi A) rho, perron_vector (abs_jacobi A) rho u
          & rho ^+ 2 <= epsilon < 1]].
Proof.
have [/weakly_generalised_dominant dominant solution _ _ _] := loopy_system R.
have strongly_connected : irreducible (abs_jacobi A).
  pose arc i j := (i != j) && ~~ Qeq_bool (entry loopy_rows i j) 0%Q.
  apply: (@check_tour 3 _ arc (map node [:: 1; 2; 3]%N)) => // i j /andP[/negPf distinct].
  rewrite -(embed_eq R) -matrixE /abs_jacobi [i == j]distinct sub0r normrN normr_eq0.
  by move/mulf_neq0; apply; rewrite invr_neq0 // lt0r_neq0 // generalised_diagonal.
split=> //; have [rho [radius _]] := one_radius A (node 1).
have [rho_lt1 [u perron] _] := perron_bound radius dominant solution strongly_connected.
exists rho, u, (rho ^+ 2); split=> //.
by rewrite lexx exprn_ilt1 ?(spectral_radius_ge0 radius).
Qed.

(** Remark 1 has a second side: the loopy matrix of ones has the radius 2. *)
Theorem not_walk_summable :
  let J (i j : 'I_3) : R := 1 in
  [/\ positive_diagonal J, spectral_radius (abs_jacobi J) 2 & ~ generalised_dominant J].
Proof.
move=> J; have diagonal_gt0 : positive_diagonal J by move=> i; apply: ltr01.
suff radius : spectral_radius (abs_jacobi J) 2.
  by split=> // /(dominant_iff_radius radius diagonal_gt0); rewrite ltrn1.
apply: (positive_eigenvector_radius (abs_jacobi_ge0 J) (node 1) diagonal_gt0) => i.
have := ratio_jacobi diagonal_gt0 (fun=> 1) i; rewrite divr1 /times => <-.
by rewrite /ratio /J (sumr_const (predC1 i)) cardC1 card_ord normr1 !mulr1 divr1.
Qed.

End RealClosedField.

(** ** Divisors

    The hypotheses say that a_ii, d_i and u_i are positive. These are all the other
    divisors of Definitions.v. Lemma 3 alone assumes no dominance: its two sides divide
    by the same a-messages. *)

Section Divisors.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (b d : V -> R).
Hypothesis dominant : weakly_dominant A d.

(** What is divided by, given the a-messages am. Algorithm 1 never divides by 0. The
    denominators of (14) and (12) are positive too, except at a one-way edge or a row
    with no entry off the diagonal. Where one is 0, so is every weight above it. *)
Definition safe_divisors (am : V -> V -> R) :=
  [/\ forall i j, edge A i j -> 0 < am i j,
      forall i, 0 < a_node_from A am i,
      forall i j, edge A i j ->
        0 < gain_divisor A d am i j \/
        A i j = 0 /\ forall v, other A i j v -> weight_from A d am v i = 0
    & forall i,
        0 < bound_divisor A d am i \/
        forall v, edge A i v -> weight_from A d am v i = 0 /\ A i v = 0].

(** The slack is positive on a two-way edge. *)
Lemma slack_divisor i j (y : R) :
  edge A i j -> 0 <= y -> 0 < slack A d i j + y \/ A i j = 0 /\ y = 0.
Proof.
move=> ij; rewrite le0r => /predU1P[->|y_gt0]; last by left; rewrite ltr_paddl ?slack_ge0.
by have [|Aij] := eqVneq (A i j) 0; [right | left; rewrite addr0 slack_gt0].
Qed.

Lemma large_safe am : (forall i j, edge A i j -> large A d am i j) -> safe_divisors am.
Proof.
move=> all_large; split=> [i j /all_large[]//|i|i j ij|i].
- exact: a_node_from_gt0 (all_large^~ i).
- have others := @other_edge _ _ A i j.
  have [|[Aij total]] := slack_divisor ij (total_ge0 dominant (all_large^~ i) others).
    by left.
  by right; split=> // v /(total_eq0 dominant (all_large^~ i) others total)[].
have neighbours := @edge_sym _ _ A i.
have := total_ge0 dominant (all_large^~ i) neighbours; rewrite le0r => /predU1P[total|].
  by right=> v /(total_eq0 dominant (all_large^~ i) neighbours total).
by left.
Qed.

Theorem algorithm_1_divisors k : safe_divisors (a_message A k).
Proof. exact/large_safe/messages_large. Qed.

Theorem scheduled_divisors am bm eta sent :
  scheduled A b d am bm eta -> safe_divisors (as_of sent am).
Proof.
have [x solution _] := one_solution b dominant.
by move=> schedule;
  apply: large_safe => i j /(scheduled_accurate dominant solution schedule (sent i))[].
Qed.

Theorem sharp_start_divisor i j :
  edge A i j ->
  0 < slack A d i j + rest_of_row A d i j \/ A i j = 0 /\ rest_of_row A d i j = 0.
Proof. by move=> ij; apply/slack_divisor/rest_of_row_ge0. Qed.

(** The Appendix also inverts ratios, but only those of at least 1. *)
Theorem appendix_divisor epsilon i : 0 < epsilon -> 0 < epsilon + neighbour_ratio A d i.
Proof. exact: appendix_divisor_gt0. Qed.

End Divisors.
