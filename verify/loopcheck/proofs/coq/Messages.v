(** * The a-messages: Lemma 1, and the floor of the weights Lambda

    Call the a-message on an arc large if it is positive and satisfies (10). A large
    message has a weight of at least |a_ji| d_i (1 - ratio_i ratio_j). Everything else
    follows from one identity, the balance of a row:

        ratio_i a_i d_i = the sum of the weights that reach i,

    and likewise for a message i -> j, with |a_ij| d_j in place of the weight from j.
    So a node that receives large messages sends large ones, whenever they were made. *)

From mathcomp Require Import all_ssreflect ssralg ssrnum ring.
From Loopcheck Require Import Definitions Graph Dominance.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Messages.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (d : V -> R).
Implicit Types (am : V -> V -> R) (i j v : V).
Local Notation ratio := (ratio A d).

(** (7) adds back the term that (4) took away. *)
Lemma next_a_others am i j :
  edge A i j ->
  next_a A am i j = A i i - \sum_(v | other A i j v) A v i * A i v / am v i.
Proof.
by move=> ij; rewrite /next_a /a_node_from (sum_neighbours _ ij) opprD addrA addrAC subrK.
Qed.

Hypothesis dominant : weakly_dominant A d.

Let d_gt0 : positive d. Proof. by case: dominant. Qed.
Let diagonal_gt0 : positive_diagonal A. Proof. by case: dominant. Qed.
Let ratio_ge0 := ratio_ge0 d_gt0 diagonal_gt0.
Let entry_ge0 := entry_ge0 A d_gt0.

Lemma product_lt1 i j : edge A i j -> ratio i * ratio j < 1.
Proof. by case: dominant => _ _; apply. Qed.

Lemma slack_ge0 i j : edge A i j -> 0 <= slack A d i j.
Proof. by move=> ij; rewrite pmulr_lge0 // subr_gt0 product_lt1. Qed.

Lemma slack_gt0 i j : edge A i j -> A i j != 0 -> 0 < slack A d i j.
Proof. by move=> ij Aij; rewrite !pmulr_lgt0 ?normr_gt0 // subr_gt0 product_lt1. Qed.

Lemma rest_of_row_ge0 i j : 0 <= rest_of_row A d i j.
Proof. exact: sumr_ge0. Qed.

(** ** The balance of a row *)

Lemma first_balance i j :
  edge A i j -> ratio i * A i i * d i = `|A i j| * d j + rest_of_row A d i j.
Proof. by move=> ij; rewrite ratio_row // (sum_neighbours _ ij). Qed.

Lemma node_balance am i : ratio i * a_node_from A am i * d i = bound_divisor A d am i.
Proof.
rewrite /bound_divisor sumrB -ratio_row // mulrBr mulrBl; congr (_ - _).
by rewrite mulr_sumr mulr_suml; apply: eq_bigr => v _; ring.
Qed.

Lemma message_balance am i j :
  edge A i j ->
  ratio i * next_a A am i j * d i =
  `|A i j| * d j + \sum_(v | other A i j v) weight_from A d am v i.
Proof.
move=> ij; rewrite mulrDr mulrDl node_balance /bound_divisor (sum_neighbours _ ij).
by move: (\sum_(v | _) _) => rest; rewrite /weight_from; ring.
Qed.

(** ** Large messages *)

Definition large am i j := 0 < am i j /\ `|A i j| * d j <= ratio i * am i j * d i.

Lemma coupling_le i j : A j i * A i j * d j <= `|A j i| * (`|A i j| * d j).
Proof. by rewrite mulrA -normrM ler_pmul2r ?ler_norm. Qed.

Lemma weight_floor am i j : large am i j -> slack A d j i <= weight_from A d am i j.
Proof.
case=> am_gt0 am_large; rewrite /slack mulrBr mulr1 ler_sub // ler_pdivr_mulr //.
have -> : `|A j i| * d i * (ratio j * ratio i) * am i j =
          `|A j i| * (ratio i * am i j * d i) * ratio j by ring.
by rewrite ler_wpmul2r // (le_trans (coupling_le i j)) // ler_wpmul2l.
Qed.

Lemma weight_from_ge0 am i j : edge A i j -> large am i j -> 0 <= weight_from A d am i j.
Proof. by move=> /edge_sym/slack_ge0 floor_ge0 /weight_floor; apply: le_trans. Qed.

Lemma weight_from_gt0 am i j :
  edge A i j -> large am i j -> A j i != 0 -> 0 < weight_from A d am i j.
Proof.
by move=> /edge_sym ji /weight_floor floor Aji; apply: lt_le_trans floor;
  apply: slack_gt0.
Qed.

Lemma first_large i j : edge A i j -> large (a_message A 0) i j.
Proof. by move=> ij; split; rewrite //= (first_balance ij) ler_addl rest_of_row_ge0. Qed.

Section Node.

Variables (am : V -> V -> R) (i : V).
Hypothesis incoming_large : forall v, edge A v i -> large am v i.

(** P picks some of the neighbours: all for (4), all but one for (7). *)
Section Neighbours.

Variable P : pred V.
Hypothesis P_edge : forall v, P v -> edge A v i.
Local Notation total := (\sum_(v | P v) weight_from A d am v i).

Lemma incoming_ge0 v : P v -> 0 <= weight_from A d am v i.
Proof. by move=> /P_edge vi; apply/weight_from_ge0/incoming_large. Qed.

Lemma total_ge0 : 0 <= total.
Proof. exact: sumr_ge0 incoming_ge0. Qed.

Lemma total_eq0 v : total = 0 -> P v -> weight_from A d am v i = 0 /\ A i v = 0.
Proof.
move=> /(psumr_eq0P incoming_ge0) all_eq0 Pv; split; first exact: all_eq0.
have vi := P_edge Pv; apply: contra_eq (all_eq0 v Pv) => Aiv.
exact/lt0r_neq0/(weight_from_gt0 vi (incoming_large vi)).
Qed.

Lemma weighted_total_eq0 (f : V -> R) :
  total = 0 -> \sum_(v | P v) weight_from A d am v i * f v = 0.
Proof. by move=> /total_eq0 all_eq0; apply: big1 => v /all_eq0[-> _]; rewrite mul0r. Qed.

(** Either the balance is positive, or nothing was taken from the diagonal entry. *)
Lemma pivot_gt0 a :
  a = A i i - \sum_(v | P v) A v i * A i v / am v i -> total <= ratio i * a * d i ->
  0 < a.
Proof.
move=> a_eq balance; have [/total_eq0 all_eq0|total_neq0] := eqVneq total 0.
  by rewrite a_eq big1 ?subr0 // => v /all_eq0[_ ->]; rewrite mulr0 mul0r.
rewrite ltNge; apply: contra total_neq0 => a_le0.
by rewrite eq_le total_ge0 (le_trans balance) // pmulr_lle0 // mulr_ge0_le0.
Qed.

End Neighbours.

Lemma a_node_from_gt0 : 0 < a_node_from A am i.
Proof. by apply: (pivot_gt0 (@edge_sym _ _ A i)); rewrite ?node_balance. Qed.

Lemma next_large j : edge A i j -> large (next_a A am) i j.
Proof.
move=> ij; have others := @other_edge _ _ A i j; split.
  by apply: (pivot_gt0 others (next_a_others am ij)); rewrite message_balance // ler_addr.
by rewrite message_balance // ler_addl total_ge0.
Qed.

End Node.

(** ** Algorithm 1 *)

Theorem messages_large k i j : edge A i j -> large (a_message A k) i j.
Proof.
elim: k i j => [|k IHk] i j; first exact: first_large.
by apply: next_large => v; apply: IHk.
Qed.

Lemma a_message_gt0 k i j : edge A i j -> 0 < a_message A k i j.
Proof. by case/(messages_large k). Qed.

Lemma a_node_gt0 k i : 0 < a_node A k i.
Proof. by apply: a_node_from_gt0 => v; apply: messages_large. Qed.

Lemma weight_ge0 k i j : edge A i j -> 0 <= weight A d k i j.
Proof. by move=> ij; apply/weight_from_ge0/messages_large. Qed.

Theorem weights_above_floor k i j :
  edge A i j ->
  let floor := `|A j i| * d i * (1 - ratio i * ratio j) in
  [/\ 0 <= floor, floor <= weight A d k i j & A j i != 0 -> 0 < weight A d k i j].
Proof.
move=> ij; have large_ij := messages_large k ij; rewrite [ratio i * _]mulrC.
by split; [apply/slack_ge0/edge_sym | apply: weight_floor | apply: weight_from_gt0].
Qed.

End Messages.
