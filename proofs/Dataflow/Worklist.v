(** A bag of points that gives up its least first, as a skew heap.

    Code mostly flows forwards, so taking the earliest point lets a loop settle before what follows
    it is looked at. That only saves time: the proofs need no more than that no point is lost. *)

From Coq Require Import Lia List NArith.
From Classproof Require Import Dataflow.Table.

Inductive worklist := Idle | Waiting (lower : worklist) (least : point) (upper : worklist).

Fixpoint meld (a : worklist) : worklist -> worklist :=
  fix with_a b :=
    match a, b with
    | Idle, w | w, Idle => w
    | Waiting a1 p a2, Waiting b1 q b2 =>
        if N.leb p q then Waiting (meld a2 b) p a1 else Waiting (with_a b2) q b1
    end.

Fixpoint push_all (ps : list point) (w : worklist) : worklist :=
  match ps with nil => w | p :: rest => push_all rest (meld (Waiting Idle p Idle) w) end.

Fixpoint waits (p : point) (w : worklist) : Prop :=
  match w with Idle => False | Waiting a q b => q = p \/ waits p a \/ waits p b end.

Fixpoint backlog (w : worklist) : nat :=
  match w with Idle => 0 | Waiting a _ b => S (backlog a + backlog b) end.

Lemma meld_waiting a1 p a2 b1 q b2 :
  meld (Waiting a1 p a2) (Waiting b1 q b2) =
  if N.leb p q then Waiting (meld a2 (Waiting b1 q b2)) p a1
  else Waiting (meld (Waiting a1 p a2) b2) q b1.
Proof. reflexivity. Qed.

Lemma waits_meld r a : forall b, waits r (meld a b) <-> waits r a \/ waits r b.
Proof.
  induction a as [| a1 _ p a2 IHa]; induction b as [| b1 _ q b2 IHb]; try (cbn; tauto).
  rewrite meld_waiting. destruct (N.leb p q); cbn [waits]; rewrite ?IHa, ?IHb; cbn; tauto.
Qed.

Lemma backlog_meld a : forall b, backlog (meld a b) = backlog a + backlog b.
Proof.
  induction a as [| a1 _ p a2 IHa]; induction b as [| b1 _ q b2 IHb]; try (cbn; lia).
  rewrite meld_waiting. destruct (N.leb p q); cbn [backlog]; rewrite ?IHa, ?IHb; cbn; lia.
Qed.

Lemma waits_push_all r ps : forall w, waits r (push_all ps w) <-> In r ps \/ waits r w.
Proof.
  induction ps as [| p rest IH]; intros w; cbn [push_all]; rewrite ?IH, ?waits_meld; cbn; tauto.
Qed.
