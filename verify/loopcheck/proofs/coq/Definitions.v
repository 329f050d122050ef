(* Algorithm 1 and the definitions of arXiv:2004.06327. Numbers in brackets are the
   paper's equations.

   R is an ordered field and V a finite set of nodes. A vector is a function V -> R, a
   matrix a function V -> V -> R, and the diagonal matrix D is given by its entries d.
   Outside its section, a definition takes first those of A, b and d that it uses.
   k.+1 is k + 1, k.-1 is k - 1, and x ^+ k is a power.

   Here x / 0 is 0. Examples.v shows that Algorithm 1 never divides by 0, and that the
   bounds do so only as 0/0, at a one-way edge or a lone node. The errata too read that
   as 0. A numeral such as 3 / 4 is a member of R; 3%N is a natural number. *)
From mathcomp Require Import all_ssreflect ssralg ssrnum zmodp complex.
Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

Section Vectors.
Variables (R : realFieldType) (V : finType).

Definition positive (u : V -> R) := forall i, 0 < u i.
Definition times (M : V -> V -> R) (u : V -> R) i := \sum_j M i j * u j.
Definition solves (A : V -> V -> R) (b x : V -> R) := forall i, times A x i = b i.

(* The scaled maximum norm of Theorem 1. *)
Definition scaled_norm (d x : V -> R) := \big[Num.max/0]_v (`|x v| / d v).

(* D^-1 A D and D^-1 b. *)
Definition scaled_matrix (A : V -> V -> R) (d : V -> R) i j := (d i)^-1 * A i j * d j.
Definition scaled_vector (b d : V -> R) i := (d i)^-1 * b i.
End Vectors.

(* A system in figures, on the n nodes of 'I_n. They are node 1, ..., node n. *)
Definition node {n} (m : nat) : 'I_n.+1 := inZp m.-1.
Definition vector_of (R : realFieldType) n (entries : seq R) (i : 'I_n) := entries`_i.
Definition matrix_of (R : realFieldType) n (rows : seq (seq R)) (i j : 'I_n) :=
  (nth [::] rows i)`_j.
Arguments vector_of : clear implicits.
Arguments matrix_of : clear implicits.

(** * The graph (Section II and Definition 3) *)

Section Graph.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R).

Definition edge i j := (i != j) && ((A i j != 0) || (A j i != 0)).
Definition connected := forall i j, connect edge i j.

(* v is a neighbour of i other than j. *)
Definition other i j v := edge i v && (v != j).

(* Each node of the list is a neighbour of the next, and differs from the one after. *)
Fixpoint non_reversal (p : seq V) :=
  if p is i :: ((j :: rest) as q)
  then [&& edge i j, ohead rest != Some i & non_reversal q] else true.

(* Three kinds of loop. A loop is listed without the return to its first node.
   A cycle has no node twice. *)
Definition simple_cycle (p : seq V) := [&& (3 <= size p)%N, uniq p & cycle edge p].

(* Definition 3 word for word: only the first node may not recur. *)
Definition literal_loop (p : seq V) :=
  if p is i :: q then non_reversal (i :: q ++ [:: i]) && (i \notin q) else false.

(* A closed walk that never turns back, not even where it closes. *)
Definition closed_walk (p : seq V) := (p != [::]) && non_reversal (p ++ take 2 p).

Definition acyclic := forall p, ~~ simple_cycle p.

(* Any two nodes that are joined at all are joined by at most k edges. *)
Definition diameter_at_most (k : nat) := forall i j, connect edge i j ->
  exists p, [/\ path edge i p, last i p = j & (size p <= k)%N].
End Graph.

(** * Algorithm 1 *)

Section Algorithm.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (b : V -> R).

(* One iteration, (4) to (8). am v i and bm v i are the messages from v to i. *)
Section Iteration.
Variables (am bm : V -> V -> R).
Definition a_node_from i := A i i - \sum_(v | edge A i v) A v i * A i v / am v i.
Definition b_node_from i := b i - \sum_(v | edge A i v) A i v * bm v i / am v i.
Definition estimate_from i := b_node_from i / a_node_from i.
Definition next_a i j := a_node_from i + A j i * A i j / am j i.
Definition next_b i j := b_node_from i + A i j * bm j i / am j i.
End Iteration.

(* The messages of step k >= 0. *)
Fixpoint a_message k := if k is l.+1 then next_a (a_message l) else fun i j => A i i.
Fixpoint b_message k :=
  if k is l.+1 then next_b (a_message l) (b_message l) else fun i j => b i.

(* What the nodes compute at step k >= 1, and its distance from a solution x. *)
Definition a_node k := a_node_from (a_message k.-1).
Definition b_node k := b_node_from (a_message k.-1) (b_message k.-1).
Definition estimate k := estimate_from (a_message k.-1) (b_message k.-1).
Definition error (x : V -> R) k i := estimate k i - x i.

(* The asymptotic rate (22) is at most mu, as an upper limit; or it is at least mu, even
   as a lower limit. These are the usual notions if R is Archimedean, as the reals are. *)
Definition rate_at_most x mu := forall lambda, mu < lambda ->
  exists C, forall k i, (0 < k)%N -> `|error x k i| <= C * lambda ^+ k.
Definition rate_at_least x mu :=
  exists2 c, 0 < c & exists i, forall k, (0 < k)%N -> c * mu ^+ k <= `|error x k i|.
End Algorithm.

(** * Dominance (Definitions 1 and 2, and the Appendix) *)

Section Dominance.
Variables (R : realFieldType) (V : finType).
Implicit Types (A : V -> V -> R) (d : V -> R).

Definition positive_diagonal A := forall i, 0 < A i i.
Definition diagonally_dominant A :=
  positive_diagonal A /\ forall i, \sum_(j | j != i) `|A i j| < A i i.
Definition generalised_dominant A :=
  exists2 d, positive d & diagonally_dominant (scaled_matrix A d).

(* The dominance ratio (9) of row i. *)
Definition ratio A d i := (\sum_(j | j != i) `|A i j| * d j) / (A i i * d i).

Definition scaled_dominant A d :=
  [/\ positive d, positive_diagonal A & forall i, ratio A d i < 1].
Definition weakly_dominant A d :=
  [/\ positive d, positive_diagonal A
    & forall i j, edge A i j -> ratio A d i * ratio A d j < 1].

(* The Appendix's new scaling, and the margin below which its epsilon is small enough. *)
Definition neighbour_ratio A d i := \big[Num.max/0]_(j | edge A i j) ratio A d j.
Definition appendix_scaling A d epsilon i :=
  if 1 <= ratio A d i then d i / (epsilon + neighbour_ratio A d i) else d i.
Definition appendix_margin A d :=
  \big[Num.min/1]_(i | 1 <= ratio A d i) ((ratio A d i)^-1 - neighbour_ratio A d i).
End Dominance.

(** * The bound of Theorem 1 *)

Section Bound.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (b d : V -> R).
Local Notation ratio := (ratio A d).

(* The first term in the denominator of (14). *)
Definition slack i j := `|A i j| * d j * (1 - ratio i * ratio j).

(* Lambda (13), the next eta (14), and the factor of the norm in (12), given the
   a-messages am and their gains eta. *)
Section Iteration.
Variables (am eta : V -> V -> R).
Definition weight_from i j := `|A j i| * d i - A j i * A i j * d j * ratio j / am i j.
Definition gain_divisor i j := slack i j + \sum_(v | other A i j v) weight_from v i.
Definition next_gain i j :=
  ratio i * ((\sum_(v | other A i j v) weight_from v i * eta v i) / gain_divisor i j).
Definition bound_divisor i := \sum_(v | edge A i v) weight_from v i.
Definition bound_from i :=
  ratio i * ((\sum_(v | edge A i v) weight_from v i * eta v i) / bound_divisor i).
End Iteration.

(* Lambda and eta at step k >= 0, and the factor in (12) at step k >= 1. *)
Definition weight k := weight_from (a_message A k).
Fixpoint gain_starting eta0 k :=
  if k is l.+1 then next_gain (a_message A l) (gain_starting eta0 l) else eta0.
Definition gain := gain_starting (fun i j => ratio i).
Definition bound k := bound_from (a_message A k.-1) (gain k.-1).

(* The same from the errata's smaller start. *)
Definition rest_of_row i j := \sum_(v | other A i j v) `|A i v| * d v.
Definition sharp_gain := gain_starting
  (fun i j => ratio i * (rest_of_row i j / (slack i j + rest_of_row i j))).
Definition sharp_bound k := bound_from (a_message A k.-1) (sharp_gain k.-1).

(* Messages and gains on any schedule. They start as in the paper. At each step an arc
   keeps what it carries, or gets what (7), (8) and (14) make of earlier messages: of
   each neighbour v, those of some step [sent v]. No arc need ever be renewed. *)
Definition as_of (sent : V -> nat) (m : nat -> V -> V -> R) v i := m (sent v) v i.
Definition scheduled (am bm eta : nat -> V -> V -> R) := forall i j, edge A i j ->
  [/\ am 0%N i j = A i i, bm 0%N i j = b i & eta 0%N i j = ratio i] /\
  forall k,
    [/\ am k.+1 i j = am k i j, bm k.+1 i j = bm k i j & eta k.+1 i j = eta k i j] \/
    exists2 sent, forall v, (sent v <= k)%N &
      [/\ am k.+1 i j = next_a A (as_of sent am) i j,
          bm k.+1 i j = next_b A b (as_of sent am) (as_of sent bm) i j
        & eta k.+1 i j = next_gain (as_of sent am) (as_of sent eta) i j].

(* g(p) and w(p) of (24). A path to i is listed backwards, as i :: p. Its weight is the
   product of each arc's Lambda over the denominator in which it is averaged. *)
Definition path_gain (p : seq V) := \prod_(v <- p) ratio v.
Fixpoint branch_weight j i (p : seq V) :=
  if p is v :: q then
    weight (size q) v i / gain_divisor (a_message A (size q)) i j * branch_weight i v q
  else 1.
Definition path_weight i (p : seq V) :=
  if p is v :: q then
    weight (size q) v i / bound_divisor (a_message A (size q)) i * branch_weight i v q
  else 1.

(* The largest gain per node (23) over a kind of loop, or 0 if there is no such loop, is
   at most mu. *)
Definition loop_gain_at_most (loop : pred (seq V)) mu :=
  0 <= mu /\ forall p, loop p -> path_gain p <= mu ^+ size p.
Definition largest_edge_product :=
  \big[Num.max/0]_(e | edge A e.1 e.2) (ratio e.1 * ratio e.2).
End Bound.

(** * The unwrapped tree (Section IV-B) of depth k around the root r *)

Section Unwrapped.
Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (r : V) (k : nat).

(* A node of the tree is a non-reversal path of at most k edges that ends at r, listed
   without r. It is a copy of its first node; dropping that node gives its parent. *)
Definition tree_node := [finType of {p : k.-bseq V | non_reversal A (rcons p r)}].
Definition tree_root : tree_node := exist _ [bseq] isT.
Definition route (s : tree_node) : seq V := val (val s).
Definition original s := head r (route s).
Definition child_of s t := route s == original s :: route t.

(* The system (11). *)
Definition tree_matrix s t :=
  if [|| s == t, child_of s t | child_of t s] then A (original s) (original t) else 0.
Definition tree_vector (u : V -> R) s := u (original s).
End Unwrapped.
Arguments tree_matrix {R V} A r k.

(** * The spectral radius and the Perron vector (Corollary 1) *)

(* R-bar: the sizes of the entries of I - diag(A)^-1 A. *)
Definition abs_jacobi (R : realFieldType) (V : finType) (A : V -> V -> R) i j :=
  `|(i == j)%:R - A i j / A i i|.

(* R is real closed, so that its complex numbers R[i] hold every eigenvalue. *)
Section Spectrum.
Variables (R : rcfType) (V : finType) (M : V -> V -> R).
Local Open Scope complex_scope.

Definition eigenvalue_of (z : R[i]) := exists2 v : V -> R[i],
  (exists i, v i != 0) & forall i, \sum_j (M i j)%:C * v j = z * v i.
Definition spectral_radius (rho : R) :=
  (exists2 z, eigenvalue_of z & `|z| = rho%:C) /\
  (forall z, eigenvalue_of z -> `|z| <= rho%:C).
Definition irreducible := forall i j, connect (fun i j => M i j != 0) i j.
Definition perron_vector (rho : R) (u : V -> R) :=
  positive u /\ forall i, times M u i = rho * u i.
End Spectrum.
