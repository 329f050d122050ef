(** * Algorithm 1 is exact on a tree

    Errors start at the far ends of non-reversal paths and travel along them. So an
    estimate of step k is exact unless such a path of k + 1 edges ends at its node. In a
    graph without cycles a non-reversal path is a shortest one, and so has no more edges
    than the diameter. *)

From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Loopcheck Require Import Definitions Graph ErrorBound.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Forest.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R).
Hypothesis no_cycle : acyclic A.

Lemma non_reversal_uniq p : non_reversal A p -> uniq p.
Proof.
elim: p => // i p IHp is_path; have := IHp (non_reversal_behead is_path).
rewrite cons_uniq => p_uniq; rewrite p_uniq andbT; apply/negP => i_in_p.
case/splitPr: i_in_p is_path p_uniq {IHp} => q rest; rewrite -cat_rcons -cat_cons.
move=> /non_reversal_prefix returns; rewrite cat_uniq rcons_uniq => /andP[q_uniq _].
case/and3P: (no_cycle (i :: q)); split=> //; last exact: non_reversal_path returns.
by case: q returns {q_uniq} => [|j [|v q]] //=; rewrite ?edge_irreflexive // eqxx andbF.
Qed.

(** Move the start along the walk q. At each step p loses or gains one node. *)
Lemma non_reversal_shortest i p q :
  non_reversal A (i :: p) -> path (edge A) i q -> last i q = last i p ->
  (size p <= size q)%N.
Proof.
elim: q i p => [|j q IHq] i [|v p] // is_path.
  move=> _ returns; have /andP[/negP[]] := non_reversal_uniq is_path.
  by rewrite [i]returns /= mem_last.
case/andP=> ij walk same_end; have [v_eq_j|v_neq_j] := eqVneq v j.
  rewrite v_eq_j in is_path same_end.
  exact: IHq (non_reversal_behead is_path) walk same_end.
apply/leqW/ltnW/(IHq j [:: i, v & p]) => //.
by rewrite non_reversal_cons edgeC ij is_path andbT.
Qed.

End Forest.

Section Exactness.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (b d x : V -> R).
Hypotheses (dominant : weakly_dominant A d) (solution : solves A b x).

Lemma message_exact k j i :
  edge A j i -> (forall p, non_reversal A [:: j, i & p] -> (size p <= k)%N) ->
  error_at A b x k i j = 0.
Proof.
elim: k j i => [|k IHk] j i ji short.
  rewrite /error_at first_error 1?edgeC //; apply: big1 => v /andP[iv v_neq_j].
  by have := short [:: v]; rewrite /= ji iv !andbT => /(_ v_neq_j).
rewrite (error_at_next dominant) 1?edgeC // big1 ?oppr0 // => v v_other.
rewrite IHk ?mulr0 ?mul0r => [//||p rest]; first by case/andP: v_other.
by apply: (short (v :: p)); rewrite non_reversal_other // v_other.
Qed.

Theorem estimate_exact k i :
  (0 < k)%N -> (forall p, non_reversal A (i :: p) -> (size p <= k)%N) ->
  estimate A b k i = x i.
Proof.
case: k => // k _ short; apply: subr0_eq; rewrite -/(error A b x k.+1 i).
rewrite (error_at_node dominant) // big1 ?oppr0 ?mul0r // => v iv.
by rewrite message_exact ?mulr0 ?mul0r // => p /short.
Qed.

Theorem exact_on_trees k i :
  acyclic A -> diameter_at_most A k -> (0 < k)%N -> estimate A b k i = x i.
Proof.
move=> no_cycle diameter k_gt0; apply: estimate_exact => // p is_path.
have [|q [walk same_end]] := diameter i (last i p).
  by apply/connectP; exists p => //; apply: non_reversal_path.
exact/leq_trans/(non_reversal_shortest no_cycle is_path).
Qed.

End Exactness.
