(** * Neighbours and non-reversal paths

    Small facts about the graph of a matrix, which every other file uses. *)

From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Loopcheck Require Import Definitions.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import GRing.Theory.
Local Open Scope ring_scope.

Section Graph.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R).
Implicit Types (i j v : V) (p q : seq V) (F : V -> R).

Lemma edgeC i j : edge A i j = edge A j i.
Proof. by rewrite /edge orbC [j == i]eq_sym. Qed.

Lemma edge_sym i j : edge A i j -> edge A j i.
Proof. by rewrite edgeC. Qed.

Lemma edge_irreflexive i : edge A i i = false.
Proof. by rewrite /edge eqxx. Qed.

Lemma other_edge i j v : other A i j v -> edge A v i.
Proof. by rewrite edgeC => /andP[]. Qed.

(** ** Sums over a row *)

Lemma sum_off_diagonal i F :
  (forall v, A i v = 0 -> F v = 0) ->
  \sum_(v | v != i) F v = \sum_(v | edge A i v) F v.
Proof.
move=> F_eq0; rewrite (bigID (fun v => (A i v != 0) || (A v i != 0))) /=.
rewrite [X in _ + X]big1 ?addr0 => [|v /andP[_ /norP[/negPn/eqP/F_eq0 //]]].
by apply: eq_bigl => v; rewrite eq_sym.
Qed.

Lemma sum_neighbours i j F :
  edge A i j -> \sum_(v | edge A i v) F v = F j + \sum_(v | other A i j v) F v.
Proof. exact: bigD1. Qed.

Lemma times_neighbours x i :
  times A x i = A i i * x i + \sum_(v | edge A i v) A i v * x v.
Proof. by rewrite /times (bigD1 i) //= sum_off_diagonal // => v ->; rewrite mul0r. Qed.

(** ** Non-reversal paths *)

Lemma non_reversal_cons i j p :
  non_reversal A [:: i, j & p] =
  [&& edge A i j, ohead p != Some i & non_reversal A (j :: p)].
Proof. by []. Qed.

Lemma non_reversal_edge i j p : non_reversal A [:: i, j & p] -> edge A i j.
Proof. by case/andP. Qed.

Lemma non_reversal_behead i p : non_reversal A (i :: p) -> non_reversal A p.
Proof. by case: p => // j p /and3P[]. Qed.

Lemma non_reversal_other j i v p :
  edge A j i ->
  non_reversal A [:: j, i, v & p] = other A i j v && non_reversal A [:: i, v & p].
Proof.
by move=> ji; rewrite !non_reversal_cons ji /other; case: (edge A i v); rewrite ?andbF.
Qed.

Lemma non_reversal_path i p : non_reversal A (i :: p) -> path (edge A) i p.
Proof. by elim: p i => // j p IHp i /and3P[/= -> _ /IHp]. Qed.

(** The condition looks only two nodes ahead. *)
Lemma non_reversal_cat p q :
  non_reversal A (p ++ q) = non_reversal A (p ++ take 2 q) && non_reversal A q.
Proof.
case: q => [|u [|v q]]; rewrite ?andbT // [take _ _]/= take0.
elim: p => [|i p IHp]; first by rewrite /=; case: (edge A u v).
case: p IHp => [|j p] IHp; rewrite !cat_cons ?cat0s !(non_reversal_cons i).
  by rewrite [in LHS]IHp -!andbA.
by rewrite -!cat_cons IHp -!andbA; case: (p).
Qed.

Lemma non_reversal_prefix p q : non_reversal A (p ++ q) -> non_reversal A p.
Proof.
elim: p => // i [|j p] // IHp; rewrite !cat_cons !non_reversal_cons.
by case/and3P=> -> no_turn /IHp ->; rewrite andbT; case: (p) no_turn.
Qed.

Lemma non_reversal_suffix p q : non_reversal A (p ++ q) -> non_reversal A q.
Proof. by rewrite non_reversal_cat => /andP[]. Qed.

End Graph.
