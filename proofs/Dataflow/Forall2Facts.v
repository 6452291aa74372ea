(** Lists that are related element by element, as stacks and locals are in the proofs. *)

From Coq Require Import List.

Section Forall2Facts.
  Context {A B : Type} (R : A -> B -> Prop).

  Lemma Forall2_length xs ys : Forall2 R xs ys -> length xs = length ys.
  Proof. induction 1; simpl; congruence. Qed.

  Lemma Forall2_rev xs ys : Forall2 R xs ys -> Forall2 R (rev xs) (rev ys).
  Proof. induction 1; simpl; auto using Forall2_app. Qed.

  Lemma Forall2_firstn n xs ys : Forall2 R xs ys -> Forall2 R (firstn n xs) (firstn n ys).
  Proof. intros related. revert n. induction related; intros [| n]; simpl; auto. Qed.

  Lemma Forall2_skipn n xs ys : Forall2 R xs ys -> Forall2 R (skipn n xs) (skipn n ys).
  Proof. intros related. revert n. induction related; intros [| n]; simpl; auto. Qed.

  Lemma Forall2_repeat n x y : R x y -> Forall2 R (repeat x n) (repeat y n).
  Proof. induction n; simpl; auto. Qed.

  Lemma Forall2_nth n xs ys y :
    Forall2 R xs ys -> nth_error ys n = Some y -> exists x, nth_error xs n = Some x /\ R x y.
  Proof.
    intros related. revert n. induction related; intros [| n]; simpl; try discriminate; auto.
    intros [= <-]. eauto.
  Qed.

  Lemma Forall2_map {C D} (S : C -> D -> Prop) f g xs ys :
    Forall2 R xs ys -> (forall x y, R x y -> S (f x) (g y)) -> Forall2 S (map f xs) (map g ys).
  Proof. induction 1; simpl; auto. Qed.

  Lemma Forall2_map_right {C} (f : C -> B) xs zs :
    Forall2 R xs (map f zs) <-> Forall2 (fun x z => R x (f z)) xs zs.
  Proof.
    revert xs. induction zs as [| z zs IH]; split; inversion 1; constructor; auto; now apply IH.
  Qed.

  Lemma Forall2_weaken (S : A -> B -> Prop) xs ys :
    (forall x y, R x y -> S x y) -> Forall2 R xs ys -> Forall2 S xs ys.
  Proof. induction 2; auto. Qed.

  Lemma Forall2_compose {C} (S : B -> C -> Prop) (T : A -> C -> Prop) xs ys zs :
    (forall x y z, R x y -> S y z -> T x z) -> Forall2 R xs ys -> Forall2 S ys zs ->
    Forall2 T xs zs.
  Proof. intros through related. revert zs. induction related; inversion 1; eauto. Qed.
End Forall2Facts.
