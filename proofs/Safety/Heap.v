(** Values, objects and memory. *)

From Coq Require Import ZArith.
From Classproof Require Export Jvm.Types.

Definition address := nat.

(** A value fills one slot. It knows its kind, so that the machine can see a wrong one. *)
Inductive value :=
| Undefined                         (* a local that was never written *)
| NumericValue (n : numeric_type) (bits : Z)
| SecondHalf                      (* the second slot of a long or a double *)
| NullRef
| Addr (a : address).

Definition numeric_value (n : numeric_type) (bits : Z) : list value :=
  if is_category2 n then [SecondHalf; NumericValue n bits] else [NumericValue n bits].

Definition default_value (t : type) : list value :=
  match t with Prim p => numeric_value (computational_type p) 0 | _ => [NullRef] end.

Inductive object_type := Instance (c : name) | ArrayObject (element : type) (length : Z).

Definition type_of (s : object_type) : type :=
  match s with Instance c => ClassType c | ArrayObject t _ => Array t end.

(** The initialisation status says how far an object is along its chain of constructors. *)
Inductive init_status :=
| Allocated                       (* [new] has made it, and no constructor has begun *)
| Constructing (c : name)         (* a constructor of [c] has begun, and is to call the next *)
| Initialized.                    (* [Object]'s constructor has begun, so it may be used *)

Inductive place :=
| Static (c f : name)
| Field (a : address) (c f : name)
| Element (a : address) (index : Z).

(** A class can have two fields of one name, so the type is part of where a value is. *)
Definition location : Type := place * type.

Record heap := {
  (** The objects' types are listed by address. An object never changes its type, and is never
      collected. *)
  object_types : list object_type;
  status_of : address -> init_status;
  contents : location -> list value;
}.

Definition empty_heap : heap :=
  {| object_types := []; status_of _ := Allocated; contents l := default_value (snd l) |}.

Definition object_type_at (h : heap) (a : address) : option object_type :=
  nth_error (object_types h) a.

Definition next_address (h : heap) : address := length (object_types h).

Definition set_status (h : heap) (a : address) (s : init_status) : heap :=
  {| object_types := object_types h; contents := contents h;
     status_of b := if Nat.eqb b a then s else status_of h b |}.

Definition allocate (h : heap) (new : object_type) (s : init_status) : heap :=
  set_status
    {| object_types := object_types h ++ [new]; status_of := status_of h; contents := contents h |}
    (next_address h) s.

Definition location_eq_dec (l k : location) : {l = k} + {l <> k}.
Proof.
  decide equality; [apply type_eq_dec|].
  decide equality; auto using string_dec, Nat.eq_dec, Z.eq_dec.
Defined.

Definition write (h : heap) (l : location) (vs : list value) : heap :=
  {| object_types := object_types h; status_of := status_of h;
     contents k := if location_eq_dec k l then vs else contents h k |}.

(** * The type of a value *)

Section Typing.
  Variables (H : hierarchy) (h : heap).

  (** Gives the verification type of a value. An object that is not yet initialised has the type
      [Top]. *)
  Definition type_of_value (v : value) : verification_type :=
    match v with
    | Undefined => Top
    | NumericValue n _ => Num n
    | SecondHalf => SecondSlot
    | NullRef => Null
    | Addr a =>
      match object_type_at h a, status_of h a with
      | Some s, Initialized => Ref (path_of H (type_of s))
      | _, _ => Top
      end
    end.

  Definition has_type (v : value) (t : verification_type) : Prop := type_of_value v <: t.

  Definition have_types : list value -> list verification_type -> Prop := Forall2 has_type.

  (** Every field, static and element holds what its type says. *)
  Definition is_typed_heap : Prop := forall l, have_types (contents h l) (slots H (snd l)).
End Typing.
