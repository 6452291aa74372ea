(** Values, objects and memory. *)

From Coq Require Import ZArith.
From Classproof Require Export Jvm.Types.

Definition address := nat.

(** What one slot holds. A value knows its kind, so that the machine can see a wrong one. *)
Inductive value :=
| Garbage                         (* a local that was never written *)
| Numeral (n : numeric_type) (bits : Z)
| SecondHalf                      (* of a long or a double *)
| Nil
| Pointer (a : address).

Definition numeral (n : numeric_type) (bits : Z) : list value :=
  if is_category2 n then [SecondHalf; Numeral n bits] else [Numeral n bits].

Definition zero (t : type) : list value :=
  match t with Prim p => numeral (computational_type p) 0 | _ => [Nil] end.

Inductive shape := Instance (c : name) | Vector (element : type) (length : Z).

Definition type_of (s : shape) : type :=
  match s with Instance c => ClassType c | Vector t _ => Array t end.

(** How far an object is along its chain of constructors. *)
Inductive stage :=
| Allocated                       (* by [new] *)
| Constructing (c : name)         (* a constructor of [c] has begun, and is to call the next *)
| Initialized.                    (* that of [Object] has begun, and the object may be used *)

Inductive place :=
| Static (c f : name)
| Field (a : address) (c f : name)
| Element (a : address) (index : Z).

(** A class can have two fields of one name, so the type is part of where a value is. *)
Definition location : Type := place * type.

Record heap := {
  (** By address. An object never changes its shape, and is never collected. *)
  shapes : list shape;
  stage_of : address -> stage;
  contents : location -> list value;
}.

Definition empty_heap : heap :=
  {| shapes := []; stage_of _ := Allocated; contents l := zero (snd l) |}.

Definition shape_at (h : heap) (a : address) : option shape := nth_error (shapes h) a.

Definition next_address (h : heap) : address := length (shapes h).

Definition advance (h : heap) (a : address) (s : stage) : heap :=
  {| shapes := shapes h; contents := contents h;
     stage_of b := if Nat.eqb b a then s else stage_of h b |}.

Definition extend (h : heap) (new : shape) (s : stage) : heap :=
  advance {| shapes := shapes h ++ [new]; stage_of := stage_of h; contents := contents h |}
    (next_address h) s.

Definition location_eq_dec (l k : location) : {l = k} + {l <> k}.
Proof.
  decide equality; [apply type_eq_dec|].
  decide equality; auto using string_dec, Nat.eq_dec, Z.eq_dec.
Defined.

Definition write (h : heap) (l : location) (vs : list value) : heap :=
  {| shapes := shapes h; stage_of := stage_of h;
     contents k := if location_eq_dec k l then vs else contents h k |}.

(** * The type of a value *)

Section Typing.
  Variables (H : hierarchy) (h : heap).

  (** An object that is not yet initialised is of no use as an object of its class. *)
  Definition slot_of (v : value) : verification_type :=
    match v with
    | Garbage => Top
    | Numeral n _ => Num n
    | SecondHalf => SecondSlot
    | Nil => Null
    | Pointer a =>
      match shape_at h a, stage_of h a with
      | Some s, Initialized => Ref (path_of H (type_of s))
      | _, _ => Top
      end
    end.

  Definition has_type (v : value) (t : verification_type) : Prop := slot_of v <: t.

  Definition have_types : list value -> list verification_type -> Prop := Forall2 has_type.

  (** Every field, static and element holds what its type says. *)
  Definition is_typed_heap : Prop := forall l, have_types (contents h l) (slots H (snd l)).
End Typing.
