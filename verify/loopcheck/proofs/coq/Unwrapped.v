(** * Lemma 2: the unwrapped tree

    The neighbours of a tree node are copies of distinct neighbours of its original, and
    above the last layer they are copies of all of them. So the tree's ratios are no
    larger than the graph's, and a node at depth m sends the graph's messages for k - m
    steps. A non-reversal path from the root only descends, and so has at most k edges:
    by Trees.v, the root's estimate of step k is exact. *)

From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Loopcheck Require Import Definitions Graph Dominance Messages Trees.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Unwrapped.

Variables (R : realFieldType) (V : finType) (A : V -> V -> R) (r : V) (k : nat).
Local Notation tree := (tree_node A r k).
Local Notation root := (tree_root A r k).
Local Notation T := (tree_matrix A r k).
Local Notation copy := (@tree_vector _ _ A r k).
Implicit Types (s t : tree) (v : V).

(** ** Parents and children *)

Definition depth s := size (route s).

Lemma depth_le s : (depth s <= k)%N.
Proof. exact: size_bseq. Qed.

Lemma route_inj : injective (@route _ _ A r k).
Proof. by move=> s t /val_inj/val_inj. Qed.

(** The path of s, with r: it starts at the original of s. *)
Definition above s := behead (rcons (route s) r).

Lemma route_above s : rcons (route s) r = original s :: above s.
Proof. by rewrite /above /original; case: (route s). Qed.

Lemma above_path s : non_reversal A (original s :: above s).
Proof. by rewrite -route_above; apply: (valP s). Qed.

Lemma route_exists p :
  (size p <= k)%N -> non_reversal A (rcons p r) -> exists s, route s = p.
Proof. by move=> short is_path; exists (exist _ (Bseq short) is_path). Qed.

Lemma child_above s t : child_of s t -> above s = original t :: above t.
Proof. by move=> /eqP def_s; rewrite -route_above /above def_s. Qed.

Lemma child_depth s t : child_of s t -> depth s = (depth t).+1.
Proof. by rewrite /depth => /eqP ->. Qed.

Lemma child_edge s t : child_of s t -> edge A (original s) (original t).
Proof. by move=> st; have := above_path s; rewrite (child_above st) => /andP[]. Qed.

Lemma parent_unique s t t' : child_of s t -> child_of s t' -> t = t'.
Proof. by rewrite /child_of => /eqP -> /eqP[/route_inj]. Qed.

Lemma parent_exists s : s != root -> exists t, child_of s t.
Proof.
rewrite -(inj_eq route_inj) /child_of /original; have := depth_le s; have := above_path s.
rewrite -route_above /depth; case: (route s) => //= v p is_path /ltnW short _.
by have [t <-] := route_exists short (non_reversal_behead is_path); exists t.
Qed.

Lemma tree_edge s t : edge T s t = child_of s t || child_of t s.
Proof.
have [<-|s_neq_t] := eqVneq s t.
  by rewrite edge_irreflexive orbb; apply/esym/negP => /child_depth/n_Sn.
rewrite /edge /tree_matrix [t == s]eq_sym (negPf s_neq_t) /= [child_of t s || _]orbC.
case: ifP => [/orP[]|_]; last by rewrite eqxx.
  by case/child_edge/andP.
by case/child_edge/edge_sym/andP.
Qed.

Lemma original_edge s t : edge T s t -> edge A (original s) (original t).
Proof. by rewrite tree_edge => /orP[/child_edge|/child_edge/edge_sym]. Qed.

Lemma tree_diagonal s : T s s = A (original s) (original s).
Proof. by rewrite /tree_matrix eqxx. Qed.

Lemma tree_entry s t : edge T s t -> T s t = A (original s) (original t).
Proof. by rewrite tree_edge /tree_matrix => ->; rewrite orbT. Qed.

Lemma neighbour_depth s t : edge T s t -> (depth t <= (depth s).+1)%N.
Proof. by rewrite tree_edge => /orP[]/child_depth -> //; apply/leqW/leqW. Qed.

(** ** It is a tree *)

Lemma tree_connected : connected T.
Proof.
have to_root s : connect (edge T) s root.
  have [n] := ubnP (depth s); elim: n s => // n IHn s.
  have [-> _|/parent_exists[t st]] := eqVneq s root; first exact: connect0.
  by rewrite (child_depth st) => /IHn; apply/connect_trans/connect1; rewrite tree_edge st.
move=> s t; apply: connect_trans (to_root s) _.
by rewrite (sym_connect_sym (@edgeC _ _ T)).
Qed.

(** Both neighbours of the deepest node of a cycle would be its parent. *)
Lemma tree_acyclic : acyclic T.
Proof.
move=> p; apply/and3P => -[long p_uniq p_cycle].
have [s0 s0_in] : exists s, s \in p.
  by case: (p) long => // s q _; exists s; apply: mem_head.
have [s s_in deepest] := @arg_maxnP _ s0 (mem p) depth s0_in.
have parent t : t \in p -> edge T s t -> child_of s t.
  move=> /deepest; rewrite tree_edge => t_le /orP[//|/child_depth deeper].
  by move: t_le; rewrite /= deeper ltnn.
have [n q def_p] := rot_to s_in; move: long p_uniq p_cycle parent.
rewrite -(size_rot n) -(rot_uniq n) -(rot_cycle n) => + + + parent.
have {parent} : {in q, forall t, edge T s t -> child_of s t}.
  by move=> t t_in; apply: parent; rewrite -(mem_rot n) def_p inE t_in orbT.
rewrite def_p; case: q {def_p} => // t q; case/lastP: q => // q t' parent _.
case/and3P=> _ /negP t_once _ /=;
  rewrite rcons_path last_rcons => /and3P[st _ /edge_sym st'].
apply: t_once; rewrite (@parent_unique s t t') ?parent //.
all: by rewrite ?inE ?mem_rcons ?inE eqxx ?orbT.
Qed.

Lemma descending_path s t p :
  child_of t s -> non_reversal T [:: s, t & p] -> (depth t + size p <= k)%N.
Proof.
elim: p s t => [|u p IHp] s t ts; first by rewrite addn0 depth_le.
case/and3P=> _ no_turn rest; have := non_reversal_edge rest; rewrite tree_edge.
case/orP=> [/(parent_unique ts) s_eq_u|ut]; first by rewrite s_eq_u eqxx in no_turn.
by rewrite addnS -addSn -(child_depth ut) (IHp t).
Qed.

Lemma root_path_short p : non_reversal T (root :: p) -> (size p <= k)%N.
Proof.
case: p => // t p is_path; have := non_reversal_edge is_path;
  rewrite tree_edge /= => t_child.
by have := descending_path t_child is_path; rewrite (child_depth t_child).
Qed.

(** ** The neighbours of a node and of its original *)

Lemma original_inj s : {in edge T s &, injective (@original _ _ A r k)}.
Proof.
have no_turn t t' : child_of t s -> child_of s t' -> original t' <> original t.
  move=> /child_above ts /child_above st' same; have := above_path t.
  by rewrite ts st' same non_reversal_cons eqxx andbF.
move=> t t'; rewrite !unfold_in -!/(edge T _ _) !tree_edge.
move=> /orP[st|ts] /orP[st'|t's] same.
- exact: parent_unique st st'.
- by case: (no_turn t' t).
- by case: (no_turn t t').
- by apply: route_inj; rewrite (eqP ts) (eqP t's) same.
Qed.

Lemma original_onto s v :
  (depth s < k)%N -> edge A (original s) v -> exists2 t, edge T s t & v = original t.
Proof.
move=> inner sv; have [back|forward] := eqVneq (ohead (above s)) (Some v).
  have [|t st] := @parent_exists s; first by apply: contra_eq_neq back => ->.
  by exists t; [rewrite tree_edge st | move: back; rewrite (child_above st) => -[]].
have [|t def_t] := @route_exists (v :: route s) inner.
  by rewrite rcons_cons route_above non_reversal_cons edgeC sv forward above_path.
by exists t; rewrite ?tree_edge /child_of /original def_t ?eqxx ?orbT.
Qed.

Lemma sum_copies s (F : V -> R) :
  \sum_(t | edge T s t) F (original t) = \sum_(v in [set original t | t in edge T s]) F v.
Proof. by rewrite (big_imset _ (@original_inj s)). Qed.

Lemma sum_inner s (F : V -> R) :
  (depth s < k)%N ->
  \sum_(t | edge T s t) F (original t) = \sum_(v | edge A (original s) v) F v.
Proof.
move=> inner; rewrite sum_copies; apply: eq_bigl => v.
by apply/imsetP/idP => [[t /original_edge st ->]|/(original_onto inner)].
Qed.

Lemma sum_outer s (F : V -> R) :
  (forall v, 0 <= F v) ->
  \sum_(t | edge T s t) F (original t) <= \sum_(v | edge A (original s) v) F v.
Proof.
move=> F_ge0; rewrite sum_copies big_mkcond [X in _ <= X]big_mkcond;
  apply: ler_sum => v _.
by case: imsetP => [[t /original_edge + ->]|_]; [move-> | case: ifP].
Qed.

(** ** Dominance *)

Lemma tree_dominant d : weakly_dominant A d -> weakly_dominant T (copy d).
Proof.
case=> d_gt0 diagonal_gt0 products.
have copy_gt0 : positive (copy d) by move=> s; apply: d_gt0.
have T_gt0 : positive_diagonal T by move=> s; rewrite tree_diagonal.
have smaller s : ratio T (copy d) s <= ratio A d (original s).
  rewrite -(ler_pmul2r (T_gt0 s)) -(ler_pmul2r (copy_gt0 s)) ratio_row //.
  rewrite tree_diagonal ratio_row //; under eq_bigr => t st do rewrite (tree_entry st).
  exact: (sum_outer s (entry_ge0 A d_gt0 (original s))).
split=> // s t /original_edge/products; apply: le_lt_trans.
by apply: ler_pmul; rewrite ?ratio_ge0.
Qed.

(** ** Algorithm 1 on the tree *)

Variable b : V -> R.

Definition same_messages l s t :=
  a_message T l s t = a_message A l (original s) (original t) /\
  b_message T (copy b) l s t = b_message A b l (original s) (original t).

Lemma same_node l s :
  (depth s < k)%N -> (forall t, edge T s t -> same_messages l t s) ->
  a_node T l.+1 s = a_node A l.+1 (original s) /\
  b_node T (copy b) l.+1 s = b_node A b l.+1 (original s).
Proof.
move=> inner same; rewrite /a_node /b_node /a_node_from /b_node_from tree_diagonal.
split; congr (_ - _); rewrite -sum_inner //; apply: eq_bigr => t st /=.
  by rewrite (same t st).1 !tree_entry // edgeC.
by rewrite (same t st).1 (same t st).2 tree_entry.
Qed.

Lemma messages_agree l s t : (depth s + l <= k)%N -> edge T s t -> same_messages l s t.
Proof.
elim: l s t => [|l IHl] s t early st; first by split; rewrite /= ?tree_diagonal.
have incoming u : edge T s u -> same_messages l u s.
  move=> su; apply: IHl (edge_sym su); apply: leq_trans early.
  by rewrite -addSnnS leq_add2r neighbour_depth.
have [|a_same b_same] := same_node _ incoming.
  by apply: leq_trans early; rewrite addnS ltnS leq_addr.
have [a_back b_back] := incoming t st.
split; rewrite /= /next_a /next_b a_back ?b_back !tree_entry // 1?edgeC //.
  by congr (_ + _).
by congr (_ + _).
Qed.

Lemma root_estimate : (0 < k)%N -> estimate T (copy b) k root = estimate A b k r.
Proof.
move=> k_gt0; have [t rt|a_same b_same] := @same_node k.-1 root k_gt0;
  last by congr (_ / _).
apply: messages_agree (edge_sym rt).
by rewrite -[X in (_ <= X)%N](prednK k_gt0) -add1n leq_add2r (neighbour_depth rt).
Qed.

Theorem unwrapped_tree d :
  weakly_dominant A d -> (0 < k)%N ->
  [/\ connected T /\ acyclic T, weakly_dominant T (copy d),
      estimate T (copy b) k root = estimate A b k r,
      exists y, solves T (copy b) y
    & forall y, solves T (copy b) y -> y root = estimate A b k r].
Proof.
move=> /tree_dominant dominant k_gt0; split=> // [|||y solution].
- by split; [apply: tree_connected | apply: tree_acyclic].
- exact: root_estimate.
- exact/solution_exists/(weakly_generalised_dominant dominant).
by rewrite -root_estimate // (estimate_exact dominant solution k_gt0 root_path_short).
Qed.

End Unwrapped.
