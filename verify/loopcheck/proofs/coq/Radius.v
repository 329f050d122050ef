(** * Remarks 1 and 4, and the corollaries: bounds by the spectral radius

    The ratio of row i under the scaling u is (R-bar u)_i / u_i. So each statement of
    Perron.v about R-bar is one about ratios, and if they are all at most t, then a path
    of k nodes has a gain of at most t^k. *)

From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Loopcheck Require Import Definitions Graph Dominance PathSum LoopGains Perron.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Subinvariant.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R).
Hypothesis diagonal_gt0 : positive_diagonal A.
Implicit Types (u : V -> R) (t : R).

Lemma abs_jacobi_ge0 i j : 0 <= abs_jacobi A i j.
Proof. exact: normr_ge0. Qed.

Lemma ratio_jacobi u i : ratio A u i = times (abs_jacobi A) u i / u i.
Proof.
rewrite /ratio invfM mulrA mulr_suml; congr (_ / _).
rewrite /times [RHS](bigD1 i) //= {1}/abs_jacobi eqxx divff ?lt0r_neq0 //.
rewrite subrr normr0 mul0r add0r; apply: eq_bigr => j; rewrite eq_sym => /negPf i_neq_j.
rewrite /abs_jacobi i_neq_j sub0r normrN normrM normfV.
by rewrite (gtr0_norm (diagonal_gt0 i)) mulrAC.
Qed.

Lemma ratio_le u t i :
  positive u -> (ratio A u i <= t) = (times (abs_jacobi A) u i <= t * u i).
Proof. by move=> u_gt0; rewrite ratio_jacobi ler_pdivr_mulr. Qed.

Lemma ratio_lt u t i :
  positive u -> (ratio A u i < t) = (times (abs_jacobi A) u i < t * u i).
Proof. by move=> u_gt0; rewrite ratio_jacobi ltr_pdivr_mulr. Qed.

Lemma subinvariant_dominant u t :
  positive u -> t < 1 -> (forall i, ratio A u i <= t) -> weakly_dominant A u.
Proof.
move=> u_gt0 t_lt1 small; apply: scaled_weakly_dominant.
by split=> // i; apply: le_lt_trans t_lt1.
Qed.

Lemma subinvariant_error b x u t k i :
  solves A b x -> positive u -> t < 1 ->
  (forall i, times (abs_jacobi A) u i <= t * u i) -> (0 < k)%N ->
  `|error A b x k i| / u i <= t ^+ k.+1 * scaled_norm u x.
Proof.
move=> solution u_gt0 t_lt1 subinvariant k_gt0.
have small j : ratio A u j <= t by rewrite ratio_le.
have power_ge0 : 0 <= t ^+ k by rewrite exprn_ge0 // (le_trans _ (small i)) ?ratio_ge0.
have dominant := subinvariant_dominant u_gt0 t_lt1 small.
apply: le_trans (error_le_path_gain dominant solution k_gt0 power_ge0 _) _.
  by move=> p <- _; apply: path_gain_le_power.
by rewrite exprS ler_wpmul2r ?scaled_norm_ge0 // ler_wpmul2r.
Qed.

End Subinvariant.

Theorem subinvariant_bound (R : realFieldType) (V : finType) (A : V -> V -> R) b x u t k :
  positive_diagonal A -> solves A b x -> positive u -> t < 1 ->
  (forall i, times (abs_jacobi A) u i <= t * u i) -> (0 < k)%N ->
  scaled_norm u (error A b x k) <= t ^+ k.+1 * scaled_norm u x.
Proof. by move=> *; apply: scaled_norm_le => // i; apply: subinvariant_error. Qed.

Section Radius.

Variables (R : rcfType) (V : finType) (A : V -> V -> R) (b x : V -> R) (rho : R).
Hypothesis radius : spectral_radius (abs_jacobi A) rho.
Local Notation Rbar := (abs_jacobi A).

Let Rbar_ge0 := abs_jacobi_ge0 A.

Theorem dominant_iff_radius : positive_diagonal A -> generalised_dominant A <-> rho < 1.
Proof.
move=> diagonal_gt0; split=> [/generalised_dominantP[d [d_gt0 _ rows]]|].
  by apply: (spectral_radius_lt Rbar_ge0 radius d_gt0) => i; rewrite -ratio_lt.
case/(above_spectral_radius Rbar_ge0 radius) => u u_gt0 rows.
by apply/generalised_dominantP; exists u; split=> // i; rewrite ratio_lt ?rows.
Qed.

(** Above the radius, (t I - R-bar)^-1 maps positive vectors to positive ones. Take w > 0
    with R-bar w < t w, and look at the row in which u / w is least. *)
Lemma resolvent_positive t u :
  rho < t -> (forall i, times Rbar u i < t * u i) -> positive u.
Proof.
case/(above_spectral_radius Rbar_ge0 radius) => w w_gt0 w_rows u_rows j.
have [i _ least] := @arg_minP _ _ _ j predT (fun i => u i / w i) isT.
set c := u i / w i in least.
have above v : c * w v <= u v by rewrite -ler_pdivl_mulr //; apply: least.
apply: lt_le_trans (above j); rewrite pmulr_lgt0 //.
apply: contraTT (u_rows i); rewrite -!leNgt => c_le0.
have -> : t * u i = c * (t * w i) by rewrite [RHS]mulrCA mulfVK ?lt0r_neq0.
apply: le_trans (ler_wnmul2l c_le0 (ltW (w_rows i))) _.
by rewrite mulr_sumr; apply: ler_sum => v _; rewrite mulrCA ler_wpmul2l.
Qed.

Hypothesis dominant : generalised_dominant A.

Let diagonal_gt0 := generalised_diagonal dominant.
Let rho_lt1 : rho < 1. Proof. exact/(dominant_iff_radius diagonal_gt0). Qed.

Lemma resolvent_gain t u :
  rho < t -> (forall i, times Rbar u i < t * u i) ->
  positive u /\ loop_gain_at_most A u (closed_walk A) t.
Proof.
move=> rho_lt rows; have u_gt0 := resolvent_positive rho_lt rows; do 2?split=> //.
  exact/ltW/(le_lt_trans (spectral_radius_ge0 radius)).
by move=> p _; apply: path_gain_le_power => // i; rewrite ratio_le // ltW.
Qed.

Lemma admissible_near_radius t :
  rho < t -> exists2 d, weakly_dominant A d & loop_gain_at_most A d (closed_walk A) t.
Proof.
move=> rho_lt; have rho_lt_min : rho < Num.min t 1 by rewrite lt_minr rho_lt.
have [u u_gt0 rows] := above_spectral_radius Rbar_ge0 radius rho_lt_min.
have small i : (ratio A u i < t) && (ratio A u i < 1).
  by rewrite -lt_minr ratio_lt ?rows.
exists u; first by apply: scaled_weakly_dominant; split=> // i; case/andP: (small i).
by apply: (proj2 (resolvent_gain rho_lt _)) => i; rewrite -ratio_lt //;
  case/andP: (small i).
Qed.

Hypothesis solution : solves A b x.

Theorem best_walk_gain :
  [/\ forall d mu, weakly_dominant A d -> loop_gain_at_most A d (closed_walk A) mu ->
                   rate_at_most A b x mu,
      forall t, rho < t ->
        exists2 d, weakly_dominant A d & loop_gain_at_most A d (closed_walk A) t,
      forall t d, rho < t -> (forall i, times Rbar d i < t * d i) ->
        positive d /\ loop_gain_at_most A d (closed_walk A) t
    & rate_at_most A b x rho].
Proof.
split=> [d mu weak|||lambda /midf_lt[above below]].
- exact: rate_le_walk_gain.
- exact: admissible_near_radius.
- exact: resolvent_gain.
have [d weak loops] := admissible_near_radius above.
exact: (rate_le_walk_gain weak solution loops below).
Qed.

Lemma perron_error u k i :
  perron_vector Rbar rho u -> (0 < k)%N ->
  `|error A b x k i| / u i <= rho ^+ k.+1 * scaled_norm u x.
Proof. by case=> u_gt0 eigen; apply: subinvariant_error => // j; rewrite eigen. Qed.

Theorem perron_bound :
  irreducible Rbar ->
  [/\ rho < 1, exists u, perron_vector Rbar rho u
    & forall u k i, perron_vector Rbar rho u -> (0 < k)%N ->
        `|error A b x k i| / u i <= rho ^+ k.+1 * scaled_norm u x].
Proof.
move=> /(positive_eigenvector Rbar_ge0)/(_ _ radius)[u u_gt0 eigen].
by split=> //; [exists u | exact: perron_error].
Qed.

Theorem step_count u k epsilon :
  perron_vector Rbar rho u -> (0 < k)%N -> rho ^+ k.+1 <= epsilon ->
  scaled_norm u (error A b x k) <= epsilon * scaled_norm u x.
Proof.
move=> perron k_gt0 enough; apply: (scaled_norm_le perron.1) => i.
by rewrite (le_trans (perron_error i perron k_gt0)) // ler_wpmul2r ?scaled_norm_ge0.
Qed.

End Radius.
