(** * Theorem 1, from either start and on any schedule

    The error of a message, e_ij = b_ij - a_ij x_i - A_ij x_j, obeys a linear recursion:
    node i passes on minus the sum of the terms A_iv e_vi / a_vi that it received from
    its other neighbours. Call a message accurate if it is large and its term is at most
    Lambda eta times the norm of x. By (19), accurate messages give accurate messages,
    and they give an estimate that satisfies (12). This concerns one message at a time,
    so the order in which messages are made does not matter. No step divides by an entry
    of A, by a ratio or by a weight, each of which may be 0. *)

From mathcomp Require Import all_ssreflect ssralg ssrnum ring.
From Loopcheck Require Import Definitions Graph Dominance Messages.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Quotients.

Variable R : realFieldType.

Lemma quotientK (y z : R) : (z = 0 -> y = 0) -> y / z * z = y.
Proof. by have [-> ->|/mulfVK] := eqVneq z 0; rewrite ?mulr0. Qed.

Lemma share_le1 (c y : R) : 0 <= c -> 0 <= y -> y / (c + y) <= 1.
Proof.
move=> c_ge0; rewrite le0r => /predU1P[->|y_gt0]; first by rewrite mul0r ler01.
by rewrite ler_pdivr_mulr ?ltr_paddl // mul1r ler_addr.
Qed.

End Quotients.

Section ErrorBound.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (b d x : V -> R).
Hypotheses (dominant : weakly_dominant A d) (solution : solves A b x).
Implicit Types (am bm eta : V -> V -> R) (i j v : V).
Local Notation ratio := (ratio A d).
Local Notation norm := (scaled_norm d x).

Let d_gt0 : positive d. Proof. by case: dominant. Qed.
Let diagonal_gt0 : positive_diagonal A. Proof. by case: dominant. Qed.
Let ratio_ge0 := ratio_ge0 d_gt0 diagonal_gt0.

(** ** The recursion of the error *)

Definition message_error am bm i j := bm i j - am i j * x i - A i j * x j.
Definition error_term am bm i j := A j i * message_error am bm i j / am i j.

Lemma first_error i j :
  edge A i j ->
  message_error (a_message A 0) (b_message A b 0) i j =
  \sum_(v | other A i j v) A i v * x v.
Proof.
move=> ij; rewrite /message_error /= -solution times_neighbours (sum_neighbours _ ij).
by move: (\sum_(v | _) _) => rest; ring.
Qed.

Section Recursion.

Variables (am bm : V -> V -> R) (i : V).
Hypothesis incoming_gt0 : forall v, edge A v i -> 0 < am v i.

Lemma error_term_expanded v :
  edge A i v ->
  error_term am bm v i =
  A i v * bm v i / am v i - A i v * x v - A v i * A i v / am v i * x i.
Proof.
by move=> /edge_sym/incoming_gt0/lt0r_neq0 am_neq0; rewrite /error_term /message_error;
  field.
Qed.

Lemma node_residual :
  b_node_from A b am bm i - a_node_from A am i * x i =
  - \sum_(v | edge A i v) error_term am bm v i.
Proof.
rewrite (eq_bigr _ error_term_expanded) !sumrB -mulr_suml.
by rewrite /b_node_from /a_node_from -solution times_neighbours; ring.
Qed.

Lemma next_error j :
  edge A i j ->
  message_error (next_a A am) (next_b A b am bm) i j =
  - \sum_(v | other A i j v) error_term am bm v i.
Proof.
move=> ij; apply: (addrI (- error_term am bm j i)).
rewrite -opprD -(sum_neighbours (fun v => error_term am bm v i) ij) -node_residual.
by rewrite error_term_expanded // /message_error /next_a /next_b; ring.
Qed.

Lemma estimate_error :
  a_node_from A am i != 0 ->
  estimate_from A b am bm i - x i =
  - (\sum_(v | edge A i v) error_term am bm v i) / a_node_from A am i.
Proof. by move=> a_neq0; rewrite -node_residual /estimate_from; field. Qed.

End Recursion.

(** The same for Algorithm 1 itself. *)
Definition error_at k := message_error (a_message A k) (b_message A b k).

Lemma error_at_next k i j :
  edge A i j ->
  error_at k.+1 i j =
  - \sum_(v | other A i j v) A i v * error_at k v i / a_message A k v i.
Proof. by apply: next_error => v; apply: (a_message_gt0 dominant). Qed.

Lemma error_at_node k i :
  error A b x k.+1 i =
  - (\sum_(v | edge A i v) A i v * error_at k v i / a_message A k v i) / a_node A k.+1 i.
Proof.
apply: estimate_error => [v|]; first exact: (a_message_gt0 dominant).
exact/lt0r_neq0/(a_node_gt0 dominant k.+1).
Qed.

(** ** Accurate messages *)

Definition accurate am bm eta i j :=
  large A d am i j /\
  `|error_term am bm i j| <= weight_from A d am i j * eta i j * norm.

(** Inequality (19), multiplied out. T is the rest of the message's balance. *)
Lemma weight_covers_divisor am i j T :
  0 < am i j -> ratio i * am i j * d i = `|A i j| * d j + T ->
  `|A j i| * (slack A d i j + T) <= ratio i * weight_from A d am i j * am i j.
Proof.
move=> /lt0r_neq0 am_neq0 /(canLR (addKr _)) <-; rewrite -subr_ge0.
rewrite [X in 0 <= X](_ : _ = ratio i * ratio j *
  (`|A j i| * (`|A i j| * d j) - A j i * A i j * d j)).
  by rewrite mulr_ge0 ?subr_ge0 ?(coupling_le dominant) // mulr_ge0.
by rewrite /weight_from /slack; field.
Qed.

(** So a bound N on the error of a message gives the bound (14) on its term. *)
Lemma error_term_le am bm i j T N :
  edge A i j -> 0 < am i j -> ratio i * am i j * d i = `|A i j| * d j + T ->
  0 <= T -> (T = 0 -> N = 0) -> `|message_error am bm i j| <= N * norm ->
  `|error_term am bm i j| <=
  weight_from A d am i j * (ratio i * (N / (slack A d i j + T))) * norm.
Proof.
move=> ij am_gt0 balance T_ge0 N_eq0 error_le.
have slack_ij := slack_ge0 dominant ij.
have := weight_covers_divisor am_gt0 balance; set G := slack A d i j + T => covers.
have N_eq : N / G * G = N.
  by apply: quotientK => /eqP; rewrite paddr_eq0 // => /andP[_ /eqP].
have share_ge0 : 0 <= N / G * norm.
  by rewrite mulrAC divr_ge0 ?(le_trans _ error_le) // addr_ge0.
rewrite 2!normrM normfV (gtr0_norm am_gt0) ler_pdivr_mulr //.
apply: le_trans (ler_wpmul2l (normr_ge0 _) error_le) _; rewrite -{1}N_eq.
have reorder (q : R) : weight_from A d am i j * (ratio i * q) * norm * am i j =
                       ratio i * weight_from A d am i j * am i j * (q * norm) by ring.
by rewrite reorder [_ / G * G]mulrC -(mulrA G) mulrA ler_wpmul2r.
Qed.

Lemma first_accurate_sharp i j :
  edge A i j -> accurate (a_message A 0) (b_message A b 0) (sharp_gain A d 0) i j.
Proof.
move=> ij; split; first exact: first_large.
apply: error_term_le => //;
  [exact: diagonal_gt0|exact: first_balance|exact: rest_of_row_ge0|].
rewrite first_error // mulr_suml (le_trans (ler_norm_sum _ _ _)) // ler_sum // => v _.
by rewrite normrM -mulrA ler_wpmul2l ?le_scaled_norm.
Qed.

Lemma first_accurate i j :
  edge A i j -> accurate (a_message A 0) (b_message A b 0) (gain A d 0) i j.
Proof.
move=> ij; have [large_ij term_le] := first_accurate_sharp ij; split=> //.
apply: le_trans term_le (ler_wpmul2r (scaled_norm_ge0 _ _) _).
apply: ler_wpmul2l; first exact: weight_from_ge0.
by apply: ler_pimulr; rewrite // share_le1 ?slack_ge0 ?rest_of_row_ge0.
Qed.

Section Node.

Variables (am bm eta : V -> V -> R) (i : V).
Hypothesis incoming_accurate : forall v, edge A v i -> accurate am bm eta v i.

Let incoming_large v : edge A v i -> large A d am v i.
Proof. by case/incoming_accurate. Qed.
Let incoming_gt0 v : edge A v i -> 0 < am v i.
Proof. by case/incoming_large. Qed.

Lemma error_terms_le (P : pred V) :
  (forall v, P v -> edge A v i) ->
  `|\sum_(v | P v) error_term am bm v i| <=
  (\sum_(v | P v) weight_from A d am v i * eta v i) * norm.
Proof.
move=> P_edge; rewrite mulr_suml (le_trans (ler_norm_sum _ _ _)) // ler_sum //.
by move=> v /P_edge/incoming_accurate[].
Qed.

Lemma next_accurate j :
  edge A i j -> accurate (next_a A am) (next_b A b am bm) (next_gain A d am eta) i j.
Proof.
move=> ij; have others := @other_edge _ _ A i j.
have large_ij := next_large dominant incoming_large ij; split=> //.
apply: (error_term_le ij large_ij.1 (message_balance dominant am ij)).
- exact: total_ge0.
- exact: weighted_total_eq0.
- by rewrite next_error // normrN error_terms_le.
Qed.

Lemma estimate_within_bound :
  `|estimate_from A b am bm i - x i| / d i <= bound_from A d am eta i * norm.
Proof.
have neighbours := @edge_sym _ _ A i.
have a_gt0 := a_node_from_gt0 dominant incoming_large.
rewrite estimate_error ?lt0r_neq0 // normrM normrN normfV (gtr0_norm a_gt0).
rewrite !ler_pdivr_mulr // (le_trans (error_terms_le neighbours)) //.
have := weighted_total_eq0 dominant incoming_large neighbours (fun v => eta v i).
move=> /quotientK <-; rewrite /bound_from -/(bound_divisor A d am i).
move: (_ / bound_divisor A d am i) => q; rewrite -(node_balance dominant).
by rewrite le_eqVlt; apply/predU1P; left; ring.
Qed.

End Node.

(** ** Algorithm 1, from any accurate start *)

Lemma error_within_bound eta0 k i :
  (forall i j, edge A i j -> accurate (a_message A 0) (b_message A b 0) eta0 i j) ->
  `|error A b x k.+1 i| / d i <=
  bound_from A d (a_message A k) (gain_starting A d eta0 k) i * norm.
Proof.
move=> start; apply: estimate_within_bound => v /=.
elim: k v i => [|k IHk] v i; first exact: start.
by apply: next_accurate => u; apply: IHk.
Qed.

Theorem error_bound k i :
  (0 < k)%N -> `|error A b x k i| / d i <= bound A d k i * norm.
Proof. by case: k => // k _; apply: error_within_bound first_accurate. Qed.

Theorem sharp_error_bound k i :
  (0 < k)%N -> `|error A b x k i| / d i <= sharp_bound A d k i * norm.
Proof. by case: k => // k _; apply: error_within_bound first_accurate_sharp. Qed.

(** ** Any schedule *)

Lemma accurate_same am bm eta am' bm' eta' i j :
  [/\ am' i j = am i j, bm' i j = bm i j & eta' i j = eta i j] ->
  accurate am bm eta i j -> accurate am' bm' eta' i j.
Proof.
by rewrite /accurate /large /error_term /message_error /weight_from => -[-> -> ->].
Qed.

Section Schedule.

Variables am bm eta : nat -> V -> V -> R.
Hypothesis schedule : scheduled A b d am bm eta.

Lemma scheduled_accurate k i j : edge A i j -> accurate (am k) (bm k) (eta k) i j.
Proof.
elim/ltn_ind: k i j => k IHk i j ij; have [start steps] := schedule ij.
case: k IHk => [|k] IHk; first exact: accurate_same (first_accurate ij).
have [kept|[sent earlier renewed]] := steps k.
  exact: accurate_same kept (IHk k _ _ _ ij).
apply: accurate_same renewed (next_accurate _ ij) => v vi.
exact: (IHk (sent v) (earlier v) v i vi).
Qed.

Theorem scheduled_error_bound sent i :
  `|estimate_from A b (as_of sent am) (as_of sent bm) i - x i| / d i <=
  bound_from A d (as_of sent am) (as_of sent eta) i * norm.
Proof. by apply: estimate_within_bound => v; apply: (scheduled_accurate (sent v)). Qed.

End Schedule.

End ErrorBound.
