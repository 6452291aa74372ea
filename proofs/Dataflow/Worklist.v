(** A bag of points that gives up its least first, as a skew heap.

    Code mostly flows forwards, so taking the earliest point lets a loop settle before what follows
    it is looked at. That only saves time: the proofs need no more than that no point is lost. *)

From Coq Require Import Lia List NArith.
From Classproof Require Import Dataflow.Table.

Inductive worklist := Empty | Node (lower : worklist) (least : point) (upper : worklist).

Fixpoint meld (a : worklist) : worklist -> worklist :=
  fix with_a b :=
    match a, b with
    | Empty, w | w, Empty => w
    | Node a1 p a2, Node b1 q b2 =>
        if N.leb p q then Node (meld a2 b) p a1 else Node (with_a b2) q b1
    end.

Fixpoint push_all (ps : list point) (w : worklist) : worklist :=
  match ps with nil => w | p :: rest => push_all rest (meld (Node Empty p Empty) w) end.

Fixpoint in_worklist (p : point) (w : worklist) : Prop :=
  match w with Empty => False | Node a q b => q = p \/ in_worklist p a \/ in_worklist p b end.

Fixpoint worklist_size (w : worklist) : nat :=
  match w with Empty => 0 | Node a _ b => S (worklist_size a + worklist_size b) end.

Lemma meld_nodes a1 p a2 b1 q b2 :
  meld (Node a1 p a2) (Node b1 q b2) =
  if N.leb p q then Node (meld a2 (Node b1 q b2)) p a1
  else Node (meld (Node a1 p a2) b2) q b1.
Proof. reflexivity. Qed.

Lemma in_meld r a : forall b, in_worklist r (meld a b) <-> in_worklist r a \/ in_worklist r b.
Proof.
  induction a as [| a1 _ p a2 IHa]; induction b as [| b1 _ q b2 IHb]; try (cbn; tauto).
  rewrite meld_nodes. destruct (N.leb p q); cbn [in_worklist]; rewrite ?IHa, ?IHb; cbn; tauto.
Qed.

Lemma size_meld a : forall b, worklist_size (meld a b) = worklist_size a + worklist_size b.
Proof.
  induction a as [| a1 _ p a2 IHa]; induction b as [| b1 _ q b2 IHb]; try (cbn; lia).
  rewrite meld_nodes. destruct (N.leb p q); cbn [worklist_size]; rewrite ?IHa, ?IHb; cbn; lia.
Qed.

Lemma in_push_all r ps : forall w, in_worklist r (push_all ps w) <-> In r ps \/ in_worklist r w.
Proof.
  induction ps as [| p rest IH]; intros w; cbn [push_all]; rewrite ?IH, ?in_meld; cbn; tauto.
Qed.
