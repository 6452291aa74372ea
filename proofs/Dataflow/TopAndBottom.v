(** A semilattice with a new greatest or least element (Klein and Nipkow, 2). *)

From Classproof Require Export Dataflow.Semilattice.

(** * An error on top, which makes the join total *)

Inductive err (A : Type) := OK (value : A) | Err.
Arguments OK {A}.
Arguments Err {A}.

Section WithErr.
  Context {A : Type} (L : semilattice A).

  Definition err_le (x y : err A) : Prop :=
    match x, y with _, Err => True | OK a, OK b => le L a b | Err, OK _ => False end.

  Definition err_leb (x y : err A) : bool :=
    match x, y with _, Err => true | OK a, OK b => leb L a b | Err, OK _ => false end.

  Definition err_join (x y : err A) : err A :=
    match x, y with
    | OK a, OK b => match join L a b with Some c => OK c | None => Err end
    | _, _ => Err
    end.

  Lemma err_join_least x y u : err_le x u -> err_le y u -> err_le (err_join x y) u.
  Proof.
    destruct u as [u |]; [| now destruct (err_join x y)].
    destruct x as [a |], y as [b |]; cbn; try easy. intros a_below b_below.
    now destruct (join_least L a b u a_below b_below) as (c & -> & c_below).
  Qed.

  Lemma err_acc : well_founded (fun y x => err_le x y /\ x <> y).
  Proof.
    assert (top : Acc (fun y x => err_le x y /\ x <> y) Err) by (constructor; now intros [] []).
    intros [a |]; [| exact top]. induction (ascending_chain_condition L a) as [a _ IH].
    constructor. intros [b |] [higher differ]; [| exact top].
    apply IH. split; [exact higher | congruence].
  Qed.

  Definition with_err : semilattice (err A).
  Proof.
    refine {| le := err_le; leb := err_leb; join x y := Some (err_join x y);
              ascending_chain_condition := err_acc |}.
    - abstract (intros [a |] [b |]; cbn; try easy; apply leb_le).
    - abstract (intros [a |]; cbn; auto using le_refl).
    - abstract (intros [a |] [b |] [c |]; cbn; try easy; apply le_trans).
    - abstract (intros [a |] [b |]; cbn; intuition (f_equal; eauto using le_antisym)).
    - abstract (intros [a |] [b |] z [= <-]; cbn; auto;
                destruct (join L a b) eqn:joined; auto using join_upper).
    - abstract eauto using err_join_least.
  Defined.

  (** With [Err] on top, any two elements have a join, as in Klein and Nipkow's semilattices. *)
  Theorem with_err_join_total x y : exists z, join with_err x y = Some z.
  Proof. now exists (err_join x y). Qed.
End WithErr.

(** * [None] at the bottom *)

Section WithBottom.
  Context {A : Type} (L : semilattice A).

  Definition bottom_le (x y : option A) : Prop :=
    match x, y with None, _ => True | Some a, Some b => le L a b | Some _, None => False end.

  Definition bottom_leb (x y : option A) : bool :=
    match x, y with None, _ => true | Some a, Some b => leb L a b | Some _, None => false end.

  Definition bottom_join (x y : option A) : option (option A) :=
    match x, y with
    | None, z | z, None => Some z
    | Some a, Some b => option_map Some (join L a b)
    end.

  Lemma bottom_join_upper x y z : bottom_join x y = Some z -> bottom_le x z /\ bottom_le y z.
  Proof.
    destruct x as [a |], y as [b |]; cbn; [destruct (join L a b) eqn:joined | ..];
      intros [= <-]; auto using le_refl, join_upper.
  Qed.

  Lemma bottom_join_least x y u : bottom_le x u -> bottom_le y u ->
    exists z, bottom_join x y = Some z /\ bottom_le z u.
  Proof.
    destruct x as [a |], y as [b |], u as [u |]; try easy; intros a_below b_below;
      try (eexists; now split).
    cbn. destruct (join_least L a b u a_below b_below) as (c & -> & c_below). now exists (Some c).
  Qed.

  Lemma bottom_acc : well_founded (fun y x => bottom_le x y /\ x <> y).
  Proof.
    assert (values : forall a, Acc (fun y x => bottom_le x y /\ x <> y) (Some a)).
    { intros a. induction (ascending_chain_condition L a) as [a _ IH].
      constructor. intros [b |] [higher differ]; [| easy].
      apply IH. split; [exact higher | congruence]. }
    intros [a |]; [apply values |]. constructor. now intros [b |] [].
  Qed.

  Definition with_bottom : semilattice (option A).
  Proof.
    refine {| le := bottom_le; leb := bottom_leb; join := bottom_join;
              join_upper := bottom_join_upper; join_least := bottom_join_least;
              ascending_chain_condition := bottom_acc |}.
    - abstract (intros [a |] [b |]; cbn; try easy; apply leb_le).
    - abstract (intros [a |]; cbn; auto using le_refl).
    - abstract (intros [a |] [b |] [c |]; cbn; try easy; apply le_trans).
    - abstract (intros [a |] [b |]; cbn; intuition (f_equal; eauto using le_antisym)).
  Defined.
End WithBottom.
