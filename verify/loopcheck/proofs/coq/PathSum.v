(** * Equation (24): the bound as a sum over non-reversal paths

    Each gain (14) is a ratio times an average of earlier gains, with weights that add up
    to at most 1. Unrolling the recursion gives one term for each non-reversal path. So
    the bound is at most a ratio times the largest gain of such a path. *)

From mathcomp Require Import all_ssreflect ssralg ssrnum ring.
From Loopcheck Require Import Definitions Graph Dominance Messages ErrorBound.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(** ** Sums over all lists of a given length *)

Section Lists.

Variables (R : realFieldType) (V : finType).
Implicit Types (P : pred (seq V)) (F : seq V -> R).

Lemma sum_empty_list P F : P [::] -> \sum_(p : 0.-tuple V | P p) F p = F [::].
Proof. by move=> P0; rewrite (big_pred1 [tuple]) // => p; rewrite (tuple0 p) /= P0. Qed.

Lemma sum_by_head k P F (first : pred V) (rest : V -> pred (seq V)) :
  (forall v p, P (v :: p) = first v && rest v p) ->
  \sum_(p : k.+1.-tuple V | P p) F p =
  \sum_(v | first v) \sum_(p : k.-tuple V | rest v p) F (v :: p).
Proof.
move=> P_cons; rewrite pair_big_dep.
rewrite (reindex (fun e : V * k.-tuple V => [tuple of e.1 :: e.2])) /=.
  by apply: eq_bigl => e; rewrite P_cons.
exists (fun p => (thead p, [tuple of behead p])) => [[v p]|p] _ /=.
  by congr (_, _); apply: val_inj.
by rewrite [RHS]tuple_eta.
Qed.

End Lists.

Section PathSum.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (d : V -> R).
Local Notation ratio := (ratio A d).
Local Notation path_gain := (path_gain A d).

(** ** The first arc of a path

    P picks the neighbours of i that are averaged, and G is the denominator: those of
    (14) for a branch, and those of (12) for a whole path. *)

Definition share k G v i := weight A d k v i / G.

Definition branch_sum k j i (F : seq V -> R) :=
  \sum_(p : k.-tuple V | non_reversal A [:: j, i & p]) branch_weight A d j i p * F p.
Definition whole_sum k i (F : seq V -> R) :=
  \sum_(p : k.-tuple V | non_reversal A (i :: p)) path_weight A d i p * F p.

Lemma branch_sum0 j i F : edge A j i -> branch_sum 0 j i F = F [::].
Proof.
move=> ji; rewrite /branch_sum.
rewrite (@sum_empty_list _ _ (fun p => non_reversal A [:: j, i & p])
                             (fun p => branch_weight A d j i p * F p)) ?mul1r //=.
by rewrite ji.
Qed.

Lemma branch_sumS k j i F :
  edge A j i ->
  branch_sum k.+1 j i F =
  \sum_(v | other A i j v) share k (gain_divisor A d (a_message A k) i j) v i *
                           branch_sum k i v (fun p => F (v :: p)).
Proof.
move=> ji; rewrite /branch_sum.
rewrite (@sum_by_head _ _ k (fun p => non_reversal A [:: j, i & p])
  (fun p => branch_weight A d j i p * F p) _ _ (fun v p => non_reversal_other v p ji)).
apply: eq_bigr => v _; rewrite mulr_sumr; apply: eq_bigr => p _.
by rewrite /= size_tuple mulrA.
Qed.

Lemma whole_sumS k i F :
  whole_sum k.+1 i F =
  \sum_(v | edge A i v) share k (bound_divisor A d (a_message A k) i) v i *
                        branch_sum k i v (fun p => F (v :: p)).
Proof.
rewrite /whole_sum (@sum_by_head _ _ k (fun p => non_reversal A (i :: p))
  (fun p => path_weight A d i p * F p) (edge A i)
    (fun v p => non_reversal A [:: i, v & p])).
  apply: eq_bigr => v _; rewrite mulr_sumr; apply: eq_bigr => p _.
  by rewrite /= size_tuple mulrA.
by move=> v p; rewrite non_reversal_cons; case: (edge A i v).
Qed.

(** ** The gains and the bound *)

Lemma branch_gain_cons k i v :
  branch_sum k i v (fun p => path_gain (v :: p)) = ratio v * branch_sum k i v path_gain.
Proof.
by rewrite mulr_sumr; apply: eq_bigr => p _;
  rewrite /Definitions.path_gain big_cons mulrCA.
Qed.

Lemma gain_as_sum k j i :
  edge A j i -> gain A d k i j = ratio i * branch_sum k j i path_gain.
Proof.
elim: k j i => [|k IHk] j i ji.
  by rewrite branch_sum0 // /Definitions.path_gain big_nil mulr1.
rewrite branch_sumS //; congr (_ * _); rewrite mulr_suml; apply: eq_bigr => v /andP[iv _].
by rewrite branch_gain_cons -IHk // mulrAC.
Qed.

Lemma bound_as_sum k i : bound A d k.+1 i = ratio i * whole_sum k.+1 i path_gain.
Proof.
rewrite whole_sumS; congr (_ * _); rewrite mulr_suml; apply: eq_bigr => v iv.
by rewrite branch_gain_cons -gain_as_sum // mulrAC.
Qed.

(** ** The weights *)

Hypothesis dominant : weakly_dominant A d.

Let ratio_ge0 i : 0 <= ratio i.
Proof. by case: dominant => d_gt0 diagonal_gt0 _; apply: ratio_ge0. Qed.

Lemma weights_ge0 k i (P : pred V) :
  (forall v, P v -> edge A v i) -> 0 <= \sum_(v | P v) weight A d k v i.
Proof. by move=> P_edge; apply: sumr_ge0 => v /P_edge; apply: weight_ge0. Qed.

Lemma gain_divisor_ge0 k i j : edge A i j -> 0 <= gain_divisor A d (a_message A k) i j.
Proof.
by move=> ij; rewrite addr_ge0 ?slack_ge0 // (weights_ge0 k (@other_edge _ _ A i j)).
Qed.

Lemma branch_weight_ge0 j i p :
  non_reversal A [:: j, i & p] -> 0 <= branch_weight A d j i p.
Proof.
elim: p j i => [|v p IHp] j i; first by rewrite ler01.
case/and3P=> /edge_sym ij _ rest; have /edge_sym vi := non_reversal_edge rest.
by rewrite /= mulr_ge0 ?IHp // divr_ge0 ?weight_ge0 ?gain_divisor_ge0.
Qed.

Lemma path_weight_ge0 i p : non_reversal A (i :: p) -> 0 <= path_weight A d i p.
Proof.
case: p => [|v p] rest; first exact: ler01.
have /edge_sym vi := non_reversal_edge rest.
rewrite /= mulr_ge0 ?branch_weight_ge0 // divr_ge0 ?weight_ge0 //.
exact: weights_ge0 (@edge_sym _ _ A i).
Qed.

(** An average, with a spare c >= 0 in its denominator, of numbers that are at most m. *)
Lemma average_le k i (P : pred V) c m (f : V -> R) :
  (forall v, P v -> edge A v i) -> 0 <= c -> 0 <= m -> (forall v, P v -> f v <= m) ->
  \sum_(v | P v) share k (c + \sum_(u | P u) weight A d k u i) v i * f v <= m.
Proof.
move=> P_edge c_ge0 m_ge0 f_le; have total_ge0 := weights_ge0 k P_edge.
apply: le_trans (ler_pimull m_ge0 (share_le1 c_ge0 total_ge0)).
rewrite 2!mulr_suml; apply: ler_sum => v Pv.
by rewrite ler_wpmul2l ?f_le // divr_ge0 ?weight_ge0 ?P_edge // addr_ge0.
Qed.

Lemma branch_weights_le1 k j i : edge A j i -> branch_sum k j i (fun=> 1) <= 1.
Proof.
elim: k j i => [|k IHk] j i ji; first by rewrite branch_sum0.
rewrite branch_sumS //; apply: average_le (@other_edge _ _ A i j) _ ler01 _.
  exact/slack_ge0/edge_sym.
by move=> v /andP[/IHk].
Qed.

Lemma path_weights_le1 k i :
  \sum_(p : k.+1.-tuple V | non_reversal A (i :: p)) path_weight A d i p <= 1.
Proof.
under eq_bigr do rewrite -[path_weight _ _ _ _]mulr1.
rewrite -/(whole_sum k.+1 i (fun=> 1)) whole_sumS -[bound_divisor _ _ _ _]add0r.
exact: average_le (@edge_sym _ _ A i) (lexx 0) ler01 (@branch_weights_le1 k i).
Qed.

Theorem bound_is_path_sum k i :
  (0 < k)%N ->
  let w := path_weight A d i in
  [/\ bound A d k i =
      ratio i * \sum_(p : k.-tuple V | non_reversal A (i :: p)) w p * path_gain p,
      forall p, non_reversal A (i :: p) -> 0 <= w p
    & \sum_(p : k.-tuple V | non_reversal A (i :: p)) w p <= 1].
Proof.
case: k => // k _; split; [exact: bound_as_sum | exact: path_weight_ge0 |].
exact: path_weights_le1.
Qed.

(** ** Two consequences *)

Theorem error_le_path_gain b x k i g :
  solves A b x -> (0 < k)%N -> 0 <= g ->
  (forall p, size p = k -> non_reversal A (i :: p) -> path_gain p <= g) ->
  `|error A b x k i| / d i <= ratio i * g * scaled_norm d x.
Proof.
move=> solution k_gt0 g_ge0 gain_le.
apply: le_trans (error_bound dominant solution i k_gt0) _.
have [-> w_ge0 total_le1] := bound_is_path_sum i k_gt0.
rewrite ler_wpmul2r ?scaled_norm_ge0 // ler_wpmul2l //.
apply: le_trans (ler_pimull g_ge0 total_le1); rewrite mulr_suml.
by apply: ler_sum => p is_path; rewrite ler_wpmul2l ?w_ge0 ?gain_le ?size_tuple.
Qed.

(** What is true in place of "the gains decrease". *)
Theorem gain_le_largest k i j :
  edge A i j ->
  gain A d k.+1 i j <= ratio i * \big[Num.max/0]_(v | other A i j v) gain A d k v i.
Proof.
move=> ij; apply: ler_wpmul2l => //; rewrite mulr_suml; under eq_bigr do rewrite mulrAC.
apply: average_le (@other_edge _ _ A i j) (slack_ge0 dominant ij) (maximum_ge0 _ _) _.
by move=> v; apply: (le_maximum (fun v => gain A d k v i)).
Qed.

Definition largest_gain k := \big[Num.max/0]_(e | edge A e.1 e.2) gain A d k e.1 e.2.

Corollary largest_gain_falls t k :
  0 <= t -> (forall i, ratio i <= t) -> largest_gain k.+1 <= t * largest_gain k.
Proof.
move=> t_ge0 ratio_le; apply: maximum_le => [|[i j] ij].
  by rewrite mulr_ge0 ?maximum_ge0.
apply: le_trans (gain_le_largest k ij) _; apply: ler_pmul; rewrite ?maximum_ge0 //.
apply: maximum_le => [|v /other_edge vi]; first exact: maximum_ge0.
exact: (@le_maximum _ _ _ (fun e => gain A d k e.1 e.2) (v, i)).
Qed.

End PathSum.
