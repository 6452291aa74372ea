(** Finite maps from the points of a program, as binary tries. *)

From Coq Require Import NArith FMapPositive.

Definition point := N.
Definition table (A : Type) := PositiveMap.t A.

Definition empty {A} : table A := PositiveMap.empty A.
Definition get {A} (t : table A) (p : point) : option A := PositiveMap.find (N.succ_pos p) t.
Definition set {A} (t : table A) (p : point) (x : A) : table A :=
  PositiveMap.add (N.succ_pos p) x t.
Definition unset {A} (t : table A) (p : point) : table A := PositiveMap.remove (N.succ_pos p) t.

Lemma get_empty {A} p : get (@empty A) p = None.
Proof. apply PositiveMap.gempty. Qed.

Lemma keys_differ p q : p <> q -> N.succ_pos q <> N.succ_pos p.
Proof.
  intros differ same. apply differ. now rewrite <- (N.pos_pred_succ p), <- same, N.pos_pred_succ.
Qed.

Lemma get_set {A} (t : table A) p x q : get (set t p x) q = if N.eqb p q then Some x else get t q.
Proof.
  destruct (N.eqb_spec p q) as [-> | differ]; [apply PositiveMap.gss |].
  now apply PositiveMap.gso, keys_differ.
Qed.

Lemma get_set_same {A} (t : table A) p x : get (set t p x) p = Some x.
Proof. now rewrite get_set, N.eqb_refl. Qed.

Lemma get_unset {A} (t : table A) p q : get (unset t p) q = if N.eqb p q then None else get t q.
Proof.
  destruct (N.eqb_spec p q) as [-> | differ]; [apply PositiveMap.grs |].
  now apply PositiveMap.gro, keys_differ.
Qed.
