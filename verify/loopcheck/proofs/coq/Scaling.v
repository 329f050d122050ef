(** * Lemma 3: Algorithm 1 under a diagonal similarity

    D^-1 A D has the graph and the diagonal of A, and the same products a_ij a_ji. So
    the a-messages do not change, and the b-messages of node i are divided by d_i. *)

From mathcomp Require Import all_ssreflect ssralg ssrnum ring.
From Loopcheck Require Import Definitions Dominance.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Scaling.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (b d : V -> R).
Hypothesis d_gt0 : positive d.
Local Notation A' := (scaled_matrix A d).
Local Notation b' := (scaled_vector b d).

Let d_neq0 i : d i != 0. Proof. exact: lt0r_neq0. Qed.

Lemma scaled_edge : edge A' =2 edge A.
Proof. by move=> i j; rewrite /edge !mulf_eq0 !invr_eq0 !(negPf (d_neq0 _)) !orbF. Qed.

Lemma scaled_product i j : A' j i * A' i j = A j i * A i j.
Proof. by rewrite /scaled_matrix; field; rewrite !d_neq0. Qed.

Lemma scaled_term i j (y z : R) : A' i j * (y / d j) * z = A i j * y * z / d i.
Proof. by rewrite /scaled_matrix; field; rewrite !d_neq0. Qed.

Lemma scaled_a_node_from am am' i :
  am' =2 am -> a_node_from A' am' i = a_node_from A am i.
Proof.
move=> same; rewrite /a_node_from scaled_diagonal //; congr (_ - _).
by apply: eq_big => [v|v _]; rewrite ?scaled_edge // scaled_product same.
Qed.

Lemma scaled_b_node_from am am' bm bm' i :
  am' =2 am -> (forall i j, bm' i j = bm i j / d i) ->
  b_node_from A' b' am' bm' i = b_node_from A b am bm i / d i.
Proof.
move=> same divided; rewrite /b_node_from mulrBl mulr_suml [b' i]mulrC; congr (_ - _).
by apply: eq_big => [v|v _]; rewrite ?scaled_edge // same divided scaled_term.
Qed.

Lemma scaled_a_message k : a_message A' k =2 a_message A k.
Proof.
elim: k => [|k IHk] i j /=; first exact: scaled_diagonal.
by rewrite /next_a (scaled_a_node_from _ IHk) scaled_product IHk.
Qed.

Lemma scaled_b_message k i j : b_message A' b' k i j = b_message A b k i j / d i.
Proof.
elim: k i j => [|k IHk] i j /=; first exact: mulrC.
rewrite /next_b (scaled_b_node_from _ (scaled_a_message k) IHk).
by rewrite IHk scaled_a_message scaled_term -mulrDl.
Qed.

Theorem invariant_under_scaling k i j :
  [/\ a_message A' k i j = a_message A k i j,
      b_message A' b' k i j = b_message A b k i j / d i,
      a_node A' k i = a_node A k i,
      b_node A' b' k i = b_node A b k i / d i
    & estimate A' b' k i = estimate A b k i / d i].
Proof.
have a_same := scaled_a_node_from i (scaled_a_message k.-1).
have b_divided := scaled_b_node_from i (scaled_a_message k.-1) (scaled_b_message k.-1).
split=> //; [exact: scaled_a_message | exact: scaled_b_message |].
by rewrite /estimate /estimate_from a_same b_divided mulrAC.
Qed.

End Scaling.
