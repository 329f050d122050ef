(* The claims of arXiv:2004.06327: 17 are proved, 6 are refuted, and Theorem 1 is proved
   on any schedule. Every term is defined in Definitions.v.

   R is any ordered field, real closed (rcfType) where eigenvalues are needed, and V any
   finite set of nodes. x is the solution x* of A x = b. The paper assumes a connected
   graph: no proved claim needs that, and each counterexample has it. "[/\ P, Q & S]" is
   P and Q and S, and "exists2 y, P & Q" is "for some y, P and Q". Examples.v shows that
   all the hypotheses can be met. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Loopcheck Require Import Definitions.
From Loopcheck Require Dominance Messages ErrorBound Scaling PathSum LoopGains Radius.
From Loopcheck Require Trees Unwrapped Refutations.
Local Open Scope ring_scope.

(* Section I: on a graph without cycles, Algorithm 1 ends with the exact solution. It has
   it from the step that equals the diameter. *)
Theorem algorithm_1_trees (R : realFieldType) (V : finType) (A : V -> V -> R)
    (b d x : V -> R) :
  weakly_dominant A d -> solves A b x ->
  forall k i, acyclic A -> diameter_at_most A k -> (0 < k)%N -> estimate A b k i = x i.
Proof. exact: Trees.exact_on_trees. Qed.

(* Remark 1: a matrix with a positive diagonal is generalised dominant if and only if it
   is walk summable, that is, the spectral radius rho of R-bar is below 1. *)
Theorem remark_1 (R : rcfType) (V : finType) (A : V -> V -> R) (rho : R) :
  spectral_radius (abs_jacobi A) rho -> positive_diagonal A ->
  (generalised_dominant A <-> rho < 1).
Proof. exact: Radius.dominant_iff_radius. Qed.

(* Remark 2 says that a diagonally dominant matrix is D-scaled dominant. For a given D it
   need not be. *)
Theorem remark_2_inclusion_false (R : realFieldType) :
  let A := matrix_of R 2 [:: [:: 1; 1 / 2]; [:: 1 / 2; 1]] in
  let d := vector_of R 2 [:: 1; 3] in
  [/\ diagonally_dominant A, connected A, positive d,
      ratio A d (node 1) = 3 / 2
    & ~ scaled_dominant A d].
Proof. exact: Refutations.scaling_breaks_dominance. Qed.

(* Lemma 1: every a-message satisfies (10). It is also positive, which the paper uses
   without saying so. *)
Theorem lemma_1 (R : realFieldType) (V : finType) (A : V -> V -> R) (d : V -> R) :
  weakly_dominant A d -> forall k i j, edge A i j ->
  0 < a_message A k i j /\ `|A i j| * d j <= ratio A d i * a_message A k i j * d i.
Proof. exact: Messages.messages_large. Qed.

(* Lemma 2: the unwrapped tree of depth k around r is a tree, and is weakly dominant under
   the copied scaling. After k steps its root has the estimate that r has in the graph.
   The tree's system (11) has a solution, and that estimate is its entry at the root. *)
Theorem lemma_2 (R : realFieldType) (V : finType) (A : V -> V -> R) (b d : V -> R)
    (r : V) (k : nat) :
  weakly_dominant A d -> (0 < k)%N ->
  let T := tree_matrix A r k in
  let root := tree_root A r k in
  [/\ connected T /\ acyclic T,
      weakly_dominant T (tree_vector d),
      estimate T (tree_vector b) k root = estimate A b k r,
      exists y, solves T (tree_vector b) y
    & forall y, solves T (tree_vector b) y -> y root = estimate A b k r].
Proof. exact: Unwrapped.unwrapped_tree. Qed.

(* Lemma 3: for D^-1 A D and D^-1 b, the a-messages and a_i are unchanged. The b-messages,
   b_i and the estimate of node i are divided by d_i. *)
Theorem lemma_3 (R : realFieldType) (V : finType) (A : V -> V -> R) (b d : V -> R) :
  positive d -> forall k i j,
  let A' := scaled_matrix A d in
  let b' := scaled_vector b d in
  [/\ a_message A' k i j = a_message A k i j,
      b_message A' b' k i j = b_message A b k i j / d i,
      a_node A' k i = a_node A k i,
      b_node A' b' k i = b_node A b k i / d i
    & estimate A' b' k i = estimate A b k i / d i].
Proof. exact: Scaling.invariant_under_scaling. Qed.

(* Lemma 4: a weakly dominant matrix is generalised dominant. The Appendix's scaling shows
   it, for every epsilon between 0 and a positive margin. *)
Theorem lemma_4 (R : realFieldType) (V : finType) (A : V -> V -> R) (d : V -> R) :
  weakly_dominant A d ->
  [/\ generalised_dominant A, 0 < appendix_margin A d
    & forall epsilon, 0 < epsilon < appendix_margin A d ->
        scaled_dominant A (appendix_scaling A d epsilon)].
Proof. exact: Dominance.appendix_construction. Qed.

(* Theorem 1: the scaled error of every node, at every step, is within the bound (12). *)
Theorem theorem_1 (R : realFieldType) (V : finType) (A : V -> V -> R) (b d x : V -> R) :
  weakly_dominant A d -> solves A b x -> forall k i, (0 < k)%N ->
  `|error A b x k i| / d i <= bound A d k i * scaled_norm d x.
Proof. exact: ErrorBound.error_bound. Qed.

(* Equation (13) says that every weight Lambda is positive. On a one-way edge, one is 0 at
   every step. *)
Theorem theorem_1_positivity_false (R : realFieldType) :
  let A := matrix_of R 2 [:: [:: 1; - 1 / 2]; [:: 0; 1]] in
  let d := vector_of R 2 [:: 1; 1] in
  [/\ weakly_dominant A d, connected A, edge A (node 1) (node 2)
    & forall k, weight A d k (node 1) (node 2) = 0].
Proof. exact: Refutations.weight_can_vanish. Qed.

(* Equation (13), corrected: the weight of the arc from i to j stays above a floor that is
   not negative, and it is positive unless a_ji = 0. *)
Theorem theorem_1_positivity_corrected (R : realFieldType) (V : finType)
    (A : V -> V -> R) (d : V -> R) :
  weakly_dominant A d -> forall k i j, edge A i j ->
  let floor := `|A j i| * d i * (1 - ratio A d i * ratio A d j) in
  [/\ 0 <= floor, floor <= weight A d k i j & A j i != 0 -> 0 < weight A d k i j].
Proof. exact: Messages.weights_above_floor. Qed.

(* Section V says that the gains eta decrease from step to step. One can rise. *)
Theorem eta_monotone_false (R : realFieldType) :
  let A := matrix_of R 3 [:: [::         1; - 1 / 10;        0];
                             [:: - 1 / 100;        1; - 1 / 10];
                             [::         0;    - (2);        1]] in
  let d := vector_of R 3 [:: 1; 1; 1] in
  let eta k := gain A d k (node 2) (node 1) in
  [/\ weakly_dominant A d, connected A, edge A (node 2) (node 1),
      eta 0%N = 11 / 100 /\ eta 1%N = 156 / 799
    & eta 0%N < eta 1%N].
Proof. exact: Refutations.gain_can_rise. Qed.

(* Theorem 1, sharpened: (12) still holds if the gains start from the smaller value of
   sharp_gain. *)
Theorem theorem_1_sharp (R : realFieldType) (V : finType) (A : V -> V -> R)
    (b d x : V -> R) :
  weakly_dominant A d -> solves A b x -> forall k i, (0 < k)%N ->
  `|error A b x k i| / d i <= sharp_bound A d k i * scaled_norm d x.
Proof. exact: ErrorBound.sharp_error_bound. Qed.

(* Theorem 1 on any schedule, which Section VII leaves open. Messages may be kept or
   delayed at will, each with the gain that (14) makes from its sources. An estimate from
   the messages of any steps, one step for each neighbour, is within the bound (12). *)
Theorem theorem_1_any_schedule (R : realFieldType) (V : finType) (A : V -> V -> R)
    (b d x : V -> R) :
  weakly_dominant A d -> solves A b x ->
  forall am bm eta, scheduled A b d am bm eta -> forall (sent : V -> nat) i,
  `|estimate_from A b (as_of sent am) (as_of sent bm) i - x i| / d i <=
  bound_from A d (as_of sent am) (as_of sent eta) i * scaled_norm d x.
Proof. exact: ErrorBound.scheduled_error_bound. Qed.

(* Equation (24): the bound (12) is a weighted sum of the gains of the non-reversal paths
   of k edges that end at i. The weights are not negative, and add up to at most 1. *)
Theorem path_sum (R : realFieldType) (V : finType) (A : V -> V -> R) (d : V -> R) :
  weakly_dominant A d -> forall k i, (0 < k)%N ->
  let w := path_weight A d i in
  let g := path_gain A d in
  [/\ bound A d k i =
        ratio A d i * \sum_(p : k.-tuple V | non_reversal A (i :: p)) w p * g p,
      forall p, non_reversal A (i :: p) -> 0 <= w p
    & \sum_(p : k.-tuple V | non_reversal A (i :: p)) w p <= 1].
Proof. exact: PathSum.bound_is_path_sum. Qed.

(* Corollary 1, for an irreducible R-bar: its spectral radius rho is below 1 and has a
   positive eigenvector u, and (21) holds for every such u. *)
Theorem corollary_1 (R : rcfType) (V : finType) (A : V -> V -> R) (b x : V -> R)
    (rho : R) :
  spectral_radius (abs_jacobi A) rho -> generalised_dominant A -> solves A b x ->
  irreducible (abs_jacobi A) ->
  [/\ rho < 1, exists u, perron_vector (abs_jacobi A) rho u
    & forall u k i, perron_vector (abs_jacobi A) rho u -> (0 < k)%N ->
        `|error A b x k i| / u i <= rho ^+ k.+1 * scaled_norm u x].
Proof. exact: Radius.perron_bound. Qed.

(* Corollary 1 as printed asks only for generalised dominance. Here rho is 0 and has no
   positive eigenvector, and (21) fails at step 1 whatever positive u is taken instead. *)
Theorem corollary_1_reducible_false (R : rcfType) :
  let A := matrix_of R 3 [:: [:: 1; - 1 / 2; 0]; [:: 0; 1; - 1 / 2]; [:: 0; 0; 1]] in
  let b := vector_of R 3 [:: 1 / 2; 1 / 2; 1] in
  let x := vector_of R 3 [:: 1; 1; 1] in
  [/\ generalised_dominant A /\ connected A /\ solves A b x,
      spectral_radius (abs_jacobi A) 0,
      forall u, ~ perron_vector (abs_jacobi A) 0 u,
      estimate A b 1 (node 1) = 3 / 4
    & forall u, positive u ->
        ~ `|error A b x 1 (node 1)| / u (node 1) <= 0 ^+ 2 * scaled_norm u x].
Proof. exact: Refutations.perron_bound_can_fail. Qed.

(* Corollary 1, corrected: (21) holds with t for rho, for any u > 0 and t < 1 such that
   R-bar u <= t u. *)
Theorem corollary_1_corrected (R : realFieldType) (V : finType) (A : V -> V -> R)
    (b x u : V -> R) (t : R) (k : nat) :
  positive_diagonal A -> solves A b x -> positive u -> t < 1 ->
  (forall i, times (abs_jacobi A) u i <= t * u i) -> (0 < k)%N ->
  scaled_norm u (error A b x k) <= t ^+ k.+1 * scaled_norm u x.
Proof. exact: Radius.subinvariant_bound. Qed.

(* Theorem 2 says that the asymptotic rate is at most the largest gain per node of a
   simple loop. If a simple loop is a cycle, that is false. On two triangles joined by an
   edge, no cycle gains more than 1/69 per node, yet at every step the error is at least
   c / 54^k. So in an Archimedean field, such as the reals, the rate is above 1/69. *)
Theorem theorem_2_false (R : realFieldType) :
  let A := matrix_of R 6 [:: [:: 1000;  - 1; - 1;   0;    0;    0];
                             [::  - 1; 1000; - 1;   0;    0;    0];
                             [::  - 1;  - 1;   4; - 1;    0;    0];
                             [::    0;    0; - 1;   4;  - 1;  - 1];
                             [::    0;    0;   0; - 1; 1000;  - 1];
                             [::    0;    0;   0; - 1;  - 1; 1000]] in
  let b := vector_of R 6 [:: 998; 998; 1; 1; 998; 998] in
  let x := vector_of R 6 [:: 1; 1; 1; 1; 1; 1] in
  let d := vector_of R 6 [:: 1; 1; 1; 1; 1; 1] in
  [/\ weakly_dominant A d, connected A /\ solves A b x,
      loop_gain_at_most A d (simple_cycle A) (1 / 69),
      rate_at_least A b x (1 / 54)
    & Num.archimedean_axiom R -> ~ rate_at_most A b x (1 / 69)].
Proof. exact: Refutations.rate_can_exceed_cycle_gain. Qed.

(* Theorem 2 with Definition 3 word for word, where only the first node of a simple loop
   may not recur: whatever bounds the gain per node of these loops bounds the rate. *)
Theorem theorem_2_literal (R : realFieldType) (V : finType) (A : V -> V -> R)
    (b d x : V -> R) :
  weakly_dominant A d -> solves A b x ->
  forall mu, loop_gain_at_most A d (literal_loop A) mu -> rate_at_most A b x mu.
Proof. exact: LoopGains.rate_le_literal_gain. Qed.

(* Theorem 2, corrected: the rate is at most the largest gain per node of a closed walk
   that never turns back. That is at most the square root of the largest product of the
   two ratios on an edge, which is below 1. *)
Theorem theorem_2_corrected (R : realFieldType) (V : finType) (A : V -> V -> R)
    (b d x : V -> R) :
  weakly_dominant A d -> solves A b x ->
  [/\ forall mu, loop_gain_at_most A d (closed_walk A) mu -> rate_at_most A b x mu,
      forall mu, 0 <= mu -> largest_edge_product A d <= mu ^+ 2 ->
        loop_gain_at_most A d (closed_walk A) mu
    & largest_edge_product A d < 1].
Proof. exact: LoopGains.rate_within_walk_gain. Qed.

(* The second half of Theorem 2: the largest gain per node of a loop is below 1, in both
   readings and in the corrected one. *)
Theorem loop_gain_below_one (R : realFieldType) (V : finType) (A : V -> V -> R)
    (d : V -> R) :
  weakly_dominant A d ->
  exists mu, [/\ mu < 1, loop_gain_at_most A d (simple_cycle A) mu,
                 loop_gain_at_most A d (literal_loop A) mu
               & loop_gain_at_most A d (closed_walk A) mu].
Proof. exact: LoopGains.loop_gains_below_one. Qed.

(* Corollary 2 says that the rate is at most the least loop gain over all admissible D.
   With cycles as the simple loops it is false: in the counterexample to Theorem 2, D = I
   is admissible, so that least gain is at most 1/69. *)
Theorem corollary_2_false (R : realFieldType) :
  let A := matrix_of R 6 [:: [:: 1000;  - 1; - 1;   0;    0;    0];
                             [::  - 1; 1000; - 1;   0;    0;    0];
                             [::  - 1;  - 1;   4; - 1;    0;    0];
                             [::    0;    0; - 1;   4;  - 1;  - 1];
                             [::    0;    0;   0; - 1; 1000;  - 1];
                             [::    0;    0;   0; - 1;  - 1; 1000]] in
  let b := vector_of R 6 [:: 998; 998; 1; 1; 998; 998] in
  let x := vector_of R 6 [:: 1; 1; 1; 1; 1; 1] in
  let d := vector_of R 6 [:: 1; 1; 1; 1; 1; 1] in
  [/\ generalised_dominant A, connected A /\ solves A b x,
      weakly_dominant A d /\ loop_gain_at_most A d (simple_cycle A) (1 / 69),
      rate_at_least A b x (1 / 54)
    & Num.archimedean_axiom R -> ~ rate_at_most A b x (1 / 69)].
Proof. exact: Refutations.rate_can_exceed_best_cycle_gain. Qed.

(* Corollary 2, corrected: the rate is at most the gain of the closed walks under every
   admissible D, and the infimum of that gain is at most rho. For t above rho, any d with
   R-bar d < t d is a scaling that brings the gain down to t. So the rate is at most
   rho. *)
Theorem corollary_2_corrected (R : rcfType) (V : finType) (A : V -> V -> R)
    (b x : V -> R) (rho : R) :
  spectral_radius (abs_jacobi A) rho -> generalised_dominant A -> solves A b x ->
  [/\ forall d mu, weakly_dominant A d -> loop_gain_at_most A d (closed_walk A) mu ->
        rate_at_most A b x mu,
      forall t, rho < t ->
        exists2 d, weakly_dominant A d & loop_gain_at_most A d (closed_walk A) t,
      forall t d, rho < t -> (forall i, times (abs_jacobi A) d i < t * d i) ->
        positive d /\ loop_gain_at_most A d (closed_walk A) t
    & rate_at_most A b x rho].
Proof. exact: Radius.best_walk_gain. Qed.

(* Remark 4: once rho^(k+1) is at most epsilon, so is the relative error in the norm of
   the Perron vector u. By Corollary 1, an irreducible R-bar has such a u. *)
Theorem remark_4 (R : rcfType) (V : finType) (A : V -> V -> R) (b x : V -> R)
    (rho : R) :
  spectral_radius (abs_jacobi A) rho -> generalised_dominant A -> solves A b x ->
  forall u k epsilon,
  perron_vector (abs_jacobi A) rho u -> (0 < k)%N -> rho ^+ k.+1 <= epsilon ->
  scaled_norm u (error A b x k) <= epsilon * scaled_norm u x.
Proof. exact: Radius.step_count. Qed.
