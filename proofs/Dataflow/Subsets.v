(** Semilattices on part of another: stacks of bounded depth, and the subsets of a finite universe.

    Belonging to the part is a boolean test. Its proofs are then unique without any axiom, which
    antisymmetry needs. *)

From Coq Require Import Arith Bool Eqdep_dec List Wellfounded.
From Classproof Require Export Dataflow.Combinators.

Section Subsemilattice.
  Context {A : Type} (L : semilattice A) (belongs : A -> bool).
  Hypothesis closed : forall x y z, belongs x = true -> join L x y = Some z -> belongs z = true.

  Definition element : Type := {x | belongs x = true}.

  Lemma element_eq (x y : element) : proj1_sig x = proj1_sig y -> x = y.
  Proof. destruct x, y; cbn. intros ->. f_equal. apply UIP_dec, bool_dec. Qed.

  Definition as_element (x : A) : option element :=
    match bool_dec (belongs x) true with left yes => Some (exist _ x yes) | right _ => None end.

  Definition element_join (x y : element) : option element :=
    match join L (proj1_sig x) (proj1_sig y) with Some z => as_element z | None => None end.

  Lemma element_join_value x y :
    join L (proj1_sig x) (proj1_sig y) = option_map (@proj1_sig _ _) (element_join x y).
  Proof.
    unfold element_join, as_element. destruct (join L _ _) as [z |] eqn:joined; [| easy].
    destruct (bool_dec _ _) as [| []]; [easy |]. exact (closed _ _ _ (proj2_sig x) joined).
  Qed.

  Definition subsemilattice : semilattice element.
  Proof.
    refine {| le (x y : element) := le L (proj1_sig x) (proj1_sig y);
              leb x y := leb L (proj1_sig x) (proj1_sig y);
              join := element_join |}.
    - intros x y. apply leb_le.
    - intros x. apply le_refl.
    - intros x y z. apply le_trans.
    - abstract eauto using element_eq, le_antisym.
    - abstract (intros x y z joined; apply join_upper; now rewrite element_join_value, joined).
    - abstract (intros x y u x_below y_below;
                destruct (join_least L _ _ _ x_below y_below) as (z & joined & z_below);
                rewrite element_join_value in joined;
                destruct (element_join x y); inversion joined; subst; eauto).
    - abstract (eapply wf_incl;
        [| exact (wf_inverse_image _ _ _ (@proj1_sig _ _) (ascending_chain_condition L))];
                intros y x [higher differ]; auto using element_eq).
  Defined.
End Subsemilattice.

Lemma join_keeps_length {A} (L : semilattice A) (test : nat -> bool) xs ys zs :
  test (length xs) = true -> join (lists L) xs ys = Some zs -> test (length zs) = true.
Proof.
  intros passes [higher _]%join_upper. replace (length zs) with (length xs); [exact passes |].
  clear passes. induction higher; cbn; auto.
Qed.

(** * Stacks of at most [n] values *)

Definition bounded_stack (A : Type) (n : nat) : Type := element (fun s : list A => length s <=? n).

Definition bounded_stacks {A} (L : semilattice A) (n : nat) : semilattice (bounded_stack A n) :=
  subsemilattice (lists L) _ (join_keeps_length L (fun depth => depth <=? n)).

(** * Sets, as a flag for each member of the universe *)

Section Sets.
  Context {A : Type} (universe : list A).

  Definition finite_set : Type := element (fun bits : list bool => length bits =? length universe).

  Definition finite_sets : semilattice finite_set :=
    subsemilattice (lists booleans) _
      (join_keeps_length booleans (fun size => size =? length universe)).

  Definition member (x : A) (s : finite_set) : Prop :=
    In (x, true) (combine universe (proj1_sig s)).

  Definition set_of (test : A -> bool) : finite_set :=
    exist _ (map test universe) (proj2 (Nat.eqb_eq _ _) (map_length test universe)).
End Sets.

(** * The bit vectors behave as sets *)

Theorem member_set_of {A} (universe : list A) test x :
  member universe x (set_of universe test) <-> In x universe /\ test x = true.
Proof.
  unfold member; cbn. induction universe as [| y rest IH]; cbn; [tauto |].
  rewrite IH, pair_equal_spec. intuition (subst; auto).
Qed.

Theorem join_is_union {A} (universe : list A) s t :
  exists u, join (finite_sets universe) s t = Some u /\
    forall x, member universe x u <-> member universe x s \/ member universe x t.
Proof.
  assert (bitwise : forall xs ys, length xs = length universe -> length ys = length universe ->
    exists zs, join (lists booleans) xs ys = Some zs /\ forall x, In (x, true) (combine universe zs)
      <-> In (x, true) (combine universe xs) \/ In (x, true) (combine universe ys)).
  { clear. induction universe as [| y rest IH]; intros [| a xs] [| b ys] xs_size ys_size;
      try discriminate.
    - exists nil. cbn. intuition.
    - destruct (IH xs ys) as (zs & joined & union); [auto .. |]. exists ((a || b) :: zs).
      cbn in *. rewrite joined. split; [easy |].
      intros x. rewrite union, !pair_equal_spec, orb_true_iff. tauto. }
  destruct (bitwise (proj1_sig s) (proj1_sig t)) as (zs & joined & union);
    [apply Nat.eqb_eq, (proj2_sig s) | apply Nat.eqb_eq, (proj2_sig t) |].
  rewrite element_join_value in joined by apply (join_keeps_length _ (fun size => size =? _)).
  cbn. destruct (element_join _ _ s t) as [u |]; inversion joined; subst. now exists u.
Qed.

Theorem le_is_inclusion {A} (universe : list A) s t : NoDup universe ->
  le (finite_sets universe) s t <-> forall x, member universe x s -> member universe x t.
Proof.
  intros distinct. destruct s as [xs xs_size], t as [ys ys_size]. unfold member; cbn.
  apply Nat.eqb_eq in xs_size, ys_size. revert xs ys xs_size ys_size.
  induction distinct as [| y rest fresh _ IH]; intros [| a xs] [| b ys] xs_size ys_size;
    try discriminate; [split; auto |].
  specialize (IH xs ys (eq_add_S _ _ xs_size) (eq_add_S _ _ ys_size)). cbn. split.
  - inversion_clear 1 as [| ? ? ? ? head tail]. intros x [[= <- ->] | later].
    + left. now rewrite head.
    + right. now apply IH.
  - intros included. constructor.
    + intros ->. destruct (included y) as [[= ->] | later%in_combine_l]; tauto.
    + apply IH. intros x later. destruct (included x) as [[= <- _] | found]; auto.
      now apply in_combine_l in later.
Qed.
