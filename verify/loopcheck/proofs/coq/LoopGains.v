(** * Theorem 2: loop gains and the asymptotic rate

    A long non-reversal path uses some arc twice. What lies between is a closed walk that
    never turns back, and cutting it out leaves a non-reversal path. So the gain of a
    path is at most a constant times a power of the largest gain of such a walk, and by
    (24) so is the error. A closed walk in turn falls into loops in the literal sense of
    Definition 3. The squared gain of any loop is a product over its edges. *)

From mathcomp Require Import all_ssreflect ssralg ssrnum ring.
From Loopcheck Require Import Definitions Graph Dominance Messages PathSum.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(** ** Loops in a graph *)

Section Loops.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R).
Implicit Types (i : V) (p q : seq V).

Lemma closed_walk_returns i q :
  closed_walk A (i :: q) -> non_reversal A (i :: q ++ [:: i]).
Proof.
by case/andP=> _; rewrite [take _ _]/= -[i :: take 1 q]cat1s catA => /non_reversal_prefix.
Qed.

Lemma closed_walk_cycle p : closed_walk A p -> cycle (edge A) p.
Proof. by case: p => // i q /closed_walk_returns/non_reversal_path; rewrite cats1. Qed.

Lemma literal_loop_cycle p : literal_loop A p -> cycle (edge A) p.
Proof. by case: p => // i q /andP[/non_reversal_path]; rewrite cats1. Qed.

Lemma simple_cycle_cycle p : simple_cycle A p -> cycle (edge A) p.
Proof. by case/and3P. Qed.

(** The pigeonhole principle, for the arcs of a list. *)
Lemma repeated_arc p :
  (#|{: V * V}|.+1 < size p)%N ->
  exists s c t,
    [/\ p = s ++ c ++ t, c != [::], (2 <= size t)%N & take 2 (c ++ t) = take 2 t].
Proof.
case def_p: p => [//|i q]; rewrite -def_p => long.
pose arc m := (nth i p m, nth i p m.+1); pose arcs := mkseq arc #|{: V * V}|.+1.
have /(uniqPn (i, i))[m [l []]] : ~~ uniq arcs.
  apply/negP => /card_uniqP; rewrite size_mkseq => too_many.
  by have := max_card (mem arcs); rewrite too_many ltnn.
rewrite size_mkseq => m_lt_l l_small;
  rewrite !nth_mkseq ?(ltn_trans m_lt_l) // => -[e1 e2].
have l_in : (l.+1 < size p)%N by apply: leq_ltn_trans long.
have two_from n : (n <= l)%N -> take 2 (drop n p) = [:: nth i p n; nth i p n.+1].
  move=> n_le_l; have n_in : (n.+1 < size p)%N by apply: leq_ltn_trans l_in.
  by rewrite (drop_nth i (ltnW n_in)) (drop_nth i n_in) /= take0.
have rest : take (l - m) (drop m p) ++ drop l p = drop m p.
  by rewrite -{2}(subnK (ltnW m_lt_l)) -drop_drop cat_take_drop.
exists (take m p), (take (l - m) (drop m p)), (drop l p); rewrite rest cat_take_drop.
split=> //; last by rewrite !two_from ?e1 ?e2 // ltnW.
  rewrite -size_eq0 size_takel ?subn_eq0 -?ltnNge // size_drop.
  exact/leq_sub2r/ltnW/ltnW.
by rewrite size_drop ltn_subRL addn1.
Qed.

Lemma cut_closed_walk p :
  non_reversal A p -> (#|{: V * V}|.+1 < size p)%N ->
  exists s c t, [/\ p = s ++ c ++ t, closed_walk A c & non_reversal A (s ++ t)].
Proof.
move=> + /repeated_arc[s [c [t [def_p c_neq0 t_long same_arc]]]].
rewrite {1}def_p non_reversal_cat (non_reversal_cat A c) same_arc =>
  /and3P[s_ok c_ok t_ok].
exists s, c, t; split; rewrite // 1?non_reversal_cat ?s_ok // /closed_walk c_neq0 /=.
case: c c_neq0 same_arc c_ok {def_p} => [|u [|v c]] // _; last by rewrite /= !take0 => <-.
by case: t t_long {s_ok t_ok} => [|v [|w t]] //= _ [-> _]; rewrite edge_irreflexive.
Qed.

End Loops.

Section Gains.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (d : V -> R).
Hypotheses (d_gt0 : positive d) (diagonal_gt0 : positive_diagonal A).
Implicit Types (i : V) (p q : seq V) (mu : R) (loop : pred (seq V)).
Local Notation ratio := (ratio A d).
Local Notation gain_of := (path_gain A d).
Local Notation at_most := (loop_gain_at_most A d).

Let ratio_ge0 := ratio_ge0 d_gt0 diagonal_gt0.

Lemma path_gain_ge0 p : 0 <= gain_of p.
Proof. exact: prodr_ge0. Qed.

Lemma path_gain_cons i p : gain_of (i :: p) = ratio i * gain_of p.
Proof. exact: big_cons. Qed.

Lemma path_gain_cat p q : gain_of (p ++ q) = gain_of p * gain_of q.
Proof. exact: big_cat. Qed.

Lemma path_gain_le_power t p : (forall i, ratio i <= t) -> gain_of p <= t ^+ size p.
Proof.
move=> ratio_le; elim: p => [|i p IHp]; first by rewrite /path_gain big_nil.
by rewrite path_gain_cons exprS ler_pmul ?path_gain_ge0.
Qed.

Lemma loop_gain_le loop mu lambda :
  mu <= lambda -> at_most loop mu -> at_most loop lambda.
Proof.
move=> mu_le [mu_ge0 loops]; have lambda_ge0 := le_trans mu_ge0 mu_le.
by split=> // p /loops/le_trans; apply; apply: ler_expn2r.
Qed.

(** ** No loop beats the best edge *)

Lemma squared_gain_le m i p :
  (forall i j, edge A i j -> ratio i * ratio j <= m) -> path (edge A) i p ->
  gain_of (belast i p) * gain_of p <= m ^+ size p.
Proof.
move=> edge_le; elim: p i => [|j p IHp] i /=; first by rewrite /path_gain big_nil mulr1.
case/andP=> /edge_le ij /IHp rest; rewrite !path_gain_cons mulrACA exprS.
by apply: ler_pmul => //; apply: mulr_ge0; rewrite ?path_gain_ge0.
Qed.

Lemma loop_gain_le_edges loop mu :
  (forall p, loop p -> cycle (edge A) p) ->
  0 <= mu -> largest_edge_product A d <= mu ^+ 2 -> at_most loop mu.
Proof.
move=> is_cycle mu_ge0 largest_le; split=> // -[_|i q /is_cycle].
  by rewrite /path_gain big_nil.
have edge_le u v : edge A u v -> ratio u * ratio v <= mu ^+ 2.
  move=> uv; apply: le_trans largest_le.
  exact: (@le_maximum _ _ _ (fun e => ratio e.1 * ratio e.2) (u, v)).
move=> /(squared_gain_le edge_le); rewrite belast_rcons size_rcons exprAC.
rewrite -cats1 path_gain_cat [gain_of q * _]mulrC -path_gain_cat -expr2.
by rewrite ler_pexpn2r // nnegrE ?path_gain_ge0 ?exprn_ge0.
Qed.

(** ** A closed walk falls into literal loops *)

Lemma walk_gain_le_literal mu : at_most (literal_loop A) mu -> at_most (closed_walk A) mu.
Proof.
case=> mu_ge0 loops; split=> // -[//|i q /closed_walk_returns].
have [n] := ubnP (size q); elim: n q => // n IHn q; rewrite ltnS.
have [|i_once _ returns] := boolP (i \in q); last by apply: loops; apply/andP.
case/splitPr=> q1 q2; rewrite size_cat addnS -catA => short returns.
rewrite -cat_cons path_gain_cat size_cat exprD.
apply: ler_pmul; rewrite ?path_gain_ge0 //; apply: IHn.
- by apply: leq_trans short; rewrite ltnS leq_addr.
- by apply: (@non_reversal_prefix _ _ _ _ (q2 ++ [:: i])); rewrite /= -catA.
- by apply: leq_trans short; rewrite ltnS leq_addl.
- exact: (@non_reversal_suffix _ _ _ (i :: q1)).
Qed.

(** ** The gain of a long path *)

Lemma path_gain_geometric mu :
  0 < mu -> at_most (closed_walk A) mu ->
  exists2 C, 0 <= C & forall p, non_reversal A p -> gain_of p <= C * mu ^+ size p.
Proof.
move=> mu_gt0 [mu_ge0 loops]; pose m := Num.max 1 (\big[Num.max/0]_i (ratio i / mu)).
have m_ge1 : 1 <= m by rewrite le_maxr lexx.
have ratio_le i : ratio i <= m * mu.
  by rewrite -ler_pdivr_mulr // le_maxr (le_maximum (fun i => ratio i / mu)) ?orbT.
exists (m ^+ #|{: V * V}|.+1) => [|p]; first by rewrite exprn_ge0 ?(le_trans ler01).
have [n] := ubnP (size p); elim: n p => // n IHn p; rewrite ltnS => size_p is_path.
have [short|/(cut_closed_walk is_path)[s [c [t [def_p walk rest]]]]] :=
  leqP (size p) #|{: V * V}|.+1.
  apply: le_trans (path_gain_le_power p ratio_le) _.
  by rewrite exprMn ler_wpmul2r ?exprn_ge0 // ler_weexpn2l.
have size_eq : size p = (size (s ++ t) + size c)%N.
  by rewrite def_p !size_cat addnAC addnA.
rewrite size_eq exprD mulrA def_p !path_gain_cat mulrA mulrAC -path_gain_cat.
apply: ler_pmul; rewrite ?path_gain_ge0 ?loops // IHn // (leq_trans _ size_p) //.
by rewrite size_eq -addn1 leq_add2l lt0n size_eq0; case/andP: walk.
Qed.

End Gains.

(** ** The theorems *)

Section Rates.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (b d x : V -> R).
Hypothesis dominant : weakly_dominant A d.
Local Notation at_most := (loop_gain_at_most A d).

Let d_gt0 : positive d. Proof. by case: dominant. Qed.
Let diagonal_gt0 : positive_diagonal A. Proof. by case: dominant. Qed.

Lemma largest_edge_product_lt1 : largest_edge_product A d < 1.
Proof.
by apply: (maximum_ind (K := fun m => m < 1)) ltr01 _ => e; apply: product_lt1.
Qed.

(** The mean of 1 and the largest product is at least the root of that product. *)
Theorem loop_gains_below_one :
  exists mu, [/\ mu < 1, at_most (simple_cycle A) mu, at_most (literal_loop A) mu
               & at_most (closed_walk A) mu].
Proof.
have := largest_edge_product_lt1; set m := largest_edge_product A d => m_lt1.
have mu_ge0 : 0 <= (m + 1) / 2 by rewrite divr_ge0 ?addr_ge0 ?maximum_ge0 ?ler01.
have m_le : m <= ((m + 1) / 2) ^+ 2 by rewrite -{1}[m]mulr1 (leif_AGM2 m 1).1.
exists ((m + 1) / 2); split; rewrite ?(midf_lt m_lt1) //; apply: loop_gain_le_edges => //.
- exact: simple_cycle_cycle.
- exact: literal_loop_cycle.
- exact: closed_walk_cycle.
Qed.

Hypothesis solution : solves A b x.

Theorem rate_le_walk_gain mu : at_most (closed_walk A) mu -> rate_at_most A b x mu.
Proof.
move=> loops lambda mu_lt; have lambda_gt0 := le_lt_trans loops.1 mu_lt.
have [C C_ge0 gain_le] :=
  path_gain_geometric d_gt0 diagonal_gt0 lambda_gt0 (loop_gain_le (ltW mu_lt) loops).
pose size_at i := d i * ratio A d i * C * scaled_norm d x.
exists (\big[Num.max/0]_i size_at i) => k i k_gt0.
have power_ge0 := exprn_ge0 k (ltW lambda_gt0).
apply: le_trans (ler_wpmul2r power_ge0 (@le_maximum _ _ _ size_at i isT)).
have -> : size_at i * lambda ^+ k =
          ratio A d i * (C * lambda ^+ k) * scaled_norm d x * d i.
  by rewrite /size_at; move: (lambda ^+ k) => power; ring.
rewrite -ler_pdivr_mulr //; apply: error_le_path_gain; rewrite ?mulr_ge0 //.
by move=> p <- /non_reversal_behead/gain_le.
Qed.

Theorem rate_le_literal_gain mu : at_most (literal_loop A) mu -> rate_at_most A b x mu.
Proof. by move=> /(walk_gain_le_literal d_gt0 diagonal_gt0)/rate_le_walk_gain. Qed.

Theorem rate_within_walk_gain :
  [/\ forall mu, at_most (closed_walk A) mu -> rate_at_most A b x mu,
      forall mu, 0 <= mu -> largest_edge_product A d <= mu ^+ 2 ->
                 at_most (closed_walk A) mu
    & largest_edge_product A d < 1].
Proof.
split=> [|mu|]; [exact: rate_le_walk_gain | | exact: largest_edge_product_lt1].
exact/loop_gain_le_edges/closed_walk_cycle.
Qed.

End Rates.
