(** Frames that are related slot by slot. Monotonicity and safety are both argued so. *)

From Classproof Require Export Dataflow.Forall2Facts.
From Classproof Require Import Jvm.Rules.

Section Pointwise.
  Context {A B : Type} (R : A -> B -> Prop).

  Lemma Forall2_get_locals i n xs ys :
    Forall2 R xs ys -> Forall2 R (get_locals i n xs) (get_locals i n ys).
  Proof. unfold get_locals. auto using Forall2_rev, Forall2_firstn, Forall2_skipn. Qed.

  Lemma Forall2_set_locals i new new' xs ys :
    Forall2 R new new' -> Forall2 R xs ys -> Forall2 R (set_locals i new xs) (set_locals i new' ys).
  Proof.
    intros values related. unfold set_locals. rewrite (Forall2_length _ _ _ values).
    auto using Forall2_app, Forall2_rev, Forall2_firstn, Forall2_skipn.
  Qed.
End Pointwise.

Lemma nth_after {A} (upper : list A) x rest :
  nth_error (upper ++ x :: rest) (length upper) = Some x.
Proof. now induction upper. Qed.

(** Takes apart each hypothesis that relates a list to one of a known shape. *)
Ltac invert_Forall2 :=
  repeat match goal with
  | related : Forall2 _ _ (_ ++ _) |- _ =>
    apply Forall2_app_inv_r in related as (? & ? & ? & ? & ?); subst
  | related : Forall2 _ _ (_ :: _) |- _ => inversion related; subst; clear related
  | related : Forall2 _ _ [] |- _ => inversion related; subst; clear related
  end.
