(** * Dominance: Lemma 4, and the solution of A x = b

    If the ratios satisfy ratio_i s_j < s_i on every edge, then multiplying each d_i by
    s_i makes the matrix strictly dominant. The Appendix's factors do so, because two
    rows with a ratio of 1 or more are never neighbours. A strictly dominant matrix is
    invertible, as the row of the largest |x_i| / d_i shows. *)

From mathcomp Require Import all_ssreflect ssralg ssrnum matrix mxalgebra.
From Loopcheck Require Import Definitions Graph.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(** ** Finite maxima, and the scaled norm *)

Section Maxima.

Variables (R : realFieldType) (I : finType).
Implicit Types (P : pred I) (F d x : I -> R).

Lemma maximum_ge0 P F : 0 <= \big[Num.max/0]_(i | P i) F i.
Proof. by elim/big_rec: _ => // i m _ m_ge0; rewrite le_maxr m_ge0 orbT. Qed.

Lemma le_maximum P F j : P j -> F j <= \big[Num.max/0]_(i | P i) F i.
Proof.
move=> Pj; elim: (index_enum I) (mem_index_enum j) => // i s IHs.
rewrite inE big_cons => /predU1P[<-|/IHs le_Fj]; first by rewrite Pj le_maxr lexx.
by case: ifP; rewrite // le_maxr le_Fj orbT.
Qed.

Lemma minimum_le P F j : P j -> \big[Num.min/1]_(i | P i) F i <= F j.
Proof.
move=> Pj; elim: (index_enum I) (mem_index_enum j) => // i s IHs.
rewrite inE big_cons => /predU1P[<-|/IHs le_Fj]; first by rewrite Pj le_minl lexx.
by case: ifP; rewrite // le_minl le_Fj orbT.
Qed.

(** What holds of 0 and of every term holds of the maximum. *)
Lemma maximum_ind (K : R -> Prop) P F :
  K 0 -> (forall i, P i -> K (F i)) -> K (\big[Num.max/0]_(i | P i) F i).
Proof. by move=> K0; apply: big_ind => // y z; case: leP. Qed.

Lemma maximum_le P F m :
  0 <= m -> (forall i, P i -> F i <= m) -> \big[Num.max/0]_(i | P i) F i <= m.
Proof. exact: (maximum_ind (K := fun y => y <= m)). Qed.

Lemma scaled_norm_ge0 d x : 0 <= scaled_norm d x.
Proof. exact: maximum_ge0. Qed.

Lemma le_scaled_norm d x i : positive d -> `|x i| <= d i * scaled_norm d x.
Proof. by move=> d_gt0; rewrite -ler_pdivr_mull // mulrC; apply: le_maximum. Qed.

Lemma scaled_norm_le d x y c :
  positive d -> (forall i, `|y i| / d i <= c * scaled_norm d x) ->
  scaled_norm d y <= c * scaled_norm d x.
Proof.
move=> d_gt0 y_le; have [i _|empty] := pickP (@predT I); last first.
  by rewrite /scaled_norm !big_pred0 ?mulr0.
apply: maximum_le => //.
by apply: le_trans (y_le i); rewrite divr_ge0 // ltW.
Qed.

End Maxima.

Section Ratios.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (d : V -> R).
Hypotheses (d_gt0 : positive d) (diagonal_gt0 : positive_diagonal A).

Lemma entry_ge0 i j : 0 <= `|A i j| * d j.
Proof. by rewrite pmulr_lge0. Qed.

Lemma ratio_ge0 i : 0 <= ratio A d i.
Proof.
apply: divr_ge0; last exact/ltW/mulr_gt0.
by apply: sumr_ge0 => j _; apply: entry_ge0.
Qed.

Lemma ratio_row i : ratio A d i * A i i * d i = \sum_(v | edge A i v) `|A i v| * d v.
Proof.
rewrite -sum_off_diagonal => [|v ->]; last by rewrite normr0 mul0r.
by rewrite -mulrA mulfVK // lt0r_neq0 ?mulr_gt0.
Qed.

Lemma ratio_lt1 i :
  (ratio A d i < 1) = (\sum_(v | edge A i v) `|A i v| * d v < A i i * d i).
Proof. by rewrite -ratio_row -mulrA gtr_pmull ?mulr_gt0. Qed.

(** A vector within c d gives row i a sum within c times that of d. *)
Lemma row_le (y : V -> R) c i :
  (forall v, edge A i v -> y v <= c * d v) ->
  \sum_(v | edge A i v) `|A i v| * y v <= c * ratio A d i * (A i i * d i).
Proof.
move=> y_le; rewrite -mulrA [ratio A d i * _]mulrA ratio_row mulr_sumr.
by apply: ler_sum => v iv; rewrite mulrCA ler_wpmul2l ?y_le.
Qed.

End Ratios.

Section Classes.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R).
Implicit Types d : V -> R.

Lemma scaled_diagonal d i : positive d -> scaled_matrix A d i i = A i i.
Proof. by move=> d_gt0; rewrite /scaled_matrix mulrC mulVKf ?lt0r_neq0. Qed.

Lemma scaled_row d i :
  positive d -> 0 < A i i ->
  (\sum_(j | j != i) `|scaled_matrix A d i j| < A i i) = (ratio A d i < 1).
Proof.
move=> d_gt0 Aii_gt0; rewrite ltr_pdivr_mulr ?mulr_gt0 // mul1r -ltr_pdivr_mulr //.
rewrite mulr_suml; congr (_ < _); apply: eq_bigr => j _.
by rewrite !normrM normfV !(gtr0_norm (d_gt0 _)) -mulrA mulrC.
Qed.

Lemma generalised_dominantP : generalised_dominant A <-> exists d, scaled_dominant A d.
Proof.
split=> [[d d_gt0 [diagonal_gt0 rows]]|[d [d_gt0 diagonal_gt0 rows]]]; exists d => //.
  have Aii_gt0 i : 0 < A i i by rewrite -(scaled_diagonal i d_gt0).
  by split=> // i; rewrite -scaled_row // -(scaled_diagonal i d_gt0).
by split=> i; rewrite scaled_diagonal ?scaled_row.
Qed.

Lemma generalised_diagonal : generalised_dominant A -> positive_diagonal A.
Proof. by case/generalised_dominantP=> d []. Qed.

Lemma scaled_weakly_dominant d : scaled_dominant A d -> weakly_dominant A d.
Proof.
by case=> d_gt0 diagonal_gt0 rows; split=> // i j _; rewrite mulr_ilt1 ?ratio_ge0.
Qed.

(** What is true of the first inclusion in Remark 2. *)
Lemma dominant_under_identity : diagonally_dominant A -> scaled_dominant A (fun=> 1).
Proof.
case=> diagonal_gt0 rows; split=> // i; first exact: ltr01.
by rewrite /ratio mulr1 ltr_pdivr_mulr // mul1r -mulr_suml mulr1.
Qed.

End Classes.

(** ** Lemma 4 *)

Section Appendix.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (d : V -> R).
Hypothesis dominant : weakly_dominant A d.

Let d_gt0 : positive d. Proof. by case: dominant. Qed.
Let diagonal_gt0 : positive_diagonal A. Proof. by case: dominant. Qed.
Let product_lt1 i j : edge A i j -> ratio A d i * ratio A d j < 1.
Proof. by case: dominant => _ _; apply. Qed.

Lemma rescaled_dominant (s e : V -> R) :
  positive s -> (forall i, e i = s i * d i) ->
  (forall i j, edge A i j -> s j * ratio A d i < s i) -> scaled_dominant A e.
Proof.
move=> s_gt0 e_eq s_lt; have e_gt0 : positive e by move=> i; rewrite e_eq mulr_gt0.
split=> // i; rewrite ratio_lt1 //; pose c := \big[Num.max/0]_(j | edge A i j) s j.
apply: le_lt_trans (row_le d_gt0 diagonal_gt0 (c := c) _) _ => [v iv|].
  by rewrite e_eq ler_pmul2r //; apply: le_maximum.
rewrite e_eq [X in _ < X]mulrCA ltr_pmul2r ?mulr_gt0 //.
by apply: (maximum_ind (K := fun c => c * _ < _)) (s_lt i); rewrite mul0r.
Qed.

Lemma appendix_margin_gt0 : 0 < appendix_margin A d.
Proof.
apply: (big_ind (fun m => 0 < m)) => // [y z|i /(lt_le_trans ltr01) ratio_gt0].
  by rewrite lt_minr => ->.
rewrite subr_gt0; apply: (maximum_ind (K := fun m => m < _)) => [|j ij].
  by rewrite invr_gt0.
by rewrite -[_^-1]mulr1 ltr_pdivl_mull // product_lt1.
Qed.

Lemma appendix_divisor_gt0 epsilon i :
  0 < epsilon -> 0 < epsilon + neighbour_ratio A d i.
Proof. by move=> epsilon_gt0; rewrite ltr_paddr ?maximum_ge0. Qed.

Lemma appendix_dominant epsilon :
  0 < epsilon < appendix_margin A d -> scaled_dominant A (appendix_scaling A d epsilon).
Proof.
case/andP=> epsilon_gt0 epsilon_small.
have divisor_gt0 i := appendix_divisor_gt0 i epsilon_gt0.
pose s i := if 1 <= ratio A d i then (epsilon + neighbour_ratio A d i)^-1 else 1.
apply: (@rescaled_dominant s) => [i|i|i j ij]; rewrite /s /appendix_scaling.
- by case: ifP; rewrite ?invr_gt0 ?ltr01.
- by case: ifP; rewrite ?mul1r // mulrC.
have [i_weak|i_strict] := leP 1 (ratio A d i); have [j_weak|_] := leP 1 (ratio A d j).
- by have := product_lt1 ij; rewrite ltNge mulr_ege1.
- have ratio_gt0 := lt_le_trans ltr01 i_weak.
  rewrite mul1r -[X in X < _]invrK ltf_pinv ?posrE ?invr_gt0 //.
  by rewrite -ltr_subr_addr (lt_le_trans epsilon_small) //; apply: minimum_le.
- by rewrite ltr_pdivr_mull // mulr1 ltr_spaddl //; apply/le_maximum/edge_sym.
- by rewrite mul1r.
Qed.

Lemma weakly_generalised_dominant : generalised_dominant A.
Proof.
apply/generalised_dominantP.
exists (appendix_scaling A d ((0 + appendix_margin A d) / 2)).
by apply: appendix_dominant; rewrite !midf_lt ?appendix_margin_gt0.
Qed.

Lemma appendix_construction :
  [/\ generalised_dominant A, 0 < appendix_margin A d
    & forall epsilon, 0 < epsilon < appendix_margin A d ->
      scaled_dominant A (appendix_scaling A d epsilon)].
Proof. exact: And3 weakly_generalised_dominant appendix_margin_gt0 appendix_dominant. Qed.

End Appendix.

(** ** A generalised dominant system has exactly one solution *)

Section Solution.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R).
Hypothesis dominant : generalised_dominant A.

Lemma kernel_trivial x : (forall i, times A x i = 0) -> forall i, x i = 0.
Proof.
have /generalised_dominantP[d [d_gt0 diagonal_gt0 ratio_lt]] := dominant.
move=> Ax_eq0 j;
  have [i _ largest] := @arg_maxP _ _ _ j predT (fun i => `|x i| / d i) isT.
set c := `|x i| / d i in largest.
have x_le v : `|x v| <= c * d v by rewrite -ler_pdivr_mulr //; apply: largest.
suff c_le0 : c <= 0.
  by apply/eqP; rewrite -normr_le0 (le_trans (x_le j)) // pmulr_lle0.
have : c * (A i i * d i) <= c * ratio A d i * (A i i * d i).
  apply: le_trans (row_le d_gt0 diagonal_gt0 (fun v _ => x_le v)).
  rewrite mulrCA mulfVK ?lt0r_neq0 // -(gtr0_norm (diagonal_gt0 i)) -normrM.
  have /eqP := Ax_eq0 i; rewrite times_neighbours addr_eq0 => /eqP ->.
  by rewrite normrN (le_trans (ler_norm_sum _ _ _)) // ler_sum // => v; rewrite normrM.
rewrite ler_pmul2r ?mulr_gt0 //; apply: contraTT; rewrite -!ltNge => c_gt0.
by rewrite gtr_pmulr.
Qed.

Lemma solution_unique b x y : solves A b x -> solves A b y -> forall i, x i = y i.
Proof.
move=> Ax Ay i; apply: subr0_eq; apply: (@kernel_trivial (fun i => x i - y i)) => j.
rewrite /times; under eq_bigr do rewrite mulrBr.
by rewrite sumrB -!/(times _ _ _) Ax Ay subrr.
Qed.

Lemma solution_exists b : exists x, solves A b x.
Proof.
pose M : 'M_#|V| := \matrix_(k, l) A (enum_val l) (enum_val k).
pose entries (u : 'rV[R]_#|V|) i := u ord0 (enum_rank i).
have times_M u i : times A (entries u) i = entries (u *m M) i.
  rewrite /entries mxE (reindex _ (onW_bij _ (enum_rank_bij V))) /=.
  by apply: eq_bigr => j _; rewrite mxE !enum_rankK mulrC.
have M_unit : M \in unitmx.
  rewrite -row_free_unit; apply: inj_row_free => u uM_eq0; apply/rowP => k.
  rewrite mxE -[k]enum_valK; apply: (@kernel_trivial (entries u)) => i.
  by rewrite times_M uM_eq0 /entries mxE.
exists (entries (\row_k b (enum_val k) *m invmx M)) => i.
by rewrite times_M mulmxKV // /entries mxE enum_rankK.
Qed.

End Solution.
