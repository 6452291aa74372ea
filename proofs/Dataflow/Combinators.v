(** Semilattices built from smaller ones (Klein and Nipkow, 2), so that the states of an analysis
    need no proofs of their own. There are more in [TopAndBottom.v] and [Subsets.v]. *)

From Coq Require Import Bool List Wellfounded.
From Classproof Require Export Dataflow.Semilattice.
Import ListNotations.

Section Strict.
  Context {A : Type} (L : semilattice A).

  Definition strictly_greater (y x : A) : Prop := le L x y /\ x <> y.

  Definition lattice_eqb (x y : A) : bool := if leb L x y then leb L y x else false.

  Lemma lattice_eqb_eq x y : lattice_eqb x y = true <-> x = y.
  Proof.
    unfold lattice_eqb. rewrite <- andb_lazy_alt, andb_true_iff, !leb_le.
    split; [intros []; now apply (le_antisym L) | intros ->; auto using le_refl].
  Qed.

  Lemma eq_or_greater x y : le L x y -> x = y \/ strictly_greater y x.
  Proof. unfold strictly_greater. rewrite <- lattice_eqb_eq. destruct (lattice_eqb x y); auto. Qed.
End Strict.

(** * Unrelated values *)

Definition flat {A} (eq_dec : forall x y : A, {x = y} + {x <> y}) : semilattice A.
Proof.
  refine {| le := eq;
            leb x y := if eq_dec x y then true else false;
            join x y := if eq_dec x y then Some x else None |}.
  - abstract (intros x y; now destruct (eq_dec x y)).
  - reflexivity.
  - exact (@eq_trans A).
  - trivial.
  - abstract (intros x y z; destruct (eq_dec x y); split; congruence).
  - abstract (intros x y u -> ->; exists u; now destruct (eq_dec u u)).
  - abstract (intros x; constructor; now intros y []).
Defined.

(** * Booleans: [false] is below [true] *)

Definition booleans : semilattice bool.
Proof.
  refine {| le x y := x = true -> y = true; leb := implb; join x y := Some (x || y) |}.
  - abstract (intros [] []; cbn; intuition).
  - trivial.
  - auto.
  - abstract (intros [] []; intuition).
  - abstract (intros [] [] z [= <-]; auto).
  - abstract (intros [] [] u; cbn; eauto).
  - abstract (intros x; constructor; intros y higher; constructor; intros z highest;
              destruct x, y, z; intuition discriminate).
Defined.

(** * Pairs, which have a join if both halves have *)

Section Product.
  Context {A B : Type} (L : semilattice A) (M : semilattice B).

  Let pair_le (x y : A * B) : Prop := le L (fst x) (fst y) /\ le M (snd x) (snd y).

  Definition pair_join (x y : A * B) : option (A * B) :=
    match join L (fst x) (fst y) with
    | Some a => option_map (pair a) (join M (snd x) (snd y))
    | None => None
    end.

  Lemma pair_join_upper x y z : pair_join x y = Some z -> pair_le x z /\ pair_le y z.
  Proof.
    unfold pair_join, pair_le.
    destruct (join L _ _) eqn:first, (join M (snd x) (snd y)) eqn:second; intros [= <-].
    apply join_upper in first, second. tauto.
  Qed.

  Lemma pair_join_least x y u : pair_le x u -> pair_le y u ->
    exists z, pair_join x y = Some z /\ pair_le z u.
  Proof.
    intros [x_first x_second] [y_first y_second]. unfold pair_join.
    destruct (join_least L _ _ _ x_first y_first) as (a & -> & a_below).
    destruct (join_least M _ _ _ x_second y_second) as (b & -> & b_below). now exists (a, b).
  Qed.

  Lemma pair_acc : well_founded (fun y x => pair_le x y /\ x <> y).
  Proof.
    intros [a b]. revert b. induction (ascending_chain_condition L a) as [a _ first_rises].
    intros b. induction (ascending_chain_condition M b) as [b _ second_rises].
    constructor. intros [a' b'] [[first second] differ]. cbn in first, second.
    destruct (eq_or_greater L _ _ first) as [<- | higher]; [| now apply first_rises].
    apply second_rises. split; [exact second | congruence].
  Qed.

  Definition product : semilattice (A * B).
  Proof.
    refine {| le x y := le L (fst x) (fst y) /\ le M (snd x) (snd y);
              leb x y := if leb L (fst x) (fst y) then leb M (snd x) (snd y) else false;
              join := pair_join; join_upper := pair_join_upper; join_least := pair_join_least;
              ascending_chain_condition := pair_acc |}.
    - abstract (intros x y; now rewrite <- andb_lazy_alt, andb_true_iff, !leb_le).
    - abstract auto using le_refl.
    - abstract (intros x y z [] []; eauto using le_trans).
    - abstract (intros [a b] [a' b'] [] []; f_equal; eauto using le_antisym).
  Defined.
End Product.

(** * Lists, slot by slot: those of different lengths have no join *)

Section Lists.
  Context {A : Type} (L : semilattice A).

  Fixpoint list_leb (xs ys : list A) : bool :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys => if leb L x y then list_leb xs ys else false
    | _, _ => false
    end.

  Fixpoint list_join (xs ys : list A) : option (list A) :=
    match xs, ys with
    | [], [] => Some []
    | x :: xs, y :: ys =>
        match join L x y with Some z => option_map (cons z) (list_join xs ys) | None => None end
    | _, _ => None
    end.

  Lemma list_leb_le xs ys : list_leb xs ys = true <-> Forall2 (le L) xs ys.
  Proof.
    split.
    - revert ys. induction xs as [| x xs IH]; intros [| y ys]; cbn; try easy.
      destruct (leb L x y) eqn:head; [| easy]. apply leb_le in head. auto.
    - induction 1 as [| x y xs ys head _ IH]; cbn; [easy |]. apply leb_le in head. now rewrite head.
  Qed.

  Lemma list_join_upper xs : forall ys zs, list_join xs ys = Some zs ->
    Forall2 (le L) xs zs /\ Forall2 (le L) ys zs.
  Proof.
    induction xs as [| x xs IH]; intros [| y ys] zs; cbn; try easy; [now intros [= <-] |].
    destruct (join L x y) eqn:head, (list_join xs ys) eqn:tail; intros [= <-].
    apply join_upper in head as []. apply IH in tail as []. auto.
  Qed.

  Lemma list_join_least xs ys us : Forall2 (le L) xs us -> Forall2 (le L) ys us ->
    exists zs, list_join xs ys = Some zs /\ Forall2 (le L) zs us.
  Proof.
    intros xs_below. revert ys. induction xs_below as [| x u xs us x_below _ IH];
      inversion_clear 1 as [| y ? tail ? y_below tail_below]; cbn; [eauto |].
    destruct (join_least L _ _ _ x_below y_below) as (z & -> & z_below).
    destruct (IH _ tail_below) as (zs & -> & zs_below). cbn. eauto.
  Qed.

  Lemma list_acc : well_founded (fun ys xs => Forall2 (le L) xs ys /\ xs <> ys).
  Proof.
    intros xs. remember (length xs) as n eqn:size. revert xs size.
    induction n as [| n shorter]; intros [| x xs] size; try discriminate.
    { constructor. intros ys [higher differ]. now inversion higher; subst. }
    injection size as size. revert xs size.
    induction (ascending_chain_condition L x) as [x _ head_rises].
    intros xs size. induction (shorter xs size) as [xs _ tail_rises].
    constructor. intros l [higher differ]. inversion higher as [| ? y ? ys head tail]; subst l.
    assert (n = length ys) by (rewrite size; clear - tail; induction tail; cbn; auto).
    destruct (eq_or_greater L _ _ head) as [<- | strictly]; [| now apply head_rises].
    apply tail_rises; [split; congruence | assumption].
  Qed.

  Definition lists : semilattice (list A).
  Proof.
    refine {| le := Forall2 (le L); leb := list_leb; join := list_join; leb_le := list_leb_le;
              join_upper := list_join_upper; join_least := list_join_least;
              ascending_chain_condition := list_acc |}.
    - abstract (intros xs; induction xs; auto using le_refl).
    - abstract (intros xs ys zs lower; revert zs; induction lower; inversion_clear 1;
                eauto using le_trans).
    - abstract (induction 1; inversion_clear 1; f_equal; eauto using le_antisym).
  Defined.
End Lists.

(** * The same order on another representation, such as a record for a tuple *)

Section Isomorphism.
  Context {A B : Type} (L : semilattice A) (to : B -> A) (from : A -> B).
  Hypotheses (from_to : forall b, from (to b) = b) (to_from : forall a, to (from a) = a).

  Definition by_isomorphism : semilattice B.
  Proof.
    refine {| le x y := le L (to x) (to y);
              leb x y := leb L (to x) (to y);
              join x y := option_map from (join L (to x) (to y)) |}.
    - intros x y. apply leb_le.
    - intros x. apply le_refl.
    - intros x y z. apply le_trans.
    - abstract (intros x y up down; now rewrite <- (from_to x), (le_antisym L _ _ up down)).
    - abstract (intros x y z; destruct (join L _ _) eqn:joined; intros [= <-];
                rewrite to_from; now apply join_upper).
    - abstract (intros x y u x_below y_below;
                destruct (join_least L _ _ _ x_below y_below) as (z & -> & z_below);
                exists (from z); now rewrite to_from).
    - abstract (eapply wf_incl; [| exact (wf_inverse_image _ _ _ to (ascending_chain_condition L))];
                intros y x [higher differ]; split; congruence).
  Defined.
End Isomorphism.
