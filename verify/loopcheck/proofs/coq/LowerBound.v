(** * A lower bound for the rate

    Let no entry off the diagonal be positive. Then a_{v->i} <= a_vv, and errors that
    start with one sign keep it. An error that passes from v to i is multiplied by at
    least |a_iv| / a_vv. So if these factors multiply some vector w >= 0 on the arcs by
    at least mu, the errors stay above mu^k times w. *)

From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Loopcheck Require Import Definitions Graph Messages ErrorBound.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section LowerBound.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (b d x : V -> R).
Hypotheses (dominant : weakly_dominant A d) (solution : solves A b x).
Variables (mu : R) (w : V -> V -> R).

(** What is asked of the arc i -> j: two signs, the start, and the growth. *)
Definition slow_arc i j :=
  [&& A i j <= 0, 0 <= w i j,
      A i i * w i j <= \sum_(v | other A i j v) (- A i v) * x v
    & mu * (A i i * w i j) <= \sum_(v | other A i j v) (- A i v) * w v i].

Hypotheses (mu_gt0 : 0 < mu) (slow : forall i j, edge A i j -> slow_arc i j).

Let entry_le0 i j : edge A i j -> A i j <= 0. Proof. by case/slow/andP. Qed.
Let power_ge0 k : 0 <= mu ^+ k. Proof. exact/exprn_ge0/ltW. Qed.

Lemma pivot_le k i (P : pred V) :
  (forall v, P v -> edge A v i) ->
  A i i - \sum_(v | P v) A v i * A i v / a_message A k v i <= A i i.
Proof.
move=> P_edge; rewrite ler_subl_addr ler_addl; apply: sumr_ge0 => v /P_edge vi.
by rewrite divr_ge0 ?(ltW (a_message_gt0 dominant k vi)) // mulr_le0 ?entry_le0 // edgeC.
Qed.

Lemma a_message_le k i j : edge A i j -> a_message A k i j <= A i i.
Proof.
by case: k => //= k ij; rewrite next_a_others //; apply/pivot_le/other_edge.
Qed.

Definition lags k i j := mu ^+ k * (A i i * w i j) <= - error_at A b x k i j.

Lemma incoming_lag k i (P : pred V) :
  (forall v, P v -> edge A v i) -> (forall v, edge A v i -> lags k v i) ->
  mu ^+ k * (\sum_(v | P v) (- A i v) * w v i) <=
  \sum_(v | P v) A i v * error_at A b x k v i / a_message A k v i.
Proof.
move=> P_edge lagging; rewrite mulr_sumr; apply: ler_sum => v /P_edge vi.
rewrite mulrCA -[A i v * _]mulrNN -mulrA ler_wpmul2l ?oppr_ge0 ?entry_le0 1?edgeC //.
rewrite ler_pdivl_mulr ?(a_message_gt0 dominant) // (le_trans _ (lagging v vi)) //.
rewrite -mulrA ler_wpmul2l // mulrC ler_wpmul2r ?a_message_le //.
by case/and3P: (slow vi).
Qed.

Lemma messages_lag k i j : edge A i j -> lags k i j.
Proof.
elim: k i j => [|k IHk] i j ij; have /and4P[_ _ start growth] := slow ij.
  rewrite /lags mul1r /error_at first_error // -sumrN.
  by under eq_bigr do rewrite -mulNr.
rewrite /lags (error_at_next dominant) // opprK exprSr -mulrA.
apply: le_trans (incoming_lag (@other_edge _ _ A i j) (IHk^~ i)).
exact: ler_wpmul2l.
Qed.

Theorem rate_from_below i :
  0 < \sum_(v | edge A i v) (- A i v) * w v i -> rate_at_least A b x mu.
Proof.
set inflow := \sum_(v | _) _ => inflow_gt0; have [_ diagonal_gt0 _] := dominant.
exists (inflow / A i i / mu); first by rewrite !divr_gt0.
exists i => -[//|k] _; rewrite exprS mulrA mulfVK ?lt0r_neq0 // mulrC mulrA.
rewrite -normrN (le_trans _ (ler_norm _)) // (error_at_node dominant) // mulNr opprK.
apply: ler_pmul; rewrite ?invr_ge0 ?(ltW (diagonal_gt0 i)) ?pmulr_lge0 //.
  exact: incoming_lag (@edge_sym _ _ A i) (fun v => @messages_lag k v i).
rewrite lef_pinv ?posrE ?(a_node_gt0 dominant) //.
exact: pivot_le (@edge_sym _ _ A i).
Qed.

End LowerBound.

(** ** In an Archimedean field, a rate cannot be both above and below a number *)

Section Archimedean.

Variable R : realFieldType.
Hypothesis archimedean : Num.archimedean_axiom R.

Lemma bernoulli (q : R) k : 1 <= q -> k%:R * (q - 1) <= q ^+ k.
Proof.
move=> q_ge1; elim: k => [|k IHk]; first by rewrite mul0r ler01.
rewrite -addn1 natrD mulrDl mul1r addn1 exprS -{3}(subrK 1 q) mulrDl mul1r addrC.
by rewrite ler_add // ler_pemulr ?subr_ge0 ?exprn_ege1.
Qed.

Lemma powers_unbounded (q C : R) : 1 < q -> exists k, C < q ^+ k.+1.
Proof.
move=> q_gt1; have [k large] := archimedean (C / (q - 1)); exists k.
apply: lt_le_trans (bernoulli _ (ltW q_gt1)); rewrite -ltr_pdivr_mulr ?subr_gt0 //.
by rewrite (le_lt_trans (ler_norm _)) // (lt_le_trans large) // ler_nat.
Qed.

Theorem rate_not_at_most (V : finType) (A : V -> V -> R) b x (low high : R) :
  0 <= low -> low < high -> rate_at_least A b x high -> ~ rate_at_most A b x low.
Proof.
move=> low_ge0 /midf_lt[]; move: (_ / 2) => mid above below [c c_gt0 [i from_below]].
case/(_ mid above) => C from_above; have mid_gt0 := le_lt_trans low_ge0 above.
have [|k] := @powers_unbounded (high / mid) (C / c).
  by rewrite ltr_pdivl_mulr ?mul1r.
rewrite expr_div_n ltr_pdivr_mulr // mulrAC ltr_pdivl_mulr ?exprn_gt0 // [_ * c]mulrC.
by rewrite ltNge (le_trans (from_below k.+1 isT)) ?from_above.
Qed.

End Archimedean.
