(** * Computing with a rational system

    The sums of Definitions.v do not compute, and neither does an abstract field. This
    file writes the same formulas on binary fractions, with nodes 0, ..., n - 1, and
    proves that they give the values of Definitions.v in every real field. Nothing here
    need be trusted: a formula that differed would fail its lemma. *)

From Coq Require Import ZArith QArith Qabs.
From mathcomp Require Import all_ssreflect ssralg ssrnum ssrint ssrZ zify.
From Loopcheck Require Import Definitions.

Set Implicit Arguments.
Unset Strict Implicit.
Unset Printing Implicit Defensive.

Import Order.TTheory GRing.Theory Num.Theory.
Close Scope Q_scope.

(** ** The formulas, on fractions in lowest terms *)

Declare Scope fraction_scope.
Delimit Scope fraction_scope with F.
Notation "0" := 0%Q : fraction_scope.
Notation "1" := 1%Q : fraction_scope.
Notation "p + q" := (Qplus' p%F q%F) : fraction_scope.
Notation "p - q" := (Qminus' p%F q%F) : fraction_scope.
Notation "p * q" := (Qmult' p%F q%F) : fraction_scope.
Notation "p / q" := (Qmult' p%F (Qinv q%F)) : fraction_scope.
Notation "`| p |" := (Qabs p%F) : fraction_scope.
Notation "p <= q" := (Qle_bool p%F q%F) : fraction_scope.
Notation "p < q" := (~~ Qle_bool q%F p%F) : fraction_scope.

Section Formulas.

Local Open Scope fraction_scope.
Variables (n : nat) (rows : seq (seq Q)) (bs ds : seq Q).
Implicit Types (am bm eta : nat -> nat -> Q) (i j v k : nat).

Definition nodes := iota 0 n.
Definition entry (table : seq (seq Q)) i j := nth 0 (nth [::] table i) j.
Definition sumQ (P : pred nat) (F : nat -> Q) :=
  foldr (fun v sum => if P v then F v + sum else sum) 0 nodes.

(** Each step is stored as a table, lest it be computed again for every later use. *)
Definition stored (f : nat -> nat -> Q) := entry (mkseq (fun i => mkseq (f i) n) n).

Local Notation A := (entry rows).
Local Notation b := (nth 0 bs).
Local Notation d := (nth 0 ds).

Definition edgeQ i j := (i != j) && (~~ Qeq_bool (A i j) 0 || ~~ Qeq_bool (A j i) 0).
Definition otherQ i j v := edgeQ i v && (v != j).

Definition a_node_fromQ am i := A i i - sumQ (edgeQ i) (fun v => A v i * A i v / am v i).
Definition b_node_fromQ am bm i :=
  b i - sumQ (edgeQ i) (fun v => A i v * bm v i / am v i).
Fixpoint a_messageQ k :=
  if k is l.+1 then
    let am := a_messageQ l in
    stored (fun i j => a_node_fromQ am i + A j i * A i j / am j i)
  else fun i j => A i i.
Fixpoint b_messageQ k :=
  if k is l.+1 then
    let am := a_messageQ l in let bm := b_messageQ l in
    stored (fun i j => b_node_fromQ am bm i + A i j * bm j i / am j i)
  else fun i j => b i.
Definition estimateQ k :=
  let am := a_messageQ k.-1 in let bm := b_messageQ k.-1 in
  fun i => b_node_fromQ am bm i / a_node_fromQ am i.

Definition ratioQ i := sumQ (predC1 i) (fun j => `|A i j| * d j) / (A i i * d i).
Definition slackQ i j := `|A i j| * d j * (1 - ratioQ i * ratioQ j).
Definition weightQ k :=
  let am := a_messageQ k in
  stored (fun i j => `|A j i| * d i - A j i * A i j * d j * ratioQ j / am i j).
Fixpoint gain_startingQ eta0 k :=
  if k is l.+1 then
    let w := weightQ l in let eta := gain_startingQ eta0 l in
    stored (fun i j => ratioQ i * (sumQ (otherQ i j) (fun v => w v i * eta v i) /
                                   (slackQ i j + sumQ (otherQ i j) (w^~ i))))
  else eta0.
Definition gainQ := gain_startingQ (fun i j => ratioQ i).
Definition sharp_gainQ := gain_startingQ (fun i j =>
  let rest := sumQ (otherQ i j) (fun v => `|A i v| * d v) in
  ratioQ i * (rest / (slackQ i j + rest))).
Definition bound_fromQ (w eta : nat -> nat -> Q) i :=
  ratioQ i * (sumQ (edgeQ i) (fun v => w v i * eta v i) / sumQ (edgeQ i) (w^~ i)).
Definition scaled_normQ (xs : seq Q) :=
  foldr (fun v m => let y := `|nth 0 xs v| / d v in if y < m then m else y) 0 nodes.

End Formulas.

Local Open Scope ring_scope.

(** ** Fractions as members of a real field *)

Section Embedding.

Variable R : realFieldType.
Implicit Types p q : Q.

Definition integer (z : Z) : R := (int_of_Z z)%:~R.

(** An integer is not divided by 1, so that the result is the numeral as one writes it. *)
Definition embed q : R :=
  if Qden q is xH then integer (Qnum q) else integer (Qnum q) / integer (Zpos (Qden q)).

Lemma integerD y z : integer (Z.add y z) = integer y + integer z.
Proof. by rewrite -intrD; congr intmul; lia. Qed.

Lemma integerM y z : integer (Z.mul y z) = integer y * integer z.
Proof. by rewrite -intrM; congr intmul; lia. Qed.

Lemma integerN z : integer (Z.opp z) = - integer z.
Proof. by rewrite -mulrNz; congr intmul; lia. Qed.

Lemma integer_le y z : (integer y <= integer z) = Z.leb y z.
Proof. by rewrite ler_int; lia. Qed.

Lemma denominator_gt0 m : 0%R < integer (Zpos m).
Proof. by rewrite ltr0z; lia. Qed.

Lemma embedE q : embed q = integer (Qnum q) / integer (Zpos (Qden q)).
Proof. by rewrite /embed; case: (Qden q); rewrite ?divr1. Qed.

Lemma embed_le p q : (embed p <= embed q) = Qle_bool p q.
Proof.
rewrite !embedE ler_pdivr_mulr ?denominator_gt0 // mulrAC.
by rewrite ler_pdivl_mulr ?denominator_gt0 // -!integerM integer_le.
Qed.

Lemma embed_lt p q : (embed p < embed q) = ~~ Qle_bool q p.
Proof. by rewrite ltNge embed_le. Qed.

Lemma embed_eq p q : (embed p == embed q) = Qeq_bool p q.
Proof.
rewrite eq_le !embed_le; apply/andP/idP => [[]|/Qeq_bool_iff same].
  by move=> /Qle_bool_iff pq /Qle_bool_iff qp; apply/Qeq_bool_iff/Qle_antisym.
by split; apply/Qle_bool_iff; rewrite same; apply: Qle_refl.
Qed.

Lemma embed_same p q : Qeq_bool p q -> embed p = embed q.
Proof. by rewrite -embed_eq => /eqP. Qed.

Lemma embed_reduced q : embed (Qred q) = embed q.
Proof. exact/embed_same/Qeq_bool_iff/Qred_correct. Qed.

Lemma embed0 : embed 0%Q = 0. Proof. by []. Qed.
Lemma embed1 : embed 1%Q = 1. Proof. by []. Qed.

Lemma embedN q : embed (Qopp q) = - embed q.
Proof. by rewrite !embedE integerN mulNr. Qed.

Lemma embedD p q : embed (Qplus' p q) = embed p + embed q.
Proof.
rewrite embed_reduced !embedE addf_div ?lt0r_neq0 ?denominator_gt0 //.
by rewrite -!integerM -integerD.
Qed.

Lemma embedB p q : embed (Qminus' p q) = embed p - embed q.
Proof. by rewrite -embedN -embedD. Qed.

Lemma embedM p q : embed (Qmult' p q) = embed p * embed q.
Proof. by rewrite embed_reduced !embedE mulf_div -!integerM. Qed.

Lemma embedV q : embed (Qinv q) = (embed q)^-1.
Proof.
rewrite !embedE invf_div; case: q => -[|m|m] l //; first by rewrite mul0r invr0 mulr0.
by rewrite -mulrNN -invrN -!integerN.
Qed.

Lemma embed_norm q : embed (Qabs q) = `|embed q|.
Proof.
case: q => z m; rewrite !embedE normrM normfV (gtr0_norm (denominator_gt0 _)) -intr_norm.
by congr (_%:~R / _); rewrite /=; lia.
Qed.

End Embedding.

(** ** The formulas give the values of Definitions.v *)

Definition real_vector R n (entries : seq Q) := vector_of R n (map (embed R) entries).
Definition real_matrix R n (rows : seq (seq Q)) :=
  matrix_of R n (map (map (embed R)) rows).
Arguments real_vector : clear implicits.
Arguments real_matrix : clear implicits.

Section Transfer.

Variables (R : realFieldType) (n : nat).
Implicit Types i j v : 'I_n.
Local Notation embed := (embed R).

Definition denotes (f : nat -> nat -> Q) (M : 'I_n -> 'I_n -> R) :=
  forall i j, M i j = embed (f i j).

Lemma nth_embed entries m : (map embed entries)`_m = embed (nth 0%Q entries m).
Proof. by elim: entries m => [|q entries IH] [|m] /=. Qed.

Lemma vectorE entries i : real_vector R n entries i = embed (nth 0%Q entries i).
Proof. exact: nth_embed. Qed.

Lemma matrixE rows : denotes (entry rows) (real_matrix R n rows).
Proof.
move=> i j; rewrite -nth_embed; congr (_`_j).
by elim: rows (nat_of_ord i) => [|row rows IH] [|m] /=.
Qed.

Lemma storedE f i j : stored n f i j = f i j.
Proof. by rewrite /stored /entry !nth_mkseq. Qed.

Lemma big_nodes (op : R -> R -> R) (e : R) (P : pred nat) (F : nat -> R) :
  \big[op/e]_(v < n | P v) F v = \big[op/e]_(m <- nodes n | P m) F m.
Proof. by rewrite -big_mkord /index_iota subn0. Qed.

Lemma sumE (P : pred 'I_n) (F : 'I_n -> R) (PQ : pred nat) FQ :
  (forall v, P v = PQ v) -> (forall v, F v = embed (FQ (nat_of_ord v))) ->
  \sum_(v | P v) F v = embed (sumQ n PQ FQ).
Proof.
move=> same_P same_F; rewrite (eq_big _ _ same_P (fun v _ => same_F v)).
rewrite (big_nodes _ _ PQ (fun m => embed (FQ m))) /sumQ.
by elim: (nodes n) => [|m s IHs];
  rewrite ?big_nil // big_cons IHs /= (fun_if embed) embedD.
Qed.

Variables (rows : seq (seq Q)) (bs ds : seq Q).
Local Notation A := (real_matrix R n rows).
Local Notation b := (real_vector R n bs).
Local Notation d := (real_vector R n ds).

(** Push [embed] through the arithmetic, and back out of the entries. *)
Let arithmetic := (embedD R, embedB R, embedM R, embedV R, embed_norm R).
Let entries := (matrixE rows, vectorE).

Lemma edgeE i j : edge A i j = edgeQ rows i j.
Proof. by rewrite /edge /edgeQ -!(embed_eq R) !entries. Qed.

Lemma otherE i j v : other A i j v = otherQ rows i j v.
Proof. by rewrite /other edgeE. Qed.

Lemma a_node_fromE f am i :
  denotes f am -> a_node_from A am i = embed (a_node_fromQ n rows f i).
Proof.
move=> amE; rewrite embedB -matrixE; congr (_ - _); apply: sumE (edgeE i) _ => v.
by rewrite !arithmetic !entries amE.
Qed.

Lemma b_node_fromE f g am bm i :
  denotes f am -> denotes g bm ->
  b_node_from A b am bm i = embed (b_node_fromQ n rows bs f g i).
Proof.
move=> amE bmE; rewrite embedB -vectorE; congr (_ - _); apply: sumE (edgeE i) _ => v.
by rewrite !arithmetic !entries amE bmE.
Qed.

Lemma a_messageE k : denotes (a_messageQ n rows k) (a_message A k).
Proof.
elim: k => [|k IHk] i j /=; first exact: matrixE.
by rewrite storedE embedD -(a_node_fromE i IHk) /next_a !arithmetic !entries IHk.
Qed.

Lemma b_messageE k : denotes (b_messageQ n rows bs k) (b_message A b k).
Proof.
elim: k => [|k IHk] i j /=; first exact: vectorE.
rewrite storedE embedD -(b_node_fromE i (a_messageE k) IHk).
by rewrite /next_b !arithmetic !entries IHk a_messageE.
Qed.

Lemma a_nodeE k i : a_node A k i = embed (a_node_fromQ n rows (a_messageQ n rows k.-1) i).
Proof. exact/a_node_fromE/a_messageE. Qed.

Lemma b_nodeE k i :
  b_node A b k i =
  embed (b_node_fromQ n rows bs (a_messageQ n rows k.-1) (b_messageQ n rows bs k.-1) i).
Proof. exact: b_node_fromE (a_messageE _) (b_messageE _). Qed.

Lemma estimateE k i : estimate A b k i = embed (estimateQ n rows bs k i).
Proof. by rewrite embedM embedV -a_nodeE -b_nodeE. Qed.

Lemma ratioE i : ratio A d i = embed (ratioQ n rows ds i).
Proof.
rewrite /ratio embedM embedV embedM !entries; congr (_ / _); apply: sumE => // v.
by rewrite !arithmetic !entries.
Qed.

Lemma slackE : denotes (slackQ n rows ds) (slack A d).
Proof.
by move=> i j; rewrite /slack 2!embedM embedB embedM -!ratioE embed_norm !entries.
Qed.

Lemma weightE k : denotes (weightQ n rows ds k) (weight A d k).
Proof.
move=> i j; rewrite /weight /weight_from ratioE a_messageE !entries /weightQ storedE.
by move: (ratioQ _ _ _ _) => r; rewrite !arithmetic.
Qed.

Lemma gain_startingE f eta0 k :
  denotes f eta0 -> denotes (gain_startingQ n rows ds f k) (gain_starting A d eta0 k).
Proof.
move=> start; elim: k => //= k IHk i j.
rewrite storedE embedM -ratioE embedM embedV embedD -slackE.
congr (_ * (_ / (_ + _))); apply: sumE (otherE i j) _ => v; last exact: weightE.
by rewrite embedM -weightE -IHk.
Qed.

Lemma gainE k : denotes (gainQ n rows ds k) (gain A d k).
Proof. by apply: gain_startingE => i j; apply: ratioE. Qed.

Lemma sharp_gainE k : denotes (sharp_gainQ n rows ds k) (sharp_gain A d k).
Proof.
apply: gain_startingE => i j /=; rewrite embedM -ratioE embedM embedV embedD -slackE.
by congr (_ * (_ / (_ + _))); apply: sumE (otherE i j) _ => v;
  rewrite !arithmetic !entries.
Qed.

Lemma bound_fromE k f eta i :
  denotes f eta ->
  bound_from A d (a_message A k) eta i =
  embed (bound_fromQ n rows ds (weightQ n rows ds k) f i).
Proof.
move=> etaE; rewrite embedM -ratioE embedM embedV.
congr (_ * (_ / _)); apply: sumE (edgeE i) _ => v; last exact: weightE.
by rewrite embedM -weightE -etaE.
Qed.

Lemma boundE k i :
  bound A d k i =
  embed (bound_fromQ n rows ds (weightQ n rows ds k.-1) (gainQ n rows ds k.-1) i).
Proof. exact/bound_fromE/gainE. Qed.

Lemma sharp_boundE k i :
  sharp_bound A d k i =
  embed (bound_fromQ n rows ds (weightQ n rows ds k.-1) (sharp_gainQ n rows ds k.-1) i).
Proof. exact/bound_fromE/sharp_gainE. Qed.

Lemma scaled_normE xs : scaled_norm d (real_vector R n xs) = embed (scaled_normQ n ds xs).
Proof.
pose F m := embed (Qmult' (Qabs (nth 0%Q xs m)) (Qinv (nth 0%Q ds m))).
rewrite /scaled_norm (eq_bigr (F \o val)) => [|v _]; last first.
  by rewrite /= /F !arithmetic !entries.
rewrite (big_nodes _ _ xpredT F) /scaled_normQ.
elim: (nodes n) => [|m s IHs]; rewrite ?big_nil // big_cons IHs /=.
by rewrite (fun_if embed) -(embed_lt R).
Qed.

End Transfer.
