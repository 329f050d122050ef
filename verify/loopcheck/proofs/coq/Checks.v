(** * Hypotheses that a computation decides

    For each property that a witness or an example needs, a test on fractions, and a
    proof that a system which passes it has the property in every real field. *)

From Coq Require Import QArith Qabs.
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From Loopcheck Require Import Definitions Graph Dominance LowerBound Rationals.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Close Scope Q_scope.

(** ** The tests *)

Section Tests.

Local Open Scope fraction_scope.
Variables (n : nat) (rows : seq (seq Q)).
Local Notation A := (entry rows).
Local Notation edge := (edgeQ rows).
Local Notation nodes := (nodes n).

Definition all_arcs (P : rel nat) :=
  all (fun i => all (fun j => edge i j ==> P i j) nodes) nodes.

Definition weakly_dominantQ ds :=
  [&& all (fun i => 0 < nth 0 ds i) nodes, all (fun i => 0 < A i i) nodes
    & all_arcs (fun i j => ratioQ n rows ds i * ratioQ n rows ds j < 1)].

Definition diagonally_dominantQ :=
  all (fun i => sumQ n (predC1 i) (fun j => `|A i j|) < A i i) nodes.

Definition solvesQ bs xs :=
  all (fun i => Qeq_bool (sumQ n predT (fun j => A i j * nth 0 xs j)) (nth 0 bs i)) nodes.

(** A closed walk along e that visits every node. *)
Definition tourQ (e : rel nat) (tour : seq 'I_n) :=
  cycle e (map val tour) && all (mem (map val tour)) nodes.

(** The lists of at most m distinct nodes, and the cycles among them. *)
Fixpoint distinct_lists m : seq (seq nat) :=
  if m is l.+1
  then [::] :: [seq v :: p | p <- distinct_lists l, v <- [seq v <- nodes | v \notin p]]
  else [:: [::]].
Definition cyclesQ := [seq p <- distinct_lists n | (3 <= size p)%N && cycle edge p].

Definition productQ (F : nat -> Q) := foldr (fun v product => F v * product) 1.
Definition cycle_gainQ ds mu :=
  (0 <= mu) &&
  all (fun p => productQ (ratioQ n rows ds) p <= productQ (fun=> mu) p) cyclesQ.

Definition inflowQ i (P : pred nat) (F : nat -> Q) :=
  sumQ n P (fun v => Qopp (A i v) * F v).
Definition slowQ xs mu ws i0 :=
  let w := entry ws in
  [&& 0 < mu, 0 < inflowQ i0 (edge i0) (w^~ i0)
    & all_arcs (fun i j =>
        [&& A i j <= 0, 0 <= w i j,
            A i i * w i j <= inflowQ i (otherQ rows i j) (nth 0 xs)
          & mu * (A i i * w i j) <= inflowQ i (otherQ rows i j) (w^~ i)])].

End Tests.

Local Open Scope ring_scope.

(** ** What they prove *)

Section Soundness.

Variables (R : realFieldType) (n : nat) (rows : seq (seq Q)).
Implicit Types i j v : 'I_n.
Local Notation embed := (embed R).
Local Notation A := (real_matrix R n rows).
Local Notation vector := (real_vector R n).

Lemma in_nodes i : nat_of_ord i \in nodes n.
Proof. by rewrite mem_iota /=. Qed.

Lemma all_nodesP (P : pred nat) : all P (nodes n) -> forall i, P i.
Proof. by move=> /allP all_P i; apply/all_P/in_nodes. Qed.

Lemma all_arcsP (P : rel nat) : all_arcs n rows P -> forall i j, edge A i j -> P i j.
Proof. by move=> + i j => /all_nodesP/(_ i)/all_nodesP/(_ j)/implyP; rewrite edgeE. Qed.

Lemma check_weakly_dominant ds :
  weakly_dominantQ n rows ds -> weakly_dominant A (vector ds).
Proof.
case/and3P=> /all_nodesP d_gt0 /all_nodesP diagonal_gt0 /all_arcsP products.
split=> [i|i|i j /products]; last by rewrite !ratioE -embedM -(embed1 R) embed_lt.
  by rewrite vectorE -(embed0 R) embed_lt.
by rewrite matrixE -(embed0 R) embed_lt.
Qed.

Lemma check_diagonally_dominant : diagonally_dominantQ n rows -> diagonally_dominant A.
Proof.
move=> /all_nodesP dominant; have rows_lt i : \sum_(j | j != i) `|A i j| < A i i.
  have := dominant i; rewrite -(embed_lt R) -matrixE; congr (is_true (_ < _)).
  by apply/esym/sumE => // j; rewrite embed_norm matrixE.
by split=> // i; apply: le_lt_trans (rows_lt i); apply: sumr_ge0.
Qed.

Lemma check_solves bs xs : solvesQ n rows bs xs -> solves A (vector bs) (vector xs).
Proof.
move=> /all_nodesP holds i; rewrite vectorE -(embed_same R (holds i)).
by apply: sumE => // j; rewrite embedM matrixE vectorE.
Qed.

Lemma check_tour (e : rel 'I_n) (eQ : rel nat) tour :
  (forall i j, eQ i j -> e i j) -> @tourQ n eQ tour -> forall i j, connect e i j.
Proof.
move=> sub /andP[+ /all_nodesP visited] i j; rewrite cycle_map => /(sub_cycle sub) closed.
by apply: (connect_cycle closed); rewrite -(mem_map val_inj); apply: visited.
Qed.

Lemma check_connected (tour : seq 'I_n) : tourQ (edgeQ rows) tour -> connected A.
Proof. by apply: check_tour => i j; rewrite edgeE. Qed.

Lemma in_distinct_lists m (p : seq 'I_n) :
  uniq p -> (size p <= m)%N -> map val p \in distinct_lists n m.
Proof.
elim: m p => [|m IHm] [|v p] //= /andP[v_new /IHm listed] /listed p_in.
rewrite inE; apply/orP; right; apply/allpairsPdep; exists (map val p), (val v).
by rewrite mem_filter (mem_map val_inj) v_new in_nodes.
Qed.

Lemma in_cycles p : simple_cycle A p -> map val p \in cyclesQ n rows.
Proof.
case/and3P=> long p_uniq; rewrite mem_filter size_map long cycle_map.
rewrite (eq_cycle (edgeE R rows)) => -> /=; apply: in_distinct_lists => //.
by rewrite -(card_uniqP p_uniq) (leq_trans (max_card _)) ?card_ord.
Qed.

Lemma check_acyclic : cyclesQ n rows = [::] -> acyclic A.
Proof. by move=> none p; apply/negP => /in_cycles; rewrite none. Qed.

Lemma check_cycle_gain ds mu :
  cycle_gainQ n rows ds mu -> loop_gain_at_most A (vector ds) (simple_cycle A) (embed mu).
Proof.
case/andP=> mu_ge0 /allP gains; split=> [|p /in_cycles/gains].
  by rewrite -(embed0 R) embed_le.
rewrite -(embed_le R); congr (is_true (_ <= _)); elim: p => [|v p IHp] //.
- by rewrite /path_gain big_nil.
- by rewrite /path_gain big_cons embedM IHp ratioE.
- by rewrite embedM IHp exprS.
Qed.

Lemma inflowE i (P : pred 'I_n) (F : 'I_n -> R) (PQ : pred nat) FQ :
  (forall v, P v = PQ v) -> (forall v, F v = embed (FQ (nat_of_ord v))) ->
  \sum_(v | P v) (- A i v) * F v = embed (inflowQ n rows i PQ FQ).
Proof.
by move=> same_P same_F; apply: sumE => // v; rewrite embedM embedN matrixE same_F.
Qed.

Lemma check_rate bs ds xs mu ws i :
  weakly_dominant A (vector ds) -> solves A (vector bs) (vector xs) ->
  slowQ n rows xs mu ws i -> rate_at_least A (vector bs) (vector xs) (embed mu).
Proof.
move=> dominant solution /and3P[mu_gt0 inflow_gt0 /all_arcsP arcs].
have wE (u v : 'I_n) : real_matrix R n ws v u = embed ((entry ws)^~ u v).
  by apply: matrixE.
apply: (rate_from_below dominant solution (w := real_matrix R n ws) _ _ (i := i)).
- by rewrite -(embed0 R) embed_lt.
- move=> u v /arcs; rewrite -!(embed_le R) /slow_arc.
  rewrite (inflowE u (otherE R rows u v) (vectorE R xs)).
  rewrite (inflowE u (otherE R rows u v) (FQ := (entry ws)^~ u) (wE u)).
  by rewrite !embedM !matrixE.
rewrite (inflowE i (edgeE R rows i) (FQ := (entry ws)^~ i) (wE i)).
by rewrite -(embed0 R) embed_lt.
Qed.

End Soundness.
