(** * The Perron-Frobenius theorem, over any real closed field

    Let M be a square matrix with nonnegative entries, and rho its spectral radius.

    - [spectral_radius_exists], [spectral_radius_unique], [spectral_radius_ge0]:
      rho is well defined, and rho >= 0.
    - [nonnegative_eigenvector]: M u = rho u for some u >= 0 other than 0.
    - [positive_eigenvector], [positive_eigenvector_unique]: if M is irreducible, then
      u > 0, and every real eigenvector for rho is a multiple of u.
    - [above_spectral_radius]: if rho < t, then M u < t u for some u > 0.
    - [spectral_radius_le], [spectral_radius_lt]: if M u <= t u for some u > 0, then
      rho <= t; and likewise with <.
    - [positive_eigenvector_radius]: the eigenvalue of a positive eigenvector is rho.

    Inequalities between vectors, strict ones too, hold in every entry.

    A real closed field has neither limits nor compactness, so the proof rests on the
    intermediate value theorem for polynomials. Cramer's rule gives polynomials with
    (t I - M) u(t) = d(t) 1. For large t, both u(t) and d(t) are positive. Let t fall
    until one of them vanishes, at r. While d(t) is positive no entry of u(t) can
    vanish, so d(r) = 0. Once common factors are cancelled, u(r) is not 0: it is a
    nonnegative eigenvector, and r is the spectral radius. *)

From mathcomp Require Import all_ssreflect all_algebra polyrcf complex.
From Loopcheck Require Import Definitions.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.
Local Open Scope complex_scope.

(** ** Signs of polynomials *)

Section Polynomials.

Variable R : rcfType.

(** A polynomial that is positive at b stays nonnegative down to its last root. *)
Local Lemma ge0_until_root (p : {poly R}) (a b : R) :
  0 < p.[b] -> {in `]a, b[, forall t, ~~ root p t} ->
  forall t, a <= t <= b -> 0 <= p.[t].
Proof.
move=> pb_gt0 no_root t /andP[a_le_t t_le_b]; rewrite leNgt; apply/negP => pt_lt0.
have [|x] := @ivt_sign _ p _ _ t_le_b; first by rewrite ltr0_sg // gtr0_sg // mulr1.
rewrite in_itv /= => /andP[t_lt_x x_lt_b]; apply/negP/no_root.
by rewrite in_itv /= (le_lt_trans a_le_t).
Qed.

(** Finitely many polynomials are positive at b. Going down from b, stop at the first
    root of any of them, or else at 0. *)
Local Lemma first_root_below (I : finType) (p : I -> {poly R}) (b : R) :
  0 < b -> (forall k, 0 < (p k).[b]) ->
  exists r, [/\ 0 <= r < b, forall k t, r < t <= b -> 0 < (p k).[t],
                forall k, 0 <= (p k).[r] & r = 0 \/ exists k, (p k).[r] = 0].
Proof.
move=> b_gt0 pb_gt0; pose q := \prod_k p k; pose r := prev_root q 0 b.
have rootq t : reflect (exists k, (p k).[t] = 0) (root q t).
  rewrite rootE horner_prod; apply: (iffP (prodf_eq0 _ _)) => [[k _]|[k]] /eqP.
    by exists k.
  by exists k.
have q_neq0 : q != 0.
  by apply/prodf_neq0 => k _; apply: contraTneq (pb_gt0 k) => ->; rewrite horner0 ltxx.
have r_lt_b : r < b by apply: prev_root_lt.
have no_root k : {in `]r, b[, forall t, ~~ root (p k) t}.
  by move=> t /prev_noroot; apply: contra => /eqP pt0; apply/rootq; exists k.
have p_ge0 k := ge0_until_root (pb_gt0 k) (no_root k).
exists r; split.
- by have := prev_root_in q 0 b; rewrite in_itv /= min_l ?(ltW b_gt0) // => /andP[->].
- move=> k t /andP[r_lt_t]; rewrite le_eqVlt => /predU1P[-> //|t_lt_b].
  by rewrite lt_def no_root ?p_ge0 ?in_itv /= ?r_lt_t ?ltW.
- by move=> k; rewrite p_ge0 // lexx ltW.
- rewrite /r; case: prev_rootP => [/eqP|y _ /eqP/rootq|c _ -> _]; last 2 first.
  + by right.
  + by left; rewrite min_l ?ltW.
  + by rewrite (negPf q_neq0).
Qed.

End Polynomials.

Section Perron.

Variables (R : rcfType) (V : finType) (M : V -> V -> R).
Implicit Types (rho r s t : R) (u w : V -> R) (i j : V).

(** ** Facts that hold for every real matrix *)

Theorem spectral_radius_unique rho rho' :
  spectral_radius M rho -> spectral_radius M rho' -> rho = rho'.
Proof.
move=> [[z eig_z norm_z] max_rho] [[z' eig_z' norm_z'] max_rho']; apply/eqP.
by rewrite eq_le -!lecR -{1}norm_z -{2}norm_z' max_rho ?max_rho'.
Qed.

Theorem spectral_radius_ge0 rho : spectral_radius M rho -> 0 <= rho.
Proof. by move=> [[z _ norm_z] _]; rewrite -ler0c -norm_z. Qed.

(** A matrix with no rows has no eigenvalue. *)
Lemma spectral_radius_inhabited rho : spectral_radius M rho -> inhabited V.
Proof. by move=> [[z [v [i _] _] _] _]. Qed.

Lemma real_eigenvalue r u :
  (exists i, u i != 0) -> (forall i, \sum_j M i j * u j = r * u i) ->
  eigenvalue_of M r%:C.
Proof.
move=> [i0 u_neq0] eig_u; exists (fun i => (u i)%:C) => [|i].
  by exists i0; rewrite fmorph_eq0.
by rewrite -rmorphM -eig_u rmorph_sum; apply: eq_bigr => j _; rewrite rmorphM.
Qed.

(** If u > 0, the least multiple of u that lies above w touches w in some entry. *)
Local Lemma touching_multiple (i0 : V) u w :
  (forall i, 0 < u i) -> exists c i, (forall j, w j <= c * u j) /\ w i = c * u i.
Proof.
move=> u_gt0; have [i _ max_i] := @arg_maxP _ _ _ i0 predT (fun i => w i / u i) isT.
exists (w i / u i), i; split; last by rewrite divfK ?gt_eqF.
by move=> j; rewrite -ler_pdivr_mulr //; apply: max_i.
Qed.

(** The vector u / d of rational functions is (t I - M)^-1 1. *)
Local Definition resolvent (u : V -> {poly R}) (d : {poly R}) :=
  forall i, 'X * u i = \sum_j M i j *: u j + d.

(** Cramer's rule: u holds the row sums of the adjugate, and d is the determinant. *)
Local Lemma resolvent_exists :
  exists (u : V -> {poly R}) (d : {poly R}), d \is monic /\ resolvent u d.
Proof.
pose A : 'M_#|V| := \matrix_(k, l) M (enum_val k) (enum_val l).
pose U : 'cV_#|V| := \adj (char_poly_mx A) *m const_mx 1.
exists (fun i => U (enum_rank i) 0), (char_poly A).
split=> [|i]; first exact: char_poly_monic.
have : char_poly_mx A *m U = char_poly A *: const_mx 1.
  by rewrite mulmxA mul_mx_adj mul_scalar_mx.
move: U => U; rewrite mulmxBl mul_scalar_mx => /matrixP/(_ (enum_rank i) 0).
rewrite !mxE mulr1 => <-; rewrite (reindex _ (onW_bij _ (enum_rank_bij V))) /=.
under [X in _ - X]eq_bigr do rewrite !mxE !enum_rankK mul_polyC.
by rewrite addrC subrK.
Qed.

Local Lemma resolvent_at (u : V -> {poly R}) d t i :
  resolvent u d -> t * (u i).[t] = \sum_j M i j * (u j).[t] + d.[t].
Proof.
move=> /(_ i)/(congr1 (horner^~ t)); rewrite hornerM hornerX hornerD horner_sum => ->.
by under eq_bigr do rewrite hornerZ.
Qed.

(** A root common to d and all of u cancels. *)
Local Lemma resolvent_cancel (u : V -> {poly R}) d r :
  resolvent u (d * ('X - r%:P)) -> (forall i, root (u i) r) ->
  resolvent (fun i => u i %/ ('X - r%:P)) d.
Proof.
move=> res_ud root_u i; apply: (mulIf (negbT (polyXsubC_eq0 r))).
have cancel_u j : u j %/ ('X - r%:P) * ('X - r%:P) = u j by rewrite divpK ?dvdp_XsubCl.
rewrite -mulrA cancel_u res_ud [RHS]mulrDl mulr_suml.
by under [in RHS]eq_bigr do rewrite -scalerAl cancel_u.
Qed.

(** ** Positive vectors bound the spectral radius *)

Hypothesis M_ge0 : forall i j, 0 <= M i j.

Local Lemma row_ge0 u i : (forall j, 0 <= u j) -> 0 <= \sum_j M i j * u j.
Proof. by move=> u_ge0; apply: sumr_ge0 => j _; apply: mulr_ge0. Qed.

Local Lemma row_monotone u w c i :
  (forall j, w j <= c * u j) -> \sum_j M i j * w j <= c * \sum_j M i j * u j.
Proof.
by move=> w_le; rewrite mulr_sumr; apply: ler_sum => j _; rewrite mulrCA ler_wpmul2l.
Qed.

(** The bound of Collatz and Wielandt: no eigenvalue z exceeds all the ratios
    (M u)_i / u_i. An eigenvector v has |z| |v| <= M |v|; read this in the row where a
    multiple of u touches |v|. *)
Lemma eigenvalue_le_row z s u :
  eigenvalue_of M z -> `|z| = s%:C -> (forall i, 0 < u i) ->
  exists i, s * u i <= \sum_j M i j * u j.
Proof.
move=> [v [i0 v_neq0] eig_v] norm_z u_gt0.
pose w i := complex.Re `|v i|; have norm_v i : `|v i| = (w i)%:C by [].
have [c [i [w_le touch]]] := touching_multiple i0 w u_gt0.
have c_gt0 : 0 < c.
  rewrite -(pmulr_lgt0 _ (u_gt0 i0)); apply: lt_le_trans (w_le i0).
  by rewrite -ltcR -norm_v normr_gt0.
exists i; rewrite -(ler_pmul2l c_gt0) mulrCA -touch.
apply: le_trans (row_monotone i w_le).
rewrite -lecR rmorphM rmorph_sum /= -norm_z -norm_v -normrM -eig_v.
apply: le_trans (ler_norm_sum _ _ _) _; apply: ler_sum => j _.
by rewrite normrM norm_v ger0_norm ?ler0c // rmorphM.
Qed.

Theorem spectral_radius_le rho t u :
  spectral_radius M rho -> (forall i, 0 < u i) ->
  (forall i, \sum_j M i j * u j <= t * u i) -> rho <= t.
Proof.
move=> [[z eig_z norm_z] _] u_gt0 Mu_le.
have [i row_i] := eigenvalue_le_row eig_z norm_z u_gt0.
by rewrite -(ler_pmul2r (u_gt0 i)) (le_trans row_i).
Qed.

Theorem spectral_radius_lt rho t u :
  spectral_radius M rho -> (forall i, 0 < u i) ->
  (forall i, \sum_j M i j * u j < t * u i) -> rho < t.
Proof.
move=> [[z eig_z norm_z] _] u_gt0 Mu_lt.
have [i row_i] := eigenvalue_le_row eig_z norm_z u_gt0.
by rewrite -(ltr_pmul2r (u_gt0 i)) (le_lt_trans row_i).
Qed.

(** ** The Perron root *)

(** M u < t u for some u > 0: in the maximum norm with weights u, M has norm below t. *)
Local Definition contracts_below t :=
  exists2 u : V -> R, forall i, 0 < u i & forall i, \sum_j M i j * u j < t * u i.

Local Lemma contracts_below_le s t : s <= t -> contracts_below s -> contracts_below t.
Proof.
move=> s_le_t [u u_gt0 Mu_lt]; exists u => // i.
by rewrite (lt_le_trans (Mu_lt i)) ?ler_pmul2r.
Qed.

(** The minimum principle: if no row sum exceeds t, then M w < t w forces w > 0.
    Look at the row of the least entry of w. *)
Local Lemma minimum_principle t w :
  (forall i, \sum_j M i j <= t) -> (forall i, \sum_j M i j * w j < t * w i) ->
  forall i, 0 < w i.
Proof.
move=> t_large Mw_lt i0; have [i _ min_i] := @arg_minP _ _ _ i0 predT w isT.
apply: lt_le_trans (min_i i0 isT); apply: contraTT (Mw_lt i); rewrite -!leNgt => w_le0.
apply: le_trans (ler_wnmul2r w_le0 (t_large i)) _.
by rewrite mulr_suml; apply: ler_sum => j _; rewrite ler_wpmul2l ?min_i.
Qed.

(** Far to the right d is positive, being monic, and hence so is u. *)
Local Lemma resolvent_eventually_gt0 (u : V -> {poly R}) d :
  d \is monic -> resolvent u d ->
  exists b, [/\ 0 < b, 0 < d.[b] & forall i, 0 < (u i).[b]].
Proof.
move=> /monicP d_monic res_ud.
have [|a d_large] := @poly_pinfty_gt_lc _ d; first by rewrite d_monic ltr01.
pose b := Num.max 1 (Num.max a (\sum_i \sum_j M i j)).
have db_gt0 : 0 < d.[b].
  by rewrite (lt_le_trans _ (d_large b _)) ?d_monic ?ltr01 // !le_maxr lexx orbT.
exists b; split=> //; first by rewrite lt_maxr ltr01.
apply: (@minimum_principle b) => i; last by rewrite (resolvent_at _ _ res_ud) ltr_addl.
rewrite !le_maxr [X in [|| _, _ | _ <= X]](bigD1 i) //= ler_addl.
by rewrite sumr_ge0 ?orbT // => k _; apply: sumr_ge0.
Qed.

(** Going down from there, d is the first to vanish: were d(r) > 0 with u(r) >= 0, the
    equation r u(r) = M u(r) + d(r) 1 would keep r and all of u(r) away from 0. *)
Local Lemma resolvent_last_root (i0 : V) (u : V -> {poly R}) d :
  d \is monic -> resolvent u d ->
  exists r, [/\ 0 <= r, root d r, forall i, 0 <= (u i).[r]
              & forall t, r < t -> contracts_below t].
Proof.
move=> d_monic res_ud.
have [b [b_gt0 db_gt0 ub_gt0]] := resolvent_eventually_gt0 d_monic res_ud.
have [[]//|r [/andP[r_ge0 r_lt_b] gt0_above ge0_at_r stop]] :=
  @first_root_below _ _ (oapp u d) _ b_gt0.
have ur_ge0 i : 0 <= (u i).[r] := ge0_at_r (Some i).
exists r; split=> // [|t r_lt_t].
  have root_d i : r * (u i).[r] = 0 -> root d r.
    move/eqP; rewrite (resolvent_at _ _ res_ud) paddr_eq0 ?row_ge0 ?(ge0_at_r None) //.
    by case/andP.
  case: stop => [r0|[[i ui0|/eqP //]]].
    by apply: (root_d i0); rewrite r0 mul0r.
  by apply: (root_d i); rewrite ui0 mulr0.
pose s := Num.min t b; have s_in : r < s <= b.
  by rewrite lt_minr r_lt_t r_lt_b le_minl lexx orbT.
apply: (@contracts_below_le s); first by rewrite le_minl lexx.
exists (fun i => (u i).[s]) => i; first exact: (gt0_above (Some i)).
by rewrite (resolvent_at _ _ res_ud) ltr_addl (gt0_above None).
Qed.

(** So u(r) is an eigenvector, unless it is 0. In that case cancel the factor t - r and
    start again, with d of lower degree. *)
Local Lemma perron_root (i0 : V) :
  exists r u, [/\ 0 <= r, forall i, 0 <= u i, exists i, u i != 0,
                  forall i, \sum_j M i j * u j = r * u i
                & forall t, r < t -> contracts_below t].
Proof.
have [u [d []]] := resolvent_exists; have [n] := ubnP (size d).
elim: n u d => // n IHn u d size_d d_monic res_ud.
have [r [r_ge0 root_d ur_ge0 above_r]] := resolvent_last_root i0 d_monic res_ud.
have [/forallP root_u|/forallPn[i ur_neq0]] := boolP [forall i, root (u i) r].
  have /factor_theorem[e d_eq] := root_d.
  rewrite d_eq monicMr ?monicXsubC // in d_monic res_ud size_d.
  apply: (IHn _ _ _ d_monic (resolvent_cancel res_ud root_u)).
  by move: size_d; rewrite size_Mmonic ?monicXsubC ?monic_neq0 // size_XsubC addn2.
exists r, (fun i => (u i).[r]); split=> // [|k]; first by exists i.
by rewrite (resolvent_at _ _ res_ud) (rootP root_d) addr0.
Qed.

(** This r is the spectral radius: a larger modulus would break the bound of Collatz
    and Wielandt. *)
Local Lemma perron_root_radius r :
  0 <= r -> eigenvalue_of M r%:C -> (forall t, r < t -> contracts_below t) ->
  spectral_radius M r.
Proof.
move=> r_ge0 eig_r above_r; split=> [|z eig_z].
  by exists r%:C; rewrite // ger0_norm ?ler0c.
have norm_z : `|z| = (complex.Re `|z|)%:C by [].
rewrite norm_z lecR leNgt; apply/negP => /above_r[u u_gt0 Mu_lt].
by have [k] := eigenvalue_le_row eig_z norm_z u_gt0; rewrite leNgt Mu_lt.
Qed.

Theorem spectral_radius_exists (i0 : V) : exists rho, spectral_radius M rho.
Proof.
have [r [u [r_ge0 _ u_neq0 eig_u above_r]]] := perron_root i0.
by exists r; apply: perron_root_radius (real_eigenvalue u_neq0 eig_u) _.
Qed.

Theorem nonnegative_eigenvector rho :
  spectral_radius M rho ->
  exists u, [/\ forall i, 0 <= u i, exists i, u i != 0
              & forall i, \sum_j M i j * u j = rho * u i].
Proof.
move=> radius_rho; have [i0] := spectral_radius_inhabited radius_rho.
have [r [u [r_ge0 u_ge0 u_neq0 eig_u above_r]]] := perron_root i0.
have radius_r := perron_root_radius r_ge0 (real_eigenvalue u_neq0 eig_u) above_r.
by exists u; rewrite (spectral_radius_unique radius_rho radius_r).
Qed.

Theorem above_spectral_radius rho t :
  spectral_radius M rho -> rho < t ->
  exists2 u : V -> R, forall i, 0 < u i & forall i, \sum_j M i j * u j < t * u i.
Proof.
move=> radius_rho; have [i0] := spectral_radius_inhabited radius_rho.
have [r [u [r_ge0 _ u_neq0 eig_u above_r]]] := perron_root i0.
have radius_r := perron_root_radius r_ge0 (real_eigenvalue u_neq0 eig_u) above_r.
by rewrite (spectral_radius_unique radius_rho radius_r); apply: above_r.
Qed.

Theorem positive_eigenvector_radius (i0 : V) r u :
  (forall i, 0 < u i) -> (forall i, \sum_j M i j * u j = r * u i) ->
  spectral_radius M r.
Proof.
move=> u_gt0 eig_u; apply: perron_root_radius.
- by rewrite -(pmulr_lge0 _ (u_gt0 i0)) -eig_u row_ge0 // => j; apply: ltW.
- by apply: real_eigenvalue eig_u; exists i0; rewrite gt_eqF.
- by move=> t r_lt_t; exists u => // i; rewrite eig_u ltr_pmul2r.
Qed.

(** ** Irreducible matrices *)

Hypothesis M_irreducible : irreducible M.

(** A zero of a nonnegative eigenvector spreads along every edge, and so everywhere. *)
Local Lemma zero_spreads r u i :
  (forall i, 0 <= u i) -> (forall i, \sum_j M i j * u j = r * u i) ->
  u i = 0 -> forall j, u j = 0.
Proof.
move=> u_ge0 eig_u + j; have /connectP[p + ->] := M_irreducible i j.
elim: p i => //= k p IHp i /andP[edge_ik path_k] ui0; apply: IHp path_k _.
apply: (mulfI edge_ik); rewrite mulr0.
have := eig_u i; rewrite ui0 mulr0 => /psumr_eq0P; apply=> // l _.
exact: mulr_ge0.
Qed.

Theorem positive_eigenvector rho :
  spectral_radius M rho ->
  exists2 u : V -> R, forall i, 0 < u i & forall i, \sum_j M i j * u j = rho * u i.
Proof.
move=> /nonnegative_eigenvector[u [u_ge0 [k uk_neq0] eig_u]]; exists u => // i.
rewrite lt_def u_ge0 andbT; apply: contra_neq uk_neq0 => ui0.
exact: zero_spreads u_ge0 eig_u ui0 k.
Qed.

(** Where c u touches w, the nonnegative eigenvector c u - w has a zero. *)
Theorem positive_eigenvector_unique r u w :
  (forall i, 0 < u i) -> (forall i, \sum_j M i j * u j = r * u i) ->
  (forall i, \sum_j M i j * w j = r * w i) -> exists c, forall i, w i = c * u i.
Proof.
move=> u_gt0 eig_u eig_w; have [i0 _|empty] := pickP (@predT V); last first.
  by exists 0 => i; have := empty i.
have [c [i [w_le touch]]] := touching_multiple i0 w u_gt0.
exists c => j; apply/esym/subr0_eq.
apply: (@zero_spreads r (fun k => c * u k - w k) i) => [k|k|].
- by rewrite subr_ge0.
- under eq_bigr do rewrite mulrBr mulrCA.
  by rewrite sumrB -mulr_sumr eig_u eig_w mulrBr mulrCA.
- by rewrite touch subrr.
Qed.

End Perron.
