(** A data flow problem and its typings (Klein and Nipkow, 3.1). Nothing here knows the JVM. *)

From Coq Require Import List NArith Sorted.
From Classproof Require Export Dataflow.Semilattice Dataflow.Table.

Section Problem.
  Context {A : Type} (L : semilattice A).

  (** An edge is a successor with a state of its own, so that it can stand for an exception (Klein
      and Nipkow, 6). *)
  Definition edge : Type := point * A.

  Record problem := {
    points : list point;
    entry : point;
    start : A;
    (** The transfer function gives the edges out of a point, or [None] if the instruction does not
        apply to the state. *)
    step : point -> A -> option (list edge);

    points_sorted : StronglySorted N.lt points;
    entry_in_points : In entry points;
    step_bounded : forall p s edges, step p s = Some edges ->
      In p points /\ forall q t, In (q, t) edges -> In q points;
    step_monotone : forall p s s' edges', le L s s' -> step p s' = Some edges' ->
      exists edges, step p s = Some edges /\
        forall q t, In (q, t) edges -> exists t', In (q, t') edges' /\ le L t t';
  }.

  (** An assignment gives a state for each point, or [None] where control never comes. *)
  Definition assignment := point -> option A.

  Definition subsumes (types : assignment) (p : point) (s : A) : Prop :=
    exists t, types p = Some t /\ le L s t.

  (** A typing is an assignment that is stable under [step]. Klein and Nipkow call it a
      welltyping. *)
  Definition is_typing (P : problem) (types : assignment) : Prop :=
    subsumes types (entry P) (start P) /\
    forall p s, types p = Some s ->
      exists edges, step P p s = Some edges /\ forall q t, In (q, t) edges -> subsumes types q t.

  Definition typable (P : problem) : Prop := exists types, is_typing P types.

  Definition assignment_le (types types' : assignment) : Prop :=
    forall p s, types p = Some s -> subsumes types' p s.

  (** A failure says where an algorithm gave up. It is for messages, and no theorem rests on it. *)
  Inductive failure :=
  | Inapplicable (p : point) (s : A)
  | Incompatible (p : point) (s : A).
End Problem.

Arguments edge : clear implicits.
Arguments assignment : clear implicits.
Arguments failure : clear implicits.
Arguments points {A L}.
Arguments entry {A L}.
Arguments start {A L}.
Arguments step {A L}.
Arguments is_typing {A L}.
Arguments typable {A L}.

Inductive outcome (E R : Type) := Accepted (result : R) | Refused (why : E).
Arguments Accepted {E R}.
Arguments Refused {E R}.
