(** Lists that are related slot by slot. Both monotonicity and safety are arguments of this kind. *)

From Coq Require Import Lia.
From Classproof Require Import Jvm.Rules.

Section Pointwise.
  Context {A B : Type} (R : A -> B -> Prop).

  Lemma pointwise_length xs ys : Forall2 R xs ys -> length xs = length ys.
  Proof. induction 1; simpl; congruence. Qed.

  Lemma pointwise_rev xs ys : Forall2 R xs ys -> Forall2 R (rev xs) (rev ys).
  Proof. induction 1; simpl; auto using Forall2_app. Qed.

  Lemma pointwise_firstn n xs ys : Forall2 R xs ys -> Forall2 R (firstn n xs) (firstn n ys).
  Proof. intros related. revert n. induction related; intros [|n]; simpl; auto. Qed.

  Lemma pointwise_skipn n xs ys : Forall2 R xs ys -> Forall2 R (skipn n xs) (skipn n ys).
  Proof. intros related. revert n. induction related; intros [|n]; simpl; auto. Qed.

  Lemma pointwise_repeat n x y : R x y -> Forall2 R (repeat x n) (repeat y n).
  Proof. induction n; simpl; auto. Qed.

  Lemma pointwise_fetch i n xs ys : Forall2 R xs ys -> Forall2 R (fetch i n xs) (fetch i n ys).
  Proof. unfold fetch. auto using pointwise_rev, pointwise_firstn, pointwise_skipn. Qed.

  Lemma pointwise_overwrite i new new' xs ys :
    Forall2 R new new' -> Forall2 R xs ys -> Forall2 R (overwrite i new xs) (overwrite i new' ys).
  Proof.
    intros values related. unfold overwrite. rewrite (pointwise_length _ _ values).
    auto using Forall2_app, pointwise_rev, pointwise_firstn, pointwise_skipn.
  Qed.

  Lemma pointwise_weaken (S : A -> B -> Prop) xs ys :
    (forall x y, R x y -> S x y) -> Forall2 R xs ys -> Forall2 S xs ys.
  Proof. induction 2; auto. Qed.

  Lemma pointwise_compose {C} (S : B -> C -> Prop) (T : A -> C -> Prop) xs ys zs :
    (forall x y z, R x y -> S y z -> T x z) -> Forall2 R xs ys -> Forall2 S ys zs ->
    Forall2 T xs zs.
  Proof. intros through related. revert zs. induction related; inversion 1; eauto. Qed.

  Lemma pointwise_map_right {C} (f : C -> B) xs zs :
    Forall2 R xs (map f zs) <-> Forall2 (fun x z => R x (f z)) xs zs.
  Proof.
    revert xs. induction zs as [|z zs IH]; split; inversion 1; constructor; auto; now apply IH.
  Qed.
End Pointwise.

Lemma nth_after {A} (upper : list A) x rest :
  nth_error (upper ++ x :: rest) (length upper) = Some x.
Proof. now induction upper. Qed.

(** Takes apart each hypothesis that relates a list to one of a known shape. *)
Ltac align :=
  repeat match goal with
  | related : Forall2 _ _ (_ ++ _) |- _ =>
    apply Forall2_app_inv_r in related as (? & ? & ? & ? & ?); subst
  | related : Forall2 _ _ (_ :: _) |- _ => inversion related; subst; clear related
  | related : Forall2 _ _ [] |- _ => inversion related; subst; clear related
  end.
